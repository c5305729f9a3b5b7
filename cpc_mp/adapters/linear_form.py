"""A constant plus exact multiples of variables, as an expression's tree is folded into one."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

ZERO, ONE = Fraction(0), Fraction(1)


class LinearForm(NamedTuple):
    constant: Fraction
    terms: dict[Any, Fraction]

    @classmethod
    def sum(cls, forms: Iterable["LinearForm"]) -> "LinearForm":
        """Terms that cancel stay, with the coefficient 0."""
        constant, terms = ZERO, dict[Any, Fraction]()
        for form in forms:
            constant = constant + form.constant if form.constant else constant
            for variable, value in form.terms.items():
                terms[variable] = terms[variable] + value if variable in terms else value
        return cls(constant, terms)

    def times(self, factor: Fraction) -> "LinearForm":
        terms = {key: factor if a is ONE else factor * a for key, a in self.terms.items()}
        return LinearForm(self.constant and factor * self.constant, terms)

    def without_zeros(self) -> "LinearForm":
        return self._replace(terms={key: a for key, a in self.terms.items() if a})
