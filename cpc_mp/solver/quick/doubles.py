"""A program rounded to doubles, as HiGHS takes it."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain, compress, count
from operator import is_not
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.work import spend
from cpc_mp.exact.program import Program
from cpc_mp.interior.backends.compressed import converted_once
from cpc_mp.interior.backends.protocol import Vector

LARGEST = 1e15  # beyond it a bound is left out, and any other number is cut down to it
_WELL_SCALED = 1e-9, 1e9  # HiGHS's own scaling copes with entries in this range
_MOST_SQUARES, _MOST_SQUARES_PER_ENTRY = 10**7, 500


class Doubles(NamedTuple):
    """A is in compressed columns."""

    starts: Vector
    rows: Vector
    entries: Vector
    cost: Vector
    lower: Vector
    upper: Vector

    @classmethod
    def of(cls, program: Program) -> "Doubles":
        """Only what differs is rounded, if a program with the same matrix was rounded before."""
        spend(2 * program.size)
        data, missing = (program.cost, program.lower, program.upper), (0, -math.inf, math.inf)
        if cls in program.shared:
            earlier_data, earlier = program.shared[cls]
            doubles = cls(
                *earlier[:3], *map(_rounded_anew, earlier[3:], earlier_data, data, missing)
            )
        else:
            doubles = cls(
                np.cumsum([0, *map(len, program.columns)]),
                np.fromiter(chain.from_iterable(program.columns), dtype=np.int32),
                _rounded_once(chain.from_iterable(map(dict.values, program.columns))),
                *map(_rounded_once, data, missing),
            )
        program.shared[cls] = data, doubles
        return doubles

    @property
    def is_in_range(self) -> bool:
        return bool(abs(self.entries).max(initial=0) < LARGEST)

    @property
    def suits_presolve(self) -> bool:
        """Its time can grow with the square of a column's length, and it cannot be stopped."""
        squares = float((np.diff(self.starts).astype(float) ** 2).sum())
        return squares <= max(_MOST_SQUARES, _MOST_SQUARES_PER_ENTRY * len(self.entries))

    @property
    def is_well_scaled(self) -> bool:
        least, most = _WELL_SCALED
        bounds = abs(np.concatenate([self.lower, self.upper]))
        others = abs(self.cost), bounds[np.isfinite(bounds)]
        sizes = abs(self.entries)
        return bool(
            least <= sizes.min(initial=1)
            and sizes.max(initial=1) <= most
            and all(not part.any() or least**0.5 <= part.max() < LARGEST for part in others)
        )


def rounded(values: Iterable[mpq | None], missing: float = 0) -> Vector:
    """The nearest doubles within the largest size, and `missing` for None."""
    numbers = list(values)
    try:
        doubles = [math.nan if v is None else float(v) if v else 0.0 for v in timed(numbers)]
    except OverflowError:
        most = mpq(LARGEST)
        return rounded((v and min(max(v, -most), most) for v in numbers), missing)
    array = np.array(doubles).clip(-LARGEST, LARGEST)
    return np.where(np.isnan(array), missing, array)


def _rounded_once(values: Iterable[mpq | None], missing: float = 0) -> Vector:
    return converted_once(partial(rounded, missing=missing), values)


def _rounded_anew(
    doubles: Vector, earlier: Sequence[mpq | None], values: Sequence[mpq | None], missing: float
) -> Vector:
    places, changed = list(compress(count(), map(is_not, earlier, values))), doubles.copy()
    changed[places] = rounded(map(values.__getitem__, places), missing)
    return changed
