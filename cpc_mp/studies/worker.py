"""A worker process: takes calls on standard input, and returns their results on standard output."""

import os
import pickle
import signal
import sys
import threading
from queue import SimpleQueue
from typing import Any


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    results = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's output would spoil the pipe
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        reply = pickle.dumps(_answer(calls.get()))
        try:
            results.write(reply)
            results.flush()
        except OSError:
            os._exit(0)


def _listen(calls: SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, even by SIGKILL, and the worker ends with it."""
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(call: bytes) -> tuple[Any, str | None]:
    """The result, or else why there is none."""
    try:
        return pickle.loads(call)(), None
    except Exception as error:
        return None, f"{type(error).__name__}: {error}"


if __name__ == "__main__":
    serve()
