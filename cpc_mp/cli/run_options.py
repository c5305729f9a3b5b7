"""The options of a run. Only the command line turns text, `rules.py:name`, into code to run."""

import os
import runpy
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import printable, quoted
from cpc_mp.interior.backends import BACKENDS

_RUN_OPTIONS = {
    "algorithm": (
        "NAME",
        "A, B, C<p>, D<p> (p even or inf: C4, Dinf), E, short-step, mty, mehrotra, auto, "
        "or a rule of your own, as rules.py:name",
    ),
    "theta": ("X", "the cone's squared radius, in (0, 1) (default: 1/2 for A, otherwise 0.9)"),
    "beta": ("RULE", "A's cut in mu: paper, which is formula (11), or sharp"),
    "dps": ("N", "work with N decimal digits, and never more (default: as many as needed)"),
    "backend": ("NAME", f"the arithmetic: {', '.join(BACKENDS)}"),
    "d": ("X", "the size of the start (default: 4^L)"),
    "h": ("X", "the weight of the added row (default: d^2)"),
    "gap": ("X", "iterate until the sum of x_j g_j is at most X (default with --dps: 10^(-N/2))"),
}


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

    from cpc_mp.interior.rules.rule import NamedRule, described

    file, _, name = text.rpartition(":")
    if not (file and name.isidentifier()):
        raise InputError(f"a rule is named as in rules.py:name, not as {quoted(text, 80)}")
    if not os.path.isfile(file):
        raise InputError(f"there is no file {printable(file)} to take a rule from")
    if (folder := str(Path(file).resolve().parent)) not in sys.path:
        sys.path.append(folder)  # as a script may, it can import the modules beside it
    try:
        names = runpy.run_path(file)
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {described(error)}"
        raise InputError(f"{printable(file)} raised {cause}") from error
    if not callable(names.get(name)):
        own = (k for k, v in names.items() if getattr(v, "__module__", None) == names["__name__"])
        found = ", ".join(key for key in own if callable(names[key]))
        hint = found and f"; it defines {found}"
        raise InputError(f"{printable(file)} has no function {quoted(name)}{hint}")
    return NamedRule(names[name], name)


def add_start_and_limits(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("where a run starts and stops").add_argument
    about = "extended, the paper's (default), or centre, on the model's own central path"
    add("--start", metavar="NAME", help=about)
    add("--max-iterations", metavar="N", help="stop a run after N iterations")
    add("--time-limit", metavar="SECONDS", help="stop a run after this long")


def start_and_limits(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("start", "max_iterations", "time_limit")}
