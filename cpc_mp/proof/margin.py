"""By how much a proof makes a model infeasible or unbounded."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.rationals import WHOLE_DOUBLES, decimal_digits, fraction
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model, symbolic_data
from cpc_mp.proof.case import Case, Use
from cpc_mp.proof.certificate import Certificate, is_rational
from cpc_mp.proof.checker import total
from cpc_mp.proof.reduced_costs import Values

_DOUBLE_ROUNDING = Fraction(1, 10**13)  # a few hundred operations in doubles
_FEWEST_ROUNDED_DIGITS = 6  # as %g prints; a shorter decimal is taken to be meant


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
    return _of_contradiction(Case.of(model, proof).uses(), is_crossed=bool(proof.crossed))


def _of_contradiction(uses: list[Use], is_crossed: bool) -> Margin:
    size = total([multiplier * bound for _, multiplier, bound in uses])
    room = total([abs(multiplier) * max(1, abs(bound)) for _, multiplier, bound in uses])
    at = {item.name: abs(bound) for item, _, bound in uses if isinstance(item, Column) and bound}
    terms, data = [], [use.bound for use in uses]
    for item, multiplier, bound in timed(uses):
        entries = item.coefficients if isinstance(item, Row) and not is_crossed else {}
        if isinstance(item, Row) or is_crossed:
            # A reduced cost may itself be all that is left of its terms, so those count instead.
            products = [abs(at[name] * a) for name, a in entries.items() if name in at]
            terms.append(abs(multiplier) * (abs(bound) + total(products)))
            data += entries.values()
    relative = fraction(size / total(terms))
    return Margin(fraction(size), relative, _is_rounding(relative, data), fraction(size / room))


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
            cancelled = sum(map(abs, terms))
            for name in entries.keys() & reach.keys():
                reach[name] = max(reach[name], cancelled / abs(mpq(entries[name])))
    size = abs(sum(mpq(cost) * rates[name] for name, cost in costs.items()))
    relative = fraction(size / sum(abs(mpq(cost)) * reach[name] for name, cost in costs.items()))
    return Margin(fraction(size), relative, _is_rounding(relative, data))


def _is_rounding(relative: Fraction, data: Iterable[Fraction]) -> bool:
    """Whether it is within the last digit of the longest decimal, or the rounding of doubles."""
    if relative > Fraction(1, 10 ** (_FEWEST_ROUNDED_DIGITS - 1)):
        return False
    inexact = {v for v in data if v.denominator != 1 or abs(v.numerator) > WHOLE_DOUBLES}
    if inexact and relative <= _DOUBLE_ROUNDING:
        return True
    digits = max(map(decimal_digits, inexact), default=0)
    return digits >= _FEWEST_ROUNDED_DIGITS and relative * 10 ** (digits - 1) <= 1
