"""A model read as min c'x, Ax = b, x >= 0, with a name for every x_j and u_i."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.text import quoted
from cpc_mp.display.mathml import MINUS
from cpc_mp.exact.program import dense_dot
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.cone.start import ExtendedProblem
from cpc_mp.interior.forms import Equalities, Form, Shift
from cpc_mp.interior.standard_form import StandardForm, WithoutFree
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model
from cpc_mp.teach.names import rebuilt

Exact = Sequence[mpq]

Inequality = tuple[frozenset[tuple[str, Fraction]], Fraction]  # the left side is >= the right


class Slack(NamedTuple):
    """One inequality of the model, as sign * (variable - origin) >= 0."""

    variable: int  # a column, or after the columns a row's activity
    sign: int
    origin: mpq
    wall: str  # its short name


@dataclass(frozen=True, eq=False)
class Reading:
    model: Model
    form: Form
    data: Equalities  # the form's, or those of its extended problem
    columns: list[str]  # what each x_j stands for
    rows: list[str]  # what each u_i belongs to

    @property
    def sense(self) -> int:
        """The factor that gives c and u the signs that they have in the user's model."""
        return -1 if self.model.maximize else 1

    def model_point(self, x: Exact) -> Exact:
        """The model's variables."""
        m, n = len(self.form.data.b), len(self.form.data.c)
        values = self.form.estimate(x[:n], [mpq(0)] * m, [False] * n).values
        return values[: len(self.model.columns)]

    def objective(self, x: Exact) -> mpq:
        costs = (mpq(column.cost) for column in self.model.columns)
        return mpq(self.model.constant) + dense_dot(costs, self.model_point(x))

    @property
    def shift(self) -> mpq:
        """The objective less c'x."""
        return self.objective([mpq(0)] * len(self.data.c))

    def without_free(self, form: WithoutFree) -> "Reading":
        columns, rows = [self.columns[j] for j in form.columns], [self.rows[i] for i in form.rows]
        return Reading(self.model, form, form.data, columns, rows)

    def extended(self, problem: ExtendedProblem) -> "Reading":
        columns, rows = [*self.columns, "added slack", "artificial"], [*self.rows, "added row"]
        return replace(self, data=problem.data, columns=columns, rows=rows)


def standard_reading(model: Model, standard: StandardForm) -> Reading:
    columns = [_meaning(model, part) for part in standard.parts]
    rows = [model.rows[i].name for i in standard.rows]
    for name in (_name(model, part.variable) for part in standard.parts if part.width is not None):
        columns.append(f"room above {name}")
        rows.append(f"upper bound of {name}")
    return Reading(model, standard, standard.data, columns, rows)


def slacks_of(model: Model, standard: StandardForm) -> list[Slack]:
    """In the order of the standard form's columns, of which a free variable's have no slack."""
    sides = [(part.variable, part.sign, part.origin) for part in standard.parts if not part.is_free]
    sides += [(p.variable, -1, p.origin + p.width) for p in standard.parts if p.width is not None]
    return [
        Slack(v, sign, at, wall_name(model, v, "≥" if sign > 0 else "≤", at))
        for v, sign, at in sides
    ]


def wall_name(model: Model, variable: int, relation: str, bound: mpq) -> str:
    name = _name(model, variable)
    if variable >= len(model.columns):
        return name
    return f"{name} {relation} {decimal_text(bound, 6).replace('-', MINUS)}"


def _name(model: Model, variable: int) -> str:
    n = len(model.columns)
    return (model.columns[variable] if variable < n else model.rows[variable - n]).name


def _meaning(model: Model, part: Shift) -> str:
    name, size = _name(model, part.variable), decimal_text(abs(part.origin), 9)
    if part.variable >= len(model.columns):
        return f"slack of {name}"
    if part.is_free:
        return f"{'positive' if part.sign > 0 else 'negative'} part of {name}"
    if part.sign < 0:
        return f"{MINUS * (part.origin < 0)}{size} {MINUS} {name}"
    return name + (f" {MINUS if part.origin > 0 else '+'} {size}" if part.origin else "")


class Merged(NamedTuple):
    model: Model  # it has the same feasible points
    notes: list[str]


def without_repeats(model: Model) -> Merged:
    """A row loses each side that a bound or an earlier row has stated, and goes if none is left."""
    stated: dict[Inequality, str] = {}
    for column in model.columns:
        for inequality in _sides(column, {column.name: Fraction(1)}).values():
            stated[inequality] = f"a bound of {quoted(column.name)}"
    rows, notes = [], []
    for row in model.rows:
        is_equation = row.lower is not None and row.lower == row.upper
        sides = {} if is_equation or not row.coefficients else _sides(row, row.coefficients)
        repeated = {side: stated[key] for side, key in sides.items() if key in stated}
        stated = dict.fromkeys(sides.values(), f"row {quoted(row.name)}") | stated
        what = " and ".join(dict.fromkeys(repeated.values()))
        if not repeated:
            rows.append(row)
        elif len(repeated) == len(sides):
            notes.append(f"row {quoted(row.name)} only repeats {what}, and is merged with it")
        else:
            lower, upper = (None, row.upper) if 1 in repeated else (row.lower, None)
            rows.append(Row(row.name, row.coefficients, lower, upper))
            notes.append(
                f"one side of row {quoted(row.name)} only repeats {what}, and is merged with it"
            )
    return Merged(rebuilt(model, model.columns, rows), notes)


def _sides(item: Row | Column, coefficients: Mapping[str, Fraction]) -> dict[int, Inequality]:
    """The lower bound under 1 and the upper under -1, scaled so that multiples are equal."""
    size = max(map(abs, coefficients.values()))
    return {
        side: (
            frozenset((name, side * a / size) for name, a in coefficients.items()),
            side * bound / size,
        )
        for side, bound in ((1, item.lower), (-1, item.upper))
        if bound is not None
    }
