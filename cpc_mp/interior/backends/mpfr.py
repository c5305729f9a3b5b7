"""The fast back end at any precision: MPFR numbers, with FLINT's kernels on dense matrices."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from itertools import chain, islice
from operator import mul
from typing import Any, ClassVar

import gmpy2
import numpy as np
from gmpy2 import mpfr

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import check_time, timed
from cpc_mp.interior.backends.protocol import (
    Matrix,
    Scalar,
    Solve,
    SparseColumn,
    Vector,
    bits_for,
    object_vector,
)
from cpc_mp.interior.backends.sparse_ldl import Place, SparseLDL

_ZERO = mpfr(0)
_BLOCK_ROWS = 128  # of a product, between two looks at the clock
_KERNEL_SPEEDUP = 20  # of a multiplication inside FLINT over one in Python
_WORTH_IMPORTING = 2_000  # multiplications in one A W A'


class Mpfr:
    name: ClassVar[str] = "flint"
    fixed_dps: ClassVar[int | None] = None

    def __init__(self, dps: int) -> None:
        self.dps = dps
        self.bits = bits_for(dps)
        with self.active():
            self.eps: Scalar = mpfr(2) ** (1 - self.bits)

    def active(self) -> AbstractContextManager[Any]:
        context: AbstractContextManager[Any] = gmpy2.context(precision=self.bits)
        return context

    def number(self, value: Any) -> Scalar:
        return mpfr(value, self.bits)

    def vector(self, values: Iterable[Any]) -> Vector:
        with self.active():  # adding to zero rounds as `number` does, in a quarter of the time
            return object_vector([_ZERO + value for value in timed(values)])

    def dot(self, x: Iterable[Scalar], y: Iterable[Scalar]) -> Scalar:
        check_time()
        return gmpy2.fsum(map(mul, x, y))

    def for_line_search(self) -> "Mpfr":
        return self

    def sqrt(self, value: Scalar) -> Scalar:
        return gmpy2.sqrt(value)

    def root(self, value: Scalar, degree: int) -> Scalar:
        # Two square roots take a quarter of the time.
        return gmpy2.sqrt(gmpy2.sqrt(value)) if degree == 4 else gmpy2.rootn(value, degree)

    def matrix(self, columns: Sequence[SparseColumn], rows: int) -> Matrix:
        sparse_work = sum(len(column) ** 2 for column in columns)
        dense_work = rows**2 * (sum(len(column) > 1 for column in columns) + rows)
        if sparse_work > max(_WORTH_IMPORTING, dense_work / _KERNEL_SPEEDUP):
            from cpc_mp.interior.backends.flint_dense import DenseMatrix

            return DenseMatrix(self, columns, rows)
        return SparseMatrix(self, columns, rows)


class Mixed(Mpfr):
    """The numbers of the iterates of `interior/mixed/`."""

    name = "mixed"


class _Product:
    """Sparse rows of (index, entry) as a map of vectors. Its loops are numpy's."""

    def __init__(self, rows: Sequence[list[tuple[int, Scalar]]]) -> None:
        self._height, self._blocks = len(rows), []
        for first in range(0, len(rows), _BLOCK_ROWS):
            check_time()
            block = [row or [(0, _ZERO)] for row in rows[first : first + _BLOCK_ROWS]]
            # Each distinct product is computed once, and a factor of 1 not at all.
            terms = dict.fromkeys(chain.from_iterable(block))
            plain, scaled = [t for t in terms if t[1] == 1], [t for t in terms if t[1] != 1]
            position = {term: k for k, term in enumerate(scaled + plain)}
            self._blocks.append(
                (
                    np.array([index for index, _ in position]),
                    object_vector(_trimmed(entry) for _, entry in scaled),
                    np.array([position[term] for row in block for term in row]),
                    np.cumsum([0, *map(len, block[:-1])]),
                )
            )

    def __matmul__(self, x: Vector) -> Vector:
        if not (self._height and len(x)):
            return object_vector([_ZERO] * self._height)
        parts = []
        for indices, entries, positions, starts in self._blocks:
            check_time()
            terms = x[indices]
            terms[: len(entries)] *= entries
            parts.append(np.add.reduceat(terms[positions], starts))
        return np.concatenate(parts) if len(parts) > 1 else parts[0]


class SparseMatrix(_Product):
    """A by its rows and by its columns, and A W A' as a linear map of the weights."""

    def __init__(self, backend: Mpfr, columns: Sequence[SparseColumn], rows: int) -> None:
        self._a, by_column = _zeros(), []
        by_row: list[list[tuple[int, Scalar]]] = [[] for _ in range(rows)]
        for j, column in enumerate(columns):
            check_time()
            by_column.append([(i, backend.number(value)) for i, value in column.items()])
            for i, entry in by_column[-1]:
                self._a[i, j] = entry
                by_row[i].append((j, entry))
        super().__init__(by_row)
        self.T = _Product(by_column)
        self._ldl = SparseLDL(backend, _zeros, columns, rows)
        self.work = self._ldl.work

    @cached_property
    def _normal(self) -> tuple[list[Place], _Product]:
        """n_ik is the sum over j of (a_ij a_kj) w_j."""
        pattern = self._ldl.normal_pattern
        a = [self._a[place] for place in pattern.entries]
        pairs = zip(pattern.left, pattern.right, strict=True)
        terms = ((pattern.entries[left][1], a[left] * a[right]) for left, right in pairs)
        rows = [list(islice(terms, count)) for count in timed(pattern.counts.values())]
        return list(pattern.counts), _Product(rows)

    def factor_normal(self, weights: Vector) -> Solve:
        (places, of_weights), normal = self._normal, _zeros()
        normal.update(zip(places, (of_weights @ weights).tolist(), strict=True))
        return self._ldl.factor(self._a, normal, weights)


def _zeros(*_shape: int) -> dict[Place, Scalar]:
    return defaultdict(mpfr)


def _trimmed(value: Scalar) -> Scalar:
    """The same value without its trailing zero bits, which MPFR would multiply out."""
    mantissa, _ = value.as_mantissa_exp()
    return mpfr(value, max(mantissa.bit_length() - (mantissa.bit_scan1() or 0), 2))
