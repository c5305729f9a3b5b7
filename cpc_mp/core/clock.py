"""The deadline that long loops look at. It only ever stops a run, and each thread has its own."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from operator import length_hint
from typing import TypeVar

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, exact

T = TypeVar("T")

_BATCH = 128
_LONGEST_SECONDS = 10**12  # a longer time limit is as good as none, and might not fit a float
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    """The time limit has passed."""


@contextmanager
def time_limit(seconds: float | None, since: float | None = None) -> Iterator[None]:
    """Make `check_time` raise inside this block once `seconds` have passed, from now or `since`."""
    end = math.inf if seconds is None else (since or time.monotonic()) + seconds
    token = _deadline.set(min(end, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def without_time_limit() -> Iterator[None]:
    token = _deadline.set(math.inf)
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_of(limit: Number) -> float | None:
    """The checked value of the option `time_limit`."""
    if limit is None:
        return None
    seconds = exact(limit, "time_limit")
    if seconds < 0:
        raise InputError("time_limit must not be negative")
    return float(seconds if seconds < _LONGEST_SECONDS else _LONGEST_SECONDS)


@contextmanager
def limited_to(limit: Number, failure: str, since: float | None = None) -> Iterator[None]:
    """The user's time limit on a call that has no status to report it: it raises `TimeoutError`."""
    try:
        with time_limit(seconds_of(limit), since):
            yield
    except OutOfTime:
        raise TimeoutError(f"{failure} within the time limit") from None


def check_time() -> None:
    if time.monotonic() > _deadline.get():
        raise OutOfTime


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


def timed(items: Iterable[T]) -> Iterable[T]:
    """The items, with a look at the clock before each batch of them."""
    check_time()
    return items if length_hint(items, _BATCH) < _BATCH else chain.from_iterable(_batches(items))


def _batches(items: Iterable[T]) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, _BATCH)):
        check_time()
        yield batch
