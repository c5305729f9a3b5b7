"""Check the paper's theorems exactly, on every iteration of a run.

The algorithm is D4 unless --algorithm names another. short-step and mty are held to their own
theorems, and a rule of your own to that of D4. Without PROBLEM, the scalar
lemmas are proved for symbolic n and theta. The exit status is 1 if a claim that the theory
promises for this run fails, if the run breaks off, or if the digits or the time run out.
"""

from argparse import ArgumentParser, Namespace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.info import beta_rows
from cpc_mp.cli.output import (
    ANSWERED,
    INTERRUPTED,
    NO_ANSWER,
    folded,
    folded_rows,
    show,
    show_json,
    tell_notes,
)
from cpc_mp.cli.overwriting import require_outputs
from cpc_mp.cli.run_options import (
    add_run_options,
    add_start_and_limits,
    run_options,
    start_and_limits,
)
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import count_of
from cpc_mp.fields.numbers import decimal_text, shown_text

if TYPE_CHECKING:
    from cpc_mp.theory.report import Claim, Report

EXAMPLE = "cpc-mp verify problem5 --dps 200"
_APART = (
    "Not promised, and so no fault of this run. These test the paper's wording as printed, or a "
    "theorem beyond the runs that it covers."
)


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser, nargs="?")
    add_run_options(parser)
    add_start_and_limits(parser)
    about = "save the run and its findings there, and resume from there"
    parser.add_argument("--checkpoint", metavar="FILE", help=about)
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    from cpc_mp.cli.progress import watching
    from cpc_mp.theory.verification import verify, verify_observed

    options = run_options(arguments) | start_and_limits(arguments)
    options["checkpoint"] = arguments.checkpoint
    if arguments.problem is None:
        if arguments.m is not None or arguments.t is not None or arguments.relax:
            raise InputError("--t, --m and --relax need a problem")
        report, describe = verify(**options), _lemma_lines
    else:
        require_outputs(arguments, {"checkpoint": arguments.checkpoint})
        load, describe = partial(shared.load_problem, arguments), _run_lines
        with watching(log=False, stdout_is_free=False) as watcher:
            report = verify_observed(load, None, watcher.step, options)
    tell_notes(report.notes, is_folded=True)
    if arguments.json:
        show_json(_report_json(report))
    else:
        show([*describe(report), "", *folded("", _conclusion(report))])
    if report.status == "interrupted":
        return INTERRUPTED
    return ANSWERED if report.ok else NO_ANSWER


def _lemma_lines(report: "Report") -> list[str]:
    lines = []
    for claim in report.claims:
        lines.append(f"{claim.name:16}  {claim.outcome}")
        for part in (claim.statement, *claim.note.splitlines()):
            lines += folded("  ", part)
    return lines


def _run_lines(report: "Report") -> list[str]:
    lines = [*folded_rows(_run_rows(report)), ""] if report.algorithm else []
    apart = [claim for claim in report.claims if claim.holds is not None and not claim.expected]
    lines += [line for claim in report.claims if claim not in apart for line in _claim_lines(claim)]
    if apart:
        lines += ["", *folded("", _APART), ""]
    return lines + [line for claim in apart for line in _claim_lines(claim)]


def _run_rows(report: "Report") -> list[tuple[str, str]]:
    has_cone = report["cone"].outcome != "does not apply"
    theta = f", theta {decimal_text(report.theta)}" if has_cone else ""
    bounds = beta_rows(report) if has_cone else []
    if bounds and not report["iteration_bound"].expected:
        bounds.append(("", "no theorem holds this algorithm to these bounds"))
    return [
        ("algorithm", f"{report.algorithm}{theta}, n = {report.n}, {report.dps} digits"),
        *bounds,
        ("iterations", str(report.iterations)),
        ("move onto Ax = b", f"at most {decimal_text(report.largest_move, 2)} of any x_j"),
    ]


def _claim_lines(claim: "Claim") -> list[str]:
    from cpc_mp.theory.tally import CLAIMS

    outcome: str = claim.outcome
    if claim.holds is not None and not claim.expected:
        outcome = "holds here" if claim.holds else "does not hold here"
    parts = [claim.statement]
    if claim.margin is not None and claim.margin_at is not None:
        margin, meaning = shown_text(claim.margin, 4), CLAIMS[claim.name].margin
        parts.append(f"least margin {margin}, at iterate {claim.margin_at}: {meaning}")
    if first := claim.counterexample:
        often = (
            f"{claim.failures} of {claim.checked} {'fail' if claim.expected else 'differ'}, first "
            if claim.checked > 1
            else ""
        )
        parts.append(f"{often}at iterate {first.iteration}: {first.description}")
    details = (line for part in (*parts, claim.note) for line in folded("  ", part))
    return [f"{claim.name:16}  {outcome}", *details]


def _conclusion(report: "Report") -> str:
    from cpc_mp.theory.report import broken_promises

    if failed := broken_promises(report):
        return f"FAILED: {', '.join(failed)}; {report.message}"
    if not report.ok:
        return f"not verified: {report.message}"
    undecided = sum(claim.outcome == "undecided" for claim in report.claims)
    if undecided:
        return (
            f"no promised claim fails, {count_of(undecided, 'claim')} undecided; {report.message}"
        )
    return f"every promised claim holds; {report.message}"


def _report_json(report: "Report") -> dict[str, Any]:
    plain = ("ok", "status", "message", "algorithm", "iterations", "n", "dps", "notes")
    bounds = ("iteration_bound", "sharp_iteration_bound", "theta", "beta", "sharp_beta")
    content = {key: getattr(report, key) for key in (*plain, *bounds)}
    content |= {key: _decimal(getattr(report, key)) for key in ("least_alpha", "largest_move")}
    return content | {"claims": list(map(_claim_json, report.claims))}


def _claim_json(claim: "Claim") -> dict[str, Any]:
    plain = ("name", "holds", "outcome", "expected", "statement", "note", "checked", "failures")
    counterexample = None
    if first := claim.counterexample:
        counterexample = {"iteration": first.iteration, "description": first.description}
    return {key: getattr(claim, key) for key in plain} | {
        "margin": _decimal(claim.margin),
        "margin_at": claim.margin_at,
        "counterexample": counterexample,
    }


def _decimal(value: Fraction | None) -> str | None:
    return None if value is None else decimal_text(value, 12)
