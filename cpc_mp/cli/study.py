"""What `compare` and `table` share: their options, and running a grid of cells."""

import shutil
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpc_mp.cli.output import Failures, attempt, show, tell
from cpc_mp.core.errors import InputError
from cpc_mp.core.files import is_stream, warning_on_failure, write_atomically
from cpc_mp.core.text import count_of, quoted
from cpc_mp.theory.studies.sheet import FORMATS, Sheet

if TYPE_CHECKING:
    from cpc_mp.theory.studies.cell import Cell
    from cpc_mp.theory.studies.runner import Runner

_WIDEST = 160  # of a table in a file or a pipe


def add_study_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the study")
    add = group.add_argument
    add("--verify", action="store_true", help="also decide the paper's claims on each run")
    add("--format", choices=FORMATS, default="text", help="of the printed table (default: text)")
    add("--csv", metavar="FILE", help="write the runs there, each as soon as it finishes")
    about = "keep finished runs there, and resume from there (default: beside the CSV file)"
    add("--checkpoint", metavar="FILE", help=about)
    add = group.add_mutually_exclusive_group().add_argument
    add("--jobs", metavar="N", help="run in N local processes")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at that address")


def listed(text: str | None, option: str) -> list[str]:
    items = [] if text is None else [item.strip() for item in text.split(",")]
    if "" in items:
        raise InputError(f"--{option} has an empty item in {quoted(text or '')}")
    return items


def checkpoint_path(arguments: Namespace) -> str | None:
    if arguments.checkpoint is None and _is_rewritable(arguments.csv):
        return f"{arguments.csv}.checkpoint"
    return None if arguments.checkpoint is None else str(arguments.checkpoint)


def _is_rewritable(path: str | None) -> bool:
    """A stream is written once, at the end."""
    return bool(path) and not is_stream(str(path))


@contextmanager
def finished_study(
    arguments: Namespace, cells: Sequence["Cell"], sheet: Callable[["Runner", str], Sheet]
) -> Iterator["Runner"]:
    """Run the cells and print their table. After Ctrl-C it holds those that had finished."""
    from cpc_mp.theory.studies.cell import FAILED
    from cpc_mp.theory.studies.runner import Runner

    checkpoint = checkpoint_path(arguments)
    runner = Runner(cells, checkpoint)
    if runner.outcomes:
        tell(f"note: resumed from {checkpoint}, with {_share(runner)} finished")

    failures: set[str] = set()

    def save() -> None:
        if _is_rewritable(arguments.csv):
            with warning_on_failure(failures):
                write_atomically(arguments.csv, sheet(runner, "csv").render("csv"))

    def report() -> None:
        if arguments.csv is not None:
            with attempt():
                write_atomically(arguments.csv, sheet(runner, "csv").render("csv"))
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDEST
        show(sheet(runner, arguments.format).render(arguments.format, width).splitlines())

    try:
        _run_cells(arguments, runner, save)
    except KeyboardInterrupt:
        if runner.outcomes:
            report()
            advice = "the same command resumes" if checkpoint else "--checkpoint would keep them"
            tell(f"note: {_share(runner)} had finished; {advice}")
        raise
    report()
    yield runner
    has_failures = any(row.status == FAILED for row in runner.rows)
    if checkpoint and has_failures:
        tell("note: the same command tries the failed runs again")
    elif checkpoint and arguments.checkpoint is None and not Failures.status:
        Path(checkpoint).unlink(missing_ok=True)


def _run_cells(arguments: Namespace, runner: "Runner", save: Callable[[], None]) -> None:
    from cpc_mp.solver.watchers import bar_if
    from cpc_mp.theory.studies.cluster import dask_executor

    address = arguments.scheduler
    cluster: Any = nullcontext() if address is None else dask_executor(address)
    with cluster as executor, bar_if(sys.stderr.isatty()) as bar:

        def after_each() -> None:
            save()
            bar.count(len(runner.outcomes), len(runner.cells), "runs")

        runner.run(arguments.jobs, executor, after_each)


def _share(runner: "Runner") -> str:
    return f"{len(runner.outcomes)} of {count_of(len(runner.cells), 'run')}"
