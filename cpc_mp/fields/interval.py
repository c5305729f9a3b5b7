"""A datum that is known only to lie within a radius of its middle."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.core.floats import flint_type
from cpc_mp.core.rationals import Number, rational
from cpc_mp.core.text import quoted

PLUS_MINUS = re.compile(r"\+/-|\xb1")


@dataclass(frozen=True, slots=True)
class Interval:
    """To the rest of the package it is a symbolic number, which no field holds."""

    middle: Fraction
    radius: Fraction
    free_symbols = frozenset[Any]()

    def __hash__(self) -> int:
        """A `Fraction`'s own hash takes a modular inverse."""
        return hash((self.middle.as_integer_ratio(), self.radius.as_integer_ratio()))

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Interval | Fraction | int):
            return self._sympy_() + other
        middle, radius = _parts(other)
        return Interval(self.middle + middle, self.radius + radius)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Interval | Fraction | int):
            return self._sympy_() * other
        middle, radius = _parts(other)
        spread = self.radius * abs(middle) + (radius and (abs(self.middle) + self.radius) * radius)
        return _interval(self.middle * middle, spread)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Interval":
        return Interval(-self.middle, self.radius)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        if abs(self.middle) <= self.radius:
            raise InputError(f"it divides by {self}, which may be zero")
        product = self.middle**2 - self.radius**2
        return Interval(self.middle / product, self.radius / product) * other

    def __repr__(self) -> str:
        from cpc_mp.fields.numbers import shortest_text

        return f"({shortest_text(self.middle)} +/- {shortest_text(self.radius)})"

    def _sympy_(self) -> Any:
        from cpc_mp.fields.sympy_numbers import formula_of, to_sympy

        return to_sympy(formula_of(self))


def _parts(number: Interval | Fraction | int) -> tuple[Any, Any]:
    return (number.middle, number.radius) if isinstance(number, Interval) else (number, 0)


def _interval(middle: Fraction, radius: Fraction) -> Any:
    if radius < 0:
        raise InputError("the radius of a ball cannot be negative")
    return Interval(middle, radius) if radius else middle


def as_interval(value: Any) -> Any:
    """From FLINT's arb, mpmath's iv or a text such as "3.14 +/- 0.01". None for other numbers."""
    if isinstance(value, str):
        if len(parts := PLUS_MINUS.split(value.strip("[]() "))) != 2:
            return None
        return _interval(rational(parts[0].strip() or 0), rational(parts[1].strip()))
    if flint_type(value) == "arb" and value.is_finite() and not value.is_exact():
        return _interval(*(rational(part, "binary") for part in (value.mid(), value.rad())))
    if hasattr(value, "_mpi_") and hasattr(value, "delta"):
        from mpmath.libmp import finf, fninf, to_rational

        if not {finf, fninf}.isdisjoint(value._mpi_):
            raise InputError(f"{quoted(str(value))} is not a finite interval")
        low, high = (Fraction(*map(int, to_rational(end))) for end in value._mpi_)
        return _interval((low + high) / 2, (high - low) / 2)
    return None


def ball(middle: Number, radius: Number = 0) -> Any:
    """A datum that may be any number within `radius` of the `middle`, which may be a ball itself.

    A `Model` and `linprog` take arb, mpmath.iv and "3.14 +/- 0.01" as they are. sympy's
    expressions need this function, since sympy would keep only the middle of an arb.

    >>> from sympy.abc import x
    >>> minimize(x, [x >= ball(3, "1/4")]).enclosure
    (Fraction(11, 4), Fraction(13, 4))
    """
    given = middle if isinstance(middle, Interval) else as_interval(middle)
    return (rational(middle) if given is None else given) + _interval(Fraction(0), rational(radius))
