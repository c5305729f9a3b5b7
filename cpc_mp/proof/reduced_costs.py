"""Reduced costs and activities as a user sees them."""

from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.rationals import Exact, fraction, lowest_terms
from cpc_mp.core.roundoff import unmarked
from cpc_mp.model.domain import Domain, Rationals, domain_of
from cpc_mp.model.items import plain_lines
from cpc_mp.model.model import Model
from cpc_mp.proof import checker
from cpc_mp.proof.case import program_of

Values = Mapping[str, Exact]


def reduced_costs(model: Model, y: Values, *, has_costs: bool = True) -> Values:
    """c - A'y, or for a contradiction -A'y."""
    domain = domain_of(model, y)
    scaled, scale = checker.cleared(domain.values(y))
    program = program_of(domain.model)
    return _unscaled(domain, checker.reduced_costs(program, scale * has_costs, scaled), scale)


def reduced_costs_in(model: Model, bounds: checker.Sum) -> Values:
    """Those that the check of a rational optimum has found."""
    found = {name: weight for kind, name, weight, _ in bounds.terms if kind == "column"}
    zeros = dict.fromkeys((column.name for column in model.columns), 0)
    return _unscaled(Rationals(model), zeros | found, bounds.scale)


def activities(model: Model, x: Values, optimal_y: Values | None = None) -> Values:
    """Ax. At an optimum, an equation or a row with a multiplier is known to be on its side."""
    domain, sides = domain_of(model, x), {}
    for row in model.rows if optimal_y and domain.is_rational else ():
        if row.lower is row.upper is not None:
            sides[row.name] = unmarked(row.lower)
        elif optimal_y and (y := optimal_y.get(row.name)):
            sides[row.name] = unmarked(row.lower if (y > 0) != model.maximize else row.upper)
    scaled, scale = checker.cleared(domain.values(x))
    others = plain_lines(row for row in domain.model.rows if row.name not in sides)
    sums = _unscaled(domain, {name: checker.dot(a, scaled) for name, (a, _, _) in others}, scale)
    return {r.name: sides.get(r.name, sums.get(r.name)) for r in model.rows} if sides else sums


def _unscaled(domain: Domain, values: Mapping[str, Any], scale: Any) -> Values:
    if not domain.is_rational:
        return domain.numbers({name: value / mpq(scale) for name, value in values.items()})
    distinct = list(dict.fromkeys(values.values()))  # which are reduced once
    tops = lowest_terms((value.numerator for value in distinct), scale)
    known = {v: fraction(top / v.denominator) for v, top in zip(timed(distinct), tops, strict=True)}
    return {name: known[value] for name, value in values.items()}
