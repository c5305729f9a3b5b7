"""Pivots on a few rows of a tall dense program, which the violated ones join in rounds.

A vertex lies on no more rows than there are columns, yet a pivot on the whole pays for them all.
"""

import math
from collections.abc import Callable, Sequence
from copy import copy

from cpc_mp.core.work import Cost, Pausing, spend
from cpc_mp.exact.linalg.sparse import combination
from cpc_mp.exact.program import BASIC, Basis, Program, SparseColumn
from cpc_mp.exact.simplex.method import computed_in, simplex, within
from cpc_mp.exact.simplex.tableau import Tableau

_TALL = 10  # rows for each column
_JOINING = 2  # rows for each column, in one round
_MOST_PASSES = 100  # for each column: several times what pivots on the whole would take


def suits_sifting(program: Program) -> bool:
    return program.is_dense and _TALL * program.n < program.m


def sifted(blank: Tableau, start: Basis) -> Pausing[Basis | None]:
    """A basis whose point violates no row, or that shows why there is none.

    None if that takes so long that rounding has probably misled it.
    """
    most_work = _MOST_PASSES * blank.program.n * blank.program.size
    return within(most_work, computed_in(blank.field, _rounds(copy(blank), start)))


def _rounds(whole: Tableau, start: Basis) -> Pausing[Basis]:
    program, n, sides = whole.program, whole.n, list(start.sides)
    rows = {i for i in range(program.m) if sides[n + i] != BASIC}
    rows.update(range(0, program.m, program.m // (_JOINING * n)))
    while True:
        variables = [*range(n), *(n + i for i in sorted(rows))]
        t = Tableau(_part(program, variables), whole.field)
        t.load(Basis([sides[v] for v in variables]))
        found = yield from simplex(t, None, math.inf)
        assert found is not None
        for v, side in zip(variables, found.sides, strict=True):
            sides[v] = side
        if found.witness is not None and found.sides[found.witness] == BASIC:
            return Basis(sides, variables[found.witness])
        x = {j: value for j, value in t.z.items() if j < n}
        whole.z = {n + i: a for i, a in combination(x, whole.columns, whole.is_noise).items()}
        spend(Cost.PRICE * program.m)
        excess = {
            i: abs(e) for i in range(program.m) if i not in rows and (e := whole.excess(n + i))
        }
        if not excess:
            return Basis(sides)
        rows.update(_worst_of_each_part(list(excess), _JOINING * n, excess.__getitem__))
        yield


def _part(program: Program, variables: Sequence[int]) -> Program:
    """With every column, and these rows."""
    n, columns = program.n, [SparseColumn() for _ in program.columns]
    for place, v in enumerate(variables[n:]):
        for j, entry in program.rows[v - n].items():
            columns[j][place] = entry
    lower, upper = ([bounds[v] for v in variables] for bounds in (program.lower, program.upper))
    return Program(columns, program.cost, lower, upper)


def _worst_of_each_part(rows: list[int], parts: int, excess: Callable[[int], float]) -> list[int]:
    """The worst of all would be neighbours, which say much the same."""
    length = math.ceil(len(rows) / parts)
    return [max(rows[k : k + length], key=excess) for k in range(0, len(rows), length)]
