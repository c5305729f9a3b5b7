"""Formulas as text, in sympy's syntax. A grammar reads it, and nothing in it is ever evaluated."""

import re
from collections.abc import Collection

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_DEPTH, MAX_DIGITS, MAX_POWER
from cpc_mp.core.rationals import bit_length, parse_number, require_total_size
from cpc_mp.core.text import quoted
from cpc_mp.fields.formula import (
    CONSTANTS,
    DERIVED,
    HALF,
    ONE,
    Formula,
    add,
    call,
    divide,
    is_rational,
    kind,
    multiply,
    negated,
    power,
    scale_and_rest,
)
from cpc_mp.fields.functions import NAMES

# In an LP file a name such as gamma(1) is a variable, so only these open a formula there.
OPENINGS = frozenset(
    """pi sqrt cbrt pow exp log ln cos sin tan acos asin atan cosh sinh tanh CRootOf asinh acosh
    atanh besselj bessely besseli besselk airyai airybi hyper polylog LambertW elliptic_k elliptic_e
    elliptic_f elliptic_pi""".split()  # noqa: SIM905
)
RESERVED = OPENINGS | {*CONSTANTS, *DERIVED, "E", "gamma", "zeta", "erf"}
NUMERAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_TOKEN = re.compile(rf"\+/-|{NUMERAL}|[^\W\d]\w*+|\*\*|\S")
_END = "\n"
_POWERS = ("^", "**")


class UnknownName(InputError):
    """A formula holds a name that is neither a function, a constant nor the parameter."""


def parse(text: str, parameters: Collection[str] = (), most_digits: int = MAX_DIGITS) -> Formula:
    """The formula that a text such as `(1 + sqrt(5))/2` or `2t^2` spells."""
    try:
        parser = _Parser(text, parameters, most_digits)
        formula = parser.sum()
        parser.expect(_END)
    except InputError as error:
        raise type(error)(f"{quoted(text)}: {error}") from None
    return formula


class _Parser:
    def __init__(self, text: str, names: Collection[str], most_digits: int) -> None:
        self._tokens = [_END, *reversed(_TOKEN.findall(text))]  # the next one is the last
        self._names, self._most_digits = names, most_digits
        self._depth = self._bits = 0

    def _skip(self, *wanted: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in wanted else ""

    def expect(self, wanted: str) -> None:
        if not self._skip(wanted):
            raise self._unexpected("an operator" if wanted == _END else quoted(wanted))

    def _unexpected(self, expected: str) -> InputError:
        token = self._tokens[-1]
        found = "it ends" if token == _END else f"found {quoted(token)}"
        return InputError(f"expected {expected}, but {found}")

    def sum(self) -> Formula:
        terms = [self._product()]
        while self._tokens[-1] in ("+", "-"):
            terms.append(self._product())
        return add(*terms)

    def _product(self) -> Formula:
        factors = [self._signed()]
        while True:
            if self._skip("/"):
                factors.append(divide(ONE, self._signed()))
            elif self._skip("*") or self._tokens[-1] == "(" or self._tokens[-1].isidentifier():
                factors.append(self._signed())
            else:
                return multiply(*factors)

    def _signed(self) -> Formula:
        check_time()
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise InputError(f"it is nested beyond the limit of {MAX_DEPTH}")
        is_negative = False
        while sign := self._skip("+", "-"):
            is_negative ^= sign == "-"
        value = self._atom()
        if self._skip(*_POWERS):
            value = power(value, self._signed())
        if is_rational(value):  # a short text can spell a long number
            self._bits += bit_length(value)
            require_total_size(self._bits)
        self._depth -= 1
        return negated(value) if is_negative else value

    def _atom(self) -> Formula:
        token = self._tokens[-1]
        if token == "(":
            self._tokens.pop()
            value = self.sum()
            if self._skip("+/-", "\xb1"):
                value = ("ball", value, self.sum())
                if not all(map(is_rational, value[1:])) or value[2] < 0:
                    raise InputError("a ball is two plain numbers, as in (3.14 +/- 0.01)")
            self.expect(")")
            return value
        if token[0] in "0123456789" or (token[0] == "." and token != "."):
            return mpq(*parse_number(self._tokens.pop(), self._most_digits).as_integer_ratio())
        if not token.isidentifier():
            raise self._unexpected("a number")
        self._tokens.pop()
        if token in self._names:
            return ("symbol", token)
        if token in (*CONSTANTS, "E"):
            if self._tokens[-2:] == [")", "("]:
                del self._tokens[-2:]
            return call("exp", ONE) if token == "E" else (token,)
        if token == "pow":
            return power(*self._arguments(2))
        if token == "CRootOf":
            names, self._names = self._names, ("x",)
            polynomial, index = self._arguments(2)
            self._names = names
            return _root(polynomial, index)
        if token not in NAMES and token not in DERIVED:
            raise UnknownName(f"{quoted(token)} is not a known function or constant")
        return call(token, *self._arguments())

    def _arguments(self, count: int | None = None) -> list[Formula]:
        self.expect("(")
        arguments = [self._argument(count is None)]
        while len(arguments) != count and self._skip(","):
            arguments.append(self._argument(count is None))
        self.expect("," if len(arguments) < (count or 0) else ")")
        return arguments

    def _argument(self, may_be_list: bool) -> Formula:
        if not (may_be_list and self._skip("[")):
            return self.sum()
        items: list[Formula] = []
        while not self._skip("]"):
            if items:
                self.expect(",")
            items.append(self.sum())
        return ("list", *items)


def _root(polynomial: Formula, index: Formula) -> Formula:
    coefficients: dict[int, int] = {}
    for term in polynomial[1:] if kind(polynomial) == "+" else [polynomial]:
        scale, rest = scale_and_rest(term)
        base, degree = rest[1:] if kind(rest) == "^" else (rest, mpq(not is_rational(rest)))
        if base not in (ONE, ("symbol", "x")) or scale.denominator != 1 or degree < 0:
            raise InputError("CRootOf needs a sum of powers of x with whole coefficients")
        if degree > MAX_POWER:
            raise InputError(f"the degree is beyond the limit of {MAX_POWER:,}")
        coefficients[int(degree)] = coefficients.get(int(degree), 0) + int(scale)
    if not is_rational(index) or index.denominator != 1 or index < 0:
        raise InputError("CRootOf counts the real roots upward from 0")
    return ("root", tuple(coefficients.get(k, 0) for k in range(max(coefficients) + 1)), int(index))


def text(formula: Formula, *, for_lp: bool = False) -> str:
    """`parse` reads it back, and so does sympy, or else the reader of LP files."""
    if kind(formula) == "+":
        terms = [_product_text(term, for_lp) for term in formula[1:]]
        first = next((k for k, term in enumerate(terms) if term[0] != "-"), 0)
        terms.insert(0, terms.pop(first))  # 2 - t, and not -t + 2
        return terms[0] + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:])
    return _product_text(formula, for_lp)


def _product_text(formula: Formula, for_lp: bool) -> str:
    scale, rest = scale_and_rest(formula)
    above, below = ([str(part)] * (part != 1) for part in (abs(scale.numerator), scale.denominator))
    for factor in rest[1:] if kind(rest) == "*" else [rest] * (not is_rational(rest)):
        base, exponent = factor[1:] if kind(factor) == "^" else (factor, ONE)
        if kind(base) == "exp":
            above.append(f"exp({text(multiply(exponent, base[1]))})")
        else:
            (below if exponent < 0 else above).append(_power_text(base, abs(exponent), for_lp))
    top, bottom = "*".join(above) or "1", "*".join(below)
    bottom = f"/({bottom})" if len(below) > 1 else bottom and f"/{bottom}"
    return ("-" if scale < 0 else "") + top + bottom


def _power_text(base: Formula, exponent: mpq, for_lp: bool) -> str:
    if exponent in (HALF, mpq(1, 3)):
        return f"{'sqrt' if exponent == HALF else 'cbrt'}({text(base)})"
    is_whole, name = exponent.denominator == 1, kind(base)
    if for_lp and (not is_whole or name in {*CONSTANTS, *NAMES} - OPENINGS):
        return f"pow({text(base)}, {exponent})"
    if name == "symbol":
        shown = base[1]
    elif name == "root":
        shown = f"CRootOf({text(polynomial_of(base))}, {base[2]})"
    elif name in CONSTANTS:
        shown = name + "()" * for_lp
    elif name == "ball":
        shown = f"({text(base[1])} +/- {text(base[2])})"
    elif name in NAMES or name == "list":
        shown = ", ".join(map(text, base[1:]))
        shown = f"[{shown}]" if name == "list" else f"{name}({shown})"
    else:
        shown = text(base, for_lp=for_lp)
        shown = shown if shown.isdigit() else f"({shown})"
    if exponent == 1:
        return str(shown)
    return f"{shown}{'^' if for_lp else '**'}{exponent if is_whole else f'({exponent})'}"


def polynomial_of(root: Formula) -> Formula:
    """In x, from the highest power down."""
    powers = ((c, power(("symbol", "x"), mpq(k)) if k else ONE) for k, c in enumerate(root[1]) if c)
    return add(*reversed([multiply(mpq(c), x) for c, x in powers]))
