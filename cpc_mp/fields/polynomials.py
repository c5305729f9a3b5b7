"""Polynomials over any ordered field, as lists of coefficients from the constant one up.

Proof scripts hold this text, so it needs only Python.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, zip_longest
from math import lcm
from typing import Any

Polynomial = Sequence[Any]
_MOST_HALVINGS = 2000


def plus(p: Polynomial, q: Polynomial, factor: Any = 1) -> list[Any]:
    """p + factor q, without zeros at its end."""
    total = [a + factor * b if b else a for a, b in zip_longest(p, q, fillvalue=0)]
    while total and not total[-1]:
        total.pop()
    return total


def times(p: Polynomial, q: Polynomial) -> list[Any]:
    product: list[Any] = []
    for k, a in enumerate(p):
        product = plus(product, [0] * k + list(q), a) if a else product
    return product


def divided(p: Polynomial, monic: Polynomial) -> tuple[list[Any], list[Any]]:
    """The quotient, and all the coefficients of the remainder."""
    degree, rest = len(monic) - 1, [*p, *[0] * (len(monic) - 1 - len(p))]
    for k in reversed(range(len(rest) - degree)):
        for i in range(degree):
            rest[k + i] -= rest[k + degree] * monic[i]
    return rest[degree:], rest[:degree]


def gcd_of(p: Polynomial, q: Polynomial) -> Polynomial:
    """Monic, for a q that is not zero."""
    while q:
        monic = plus([], q, Fraction(1) / q[-1])
        p, q = monic, plus([], divided(p, monic)[1])
    return p


def value_at(p: Polynomial, t: Any) -> Any:
    value = 0
    for a in reversed(p):
        value = value * t + a
    return value


def whole(p: Polynomial) -> tuple[list[Any], int]:
    """Its multiple without denominators, and the factor."""
    scale = lcm(*(a.denominator for a in p))
    return [a.numerator * (scale // a.denominator) for a in p], scale


def is_nonnegative(p: Polynomial, low: Any, high: Any, pause: Callable[[], Any] = bool) -> bool:
    """True only if p >= 0 from low to high, where None is infinite.

    With t = 1 / (1 + s), a polynomial on [0, 1] has the sign of one in s >= 0, which is >= 0 if its
    coefficients are. If they are not, the interval is halved. That ends unless p has a zero inside.
    """
    if low is None and high is None:
        return is_nonnegative(p, None, 0, pause) and is_nonnegative(p, 0, None, pause)
    is_finite = low is not None and high is not None
    line = [low, high - low] if is_finite else [high, -1] if low is None else [low, 1]
    moved: list[Any] = []
    for a in reversed(p):
        moved = plus(times(line, moved), [a])
    # A half-line is [0, 1] and its reciprocals.
    pieces = [(whole(piece)[0], 0) for piece in ([moved] if is_finite else [moved, moved[::-1]])]
    while pieces:
        pause()
        piece, halvings = pieces.pop()
        if all(a >= 0 for a in _shifted(piece[::-1])):
            continue
        if piece[0] < 0 or sum(piece) < 0 or halvings == _MOST_HALVINGS:
            return False
        left = [a * 2 ** (len(piece) - 1 - k) for k, a in enumerate(piece)]
        pieces += [(left, halvings + 1), (_shifted(left), halvings + 1)]
    return True


def _shifted(p: Polynomial) -> list[Any]:
    """p(t + 1), by dividing again and again by t - 1."""
    rest, shifted = list(reversed(p)), []
    while rest:
        *rest, remainder = accumulate(rest)
        shifted.append(remainder)
    return shifted
