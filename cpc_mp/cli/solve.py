"""Solve a model exactly, with a proof.

problem1 to problem5 run the paper's algorithm D4 from d = 4^L in mpmath. Any other takes the
quickest route to a proved answer, unless --algorithm or --dps says otherwise.
Only on that route may HiGHS suggest a basis, which is then proved like any other.
"""

import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import (
    ANSWERED,
    INTERRUPTED,
    NO_ANSWER,
    attempt,
    show,
    show_json,
    tell,
    tell_notes,
)
from cpc_mp.cli.overwriting import require_outputs
from cpc_mp.cli.proof_file import write_proof
from cpc_mp.cli.run_options import (
    add_run_options,
    add_start_and_limits,
    run_options,
    start_and_limits,
)
from cpc_mp.core.clock import OutOfTime, seconds_of, time_limit, without_time_limit
from cpc_mp.core.errors import InputError
from cpc_mp.core.files import write_atomically
from cpc_mp.core.text import quoted
from cpc_mp.display.figures import plot_format, write_plot
from cpc_mp.formats.kinds import output_format
from cpc_mp.formats.writing import write
from cpc_mp.model.model import Model, items_of, require_plain

if TYPE_CHECKING:
    from cpc_mp.analysis.face import Face
    from cpc_mp.proof.certificate import Certificate
    from cpc_mp.solver.result import Result

EXAMPLE = "cpc-mp solve problem5 --dps 200"
_Addition = tuple[Any, list[str]]  # to the JSON, and to the summary
_FILES = ("certificate", "basis", "trace", "checkpoint", "conflict", "plot", "solution")
_FOR_PLAIN_MODELS = ("basis", "ranges", "conflict", "shorten", "claim", "face", "variability")


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    add_run_options(parser)
    add_start_and_limits(parser)
    shared.add_json(parser)
    add = parser.add_argument
    add("--no-exact", action="store_true", help="stop at the gap, without a proof")
    add("--no-highs", action="store_true", help="do not let HiGHS suggest a basis")
    about = "write the proof: .json, .py, .txt, .md, .tex, .v, .lean or .vipr"
    add("--certificate", metavar="FILE", help=about)
    add("--shorten", action="store_true", help="find a proof with few rows and small numbers")
    add(
        "--claim", metavar="VALUE", help="the same for a weaker bound, which makes it simpler still"
    )
    add("--face", action="store_true", help="describe all the optima")
    about = "show each column's least and greatest feasible value; with --face, over the optima"
    add("--variability", action="store_true", help=about)
    add("--jobs", metavar="N", help="find the variability in N local processes")
    add("--solution", metavar="FILE", help="write each column's value and reduced cost, as .csv")
    add("--rows", action="store_true", help="add the rows to the file of --solution")
    add("--show", metavar="PATTERN", action="append", help="show all values named so, as in 'x*'")
    add("--guess", metavar="FILE", help="start from a basis or a solution, and say how good it was")
    add("--basis", metavar="FILE", help="write the basis, in MPS's format or, as .highs, HiGHS's")
    add("--ranges", action="store_true", help="show how far each cost and right-hand side may move")
    add("--conflict", metavar="FILE", help="write an irreducible infeasible part, as .lp or .mps")
    add("--widen", metavar="EPS", help="solve with each bound b looser by EPS max(1, |b|)")
    add("--widen-rows", metavar="EPS", help="the same, but leave the bounds of the columns alone")
    add("--parameter", metavar="t=A:B", help="solve for every t from A to B, which may be infinite")
    about = "draw the optimum against --parameter, or the slack for all t, as .png, .svg or .pdf"
    add("--plot", metavar="FILE", help=about)
    add("--trace", metavar="FILE", help="write mu, the gap and lambda at each iteration, as CSV")
    add("--checkpoint", metavar="FILE", help="save the run there, and resume it from there")
    add("-v", "--verbose", action="store_true", help="print a line for each stage and iteration")


def run(arguments: Namespace) -> int:
    started = time.monotonic()
    _require_usable(arguments)
    if arguments.parameter is not None:
        from cpc_mp.cli import parametric

        return parametric.run(arguments, started)
    if arguments.claim is not None:
        arguments.claim = shared.constant(arguments.claim, "--claim")
    resumes = arguments.checkpoint is not None and Path(arguments.checkpoint).exists()
    files: list[Callable[[], None]] = []
    result = _solved(arguments, started, files)
    is_shortened = result.certificate and _is_shortened(arguments)
    with attempt():
        if not is_shortened:
            _write_certificate(arguments, result, result.certificate or result.bound)
    for write_file in files:
        with attempt():
            write_file()
    if resumes and files:
        tell(f"note: resumed from {arguments.checkpoint}")
    tell_notes(result.notes)
    with attempt():
        _write_basis(arguments, result)
    with attempt():
        _write_solution(arguments, result)
    with attempt():
        if arguments.plot:
            write_plot(result.plot, arguments.plot)
    status = _show(arguments, result, started)
    if result.certificate or result.status == "approximate":
        return status
    tell(f"no answer: {result.message}")
    return INTERRUPTED if result.status == "interrupted" else NO_ANSWER


def _show(arguments: Namespace, result: "Result", started: float) -> int:
    """Print the answer, with each further thing that was asked for and is found in time."""
    from cpc_mp.cli.summary import matching, result_json, result_lines

    if arguments.guess is not None and result.certificate and result.guess is None:
        tell("note: the guess is a singular basis, so it has no point to grade")
    for pattern in arguments.show or ():
        if not matching((item.name for item in items_of(result.model)), [pattern]):
            tell(f"note: no row or column has a name like {quoted(pattern)}")
    content = result_json(result) if arguments.json else {}
    lines = [] if arguments.json else result_lines(result, arguments.show or ())
    status, optima = ANSWERED, cache(partial(_optima, result))
    for key, is_asked, find in (
        ("short", _is_shortened(arguments), _short_proof),
        ("ranges", arguments.ranges, _ranges),
        ("conflict", arguments.conflict, _conflict),
        ("face", arguments.face, partial(_face, optima)),
        ("variability", arguments.variability, partial(_variability, optima)),
    ):
        content[key] = None
        try:
            with attempt(), time_limit(seconds_of(arguments.time_limit), started):
                if is_asked and status != INTERRUPTED:
                    content[key], more = find(arguments, result)
                    lines += more
        except (OutOfTime, TimeoutError, KeyboardInterrupt) as stop:  # the answer still stands
            is_interrupted = isinstance(stop, KeyboardInterrupt)
            status = INTERRUPTED if is_interrupted else NO_ANSWER
            cause = "interrupted" if is_interrupted else "stopped at the time limit"
            tell(f"no {'short proof' if key == 'short' else key}: {cause}")
    if arguments.json:
        show_json(content)
    else:
        show(lines)
    return status


def _is_shortened(arguments: Namespace) -> bool:
    return bool(arguments.shorten) or arguments.claim is not None


def _require_usable(arguments: Namespace) -> None:
    for name in ("certificate", *_FOR_PLAIN_MODELS):
        if arguments.no_exact and getattr(arguments, name) not in (None, False):
            raise InputError(
                f"--{name} needs the proof that --no-exact leaves out: drop one of them"
            )
    if arguments.plot is not None:
        plot_format(arguments.plot)
    if arguments.solution is not None and Path(arguments.solution).suffix.lower() not in (
        ".csv",
        "",
    ):
        raise InputError(f"cannot write {arguments.solution}: a solution's name must end in .csv")
    if arguments.jobs is not None and not arguments.variability:
        raise InputError("--jobs shares out the work of --variability, so it needs that")
    if arguments.rows and arguments.solution is None:
        raise InputError("--rows adds the rows to the file of --solution, so it needs that")
    if arguments.conflict is not None:
        output_format(arguments.conflict)
    if arguments.guess == arguments.problem == "-":
        raise InputError("the model and the guess cannot both come from standard input")
    outputs = {name: getattr(arguments, name) for name in _FILES}
    require_outputs(arguments, {"proof": outputs.pop("certificate")} | outputs, arguments.guess)


def _solved(arguments: Namespace, started: float, files: list[Callable[[], None]]) -> "Result":
    from cpc_mp.cli.progress import watching
    from cpc_mp.solver.result import Interrupted
    from cpc_mp.solver.solve import solve_observed

    options = run_options(arguments) | {"exact": not arguments.no_exact}
    options["highs"] = not arguments.no_highs
    options |= start_and_limits(arguments)
    for name in ("checkpoint", "trace", "guess", "widen", "widen_rows", "digits"):
        options[name] = getattr(arguments, name)
    has_files = any(getattr(arguments, name) is not None for name in _FILES)
    try:
        with watching(arguments.verbose, not arguments.json, has_files) as watcher:
            try:
                with time_limit(seconds_of(arguments.time_limit), started):
                    model = shared.load_problem(arguments)
            except OutOfTime:  # the solver then stops at once, and words the result
                options |= {"checkpoint": None, "trace": None, "guess": None}
                return solve_observed(Model(()), None, options, None, started)
            if arguments.plot is not None and not model.for_all:
                raise InputError("--plot needs --parameter, or a constraint for all t")
            for name in _FOR_PLAIN_MODELS:
                if getattr(arguments, name) not in (None, False):
                    require_plain(model, f"--{name}")
            return solve_observed(model, watcher.step, options, watcher.stage, started, files)
    except Interrupted as interruption:
        result: Result = interruption.result
        return result


def _ranges(arguments: Namespace, result: "Result") -> _Addition:
    if result.status != "optimal":
        tell("note: there is no proved optimum, so there are no ranges")
        return None, []
    from cpc_mp.analysis.ranges import ranges
    from cpc_mp.cli.analysis_output import ranges_json, ranges_lines

    found = ranges(result)
    return (ranges_json(found), []) if arguments.json else (None, ranges_lines(found))


def _conflict(arguments: Namespace, result: "Result") -> _Addition:
    if result.status != "infeasible":
        tell(f"note: the model was not proved infeasible, so {arguments.conflict} was not written")
        return None, []
    from cpc_mp.analysis.conflict import conflict
    from cpc_mp.cli.analysis_output import conflict_json, conflict_lines

    part = conflict(result)
    with attempt(), without_time_limit():
        write(part, arguments.conflict)
    return conflict_json(part), conflict_lines(part)


def _optima(result: "Result") -> "Face":
    from cpc_mp.analysis.face import face

    return face(result)


def _face(optima: Callable[[], "Face"], _: Namespace, result: "Result") -> _Addition:
    if result.status != "optimal":
        tell("note: there is no proved optimum, so there is no face")
        return None, []
    from cpc_mp.cli.analysis_output import face_output

    return face_output(optima())


def _variability(optima: Callable[[], "Face"], arguments: Namespace, result: "Result") -> _Addition:
    if result.status not in (("optimal",) if arguments.face else ("optimal", "unbounded")):
        tell("note: no such point is proved to exist, so there is no variability")
        return None, []
    from cpc_mp.analysis.variability import variability
    from cpc_mp.cli.analysis_output import variability_output
    from cpc_mp.cli.summary import matching

    model = optima().model if arguments.face else result.model
    names = matching((c.name for c in model.columns), arguments.show or ["*"])
    options = {"jobs": arguments.jobs, "highs": result._may_use_highs}
    found = variability(model, names, progress=sys.stderr.isatty(), **options)
    return variability_output(found, "optimal values" if arguments.face else "feasible values")


def _short_proof(arguments: Namespace, result: "Result") -> _Addition:
    """It takes the place of the solver's own in the file, unless the search is stopped."""
    if result.certificate is None:
        return None, []
    from cpc_mp.analysis.shorten import shorten
    from cpc_mp.cli.analysis_output import short_output

    try:
        proof = shorten(result, arguments.claim)
    except (TimeoutError, KeyboardInterrupt):
        with attempt(), without_time_limit():
            _write_certificate(arguments, result, result.certificate)
        raise
    with attempt(), without_time_limit():
        _write_certificate(arguments, result, proof)
    return short_output(result.model, proof)


def _write_certificate(arguments: Namespace, result: "Result", proof: "Certificate | None") -> None:
    if arguments.certificate and proof:
        write_proof(result.model, proof, arguments.certificate, arguments)
        if proof is result.bound:
            tell(f"note: {arguments.certificate} proves only a bound")
    elif arguments.certificate:
        tell(f"note: nothing was proved, so {arguments.certificate} was not written")


def _write_solution(arguments: Namespace, result: "Result") -> None:
    if arguments.solution and (result.x or result.y or result.certificate):
        from cpc_mp.solver.solution_table import csv_table

        write_atomically(arguments.solution, csv_table(result, arguments.rows))
    elif arguments.solution:
        tell(f"note: there are no values, so {arguments.solution} was not written")


def _write_basis(arguments: Namespace, result: "Result") -> None:
    if arguments.basis and result.basis:
        from cpc_mp.solver.result import write_basis

        write_basis(result, arguments.basis)
    elif arguments.basis:
        tell(f"note: there is no proved optimum, so {arguments.basis} was not written")
