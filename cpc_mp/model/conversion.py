"""The numbers that a user gives as those of a model: exact, marked if rounded, or no bound."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from cpc_mp.core.errors import placed
from cpc_mp.core.floats import (
    Floats,
    binary_float,
    checked_floats,
)
from cpc_mp.core.rationals import (
    BITS_PER_DIGIT,
    REMEMBERED,
    Exact,
    Number,
    bit_length,
    decimal_digits,
    from_double,
    infinity_sign,
    is_symbolic,
    parse_number,
    rational,
    require_total_size,
)
from cpc_mp.core.roundoff import (
    DOUBLE_BITS,
    FEWEST_ROUNDED_DIGITS,
    Rounded,
    bits_of_double,
    bits_of_power,
    bits_of_text,
    is_plain,
    rounded,
)
from cpc_mp.fields.interval import Interval, as_interval
from cpc_mp.fields.numbers import nearest_float

LARGE = 10**15
_STAND_INS_FOR_INFINITY = (10**20, 10**30)
_LARGEST_DOUBLE = (179 * 10**306, 180 * 10**306)  # as printed with any number of digits


@lru_cache(REMEMBERED)
def _datum_from_double(value: float, floats: Floats | None) -> Fraction:
    if not (bits := bits_of_double(value, text := repr(value))):
        return from_double(value, floats or "decimal")
    if floats is None and abs(math.frexp(value)[0]) != 0.5:
        return rounded(parse_number(text), bits, may_move=True)
    number = from_double(value, floats or "decimal")
    is_recovered = floats == "simplest" and is_plain(number)
    return number if is_recovered else rounded(number, bits, may_move=floats is None)


class Conversion:
    """`rational` for the data of one model, which also keeps their total size within the limit.

    sympy's real constants, and its functions of a parameter, stay as they are. A number that
    looks rounded becomes `Rounded`, and a float may move unless `floats` is given.
    """

    __slots__ = ("_bits", "_floats")

    def __init__(self, floats: Floats | None = None) -> None:
        self._floats, self._bits = floats if floats is None else checked_floats(floats), 0

    def __call__(self, value: Number) -> Exact:
        kind = type(value)
        if kind is int or kind is Fraction:
            return rational(value)
        if isinstance(value, float):
            return _datum_from_double(float(value), self._floats)
        if kind.__base__ is Rounded or kind is Interval:
            return value
        if (interval := as_interval(value)) is not None:
            return interval
        if is_symbolic(value):
            from cpc_mp.fields.data import checked_datum

            return checked_datum(value, self)
        number = rational(value, self._floats or "decimal")
        self._bits += bit_length(number)  # a short text can spell a long number
        require_total_size(self._bits)
        if isinstance(value, str | Decimal):
            return rounded(number, bits_of_text(str(value).strip(), number))
        return rounded(number, _bits_of_float(value, number), may_move=self._floats is None)

    def bound(self, value: Number, side: int) -> Exact | None:
        """A lower (`side` -1) or upper (+1) bound, or None for no bound."""
        return None if is_no_bound(value, side) else self(value)

    def bounds(self, lower: Number, upper: Number, place: str) -> tuple[Exact | None, Exact | None]:
        """Both, with an error that names the `place` that they bound."""
        with placed(f"lower bound of {place}"):
            least = self.bound(lower, -1)
        with placed(f"upper bound of {place}"):
            return least, self.bound(upper, 1)


def stands_for_infinity(value: Fraction) -> bool:
    """Whether it is 1e20, 1e30 or the largest double, which programs give for no bound."""
    return abs(value) in _STAND_INS_FOR_INFINITY or is_largest_double(value)


def is_largest_double(value: Fraction) -> bool:
    return _LARGEST_DOUBLE[0] <= abs(value) <= _LARGEST_DOUBLE[1]


def are_on_scale(sizes: Iterable[Any]) -> bool:
    """Whether sides climb so high, as in a Klee-Minty cube, that 1e20 is just another of them."""
    return len({size for size in sizes if size >= LARGE and not stands_for_infinity(size)}) > 1


def is_no_bound(value: Number, side: int) -> bool:
    """Whether it is None, that side's infinity, or a float that stands for it."""
    if type(value) in (int, Fraction, Interval) or as_interval(value) is not None:
        return False
    if value is None or infinity_sign(value) == side:
        return True
    if isinstance(value, float) and side * value < _STAND_INS_FOR_INFINITY[0]:
        return False
    if infinity_sign(value) or is_nan(value) or binary_float(value) is None:
        return False
    return side * (number := rational(value)) > 0 and stands_for_infinity(number)


def _bits_of_float(value: Number, number: Fraction) -> int:
    """The known bits of any library's float that is no short decimal, and otherwise 0."""
    if getattr(value, "ndim", None) == 0:
        value = value[()]  # an array without axes
    if (parts := binary_float(value)) is None or not number:
        return 0
    bits = parts.mantissa.bit_length()
    if bits - parts.mantissa.bit_scan1() <= DOUBLE_BITS <= bits and abs(parts.exponent) < 900:
        double = nearest_float(parts.meaning("binary"))  # as which it began
        is_recovered = is_plain(number) and number != double
        return 0 if is_recovered else bits_of_double(double, repr(double))
    if abs(parts.mantissa).bit_count() == 1:
        return bits_of_power(parts.exponent + bits - 1, bits)
    if is_plain(number) or (number.denominator == 1 and parts.exponent <= 0):
        return 0
    fewest = min(FEWEST_ROUNDED_DIGITS, math.ceil(0.75 * bits / BITS_PER_DIGIT))
    return bits if decimal_digits(rational(value)) >= fewest else 0


def is_nan(value: Number) -> bool:
    """For a NaN of any type."""
    if isinstance(value, float):
        return math.isnan(value)
    if isinstance(value, int | numbers.Rational) or is_symbolic(value):
        return False
    return str(value).strip().lstrip("+-").lower() == "nan"
