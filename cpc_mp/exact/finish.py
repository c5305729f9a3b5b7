"""The exact finish of an interior method: crossover to a basis, a few pivots, and the prover."""

import math
from collections.abc import Callable
from contextlib import suppress

from cpc_mp.core.work import Budget, Pausing
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.crossover import TooManyPushes, crossover
from cpc_mp.exact.linalg.arithmetic import DOUBLES, EXACT, Arithmetic
from cpc_mp.exact.program import BASIC, Basis, Estimate, Program
from cpc_mp.exact.prover import Prover
from cpc_mp.exact.simplex.method import computed_in, simplex
from cpc_mp.exact.simplex.tableau import Tableau

# The first attempt has this limit and the budget for repair. Later ones get a multiple of both.
_SPARE_PUSHES = 50  # beyond the smaller side of A; more show that the face is not the optimal one

_MOST_CHEAP_PUSHES = 4000  # past this, iterating on a program without ties is cheaper still
_SMALL_SIZE = 3000  # up to here any pivot is cheap, even an exact one
_AFTER_DOUBLES = Arithmetic.rounded(256)


class Finish:
    """The way from an estimate to a proved answer, with more effort at each attempt.

    Estimates belong to `scaled`, which is the program up to a scaling and so has its bases.

    `basis` is the last one reached, for another method to go on from if the finish fails.
    """

    def __init__(self, program: Program, scaled: Program) -> None:
        self._program, self._scaled, self._prove = program, scaled, Prover(program)
        self._is_small = program.size <= _SMALL_SIZE
        self._effort = 0
        self.basis: Basis | None = None

    def attempt(
        self,
        estimate: Estimate,
        field: Arithmetic,
        without_ties: Callable[[], Pausing[Estimate]] | None = None,
    ) -> Pausing[Answer | None]:
        """The answer, or None if the estimate was not good enough.

        Where thousands of pushes would be needed, `without_ties` is asked for an estimate that is
        nearer to a basis.
        """
        self._effort += 1 + self._effort // 3
        # Where rounding hides the rank, m variables off their bounds may still be the basis.
        self.basis = (
            Basis(estimate.sides) if estimate.sides.count(BASIC) == self._program.m else None
        )
        if self.basis and (answer := self._prove(self.basis)):
            return answer
        with suppress(ArithmeticError, TooManyPushes):
            yield from self._cross_over(estimate, field, without_ties)
            for pivoting in (DOUBLES, _AFTER_DOUBLES) if field == DOUBLES else (field,):
                if answer := (yield from self._repair(self._scaled, pivoting)):
                    return answer
        if self.basis and self._is_small:
            return (yield from self._repair(self._program, EXACT))
        return None

    def _is_cheap(self, field: Arithmetic) -> bool:
        return field == DOUBLES and (self._is_small or not self._program.is_dense)

    def _cross_over(
        self,
        estimate: Estimate,
        field: Arithmetic,
        without_ties: Callable[[], Pausing[Estimate]] | None,
    ) -> Pausing[None]:
        program = self._scaled
        with field.active():
            tableau = Tableau(program, field)
        if without_ties and self._is_cheap(field):
            try:
                yield from crossover(tableau, estimate, _MOST_CHEAP_PUSHES)
            except TooManyPushes:
                yield from crossover(tableau, (yield from without_ties()), math.inf)
        else:
            side = 0 if program.is_dense and not self._is_small else min(program.m, program.n)
            pushes = self._effort * (_SPARE_PUSHES + side)
            yield from computed_in(field, crossover(tableau, estimate, pushes))
        self.basis = tableau.basis()

    def _repair(self, program: Program, field: Arithmetic) -> Pausing[Answer | None]:
        assert self.basis is not None
        with field.active():
            tableau = Tableau(program, field)
            tableau.load(self.basis)
        passes = Budget.CHEAP_REPAIR_PASSES if self._is_cheap(field) else Budget.REPAIR_PASSES
        found, work = None, self._effort * (Budget.REPAIR + passes * program.size)
        with suppress(ArithmeticError):
            found = yield from simplex(tableau, self.basis.witness, work)
        self.basis = found or tableau.basis()
        return self._prove(found) if found else None
