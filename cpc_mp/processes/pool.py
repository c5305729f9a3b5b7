"""Local processes as an executor.

`ProcessPoolExecutor` would not do: one dying worker fails all of its calls, its workers outlive a
killed parent, they cannot be stopped in mid-call, and they run the user's script again.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from typing import Any, TypeVar

from cpc_mp.core.errors import InputError

_T = TypeVar("_T")


MAX_JOBS = 1024


def executor_for(
    jobs: int | None, executor: Executor | None
) -> AbstractContextManager[Executor | None]:
    """The user's, which is left open; or local processes; or None to work here."""
    if executor is not None and jobs is not None:
        raise InputError("give jobs or an executor, not both")
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}; "
            "a Dask client gives one with get_executor()"
        )
    return Processes(jobs) if jobs is not None and jobs > 1 else nullcontext(executor)


class WorkerError(RuntimeError):
    """A worker died, or could not make its call."""


class Processes(Executor):
    """A pool in which each of `jobs` threads drives one worker, and replaces it if it dies."""

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, _Worker] = {}  # by thread
        self._lock = threading.Lock()
        self._is_closed = False

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        return self._threads.submit(lambda: self._worker().call(partial(fn, *args, **kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Calls that have not finished are abandoned, whatever the arguments."""
        with self._lock:
            self._is_closed = True
            for worker in self._workers.values():
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()

    def _worker(self) -> "_Worker":
        with self._lock:
            if self._is_closed:
                raise CancelledError
            worker = self._workers.get(threading.get_ident())
            if worker and worker.process.poll() is None:
                return worker
            if worker:
                worker.close()
            worker = self._workers[threading.get_ident()] = _Worker()
            return worker


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "cpc_mp.processes.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # out of the reach of Ctrl-C, while it starts too
        )
        assert self.process.stdin
        assert self.process.stdout
        self._calls, self._results = self.process.stdin, self.process.stdout

    def call(self, function: Callable[[], _T]) -> _T:
        # Wrapped twice, so that a call which the worker cannot load does not spoil the pipe.
        message = pickle.dumps(pickle.dumps(function))
        result: _T
        try:
            self._calls.write(message)
            self._calls.flush()
            result, error = pickle.load(self._results)
        except (OSError, EOFError, pickle.UnpicklingError):
            code = self.close()
            how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
            raise WorkerError(f"the worker process {how}") from None
        if error:
            raise WorkerError(error)
        return result

    def close(self) -> int:
        self.process.kill()
        for pipe in (self._calls, self._results):
            with suppress(OSError):
                pipe.close()
        return self.process.wait()
