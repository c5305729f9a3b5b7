"""`solve` and `iterates`: their options, limits and files."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from cpc_mp.core.clock import OutOfTime, seconds_of
from cpc_mp.core.clock import time_limit as deadline
from cpc_mp.core.errors import InputError, Undecided
from cpc_mp.core.files import PathLike, require_apart, write_atomically
from cpc_mp.core.floats import Floats, checked_floats
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import Number, default_gmpy2_context, whole_number
from cpc_mp.exact.program import Program
from cpc_mp.model.guess import NamedBasis
from cpc_mp.model.model import (
    Model,
    flag,
    is_plain,
    parameter_of,
    require_plain,
    require_rational,
)
from cpc_mp.model.widening import Widening
from cpc_mp.solver.ambiguous_bounds import require_one_reading
from cpc_mp.solver.journal import Journal
from cpc_mp.solver.options import Options, PathOptions
from cpc_mp.solver.proving import find_proof, proved_result, unproved_result
from cpc_mp.solver.result import Interrupted, Result
from cpc_mp.solver.rounding.meant import as_meant
from cpc_mp.solver.run import Observer, Route, Run, Stopped
from cpc_mp.solver.watchers import bar_if

if TYPE_CHECKING:
    from cpc_mp.interior.iterate import Iterate


class SolveOptions(PathOptions, total=False):
    exact: bool
    max_iterations: int | None
    time_limit: Number
    checkpoint: PathLike | None
    trace: PathLike | None
    highs: bool
    guess: Result | NamedBasis | Mapping[Any, Number] | PathLike | None
    widen: Number
    widen_rows: Number
    progress: bool
    floats: Floats | None
    digits: int | None


def solve(model: Model, **options: Unpack[SolveOptions]) -> Result:
    """Solve a model exactly, and give a `Result` with its proof.

    The options are those of the command line, and all may be left out:

    algorithm: "auto", "mehrotra", "A", "B", "C<p>", "D<p>", "E", "short-step", "mty", or a rule:
        a function that takes a `CentralPath` and yields (x, u, mu), from the start on.
    start: "extended", the paper's; "centre", on the model's own central path; or (x, u, mu).
    theta, beta, d, h: the cone's squared radius, "paper" or "sharp", and the paper's start.
    dps: decimal digits, never raised once given.
    backend: the arithmetic, which is "mpmath", "mpmath-dense", "flint", "mixed" or "float64".
    gap: iterate until the sum of x_j g_j is this small. exact=False stops there, unproved.
    max_iterations, time_limit: stop early, the latter in seconds.
    checkpoint: a file to save the run in, and to resume it from.
    trace: a CSV file to write, with one row for each iteration.
    highs: False keeps HiGHS from suggesting a basis, which only the quick route ever asks of it.
    guess: an earlier result, its basis, values by column name, or a basis or solution file.
    widen: solve another model, in which each bound b is looser by widen * max(1, |b|).
    widen_rows: the same for the bounds of the rows alone.
    progress: True shows a progress bar. The stages always go to the logger "cpc_mp", as INFO.
    floats: "decimal" proves the answer for the floats just as the model has read them. By default,
        if that answer hangs on their rounding, `result.model` is a model within that rounding.
    digits: the relative width of `result.enclosure` is at most 10^-digits; by default 30.

    >>> model = Model([Column("x", 1), Column("y", 1)], [Row("r", {"x": 3, "y": 7}, lower=1)])
    >>> solve(model).objective
    Fraction(1, 7)
    >>> solve(model, algorithm="D4", dps=60).x
    {'x': Fraction(0, 1), 'y': Fraction(1, 7)}
    """
    if not flag(options.pop("progress", None) or False, "progress"):
        return solve_observed(model, None, options)
    with bar_if(True) as bar:
        return solve_observed(model, bar.step, options, bar.stage)


@default_gmpy2_context()
def solve_observed(
    model: Model,
    observer: Observer | None,
    options: SolveOptions,
    announce: Callable[[str], None] | None = None,
    started: float | None = None,
    postponed: list[Callable[[], None]] | None = None,
) -> Result:
    """`solve`, with an `observer` of each iterate, and `announce` to hear of each stage.

    `started` is the moment from which the time limit counts, if that was before this call.
    With `postponed`, the calls that write the checkpoint and the trace are added to that list.
    """
    given: dict[str, Any] = dict(options)
    is_exact, checkpoint, trace = (given.pop(k, None) for k in ("exact", "checkpoint", "trace"))
    max_iterations = whole_number(given.pop("max_iterations", None), "max_iterations", 0)
    highs = given.pop("highs", None)
    highs = highs is None or flag(highs, "highs")
    seconds = seconds_of(given.pop("time_limit", None))
    digits = whole_number(given.pop("digits", None), "digits", 1, MAX_DPS)
    guessed = given.pop("guess", None)
    widening = Widening.asked(given.pop("widen", None), given.pop("widen_rows", None))
    floats = given.pop("floats", None)
    if floats is not None and checked_floats(floats) != "decimal":
        raise InputError(
            f"a Model has read its floats as decimals, so floats={floats!r} comes too late: "
            "give it Fractions, or use linprog"
        )
    journal = Journal(keep_trace=trace is not None)
    is_exact = is_exact is None or flag(is_exact, "exact")
    checked = Options.of(model, **given)
    if model.for_all:
        asked = {key for key, value in options.items() if value is not None and key != "floats"}
        for key in sorted(asked - {"time_limit", "digits", "highs"}):
            if (key, options.get(key)) not in (("algorithm", "auto"), ("exact", True)):
                require_plain(model, f"the option {key}")
    if not is_exact:
        require_plain(model, "a run without the exact answer")
    if name := parameter_of(model):
        raise InputError(
            f"the data depend on {name}: use parametric(model, {name}, lower, upper), "
            f"or --parameter {name}=LOWER:UPPER, for one answer at each {name}; "
            f"a row that one x must keep at every {name} is made by for_all"
        )
    as_read, model = model, widening.applied_to(model)
    require_apart(
        [checkpoint or None, trace or None], [guessed] * isinstance(guessed, str | os.PathLike)
    )
    if checkpoint:
        from cpc_mp.solver.checkpoint import attach_checkpoint

        attach_checkpoint(journal, checkpoint, model, checked, exact="yes" if is_exact else "no")
    run = Run(checked, is_exact, journal, max_iterations, observer, announce)
    run.notes += checked.unused_notes
    run.digits = digits or run.digits

    try:
        with deadline(seconds, started):
            if as_read is not model or not is_exact:
                require_one_reading(as_read, highs=highs and run.route == Route.QUICK)
            result = proved_result(model, run, highs, find_proof(model, run, highs, guessed))
            require_one_reading(model, result.certificate, result._may_use_highs)
            if is_plain(model) and result.certificate and result.certificate.balls is None:
                result = as_meant(result, run, highs, may_move=floats is None)
    except Stopped as stop:
        result = replace(unproved_result(model, run, stop.status, stop.message), bound=stop.bound)
    except Undecided as doubt:
        result = unproved_result(model, run, "undecided", str(doubt))
    except OutOfTime:
        limit = "" if seconds is None else f" of {seconds:g} s"  # it may be a caller's
        result = unproved_result(model, run, "time_limit", f"stopped at the time limit{limit}")
    except KeyboardInterrupt:
        result = unproved_result(model, run, "interrupted", "interrupted")
    is_cut_short = result.status == "iteration_limit" or (result.status == "time_limit" and seconds)
    if is_cut_short and is_plain(model):
        from cpc_mp.solver.last_bound import last_bound

        result = replace(result, bound=last_bound(model, result.y, journal.basis, seconds))
    files = [journal.save_now]
    if trace:
        files.append(lambda: write_atomically(trace, run.journal.trace_csv()))
    if postponed is None:
        _write_all(files, result)
    else:
        postponed += files
    if result.status == "interrupted":
        raise Interrupted(result)
    return result


def _write_all(files: list[Callable[[], None]], result: Result) -> None:
    """Attempt each. The error for those that fail holds the `result`, so that it is not lost."""
    failures = []
    for write in files:
        try:
            write()
        except InputError as error:
            failures.append(str(error))
    if failures:
        failure = InputError("; ".join(failures))
        vars(failure)["result"] = result
        raise failure


def iterates(model: Model, **options: Unpack[PathOptions]) -> Iterator["Iterate"]:
    """Yield the start and each `Iterate` of one algorithm on a model, until the gap is reached.

    The options are algorithm (by default D4), theta, beta, d, h, start, dps, backend and gap, as in
    `solve`. The paper's algorithms iterate on the extended problem unless `start` says otherwise,
    and "mehrotra" on the model with slacks. Nothing is scaled, retried or proved. If the digits run
    out, `TooFewDigits` is raised.

    >>> points = list(iterates(problem1(), algorithm="B", theta=0.5, d=1, gap="5e-6"))
    >>> points[0], points[-1].k
    (<Iterate 0: mu 1, gap 4>, 38)
    """
    options["algorithm"] = options.get("algorithm") or "D4"
    checked = Options.of(model, **options)
    require_rational(model, "iterates")
    if checked.method:
        from cpc_mp.solver.paper.plan import Plan

        return Plan.of(Program.of(model), checked).iterates()
    from cpc_mp.solver.mehrotra.route import plain_mehrotra

    return plain_mehrotra(Program.of(model), checked)
