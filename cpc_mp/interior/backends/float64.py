"""The cheapest back end: hardware doubles, with LAPACK's Cholesky on dense or small matrices."""

import math
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any, ClassVar

import numpy as np

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.interior.backends.protocol import (
    DIAGONAL_ULPS,
    LinearMap,
    Matrix,
    Scalar,
    Solve,
    SparseColumn,
    Vector,
)

_BLOCK_ROWS = 32
_CHEAPER_THAN_IMPORTING_SCIPY = 6e7  # multiplications in one dense A W A'
_DENSE_SHARE = 1 / 8  # with more nonzeros than this, sparse factors save nothing
_LIFT_GROWTH = 16  # after each factorisation that meets a pivot that is not positive


class Float64:
    name: ClassVar[str] = "float64"
    fixed_dps: ClassVar[int | None] = 15
    eps: Scalar = 2.0**-52

    def __init__(self, dps: int) -> None:
        self.dps, self.bits = 15, 53

    def active(self) -> AbstractContextManager[Any]:
        return np.errstate(over="raise", divide="raise", invalid="raise", under="ignore")

    def number(self, value: Any) -> Scalar:
        return np.float64(float(value))

    def vector(self, values: Iterable[Any]) -> Vector:
        return np.fromiter(map(float, timed(values)), dtype=float)

    def dot(self, x: Any, y: Any) -> Scalar:
        return (x * y).sum()  # unlike BLAS, the same bits with any number of threads

    def for_line_search(self) -> "Float64":
        return self

    def sqrt(self, value: Scalar) -> Scalar:
        return np.sqrt(value)

    def root(self, value: Scalar, degree: int) -> Scalar:
        return value ** (1 / degree)

    def matrix(self, columns: Sequence[SparseColumn], rows: int) -> Matrix:
        if _suits_dense(columns, rows):
            return DenseMatrix(self, columns, rows)
        from cpc_mp.interior.backends.float64_sparse import SparseMatrix

        return SparseMatrix(self, columns, rows)


def _suits_dense(columns: Sequence[SparseColumn], rows: int) -> bool:
    is_small = rows**2 * (len(columns) + rows) < _CHEAPER_THAN_IMPORTING_SCIPY
    return is_small or sum(map(len, columns)) > _DENSE_SHARE * rows * len(columns)


class DenseMatrix:
    def __init__(self, backend: Float64, columns: Sequence[SparseColumn], rows: int) -> None:
        self._eps = backend.eps
        self._a = np.zeros((rows, len(columns)))
        for j, column in enumerate(columns):
            self._a[list(column), j] = backend.vector(column.values())
        self.T: LinearMap = self._a.T
        self.work = 40 * rows + rows * (len(columns) + rows) * (rows + 100) // 3000

    def __matmul__(self, x: Vector) -> Vector:
        result: Vector = self._a @ x
        return result

    def factor_normal(self, weights: Vector) -> Solve:
        half = self._a * np.sqrt(weights)
        scale = np.linalg.norm(half, axis=1)
        scale[scale == 0] = 1
        lower = self._lower_factor(half / scale[:, None])
        spans = [slice(k, k + _BLOCK_ROWS) for k in range(0, len(lower), _BLOCK_ROWS)]

        def solve(rhs: Vector) -> Vector:
            # Blocked substitution: numpy has no triangular solver, and scipy's is slow to import.
            y: Vector = rhs / scale
            for k in spans:
                y[k] = np.linalg.solve(lower[k, k], y[k] - lower[k, : k.start] @ y[: k.start])
            for k in reversed(spans):
                y[k] = np.linalg.solve(lower[k, k].T, y[k] - y[k.stop :] @ lower[k.stop :, k])
            y /= scale
            return y

        return solve

    def _lower_factor(self, half: Vector) -> Vector:
        """L with L L' = half half', whose unit diagonal is lifted until the pivots are positive."""
        normal, lift = half @ half.T, DIAGONAL_ULPS * self._eps
        while lift < math.sqrt(self._eps):
            np.fill_diagonal(normal, 1 + lift)
            try:
                return np.linalg.cholesky(normal)
            except np.linalg.LinAlgError:
                lift *= _LIFT_GROWTH
        raise TooFewDigits("A W A' is singular to working precision")
