"""Dense exact linear algebra: Dixon's p-adic lifting on FLINT's integer and modular matrices.

FLINT has a whole solver, but it cannot be interrupted, and it forgets its work between calls.
"""

from functools import cached_property, reduce
from typing import Any

import flint
from gmpy2 import isqrt, lcm, mpq, mpz, next_prime

from cpc_mp.base.clock import check_time

fmpz_mat: Any = flint.fmpz_mat  # their type stubs lack the arithmetic
nmod_mat: Any = flint.nmod_mat
_FIRST_PRIME = int(next_prime(2**61))
_SPARE_BITS = 32  # a wrong fraction leaves this much of the modulus unused only by rare chance


class RationalCore:
    """The matrix is Z with each row divided by its scale, where Z holds integers."""

    def __init__(self, rows: list[list[mpq]]) -> None:
        cleared = [_cleared(row) for row in rows]
        self._scales = [scale for _, scale in cleared]
        self._z = fmpz_mat([integers for integers, _ in cleared])

    def pivots(self) -> list[tuple[int, int]]:
        height, width = self._z.nrows(), self._z.ncols()
        matrix = nmod_mat(self._z, _FIRST_PRIME)
        rank = matrix.rank()
        if rank == height == width:
            return [(k, k) for k in range(rank)]
        if rank < min(height, width):
            matrix = self._z  # only a full rank modulo a prime is sure to be the true rank
        return list(zip(_leading(matrix.transpose()), _leading(matrix), strict=True))

    def solve(self, rhs: list[mpq]) -> list[mpq]:
        scaled = [value * scale for value, scale in zip(rhs, self._scales, strict=True)]
        return _lift(self._z, self._inverse, scaled)

    def solve_transposed(self, rhs: list[mpq]) -> list[mpq]:
        solution = _lift(self._z.transpose(), self._inverse.transpose(), rhs)
        return [value * scale for value, scale in zip(solution, self._scales, strict=True)]

    @cached_property
    def _inverse(self) -> Any:
        """Modulo the first prime that does not divide the determinant."""
        prime = _FIRST_PRIME
        while True:
            check_time()
            try:
                return nmod_mat(self._z, prime).inv()
            except ZeroDivisionError:
                prime = int(next_prime(prime))


def _cleared(values: list[mpq]) -> tuple[list[int], mpz]:
    """The values times their common denominator, and that denominator."""
    check_time()
    common = reduce(lcm, {value.denominator for value in values}, mpz(1))
    return [int(value.numerator * (common // value.denominator)) for value in values], common


def _leading(matrix: Any) -> list[int]:
    """The first independent columns."""
    check_time()
    echelon, *_, rank = matrix.rref()
    return [next(j for j, v in enumerate(row) if v) for row in echelon.tolist()[:rank]]


def _lift(z: Any, inverse: Any, rhs: list[mpq]) -> list[mpq]:
    """Solve Z x = rhs, one digit in base p at a time, until the digits reveal fractions."""
    integers, scale = _cleared(rhs)
    size, p = len(rhs), inverse.modulus()
    b = residual = fmpz_mat(size, 1, integers)
    x, modulus, count = fmpz_mat(size, 1), 1, 0
    while True:
        digits = []
        for _ in range(2 + count // 3):
            check_time()
            digit = inverse * nmod_mat(residual, p)
            digits.append(fmpz_mat(size, 1, list(map(int, digit.entries()))))
            residual = (residual - z * digits[-1]) / p
        x += _from_digits(digits, p) * modulus
        modulus, count = modulus * p ** len(digits), count + len(digits)
        if found := _reconstruct(x.entries(), mpz(modulus)):
            tops, bottom = found
            if z * fmpz_mat(size, 1, list(map(int, tops))) == b * int(bottom):
                return [mpq(top, bottom * scale) for top in tops]


def _from_digits(digits: list[Any], base: int) -> Any:
    if len(digits) == 1:
        return digits[0]
    half = len(digits) // 2
    return _from_digits(digits[:half], base) + _from_digits(digits[half:], base) * base**half


def _reconstruct(residues: list[Any], modulus: mpz) -> tuple[list[mpz], mpz] | None:
    """Short numerators over one short denominator that equal the residues, if there are any."""
    limit = isqrt(modulus >> _SPARE_BITS)
    tops: list[mpz] = []
    bottom = mpz(1)
    for residue in residues:
        check_time()
        # Euclid's algorithm, stopped half way. It ends at once when `bottom` is already complete.
        previous, top = modulus, int(residue) * bottom % modulus
        earlier, factor = mpz(0), mpz(1)
        while top > limit:
            quotient, remainder = divmod(previous, top)
            previous, top, earlier, factor = top, remainder, factor, earlier - quotient * factor
        if factor < 0:
            top, factor = -top, -factor
        bottom *= factor
        if bottom > limit:
            return None
        tops = [value * factor for value in tops] if factor != 1 else tops
        tops.append(top)
    return tops, bottom
