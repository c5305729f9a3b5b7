"""Reads the state of Mehrotra's method from its iterates: near the end, stalled, or diverging."""

import math

from gmpy2 import mpq

from cpc_mp.linalg.protocol import Scalar, largest
from cpc_mp.model.numbers import log10
from cpc_mp.path.iterate import Iterate
from cpc_mp.path.mehrotra import residuals
from cpc_mp.path.rounded import RoundedProblem
from cpc_mp.route.journal import Leg

SETTLED, CONVERGED, EXHAUSTED, STALLED, DIVERGED = (
    "settled",  # the optimal partition shows
    "converged",  # the gap that was asked for is reached
    "exhausted",  # rounding has begun to undo the progress
    "stalled",
    "diverged",
)
_PATIENCE = 8


class Monitor:
    """A stop rule. It waits for `gap` if there is one, and otherwise for the partition."""

    def __init__(
        self, problem: RoundedProblem, gap: mpq | None, relative: bool, ceiling: float = math.inf
    ) -> None:
        """The partition only counts once the logarithm of mu is below `ceiling`."""
        self._problem, self._gap, self._relative, self._ceiling = problem, gap, relative, ceiling
        self._digits = problem.backend.dps

    def errors(self, point: Iterate) -> tuple[float, float, float]:
        """The logarithms of the relative primal error, dual error and gap."""
        problem, r = self._problem, residuals(self._problem, point)
        primal = max(
            largest(r.rows) / (1 + largest(problem.b)),
            largest(r.bounds / (1 + problem.upper)),
        )
        dual = largest(r.costs) / (1 + largest(problem.c))
        return _log(primal), _log(dual), _log(point.gap / self._size(point))

    def _size(self, point: Iterate) -> Scalar:
        return 1 + abs(self._problem.backend.dot(self._problem.c, point.x[: self._problem.n]))

    def __call__(self, leg: Leg) -> Leg:
        point = leg.last
        primal, dual, gap = self.errors(point)
        infeasibility = max(primal, dual)
        worst = max(infeasibility, gap)
        best, best_at = leg.memory or (math.inf, point.k)
        if worst < best - 0.1:
            best, best_at = worst, point.k
        ending = ""
        if self._gap is not None and self._has_converged(point, infeasibility):
            ending = CONVERGED
        elif self._gap is None and worst < -5 and self._has_settled(leg):
            ending = SETTLED
        elif gap < 1 - self._digits or (worst < -3 and gap < infeasibility - 3):
            ending = EXHAUSTED
        elif point.k - best_at > _PATIENCE * (1 if best < -5 else 4):
            ending = STALLED
        return leg._replace(memory=(best, float(best_at)), ending=ending)

    def _has_converged(self, point: Iterate, infeasibility: float) -> bool:
        assert self._gap is not None
        size = _log(self._size(point))
        allowed = log10(self._gap) + size * self._relative
        return _log(point.gap) <= allowed and infeasibility <= min(allowed - size, -3)

    def _has_settled(self, leg: Leg) -> bool:
        """Tapia's indicator: in each pair, one member stays and the other falls with mu."""
        free, before, after = self._problem.free, leg.previous, leg.last
        x, g = after.x[free:] / before.x[free:], after.g[free:] / before.g[free:]
        decided = (x < g / 4) | (g < x / 4)
        return bool(decided.all()) and _log(after.mu) < self._ceiling


def _log(value: Scalar) -> float:
    return log10(abs(value)) if value else -1e9
