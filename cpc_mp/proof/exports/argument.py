"""A certificate as an argument: these bounds, times these multipliers, add up to the claim."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.fields.formula import Formula
from cpc_mp.model.items import entries_of, kind_of, strict_sides, unchecked_column, unchecked_row
from cpc_mp.model.model import Model, derived_model
from cpc_mp.proof.case import Case
from cpc_mp.proof.certificate import (
    Certificate,
    ParametricCertificate,
    Span,
)
from cpc_mp.proof.checker import Claim
from cpc_mp.proof.checker_for_all import ONE, Family, Roots, Sample, Zero, quotients, summed

Terms = Mapping[str, Formula]
_NONE: Terms = {}


class Line(NamedTuple):
    """multiplier times (terms, relation, side), where the relation is = or the argument's."""

    multiplier: Formula  # positive, unless that of an equation changes its sign with the parameter
    kind: str  # "row" or "column"
    name: str
    terms: Terms
    relation: str
    side: Formula
    is_negated: bool  # whether the model has it with the opposite signs
    term: Sample | Roots | None = None  # if it comes from a family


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
    end: Formula = None  # the value that no feasible point beats
    limit: Terms = _NONE
    case: Any = None  # the Case that it spells out


def arguments(model: Model, certificate: Certificate | ParametricCertificate) -> list[Argument]:
    """One for each piece of a certificate that has passed the checker."""
    if isinstance(certificate, Certificate):
        return [argument_of(Case.of(model, certificate))]
    from cpc_mp.proof.pieces import case_of_piece

    found = []
    for span, claim in certificate.pieces:
        piece = claim and argument_of(case_of_piece(model, certificate.parameter, span, claim))
        found.append((piece or Argument("pole"))._replace(span=span))
    return found


def zero_argument(case: Case, zero: Zero) -> Argument:
    """That a family's slack is at most 0 at that point."""
    value = summed(all_families(case), [Sample(zero.family, zero.at, 1)], case.order)
    columns = [
        unchecked_column(c.name, value.get(c.name, 0), c.lower, c.upper) for c in case.model.columns
    ]
    rows, constant = case.model.rows, value.get(ONE, 0)
    model = derived_model(case.model, columns, rows, maximize=True, constant=constant)
    claim = Claim("bound", 0, y=zero.y)
    evidence = case.evidence._replace(samples=zero.samples, roots=())
    return argument_of(case._replace(model=model, claim=claim, evidence=evidence))


def all_families(case: Case) -> dict[str, Family]:
    families = dict(case.families)
    for name, at, _, _ in case.evidence.zeros:
        families |= quotients(name, families[name], at)
    return families


def _with_rows_for_terms(case: Case) -> tuple[Case, dict[str, Sample | Roots]]:
    """The linear program in which each sample is a row, and the samples by the names of those."""
    model, claim, families = case.model, case.claim, all_families(case)
    prefix = "_" + max((row.name for row in model.rows), key=len, default="")
    given: list[Any] = [*case.evidence.samples, *case.evidence.roots]
    terms, rows, y = {f"{prefix}{k}": t for k, t in enumerate(given)}, [*model.rows], {**claim.y}
    sense = -1 if model.maximize and claim.status != "infeasible" else 1
    for name, term in terms.items():
        is_sample = isinstance(term, Sample)
        row = dict(summed(families, [term._replace(weight=1) if is_sample else term], case.order))
        side = -row.pop(ONE, 0)
        rows.append(unchecked_row(name, {j: a for j, a in row.items() if a}, side, None))
        y[name] = sense * getattr(term, "weight", 1)
    return Case(derived_model(model, model.columns, rows), claim._replace(y=y), case.order), terms


def argument_of(given: Case) -> Argument:
    case, samples = _with_rows_for_terms(given) if given.families else (given, {})
    model, claim, order, *_ = case

    def shown(value: Any) -> Formula:
        check_time()
        return order.formula(mpq(1) * value)

    def terms(values: Mapping[str, Any], sign: int = 1) -> Terms:
        return {name: shown(sign * value) for name, value in values.items() if value}

    is_infeasible = claim.status == "infeasible"
    costs = {} if is_infeasible else {column.name: column.cost for column in model.columns}
    relation, lines, uses = "<=" if model.maximize and not is_infeasible else ">=", [], case.uses()
    for use in uses:
        item, sign = use.item, -1 if order.is_nonnegative(-use.multiplier) else 1
        is_lower = (sign > 0) == (relation == ">=")
        own = "=" if item.lower == item.upper else relation
        own = relation[0] if ("lower" if is_lower else "upper") in strict_sides(item) else own
        weight, side = shown(sign * use.multiplier), shown(sign * use.bound)
        term = samples.get(item.name) if kind_of(item) == "row" else None
        row = terms(entries_of(item), sign), own, side
        lines.append(Line(weight, kind_of(item), item.name, *row, sign < 0, term))
    total = shown(sum(use.multiplier * use.bound for use in uses))
    objective = None if claim.objective is None else shown(claim.objective)
    ends = shown(model.constant), relation, total, objective
    end = shown(claim.bound) if claim.status == "enclosed" else objective
    points = terms(claim.x), terms(claim.ray), end, terms(claim.limit)
    return Argument(claim.status, None, tuple(lines), terms(costs), *ends, *points, given)
