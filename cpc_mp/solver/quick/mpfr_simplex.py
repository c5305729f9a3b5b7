"""The simplex method in MPFR, from the best basis so far.

It wins on sparse or tall models that defeat doubles. The digits double whenever rounding gets in
the way, or the prover refutes the result.
"""

import math
from contextlib import suppress

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.work import Pausing, work_done
from cpc_mp.exact.linalg.arithmetic import Arithmetic
from cpc_mp.exact.program import BASIC, Basis
from cpc_mp.exact.simplex.method import computed_in, crash_basis, primal_phase_one, simplex
from cpc_mp.exact.simplex.tableau import Tableau
from cpc_mp.solver.quick.search import Guesses, Search
from cpc_mp.solver.quick.sifting import sifted, suits_sifting

_FIRST_BITS = 320  # in Python, fewer would be hardly any quicker
_WIDE = 5  # columns for each row
_REPAIR_PASSES = 30  # over a wide program, for dual pivots to finish from a good basis
_PIVOTS_PER_VARIABLE = 10  # a run that needs more is probably misled by rounding


def rounded_pivots(search: Search) -> Guesses:
    bits, starts = _FIRST_BITS, [Basis.of_slacks(search.program)]
    if crashed := crash_basis(search.scaled):
        starts.append(crashed)
    while True:
        search.run.announce(f"simplex method, {round(bits * math.log10(2))} digits")
        field = Arithmetic.rounded(bits)
        with field.active():
            blank = Tableau(search.scaled, field)
        if suits_sifting(search.program):
            with suppress(TooFewDigits):
                if basis := (yield from sifted(blank, search.basis or starts[-1])):
                    search.offer(basis)
        walk = yield from _nearest_walk(search, blank, starts)
        if walk.final:
            yield walk.final
        else:
            search.offer(walk.tableau.basis())
        bits, starts = 2 * bits, []


class _Walk:
    """Pivots from one basis. It is over at a `final` basis, or when the digits are too few."""

    def __init__(self, blank: Tableau, basis: Basis) -> None:
        with blank.field.active():
            self.tableau = t = blank.at(basis)
            self._violations = len(t.infeasible()) + len(t.improving())
        if BASIC not in t.sides[: t.n]:
            # Columns must enter in any case, and in a dense program nearly as many as can.
            self._violations += min(t.n, t.program.m) // (1 if t.program.is_dense else 4)
        self._steps = _pivots(t, basis.witness)
        self.final: Basis | None = None
        self.is_over = False

    def distance(self) -> float:
        """A rough measure: a pivot for each violation left, at a cost that grows with fill-in."""
        left = self._violations**2 / (1 + self._violations + self.tableau.pivots)
        program = self.tableau.program  # if it is dense, any basis soon fills
        return left * math.sqrt(self.tableau.lu.size + 1 + program.is_dense * program.nonzeros)

    def pivot(self) -> None:
        try:
            next(self._steps)
        except StopIteration as end:
            self.final, self.is_over = end.value, True
        except TooFewDigits:
            self.is_over = True
        else:
            self.is_over = self.tableau.pivots > _PIVOTS_PER_VARIABLE * len(self.tableau.sides)


def _pivots(t: Tableau, witness: int | None) -> Pausing[Basis | None]:
    """Among many columns that differ little, dual pivots creep from one to the next."""
    program = t.program
    if program.is_dense and _WIDE * program.m < program.n:
        if basis := (yield from simplex(t, witness, _REPAIR_PASSES * program.size)):
            return basis
        yield from computed_in(t.field, primal_phase_one(t))
    return (yield from simplex(t, witness, math.inf))


def _nearest_walk(search: Search, blank: Tableau, starts: list[Basis]) -> Pausing[_Walk]:
    """Walk from the nearest basis that is known, until that is over.

    One that doubles got wrong can be far worse than the slack basis. The newest often needs only
    a few pivots, so another is set up only once the pivots have cost as much as that.
    """
    starts, walk, due = list(starts), None, 0
    while not (walk and walk.is_over):
        if due <= 0 and (waiting := search.candidates or starts):
            before = work_done()
            new = _Walk(blank, waiting.pop())
            due, walk = work_done() - before, min(walk or new, new, key=_Walk.distance)
            if new is not walk:
                new.pivot()  # even one that is dropped may show at once that there is no optimum
                walk = new if new.final else walk
        assert walk is not None
        before = work_done()
        if not walk.is_over:
            walk.pivot()
        due -= work_done() - before
        search.basis = Basis(walk.tableau.sides)
        yield
    return walk
