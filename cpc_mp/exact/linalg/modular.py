"""A sparse integer matrix factored modulo p^k, with FLINT on the dense core that fill-in leaves.

In Python a product of long numbers costs little more than one of short ones, so a long modulus
gives many digits of the solution for each pass over the factors.
"""

from collections.abc import Mapping
from functools import cache
from operator import mul
from typing import Any

from gmpy2 import invert, mpz, next_prime, t_mod

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.linalg.arithmetic import EXACT, Sparse
from cpc_mp.exact.linalg.elimination import Elimination, EliminationStep, Singular

PRIME_BITS = 61
_SMALLEST_CORE = 30  # a smaller one is eliminated sooner than FLINT is imported
# The place of its right-hand side, its unknown, its entries on the known ones, and 1 / its pivot
_Equation = tuple[int, int, Sparse, mpz | None]


@cache
def word_prime(index: int) -> int:
    return int(next_prime(2**PRIME_BITS + (index << 20)))


def integer_dot(entries: Sparse, values: Mapping[int, mpz]) -> mpz:
    return sum(map(mul, entries.values(), map(values.__getitem__, entries)))


class ModularLU:
    """The factors modulo p^k. Raises `Singular` if the prime divides the determinant."""

    def __init__(self, columns: Mapping[int, Sparse], prime: int, power: int) -> None:
        self.modulus = mpz(prime) ** power
        elimination = ModularElimination(columns, prime, self.modulus)
        steps, core_columns = elimination.steps, elimination.core_columns
        core_rows = list(elimination.core_rows)
        if not len(core_rows) == len(core_columns) == len(columns) - len(steps):
            raise Singular
        self._core = _Core(elimination, prime, power) if core_rows else None
        left: dict[int, Sparse] = {i: {} for column in columns.values() for i in column}
        above: dict[int, Sparse] = {j: {} for j in columns}
        for row, _, _, rest, multipliers in timed(steps):
            for i, multiplier in multipliers.items():
                left[i][row] = multiplier
            for j, entry in rest.items():
                above[j][row] = entry
        # Each solve is a sweep down to the core, and one back from it.
        self._sweeps: dict[bool, tuple[list[_Equation], list[_Equation]]] = {
            False: (
                [(i, i, left[i], None) for i in (*(step.row for step in steps), *core_rows)],
                [(i, j, rest, inverse) for i, j, inverse, rest, _ in reversed(steps)],
            ),
            True: (
                [(j, i, above[j], inverse) for i, j, inverse, _, _ in steps]
                + [(j, ~k, above[j], None) for k, j in enumerate(core_columns)],
                [(i, i, multipliers, None) for i, _, _, _, multipliers in reversed(steps)],
            ),
        }
        self._core_places = {
            False: (core_rows, core_columns),
            True: ([~k for k in range(len(core_columns))], core_rows),
        }
        self._size = sum(len(step.rest_of_row) + len(step.multipliers) + 8 for step in steps)

    def solve(self, rhs: Sparse, transposed: bool = False) -> Sparse:
        spend(self._size)
        (down, back), x = self._sweeps[transposed], {}
        halfway = self._sweep(down, rhs, {})
        if self._core:
            given, found = self._core_places[transposed]
            x = dict(
                zip(found, self._core.solve([halfway[k] for k in given], transposed), strict=True)
            )
        return self._sweep(back, halfway, x)

    def _sweep(self, equations: list[_Equation], rhs: Sparse, x: Sparse) -> Sparse:
        modulus, known = self.modulus, x.__getitem__
        for place, unknown, entries, inverse in timed(equations):
            value = rhs[place]
            if entries:
                value -= sum(map(mul, entries.values(), map(known, entries)))
            x[unknown] = (value * inverse if inverse else value) % modulus
        return x


class ModularElimination(Elimination):
    """Elimination of integers modulo a power of a prime.

    An entry is reduced only when it is used, and a step holds its pivot's inverse.
    """

    def __init__(self, columns: Mapping[int, Sparse], prime: int, modulus: mpz) -> None:
        self._prime, self._modulus = mpz(prime), modulus
        super().__init__(columns, EXACT, smallest_core=_SMALLEST_CORE)

    def _stable_rows(self, j: int) -> list[int]:
        return [i for i in self._in_column[j] if self._rows[i][j] % self._prime]

    def _step(self, row: int, column: int, rest: Sparse, below: Sparse) -> EliminationStep:
        modulus, pivot = self._modulus, rest.pop(column)
        inverse = pivot if abs(pivot) == 1 else invert(pivot, modulus)
        rest = {j: t_mod(entry, modulus) for j, entry in rest.items()}  # keeps -1 short
        multipliers = {i: t_mod(entry * inverse, modulus) for i, entry in below.items()}
        return EliminationStep(row, column, inverse, rest, multipliers)


class _Core:
    """FLINT inverts it modulo p, and a solution modulo p^k is found one digit at a time."""

    def __init__(self, elimination: Elimination, prime: int, power: int) -> None:
        import flint

        self._flint: Any = flint  # its type stubs lack the arithmetic
        self._prime, self._power = prime, power
        modulus, names = mpz(prime) ** power, elimination.core_columns
        entries = []
        for row in elimination.core_rows.values():
            check_time()
            entries += [int(t_mod(row[j], modulus)) if j in row else 0 for j in names]
        matrix = self._flint.fmpz_mat(len(names), len(names), entries)
        spend(3 * len(entries) + len(names) ** 3 // Cost.FLINT_SPEEDUP)
        try:
            inverse = self._flint.nmod_mat(matrix, prime).inv()
        except ZeroDivisionError:
            raise Singular from None
        self._sides = {False: (matrix, inverse), True: (matrix.transpose(), inverse.transpose())}

    def solve(self, rhs: list[mpz], transposed: bool) -> list[mpz]:
        (matrix, inverse), flint, p = self._sides[transposed], self._flint, self._prime
        residual = flint.fmpz_mat(len(rhs), 1, list(map(int, rhs)))
        x = flint.fmpz_mat(len(rhs), 1)
        for place in range(self._power):
            check_time()
            spend(len(rhs) * (4 + len(rhs) // 20))
            digits = (inverse * flint.nmod_mat(residual, p)).entries()
            digit = flint.fmpz_mat(len(rhs), 1, list(map(int, digits)))
            x += digit * p**place
            residual = (residual - matrix * digit) / p
        return [mpz(int(value)) for value in x.entries()]
