"""M, the largest absolute determinant among all square submatrices of A.

Enumeration is hopeless, so the columns are swept instead. A state is the wedge product of the
columns chosen so far: its minors over every set of rows that later columns still touch. States
that are multiples of each other have the same future, so only the largest is kept. Banded
matrices then need a handful of states, however long they are.

The sweep finds the submatrix, and sympy computes its determinant.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import isqrt, mpfr, mpq

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.rationals import bit_length
from cpc_mp.exact.linalg.rank import largest_regular_block
from cpc_mp.exact.linalg.sparse import transposed
from cpc_mp.exact.program import ONE, ZERO, SparseColumn

Minors = dict[int, mpq]  # by the bit mask of their rows
Direction = tuple[tuple[int, mpq], ...]  # minors divided by the first
Choices = tuple[int, "Choices"] | None  # a linked list: column j as j, and row i as ~i
States = dict[Direction, tuple[mpq, Choices]]  # the largest scale, and how it was reached

_WORK_BUDGET = 150_000  # products; about half a second
_WORK_PER_ENTRY = 60  # beyond that budget, so that long banded matrices stay exact
_SHORT_BITS = 2048  # up to here, a product costs no more than the Python around it
_LONGEST_EXACT_BITS = 2**20  # of a minor or of Hadamard's product; past it a gcd takes long

# sympy's determinant is dense and cannot be interrupted. These limits keep it near a second.
_LARGEST_BLOCK = 300
_LARGEST_BLOCK_WORK = 4 * 10**7  # the rows, times the bits of all entries


class Submatrix(NamedTuple):
    """A square part of A."""

    rows: list[int]
    columns: list[int]
    value: mpq  # its absolute determinant, as the search found it


def largest_submatrix(columns: Sequence[SparseColumn], rows: int) -> Submatrix | None:
    """The one that attains M, or None if the sweep would take too long."""
    for lines in (columns, transposed(columns, rows)):
        if best := _sweep(_banded_order(lines)):
            (value, choices), chosen = best, []
            while choices:
                choice, choices = choices
                chosen.append(choice)
            across, along = sorted(~i for i in chosen if i < 0), sorted(j for j in chosen if j >= 0)
            return Submatrix(*((across, along) if lines is columns else (along, across)), value)
    return None


def hadamard_bound(columns: Sequence[SparseColumn], rows: int) -> mpq:
    """An upper bound on M."""
    return min(_hadamard(columns, rows), _hadamard(transposed(columns, rows), len(columns)))


def product_cost(bits: int) -> int:
    """Of exact arithmetic on numbers this long, in products of short ones."""
    return 1 + int((bits // _SHORT_BITS) ** 1.5)


def _banded_order(columns: Sequence[SparseColumn]) -> list[tuple[int, SparseColumn]]:
    """Numbered columns, in an order that finishes rows early."""
    numbered = ((j, column) for j, column in enumerate(columns) if column)
    return sorted(numbered, key=lambda pair: (min(pair[1]), max(pair[1])))


def _sweep(columns: list[tuple[int, SparseColumn]]) -> tuple[mpq, Choices] | None:
    last_use = {i: j for j, column in columns for i in column}
    entries = sum(len(column) for _, column in columns)
    budget = _WORK_BUDGET + _WORK_PER_ENTRY * min(entries, 4 * len(columns))
    states: States = {}  # of nonempty choices only: the empty minor is not a minor
    for j, column in columns:
        grown, sources = dict(states), [(((0, ONE),), (ONE, None)), *states.items()]
        # Measuring every number would cost as much as using it, so the newest state stands for all.
        newest, (scale, _) = sources[-1]
        bits = max(map(bit_length, column.values())) + max(bit_length(v) for _, v in newest)
        if bits + bit_length(scale) > _LONGEST_EXACT_BITS:
            return None
        cost = product_cost(bits)
        budget -= sum(len(direction) for direction, _ in sources) * len(column) * cost
        if budget < 0:
            return None
        for direction, (scale, choices) in sources:
            _keep(grown, _wedge(direction, column), scale, (j, choices))
        states = grown
        for row in (i for i in column if last_use[i] == j):
            budget -= sum(map(len, states)) * cost
            if budget < 0:
                return None
            states = _retire(states, row)
    return max(states.values(), key=lambda state: state[0], default=(ZERO, None))


def _wedge(direction: Direction, column: SparseColumn) -> Minors:
    """Laplace's expansion along one more column."""
    minors: Minors = {}
    for mask, minor in direction:
        check_time()
        for i, value in column.items():
            if not mask >> i & 1:
                term = -minor * value if (mask >> i).bit_count() % 2 else minor * value
                minors[mask | 1 << i] = minors.get(mask | 1 << i, ZERO) + term
    return minors


def _retire(states: States, row: int) -> States:
    """No later column touches this row, so each state either has used it or never will."""
    branched: States = {}
    bit = 1 << row
    for direction, (scale, choices) in states.items():
        used = {
            mask ^ bit: -minor if (mask & (bit - 1)).bit_count() % 2 else minor
            for mask, minor in direction
            if mask & bit
        }
        _keep(branched, used, scale, (~row, choices))
        _keep(
            branched, {mask: minor for mask, minor in direction if not mask & bit}, scale, choices
        )
    return branched


def _keep(states: States, minors: Minors, scale: mpq, choices: Choices) -> None:
    nonzero = sorted((mask, minor) for mask, minor in minors.items() if minor)
    if nonzero:
        check_time()
        first = nonzero[0][1]
        direction = tuple((mask, minor / first) for mask, minor in nonzero)
        state = scale * abs(first), choices
        if states.setdefault(direction, state)[0] < state[0]:
            states[direction] = state


def _hadamard(lines: Sequence[SparseColumn], most: int) -> mpq:
    """A determinant is at most the product of the lengths of its columns, or of its rows."""
    if sum(bit_length(v) for line in lines for v in line.values()) <= _LONGEST_EXACT_BITS:
        product = _product_of_squares(lines, most, mpq)
        return mpq(isqrt(-(-product.numerator // product.denominator) - 1) + 1)
    with gmpy2.context(precision=_SHORT_BITS, round=gmpy2.RoundUp, emax=gmpy2.get_emax_max()):
        return mpq(gmpy2.ceil(gmpy2.sqrt(_product_of_squares(lines, most, mpfr))))


def _product_of_squares(lines: Iterable[SparseColumn], most: int, number: Any) -> Any:
    """Of the lengths over 1, for the `most` longest lines, in this type of number."""
    squares, product = [], number(1)
    for line in lines:
        check_time()
        squares.append(sum(number(abs(value)) ** 2 for value in line.values()))
    for square in sorted(squares, reverse=True)[:most]:
        check_time()
        product *= max(square, 1)
    return product


def entries_of(columns: Sequence[SparseColumn], chosen: Submatrix) -> list[SparseColumn]:
    """The submatrix's own columns."""
    place = {i: k for k, i in enumerate(chosen.rows)}
    return [{place[i]: v for i, v in columns[j].items() if i in place} for j in chosen.columns]


def sympy_determinant(columns: Sequence[SparseColumn], chosen: Submatrix) -> mpq | None:
    """The submatrix's absolute determinant; None if it is empty, or too much for sympy.

    It is the product over the diagonal blocks of a block triangular form, so that long sparse
    matrices are within reach.
    """
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    if not (square := entries_of(columns, chosen)):
        return None
    # With the pivots of an elimination on the diagonal, the blocks are small.
    size, pivots = len(square), dict(largest_regular_block(square))
    lines = [square[pivots[i]] for i in range(size)] if len(pivots) == size else square
    entries = {
        k: {i: QQ(int(v.numerator), int(v.denominator)) for i, v in line.items()}
        for k, line in enumerate(timed(lines))
    }
    matrix, determinant = DomainMatrix(entries, (size, size), QQ), QQ.one
    for block in matrix.scc():
        check_time()
        inside = set(block)
        bits = sum(bit_length(v) for k in block for i, v in lines[k].items() if i in inside)
        if len(block) > _LARGEST_BLOCK or len(block) * bits > _LARGEST_BLOCK_WORK:
            return None
        dense = [[entries[k].get(i, QQ.zero) for i in block] for k in block]
        determinant *= DomainMatrix(dense, (len(block), len(block)), QQ).det()
    value = abs(mpq(int(determinant.numerator), int(determinant.denominator)))
    if value != chosen.value:
        raise ArithmeticError("sympy finds another determinant for M's submatrix; please report it")
    return value


def sympy_rational(value: mpq) -> Any:
    import sympy

    return sympy.Rational(int(value.numerator), int(value.denominator))
