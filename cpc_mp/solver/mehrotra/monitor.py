"""Reads the state of Mehrotra's method from its iterates: near the end, out of digits, or lost."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.rationals import log10
from cpc_mp.interior.backends.protocol import Scalar, Vector, largest
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.mehrotra import residuals
from cpc_mp.interior.rounded import RoundedProblem
from cpc_mp.solver.journal import Segment

SETTLED = "settled"  # the optimal partition shows
CONVERGED = "converged"  # the gap that was asked for is reached
EXHAUSTED = "exhausted"  # rounding has begun to undo the progress
STALLED = "stalled"  # there is no optimum, or the start was too small for it

_LOG_OF_ZERO = -1e9

# These are decimal logarithms, of relative errors or of factors.
PARTITION_ERROR = -5  # above this error no partition is believed
_SMALL_ERROR = -8  # a converged point is at least this feasible, however coarse the gap asked for
_HALVING = 0.3  # the least fall that counts as progress
_DIVERGENCE = 5  # a rise of mu by this much means that the iterates are running away
_RESIDUAL_OVER_GAP = 1  # a residual this far above the gap is what holds the run back
_RESIDUAL_SLACK = 0.5  # a residual may miss its predicted fall by this much

_PATIENCE = 8  # iterations without progress, and one more for every four digits
_GUARD_DIGITS = 2  # a relative gap in the last digits of the precision is rounding
_DECIDED_RATIO = 4  # a pair is decided once one member falls this many times faster
_PAIRS_PER_UNDECIDED = 200  # at a small error, the crossover can settle one pair in so many
_NEAR_BASIS = 1.5  # a partition with up to this many positive x_j for each row is near a basis


class Errors(NamedTuple):
    """Decimal logarithms of relative sizes."""

    primal: float
    dual: float
    gap: float


def errors(problem: RoundedProblem, point: Iterate) -> Errors:
    r = residuals(problem, point)
    rows, bounds = largest(r.rows) / (1 + largest(problem.b)), r.bounds / (1 + problem.upper)
    return Errors(
        _log(max(rows, largest(bounds))),
        _log(largest(r.costs) / (1 + largest(problem.c))),
        _log(point.gap) - _objective_size(problem, point),
    )


def vanishing(before: Iterate, after: Iterate) -> Vector:
    """Tapia's indicator, which ignores scaling: x_j vanishes if it fell faster than g_j."""
    return after.x * before.g < after.g * before.x


class _Memory(NamedTuple):
    primal: float = math.inf  # the errors at the previous iterate
    dual: float = math.inf
    least_mu: float = math.inf
    milestone: float = math.inf  # mu and the errors together, when they had last halved
    milestone_k: float = 0


@dataclass(frozen=True)
class Monitor:
    """A stop rule. It waits for `gap` if there is one, and otherwise for the partition."""

    problem: RoundedProblem
    gap: mpq | None = None
    is_relative: bool = False
    near: float = PARTITION_ERROR  # the error from which even one far from a basis is believed
    rejected: tuple[bytes, ...] = ()  # the partitions that have been tried

    def __call__(self, segment: Segment) -> Segment:
        point, old, digits = segment.last, _Memory(*segment.memory), self.problem.backend.dps
        now, mu = errors(self.problem, point), _log(point.mu)
        new = _Memory(now.primal, now.dual, min(old.least_mu, mu), *old[3:])
        progress = max(now.primal, now.dual, mu)
        if progress < old.milestone - _HALVING:
            new = new._replace(milestone=progress, milestone_k=float(point.k))

        ending = ""
        if self.gap and self._has_converged(point, now):
            ending = CONVERGED
        elif not self.gap and self._has_settled(segment, now):
            ending = SETTLED
        elif mu > old.least_mu + _DIVERGENCE or point.k > new.milestone_k + _PATIENCE + digits / 4:
            ending = STALLED
        elif now.gap < _GUARD_DIGITS - digits or self._rounding_prevails(point, old, now):
            ending = EXHAUSTED
        return segment._replace(memory=new, ending=ending)

    def _rounding_prevails(self, point: Iterate, old: _Memory, now: Errors) -> bool:
        """A step of length s shrinks a residual by 1 - s. One did not, and it exceeds the gap."""
        return any(
            error > now.gap + _RESIDUAL_OVER_GAP
            and error > before + _log(1 - length) + _RESIDUAL_SLACK
            for error, before, length in zip(now[:2], old[:2], point.lambdas, strict=True)
        )

    def _has_converged(self, point: Iterate, now: Errors) -> bool:
        allowed = log10(self.gap)
        if not self.is_relative:
            allowed -= _objective_size(self.problem, point)
        return now.gap <= allowed and max(now.primal, now.dual) <= min(allowed, _SMALL_ERROR)

    def _has_settled(self, segment: Segment, now: Errors) -> bool:
        """In nearly each pair, one member has stayed and the other has fallen with mu."""
        if max(now) > PARTITION_ERROR:
            return False
        free, before, after = self.problem.free, segment.previous, segment.last
        x, g = after.x[free:] / before.x[free:], after.g[free:] / before.g[free:]
        undecided = int(((_DECIDED_RATIO * x > g) & (_DECIDED_RATIO * g > x)).sum())
        if undecided > (len(x) / _PAIRS_PER_UNDECIDED if max(now) < _SMALL_ERROR else 0):
            return False
        partition = vanishing(before, after)
        rows = self.problem.m + len(self.problem.upper)
        is_near_basis = (~partition).sum() <= _NEAR_BASIS * rows
        return max(now) < self.near or (is_near_basis and partition.tobytes() not in self.rejected)


def _objective_size(problem: RoundedProblem, point: Iterate) -> float:
    return _log(1 + abs(problem.backend.dot(problem.c, point.x[: problem.n])))


def _log(value: Scalar) -> float:
    return log10(abs(value)) if value else _LOG_OF_ZERO
