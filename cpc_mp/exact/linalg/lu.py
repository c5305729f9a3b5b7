"""A sparse LU factorisation whose columns can be replaced, by Forrest and Tomlin's update.

Each pivot is a node, numbered in the order of elimination, so both factors are triangular in
the nodes. An update retires one node and adds another, with its row of the lower factor. A solve
visits only the nodes that it reaches. It marks them in a string of bytes, where finding the next
one costs less than in a heap.
"""

from collections.abc import Mapping, Sequence
from copy import copy

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.linalg.arithmetic import Arithmetic, Scalar, Sparse
from cpc_mp.exact.linalg.elimination import Elimination

_FORWARD, _BACKWARD = 1, -1
_NO_ROW = -1  # of the node that a replacement adds


class SparseLU:
    """Factors as many of the columns as are independent, and `columns` names those.

    Rows that get no pivot are given the column -e_i, under the name `first_filler + i`. Naming
    such columns in `fillers` is the quick way to include them.
    """

    def __init__(
        self,
        columns: Mapping[int, Sparse],
        rows: Sequence[int],
        field: Arithmetic,
        first_filler: int = 0,
        fillers: frozenset[int] = frozenset(),
        tolerance: Scalar = 0,
    ) -> None:
        self._is_noise, self._price = field.is_noise, field.price
        self._minus_one = field.number(-1)
        kernel = {
            j: column if fillers.isdisjoint(column) else _without(fillers, column)
            for j, column in timed(columns.items())
        }
        steps = Elimination(kernel, field, tolerance).steps
        pivoted = {step.row for step in steps}
        unpivoted = [i for i in rows if i not in pivoted]
        # The filled rows come first, where they take no part in the elimination.
        self._row_of = unpivoted + [step.row for step in steps]
        self._column_of = [first_filler + i for i in unpivoted] + [step.column for step in steps]
        self._row_node = row_node = {i: k for k, i in enumerate(self._row_of)}
        self.columns = column_node = {j: k for k, j in enumerate(self._column_of)}
        self._diagonal = [self._minus_one] * len(unpivoted) + [step.pivot for step in steps]

        first = len(unpivoted)
        self._lower_columns: list[Sparse] = [{} for _ in unpivoted]
        self._upper_rows: list[Sparse] = [{} for _ in unpivoted]
        self._lower_rows: list[Sparse] = [{} for _ in rows]
        self._upper_columns: list[Sparse] = [{} for _ in rows]
        for node, (_, j, _, rest, multipliers) in enumerate(timed(steps), first):
            below: Sparse = {}
            right: Sparse = {}
            for i, value in multipliers.items():
                if (k := row_node[i]) >= first:
                    below[k] = self._lower_rows[k][node] = value
            for other, value in rest.items():
                if other in column_node:
                    k = column_node[other]
                    right[k] = self._upper_columns[k][node] = value
            self._lower_columns.append(below)
            self._upper_rows.append(right)
            if not pivoted.issuperset(columns[j]):
                for i, value in columns[j].items():
                    if (k := row_node[i]) < first:
                        self._upper_rows[k][node] = self._upper_columns[node][k] = value
        self._retired: set[int] = set()
        self._fresh_nodes = len(rows)
        self._spike: Sparse = {}
        self.size = self._fresh_size = len(rows) + sum(
            map(len, self._lower_rows + self._upper_rows)
        )
        self.waste = 0.0  # an estimate of the work that fresh factors would have saved so far
        spend(2 * self.size + Cost.SUBSTITUTE * len(rows))

    @property
    def replacements(self) -> int:
        """And added rows."""
        return len(self._diagonal) - self._fresh_nodes

    def solve(self, rhs: Sparse) -> Sparse:
        """B^-1 rhs, by column. The rhs is remembered, as the column that `replace` brings in."""
        node = self._row_node
        x = self._substitute({node[i]: v for i, v in rhs.items()}, self._lower_columns, _FORWARD)
        for k in self._retired.intersection(x):
            del x[k]
        self._spike = dict(x)
        x = self._substitute(x, self._upper_columns, _BACKWARD, self._diagonal)
        return dict(zip(map(self._column_of.__getitem__, x), x.values(), strict=True))

    def solve_transposed(self, rhs: Sparse) -> Sparse:
        """B'^-1 rhs, by row."""
        y = {self.columns[j]: value for j, value in rhs.items()}
        y = self._substitute(y, self._upper_rows, _FORWARD, self._diagonal)
        y = self._substitute(y, self._lower_rows, _BACKWARD)
        y = dict(zip(map(self._row_of.__getitem__, y), y.values(), strict=True))
        y.pop(_NO_ROW, None)
        return y

    def replace(self, leaving: int, entering: int, pivot: Scalar) -> None:
        """The last rhs of `solve` takes the place of a column, where its solution had `pivot`."""
        old, new = self.columns.pop(leaving), len(self._diagonal)
        rows, columns, spike = self._upper_rows, self._upper_columns, self._spike
        for k in rows[old]:
            columns[k] = column = columns[k].copy()
            del column[old]
        # The old row, less these multiples of later rows, becomes the new one.
        multipliers = self._substitute(dict(rows[old]), rows, _FORWARD, self._diagonal)
        multipliers[old] = self._minus_one
        spike.pop(old, None)
        for k in columns[old].keys() | spike.keys():
            rows[k] = row = rows[k].copy()
            row.pop(old, None)
            if k in spike:
                row[new] = spike[k]
        rows[old], columns[old] = {}, {}
        self._retired.add(old)
        diagonal = self._diagonal[old] * pivot  # as the determinant changes
        self._add_node(_NO_ROW, entering, multipliers, diagonal, spike)

    def _add_node(
        self, row: int, column: int, lower_row: Sparse, diagonal: Scalar, upper_column: Sparse
    ) -> None:
        self.columns[column] = node = len(self._diagonal)
        self._row_of.append(row)
        self._column_of.append(column)
        self._diagonal.append(diagonal)
        for k, multiplier in lower_row.items():
            self._lower_columns[k] = self._lower_columns[k] | {node: multiplier}
        self._lower_columns.append({})
        self._lower_rows.append(lower_row)
        self._upper_columns.append(upper_column)
        self._upper_rows.append({})
        self.size += 1 + len(lower_row) + len(upper_column)

    def copied(self) -> "SparseLU":
        """It shares the lines of both factors, so a line is only ever replaced, not changed."""
        lu = copy(self)
        lu.columns, lu._diagonal = dict(self.columns), list(self._diagonal)
        lu._retired = set(self._retired)
        lu._row_of, lu._column_of = list(self._row_of), list(self._column_of)
        lu._lower_rows, lu._lower_columns = list(self._lower_rows), list(self._lower_columns)
        lu._upper_rows, lu._upper_columns = list(self._upper_rows), list(self._upper_columns)
        return lu

    def rename(self, names: Sequence[int]) -> None:
        """Column j is now called names[j]."""
        self._column_of = [names[j] for j in self._column_of]
        self.columns = {names[j]: node for j, node in self.columns.items()}

    def add_rows(self, rows: Mapping[int, Sparse], first_filler: int) -> None:
        """Further rows, given by column, with their fillers."""
        self._row_node = dict(self._row_node)
        for i, row in rows.items():
            entries = {self.columns[j]: value for j, value in row.items() if j in self.columns}
            multipliers = self._substitute(entries, self._upper_rows, _FORWARD, self._diagonal)
            self._row_node[i] = len(self._diagonal)
            self._add_node(i, first_filler + i, multipliers, self._minus_one, {})

    def _substitute(
        self, x: Sparse, lines: list[Sparse], order: int, diagonal: list[Scalar] | None = None
    ) -> Sparse:
        """Solve a triangular system, using up x. `lines[k]` are the nodes that x_k enters."""
        check_time()
        reached = bytearray(len(lines))
        for k in x:
            reached[k] = 1
        solution: Sparse = {}
        before: Sparse = {}  # each sum before its last term
        is_noise, work = self._is_noise, 0
        k = -1 if order == _FORWARD else len(lines)
        while (k := reached.find(1, k + 1) if order == _FORWARD else reached.rfind(1, 0, k)) >= 0:
            value = x[k]
            if k in before and (is_noise(value, before[k]) if is_noise else not value):
                continue
            if diagonal:
                value /= diagonal[k]
            solution[k] = value
            if line := lines[k]:
                work += len(line)
                value = -value
                for i, entry in line.items():
                    if i in x:
                        before[i] = old = x[i]
                        x[i] = old + entry * value
                    else:
                        x[i] = entry * value
                        reached[i] = 1
        work += Cost.SUBSTITUTE * len(x)
        spend(int(self._price * work))
        self.waste += min(work / 2, (self.size - self._fresh_size) / 4)
        return solution


def _without(rows: frozenset[int], column: Sparse) -> Sparse:
    return {i: value for i, value in column.items() if i not in rows}
