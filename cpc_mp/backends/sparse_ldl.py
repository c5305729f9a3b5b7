"""Sparse normal equations at any precision: A W A' = L D L', with dense columns set aside."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from cpc_mp.backends.ordering import dense_columns, minimum_degree
from cpc_mp.backends.protocol import (
    DIAGONAL_ULPS,
    Backend,
    Scalar,
    Solve,
    SparseColumn,
    Vector,
    object_vector,
)
from cpc_mp.base.clock import check_time, timed

Storage = Any  # entries by [i, j]: an mpmath matrix, or a dict
Entries = list[tuple[int, Scalar]]  # the nonzeros of a row or column, each after its index


class SparseBackend(Backend, Protocol):
    def sparse_dot(
        self, entries: Entries, values: Sequence[Scalar] | Mapping[int, Scalar]
    ) -> Scalar:
        """The sum of entry * values[index]."""


class SparseMatrix:
    """A, with the pattern of its normal equations. `storage(rows, columns)` makes a matrix.

    To index a matrix costs as much as to multiply, so each row and column is looked up once.
    """

    def __init__(
        self,
        backend: SparseBackend,
        storage: Callable[[int, int], Storage],
        columns: Sequence[SparseColumn],
        rows: int,
    ) -> None:
        self._backend, self._storage, self._size = backend, storage, rows
        self._one = backend.number(1)
        a = storage(rows, len(columns))
        self._rows: list[Entries] = [[] for _ in range(rows)]
        for j, column in enumerate(columns):
            check_time()
            for i, value in column.items():
                a[i, j] = backend.number(value)
                self._rows[i].append((j, a[i, j]))
        self._columns = [[(i, a[i, j]) for i in column] for j, column in enumerate(timed(columns))]

        aside = dense_columns(columns, rows, shortest=10)
        self._dense = {j: backend.vector(columns[j].get(i, 0) for i in range(rows)) for j in aside}
        self._sparse_rows = [
            [entry for entry in row if entry[0] not in self._dense] for row in timed(self._rows)
        ]
        sparse = (column for j, column in enumerate(columns) if j not in self._dense)
        self._left = minimum_degree(sparse, rows)
        below = Counter(k for left in self._left.values() for k in left)
        per_entry = {k: (len(self._left[k]) + len(self._rows[k])) // 2 + 40 for k in self._left}
        self.work = 30 * sum(map(len, columns)) + sum(
            per_entry[k] * (below[k] + 1) for k in self._left
        )

    def times(self, x: Vector) -> Vector:
        return self._products(self._rows, x)

    def transpose_times(self, u: Vector) -> Vector:
        return self._products(self._columns, u)

    def _products(self, lines: list[Entries], vector: Vector) -> Vector:
        dot, values = self._backend.sparse_dot, vector.tolist()
        return object_vector([dot(line, values) for line in timed(lines)])

    def factor_normal(self, weights: Vector) -> Solve:
        minus_lower, diagonal = self._factor_sparse_part(weights.tolist())
        rows = {i: [(i, self._one)] for i in self._left}
        columns = {i: [(i, self._one)] for i in reversed(self._left)}
        for i, left in timed(self._left.items()):
            for k in left:
                rows[i].append((k, entry := minus_lower[i, k]))
                columns[k].append((i, entry))
        updates: list[_RankOneUpdate] = []

        def forward(rhs: Vector) -> Vector:
            y = self._substitute(rhs, rows)
            for update in updates:
                y = update.forward(y)
            return y

        for j, column in self._dense.items():
            updates.append(_RankOneUpdate(diagonal, weights[j], forward(column)))
            diagonal = updates[-1].diagonal

        def solve(rhs: Vector) -> Vector:
            y = forward(rhs) / diagonal
            for update in reversed(updates):
                y = update.backward(y)
            return self._substitute(y, columns)

        return solve

    def _factor_sparse_part(self, weights: list[Scalar]) -> tuple[Storage, Vector]:
        """-L and D, row by row: l_ik d_k = n_ik - sum over t < k of l_it d_t l_kt.

        That is one dot product, of row i of (A W | L D) with row k of (A | -L).
        """
        dot, width = self._backend.sparse_dot, len(weights)
        lift = DIAGONAL_ULPS * self._backend.eps
        minus_lower = self._storage(self._size, self._size)
        diagonal = np.empty(self._size, dtype=object)
        joined = [list(row) for row in self._sparse_rows]
        for i, left in self._left.items():
            check_time()
            weighted = {j: entry * weights[j] for j, entry in joined[i]}
            n_ii = dot(joined[i], weighted) or sum(
                weights[j] * column[i] ** 2 for j, column in self._dense.items()
            )
            for k in timed(left):
                ld = weighted[width + k] = dot([e for e in joined[k] if e[0] in weighted], weighted)
                minus_lower[i, k] = entry = -ld / diagonal[k]
                joined[i].append((width + k, entry))
            diagonal[i] = abs(dot(joined[i], weighted)) + lift * (n_ii or 1)
        return minus_lower, diagonal

    def _substitute(self, rhs: Vector, lines: dict[int, Entries]) -> Vector:
        """Solve with L or L', in the order of `lines`: y_i becomes y_i - sum of l_ik y_k."""
        y, dot = rhs.tolist(), self._backend.sparse_dot
        for i, line in timed(lines.items()):
            if len(line) > 1:
                y[i] = dot(line, y)
        return object_vector(y)


class _RankOneUpdate:
    """D + w p p' = M E M', the product form of Goldfarb and Scheinberg.

    M has a unit diagonal and m_ik = p_i p_k / (d_k t_k) below it, where
    t_k = 1/w + sum over s <= k of p_s^2 / d_s. So solves with M are running sums, and they stay
    accurate when D is nearly singular.
    """

    def __init__(self, diagonal: Vector, weight: Scalar, p: Vector) -> None:
        self._p_over_d = p / diagonal
        t = np.cumsum(np.concatenate([object_vector([1 / weight]), p * self._p_over_d]))
        self._p_over_t = p / t[:-1]
        self.diagonal = diagonal + p * self._p_over_t

    def forward(self, y: Vector) -> Vector:
        """M^-1 y."""
        result = y.copy()
        result[1:] -= self._p_over_t[1:] * np.cumsum(self._p_over_d[:-1] * y[:-1])
        return result

    def backward(self, y: Vector) -> Vector:
        """M'^-1 y."""
        result = y.copy()
        result[:-1] -= self._p_over_d[:-1] * np.cumsum(self._p_over_t[:0:-1] * y[:0:-1])[::-1]
        return result
