"""Show a model's sizes, M, L, the start d and h, and what a run of the paper's method needs."""

from argparse import ArgumentParser, Namespace

from cpc_mp.base.text import count_of
from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED, labelled, show, show_json
from cpc_mp.model.numbers import decimal_text, fraction, fraction_text, short_text

EXAMPLE = "cpc-mp info problem5 --m 99"
_NOUNS = ("row", "column", "nonzero")


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    shared.add_run_options(parser, without=("backend",))
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    from cpc_mp.theory.info import info

    model = shared.load_problem(arguments)
    facts = info(model, **shared.run_options(arguments))
    L, logs = str(facts.L.evalf(30)), [fraction(term.args[0]) for term in facts.L.args]
    if arguments.json:
        exact = {key: fraction_text(getattr(facts, key)) for key in ("M", "d", "h", "theta", "gap")}
        counts = ("m", "n", "M_is_exact", "algorithm", "iteration_bound", "digits_needed")
        show_json(
            {"rows": len(model.rows), "columns": len(model.columns), "nonzeros": model.nonzeros}
            | {key: getattr(facts, key) for key in counts}
            | exact
            | {"beta": decimal_text(facts.beta), "L": L}
            | {"L_expression": " + ".join(f"log({fraction_text(value)})" for value in logs)}
        )
        return ANSWERED
    sizes = zip((len(model.rows), len(model.columns), model.nonzeros), _NOUNS, strict=True)
    bound = "exact" if facts.M_is_exact else "Hadamard's upper bound; the exact M is too costly"
    beta = f"{decimal_text(facts.beta, 6)} at theta = {decimal_text(facts.theta)}"
    to_gap = f"to reach gap {decimal_text(facts.gap, 3)}"
    rows = [
        ("model", ", ".join(count_of(*size) for size in sizes)),
        ("standard form", f"{facts.m} x {facts.n}"),
        ("extended problem", f"{facts.m + 1} x {facts.n + 2}"),
        ("M", f"{short_text(facts.M)} ({bound})"),
        ("L", f"{facts.L.evalf(9)} = " + " + ".join(f"ln {_brief(value)}" for value in logs)),
        ("d", short_text(facts.d)),
        ("h", short_text(facts.h)),
        ("beta", beta + " (not positive: the bound uses the sharp beta)" * (facts.beta <= 0)),
        ("iteration bound", f"{fraction_text(facts.iteration_bound)} {to_gap}"),
        ("digits needed", f"about {facts.digits_needed} {to_gap}"),
    ]
    show(labelled(rows))
    return ANSWERED


def _brief(value: object) -> str:
    text = fraction_text(value)
    return text if len(text) <= 16 else decimal_text(value, 6)
