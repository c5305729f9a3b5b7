"""Those who are told of a run's stages and iterates: the progress bar, and `logging`."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from gmpy2 import mpq

from cpc_mp.core.rationals import log10
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.solver.journal import Progress

_QUIET_SECONDS = 0.3  # a run that ends sooner needs no bar, nor the import that draws it


class Watcher:
    """Is told of each stage and each iterate. This one shows nothing."""

    def stage(self, words: str) -> None:
        pass

    def step(self, step: Progress, target: mpq | None) -> None:
        pass

    def count(self, done: int, total: int, nouns: str) -> None:
        pass


def log_stage(words: str) -> None:
    if logging := sys.modules.get("logging"):  # or else nobody can be listening
        logging.getLogger("cpc_mp").info("%s", words)


@contextmanager
def bar_if(is_wanted: bool) -> Iterator[Watcher]:
    if not is_wanted:
        yield Watcher()
        return
    bar = _Bar()
    try:
        yield bar
    finally:
        bar.close()


class _Bar(Watcher):
    """It names the stage, and measures the orders of magnitude that the gap has fallen."""

    def __init__(self) -> None:
        self._highest = float("-inf")
        self._state: dict[str, Any] = {"description": "setting up"}
        self._progress: Any = None
        self._due = time.monotonic() + _QUIET_SECONDS
        self._is_iterating = False
        self._timer = threading.Timer(_QUIET_SECONDS, self._open)  # a stage may be one long call
        self._timer.start()

    def _open(self) -> None:
        self._progress = _start_bar()
        self._progress.update(self._progress.task_ids[0], **self._state)

    def _show(self, is_iterating: bool, **state: Any) -> None:
        """A change of stage is drawn at once, and further iterations at the bar's own pace."""
        self._state |= state
        if time.monotonic() >= self._due:
            self._timer.join()
            is_change = not (is_iterating and self._is_iterating)
            self._progress.update(self._progress.task_ids[0], refresh=is_change, **self._state)
            self._is_iterating = is_iterating

    def stage(self, words: str) -> None:
        self._show(False, description=words)

    def step(self, step: Progress, target: mpq | None) -> None:
        if step.gap:
            now = log10(abs(step.gap))
            self._highest = max(self._highest, now)
            self._show(
                True,
                description=f"iteration {step.iteration}, gap {decimal_text(step.gap, 2)}",
                completed=self._highest - now,
                total=None if target is None else max(self._highest - log10(target), 1),
            )

    def count(self, done: int, total: int, nouns: str) -> None:
        self._show(True, description=f"{done} of {total} {nouns}", completed=done, total=total)

    def close(self) -> None:
        self._timer.cancel()
        self._timer.join()
        if self._progress is not None:
            self._progress.stop()


def _start_bar() -> Any:
    """A rich progress display with one task, which vanishes when it is stopped."""
    import rich.progress
    from rich.console import Console
    from rich.progress import BarColumn, ProgressColumn, Task, TextColumn
    from rich.text import Text

    class Clock(ProgressColumn):
        """rich's own stops when the bar is full, and the exact finish comes after that."""

        def render(self, task: Task) -> Text:
            return Text(str(timedelta(seconds=int(task.elapsed or 0))), style="progress.elapsed")

    columns = BarColumn(), Clock(), TextColumn("{task.description}", markup=False)
    progress = rich.progress.Progress(*columns, console=Console(stderr=True), transient=True)
    progress.add_task("", total=None)
    progress.start()
    return progress
