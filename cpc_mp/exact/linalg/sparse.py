"""Vectors as dicts of their nonzeros, and matrices as lists of those.

A rounded sum counts as zero once its field's `is_noise` says so.
"""

from collections.abc import Mapping, Sequence

from gmpy2 import lcm, mpq, mpz

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.work import spend
from cpc_mp.exact.linalg.arithmetic import NoiseTest, Scalar, Sparse

_ZERO, _ONE = mpq(0), mpz(1)
_WORD_BITS = 64
_LONG_BITS = 500  # from here on a gcd costs more than the Python that avoids it


def transposed(lines: Sequence[Sparse], count: int) -> list[Sparse]:
    crossing: list[Sparse] = [{} for _ in range(count)]
    for j, line in enumerate(timed(lines)):
        for i, value in line.items():
            crossing[i][j] = value
    return crossing


def transposed_by_key(lines: Mapping[int, Sparse]) -> dict[int, Sparse]:
    """For a part of a matrix. Empty lines are left out."""
    crossing: dict[int, Sparse] = {}
    for j, line in timed(lines.items()):
        for i, value in line.items():
            crossing.setdefault(i, {})[j] = value
    return crossing


def add_multiple(
    total: Sparse, factor: Scalar, vector: Sparse, is_noise: NoiseTest | None = None
) -> None:
    """total += factor * vector."""
    if not factor:
        return
    spend(2 * len(vector))
    for k, entry in vector.items():
        old = total.get(k)
        if old is None:
            total[k] = factor * entry
        elif (new := old + factor * entry) and not (is_noise and is_noise(new, old)):
            total[k] = new
        else:
            del total[k]


def combination(
    weights: Sparse, lines: Sequence[Sparse], is_noise: NoiseTest | None = None
) -> Sparse:
    """The sum of weights[k] * lines[k]."""
    total: Sparse = {}
    before: Sparse = {}
    work = 0
    for k, weight in timed(weights.items()):
        work += len(lines[k]) + 1
        for i, entry in lines[k].items():
            if i in total:
                before[i] = old = total[i]
                total[i] = old + weight * entry
            else:
                total[i] = weight * entry
    for i, old in before.items():
        if is_noise(total[i], old) if is_noise else not total[i]:
            del total[i]
    spend(work + 2 * len(before))
    return total


def cleared(values: Sparse) -> tuple[Sparse, mpz]:
    """The values times their common denominator, as integers, and that denominator."""
    check_time()
    denominators = {value.denominator for value in values.values()}
    common = lcm(_ONE, *denominators)
    if common == 1:
        return {k: value.numerator for k, value in values.items()}, common
    return _times(values, denominators, common), common


def cleared_if_related(values: Sparse) -> tuple[Sparse, mpz]:
    """As `cleared`, but the values as they are, and 1, if they are short or would be far longer."""
    denominators = {value.denominator for value in values.values()}
    if (longest := max(denominators, default=_ONE).bit_length()) <= _WORD_BITS:
        return values, _ONE
    most, common = _LONG_BITS + 4 * longest, _ONE
    for denominator in timed(denominators):
        common = lcm(common, denominator)
        if common.bit_length() > most:
            return values, _ONE
    return _times(values, denominators, common), common


def _times(values: Sparse, denominators: set[mpz], common: mpz) -> Sparse:
    lacking = {denominator: common // denominator for denominator in timed(denominators)}
    return {k: value.numerator * lacking[value.denominator] for k, value in timed(values.items())}


def dot(entries: Sparse, values: Mapping[int, mpq]) -> mpq:
    terms = [entry * values[k] for k, entry in entries.items() if k in values]
    if len(terms) < 3 or terms[0].denominator.bit_length() < _LONG_BITS:
        return sum(terms, _ZERO)
    integers, common = cleared(dict(enumerate(terms)))
    return sum(integers.values()) / mpq(common)
