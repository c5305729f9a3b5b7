"""`parametric`: the options of a sweep, and its parts gathered into pieces."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import sympy

from cpc_mp.analysis.parametric.result import ParametricResult, Piece, joined
from cpc_mp.analysis.parametric.sweep import Part, Sweep
from cpc_mp.core.clock import OutOfTime, seconds_of, time_limit, without_time_limit
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, default_gmpy2_context
from cpc_mp.core.roundoff import ROUNDED
from cpc_mp.core.text import quoted
from cpc_mp.fields.sympy_numbers import parameter_name
from cpc_mp.model.model import (
    Model,
    flag,
    parameter_of,
    require_plain,
    rounded_kinds,
    symbolic_data,
)
from cpc_mp.model.widening import once_changed
from cpc_mp.proof.certificate import ParametricCertificate, Span, span_text
from cpc_mp.proof.checker import Refuted
from cpc_mp.proof.interval_signs import interval_of
from cpc_mp.proof.pieces import require_cover
from cpc_mp.solver.extension import RationalSolver
from cpc_mp.solver.journal import Journal
from cpc_mp.solver.options import Options, RunOptions, refuse_unknown
from cpc_mp.solver.proving import rational_answer
from cpc_mp.solver.result import Interrupted
from cpc_mp.solver.run import Run, Stopped
from cpc_mp.solver.watchers import bar_if


class ParametricOptions(RunOptions, total=False):
    time_limit: Number
    highs: bool
    progress: bool


def parametric(
    model: Model, t: Any, lower: Number, upper: Number, **options: Unpack[ParametricOptions]
) -> ParametricResult:
    """Solve a model, whose data are rational functions of t, for every t from lower to upper.

    t: a sympy symbol, or its name.
    lower, upper: algebraic numbers, which belong to the interval; None or an infinity for no end.
    The options choose the route at each sample as in `solve`; time_limit and progress are for the
    whole.

    The result has `pieces`, each with its `interval`, `status`, `objective`, `x` and `y`; the
    `objective` as a `Piecewise`; `at(value)`; `plot()`; and a `certificate` for the whole interval.

    >>> from sympy.abc import t
    >>> rows = [Row("a", {"x": t}, upper=1), Row("b", {"x": 3}, upper=t)]
    >>> curve = parametric(Model([Column("x", 1)], rows, maximize=True), t, 0, None)
    >>> [(piece.interval, piece.objective) for piece in curve.pieces]
    [(Interval(0, sqrt(3)), t/3), (Interval.open(sqrt(3), oo), 1/t)]
    >>> curve.at(2).objective
    Fraction(1, 2)
    """
    with bar_if(flag(options.pop("progress", None) or False, "progress")) as bar:
        return parametric_observed(model, t, (lower, upper), options, bar.stage)


@default_gmpy2_context()
def parametric_observed(
    model: Model,
    t: Any,
    ends: tuple[Number, Number],
    options: Any,
    announce: Callable[[str], None],
    started: float | None = None,
) -> ParametricResult:
    """`announce` hears of each sample, and the time limit counts from `started`."""
    refuse_unknown(options, ParametricOptions)
    given = {name: value for name, value in options.items() if value is not None}
    seconds, highs = (
        seconds_of(given.pop("time_limit", None)),
        flag(given.pop("highs", True), "highs"),
    )
    checked, symbol = Options.of(model, **given), _symbol(model, t)
    lower, upper = interval_of(*ends)
    whole = Span(lower and lower.formula(), upper and upper.formula(), bool(lower), bool(upper))

    def new_solver() -> tuple[Run, RationalSolver]:
        run = Run(checked, True, Journal())
        return run, partial(rational_answer, run, highs=highs)

    sweep, certificate = None, None
    status = "proved"
    message = f"proved exactly for every {symbol.name} in {span_text(whole)}{once_changed(model)}"
    try:
        with time_limit(seconds, started):
            sweep = Sweep(model, symbol, new_solver, announce)
            sweep.cover(lower, upper)
        if sweep.notes:
            raise Stopped("undecided", "some single points are left")
        proofs = tuple((part.span, part.claim) for part in sweep.parts())
        require_cover(unchecked := ParametricCertificate(symbol.name, whole, proofs))
        certificate = unchecked
    except Stopped as stop:
        status, message = stop.status, stop.message
    except Refuted as fault:
        status, message = (
            "check_failed",
            f"a proof failed the exact check ({fault}); please report it",
        )
    except OutOfTime:
        status, message = "time_limit", f"stopped at the time limit of {seconds:g} s"
    except KeyboardInterrupt:
        status = message = "interrupted"
    notes = [*checked.unused_notes, *(sweep.notes if sweep else ())]
    if parameter_of(model) is None:
        notes.append(f"the data do not depend on {symbol.name}")
    if rounded_kinds(model):
        notes.append(ROUNDED)
    with without_time_limit():
        pieces = _pieces(sweep, whole, symbol)
    result = ParametricResult(
        model, symbol, status, message, pieces, certificate, tuple(notes), given | {"highs": highs}
    )
    if status == "interrupted":
        raise Interrupted(result)
    return result


def _symbol(model: Model, t: Any) -> Any:
    if not isinstance(t, str | sympy.Symbol):
        raise InputError(f"the parameter must be a sympy symbol, not {quoted(str(t))}")
    name = parameter_name(t if isinstance(t, str) else t.name)
    require_plain(model, "a parameter")
    if parameter_of(model) not in (None, name):
        raise InputError(f"the model's parameter is {parameter_of(model)}, not {name}")
    used = (symbol for number in symbolic_data(model) for symbol in number.free_symbols)
    return next(used, sympy.Symbol(t)) if isinstance(t, str) else t


def _pieces(sweep: Sweep | None, whole: Span, symbol: Any) -> tuple[Piece, ...]:
    """Neighbours with one answer become one piece, and what no part covers is unknown."""
    groups: list[tuple[Span, list[Part]]] = []
    start, has_start = whole.lower, whole.has_lower  # of what is not yet covered

    def leave_unknown(end: Any, has_end: bool) -> None:
        if start != end or (has_start and has_end):
            groups.append((Span(start, end, has_start, has_end), []))

    for part in sweep.parts() if sweep else ():
        span = part.span
        leave_unknown(span.lower, span.lower is not None and not span.has_lower)
        # A point takes its function from the stretch before it, if it has joined one.
        earlier = (
            [p for p in groups[-1][1] if p.objective is not None] or groups[-1][1] if groups else []
        )
        if sweep and earlier and sweep.has_same_answer(earlier[-1], part):
            groups[-1] = joined(groups[-1][0], span), [*groups[-1][1], part]
        else:
            groups.append((span, [part]))
        start, has_start = span.upper, span.upper is not None and not span.has_upper
    if groups:
        leave_unknown(whole.upper, whole.has_upper)
    return tuple(
        Piece(span, [replace(part, objective=None) for part in parts], symbol)  # which then pickle
        for span, parts in groups or [(whole, [])]
    )
