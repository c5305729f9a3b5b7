"""Check a JSON certificate, or multipliers alone, against the model, in exact arithmetic.

The exit status is 0 if it proves its claim, and 1 if it does not or the time runs out.
"""

import sys
from argparse import ArgumentParser, Namespace
from fractions import Fraction

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED, NO_ANSWER, attempt, fitted, show, show_json, tell
from cpc_mp.cli.overwriting import require_outputs
from cpc_mp.core.clock import seconds_of, time_limit
from cpc_mp.core.errors import InputError
from cpc_mp.core.model import Model, rounded_kinds
from cpc_mp.core.numbers import decimal_text, fraction_text
from cpc_mp.core.roundoff import ROUNDED
from cpc_mp.core.widening import Widening
from cpc_mp.proof.certificate import Certificate, ParametricCertificate, claim_text
from cpc_mp.proof.checker import Check, check_certificate
from cpc_mp.proof.storage import read_certificate, write_certificate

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
        if arguments.parameter is not None or isinstance(certificate, ParametricCertificate):
            from cpc_mp.cli.parametric import check

            return check(arguments, widening, certificate)
        model = widening.applied_to(shared.load_problem(arguments))
        if certificate is None:
            certificate, verdict = _from_multipliers(model, source)
        else:
            verdict = check_certificate(model, certificate)
    with attempt():
        if verdict and arguments.output:
            write_certificate(model, certificate, arguments.output)
    value, amount = certificate.objective, certificate.widened
    if arguments.json:
        objective = None if value is None else fraction_text(value)
        claim = {"status": certificate.status, "objective": objective}
        claim["widened"] = fraction_text(amount) if amount else None
        about = {"rows_only": certificate.rows_only, "relaxed": model.relaxed}
        show_json({"valid": verdict.valid, "reason": verdict.reason} | claim | about)
    elif verdict:
        show(fitted(f"valid: {claim_text(model, certificate)}", sys.stdout))
    else:
        show(fitted(f"invalid: {verdict.reason}", sys.stdout))
        if amount and Widening.of(certificate) != widening:
            flag = "--widen-rows" if certificate.rows_only else "--widen"
            tell(f"note: to check it against that model, give {flag} {_spelled(amount)}")
    for note in certificate.notes or [ROUNDED] * bool(verdict and rounded_kinds(model)):
        tell(f"note: {note}")
    return ANSWERED if verdict else NO_ANSWER


def _from_multipliers(model: Model, path: str) -> tuple[Certificate, Check]:
    from cpc_mp.analysis.bounds import FarOff, bound

    try:
        return bound(model, path), Check(True)
    except FarOff as fault:
        return Certificate("bound"), Check(False, str(fault))


def _spelled(amount: Fraction) -> str:
    decimal = decimal_text(amount)
    return decimal if Fraction(decimal) == amount else fraction_text(amount)
