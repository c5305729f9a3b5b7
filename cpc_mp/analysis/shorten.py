"""A proof of a bound, or of infeasibility, with few rows and small numbers.

The least weighted sum of multipliers is sparse, and more so when the weights are then set to favour
the large ones (Candes, Wakin and Boyd). Rows are then dropped one at a time. Where the claim leaves
room, each multiplier in turn becomes the simplest fraction that the others still allow.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from gmpy2 import mpq

from cpc_mp.analysis.multipliers import (
    Side,
    gains,
    proof_of,
    proved,
    row_multipliers,
    sides_of,
    sum_rows,
)
from cpc_mp.core.clock import limited_to
from cpc_mp.core.errors import InputError
from cpc_mp.core.floats import simplest_between
from cpc_mp.core.rationals import Exact, Number, default_gmpy2_context, exact, fraction
from cpc_mp.core.text import first_of, printable
from cpc_mp.fields.numbers import approximated, fraction_text, short_text
from cpc_mp.model.conversion import Conversion
from cpc_mp.model.domain import domain_of, has_sympy
from cpc_mp.model.items import Column, Row, entries_of
from cpc_mp.model.model import Model
from cpc_mp.proof.case import certificate_of
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.check import checked
from cpc_mp.proof.checker import Claim
from cpc_mp.solver.proving import helping_result
from cpc_mp.solver.result import Result, checked_result

Weights = Mapping[str, Exact]

_REWEIGHTINGS = 3
# Rows of a proof times its nonzeros, up to which a row gets solves to be dropped, and simplified.
_MOST_WORK, _MOST_WORK_TO_SIMPLIFY = 200_000, 20_000
_PATIENCE = 25  # rows in turn that cannot be dropped


class FalseClaim(InputError):
    """A claimed bound that the feasible `point` beats."""

    point: Mapping[str, Exact]


@default_gmpy2_context()
def shorten(result: Result, claim: Number = None, *, time_limit: Number = None) -> Certificate:
    """A checked certificate, with few rows and small numbers, of a result's bound or infeasibility.

    claim: the bound to prove, by default the optimum. A weaker one makes the proof simpler. A false
        one raises `InputError`, whose `point` is feasible and breaks it.
    time_limit: seconds, after which `TimeoutError` is raised.

    >>> rows = [Row("a", {"x": 17, "y": 11}, upper=23), Row("b", {"x": 7, "y": 19}, upper=18)]
    >>> result = solve(Model([Column("x", 1), Column("y", 1)], rows, maximize=True))
    >>> result.objective, shorten(result).y
    (Fraction(64, 41), {'a': Fraction(2, 41), 'b': Fraction(1, 41)})
    >>> shorten(result, claim=2.1).y
    {'a': Fraction(1, 11)}
    """
    result = checked_result(result, "shorten")
    model, target = result.model, None if claim is None else exact(claim, "claim", Conversion())
    if result.certificate is None:
        raise InputError(f"only a proved result can be shortened: {result.message}")
    with limited_to(time_limit, "no short proof was found"):
        proof = proof_of(result, "shortening")
        if proof.crossed:
            return proof
        if proof.status != "infeasible":
            target = _checked_claim(model, proof, target)
        y = _Search(result, None if proof.status == "infeasible" else target).best(proof.y)
        if proof.status == "infeasible":
            y, target = _in_whole_numbers(y), None
        domain = domain_of(model, y, {"": target or 0})
        objective = None if target is None else domain.value(target)
        short = Claim("infeasible" if target is None else "bound", objective, y=domain.values(y))
        return checked(model, certificate_of(domain, short))


def _checked_claim(model: Model, proof: Certificate, claim: Exact | None) -> Exact:
    if claim is None:
        if proof.objective is None:
            raise InputError("the model is unbounded, so it has no bound to prove")
        return proof.objective
    costs = {column.name: column.cost for column in model.columns}
    domain = domain_of(
        model, proof.x, proof.ray, known := {"claim": claim, "constant": model.constant}
    )
    x, ray, costs, known = map(domain.values, (proof.x, proof.ray, costs, known))
    value = known["constant"] + sum(cost * x.get(name, 0) for name, cost in costs.items())
    if rate := sum(cost * ray.get(name, 0) for name, cost in costs.items()):
        step = max((known["claim"] - value) / rate, 0) + 1
        x, value = {name: x[name] + step * ray.get(name, 0) for name in x}, value + step * rate
    if not (value > known["claim"] if model.maximize else value < known["claim"]):
        return claim
    point = {name: domain.number(v) for name, v in x.items()}
    named = [f"{printable(name)} = {short_text(v)}" for name, v in point.items() if v]
    where = (
        first_of(named, 20) + (", and the rest 0" if len(named) < len(point) else "")
        if named
        else "0"
    )
    error = FalseClaim(
        f"the claim {short_text(claim)} is false: the objective is "
        f"{short_text(domain.number(value))} at the feasible point {where}"
    )
    error.point = point
    raise error


class _Search:
    """Over the weights that prove the claim, or with None that prove 0 >= 1."""

    def __init__(self, result: Result, claim: Exact | None) -> None:
        self._model = model = result.model
        self._highs = result._may_use_highs
        self._sense = -1 if model.maximize and claim is not None else 1
        self._least = 1 if claim is None else self._sense * (claim - model.constant)
        self._target = (
            {} if claim is None else {c.name: self._sense * c.cost for c in model.columns}
        )
        self._has_room = claim is not None and claim != result.objective

    def best(self, known: Weights) -> Weights:
        """Those with the fewest rows, and then the shortest. They are no worse than the known."""
        found = [{name: value for name, value in known.items() if value}, *self._sparse()]
        y = min(found, key=_length)
        if self._work(y) <= _MOST_WORK:
            y = self._without_needless_rows(y)
        if self._has_room and self._work(y) <= _MOST_WORK_TO_SIMPLIFY:
            y = min([y, self._simplified(y, mpq(0)), self._simplified(y, mpq(1, 4))], key=_length)
        return y

    def _work(self, y: Weights) -> int:
        return len(y) * sum(len(self._model.row(name).coefficients) for name in y)

    def _program(self, sides: Mapping[str, Side]) -> list[Row]:
        return [*sum_rows(self._model, sides, self._target), Row("gain", gains(sides), self._least)]

    def _lightest(
        self, sides: Mapping[str, Side], rows: list[Row], costs: Weights
    ) -> Weights | None:
        answer = proved(Model([Column(w, costs.get(w, 0)) for w in sides], rows), self._highs)
        return answer.x if answer.status == "optimal" else None

    def _sparse(self) -> Iterator[dict[str, Exact]]:
        sides = sides_of(self._model)
        rows, sizes = self._program(sides), _sizes(sides)
        costs: Weights = sizes
        last = None
        for _ in range(1 + _REWEIGHTINGS):
            program = Model([Column(w, costs.get(w, 0)) for w in sides], rows)
            weights = (last := helping_result(program, self._highs, last)).x
            yield row_multipliers(sides, weights, self._sense)
            shares = {w: _rough(weights[w]) * size for w, size in sizes.items()}
            if not (used := sorted(filter(None, shares.values()))):
                return
            floor = used[len(used) // 2] / 2
            costs = {w: size * _rough(floor / (shares[w] + floor)) for w, size in sizes.items()}

    def _without_needless_rows(self, y: dict[str, Exact]) -> dict[str, Exact]:
        failures = 0
        for name in sorted(y, key=lambda name: _rough(y[name])):
            if name in y and failures < _PATIENCE:
                sides = sides_of(self._model, y.keys() - {name})
                weights = self._lightest(sides, self._program(sides), _sizes(sides))
                failures = failures + 1 if weights is None else 0
                y = y if weights is None else row_multipliers(sides, weights, self._sense)
        return y

    def _simplified(self, y: dict[str, Exact], margin: mpq) -> dict[str, Exact]:
        """A `margin`, as a share of each range, keeps room for the multipliers that come later."""
        sides = {
            w: side
            for w, side in sides_of(self._model, y).items()
            if isinstance(side.item, Column)
            or side.sign * self._sense * approximated(y[side.item.name], 1) > 0
        }
        program, chosen = Model(map(Column, sides), self._program(sides)), {}
        for w in (w for w, side in sides.items() if isinstance(side.item, Row)):
            low, high = (
                proved(program.with_columns(Column(w, sign)), self._highs) for sign in (1, -1)
            )
            chosen[w] = _simplest(low.x[w], high.x[w] if high.status == "optimal" else None, margin)
            program = program.with_columns(Column(w, 0, chosen[w], chosen[w]))
        return row_multipliers({w: sides[w] for w in chosen}, chosen, self._sense)


def _simplest(low: Exact, high: Exact | None, margin: mpq) -> Exact:
    """`low` itself where the range is too narrow to be worth a look."""
    first = mpq(fraction(approximated(low, 60)))
    last = 2 * first + 1 if high is None else mpq(fraction(approximated(high, 60)))
    if last - first <= last / 10**40:
        return low
    is_rounded = first != low or (high is not None and last != high)
    room = (last - first) * max(margin, mpq(is_rounded, 10**10))
    return fraction(simplest_between(first + room, last - room))


def _rough(value: Exact) -> Fraction:
    """Its size to about two digits, which is all that a weight needs."""
    size = abs(fraction(approximated(value, 5)))
    unit = Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - 6)
    return round(size / unit) * unit


def _sizes(sides: Mapping[str, Side]) -> dict[str, Fraction]:
    """Of each row, so that its scale does not matter. A column's bound is free to use."""
    rows = {
        w: entries_of(side.item).values() for w, side in sides.items() if isinstance(side.item, Row)
    }
    rough: dict[Exact, Fraction] = {v: _rough(v) for v in {v for row in rows.values() for v in row}}
    return {w: max(map(rough.__getitem__, row), default=Fraction(1)) for w, row in rows.items()}


def _length(y: Mapping[str, Exact]) -> tuple[int, int]:
    return len(y), sum(len(fraction_text(value)) for value in y.values())


def _in_whole_numbers(y: Mapping[str, Exact]) -> Mapping[str, Exact]:
    """Any positive multiple of a contradiction is one."""
    if has_sympy(y):
        return y
    scale = math.lcm(*(value.denominator for value in y.values()))
    shared = math.gcd(*(value.numerator for value in y.values()))
    return {name: Fraction(value * scale, shared) for name, value in y.items()}
