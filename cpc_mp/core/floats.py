"""The rational that a binary float stands for, at the float's own precision.

All of it is exact arithmetic, so no library's context or print options can change the answer.
"""

import math
from typing import Any, Literal, NamedTuple, get_args

from gmpy2 import mpfr, mpq, mpz

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_EXPONENT
from cpc_mp.core.roundoff import DOUBLE_BITS
from cpc_mp.core.text import quoted

Floats = Literal["decimal", "binary", "simplest"]

_TEN = mpq(10)
_DIGITS_PER_BIT = math.log10(2)
_DOUBLE_FINEST = -1074


class BinaryFloat(NamedTuple):
    """mantissa * 2^exponent, whose neighbours have the next mantissas."""

    mantissa: mpz
    exponent: int

    def meaning(self, floats: Floats) -> mpq:
        if self.mantissa < 0:
            return -BinaryFloat(-self.mantissa, self.exponent).meaning(floats)
        spacing = mpq(2) ** self.exponent
        value = self.mantissa * spacing
        if floats == "binary" or self.mantissa.bit_count() <= 1:  # zero, or a power of two
            return value
        significand, power = self._shortest_decimal(spacing)
        if floats == "simplest" and value.denominator > 1:
            ratio = simplest_between(value - spacing / 2, value + spacing / 2)
            # Otherwise 1e-20 would become 1/99999999999999997962, and every long decimal move.
            if len(f"{ratio.numerator!s}{ratio.denominator!s}") < len(str(significand)):
                return ratio
        return significand * _TEN**power

    def _shortest_decimal(self, spacing: mpq) -> tuple[mpz, int]:
        """(s, p) with the largest p such that s * 10^p rounds to this float."""
        fits = math.floor(self.exponent * _DIGITS_PER_BIT) - 1
        too_coarse = math.ceil((self.exponent + self.mantissa.bit_length()) * _DIGITS_PER_BIT) + 2
        while too_coarse - fits > 1:
            power = (fits + too_coarse) // 2
            step, unit = (spacing / _TEN**power).as_integer_ratio()  # both in one scale
            rest = self.mantissa * step % unit
            error = 2 * min(rest, unit - rest)
            if error < step or (error == step and self.mantissa.is_even()):
                fits = power
            else:
                too_coarse = power
        return _nearest_integer(self.mantissa * spacing / _TEN**fits), fits


def checked_floats(floats: Floats) -> Floats:
    if not isinstance(floats, str) or floats not in get_args(Floats):
        choices = ", ".join(get_args(Floats))
        raise InputError(f"unknown floats {quoted(str(floats))}: choose {choices}")
    return floats


def binary_float(value: Any) -> BinaryFloat | None:
    """A float of Python, numpy, gmpy2, FLINT, mpmath or sympy; None for anything else."""
    if isinstance(value, float):
        return _hardware_float(value, DOUBLE_BITS, _DOUBLE_FINEST)
    if isinstance(value, mpfr):
        if not value.is_finite():
            raise _not_finite(value)
        mantissa, exponent = value.as_mantissa_exp()
        return _with_precision(mantissa, int(exponent), value.precision)
    if flint_type(value) == "arb":
        return _ball_without_radius(value)
    if is_mpmath_float(value):
        mantissa, exponent = mantissa_and_exponent(value)
        bits = value.context.prec if hasattr(value, "context") else value._prec  # sympy's
        return _with_precision(mantissa, exponent, max(bits, mantissa.bit_length()))
    if type(value).__module__ == "numpy":
        import numpy as np

        if isinstance(value, np.floating):
            kind = np.finfo(value.dtype)
            return _hardware_float(value, kind.nmant + 1, kind.minexp - kind.nmant)
    return None


def _hardware_float(value: Any, bits: int, finest: int) -> BinaryFloat:
    try:
        numerator, denominator = value.as_integer_ratio()
    except (OverflowError, ValueError):
        raise _not_finite(value) from None
    exponent = 1 - denominator.bit_length()
    bits = min(bits, numerator.bit_length() + exponent - finest)  # a subnormal has fewer
    return _with_precision(mpz(numerator), exponent, bits)


def flint_type(value: Any) -> str | None:
    """The name of its type, if that is one of python-flint's."""
    return type(value).__name__ if str(type(value).__module__).startswith("flint.") else None


def _ball_without_radius(value: Any) -> BinaryFloat:
    if not value.is_finite():
        raise _not_finite(value)
    if not value.is_exact():
        raise InputError(f"{quoted(str(value))} is a ball, not one number; its mid() is one")
    mantissa, exponent = map(int, value.man_exp())
    return _with_precision(mpz(mantissa), exponent, max(DOUBLE_BITS, mantissa.bit_length()))


def is_mpmath_float(value: Any) -> bool:
    """Whether it is a float of mpmath or of sympy, and not one of their constants such as pi."""
    is_constant = callable(value) or getattr(value, "is_NumberSymbol", False)
    return not (is_constant or isinstance(value, mpfr)) and hasattr(type(value), "_mpf_")


def mantissa_and_exponent(value: Any) -> tuple[mpz, int]:
    """Take apart a float of mpmath or sympy. No other code looks inside one."""
    sign, mantissa, exponent, _ = value._mpf_
    if not mantissa and exponent:
        raise _not_finite(value)
    return mpz(-mantissa if sign else mantissa), exponent


def _with_precision(mantissa: mpz, exponent: int, bits: int) -> BinaryFloat:
    if not mantissa:
        return BinaryFloat(mantissa, 0)
    if abs(exponent + mantissa.bit_length()) > MAX_EXPONENT / _DIGITS_PER_BIT:
        raise InputError(f"the exponent is beyond the limit of {MAX_EXPONENT:,}")
    lacking = bits - mantissa.bit_length()
    shifted = mantissa << lacking if lacking >= 0 else mantissa >> -lacking
    return BinaryFloat(shifted, exponent - lacking)


def _not_finite(value: Any) -> InputError:
    return InputError(f"{str(value).replace('nan', 'NaN')} is not a finite number")


def _nearest_integer(value: mpq) -> mpz:
    """Ties go to even. `round` would follow the rounding mode of the caller's gmpy2 context."""
    nearest, rest = divmod(2 * value.numerator + value.denominator, 2 * value.denominator)
    return nearest - 1 if not rest and nearest.is_odd() else nearest


def simplest_between(low: mpq, high: mpq) -> mpq:
    """The simplest fraction in [low, high]: the ends' shared continued fraction, then one term."""
    if low <= 0:
        return -simplest_between(-high, -low) if high < 0 else mpq(0)
    p, q, earlier_p, earlier_q = 1, 0, 0, 1
    while (term := math.ceil(low)) > high:
        term -= 1
        p, q, earlier_p, earlier_q = term * p + earlier_p, term * q + earlier_q, p, q
        low, high = 1 / (high - term), 1 / (low - term)
    return mpq(term * p + earlier_p, term * q + earlier_q)
