"""By how much a proof makes a model infeasible or unbounded."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.model import Column, Model, Row, symbolic_data
from cpc_mp.core.numbers import decimal_digits, fraction
from cpc_mp.proof.certificate import Certificate, is_rational
from cpc_mp.proof.checker import Values, Vector, scaled_reduced_costs

_DOUBLE_ROUNDING = Fraction(1, 10**13)  # a few hundred operations in doubles
_FEWEST_ROUNDED_DIGITS = 6  # as %g prints; a shorter decimal is taken to be meant
_WHOLE_DOUBLES = 2**53


class Margin(NamedTuple):
    """infeasible: the rows, combined by y, and the bounds give 0 >= `size`.
    unbounded: the objective improves by `size` along the ray.

    `relative` is the size over that of the terms which cancelled to leave it.
    """

    size: Fraction
    relative: Fraction
    is_rounding: bool
    least_widening: Fraction | None = None  # that this contradiction does not survive


def margin_of(model: Model, proof: Certificate) -> Margin | None:
    """For a checked certificate. An optimum has none, nor has a model with irrational data."""
    if proof.objective is not None or symbolic_data(model) or not is_rational(proof):
        return None
    if proof.status == "unbounded":
        return _of_ray(model, proof.ray)
    if proof.crossed is None:
        return _of_farkas(model, proof.y)
    kind, name = proof.crossed
    return _of_crossed(model.row(name) if kind == "row" else model.column(name))


def _of_crossed(item: Column | Row) -> Margin:
    assert item.lower is not None
    assert item.upper is not None
    ends = (item.lower, item.upper)
    size = fraction(item.lower - item.upper)
    relative = size / sum(map(abs, ends))
    widening = size / sum(max(Fraction(1), abs(end)) for end in ends)
    return Margin(size, relative, _is_rounding(relative, ends), widening)


def _of_farkas(model: Model, y: Values) -> Margin:
    vector = Vector.of(y)
    reduced = scaled_reduced_costs(model, {}, vector)
    weights = {name: mpq(*ratio) for name, ratio in vector.entries.items()}
    rows = [row for row in model.rows if row.name in weights]
    used: list[tuple[Column | Row, mpq]] = [(row, weights[row.name]) for row in rows]
    used += [(c, mpq(*reduced[c.name])) for c in model.columns if reduced[c.name][0]]
    size = terms = room = mpq(0)
    data: list[Fraction] = []
    column_bounds: dict[str, mpq] = {}
    for item, weight in timed(used):
        bound = item.lower if weight > 0 else item.upper
        assert bound is not None
        data.append(bound)
        size += weight * mpq(bound)
        room += abs(weight) * max(1, abs(mpq(bound)))
        if isinstance(item, Row):
            terms += abs(weight * mpq(bound))
        elif bound:
            column_bounds[item.name] = mpq(bound)
    for row in timed(rows):  # a reduced cost may itself be all that is left of its terms
        entries = row.coefficients
        products = (mpq(entries[k]) * column_bounds[k] for k in entries if k in column_bounds)
        terms += abs(weights[row.name]) * sum(map(abs, products))
        data += entries.values()
    relative = fraction(size / terms)
    is_rounding = _is_rounding(relative, data)
    return Margin(fraction(size / vector.scale), relative, is_rounding, fraction(size / room))


def _of_ray(model: Model, ray: Values) -> Margin:
    rates = {name: mpq(rate) for name, rate in ray.items() if rate}
    costs = {c.name: c.cost for c in model.columns if c.cost and c.name in rates}
    # A rate may itself be all that is left of the terms of a row that holds the ray back.
    reach = {name: abs(rates[name]) for name in costs}
    data = list(costs.values())
    for row in timed(model.rows):
        entries = {name: a for name, a in row.coefficients.items() if name in rates}
        terms = [mpq(a) * rates[name] for name, a in entries.items()]
        if (row.lower is not None or row.upper is not None) and not sum(terms):
            data += entries.values()
            total = sum(map(abs, terms))
            for name in entries.keys() & reach.keys():
                reach[name] = max(reach[name], total / abs(mpq(entries[name])))
    size = abs(sum(mpq(cost) * rates[name] for name, cost in costs.items()))
    relative = fraction(size / sum(abs(mpq(cost)) * reach[name] for name, cost in costs.items()))
    return Margin(fraction(size), relative, _is_rounding(relative, data))


def _is_rounding(relative: Fraction, data: Iterable[Fraction]) -> bool:
    """Whether it is within the last digit of the longest decimal, or the rounding of doubles."""
    if relative > Fraction(1, 10 ** (_FEWEST_ROUNDED_DIGITS - 1)):
        return False
    inexact = {v for v in data if v.denominator != 1 or abs(v.numerator) > _WHOLE_DOUBLES}
    if inexact and relative <= _DOUBLE_ROUNDING:
        return True
    digits = max(map(decimal_digits, inexact), default=0)
    return digits >= _FEWEST_ROUNDED_DIGITS and relative * 10 ** (digits - 1) <= 1
