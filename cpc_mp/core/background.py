"""Long calls into compiled code, which run in a thread so that they can be left."""

import threading
from collections.abc import Callable
from contextvars import copy_context
from typing import Generic, TypeVar

from cpc_mp.core.clock import check_time

T = TypeVar("T")
_CALL = "cpc_mp call"
_POLL_SECONDS = 0.05


class Background(Generic[T]):
    """A long call into compiled code, in a thread, so that Ctrl-C and the deadline still act.

    After either, the call runs on to its end unheeded. `news` is set when it ends.
    """

    def __init__(self, call: Callable[[], T], news: threading.Event | None = None) -> None:
        self.is_finished, self._news = False, news or threading.Event()
        self._results: list[T] = []
        self._errors: list[BaseException] = []
        # The context holds numpy's error state.
        self.thread = threading.Thread(
            target=copy_context().run, name=_CALL, args=[self._work, call]
        )
        self.thread.start()

    def _work(self, call: Callable[[], T]) -> None:
        try:
            self._results.append(call())
        except BaseException as error:
            self._errors.append(error)
        self.is_finished = True
        self._news.set()

    def wait(self, is_enough: Callable[[], bool] = bool) -> None:
        """Until it ends, or else until there is enough news."""
        while not (self.is_finished or is_enough()):
            self._news.wait(_POLL_SECONDS)
            self._news.clear()
            check_time()

    def result(self) -> T:
        self.wait()
        self.thread.join()
        if self._errors:
            raise self._errors[0]
        return self._results[0]


def interruptibly(call: Callable[[], T]) -> T:
    return Background(call).result()


def is_call_abandoned() -> bool:
    """Whether a call that nobody waits for any more is still running."""
    return any(thread.name == _CALL for thread in threading.enumerate())
