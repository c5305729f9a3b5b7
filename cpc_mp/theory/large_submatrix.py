"""A submatrix with a large determinant, for when the largest is too costly to find.

The square submatrices of A are the bases of (A, I). A pivot in the tableau of one leads to a
neighbour, with a row and a column added, removed or exchanged, and multiplies the determinant by
the pivot. So the search first grows a submatrix by the largest pivots, and then takes any pivot
that enlarges the determinant.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.rationals import bit_length
from cpc_mp.exact.linalg.sparse import transposed
from cpc_mp.exact.program import ONE, ZERO
from cpc_mp.interior.backends.protocol import SparseColumn
from cpc_mp.interior.cone.subdeterminant_m import Submatrix, product_cost

_WORK_BUDGET = 2_000_000  # products; a few seconds


def large_submatrix(columns: Sequence[SparseColumn], rows: int) -> Submatrix:
    tableau, best = _Tableau(columns, rows), Submatrix([], [], ZERO)
    for is_growing in (True, False):
        while tableau.work < _WORK_BUDGET and (pivot := tableau.best_pivot(is_growing)):
            tableau.exchange(*pivot)
            if tableau.determinant > best.value and (found := tableau.submatrix()).rows:
                best = found
    return best


class _Tableau:
    """The tableau of a basis of (A, I). Column j of A is variable j, and column i of I is ~i."""

    def __init__(self, columns: Sequence[SparseColumn], rows: int) -> None:
        self._lines = {~i: line for i, line in enumerate(transposed(columns, rows))}
        self._height = rows
        self._peaks: dict[tuple[int, bool], tuple[mpq, int]] = {}
        self.determinant, self.work = ONE, 0

    def best_pivot(self, is_growing: bool) -> tuple[int, int] | None:
        """The largest that adds a row and a column; or else the largest of all, if it gains."""
        self.work += self._height
        leaving = [variable for variable in self._lines if variable < 0 or not is_growing]
        peaks = ((*self._peak(variable, is_growing), variable) for variable in leaving)
        size, entering, variable = max(peaks, default=(ZERO, 0, 0))
        return (variable, entering) if size > (0 if is_growing else 1) else None

    def exchange(self, leaving: int, entering: int) -> None:
        line = self._lines.pop(leaving)
        pivot = line.pop(entering)
        self.determinant *= abs(pivot)
        line = {k: value / pivot for k, value in line.items()} | {leaving: 1 / pivot}
        cost = len(line) * product_cost(2 * max(map(bit_length, line.values())))
        for variable, other in self._lines.items():
            if self.work >= _WORK_BUDGET:
                break  # the search ends here, and only the basis is read
            if factor := other.pop(entering, None):
                check_time()
                self.work += cost
                self._forget(variable)
                for k, value in line.items():
                    other[k] = other.get(k, ZERO) - factor * value
        self._forget(leaving)
        self._lines[entering] = line

    def submatrix(self) -> Submatrix:
        rows = [i for i in range(self._height) if ~i not in self._lines]
        return Submatrix(rows, sorted(j for j in self._lines if j >= 0), self.determinant)

    def _peak(self, variable: int, only_in_a: bool) -> tuple[mpq, int]:
        if (variable, only_in_a) not in self._peaks:
            line = self._lines[variable]
            sizes = ((abs(value), k) for k, value in line.items() if k >= 0 or not only_in_a)
            self._peaks[variable, only_in_a] = max(sizes, default=(ZERO, 0))
        return self._peaks[variable, only_in_a]

    def _forget(self, variable: int) -> None:
        for only_in_a in (True, False):
            self._peaks.pop((variable, only_in_a), None)
