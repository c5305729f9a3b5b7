"""The arguments that several commands share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from cpc_mp.base.errors import InputError
from cpc_mp.base.files import require_writable
from cpc_mp.formats import read
from cpc_mp.model.lp import Model
from cpc_mp.model.numbers import exact
from cpc_mp.model.problems import DEFAULT_M, FIXED_PROBLEMS, SIZED_PROBLEMS

_RUN_OPTIONS = {
    "algorithm": ("NAME", "A, B, C<p>, D<p> (p even or inf: C4, Dinf), E, mehrotra or auto"),
    "theta": ("X", "the cone's squared radius, in (0, 1) (default: 1/2 for A, otherwise 0.9)"),
    "beta": ("RULE", "A's cut in mu: paper, which is formula (11), or sharp"),
    "dps": ("N", "work with N decimal digits, and never more (default: as many as needed)"),
    "backend": ("NAME", "the arithmetic: mpmath, flint or float64"),
    "d": ("X", "the size of the start (default: 4^L)"),
    "h": ("X", "the weight of the added row (default: d^2)"),
    "gap": ("X", "iterate until the sum of x_j g_j is at most X (default with --dps: 10^(-N/2))"),
}


def add_problem(parser: ArgumentParser, nargs: str | None = None) -> None:
    about = "problem1 to problem5, klee-minty, an MPS or LP file, or - for standard input"
    parser.add_argument("problem", metavar="PROBLEM", nargs=nargs, help=about)
    about = f"the size of problems 4 and 5 ({DEFAULT_M}), or of klee-minty (3)"
    parser.add_argument("--m", metavar="N", help=about)
    parser.add_argument("--relax", action="store_true", help="treat integer variables as real")


def load_problem(arguments: Namespace, name: str | None = None) -> Model:
    """The PROBLEM argument, or `name` where there are several."""
    problem = arguments.problem if name is None else name
    if problem in SIZED_PROBLEMS:
        if arguments.m is None:
            return SIZED_PROBLEMS[problem]()
        m = exact(arguments.m, "--m")
        return SIZED_PROBLEMS[problem](int(m) if m == int(m) else 0)
    if arguments.m is not None and name is None:
        raise InputError("--m sets the size of klee-minty, problem4 and problem5 only")
    if problem in FIXED_PROBLEMS:
        return FIXED_PROBLEMS[problem]()
    if problem.startswith("problem") and problem[7:].isdigit() and not Path(problem).exists():
        raise InputError(
            f"there is no file {problem}; the built-in problems are problem1 to problem5"
        )
    return read(problem, relax=arguments.relax)


def add_run_options(parser: ArgumentParser, without: tuple[str, ...] = ()) -> None:
    group = parser.add_argument_group("the run (numbers are exact: 0.9, 9/10, 1e-100, 1.2^18)")
    for name, (metavar, about) in _RUN_OPTIONS.items():
        if name not in without:
            group.add_argument(f"--{name}", metavar=metavar, help=about)


def run_options(arguments: Namespace) -> Any:
    """The keyword arguments for `solve` and its kin."""
    return {name: getattr(arguments, name, None) for name in _RUN_OPTIONS}


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def require_outputs(outputs: list[str | None], inputs: list[str]) -> None:
    """Refuse, before any work, outputs that cannot be written or would overwrite each other."""
    taken = {Path(name).resolve() for name in inputs if Path(name).is_file()}
    for name in (name for name in outputs if name is not None):
        require_writable(name)
        if Path(name).resolve() in taken:
            raise InputError(f"cannot write {name}: this command already uses that file")
        if Path(name).is_file() or not Path(name).exists():
            taken.add(Path(name).resolve())
