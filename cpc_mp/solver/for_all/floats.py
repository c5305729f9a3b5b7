"""The problem in long floats, as rows and curves in a homogeneous z, with (x, 1) = lift z.

The numbers are FLINT's balls. Their radii only serve to tell a row that is zero from noise.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, repeat
from operator import mul
from typing import Any, NamedTuple

import flint
from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.floats import simplest_between
from cpc_mp.fields.balls import Ball, arb
from cpc_mp.fields.element import Element, Value
from cpc_mp.solver.for_all.problem import UNIT, Key, Place, Problem, Vector, echelon

arb_mat: Any = flint.arb_mat
arb_poly: Any = flint.arb_poly
fmpz_poly: Any = flint.fmpz_poly
Matrix = Any
_NOTHING = -(10**9)  # the exponent of zero
_ODD_PLACE = mpq(5, 17)  # where the line is cut in two; an optimum seldom touches there


def ball_of(value: Value) -> Ball:
    if isinstance(value, Element):
        return value.field.ball(value.top) / value.field.ball(value.bottom)
    return arb(int(value.numerator)) / int(value.denominator) if value else arb(0)


def matrix_of(vectors: Sequence[Vector]) -> Matrix:
    check_time()
    return arb_mat([list(map(ball_of, vector)) for vector in vectors])


def exponent(value: Ball) -> int:
    mantissa, power = value.mid().man_exp()
    return int(power) + mantissa.bit_length() if mantissa else _NOTHING


def rounded(value: Ball, places: int) -> mpq:
    """To that many binary places after the point."""
    mantissa, power = map(int, value.mid().man_exp())
    shift = power + places
    nearest = mantissa << shift if shift >= 0 else ((mantissa >> (-shift - 1)) + 1) >> 1
    return nearest * mpq(2) ** -places


def shortened(value: Ball, bits: int) -> mpq:
    return rounded(value, bits - exponent(value)) if value.mid() != 0 else mpq(0)


def power_of_two(bits: int) -> Ball:
    return arb((1, bits))


class Curve(NamedTuple):
    """A family on an interval, as a polynomial in u from 0 to 1: B^degree g(t), with t = A / B."""

    family: str
    ends: tuple[Value, Value]  # each may be one of INFINITIES
    A: Any
    B: Any
    degree: int
    coefficients: Matrix  # a row for each power of u, and a column for each entry of z

    def t(self, u: Ball) -> Ball:
        return (self.A(u) / self.B(u)).mid()

    def u(self, at: Value) -> Ball:
        if at in self.ends:
            return arb(self.ends.index(at))
        line = self.A - self.B * ball_of(at)
        return -line[0] / line[1]

    def simplest(self, low: Ball, high: Ball) -> Value:
        """The simplest t with its u in that range."""
        if not (low > 0 and high < 1):
            return self.ends[bool(low > 0)]
        a, b = self.t(low), self.t(high)
        places = 8 - exponent(b - a) if b > a else flint.ctx.prec
        return simplest_between(rounded(a, places), rounded(b, places))

    def factor(self, u: Ball) -> Ball:
        """The curve at u, over the family's fact there."""
        return (self.B(u) if self.B(u) > 0 else abs(self.A(u))) ** self.degree

    def values(self, us: Sequence[Ball], of_slope: bool = False) -> list[list[Ball]]:
        count = self.coefficients.nrows()
        rows = [list(accumulate(repeat(u, count - 1), mul, initial=arb(1))) for u in us]
        if of_slope:
            rows = [[0, *map(mul, row[:-1], range(1, count))] for row in rows]
        check_time()
        return (arb_mat(rows) * self.coefficients).tolist() if us else []

    def slack(self, z: Matrix) -> Any:
        return arb_poly((self.coefficients * z).mid().entries())


class Point(NamedTuple):
    """A fact in floats: `row` is `factor` times it, and has a largest entry near 1, or is zero."""

    key: Key | None  # None where t is known only as a float
    curve: int | None
    u: Ball
    row: list[Ball]
    factor: Ball

    @property
    def moves(self) -> bool:
        """Whether it is inside the interval of a curve."""
        return self.curve is not None and bool(0 < self.u < 1)


def point_of(key: Key | None, curve: int | None, u: Ball, row: list[Ball], factor: Ball) -> Point:
    if not (size := max((a.abs_lower() for a in row), default=0)) > 0:
        return Point(key, curve, u, [arb(0)] * len(row), factor)
    over = power_of_two(-exponent(size))
    return Point(key, curve, u, [(a * over).mid() for a in row], factor * over)


class Floats(NamedTuple):
    keys: list[Key]
    rows: Matrix
    curves: list[Curve]
    lift: Matrix
    cost: Matrix

    def times(self, matrix: Matrix) -> "Floats":
        """In other coordinates, or on a subspace."""
        check_time()
        curves = [c._replace(coefficients=c.coefficients * matrix) for c in self.curves]
        return Floats(self.keys, self.rows * matrix, curves, self.lift * matrix, self.cost * matrix)

    def row_points(self) -> list[Point]:
        rows = zip(self.keys, self.rows.tolist(), strict=True)
        return [point_of(key, None, arb(0), row, arb(1)) for key, row in rows]

    def points(self, k: int, us: Sequence[Ball], ats: Sequence[Value] = ()) -> list[Point]:
        curve = self.curves[k]
        ats = ats or [None if 0 < u < 1 else curve.ends[bool(u > 0)] for u in us]
        return [
            point_of(None if at is None else Place(curve.family, at), k, u, row, curve.factor(u))
            for u, at, row in zip(us, ats, curve.values(us), strict=True)
        ]

    def samples(self, k: int, ats: Sequence[Value]) -> list[Point]:
        return self.points(k, list(map(self.curves[k].u, ats)), ats)

    def grid(self) -> list[Point]:
        """The rows, and simple points near Chebyshev's on each curve."""
        points = self.row_points()
        for k, curve in enumerate(self.curves):
            count = max(2, min(2 * curve.degree, 2 * self.lift.ncols() + 6))
            us = [arb(math.sin(math.pi * i / (6 * count)) ** 2) for i in range(3 * count)]
            inside = (curve.simplest(us[i - 1], us[i + 1]) for i in range(3, 3 * count, 3))
            points += self.samples(k, [curve.ends[0], *inside, curve.ends[1]])
        return points

    def minima(self, z: Matrix, bits: int) -> list[Point]:
        """The local minima of each curve, each within 2^-bits."""
        found = (self.points(k, local_minima(c.slack(z), bits)) for k, c in enumerate(self.curves))
        return [point for points in found for point in points]


def values_at(points: Sequence[Point], z: Matrix) -> list[Ball]:
    return (arb_mat([point.row for point in points]) * z).mid().entries() if points else []


class Space(NamedTuple):
    """The x that keep the equations, less the lines along which no constraint changes."""

    reduced: dict[int, dict[int, Value]]  # those equations, as `echelon` gives them
    floats: Floats
    has_free_gain: bool  # whether the cost changes along such a line

    @classmethod
    def of(cls, problem: Problem) -> "Space":
        equations, n = list(problem.equations.values()), len(problem.names) - 1
        families = {name: problem.coefficients(name) for name in problem.families}
        facts = [*equations, *problem.rows.values(), *(v for f in families.values() for v in f)]
        seen = echelon([fact[:n] for fact in facts]) if n else {}
        lines = [[mpq(i == j) for i in range(n + 1)] for j in range(n) if j not in seen]
        has_gain = bool(lines) and len(echelon([v[:n] for v in (*facts, problem.cost)])) > len(seen)
        reduced = echelon(equations + lines)
        free = [j for j in range(n + 1) if j not in reduced or j == n]
        rows = (
            {j: -a for j, a in reduced[i].items()} if i in reduced else {i: 1} for i in range(n + 1)
        )
        lift = matrix_of([[row.get(j, 0) for j in free] for row in rows])
        curves = [c for name, f in families.items() for c in _curves(problem, name, matrix_of(f))]
        keys = [key for key in problem.rows if key != UNIT]
        sides = matrix_of([problem.rows[key] for key in keys]) if keys else arb_mat(0, n + 1)
        floats = Floats(keys, sides, curves, identity(n + 1), matrix_of([problem.cost]))
        floats = floats.times(lift * _column_scales(floats, lift))
        alive = [
            c for c in floats.curves if not all(a.contains(0) for a in c.coefficients.entries())
        ]
        return cls(reduced, floats._replace(curves=alive), has_gain)


def identity(size: int) -> Matrix:
    return _diagonal([1] * size)


def _diagonal(entries: Sequence[Any]) -> Matrix:
    matrix = arb_mat(len(entries), len(entries))
    for j, entry in enumerate(entries):
        matrix[j, j] = entry
    return matrix


def _column_scales(floats: Floats, lift: Matrix) -> Matrix:
    """Powers of two that give each entry of z a like effect. The last stays 1."""
    us = [arb(k) / 7 for k in range(8)]
    rows = [*floats.rows.tolist(), *(row for c in floats.curves for row in c.values(us))]
    columns = (arb_mat(rows) * lift).transpose().tolist() if rows else [[]] * lift.ncols()
    sizes = [max((exponent(a.abs_lower()) for a in column), default=_NOTHING) for column in columns]
    unit = 0 if sizes[-1] == _NOTHING else sizes[-1]
    return _diagonal([power_of_two(0 if size == _NOTHING else unit - size) for size in sizes])


def _curves(problem: Problem, name: str, coefficients: Matrix) -> Iterator[Curve]:
    _, low, high = problem.families[name]
    degree = coefficients.nrows() - 1
    cuts = [_ODD_PLACE] * (low is None and high is None)
    for ends in pairwise(["-oo" if low is None else low, *cuts, "oo" if high is None else high]):
        reach = _reach(coefficients, next(end for end in ends if not isinstance(end, str)))
        (a0, b0), (a1, b1) = (
            (reach * (1 if end == "oo" else -1), 0) if isinstance(end, str) else (ball_of(end), 1)
            for end in ends
        )
        A, B = arb_poly([a0, a1 - a0]), arb_poly([b0, b1 - b0])
        above, below = (
            list(accumulate(repeat(p, degree), mul, initial=arb_poly([1]))) for p in (A, B)
        )
        images = [p * q for p, q in zip(above, reversed(below), strict=True)]
        substitution = arb_mat([[image[k] for image in images] for k in range(degree + 1)])
        yield Curve(name, ends, A, B, degree, substitution * coefficients)


def _reach(coefficients: Matrix, end: Value) -> Ball:
    """How far from the end of a half-line its polynomials have their zeros, roughly."""
    first, *_, last = (max(map(exponent, row)) for row in coefficients.tolist() * 2)
    degree = coefficients.nrows() - 1
    typical = (first - last) // degree + 1 if degree and first != _NOTHING else 0
    return power_of_two(max(typical, exponent(ball_of(end)) - 2) if end else typical)


def local_minima(g: Any, bits: int) -> list[Ball]:
    """On [0, 1], in order. The zeros of g' are isolated by Descartes's rule."""
    slope, precision = g.derivative(), flint.ctx.prec
    if (top := max(map(exponent, slope.coeffs()), default=_NOTHING)) == _NOTHING:
        return [arb(0), arb(1)]
    # The last bit is noise in any case. Set so, it keeps zeros off the points of bisection.
    integers = [int(rounded(a * power_of_two(precision - top), 0)) * 4 for a in slope.coeffs()]
    whole, shift = fmpz_poly(integers) + 1, fmpz_poly([1, 1])
    found, pending = [arb(0)] * (whole[0] > 0), [(whole, 0, 0)]
    while pending:
        check_time()
        p, k, level = pending.pop()
        coefficients = p.coeffs()
        signs = [a > 0 for a in fmpz_poly(coefficients[::-1])(shift).coeffs() if a]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes > 1 and level < bits:
            left = fmpz_poly([a << i for i, a in enumerate(reversed(coefficients))][::-1])
            pending += [(left(shift), 2 * k + 1, level + 1), (left, 2 * k, level + 1)]
        elif signs[0] > signs[-1]:  # g' goes from below zero to above
            found.append(_zero_of(slope, arb((k, -level)), arb((k + 1, -level)), bits))
    found += [arb(1)] * (whole(1) < 0)
    edge = power_of_two(-bits // 2)
    return [arb(0) if u < edge else arb(1) if 1 - u < edge else u for u in found]


def _zero_of(rising: Any, low: Ball, high: Ball, bits: int) -> Ball:
    """By Newton's method, with bisection wherever that strays or is slow."""
    slope, u, move, close = rising.derivative(), (low + high) / 2, high - low, power_of_two(-bits)
    while move > close:
        value = rising(u).mid()
        low, high = (low, u) if value > 0 else (u, high)
        new = (u - value / slope(u).mid()).mid()
        if not (low <= new <= high and 2 * abs(new - u) < move):
            new = ((low + high) / 2).mid()
        move, u = abs(new - u).mid(), new
    return u
