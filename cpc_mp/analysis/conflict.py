"""An irreducible infeasible part of a model.

Write each bound of a row or column as a'x >= b. The Farkas vectors are the w >= 0 with
sum of w a = 0 and sum of w b = 1, and the support of a vertex of that polyhedron is an irreducible
infeasible set (Gleeson and Ryan). At a vertex the a's have one dependence and no more, so any
proper subset is independent, and can even hold with equality.
"""

import time
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple, Unpack

from cpc_mp.analysis.multipliers import gains, proved, row_multipliers, sides_of, sum_rows
from cpc_mp.core.clock import OutOfTime, limited_to, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.model import (
    Column,
    Model,
    Row,
    derived_model,
    symbolic_data,
    unchecked_column,
    unchecked_row,
)
from cpc_mp.core.numbers import Exact, default_gmpy2_context
from cpc_mp.core.widening import Widening, how_changed, which_model
from cpc_mp.exact.crossover import independent_variables
from cpc_mp.exact.program import Program
from cpc_mp.exact.working import Working
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.checker import check_certificate
from cpc_mp.proof.reduced_costs import reduced_costs
from cpc_mp.solver.options import refuse_unknown
from cpc_mp.solver.result import Result, unwrapped
from cpc_mp.solver.solve import SolveOptions, solve

_ZERO = Fraction(0)


class _Part(NamedTuple):
    model: Model
    proof: Certificate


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
    result = given if isinstance(given, Result) else solve(given, **options)
    widening = Widening.asked(options.get("widen"), options.get("widen_rows"))
    if widening.widened and widening != Widening.of(result.model):
        about = which_model(result.model)
        raise InputError(f"this result is about {about}: to widen it, give the model instead")
    with limited_to(options.get("time_limit"), "no conflict was found", started):
        return _irreducible(result)


def _irreducible(result: Result) -> Model:
    proof = _proof(result)
    if proof.status != "infeasible":
        subject = which_model(result.model) if how_changed(result.model) else "the model"
        raise InputError(f"{subject} has no conflict: it is feasible, and {proof.status}")
    if proof.crossed:
        part = _crossed_part(result.model, *proof.crossed)
    else:
        part = _support(result.model, proof.y)
        if symbolic_data(part.model) or not _has_one_dependence(part.model):
            part = _support(part.model, _vertex(part.model))
    if not (verdict := check_certificate(part.model, part.proof)):
        raise RuntimeError(f"the conflict failed the exact check ({verdict.reason})")
    return part.model


def _proof(result: Result) -> Certificate:
    if result.status == "time_limit":
        raise OutOfTime
    if result.certificate is None:
        raise InputError(f"a conflict needs a proof that the model is infeasible: {result.message}")
    return result.certificate


def _support(model: Model, y: Mapping[str, Fraction]) -> _Part:
    """The bounds that a Farkas vector uses."""
    y = {name: value for name, value in y.items() if value}
    signs, reduced = _signs(y), _signs(reduced_costs(model, {}, y))
    rows = [_one_side(row, signs[row.name]) for row in model.rows if row.name in y]
    return _part(
        model, rows, reduced, Certificate("infeasible", y=y, **Widening.of(model)._asdict())
    )


def _signs(numbers: Mapping[str, Exact]) -> dict[str, Fraction]:
    values = Working.of(Model(()), numbers).values(numbers)
    return {name: Fraction((value > 0) - (value < 0)) for name, value in values.items()}


def _crossed_part(model: Model, kind: str, name: str) -> _Part:
    proof = Certificate("infeasible", crossed=(kind, name), **Widening.of(model)._asdict())
    if kind == "column":
        column = model.column(name)
        return _Part(_like(model, [Column(name, 0, column.lower, column.upper)], []), proof)
    row = model.row(name)
    if row.coefficients:
        return _part(model, [row], {}, proof)
    assert row.lower is not None
    return _support(
        model, {name: Fraction(1 if _signs({name: row.lower})[name] > 0 else -1)}
    )  # one side excludes 0


def _part(
    model: Model, rows: list[Row], reduced: Mapping[str, Fraction], proof: Certificate
) -> _Part:
    used = {name for row in timed(rows) for name in row.coefficients}
    columns = [
        unchecked_column(column.name, _ZERO, *_bounds(column, reduced.get(column.name, _ZERO)))
        for column in model.columns
        if column.name in used
    ]
    return _Part(_like(model, columns, rows), proof)


def _one_side(row: Row, multiplier: Fraction) -> Row:
    return unchecked_row(row.name, dict(row.coefficients), *_bounds(row, multiplier))


def _bounds(item: Column | Row, multiplier: Fraction) -> tuple[Fraction | None, Fraction | None]:
    return item.lower if multiplier > 0 else None, item.upper if multiplier < 0 else None


def _like(model: Model, columns: list[Column], rows: list[Row]) -> Model:
    name = f"{model.name}-conflict".lstrip("-")
    return derived_model(model, columns, rows, maximize=False, constant=_ZERO, name=name)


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
