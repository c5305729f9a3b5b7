"""Check a JSON certificate, or multipliers alone, against the model, in exact arithmetic.

The exit status is 0 if it proves its claim, and 1 if it does not or the time runs out.
"""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import (
    ANSWERED,
    NO_ANSWER,
    attempt,
    fitted,
    pieces_table,
    show,
    show_json,
    tell,
    tell_notes,
)
from cpc_mp.cli.overwriting import require_outputs
from cpc_mp.cli.proof_file import write_proof
from cpc_mp.core.clock import seconds_of, time_limit
from cpc_mp.core.errors import InputError
from cpc_mp.core.files import is_stream
from cpc_mp.core.roundoff import ROUNDED
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import shortest_text
from cpc_mp.model.model import Model, rounded_kinds
from cpc_mp.model.widening import Widening, once_changed
from cpc_mp.proof.certificate import Certificate, ParametricCertificate, claim_text, span_text
from cpc_mp.proof.check import Check, check_certificate
from cpc_mp.proof.interval_signs import covers, interval_of
from cpc_mp.proof.storage import PARAMETRIC, AnyCertificate, read_certificate, span_json

EXAMPLE = "cpc-mp check plan.lp proof.json"


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    # With nargs="?", an option right after PROBLEM would leave this one empty.
    about = "from solve --certificate; left out with --multipliers"
    parser.add_argument("certificate", metavar="CERTIFICATE", help=about).required = False
    about = "instead, find the bound that these prove: lines of a row's name and its multiplier"
    parser.add_argument("--multipliers", metavar="FILE", help=about)
    about = "write what was checked, in any language of solve --certificate"
    parser.add_argument("--certificate", metavar="FILE", dest="output", help=about)
    parser.add_argument("--widen", metavar="EPS", help="as it was given to solve")
    parser.add_argument("--widen-rows", metavar="EPS", help="as it was given to solve")
    about = "the interval that the certificate must cover; by default its own"
    parser.add_argument("--parameter", metavar="t=A:B", help=about)
    shared.add_time_limit(parser)
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    widening, source = Widening.asked(arguments.widen, arguments.widen_rows), arguments.multipliers
    if (arguments.certificate is None) == (source is None):
        raise InputError("give either a CERTIFICATE or --multipliers (see cpc-mp check --help)")
    require_outputs(arguments, {"proof": arguments.output}, source, arguments.certificate)
    with time_limit(seconds_of(arguments.time_limit)):
        certificate = None if source else read_certificate(arguments.certificate)
        if isinstance(certificate, ParametricCertificate):
            model, verdict = _for_interval(arguments, widening, certificate)
        elif arguments.parameter is not None:
            raise InputError("this is a proof for no interval, so leave out --parameter")
        elif certificate is None:
            model = widening.applied_to(shared.load_problem(arguments))
            certificate, verdict = _from_multipliers(model, source)
        else:
            model = widening.applied_to(shared.load_problem(arguments))
            verdict = check_certificate(model, certificate)
    with attempt():
        if verdict and arguments.output:
            write_proof(model, certificate, arguments.output, arguments)
    if arguments.json:
        show_json({"valid": verdict.valid, "reason": verdict.reason} | _json(model, certificate))
    elif not verdict:
        show(fitted(f"invalid: {verdict.reason}", sys.stdout))
    elif isinstance(certificate, Certificate):
        show(fitted(f"valid: {claim_text(model, certificate)}", sys.stdout))
    else:
        show(_pieces_lines(model, certificate))
    if isinstance(certificate, Certificate):
        amount = certificate.widened
        if amount and Widening.of(certificate) != widening and not arguments.json:
            flag = "--widen-rows" if certificate.rows_only else "--widen"
            tell(f"note: to check it against that model, give {flag} {shortest_text(amount)}")
        tell_notes(certificate.notes or [ROUNDED] * bool(verdict and rounded_kinds(model)))
    return ANSWERED if verdict else NO_ANSWER


def _json(model: Model, certificate: AnyCertificate) -> dict[str, Any]:
    about: dict[str, Any] = {"relaxed": model.relaxed}
    if isinstance(certificate, ParametricCertificate):
        about |= {"parameter": certificate.parameter, "interval": span_json(certificate.span)}
        about, certificate = about | {"status": PARAMETRIC}, Certificate("bound")
    keys = ("status", "objective", "bound", "widened", "rows_only")
    return {key: getattr(certificate, key) for key in keys} | about


def _pieces_lines(model: Model, certificate: ParametricCertificate) -> list[str]:
    from cpc_mp.proof.pieces import cells

    name, pieces = certificate.parameter, certificate.pieces
    rows = [cells(span, c.status if c else "pole", c and c.objective) for span, c in pieces]
    title = f"valid{once_changed(model)}: for every {name} in {span_text(certificate.span)}"
    return [title, "", *pieces_table(name, rows)]


def _for_interval(
    arguments: Namespace, widening: Widening, certificate: ParametricCertificate
) -> tuple[Model, Check]:

    name, span = certificate.parameter, certificate.span
    asked = shared.parameter_range(arguments.parameter) if arguments.parameter is not None else None
    model = shared.load_problem(arguments, parameter=asked[0]) if asked else _model(arguments, name)
    verdict = check_certificate(model := widening.applied_to(model), certificate)
    if asked and verdict and not covers(span, *interval_of(*asked[1:])):
        return model, Check(False, f"the certificate covers only {span_text(span)}")
    return model, verdict


def _from_multipliers(model: Model, path: str) -> tuple[Certificate, Check]:
    from cpc_mp.analysis.bounds import FarOff, bound

    try:
        return bound(model, path), Check(True)
    except FarOff as fault:
        return Certificate("bound"), Check(False, str(fault))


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
