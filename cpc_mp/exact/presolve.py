"""Exact reductions of a program, each with the step that carries a proof back through it."""

from collections.abc import Callable
from dataclasses import dataclass

from gmpy2 import mpq

from cpc_mp.core.clock import check_time, timed
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.program import BASIC, LOWER, ONE, UPPER, ZERO, Basis, Bound, Program, sparse_dot

_MOST_PASSES = 30  # each pass is linear, and later ones find little


@dataclass
class _Proof:
    """An answer on its way back, at full size, with zeros for all that is not yet restored."""

    x: list[mpq]
    y: list[mpq]
    ray: list[mpq]
    cost_weight: int  # 0 in a Farkas proof, which is a dual solution for c = 0


class Presolve:
    """`reduced` is the smaller program, and `restore` maps its answer to one of the original.

    If the reductions alone show infeasibility, `answer` is the proof. Vertices map to vertices.
    """

    def __init__(self, program: Program) -> None:
        self._original, self._n = program, program.n
        self._columns = {j: dict(column) for j, column in enumerate(timed(program.columns))}
        self._rows = {i: dict(row) for i, row in enumerate(timed(program.rows))}
        self._cost = list(program.cost)
        self._lower, self._upper = list(program.lower), list(program.upper)
        self._undo: list[Callable[[_Proof], None]] = []
        self._undo_sides: list[Callable[[list[int]], None]] = []
        self._stale_rows, self._stale_columns = set(self._rows), set(self._columns)
        self._conflict: tuple[int, mpq] | None = None
        self._reduce()

        place = {i: k for k, i in enumerate(self._rows)}
        self._kept = variables = [*self._columns, *(self._n + i for i in self._rows)]
        self.reduced = Program(
            [{place[i]: v for i, v in column.items()} for column in timed(self._columns.values())],
            [self._cost[j] for j in self._columns],
            [self._lower[v] for v in variables],
            [self._upper[v] for v in variables],
        )
        self.answer: Answer | None = None
        if self._conflict:
            row, sign = self._conflict
            farkas = [sign if i == row else ZERO for i in self._rows]
            self.answer = self.restore(Answer("infeasible", y=farkas))
        elif not variables:
            self.answer = self.restore(Answer("optimal"))

    def restore(self, answer: Answer) -> Answer:
        n, m = self._n, self._original.m
        proof = _Proof([ZERO] * n, [ZERO] * m, [ZERO] * n, int(answer.status == "optimal"))
        for full, kept, values in (
            (proof.x, self._columns, answer.x),
            (proof.y, self._rows, answer.y),
            (proof.ray, self._columns, answer.ray),
        ):
            for k, value in zip(kept, values, strict=False):
                full[k] = value
        for undo in reversed(self._undo):
            check_time()
            undo(proof)
        return Answer(answer.status, proof.x, proof.y, proof.ray)

    def restore_basis(self, basis: Basis) -> Basis:
        """One of the original with the same x. A row that was dropped gets its slack."""
        sides = [BASIC] * len(self._lower)
        for v, side in zip(self._kept, basis.sides, strict=True):
            sides[v] = side
        for undo in reversed(self._undo_sides):
            undo(sides)
        return Basis(sides, None if basis.witness is None else self._kept[basis.witness])

    def _reduce(self) -> None:
        for _ in range(_MOST_PASSES):
            columns, self._stale_columns = self._stale_columns, set()
            for j in sorted(columns & self._columns.keys()):
                check_time()
                self._examine_column(j)
            rows, self._stale_rows = self._stale_rows, set()
            for i in sorted(rows & self._rows.keys()):
                check_time()
                self._examine_row(i)
                if self._conflict:
                    return

    def _examine_column(self, j: int) -> None:
        lower, upper, cost = self._lower[j], self._upper[j], self._cost[j]
        if lower is not None and (lower == upper or (cost >= 0 and self._rows_allow(j, -1))):
            self._fix(j, lower)
        elif upper is not None and cost <= 0 and self._rows_allow(j, +1):
            self._fix(j, upper)
        elif len(self._columns[j]) == 1:
            (i,) = self._columns[j]
            rhs = self._lower[self._n + i]
            if rhs is not None and rhs == self._upper[self._n + i]:
                self._absorb_slack(i, j, rhs)

    def _rows_allow(self, j: int, direction: int) -> bool:
        """Whether no row ever stops x_j from moving this way."""
        return all(
            (self._upper if (a > 0) == (direction > 0) else self._lower)[self._n + i] is None
            for i, a in self._columns[j].items()
        )

    def _examine_row(self, i: int) -> None:
        lower, upper = self._lower[self._n + i], self._upper[self._n + i]
        least, most = self._extreme(i, -1), self._extreme(i, +1)
        for sign, bound, reach in ((ONE, lower, most), (-ONE, upper, least)):
            if bound is not None and reach is not None and sign * (bound - reach) >= 0:
                if bound == reach:
                    self._force(i, sign)
                else:
                    self._conflict = i, sign
                return
        never_below = lower is None or (least is not None and least >= lower)
        never_above = upper is None or (most is not None and most <= upper)
        if never_below and never_above:
            self._drop_row(i)
        elif len(self._rows[i]) == 1:
            self._row_to_bounds(i)

    def _extreme(self, i: int, direction: int) -> Bound:
        """The most (+1) or the least (-1) that the bounds of its columns let row i be."""
        total = ZERO
        for j, a in self._rows[i].items():
            bound = (self._upper if (a > 0) == (direction > 0) else self._lower)[j]
            if bound is None:
                return None
            total += a * bound
        return total

    def _fix(self, j: int, value: mpq) -> None:
        for i, a in self._columns.pop(j).items():
            del self._rows[i][j]
            self._stale_rows.add(i)
            for bounds in (self._lower, self._upper):
                if value and (bound := bounds[self._n + i]) is not None:
                    bounds[self._n + i] = bound - a * value

        def undo(proof: _Proof) -> None:
            proof.x[j] = value

        def undo_sides(sides: list[int]) -> None:
            sides[j] = LOWER if value == self._lower[j] else UPPER

        self._undo.append(undo)
        self._undo_sides.append(undo_sides)

    def _drop_row(self, i: int) -> dict[int, mpq]:
        row = self._rows.pop(i)
        for j in row:
            del self._columns[j][i]
        self._stale_columns.update(row)
        return row

    def _force(self, i: int, sign: mpq) -> None:
        """Row i holds only with every column at a bound. Its multiplier makes that optimal."""
        row = self._drop_row(i)
        costs = {j: self._cost[j] for j in row}

        def undo(proof: _Proof) -> None:
            ratios = (sign * self._reduced_cost(proof, j, costs[j]) / a for j, a in row.items())
            proof.y[i] = sign * max([ZERO, *ratios])

        self._undo.append(undo)
        for j, a in row.items():
            bound = (self._upper if sign * a > 0 else self._lower)[j]
            assert bound is not None  # or the row would have no finite reach
            self._fix(j, bound)

    def _row_to_bounds(self, i: int) -> None:
        """A row with one entry is a bound. If that bound is used, the row takes its multiplier."""
        ((j, a),) = self._drop_row(i).items()
        ends = [self._lower[self._n + i], self._upper[self._n + i]]
        lower, upper = (None if end is None else end / a for end in (ends if a > 0 else ends[::-1]))
        old_lower, old_upper, cost = self._lower[j], self._upper[j], self._cost[j]
        sets_lower = lower is not None and (old_lower is None or lower > old_lower)
        sets_upper = upper is not None and (old_upper is None or upper < old_upper)
        self._lower[j] = lower if sets_lower else old_lower
        self._upper[j] = upper if sets_upper else old_upper
        self._stale_rows.update(self._columns[j])

        def undo(proof: _Proof) -> None:
            reduced = self._reduced_cost(proof, j, cost)
            uses_row = sets_lower if reduced > 0 else sets_upper
            if uses_row:
                proof.y[i] = reduced / a

        def undo_sides(sides: list[int]) -> None:
            if (sides[j] == LOWER and sets_lower) or (sides[j] == UPPER and sets_upper):
                sides[self._n + i] = sides[j] if a > 0 else -sides[j]
                sides[j] = BASIC

        self._undo.append(undo)
        self._undo_sides.append(undo_sides)

    def _absorb_slack(self, i: int, j: int, rhs: mpq) -> None:
        """x_j is only in equation i, so x_j = (rhs - rest) / a and its bounds pass to the rest."""
        a = self._rows[i].pop(j)
        del self._columns[j]
        rest, price = dict(self._rows[i]), self._cost[j] / a
        for k, value in rest.items():
            self._cost[k] -= price * value
        ends = [None if end is None else rhs - a * end for end in (self._upper[j], self._lower[j])]
        self._lower[self._n + i], self._upper[self._n + i] = ends if a > 0 else ends[::-1]
        self._stale_rows.add(i)
        self._stale_columns.update(rest)

        def undo(proof: _Proof) -> None:
            proof.x[j] = (rhs - sparse_dot(rest, proof.x)) / a
            proof.ray[j] = -sparse_dot(rest, proof.ray) / a
            proof.y[i] += proof.cost_weight * price

        def undo_sides(sides: list[int]) -> None:
            side = sides[self._n + i]
            sides[j] = -side if a > 0 else side
            sides[self._n + i] = LOWER

        self._undo.append(undo)
        self._undo_sides.append(undo_sides)

    def _reduced_cost(self, proof: _Proof, j: int, cost: mpq) -> mpq:
        """At the stage being undone: rows that were dropped before it still have y = 0."""
        return proof.cost_weight * cost - sparse_dot(self._original.columns[j], proof.y)
