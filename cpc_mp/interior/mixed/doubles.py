"""A well-scaled (I T) in doubles, and its normal equations."""

from collections import deque
from functools import partial
from typing import Any

import numpy as np

from cpc_mp.core.background import interruptibly
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.interior.backends.protocol import Solve, Vector

_ALWAYS_DENSE = 40_000  # entries; up to here a sparse matrix does not repay the import of scipy
_DENSE_SHARE = 1 / 6
_SAME = 1e-9  # a change in W that the cone's margin outweighs
_NEGLIGIBLE = 1e-15  # in W


class ScaledMatrix:
    """Its normal matrix is I + W W', once each row is divided by the weight of its basic column.

    On most of the way from 4^L, x shrinks in a few blocks that keep their shape. W then stands
    still, and the factors for the last primal and dual steps serve again.
    """

    work = 0

    def __init__(
        self, rows: Vector, columns: Vector, values: Vector, basis: Vector, n: int
    ) -> None:
        self._basis, shape = basis, (len(basis), n)
        self._is_dense = shape[0] * n <= max(_ALWAYS_DENSE, len(values) / _DENSE_SHARE)
        if self._is_dense:
            self._a: Any = np.zeros(shape)
            self._a[rows, columns] = values
            self.T: Any = self._a.T
        else:
            from scipy.sparse import csr_array

            self._a = csr_array((values, (rows, columns)), shape)
            self.T = self._a.T.tocsr()
        self._probe = 2 + np.sin(np.arange(n) ** 2.0)  # uneven, so that no pattern in T cancels it
        self._recent: deque[tuple[Vector, Solve]] = deque(maxlen=2)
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
            half = self._a * roots * scale[:, None]
            try:
                solve = self._dense_solver(half) if self._is_dense else self._sparse_solver(half)
            except (np.linalg.LinAlgError, RuntimeError):
                raise TooFewDigits("I + W W' is singular in doubles") from None
            self._recent.append((mark, solve))
        return lambda rhs: scale * solve(rhs * scale)

    def _dense_solver(self, half: Vector) -> Solve:
        sizes = abs(half)
        self.size = sizes.max(initial=1)
        half[sizes < _NEGLIGIBLE] = 0  # subnormal products would slow BLAS down
        inverse = np.linalg.inv(np.linalg.cholesky(half @ half.T))
        return lambda rhs: inverse @ rhs @ inverse

    def _sparse_solver(self, half: Any) -> Solve:
        """By the quasi-definite (I W; W' -I), which a long row or column of W does not fill."""
        from scipy.sparse import csc_array

        from cpc_mp.interior.backends.float64_sparse import Solver

        m, half = len(self._basis), half.tocoo()
        self.size = abs(half.data).max()
        kept = (abs(half.data) > _NEGLIGIBLE) & (half.col != self._basis[half.row])
        used, columns = np.unique(half.col[kept], return_inverse=True)
        diagonal = np.arange(m + len(used))
        entries = np.append(half.data[kept], np.where(diagonal < m, 1.0, -1.0))
        places = np.append(half.row[kept], diagonal), np.append(m + columns, diagonal)
        solver = interruptibly(partial(Solver, csc_array((entries, places)), upper=True))
        padding = np.zeros(len(used))
        return lambda rhs: solver.solve(np.concatenate([rhs, padding]))[:m]
