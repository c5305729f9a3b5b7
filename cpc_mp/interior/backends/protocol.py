"""What an algorithm may ask of its arithmetic.

Vectors are one-dimensional numpy arrays of the back end's numbers, so componentwise formulas
such as `x * g / mu` read the same in every back end.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from cpc_mp.exact.linalg.arithmetic import Scalar as Scalar
from cpc_mp.exact.linalg.arithmetic import SparseColumn as SparseColumn

Vector = NDArray[Any]
Solve = Callable[[Vector], Vector]

# Each diagonal entry of A W A' is raised by this many units in the last place. That is the size
# of the rounding already there, and it keeps the pivots positive when the matrix turns singular.
DIAGONAL_ULPS = 16


class LinearMap(Protocol):
    def __matmul__(self, vector: Vector, /) -> Vector: ...


class Matrix(LinearMap, Protocol):
    """A constraint matrix A, rounded once to the back end's precision."""

    # An estimate for a factorisation and the dozen solves and products that use it, in the units
    # of `spend`. It only decides how the sources of a basis share their turns.
    work: int

    @property
    def T(self) -> LinearMap:
        """A', as in `A.T @ u`."""

    def factor_normal(self, weights: Vector) -> Solve:
        """Factor A W A', where W = diag(weights) > 0, and return its solver."""


class Backend(Protocol):
    """One kind of number at one precision, with its vectors and matrices."""

    name: ClassVar[str]
    fixed_dps: ClassVar[int | None]  # that of hardware floats, whose vectors are not of objects
    dps: int
    bits: int
    eps: Scalar  # 2^(1 - bits)

    def __init__(self, dps: int) -> None: ...

    def active(self) -> AbstractContextManager[Any]:
        """The block in which this back end's numbers may be used; it affects one thread."""

    def number(self, value: Any) -> Scalar:
        """The nearest number to an exact rational."""

    def vector(self, values: Iterable[Any]) -> Vector:
        """The nearest numbers to exact rationals."""

    def dot(self, x: Iterable[Scalar], y: Iterable[Scalar]) -> Scalar: ...

    def for_line_search(self) -> "Backend":
        """The back end, of the same precision, in which to search for a step's length."""

    def sqrt(self, value: Scalar) -> Scalar: ...

    def root(self, value: Scalar, degree: int) -> Scalar: ...

    def matrix(self, columns: Sequence[SparseColumn], rows: int) -> Matrix: ...


def bits_for(dps: int) -> int:
    """As mpmath counts them, so that the back ends round alike."""
    return round((dps + 1) * math.log2(10))


def object_vector(values: Iterable[Any]) -> Vector:
    return np.fromiter(values, dtype=object)


def largest(vector: Vector) -> Scalar:
    """The Chebyshev norm; 0 for an empty vector."""
    return np.abs(vector).max(initial=0)
