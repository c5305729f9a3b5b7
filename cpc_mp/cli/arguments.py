"""The arguments that several commands share."""

import os
import re
from argparse import ArgumentParser, Namespace
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.core.model import Model
from cpc_mp.core.numbers import Exact, exact
from cpc_mp.core.problems import (
    DEFAULT_M,
    DEFAULT_R,
    DEFAULT_T,
    FIXED_PROBLEMS,
    SIZED_PROBLEMS,
)
from cpc_mp.core.text import quoted
from cpc_mp.formats import read

_RUN_OPTIONS = {
    "algorithm": (
        "NAME",
        "A, B, C<p>, D<p> (p even or inf: C4, Dinf), E, short-step, mty, mehrotra, auto, "
        "or a rule of your own, as rules.py:name",
    ),
    "theta": ("X", "the cone's squared radius, in (0, 1) (default: 1/2 for A, otherwise 0.9)"),
    "beta": ("RULE", "A's cut in mu: paper, which is formula (11), or sharp"),
    "dps": ("N", "work with N decimal digits, and never more (default: as many as needed)"),
    "backend": ("NAME", "the arithmetic: mpmath, mpmath-dense, flint or float64"),
    "d": ("X", "the size of the start (default: 4^L)"),
    "h": ("X", "the weight of the added row (default: d^2)"),
    "gap": ("X", "iterate until the sum of x_j g_j is at most X (default with --dps: 10^(-N/2))"),
}


def add_problem(parser: ArgumentParser, nargs: str | None = None) -> None:
    about = "problem1 to problem5, klee-minty, tropical, a model's file, or - for standard input"
    parser.add_argument("problem", metavar="PROBLEM", nargs=nargs, help=about)
    about = f"the size of problems 4 and 5 ({DEFAULT_M}), klee-minty (3) or tropical ({DEFAULT_R})"
    parser.add_argument("--m", metavar="N", help=about)
    parser.add_argument("--t", metavar="X", help=f"the t of tropical ({DEFAULT_T})")
    parser.add_argument("--relax", action="store_true", help="treat integer variables as real")


def load_problem(
    arguments: Namespace, name: str | None = None, parameter: str | None = None
) -> Model:
    """The PROBLEM argument, or `name` where there are several."""
    problem = arguments.problem if name is None else name
    if name is None:
        refuse_unused_parameters(arguments, [problem])
    if problem in SIZED_PROBLEMS:
        keywords: dict[str, Any] = {}
        if problem == "tropical" and arguments.t is not None:
            keywords["t"] = exact(arguments.t, "--t")
        if arguments.m is None:
            return SIZED_PROBLEMS[problem](**keywords)
        m = exact(arguments.m, "--m")
        # Each problem refuses the size 0 in its own words, which suit a fraction too.
        return SIZED_PROBLEMS[problem](int(m) if m == int(m) else 0, **keywords)
    if problem in FIXED_PROBLEMS:
        return FIXED_PROBLEMS[problem]()
    if re.fullmatch(r"problem\d+", problem) and not os.path.exists(problem):
        raise InputError(
            f"there is no file {problem}; the built-in problems are problem1 to problem5"
        )
    return read(problem, relax=arguments.relax, parameter=parameter)


def constant(text: str, flag: str) -> Exact:
    """A number, or a formula such as sqrt(2)."""
    from cpc_mp.formats.solutions.draft import number_or_formula

    return exact(text, flag, number_or_formula)


def parameter_range(text: str) -> tuple[str, str, str]:
    """The name and the two ends in `t=0:2`."""
    match = re.fullmatch(r"\s*(\w+)\s*=([^:]*):([^:]*)", text)
    if not match:
        raise InputError(f"--parameter must be NAME=LOWER:UPPER, as in t=0:inf, not {quoted(text)}")
    return match[1], match[2], match[3]


def refuse_unused_parameters(arguments: Namespace, problems: list[str]) -> None:
    """Refuse --m and --t where they would be ignored."""
    if arguments.m is not None and not any(name in SIZED_PROBLEMS for name in problems):
        raise InputError("--m sets the size of klee-minty, tropical, problem4 and problem5 only")
    if arguments.t is not None and "tropical" not in problems:
        raise InputError("--t sets the t of tropical only")


def add_run_options(parser: ArgumentParser, without: tuple[str, ...] = ()) -> None:
    group = parser.add_argument_group("the run (numbers are exact: 0.9, 9/10, 1e-100, 1.2^18)")
    for name, (metavar, about) in _RUN_OPTIONS.items():
        if name not in without:
            group.add_argument(f"--{name}", metavar=metavar, help=about)


def run_options(arguments: Namespace, without: tuple[str, ...] = ()) -> Any:
    """The keyword arguments for `solve` and its kin."""
    options = {name: getattr(arguments, name, None) for name in _RUN_OPTIONS if name not in without}
    if options.get("algorithm"):
        options["algorithm"] = algorithm_of(arguments.algorithm)
    return options


def algorithm_of(text: str) -> Any:
    """A name as it is, and for `rules.py:name` the rule."""
    if ":" not in text and not text.endswith(".py"):
        return text
    from cpc_mp.cli.rule_file import load_rule

    return load_rule(text)


def add_start_and_limits(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("where a run starts and stops").add_argument
    about = "extended, the paper's (default), or centre, on the model's own central path"
    add("--start", metavar="NAME", help=about)
    add("--max-iterations", metavar="N", help="stop a run after N iterations")
    add("--time-limit", metavar="SECONDS", help="stop a run after this long")


def start_and_limits(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("start", "max_iterations", "time_limit")}


def add_time_limit(parser: ArgumentParser) -> None:
    parser.add_argument("--time-limit", metavar="SECONDS", help="stop after this long")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
