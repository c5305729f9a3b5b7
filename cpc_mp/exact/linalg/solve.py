"""Exact solutions of a square sparse system, one triangular block at a time.

Most of a basis is triangular, and costs one division a row. The unknowns of a larger block share
a denominator, so they are lifted together.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple, Protocol

from cpc_mp.core.clock import timed
from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.linalg.arithmetic import EXACT, Sparse
from cpc_mp.exact.linalg.blocks import Block, triangular_blocks
from cpc_mp.exact.linalg.elimination import Singular
from cpc_mp.exact.linalg.lifting import LiftingSolver
from cpc_mp.exact.linalg.lu import SparseLU
from cpc_mp.exact.linalg.modular import word_prime
from cpc_mp.exact.linalg.sparse import dot, transposed_by_key

_LARGEST_RATIONAL_BLOCK = 6  # up to this size, elimination in rationals beats lifting


class BlockSolver(Protocol):
    def solve(self, rhs: Sparse) -> Sparse: ...

    def solve_transposed(self, rhs: Sparse) -> Sparse: ...


class Solutions(NamedTuple):
    """A regular matrix, a prime that suits it, and its latest right-hand sides and solutions."""

    columns: Mapping[int, Sparse]
    prime: int
    latest: dict[int, tuple[Sparse, Sparse]]  # 0 for the matrix, and 1 for its transpose


class LinearSystem:
    """A square matrix, factored for exact solves with it and with its transpose.

    Raises `Singular` if the matrix is singular, and by very rare chance if it is not.

    That happens when the prime of this `attempt` divides a determinant. Each has another prime.
    A matrix that the `earlier` solutions belong to is factored only for a new right-hand side.
    """

    def __init__(
        self,
        columns: Mapping[int, Sparse],
        attempt: int = 0,
        *,
        is_rational: bool = True,
        earlier: Solutions | None = None,
    ) -> None:
        self.earlier = earlier if earlier and earlier.columns == columns else None
        prime = self.earlier.prime if self.earlier else word_prime(attempt)
        self._columns, self._is_rational = columns, is_rational
        self.solutions = Solutions(columns, prime, {})
        self._rows = transposed_by_key(columns)
        if len(self._rows) != len(columns):
            raise Singular
        self._work = Cost.SOLVE_EXACTLY * (len(columns) + sum(map(len, columns.values())))
        spend(self._work)
        self._blocks = triangular_blocks(self._rows, columns)
        self._solvers = None if self.earlier else self._factored_blocks()

    @classmethod
    def of_regular(cls, columns: Mapping[int, Sparse]) -> "LinearSystem":
        """For a matrix that is known to have an inverse."""
        attempt = 0
        while True:
            with suppress(Singular):
                return cls(columns, attempt)
            attempt += 1

    def solve(self, rhs: Sparse) -> Sparse:
        """B^-1 rhs, by column."""
        return self._substitute(rhs, self._rows, self._blocks, 0, lambda solver: solver.solve)

    def solve_transposed(self, rhs: Sparse) -> Sparse:
        """B'^-1 rhs, by row."""
        blocks = reversed(self._blocks)
        return self._substitute(rhs, self._columns, blocks, 1, lambda s: s.solve_transposed)

    def _substitute(
        self,
        rhs: Sparse,
        equations: Mapping[int, Sparse],
        blocks: Iterable[Block],
        side: int,
        method: Callable[[BlockSolver], Callable[[Sparse], Sparse]],
    ) -> Sparse:
        """`side` is the place of the equation in a block's pairs; the other holds the unknown."""
        spend(self._work)
        if self.earlier and (latest := self.earlier.latest.get(side)) and latest[0] == rhs:
            self.solutions.latest[side] = latest
            return dict(latest[1])
        if self._solvers is None:
            self._solvers = self._factored_blocks()
        known: Sparse = {}
        for block in timed(blocks):
            if len(block) == 1:
                i, j = block[0][side], block[0][1 - side]
                if value := rhs.get(i, 0) - dot(equations[i], known):
                    known[j] = value / equations[i][j]
                continue
            own = (pair[side] for pair in block)
            rest = {i: value for i in own if (value := rhs.get(i, 0) - dot(equations[i], known))}
            if rest:
                known.update(method(self._solvers[block[0][0]])(rest))
        self.solutions.latest[side] = dict(rhs), dict(known)
        return known

    def _factored_blocks(self) -> dict[int, BlockSolver]:
        return {block[0][0]: self._factored(block) for block in self._blocks if len(block) > 1}

    def _factored(self, block: Block) -> BlockSolver:
        rows, columns = {i for i, _ in block}, {j for _, j in block}
        if len(block) > _LARGEST_RATIONAL_BLOCK:
            entries = _within(self._rows, rows, columns)
            if self._is_rational:
                return LiftingSolver(entries, self.solutions.prime)
            from cpc_mp.exact.linalg.extension import ExtensionSolver

            if ExtensionSolver.suits(entries):
                return ExtensionSolver(entries, self.solutions.prime)
        lu = SparseLU(_within(self._columns, columns, rows), list(rows), EXACT, max(columns) + 1)
        if lu.columns.keys() != columns:
            raise Singular
        return lu


def _within(lines: Mapping[int, Sparse], own: set[int], entries: set[int]) -> dict[int, Sparse]:
    return {i: {j: v for j, v in lines[i].items() if j in entries} for i in timed(own)}
