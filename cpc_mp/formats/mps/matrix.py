"""The sections ROWS, COLUMNS, RHS and RANGES."""

from collections.abc import Iterator
from fractions import Fraction

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import (
    BOTH,
    LOWER,
    UPPER,
    ZERO,
    Bound,
    Draft,
    Values,
    is_infinity,
    is_number,
    side_of,
    unsupported,
    without_zeros,
)
from cpc_mp.formats.mps.fields import FirstSet, require_set_name, wrong_fields
from cpc_mp.model.items import unchecked_row

_SIDE_OF_TYPE = {"N": BOTH, "E": BOTH, "G": LOWER, "L": UPPER}


class Matrix:
    """The rows and entries so far. Each `read_` method takes the fields of one line."""

    def __init__(self, draft: Draft, values: Values) -> None:
        self._draft = draft
        self._values = values
        self._coefficients = Values(draft)  # apart, to tell at a glance whether any is zero
        self.types: dict[str, str] = {}
        self.marked_integer: list[str] = []
        self._entries: dict[str, dict[str, Fraction]] = {}
        self._right_sides: dict[str, Bound] = {}
        self._ranges: dict[str, Bound] = {}
        self._sets = {"RHS": FirstSet(), "RANGES": FirstSet()}
        self._inside_markers = False
        self.column = ""

    def read_row(self, fields: list[str]) -> None:
        if len(fields) == 6 and fields[0].upper() == "N" and all(map(is_number, fields[2:])):
            raise unsupported(fields[1], "several objectives")  # with priorities and weights
        if len(fields) != 2:
            raise wrong_fields(fields, "a row's type and name")
        kind, name = fields[0].upper(), fields[1]
        if kind in ("S1", "S2"):
            raise unsupported(fields[0], "SOS constraints")
        if kind not in _SIDE_OF_TYPE:
            raise InputError(f"{quoted(fields[0])} is not a row type (N, L, G or E)")
        if name in self.types:
            raise InputError(f"row {quoted(name)} is declared twice")
        self.types[name] = kind
        self._entries[name] = {}

    def read_plain_entries(self, lines: Iterator[tuple[int, str]]) -> tuple[int, str] | None:
        """Read free lines of COLUMNS up to the first that needs a closer look, and return it.

        Most of a file passes through this loop, so it leaves every message to `read_column`.
        """
        rows, coefficients, columns = self._entries, self._coefficients, self._draft.columns
        column, number = self.column, self._draft.line
        try:
            for number, line in lines:
                fields = line.split()
                if len(fields) == 5:
                    name, row, token, other_row, other_token = fields
                    other_entries = rows[other_row]
                    if name in other_entries or row == other_row:
                        return number, line
                else:
                    name, row, token = fields
                    other_entries = None
                entries = rows[row]
                if name in entries or (name != column and (name[0] == "*" or self._inside_markers)):
                    return number, line
                value = coefficients[token]
                if other_entries is not None:
                    other_value = coefficients[other_token]
                if name != column:
                    column = name
                    columns.setdefault(name, number)
                entries[column] = value
                if other_entries is not None:
                    other_entries[column] = other_value
        except (KeyError, ValueError):  # an unknown row, a bad number or another count of fields
            return number, line
        finally:
            self.column, self._draft.line = column, number
        return None

    def read_column(self, fields: list[str]) -> None:
        count = len(fields)
        if count != 3 and count != 5:
            return self._read_marker(fields)
        entries = self._entries.get(fields[1])
        if entries is None or fields[2][0] == "'":
            return self._read_marker(fields)
        if fields[0] != self.column:
            self._start_column(fields[0])
        column = self.column
        if column in entries:
            raise InputError(f"column {quoted(column)} has two entries in row {quoted(fields[1])}")
        entries[column] = self._coefficients[fields[2]]
        if count == 5:
            entries = self._entries.get(fields[3])
            if entries is None:
                raise _unknown_row(fields[3])
            if column in entries:
                return self.read_column([column, *fields[3:]])
            entries[column] = self._coefficients[fields[4]]
        return None

    def _start_column(self, name: str) -> None:
        self.column = name
        self._draft.columns.setdefault(name, self._draft.line)
        if self._inside_markers:
            self.marked_integer.append(name)

    def _read_marker(self, fields: list[str]) -> None:
        """Any line of COLUMNS that is not an entry is a marker or a mistake."""
        words = [field.strip("'\"").upper() for field in fields]
        if len(words) > 4 or words[-2:-1] != ["MARKER"]:
            if len(fields) in (3, 5) and fields[1] not in self.types:
                raise _unknown_row(fields[1])
            raise wrong_fields(fields, "a column and one or two pairs of row and number")
        if words[-1].startswith("SOS"):
            raise unsupported(words[-1], "SOS constraints")
        if words[-1] not in ("INTORG", "INTEND"):
            raise InputError(f"{quoted(words[-1])} is not a marker (INTORG or INTEND)")
        self._inside_markers = words[-1] == "INTORG"
        self._draft.require_relax("MARKER")

    def read_right_side(self, fields: list[str]) -> None:
        for row, token in self._pairs(fields, "RHS"):
            if row in self._right_sides:
                raise InputError(f"row {quoted(row)} has two entries in RHS")
            if self.types[row] == "N":
                self._right_sides[row] = self._values[token]
            else:
                side = _SIDE_OF_TYPE[self.types[row]]
                self._right_sides[row] = self._values.right_side(token, side)

    def read_range(self, fields: list[str]) -> None:
        for row, token in self._pairs(fields, "RANGES"):
            if row in self._ranges:
                raise InputError(f"row {quoted(row)} has two entries in RANGES")
            if self.types[row] == "N":
                raise InputError(f"row {quoted(row)} has type N, so it cannot have a range")
            width = self._ranges[row] = self._values.right_side(token, side_of(token))
            if width is None and self.types[row] == "E":
                self.types[row] = "G" if side_of(token) == UPPER else "L"

    def _pairs(self, fields: list[str], section: str) -> list[tuple[str, str]]:
        """The rows and numbers of a line, or none if it belongs to a later set."""
        named = len(fields) % 2  # an odd field at the front is the name of the set
        if not 2 <= len(fields) <= 5:
            raise wrong_fields(fields, "one or two pairs of row and number")
        pairs = [(fields[named], fields[named + 1])]
        if len(fields) > 3:
            pairs.append((fields[-2], fields[-1]))
        for row, _ in pairs:
            if row not in self.types:
                if not named and fields[1] in self.types:
                    raise wrong_fields(fields, "a number after each row")
                raise _unknown_row(row)
        if named and fields[0] in self.types:
            require_set_name(fields[0], self._draft)
        if self._sets[section].includes(fields[0] if named else None):
            return pairs
        for _, token in pairs:
            if not is_infinity(token):
                self._values[token]  # a set that is skipped must still be well formed
        return []

    def finish(self, objective: str | None) -> None:
        """Hand the draft its costs, constant and rows."""
        draft = self._draft
        if objective is None:
            objective = next((name for name, kind in self.types.items() if kind == "N"), None)
        has_zeros = not all(timed(self._coefficients.values()))
        for name, entries in timed(self._entries.items()):
            if name == objective:
                draft.costs = entries
                continue
            nonzeros = without_zeros(entries) if has_zeros else entries
            draft.rows.append(unchecked_row(name, nonzeros, *self._bounds(name)))
        draft.constant = -(self._right_sides.get(objective or "") or ZERO)

    def _bounds(self, name: str) -> tuple[Bound, Bound]:
        kind, rhs = self.types[name], self._right_sides.get(name, ZERO)
        if rhs is None and name in self._ranges:
            raise InputError(f"row {quoted(name)} has a range and an infinite right-hand side")
        if kind == "N" or rhs is None:
            return None, None
        width = self._ranges.get(name)
        if width is None:
            return (None if kind == "L" else rhs), (None if kind == "G" else rhs)
        if kind == "G" or (kind == "E" and width > 0):
            return rhs, self._draft.sum(rhs, abs(width))
        return self._draft.sum(rhs, -abs(width)), rhs


def _unknown_row(name: str) -> InputError:
    return InputError(f"row {quoted(name)} is not declared in ROWS")
