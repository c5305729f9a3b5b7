"""The judge of every answer. It uses the model and Python's exact fractions, and no tolerance.

All rests on one identity. With any multipliers y, and reduced costs d = c - A'y,

    c'x = y'(Ax) + d'x.

Each term on the right is a multiple of a row or a column, so that item's own bound bounds it.
Their sum bounds c'x over all feasible x. If a feasible x attains the bound, it is optimal.
If c = 0 and the bound says 0 > 0, no x is feasible.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from cpc_mp.base.clock import check_time
from cpc_mp.base.text import quoted
from cpc_mp.model.lp import Column, Model, Row
from cpc_mp.model.numbers import short_text
from cpc_mp.proof.certificate import Certificate

Values = Mapping[str, Fraction]
_ZERO, _ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Check:
    """True if the certificate proves its claim. Otherwise `reason` is the first failure."""

    valid: bool
    reason: str = ""

    def __bool__(self) -> bool:
        return self.valid


class _Refuted(Exception):
    pass


def check_certificate(model: Model, certificate: Certificate) -> Check:
    try:
        _require_known(certificate.x, model.columns, "x")
        _require_known(certificate.y, model.rows, "y")
        _require_known(certificate.ray, model.columns, "ray")
        if certificate.status == "optimal":
            _check_optimal(model, certificate)
        elif certificate.objective is not None:
            raise _Refuted("only an optimal answer has an objective")
        elif certificate.status == "infeasible":
            _check_infeasible(model, certificate)
        elif certificate.status == "unbounded":
            _check_unbounded(model, certificate)
        else:
            raise _Refuted(f"{quoted(certificate.status)} is not a status that can be proved")
    except _Refuted as refutation:
        return Check(False, str(refutation))
    return Check(True)


def _check_optimal(model: Model, certificate: Certificate) -> None:
    _require_feasible(model, certificate.x)
    value = model.constant + _dot(_costs(model), certificate.x)
    if certificate.objective != value:
        raise _Refuted(f"the objective at x is {short_text(value)}, not the value claimed")
    sense = -1 if model.maximize else 1
    bound = model.constant + _bound(model, _costs(model), certificate.y, sense)
    if bound != value:
        raise _Refuted(f"the bound from y misses the objective by {short_text(abs(value - bound))}")


def _check_infeasible(model: Model, certificate: Certificate) -> None:
    if certificate.crossed is None:
        if not _bound(model, {}, certificate.y, 1) > 0:
            raise _Refuted("the rows combined by y do not contradict the bounds")
        return
    for item in _items(model):
        is_crossed = item.lower is not None and item.upper is not None and item.lower > item.upper
        if is_crossed and certificate.crossed == (_kind(item), item.name):
            return
    raise _Refuted(f"{quoted(certificate.crossed[1])} has no lower bound above its upper bound")


def _check_unbounded(model: Model, certificate: Certificate) -> None:
    _require_feasible(model, certificate.x)
    for item, rate in _activities(model, certificate.ray):
        if (rate < 0 and item.lower is not None) or (rate > 0 and item.upper is not None):
            raise _Refuted(f"the ray runs into a bound of {_label(item)}")
    rate = _dot(_costs(model), certificate.ray)
    if not (rate > 0 if model.maximize else rate < 0):
        raise _Refuted("the objective does not improve along the ray")


def _require_feasible(model: Model, x: Values) -> None:
    for item, value in _activities(model, x):
        if item.lower is not None and value < item.lower:
            excess = short_text(item.lower - value)
            raise _Refuted(f"x puts {_label(item)} below its lower bound by {excess}")
        if item.upper is not None and value > item.upper:
            excess = short_text(value - item.upper)
            raise _Refuted(f"x puts {_label(item)} above its upper bound by {excess}")


def _bound(model: Model, costs: Values, y: Values, sense: int) -> Fraction:
    """The least (sense 1) or greatest (sense -1) that y'(Ax) + d'x can be within the bounds."""
    reduced = reduced_costs(model, costs, y)
    terms = []
    for item in _items(model):
        multiplier = y.get(item.name, _ZERO) if isinstance(item, Row) else reduced[item.name]
        if multiplier:
            side = "lower" if (multiplier > 0) == (sense > 0) else "upper"
            limit = item.lower if side == "lower" else item.upper
            if limit is None:
                what = "multiplier" if isinstance(item, Row) else "reduced cost"
                raise _Refuted(
                    f"the {what} of {_label(item)} is {short_text(multiplier)}, "
                    f"but its {side} bound is infinite"
                )
            terms.append((limit, multiplier))
    return _sum_of_products(terms)


def reduced_costs(model: Model, costs: Values, y: Values) -> dict[str, Fraction]:
    """d = c - A'y."""
    terms = {column.name: [(_ONE, costs.get(column.name, _ZERO))] for column in model.columns}
    for row in model.rows:
        if minus_y := -y.get(row.name, _ZERO):
            for name, coefficient in row.coefficients.items():
                terms[name].append((coefficient, minus_y))
    return {name: _sum_of_products(products) for name, products in terms.items()}


def _activities(model: Model, x: Values) -> Iterator[tuple[Column | Row, Fraction]]:
    for column in model.columns:
        yield column, x.get(column.name, _ZERO)
    nonzero = {name: value for name, value in x.items() if value}
    for row in model.rows:
        yield row, _dot(row.coefficients, nonzero)


def _dot(coefficients: Values, x: Values) -> Fraction:
    return _sum_of_products((a, x[name]) for name, a in coefficients.items() if name in x)


def _sum_of_products(pairs: Iterable[tuple[Fraction, Fraction]]) -> Fraction:
    """sum(a * b), reduced to lowest terms once and not at each step."""
    check_time()
    top, bottom = 0, 1
    for a, b in pairs:
        p, q = a.numerator * b.numerator, a.denominator * b.denominator
        if q == bottom:
            top += p
        elif p:
            shared = gcd(bottom, q)
            lacking = q // shared
            top, bottom = top * lacking + p * (bottom // shared), bottom * lacking
    return Fraction(top, bottom)


def _require_known(values: Values, items: Iterable[Column | Row], vector: str) -> None:
    known = {item.name for item in items}
    for name, value in values.items():
        if name not in known:
            raise _Refuted(f"{vector} names {quoted(str(name))}, which the model does not have")
        if type(value) not in (Fraction, int):
            raise _Refuted(f"{vector}[{quoted(name)}] is not an exact fraction")


def _costs(model: Model) -> Values:
    return {column.name: column.cost for column in model.columns}


def _items(model: Model) -> tuple[Column | Row, ...]:
    return (*model.rows, *model.columns)


def _kind(item: Column | Row) -> str:
    return "row" if isinstance(item, Row) else "column"


def _label(item: Column | Row) -> str:
    return f"{_kind(item)} {quoted(item.name)}"
