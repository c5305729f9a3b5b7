"""The real roots of polynomials with rational coefficients, isolated by Descartes's rule."""

import math
from functools import lru_cache, total_ordering
from itertools import pairwise
from typing import Any

import flint
from gmpy2 import is_square, mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError
from cpc_mp.core.floats import simplest_between
from cpc_mp.fields.formula import HALF, Formula, add, multiply, power

fmpq: Any = flint.fmpq  # FLINT's type stubs lack most of the arithmetic
fmpq_poly: Any = flint.fmpq_poly


def to_flint(value: Any) -> Any:
    return fmpq(int(value.numerator), int(value.denominator))


def from_flint(value: Any) -> mpq:
    return mpq(int(value.p), int(value.q))


@total_ordering
class Root:
    """A real algebraic number: the one root of an irreducible `polynomial` from low to high."""

    def __init__(self, polynomial: Any, low: Any, high: Any) -> None:
        self.polynomial = polynomial / polynomial.leading_coefficient()
        self._state = low, high, 4  # replaced whole, so that threads may share a root

    @classmethod
    def of_rational(cls, value: Any) -> "Root":
        return cls(fmpq_poly([-value, 1]), value, value)

    def bounds(self, bits: int) -> tuple[Any, Any]:
        """Short rationals on either side, at most 3 / 2^bits apart. A rational gives itself."""
        if self.polynomial.degree() == 1:
            return self._state[:2]
        unit = 1 << bits
        while (self._state[1] - self._state[0]) * unit > 1:
            self._narrow()
        low, high, _ = self._state
        return fmpq((low * unit).floor(), unit), fmpq((high * unit).ceil(), unit)

    def _narrow(self) -> None:
        """Abbott's method: try the cell where the secant is zero; if it fits, square the cells."""
        check_time()
        f, (low, high, cells) = self.polynomial, self._state
        if low == high:
            return
        at_low, width = f(low), (high - low) / cells
        start = low + (cells * at_low / (at_low - f(high))).floor() * width
        if f(start) * f(start + width) < 0:
            self._state = start, start + width, cells * cells
        else:
            middle, cells = (low + high) / 2, max(math.isqrt(cells), 4)
            self._state = (low, middle, cells) if at_low * f(middle) < 0 else (middle, high, cells)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Root) or self.polynomial != other.polynomial:
            return False
        low, high = max(self._state[0], other._state[0]), min(self._state[1], other._state[1])
        return bool(low <= high and self.polynomial(low) * self.polynomial(high) <= 0)

    def __lt__(self, other: "Root") -> bool:
        if self == other:
            return False
        while self._state[0] <= other._state[1] and other._state[0] <= self._state[1]:
            max(self, other, key=lambda root: root._state[1] - root._state[0])._narrow()
        return bool(self._state[1] < other._state[0])

    def formula(self) -> Formula:
        """In radicals if it is quadratic, or a plain n-th root."""
        coefficients = list(map(from_flint, self.polynomial.coeffs()))
        constant, degree = coefficients[0], len(coefficients) - 1
        if degree == 1:
            return -constant
        if degree == 2 or not any(coefficients[1:-1]):
            centre = -coefficients[1] / 2
            sign = mpq(1 if Root.of_rational(to_flint(centre)) < self else -1)
            size = abs(centre**2 - constant)
            if max(size.numerator, size.denominator) < _LARGEST_RADICAND:
                return add(centre, multiply(sign, _radical(size, degree)))
        index = len(real_roots(self.polynomial, None, self._state[0]))
        return ("root", tuple(map(int, self.polynomial.numer().coeffs())), index)


_LARGEST_RADICAND = 10**100


def _radical(size: mpq, degree: int) -> Formula:
    if degree > 2:
        return power(size, mpq(1, degree))
    outside, inside = mpq(1, size.denominator), size.numerator * size.denominator
    for prime, count in small_factors(int(inside)):
        count = 2 * count if is_square(prime) else count
        root = math.isqrt(prime) if is_square(prime) else prime
        outside, inside = outside * root ** (count // 2), inside // root ** (count - count % 2)
    return multiply(outside, power(mpq(inside), HALF))


def small_factors(number: int) -> list[tuple[int, int]]:
    """With their multiplicities. The last may be composite, since factoring can take for ever."""
    return [(int(p), int(count)) for p, count in flint.fmpz(number).factor_smooth(16, 0)]


@lru_cache(256)
def indexed_root(coefficients: tuple[int, ...], index: int) -> Root:
    """The real roots are counted upward from 0, each as often as it is repeated, as in sympy."""
    polynomial = fmpq_poly(list(coefficients))
    factors = polynomial.factor()[1] if polynomial else []
    roots: list[Root] = sorted(
        root for f, count in factors for root in _isolated(f, None, None) * count
    )
    if index >= len(roots):
        raise InputError(f"CRootOf(..., {index}) is not a real number")
    return roots[index]


def real_roots(polynomial: Any, low: Any, high: Any) -> list[Root]:
    """The distinct ones from low to high inclusive, in order. None is no end."""
    if polynomial.degree() < 1:
        return []
    ends = low, high = _within_bound(polynomial, low, high)
    if low > high or (all(map(polynomial, ends)) and not _variations(polynomial, low, high)):
        return []
    return sorted(root for f, _ in polynomial.factor()[1] for root in _isolated(f, low, high))


def rational_between(low: Root | None, high: Root | None, share: mpq = HALF) -> mpq:
    """A short one, at about that share of the way from low to high. None is no end."""
    bits = 8
    while True:
        p = None if low is None else from_flint(low.bounds(bits)[1])
        q = None if high is None else from_flint(high.bounds(bits)[0])
        if p is None:
            p = mpq(0) if q is None else q - 2 * max(abs(q), 1)
        if q is None:
            q = p + 2 * max(abs(p), 1)
        if p < q:
            start = p + share * (q - p)
            return simplest_between(start, start + share * (q - start) / 100)
        bits *= 2


def _within_bound(polynomial: Any, low: Any, high: Any) -> tuple[Any, Any]:
    """Fujiwara's bound on the roots stands in for a missing end."""
    if low is not None and high is not None:
        return low, high
    leading, *others = (int(c).bit_length() for c in reversed(polynomial.numer().coeffs()))
    bits = max((length - leading + k) // k for k, length in enumerate(others, 1))
    bound = fmpq(2) ** (max(bits, 0) + 1)
    return -bound if low is None else low, bound if high is None else high


def _isolated(irreducible: Any, low: Any, high: Any) -> list[Root]:
    low, high = _within_bound(irreducible, low, high)
    if irreducible.degree() == 1:
        value = -irreducible[0] / irreducible[1]
        return [Root.of_rational(value)] if low <= value <= high else []
    roots, pending = [], [(low, high)] * bool(low < high)
    while pending:  # no rational is a root, so the ends never are
        low, high = pending.pop()
        count = _variations(irreducible, low, high)
        if count == 1:
            roots.append(Root(irreducible, low, high))
        elif count:
            pending += [((low + high) / 2, high), (low, (low + high) / 2)]
    return roots


def _variations(polynomial: Any, low: Any, high: Any) -> int:
    """The roots strictly between low and high are as many as this, or fewer by an even number."""
    check_time()
    on_unit = polynomial(fmpq_poly([low, high - low])).numer()
    on_ray = flint.fmpz_poly(on_unit.coeffs()[::-1])(flint.fmpz_poly([1, 1]))
    signs = [coefficient > 0 for coefficient in on_ray.coeffs() if coefficient]
    return sum(first != second for first, second in pairwise(signs))
