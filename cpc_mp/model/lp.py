"""The user's linear program, with every number a `Fraction`."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from types import MappingProxyType
from typing import Any

from cpc_mp.base.errors import InputError
from cpc_mp.base.text import count_of, quoted
from cpc_mp.model.numbers import Number, exact, exact_bound

_set = object.__setattr__  # the classes are frozen, and convert their numbers on the way in


@dataclass(frozen=True, init=False, slots=True)
class Column:
    """A variable, with lower <= x <= upper. None is an infinite bound."""

    name: str
    cost: Fraction
    lower: Fraction | None
    upper: Fraction | None

    def __init__(
        self, name: str, cost: Number = 0, lower: Number = 0, upper: Number = None
    ) -> None:
        place = _set_name_and_bounds(self, "column", name, lower, upper)
        _set(self, "cost", exact(cost, f"cost of {place}"))


@dataclass(frozen=True, init=False, slots=True)
class Row:
    """A constraint, lower <= sum of coefficients[name] * x[name] <= upper."""

    name: str
    coefficients: Mapping[str, Fraction] = field(hash=False)  # by column name, without zeros
    lower: Fraction | None
    upper: Fraction | None

    def __init__(
        self,
        name: str,
        coefficients: Mapping[str, Number],
        lower: Number = None,
        upper: Number = None,
    ) -> None:
        place = _set_name_and_bounds(self, "row", name, lower, upper)
        if not isinstance(coefficients, Mapping):
            raise InputError(f"{place}: the coefficients must map column names to numbers")
        nonzero = {}
        for column, value in coefficients.items():
            if type(value) is not Fraction or type(value.numerator) is not int:
                value = exact(value, f"{place}, column {quoted(str(column))}")
            if value:
                nonzero[column] = value
        _set(self, "coefficients", MappingProxyType(nonzero))

    def __reduce__(self) -> tuple[Any, ...]:
        return Row, (self.name, dict(self.coefficients), self.lower, self.upper)


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """Minimise or maximise constant + sum of cost * x, within the bounds of rows and columns."""

    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    maximize: bool
    constant: Fraction
    name: str

    def __init__(
        self,
        columns: Iterable[Column],
        rows: Iterable[Row] = (),
        *,
        maximize: bool = False,
        constant: Number = 0,
        name: str = "",
    ) -> None:
        _set(self, "columns", tuple(columns))
        _set(self, "rows", tuple(rows))
        _set(self, "maximize", flag(maximize, "maximize"))
        _set(self, "constant", exact(constant, "the objective's constant"))
        _set(self, "name", name)
        known = _unique_names(self.columns, Column)
        _unique_names(self.rows, Row)
        for row in self.rows:
            if not known.issuperset(row.coefficients):
                unknown = next(str(name) for name in row.coefficients if name not in known)
                raise InputError(f"row {quoted(row.name)} uses an unknown column {quoted(unknown)}")

    @property
    def nonzeros(self) -> int:
        return sum(len(row.coefficients) for row in self.rows)

    def __repr__(self) -> str:
        sense = "maximise" if self.maximize else "minimise"
        sizes = f"{count_of(len(self.rows), 'row')}, {count_of(len(self.columns), 'column')}"
        return f"<Model {quoted(self.name)}: {sense}, {sizes}>"

    def _repr_html_(self) -> str:
        from cpc_mp.model.display import NOTEBOOK, model_table, notebook_block

        return notebook_block(repr(self)[1:-1], model_table(self, NOTEBOOK))


def flag(value: object, name: str) -> bool:
    """Text such as "no" is refused, since Python would take it as true."""
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {quoted(str(value))}")
    return bool(value)


def _set_name_and_bounds(
    item: Column | Row, kind: str, name: str, lower: Number, upper: Number
) -> str:
    """Set the fields that rows and columns share, and return how errors call the item."""
    if not isinstance(name, str) or not name:
        raise InputError(f"a {kind} needs a name that is a non-empty string, not {name!r}")
    place = f"{kind} {quoted(name)}"
    _set(item, "name", name)
    _set(item, "lower", exact_bound(lower, -1, f"lower bound of {place}"))
    _set(item, "upper", exact_bound(upper, +1, f"upper bound of {place}"))
    return place


def _unique_names(items: tuple[Column | Row, ...], kind: type[Column | Row]) -> set[str]:
    word = kind.__name__.lower()
    for index, item in enumerate(items):
        if not isinstance(item, kind):
            raise InputError(f"{word}s[{index}] is a {type(item).__name__}, not a {kind.__name__}")
    names = Counter(item.name for item in items)
    if len(names) < len(items):
        raise InputError(f"two {word}s are named {quoted(names.most_common(1)[0][0])}")
    return set(names)
