"""A model while it is being read: the place in the file, the doubts, and what a number means."""

import operator
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_DIGITS
from cpc_mp.core.rationals import (
    Exact,
    fraction,
    is_symbolic,
    parse_number,
    parse_power,
    require_total_size,
)
from cpc_mp.core.roundoff import bits_of_text, rounded
from cpc_mp.core.text import quoted
from cpc_mp.fields.interval import Interval
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.conversion import LARGE, is_largest_double, stands_for_infinity
from cpc_mp.model.for_all import ForAll
from cpc_mp.model.items import Row, unchecked_column
from cpc_mp.model.model import Doubt, Model, derived_model

Bound = Fraction | None
Reader = Callable[[str, "Draft"], None]
ZERO, ONE, MINUS_ONE = Fraction(0), Fraction(1), Fraction(-1)

LOWER, BOTH, UPPER = -1, 0, 1  # the side that a value bounds
SIDE_NAMES = {LOWER: "lower", UPPER: "upper"}
INFINITY_WORDS = frozenset({"inf", "infinity", "∞"})
HUGE = 10**20  # from this size on, other solvers take a number for infinite
_LARGE_DIGITS = len(str(LARGE))
_SHORT = 400  # characters; a longer number, or an exponent, may take time
_BEFORE_EXPONENT = re.compile(r"[^0-9.]?([0-9.]++)[eEdD]")
_WITHOUT_LETTERS = "+-./0123456789"
_UNCOUNTED_BITS = 333  # 100 digits, which take about the room of any `Fraction`
DASHES = (
    "\u2212\u2010\u2011\u2012\u2013\u2014\u2015\u02d7\u2796\ufe58\ufe63\uff0d"  # a pasted minus
)
_SIGNS = ("+", "-", *DASHES)
_TO_MINUS = str.maketrans(dict.fromkeys(DASHES, "-"))


class Draft:
    """A reader keeps `line` current, so that any `InputError` can be given its place."""

    def __init__(
        self,
        *,
        relax: bool,
        parameter: str | None = None,
        is_on_scale: bool = False,
        is_strict: bool = False,
    ) -> None:
        self.relax, self.parameter = relax, parameter
        self.is_on_scale = is_on_scale  # whether a huge side is known to be a number
        self.is_strict = is_strict  # whether < and > are
        self.by_program = False  # whether the file names its writer, and looks unedited
        self.line = 1
        self.reached_end = False  # a fault found after that may lie on any line
        self.name = ""
        self.maximize = False
        self.constant = ZERO
        self.columns: dict[str, int] = {}  # the line on which each first appears
        self.costs: dict[str, Fraction] = {}
        self.lower: dict[str, Bound] = {}
        self.upper: dict[str, Bound] = {}
        self.rows: list[Row] = []
        self.intervals: dict[int, Any] = {}  # by a row's position: its t, the ends, and the line
        self.for_all: list[ForAll] = []
        self.comments: list[tuple[int, str]] = []
        self.first_doubt: tuple[int, str] | None = None
        self.bound_doubts: dict[tuple[str, str, str, bool], tuple[int, Doubt]] = {}
        self.large: dict[Fraction, tuple[int, str]] = {}  # each such bound, as first written
        self.has_dropped_huge = False
        self.relaxed = False
        self._bits = 0  # of the long numbers so far

    def doubt(self, message: str, line: int | None = None) -> None:
        """An error, but only once the file is read, so that no other dialect is tried for it."""
        found = line or self.line, message
        if self.first_doubt is None or found[0] < self.first_doubt[0]:
            self.first_doubt = found

    def doubt_bound(
        self, kind: str, name: str, side: int, message: str, line: int | None = None, **reading: Any
    ) -> None:
        """An error only if the other reading, by default no bound, changes the answer."""
        doubt = Doubt(kind, name, SIDE_NAMES[side], message, **reading)
        self.bound_doubts[*doubt[:3], doubt.is_strict] = line or self.line, doubt

    def require_relax(self, token: str) -> None:
        """Refuse the integer variable that `token` declares, unless the relaxation is wanted."""
        if not self.relax:
            raise InputError(
                f"{quoted(token)} declares an integer variable, and only linear programs are "
                "solved; --relax (relax=True in Python) drops integrality"
            )
        self.relaxed = True

    def count(self, value: Bound, times: int = 1) -> None:
        """Count occurrences of a number against the limit on all numbers together."""
        self._spend(times * _long_bits(value or ZERO))

    def _spend(self, bits: int) -> None:
        self._bits += bits
        require_total_size(self._bits)

    def sum(self, first: Fraction, second: Fraction) -> Fraction:
        """It takes the place of its terms, so only its growth is counted."""
        if is_symbolic(first) or is_symbolic(second):
            return _symbolic(first + second)
        bits = _long_bits(first) + _long_bits(second)
        value = _by_gmp(operator.add, first, second) if bits else first + second
        self._spend(max(_long_bits(value) - bits, 0))
        return value

    def product(self, first: Fraction, second: Fraction) -> Fraction:
        """Within the limits on length, which a few short factors could pass by far."""
        if first is ONE or second is ONE:
            return second if first is ONE else first
        if first is MINUS_ONE or second is MINUS_ONE:
            return -(second if first is MINUS_ONE else first)
        if is_symbolic(first) or is_symbolic(second):
            return self._symbolic_product(first, second)
        is_long = _long_bits(first) or _long_bits(second)
        value = _by_gmp(operator.mul, first, second) if is_long else first * second
        if max(map(int.bit_length, value.as_integer_ratio())) > MAX_DIGITS * 10 // 3:
            raise InputError(f"a product is longer than the limit of {MAX_DIGITS:,} digits")
        self.count(value)
        return value

    def _symbolic_product(self, first: Any, second: Any) -> Exact:
        """sympy multiplies their rational factors, so those are held to the limits first."""
        self.product(_rational_factor(first), _rational_factor(second))
        return _symbolic(first * second)

    def model(self) -> Model:
        cost, lower, upper = self.costs.get, self.lower.get, self.upper.get
        columns = [
            unchecked_column(name, cost(name, ZERO), lower(name, ZERO), upper(name))
            for name in timed(self.columns)
        ]
        empty = Model((), maximize=self.maximize, constant=self.constant, name=self.name)
        return derived_model(empty, columns, self.rows, for_all=tuple(self.for_all))


def _long_bits(value: Fraction) -> int:
    """The size of a number, or 0 if it is too short to count."""
    if is_symbolic(value):
        return 0
    numerator, denominator = value.as_integer_ratio()
    bits = numerator.bit_length() + denominator.bit_length() - 1
    return bits if bits > _UNCOUNTED_BITS else 0


def _rational_factor(value: Any) -> Fraction:
    if isinstance(value, Interval):
        return value.middle or value.radius
    return fraction(value.as_coeff_Mul()[0]) if is_symbolic(value) else value


def _symbolic(value: Any) -> Exact:
    if isinstance(value, Interval | Fraction):
        return value
    from cpc_mp.fields.data import as_datum

    return as_datum(value)


def sign_of(value: Any) -> int | None:
    """None if it depends on the parameter, or on the choice within a ball."""
    if isinstance(value, Interval) and abs(value.middle) <= value.radius:
        return None
    if is_symbolic(value) and value.free_symbols:
        return None
    return int((near := approximated(value, 1)) > 0) - int(near < 0)


class FormulaText(str):
    """The text of a side or a bound that holds a formula, with its `value`."""

    value: Exact


def _by_gmp(operation: Callable[[Any, Any], Any], first: Fraction, second: Fraction) -> Fraction:
    return fraction(operation(mpq(first), mpq(second)))


def unsupported(token: str, feature: str) -> InputError:
    return InputError(f"{quoted(token)}: {feature} are not supported, only linear programs")


class Values(dict[str, Fraction]):
    """`values[token]` is the exact number, parsed once however often the file repeats it.

    Long numbers are kept apart, so that each use of one is a miss, and is counted.
    """

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._long: dict[str, Fraction] = {}

    def __missing__(self, token: str) -> Fraction:
        if isinstance(token, FormulaText):
            return token.value
        value = self._long.get(token)
        if value is None:
            value = figures = _parse(token)
            is_long = _long_bits(value)
            if is_long and (digits := _BEFORE_EXPONENT.match(token)):
                figures = _parse(digits[1])  # as rounded as the whole, and far quicker to test
            value = rounded(value, bits_of_text(token, figures))
            (self._long if is_long else self)[token] = value
        if self._long:
            self._draft.count(value)
        return value

    def bound(self, token: str, side: int) -> Bound:
        """A bound on a column."""
        value = self.right_side(token, side)
        if value and has_exponent(token) and stands_for_infinity(value):
            return infinite(token, side)
        return value

    def right_side(self, token: str, side: int) -> Bound:
        """A bound on a row. A number in digits alone is always finite."""
        is_short = len(token) < _LARGE_DIGITS and not token.strip(_WITHOUT_LETTERS)
        if is_short or type(token) is FormulaText:
            return self[token]
        if is_infinity(token):
            return infinite(token, side)
        value, draft = self[token], self._draft
        if abs(value.numerator) < LARGE * value.denominator:
            return value
        if is_largest_double(value) and (has_exponent(token) or token.rstrip("0").endswith(".")):
            return infinite(token, side)
        draft.large.setdefault(value, (draft.line, token))
        is_far = has_exponent(token) and side * value >= HUGE and not draft.is_on_scale
        if is_far and (draft.by_program or stands_for_infinity(value)):
            draft.has_dropped_huge = True
            return None
        return value


def has_exponent(token: str) -> bool:
    is_number = type(token) is not FormulaText and "^" not in token
    return is_number and ("e" in token.lower() or "d" in token.lower())


def _parse(token: str) -> Fraction:
    if not token.isascii():
        token = token.translate(_TO_MINUS)
    if len(token) > _SHORT or "e" in token:
        check_time()
    return _parse_power(token) if "^" in token else parse_number(token)


def _parse_power(token: str) -> Fraction:
    """The power binds more tightly than a sign or a slash: `-1/2^2` is -1/4."""
    top, _, power = token.rpartition("/")
    if top:
        if not (divisor := parse_power(power)) or not power[0].isdigit():
            raise InputError(f"{quoted(token)} is not a number")
        return _by_gmp(operator.truediv, parse_number(top), divisor)
    return -parse_power(f"+{token[1:]}") if token[0] == "-" else parse_power(token)


def without_zeros(entries: dict[str, Fraction]) -> dict[str, Fraction]:
    check_time()
    if all(timed(entries.values())):
        return entries
    return {name: value for name, value in timed(entries.items()) if value}


def is_infinity(token: str) -> bool:
    return token[token.startswith(_SIGNS) :].lower() in INFINITY_WORDS


def is_number(token: str) -> bool:
    try:
        _parse(token)
    except InputError:
        return is_infinity(token)
    return True


def side_of(token: str) -> int:
    """The side of zero on which the number lies."""
    return LOWER if token.startswith(_SIGNS[1:]) else UPPER


def infinite(token: str, side: int) -> Bound:
    """No bound, provided that the infinity which `token` spells lies on that side."""
    if side != side_of(token):
        role = {LOWER: "a lower bound", BOTH: "a fixed value", UPPER: "an upper bound"}[side]
        raise InputError(
            f"{quoted(token)} is infinite, so it cannot be {role}; "
            "write a large finite number out in digits"
        )
    return None
