"""`solve` for every value of a parameter."""

from argparse import Namespace
from typing import Any

from cpc_mp.analysis.parametric.result import ParametricResult, Piece
from cpc_mp.analysis.parametric.solve import parametric_observed
from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import (
    ANSWERED,
    INTERRUPTED,
    NO_ANSWER,
    attempt,
    folded,
    pieces_table,
    show,
    show_json,
    tell,
    tell_notes,
)
from cpc_mp.cli.progress import watching
from cpc_mp.cli.proof_file import write_proof
from cpc_mp.cli.run_options import run_options
from cpc_mp.core.clock import seconds_of, time_limit
from cpc_mp.core.errors import InputError
from cpc_mp.display.figures import plot_format, write_plot
from cpc_mp.proof.pieces import cells
from cpc_mp.proof.storage import span_json
from cpc_mp.solver.result import Interrupted

_TAKEN = {"problem", "m", "t", "relax", "json", "verbose", "parameter", "plot", "certificate"}
_TAKEN |= {"no_highs", "digits", "run", "started"}


def run(arguments: Namespace, started: float) -> int:
    options = run_options(arguments) | {"time_limit": arguments.time_limit}
    for name, value in vars(arguments).items():
        if name not in {*_TAKEN, *options} and value not in (None, False):
            raise InputError(f"--{name.replace('_', '-')} does not go with --parameter")
    if arguments.plot is not None:
        plot_format(arguments.plot)
    name, *ends = shared.parameter_range(arguments.parameter)
    options["highs"] = not arguments.no_highs
    try:
        with watching(arguments.verbose, not arguments.json) as watcher:
            with time_limit(seconds_of(arguments.time_limit), started):
                model = shared.load_problem(arguments, parameter=name)
            result = parametric_observed(
                model, name, (ends[0], ends[1]), options, watcher.stage, started
            )
    except Interrupted as interruption:
        result = interruption.result
    with attempt():
        if arguments.certificate and result.certificate:
            write_proof(result.model, result.certificate, arguments.certificate, arguments)
        elif arguments.certificate:
            tell(f"note: not all was proved, so {arguments.certificate} was not written")
    with attempt():
        if arguments.plot:
            write_plot(result.plot, arguments.plot)
    tell_notes(result.notes)
    if arguments.json:
        show_json(_json(result))
    else:
        rows = [cells(piece._span, piece.status, piece.objective) for piece in result.pieces]
        show([*folded("", result.message), "", *pieces_table(name, rows)])
    if result.certificate:
        return ANSWERED
    tell(f"no whole answer: {result.message}")
    return INTERRUPTED if result.status == "interrupted" else NO_ANSWER


def _json(result: ParametricResult) -> dict[str, Any]:
    def entry(piece: Piece) -> dict[str, Any]:
        about = {"interval": span_json(piece._span), "status": piece.status}
        vectors = {key: getattr(piece, key).texts() for key in ("x", "y", "ray")}
        return about | {"objective": piece.objective} | vectors

    return {
        "status": result.status,
        "message": result.message,
        "relaxed": result.model.relaxed,
        "parameter": result.parameter.name,
        "pieces": list(map(entry, result.pieces)),
        "notes": list(result.notes),
    }
