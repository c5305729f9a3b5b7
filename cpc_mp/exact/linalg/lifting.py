"""Dixon's p-adic lifting: the exact solution of a square system, at a cost set by its length.

The solution is found modulo a growing power of a prime until its digits reveal fractions, and
those are then tested in the equations.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from operator import mul

from gmpy2 import divexact, mpz

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.rationals import lowest_terms
from cpc_mp.core.work import spend
from cpc_mp.exact.linalg.arithmetic import Sparse
from cpc_mp.exact.linalg.modular import PRIME_BITS, ModularLU, integer_dot
from cpc_mp.exact.linalg.sparse import cleared, transposed_by_key

_SPARE_BITS = 40  # a wrong fraction leaves this much of the modulus unused only by rare chance
_MARGIN = 200  # bits, for a factor that cancels in the blend, and for the spare ones
_LEADING_BITS = 240
_LIFTS_AIMED_AT = 12  # the modulus is chosen so that the longest solution takes about this many
_POWERS = range(3, 13)  # of the prime; a longer modulus costs as much per digit as it saves


class LiftingSolver:
    """The matrix is Z with each row divided by its scale, where Z holds integers."""

    def __init__(self, rows: Mapping[int, Sparse], prime: int) -> None:
        self._rows: dict[int, Sparse] = {}
        self._scales: Sparse = {}
        for i, row in rows.items():
            self._rows[i], self._scales[i] = cleared(row)
        self._columns = transposed_by_key(self._rows)
        lengths = [_bits(row) for row in self._rows.values()]
        self._entry_bits = max(lengths)
        # Hadamard's bound: no denominator is longer.
        self._most_bits = sum(lengths) + sum(len(row).bit_length() for row in rows.values())
        power = 2 * sum(lengths) // (_LIFTS_AIMED_AT * PRIME_BITS)
        self._lu = ModularLU(self._columns, prime, min(max(power, _POWERS[0]), _POWERS[-1]))
        self._denominator = mpz(1)  # of the last solution: a large factor of the determinant

    def solve(self, rhs: Sparse) -> Sparse:
        b, scale = cleared({i: rhs.get(i, 0) * scale for i, scale in self._scales.items()})
        tops, bottom = self._lift(self._rows, self._lu.solve, b)
        return _over(tops, bottom * scale)

    def solve_transposed(self, rhs: Sparse) -> Sparse:
        c, scale = cleared({j: rhs.get(j, 0) for j in self._columns})
        tops, bottom = self._lift(self._columns, partial(self._lu.solve, transposed=True), c)
        return _over({i: top * self._scales[i] for i, top in tops.items()}, bottom * scale)

    def _lift(
        self, equations: dict[int, Sparse], solve: Callable[[Sparse], Sparse], rhs: Sparse
    ) -> tuple[Sparse, mpz]:
        """The numerators of the solution, and their denominator."""
        base, residual, size = self._lu.modulus, rhs, sum(map(len, equations.values()))
        digits: list[Sparse] = []
        # A blend of all the unknowns has their denominator, so only it is tried at first.
        weights = [mpz(1 + k * k * 2654435761 % 1000003) for k in range(len(rhs))]
        blend, modulus = mpz(0), mpz(1)
        batch = 1 + max(_bits(rhs) - self._entry_bits, 0) // base.bit_length()  # fewer cannot do
        while True:
            for _ in range(batch):
                spend(3 * size)
                digits.append(digit := solve(residual))
                residual = {
                    i: divexact(residual[i] - integer_dot(equation, digit), base)
                    for i, equation in timed(equations.items())
                }
                blend += modulus * sum(map(mul, weights, digit.values()))
                modulus *= base
            batch = 1 + len(digits) // 6  # so that the trials cost a fixed share
            for tops, bottom in self._candidates(digits, blend, modulus):
                sums = ((i, integer_dot(line, tops)) for i, line in timed(equations.items()))
                if all(total == rhs[i] * bottom for i, total in sums):
                    self._denominator = bottom
                    return tops, bottom

    def _candidates(
        self, digits: list[Sparse], blend: mpz, modulus: mpz
    ) -> Iterator[tuple[Sparse, mpz]]:
        """With the denominator known, half as many digits suffice, unless the blend misleads."""
        base, most_bits = self._lu.modulus, self._most_bits
        for known in dict.fromkeys([self._denominator, mpz(1)]):
            if trial := _fractions({0: blend}, modulus, known, most_bits):
                top, bottom = trial[0][0], trial[1]
                needed = 1 + (max(abs(top), bottom).bit_length() + _MARGIN) // base.bit_length()
                for count in dict.fromkeys([min(needed, len(digits)), len(digits)]):
                    residues = _joined(digits[:count], base)
                    if found := _fractions(residues, base**count, bottom, most_bits):
                        yield found


def _joined(digits: list[Sparse], base: mpz) -> Sparse:
    """The vector with these digits, lowest first. Joining them in pairs keeps products short."""
    parts = [list(digit.values()) for digit in digits]
    while len(parts) > 1:
        pairs = zip(parts[::2], parts[1::2], strict=False)
        joined = [[p + q * base for p, q in timed(zip(*pair, strict=True))] for pair in pairs]
        parts, base = joined + parts[2 * len(joined) :], base * base
    return dict(zip(digits[0], parts[0], strict=True))


def _over(tops: Sparse, bottom: mpz) -> Sparse:
    quotients = zip(timed(tops), lowest_terms(tops.values(), bottom), strict=True)
    return {k: value for k, value in quotients if value}


def _bits(integers: Sparse) -> int:
    return int(max(map(abs, integers.values())).bit_length())


def _fractions(
    residues: Sparse, modulus: mpz, bottom: mpz, most_bits: int
) -> tuple[Sparse, mpz] | None:
    """Short numerators that equal the residues over one multiple of `bottom`, if there are any."""
    tops: Sparse = {}
    for j, residue in timed(residues.items()):
        used = bottom.bit_length()
        longest = min((modulus.bit_length() - used) // 2, most_bits - used + 1)
        found = _fraction(residue * bottom % modulus, modulus, longest) if longest > 0 else None
        if found is None:
            return None
        top, factor = found
        if factor != 1:
            bottom *= factor
            tops = {k: value * factor for k, value in tops.items()}
        tops[j] = top
    return tops, bottom


def _fraction(residue: mpz, modulus: mpz, longest: int) -> tuple[mpz, mpz] | None:
    """top / bottom = residue, with a bottom of at most `longest` bits (Monagan's rule).

    This is Euclid's algorithm, stopped before its first enormous quotient.
    """
    previous, top, earlier, bottom = modulus, residue, mpz(0), mpz(1)
    while previous.bit_length() - top.bit_length() <= _SPARE_BITS:
        check_time()
        if not top or bottom.bit_length() > longest:
            return None
        a, b, c, d = _leading_steps(previous, top)
        previous, top = a * previous + b * top, c * previous + d * top
        earlier, bottom = a * earlier + b * bottom, c * earlier + d * bottom
    return (top, bottom) if bottom > 0 else (-top, -bottom)


def _leading_steps(first: mpz, second: mpz) -> tuple[int, int, int, int]:
    """The matrix of those steps of Euclid's algorithm that the leading bits decide (Lehmer)."""
    shift = max(first.bit_length() - _LEADING_BITS, 0)
    u, v, a, b, c, d = int(first >> shift), int(second >> shift), 1, 0, 0, 1
    while v:
        q, r = divmod(u, v)
        next_c, next_d = a - q * c, b - q * d
        is_sure = min(r, v - r) > 2 * (abs(next_d) + abs(d))  # despite the bits that were cut off
        if not is_sure or q >> (_SPARE_BITS - 1):
            break
        u, v, a, b, c, d = v, r, c, d, next_c, next_d
    return (a, b, c, d) if b else (0, 1, 1, -int(first // second))
