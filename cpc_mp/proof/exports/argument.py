"""A certificate as an argument: these bounds, times these multipliers, add up to the claim."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.fields.formula import Formula
from cpc_mp.model.items import entries_of, kind_of
from cpc_mp.model.model import Model
from cpc_mp.proof.case import Case
from cpc_mp.proof.certificate import (
    Certificate,
    ParametricCertificate,
    Span,
)

Terms = Mapping[str, Formula]
_NONE: Terms = {}


class Line(NamedTuple):
    """multiplier times (terms, relation, side), where the relation is the argument's, or =."""

    multiplier: Formula  # positive, unless that of an equation changes its sign with the parameter
    kind: str  # "row" or "column"
    name: str
    terms: Terms
    relation: str
    side: Formula
    is_negated: bool  # whether the model has it with the opposite signs


class Argument(NamedTuple):
    """The `lines` add up to (terms, relation, total). The terms are the costs, or none."""

    status: str  # or "pole"
    span: Span | None = None  # of the parameter
    lines: tuple[Line, ...] = ()
    costs: Terms = _NONE
    constant: Formula = None
    relation: str = ""
    total: Formula = None
    objective: Formula = None
    x: Terms = _NONE
    ray: Terms = _NONE


def arguments(model: Model, certificate: Certificate | ParametricCertificate) -> list[Argument]:
    """One for each piece of a certificate that has passed the checker."""
    if isinstance(certificate, Certificate):
        return [_argument(Case.of(model, certificate))]
    from cpc_mp.proof.pieces import case_of_piece

    found = []
    for span, claim in certificate.pieces:
        piece = claim and _argument(case_of_piece(model, certificate.parameter, span, claim))
        found.append((piece or Argument("pole"))._replace(span=span))
    return found


def _argument(case: Case) -> Argument:
    model, claim, order = case

    def shown(value: Any) -> Formula:
        return order.formula(mpq(1) * value)

    def terms(values: Mapping[str, Any], sign: int = 1) -> Terms:
        return {name: shown(sign * value) for name, value in values.items() if value}

    is_infeasible = claim.status == "infeasible"
    costs = {} if is_infeasible else {column.name: column.cost for column in model.columns}
    relation, lines, uses = "<=" if model.maximize and not is_infeasible else ">=", [], case.uses()
    for use in uses:
        item, sign = use.item, -1 if order.is_nonnegative(-use.multiplier) else 1
        line = terms(entries_of(item), sign), "=" if item.lower == item.upper else relation
        weight, side = shown(sign * use.multiplier), shown(sign * use.bound)
        lines.append(Line(weight, kind_of(item), item.name, *line, side, sign < 0))
    total = shown(sum(use.multiplier * use.bound for use in uses))
    objective = None if claim.objective is None else shown(claim.objective)
    ends = shown(model.constant), relation, total, objective
    return Argument(
        claim.status, None, tuple(lines), terms(costs), *ends, terms(claim.x), terms(claim.ray)
    )
