"""Show a model's sizes, M and its submatrix, L, the start, and what a run of the paper's needs."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED, folded_rows, show, show_json
from cpc_mp.cli.run_options import add_run_options, run_options
from cpc_mp.core.clock import seconds_of, time_limit
from cpc_mp.core.rationals import fraction
from cpc_mp.core.text import count_of, first_of
from cpc_mp.fields.numbers import SHOWN_DIGITS, decimal_text, fraction_text, short_text, shown_text
from cpc_mp.model.model import Model

if TYPE_CHECKING:
    from cpc_mp.theory.info import Info
    from cpc_mp.theory.report import Report

EXAMPLE = "cpc-mp info problem5 --m 99"
_NOUNS = ("row", "column", "nonzero")
_MOST_NAMES = 100


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    add_run_options(parser, without=("backend",))
    shared.add_time_limit(parser)
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    from cpc_mp.theory.info import info
    from cpc_mp.theory.verification import checked_options

    with time_limit(seconds_of(arguments.time_limit)):
        model = shared.load_problem(arguments)
        options = run_options(arguments)
        facts = info(model, **options)
    if arguments.json:
        show_json(_json(model, facts))
    else:
        method = checked_options(model, options).method
        show(folded_rows(_rows(model, facts, bool(method and method.has_proved_rate))))
    return ANSWERED


def beta_rows(facts: "Info | Report") -> list[tuple[str, str]]:
    """The run's beta and the sharp one, each with its bound on the iterations."""
    assert facts.beta is not None
    is_classical = facts.algorithm in ("short-step", "mty")
    beta = f"{shown_text(facts.beta, 6)} by {'0.4 / sqrt(n)' if is_classical else '(11)'}"
    if facts.beta > 0:
        beta += f": at most {fraction_text(facts.iteration_bound)} iterations"
    else:
        beta += ", not positive, so beta* stands in"
    if is_classical:
        return [("beta", beta)]
    bound = fraction_text(facts.sharp_iteration_bound)
    sharp = ("beta*", f"{shown_text(facts.sharp_beta, 6)}: at most {bound} iterations")
    return [sharp] if facts.beta == facts.sharp_beta else [("beta", beta), sharp]


def _json(model: Model, facts: "Info") -> dict[str, Any]:
    plain = (
        *("m", "n", "M_is_exact", "algorithm", "iteration_bound", "sharp_iteration_bound"),
        *("digits_needed", "submatrix_rows", "submatrix_columns", "submatrix_is_checked"),
        *("M", "M_lower", "d", "h", "theta", "gap"),
    )
    return (
        {"rows": len(model.rows), "columns": len(model.columns), "nonzeros": model.nonzeros}
        | {key: getattr(facts, key) for key in plain}
        | {key: decimal_text(getattr(facts, key)) for key in ("beta", "sharp_beta")}
        | {key: str(getattr(facts, key).evalf(30)) for key in ("L", "L_lower")}
        | {"L_expression": " + ".join(f"log({fraction_text(value)})" for value in _logs(facts))}
    )


def _rows(model: Model, facts: "Info", bounds_are_proved: bool) -> list[tuple[str, str]]:
    digits = SHOWN_DIGITS.get() or 9
    sizes = zip((len(model.rows), len(model.columns), model.nonzeros), _NOUNS, strict=True)
    bound = "exact" if facts.M_is_exact else "Hadamard's upper bound; the exact M is too costly"
    L = f"{facts.L.evalf(digits)} = " + " + ".join(f"ln {_brief(value)}" for value in _logs(facts))
    bracket = f"the true L is from {facts.L_lower.evalf(digits)} to {facts.L.evalf(digits)}"
    to_gap = f"to reach gap {decimal_text(facts.gap, 3)}"
    caveat = f"no theorem holds {facts.algorithm} to these bounds"
    return [
        ("model", ", ".join(count_of(*size) for size in sizes)),
        ("standard form", f"{facts.m} x {facts.n}"),
        ("extended problem", f"{facts.m + 1} x {facts.n + 2}"),
        ("M", f"{short_text(facts.M)} ({bound})"),
        *_submatrix_rows(facts),
        ("L", L),
        *([] if facts.M_is_exact else [("", bracket)]),
        ("d", short_text(facts.d)),
        ("h", short_text(facts.h)),
        ("theta", decimal_text(facts.theta)),
        *beta_rows(facts),
        ("iteration bound", f"{fraction_text(facts.iteration_bound)} {to_gap}"),
        *([] if bounds_are_proved else [("", caveat)]),
        ("digits needed", f"about {facts.digits_needed} {to_gap}"),
    ]


def _submatrix_rows(facts: "Info") -> list[tuple[str, str]]:
    size = len(facts.submatrix_rows)
    if not size:
        return [("submatrix", "none: A has no nonzero entry")]
    value = "M" if facts.M_is_exact else f"{short_text(facts.M_lower)}, the largest found"
    check = "recomputed by sympy" if facts.submatrix_is_checked else "too large for sympy to check"
    return [
        ("submatrix", f"{size} x {size} with |det| = {value} ({check})"),
        ("  rows", _listed(facts.submatrix_rows)),
        ("  columns", _listed(facts.submatrix_columns)),
    ]


def _listed(names: Sequence[str]) -> str:
    return first_of(names, _MOST_NAMES) + " (see --json)" * (len(names) > _MOST_NAMES)


def _logs(facts: "Info") -> list[Any]:
    return [fraction(term.args[0]) for term in facts.L.args]


def _brief(value: object) -> str:
    text = fraction_text(value)
    return text if len(text) <= 16 else decimal_text(value, 6)
