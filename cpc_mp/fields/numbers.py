"""Any exact number, rational or symbolic, as text or as an approximation.

Only a symbolic one brings in the rest of this package, with sympy and FLINT.
"""

import math
from collections.abc import Mapping
from contextvars import ContextVar
from functools import lru_cache
from typing import Any

from gmpy2 import mpq, mpz

from cpc_mp.core.rationals import (
    BITS_PER_DIGIT,
    Exact,
    binary_value,
    is_symbolic,
    log10,
    parse_number,
)

SHOWN_DIGITS: ContextVar[int | None] = ContextVar("shown digits", default=None)
_TEN = mpz(10)
_LONGEST_FRACTION, _LONGEST_WHOLE, _LONGEST_FORMULA = 24, 40, 120  # that lead, in characters


def approximated(value: Exact, digits: int) -> Any:
    """A symbolic constant as a rational with at least that many digits; any other as it is."""
    if not is_symbolic(value):
        return value
    if hasattr(value, "middle"):  # of a ball
        return mpq(value.middle)
    from cpc_mp.fields.sympy_numbers import from_sympy, near_rational

    return near_rational(from_sympy(value), math.ceil(digits * BITS_PER_DIGIT) + 32)


def nearest_float(value: Exact | float) -> float:
    """As `float`, but with an infinity beyond the range of floats."""
    near = approximated(value, 17)
    try:  # an old gmpy2 would round towards zero
        return int(near.numerator) / int(near.denominator) if type(near) is mpq else float(near)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _significand(value: mpq, digits: int) -> tuple[mpz, int]:
    """(s, e) such that s has `digits` digits and s * 10^(e + 1 - digits) is nearest to value."""
    top, bottom = abs(value.numerator), value.denominator  # kept apart, which spares each gcd
    exponent = math.floor(log10(abs(value))) - 1  # a little low, whichever way the logarithm errs
    shift = digits - exponent  # one digit more than is kept, and up to two for that
    scaled = top * _TEN**shift // bottom if shift >= 0 else top // (bottom * _TEN**-shift)
    while scaled >= _TEN ** (digits + 1):
        scaled, exponent = scaled // 10, exponent + 1
    significand = (scaled + 5) // 10
    if significand == _TEN**digits:
        significand, exponent = significand // 10, exponent + 1
    return (-significand if value < 0 else significand), exponent


def rounded_down(value: mpq, digits: int) -> mpq:
    """To a decimal with that many digits after its first."""
    unit = mpq(10) ** (math.floor(log10(abs(value))) - digits) if value else mpq(1)
    return math.floor(value / unit) * unit


def fraction_text(value: Any) -> str:
    """`p/q` or `p` at any length. A rational is in lowest terms, and is not reduced again.

    A symbolic number is spelled as its formula.
    """
    if hasattr(value, "middle"):
        return repr(value)
    if not hasattr(value, "denominator") and is_symbolic(value):
        from cpc_mp.fields.spelling import text
        from cpc_mp.fields.sympy_numbers import from_sympy

        return text(from_sympy(value))
    ratio = value if hasattr(value, "denominator") else mpq(value)
    return f"{mpz(ratio.numerator)!s}{_over(ratio.denominator)}"


def texts_of(numbers: Mapping[str, Any]) -> dict[str, str]:
    """Each by `fraction_text`. Equal ones are mostly one object, which is spelled once."""
    if hasattr(numbers, "formulas"):  # which spares building sympy's numbers
        from cpc_mp.fields.spelling import text

        return {name: text(formula) for name, formula in numbers.formulas.items()}
    values = list(numbers.values())
    spelled = {key: fraction_text(v) for key, v in {id(v): v for v in values}.items()}
    return dict(zip(numbers, map(spelled.__getitem__, map(id, values)), strict=True))


@lru_cache(64)  # the values of one answer share a few long denominators
def _over(denominator: int) -> str:
    return "" if denominator == 1 else f"/{mpz(denominator)!s}"


def decimal_text(value: Any, digits: int = 15) -> str:
    """A rational, a float of any type or a symbolic constant, to `digits` significant digits."""
    ratio = binary_value(approximated(value, digits))
    if not ratio:
        return "0"
    significand, exponent = _significand(ratio, digits)
    sign, figures = "-" * (significand < 0), str(abs(significand)).rstrip("0")
    if not -5 <= exponent < max(digits, 6):
        return f"{sign}{figures[0]}.{figures[1:]}".rstrip(".") + f"e{exponent:+d}"
    if exponent < 0:
        return f"{sign}0.{'0' * (-exponent - 1)}{figures}"
    figures = figures.ljust(exponent + 1, "0")
    return f"{sign}{figures[: exponent + 1]}.{figures[exponent + 1 :]}".rstrip(".")


def shortest_text(value: Any) -> str:
    """A rational exactly: as a short decimal if it is one, and otherwise as a fraction."""
    decimal = decimal_text(value, 12).replace("e+", "e")
    return decimal if parse_number(decimal) == value else fraction_text(value)


def shown_text(value: Any, usual: int = 12) -> str:
    """A decimal for people, with the digits that they have asked for, or else the `usual` ones."""
    return decimal_text(value, SHOWN_DIGITS.get() or usual)


def short_text(value: Any) -> str:
    """An exact number for people, with its decimal. That comes first if the number is long."""
    exact = fraction_text(value)
    if is_symbolic(value):
        if value.free_symbols or hasattr(value, "middle"):
            return abridged(exact)
        size = f"a formula of {len(exact):,} characters" if len(exact) > _LONGEST_FORMULA else ""
    elif "/" in exact:
        digits = len(exact.lstrip("-")) - 1
        size = exact if digits <= 2 * _LONGEST_FRACTION else f"a fraction of {digits:,} digits"
        size *= digits > _LONGEST_FRACTION
    elif len(exact) <= max(_LONGEST_WHOLE, (SHOWN_DIGITS.get() or 0) + 1):
        return exact
    else:
        size = f"a whole number of {len(exact.lstrip('-')):,} digits"
    return f"{shown_text(value)} (from {size})" if size else f"{exact} (~ {shown_text(value)})"


def abridged(formula: str, width: int = 120) -> str:
    """The text of a formula, without its middle if it is longer than this."""
    if len(formula) <= width:
        return formula
    return f"{formula[: width // 4]}...{formula[-width // 8 :]}[{len(formula)} characters]"
