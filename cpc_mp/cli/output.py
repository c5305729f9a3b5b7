"""Results go to standard output, and all else to standard error.

Each output is attempted whatever has happened to the others. Failures are told as they happen,
and `Failures.status` keeps the exit status that they call for.
"""

import json
import os
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import printable
from cpc_mp.fields.numbers import SHOWN_DIGITS, fraction_text

ANSWERED, NO_ANSWER, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130  # exit statuses
PAGE_WIDTH = 80


class Failures:
    """What has gone wrong with the outputs of the command that is running."""

    status = ANSWERED


@contextmanager
def attempt() -> Iterator[None]:
    """A block that makes one output. If it fails, that is told and the command goes on."""
    try:
        yield
    except InputError as error:
        tell(f"error: {error}")
        Failures.status = BAD_INPUT
    except MemoryError:
        tell("error: out of memory")
        Failures.status = max(Failures.status, NO_ANSWER)


def emit(text: str, stream: TextIO) -> None:
    """Print at once. A stream that fails stops nothing else."""
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        with suppress(OSError):  # or each later flush would fail again, and the one at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if stream is sys.stdout:
            Failures.status = max(Failures.status, NO_ANSWER)
            if not isinstance(error, BrokenPipeError):  # a reader such as head has had enough
                tell(f"error: cannot write standard output: {error.strerror}")


def show(lines: Iterable[str]) -> None:
    emit("\n".join(map(printable, lines)), sys.stdout)


def show_json(content: dict[str, Any]) -> None:
    """Each exact number in it becomes a string."""
    emit(json.dumps(content, indent=1, default=fraction_text), sys.stdout)


def tell(message: str) -> None:
    emit("\n".join(fitted(message, sys.stderr)), sys.stderr)


def tell_notes(notes: Iterable[str], *, is_folded: bool = False) -> None:
    for note in notes:
        for line in folded("note: ", note) if is_folded else [f"note: {note}"]:
            tell(line)


def fitted(message: str, stream: TextIO) -> list[str]:
    """Within 80 columns on a terminal. Elsewhere a message stays one line, for grep."""
    line = printable(message)
    if len(line) <= PAGE_WIDTH or not stream.isatty():
        return [line]
    return textwrap.wrap(
        line, PAGE_WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def labelled(pairs: Iterable[tuple[str, str]], indent: str = "") -> list[str]:
    """Two aligned columns."""
    rows = [(printable(label), text) for label, text in pairs]
    width = min(max((len(label) for label, _ in rows), default=0), 32)
    return [f"{indent}{label:{width}}  {text}" for label, text in rows]


def folded(label: str, text: str) -> list[str]:
    """The text after the label, and on further lines under itself, within 80 columns."""
    return textwrap.wrap(
        printable(text),
        PAGE_WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_long_words=not SHOWN_DIGITS.get(),  # a long decimal stays whole, to be copied
        break_on_hyphens=False,
    )


def folded_rows(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """Two aligned columns, within 80 columns."""
    rows = list(pairs)
    width = max(len(label) for label, _ in rows) + 2
    return [line for label, text in rows for line in folded(label.ljust(width), text)]


def pieces_table(parameter: str, pieces: Iterable[tuple[str, str, str]]) -> list[str]:
    """Of the interval, the status and the objective of each."""
    rows, lines = [(parameter, "status", "objective"), *pieces], []
    widths = [max(len(row[k]) for row in rows) for k in (0, 1)]
    for interval, status, objective in rows:
        label = f"{interval:{widths[0]}}  {status:{widths[1]}}  "
        lines += folded(label, objective) or [label.rstrip()]
    if any("~" in row[0] for row in rows):
        lines += ["", "~ rounded here; --json gives the exact ends"]
    return lines
