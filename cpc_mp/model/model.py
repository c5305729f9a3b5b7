"""The user's linear program, with every number exact: a `Fraction`, or one of sympy's."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact, Number, bit_length, exact, require_total_size
from cpc_mp.core.roundoff import Rounded
from cpc_mp.core.stored import checksum
from cpc_mp.core.text import count_of, first_of, quoted
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.model.conversion import Conversion
from cpc_mp.model.duality import dual_items
from cpc_mp.model.for_all import ForAll
from cpc_mp.model.items import (
    Column,
    Row,
    kind_of,
    numbers_of,
    set_field,
    strict_sides,
    unchecked_column,
    unchecked_row,
)

_Item = TypeVar("_Item")
_PLAIN = frozenset({Fraction, type(None)})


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
    for_all: its constraints for all t, which `for_all` makes. They may be given among the rows.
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
    for_all: tuple[ForAll, ...]
    widened: Fraction | None = field(default=None, init=False)
    rows_only: bool = field(default=False, init=False)
    _provenance: Provenance = field(default=Provenance(), init=False, compare=False)

    def __init__(
        self,
        columns: Iterable[Column],
        rows: Iterable[Row | ForAll] = (),
        *,
        maximize: bool = False,
        constant: Number = 0,
        name: str = "",
        for_all: Iterable[ForAll] = (),
    ) -> None:
        given = (*rows, *for_all)
        set_field(self, "columns", tuple(columns))
        set_field(self, "rows", tuple(row for row in given if type(row) is not ForAll))
        set_field(self, "for_all", tuple(row for row in given if type(row) is ForAll))
        set_field(self, "maximize", flag(maximize, "maximize"))
        set_field(self, "constant", exact(constant, "the objective's constant", Conversion()))
        set_field(self, "name", name)
        known = _unique_names(self.columns, Column)
        _unique_names(every_row := (*self.rows, *(each.row for each in self.for_all)), Row)
        _require_columns(every_row, known)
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

    def with_rows(self, *rows: Row | ForAll) -> "Model":
        """A copy in which each row replaces the one of its name, or else comes last."""
        given = tuple(row.row if isinstance(row, ForAll) else row for row in rows)
        names = _unique_names(given, Row)
        _require_columns(given, self._columns_by_name.keys())
        if not (new := [row for row in rows if isinstance(row, ForAll)]) and not self.for_all:
            return self._changed((), given)
        rest = self.without_rows(*(each.name for each in new if each.name in self._rows_by_name))
        rest = rest._changed((), [row for row in rows if isinstance(row, Row)])
        kept = (each for each in self.for_all if each.name not in names)
        return derived_model(rest, rest.columns, rest.rows, for_all=(*kept, *new))

    def without_rows(self, *names: str) -> "Model":
        """A copy without these rows."""
        for_all = {each.name: each for each in self.for_all}
        dropped = {self.row(name).name for name in names if not for_all.pop(str(name), None)}
        rest = self._changed((), (), dropped)
        if self.for_all:
            return derived_model(rest, rest.columns, rest.rows, for_all=tuple(for_all.values()))
        return rest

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
            rows.append(replace(row, coefficients={**row.coefficients, **entries}))
        return self._changed(columns, rows)

    def dual(self) -> "Model":
        """The textbook dual, with a column for each row and a row for each column, by their names.

        Its optimal x is this model's y. A ranged row, and a column's bound that is not zero, get a
        column for each side, as in `name_lower` and `name_upper`.
        """
        require_plain(self, "the dual")
        name = self.name.removesuffix("-dual") + "-dual" * (not self.name.endswith("-dual"))
        plain = Model((), maximize=not self.maximize, constant=self.constant, name=name.lstrip("-"))
        provenance = self._provenance._replace(doubts=(), is_foreign_mps=False)
        return derived_model(plain, *dual_items(self)[:2], _provenance=provenance)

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
            *(each.numbers() for each in self.for_all),
        )

    @cached_property
    def _strict(self) -> frozenset[tuple[str, str, str]]:
        marked = filter(attrgetter("strict"), items_of(self))
        return frozenset((kind_of(i), i.name, side) for i in marked for side in strict_sides(i))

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
        sizes += f", {len(self.for_all)} for all t" * bool(self.for_all)
        return f"<Model {quoted(self.name)}: {sense}, {sizes}>"

    def _repr_html_(self) -> str:
        from cpc_mp.display.tables import NOTEBOOK_ROOM, model_table, notebook_block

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


def strict_sides_of(model: Model) -> frozenset[tuple[str, str, str]]:
    """Each as the kind of its item, the item's name, and "lower" or "upper"."""
    return model._strict


def is_plain(model: Model) -> bool:
    """Whether it is a linear program as such, with no strict side and no constraint for all t."""
    return not (model.for_all or model._strict)


def require_plain(model: Model, feature: str) -> None:
    """Refuse, for a feature that would overlook them, strict sides and constraints for all t."""
    if isinstance(model, Model) and model.for_all:
        name = quoted(model.for_all[0].name)
        raise InputError(f"{feature} cannot take a constraint for all t, and this model has {name}")
    if isinstance(model, Model) and model._strict:
        kind, name, _ = min(model._strict)
        raise InputError(f"{feature} cannot take a strict inequality, as in {kind} {quoted(name)}")


def require_rational(model: Model, feature: str, may_be_more: bool = False) -> None:
    """Refuse, for a feature that knows only rational linear programs, any other model."""
    if not may_be_more:
        require_plain(model, feature)
    if isinstance(model, Model) and model._symbolic:
        number = quoted(fraction_text(model._symbolic[0]))
        raise InputError(f"{feature} needs rational data, and this model has {number}")


def provenance_of(model: Model) -> Provenance:
    return model._provenance


def with_provenance(model: Model, **facts: Any) -> Model:
    """For whoever has just built the model."""
    set_field(model, "_provenance", model._provenance._replace(**facts))
    return model


def flag(value: object, name: str) -> bool:
    """Text such as "no" is refused, since Python would take it as true."""
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {quoted(str(value))}")
    return bool(value)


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
    twin = derived_model(model, columns, rows, constant=new(model.constant))
    return _with_strictness(model, twin)


def _with_strictness(model: Model, twin: Model) -> Model:
    for item, other in zip(items_of(model), items_of(twin), strict=True) if model._strict else ():
        set_field(other, "strict", item.strict)
    return twin


def items_of(model: Model) -> tuple[Column | Row, ...]:
    return (*model.rows, *model.columns)


def item_of(model: Model, kind: str, name: str) -> Column | Row:
    return model.row(name) if kind == "row" else model.column(name)


def _bits_of(items: Iterable[Column | Row]) -> int:
    return sum(sum(map(bit_length, numbers_of(item))) for item in items)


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


def fingerprint(model: Model) -> str:
    """Of all but the model's name, which follows its file's."""

    def texts(*values: Any) -> list[str | None]:
        return [None if value is None else fraction_text(value) for value in values]

    columns = [[c.name, *texts(c.cost, c.lower, c.upper)] for c in model.columns]
    rows = [
        [r.name, *texts(r.lower, r.upper), {k: texts(v) for k, v in r.coefficients.items()}]
        for r in model.rows
    ]
    strict = {"strict": sorted(model._strict)} if model._strict else {}
    objective = [model.maximize, *texts(model.constant)]
    return checksum({"objective": objective, "": [columns, rows]} | strict)


def renamed(model: Model, columns: Mapping[str, str], rows: Mapping[str, str]) -> Model:
    """With a new name for each column and each row."""
    new_columns = [
        unchecked_column(columns[c.name], c.cost, c.lower, c.upper) for c in timed(model.columns)
    ]
    new_rows = []
    for row in model.rows:
        entries = {columns[name]: value for name, value in timed(row.coefficients.items())}
        new_rows.append(unchecked_row(rows[row.name], entries, row.lower, row.upper))
    for_all = tuple(each.renamed(rows[each.name], columns) for each in model.for_all)
    return _with_strictness(model, derived_model(model, new_columns, new_rows, for_all=for_all))
