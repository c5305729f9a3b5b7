"""Sparse normal equations at any precision: A W A' = L D L', with dense columns set aside."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import check_time, timed
from cpc_mp.interior.backends.protocol import (
    DIAGONAL_ULPS,
    Backend,
    Scalar,
    Solve,
    SparseColumn,
    Vector,
    object_vector,
)

Entries = Any  # a matrix that is indexed by [i, j]
Place = tuple[int, int]
Line = list[tuple[Place, int]]  # the nonzeros of a row or column: the place, and the other index

_SHORTEST_DENSE = 10  # a shorter column costs less as fill than as an update of its own
_SHORTEST_DOT = 5  # fewer terms cost less one by one than as a dot product
# Each dense column adds to the cost of every solve, so only a few are set aside.
_MOST_DENSE = 200
_ROWS_PER_DENSE = 8
_LONGER = 4  # a dense column is at least this many times as long as the longest of the rest


class NormalPattern(NamedTuple):
    """The terms a_ij w_j a_kj of the lower triangle of A W A', without the dense columns."""

    entries: list[Place]  # the nonzeros of A
    counts: dict[Place, int]  # of the terms of each n_ik, which follow one another in this order
    left: list[int]  # for each term, the position of a_ij in `entries`
    right: list[int]  # and that of a_kj


class SparseLDL:
    """The pattern of the factors of A W A', and the arithmetic on it.

    `zeros(rows, columns)` makes the matrices that hold the factors.
    """

    def __init__(
        self,
        backend: Backend,
        zeros: Callable[[int, int], Entries],
        columns: Sequence[SparseColumn],
        rows: int,
    ) -> None:
        self._backend, self._zeros, self._size = backend, zeros, rows
        self._lift, self._zero = DIAGONAL_ULPS * backend.eps, backend.number(0)
        self._dense = {j: columns[j] for j in dense_columns(columns, rows, _SHORTEST_DENSE)}
        self._sparse = {j: column for j, column in enumerate(columns) if j not in self._dense}
        left = minimum_degree(self._sparse.values(), rows)
        self._rows = {
            i: [((i, k), k) for k in left[i]] for i in timed(left)
        }  # of L, in pivot order
        below: dict[int, Line] = {k: [] for k in reversed(left)}
        for i, row in timed(self._rows.items()):
            for place, k in row:
                below[k].append((place, i))
        self._forward = [(i, row) for i, row in self._rows.items() if row]
        self._backward = [(k, column) for k, column in below.items() if column]
        self._diagonal = [(i, i) for i in range(rows)]
        self._down = [(i, (i, 0), (i, 1)) for i in range(rows)]
        self._up = [(i, second, first) for i, first, second in reversed(self._down)]
        lengths = Counter(i for column in timed(columns) for i in column)
        per_entry = {k: (len(left[k]) + lengths[k]) // 2 + 40 for k in left}
        self.work = 30 * sum(map(len, columns)) + sum(
            per_entry[k] * (len(below[k]) + 1) for k in left
        )

    @cached_property
    def normal_pattern(self) -> NormalPattern:
        entries: list[Place] = []
        terms: defaultdict[Place, list[tuple[int, int]]] = defaultdict(list)
        order = {i: position for position, i in enumerate(self._rows)}
        for j, column in self._sparse.items():
            numbered = list(enumerate(sorted(column, key=order.__getitem__), len(entries)))
            entries += [(i, j) for _, i in numbered]
            for (right, k), (left, i) in timed(combinations_with_replacement(numbered, 2)):
                terms[i, k].append((left, right))
        return NormalPattern(
            entries,
            {ik: len(pairs) for ik, pairs in terms.items()},
            [left for pairs in timed(terms.values()) for left, _ in pairs],
            [right for pairs in timed(terms.values()) for _, right in pairs],
        )

    def factor(self, A: Entries, normal: Entries, weights: Vector) -> Solve:
        """The solver of A W A', given the lower triangle of its sparse part in `normal`."""
        dense = [
            (weights[j], [A[i, j] for i in range(self._size)])
            for j in self._dense
            if not self._is_negligible(A, j, weights[j], normal)
        ]
        L, D = self._factor_sparse_part(normal, dense)
        updates: list[Entries] = []

        def forward(y: list[Scalar]) -> list[Scalar]:
            self._substitute(L, self._forward, y)
            for M in updates:
                self._sweep(M, self._down, y)
            return y

        for weight, column in dense:
            updates.append(self._update(D, weight, forward(column)))

        def solve(rhs: Vector) -> Vector:
            y = [y_i / D[ii] for y_i, ii in zip(forward(rhs.tolist()), self._diagonal, strict=True)]
            for M in reversed(updates):
                self._sweep(M, self._up, y)
            self._substitute(L, self._backward, y)
            return object_vector(y)

        return solve

    def _is_negligible(self, A: Entries, j: int, weight: Scalar, normal: Entries) -> bool:
        """Whether column j adds less than rounding to A W A', as the artificial one comes to do."""
        scale = weight / self._backend.eps
        return all((a := A[i, j]) * a * scale < normal[i, i] for i in self._dense[j])

    def _factor_sparse_part(
        self, normal: Entries, dense: list[tuple[Scalar, list[Scalar]]]
    ) -> tuple[Entries, Entries]:
        """L and D, row by row: z_k = l_ik d_k = n_ik - sum over t < k of l_kt z_t."""
        L, D = self._zeros(self._size, self._size), self._zeros(self._size, self._size)
        rows, diagonal = self._rows, self._diagonal
        for i, row in timed(rows.items()):
            z: dict[int, Scalar] = {}
            pivot = n_ii = normal[diagonal[i]]
            for ik, k in row:
                z_k = normal[ik]
                if len(rows[k]) >= _SHORTEST_DOT:
                    z_k -= self._dot(L, [entry for entry in rows[k] if entry[1] in z], z)
                elif z:
                    for kt, t in rows[k]:
                        if t in z:
                            z_k -= L[kt] * z[t]
                z[k] = z_k
                L[ik] = l_ik = z_k / D[diagonal[k]]
                pivot -= l_ik * z_k
            size = n_ii or sum(weight * column[i] ** 2 for weight, column in dense) or 1
            D[diagonal[i]] = abs(pivot) + self._lift * size
        return L, D

    def _update(self, D: Entries, weight: Scalar, p: list[Scalar]) -> Entries:
        """D + w p p' = M E M', the product form of Goldfarb and Scheinberg. E replaces D.

        M has a unit diagonal and m_ik = (p_i / t_i) (p_k / d_k) below it, where t_i is 1/w plus the
        sum over s < i of p_s^2 / d_s. It is held as those two columns, and solves with it stay
        accurate when D is nearly singular.
        """
        M, t = self._zeros(self._size, 2), 1 / weight
        for p_i, ii, (_, first, second) in zip(timed(p), self._diagonal, self._down, strict=True):
            d_i = D[ii]
            M[first] = over_t = p_i / t
            M[second] = over_d = p_i / d_i
            D[ii] = d_i + p_i * over_t
            t += p_i * over_d
        return M

    def _sweep(self, M: Entries, order: list[tuple[int, Place, Place]], y: list[Scalar]) -> None:
        """Solve with M or M', by a running sum."""
        total = self._zero
        for i, own, onward in timed(order):
            y_i = y[i]
            y[i] = y_i - M[own] * total
            total += M[onward] * y_i

    def _substitute(self, L: Entries, lines: list[tuple[int, Line]], y: list[Scalar]) -> None:
        """Solve with L by its rows, or with L' by its columns."""
        for i, line in timed(lines):
            if len(line) >= _SHORTEST_DOT:
                y[i] -= self._dot(L, line, y)
            else:
                for place, k in line:
                    y[i] -= L[place] * y[k]

    def _dot(self, L: Entries, line: Line, y: Any) -> Scalar:
        return self._backend.dot([L[place] for place, _ in line], [y[k] for _, k in line])


def dense_columns(columns: Sequence[Collection[int]], rows: int, shortest: int) -> list[int]:
    """The few columns that would fill A W A'; none of them is shorter than `shortest`."""
    lengths = sorted((len(column) for column in columns), reverse=True)
    few = min(rows // _ROWS_PER_DENSE, len(lengths) - 1, _MOST_DENSE)
    if few < 1:
        return []
    # The longest column outside the few shows what the factor costs in any case.
    threshold = max(shortest, _LONGER * lengths[few])
    return [j for j, column in enumerate(columns) if len(column) >= threshold]


def minimum_degree(cliques: Iterable[Collection[int]], size: int) -> dict[int, list[int]]:
    """Map each row, in pivot order, to the earlier rows where its row of the factor is nonzero."""
    neighbours: list[set[int]] = [set() for _ in range(size)]
    for clique in {frozenset(clique) for clique in timed(cliques)}:
        check_time()
        for i in clique:
            neighbours[i] |= clique
    queue = [(len(near), i) for i, near in enumerate(neighbours)]
    heapq.heapify(queue)
    earlier: list[list[int]] = [[] for _ in range(size)]
    pattern: dict[int, list[int]] = {}
    while queue:
        degree, pivot = heapq.heappop(queue)
        if pivot in pattern or degree != len(neighbours[pivot]):
            continue
        check_time()
        pattern[pivot] = earlier[pivot]
        remaining = neighbours[pivot] - {pivot}
        neighbours[pivot] = set()
        for i in remaining:
            earlier[i].append(pivot)
            neighbours[i] |= remaining
            neighbours[i].discard(pivot)
            heapq.heappush(queue, (len(neighbours[i]), i))
    return pattern
