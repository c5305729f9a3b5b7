"""The field in which a model's numbers are computed with, and the ways in and out of it."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.model import Column, Model, Row, symbolic_data
from cpc_mp.core.numbers import Exact, fraction, is_python_fraction

if TYPE_CHECKING:
    from cpc_mp.core.fields.embedding import Embedding

Domain: TypeAlias = "Rationals | Embedding"
_ZERO = mpq(0)


def domain_of(model: Model, *vectors: Mapping[str, Exact]) -> Domain:
    """The least that holds the numbers of the model, and those of the vectors."""
    if not (symbolic_data(model) or any(map(has_sympy, vectors))):
        return Rationals(model)
    from cpc_mp.core.fields.embedding import Embedding

    return Embedding(model, vectors)


def has_sympy(numbers: Mapping[str, Exact]) -> bool:
    """Whether any is one of sympy's, without building those that are made on demand."""
    if hasattr(numbers, "formulas"):
        return True
    return any(hasattr(kind, "free_symbols") for kind in set(map(type, numbers.values())))


def plain_lines(items: Iterable[Column | Row]) -> Iterator[tuple[str, tuple[Any, Any, Any]]]:
    """By name, each one's cost or coefficients, and its bounds, with gmpy2's quick rationals.

    A model shares most of its rows and columns with the one before, so each keeps its line.
    """
    known: dict[int, Any] = {id(None): None}  # a model's equal numbers are mostly one object

    def quick(n: Any) -> Any:
        if id(n) not in known:
            known[id(n)] = mpq(*n.as_integer_ratio()) if isinstance(n, Fraction) else n
        return known[id(n)]

    for item in timed(items):
        if not (line := getattr(item, "_line", None)):
            if isinstance(item, Column):
                first = quick(item.cost)
            else:
                entries = timed(item.coefficients.items())
                first = {name: known.get(id(a)) or quick(a) for name, a in entries}
            object.__setattr__(item, "_line", line := (first, quick(item.lower), quick(item.upper)))
        yield item.name, line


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
