"""A point x and multipliers y in many digits, and how far they are from each bound and cost.

Each difference is first found in doubles, and again in MPFR only if its terms nearly cancel.
"""

import math
from collections.abc import Iterable
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.linalg.field import Field
from cpc_mp.exact.program import BASIC, LOWER, UPPER, Program
from cpc_mp.interior.backends.compressed import converted_once
from cpc_mp.interior.backends.protocol import Vector
from cpc_mp.solver.portfolio.doubles import LARGEST, Doubles

_FIELD = Field.rounded(640)  # the greatest magnification, and 200 bits for the spread of the data
_CANCELLED = 1e-11  # of its terms; a larger difference has five right digits in doubles
_BATCH = 50_000  # products, between two looks at the clock


class _Numbers(NamedTuple):
    """The same numbers twice."""

    long: Vector
    doubles: Vector

    @classmethod
    def of(cls, values: Iterable[Any], missing: float = 0) -> "_Numbers":
        long = converted_once(partial(_long, missing=missing), values)
        return cls(long, long.astype(float))

    def put(self, places: Vector, long: Vector) -> None:
        self.long[places], self.doubles[places] = long, long.astype(float)


class LongPoint:
    """It begins at zero. Its matrix is (I; A), which maps x to all the variables."""

    def __init__(self, program: Program, doubles: Doubles) -> None:
        self._n, self.m = n, m = program.n, program.m
        self._rows = doubles.rows
        self._columns = np.repeat(np.arange(n), np.diff(doubles.starts))
        with _FIELD.active():
            self._entries = _Numbers.of(chain.from_iterable(map(dict.values, program.columns)))
            self._cost = _Numbers.of(program.cost)
            self._lower = _Numbers.of(program.lower, -math.inf)
            self._upper = _Numbers.of(program.upper, math.inf)
            self._x, self._y = (_Numbers(_zeros(size), np.zeros(size)) for size in (n, m))

    def move(self, x: Vector, y: Vector) -> None:
        with _FIELD.active():
            for vector, change in ((self._x, x[: self._n]), (self._y, y)):
                moved = np.flatnonzero(change)
                vector.put(moved, vector.long[moved] + change[moved].astype(object))

    @np.errstate(all="ignore")
    def room(self, sides: Vector) -> tuple[Vector, Vector]:
        """The lower and the upper bounds less (x, Ax), once each nonbasic x_j is on its bound."""
        n, x, ends = self._n, self._x, (self._lower, self._upper)
        spend(Cost.REFINE * len(sides))
        for side, bounds in zip((LOWER, UPPER), ends, strict=True):
            resting = np.flatnonzero((sides[:n] == side) & np.isfinite(bounds.doubles[:n]))
            x.long[resting], x.doubles[resting] = bounds.long[resting], bounds.doubles[resting]
        sums, sizes = self._in_doubles(x, self._columns, self._rows, self.m)
        z, sizes = np.append(x.doubles, sums), np.append(abs(x.doubles), sizes)
        rooms = [bounds.doubles - z for bounds in ends]
        is_tight = (sides != BASIC) & (sizes > 0)
        doubtful = [is_tight | ~(abs(room) >= _CANCELLED * sizes) for room in rooms]
        with _FIELD.active():
            wanted = np.logical_or(*doubtful)[n:]
            long_z = np.append(x.long, self._in_mpfr(x, self._columns, self._rows, wanted))
            for room, bounds, again in zip(rooms, ends, doubtful, strict=True):
                room[again] = (bounds.long[again] - long_z[again]).astype(float)
        lower, upper = (
            np.where(abs(bounds.doubles) == math.inf, bounds.doubles, _in_range(room))
            for room, bounds in zip(rooms, ends, strict=True)
        )
        return lower, upper

    @np.errstate(all="ignore")
    def reduced_costs(self, sides: Vector) -> Vector:
        """(c - A'y, y)."""
        prices, sizes = self._in_doubles(self._y, self._rows, self._columns, self._n)
        d = self._cost.doubles - prices
        again = (sides[: self._n] == BASIC) | ~(abs(d) >= _CANCELLED * sizes)
        with _FIELD.active():
            prices = self._in_mpfr(self._y, self._rows, self._columns, again)
            d[again] = (self._cost.long[again] - prices[again]).astype(float)
        return _in_range(np.append(d, self._y.doubles))

    def _in_doubles(
        self, vector: _Numbers, factors: Vector, sums: Vector, count: int
    ) -> tuple[Vector, Vector]:
        """Entry k of A times vector[factors[k]] is a term of sum sums[k]. Also the sums' sizes."""
        terms = self._entries.doubles * vector.doubles[factors]
        return np.bincount(sums, terms, count), np.bincount(sums, abs(terms), count)

    def _in_mpfr(self, vector: _Numbers, factors: Vector, sums: Vector, wanted: Vector) -> Vector:
        """Those of the same sums that are wanted."""
        totals = _zeros(len(wanted))
        needed = np.flatnonzero(wanted[sums] & (vector.doubles != 0)[factors])
        spend(len(needed))
        for start in range(0, len(needed), _BATCH):
            check_time()
            k = needed[start : start + _BATCH]
            np.add.at(totals, sums[k], self._entries.long[k] * vector.long[factors[k]])
        return totals


def _long(values: Iterable[Any], missing: float) -> Vector:
    return np.fromiter((_FIELD.number(missing if v is None else v) for v in timed(values)), object)


def _zeros(count: int) -> Vector:
    return np.full(count, _FIELD.number(0), object)


def _in_range(values: Vector) -> Vector:
    return np.nan_to_num(values).clip(-LARGEST, LARGEST)
