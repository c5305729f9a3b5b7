"""A guess while its file is read, with the file's names matched to the model's."""

import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact, fraction, parse_power
from cpc_mp.core.text import count_of, quoted
from cpc_mp.fields.numbers import approximated
from cpc_mp.formats.decoding import lines_of
from cpc_mp.formats.mps_writer import describe
from cpc_mp.formats.portable_model import (
    KINDS,
    Kind,
    Part,
    PortableModel,
    fits_mps,
    is_free,
    is_ranged,
)
from cpc_mp.model.guess import Guess, NamedBasis, not_in_model
from cpc_mp.model.items import Row
from cpc_mp.model.model import Model

Statuses = dict[Kind, dict[str, str]]
OTHER_SIDE = {"lower": "upper", "upper": "lower"}
_RANGE_COLUMN = "MPS_Rg"  # which Gurobi adds for a ranged row, before the row's name
_FITS_FIXED_FIELD = re.compile(r"[!-~]([ -~]{0,6}[!-~])?")
NO_SOLUTION = "the solver that wrote it had no solution or basis to give"
_DUAL_NOISE = Fraction(1, 10**11)  # of the largest; CBC prints the rounding in a zero as it is


class Draft:
    """A guess while it is being read. `line` is the number of the line that `lines` gave last."""

    def __init__(self, model: Model, text: str) -> None:
        self.model, self.text, self.line = model, text, 0
        self._names = {
            "column": {column.name for column in model.columns},
            "row": {row.name for row in model.rows},
        }
        self.x: dict[str, Fraction] | None = None
        self.statuses: Statuses | None = None
        self._duals: dict[Kind, dict[str, Fraction]] = {"column": {}, "row": {}}

    def lines(self) -> Iterator[str]:
        """Those that are not blank."""
        for number, line in enumerate(timed(lines_of(self.text)), 1):
            self.line = number
            if line.strip():
                yield line

    @cached_property
    def _files(self) -> tuple[PortableModel, PortableModel]:
        return PortableModel(self.model, "mps"), PortableModel(self.model, "lp")

    @cached_property
    def _ranged(self) -> dict[str, Row]:
        """The rows that have a range in MPS, by their names there."""
        return {row.name: row for row in self._files[0].rows if is_ranged(row)}

    @cached_property
    def _added(self) -> dict[Kind, dict[str, Part | None]]:
        mps, lp = self._files
        added = {kind: mps.added[kind] | lp.added[kind] for kind in KINDS}
        ranges = {_RANGE_COLUMN + name: Part("row", name) for name in self._ranged}
        added["column"] |= {k: part for k, part in ranges.items() if k not in self._names["column"]}
        return added

    @cached_property
    def _aliases(self) -> dict[Kind, dict[str, str]]:
        """HiGHS turns blanks into `_`, CBC drops them, and our own writers put in stand-ins."""
        return {
            kind: _unique((name.replace(" ", ""), name) for name in self._names[kind])
            | _unique((name.replace(" ", "_"), name) for name in self._names[kind])
            | {new: name for plain in self._files for name, new in plain.written[kind].items()}
            | {name: name for name in self._added[kind]}
            for kind in KINDS
        }

    def allow_spelling(self, respelled: Callable[[str], str]) -> None:
        """For a solver that alters the names of an MPS file in its own way."""
        for kind in KINDS:
            names = [*self._files[0].written[kind].values(), *self._files[0].added[kind]]
            self._aliases[kind] |= _unique((respelled(n), self.name(kind, n)) for n in names)

    def find(self, kind: Kind, spelled: str) -> str | None:
        return spelled if spelled in self._names[kind] else self._aliases[kind].get(spelled)

    def in_order(self, kind: Kind, count: int) -> list[str]:
        """The names for a list that has none. Solvers drop the free rows of an MPS file."""
        sources: tuple[PortableModel | Model, ...] = (*self._files, self.model)
        if kind == "column":
            orders = [[column.name for column in source.columns] for source in sources]
        else:
            orders = [[row.name for row in source.rows if not is_free(row)] for source in sources]
            orders.append([row.name for row in self.model.rows])
        for names in orders:
            if len(names) == count:
                return names
        sizes = f"it has {count_of(count, kind)} without names, and this one {len(orders[-1])}"
        raise InputError(f"the guess is for another model: {sizes}")

    def side_of_slack(self, row: str, status: str) -> str:
        """The row's status, from that of a slack which is zero at the right-hand side in MPS."""
        ranged = self._ranged.get(self._files[0].written["row"].get(row, row))
        is_reversed = ranged is not None and describe(ranged)[0] == "L"
        return OTHER_SIDE.get(status, status) if is_reversed else status

    def name(self, kind: Kind, spelled: str) -> str:
        if (name := self.find(kind, spelled)) is None:
            raise InputError(not_in_model(kind, spelled))
        return name

    def set_value(self, column: str, number: str) -> None:
        name, value = self.name("column", column), number_or_formula(number)
        self.x = self.x or {}
        if self.x.setdefault(name, value) != value:
            raise InputError(f"column {quoted(column)} is given two values")

    def set_dual(self, kind: Kind, spelled: str, number: str) -> None:
        self._duals[kind][self.name(kind, spelled)] = fraction(
            approximated(number_or_formula(number), 17)
        )

    def set_status(self, kind: Kind, spelled: str, status: str) -> None:
        self.statuses = self.statuses or {"column": {}, "row": {}}
        if self.statuses[kind].setdefault(self.name(kind, spelled), status) != status:
            raise InputError(f"{kind} {quoted(spelled)} is given two statuses")

    def complete_with_zeros(self) -> None:
        """For a format that lists only the nonzero values."""
        self.x = dict.fromkeys(self._names["column"], Fraction(0)) | (self.x or {})

    def complete_with_slacks(self) -> None:
        """For a format that lists only what differs from the slack basis."""
        given = self.statuses or {"column": {}, "row": {}}
        self.statuses = {
            "column": dict.fromkeys(self._names["column"], "lower") | given["column"],
            "row": dict.fromkeys(self._names["row"], "basic") | given["row"],
        }

    def has_ranges(self, rows: int) -> bool:
        """Whether a file of so many rows keeps each range in one, as MPS does and LP does not."""
        return rows <= len(self._files[0].rows)

    def complete_with_ranges(self, *, is_certain: bool) -> None:
        """Gurobi lists no range's column that is at zero, so it may list none at all."""
        assert self.statuses
        columns = self.statuses["column"]
        added = columns.keys() - self._names["column"]
        if is_certain or any(name.startswith(_RANGE_COLUMN) for name in added):
            for name in self._ranged:
                columns.setdefault(_RANGE_COLUMN + name, "lower")

    def guess(self) -> Guess:
        if self.x is None and self.statuses is None:
            raise InputError(NO_SOLUTION)
        x = self.x and {name: v for name, v in self.x.items() if name in self._names["column"]}
        basis = None
        if self.statuses:
            basis = NamedBasis(*self._own(self._folded(self.statuses)))
        noise = _DUAL_NOISE * max(
            (abs(d) for k in KINDS for d in self._duals[k].values()), default=0
        )
        priced = {
            k: {name: "" for name, d in self._duals[k].items() if abs(d) > noise} for k in KINDS
        }
        for name, part in self._parts("row", priced):
            if name in priced["row"]:
                priced[part.kind][part.owner] = ""
        columns, rows = map(frozenset, self._own(priced))
        y = {name: d for name, d in self._duals["row"].items() if name in self._names["row"]}
        return Guess(x, basis, columns, rows, y)

    def _own(self, entries: Statuses) -> list[dict[str, str]]:
        return [
            {k: v for k, v in entries[kind].items() if k in self._names[kind]} for kind in KINDS
        ]

    def _parts(self, kind: Kind, entries: Statuses) -> Iterator[tuple[str, Part]]:
        """The added rows or columns, last first, since the half of a row may be an added one's."""
        if any(entries[k].keys() - self._names[k] for k in KINDS):
            for name, part in reversed(self._added[kind].items()):
                if part:
                    yield name, part._replace(owner=self.name(part.kind, part.owner))

    def _folded(self, statuses: Statuses) -> Statuses:
        rows = statuses["row"]
        for name, part in self._parts("column", statuses):
            status = statuses["column"].get(name)
            if status and rows.get(part.owner, "basic") != "basic":
                rows[part.owner] = self.side_of_slack(part.owner, status)
        for name, part in self._parts("row", statuses):
            if (status := rows.get(name, "basic")) != "basic":
                statuses[part.kind][part.owner] = status if status in part.sides else part.sides[0]
        return statuses


Reader = Callable[[Draft], None]


def unexpected(line: str, expected: str) -> InputError:
    return InputError(f"expected {expected}, found {quoted(line.strip(), 60)}")


def as_written(plain: PortableModel, basis: NamedBasis) -> Statuses:
    """The same basis for the rows and columns of the model's file, in their order."""
    given = {"column": basis.columns, "row": basis.rows}
    statuses: Statuses = {
        "column": {column.name: "lower" for column in plain.columns},
        "row": {row.name: "basic" for row in plain.rows},
    }
    columns, rows = statuses["column"], statuses["row"]
    for kind in KINDS:
        statuses[kind] |= {plain.written[kind][name]: s for name, s in given[kind].items()}
    if plain.sum:
        columns[plain.sum[0]], rows[plain.sum[1]] = "basic", "fixed"
    for name, part in plain.added["row"].items():
        if part and (status := statuses[part.kind][part.owner]) in (*part.sides, "fixed"):
            rows[name], statuses[part.kind][part.owner] = status, "basic"
    for name, part in plain.added["column"].items():
        if part:
            columns[name], rows[part.owner] = rows[part.owner], "fixed"
    if plain.format == "mps":  # solvers drop its free rows as they read
        statuses["row"] = {
            r.name: rows[r.name] for r in plain.rows if not is_free(r) or rows[r.name] != "basic"
        }
    return statuses


def as_given(model: Model, plain: PortableModel, basis: NamedBasis, *, for_highs: bool) -> Statuses:
    """The basis for another program's MPS file, from which the model was read.

    Names keep their blanks if they all fit the fixed columns, except for HiGHS, which takes none.
    """
    rows = {r.name: basis.rows[r.name] for r in model.rows if not (for_highs and is_free(r))}
    given: Statuses = {"column": dict(basis.columns), "row": rows}
    if not for_highs and all(map(_FITS_FIXED_FIELD.fullmatch, [*basis.columns, *rows])):
        return given
    return {
        kind: {k if fits_mps(k) else plain.written[kind][k]: s for k, s in given[kind].items()}
        for kind in KINDS
    }


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    owners: dict[str, set[str]] = {}
    for spelling, name in pairs:
        owners.setdefault(spelling, set()).add(name)
    return {spelling: names.pop() for spelling, names in owners.items() if len(names) == 1}


def number_or_formula(text: str) -> Exact:
    """Our own files may hold a formula, and so may what is typed."""
    if "(" not in text and "pi" not in text:
        return parse_power(text)
    from cpc_mp.fields.data import as_datum
    from cpc_mp.fields.spelling import parse
    from cpc_mp.fields.sympy_numbers import within_limits

    return as_datum(within_limits(parse(text)))
