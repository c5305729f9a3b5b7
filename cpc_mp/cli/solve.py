"""Solve a model exactly, with a proof.

problem1 to problem5 run the paper's algorithm D4 from d = 4^L in mpmath. Any other takes the
quickest route to a proved answer, unless --algorithm or --dps says otherwise.
Only on that route may HiGHS suggest a basis, which is then proved like any other.
"""

import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

from cpc_mp.base.clock import OutOfTime, time_limit
from cpc_mp.base.errors import InputError
from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED, INTERRUPTED, NO_ANSWER, show, show_json, tell
from cpc_mp.model.lp import Model

EXAMPLE = "cpc-mp solve problem5 --dps 200"


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    shared.add_run_options(parser)
    shared.add_start_and_limits(parser)
    shared.add_json(parser)
    add = parser.add_argument
    add("--no-exact", action="store_true", help="stop at the gap, without a proof")
    add("--no-highs", action="store_true", help="do not let HiGHS suggest a basis")
    add("--certificate", metavar="FILE", help="write the proof, as .json or .vipr")
    add("--trace", metavar="FILE", help="write mu, the gap and lambda at each iteration, as CSV")
    add("--checkpoint", metavar="FILE", help="save the run there, and resume it from there")
    add("-v", "--verbose", action="store_true", help="print a line for each stage and iteration")


def run(arguments: Namespace) -> int:
    started = time.monotonic()
    from cpc_mp.cli.progress import watching
    from cpc_mp.cli.summary import result_json, result_lines
    from cpc_mp.result import Interrupted
    from cpc_mp.run.options import seconds_of
    from cpc_mp.solver import solve_observed

    if arguments.no_exact and arguments.certificate is not None:
        raise InputError(
            "--certificate needs the proof that --no-exact leaves out: drop one of them"
        )
    outputs = [arguments.certificate, arguments.trace, arguments.checkpoint]
    shared.require_outputs(outputs, [arguments.problem])
    options = shared.run_options(arguments) | {"exact": not arguments.no_exact}
    options["highs"] = not arguments.no_highs
    options |= shared.start_and_limits(arguments)
    for name in ("checkpoint", "trace"):
        options[name] = getattr(arguments, name)
    resumes = arguments.checkpoint is not None and Path(arguments.checkpoint).exists()
    try:
        with watching(log=arguments.verbose, stdout_is_free=not arguments.json) as watcher:
            try:
                with time_limit(seconds_of(arguments.time_limit), started):
                    model = shared.load_problem(arguments)
            except OutOfTime:  # the solver then stops at once, and words the result
                model, resumes = Model(()), False
                options |= {"checkpoint": None, "trace": None}
            result = solve_observed(model, watcher.step, options, watcher.stage, started)
    except Interrupted as interruption:
        result = interruption.result

    for note in [f"resumed from {arguments.checkpoint}"] * resumes + list(result.notes):
        tell(f"note: {note}")
    if arguments.json:
        show_json(result_json(result))
    else:
        show(result_lines(result))
    if arguments.certificate and result.certificate:
        from cpc_mp.proof.storage import write_certificate

        write_certificate(model, result.certificate, arguments.certificate)
    elif arguments.certificate:
        tell(f"note: nothing was proved, so {arguments.certificate} was not written")
    if result.certificate or result.status == "approximate":
        return ANSWERED
    tell(f"no answer: {result.message}")
    return INTERRUPTED if result.status == "interrupted" else NO_ANSWER
