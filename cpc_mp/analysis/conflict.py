"""An irreducible infeasible part of a model.

Write each bound of a row or column as a'x >= b. The Farkas vectors are the w >= 0 with
sum of w a = 0 and sum of w b = 1, and the support of a vertex of that polyhedron is an irreducible
infeasible set (Gleeson and Ryan). At a vertex the a's have one dependence and no more, so any
proper subset is independent, and can even hold with equality.
"""

import time
from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

from cpc_mp.analysis.multipliers import gains, proof_of, proved, row_multipliers, sides_of, sum_rows
from cpc_mp.core.clock import limited_to, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact, default_gmpy2_context
from cpc_mp.exact.crossover import independent_variables
from cpc_mp.exact.program import Program
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.items import Column, Row, kind_of, unchecked_column, unchecked_row
from cpc_mp.model.model import Model, derived_model, require_plain, symbolic_data
from cpc_mp.model.widening import Widening, how_changed, which_model
from cpc_mp.proof.case import Case
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.check import checked
from cpc_mp.solver.options import refuse_unknown
from cpc_mp.solver.result import Result, unwrapped
from cpc_mp.solver.solve import SolveOptions, solve

_ZERO = Fraction(0)


@default_gmpy2_context()
def conflict(model: Model | Result, **options: Unpack[SolveOptions]) -> Model:
    """An irreducible infeasible part of a model: without any one of its bounds, the rest can hold.

    Each row and column keeps only the bound that takes part, and there are no costs. The options
    are those of `solve`, and an infeasible result spares that solve. A feasible model raises
    `InputError`, and the time limit `TimeoutError`.

    >>> rows = [Row("low", {"x": 1}, upper=1), Row("fine", {"x": 1}, upper=9)]
    >>> part = conflict(Model([Column("x", lower=2)], rows))
    >>> [row.name for row in part.rows], part.column("x").lower
    (['low'], Fraction(2, 1))
    """
    refuse_unknown(options, SolveOptions)
    started = time.monotonic()
    given = unwrapped(model)
    require_plain(given.model if isinstance(given, Result) else given, "conflict")
    result = given if isinstance(given, Result) else solve(given, **options)
    widening = Widening.asked(options.get("widen"), options.get("widen_rows"))
    if widening.widened and widening != Widening.of(result.model):
        about = which_model(result.model)
        raise InputError(f"this result is about {about}: to widen it, give the model instead")
    with limited_to(options.get("time_limit"), "no conflict was found", started):
        return _irreducible(result)


def _irreducible(result: Result) -> Model:
    proof = proof_of(result, "a conflict")
    if proof.status != "infeasible":
        subject = which_model(result.model) if how_changed(result.model) else "the model"
        raise InputError(f"{subject} has no conflict: it is feasible, and {proof.status}")
    if proof.crossed and proof.crossed[0] == "row":
        row = result.model.row(proof.crossed[1])
        if not row.coefficients:  # one side excludes 0
            sign = 1 if approximated(row.lower, 1) > 0 else -1
            proof = replace(proof, crossed=None, y={row.name: Fraction(sign)})
    part = _support(result.model, proof)
    if not proof.crossed and (symbolic_data(part) or not _has_one_dependence(part)):
        part = _support(part, replace(proof, y=_vertex(part)))
    return part


def _support(model: Model, proof: Certificate) -> Model:
    """The bounds that a contradiction uses."""
    uses = Case.of(model, proof).uses()
    used = {(kind_of(item), item.name, multiplier > 0) for item, multiplier, _ in uses}

    def bounds(item: Column | Row) -> list[Any]:
        sides = (item.lower, True), (item.upper, False)
        return [
            b if (kind_of(item), item.name, is_lower) in used else None for b, is_lower in sides
        ]

    rows = [row for row in model.rows if bounds(row) != [None, None]]
    names = {name for row in timed(rows) for name in row.coefficients}
    names |= {use.item.name for use in uses if isinstance(use.item, Column)}
    part = derived_model(
        model,
        (unchecked_column(c.name, _ZERO, *bounds(c)) for c in model.columns if c.name in names),
        (unchecked_row(row.name, dict(row.coefficients), *bounds(row)) for row in rows),
        maximize=False,
        constant=_ZERO,
        name=f"{model.name}-conflict".lstrip("-"),
    )
    checked(part, replace(proof, y={row.name: proof.y.get(row.name, 0) for row in rows}))
    return part


def _has_one_dependence(part: Model) -> bool:
    """A bound cancels any entry in its column, so the rank of the free columns decides."""
    program = Program.of(part)
    free = filter(program.is_free, range(program.n))
    return len(independent_variables(program, [free])) == program.m - 1


def _vertex(part: Model) -> dict[str, Exact]:
    """The rows' multipliers at a vertex. Small weights favour a small conflict.

    HiGHS is left out, since the proof may come from a route that uses no other solver.
    """
    sides = sides_of(part)
    rows = [*sum_rows(part, sides, {}), Row("gain", gains(sides), 1, 1)]
    return row_multipliers(sides, proved(Model([Column(w, 1) for w in sides], rows), False).x)
