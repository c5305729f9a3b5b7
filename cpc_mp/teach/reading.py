"""A model read as the paper's pair of problems (1) and (2), with a name for every variable."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.backends.protocol import SparseColumn
from cpc_mp.display.mathml import MINUS
from cpc_mp.linalg.sparse import transposed
from cpc_mp.model.lp import Model
from cpc_mp.model.numbers import decimal_text
from cpc_mp.rewrite.equality import Equalities, Shift, signed
from cpc_mp.rewrite.program import ONE, Program
from cpc_mp.rewrite.standard import StandardForm
from cpc_mp.teach.charts.chart import label_of

Exact = Sequence[mpq]


class Meaning(NamedTuple):
    """What a column x_j stands for, and a short name for the constraint x_j >= 0."""

    text: str
    wall: str


@dataclass(frozen=True, eq=False)
class Reading:
    data: Equalities
    columns: list[Meaning]
    rows: list[str]  # what each u_i belongs to
    model_point: Callable[[Exact, Exact], Exact]  # the model's variables, from x and u


def primal_reading(model: Model, standard: StandardForm) -> Reading:
    """The model as problem (1): its variables and slacks are x."""
    columns = [_meaning(model, part) for part in standard.parts]
    rows = [label_of(model.rows[i].name) for i in standard.rows]
    for part in standard.parts:
        if part.width is not None:
            name = _name(model, part.variable)
            wall = _wall(model, part.variable, "≤", part.origin + part.width)
            columns.append(Meaning(f"room above {name}", wall))
            rows.append(f"upper bound of {name}")

    def model_point(x: Exact, u: Exact) -> Exact:
        return standard.estimate(x, u, [False] * len(x)).values

    return Reading(standard.data, columns, rows, model_point)


def dual_reading(model: Model, program: Program) -> Reading:
    """The model as problem (2): its variables are u, and each finite bound has a column."""
    gradients = [{j: ONE} for j in range(program.n)] + transposed(program.columns, program.m)
    columns: list[SparseColumn] = []
    costs: list[mpq] = []
    meanings: list[Meaning] = []
    for variable, gradient in enumerate(gradients):
        bounds = (-1, "≥", program.lower[variable]), (1, "≤", program.upper[variable])
        for side, relation, bound in bounds:
            if bound is not None:
                columns.append(signed(gradient, side))
                costs.append(side * bound)
                wall = _wall(model, variable, relation, bound)
                meanings.append(Meaning(f"multiplier of {wall}", wall))
    data = Equalities(columns, [-cost for cost in program.cost], costs)
    return Reading(data, meanings, [label_of(c.name) for c in model.columns], lambda _, u: u)


def _name(model: Model, variable: int) -> str:
    n = len(model.columns)
    return label_of((model.columns[variable] if variable < n else model.rows[variable - n]).name)


def _wall(model: Model, variable: int, relation: str, bound: mpq) -> str:
    name = _name(model, variable)
    if variable >= len(model.columns):
        return name
    return f"{name} {relation} {decimal_text(bound, 6).replace('-', MINUS)}"


def _meaning(model: Model, part: Shift) -> Meaning:
    name, size = _name(model, part.variable), decimal_text(abs(part.origin), 9)
    wall = _wall(model, part.variable, "≥" if part.sign > 0 else "≤", part.origin)
    if part.variable >= len(model.columns):
        return Meaning(f"slack of {name}", wall)
    if part.is_free:
        return Meaning(f"{'positive' if part.sign > 0 else 'negative'} part of {name}", wall)
    if part.sign < 0:
        return Meaning(f"{MINUS * (part.origin < 0)}{size} {MINUS} {name}", wall)
    shift = f" {MINUS if part.origin > 0 else '+'} {size}" if part.origin else ""
    return Meaning(name + shift, wall)
