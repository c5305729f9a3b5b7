"""`solve` and `check` for every value of a parameter."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from cpc_mp.analysis.parametric.result import ParametricResult, Piece, cells, span_of
from cpc_mp.analysis.parametric.solve import interval_of, parametric_observed
from cpc_mp.analysis.parametric.sweep import Part
from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import (
    ANSWERED,
    INTERRUPTED,
    NO_ANSWER,
    attempt,
    fitted,
    folded,
    show,
    show_json,
    tell,
)
from cpc_mp.cli.progress import watching
from cpc_mp.core.clock import seconds_of, time_limit
from cpc_mp.core.errors import InputError
from cpc_mp.core.files import is_stream, plot_format, write_figure
from cpc_mp.core.model import Model
from cpc_mp.core.numbers import fraction_text
from cpc_mp.core.text import quoted
from cpc_mp.core.widening import Widening, once_changed
from cpc_mp.proof.certificate import ParametricCertificate, span_text
from cpc_mp.proof.checker import check_certificate
from cpc_mp.proof.field_storage import PARAMETRIC, span_json
from cpc_mp.proof.interval_signs import covers
from cpc_mp.proof.storage import write_certificate
from cpc_mp.solver.result import Interrupted

_TAKEN = {
    "problem",
    "run",
    "relax",
    "json",
    "verbose",
    "parameter",
    "plot",
    "certificate",
    "m",
    "t",
}


def run(arguments: Namespace, started: float) -> int:
    options = shared.run_options(arguments) | {"time_limit": arguments.time_limit}
    for name, value in vars(arguments).items():
        if name not in {*_TAKEN, *options, "no_highs"} and value not in (None, False):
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
            write_certificate(result.model, result.certificate, arguments.certificate)
        elif arguments.certificate:
            tell(f"note: not all was proved, so {arguments.certificate} was not written")
    with attempt():
        if arguments.plot:
            from matplotlib.figure import Figure

            result.plot((figure := Figure(layout="constrained")).add_subplot())
            write_figure(figure, arguments.plot)
    for note in result.notes:
        tell(f"note: {note}")
    if arguments.json:
        show_json(_json(result))
    else:
        show([*folded("", result.message), "", *_table(result.parameter.name, result.pieces)])
    if result.certificate:
        return ANSWERED
    tell(f"no whole answer: {result.message}")
    return INTERRUPTED if result.status == "interrupted" else NO_ANSWER


def check(arguments: Namespace, widening: Widening, certificate: Any) -> int:
    if not isinstance(certificate, ParametricCertificate):
        raise InputError("this is a proof for no interval, so leave out --parameter")
    name, span = certificate.parameter, certificate.span
    asked = shared.parameter_range(arguments.parameter) if arguments.parameter is not None else None
    model = shared.load_problem(arguments, parameter=asked[0]) if asked else _model(arguments, name)
    model = widening.applied_to(model)
    reason = check_certificate(model, certificate).reason
    if asked and not reason and not covers(span, *interval_of(*asked[1:])):
        reason = f"the certificate covers only {span_text(span)}"
    with attempt():
        if arguments.output and not reason:
            write_certificate(model, certificate, arguments.output)
    if arguments.json:
        claim = {"status": PARAMETRIC, "objective": None, "widened": None, "rows_only": False}
        claim["relaxed"] = model.relaxed
        about = {"parameter": name, "interval": span_json(span)}
        show_json({"valid": not reason, "reason": reason} | claim | about)
    elif reason:
        show(fitted(f"invalid: {reason}", sys.stdout))
    else:
        pieces = [Piece(s, [Part(s, claim)], None) for s, claim in certificate.pieces]
        show(
            [
                f"valid{once_changed(model)}: for every {name} in {span_text(span)}",
                "",
                *_table(name, pieces),
            ]
        )
    return NO_ANSWER if reason else ANSWERED


def _model(arguments: Namespace, name: str) -> Model:
    """The certificate names the parameter only for a file that cannot be read without one."""
    try:
        model = shared.load_problem(arguments)
    except InputError as error:
        if arguments.problem == "-" or is_stream(arguments.problem):  # it cannot be read again
            raise InputError(
                f"{error}; a model from a stream needs --parameter {name}=A:B"
            ) from None
        return shared.load_problem(arguments, parameter=name)
    if any(column.name == name for column in model.columns):
        raise InputError(
            f"the certificate is for a parameter {quoted(name)}, which is a variable as the file "
            f"stands; if it is the parameter, say so with --parameter {name}=A:B"
        )
    return model


def _json(result: ParametricResult) -> dict[str, Any]:
    def entry(piece: Piece) -> dict[str, Any]:
        objective = None if piece.objective is None else fraction_text(piece.objective)
        vectors = {key: getattr(piece, key).texts() for key in ("x", "y", "ray")}
        return {
            "interval": span_json(span_of(piece)),
            "status": piece.status,
            "objective": objective,
        } | vectors

    return {
        "status": result.status,
        "message": result.message,
        "relaxed": result.model.relaxed,
        "parameter": result.parameter.name,
        "pieces": list(map(entry, result.pieces)),
        "notes": list(result.notes),
    }


def _table(name: str, pieces: Sequence[Piece]) -> list[str]:
    rows = [(name, "status", "objective"), *map(cells, pieces)]
    widths = [max(len(row[k]) for row in rows) for k in (0, 1)]
    lines = []
    for interval, status, objective in rows:
        label = f"{interval:{widths[0]}}  {status:{widths[1]}}  "
        lines += folded(label, objective) or [label.rstrip()]
    if any("~" in row[0] for row in rows):
        lines += ["", "~ rounded here; --json gives the exact ends"]
    return lines
