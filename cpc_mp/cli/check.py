"""Check a JSON certificate against the model, in exact arithmetic.

The exit status is 0 if it proves its claim, and 1 if it does not.
"""

from argparse import ArgumentParser, Namespace

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED, NO_ANSWER, show, show_json
from cpc_mp.model.numbers import fraction_text, short_text
from cpc_mp.proof.checker import check_certificate
from cpc_mp.proof.storage import read_certificate

EXAMPLE = "cpc-mp check plan.lp proof.json"


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="from solve --certificate")
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    certificate = read_certificate(arguments.certificate)
    verdict = check_certificate(shared.load_problem(arguments), certificate)
    value = certificate.objective
    if arguments.json:
        objective = None if value is None else fraction_text(value)
        claim = {"status": certificate.status, "objective": objective}
        show_json({"valid": verdict.valid, "reason": verdict.reason, **claim})
    elif not verdict:
        show([f"invalid: {verdict.reason}"])
    elif value is None:
        show([f"valid: the model is {certificate.status}"])
    else:
        show([f"valid: the optimal objective is {short_text(value)}"])
    return ANSWERED if verdict else NO_ANSWER
