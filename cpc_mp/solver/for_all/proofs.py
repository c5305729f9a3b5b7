"""From floats to exact numbers: a sharp optimum if there is one, and otherwise an enclosure."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any, NamedTuple

import flint
from gmpy2 import mpq

from cpc_mp.exact.program import ONE, ZERO
from cpc_mp.fields.balls import Ball, arb
from cpc_mp.fields.element import Element, Value
from cpc_mp.fields.polynomials import Polynomial, divided, gcd_of, plus, times, value_at
from cpc_mp.fields.roots import fmpq_poly, from_flint, to_flint
from cpc_mp.proof.checker import Order
from cpc_mp.proof.checker_for_all import Roots, Sample, slack_of, summed
from cpc_mp.solver.for_all.exchange import Exchange
from cpc_mp.solver.for_all.floats import (
    Matrix,
    Point,
    Space,
    arb_poly,
    ball_of,
    exponent,
    matrix_of,
    power_of_two,
    rounded,
    shortened,
)
from cpc_mp.solver.for_all.interior import Inner, Precision
from cpc_mp.solver.for_all.problem import (
    Key,
    Place,
    Problem,
    Vector,
    Weights,
    combination,
    completed,
    derivative,
    dot,
    echelon,
    less,
)

Squares = dict[str, list[tuple[Polynomial, Polynomial]]]
_GUARD_BITS = 24


class Primal(NamedTuple):
    x: Vector
    squares: Squares


class Dual(NamedTuple):
    weights: Weights
    roots: list[Roots]
    bound: Value


class Rounding:
    """Turns the floats of one `Space` into the exact numbers of its problem.

    `field` is a basis over the rationals for the numbers in which a sharp optimum is sought.
    """

    def __init__(
        self,
        problem: Problem,
        space: Space,
        inner: Inner,
        precision: Precision,
        field: Sequence[Value],
    ) -> None:
        self._problem, self._space, self._floats = problem, space, space.floats
        self._inner, self._precision, self._field = inner, precision, field

    def point(self, z: Matrix, room: Ball, reduced: Any = None) -> Vector | None:
        """An exact (x, 1) that keeps the equations, and whose z is within `room` of this one."""
        places, lift = _GUARD_BITS - exponent(room), self._floats.lift
        units = [max(map(exponent, row[:-1]), default=0) for row in lift.tolist()]
        x = [
            rounded(a, places - min(max(unit, -places), places))
            for a, unit in zip((lift * z).entries(), units, strict=True)
        ]
        return completed(self._space.reduced if reduced is None else reduced, [*x[:-1], ONE])

    def inner_point(self) -> Primal:
        x = self.point(self._inner.z, self._inner.margin)
        assert x is not None
        return self._with_exact_squares(x)

    def _with_exact_squares(self, x: Vector) -> Primal:
        by_name, squares = dict(zip(self._problem.names, x, strict=True)), {}
        for name, family in self._problem.given.items():
            m, q = _square_and_rest(slack_of(family, by_name))
            squares[name] = [(m, q)] * (len(m) > 1)
        return Primal(x, squares)

    def _recognised(self, value: Ball) -> Value | None:
        """As a number of the field, if that is so short that it cannot be by chance."""
        bits = self._precision.bits - self._precision.spare // 2 - max(exponent(value), 0)
        numbers = [value, *map(ball_of, self._field)]
        if bits < 4 * _GUARD_BITS:
            return None
        scaled = [int(rounded(a * power_of_two(bits), 0)) for a in numbers]
        lattice: Any = flint.fmpz_mat(
            [[*(int(i == j) for j in range(len(scaled))), a] for i, a in enumerate(scaled)]
        )
        divisor, *factors, error = map(int, lattice.lll().tolist()[0])
        length = sum(max(abs(a).bit_length(), abs(error).bit_length()) for a in (divisor, *factors))
        if not divisor or length > bits + max(exponent(value), 0) - 2 * _GUARD_BITS:
            return None
        return sum((mpq(-a, divisor) * b for a, b in zip(factors, self._field, strict=True)), ZERO)

    def _exact_places(
        self, points: Sequence[Point]
    ) -> tuple[dict[int, Key], dict[str, tuple[Polynomial, list[int]]]] | None:
        """By their positions: the points that are in the field, and by family, the monic
        polynomial that has the others as its roots. None if that is not in the field either.
        """
        keys: dict[int, Key] = {}
        others: dict[str, list[int]] = {}
        for k, point in enumerate(points):
            if point.key:
                keys[k] = point.key
            elif (at := self._recognised(self._t(point))) is None:
                others.setdefault(self._family(point), []).append(k)
            else:
                keys[k] = Place(self._family(point), at)
        roots = {}
        for family, places in others.items():
            m = []
            for coefficient in arb_poly.from_roots([self._t(points[k]) for k in places]).coeffs():
                m.append(self._recognised(coefficient))
                if m[-1] is None:
                    return None
            roots[family] = m, sorted(places, key=lambda k: self._t(points[k]))
        return keys, roots  # type: ignore[return-value]

    def _family(self, point: Point) -> str:
        return self._floats.curves[point.curve or 0].family

    def _t(self, point: Point) -> Ball:
        return self._floats.curves[point.curve or 0].t(point.u)

    def sharp_dual(self, weighted: list[tuple[Point, Ball]]) -> Dual | None:
        problem, points = self._problem, [point for point, _ in weighted]
        if (found := self._exact_places(points)) is None:
            return None
        weights, (keys, roots) = [(y * point.factor).mid() for point, y in weighted], found
        every = [*problem.equations, *keys.values()]
        vectors, guess = list(map(problem.fact, every)), [arb(0)] * len(problem.equations)
        guess += [weights[k] for k in keys]
        for family, (m, places) in roots.items():
            # The unknowns are the values on 1, t, t^2, ... of the weighted sum over the roots.
            vectors += problem.coefficients(family, m)
            count = min(len(m) - 1, problem.known[family].degree + 1)
            vectors += [[ZERO] * len(problem.names)] * (len(m) - 1 - count)
            guess += [
                sum(weights[k] * self._t(points[k]) ** i for k in places) for i in range(len(m) - 1)
            ]
        exact = combination(
            vectors, problem.cost[:-1], [shortened(a, self._precision.spare) for a in guess]
        )
        if (
            exact is None
            or (signed := problem.signed(dict(zip(every, exact, strict=False)))) is None
        ):
            return None
        bound, sums, rest = (
            problem.cost[-1] - dot([v[-1] for v in vectors], exact),
            [],
            exact[len(every) :],
        )
        for family, (m, places) in roots.items():
            moments, rest = rest[: len(places)], rest[len(places) :]
            w = times(m, moments[::-1])[
                len(places) :
            ]  # the polynomial part of m times sum of moment_i / t^(i + 1)
            w += [ZERO] * (len(places) - len(w))
            sums.append(Roots(family, m, w, [_bracket(self._t(points[k]), w) for k in places]))
        return Dual(signed, sums, bound)

    def sharp_primal(self, z: Matrix, zeros: list[Point]) -> Iterator[Primal]:
        """Points near z that are exactly zero at these places: a short one, and a close one."""
        if (found := self._exact_places(zeros)) is None:
            return
        problem, (keys, roots) = self._problem, found
        equations = [*problem.equations.values(), *map(problem.fact, keys.values())]
        for name, family in problem.families.items():
            own = [key.at for key in keys.values() if isinstance(key, Place) and key.family == name]
            inside = [at for at in own if not isinstance(at, str) and at not in family[1:]]
            m = reduce(times, ([-at, ONE] for at in inside), roots.get(name, ([ONE],))[0])
            equations += problem.coefficients(name, times(m, m)) if len(m) > 1 else []
        reduced = echelon(equations)
        short, close = (
            self.point(z, power_of_two(-n), reduced) for n in (0, self._precision.spare)
        )
        for x in filter(None, [short] if short == close else [short, close]):
            yield self._with_exact_squares(x)

    def enclosing_primal(self, z: Matrix, zeros: list[Point], share: Ball) -> Primal:
        """z with that share of the inner point. Its slack is m^2 q plus that share of the other."""
        problem, room = self._problem, share * self._inner.margin
        x = self.point(z * (1 - share) + self._inner.z * share, room)
        assert x is not None
        best, squares = self._floats.lift * z * (1 - share), Squares()
        by_name = dict(zip(problem.names, x, strict=True))
        bits = self._precision.spare - exponent(room)
        for name, (_, low, high) in problem.families.items():
            own = [p for p in zeros if p.curve is not None and self._family(p) == name]
            ats = {p.key.at for p in own if isinstance(p.key, Place)}
            inside = [self._t(p) for p in own if p.moves]
            ends = times(
                [-low, ONE] if low in ats else [ONE], [high, -ONE] if high in ats else [ONE]
            )
            g = (matrix_of(problem.coefficients(name)) * best).mid().entries()
            m = arb_poly.from_roots(inside)
            divisor = m * m * arb_poly(list(map(ball_of, ends)))
            g = arb_poly(g[:-1] if ats & {"oo", "-oo"} else g) // divisor
            m, q = ([shortened(a, bits) for a in p.coeffs()] for p in (m, g))
            q = times(q, ends) if inside else []
            rest = plus(slack_of(problem.known[name], by_name), times(times(m, m), q), -1)
            origin, factor = problem.origins[name]
            root, factor = _square_and_rest(factor)
            squares[origin] = [(times(root, m), times(factor, q))] * bool(q)
            squares[origin] += [(root, times(factor, rest))] * (len(root) > 1)
        return Primal(x, squares)

    def enclosing_dual(
        self, weighted: list[tuple[Point, Ball]], program: Exchange, share: Ball
    ) -> Dual | None:
        """The rounded weights less that share, and exact ones on the samples for what is left."""
        problem, bits = self._problem, 2 * _GUARD_BITS - exponent(share)
        weights: Weights = {}
        for point, y in weighted:
            key = self._rational(point, bits)
            weights[key] = weights.get(key, ZERO) + shortened(y * point.factor * (1 - share), bits)
        left = self._left(problem.cost, weights)
        for basis in self._bases(program, left):
            keys = [self._rational(point, bits) for point in basis if point]
            if (exact := problem.weights(keys, left[:-1])) is not None:
                bound = left[-1] - dot(
                    [problem.fact(key)[-1] for key in exact], list(exact.values())
                )
                return Dual(
                    {k: weights.get(k, 0) + exact.get(k, 0) for k in weights | exact}, [], bound
                )
        return None

    def _bases(self, program: Exchange, cost: Vector) -> Iterator[list[Point | None]]:
        """The one at hand will do, unless some of its weights are zero."""
        yield program.basis
        other = Exchange(
            (matrix_of([cost]) * self._floats.lift).mid().entries(), program.pool, *self._precision
        )
        other.solve()
        yield other.basis

    def _left(self, vector: Vector, weights: Weights) -> Vector:
        samples = [
            Sample(*key, weight) for key, weight in weights.items() if isinstance(key, Place)
        ]
        row = summed(self._problem.known, samples, Order())
        left = [a - row.get(name, 0) for a, name in zip(vector, self._problem.names, strict=True)]
        for key, weight in weights.items():
            if not isinstance(key, Place):
                left = less(left, weight, self._problem.fact(key))
        return left

    def _rational(self, point: Point, bits: int) -> Key:
        """An irrational end moves inward, which keeps the multipliers rational."""
        if point.key and not (isinstance(point.key, Place) and isinstance(point.key.at, Element)):
            return point.key
        curve = self._floats.curves[point.curve or 0]
        u = min(max(point.u, power_of_two(4 - bits)), (1 - power_of_two(4 - bits)).mid())
        step = curve.t(u + power_of_two(-bits)) - curve.t(u)
        return Place(curve.family, rounded(curve.t(u), 1 - exponent(step)))


def _bracket(root: Ball, w: Polynomial) -> tuple[mpq, mpq]:
    """So narrow that w keeps its sign in it, as far as floats show."""
    size, slope = (
        abs(value_at(list(map(ball_of, w)), root)),
        arb_poly([abs(ball_of(a)) for a in w]).derivative(),
    )
    places = (
        2 * _GUARD_BITS + max(exponent(slope(abs(root))) - exponent(size), 0) if size > 0 else 0
    )
    middle, unit = rounded(root, places), mpq(2) ** -places
    return middle - unit, middle + unit


def _square_and_rest(g: Polynomial) -> tuple[Polynomial, Polynomial]:
    """m and q with g = m^2 q, where q has no repeated root."""
    m: Polynomial = [ONE]
    if not any(isinstance(a, Element) for a in g):
        for factor, power in fmpq_poly(list(map(to_flint, g))).factor_squarefree()[1] if g else ():
            monic = list(
                map(from_flint, (fmpq_poly(factor) / factor.leading_coefficient()).coeffs())
            )
            m = reduce(times, [monic] * (power // 2), m)
        return m, divided(g, times(m, m))[0]
    while len(repeated := gcd_of(g, derivative(g))) > 1:
        once = divided(repeated, gcd_of(repeated, derivative(repeated)))[0]
        m, g = times(m, once), divided(g, times(once, once))[0]
    return m, g
