"""A running Dask cluster as an executor."""

import logging
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from cpc_mp.base.errors import InputError, InputWarning
from cpc_mp.base.text import quoted

_CONNECT_SECONDS = 5


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is optional: pip install 'dask[distributed]'"
        ) from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    connect: Any = distributed.Client
    with _silenced("distributed", "tornado", "asyncio"):
        try:
            client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # Dask has no one type for a bad address or a bad reply
            cause = str(error.__cause__ or error).rpartition(">: ")[2] or "it does not answer"
            raise InputError(
                f"cannot reach a Dask scheduler at {quoted(address, 80)}: {cause}"
            ) from None
        try:
            if not client.nthreads():
                warnings.warn("the Dask cluster has no workers yet; waiting", InputWarning, 1)
            yield client.get_executor(pure=False)
        finally:
            client.close()


@contextmanager
def _silenced(*names: str) -> Iterator[None]:
    """Dask logs tracebacks for a lost connection, which the rows of the study report anyway."""
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
