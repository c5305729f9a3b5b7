"""Independent rows and columns of a rational matrix, decided exactly."""

from collections.abc import Mapping, Sequence
from heapq import heappop, heapreplace
from typing import Any

from gmpy2 import mpz

from cpc_mp.core.clock import check_time
from cpc_mp.exact.linalg.arithmetic import EXACT, Arithmetic, NoiseTest, Sparse
from cpc_mp.exact.linalg.elimination import Elimination
from cpc_mp.exact.linalg.modular import ModularElimination, word_prime
from cpc_mp.exact.linalg.sparse import cleared

_SMALLEST_CORE = 16  # stored checkpoints depend on which rows are chosen, and so on this
_LONGEST_SPARSE_COLUMN = 40  # once even the shortest is longer, FLINT's dense elimination wins


def largest_regular_block(columns: Sequence[Sparse]) -> list[tuple[int, int]]:
    """The (row, column) pairs of a largest nonsingular submatrix."""
    elimination = Elimination(dict(enumerate(columns)), EXACT, smallest_core=_SMALLEST_CORE)
    pivots = [(step.row, step.column) for step in elimination.steps]
    if not elimination.core_columns:
        return pivots

    import flint

    rows, names = list(elimination.core_rows), elimination.core_columns
    integer_rows = (cleared(row)[0] for row in elimination.core_rows.values())
    integers: Any = flint.fmpz_mat([[int(row.get(j, 0)) for j in names] for row in integer_rows])
    matrix: Any = flint.nmod_mat(integers, word_prime(0))
    if matrix.rank() < min(len(rows), len(names)):
        matrix = integers  # only a full rank modulo a prime is sure to be the true rank
    pairs = zip(_leading(matrix.transpose()), _leading(matrix), strict=True)
    return pivots + [(rows[i], names[j]) for i, j in pairs]


def independent_columns(groups: Sequence[Mapping[int, Sparse]]) -> list[int]:
    """As many independent columns of the first group as there are, then of the next, and so on.

    Columns that are independent modulo a prime are independent in rationals. By very rare chance
    one is passed over that could have been taken.
    """
    elimination = _InOrderOfGroups(groups)
    chosen, rest = [step.column for step in elimination.steps], elimination.waiting()
    if not (rest and elimination.core_rows):
        return chosen

    import flint

    prime, places = word_prime(0), {j: k for k, j in enumerate(rest)}
    core: Any = flint.nmod_mat(len(elimination.core_rows), len(rest), prime)
    for i, row in enumerate(elimination.core_rows.values()):
        check_time()
        for j, entry in row.items():
            core[i, places[j]] = int(entry % prime)
    return chosen + [rest[k] for k in _leading(core)]


class _InOrderOfGroups(ModularElimination):
    """Pivots in the shortest column of the first group that has any, while that is sparse."""

    def __init__(self, groups: Sequence[Mapping[int, Sparse]]) -> None:
        self._queues = [sorted((len(a), j) for j, a in group.items()) for group in groups]
        columns = {j: cleared(a)[0] for group in groups for j, a in group.items()}
        super().__init__(columns, word_prime(0), mpz(word_prime(0)))

    def waiting(self) -> list[int]:
        """The columns that are left, in order."""
        return [j for queue in self._queues for _, j in queue if self._in_column.get(j)]

    def _noise_test(self, field: Arithmetic) -> NoiseTest:
        return lambda entry, _: not entry % self._prime

    def _next_pivot(self) -> tuple[int, int] | None:
        for queue in self._queues:
            while queue and self._rows:
                length, j = queue[0]
                if (now := len(self._in_column.get(j, ()))) > length:
                    heapreplace(queue, (now, j))
                elif now > _LONGEST_SPARSE_COLUMN:
                    return None
                else:
                    heappop(queue)
                    if now and (rows := self._stable_rows(j)):
                        return min(rows, key=lambda i: len(self._rows[i])), j
                    if now:
                        self._drop_column(j)
        return None


def _leading(matrix: Any) -> list[int]:
    """The first independent columns of one of FLINT's matrices."""
    check_time()
    echelon, *_, rank = matrix.rref()
    found: list[int] = []
    for j in range(matrix.ncols()):
        if len(found) < rank and int(echelon[len(found), j]):
            found.append(j)
    return found
