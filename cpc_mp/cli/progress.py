"""Watching a run: a log of its iterations, or a progress bar on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from gmpy2 import mpq

from cpc_mp.cli.output import Failures, emit, folded
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.solver.journal import Progress
from cpc_mp.solver.watchers import Watcher, bar_if


@contextmanager
def watching(log: bool, stdout_is_free: bool, has_files: bool = False) -> Iterator[Watcher]:
    if log:
        yield _Log(sys.stdout if stdout_is_free else sys.stderr, has_files)
    else:
        with bar_if(sys.stderr.isatty()) as watcher:
            yield watcher


class _Log(Watcher):
    """Stages are remarks, so they go to standard error and leave the table whole."""

    _LINE = "{:>9} {:>14} {:>14} {:>11} {:>12} {:>8} {:>6}"  # 80 columns

    def __init__(self, stream: TextIO, has_files: bool) -> None:
        self._stream, self._has_files, self._has_header = stream, has_files, False

    def stage(self, words: str) -> None:
        emit("\n".join(folded("stage: ", words)), sys.stderr)

    def step(self, step: Progress, target: mpq | None) -> None:
        if not self._has_header:
            self._print("iteration", "mu", "gap", "lambda", "lambda_dual", "centring", "digits")
            self._has_header = True
        lambdas = [*(decimal_text(value, 5) for value in step.lambdas), "-", "-"][:2]
        sizes = (decimal_text(value, 6) for value in (step.mu, step.gap))
        self._print(step.iteration, *sizes, *lambdas, step.centring_steps, step.dps)

    def _print(self, *cells: object) -> None:
        emit(self._LINE.format(*cells), self._stream)
        if Failures.status and not self._has_files:
            raise BrokenPipeError  # the answer would have nowhere to go
