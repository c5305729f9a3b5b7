"""Sparse normal equations in doubles, by QDLDL or else SuperLU, in a fill-reducing order."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from cpc_mp.core.background import interruptibly
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.interior.backends.compressed import CompressedColumns
from cpc_mp.interior.backends.protocol import DIAGONAL_ULPS, Backend, Solve, SparseColumn, Vector
from cpc_mp.interior.backends.sparse_ldl import dense_columns

try:
    from qdldl import Solver as Solver
except ModuleNotFoundError:
    from cpc_mp.interior.backends.float64_superlu import Solver

_SHORTEST_DENSE = 50  # in compiled code, the fill from a shorter column costs little
_BORDERED_LIFT = 1e-11  # without its dense columns a matrix is often singular outright


class SparseMatrix:
    """A in scipy's compressed columns.

    With A = (S, V), V dense, A W A' u = r is solved as the quasi-definite system

    (S W S'    V    ) (u)   (r)
    (  V'    -W^-1  ) (v) = (0).
    """

    def __init__(self, backend: Backend, columns: Sequence[SparseColumn], rows: int) -> None:
        entries = CompressedColumns(columns, rows, backend.vector)
        self._a = sparse.csc_matrix(
            (entries.values, entries.rows, entries.starts), shape=(rows, len(columns))
        )
        self._a.sort_indices()
        self.T: Any = self._a.T
        self._squares = self._a.multiply(self._a).tocsr()
        self._dense = np.array(dense_columns(columns, rows, _SHORTEST_DENSE), dtype=int)
        self._lift = _BORDERED_LIFT if len(self._dense) else DIAGONAL_ULPS * backend.eps
        self._size = rows + len(self._dense)
        interruptibly(partial(self._prepare_assembly, rows))
        self._solver: Solver | None = None
        self._factored: Vector | None = None
        self.work = self._from_weights.nnz // 4  # until the first factor shows the fill-in

    def _prepare_assembly(self, rows: int) -> None:
        """Find the upper triangle's fixed pattern, and the map from weights to its entries."""
        a, size = self._a, self._size
        column_of = np.repeat(np.arange(a.shape[1]), np.diff(a.indptr))
        is_dense = np.isin(column_of, self._dense)
        # Pair each entry of a sparse column with itself and with those above it.
        partners = np.where(is_dense, 0, np.arange(a.nnz) - a.indptr[column_of] + 1)
        low = np.repeat(np.arange(a.nnz), partners)
        high = low - (np.arange(len(low)) - np.repeat(np.cumsum(partners) - partners, partners))
        row_of = a.indices.astype(np.int64)
        border_column = rows + np.searchsorted(self._dense, column_of[is_dense])
        keys = [
            row_of[low] * size + row_of[high],
            border_column * size + row_of[is_dense],
            np.arange(size) * (size + 1),
        ]
        pattern, places = np.unique(np.concatenate(keys), return_inverse=True)
        products, border, self._diagonal = np.split(places, np.cumsum([len(k) for k in keys[:2]]))
        self._from_weights = sparse.csr_matrix(
            (a.data[low] * a.data[high], (products, column_of[low])),
            shape=(len(pattern), a.shape[1]),
        )
        self._border = np.zeros(len(pattern))
        self._border[border] = a.data[is_dense]
        self._pattern = pattern % size, np.searchsorted(pattern, np.arange(size + 1) * size)

    def __matmul__(self, x: Vector) -> Vector:
        result: Vector = self._a @ x
        return result

    def factor_normal(self, weights: Vector) -> Solve:
        rows = self._a.shape[0]
        entries = self._from_weights @ weights + self._border
        diagonal = self._squares @ weights
        entries[self._diagonal[:rows]] += np.where(diagonal > 0, self._lift * diagonal, 1)
        entries[self._diagonal[rows:]] = -1 / weights[self._dense]

        def solve(rhs: Vector) -> Vector:
            padded = np.concatenate([rhs, np.zeros(len(self._dense))])
            result: Vector = self._solver_for(entries).solve(padded)[:rows]
            if not np.isfinite(result).all():
                raise TooFewDigits("A W A' is singular to working precision")
            return result

        return solve

    def _solver_for(self, entries: Vector) -> Solver:
        """One solver is refactored in place, which keeps its ordering."""
        if entries is not self._factored:
            upper = sparse.csc_matrix((entries, *self._pattern), shape=(self._size, self._size))
            try:
                if self._solver is None:
                    self._solver = interruptibly(partial(Solver, upper, upper=True))
                    lengths = np.diff(self._solver.factors()[0].indptr).astype(float)
                    self.work = int(self._a.nnz / 2 + lengths @ (lengths + 60) / 1000)
                else:
                    interruptibly(partial(self._solver.update, upper, upper=True))
            except (RuntimeError, ValueError):
                raise TooFewDigits("A W A' is singular to working precision") from None
            self._factored = entries
        return self._solver
