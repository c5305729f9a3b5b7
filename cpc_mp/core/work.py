"""The meter of work, and the table of what each operation costs. Each thread has its own meter.

Every choice of the solver rests on work and never on the clock, so the same input gives the same
answer on any machine. The unit is one multiplication and addition in a Python loop.
"""

import threading
from collections.abc import Generator
from typing import TypeAlias, TypeVar

T = TypeVar("T")
# A computation that pauses now and then, so that others can take a turn.
Pausing: TypeAlias = Generator[None, None, T]


class Cost:
    """The work of each operation that is more than a count of its own multiplications."""

    # For each entry or variable of a program
    LOAD_TABLEAU = 3
    PROVE_BASIS = 3
    SCALE = 10
    PRESOLVE = 20
    SET_UP_INTERIOR = 20
    REFINE = 15
    # For each entry or variable that a step meets
    PRICE = 4
    RATIO_TEST = 5
    SUBSTITUTE = 4
    SOLVE_EXACTLY = 5
    # Once
    ELIMINATION_STEP = 30
    SINGLETON = 8
    INTERIOR_ITERATION = 2500
    IMPORT = 500_000  # of scipy or FLINT
    # How many times faster than Python compiled code is
    FLINT_SPEEDUP = 100
    HIGHS_SPEEDUP = 300  # a pivot counts as one pass over the program


class Budget:
    """The work that an attempt may take. A pass is the size of the program."""

    FIRST_ROUND = 300_000  # of the schedule: about what importing numpy costs
    EXACT_PIVOTS = 200_000  # on a tiny model: about what importing numpy and HiGHS costs
    QUICK_PASSES = 30  # about what HiGHS and the prover take at best
    WARM_HIGHS = 15_000  # with one pass, about what a short run of HiGHS from a basis takes
    REPAIR = 50_000  # of a slightly wrong basis after crossover, and in addition
    REPAIR_PASSES = 20  # these, or
    CHEAP_REPAIR_PASSES = 400  # these where pivots are cheap and more iterations would be dear


class _Meter(threading.local):
    work = pivots = 0


_meter = _Meter()


def spend(work: int) -> None:
    _meter.work += work


def work_done() -> int:
    """The work of this thread so far. Only differences have a meaning."""
    return _meter.work


def count_pivots(count: int = 1) -> None:
    _meter.pivots += count


def pivots_done() -> int:
    """The simplex pivots of this thread so far. Only differences have a meaning."""
    return _meter.pivots


def without_pause(computation: Pausing[T]) -> T:
    while True:
        try:
            next(computation)
        except StopIteration as end:
            result: T = end.value
            return result
