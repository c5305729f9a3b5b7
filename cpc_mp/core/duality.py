"""The textbook dual of a model."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from cpc_mp.core.clock import timed
from cpc_mp.core.model import Column, Model, Row, derived_model, unchecked_column, unchecked_row

_ZERO, _ONE = Fraction(0), Fraction(1)
_Signs = tuple[Fraction | None, Fraction | None]


def dual_of(model: Model) -> Model:
    """A column for each row, which is its y, and a row for each column, which says A'y + d = c.

    A bound of zero makes that row an inequality. Any other has a column, which is its part of d.
    """
    taken, columns = {row.name for row in model.rows}, []
    entries: dict[str, dict[str, Any]] = {column.name: {} for column in model.columns}

    def add(name: str, is_own: bool, cost: Any, signs: _Signs, coefficients: Any) -> None:
        while not is_own and name in taken:
            name += "_"
        taken.add(name)
        columns.append(unchecked_column(name, cost, *signs))
        for column, value in coefficients.items():
            entries[column][name] = value

    for row in timed(model.rows):
        sides = list(_sides(row, model.maximize))
        for word, bound, signs in sides:
            is_own = len(sides) == 1
            add(
                row.name if is_own else f"{row.name}_{word}", is_own, bound, signs, row.coefficients
            )
    rows = []
    for column in timed(model.columns):
        lower = upper = column.cost
        for word, bound, (least, greatest) in _sides(column, model.maximize):
            if bound:
                add(f"{column.name}_{word}", False, bound, (least, greatest), {column.name: _ONE})
            else:
                lower, upper = None if greatest is None else lower, None if least is None else upper
        rows.append(unchecked_row(column.name, entries[column.name], lower, upper))
    name = (
        model.name.removesuffix("-dual") if model.name.endswith("-dual") else f"{model.name}-dual"
    )
    plain = Model((), maximize=not model.maximize, constant=model.constant, name=name.lstrip("-"))
    return derived_model(
        plain,
        columns,
        rows,
        _provenance=model._provenance._replace(doubts=(), is_foreign_mps=False),
    )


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
