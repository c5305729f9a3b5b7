"""The arguments that several commands share."""

import os
import re
from argparse import ArgumentParser, Namespace
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact, exact
from cpc_mp.core.text import quoted
from cpc_mp.formats.reading import read
from cpc_mp.model.model import Model
from cpc_mp.model.problems import (
    DEFAULT_M,
    DEFAULT_R,
    DEFAULT_T,
    FIXED_PROBLEMS,
    SIZED_PROBLEMS,
)


def add_problem(parser: ArgumentParser, nargs: str | None = None) -> None:
    about = "problem1 to problem5, klee-minty, tropical, a model's file, or - for standard input"
    parser.add_argument("problem", metavar="PROBLEM", nargs=nargs, help=about)
    about = f"the size of problems 4 and 5 ({DEFAULT_M}), klee-minty (3) or tropical ({DEFAULT_R})"
    parser.add_argument("--m", metavar="N", help=about)
    parser.add_argument("--t", metavar="X", help=f"the t of tropical ({DEFAULT_T})")
    parser.add_argument("--relax", action="store_true", help="treat integer variables as real")
    parser.add_argument("--strict", action="store_true", help="take an LP file's < as strict")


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
    return read(problem, relax=arguments.relax, parameter=parameter, strict=arguments.strict)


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
    if getattr(arguments, "strict", False) and {*problems} <= {*FIXED_PROBLEMS, *SIZED_PROBLEMS}:
        raise InputError("--strict is for the < and > of an LP file")
    if arguments.t is not None and "tropical" not in problems:
        raise InputError("--t sets the t of tropical only")


def add_time_limit(parser: ArgumentParser) -> None:
    parser.add_argument("--time-limit", metavar="SECONDS", help="stop after this long")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
