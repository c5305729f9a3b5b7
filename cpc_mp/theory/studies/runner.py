"""Takes a list of cells to their outcomes, here or on an executor, and loses none on the way."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing
from functools import partial
from queue import SimpleQueue

from cpc_mp.core.files import PathLike
from cpc_mp.core.rationals import Number, whole_number
from cpc_mp.processes.pool import MAX_JOBS, executor_for
from cpc_mp.theory.studies.cell import FAILED, Cell, Outcome
from cpc_mp.theory.studies.store import Store

Finished = Generator[tuple[Cell, Outcome], None, None]


class Runner:
    def __init__(self, cells: Sequence[Cell], checkpoint: PathLike | None = None) -> None:
        self.cells = cells
        self._store = None if checkpoint is None else Store(checkpoint, cells)
        self.outcomes = self._store.finished() if self._store else {}

    @property
    def rows(self) -> tuple[Outcome, ...]:
        """What has finished, in the grid's order."""
        return tuple(self.outcomes[cell] for cell in self.cells if cell in self.outcomes)

    def run(
        self,
        jobs: Number = None,
        executor: Executor | None = None,
        after_each: Callable[[], None] = lambda: None,
    ) -> None:
        count = whole_number(jobs, "jobs", 1, MAX_JOBS)
        waiting = [cell for cell in self.cells if cell not in self.outcomes]
        with (
            executor_for(count, executor) as workers,
            closing(_finished(waiting, workers)) as finished,
        ):
            for cell, outcome in finished:
                if self._store:
                    self._store.add(cell, outcome)
                self.outcomes[cell] = outcome
                after_each()


def _finished(cells: list[Cell], executor: Executor | None) -> Finished:
    return _on_executor(cells, executor) if executor else ((cell, cell.run()) for cell in cells)


def _on_executor(cells: list[Cell], executor: Executor) -> Finished:
    # Unlike `as_completed`, a callback also hears of a future that its executor has cancelled.
    done: SimpleQueue[Future[Outcome]] = SimpleQueue()
    running: dict[Future[Outcome], Cell] = {}
    try:
        for cell in cells:
            try:
                future = executor.submit(partial(Cell.run, cell))
            except Exception as error:
                yield cell, cell.failure(error)
            else:
                running[future] = cell
                future.add_done_callback(done.put)
        while running:
            future = done.get()
            cell = running.pop(future)
            yield cell, _outcome(cell, future)
    finally:
        for future in running:
            future.cancel()


def _outcome(cell: Cell, future: Future[Outcome]) -> Outcome:
    if future.cancelled():
        return cell.outcome(FAILED, "the executor cancelled the run, or was lost")
    error = future.exception()
    return future.result() if error is None else cell.failure(error)
