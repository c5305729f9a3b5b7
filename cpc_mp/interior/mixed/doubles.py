"""A well-scaled (I T) in doubles, and its normal equations."""

from collections import deque
from functools import partial
from typing import Any

import numpy as np

from cpc_mp.core.background import interruptibly
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.interior.backends.protocol import Solve, Vector

_ALWAYS_DENSE = 40_000  # entries; up to here a sparse matrix does not repay the import of scipy
_DENSE_SHARE, _DENSE_FACTOR_SHARE = 1 / 6, 1 / 16  # of nonzeros, from which BLAS is faster
_LARGEST_WITHOUT_SCIPY = 120  # rows of a factor
_SAME = 1e-9  # a change in W that the cone's margin outweighs
_NEGLIGIBLE = 1e-15  # in W


class ScaledMatrix:
    """Its normal matrix is I + W W', once each row is divided by the weight of its basic column.

    On most of the way from 4^L, x shrinks in a few blocks that keep their shape. W then stands
    still, and the factors of the last few steps serve again.
    """

    work = 0

    def __init__(
        self, rows: Vector, columns: Vector, values: Vector, basis: Vector, n: int
    ) -> None:
        self._basis, shape = basis, (len(basis), n)
        self._is_sparse = shape[0] * n > max(_ALWAYS_DENSE, len(values) / _DENSE_SHARE)
        if not self._is_sparse:
            self._a: Any = np.zeros(shape)
            self._a[rows, columns] = values
            self.T: Any = self._a.T
        else:
            from scipy.sparse import csr_array

            self._a = csr_array((values, (rows, columns)), shape)
            self.T = self._a.T.tocsr()
        self._probe = 2 + np.sin(np.arange(n) ** 2.0)  # uneven, so that no pattern in T cancels it
        self._recent: deque[tuple[Vector, Solve]] = deque(maxlen=4)
        self.size = abs(values).max(initial=1)  # the largest entry of W

    def __matmul__(self, x: Vector) -> Vector:
        result: Vector = self._a @ x
        return result

    def factor_normal(self, weights: Vector) -> Solve:
        roots = np.sqrt(weights)
        scale = 1 / roots[self._basis]
        mark = self._a @ (roots * self._probe) * scale
        for known, solve in self._recent:  # noqa: B007
            if abs(mark - known).max(initial=0) < _SAME:
                break
        else:
            try:
                solve = self._solver(self._a * roots * scale[:, None])
            except (np.linalg.LinAlgError, RuntimeError):
                raise TooFewDigits("I + W W' is singular in doubles") from None
            self._recent.append((mark, solve))
        return lambda rhs: scale * solve(rhs * scale)

    def _solver(self, half: Any) -> Solve:
        """Of I + W W', given (I W). Only the columns of W that are not negligible count."""
        self.size = abs(half.data if self._is_sparse else half).max(initial=1)
        if not self._is_sparse:
            half[abs(half) < _NEGLIGIBLE] = 0  # subnormal products would slow BLAS down
            half[:, self._basis] = 0
            return _dense_solver(half[:, half.any(axis=0)])
        from scipy.sparse import coo_array

        half = half.tocoo()
        kept = (abs(half.data) > _NEGLIGIBLE) & (half.col != self._basis[half.row])
        used, columns = np.unique(half.col[kept], return_inverse=True)
        W = coo_array((half.data[kept], (half.row[kept], columns)), (len(self._basis), len(used)))
        is_dense = W.nnz >= _DENSE_FACTOR_SHARE * W.shape[0] * W.shape[1]
        return _dense_solver(W.toarray()) if is_dense else _sparse_solver(W)


def _dense_solver(W: Vector) -> Solve:
    """By the smaller of I + W W' and I + W'W."""
    is_wide = W.shape[0] <= W.shape[1]
    gram = W @ W.T if is_wide else W.T @ W
    solve = _cholesky_solver(np.eye(len(gram)) + gram)
    return solve if is_wide else lambda rhs: rhs - W @ solve(rhs @ W)


def _cholesky_solver(matrix: Vector) -> Solve:
    if len(matrix) <= _LARGEST_WITHOUT_SCIPY:
        inverse = np.linalg.inv(np.linalg.cholesky(matrix))  # numpy has no triangular solver
        return lambda rhs: inverse @ rhs @ inverse
    from scipy.linalg import blas, cholesky

    upper = cholesky(matrix.T, overwrite_a=True, check_finite=False)
    return lambda rhs: blas.dtrsv(upper, blas.dtrsv(upper, rhs, trans=1))


def _sparse_solver(W: Any) -> Solve:
    """By the quasi-definite (I W; W' -I), which a long row or column of W does not fill."""
    from scipy.sparse import csc_array

    from cpc_mp.interior.backends.float64_sparse import Solver

    m, diagonal, padding = W.shape[0], np.arange(sum(W.shape)), np.zeros(W.shape[1])
    entries = np.append(W.data, np.where(diagonal < m, 1.0, -1.0))
    places = np.append(W.row, diagonal), np.append(m + W.col, diagonal)
    solver = interruptibly(partial(Solver, csc_array((entries, places)), upper=True))
    return lambda rhs: solver.solve(np.concatenate([rhs, padding]))[:m]
