"""Sparse Gaussian elimination in Markowitz's order, in any field."""

import heapq
from collections.abc import Mapping
from typing import Any, NamedTuple

from cpc_mp.core.clock import check_time
from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.linalg.arithmetic import Arithmetic, NoiseTest, Scalar, Sparse
from cpc_mp.exact.linalg.sparse import transposed_by_key

_THRESHOLD = 0.1  # a rounded pivot is at least this share of the largest entry in its column
_CORE_DENSITY = 0.4


class Singular(Exception):
    """A square matrix has no inverse."""


class EliminationStep(NamedTuple):
    row: int
    column: int
    pivot: Scalar
    rest_of_row: Sparse
    multipliers: Sparse  # by the row that each one cleared


class Elimination:
    """`steps` factor a largest nonsingular block of the matrix.

    A column is dependent once it has shrunk to `tolerance` times its size. With a
    `smallest_core`, the steps stop when a dense matrix of at least that size is left, which is
    then in `core_rows` and `core_columns`.
    """

    def __init__(
        self,
        columns: Mapping[int, Sparse],
        field: Arithmetic,
        tolerance: Scalar = 0,
        smallest_core: int | None = None,
    ) -> None:
        self._is_noise, self._price = self._noise_test(field), field.price
        self._smallest_core = smallest_core
        self._negligible = {
            j: tolerance * max(map(abs, column.values()), default=0)
            for j, column in (columns.items() if tolerance else ())
        }
        self._rows = dict(sorted(transposed_by_key(columns).items()))
        self._in_column = {j: set(column) for j, column in columns.items() if column}
        self.steps: list[EliminationStep] = []
        if not tolerance and smallest_core is None:
            self._take_singletons()
        self._nonzeros = sum(map(len, self._rows.values()))
        self._row_queue = sorted((len(row), i) for i, row in self._rows.items())
        self._column_queue = sorted((len(rows), j) for j, rows in self._in_column.items())
        while pivot := self._next_pivot():
            self._eliminate(*pivot)
        self.core_rows, self.core_columns = self._rows, list(self._in_column)

    def _noise_test(self, field: Arithmetic) -> NoiseTest | None:
        return field.is_noise

    def _take_singletons(self) -> None:
        """Most of a basis is triangular. Those pivots change no other entry, and need no search."""
        rows, in_column, steps = self._rows, self._in_column, self.steps
        ready = [j for j, found in in_column.items() if len(found) == 1]
        for j in ready:  # which grows meanwhile
            if len(in_column[j]) == 1:
                [i] = in_column.pop(j)
                rest = rows.pop(i)
                steps.append(EliminationStep(i, j, rest.pop(j), rest, {}))
                for other in rest:
                    in_column[other].remove(i)
                    if len(in_column[other]) == 1:
                        ready.append(other)
        check_time()
        ready = [i for i, row in rows.items() if len(row) == 1]
        for i in ready:
            if i in rows:
                [(j, pivot)] = rows.pop(i).items()
                multipliers = {k: rows[k].pop(j) / pivot for k in in_column.pop(j) if k != i}
                steps.append(EliminationStep(i, j, pivot, {}, multipliers))
                for other in multipliers:
                    if len(rows[other]) == 1:
                        ready.append(other)
                    elif not rows[other]:
                        del rows[other]
        entries = sum(len(step.rest_of_row) + len(step.multipliers) for step in steps)
        spend(Cost.SINGLETON * len(steps) + int(self._price * entries))

    def _next_pivot(self) -> tuple[int, int] | None:
        """The cheaper of the best pivots in the shortest column and the shortest row."""
        while self._in_column:
            j = _shortest(self._column_queue, self._in_column)
            if rows := self._stable_rows(j):
                break
            self._drop_column(j)
        else:
            return None
        best = min(rows, key=lambda i: len(self._rows[i])), j
        if fill := self._fill(*best):
            i = _shortest(self._row_queue, self._rows)
            j = min(self._rows[i], key=lambda j: len(self._in_column[j]))
            if self._fill(i, j) < fill and i in self._stable_rows(j):
                best = i, j
            if self._has_core() and self._fill(*best):
                return None
        return best

    def _fill(self, i: int, j: int) -> int:
        return (len(self._rows[i]) - 1) * (len(self._in_column[j]) - 1)

    def _has_core(self) -> bool:
        height, width = len(self._rows), len(self._in_column)
        is_large = self._smallest_core is not None and min(height, width) >= self._smallest_core
        return is_large and self._nonzeros > _CORE_DENSITY * height * width

    def _stable_rows(self, j: int) -> list[int]:
        """The rows where column j may be pivoted; none if the column is dependent."""
        if not self._is_noise:
            return list(self._in_column[j])
        sizes = {i: abs(self._rows[i][j]) for i in self._in_column[j]}
        largest = max(sizes.values(), default=0)
        if largest <= self._negligible.get(j, 0):
            return []
        least = largest * _THRESHOLD
        return [i for i, size in sizes.items() if size >= least]

    def _drop_column(self, j: int) -> None:
        for i in self._in_column.pop(j):
            del self._rows[i][j]
            self._nonzeros -= 1
            self._requeue_row(i)

    def _step(self, row: int, column: int, rest: Sparse, below: Sparse) -> EliminationStep:
        pivot = rest.pop(column)
        return EliminationStep(
            row, column, pivot, rest, {i: entry / pivot for i, entry in below.items()}
        )

    def _eliminate(self, pivot_row: int, pivot_column: int) -> None:
        rows, in_column, is_noise = self._rows, self._in_column, self._is_noise
        below = {i: rows[i].pop(pivot_column) for i in in_column.pop(pivot_column) - {pivot_row}}
        self._nonzeros -= len(rows[pivot_row]) + len(below)
        step = self._step(pivot_row, pivot_column, rows.pop(pivot_row), below)
        rest = step.rest_of_row
        check_time()
        spend(Cost.ELIMINATION_STEP + int(2 * self._price * (len(below) + 1) * (len(rest) + 1)))
        for i, multiplier in step.multipliers.items():
            row, factor = rows[i], -multiplier
            self._nonzeros -= len(row)
            for j, entry in rest.items():
                old = row.get(j)
                if old is None:
                    row[j] = factor * entry
                    in_column[j].add(i)
                elif (new := old + factor * entry) and not (is_noise and is_noise(new, old)):
                    row[j] = new
                else:
                    del row[j]
                    in_column[j].remove(i)
            self._nonzeros += len(row)
            self._requeue_row(i)
        for j in rest:
            in_column[j].remove(pivot_row)
            heapq.heappush(self._column_queue, (len(in_column[j]), j))
        self.steps.append(step)

    def _requeue_row(self, i: int) -> None:
        if self._rows[i]:
            heapq.heappush(self._row_queue, (len(self._rows[i]), i))
        else:
            del self._rows[i]


def _shortest(queue: list[tuple[int, int]], lines: Mapping[int, Any]) -> int:
    """The shortest row or column, discarding the queue's outdated records."""
    while queue[0][1] not in lines or len(lines[queue[0][1]]) != queue[0][0]:
        heapq.heappop(queue)
    return queue[0][1]
