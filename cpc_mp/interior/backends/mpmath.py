"""The default back end: A, A W A' and its factors are mpmath matrices, whose zeros are skipped."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from typing import Any, ClassVar

import numpy as np

from cpc_mp.core.clock import check_time, timed
from cpc_mp.interior.backends.mpfr import Mpfr
from cpc_mp.interior.backends.mpmath_context import Context
from cpc_mp.interior.backends.protocol import (
    Backend,
    Matrix,
    Scalar,
    Solve,
    SparseColumn,
    Vector,
    bits_for,
    object_vector,
)
from cpc_mp.interior.backends.sparse_ldl import Line, SparseLDL


class Mpmath:
    """mpmath's numbers and matrices, in a context of the run's own."""

    name: ClassVar[str] = "mpmath"
    fixed_dps: ClassVar[int | None] = None

    def __init__(self, dps: int) -> None:
        self.dps = dps
        self.bits = bits_for(dps)
        self.mp = Context(self.bits)
        self.eps: Scalar = +self.mp.eps

    def active(self) -> AbstractContextManager[Any]:
        return nullcontext()  # each number carries its context

    def number(self, value: Any) -> Scalar:
        return self.mp.fdiv(int(value.numerator), int(value.denominator))

    def vector(self, values: Iterable[Any]) -> Vector:
        return object_vector(map(self.number, timed(values)))

    def dot(self, x: Iterable[Scalar], y: Iterable[Scalar]) -> Scalar:
        return self.mp.fdot(timed(x), y)

    def for_line_search(self) -> Backend:
        return Mpfr(self.dps)

    def sqrt(self, value: Scalar) -> Scalar:
        return self.mp.sqrt(value)

    def root(self, value: Scalar, degree: int) -> Scalar:
        return self.mp.root(value, degree)

    def mp_matrix(self, columns: Sequence[SparseColumn], rows: int) -> Any:
        matrix = self.mp.matrix(rows, len(columns))
        for j, column in enumerate(columns):
            check_time()
            for i, value in column.items():
                matrix[i, j] = self.number(value)
        return matrix

    def matrix(self, columns: Sequence[SparseColumn], rows: int) -> Matrix:
        return SparseMatrix(self, columns, rows)


class _Product:
    """An mpmath matrix as a map of vectors, by the nonzeros of its rows or of its columns."""

    def __init__(self, matrix: Any, lines: list[Line]) -> None:
        self._matrix, self._lengths = matrix, list(map(len, lines))
        self._places = [place for line in lines for place, _ in line]
        self._indices = np.array([k for line in lines for _, k in line], dtype=int)

    def __matmul__(self, x: Vector) -> Vector:
        matrix, fdot = self._matrix, self._matrix.ctx.fdot
        entries = [matrix[place] for place in timed(self._places)]
        pairs = zip(entries, x[self._indices].tolist(), strict=True)
        return object_vector([fdot(islice(pairs, length)) for length in timed(self._lengths)])


class SparseMatrix(_Product):
    """The mpmath matrix `A`, and the places of its nonzeros."""

    def __init__(self, backend: Mpmath, columns: Sequence[SparseColumn], rows: int) -> None:
        self._mp, self.A = backend.mp, backend.mp_matrix(columns, rows)
        by_column = [[((i, j), i) for i in column] for j, column in enumerate(timed(columns))]
        by_row: list[Line] = [[] for _ in range(rows)]
        for line in timed(by_column):
            for place, i in line:
                by_row[i].append((place, place[1]))
        super().__init__(self.A, by_row)
        self.T = _Product(self.A, by_column)
        self._ldl = SparseLDL(backend, backend.mp.matrix, columns, rows)
        self.work = self._ldl.work

    def factor_normal(self, weights: Vector) -> Solve:
        return self._ldl.factor(self.A, self._normal(weights.tolist()), weights)

    def _normal(self, w: list[Scalar]) -> Any:
        """The lower triangle of A W A', without the dense columns."""
        A, pattern, normal = self.A, self._ldl.normal_pattern, self._mp.matrix(self.A.rows)
        a = [A[place] for place in timed(pattern.entries)]
        weighted = [a_ij * w[j] for a_ij, (_, j) in zip(timed(a), pattern.entries, strict=True)]
        pairs = zip(
            map(weighted.__getitem__, pattern.left), map(a.__getitem__, pattern.right), strict=True
        )
        for ik, count in timed(pattern.counts.items()):
            normal[ik] = self._mp.fdot(islice(pairs, count))
        return normal
