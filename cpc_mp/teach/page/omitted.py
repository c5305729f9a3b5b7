"""The steps from a model to its standard form that would otherwise be left to the reader."""

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.exact.program import ZERO
from cpc_mp.interior.standard_form import RIGHT, WithoutFree
from cpc_mp.model.items import Row
from cpc_mp.solver.for_all.problem import combination
from cpc_mp.teach.lesson import Lesson


class Sum(NamedTuple):
    """That `name` equals the terms plus the constant. `row` is the one that says so."""

    name: str
    terms: dict[str, mpq]
    constant: mpq = ZERO
    row: str = ""


def dropped_rows(lesson: Lesson) -> Iterator[Sum]:
    """Each as a sum of the equations that stay. One that rules nothing out has no terms."""
    model, kept = lesson.model, set(lesson.plan.standard.rows)
    moving = [c.name for c in model.columns if c.lower is None or c.lower != c.upper]

    def vector(row: Row) -> list[mpq]:
        return [mpq(row.coefficients.get(name, 0)) for name in moving]

    equations = [r for i, r in enumerate(model.rows) if i in kept and r.lower == r.upper]
    vectors = list(map(vector, equations))
    for row in (row for i, row in enumerate(model.rows) if i not in kept):
        is_equation = row.lower is not None and row.lower == row.upper and moving
        weights = is_equation and combination(vectors, vector(row))
        yield Sum(
            row.name, {r.name: w for r, w in zip(equations, weights or (), strict=False) if w}
        )


def free_variables(lesson: Lesson) -> Iterator[Sum]:
    """Each as it is solved for, in turn."""
    form, standard = lesson.own.form, lesson.standard
    assert isinstance(form, WithoutFree)
    names = {}
    for j, part in enumerate(lesson.plan.standard.parts):
        if part.is_free:  # its two halves have opposite entries, so the first stands for it
            names[j] = lesson.model.columns[part.variable].name if part.sign > 0 else ""
    for row, column, entries, _ in form.pivots:
        others = ((names.get(j, standard.columns[j]), a) for j, a in entries.items() if j != RIGHT)
        terms = {
            name: -a / entries[column] for name, a in others if name not in ("", names[column])
        }
        yield Sum(
            names[column], terms, entries.get(RIGHT, ZERO) / entries[column], standard.rows[row]
        )


def reduced_objective(lesson: Lesson) -> Sum:
    """In the unknowns that are left."""
    own = lesson.own
    terms = {name: own.sense * c for name, c in zip(own.columns, own.data.c, strict=True) if c}
    return Sum("objective", terms, own.shift)
