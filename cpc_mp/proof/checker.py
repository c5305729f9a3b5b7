"""The judge of every rational answer. It uses the model and exact integers, and no tolerance.

It is a fast form of `plain_checker.py`, which judges all others.

All rests on one identity. With any multipliers y, and reduced costs d = c - A'y,

    c'x = y'(Ax) + d'x.

Each term on the right is a multiple of a row or a column, so that item's own bound bounds it.
Their sum bounds c'x over all feasible x. If a feasible x attains the bound, it is optimal.
If c = 0 and the bound says 0 > 0, no x is feasible.

A gcd of long numbers is dear, so each vector is multiplied by its common denominator, and sums are
left unreduced. A positive scale changes no sign and no comparison. All numbers are Python's
integers, which cannot overflow. GMP finds common denominators, and works on very long numbers.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, repeat
from numbers import Rational
from operator import attrgetter
from typing import NamedTuple

import gmpy2

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.model import Column, Model, Row, items_of, kind_of, symbolic_data
from cpc_mp.core.numbers import fraction, is_python_fraction, short_text
from cpc_mp.core.roundoff import unmarked
from cpc_mp.core.text import quoted
from cpc_mp.core.widening import Widening, which_model
from cpc_mp.proof.certificate import Certificate, ParametricCertificate, has_sympy, is_rational
from cpc_mp.proof.plain_checker import Refuted

Values = Mapping[str, Fraction]
Ratio = tuple[int, int]  # top / bottom, with bottom > 0
_Valued = tuple[Column | Row, Ratio]
_ZERO: Ratio = (0, 1)
_NAME = attrgetter("name")
_LONG = 2**4000  # from about here, the quadratic time of Python's gcd shows


@dataclass(frozen=True)
class Check:
    """The verdict on a certificate: true if `valid`, and otherwise with the first `reason`."""

    valid: bool
    reason: str = ""

    def __bool__(self) -> bool:
        return self.valid


class Vector(NamedTuple):
    """Values, each times `scale`. Those that are left out are zero."""

    entries: dict[str, Ratio]
    scale: int

    @classmethod
    def of(cls, values: Values) -> "Vector":
        ratios = {name: value.as_integer_ratio() for name, value in values.items() if value}
        bottoms = {bottom for _, bottom in ratios.values()}
        scale, longest = gmpy2.mpz(1), max(bottoms, default=1).bit_length()
        for bottom in sorted(bottoms, reverse=True):
            check_time()
            scale = gmpy2.lcm(scale, bottom)
            if scale.bit_length() > 4 * longest + 500:  # they are unrelated, and better left alone
                return cls(ratios, 1)
        common = scale if scale > _LONG else int(scale)
        lacking = {bottom: common // bottom for bottom in timed(bottoms)}
        entries = {name: (int(p * lacking[q]), 1) for name, (p, q) in timed(ratios.items())}
        return cls(entries, int(scale))


class Sums(NamedTuple):
    """What the check of an optimum works out, and need not be worked out again to be shown."""

    activities: Vector
    reduced_costs: Vector


def check_certificate(model: Model, certificate: Certificate | ParametricCertificate) -> Check:
    return check_with_sums(model, certificate)[0]


def check_with_sums(
    model: Model, certificate: Certificate | ParametricCertificate
) -> tuple[Check, Sums | None]:
    is_plain = isinstance(certificate, Certificate) and is_rational(certificate)
    if symbolic_data(model) or not is_plain:
        from cpc_mp.proof.field_checker import fault_in_field

        reason = fault_in_field(model, certificate)
        return Check(not reason, reason), None
    assert isinstance(certificate, Certificate)
    try:
        certificate = _in_python_integers(model, certificate)
        if Widening.of(certificate) != Widening.of(model):
            claimed, given = which_model(certificate), which_model(model)
            raise Refuted(f"the certificate is about {claimed}, not {given}")
        if certificate.status == "optimal":
            return Check(True), _check_optimal(model, certificate)
        if certificate.status == "bound":
            _check_bound(model, certificate)
        elif certificate.objective is not None:
            raise Refuted("only an optimal answer, or a bound, has an objective")
        elif certificate.status == "infeasible":
            _check_infeasible(model, certificate)
        elif certificate.status == "unbounded":
            _check_unbounded(model, certificate)
        else:
            raise Refuted(f"{quoted(certificate.status)} is not a status that can be proved")
    except Refuted as refutation:
        return Check(False, str(refutation)), None
    return Check(True), None


def _in_python_integers(model: Model, claim: Certificate) -> Certificate:
    """A copy in which each name is the model's, and each number a ratio of Python's integers."""

    def vector(values: Values, items: Iterable[Column | Row], label: str) -> Values:
        copy = dict(values)
        for name in copy.keys() - map(_NAME, items) if copy else ():
            raise Refuted(f"{label} names {quoted(str(name))}, which the model does not have")
        distinct = dict(zip(map(id, copy.values()), copy.values(), strict=True))
        if not all(map(is_python_fraction, timed(distinct.values()))):
            for name, value in timed(copy.items()):
                copy[name] = _exact(value, f"{label}[{quoted(name)}]")
        return copy

    return replace(
        claim,
        objective=None if claim.objective is None else _exact(claim.objective, "the objective"),
        x=vector(claim.x, model.columns, "x"),
        y=vector(claim.y, model.rows, "y"),
        ray=vector(claim.ray, model.columns, "ray"),
        widened=None if claim.widened is None else _exact(claim.widened, "widened"),
    )


def _exact(value: object, label: str) -> Fraction:
    """Even a `Fraction` may hold numpy's integers, which overflow."""
    if not isinstance(value, Rational) or not value.denominator:
        raise Refuted(f"{label} is not an exact fraction")
    return _value((int(value.numerator), int(value.denominator)), 1)


def _check_optimal(model: Model, certificate: Certificate) -> Sums:
    x, y, costs = Vector.of(certificate.x), Vector.of(certificate.y), _costs(model)
    activities = _feasible_activities(model, x)
    value = _value(scaled_dot(costs, x), x.scale) + model.constant
    if certificate.objective != value:
        raise Refuted(f"the objective at x is {short_text(value)}, not the value claimed")
    reduced = scaled_reduced_costs(model, costs, y)
    bound = _extreme(model, y, reduced, -1 if model.maximize else 1) + model.constant
    if bound != value:
        miss = _value(_sum([value.as_integer_ratio(), (-bound).as_integer_ratio()]), 1)
        raise Refuted(f"the bound from y misses the objective by {short_text(abs(miss))}")
    by_row = dict(zip(map(_NAME, model.rows), activities, strict=True))
    return Sums(Vector(by_row, x.scale), Vector(reduced, y.scale))


def _check_bound(model: Model, certificate: Certificate) -> None:
    if certificate.objective is None:
        raise Refuted("a bound needs an objective")
    sense = -1 if model.maximize else 1
    bound = _bound(model, _costs(model), Vector.of(certificate.y), sense) + model.constant
    if sense * bound < sense * certificate.objective:
        raise Refuted(f"the bound from y is only {short_text(bound)}")


def bound_certificate(model: Model, y: Values) -> Certificate:
    """The checked certificate of the bound from y. Raises `Refuted` if a sign does not fit."""
    if symbolic_data(model) or has_sympy(y):
        from cpc_mp.proof.field_checker import symbolic_bound

        bound, y = symbolic_bound(model, y)
    else:
        sense = -1 if model.maximize else 1
        bound = _bound(model, _costs(model), Vector.of(y), sense) + unmarked(model.constant)
    certificate = Certificate("bound", bound, y=y, **Widening.of(model)._asdict())
    if not (verdict := check_certificate(model, certificate)):
        raise Refuted(verdict.reason)
    return certificate


def _check_infeasible(model: Model, certificate: Certificate) -> None:
    if certificate.crossed is None:
        if not _bound(model, {}, Vector.of(certificate.y), 1) > 0:
            raise Refuted("the rows combined by y do not contradict the bounds")
        return
    for item in items_of(model):
        is_crossed = item.lower is not None and item.upper is not None and item.lower > item.upper
        if is_crossed and certificate.crossed == (kind_of(item), item.name):
            return
    raise Refuted(f"{quoted(certificate.crossed[1])} has no lower bound above its upper bound")


def _check_unbounded(model: Model, certificate: Certificate) -> None:
    _feasible_activities(model, Vector.of(certificate.x))
    ray = Vector.of(certificate.ray)
    for item, (rate, _) in _values(model, ray, scaled_activities(model, ray)):
        if (rate < 0 and item.lower is not None) or (rate > 0 and item.upper is not None):
            raise Refuted(f"the ray runs into a bound of {_label(item)}")
    rate, _ = scaled_dot(_costs(model), ray)
    if not (rate > 0 if model.maximize else rate < 0):
        raise Refuted("the objective does not improve along the ray")


def _feasible_activities(model: Model, x: Vector) -> list[Ratio]:
    activities = scaled_activities(model, x)
    lower = upper = None  # bounds that are known to admit zero; most values are zero
    for item, (top, bottom) in _values(model, x, activities):
        if not top and item.lower is lower and item.upper is upper:
            continue
        bottom *= x.scale
        if item.lower is not None:
            p, q = item.lower.as_integer_ratio()
            if top * q < p * bottom:
                raise _outside(item, "below its lower", (p * bottom - top * q, q * bottom))
        if item.upper is not None:
            p, q = item.upper.as_integer_ratio()
            if top * q > p * bottom:
                raise _outside(item, "above its upper", (top * q - p * bottom, q * bottom))
        if not top:
            lower, upper = item.lower, item.upper
    return activities


def _outside(item: Column | Row, side: str, excess: Ratio) -> Refuted:
    return Refuted(f"x puts {_label(item)} {side} bound by {short_text(_value(excess, 1))}")


def _bound(model: Model, costs: Values, y: Vector, sense: int) -> Fraction:
    return _extreme(model, y, scaled_reduced_costs(model, costs, y), sense)


def _extreme(model: Model, y: Vector, reduced: dict[str, Ratio], sense: int) -> Fraction:
    """The least (sense 1) or greatest (sense -1) that y'(Ax) + d'x can be within the bounds."""
    terms = []
    for item, multiplier in chain(_paired(model.rows, y.entries), _paired(model.columns, reduced)):
        if multiplier[0]:
            side = "lower" if (multiplier[0] > 0) == (sense > 0) else "upper"
            limit = item.lower if side == "lower" else item.upper
            if limit is None:
                what = "multiplier" if isinstance(item, Row) else "reduced cost"
                raise Refuted(
                    f"the {what} of {_label(item)} is {short_text(_value(multiplier, y.scale))}, "
                    f"but its {side} bound is infinite"
                )
            terms.append((limit, multiplier))
    return _value(_sum_of_products(timed(terms)), y.scale)


def scaled_reduced_costs(model: Model, costs: Values, y: Vector) -> dict[str, Ratio]:
    """d = c - A'y, times the scale of y. Whole terms are summed apart, since they need no gcd."""
    whole = dict.fromkeys(map(_NAME, model.columns), 0)
    others = defaultdict(list)
    lines: list[tuple[Values, Ratio]] = [(costs, (-y.scale, 1))]  # as one more row
    lines += [
        (row.coefficients, y.entries[row.name]) for row in model.rows if row.name in y.entries
    ]
    for coefficients, (top, bottom) in timed(lines):
        factor = -top, bottom
        for name, coefficient in coefficients.items():
            p, q = coefficient.as_integer_ratio()
            if q == 1 == bottom:
                whole[name] -= p * top
            else:
                others[name].append((coefficient, factor))
    reduced = {name: (total, 1) if total else _ZERO for name, total in whole.items()}
    for name, products in timed(others.items()):
        reduced[name] = _sum_of_products(products, whole[name])
    return reduced


def scaled_activities(model: Model, x: Vector) -> list[Ratio]:
    """Ax, times the scale of x."""
    used = x.entries.keys()
    return [
        _ZERO if used.isdisjoint(row.coefficients) else scaled_dot(row.coefficients, x)
        for row in timed(model.rows)
    ]


def _values(model: Model, x: Vector, activities: list[Ratio]) -> Iterator[_Valued]:
    return chain(_paired(model.columns, x.entries), zip(timed(model.rows), activities, strict=True))


def _paired(items: Sequence[Column | Row], values: Mapping[str, Ratio]) -> Iterator[_Valued]:
    return zip(timed(items), map(values.get, map(_NAME, items), repeat(_ZERO)), strict=True)


def scaled_dot(coefficients: Values, x: Vector) -> Ratio:
    check_time()
    entries = x.entries
    return _sum_of_products([(a, entries[k]) for k, a in coefficients.items() if k in entries])


def _sum_of_products(pairs: Iterable[tuple[Fraction, Ratio]], start: int = 0) -> Ratio:
    """Unrelated denominators make a running sum ever longer, so a long one is set aside."""
    top, bottom, set_aside = start, 1, []
    for a, (b_top, b_bottom) in pairs:
        a_top, a_bottom = a.as_integer_ratio()
        p, q = a_top * b_top, a_bottom * b_bottom
        if q == bottom:
            top += p
        elif q < bottom < _LONG and bottom % q == 0:
            top += p * (bottom // q)
        elif p and (bottom > _LONG or q > _LONG):
            set_aside.append((top, bottom))
            top, bottom = p, q
        elif p:
            shared = math.gcd(bottom, q)
            lacking = q // shared
            top, bottom = top * lacking + p * (bottom // shared), bottom * lacking
    return _sum([*set_aside, (top, bottom)]) if set_aside else (top, bottom)


def _sum(ratios: list[Ratio]) -> Ratio:
    """The sum of long ratios, by halves, so that only the last additions are of full length."""
    if len(ratios) == 1:
        return ratios[0]
    check_time()
    half = len(ratios) // 2
    (p, q), (r, s) = (map(gmpy2.mpz, _sum(part)) for part in (ratios[:half], ratios[half:]))
    return (int(p + r), int(q)) if q == s else (int(p * s + r * q), int(q * s))


def _value(ratio: Ratio, scale: int) -> Fraction:
    return fraction(gmpy2.mpq(ratio[0], gmpy2.mpz(ratio[1]) * scale))


def _costs(model: Model) -> Values:
    return {column.name: column.cost for column in model.columns if column.cost}


def _label(item: Column | Row) -> str:
    return f"{kind_of(item)} {quoted(item.name)}"
