"""Tells a number that looks rounded, such as 0.333333333333333, from one that is meant, as 0.1 is.

A roundoff is the relative error that rounding may have left. It is 0 for a number that is meant.
"""

import re
from fractions import Fraction
from functools import lru_cache

EXACT = Fraction(0)
DOUBLE_ROUNDOFF = Fraction(1, 2**52)
FEWEST_ROUNDED_DIGITS = 12  # as %.12g prints; people seldom type as many

_MOST_DIGITS_OF_A_DOUBLE = 20  # that a program prints
_LONGEST_MEANT = 10**5
_MANTISSA = re.compile(r"[^0-9.]?([0-9]*+)(\.[0-9]*+)?+([eEdD][+-]?[0-9]++)?+")
_MEANT_RUN = re.compile(r"0{12}|9{12}")  # as in 1 + 1e-30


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


def roundoff_of_text(text: str, value: Fraction) -> Fraction:
    """For a number as it was written. Whole numbers and ratios are always meant."""
    match = _MANTISSA.fullmatch(text) if len(text) > FEWEST_ROUNDED_DIGITS else None
    if not match or not (match[2] or match[3]):
        return EXACT
    figures = (match[1] + (match[2] or ".")[1:]).strip("0")
    if len(figures) < FEWEST_ROUNDED_DIGITS or is_plain(value):
        return EXACT
    is_meant = len(figures) > _MOST_DIGITS_OF_A_DOUBLE and _MEANT_RUN.search(figures)
    return EXACT if is_meant else _roundoff_of_length(len(figures))


@lru_cache(64)
def _roundoff_of_length(digits: int) -> Fraction:
    half_a_unit = Fraction(5, 10**digits)
    return half_a_unit if digits > _MOST_DIGITS_OF_A_DOUBLE else max(half_a_unit, DOUBLE_ROUNDOFF)
