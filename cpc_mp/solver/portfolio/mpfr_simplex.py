"""The simplex method in MPFR, from the best basis so far.

It wins on sparse or tall models that defeat doubles. The digits double whenever rounding gets in
the way, or the prover refutes the result.
"""

import math
from contextlib import suppress

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.work import Pausing, work_done
from cpc_mp.exact.linalg.field import Field
from cpc_mp.exact.program import BASIC, Basis
from cpc_mp.exact.simplex.method import crash_basis, simplex
from cpc_mp.exact.simplex.tableau import Tableau
from cpc_mp.solver.portfolio.search import Guesses, Search
from cpc_mp.solver.portfolio.sifting import sifted, suits_sifting

_FIRST_BITS = 320  # in Python, fewer would be hardly any quicker
_PIVOTS_IN_MEAN = 100
_PIVOTS_PER_VARIABLE = 10  # a run that needs more is probably misled by rounding
_PIVOTS_ON_TRUST = 5  # before a walk is judged by its pace
_SLOWEST_PACE = 7  # pivots for each violation; a walk that seems slower tends to end in a rush


def rounded_pivots(search: Search) -> Guesses:
    bits, starts = _FIRST_BITS, [Basis.of_slacks(search.program)]
    if crashed := crash_basis(search.scaled):
        starts.append(crashed)
    while True:
        search.run.announce(f"simplex method, {round(bits * math.log10(2))} digits")
        field = Field.rounded(bits)
        with field.active():
            blank = Tableau(search.scaled, field)
        if suits_sifting(search.program):
            yield from _sift(search, blank, search.basis or starts[-1])
        walk = yield from _best_walk(search, blank, starts)
        basis = walk.final or walk.tableau.basis()
        if walk.final:
            yield basis
        else:
            search.offer(basis)
        bits, starts = 2 * bits, []


class _Walk:
    """Pivots from one basis. It is over at a `final` basis, or when the digits are too few."""

    def __init__(self, blank: Tableau, basis: Basis) -> None:
        start = work_done()
        with blank.field.active():
            self.tableau = t = blank.at(basis)
            self.violations = len(t.infeasible()) + len(t.improving())
        if BASIC not in t.sides[: t.n]:
            self.violations += min(t.n, t.program.m) // 4  # columns must enter in any case
        self._steps = simplex(t, basis.witness, math.inf)
        self.final: Basis | None = None
        self.is_over, self.work, self.set_up_work = False, 0, work_done() - start
        self._pivot_work = float(t.lu.size + 1)  # a running mean

    def distance(self) -> float:
        """A rough measure: a pivot for each violation left, at a cost that grows with fill-in."""
        left = self.violations**2 / (1 + self.violations + self.tableau.pivots)
        return left * math.sqrt(self._pivot_work)

    def work_left(self) -> float:
        """If it keeps the pace at which it has removed violations so far."""
        t = self.tableau
        removed = max(self.violations - t.violations, 0)
        pace = (t.pivots + _PIVOTS_ON_TRUST) / (removed + _PIVOTS_ON_TRUST)
        return t.violations * min(pace, _SLOWEST_PACE) * self._pivot_work

    def pivot(self) -> None:
        start = work_done()
        try:
            next(self._steps)
        except StopIteration as end:
            self.final, self.is_over = end.value, True
        except TooFewDigits:
            self.is_over = True
        else:
            self.is_over = self.tableau.pivots > _PIVOTS_PER_VARIABLE * len(self.tableau.sides)
        work = work_done() - start
        self.work += work
        count = min(self.tableau.pivots + 1, _PIVOTS_IN_MEAN)
        self._pivot_work += (work - self._pivot_work) / count


def _sift(search: Search, blank: Tableau, start: Basis) -> Pausing[None]:
    """Offer the walks a basis that needs few pivots more, or none."""
    with suppress(TooFewDigits):
        if basis := (yield from sifted(blank, start)):
            search.offer(basis)


def _best_walk(search: Search, blank: Tableau, starts: list[Basis]) -> Pausing[_Walk]:
    """Walk from the nearest start and from the nearest candidate, until either is over.

    A basis that doubles got wrong can be far worse than the slack basis without showing it. So
    both go on, and the one that looks nearer gets most of the work. The newest candidate often
    needs only a few pivots. So another walk is set up only when the pivots so far, and those that
    are forecast, each cost as much as that.
    """
    starts, walks, credit = list(starts), dict[bool, _Walk](), 0
    while True:
        is_far = all(walk.work_left() > walk.set_up_work for walk in walks.values())
        if credit >= 0 and is_far and (search.candidates or starts):
            is_candidate = bool(search.candidates)
            walk = _Walk(blank, (search.candidates if is_candidate else starts).pop())
            walks[is_candidate] = min(walks.get(is_candidate, walk), walk, key=_Walk.distance)
            credit = -walk.set_up_work
        else:
            walk = min(walks.values(), key=lambda walk: walk.work * walk.distance() ** 2)
        before = walk.work
        walk.pivot()  # even one that is dropped may show at once that there is no optimum
        credit += walk.work - before
        nearest = min(walks.values(), key=_Walk.distance)
        if walk.final or (walk.is_over and walk in walks.values()):
            return walk if walk.final else nearest
        search.basis = Basis(nearest.tableau.sides)
        search.simplex_work_left = nearest.work_left()
        yield
