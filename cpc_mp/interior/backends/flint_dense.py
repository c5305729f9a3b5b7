"""Dense normal equations in FLINT's `arb_mat`, of which only the midpoints are used."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import flint
import numpy as np
from flint import arb, fmpz
from gmpy2 import exp2, get_exp, mpfr, sqrt

from cpc_mp.core.clock import check_time
from cpc_mp.fields.balls import flint_setting
from cpc_mp.interior.backends.protocol import (
    DIAGONAL_ULPS,
    Backend,
    Scalar,
    Solve,
    SparseColumn,
    Vector,
    object_vector,
)

arb_mat: Any = flint.arb_mat  # its type stubs lack the arithmetic
fmpz_mat: Any = flint.fmpz_mat
_BLOCK_ROWS = 16
_GUARD_BITS = 8
_ZERO_EXPONENT = -(2**40)  # below that of any number
_WORTH_THREADS = 3_000_000  # multiplications in one A W A'
_MOST_THREADS = 4


class DenseMatrix:
    """A in an `arb_mat`, but for the columns with one entry, which only add to the diagonal."""

    def __init__(self, backend: Backend, columns: Sequence[SparseColumn], rows: int) -> None:
        self._backend, self._shape = backend, (rows, len(columns))
        self._full = [j for j, column in enumerate(columns) if len(column) > 1]
        self._single = [
            (i, j, backend.number(value))
            for j, column in enumerate(columns)
            if len(column) == 1
            for i, value in column.items()
        ]
        entries = backend.vector(columns[j].get(i, 0) for i in range(rows) for j in self._full)
        mantissas, exponents = _split(entries)
        self._a = arb_mat(rows, len(self._full), list(map(_to_arb, entries)))
        self._a_transposed = self._a.transpose()
        self._mantissas, self._exponents = mantissas.reshape(rows, -1), exponents.reshape(rows, -1)
        self._spans = [slice(k, k + _BLOCK_ROWS) for k in range(0, rows, _BLOCK_ROWS)]
        self.work = rows * (len(self._full) + rows) * (3 + (rows + 100) * backend.bits // 30_000)
        is_large = rows * len(entries) > _WORTH_THREADS
        self._threads = min(os.cpu_count() or 1, _MOST_THREADS) if is_large else 1

    def __matmul__(self, x: Vector) -> Vector:
        with flint_setting("prec", self._backend.bits):
            result = _from_columns([self._a * _to_column(x[self._full])])
        for i, j, value in self._single:
            result[i] += value * x[j]
        return result

    @property
    def T(self) -> "_Transpose":
        return _Transpose(self)

    def transposed_product(self, u: Vector) -> Vector:
        result = np.full(self._shape[1], mpfr(0), dtype=object)
        with flint_setting("prec", self._backend.bits):
            result[self._full] = _from_columns([self._a_transposed * _to_column(u)])
        for i, j, value in self._single:
            result[j] = value * u[i]
        return result

    def factor_normal(self, weights: Vector) -> Solve:
        """Block L D L'. FLINT exposes no factors, so the small blocks of D are solved afresh."""
        normal, scale = self._scaled_normal(weights)
        count = len(self._spans)
        n = {
            (i, k): arb_mat([row[self._spans[k]] for row in normal[self._spans[i]]])
            for i in range(count)
            for k in range(i + 1)
        }
        upper, lower = {}, {}
        with flint_setting("prec", self._backend.bits):
            for k in range(count):
                for i in range(k + 1, count):
                    check_time()
                    upper[k, i] = _solve(n[k, k], n[i, k].transpose())
                    lower[i, k] = upper[k, i].transpose()
                    for j in range(k + 1, i + 1):
                        n[i, j] = (n[i, j] - n[i, k] * upper[k, j]).mid()
        diagonal = [n[k, k] for k in range(count)]

        def solve(rhs: Vector) -> Vector:
            scaled = rhs * scale
            with flint_setting("prec", self._backend.bits):
                y = [_to_column(scaled[span]) for span in self._spans]
                for (i, k), block in lower.items():
                    y[i] = (y[i] - block * y[k]).mid()
                y = list(map(_solve, diagonal, y))
                for (k, i), block in reversed(upper.items()):
                    y[k] = (y[k] - block * y[i]).mid()
                solution: Vector = _from_columns(y) * scale
                return solution

        return solve

    def _scaled_normal(self, weights: Vector) -> tuple[list[list[Any]], Vector]:
        """S A W A' S, and the diagonal S of powers of two.

        Each row of S A sqrt(W) is rounded to integers as long as the precision. That errs no more
        than the factorisation will, and a product of integers is FLINT's fastest kernel.
        """
        bits = self._backend.bits
        mantissas, exponents = _split(object_vector(map(sqrt, weights[self._full])))
        exponents = self._exponents + exponents
        top = exponents.max(axis=1) + bits - _GUARD_BITS
        for i, j, value in self._single:  # or a large diagonal entry would swamp FLINT's solves
            top[i] = max(top[i], get_exp(value * sqrt(weights[j])) - bits - _GUARD_BITS)
        shifts = np.minimum(top[:, None] - exponents, 2 * bits).astype(object)
        half = fmpz_mat(((self._mantissas * mantissas) >> shifts).tolist())
        check_time()
        with flint_setting("threads", self._threads):
            normal = (half * half.transpose()).tolist()

        scale = object_vector(exp2(-e if e > _ZERO_EXPONENT // 2 else 0) for e in top.tolist())
        diagonal = [mpfr(int(row[i])) for i, row in enumerate(normal)]
        for i, j, value in self._single:
            diagonal[i] += (value * scale[i]) ** 2 * weights[j]
        for i, entry in enumerate(diagonal):
            normal[i][i] = _to_arb(entry * (1 + DIAGONAL_ULPS * self._backend.eps) or mpfr(1))
        return normal, scale


class _Transpose(NamedTuple):
    matrix: DenseMatrix

    def __matmul__(self, u: Vector) -> Vector:
        return self.matrix.transposed_product(u)


def _split(values: Vector) -> tuple[Vector, Vector]:
    """Each as mantissa * 2^exponent. A mantissa has exactly as many bits as the precision."""
    pairs = [value.as_mantissa_exp() for value in values]
    exponents = [int(exponent) if mantissa else _ZERO_EXPONENT for mantissa, exponent in pairs]
    return object_vector(fmpz(int(mantissa)) for mantissa, _ in pairs), np.array(exponents)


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
