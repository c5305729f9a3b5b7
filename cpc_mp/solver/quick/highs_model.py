"""The only code that talks to HiGHS: a program in doubles goes in, and a suggestion comes out."""

import math
import threading
import time
from collections.abc import Mapping
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple, Self

import highspy
import numpy as np

from cpc_mp.core.background import Background
from cpc_mp.core.work import Cost, Pausing, count_pivots, spend
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, UPPER, Basis
from cpc_mp.interior.backends.protocol import Vector
from cpc_mp.solver.quick.doubles import LARGEST, Doubles

_Status = highspy.HighsModelStatus
_Callback = highspy.cb.HighsCallbackType
TURN = 200  # pivots, between two pauses
_PASSES_PER_PIVOT = 7  # of the interior method over the matrix: as long as a costly pivot takes
_SILENT_SECONDS, _SIZE_PER_SILENCE = 3, 100_000  # several times what presolve takes
_SECONDS_TO_STOP, _SECONDS_TO_IDLE = 0.02, 0.1
_PIVOTS_PER_VARIABLE = 5  # ordinary models need under two
_SIDES = np.array([LOWER, BASIC, UPPER, NONBASIC_FREE, LOWER])  # by the value of HighsBasisStatus
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "ipm_iteration_limit": 200,
    "small_matrix_value": 1e-12,
    "large_matrix_value": 10 * LARGEST,
}
FROM_A_BASIS = {
    "solver": "simplex",
    "presolve": "off",
    "simplex_strategy": 0,  # primal pivots if the basis is feasible, and otherwise dual ones
    "simplex_dual_edge_weight_strategy": 1,  # Devex, as steepest edge begins with a solve a row
}


class Suggestion(NamedTuple):
    basis: Basis
    is_optimal: bool  # in HiGHS's opinion
    is_unbounded: bool
    error: float  # the most by which its solution misses a bound or a sign
    pivots: int
    x: Vector
    y: Vector


class _Watch:
    """HiGHS's callback. It counts the run's progress in pivots, alike on any machine."""

    def __init__(self) -> None:
        self.news, self.call_to_go_on = threading.Event(), threading.Event()
        self.is_abandoned, self.enough = False, math.inf
        self.restart()

    def restart(self) -> None:
        self.heard_at, self.horizon = time.monotonic(), math.inf
        self._pivots = self._passes = 0

    @property
    def progress(self) -> int:
        return self._pivots + self._passes // _PASSES_PER_PIVOT

    def __call__(self, kind: Any, _message: str, state: Any, control: Any, _data: Any) -> None:
        if int(kind) == int(_Callback.kCallbackIpmInterrupt):
            self._passes += 1
        else:
            self._pivots = max(self._pivots, state.simplex_iteration_count)
        self.heard_at = time.monotonic()
        if self.progress >= self.horizon:
            self.horizon = math.inf
            self.news.set()
        self.call_to_go_on.clear()
        if self.progress >= self.enough and not self.is_abandoned:
            self.call_to_go_on.wait(_SECONDS_TO_IDLE)
        if self.is_abandoned:
            control.user_interrupt = True


class HighsModel:
    """One program in HiGHS. It runs in the background, and its owner waits a turn at a time."""

    def __init__(self, doubles: Doubles, options: Mapping[str, Any]) -> None:
        self._doubles, self._n = doubles, len(doubles.cost)
        self._watch, self._pivots, self._charged = _Watch(), 0, 0
        self._size = len(doubles.entries) + len(doubles.lower)
        self._call: Background[Suggestion | None] | None = None
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        most_pivots = 1000 + _PIVOTS_PER_VARIABLE * len(doubles.lower)
        for name, value in {**_OPTIONS, "simplex_iteration_limit": most_pivots, **options}.items():
            self._highs.setOptionValue(name, value)
        n, (lower, upper) = self._n, _without_far_bounds(doubles.lower, doubles.upper)
        sizes, by_columns = (n, len(lower) - n, len(doubles.entries)), highspy.MatrixFormat.kColwise
        vectors = doubles.cost, lower[:n], upper[:n], lower[n:], upper[n:]
        form, continuous = (int(by_columns), int(highspy.ObjSense.kMinimize), 0), np.zeros(n, int)
        status = self._highs.passModel(*sizes, *form, *vectors, *doubles[:3], continuous)
        self._is_accepted = status != highspy.HighsStatus.kError

    def __enter__(self) -> Self:
        # HiGHS keeps its callback out of the collector's sight, so that must not lead back to it.
        self._highs.setCallback(self._watch, None)
        self._highs.startCallback(_Callback.kCallbackSimplexInterrupt)
        self._highs.startCallback(_Callback.kCallbackIpmInterrupt)
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        self._watch.is_abandoned = True
        self._watch.call_to_go_on.set()
        if self._call and error_type in (None, GeneratorExit):
            self._call.thread.join(_SECONDS_TO_STOP)
        if not self._call or self._call.is_finished:
            self._highs.clear()
            self._call = None

    def start_from(self, basis: Basis) -> None:
        statuses = [highspy.HighsBasisStatus(value) for value in range(4)]
        status_of = dict(zip(_SIDES.tolist(), statuses, strict=False))
        given, sides = highspy.HighsBasis(), [status_of[side] for side in basis.sides]
        given.col_status, given.row_status = sides[: self._n], sides[self._n :]
        self._highs.setBasis(given)

    def change(self, cost: Vector, lower: Vector, upper: Vector) -> None:
        """New costs and bounds for the same matrix."""
        n, (lower, upper) = self._n, _without_far_bounds(lower, upper)
        columns = np.arange(n, dtype=np.int32)
        self._highs.changeColsCost(n, columns, cost)
        self._highs.changeColsBounds(n, columns, lower[:n], upper[:n])
        rows = np.arange(len(lower) - n, dtype=np.int32)
        self._highs.changeRowsBounds(len(rows), rows, lower[n:], upper[n:])

    def start(self) -> None:
        if self._call is None:
            self._watch.restart()
            self._charged, self._call = 0, Background(self._run, self._watch.news)

    def idle_from(self, progress: float) -> None:
        """Two busy threads slow each other, so one that is far ahead of a race eases off."""
        self._watch.enough = progress
        self._watch.call_to_go_on.set()

    def end_before(self, horizon: int) -> int | None:
        """The progress at which the run ends, if that is short of the horizon.

        Presolve gives no sign of progress. If it is silent for very long, it is not waited for.
        """
        self.start()
        assert self._call is not None
        watch, patience = self._watch, _SILENT_SECONDS * (1 + self._size / _SIZE_PER_SILENCE)
        watch.horizon = horizon
        self._call.wait(
            lambda: watch.progress >= horizon or time.monotonic() > watch.heard_at + patience
        )
        return watch.progress if self._call.is_finished and watch.progress < horizon else None

    def charge(self, progress: int) -> None:
        spend(self._size * max(progress - self._charged, 0) // Cost.HIGHS_SPEEDUP)
        self._charged = max(progress, self._charged)

    def suggest_in_turns(self) -> Pausing[Suggestion | None]:
        for horizon in count(TURN, TURN):
            if self.end_before(horizon) is not None:
                break
            self.charge(horizon)
            yield
        return self.suggest()

    def suggest(self) -> Suggestion | None:
        self.start()
        assert self._call is not None
        suggestion, self._call = self._call.result(), None
        spend(2 * self._size)
        self.charge(self._pivots)
        count_pivots(self._pivots)
        return suggestion

    def _run(self) -> Suggestion | None:
        highs = self._highs
        if not self._is_accepted:
            return None
        try:
            highs.run()
            info = highs.getInfo()
            self._pivots = max(info.simplex_iteration_count, 0)
            status, basis, solution = highs.getModelStatus(), highs.getBasis(), highs.getSolution()
            if not basis.valid or self._watch.is_abandoned:
                return None
            sides = _SIDES[list(map(attrgetter("value"), basis.col_status + basis.row_status))]
            x, y = (np.nan_to_num(v) for v in (solution.col_value, solution.row_dual))
            found = Basis(sides.tolist(), self._witness(sides, status))
            opinion = status == _Status.kOptimal, status == _Status.kUnbounded
            error = max(info.max_primal_infeasibility, info.max_dual_infeasibility)
            return Suggestion(found, *opinion, error, self._pivots, x, y)
        finally:
            highspy.Highs.resetGlobalScheduler(False)  # it belongs to this thread

    def _witness(self, sides: Vector, status: Any) -> int | None:
        """A ray is a row or a column of the tableau. This is the variable that it belongs to."""
        if status not in (_Status.kInfeasible, _Status.kUnbounded):
            return None
        is_row = status == _Status.kInfeasible
        _, has_ray, ray = self._highs.getDualRay() if is_row else self._highs.getPrimalRay()
        if not has_ray:
            return None
        starts, rows, entries, *_ = self._doubles
        n, m, ray = self._n, len(sides) - self._n, np.nan_to_num(ray).clip(-LARGEST, LARGEST)
        columns = np.repeat(np.arange(n), np.diff(starts))
        if is_row:
            rates = [np.bincount(columns, entries * ray[rows], n), ray]
        else:
            rates = [ray, np.bincount(rows, entries * ray[columns], m)]
        return int((abs(np.concatenate(rates)) * ((sides == BASIC) == is_row)).argmax())


def _without_far_bounds(lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    lower = np.where(lower <= -LARGEST, -math.inf, lower)
    return lower, np.where(upper >= LARGEST, math.inf, upper)
