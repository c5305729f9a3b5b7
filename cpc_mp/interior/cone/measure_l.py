"""The paper's measure L of a problem, and its start d = 4^L."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import check_time
from cpc_mp.core.rationals import log10
from cpc_mp.exact.program import ZERO
from cpc_mp.interior.cone.all_minors import largest_minor
from cpc_mp.interior.cone.subdeterminant_m import (
    Submatrix,
    hadamard_bound,
    largest_submatrix,
    sympy_determinant,
    sympy_rational,
)
from cpc_mp.interior.forms import Equalities

_MOST_BITS = 2**18  # of d that are computed; MPFR's logarithm of this length takes 0.1 s
_MOST_SYMPY_BITS = 2**16  # sympy's takes as long here, and cannot be interrupted


@dataclass(frozen=True)
class Complexity:
    """L = ln(1 + M) + ln(1 + max |c_j|) + ln(1 + max |b_i|) + ln(m + n), and d = 4^L."""

    M: mpq  # the largest absolute subdeterminant of A, or Hadamard's upper bound on it
    submatrix: Submatrix | None  # the one that attains M; None where M is a bound
    M_is_from_sympy: bool  # otherwise it is the bound, or the search's own exact value
    other_factors: tuple[mpq, mpq, mpq]  # the arguments of the last three logarithms

    @classmethod
    def of(cls, data: Equalities, tries_all_minors: bool = True) -> "Complexity":
        m, n = len(data.b), len(data.c)
        others = 1 + _largest(data.c), 1 + _largest(data.b), mpq(max(m + n, 1))
        submatrix = largest_submatrix(data.columns, m)
        if submatrix is None and tries_all_minors:
            submatrix = largest_minor(data.columns)
        if submatrix is None:
            return cls(hadamard_bound(data.columns, m), None, False, others)
        M = sympy_determinant(data.columns, submatrix)
        return cls(submatrix.value if M is None else M, submatrix, M is not None, others)

    @property
    def M_is_exact(self) -> bool:
        """If not, M, L and d are upper bounds."""
        return self.submatrix is not None

    @property
    def factors(self) -> tuple[mpq, mpq, mpq, mpq]:
        """The arguments of the four logarithms."""
        return (1 + self.M, *self.other_factors)

    @cached_property
    def L(self) -> Any:
        """A sympy expression in exact logarithms."""
        import sympy

        logarithms = (sympy.log(sympy_rational(f), evaluate=False) for f in self.factors)
        return sympy.Add(*logarithms, evaluate=False)

    @property
    def digits(self) -> float:
        """L / ln 10: the length of the numbers that a vertex can hold."""
        return sum(map(log10, self.factors))

    @property
    def d_is_from_sympy(self) -> bool:
        """Otherwise d is too long for sympy, and comes from MPFR with every rounding upward."""
        return self._bits <= _MOST_SYMPY_BITS

    @cached_property
    def d(self) -> mpq:
        """4^L rounded up to an integer, so that the extended problem has exact data."""
        check_time()
        if self.d_is_from_sympy:
            import sympy

            power = sympy.Pow(4, self.L, evaluate=False).evalf(
                math.ceil(self._bits / math.log2(10))
            )
            return mpq(int(power) + any(f > 1 for f in self.factors))  # 4^0 is not rounded up
        bits = min(self._bits, _MOST_BITS)
        with gmpy2.context(precision=bits, round=gmpy2.RoundUp, emax=gmpy2.get_emax_max()):
            L = gmpy2.log(math.prod(map(mpfr, self.factors)))
            check_time()
            return mpq(gmpy2.ceil(gmpy2.exp(L * gmpy2.log(4))))

    @property
    def _bits(self) -> int:
        """Those of 4^L, which has 4.6 for each of `digits`, and 128 after the point."""
        return math.ceil(5 * self.digits) + 128


def _largest(values: Iterable[mpq]) -> mpq:
    largest = ZERO
    for value in values:
        check_time()
        largest = max(largest, abs(value))
    return largest
