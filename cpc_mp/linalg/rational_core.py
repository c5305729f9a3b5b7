"""Dense exact linear algebra, in FLINT."""

from typing import Any

from flint import fmpq, fmpq_mat, nmod_mat
from gmpy2 import mpq

_PRIME = 2**61 - 1


class RationalCore:
    def __init__(self, rows: list[list[mpq]]) -> None:
        self._matrix = fmpq_mat([[_to_flint(value) for value in row] for row in rows])

    def pivots(self) -> list[tuple[int, int]]:
        if self._is_invertible_modulo_prime():
            return [(k, k) for k in range(self._matrix.nrows())]
        rows, columns = _leading(self._matrix.transpose()), _leading(self._matrix)
        return list(zip(rows, columns, strict=True))

    def solve(self, rhs: list[mpq]) -> list[mpq]:
        return _solve(self._matrix, rhs)

    def solve_transposed(self, rhs: list[mpq]) -> list[mpq]:
        return _solve(self._matrix.transpose(), rhs)

    def _is_invertible_modulo_prime(self) -> bool:
        """If so it is invertible, and that is far cheaper to learn."""
        size = self._matrix.nrows()
        integers: Any = self._matrix.numer_denom()[0]
        return size == self._matrix.ncols() and nmod_mat(integers, _PRIME).rank() == size


def _leading(matrix: Any) -> list[int]:
    """The first independent columns."""
    echelon, rank = matrix.rref()
    return [next(j for j, v in enumerate(row) if v) for row in echelon.tolist()[:rank]]


def _solve(matrix: Any, rhs: list[mpq]) -> list[mpq]:
    solution = matrix.solve(fmpq_mat(len(rhs), 1, [_to_flint(value) for value in rhs]))
    return [mpq(int(value.p), int(value.q)) for value in solution.entries()]


def _to_flint(value: mpq) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))
