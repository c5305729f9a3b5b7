"""M of a small dense matrix, from every one of its minors."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.rationals import bit_length
from cpc_mp.exact.linalg.sparse import cleared, transposed_by_key
from cpc_mp.exact.program import SparseColumn
from cpc_mp.interior.cone.subdeterminant_m import Submatrix, product_cost

_WORK_BUDGET = 20_000_000  # products; two or three seconds, and enough for 8 x 20
_MOST_ROWS = 20  # already far past the budget, so larger minors need not be counted
_MOST_BITS = 2**17  # of all the entries


def largest_minor(columns: Sequence[SparseColumn]) -> Submatrix | None:
    """The submatrix that attains M, or None if there are too many."""
    core, size = dict(enumerate(columns)), -1
    while size != len(core):
        size, rows = len(core), _essential(transposed_by_key(_essential(core)))
        core = _essential(transposed_by_key(rows))
    rows = transposed_by_key(core)
    is_wide = len(rows) <= len(core)
    if (found := _largest_of(core if is_wide else rows)) is None:
        return None
    across, along, value = found
    single, i, j = max(
        (abs(a), i, j) for j, column in enumerate(columns) for i, a in column.items()
    )
    if single >= value:
        return Submatrix([i], [j], single)
    return Submatrix(across, along, value) if is_wide else Submatrix(along, across, value)


def _essential(lines: dict[int, SparseColumn]) -> dict[int, SparseColumn]:
    """A unit vector, such as a slack's, only repeats smaller minors, and so does a line's twin."""
    distinct: dict[frozenset[tuple[int, mpq]], int] = {}
    for k, line in lines.items():
        check_time()
        if len(line) > 1 or any(abs(a) != 1 for a in line.values()):
            sign = 1 if line[min(line)] > 0 else -1
            distinct.setdefault(frozenset((i, sign * a) for i, a in line.items()), k)
    return {k: lines[k] for k in sorted(distinct.values())}


def _largest_of(columns: dict[int, SparseColumn]) -> Submatrix | None:
    """Each minor is expanded along its last column, for all sets of columns at once."""
    rows, names = sorted(set().union(*columns.values())), list(columns)
    m, n, best = len(rows), len(names), Submatrix([], [], mpq(0))
    if not n:
        return best
    if sum(bit_length(a) for column in columns.values() for a in column.values()) > _MOST_BITS:
        return None
    integers, denominators = zip(*map(cleared, columns.values()), strict=True)
    bits = max(a.bit_length() for column in integers for a in column.values())
    counts = {k: k * math.comb(m, k) * math.comb(n, k) for k in range(1, min(m, _MOST_ROWS) + 1)}
    if sum(count * product_cost(k * bits) for k, count in counts.items()) > _WORK_BUDGET:
        return None
    a = {i: np.array([column.get(i, 0) for column in integers], object) for i in rows}
    places: dict[tuple[int, ...], int] = {(): 0}
    minors: dict[tuple[int, ...], np.ndarray] = {(): np.ones(1, object)}
    scales = np.ones(1, object)
    for k in counts:
        sets = list(combinations(range(n), k))
        rest, last = np.array([(places[chosen[:-1]], chosen[-1]) for chosen in sets]).T
        places, smaller, minors = {chosen: t for t, chosen in enumerate(sets)}, minors, {}
        for chosen in combinations(rows, k):
            minors[chosen] = np.zeros(len(sets), object)
            for t, i in enumerate(chosen):
                check_time()
                without = smaller[chosen[:t] + chosen[t + 1 :]]
                minors[chosen] += ((-1) ** t * a[i])[last] * without[rest]
        scales = scales[rest] * np.array(denominators, object)[last]
        sizes = abs(np.array(list(minors.values())))
        value, t = max((mpq(size, scales[t]), t) for t, size in enumerate(sizes.max(axis=0)))
        if value > best.value:
            across = list(list(minors)[sizes[:, t].argmax()])
            best = Submatrix(across, [names[j] for j in sets[t]], value)
    return best
