"""Tells a number that looks rounded, such as 0.333333333333333, from one that is meant, as 0.1 is.

The former is a `Rounded` fraction, so the knowledge goes wherever the number does.
"""

import math
import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar

from gmpy2 import mpfr

FEWEST_ROUNDED_DIGITS = 12  # as %.12g prints; people seldom type as many
DOUBLE_BITS, SINGLE_BITS = 53, 24
ROUNDED = "the data look rounded, and the proof is about them as rounded"

_MOST_DIGITS_OF_A_DOUBLE = 20  # that a program prints
_LONGEST_MEANT = 10**5
_MANTISSA = re.compile(r"[^0-9.]?([0-9]*+)(\.[0-9]*+)?+([eEdD][+-]?[0-9]++)?+")
_MEANT_RUN = re.compile(r"0{12}|9{12}")  # as in 1 + 1e-30
_FEWEST_RUNS = 5  # of equal bits in a mantissa; 1 + 2^-20 has three, and was written so
_ORDINARY_EXPONENTS = range(-6, 13)  # of numbers from about 0.01 to 2,000


def _keeping_kind(operation: Callable[..., Any], *, is_sum: bool = False) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        value = operation(*operands)
        if type(value) is not Fraction or not value:
            return value
        marked = [each for each in operands if isinstance(each, Rounded)]
        worst = max(marked, key=lambda each: (each.may_move, -each.known_bits))
        lost = max(each.lost_bits + is_sum * (_log2(each) - _log2(value)) for each in marked)
        return rounded(value, worst.known_bits, worst.may_move, min(max(lost, 0), worst.known_bits))

    return method


def _log2(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length()


class Rounded(Fraction):
    """A number that stands for another nearby. So does any sum or product with it.

    Only a float `may_move`, and only if the user has not said how floats are to be read.
    """

    __slots__ = ()
    known_bits: ClassVar[int]
    may_move: ClassVar[bool]
    lost_bits: ClassVar[int]  # of the known ones, in sums whose terms cancelled

    __add__ = __radd__ = _keeping_kind(Fraction.__add__, is_sum=True)
    __sub__ = _keeping_kind(Fraction.__sub__, is_sum=True)
    __rsub__ = _keeping_kind(Fraction.__rsub__, is_sum=True)
    __mul__, __rmul__ = _keeping_kind(Fraction.__mul__), _keeping_kind(Fraction.__rmul__)
    __truediv__ = _keeping_kind(Fraction.__truediv__)
    __rtruediv__ = _keeping_kind(Fraction.__rtruediv__)

    def __neg__(self) -> Fraction:
        return type(self)(Fraction.__neg__(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return rounded, (Fraction(self), self.known_bits, self.may_move, self.lost_bits)


@cache
def _kind(known_bits: int, may_move: bool, lost_bits: int) -> type[Rounded]:
    facts = {"known_bits": known_bits, "may_move": may_move, "lost_bits": lost_bits}
    return type("Fraction", (Rounded,), facts | {"__slots__": ()})  # the name that gmpy2 knows


def rounded(value: Fraction, known_bits: int, may_move: bool = False, lost: int = 0) -> Fraction:
    if not known_bits:
        return value
    return coprime(*value.as_integer_ratio(), _kind(known_bits, may_move, lost))


def coprime(numerator: int, denominator: int, kind: type[Fraction] = Fraction) -> Fraction:
    """The constructor would repeat a gcd that is quadratic in Python, after many tests of type."""
    value = object.__new__(kind)
    value._numerator, value._denominator = numerator, denominator  # type: ignore[attr-defined]
    return value


def unmarked(value: Any) -> Any:
    """For an answer, which is exact whatever its data were."""
    return Fraction(value) if type(value).__base__ is Rounded else value


def is_plain(value: Fraction) -> bool:
    """Whether it is a ratio of short numbers but for powers of 2 and 5, as 4.5 and 2^-30 are."""
    return _is_short(value.numerator) and _is_short(value.denominator)


def _is_short(number: int) -> bool:
    odd = abs(number) >> max((number & -number).bit_length() - 1, 0)
    if odd < _LONGEST_MEANT:
        return True
    fives = max(int((odd.bit_length() - _LONGEST_MEANT.bit_length()) / 2.322), 0)  # log2(5)
    if odd % 5 ** min(fives, 20):
        return False
    rest, remainder = divmod(odd, 5**fives)
    while rest % 5 == 0:
        rest //= 5
    return not remainder and rest < _LONGEST_MEANT


def bits_of_text(text: str, value: Fraction) -> int:
    """The known bits of a number as it was written, or 0 if it is meant, as a ratio always is."""
    match = _MANTISSA.fullmatch(text) if len(text) > FEWEST_ROUNDED_DIGITS else None
    if not match or not (match[2] or match[3]):
        return 0
    figures = (match[1] + (match[2] or ".")[1:]).strip("0")
    if len(figures) < FEWEST_ROUNDED_DIGITS or is_plain(value):
        return 0
    bits = int(len(figures) * math.log2(10))
    if len(figures) <= _MOST_DIGITS_OF_A_DOUBLE:
        return min(bits, DOUBLE_BITS)
    return 0 if _MEANT_RUN.search(figures) else bits


def bits_of_power(exponent: int, bits: int) -> int:
    """A power of two is meant, unless it is a float's last place, as 0.1 + 0.2 - 0.3 leaves it."""
    return bits if exponent + bits in _ORDINARY_EXPONENTS and bits >= SINGLE_BITS else 0


def bits_of_double(value: float, text: str) -> int:
    """The same for a double, whose shortest decimal is `text`. It may have begun as a float32."""
    if len(text.partition("e")[0].replace(".", "").strip("-0")) < FEWEST_ROUNDED_DIGITS:
        return 0
    fraction, exponent = math.frexp(abs(value))
    if fraction == 0.5:
        return bits_of_power(exponent - 1, DOUBLE_BITS)
    if exponent <= DOUBLE_BITS and value.is_integer():
        return 0
    if not (single := fraction * 2**SINGLE_BITS).is_integer():
        return DOUBLE_BITS
    return SINGLE_BITS if _looks_random(int(single)) else DOUBLE_BITS


def grain_of(number: Rounded) -> float:
    """The last place of the larger numbers of which it seems the difference, over its own size.

    Subtraction leaves zeros at the end of a mantissa: 1000 - 999.9997 has only 31 bits. If just
    a few are left, far down, as of 100.3 - 100.2 - 0.1, then all of them may be error.
    """
    if number.lost_bits or not number.may_move:
        return 2.0 ** (number.lost_bits - number.known_bits)
    top, bottom = map(int, abs(mpfr(number, number.known_bits)).as_integer_ratio())
    is_ordinary = bits_of_power(1 - bottom.bit_length(), number.known_bits)
    if is_ordinary and top.bit_length() <= number.known_bits // 4:
        return 1
    is_difference = number.known_bits == DOUBLE_BITS and (is_ordinary or _looks_random(top))
    return 1 / top if bottom > 1 and is_difference else 0


def _looks_random(mantissa: int) -> bool:
    return (mantissa ^ mantissa >> 1).bit_count() >= _FEWEST_RUNS and not _is_short(mantissa)
