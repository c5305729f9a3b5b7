"""The command line, one command a file. Only this package prints.

A command has a docstring, an EXAMPLE, `configure(parser)` and `run(arguments)`, which returns the
exit status. It imports heavy libraries inside `run`, so that the others start quickly.
"""

import argparse
import gc
import io
import os
import sys
import time
import warnings
from collections.abc import Sequence
from contextvars import copy_context
from importlib import import_module
from typing import Any, NoReturn

from cpc_mp.cli.output import (
    ANSWERED,
    BAD_INPUT,
    INTERRUPTED,
    NO_ANSWER,
    Failures,
    emit,
    folded,
    tell,
)
from cpc_mp.core.background import is_call_abandoned
from cpc_mp.core.clock import OutOfTime
from cpc_mp.core.errors import InputError, InputWarning
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import whole_number
from cpc_mp.core.version import __version__
from cpc_mp.fields.numbers import SHOWN_DIGITS

COMMANDS = ("solve", "check", "info", "convert", "verify", "table", "compare", "explain")
_OBJECTS_PER_COLLECTION = 500_000


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def _print_message(self, message: str, file: Any = None) -> None:
        emit(message.removesuffix("\n"), file or sys.stderr)


def program() -> NoReturn:
    """`main` in a process of its own, which need not tidy up after itself."""
    # A model is millions of small objects and no cycles, so frequent collections only cost time.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    _hold_closed_streams()
    status = main()
    if is_call_abandoned():  # the output is complete, and exit would wait for that call
        os._exit(status)
    gc.freeze()  # spares the collection at exit
    sys.exit(status)


def _hold_closed_streams() -> None:
    """Keep a file that we open from taking the place of a standard stream that is closed.

    Each stand-in is open the wrong way round, so that using it still fails.
    """
    for name, mode, flags in (("stdin", "r", os.O_WRONLY), ("stdout", "w", 0), ("stderr", "w", 0)):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, flags), mode))


def main(argv: Sequence[str] | None = None) -> int:
    # On matrices this small BLAS threads cost more than they give, and far more on a busy machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name never breaks the output
    Failures.status = ANSWERED
    try:
        arguments = _parser(sys.argv[1:] if argv is None else argv).parse_args(argv)
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = _show_warning
            status = copy_context().run(_run, arguments)
    except InputError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        tell("interrupted")
        return INTERRUPTED
    except MemoryError:
        tell("error: out of memory")
        return NO_ANSWER
    except (OutOfTime, TimeoutError) as stop:
        tell(f"no answer: {str(stop) or 'stopped at the time limit'}")
        return NO_ANSWER
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            tell(f"error: {error}")
        return NO_ANSWER
    return max(status, Failures.status)


def _run(arguments: argparse.Namespace) -> int:
    arguments.started = time.monotonic()
    SHOWN_DIGITS.set(whole_number(arguments.digits, "--digits", 1, MAX_DPS))
    return int(arguments.run(arguments))


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="cpc-mp",
        description="Linear programming with exact answers and proofs.",
        epilog="example: cpc-mp solve problem5 --dps 200",
    )
    parser.add_argument("--version", action="version", version=f"cpc_mp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in [argv[0]] if argv and argv[0] in COMMANDS else COMMANDS:
        module = import_module(f"cpc_mp.cli.{name}")
        paragraphs = (module.__doc__ or "").strip().split("\n\n")
        filled = ("\n".join(folded("", " ".join(text.split()))) for text in paragraphs)
        command = commands.add_parser(
            name,
            help=paragraphs[0],
            description="\n\n".join(filled),
            epilog=f"example:\n  {module.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation would break when a later flag shares it
        )
        module.configure(command)
        about = "show decimals with N digits, and enclose an optimum to as many"
        command.add_argument("--digits", metavar="N", help=about)
        command.set_defaults(run=module.run)
    return parser


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    tell(f"warning: {message}")
