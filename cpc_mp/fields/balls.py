"""The value of a formula as a ball, which surely holds it, at as many digits as it takes."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import flint
from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError, Undecided
from cpc_mp.core.limits import MAX_EXPONENT, MAX_SIGN_DIGITS, MAX_SPECIAL_ARGUMENT
from cpc_mp.core.text import quoted
from cpc_mp.fields.formula import Formula, has_ball, is_rational
from cpc_mp.fields.functions import FUNCTIONS, QUICK_AT_ANY_SIZE
from cpc_mp.fields.roots import indexed_root, to_flint
from cpc_mp.fields.spelling import text

arb: Any = flint.arb
Ball = Any

_MOST_BITS = math.ceil(MAX_SIGN_DIGITS * math.log2(10))
_CONSTANTS = {"pi": arb.pi, "EulerGamma": arb.const_euler, "Catalan": arb.const_catalan}
_CONTEXT_LOCK = threading.RLock()

if hasattr(os, "register_at_fork"):
    # A fork waits for the lock. Otherwise the child could inherit it from a thread that it does
    # not have, along with that thread's precision and a pool of workers that are gone.
    os.register_at_fork(
        before=_CONTEXT_LOCK.acquire,
        after_in_parent=_CONTEXT_LOCK.release,
        after_in_child=_CONTEXT_LOCK.release,
    )


@contextmanager
def flint_setting(name: str, value: int) -> Iterator[None]:
    """FLINT has one context for the process, so hold it alone and leave it as it was."""
    with _CONTEXT_LOCK:
        saved = getattr(flint.ctx, name)
        setattr(flint.ctx, name, value)
        try:
            yield
        finally:
            setattr(flint.ctx, name, saved)


def ball(formula: Formula) -> Ball:
    """At FLINT's present precision. It is not finite where the formula may have no real value."""
    if is_rational(formula):
        return arb(to_flint(formula))
    name, *arguments = formula
    if name == "+":
        return sum(map(ball, arguments))
    if name == "*":
        return math.prod(map(ball, arguments))
    if name == "^":
        base, exponent = ball(arguments[0]), arguments[1]
        return base ** (int(exponent) if exponent.denominator == 1 else ball(exponent))
    if name == "root":
        low, high = indexed_root(*arguments).bounds(flint.ctx.prec)
        return arb(low).union(arb(high))
    if name in _CONSTANTS:
        return _CONSTANTS[name]()
    check_time()
    balls = list(map(ball, arguments))
    if name in ("list", "ball"):
        return balls if name == "list" else arb(*balls)
    flat = [x for each in balls for x in (each if isinstance(each, list) else [each])]
    is_quick = name in QUICK_AT_ANY_SIZE or (name == "zeta" and len(flat) == 1 and flat[0] > 1)
    if not is_quick and not all(abs(x) <= MAX_SPECIAL_ARGUMENT for x in flat):
        if all(x.is_finite() and x.rad() < 1 for x in flat):
            raise InputError(f"{name} has an argument beyond the limit of {MAX_SPECIAL_ARGUMENT:,}")
        return arb.nan()
    return FUNCTIONS[name, len(balls)](*balls)


def sharpened(
    value: Callable[[], Ball], is_enough: Callable[[Ball], bool], is_sure: bool, spare: int = 0
) -> Ball:
    """The ball in ever more bits: up to `spare` past the limit, unless it `is_sure` to do."""
    bits = 128
    while True:
        check_time()
        with flint_setting("prec", bits):
            if is_enough(found := value()):
                return found
        if bits == _MOST_BITS + spare and not is_sure:
            raise Undecided(
                f"the sign of a number is not decided by {MAX_SIGN_DIGITS:,} digits; "
                "it may be zero by an identity among the constants, so simplify them"
            )
        bits = 4 * bits if is_sure else min(4 * bits, _MOST_BITS + spare)


def rounded(value: Callable[[], Ball], bits: int, is_sure: bool = False) -> mpq:
    """A rational of that many bits, which differs from the value only in the last."""
    found = sharpened(
        value, lambda b: b.is_finite() and b.rel_accuracy_bits() > bits + 2, is_sure, bits
    )
    mantissa, exponent = map(int, found.mid().man_exp())
    spare = max(mantissa.bit_length() - bits, 0)
    kept = (abs(mantissa) + (1 << spare >> 1)) >> spare
    return (kept if mantissa > 0 else -kept) * mpq(2) ** (exponent + spare)


def exactly(point: Ball) -> mpq:
    mantissa, exponent = map(int, point.mid().man_exp())
    return mantissa * mpq(2) ** exponent


def enclosure(formula: Formula, bits: int) -> tuple[mpq, mpq]:
    """A middle of that many bits, and a radius. It is wider if the value may well be zero."""

    def is_enough(found: Ball) -> bool:
        is_last = flint.ctx.prec > 4 * bits
        return bool(found.is_finite() and (is_last or found.rel_accuracy_bits() > bits))

    found = sharpened(lambda: ball(formula), is_enough, is_sure=False, spare=4 * bits)
    with flint_setting("prec", bits):
        short = +found
        if abs(short) < arb(10) ** -MAX_EXPONENT:
            return mpq(0), mpq(not short.is_zero(), 10**MAX_EXPONENT)
        # A little wider, so that another release of FLINT will find its ball within this one.
        return exactly(short), exactly(4 * short.rad() + abs(short.mid()) * arb((1, -bits)))


def lies_within(formula: Formula, middle: mpq, radius: mpq) -> bool:
    def room() -> Ball:
        return ball(radius) - abs(ball(formula) - ball(middle))

    spare = 4 * int(middle.numerator.bit_length())
    return bool(sharpened(room, lambda found: found >= 0 or found < 0, False, spare) >= 0)


def require_real(formula: Formula, too_large: type[InputError] = InputError) -> None:
    """Refuse a constant that has no real value, or an outlandish one."""

    def is_known(found: Ball) -> bool:
        return bool(
            found.is_finite() and (has_ball(formula) or 4 * found.rad() < 1 + abs(found.mid()))
        )

    try:
        size = abs(sharpened(lambda: ball(formula), is_known, is_sure=False))
    except Undecided:
        raise InputError(
            f"{quoted(text(formula))} is not a finite real number that can be enclosed"
        ) from None
    largest = arb(10) ** MAX_EXPONENT
    if not size < largest or (size > 0 and size * largest < 1):
        raise too_large(
            f"the exponent of {quoted(text(formula))} is beyond the limit of {MAX_EXPONENT:,}"
        )
