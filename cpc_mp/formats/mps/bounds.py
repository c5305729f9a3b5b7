"""The section BOUNDS."""

from collections.abc import Iterable

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import (
    BOTH,
    LOWER,
    ONE,
    SIDE_NAMES,
    UPPER,
    ZERO,
    Bound,
    Draft,
    Values,
    has_exponent,
    is_infinity,
    is_number,
    unsupported,
)
from cpc_mp.formats.mps.fields import FirstSet, require_set_name, wrong_fields
from cpc_mp.formats.resemblance import misspellings

_NO_BOUND = 10**100  # of Gurobi, whose MPS files do not name it
_SIDE_OF_VALUE = {"LO": LOWER, "LI": LOWER, "UP": UPPER, "UI": UPPER, "FX": BOTH}
_WITHOUT_VALUE: dict[str, dict[int, Bound]] = {
    "FR": {LOWER: None, UPPER: None},
    "MI": {LOWER: None},
    "PL": {UPPER: None},
    "BV": {LOWER: ZERO, UPPER: ONE},
}


class Bounds:
    def __init__(self, draft: Draft, values: Values) -> None:
        self._draft = draft
        self._values = values
        self._sets = FirstSet()
        self._lines: dict[str, dict[str, int]] = {  # by type, then by column
            kind: {} for kind in (*_SIDE_OF_VALUE, *_WITHOUT_VALUE)
        }
        self._empty: dict[str, int] = {}
        self._one_sided = {"LO": (LOWER, draft.lower), "UP": (UPPER, draft.upper)}

    def read(self, fields: list[str]) -> None:
        """The usual line, the first bound on one side of a column, needs few of the tests."""
        if len(fields) != 4 or fields[0] not in self._one_sided:
            return self._read_any(fields)
        kind, set_name, column, token = fields
        side, bounds = self._one_sided[kind]
        in_first_set = set_name == self._sets.first == self._sets.current
        if column in bounds or column not in self._draft.columns or not in_first_set:
            return self._read_any(fields)
        bounds[column] = self._value(token, side)
        self._lines[kind][column] = self._draft.line
        return None

    def _read_any(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind in ("SC", "SI"):
            raise unsupported(fields[0], "semi-continuous variables")
        if kind not in self._lines:
            raise InputError(f"{quoted(fields[0])} is not a bound type (LO, UP, FX, FR, MI or PL)")
        set_name, column, token = self._split(kind, fields)
        if column not in self._draft.columns:  # it has no entries, so COLUMNS could not list it
            self._draft.columns[column] = self._empty[column] = self._draft.line
        if kind in ("BV", "LI", "UI"):
            self._draft.require_relax(fields[0])
        if set_name in self._draft.columns and not token:
            require_set_name(set_name, self._draft)
        sides = self._sides(kind, token)
        if not self._sets.includes(set_name):
            return
        if column in self._lines[kind]:
            raise InputError(f"column {quoted(column)} has two {kind} bounds")
        self._lines[kind][column] = self._draft.line
        for side, value in sides.items():
            self._set(column, side, value)

    def _split(self, kind: str, fields: list[str]) -> tuple[str | None, str, str]:
        """The set's name, the column and the number, of which the first and last may be absent."""
        columns = self._draft.columns
        needs_value = kind in _SIDE_OF_VALUE
        match fields[1:]:
            case [set_name, column, token]:
                return set_name, column, token
            case [column] if not needs_value:
                return None, column, ""
            case [set_name, column] if not needs_value:
                if column not in columns and set_name in columns and is_number(column):
                    return None, set_name, column
                return set_name, column, ""
            case [column, token] if column in columns or token not in columns:
                return None, column, token
        number = " and a number" if needs_value else ""
        raise wrong_fields(fields, f"{kind}, a set's name, a column{number}")

    def _sides(self, kind: str, token: str) -> dict[int, Bound]:
        if kind in _SIDE_OF_VALUE:
            side = _SIDE_OF_VALUE[kind]
            value = self._value(token, side)
            return dict.fromkeys((LOWER, UPPER) if side == BOTH else (side,), value)
        if token and not is_infinity(token):  # some writers fill the unused field
            self._values[token]
        return _WITHOUT_VALUE[kind]

    def _value(self, token: str, side: int) -> Bound:
        value = self._values.bound(token, side)
        is_far = value and self._draft.large and has_exponent(token) and side * value == _NO_BOUND
        return None if is_far else value

    def _set(self, column: str, side: int, value: Bound) -> None:
        bounds = self._draft.lower if side == LOWER else self._draft.upper
        if bounds.get(column) not in (None, value) and column not in self._lines["BV"]:
            raise InputError(f"column {quoted(column)} has two {SIDE_NAMES[side]} bounds")
        bounds[column] = value

    def finish(self, marked_integer: Iterable[str]) -> None:
        draft = self._draft
        bounded = draft.lower | draft.upper
        unbounded = [name for name in draft.columns if name not in bounded] if self._empty else []
        for stray, meant in misspellings(self._empty, unbounded):
            edits = f"write {quoted(meant)} if that is meant, or else give it the cost 0 there"
            draft.doubt(f"column {quoted(stray)} is not in COLUMNS; {edits}", self._empty[stray])
        for column in timed(marked_integer if not draft.by_program else ()):
            if column not in bounded:
                edits = "give it the bound BV for x <= 1, or PL for none"
                message = (
                    f"solvers differ on integer column {quoted(column)} with no bounds; {edits}"
                )
                draft.doubt_bound(
                    "column", column, UPPER, message, draft.columns[column], other=ONE
                )
        for column, upper in timed(draft.upper.items()):
            if column not in draft.lower and upper is not None and upper.numerator < 0:
                draft.lower[column] = None
