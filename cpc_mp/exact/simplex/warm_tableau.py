"""The exact tableau that a result keeps, and how it follows changes to its program and basis."""

from collections.abc import Iterable
from copy import copy
from itertools import zip_longest

from cpc_mp.core.clock import timed
from cpc_mp.core.work import spend, work_done
from cpc_mp.exact.linalg.arithmetic import EXACT, Scalar, Sparse
from cpc_mp.exact.linalg.sparse import add_multiple, dot
from cpc_mp.exact.program import BASIC, LOWER, ONE, Basis, Program
from cpc_mp.exact.simplex.tableau import Tableau

_UPDATES_ON_TRUST = 5  # count as free in a forecast, so that one dear column does not decide


class WarmTableau(Tableau):
    """An exact tableau that follows changes. Rationals do not drift, so y and d are corrected."""

    _priced: Sparse  # d as it was when y was solved for
    _outdated: set[int] | None  # the variables with another cost or status since then; None is all

    def __init__(self, program: Program, basis: Basis) -> None:
        super().__init__(program, EXACT)
        self.load(basis)

    def load(self, basis: Basis) -> None:
        self._outdated = None
        super().load(basis)

    def continued(self, program: Program, changed: Iterable[int]) -> "WarmTableau":
        """A copy with the same factors, for a program that has this one's matrix in it.

        Its further rows are basic. `changed` are its further columns, and the variables with
        another cost or other bounds.
        """
        t = copy(self)
        t.program, t.pivots, t.lu = program, 0, self.lu.copied()
        t.sides, t.is_fixed = list(self.sides), list(self.is_fixed)
        t.z, t._rows = dict(self.z), list(self._rows)
        t.columns = program.columns + self.columns[self.n :]
        t._true_lower, t._true_upper = program.lower, program.upper
        t._true_cost = dict(self._true_cost)
        if program.n > self.n:
            t._add_columns(program.n - self.n)
        if program.m > self.program.m:
            t._add_rows(self.program)
        t._take_up(set(changed))
        return t

    def _own_row(self, i: int) -> Sparse:
        """A row is shared with the earlier tableau until it is about to change."""
        self._rows[i] = row = self._rows[i].copy()
        return row

    def _add_columns(self, count: int) -> None:
        """Fixed at zero for now. The slacks make way for them."""
        n = self.n
        self.n, places = n + count, [*range(n), *range(n + count, len(self.sides) + count)]
        self.sides[n:n], self.is_fixed[n:n] = [LOWER] * count, [True] * count
        self.z, self.d = ({places[v]: a for v, a in part.items()} for part in (self.z, self.d))
        self.lu.rename(places)
        for i, v in enumerate(range(n, len(places))):
            if v in self._rows[i]:
                row = self._own_row(i)
                row[places[v]] = row.pop(v)

    def _add_rows(self, earlier: Program) -> None:
        program, n = self.program, self.n
        rows: dict[int, Sparse] = {i: {} for i in range(earlier.m, program.m)}
        for j, (column, before) in enumerate(zip_longest(program.columns, earlier.columns)):
            if column is not before:
                for i in column.keys() & rows.keys():
                    rows[i][j] = column[i]
        self.lu.add_rows(rows, n)
        for i, row in rows.items():
            self.columns.append({i: -ONE})
            self.sides.append(BASIC)
            self.is_fixed.append(program.is_fixed(n + i))
            self._rows.append({j: entry for j, entry in row.items() if self._can_enter(j)})
            if activity := sum(entry * self.z[j] for j, entry in row.items() if j in self.z):
                self.z[n + i] = activity

    def _take_up(self, changed: set[int]) -> None:
        program, moves = self.program, {}
        self.restore()
        for v in timed(changed):
            could_enter = self._can_enter(v)
            self.is_fixed[v] = program.is_fixed(v)
            _set_entry(self._true_cost, v, v < self.n and program.cost[v])
            if self.sides[v] != BASIC:
                self.sides[v] = side = program.resting_side(v, self.sides[v])
                if move := (self.bound(v, side) or 0) - self.z.get(v, 0):
                    moves[v] = move
            if could_enter != self._can_enter(v):
                for i, entry in self.columns[v].items():
                    _set_entry(self._own_row(i), v, not could_enter and entry)
        if moves:
            add_multiple(self.z, -1, self.image(moves))
            add_multiple(self.z, 1, moves)
        self.cost, self._priced, self._outdated = dict(self._true_cost), self.d, changed
        self.solve_dual()

    def move_to(self, basis: Basis) -> None:
        """As `load`, but by updates of the factors while those promise to cost less."""
        sides, start = basis.sides, work_done()
        entering = [v for v, side in enumerate(sides) if side == BASIC != self.sides[v]]
        for done, v in enumerate(entering, 1):
            column = self.column(v)
            leaving = next((k for k in column if sides[k] != BASIC), None)
            forecast = (work_done() - start) * len(entering) / (done + _UPDATES_ON_TRUST)
            if leaving is None or forecast > self.factor_work:
                return self.load(basis)
            self._replace(leaving, self.program.resting_side(leaving), v, column[leaving])
        for v, side in enumerate(sides):
            if side != self.sides[v] != BASIC:
                self.sides[v] = self.program.resting_side(v, side)
        self.restore()
        if self.is_refactorisation_due():
            self.refactorise()
        return self.solve()

    def _replace(self, leaving: int, side: int, entering: int, pivot: Scalar) -> None:
        for i in self.columns[leaving].keys() | self.columns[entering].keys():
            self._own_row(i)
        super()._replace(leaving, side, entering, pivot)
        if self._outdated is not None:
            self._outdated |= {leaving, entering}

    def solve_dual(self) -> None:
        """For the true costs. The y that leaves r on the basis is short by B'^-1 r."""
        if self._outdated is None or not self._correct_duals(self._outdated):
            super().solve_dual()
        self._priced, self._outdated = dict(self.d), set()

    def _correct_duals(self, outdated: set[int]) -> bool:
        """Unless the basic costs are as few as the residuals, and so no dearer to solve for."""
        d, residuals = dict(self._priced), Sparse()
        for v in timed(outdated):
            spend(2 * len(self.columns[v]))
            reduced = self.cost.get(v, 0) - dot(self.columns[v], self.y)
            _set_entry(d, v, self._can_enter(v) and reduced)
            _set_entry(residuals, v, self.sides[v] == BASIC and reduced)
        if residuals:
            if len(self.cost.keys() & self.lu.columns.keys()) <= len(residuals):
                return False
            self.y, correction = dict(self.y), self.lu.solve_transposed(residuals)
            add_multiple(self.y, 1, correction)
            add_multiple(d, -1, self.row(correction))
        self.d = d
        return True


def _set_entry(vector: Sparse, k: int, value: Scalar) -> None:
    if value:
        vector[k] = value
    else:
        vector.pop(k, None)
