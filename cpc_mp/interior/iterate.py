"""One point of a run, and the points that a user's code hands in."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Rational
from typing import Any, ClassVar, NamedTuple

import numpy as np
from gmpy2 import get_exp, mpfr, mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.errors import InputError
from cpc_mp.core.floats import is_mpmath_float
from cpc_mp.core.limits import MAX_DIGITS
from cpc_mp.core.rationals import binary_value, exact
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends.protocol import Backend, Scalar, Vector

_MOST_BITS = 10 * MAX_DIGITS // 3  # GMP aborts the process on a number that memory cannot hold


class Anchor(NamedTuple):
    """Where the back end `mixed` last chose its coordinates. From there a run repeats exactly."""

    point: "Iterate"
    basis: list[int] | None


@dataclass(frozen=True, eq=False, repr=False)
class Iterate:
    """The point after k iterations. It is an algorithm's whole state, so a run resumes from it.

    x, u, g: the point, the multipliers, and the dual slacks, which are c - A'u in the paper's
        algorithms. They are read-only numpy arrays of the back end's numbers.
    mu: the path's parameter; the mean of x_j g_j in an algorithm that has none of its own.
    gap: the sum of x_j g_j; in E, with g first moved towards that of the start until g >= 0.
    lambdas: the factors by which this step cut mu; the step lengths in E and mehrotra.
    centring_steps: those that the safeguard has taken so far.

    >>> start = next(iterates(problem1(), d=1))
    >>> start.k, start.mu, len(start.x)
    (0, mpf('1.0'), 4)
    """

    __module__ = "cpc_mp"

    k: int
    x: Vector
    u: Vector
    g: Vector
    mu: Scalar
    gap: Scalar
    lambdas: tuple[Scalar, ...] = ()
    centring_steps: int = 0
    anchor: ClassVar[Anchor | None] = None  # `mixed` gives each of its iterates one

    def __post_init__(self) -> None:
        for vector in (self.x, self.u, self.g):
            vector.flags.writeable = False

    @cached_property
    def rough_gap(self) -> Scalar:
        """The gap, or its first digits where the rest would take work."""
        return self.gap

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # numpy forgets in a pickle that an array was read-only

    def __repr__(self) -> str:
        return f"<Iterate {self.k}: mu {decimal_text(self.mu, 6)}, gap {decimal_text(self.gap, 6)}>"


class OutOfRange(InputError):
    """A number so large or so small that it is not written out as a rational."""


def exact_value(number: Any, place: str) -> mpq:
    """A float of any kind means the binary fraction that it holds, not its shortest decimal."""
    if isinstance(number, float | np.floating) and np.isfinite(number):
        return mpq(*number.as_integer_ratio())
    exponent = _binary_exponent(number)
    if exponent is not None and abs(exponent) > _MOST_BITS:
        side = "above 1e" if exponent > 0 else "below 1e-"
        raise OutOfRange(f"{place} has a number of size {side}{MAX_DIGITS}")
    if isinstance(number, mpq):
        return number
    if exponent is None or isinstance(number, Rational | Decimal):
        return mpq(exact(number, place))  # also the refusal of NaN and infinity
    return binary_value(number)


def _binary_exponent(number: Any) -> int | None:
    """About log2 |number|, found without writing the number out; None unless it is finite."""
    if isinstance(number, mpfr):
        return int(get_exp(number)) if number.is_finite() else None
    if isinstance(number, Rational):
        return int(number.numerator).bit_length() - int(number.denominator).bit_length()
    if isinstance(number, Decimal):
        return 10 * number.adjusted() // 3 if number.is_finite() and number else None
    if is_mpmath_float(number):
        import mpmath

        value = mpmath.mpmathify(number)  # without rounding
        return (int(mpmath.mag(value)) if value else 0) if mpmath.isfinite(value) else None
    return None


def rounded_vector(backend: Backend, numbers: Iterable[Any], place: str) -> Vector:
    """A user's numbers in the back end's."""
    try:
        return backend.vector(exact_value(number, place) for number in numbers)
    except OverflowError:
        raise OutOfRange(f"{place} has a number too large for {backend.name}") from None


def rounded_mu(backend: Backend, mu: Any) -> Scalar:
    (rounded,) = rounded_vector(backend, [mu], "mu")
    if not rounded and exact_value(mu, "mu"):
        raise OutOfRange(f"mu is too small for {backend.name}")
    return rounded


def parts_of(item: Any, place: str) -> tuple[list[Any], list[Any], Any]:
    """x, u and mu of an `Iterate` or a triple, with the numbers as they came."""
    try:
        x, u, mu = (item.x, item.u, item.mu) if hasattr(item, "mu") else item
        if not any(isinstance(part, str | bytes | dict | set) for part in (x, u)):
            return list(x), list(u), mu
    except (AttributeError, TypeError, ValueError):
        pass
    raise InputError(f"{place} is neither an Iterate nor (x, u, mu)")


def require_sizes(x: list[Any], u: list[Any], m: int, n: int, place: str) -> None:
    if (len(x), len(u)) != (n, m):
        raise InputError(
            f"{place} has {len(x)} entries in x and {len(u)} in u, "
            f"but the problem being iterated on needs {n} and {m}"
        )
