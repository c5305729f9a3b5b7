"""The exact side: linear facts about x, the equations among them, and their weighted sums.

A fact is a vector v with v'(x, 1) >= 0. Its key is a `Side` of a row or a column, or a `Place` in a
family.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import mul
from typing import Any, NamedTuple

import flint
from gmpy2 import mpq, mpz

from cpc_mp.core.clock import check_time, timed
from cpc_mp.exact.program import ONE, ZERO
from cpc_mp.fields.element import Element, Value
from cpc_mp.fields.polynomials import Polynomial, divided, gcd_of, times, whole
from cpc_mp.fields.roots import fmpq_poly, from_flint, to_flint
from cpc_mp.proof import checker, checker_for_all
from cpc_mp.proof.checker_for_all import INFINITIES, Family, Sample, Zero, quotients

Vector = list[Value]


class Side(NamedTuple):
    kind: str
    name: str
    side: str


class Place(NamedTuple):
    family: str
    at: Value  # or one of INFINITIES


Key = Side | Place
Weights = dict[Key, Value]
UNIT = Side("", "", "")  # the fact 1 >= 0


class Infeasible(Exception):
    def __init__(self, weights: Weights) -> None:
        self.weights = weights


def echelon(rows: Sequence[Vector]) -> dict[int, dict[int, Value]]:
    """The reduced rows by their pivot, each with its entries in the columns that have no pivot."""
    check_time()
    if rows and all(hasattr(a, "real") for row in rows for a in row):  # rationals
        integers: Any = flint.fmpz_mat([list(map(int, whole(row)[0])) for row in timed(rows)])
        matrix, denominator, rank = integers.rref()
        reduced, scale = matrix.tolist()[:rank], mpz(int(denominator))
        nonzeros = [[(j, a) for j, a in enumerate(row) if a] for row in reduced]
        return {row[0][0]: {j: mpq(int(a), scale) for j, a in timed(row[1:])} for row in nonzeros}
    found: dict[int, Vector] = {}
    for row in rows:
        for j, other in timed(found.items()):
            row = less(row, row[j], other)
        if (j := next((j for j, a in enumerate(row) if a), -1)) >= 0:
            over = ONE / row[j]
            row = [a * over for a in row]
            found = {k: less(other, other[j], row) for k, other in found.items()} | {j: row}
    return {j: {k: a for k, a in enumerate(row) if a and k != j} for j, row in found.items()}


def less(row: Vector, factor: Value, other: Vector) -> Vector:
    return [a - factor * b if b else a for a, b in zip(row, other, strict=True)] if factor else row


def completed(reduced: Mapping[int, Mapping[int, Value]], guess: Vector) -> Vector | None:
    """The v with rows v = 0 that is `guess` wherever there is no pivot, as in the last place."""
    if len(guess) - 1 in reduced:
        return None
    values = {j: -sum((a * guess[k] for k, a in row.items()), ZERO) for j, row in reduced.items()}
    return [values.get(j, value) for j, value in enumerate(guess)]


def combination(vectors: Sequence[Vector], target: Vector, guess: Vector = ()) -> Vector | None:  # type: ignore[assignment]
    """Weights that sum the vectors to the target, in as many places as that has.

    The first vectors that are independent get exact weights, and the others keep their guess, or 0.
    """
    columns, scales = zip(*(whole(v[: len(target)]) for v in (*vectors, target)), strict=True)
    given = [*guess, *[ZERO] * (len(vectors) - len(guess)), -ONE]
    scaled = [weight / scale for weight, scale in zip(given, scales, strict=True)]
    found = completed(echelon(list(map(list, zip(*columns, strict=True)))), scaled)
    return found and list(map(mul, found[:-1], scales))


def dot(vector: Vector, x: Vector) -> Value:
    return checker.total([ZERO, *(a * b for a, b in zip(vector, x, strict=True) if a)])


def derivative(p: Polynomial) -> Polynomial:
    return [k * a for k, a in enumerate(p)][1:]


def factor_at(family: Family, at: Value) -> Polynomial:
    """What `quotients` divides out for a zero there. It is >= 0 on the interval."""
    if isinstance(at, str):
        return [ONE]
    line = [at, -ONE] if at == family.high else [-at, ONE]
    return line if at in (family.low, family.high) else times(line, line)


def _shared_zeros(family: Family) -> list[Value]:
    """The rational ones that all its polynomials have. No sample would happen on them."""
    polynomials = sorted(filter(None, family.polynomials.values()), key=len)
    shared: Polynomial = reduce(gcd_of, timed(polynomials), [])
    if len(shared) < 2 or any(isinstance(a, Element) for a in shared):
        return []
    return [from_flint(at) for at, _ in fmpq_poly(list(map(to_flint, shared))).roots()]


class Problem:
    """Minimise cost'(x, 1) subject to `rows`, `equations` and `families`.

    Once a sum of facts is known to vanish, each is an equation, and a family's zero is divided out.
    """

    def __init__(self, program: checker.Program, families: Mapping[str, Family]) -> None:
        self.program, self.names = program, [*program.columns, checker_for_all.ONE]
        self.sense = checker.sense_of(program)
        costs = [cost for cost, _, _ in program.columns.values()]
        self.cost: Vector = [self.sense * cost for cost in (*costs, program.constant)]
        self.rows: dict[Key, Vector] = {UNIT: self._vector({"": ONE})}
        self.equations: dict[Key, Vector] = {}
        for kind, items in (("row", program.rows), ("column", program.columns)):
            for name, (entries, lower, upper) in items.items():
                for side, sign, bound in (("lower", 1, lower), ("upper", -1, upper)):
                    if bound is not None:
                        terms = {**(entries if kind == "row" else {name: ONE}), "": -bound}
                        is_fixed = lower == upper and (kind, name, side) not in program.strict
                        facts = self.equations if is_fixed else self.rows
                        facts[Side(kind, name, side)] = [sign * a for a in self._vector(terms)]
        self.given, self.families, self.known = families, dict(families), dict(families)
        # By family: the given one that it comes from, and the polynomial that was divided out.
        self.origins: dict[str, tuple[str, Polynomial]] = {name: (name, [ONE]) for name in families}
        self.zeros: list[Zero] = []
        self.forced_points = [at for f in families.values() for at in _shared_zeros(f)]
        self._vanishing: Weights = {}  # a sum that is zero, with weight on all that was forced
        self._whole: dict[str, list[tuple[list[Value], int]]] = {}

    def _vector(self, terms: Mapping[str, Value]) -> Vector:
        return [terms.get(name, ZERO) for name in self.names]

    def polynomials(self, family: str) -> list[Polynomial]:
        return [self.known[family].polynomials.get(name, []) for name in self.names]

    def coefficients(self, family: str, divisor: Polynomial | None = None) -> list[Vector]:
        """Of g, or of its remainder, for each power of t."""
        ps, size = self.polynomials(family), self.known[family].degree + 1
        if divisor and len(divisor) <= size:
            ps, size = [divided(p, divisor)[1] for p in timed(ps)], len(divisor) - 1
        return [[ONE * p[k] if k < len(p) else ZERO for p in ps] for k in range(size)]

    def fact(self, key: Key) -> Vector:
        if isinstance(key, Side):
            return self.rows.get(key) or self.equations[key]
        check_time()
        (family, at), degree = key, self.known[key.family].degree
        if family not in self._whole:
            self._whole[family] = list(map(whole, self.polynomials(family)))
        p, q = (INFINITIES[at], 0) if isinstance(at, str) else (at.numerator, at.denominator)
        powers, below = [p**k * q ** (degree - k) for k in range(degree + 1)], q**degree or 1
        return [sum(map(mul, a, powers)) / mpq(scale * below) for a, scale in self._whole[family]]

    def weights(self, keys: Iterable[Key], target: Vector) -> Weights | None:
        """Weights >= 0 that sum these facts and the equations to the target."""
        every = [*self.equations, *keys]
        found = combination([self.fact(key) for key in every], target)
        return None if found is None else self.signed(dict(zip(every, found, strict=True)))

    def signed(self, weights: Weights) -> Weights | None:
        """The same sum with no weight below zero. None unless each such one is an equation's."""
        signed: Weights = {}
        for key, weight in weights.items():
            if weight < 0 and key not in self._vanishing:
                if (key := self._opposite(key)) is None:  # type: ignore[assignment]
                    return None
                weight = -weight
            signed[key] = signed.get(key, ZERO) + weight
        lack = max((-w / self._vanishing[key] for key, w in signed.items() if w < 0), default=ZERO)
        for key, weight in self._vanishing.items():
            signed[key] = signed.get(key, ZERO) + lack * weight
        return {key: weight for key, weight in signed.items() if weight}

    def _opposite(self, key: Key) -> Key | None:
        if key not in self.equations:
            return None
        if isinstance(key, Place):  # a slope
            return key._replace(family=key.family[:-1] + "-+"[key.family.endswith("-")])
        return key._replace(side="upper" if key.side == "lower" else "lower")

    def force(self, keys: Sequence[Key]) -> bool:
        """Take these facts for equations, if a sum of them vanishes. Raises `Infeasible`."""
        first, *others = sorted(keys, key=lambda key: key != UNIT)
        if (weights := self.weights(others, [-a for a in self.fact(first)])) is None:
            return False
        for key, weight in (weights | {first: weights.get(first, ZERO) + 1}).items():
            self._vanishing[key] = self._vanishing.get(key, ZERO) + weight
        if any(key == UNIT or key in self.program.strict for key in self._vanishing):
            raise Infeasible(self._vanishing)
        for key in [key for key in self._vanishing if key not in self.equations]:
            self.equations[key] = self.fact(key)
            self.rows.pop(key, None)
            if isinstance(key, Place) and key.family in self.families:
                self._divide_out(key)
        return True

    def _divide_out(self, zero: Place) -> None:
        (name, at), own = zero, self._vanishing[zero]
        others = {key: weight / own for key, weight in self._vanishing.items() if key != zero}
        self.zeros.append(Zero(name, at, *self.multipliers(others, -1)))
        family, (origin, factor) = self.families.pop(name), self.origins[name]
        self.known |= (found := quotients(name, family, at))
        self.families[name + "'"] = found[name + "'"]
        if name + "+" in found:
            self.equations[Place(name + "+", at)] = self.fact(Place(name + "+", at))
        if not isinstance(at, str):
            self.forced_points.append(at)
        self.origins[name + "'"] = origin, times(factor, factor_at(family, at))

    def multipliers(self, weights: Weights, sense: int) -> tuple[dict[str, Value], list[Sample]]:
        """As the checker takes them. It finds those of the columns' bounds itself."""
        y: dict[str, Value] = {}
        for key, weight in weights.items():
            if isinstance(key, Side) and key.kind == "row":
                y[key.name] = y.get(key.name, 0) + weight * (
                    sense if key.side == "lower" else -sense
                )
        return y, [Sample(*key, w) for key, w in weights.items() if isinstance(key, Place)]
