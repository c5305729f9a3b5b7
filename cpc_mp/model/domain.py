"""The field in which a model's numbers are computed with, and the ways in and out of it."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import NoField
from cpc_mp.core.rationals import Exact, fraction, is_python_fraction
from cpc_mp.fields.interval import Interval
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.model import Model, mapped, symbolic_data

if TYPE_CHECKING:
    from cpc_mp.model.embedding import Embedding

Domain: TypeAlias = "Rationals | Embedding"
_ZERO = mpq(0)


def domain_of(model: Model, *vectors: Mapping[str, Exact]) -> Domain:
    """The least that holds the numbers of the model, and those of the vectors."""
    if not (symbolic_data(model) or any(map(has_sympy, vectors))):
        return Rationals(model)
    from cpc_mp.model.embedding import Embedding

    return Embedding(model, vectors)


def field_of(model: Model) -> "Domain | None":
    """None unless one within the limits holds its numbers."""
    if any(isinstance(number, Interval) for number in symbolic_data(model)):
        return None  # as `domain_of` would find, but only by importing sympy
    try:
        return domain_of(model)
    except NoField:
        return None


def nearly(model: Model, digits: int) -> Model:
    """With a rational close to each constant, and the middle of each ball."""
    return mapped(model, lambda number: fraction(approximated(number, digits)))


def has_sympy(numbers: Mapping[str, Exact]) -> bool:
    """Whether any is one of sympy's, without building those that are made on demand."""
    if hasattr(numbers, "formulas"):
        return True
    return any(hasattr(kind, "free_symbols") for kind in set(map(type, numbers.values())))


class Rationals:
    """As an `Embedding`, but with neither sympy nor FLINT. Its values are gmpy2's."""

    is_rational, parameter = True, None

    def __init__(self, model: Model) -> None:
        self.model = model

    def value(self, number: Any) -> mpq:
        if is_python_fraction(number):
            return mpq(number) if number else _ZERO
        return mpq(int(number.numerator), int(number.denominator))  # numpy's would overflow

    def values(self, numbers: Mapping[str, Any]) -> dict[str, mpq]:
        known: dict[int, mpq] = {}  # equal numbers are mostly one object
        return {
            name: known[id(v)] if id(v) in known else known.setdefault(id(v), self.value(v))
            for name, v in timed(dict(numbers).items())
        }

    def formula(self, value: Any) -> mpq:
        return mpq(value)

    def number(self, value: Any) -> Fraction:
        """As a user sees it."""
        return fraction(value)

    def numbers(self, values: Mapping[str, Any]) -> Mapping[str, Fraction]:
        zero = fraction(0)
        return {name: fraction(value) if value else zero for name, value in timed(values.items())}
