"""The user's linear program, with every number exact: a `Fraction`, or one of sympy's."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, fields
from fractions import Fraction
from itertools import chain
from operator import attrgetter
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.numbers import (
    Conversion,
    Exact,
    Number,
    bit_length,
    exact,
    fraction_text,
    require_total_size,
)
from cpc_mp.core.roundoff import Rounded
from cpc_mp.core.text import count_of, first_of, quoted

_Item = TypeVar("_Item")
_PLAIN = frozenset({Fraction, type(None)})
_set = object.__setattr__  # the classes are frozen, and convert their numbers on the way in


class _Converted:
    __slots__ = ("_line",)  # its numbers as `plain_lines` has made them, once it has


@dataclass(frozen=True, init=False, slots=True)
class Column(_Converted):
    """A variable x of a model, with lower <= x <= upper.

    name: a string that no other column has.
    cost: its coefficient in the objective.
    lower, upper: its bounds. None or an infinity is no bound.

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

    def __init__(
        self, name: str, cost: Number = 0, lower: Number = 0, upper: Number = None
    ) -> None:
        convert = _set_name_and_bounds(self, name, lower, upper)
        try:
            _set(self, "cost", convert(cost))
        except InputError as error:
            raise InputError(f"cost of {_place(self)}: {error}") from None


@dataclass(frozen=True, init=False, slots=True)
class Row(_Converted):
    """A constraint, lower <= sum of coefficients[name] * x[name] <= upper.

    name: a string that no other row has.
    coefficients: numbers by column name. Zeros are dropped.
    lower, upper: its sides. None or an infinity is no bound, and equal sides make an equation.

    >>> Row("oven", {"bread": 2, "cake": 0.5}, upper=30).coefficients["cake"]
    Fraction(1, 2)
    """

    __module__ = "cpc_mp"

    name: str
    coefficients: Mapping[str, Exact] = field(hash=False)  # by column name, without zeros
    lower: Exact | None
    upper: Exact | None

    def __init__(
        self,
        name: str,
        coefficients: Mapping[str, Number],
        lower: Number = None,
        upper: Number = None,
    ) -> None:
        convert = _set_name_and_bounds(self, name, lower, upper)
        if not isinstance(coefficients, Mapping):
            raise InputError(f"{_place(self)}: the coefficients must map column names to numbers")
        nonzero = {}
        try:
            for column, value in coefficients.items():
                if number := convert(value):
                    nonzero[column] = number
        except InputError as error:
            raise InputError(f"{_place(self)}, column {quoted(str(column))}: {error}") from None
        _set(self, "coefficients", MappingProxyType(nonzero))

    def __reduce__(self) -> tuple[Any, ...]:
        return Row, (self.name, dict(self.coefficients), self.lower, self.upper)


class Move(NamedTuple):
    """One number of a row or a column, which was changed within the rounding of floats."""

    kind: str  # "row" or "column"
    name: str
    part: str  # "lower", "upper", "cost", or "coefficient"
    by: Fraction  # the new value less the given one
    column: str | None = None  # of a coefficient


class Doubt(NamedTuple):
    """A bound that its file may mean otherwise. That is an error only if the answer differs."""

    kind: str  # "row" or "column"
    name: str
    side: str  # "lower" or "upper"
    message: str
    other: Exact | None = None  # the bound in the other reading
    is_strict: bool = False  # or else whether that reading is < for <=


class Provenance(NamedTuple):
    """What the exact numbers no longer show of how a model was given."""

    relaxed: bool = False
    moved: tuple[Move, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    is_foreign_mps: bool = False  # whether it is just as another program's MPS file has it


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """A linear program: minimise or maximise constant + sum of cost * x. It is immutable.

    columns, rows: its variables and its constraints, in order.
    maximize: True for the greatest objective, and False for the least.
    constant: added to the objective.
    name: shown in files and pages.
    widened, rows_only: in the `model` of a result, the amount of `widen` or `widen_rows`, and
        whether it was the latter.

    >>> model = Model([Column("x", 3), Column("y", 2)], [Row("cap", {"x": 2, "y": 1}, upper=5)],
    ...               maximize=True, name="plan")
    >>> model
    <Model 'plan': maximise, 1 row, 2 columns>
    >>> solve(model.with_rows(Row("few", {"y": 1}, upper=2))).objective
    Fraction(17, 2)
    """

    __module__ = "cpc_mp"

    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    maximize: bool
    constant: Exact
    name: str
    widened: Fraction | None = field(default=None, init=False)
    rows_only: bool = field(default=False, init=False)
    _provenance: Provenance = field(default=Provenance(), init=False, compare=False)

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
        _set(self, "constant", exact(constant, "the objective's constant", Conversion()))
        _set(self, "name", name)
        known = _unique_names(self.columns, Column)
        _unique_names(self.rows, Row)
        _require_columns(self.rows, known)
        require_total_size(self._bits)

    @property
    def relaxed(self) -> bool:
        """Whether some of its columns were given as integers."""
        return self._provenance.relaxed

    @property
    def moved(self) -> tuple[Move, ...]:
        """In the `model` of a result, each number that was moved within the rounding of floats."""
        return self._provenance.moved

    def column(self, name: str) -> Column:
        """The column of this name."""
        return _look_up(self._columns_by_name, name, "column")

    def row(self, name: str) -> Row:
        """The row of this name."""
        return _look_up(self._rows_by_name, name, "row")

    def with_rows(self, *rows: Row) -> "Model":
        """A copy in which each row replaces the one of its name, or else comes last."""
        _unique_names(rows, Row)
        _require_columns(rows, self._columns_by_name.keys())
        return self._changed((), rows)

    def without_rows(self, *names: str) -> "Model":
        """A copy without these rows."""
        return self._changed((), (), {self.row(name).name for name in names})

    def with_columns(
        self, *columns: Column, coefficients: Mapping[str, Mapping[str, Number]] | None = None
    ) -> "Model":
        """A copy in which each column replaces the one of its name, or else comes last.

        `coefficients[column][row]` sets entries of the matrix. All others stay.
        """
        _unique_names(columns, Column)
        by_name = self._columns_by_name | {column.name: column for column in columns}
        changes: dict[str, dict[str, Number]] = {}
        given = {} if coefficients is None else coefficients
        if not (isinstance(given, Mapping) and all(isinstance(v, Mapping) for v in given.values())):
            raise InputError("coefficients must map each column's name to its entries by row")
        for column, entries in given.items():
            _look_up(by_name, column, "column")
            for name, value in entries.items():
                changes.setdefault(name, {})[column] = value
        rows = []
        for name, entries in changes.items():
            row = self.row(name)
            rows.append(Row(name, {**row.coefficients, **entries}, row.lower, row.upper))
        return self._changed(columns, rows)

    def dual(self) -> "Model":
        """The textbook dual, with a column for each row and a row for each column, by their names.

        Its optimal x is this model's y. A ranged row, and a column's bound that is not zero, get a
        column for each side, as in `name_lower` and `name_upper`.
        """
        from cpc_mp.core.duality import dual_with_origins

        return dual_with_origins(self)[0]

    @cached_property
    def _columns_by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def _rows_by_name(self) -> dict[str, Row]:
        return {row.name: row for row in self.rows}

    def _numbers(self) -> Iterator[Any]:
        items = items_of(self)
        return chain(
            [self.constant],
            map(attrgetter("cost"), self.columns),
            map(attrgetter("lower"), items),
            map(attrgetter("upper"), items),
            chain.from_iterable(row.coefficients.values() for row in self.rows),
        )

    @cached_property
    def _kinds(self) -> set[type]:
        """The types of its numbers, other than `Fraction` itself."""
        return set(map(type, self._numbers())) - _PLAIN

    @cached_property
    def _symbolic(self) -> tuple[Any, ...]:
        kinds = {kind for kind in self._kinds if not issubclass(kind, Rounded)}
        return tuple(dict.fromkeys(n for n in self._numbers() if type(n) in kinds)) if kinds else ()

    @cached_property
    def _bits(self) -> int:
        return _bits_of([*self.columns, *self.rows])

    def _changed(
        self, columns: Sequence[Column], rows: Sequence[Row], dropped: Set[str] = frozenset()
    ) -> "Model":
        """A copy, at a cost in Python that follows the change and not the model."""
        old_columns, old_rows = self._columns_by_name, self._rows_by_name
        new_columns = old_columns | {column.name: column for column in columns}
        new_rows = old_rows | {row.name: row for row in rows}
        gone: list[Column | Row] = [new_rows.pop(name) for name in dropped]
        gone += [old_columns[column.name] for column in columns if column.name in old_columns]
        gone += [old_rows[row.name] for row in rows if row.name in old_rows]
        require_total_size(bits := self._bits + _bits_of([*columns, *rows]) - _bits_of(gone))
        places = {(kind_of(item), item.name) for item in gone}
        doubts = tuple(doubt for doubt in self._provenance.doubts if doubt[:2] not in places)
        provenance = self._provenance._replace(doubts=doubts, is_foreign_mps=False)
        model = derived_model(self, new_columns.values(), new_rows.values(), _provenance=provenance)
        vars(model).update(_columns_by_name=new_columns, _rows_by_name=new_rows, _bits=bits)
        numbers = chain(*map(numbers_of, columns), *map(numbers_of, rows))
        if not self._kinds:
            vars(model).update(_kinds=set(map(type, numbers)) - _PLAIN)
        return model

    @property
    def nonzeros(self) -> int:
        """The number of nonzero coefficients in the rows."""
        return sum(len(row.coefficients) for row in self.rows)

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}  # without the caches

    def __repr__(self) -> str:
        sense = "maximise" if self.maximize else "minimise"
        sizes = f"{count_of(len(self.rows), 'row')}, {count_of(len(self.columns), 'column')}"
        return f"<Model {quoted(self.name)}: {sense}, {sizes}>"

    def _repr_html_(self) -> str:
        from cpc_mp.core.display.tables import NOTEBOOK_ROOM, model_table, notebook_block

        return notebook_block(repr(self)[1:-1], model_table(self, NOTEBOOK_ROOM))


def symbolic_data(model: Model) -> tuple[Any, ...]:
    """Its distinct numbers that are not `Fraction`s."""
    return model._symbolic


def rounded_kinds(model: Model) -> list[type[Rounded]]:
    """The types of those of its numbers that look rounded."""
    return [kind for kind in model._kinds if issubclass(kind, Rounded)]


def parameter_of(model: Model) -> str | None:
    """The name of the symbol in its data, if they hold one."""
    names = {symbol.name for number in model._symbolic for symbol in number.free_symbols}
    if len(names) > 1:
        raise InputError(f"a model may have one parameter, not {first_of(sorted(names), 5)}")
    return min(names, default=None)


def require_rational(model: Model, feature: str) -> None:
    """Refuse, for a feature that knows only the rationals, a model that would need rounding."""
    if isinstance(model, Model) and model._symbolic:
        number = quoted(fraction_text(model._symbolic[0]))
        raise InputError(f"{feature} needs rational data, and this model has {number}")


def provenance_of(model: Model) -> Provenance:
    return model._provenance


def with_provenance(model: Model, **facts: Any) -> Model:
    """For whoever has just built the model."""
    _set(model, "_provenance", model._provenance._replace(**facts))
    return model


def flag(value: object, name: str) -> bool:
    """Text such as "no" is refused, since Python would take it as true."""
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {quoted(str(value))}")
    return bool(value)


def _setters(kind: type[Column | Row]) -> list[Callable[[Any, Any], None]]:
    """Those of its slots, which take half the time of `_set`."""
    return [getattr(kind, field.name).__set__ for field in fields(kind)]


_COLUMN_SETTERS, _ROW_SETTERS = _setters(Column), _setters(Row)


def unchecked_column(
    name: str, cost: Fraction, lower: Fraction | None, upper: Fraction | None
) -> Column:
    """A column from parts that are known to be valid, as a reader's are."""
    column, (set_name, set_cost, set_lower, set_upper) = object.__new__(Column), _COLUMN_SETTERS
    set_name(column, name)
    set_cost(column, cost)
    set_lower(column, lower)
    set_upper(column, upper)
    return column


def unchecked_row(
    name: str, nonzeros: dict[str, Fraction], lower: Fraction | None, upper: Fraction | None
) -> Row:
    """A row from valid parts. It keeps `nonzeros` itself, which must not change afterwards."""
    row, (set_name, set_coefficients, set_lower, set_upper) = object.__new__(Row), _ROW_SETTERS
    set_name(row, name)
    set_coefficients(row, MappingProxyType(nonzeros))
    set_lower(row, lower)
    set_upper(row, upper)
    return row


def unchecked_model(
    columns: Iterable[Column], rows: Iterable[Row], *, maximize: bool, constant: Fraction, name: str
) -> Model:
    """A model whose names are known to be distinct, and whose rows use only its columns."""
    return derived_model(Model((), maximize=maximize, constant=constant, name=name), columns, rows)


def derived_model(
    model: Model, columns: Iterable[Column], rows: Iterable[Row], **changes: Any
) -> Model:
    """An unchecked model with these columns and rows. Its other fields are those of `model`."""
    derived = object.__new__(Model)
    vars(derived).update({each.name: getattr(model, each.name) for each in fields(Model)})
    vars(derived).update(_provenance=model._provenance._replace(doubts=()))
    vars(derived).update(columns=tuple(columns), rows=tuple(rows), **changes)
    return derived


def mapped(model: Model, convert: Callable[[Any], Any]) -> Model:
    """The model with each number converted. Coefficients that become zero are dropped."""
    known: dict[int, Any] = {id(None): None}  # a model's equal numbers are mostly one object

    def new(number: Any) -> Any:
        if id(number) not in known:
            known[id(number)] = convert(number)
        return known[id(number)]

    columns = [
        unchecked_column(c.name, new(c.cost), new(c.lower), new(c.upper))
        for c in timed(model.columns)
    ]
    rows = []
    for row in timed(model.rows):
        nonzeros = {name: value for name, a in row.coefficients.items() if (value := new(a))}
        rows.append(unchecked_row(row.name, nonzeros, new(row.lower), new(row.upper)))
    return derived_model(model, columns, rows, constant=new(model.constant))


def items_of(model: Model) -> tuple[Column | Row, ...]:
    return (*model.rows, *model.columns)


def entries_of(item: Column | Row) -> Mapping[str, Any]:
    """The coefficients of what its bounds bound."""
    return item.coefficients if isinstance(item, Row) else {item.name: Fraction(1)}


def numbers_of(item: Column | Row) -> list[Fraction]:
    """Its finite bounds, and its cost or its coefficients."""
    own = [item.cost] if isinstance(item, Column) else item.coefficients.values()
    return [*(bound for bound in (item.lower, item.upper) if bound is not None), *own]


def _bits_of(items: Iterable[Column | Row]) -> int:
    return sum(sum(map(bit_length, numbers_of(item))) for item in items)


def _set_name_and_bounds(item: Column | Row, name: str, lower: Number, upper: Number) -> Conversion:
    """Returns the conversion, for the item's other numbers."""
    if not isinstance(name, str) or not name:
        raise InputError(f"a {kind_of(item)} needs a name that is a non-empty string, not {name!r}")
    _set(item, "name", name)
    convert = Conversion()
    for side, value, sign in (("lower", lower, -1), ("upper", upper, 1)):
        try:
            _set(item, side, convert.bound(value, sign))
        except InputError as error:
            raise InputError(f"{side} bound of {_place(item)}: {error}") from None
    return convert


def kind_of(item: Column | Row) -> str:
    return "column" if isinstance(item, Column) else "row"


def _place(item: Column | Row) -> str:
    return f"{kind_of(item)} {quoted(item.name)}"


def _look_up(items: Mapping[str, _Item], name: str, kind: str) -> _Item:
    if not isinstance(name, str):
        raise InputError(f"a {kind} goes by its name, a str, not by a {type(name).__name__}")
    if name not in items:
        raise InputError(f"the model has no {kind} {quoted(name)}")
    return items[name]


def _require_columns(rows: Iterable[Row], known: Set[str]) -> None:
    for row in rows:
        if not row.coefficients.keys() <= known:
            unknown = next(str(name) for name in row.coefficients if name not in known)
            raise InputError(f"row {quoted(row.name)} uses an unknown column {quoted(unknown)}")


def _unique_names(items: tuple[Column | Row, ...], kind: type[Column | Row]) -> set[str]:
    word = kind.__name__.lower()
    for index, item in enumerate(items):
        if not isinstance(item, kind):
            raise InputError(f"{word}s[{index}] is a {type(item).__name__}, not a {kind.__name__}")
    names = {item.name for item in items}
    if len(names) < len(items):
        [(repeated, _)] = Counter(item.name for item in items).most_common(1)
        raise InputError(f"two {word}s are named {quoted(repeated)}")
    return names
