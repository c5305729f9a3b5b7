"""The numbers that elimination and pivoting are done in: rationals, doubles or MPFR's floats."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from operator import add
from typing import Any, NamedTuple, TypeAlias

import gmpy2
from gmpy2 import get_exp, mpfr, mpq

from cpc_mp.core.roundoff import DOUBLE_BITS

Scalar: TypeAlias = Any  # a rational, a float, gmpy2's mpfr or mpmath's mpf
SparseColumn: TypeAlias = dict[int, mpq]  # the nonzero entries, by row
Sparse = dict[int, Scalar]  # a vector without its zeros
# Whether a sum has cancelled to mere rounding, given what it was before its last term.
NoiseTest = Callable[[Scalar, Scalar], bool]

_NOISE_SHARE = 0.75  # of the bits: a sum that has cancelled by this much counts as zero
_BITS_PER_PRICE = 1200  # up to about this length, Python's overhead outweighs the arithmetic
_to_mpfr = partial(add, mpfr(0))  # rounds as `mpfr` does, in a fraction of its time


class Arithmetic(NamedTuple):
    number: Callable[[Any], Scalar]  # the nearest to a rational
    bits: int | None  # None for exact numbers

    @classmethod
    def rounded(cls, bits: int) -> "Arithmetic":
        return cls(float if bits == DOUBLE_BITS else _to_mpfr, bits)

    def active(self) -> AbstractContextManager[Any]:
        """The block in which this field's numbers may be used. It must not span a pause."""
        return gmpy2.context(precision=self.bits) if self.number is _to_mpfr else nullcontext()

    def small(self, share: float) -> Scalar:
        """2^(-share * bits). Rationals have no rounding to allow for, so there it is 0."""
        return self.number(0 if self.bits is None else mpq(1, 1 << int(share * self.bits)))

    @property
    def is_noise(self) -> NoiseTest | None:
        """It is relative to the terms of the sum, since a true entry can be of any size."""
        if self.bits is None:
            return None
        if self.number is float:
            noise = self.small(_NOISE_SHARE)
            return lambda total, before: abs(total) <= noise * abs(before)
        lost = int(_NOISE_SHARE * self.bits)  # exponents are far cheaper than MPFR's arithmetic
        return lambda total, before: not total or get_exp(total) <= get_exp(before) - lost

    @property
    def price(self) -> float:
        """The work of one multiplication and addition."""
        if self.bits is None:
            return 3
        return 0.4 if self.number is float else 1 + (self.bits / _BITS_PER_PRICE) ** 1.6


EXACT = Arithmetic(mpq, None)
# The values of an `Extension`, which may be rationals.
EXTENDED = Arithmetic(lambda value: mpq(value) if isinstance(value, int) else value, None)
DOUBLES = Arithmetic.rounded(DOUBLE_BITS)
