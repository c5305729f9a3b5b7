"""Arithmetic and signs in Q(a)(c, ...)(t): a is algebraic, each c transcendental, t a parameter.

The constants c are formal symbols. What is zero as a polynomial is truly zero. The converse is
never assumed: a sign is given only when a ball shows it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce
from typing import Any, TypeAlias

import flint
from gmpy2 import mpq, mpz

from cpc_mp.fields.balls import Ball, arb, ball, rounded, sharpened
from cpc_mp.fields.formula import ZERO, Formula
from cpc_mp.fields.roots import fmpq_poly, from_flint, to_flint

Polynomial = Any  # FLINT's fmpq_mpoly in a, the constants and t, of lower degree in a than a has
Value: TypeAlias = Any  # an `Element`, or an `mpq` wherever it is plain that the value is rational

_sample: ContextVar[Any] = ContextVar("sample")


class Accident(ArithmeticError):
    """A function of the parameter has a zero or a pole just at the sample."""


@contextmanager
def near(sample: Any) -> Iterator[None]:
    """A block in which a function of the parameter has the sign that it has near this rational."""
    token = _sample.set(sample)
    try:
        yield
    finally:
        _sample.reset(token)


class Field:
    """Q(a)(c, ...)(t), from the monic `minimal` polynomial of a and the `generators` a, c, ..."""

    def __init__(self, minimal: Any, generators: Sequence[Formula], parameter: str | None) -> None:
        self.minimal, self.generators, self.parameter = minimal, generators, parameter
        self.degree: int = minimal.degree()
        count = len(generators) + (parameter is not None)
        self.ring: Any = flint.fmpq_mpoly_ctx.get(("v", count), "lex")
        self.one: Polynomial = self.ring.constant(1)
        self.modulus: Polynomial = self.in_a(minimal)
        self._balls: dict[int, list[Ball]] = {}

    @property
    def is_algebraic(self) -> bool:
        """Whether it has no transcendental constant, so that every sign is decided."""
        return len(self.generators) == 1

    def in_a(self, univariate: Any) -> Polynomial:
        rest = (0,) * (self.ring.nvars() - 1)
        return self.ring.from_dict({(k, *rest): c for k, c in enumerate(univariate.coeffs()) if c})

    def value(self, top: Polynomial, bottom: Polynomial | None = None) -> Value:
        """top / bottom, where bottom is monic and free of a."""
        if top.is_zero():
            return ZERO
        if bottom is not None and not bottom.is_one():
            return Element(self, top, bottom)
        if top.is_constant():
            return from_flint(top.leading_coefficient())
        return Element(self, top, self.one)

    def in_lowest_terms(self, top: Polynomial, bottom: Polynomial) -> Value:
        """top / bottom, where bottom is free of a."""
        if bottom.is_constant():
            return self.value(top / bottom.leading_coefficient())
        shared = top.gcd(bottom) * bottom.leading_coefficient()
        return self.value(top / shared, bottom / shared)

    def product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        return first * second % self.modulus if self.degree > 1 else first * second

    def characteristic(self, x: Polynomial) -> tuple[list[Polynomial], Polynomial]:
        """The coefficients of the polynomial whose roots are x and its conjugates, from the leading
        one down, and the cofactor whose product with x is minus the last. By Faddeev and LeVerrier.
        """
        slope, highest = self.modulus.derivative(0), self.ring.gen(0) ** (self.degree - 1)
        coefficients, cofactor, multiple = [self.one], self.one, 0 * self.one
        for k in range(1, self.degree + 1):
            cofactor = multiple + coefficients[-1]
            multiple = self.product(x, cofactor)
            trace = self.product(multiple, slope) // highest  # by Euler's formula
            coefficients.append(-trace / k)
        return coefficients, cofactor

    def norm(self, x: Polynomial) -> tuple[Polynomial, Polynomial]:
        """A multiple of x that is free of a, and its factor."""
        if x.degrees()[0] <= 0:
            return x, self.one
        coefficients, cofactor = self.characteristic(x)
        return -coefficients[-1], cofactor

    def in_parameter(self, x: Polynomial) -> Any:
        """A polynomial in t alone in its univariate form, up to a positive factor."""
        terms, whole = x.to_dict(), [0] * (x.degrees()[-1] + 1)
        scale = reduce(flint.fmpz.lcm, (coefficient.q for coefficient in terms.values()))
        for exponents, coefficient in terms.items():
            whole[exponents[-1]] = (coefficient * scale).p
        return fmpq_poly(flint.fmpz_poly(whole))

    def ball(self, x: Polynomial) -> Ball:
        bits = flint.ctx.prec
        if bits not in self._balls:
            self._balls[bits] = list(map(ball, self.generators))
        return substituted(x, self._balls[bits], arb)

    def sign(self, x: Polynomial) -> int:
        if self.parameter is not None:
            x = x.subs({self.ring.nvars() - 1: _sample.get()})
            if x.is_zero():
                raise Accident
        if x.is_constant():
            return 1 if x.leading_coefficient() > 0 else -1
        found = sharpened(lambda: self.ball(x), lambda b: b > 0 or b < 0, self.is_sure(x))
        return 1 if found > 0 else -1

    def is_sure(self, x: Polynomial) -> bool:
        """Whether it is algebraic, and so truly not zero."""
        return not any(x.degrees()[1:])


def substituted(x: Polynomial, values: Sequence[Any], number: Callable[[Any], Any]) -> Any:
    """Its value at those of its variables, with each coefficient made a `number`."""
    total = number(flint.fmpq(0))
    for exponents, coefficient in x.terms():
        term = number(coefficient)
        for value, exponent in zip(values, exponents, strict=False):
            if exponent:
                term = term * (value if exponent == 1 else value ** int(exponent))
        total = total + term
    return total


class Element:
    """top / bottom, which is not zero. Where a gcd would seldom find anything, it is not taken.

    To code that clears the denominators of rationals, an element looks like an integer.
    """

    __slots__ = ("_sign", "bottom", "field", "top")
    denominator = mpz(1)

    def __init__(self, field: Field, top: Polynomial, bottom: Polynomial) -> None:
        self.field, self.top, self.bottom, self._sign = field, top, bottom, 0

    @property
    def numerator(self) -> "Element":
        return self

    def __add__(self, other: Value) -> Value:
        field, top, bottom = self.field, self.top, self.bottom
        if type(other) is not Element:
            return field.value(top + bottom * to_flint(other), bottom) if other else self
        assert other.field is field
        if bottom == other.bottom:
            return field.value(top + other.top, bottom)
        shared = bottom.gcd(other.bottom)
        lacking = other.bottom / shared
        total = top * lacking + other.top * (bottom / shared)
        return (field.value if shared.is_one() else field.in_lowest_terms)(total, bottom * lacking)

    def __mul__(self, other: Value) -> Value:
        field = self.field
        if type(other) is not Element:
            return self if other == 1 else field.value(self.top * to_flint(other), self.bottom)
        assert other.field is field
        top = field.product(self.top, other.top)
        if self.bottom is field.one or other.bottom is field.one:
            return field.value(top, other.bottom if self.bottom is field.one else self.bottom)
        return field.in_lowest_terms(top, self.bottom * other.bottom)

    def __truediv__(self, other: Value) -> Value:
        if type(other) is not Element:
            return self * (1 / mpq(other))
        return other._dividing(self.top, self.bottom)

    def __rtruediv__(self, other: Value) -> Value:
        return self._dividing(self.field.one * to_flint(other), self.field.one)

    def _dividing(self, top: Polynomial, bottom: Polynomial) -> Value:
        norm, factor = self.field.norm(self.top)
        return self.field.in_lowest_terms(
            self.field.product(top, factor) * self.bottom, bottom * norm
        )

    def __pow__(self, exponent: int) -> Value:
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent < 2:
            return self if exponent else mpq(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Element":
        negative = Element(self.field, -self.top, self.bottom)
        negative._sign = -self._sign
        return negative

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __abs__(self) -> "Element":
        return self if self.sign() > 0 else -self

    def sign(self) -> int:
        field = self.field
        found = self._sign or field.sign(self.top) * (
            1 if self.bottom is field.one else field.sign(self.bottom)
        )
        if field.parameter is None:
            self._sign = found
        return found

    def __eq__(self, other: object) -> bool:
        """As polynomials."""
        return hasattr(other, "denominator") and not self - other

    def __hash__(self) -> int:
        return hash(self.top.leading_coefficient())  # which no monic common factor changes

    def __lt__(self, other: Value) -> bool:
        return sign(self - other) < 0

    def __le__(self, other: Value) -> bool:
        return sign(self - other) <= 0

    def __gt__(self, other: Value) -> bool:
        return sign(self - other) > 0

    def __ge__(self, other: Value) -> bool:
        return sign(self - other) >= 0


def sign(value: Value) -> int:
    return value.sign() if type(value) is Element else (value > 0) - (value < 0)


def approximation(value: Value, bits: int) -> mpq:
    """A constant to that many bits. A rational stays as it is."""
    if type(value) is not Element:
        return value
    field, top, bottom = value.field, value.top, value.bottom
    is_sure = field.is_sure(top) and field.is_sure(bottom)
    return rounded(lambda: field.ball(top) / field.ball(bottom), bits, is_sure)
