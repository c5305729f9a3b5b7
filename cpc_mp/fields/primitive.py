"""One algebraic number a that generates several, and each of those as a polynomial in a."""

from collections.abc import Sequence
from functools import reduce
from itertools import count
from typing import Any, NamedTuple

import flint
from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import NoField
from cpc_mp.core.limits import MAX_DEGREE
from cpc_mp.fields.balls import arb, ball, sharpened
from cpc_mp.fields.formula import ZERO, Formula, add, multiply
from cpc_mp.fields.roots import fmpq_poly

fmpq_mat: Any = flint.fmpq_mat
_MOST_JOINED = 4 * MAX_DEGREE  # the product of two degrees, whose join may well be smaller
_X = fmpq_poly([0, 1])


def too_high() -> NoField:
    return NoField(f"the algebraic numbers need a degree beyond the limit of {MAX_DEGREE}")


def columns_of(polynomials: Sequence[Any], height: int) -> Any:
    """The matrix whose columns are their coefficients."""
    return fmpq_mat([[p[k] for p in polynomials] for k in range(height)])


class Primitive(NamedTuple):
    formula: Formula = ZERO  # of a
    minimal: Any = _X
    images: dict[Formula, Any] = {}  # noqa: RUF012

    def joined(self, atom: Formula, polynomial: Sequence[Any]) -> "Primitive":
        """With a further number y, a root of the monic polynomial with these coefficients in a."""
        degree = self.minimal.degree()
        if degree * (len(polynomial) - 1) > _MOST_JOINED:
            raise too_high()
        k, product, a = self._separating(polynomial)
        formula = add(atom, multiply(mpq(k), self.formula))
        minimal = vanishing_factor(product, formula)
        if minimal.degree() > MAX_DEGREE:
            raise too_high()
        a %= minimal
        powers = [fmpq_poly([1])]
        for _ in range(degree - 1):
            powers.append(powers[-1] * a % minimal)
        old_in_new, y = columns_of(powers, minimal.degree()), (_X - k * a) % minimal
        if minimal.degree() == degree:  # nothing is new, and the old generator is the shorter
            image = fmpq_poly(old_in_new.solve(columns_of([y], degree)).entries())
            return self._replace(images=self.images | {atom: image})
        images = {
            old: fmpq_poly((old_in_new * columns_of([image], degree)).entries())
            for old, image in self.images.items()
        }
        return Primitive(formula, minimal, images | {atom: y})

    def _separating(self, polynomial: Sequence[Any]) -> tuple[int, Any, Any]:
        """The least k for which the powers of z = y + k a span all polynomials in y and a.

        Returns k, a polynomial that vanishes at z, and a as a polynomial in z.
        """
        ring: Any = flint.fmpq_mpoly_ctx.get(("y", "a"), "lex")
        (y, a), degree = ring.gens(), self.minimal.degree()
        of_a, of_y = (
            ring.from_dict({(i, j): c for i, p in enumerate(ps) for j, c in enumerate(p.coeffs())})
            for ps in ([self.minimal], polynomial)
        )
        size = degree * (len(polynomial) - 1)

        def coordinates(values: list[Any]) -> Any:
            matrix = fmpq_mat(size, len(values))
            for column, value in enumerate(values):
                for (i, j), coefficient in value.terms():
                    matrix[int(i * degree + j), column] = coefficient
            return matrix

        for k in count(1):
            powers = [ring.constant(1)]
            for _ in range(size):
                check_time()
                powers.append(powers[-1] * (y + k * a) % of_y % of_a)
            try:
                found = coordinates(powers[:-1]).solve(coordinates([powers[-1], a % of_a]))
            except ZeroDivisionError:
                continue
            highest, in_z = map(fmpq_poly, found.transpose().tolist())
            return k, _X**size - highest, in_z
        raise AssertionError


def vanishing_factor(polynomial: Any, formula: Formula) -> Any:
    """The monic irreducible factor that is zero at the formula, which must be a root."""
    factors = [factor for factor, _ in polynomial.factor()[1]]

    def candidates() -> list[Any]:
        z = ball(formula)
        values = (reduce(lambda total, c: total * z + c, f.coeffs()[::-1], arb(0)) for f in factors)
        return [f for f, value in zip(factors, values, strict=True) if not (value > 0 or value < 0)]

    [factor] = sharpened(candidates, lambda found: len(found) <= 1, is_sure=False)
    return factor / factor.leading_coefficient()
