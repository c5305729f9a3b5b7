"""Dense normal equations in FLINT's `arb_mat`, of which only the midpoints are used."""

import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from operator import mul
from typing import Any

import flint
import numpy as np
from flint import arb
from gmpy2 import exp2, mpfr

from cpc_mp.base.clock import check_time
from cpc_mp.linalg.protocol import (
    DIAGONAL_ULPS,
    Backend,
    Scalar,
    Solve,
    SparseColumn,
    Vector,
    object_vector,
)

arb_mat: Any = flint.arb_mat  # its type stubs lack the arithmetic
_BLOCK_ROWS = 64
_WORTH_THREADS = 200_000  # multiplications in one A W A'
_CONTEXT_LOCK = threading.RLock()


@contextmanager
def _flint_context(bits: int, threads: int = 1) -> Iterator[None]:
    """FLINT has one context for the process, so hold it alone and leave it as it was."""
    with _CONTEXT_LOCK:
        saved = flint.ctx.prec, flint.ctx.threads
        flint.ctx.prec, flint.ctx.threads = bits, threads
        try:
            yield
        finally:
            flint.ctx.prec, flint.ctx.threads = saved


class DenseMatrix:
    """A in blocks of rows. Columns with one entry, such as slacks, only add to the diagonal."""

    def __init__(self, backend: Backend, columns: Sequence[SparseColumn], rows: int) -> None:
        self._backend, self._width = backend, len(columns)
        self._full = [j for j, column in enumerate(columns) if len(column) > 1]
        self._single = [
            (i, j, backend.number(value))
            for j, column in enumerate(columns)
            if len(column) == 1
            for i, value in column.items()
        ]
        count = -(-rows // _BLOCK_ROWS)
        self._spans = [slice(*e) for e in pairwise(rows * k // count for k in range(count + 1))]
        self._rows = [
            [_to_arb(backend.number(columns[j].get(i, 0))) for j in self._full] for i in range(rows)
        ]
        self._blocks = [arb_mat(self._rows[span]) for span in self._spans]
        self._transposed = [block.transpose() for block in self._blocks]
        is_large = rows**2 * len(self._full) > _WORTH_THREADS
        self._threads = min(os.cpu_count() or 1, 4) if is_large else 1

    def times(self, x: Vector) -> Vector:
        with _flint_context(self._backend.bits):
            column = _to_column(x[self._full])
            result = _from_columns(block * column for block in self._blocks)
        for i, j, value in self._single:
            result[i] += value * x[j]
        return result

    def transpose_times(self, u: Vector) -> Vector:
        result = np.full(self._width, mpfr(0), dtype=object)
        with _flint_context(self._backend.bits):
            total = arb_mat(len(self._full), 1)
            for span, block in zip(self._spans, self._transposed, strict=True):
                total += block * _to_column(u[span])
            result[self._full] = _from_columns([total])
        for i, j, value in self._single:
            result[j] = value * u[i]
        return result

    def factor_normal(self, weights: Vector) -> Solve:
        """Block L D L'. FLINT exposes no factors, so the small blocks of D are solved afresh."""
        count = len(self._spans)
        with _flint_context(self._backend.bits, self._threads):
            n = self._normal_blocks(weights)
            upper, lower = {}, {}
            for k in range(count):
                for i in range(k + 1, count):
                    check_time()
                    upper[k, i] = _solve(n[k, k], n[i, k].transpose())
                    lower[i, k] = upper[k, i].transpose()
                    for j in range(k + 1, i + 1):
                        n[i, j] = (n[i, j] - n[i, k] * upper[k, j]).mid()
        diagonal = [n[k, k] for k in range(count)]

        def solve(rhs: Vector) -> Vector:
            with _flint_context(self._backend.bits):
                y = [_to_column(rhs[span]) for span in self._spans]
                for (i, k), block in lower.items():
                    y[i] = (y[i] - block * y[k]).mid()
                y = list(map(_solve, diagonal, y))
                for (k, i), block in reversed(upper.items()):
                    y[k] = (y[k] - block * y[i]).mid()
                return _from_columns(y)

        return solve

    def _normal_blocks(self, weights: Vector) -> dict[tuple[int, int], Any]:
        """The blocks of A W A' on and below the diagonal."""
        full_weights = [_to_arb(weight) for weight in weights[self._full]]
        from_singles = [mpfr(0)] * len(self._rows)
        for i, j, value in self._single:
            from_singles[i] += value * value * weights[j]
        lift = _to_arb(1 + DIAGONAL_ULPS * self._backend.eps)
        n = {}
        for i, span in enumerate(self._spans):
            weighted = arb_mat(
                [list(map(mul, row, full_weights)) for row in self._rows[span]]
            ).mid()
            for k in range(i + 1):
                check_time()
                n[i, k] = (weighted * self._transposed[k]).mid()
            for t, extra in enumerate(from_singles[span]):
                entry = ((n[i, i][t, t] + _to_arb(extra)) * lift).mid()
                n[i, i][t, t] = 1 if entry.is_zero() else entry
        return n


def _solve(matrix: Any, rhs: Any) -> Any:
    return matrix.solve(rhs, algorithm="approx")


def _to_arb(value: Scalar) -> Any:
    mantissa, exponent = value.as_mantissa_exp()
    return arb((int(mantissa), int(exponent)))


def _to_column(vector: Vector) -> Any:
    return arb_mat(len(vector), 1, [_to_arb(value) for value in vector])


def _from_columns(columns: Iterable[Any]) -> Vector:
    pairs = (entry.man_exp() for column in columns for entry in column.mid().entries())
    return object_vector(int(mantissa) * exp2(int(exponent)) for mantissa, exponent in pairs)
