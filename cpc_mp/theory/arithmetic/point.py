"""An iterate as exact rationals, from whatever numbers a stream holds."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpfr, mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.floats import binary_float, is_mpmath_float
from cpc_mp.core.rationals import binary_value
from cpc_mp.interior.backends.protocol import Vector, object_vector
from cpc_mp.interior.iterate import (
    Iterate,
    exact_value,
    parts_of,
    require_sizes,
)


class Bits(NamedTuple):
    """The precision of each part of an iterate. A coarse part excuses no error in a fine one."""

    x: int
    u: int
    mu: int


class Given(NamedTuple):
    """An iterate, bit for bit as it came."""

    x: Vector
    u: Vector
    mu: mpq
    bits: Bits
    first_lambda: mpq | None  # what an `Iterate` says of the step to it: a guess, never trusted

    @classmethod
    def of(cls, item: Any, k: int, m: int, n: int, run_bits: int) -> "Given":
        """`run_bits` is the precision of rationals, which carry none of their own."""
        place = f"iterate {k}"
        x, u, mu = parts_of(item, place)
        require_sizes(x, u, m, n, place)
        values = object_vector(exact_value(number, place) for number in (*x, *u, mu))
        bits = (
            max((_precision(number) or run_bits for number in part), default=run_bits)
            for part in (x, u, [mu])
        )
        lambdas = item.lambdas if isinstance(item, Iterate) else ()
        guess = exact_value(lambdas[0], place) if lambdas else None
        return cls(values[:n], values[n:-1], values[-1], Bits(*bits), guess)


@dataclass(frozen=True, eq=False)
class Point:
    """The point that is judged: x is on Ax = b unless it left x > 0, and g = g(u) exactly."""

    k: int
    x: Vector
    u: Vector
    g: Vector
    mu: mpq
    move: mpq  # the largest relative change that brought x onto Ax = b
    given: Given

    @cached_property
    def products(self) -> Vector:
        products: Vector = self.x * self.g
        return products

    @property
    def gap(self) -> mpq:
        return self.products.sum()

    @cached_property
    def is_usable(self) -> bool:
        """Whether a Newton step from here is defined."""
        return bool(self.mu > 0 and self.x.min() > 0)


def _precision(number: Any) -> int | None:
    if isinstance(number, float | np.floating):
        return int(np.finfo(type(number)).nmant) + 1
    if isinstance(number, mpfr):
        return int(number.precision)
    if is_mpmath_float(number) and hasattr(number, "context"):
        # An mpmath number knows only its context's present precision, which may have dropped.
        top = binary_value(number).numerator
        return int(max(number.context.prec, top.bit_length() - (top.bit_scan1() or 0)))
    if is_mpmath_float(number) and (parts := binary_float(number)):  # sympy's
        return int(parts.mantissa.bit_length())
    return None
