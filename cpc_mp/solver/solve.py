"""Chooses the route, and lets no answer out that the checker has not passed."""

import os
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack, cast

from cpc_mp.core.clock import OutOfTime, seconds_of, without_time_limit
from cpc_mp.core.clock import time_limit as deadline
from cpc_mp.core.domain import Rationals, domain_of
from cpc_mp.core.errors import InputError, Undecided
from cpc_mp.core.files import PathLike, require_apart, write_atomically
from cpc_mp.core.floats import Floats, checked_floats
from cpc_mp.core.guess import Guess, NamedBasis
from cpc_mp.core.model import (
    Model,
    flag,
    mapped,
    parameter_of,
    provenance_of,
    require_rational,
    rounded_kinds,
    symbolic_data,
)
from cpc_mp.core.numbers import (
    Number,
    approximated,
    binary_value,
    default_gmpy2_context,
    fraction,
)
from cpc_mp.core.roundoff import ROUNDED
from cpc_mp.core.widening import Widening, once_changed
from cpc_mp.core.work import without_pause, work_done
from cpc_mp.exact.program import Answer, Program, claim_of, crossed_bounds
from cpc_mp.proof.case import Case, certificate_of
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.checker import Refuted
from cpc_mp.proof.margin import margin_of
from cpc_mp.solver.journal import Journal
from cpc_mp.solver.options import Options, PathOptions, whole_number
from cpc_mp.solver.result import HANGS, Interrupted, Result, warm_start_for
from cpc_mp.solver.run import Observer, Route, Run, Status, Stopped
from cpc_mp.solver.warm_start import WarmStart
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


def solve(model: Model, **options: Unpack[SolveOptions]) -> Result:
    """Solve a model exactly, and give a `Result` with its proof.

    The options are those of the command line, and all may be left out:

    algorithm: "auto", "mehrotra", "A", "B", "C<p>", "D<p>", "E", "short-step", "mty", or a rule:
        a function that takes a `CentralPath` and yields (x, u, mu), from the start on.
    start: "extended", the paper's; "centre", on the model's own central path; or (x, u, mu).
    theta, beta, d, h: the cone's squared radius, "paper" or "sharp", and the paper's start.
    dps: decimal digits, never raised once given.
    backend: the arithmetic, which is "mpmath", "mpmath-dense", "flint" or "float64".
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
    if name := parameter_of(model):
        raise InputError(
            f"the data depend on {name}: use parametric(model, {name}, lower, upper), "
            f"or --parameter {name}=LOWER:UPPER"
        )
    as_read, model = model, widening.applied_to(model)
    require_apart(
        [checkpoint or None, trace or None], [guessed] * isinstance(guessed, str | os.PathLike)
    )
    if checkpoint and checked.method and checked.method.rule is not None:
        raise InputError("a checkpoint cannot hold the state of a rule: run it without one")
    if checkpoint:
        from cpc_mp.solver.checkpoint import attach_checkpoint

        identity = checked.describe() | {"exact": "yes" if is_exact else "no"}
        attach_checkpoint(journal, checkpoint, model, identity)
    run = Run(checked, is_exact, journal, max_iterations, observer, announce)
    run.notes += checked.unused_notes

    try:
        with deadline(seconds, started):
            if as_read is not model or not is_exact:
                require_one_reading(as_read, highs=highs and run.route == Route.PORTFOLIO)
            result = _judged(model, run, highs, _found(model, run, highs, guessed))
            require_one_reading(model, result.certificate, result._may_use_highs)
            result = _as_meant(result, run, highs, may_move=floats is None)
    except Stopped as stop:
        result = _unproved(model, run, stop.status, stop.message)
    except Undecided as doubt:
        result = _unproved(model, run, "undecided", str(doubt))
    except OutOfTime:
        limit = "" if seconds is None else f" of {seconds:g} s"  # it may be a caller's
        result = _unproved(model, run, "time_limit", f"stopped at the time limit{limit}")
    except KeyboardInterrupt:
        result = _unproved(model, run, "interrupted", "interrupted")
    if result.status == "iteration_limit" or (result.status == "time_limit" and seconds):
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


class _Found(NamedTuple):
    certificate: Certificate
    source: str | None
    guess: Guess | None
    warm: WarmStart  # for the next solve


def _found(model: Model, run: Run, highs: bool, guessed: object) -> _Found:
    domain, program = domain_of(model), None
    if not domain.is_rational:
        from cpc_mp.solver.extension import answer_with_basis, rounded_program

        program = Program.over(domain)
    rounded, guess, warm = warm_start_for(model, guessed, program and rounded_program(program, run))
    if claim := crossed_bounds(model, program or rounded):
        return _Found(certificate_of(domain, claim), None, guess, WarmStart())
    solver, start = partial(rational_answer, run, highs), work_done()
    if program:
        answer = answer_with_basis(program, rounded, run, warm, solver)
        warm = WarmStart(answer.basis)
    else:
        answer = solver(rounded, warm)
        warm = warm.after(answer, rounded, work_done() - start)
    certificate = certificate_of(domain, claim_of(domain.model, answer))
    return _Found(certificate, answer.source, guess, warm)


def _judged(model: Model, run: Run, highs: bool, found: _Found) -> Result:
    certificate, source, guess, warm = found
    if source != "interior":
        run.latest = None  # no iterate led to the answer
    if model.widened or model.moved:
        certificate = replace(certificate, **Widening.of(model)._asdict(), moved=model.moved)
    run.announce("checking the proof")
    try:
        bounds = Case.of(model, certificate).require_proof()
    except Refuted as fault:
        message = f"the solver's answer failed the exact check ({fault}); please report it"
        raise Stopped("check_failed", message) from None
    assert certificate.status != "bound"
    message = f"{certificate.status}{once_changed(model)}, proved exactly"
    plain = _result(model, run, certificate.status, message)
    return replace(
        plain,
        objective=certificate.objective,
        x=copy(certificate.x),  # so that editing a result leaves its proof whole
        y=copy(certificate.y),
        ray=copy(certificate.ray),
        certificate=certificate,
        # Without an optimum, only the paper's extended problem has a gap.
        gap=plain.gap if certificate.status == "optimal" or run.route == Route.PAPER else None,
        source=source,
        _warm_start=warm,
        _checked=None if symbolic_data(model) else (certificate, bounds),
        _guessed=guess,
        _may_use_highs=highs and run.route == Route.PORTFOLIO,
    )


def _quickly(model: Model, highs: bool, guess: Result | None = None) -> Result:
    """The exact answer to a helping program."""
    run = Run(Options.of(model, algorithm="auto"), True, Journal())
    return _judged(model, run, highs, _found(model, run, highs, guess))


def require_one_reading(model: Model, proof: Certificate | None = None, highs: bool = True) -> None:
    """Raises `InputError` if the answer hangs on how a line of the model's file is read."""
    if provenance_of(model).doubts:
        from cpc_mp.solver.doubts import require_settled

        require_settled(
            model, proof, lambda other: cast(Certificate, _quickly(other, highs).certificate)
        )


def _as_meant(given: Result, run: Run, highs: bool, may_move: bool) -> Result:
    """The given result, or if that hangs on the rounding of floats, one that does not."""
    if not rounded_kinds(given.model) or given.widened:
        return _remarked(given)
    from cpc_mp.solver.rounding.uncertainty import Uncertainty, last_quarter

    assert given.certificate is not None
    proof, rounding = given.certificate, Uncertainty(given.model, given.certificate)
    with without_time_limit():  # a proof that stands must not be lost to this test
        if not rounding.hanging(proof):
            return _remarked(given)
        hangs = bool(rounding.hanging(proof, last_quarter))
    from cpc_mp.solver.rounding.nearby import nearby_answer

    def helping(model: Model, guess: Result | None) -> Result:
        run.announce("solving within the rounding of the floats")
        result = _quickly(model, given._may_use_highs, guess)
        run.pivots += result.pivots
        return result

    if not (nearby := may_move and rounding.may_move and nearby_answer(given, rounding, helping)):
        return _remarked(given, hangs)
    model, certificate, solved = nearby
    warm = solved._warm_start if solved.model is model else WarmStart()
    found = _Found(certificate, solved.source, given._guessed, warm)
    if model is not given.model and run.route != Route.PORTFOLIO:  # the user's method must find it
        run.begin_again(model)
        found = _found(model, run, highs, None)._replace(guess=given._guessed)
    return _remarked(_judged(model, run, highs, found))


def _remarked(proved: Result, hangs: bool = False) -> Result:
    """With its margin, and what rounding in the data means for its proof."""
    model, notes, message = proved.model, proved.notes, proved.message
    assert proved.certificate is not None
    with without_time_limit():  # the proof is complete, and must not be lost to its remarks
        margin = margin_of(model, proved.certificate)
        if rounded_kinds(model) and not model.moved:
            notes += (ROUNDED,)
            message += "" if model.widened else " for the data as rounded"
        if hangs or (margin and margin.is_rounding):
            notes += (HANGS,)
            message += ", but perhaps only by rounding in the data"
    return replace(proved, margin=margin, notes=notes, message=message)


def rational_answer(run: Run, highs: bool, program: Program, warm: WarmStart) -> Answer:
    """By the run's route, and not yet checked."""
    if run.route == Route.PORTFOLIO:
        from cpc_mp.solver.portfolio.schedule import solve_quickly

        return solve_quickly(program, run, highs, warm)
    if warm.basis or warm.x is not None:
        run.notes.append("the guess is only graded, since an interior method has its own start")
    if run.route == Route.PAPER:
        from cpc_mp.solver.paper.route import PaperRoute

        return PaperRoute(program, run).solve()
    from cpc_mp.solver.mehrotra.route import solve_by_interior

    return without_pause(solve_by_interior(program, run))


def _unproved(model: Model, run: Run, status: Status, message: str) -> Result:
    if run.moved_model:
        model, message = run.moved_model, message + once_changed(run.moved_model)
    result = _result(model, run, status, message)
    if (latest := run.latest) is None or status == "too_few_digits":
        return result
    estimate = latest.estimate(latest.point)
    near = mapped(model, lambda number: approximated(number, latest.backend.dps))
    claim = claim_of(near, Answer("optimal", estimate.values, estimate.y))
    last = certificate_of(Rationals(near), claim)
    objective = last.objective if status == "approximate" else None
    return replace(result, objective=objective, x=last.x, y=last.y)


def _result(model: Model, run: Run, status: Status, message: str) -> Result:
    latest, options = run.latest, run.options
    return Result(
        model=model,
        status=status,
        message=message,
        iterations=run.iterations,
        centring_steps=latest.point.centring_steps if latest else 0,
        gap=fraction(binary_value(latest.point.gap) * latest.gap_unit) if latest else None,
        algorithm="mehrotra" if latest and run.route != Route.PAPER else options.algorithm,
        backend=latest.backend.name if latest else options.backend or "exact",
        dps=latest.backend.dps if latest else options.dps,
        notes=tuple(run.notes),
        pivots=run.pivots,
        start=run.start,
    )
