"""The paper's form (1): min c'x, Ax = b, x >= 0, with independent rows."""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.exact.linalg.rank import largest_regular_block
from cpc_mp.exact.linalg.sparse import add_multiple, dot, transposed
from cpc_mp.exact.program import ONE, ZERO, Estimate, Program, SparseColumn
from cpc_mp.interior.forms import (
    Equalities,
    Form,
    shifted_equalities,
    shifted_estimate,
    shifts_of,
)

RIGHT = -1  # the key of a row's right side


class StandardForm(Form):
    """A program in form (1).

    A free variable is a difference of two columns, and an upper bound is one more row.
    Rows that follow from the others are removed. A row that contradicts them stays: the
    extended problem then still has full rank, and shows the contradiction as verdict (b).

    `parts` are the first columns, and the slacks of their upper bounds follow. `rows` are the
    program's rows that remain, and the rows of the upper bounds follow.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        free_rows = {i for i in range(program.m) if program.is_free(program.n + i)}
        self.parts = []
        for shift in shifts_of(program):
            if shift.width != 0 and shift.variable - program.n not in free_rows:
                self.parts += [shift, shift._replace(sign=-1)] if shift.is_free else [shift]
        plain = shifted_equalities(program, self.parts)
        bordered = [
            {i: value for i, value in column.items() if value and i not in free_rows}
            for column in (*plain.columns, dict(enumerate(plain.b)))
        ]
        self.rows = sorted(i for i, _ in largest_regular_block(bordered))

        place = {i: k for k, i in enumerate(self.rows)}
        columns = [{place[i]: v for i, v in a.items() if i in place} for a in plain.columns]
        b, c = [plain.b[i] for i in self.rows], list(plain.c)
        for j, part in enumerate(self.parts):
            if part.width is not None:
                columns[j][len(b)] = ONE
                columns.append({len(b): ONE})
                b.append(part.width)
                c.append(ZERO)
        self.data = Equalities(columns, b, c)

    def estimate(self, x: Sequence[mpq], u: Sequence[mpq], vanishes: Sequence[bool]) -> Estimate:
        by_row = dict(zip(self.rows, u, strict=False))
        y = [by_row.get(i, ZERO) for i in range(self._program.m)]
        return shifted_estimate(self._program, self.parts, x, y, vanishes)


class _Pivot(NamedTuple):
    """A row that gives one free variable, and the multiples of it that left other rows."""

    row: int
    column: int
    entries: SparseColumn
    multiples: dict[int, mpq]  # by row, and the costs are one more row


class WithoutFree(Form):
    """The standard form with its free variables eliminated.

    Two halves of a free variable have g_j + g_k = 0, and so no central path. Here each free
    variable leaves with one row, and the other rows and columns keep their order.

    A free variable that is in no row stays if it has a cost: the problem is then unbounded.
    `rows` and `columns` are those of the standard form that remain.
    """

    def __init__(self, standard: StandardForm) -> None:
        self._standard, data = standard, standard.data
        m = len(data.b)
        negative = {j for j, part in enumerate(standard.parts) if part.is_free and part.sign < 0}
        rows = [*transposed(data.columns, m), dict(enumerate(data.c))]
        lines = {
            i: {j: a for j, a in (row | {RIGHT: right}).items() if a}
            for i, (row, right) in enumerate(zip(rows, [*data.b, ZERO], strict=True))
        }
        self.pivots: list[_Pivot] = []
        gone: set[int] = set()
        for j in (k - 1 for k in sorted(negative)):
            holders = [i for i in timed(lines) if j in lines[i] and i < m]
            if holders:
                self.pivots.append(_eliminate(lines, min(holders, key=lambda i: len(lines[i])), j))
            if j not in lines[m]:
                gone |= {j, j + 1}
        costs = lines.pop(m)
        self.rows, self.columns = list(lines), sorted(set(range(len(data.c))) - gone)
        columns: dict[int, SparseColumn] = {j: {} for j in self.columns}
        for i, line in enumerate(lines.values()):
            for j in line.keys() & columns.keys():
                columns[j][i] = line[j]
        b = [line.get(RIGHT, ZERO) for line in lines.values()]
        self.data = Equalities(list(columns.values()), b, [costs.get(j, ZERO) for j in columns])

    def estimate(self, x: Sequence[mpq], u: Sequence[mpq], vanishes: Sequence[bool]) -> Estimate:
        m, n = len(self._standard.data.b), len(self._standard.data.c)
        values = dict(zip(self.columns, x, strict=True)) | {RIGHT: mpq(-1)}
        multipliers = dict(zip(self.rows, u, strict=True)) | {m: mpq(-1)}
        for row, column, entries, multiples in reversed(self.pivots):
            values[column] = -dot(entries, values) / entries[column]
            multipliers[row] = -dot(multiples, multipliers)
        vanishing = dict(zip(self.columns, vanishes, strict=True))
        return self._standard.estimate(
            [values.get(j, ZERO) for j in range(n)],
            [multipliers[i] for i in range(m)],
            [vanishing.get(j, False) for j in range(n)],
        )


def _eliminate(lines: dict[int, SparseColumn], row: int, column: int) -> _Pivot:
    entries = lines.pop(row)
    multiples = {i: line[column] / entries[column] for i, line in lines.items() if column in line}
    for i, multiple in timed(multiples.items()):
        add_multiple(lines[i], -multiple, entries)
    return _Pivot(row, column, entries, multiples)
