"""From a point of the optimal face to a basis at one of its vertices, by Megiddo's pushes."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.work import Pausing, without_pause
from cpc_mp.exact.linalg.arithmetic import EXACT
from cpc_mp.exact.linalg.rank import independent_columns
from cpc_mp.exact.linalg.sparse import add_multiple, combination, dot, transposed
from cpc_mp.exact.program import (
    BASIC,
    BETWEEN,
    LOWER,
    NONBASIC_FREE,
    ONE,
    UPPER,
    Basis,
    Estimate,
    Program,
    SparseColumn,
)
from cpc_mp.exact.simplex.primal import pivot_if_blocked, pivot_in
from cpc_mp.exact.simplex.ratio_test import dual_blocks, first_block
from cpc_mp.exact.simplex.tableau import Tableau
from cpc_mp.model.model import Model
from cpc_mp.proof.certificate import Certificate

_RANK_SHARE = 0.44  # of the bits: a column that shrinks by this much counts as dependent


class TooManyPushes(Exception):
    """The estimate is far from any basis: its face is large, or is not the optimal one."""


def crossover(t: Tableau, estimate: Estimate, most_pushes: float) -> Pausing[None]:
    """Each push keeps x and y as good as they were, so the basis ends optimal or nearly so."""
    sides = _start(t, estimate)
    off_zero = [v for v in t.lu.columns if abs(t.d.get(v, 0)) > t.tolerance]
    if len(off_zero) + len(t.nonbasic_free()) > most_pushes:
        raise TooManyPushes
    for v in off_zero:
        _push_dual(t, v, sides[v])
        yield
    for v in t.nonbasic_free():
        _push_primal(t, v)
        yield


def _start(t: Tableau, estimate: Estimate) -> list[int]:
    """Set z and d to the estimate's, with a basis from the variables that are off their bounds."""
    number, rest = t.field.number, t.program.resting_side
    sides = [
        rest(v, side) if side != BETWEEN or t.is_fixed[v] else BASIC
        for v, side in enumerate(estimate.sides)
    ]
    t.sides = list(sides)
    t.z = {v: value for v, exact in enumerate(estimate.values) if (value := number(exact))}
    for v, side in enumerate(sides):
        if side != BASIC:
            t.place(v, side)
    y = {i: number(value) for i, value in enumerate(estimate.y)}
    d = dict(t.cost)
    add_multiple(d, -1, combination(y, transposed(t.columns, len(y))))
    t.d = {v: value for v, value in d.items() if value and (t.is_fixed[v] or value * sides[v] < 0)}
    t.factor(t.field.small(_RANK_SHARE))
    return sides


def _push_dual(t: Tableau, v: int, side: int) -> None:
    """A basic variable on its bound: bring its reduced cost to zero, or pivot it out."""
    _refactorise_if_due(t)
    if t.sides[v] != BASIC or v not in t.d:
        return
    direction, row = 1 if t.d[v] > 0 else -1, t.row(t.inverse_row(v))
    blocks = dual_blocks(t, row, direction)
    while block := first_block(t, blocks, abs(t.d[v])):
        column = t.column(block.variable)
        if t.agree(row[block.variable], column.get(v, 0)):
            t.shift_duals(block.step * direction, v, row)
            t.exchange(v, side, block.variable, column)
            return
        blocks.remove(block)
    t.shift_duals(t.d[v], v, row)


def _push_primal(t: Tableau, v: int) -> None:
    """A nonbasic variable off its bounds: bring it to one, or pivot it in."""
    _refactorise_if_due(t)
    if t.sides[v] != NONBASIC_FREE:
        return
    value, column = t.z.get(v, 0), t.column(v)
    ends = [(t.bound(v, side), side) for side in (LOWER, UPPER) if t.bound(v, side) is not None]
    end, side = min(ends, key=lambda end: abs(end[0] - value), default=(0, NONBASIC_FREE))
    if pivot_if_blocked(t, v, column, side, abs(end - value)) if ends else pivot_in(t, v, column):
        return
    t.move(v, end - value, column)
    t.place(v, side)


def _refactorise_if_due(t: Tableau) -> None:
    if t.is_refactorisation_due():
        t.factor()


def independent_variables(program: Program, groups: Sequence[Iterable[int]]) -> list[int]:
    """Variables whose columns in (A, -I) are independent, as many of each group as fit."""
    n, members = program.n, [list(group) for group in groups]
    slacks = [v for v in members[0] if v >= n]
    covered = {v - n for v in slacks}

    def column(v: int) -> SparseColumn:
        entries = program.columns[v] if v < n else {v - n: ONE}
        return {i: entry for i, entry in entries.items() if i not in covered}

    return slacks + independent_columns([{v: column(v) for v in timed(g)} for g in members])


def recovered_basis(model: Model, optimum: Certificate) -> Basis:
    """The basis of an optimal answer that came without one, as those of rewritten programs do."""
    sign = -1 if model.maximize else 1
    x = [mpq(optimum.x[column.name]) for column in model.columns]
    y = [sign * mpq(optimum.y[row.name]) for row in model.rows]
    return basis_of_optimum(Program.of(model), x, y)


def basis_of_optimum(program: Program, x: Sequence[mpq], y: Sequence[mpq]) -> Basis:
    """The same from a program's own vectors."""
    xs, ys = ({k: value for k, value in enumerate(vector) if value} for vector in (x, y))
    reduced = [c - dot(a, ys) for a, c in zip(timed(program.columns), program.cost, strict=True)]
    values = [*x[: program.n], *(dot(row, xs) for row in timed(program.rows))]
    return _basis_of(program, values, [*reduced, *y[: program.m]])


def _basis_of(program: Program, values: list[mpq], reduced: Sequence[mpq]) -> Basis:
    """From the exact values and reduced costs of all variables at an optimum.

    A regular basis that holds each variable off its bounds, and none with a reduced cost, has
    just this solution. There is one if the solution is basic. Otherwise crossover finds another.
    """
    sides = [_side(program, v, value) for v, value in enumerate(values)]
    inside, free, tied = (
        [v for v, side in enumerate(sides) if side in wanted and not reduced[v]]
        for wanted in ((BASIC,), (NONBASIC_FREE,), (LOWER, UPPER))
    )
    chosen = independent_variables(program, [inside, free, tied])
    if len(chosen) == program.m and set(chosen).issuperset(inside):
        for v in chosen:
            sides[v] = BASIC
        return Basis(sides)
    tableau = Tableau(program, EXACT)
    between = [BASIC if side == NONBASIC_FREE else side for side in sides]
    y = list(reduced[program.n :])
    without_pause(crossover(tableau, Estimate(values, y, between), float("inf")))
    return tableau.basis()


def _side(program: Program, v: int, value: mpq) -> int:
    if value == program.lower[v]:
        return LOWER
    if value == program.upper[v]:
        return UPPER
    return NONBASIC_FREE if v < program.n and not value and program.is_free(v) else BASIC
