"""The textbook dual of a model."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from cpc_mp.core.clock import timed
from cpc_mp.model.items import Column, Row, entries_of, unchecked_column, unchecked_row

_ZERO = Fraction(0)
_Signs = tuple[Fraction | None, Fraction | None]


def dual_items(model: Any) -> tuple[list[Column], list[Row], dict[str, tuple[Column | Row, str]]]:
    """A column for each row, which is its y, and a row for each column, which says A'y + d = c.

    A bound of zero makes that row an inequality. Any other has a column, which is its part of d.
    The origin of each column is the item and the side that it prices.
    """
    taken, columns, origins = {row.name for row in model.rows}, [], {}
    entries: dict[str, dict[str, Any]] = {column.name: {} for column in model.columns}

    def add(item: Column | Row, word: str, cost: Any, signs: _Signs, is_own: bool = False) -> None:
        name = item.name if is_own else f"{item.name}_{word}"
        while not is_own and name in taken:
            name += "_"
        taken.add(name)
        columns.append(unchecked_column(name, cost, *signs))
        origins[name] = item, word
        for column, value in entries_of(item).items():
            entries[column][name] = value

    for row in timed(model.rows):
        for side in (sides := list(_sides(row, model.maximize))):
            add(row, *side, is_own=len(sides) == 1)
    rows = []
    for column in timed(model.columns):
        lower = upper = column.cost
        for word, bound, (least, greatest) in _sides(column, model.maximize):
            if bound:
                add(column, word, bound, (least, greatest))
            else:
                lower, upper = None if greatest is None else lower, None if least is None else upper
        rows.append(unchecked_row(column.name, entries[column.name], lower, upper))
    return columns, rows, origins


def _sides(item: Column | Row, maximize: bool) -> Iterator[tuple[str, Any, _Signs]]:
    """Each finite bound, with the bounds on its multiplier."""
    if item.lower is not None and item.lower == item.upper:
        yield "fixed", item.lower, (None, None)
        return
    for word, bound, is_positive in (
        ("lower", item.lower, not maximize),
        ("upper", item.upper, maximize),
    ):
        if bound is not None:
            yield word, bound, (_ZERO, None) if is_positive else (None, _ZERO)
