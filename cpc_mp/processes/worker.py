"""A worker process: takes calls on standard input, and returns their results on standard output."""

import os
import pickle
import signal
import sys
import threading
import warnings
from queue import SimpleQueue
from typing import Any, BinaryIO

from cpc_mp.core.text import printable


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    warnings.formatwarning = _plain_warning
    requests, results = _private_pipes()
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    while True:
        reply = pickle.dumps(_answer(calls.get()))
        try:
            results.write(reply)
            results.flush()
        except OSError:
            os._exit(0)


def _plain_warning(message: Warning | str, *_: Any, **__: Any) -> str:
    """It goes straight to the parent's standard error, where a place in this code says nothing."""
    return f"warning: {printable(str(message))}\n"


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move both pipes off the standard descriptors, where a library could spoil them.

    On Windows, importing numpy is also reported to hang while a thread reads standard input.
    """
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    results = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return requests, results


def _listen(requests: BinaryIO, calls: SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, even by SIGKILL, and the worker ends with it."""
    try:
        while True:
            calls.put(pickle.load(requests))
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
