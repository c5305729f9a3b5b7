"""The field that some formulas generate, with the way in from a formula and the tidy way back."""

import math
from collections.abc import Iterable
from functools import lru_cache, reduce
from typing import Any

import flint
from gmpy2 import iroot, mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError, NoField
from cpc_mp.core.limits import MAX_DEGREE, MAX_POWER, MAX_TERMS
from cpc_mp.core.text import quoted
from cpc_mp.fields.atoms import Atoms, as_constant, expanded, identity_of, is_algebraic_atom, turns
from cpc_mp.fields.balls import require_real
from cpc_mp.fields.element import Element, Field, Polynomial, Value, sign
from cpc_mp.fields.formula import (
    HALF,
    ONE,
    PI,
    Formula,
    add,
    is_rational,
    kind,
    multiply,
    power,
    scale_and_rest,
    scaled,
)
from cpc_mp.fields.primitive import Primitive, columns_of, fmpq_mat, too_high
from cpc_mp.fields.roots import fmpq_poly, from_flint, indexed_root, to_flint
from cpc_mp.fields.spelling import text

_MOST_SIDES = 8 * MAX_DEGREE  # a polygon with more has a cosine of too high a degree


def extension_of(formulas: Iterable[Formula], parameter: str | None = None) -> "Extension":
    """With the `parameter`, even if no formula holds it."""
    named = [] if parameter is None else [("symbol", parameter)]
    return _extension(Atoms.of([*formulas, *named]))


@lru_cache(32)
def _extension(atoms: Atoms) -> "Extension":
    for base, exponent in atoms.constants:
        require_real(power(base, exponent), NoField)
    algebraic, primitive = Atoms(atoms.algebraic, (), None), Primitive()
    for atom in atoms.algebraic:
        primitive = Extension(algebraic, primitive).joined(atom)
    return Extension(atoms, primitive)


class Extension(Field):
    def __init__(self, atoms: Atoms, primitive: Primitive) -> None:
        constants = [power(base, exponent) for base, exponent in atoms.constants]
        super().__init__(primitive.minimal, [primitive.formula, *constants], atoms.parameter)
        self.atoms, self._primitive = atoms, primitive
        self._joined = {atom: self.value(self.in_a(p)) for atom, p in primitive.images.items()}
        self._known: dict[Formula, Value] = dict(self._joined)
        # A vector's entries mostly have one long divisor, so the last one is remembered both ways.
        self._last_power: tuple[Formula, Value] = ONE, ONE
        self._last_divisor: tuple[Polynomial, mpq, Formula] = self.one, ONE, ONE

    @property
    def a(self) -> Value:
        return self.value(self.ring.gen(0) % self.modulus)

    def evaluate(self, formula: Formula) -> Value:
        if is_rational(formula):
            return formula
        if formula[0] == "+":
            check_time()
            return sum(map(self.evaluate, formula[2:]), self.evaluate(formula[1]))
        if formula[0] == "*":
            return reduce(_product, map(self.evaluate, formula[1:]))
        if formula[0] == "^" and kind(formula[1]) == "+":
            if formula != (last := self._last_power)[0]:
                last = self._last_power = formula, self._evaluate_factor(formula)
            return last[1]
        if formula not in self._known:
            self._known[formula] = self._evaluate_factor(formula)
        return self._known[formula]

    def _evaluate_factor(self, formula: Formula) -> Value:
        if (as_sum := expanded(formula)) != formula:
            return self.evaluate(as_sum)
        if kind(formula) == "symbol":
            return self.value(self.ring.gens()[-1])
        if found := as_constant(formula):
            for k, (base, unit) in enumerate(self.atoms.constants, 1):
                is_same = identity_of(base) == identity_of(found[0])
                if is_same and (times := found[1] / unit).denominator == 1:
                    return self._power(self.value(self.ring.gen(k)), int(times), formula)
        if not is_algebraic_atom(formula):
            return self._power(self.evaluate(formula[1]), int(formula[2]), formula)
        value = self._algebraic(formula)
        assert value is not None
        return value

    def _power(self, base: Value, exponent: int, formula: Formula) -> Value:
        # A sign shows that the divisor is truly not zero, and not only as a polynomial.
        if exponent < 0 and not (base if self.parameter else sign(base)):
            raise InputError(f"{quoted(text(formula))} divides by zero")
        if isinstance(base, Element) and abs(exponent) > 1:
            for part in (base.top, base.bottom):
                _require_small(
                    [abs(exponent) * k for k in part.degrees()[1:]], _power_terms(part, exponent)
                )
        return base**exponent

    def _algebraic(self, atom: Formula) -> Value | None:
        """None unless it follows from the numbers that have been joined."""
        if (share := turns(atom)) is not None:
            for other, cosine in self._joined.items():
                if (unit := turns(other)) and (k := share / unit).denominator == 1:
                    return _chebyshev(int(k), cosine)
            return None
        if kind(atom) == "root":
            return self._joined.get(atom)
        _, base, exponent = atom
        for other, root in self._joined.items():
            if other[:2] == atom[:2] and (k := exponent / other[2]).denominator == 1:
                return self._power(root, int(k), atom)
        if is_rational(base) and base > 0 and exponent.denominator == 2:
            for square, root in self._square_roots.items():
                if (ratio := _exact_root(base / square, 2)) is not None:
                    return (ratio * root) ** int(exponent.numerator)
        return None

    @cached_property
    def _square_roots(self) -> dict[mpq, Value]:
        """The products of the square roots of rationals that have been joined, by their squares."""
        table = {ONE: ONE}
        for atom, root in self._joined.items():
            if kind(atom) == "^" and is_rational(atom[1]) and atom[2].denominator % 2 == 0:
                root **= int(atom[2].denominator // 2)
                table |= {square * atom[1]: value * root for square, value in table.items()}
        return table

    def joined(self, atom: Formula) -> Primitive:
        """The generator once this atom, and with it those of its family, have been joined."""
        primitive, others = self._primitive, self.atoms.algebraic
        if self._algebraic(atom) is not None:
            return primitive
        if (share := turns(atom)) is not None:
            orders = [int(s.denominator) for s in map(turns, others) if s is not None]
            sides = max(n for n in orders if n % share.denominator == 0)
            if sides > _MOST_SIDES:
                raise too_high()
            atom = ("cos", multiply(mpq(2, sides), PI)) if sides > 2 else ("cos", PI)
            minimal = fmpq_poly(flint.fmpz_poly.cos_minpoly(max(sides, 2)))(fmpq_poly([0, 2]))
        elif kind(atom) == "root":
            minimal = indexed_root(*atom[1:]).polynomial
        else:
            order = math.lcm(*(int(o[2].denominator) for o in others if o[:2] == atom[:2]))
            atom, base = ("^", atom[1], mpq(1, order)), self.evaluate(atom[1])
            if sign(base) < 0:
                raise InputError(f"{quoted(text(atom))} is not a real number")
            if not base:
                return primitive._replace(images=primitive.images | {atom: fmpq_poly(0)})
            is_doubling = (
                order == 2 and is_rational(atom[1]) and len(self._square_roots) == self.degree
            )
            if order > MAX_DEGREE or (is_doubling and 2 * self.degree > MAX_DEGREE):
                raise too_high()
            lower = [-self._coordinates(base), *[fmpq_poly(0)] * (order - 1)]
            return primitive.joined(atom, [*lower, fmpq_poly(1)])
        if minimal.degree() > MAX_DEGREE:
            raise too_high()
        return primitive.joined(
            atom, [fmpq_poly([c]) for c in (minimal / minimal.leading_coefficient()).coeffs()]
        )

    def _coordinates(self, algebraic: Value) -> Any:
        if not isinstance(algebraic, Element):
            return fmpq_poly([to_flint(algebraic)])
        terms = {exponents[0]: c for exponents, c in algebraic.top.terms()}
        return fmpq_poly([terms.get(k, 0) for k in range(self.degree)])

    def formula(self, value: Value) -> Formula:
        """In lowest terms, with the roots as written. A divisor has one only to spare a 0/0."""
        if isinstance(value, Element):
            value = self.in_lowest_terms(value.top, value.bottom)
        if not isinstance(value, Element):
            return value
        if self.parameter and self.is_algebraic and (parts := self._cancelled(value)):
            above, below = (self._terms(part) for part in parts)
            scale = mpq(math.lcm(*(int(c.denominator) for c, _ in above + below)))
            return multiply(_sum(above, scale), power(_sum(below, scale), -ONE))
        top = self._terms(value.top)
        if value.bottom.is_one():
            return _sum(top, ONE)
        bottom = value.bottom.coeffs()
        scale = mpq(math.lcm(*(int(c.q) for c in bottom), *(int(c.denominator) for c, _ in top)))
        if self.parameter is None:
            scale *= self.sign(value.bottom)
        elif all(c < 0 for c, _ in top) and any(c < 0 for c in bottom):
            scale = -scale
        if (value.bottom, scale) != (last := self._last_divisor)[:2]:
            divisor = power(_sum(self._terms(value.bottom), scale), -ONE)
            last = self._last_divisor = value.bottom, scale, divisor
        return multiply(_sum(top, scale), last[2])

    def _cancelled(self, f: Element) -> tuple[Polynomial, Polynomial] | None:
        """Its top and bottom without the factor that they share over Q(a), if there is one.

        So (t - sqrt(2))/(t^2 - 2), which has no value at sqrt(2), becomes 1/(t + sqrt(2)).
        """
        if self.degree == 1 or f.bottom.is_constant():
            return None
        shared, rest = self.norm(f.top)[0].gcd(f.bottom), f.top
        if shared.is_constant():
            return None
        while not (rest := self._divided(rest, shared)[1]).is_zero():  # Euclid's algorithm
            norm, factor = self.norm(self._leading(rest))
            shared, rest = self.product(rest, factor) / norm.leading_coefficient(), shared
        return self._divided(f.top, shared)[0], self._divided(f.bottom, shared)[0]

    def _leading(self, x: Polynomial) -> Polynomial:
        """The coefficient of its highest power of the parameter."""
        degree = x.degrees()[1]
        return self.ring.from_dict({(i, 0): c for (i, k), c in x.terms() if k == degree})

    def _divided(self, x: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The quotient and the remainder, as polynomials in the parameter."""
        quotient = 0 * self.one
        while not x.is_zero() and (excess := x.degrees()[1] - monic.degrees()[1]) >= 0:
            check_time()
            term = self._leading(x) * self.ring.gen(1) ** int(excess)
            quotient, x = quotient + term, x - self.product(term, monic)
        return quotient, x

    def _terms(self, x: Polynomial) -> list[tuple[mpq, Formula]]:
        if self.degree == 1:
            return [(from_flint(c), self._monomial(ONE, e[1:])) for e, c in x.terms()]
        names, to_basis = self._basis
        columns: dict[tuple[int, ...], Any] = {}
        for exponents, coefficient in x.terms():
            column = columns.setdefault(exponents[1:], fmpq_mat(self.degree, 1))
            column[int(exponents[0]), 0] = coefficient
        return [
            (from_flint(c), self._monomial(name, exponents))
            for exponents in sorted(columns, reverse=True)
            for name, c in zip(names, (to_basis * columns[exponents]).entries(), strict=True)
            if c
        ]

    def _monomial(self, algebraic: Formula, exponents: tuple[int, ...]) -> Formula:
        key = ("monomial", algebraic, exponents)
        if key not in self._known:
            variables = [*self.generators[1:], ("symbol", self.parameter)]
            powers = (
                power(v, mpq(int(k))) for v, k in zip(variables, exponents, strict=False) if k
            )
            self._known[key] = multiply(algebraic, *powers)
        return self._known[key]

    @cached_property
    def _basis(self) -> tuple[list[Formula], Any]:
        """Short products of atoms that span Q(a), and the matrix from powers of a to them."""
        names, columns, seen = [ONE], [fmpq_poly(1)], {ONE}
        for name in names:  # which grows meanwhile
            for atom in self.atoms.algebraic:
                if len(names) < self.degree and (product := _merged(name, atom)) not in seen:
                    check_time()
                    seen.add(product)
                    column = self._coordinates(self.evaluate(product))
                    if columns_of([*columns, column], self.degree).rank() > len(columns):
                        names.append(product)
                        columns.append(column)
        return names, columns_of(columns, self.degree).inv()


def _merged(product: Formula, atom: Formula) -> Formula:
    """Their product up to a rational: sqrt(6) for sqrt(2) sqrt(3), and x^2 for x x."""
    factors = list(product[1:] if kind(product) == "*" else [product])
    base, exponent = atom[1:] if kind(atom) == "^" else (atom, ONE)
    for k, factor in enumerate(factors):
        other, its = factor[1:] if kind(factor) == "^" else (factor, ONE)
        if other == base:
            factors[k] = power(base, (exponent + its) % 1 if is_rational(base) else exponent + its)
            break
        if its == exponent == HALF and is_rational(base) and is_rational(other):
            whole = [x.numerator * x.denominator for x in (base, other)]
            factors[k] = power(mpq(math.prod(whole) // math.gcd(*whole) ** 2), HALF)
            break
    else:
        factors.append(atom)
    return scale_and_rest(multiply(*factors))[1]


def _sum(terms: list[tuple[mpq, Formula]], scale: mpq) -> Formula:
    return add(*(scaled(scale * coefficient, rest) for coefficient, rest in terms))


def _exact_root(value: mpq, order: int) -> mpq | None:
    (top, is_top), (bottom, is_bottom) = (iroot(part, order) for part in value.as_integer_ratio())
    return mpq(top, bottom) if is_top and is_bottom else None


def _chebyshev(k: int, cosine: Value) -> Value:
    """cos(k x) from cos(x)."""
    previous, current = cosine, ONE
    for _ in range(k):
        previous, current = current, 2 * cosine * current - previous
    return current


def _product(first: Value, second: Value) -> Value:
    if isinstance(first, Element) and isinstance(second, Element):
        for one, other in ((first.top, second.top), (first.bottom, second.bottom)):
            degrees = [p + q for p, q in zip(one.degrees()[1:], other.degrees()[1:], strict=True)]
            _require_small(degrees, len(one) * len(other))
    return first * second


def _power_terms(x: Polynomial, exponent: int) -> int:
    return math.comb(len(x) + min(abs(exponent), MAX_POWER) - 1, len(x) - 1)


def _require_small(degrees: list[int], most_terms: int) -> None:
    if max(degrees, default=0) > MAX_POWER:
        raise NoField(
            f"a power of the parameter or a constant is beyond the limit of {MAX_POWER:,}"
        )
    if most_terms > MAX_TERMS and math.prod(k + 1 for k in degrees) > MAX_TERMS:
        raise NoField(f"a product has more than the limit of {MAX_TERMS:,} terms")
