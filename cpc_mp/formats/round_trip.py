"""Comments that lead from a file that all solvers read back to the model that was written.

A note is only a hint at a step, which is taken with the numbers that the file holds now, and only
if it keeps the feasible values of the other columns and the objective's value. So a reader that
skips comments solves the same problem, however the file has been edited.
"""

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from cpc_mp.core.clock import timed
from cpc_mp.core.roundoff import unmarked
from cpc_mp.formats.draft import ZERO, Draft
from cpc_mp.model.items import Row, unchecked_row
from cpc_mp.model.model import Model, renamed

Rows = dict[str, Row]

_PREFIX = "cpc_mp:"
_ANY, _SOME, _NONE = "(?s).*", "(?s).+", ""
_VALUES = {  # what each kind of note holds after its key, which is a name as written
    "model": _ANY,  # the true name
    "column": _SOME,
    "row": _SOME,
    "join": _SOME,  # the row that holds this row's upper side
    "free": _SOME,  # the column that takes up this row's activity
    "scale": r"[1-9][0-9]{0,300}(\.[0-9]{1,300})?",  # by which this row was multiplied
    "bound": _SOME,  # the column that this row bounds
    "cost": _SOME,  # the column that this row makes a part of the objective
    "constant": _NONE,  # the key is a fixed column
    "empty": _NONE,  # the key is a row that says nothing
}
_LONGEST_NOTE = 250  # bytes; SoPlex, Clp and SCIP refuse a long line, even of a comment
_ROOM = 120  # bytes for a piece of a value, beside the longest key


def note(kind: str, key: str, value: str | None = None) -> list[str]:
    """The lines of a note. A long value goes on in `more` lines."""
    import json

    if value is None:
        return [f"{_PREFIX} {kind} {key}"]
    line = f"{_PREFIX} {kind} {key} {json.dumps(value, ensure_ascii=not value.isprintable())}"
    if len(line.encode()) <= _LONGEST_NOTE:
        return [line]
    size = _ROOM // (2 if value.isascii() and value.isprintable() else 12)  # a character's most
    pieces = (value[at : at + size] for at in range(0, len(value), size))
    return [note("more" if k else kind, key, piece)[0] for k, piece in enumerate(pieces)]


def has_notes(draft: Draft) -> bool:
    return any(comment.startswith(_PREFIX) for _, comment in draft.comments)


def apply_notes(draft: Draft) -> Model:
    """The draft's model with its notes applied, except those that an edit has made untrue."""
    notes = _collect(draft)
    if not any(notes.values()):
        return draft.model()
    _restore(draft, notes)
    draft.name = notes["model"].get(draft.name, draft.name)
    every_row: list[Any] = [*draft.rows, *draft.for_all]
    written = {"column": draft.columns, "row": [row.name for row in every_row]}
    true_names = {kind: _true_names(names, notes[kind]) for kind, names in written.items()}
    draft.bound_doubts = {
        key: (line, doubt._replace(name=true_names[doubt.kind][doubt.name]))
        for key, (line, doubt) in draft.bound_doubts.items()
        if doubt.name in true_names[doubt.kind]
    }
    return renamed(draft.model(), *true_names.values())


def _collect(draft: Draft) -> dict[str, dict[str, str]]:
    found: list[tuple[str, str, list[str | None]]] = []
    for _, comment in timed(draft.comments):
        match comment.split(maxsplit=3):
            case [prefix, "more", key, text] if prefix == _PREFIX and found and found[-1][1] == key:
                found[-1][2].append(_string(text))
            case [prefix, kind, key, *rest] if prefix == _PREFIX and kind in _VALUES:
                found.append((kind, key, [*map(_string, rest)]))
    notes: dict[str, dict[str, str]] = {kind: {} for kind in _VALUES}
    for kind, key, pieces in timed(found):
        value = "".join(filter(None, pieces))
        if None not in pieces and re.fullmatch(_VALUES[kind], value):  # or it is only a comment
            notes[kind][key] = value
    return notes


def _string(text: str) -> str | None:
    import json

    try:
        return str(json.loads(text)) if text.startswith('"') else None
    except ValueError:
        return None


def _restore(draft: Draft, notes: dict[str, dict[str, str]]) -> None:
    """Undo the writer's steps, from its last to its first."""
    rows = {row.name: row for row in timed(draft.rows)}

    def noted(kind: str) -> Iterable[tuple[Row, str]]:
        return ((rows[key], value) for key, value in timed(notes[kind].items()) if key in rows)

    for row, other in noted("join"):
        _join(rows, row, other)
    for row, scale in noted("scale"):
        rows[row.name] = _divided(row, Fraction(scale))
    for row, column in noted("bound"):
        if row.coefficients == {column: 1}:
            _tighten(draft, column, rows.pop(row.name))
    uses: Counter[str] = Counter()
    for row in timed(rows.values()) if notes["free"] or notes["cost"] or notes["constant"] else ():
        uses.update(row.coefficients.keys())
    for each in draft.for_all:
        uses.update(each.row.coefficients.keys())
    for row, column in noted("free"):
        if uses[column] == 1 and _substitute(draft, column, row):
            entries = {name: a for name, a in timed(row.coefficients.items()) if name != column}
            rows[row.name] = unchecked_row(row.name, entries, None, None)
    for row, column in noted("cost"):
        if uses[column] == 1 and _substitute(draft, column, row):
            uses.subtract(rows.pop(row.name).coefficients.keys())
    for column in timed(notes["constant"]):
        value = draft.lower.get(column, ZERO)
        if not uses[column] and value is not None and value == draft.upper.get(column):
            draft.constant += value * draft.costs.pop(column, ZERO)
            del draft.columns[column]
    for row, _ in noted("empty"):
        if not row.coefficients and row.lower == 0 and row.upper is None:
            del rows[row.name]
    draft.rows = list(rows.values())


def _join(rows: Rows, row: Row, other_name: str) -> None:
    other = rows.get(other_name)
    if other is None or row is other:
        return
    if row.upper is None and other.lower is None and row.coefficients == other.coefficients:
        rows[row.name] = Row(row.name, row.coefficients, row.lower, other.upper)
        del rows[other_name]


def _divided(row: Row, scale: Fraction) -> Row:
    def divided(value: Any) -> Any:  # only the scale had made it long, so it is not `Rounded`
        return value and unmarked(value) / scale

    entries = {name: divided(value) for name, value in timed(row.coefficients.items())}
    return unchecked_row(row.name, entries, divided(row.lower), divided(row.upper))


def _tighten(draft: Draft, column: str, row: Row) -> None:
    lowers, uppers = (
        (draft.lower.get(column, ZERO), row.lower),
        (draft.upper.get(column), row.upper),
    )
    draft.lower[column] = max((side for side in lowers if side is not None), default=None)
    draft.upper[column] = min((side for side in uppers if side is not None), default=None)


def _substitute(draft: Draft, column: str, row: Row) -> bool:
    """Remove a column that is in no other row, if it is free and this row is an equation in it."""
    is_free = draft.lower.get(column, ZERO) is None and draft.upper.get(column) is None
    if not is_free or column not in row.coefficients or row.lower is None or row.lower != row.upper:
        return False
    if price := draft.costs.get(column, ZERO) / row.coefficients[column]:
        draft.constant += price * row.lower
        for name, value in timed(row.coefficients.items()):
            draft.costs[name] = draft.costs.get(name, ZERO) - price * value
    del draft.columns[column]
    return True


def _true_names(written: Iterable[str], noted: dict[str, str]) -> dict[str, str]:
    names = {name: name for name in timed(written)}
    claims = Counter(noted.values())
    for name, true_name in timed(noted.items()):
        if name in names and true_name not in names and claims[true_name] == 1:
            names[name] = true_name
    return names
