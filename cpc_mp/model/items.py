"""The columns and the rows of a model."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import partial
from types import MappingProxyType
from typing import Any, Literal

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact, Number
from cpc_mp.core.text import quoted
from cpc_mp.model.conversion import Conversion

set_field = object.__setattr__  # the classes are frozen, and convert their numbers on the way in
Strict = bool | Literal["lower", "upper"]


class _Converted:
    __slots__ = ("_line",)  # its numbers as `plain_lines` has made them, once it has

    def __repr__(self: Any) -> str:
        names = [each.name for each in fields(self) if each.name != "strict" or self.strict]
        return f"{type(self).__name__}({', '.join(f'{n}={getattr(self, n)!r}' for n in names)})"


@dataclass(frozen=True, init=False, repr=False, slots=True)
class Column(_Converted):
    """A variable x of a model, with lower <= x <= upper.

    name: a string that no other column has.
    cost: its coefficient in the objective.
    lower, upper: its bounds. None or an infinity is no bound.
    strict: True makes its bounds < and >; "lower" or "upper" makes only that one so.

    Numbers may be of any type, or text such as "1/3". They are kept as `Fraction`s, but for
    sympy's real constants, such as sqrt(2) and pi, and its rational functions of one parameter.

    >>> Column("bread", cost=0.1, upper="1/3")
    Column(name='bread', cost=Fraction(1, 10), lower=Fraction(0, 1), upper=Fraction(1, 3))
    """

    __module__ = "cpc_mp"

    name: str
    cost: Exact
    lower: Exact | None
    upper: Exact | None
    strict: Strict

    def __init__(
        self,
        name: str,
        cost: Number = 0,
        lower: Number = 0,
        upper: Number = None,
        *,
        strict: Strict = False,
    ) -> None:
        convert = _set_name_and_bounds(self, name, lower, upper, strict)
        try:
            set_field(self, "cost", convert(cost))
        except InputError as error:
            raise InputError(f"cost of {_place(self)}: {error}") from None


@dataclass(frozen=True, init=False, repr=False, slots=True)
class Row(_Converted):
    """A constraint, lower <= sum of coefficients[name] * x[name] <= upper.

    name: a string that no other row has.
    coefficients: numbers by column name. Zeros are dropped.
    lower, upper: its sides. None or an infinity is no bound, and equal sides make an equation.
    strict: True makes its sides < and >; "lower" or "upper" makes only that one so.

    >>> Row("oven", {"bread": 2, "cake": 0.5}, upper=30).coefficients["cake"]
    Fraction(1, 2)
    """

    __module__ = "cpc_mp"

    name: str
    coefficients: Mapping[str, Exact] = field(hash=False)  # by column name, without zeros
    lower: Exact | None
    upper: Exact | None
    strict: Strict

    def __init__(
        self,
        name: str,
        coefficients: Mapping[str, Number],
        lower: Number = None,
        upper: Number = None,
        *,
        strict: Strict = False,
    ) -> None:
        convert = _set_name_and_bounds(self, name, lower, upper, strict)
        if not isinstance(coefficients, Mapping):
            raise InputError(f"{_place(self)}: the coefficients must map column names to numbers")
        nonzero = {}
        try:
            for column, value in coefficients.items():
                if number := convert(value):
                    nonzero[column] = number
        except InputError as error:
            raise InputError(f"{_place(self)}, column {quoted(str(column))}: {error}") from None
        set_field(self, "coefficients", MappingProxyType(nonzero))

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.name, dict(self.coefficients), self.lower, self.upper
        return partial(Row, strict=self.strict), parts


def _setters(kind: type[Column | Row]) -> list[Callable[[Any, Any], None]]:
    """Those of its slots, which take half the time of `set_field`."""
    return [getattr(kind, field.name).__set__ for field in fields(kind)]


_COLUMN_SETTERS, _ROW_SETTERS = _setters(Column), _setters(Row)


def unchecked_column(
    name: str, cost: Fraction, lower: Fraction | None, upper: Fraction | None
) -> Column:
    """A column from parts that are known to be valid, as a reader's are."""
    set_name, set_cost, set_lower, set_upper, set_strict = _COLUMN_SETTERS
    column = object.__new__(Column)
    set_name(column, name)
    set_cost(column, cost)
    set_lower(column, lower)
    set_upper(column, upper)
    set_strict(column, False)
    return column


def unchecked_row(
    name: str, nonzeros: dict[str, Fraction], lower: Fraction | None, upper: Fraction | None
) -> Row:
    """A row from valid parts. It keeps `nonzeros` itself, which must not change afterwards."""
    set_name, set_coefficients, set_lower, set_upper, set_strict = _ROW_SETTERS
    row = object.__new__(Row)
    set_name(row, name)
    set_coefficients(row, MappingProxyType(nonzeros))
    set_lower(row, lower)
    set_upper(row, upper)
    set_strict(row, False)
    return row


def entries_of(item: Column | Row) -> Mapping[str, Any]:
    """The coefficients of what its bounds bound."""
    return item.coefficients if isinstance(item, Row) else {item.name: Fraction(1)}


def numbers_of(item: Column | Row) -> list[Fraction]:
    """Its finite bounds, and its cost or its coefficients."""
    own = [item.cost] if isinstance(item, Column) else item.coefficients.values()
    return [*(bound for bound in (item.lower, item.upper) if bound is not None), *own]


def _set_name_and_bounds(
    item: Column | Row, name: str, lower: Number, upper: Number, strict: Strict
) -> Conversion:
    """Returns the conversion, for the item's other numbers."""
    if not isinstance(name, str) or not name:
        raise InputError(f"a {kind_of(item)} needs a name that is a non-empty string, not {name!r}")
    set_field(item, "name", name)
    convert = Conversion()
    for side, value, sign in (("lower", lower, -1), ("upper", upper, 1)):
        try:
            set_field(item, side, convert.bound(value, sign))
        except InputError as error:
            raise InputError(f"{side} bound of {_place(item)}: {error}") from None
    if strict not in (False, True, "lower", "upper"):
        raise InputError(f"strict of {_place(item)} must be True, False, 'lower' or 'upper'")
    set_field(item, "strict", False)
    if strict:
        make_strict(item, [strict] if isinstance(strict, str) else ["lower", "upper"])
    return convert


def make_strict(item: Column | Row, sides: Iterable[str]) -> None:
    """For whoever has just built it. An infinite side has no strictness."""
    finite = {side for side in ("lower", "upper") if getattr(item, side) is not None}
    chosen = finite.intersection(sides)
    set_field(item, "strict", bool(chosen) and (chosen == finite or min(chosen)))


def strict_sides(item: Column | Row) -> list[str]:
    sides = (side for side in ("lower", "upper") if item.strict in (True, side))
    return [side for side in sides if getattr(item, side) is not None]


def kind_of(item: Column | Row) -> str:
    return "column" if isinstance(item, Column) else "row"


def _place(item: Column | Row) -> str:
    return f"{kind_of(item)} {quoted(item.name)}"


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
