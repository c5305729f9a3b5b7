"""Any number, or its text, as an exact rational.

Digits pass through GMP, so Python's limit of 4,300 digits neither applies nor has to be lifted.
"""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import islice
from typing import Any, TypeAlias

import gmpy2
from gmpy2 import mpfr, mpq, mpz, remove

from cpc_mp.core.errors import InputError, TooLarge
from cpc_mp.core.floats import (
    Floats,
    binary_float,
    flint_type,
    mantissa_and_exponent,
)
from cpc_mp.core.limits import MAX_DIGITS, MAX_EXPONENT, MAX_TOTAL_DIGITS
from cpc_mp.core.roundoff import (
    DOUBLE_BITS,
    coprime,
)
from cpc_mp.core.text import quoted

Number = Any  # whatever `exact` accepts; no static type covers all of those libraries
Exact: TypeAlias = Fraction | Any  # a rational, or else one of sympy's expressions

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eEdD]([+-]?[0-9]++))?")
# Nearly every number in a file is of this form, which is far inside the limits.
_SHORT = re.compile(
    r"([+-]?[0-9]{1,99}+)(?:/([1-9][0-9]{0,99})|(?:\.([0-9]{0,99}+))?(?:[eE]([+-]?[0-9]{1,3}))?)"
)
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[,_'\u2019][0-9]{3})++(?:\.[0-9]*+)?")
_SEPARATED = re.compile(r"[+-]?[0-9]++(?:[_'\u2019][0-9]++|(?:[.,_'\u2019][0-9]++){2,}+)")
BITS_PER_DIGIT = math.log2(10)
_MAX_BITS = math.ceil(MAX_DIGITS * BITS_PER_DIGIT)
WHOLE_DOUBLES = 2**DOUBLE_BITS  # every integer up to here is a double
_LONG_GCD_BITS, _TOPS_PER_GCD = 3000, 16
REMEMBERED = 4096  # models repeat a few numbers, and a `Fraction` is slow to make


def fraction(value: Any) -> Fraction:
    """The `Fraction` equal to any rational. Only GMP's are trusted to be in lowest terms."""
    numerator, denominator = int(value.numerator), int(value.denominator)
    if denominator != 1 and type(value) is not mpq:
        return fraction(mpq(numerator, denominator))
    if denominator <= WHOLE_DOUBLES and abs(numerator) <= WHOLE_DOUBLES:
        return _from_short(numerator, denominator)
    return coprime(numerator, denominator)


def _reduced(numerator: int, denominator: int) -> Fraction:
    shared = math.gcd(numerator, denominator)
    return coprime(numerator // shared, denominator // shared)


def lowest_terms(tops: Iterable[Any], bottom: Any) -> Iterator[mpq]:
    """Each integer over one positive bottom.

    What a top shares with it, a product of tops shares too. So one long gcd does for a batch.
    """
    remaining, bottom = iter(tops), mpz(bottom)
    if bottom.bit_length() < _LONG_GCD_BITS:
        yield from (mpq(top, bottom) for top in remaining)
    while batch := list(islice(remaining, _TOPS_PER_GCD)):
        shared = gmpy2.gcd(reduce(lambda p, top: p * (top or 1) % bottom, batch, mpz(1)), bottom)
        rest = bottom // shared
        for part in (mpq(top, shared) for top in batch):
            # gmpy2 takes a `Fraction` on trust.
            yield part and mpq(coprime(int(part.numerator), int(part.denominator * rest)))


_from_short = lru_cache(REMEMBERED)(coprime)


@lru_cache(REMEMBERED)
def from_double(value: float, floats: Floats) -> Fraction:
    if value.is_integer() and abs(value) <= WHOLE_DOUBLES:
        return Fraction(int(value))
    # The first part of frexp is 1/2 for a power of two, and outside this range if not finite.
    if floats == "decimal" and 0.5 < abs(math.frexp(value)[0]) < 1:
        return parse_number(repr(value))
    return _convert(value, floats)


def parse_number(text: str, most_digits: int = MAX_DIGITS) -> Fraction:
    """The number that `text` spells: `0.1`, `-3/4`, `1.5D2`, `.25E+02`."""
    if short := _SHORT.fullmatch(text):  # for which Python's integers are as quick as GMP's
        whole, bottom, decimals, exponent = short.groups("")
        if bottom:
            return _reduced(int(whole), int(bottom))
        figures, power = int(whole + decimals), int(exponent or 0) - len(decimals)
        return _reduced(figures, 10**-power) if power < 0 else coprime(figures * 10**power, 1)
    if len(text) > most_digits:
        raise InputError(f"{quoted(text)} is longer than the limit of {most_digits:,} digits")
    top, slash, bottom = text.partition("/")
    value = _parse_decimal(top, text)
    if slash:
        divisor = _parse_decimal(bottom, text)
        if not divisor:
            raise InputError(f"{quoted(text)} divides by zero")
        value /= divisor
    return fraction(value)


def _parse_decimal(part: str, text: str) -> mpq:
    match = _DECIMAL.fullmatch(part)
    if not match:
        raise InputError(f"{quoted(text)} {_fault_in(part)}")
    sign, whole, decimals, exponent = match.groups("")
    power = mpz(exponent.lstrip("+") or "0", 10)
    if abs(power) > MAX_EXPONENT:
        raise InputError(f"the exponent of {quoted(text)} is beyond the limit of {MAX_EXPONENT:,}")
    value = mpz(whole + decimals, 10) * mpq(10) ** (int(power) - len(decimals))
    return -value if sign == "-" else value


def _fault_in(text: str) -> str:
    if _THOUSANDS.fullmatch(text):
        digits = re.sub(r"[^0-9.+-]", "", text)[:40]
        may_be_decimal = text.count(",") == 1 and "." not in text
        unless = ", or a point if the comma marks decimals" if may_be_decimal else ""
        return f"has a separator; write {digits} for thousands{unless}"
    if _DECIMAL.fullmatch(text.replace(",", ".", 1)):
        return "has a decimal comma; write a point instead"
    advice = "; write only digits and one decimal point" if _SEPARATED.fullmatch(text) else ""
    return f"is not a number{advice}"


def parse_power(text: str) -> Fraction:
    """As `parse_number`, with an optional whole power: `1.2^18`."""
    base_text, caret, power_text = text.strip().replace("**", "^").partition("^")
    base = parse_number(base_text)
    if not caret:
        return base
    power = parse_number(power_text)
    if power.denominator != 1:
        raise InputError(f"the power in {quoted(text)} must be a whole number")
    if abs(power) * max(base.numerator.bit_length(), base.denominator.bit_length()) > _MAX_BITS:
        raise InputError(f"the exponent of {quoted(text)} gives over {MAX_DIGITS:,} digits")
    if not base and power < 0:
        raise InputError(f"{quoted(text)} divides by zero")
    return fraction(mpq(base) ** int(power))


def binary_value(value: Any) -> mpq:
    """The rational that a finite float, mpfr or mpmath number holds, bit for bit."""
    if isinstance(value, (mpfr, float)) or hasattr(value, "denominator"):
        return mpq(value.p, value.q) if hasattr(value, "q") else mpq(value)  # sympy's have p and q
    mantissa, exponent = mantissa_and_exponent(value)
    return mpq(mantissa << exponent) if exponent >= 0 else mpq(mantissa, mpz(1) << -exponent)


def is_symbolic(value: object) -> bool:
    """Whether it is an expression of sympy's that is no plain number, such as sqrt(2) or 1 - t."""
    return hasattr(value, "free_symbols") and not getattr(value, "is_Number", False)


def is_python_fraction(value: object) -> bool:
    """Whether it is a `Fraction` of Python's integers, and not of numpy's, which overflow."""
    return type(value) is Fraction and type(value.numerator) is type(value.denominator) is int


def rational(value: Number, floats: Floats = "decimal") -> Fraction:
    """Any supported finite number as a `Fraction`.

    By default a float of any library means the shortest decimal that rounds to it, so 0.1 is
    1/10, unless it is exactly a power of two, which means itself.
    """
    if type(value) is int:
        return fraction(value)
    if isinstance(value, float):
        return from_double(float(value), floats)
    return value if is_python_fraction(value) else _convert(value, floats)


def exact(value: Number, place: str, convert: Callable[[Number], Fraction] = rational) -> Fraction:
    """As `rational`, with an error that names `place`."""
    try:
        return convert(value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def bit_length(value: Any) -> int:
    """The bits of a rational's numerator and denominator together; 0 for any other number."""
    try:
        return int(value.numerator.bit_length() + value.denominator.bit_length())
    except AttributeError:
        return 0


def require_total_size(bits: int) -> None:
    if bits > MAX_TOTAL_DIGITS * BITS_PER_DIGIT:
        limit = f"the limit of {MAX_TOTAL_DIGITS:,} digits in all"
        raise TooLarge(f"written out in full, the numbers exceed {limit}")


def decimal_digits(value: Fraction) -> int:
    """The significant digits of a terminating decimal, and 0 for any other fraction."""
    odd, twos = remove(mpz(value.denominator), 2)
    rest, fives = remove(odd, 5)
    if rest != 1:
        return 0
    whole = abs(value.numerator) * mpz(10) ** max(twos, fives) // value.denominator
    return len(str(whole).rstrip("0"))


def infinity_sign(value: Number) -> int:
    """1 or -1 for an infinity of any type, and 0 for anything else."""
    if type(value) in (int, Fraction):
        return 0
    if isinstance(value, float):
        return (-1 if value < 0 else 1) if math.isinf(value) else 0
    if isinstance(value, numbers.Rational) or flint_type(value):
        return 0
    if isinstance(value, mpfr):  # to compare its NaN would trip a trap of the caller's
        return (-1 if value.is_signed() else 1) if value.is_infinite() else 0
    if isinstance(value, str | Decimal):
        spelling = str(value).strip().lower()
        if spelling.lstrip("+-") in ("inf", "infinity"):
            return -1 if spelling.startswith("-") else 1
        return 0
    try:
        return int(bool(value == math.inf)) - int(bool(value == -math.inf))
    except ValueError:  # an array, which `exact` goes on to refuse by name
        return 0


def _convert(value: Number, floats: Floats) -> Fraction:
    if isinstance(value, numbers.Rational) or flint_type(value) in ("fmpz", "fmpq"):
        return fraction(value)
    if isinstance(value, str):
        return parse_power(value)
    if (number := binary_float(value)) is not None:
        return fraction(number.meaning(floats))
    is_constant = callable(value) or getattr(value, "is_NumberSymbol", False)  # such as pi
    if isinstance(value, numbers.Real | Decimal) and not is_constant:
        text = str(value)
        if text.lstrip("+-")[:1].isalpha():
            raise InputError(f"{text} is not a finite number")
        return parse_number(text)
    if type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0:
        # `item` would lengthen a float32 to a double.
        return _convert(value[()] if value.dtype.kind == "f" else value.item(), floats)
    text = repr(value) if callable(value) else str(value)  # mpmath's pi prints as a decimal
    raise InputError(f"{quoted(text)} is not a rational number")


def log10(value: Any) -> float:
    """The logarithm of a positive number of any type, far outside the range of a float too."""
    ratio = binary_value(value)
    return math.log10(int(ratio.numerator)) - math.log10(int(ratio.denominator))


def rounded_up(value: Any) -> Fraction:
    """The least decimal of one digit that is no smaller than a number which is not negative."""
    unit = mpq(10) ** math.floor(log10(value or 1))
    return fraction(math.ceil(binary_value(value) / unit) * unit)


@contextmanager
def default_gmpy2_context() -> Iterator[None]:
    """A block, or a decorator, with gmpy2's default precision, range and rounding, and no traps.

    It keeps the caller's settings out of our arithmetic, and ours out of the caller's. Rationals
    alone need none of this. It matters wherever an `mpfr` is made, as it is when an `mpq` meets a
    float, and for `round` of an `mpq`. Do not yield from inside the block.
    """
    with gmpy2.context():
        yield


def whole_number(value: Number, name: str, least: int, most: int | None = None) -> int | None:
    if value is None:
        return None
    number = exact(value, name)
    if number.denominator != 1 or number < least:
        raise InputError(f"{name} must be a whole number, at least {least}")
    if most is not None and number > most:
        raise InputError(f"{name} is beyond the limit of {most:,}")
    return int(number.numerator)
