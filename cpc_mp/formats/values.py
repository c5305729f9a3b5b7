"""What a token means as a coefficient, a bound or a right-hand side."""

from fractions import Fraction

from cpc_mp.base.errors import InputError
from cpc_mp.base.text import quoted
from cpc_mp.formats.draft import Bound, Draft
from cpc_mp.model.numbers import parse_number

LOWER, BOTH, UPPER = -1, 0, 1  # the side that a value bounds
INFINITY_WORDS = frozenset({"inf", "infinity", "∞"})
_STAND_INS_FOR_INFINITY = (10**20, 10**30, 10**100)
_SHORT = 40


class Values(dict[str, Fraction]):
    """`values[token]` is the exact number, parsed once however often the file repeats it."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft

    def __missing__(self, token: str) -> Fraction:
        whole, _, decimals = token.partition(".")
        digits = whole.removeprefix("-") + decimals
        if len(token) < _SHORT and digits.isascii() and digits.isdigit():  # the usual, done faster
            value = Fraction(int(whole + decimals), 10 ** len(decimals))
        else:
            value = parse_number(token.replace("\N{MINUS SIGN}", "-"))
        self[token] = value
        return value

    def bound(self, token: str, side: int) -> Bound:
        """A bound on a column, where 1e20, 1e30 and 1e100 stand for infinity."""
        if self._is_huge(token) and abs(self[token]) in _STAND_INS_FOR_INFINITY:
            return _infinite(token, side)
        return self.right_side(token, side)

    def right_side(self, token: str, side: int) -> Bound:
        """A bound on a row, where only a word stands for infinity."""
        if is_infinity(token):
            return _infinite(token, side)
        if self._is_huge(token):
            message = f"{quoted(token)} is read as a finite number; other solvers take it as"
            self._draft.warn("huge", f"{message} infinite, which is spelled inf")
        return self[token]

    def _is_huge(self, token: str) -> bool:
        """Whether the token has an exponent and a size that other solvers call infinite."""
        has_exponent = token.strip("+-./0123456789") and not is_infinity(token)
        return bool(has_exponent) and abs(self[token]) >= _STAND_INS_FOR_INFINITY[0]


def is_infinity(token: str) -> bool:
    return token[token.startswith(("+", "-")) :].lower() in INFINITY_WORDS


def is_number(token: str) -> bool:
    try:
        parse_number(token)
    except InputError:
        return is_infinity(token)
    return True


def _infinite(token: str, side: int) -> Bound:
    if side != (LOWER if token.startswith(("-", "\N{MINUS SIGN}")) else UPPER):
        role = {LOWER: "a lower bound", BOTH: "a fixed value", UPPER: "an upper bound"}[side]
        raise InputError(
            f"{quoted(token)} is infinite, so it cannot be {role}; "
            "write a large finite number out in digits"
        )
    return None
