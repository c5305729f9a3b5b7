"""A certificate written out as the sums that a student would do by hand, and the dual behind it."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from markupsafe import Markup

from cpc_mp.core.rationals import fraction
from cpc_mp.display import mathml
from cpc_mp.display.mathml import bounded, element, inline, number, related
from cpc_mp.display.tables import Room, expression, left_out, table
from cpc_mp.model.duality import dual_items
from cpc_mp.model.items import Column, Row, entries_of
from cpc_mp.model.model import Model
from cpc_mp.model.problems import PaperProblem
from cpc_mp.proof.case import Case
from cpc_mp.proof.certificate import Certificate
from cpc_mp.teach.page.formula import as_typed

Values = Mapping[str, Fraction]
_ZERO = Fraction(0)


def combination_table(model: Model, certificate: Certificate, room: Room) -> Markup:
    """Constraints that add up to the objective's bound, or else to a contradiction.

    The multipliers of a contradiction get the signs that the model's dual gives them. The last
    line is the sum of those above it, worked out here afresh.
    """
    sign = -1 if model.maximize and certificate.status != "optimal" else 1
    uses, relation = Case.of(model, certificate).uses(), "≤" if model.maximize else "≥"
    total = dict.fromkeys((column.name for column in model.columns), _ZERO)
    rows: list[tuple[object, ...]] = [("", "constraint", "times", "gives")]
    for use in uses:
        item, multiplier = use.item, fraction(sign * use.multiplier)
        scaled = {name: multiplier * value for name, value in entries_of(item).items()}
        for name, value in scaled.items():
            total[name] += value
        if len(rows) <= room.lines:
            is_equation = item.lower == item.upper
            own = "=" if is_equation else "≥" if use.bound == item.lower else "≤"
            given = expression(entries_of(item), room, as_typed) + related(own, use.bound)
            end = related("=" if is_equation else relation, multiplier * use.bound)
            # The lesson's own words are in italics, since a row may have any name.
            label = item.name if isinstance(item, Row) else element("i", "bound")
            times = inline(number(multiplier))
            rows.append((label, given, times, expression(scaled, room, as_typed) + end))
    rows += [("", text, "", "") for text in left_out(len(uses), room, "constraints")]
    bound = sum(sign * use.multiplier * use.bound for use in uses)
    added = expression(total, room, as_typed) + related(relation, bound)
    return table([*rows, (element("i", "their sum"), "", "", added)])


def feasibility_table(model: Model, x: Values, room: Room, is_ray: bool = False) -> Markup:
    """Each row at x, and each column, against its bounds. Along a ray a finite bound becomes 0."""

    def within(text: Markup, item: Row | Column) -> Markup:
        lower, upper = (_ZERO if is_ray and b is not None else b for b in (item.lower, item.upper))
        if lower is None and upper is None:
            return text
        if lower == upper:
            return text + ", as required"
        return bounded(text, lower, upper)

    rows: list[tuple[object, object]] = []
    for row in model.rows[: room.lines]:
        pairs = [(value, x.get(name, _ZERO)) for name, value in row.coefficients.items()]
        text = mathml.products(pairs, room.terms) + related("=", sum(a * v for a, v in pairs))
        rows.append((row.name, within(text, row)))
    rows += [("", text) for text in left_out(len(model.rows), room, "rows")]
    values = [
        within(inline(as_typed(c.name)) + related("=", x.get(c.name, _ZERO)), c)
        for c in model.columns[: room.lines]
    ]
    values += map(Markup.escape, left_out(len(model.columns), room, "columns"))
    spans = Markup(" ").join(Markup('<span class="item">{}</span>').format(v) for v in values)
    return table([*rows, (element("i", "bounds"), spans)])


def objective_at(model: Model, x: Values, room: Room, constant: Fraction = _ZERO) -> Markup:
    pairs = [(column.cost, x.get(column.name, _ZERO)) for column in model.columns]
    value = constant + sum(cost * v for cost, v in pairs)
    return mathml.products(pairs, room.terms, constant) + related("=", value)


class Dual(NamedTuple):
    model: Model
    symbols: dict[str, Markup]  # for its columns
    prices_bounds: bool  # whether any is a z


def dual_of(model: Model) -> Dual:
    """With a multiplier u for each bound of a row, and z for each bound of a column."""
    dual, origins = model.dual(), dual_items(model)[2]
    symbols = {name: _symbol(model, *origin) for name, origin in origins.items()}
    return Dual(dual, symbols, any(column.lower or column.upper for column in model.columns))


def _symbol(model: Model, item: Row | Column, side: str) -> Markup:
    if isinstance(model, PaperProblem) and isinstance(item, Row):
        return mathml.symbol(item.name)  # its rows are named after their multipliers
    has_both = item.lower != item.upper and all(
        b is not None and (b or isinstance(item, Row)) for b in (item.lower, item.upper)
    )
    relation = {"lower": " ≥", "upper": " ≤"}[side] if has_both else ""
    letter = element("mi", "u" if isinstance(item, Row) else "z")
    return element("msub", letter, as_typed(item.name + relation))
