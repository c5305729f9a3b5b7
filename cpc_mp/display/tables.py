"""Models and answers as tables, for a notebook and for the lesson page."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from markupsafe import Markup

from cpc_mp.core.rationals import is_symbolic
from cpc_mp.display import mathml
from cpc_mp.display.mathml import NOTHING, element, inline

Symbols = Callable[[str], Markup]

_CELL = Markup('<td style="text-align:left">{}</td>')


class Room(NamedTuple):
    """How much of a list, and of a sum, is written out."""

    lines: int
    terms: int


NOTEBOOK_ROOM = Room(lines=20, terms=12)


def table(rows: Iterable[Sequence[object]]) -> Markup:
    lines = (element("tr", *map(_CELL.format, row)) for row in rows)
    return element("table", element("tbody", *lines))


def breakable(name: str) -> Markup:
    """A name that a line may break after an underscore, or within a very long word."""
    return Markup("<wbr>").join(re.split(r"(?<=_)(?=.)|(?<=[^\s_]{16})(?=[^\s_]{4})", name))


def left_out(count: int, room: Room, noun: str) -> list[str]:
    """A last line for a list of `count` items, if the room cuts it short."""
    return [f"… and {count - room.lines:,} more {noun}"] if count > room.lines else []


def expression(
    coefficients: Mapping[str, Fraction],
    room: Room,
    symbol: Symbols = mathml.symbol,
    constant: Any = 0,
) -> Markup:
    # Only the terms that will show need a symbol, and a row may have a million.
    nonzero = ((name, value) for name, value in coefficients.items() if value)
    terms = [
        (v, symbol(name) if k < room.terms else NOTHING) for k, (name, v) in enumerate(nonzero)
    ]
    return mathml.linear([*terms, (constant, NOTHING)], room.terms)


def model_table(model: Any, room: Room, symbol: Symbols = mathml.symbol) -> Markup:
    """The objective of a `Model`, its rows and the bounds, as a textbook writes them."""
    costs = {column.name: column.cost for column in model.columns}
    sense = "maximise" if model.maximize else "minimise"
    lines: list[tuple[object, object]] = [
        (element("b", sense), expression(costs, room, symbol, model.constant))
    ]
    rows = [
        *((row, None) for row in model.rows[: room.lines]),
        *((c.row, c) for c in model.for_all),
    ]
    for row, each in rows:
        text = mathml.bounded(
            expression(row.coefficients, room, symbol), row.lower, row.upper, row.strict
        )
        if each:
            text += Markup(" for all ") + mathml.bounded(
                inline(symbol(each.t)), each.low, each.high
            )
        lines.append((breakable(mathml.name_text(row.name)), text))
    lines += [("", text) for text in left_out(len(model.rows), room, "rows")]

    alike: dict[tuple[Any, ...], list[str]] = {}
    for column in model.columns:
        alike.setdefault((column.lower, column.upper, column.strict), []).append(column.name)
    for bounds, names in list(alike.items())[: room.lines]:
        shown = [inline(symbol(name)) for name in names[: room.terms]]
        if len(names) > room.terms:
            shown.append(Markup("… ({:,} more)").format(len(names) - room.terms))
        lines.append(("", mathml.bounded(Markup(", ").join(shown), *bounds)))
    lines += [("", text) for text in left_out(len(alike), room, "kinds of bounds")]
    return table(lines)


def value_html(value: Fraction, is_exact: bool = True) -> Markup:
    """An exact value, with a decimal beside it if it is a fraction; or a rounded one."""
    exact, about = mathml.number(value), inline(mathml.operator("≈"), mathml.rounded(value))
    if not is_exact:
        return about
    return inline(exact) + about * ("<mfrac" in exact or is_symbolic(value))


def values_table(values: Mapping[str, Fraction], room: Room, is_exact: bool = True) -> Markup:
    """The values by name. A long list leaves out its zeros."""
    shown = [item for item in values.items() if item[1] or len(values) <= 8]
    lines: list[tuple[object, object]] = [
        (mathml.name_text(name), value_html(value, is_exact)) for name, value in shown[: room.lines]
    ]
    lines += [("", text) for text in left_out(len(shown), room, "that are not 0")]
    if len(shown) < len(values):
        lines.append(("the rest" if shown else "all", inline(mathml.number(0))))
    return table(lines)


def named_table(
    items: Mapping[str, Any],
    headings: Sequence[str],
    cells: Callable[[Any], Sequence[object]],
    noun: str,
) -> Markup:
    """The first of the items by name, as a notebook has room for. No other is looked up."""
    names = list(islice(items, NOTEBOOK_ROOM.lines))
    lines: list[Sequence[object]] = [("", *(element("b", heading) for heading in headings))]
    lines += [(mathml.name_text(name), *cells(items[name])) for name in names]
    return table(lines + [("", text) for text in left_out(len(items), NOTEBOOK_ROOM, noun)])


def notebook_block(title: str, body: Markup) -> str:
    """The classes keep a notebook's MathJax from reading a name such as $x_ as TeX."""
    block = Markup('<div class="tex2jax_ignore mathjax_ignore">{}{}</div>')
    return str(block.format(element("p", element("b", title)), body))


def side_by_side(tables: dict[str, Markup]) -> Markup:
    """Each table under its heading."""
    cells = (element("div", element("p", heading), body) for heading, body in tables.items())
    row = Markup('<div style="display:flex;flex-wrap:wrap;gap:0 3em">{}</div>')
    return row.format(NOTHING.join(cells))
