"""Reads linear expressions, and the single numbers that stand beside a relation."""

import re
from fractions import Fraction

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_DEPTH
from cpc_mp.core.rationals import parse_power
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.formats.draft import (
    INFINITY_WORDS,
    MINUS_ONE,
    ONE,
    ZERO,
    Draft,
    FormulaText,
    Values,
    unsupported,
)
from cpc_mp.formats.lp.names import Variables
from cpc_mp.formats.lp.tokens import POWERS, RELATIONS, SIGNS, Tokens, at_end

_ENDS_TERM = frozenset({*SIGNS, *RELATIONS})
_IN_FORMULA = frozenset({*"+-*/()", *POWERS})
_CHANGES_TERM = frozenset({*"*/(:", *POWERS})


class Expression:
    """A variable stays in `coefficients` even if its terms cancel."""

    __slots__ = ("coefficients", "constant")

    def __init__(self, variable: str | None = None, constant: Fraction = ZERO) -> None:
        self.coefficients = {} if variable is None else {variable: ONE}
        self.constant = constant

    def add(self, draft: Draft, other: "Expression", factor: Fraction = ONE) -> None:
        coefficients = self.coefficients
        if len(other.coefficients) > 1:  # each bare variable gets a copy of the factor
            copies = sum(
                value is ONE or value is MINUS_ONE for value in other.coefficients.values()
            )
            draft.count(factor, max(copies - 1, 0))
        for name, value in other.coefficients.items():
            check_time()
            term = draft.product(value, factor)
            coefficients[name] = (
                draft.sum(coefficients[name], term) if name in coefficients else term
            )
        if other.constant:
            self.constant = draft.sum(self.constant, draft.product(other.constant, factor))


class Expressions:
    def __init__(self, tokens: Tokens, draft: Draft, values: Values, variables: Variables) -> None:
        self._tokens = tokens
        self._draft = draft
        self._values = values
        self._variables = variables
        self._depth = 0
        self.constants: list[tuple[int, str]] = []  # the numbers in sums that have no variable
        self.sides: list[tuple[int, str]] = []  # the single numbers that have an exponent

    def read(self, *, within_line: bool = False) -> Expression:
        """One or more terms, up to the first token that cannot continue the sum.

        With `within_line`, the sum also ends with a line that leaves nothing open.
        """
        tokens, total = self._tokens, Expression()
        coefficients = total.coefficients
        while True:
            check_time()
            sign = self._sign()
            if term := self._usual_term(sign):
                name, value = term
                if name in coefficients:
                    value = self._draft.sum(coefficients[name], value)
                coefficients[name] = value
            else:
                total.add(self._draft, *self._term(sign, within_line))
            if not self._at_next_term() or (within_line and tokens.starts_line()):
                return total

    def _at_next_term(self) -> bool:
        return self._tokens.items[self._tokens.at] in SIGNS

    def _sign(self) -> str:
        tokens, sign = self._tokens, ""
        while (token := tokens.items[tokens.at]) in SIGNS:
            sign = "-" if (token == "-") != (sign == "-") else ""
            tokens.at += 1
        self._draft.line = tokens.lines[tokens.at]
        return sign

    def _usual_term(self, sign: str) -> tuple[str, Fraction] | None:
        """Most terms are a variable, or a number and a variable, with nothing to decide."""
        tokens, columns = self._tokens, self._draft.columns
        at = tokens.at
        first, second, third = tokens.items[at : at + 3]
        if first in tokens.names:
            name, length, is_whole = first, 1, second in _ENDS_TERM
        else:
            name, length, is_whole = second, 2, third not in _CHANGES_TERM
        if not is_whole or tokens.lines[at + 1] != tokens.lines[at]:
            return None
        if name not in columns and not self._variables.is_plain(name):
            return None
        unit = MINUS_ONE if sign else ONE
        value = self._values.get(sign + first) if length == 2 else unit
        if value is None:
            if not tokens.is_numeral(first) or "d" in first.lower() or first in tokens.constants:
                return None
            value = self._values[sign + first]
        tokens.at = at + length
        if name not in columns:
            self._variables.declare(name)
        return name, value

    def _term(self, sign: str, within_line: bool) -> tuple[Expression, Fraction]:
        """A product, as its one factor with variables (or 1) and the number that multiplies it."""
        tokens = self._tokens
        start, linear, scale = tokens.at, None, ONE
        factor = self._factor(sign, within_line)
        while True:
            check_time()
            if not factor.coefficients:
                scale = self._draft.product(scale, factor.constant)
            elif linear:
                raise tokens.with_hint(unsupported(self._text_since(start), "quadratic terms"))
            else:
                linear = factor
            if tokens.skip("/"):
                factor = self._reciprocal(start, within_line)
            elif (
                tokens.skip("*")
                or self._at_variable_factor(within_line)
                or (tokens.peek() in tokens.constants and not tokens.starts_line())
            ):
                factor = self._factor("", within_line)
            elif tokens.peek() == "(" and not tokens.starts_line():
                factor = self._factor("", within_line)
                # `x <= 4 (2)` may number the row.
                if not factor.coefficients and isinstance(factor.constant, Fraction):
                    raise InputError(
                        f"{quoted(self._text_since(start))} may be a product or end in a label; "
                        "write * for a product, and put a label first, with a colon"
                    )
            else:
                break
        if not linear and tokens.at == start + 1 and tokens.peek(-1) not in tokens.constants:
            self.constants.append((self._draft.line, tokens.items[start]))
        return linear or Expression(constant=ONE), scale

    def _at_variable_factor(self, within_line: bool) -> bool:
        """A variable multiplies the number or the parenthesis before it."""
        tokens = self._tokens
        before = tokens.items[tokens.at - 1]
        if not self._variables.is_next() or before in tokens.names:
            return False
        if within_line and tokens.at_conjunction():
            return False
        if tokens.starts_line():
            return not (within_line or before == ")" or tokens.keyword()[0])
        return not (within_line and tokens.keyword()[0])

    def _factor(self, sign: str, within_line: bool) -> Expression:
        tokens = self._tokens
        if tokens.is_numeral(tokens.peek()):
            number = tokens.take()
            if number in tokens.constants:
                return Expression(constant=self._formula(sign + number + self._power()).value)
            if "d" in number or "D" in number:
                return self._number_with_d(sign, number, within_line)
            return Expression(constant=self._values[sign + number + self._power()])
        if tokens.peek() == "(" and "(" not in tokens.names:
            factor = self._group()
            if not factor.coefficients and (power := self._power()):
                base = fraction_text(factor.constant)
                if isinstance(factor.constant, Fraction):
                    factor.constant = parse_power(base + power)
                else:
                    factor.constant = self._formula(f"({base}){power}").value
                self._draft.count(factor.constant)
        else:
            factor = Expression(self._variables.take("a number or a variable"))
        signed = Expression()
        signed.add(self._draft, factor, MINUS_ONE if sign else ONE)
        return signed

    def _power_length(self, at: int) -> int:
        """The count of tokens in the `^3`, `^-3` or `^(-3)` at that position, or else 0."""
        items = self._tokens.items
        if items[at] not in POWERS:
            return 0
        is_enclosed = items[at + 1] == "("
        end = at + 1 + is_enclosed
        end += items[end] in SIGNS
        if not items[end].isdecimal() or (is_enclosed and items[end + 1] != ")"):
            return 0
        return end + 1 + is_enclosed - at

    def _power(self) -> str:
        """Take the power of a number, if it has one, and spell it as `^-3`."""
        tokens = self._tokens
        if tokens.peek() not in POWERS:
            return ""
        length = self._power_length(tokens.at)
        if not length or tokens.peek(length) in POWERS:
            raise InputError(
                f"the power after {quoted(tokens.peek(-1))} must be one whole number, "
                "as in 10^3, 10^-3 or (10^3)/4"
            )
        return "^" + "".join([tokens.take() for _ in range(length)][1:]).strip("()")

    def _group(self) -> Expression:
        self._tokens.take()
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise InputError(f"parentheses are nested beyond the limit of {MAX_DEPTH}")
        inside = self.read()
        self._tokens.expect(")", "+, - or a closing parenthesis")
        self._depth -= 1
        return inside

    def _reciprocal(self, start: int, within_line: bool) -> Expression:
        tokens = self._tokens
        is_fraction = "/" in tokens.peek() and tokens.peek() not in tokens.constants
        divisor = self._factor("", within_line)
        if divisor.coefficients:
            raise tokens.with_hint(unsupported(self._text_since(start), "quotients of variables"))
        if is_fraction:
            raise InputError(f"{quoted(self._text_since(start))} divides twice; use parentheses")
        if not divisor.constant:
            raise InputError(f"{quoted(self._text_since(start))} divides by zero")
        return Expression(constant=1 / divisor.constant)

    def _number_with_d(self, sign: str, text: str, within_line: bool) -> Expression:
        """`3d1` is 3 d1 to other LP readers, and 30 to Fortran."""
        number, name = re.split(r"(?=[dD])", text, maxsplit=1)
        is_fortran = "." in number and name[0] == "D"
        tokens = self._tokens
        if tokens.peek() == "*" and tokens.peek(1) in tokens.names:
            return Expression(constant=self._values[sign + text])
        if is_fortran or (name.isalnum() and self._at_variable_factor(within_line)):
            self.sides.append((self._draft.line, text))
            return Expression(constant=self._values[sign + text])
        if not name.isalnum():
            raise InputError(
                f"{quoted(text)} may be one number or hold the variable {name[0]}; "
                "write an exponent with e, or put blanks around the variable"
            )
        term = Expression()
        term.coefficients[self._variables.declare(name)] = self._values[sign + number]
        return term

    def _text_since(self, start: int) -> str:
        return " ".join(self._tokens.items[start : self._tokens.at])

    def value_length(self, ahead: int = 0) -> int:
        """The count of tokens in the signed number or infinity that comes next, or else 0."""
        tokens, items = self._tokens, self._tokens.items
        if tokens.constants and (length := self._formula_length(ahead)):
            return length
        start = at = tokens.at + ahead
        while items[at] in SIGNS:
            at += 1
        if not (tokens.is_numeral(items[at]) or items[at].lower() in INFINITY_WORDS):
            return 0
        if items[at + 1] in POWERS:
            at += self._power_length(at + 1)
        return at + 1 - start if items[at + 1] != ":" else 0

    def _formula_length(self, ahead: int) -> int:
        """The count of tokens in a whole side without variables, such as `1 - t`, or else 0."""
        tokens, end, depth, has_constant = self._tokens, ahead, 0, False
        while (end == ahead or not tokens.starts_line(end)) and tokens.peek(end + 1) != ":":
            token = tokens.peek(end)
            if not (tokens.is_numeral(token) or token in _IN_FORMULA):
                break
            if token == "(" and tokens.peek(end + 1).isdigit() and tokens.peek(end + 2) == ")":
                return 0  # it may be a label
            has_constant |= token in tokens.constants
            depth += (token == "(") - (token == ")")
            end += 1
        last = tokens.peek(end - 1)
        is_whole = has_constant and not depth and (last == ")" or last not in _IN_FORMULA)
        return (
            end - ahead
            if is_whole and (tokens.peek(end) in RELATIONS or at_end(tokens, end))
            else 0
        )

    def _formula(self, text: str) -> FormulaText:
        assert self._tokens.formulas is not None
        formula = FormulaText(text)
        formula.value = self._tokens.formulas.value(text)
        return formula

    def left_side_length(self) -> int:
        """The count of tokens in the `1 <=` that opens a statement, or else 0."""
        length = self.value_length()
        return length + 1 if length and self._tokens.peek(length) in RELATIONS else 0

    def number(self) -> str:
        """The text of a signed number or infinity."""
        tokens, is_value = self._tokens, self.value_length()
        if not tokens.constants.isdisjoint(tokens.items[tokens.at : tokens.at + is_value]):
            return self._formula(" ".join([tokens.take() for _ in range(is_value)]))
        sign = self._sign()
        if not is_value:
            raise self._tokens.unexpected("a number")
        number = self._tokens.take()
        if number.strip("0123456789./"):
            self.sides.append((self._draft.line, number))
        return sign + number + self._power()
