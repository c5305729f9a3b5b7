"""A real constant, or a rational function of a parameter, as a tree of tuples.

A formula is an `mpq`, or one of
    ("+", term, ...)   ("*", factor, ...)   ("^", base, rational)   ("symbol", name)
    (constant,)   (function, argument, ...)   ("root", coefficients, index of the real root)
    ("list", item, ...), as an argument   ("ball", middle, radius), for any number in that ball.
Build one with the functions here, which fold rationals and keep to the limits.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_ARGUMENT_DIGITS, MAX_DIGITS
from cpc_mp.core.rationals import BITS_PER_DIGIT
from cpc_mp.fields.functions import FUNCTIONS, NAMES

Formula: TypeAlias = Any

ZERO, ONE, HALF = mpq(0), mpq(1), mpq(1, 2)
PI = ("pi",)
CONSTANTS = ("pi", "EulerGamma", "Catalan")
_MOST_REPEATED = 40  # parts of an argument that `DERIVED` repeats, since nesting multiplies them


def is_rational(formula: Formula) -> bool:
    return type(formula) is not tuple


def kind(formula: Formula) -> str:
    return formula[0] if type(formula) is tuple else "rational"


def add(*terms: Formula) -> Formula:
    rationals, others = _flattened("+", terms)
    constant = sum(rationals, ZERO)
    return _joined("+", [*others, constant] if constant or not others else others)


def multiply(*factors: Formula) -> Formula:
    rationals, others = _flattened("*", factors)
    if len(rationals) > 1:
        _require_short(sum(map(_weight, rationals)) // 2)
    scale = math.prod(rationals, start=ONE)
    return _joined("*", [scale, *others] if scale != 1 or not others else others)


def _flattened(operation: str, parts: tuple[Formula, ...]) -> tuple[list[mpq], list[Formula]]:
    flat = [p for part in parts for p in (part[1:] if kind(part) == operation else (part,))]
    return [p for p in flat if is_rational(p)], [p for p in flat if not is_rational(p)]


def _joined(operation: str, parts: list[Formula]) -> Formula:
    return parts[0] if len(parts) == 1 else (operation, *parts)


def scaled(scale: mpq, rest: Formula) -> Formula:
    """The inverse of `scale_and_rest`, and a quick case of `multiply`."""
    if is_rational(rest):
        return scale * rest
    return rest if scale == 1 else ("*", scale, *(rest[1:] if rest[0] == "*" else (rest,)))


def negated(formula: Formula) -> Formula:
    return multiply(-ONE, formula)


def divide(top: Formula, bottom: Formula) -> Formula:
    return multiply(top, power(bottom, -ONE))


def scale_and_rest(formula: Formula) -> tuple[mpq, Formula]:
    """A formula as a rational times the rest."""
    if is_rational(formula):
        return formula, ONE
    if kind(formula) == "*" and is_rational(formula[1]):
        return formula[1], _joined("*", list(formula[2:]))
    return ONE, formula


def power(base: Formula, exponent: Formula) -> Formula:
    if not is_rational(exponent):
        return call("exp", multiply(exponent, call("log", base)))
    if exponent == 1:
        return base
    is_whole = exponent.denominator == 1
    if kind(base) == "^" and (is_whole or base[2].denominator != 1):
        return power(base[1], base[2] * exponent)
    if abs(exponent) > 1:
        _require_short(int(abs(exponent)) * _weight(base))
    if not is_whole:
        _require_argument(base)
    if is_rational(base) and not base and exponent < 0:
        raise InputError("it divides by zero")
    if is_rational(base) and (is_whole or base in (0, 1)):
        return base ** int(exponent) if is_whole else base
    return ("^", base, exponent)


def call(name: str, *arguments: Formula) -> Formula:
    """`name` is one of `FUNCTIONS` or `DERIVED`."""
    lists = [kind(argument) == "list" for argument in arguments]
    if (name if name in NAMES else "exp", len(arguments)) not in FUNCTIONS:
        raise InputError(f"{name} is not known here with {len(arguments)} arguments")
    if lists != ([True, True, False] if name == "hyper" else [False] * len(lists)):
        raise InputError("only hyper takes lists, as in hyper([1, 1], [3/2], 1/4)")
    argument = arguments[0]
    if name in DERIVED and (name not in NAMES or size(argument) <= _MOST_REPEATED):
        return DERIVED[name](argument)
    for each in arguments:
        _require_argument(each)
    if name == "exp":  # so that exp(2) is known to be the square of exp(1)
        scale, rest = scale_and_rest(argument)
        return power(("exp", rest), scale) if scale else ONE
    return (name, *arguments)


def _exponentials(x: Formula, sign: int) -> Formula:
    return multiply(HALF, add(call("exp", x), multiply(mpq(sign), call("exp", negated(x)))))


DERIVED: dict[str, Callable[[Formula], Formula]] = {
    "sqrt": lambda x: power(x, HALF),
    "cbrt": lambda x: power(x, mpq(1, 3)),
    "ln": lambda x: call("log", x),
    "tan": lambda x: divide(call("sin", x), call("cos", x)),
    "cot": lambda x: divide(call("cos", x), call("sin", x)),
    "sec": lambda x: divide(ONE, call("cos", x)),
    "csc": lambda x: divide(ONE, call("sin", x)),
    "sinh": lambda x: _exponentials(x, -1),
    "cosh": lambda x: _exponentials(x, 1),
    "tanh": lambda x: divide(_exponentials(x, -1), _exponentials(x, 1)),
}


def parts(formula: Formula) -> tuple[Formula, ...]:
    """The formulas that it is made of."""
    if kind(formula) in ("rational", "symbol", "root"):
        return ()
    return tuple(formula[1:2] if kind(formula) == "^" else formula[1:])


def size(formula: Formula) -> int:
    return 1 + sum(map(size, parts(formula)))


def has_ball(formula: Formula) -> bool:
    return kind(formula) == "ball" or any(map(has_ball, parts(formula)))


def symbols(formula: Formula) -> set[str]:
    if kind(formula) == "symbol":
        return {formula[1]}
    return set().union(*map(symbols, parts(formula)))


def _weight(formula: Formula) -> int:
    """About the bits that each power of it adds to a number."""
    if is_rational(formula):
        return int(max(abs(formula.numerator), formula.denominator).bit_length())
    weights = list(map(_weight, parts(formula)))
    if kind(formula) == "^":
        return -int(-abs(formula[2]) // 1) * weights[0]
    return sum(weights) if kind(formula) == "*" else max(weights, default=0) + 1


def _require_short(bits: int) -> None:
    if bits > MAX_DIGITS * BITS_PER_DIGIT:
        raise InputError(f"a power or a product gives over {MAX_DIGITS:,} digits")


def _require_argument(argument: Formula) -> None:
    if names := symbols(argument):
        raise InputError(f"it is not a rational function of {min(names)}")
    if _weight(argument) > MAX_ARGUMENT_DIGITS * BITS_PER_DIGIT:
        limit = f"the limit of {MAX_ARGUMENT_DIGITS:,} digits"
        raise InputError(f"the argument of a root or a function is beyond {limit}")
