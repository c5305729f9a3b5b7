"""A user's rule as an algorithm: each item becomes an `Iterate`, once it has proved to be one."""

import math
from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq

from cpc_mp.core.errors import InputError, TooFewDigits
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends.protocol import Scalar, largest
from cpc_mp.interior.cone.cone import beta
from cpc_mp.interior.iterate import Iterate, OutOfRange, rounded_mu, rounded_vector
from cpc_mp.interior.rounded import RoundedProblem
from cpc_mp.interior.rules.rule import Rule, RuleFailed, points_of
from cpc_mp.interior.rules.workbench import Workbench

# A rule stalls if its gap does not halve in this many times 1 / beta* iterations.
_PATIENCE = 50
_COARSE = 100  # an error of more than one part in this many is too large to pass as rounding
_START_TOLERANCE = mpq(1, 10**6)  # relative; a rule may hold the start in fewer digits
_FAR = 10**100  # a factor by which no gap rises, and no mu falls short of the gap


class RuleAlgorithm:
    """A rule as an algorithm. Its state is in its frame, so only its latest iterate resumes it."""

    def __init__(self, rule: Rule, theta: mpq, p: float, cut: mpq) -> None:
        self._rule, self._theta, self._p, self._cut = rule, theta, p, cut
        self._run: _RuleRun | None = None

    def __call__(self, problem: RoundedProblem, point: Iterate) -> Iterator[Iterate]:
        if point.k == 0:
            path = Workbench(problem, point, self._theta, self._p, self._cut)
            patience = math.ceil(_PATIENCE / beta("sharp", self._theta, problem.n))
            self._run = _RuleRun(self._rule, path, problem, point, patience)
        run = self._run
        if run is None or run.last is not point:
            raise InputError("a rule cannot be resumed from an iterate that it did not just give")
        while True:
            yield run.advance()


class _RuleRun:
    """One call of a rule, and the checks on each point that it yields."""

    def __init__(
        self, rule: Rule, path: Workbench, problem: RoundedProblem, start: Iterate, patience: int
    ) -> None:
        self._rule, self._problem, self._patience = rule, problem, patience
        self._points = points_of(rule, path)
        sizes = [{i: abs(a) for i, a in column.items()} for column in problem.data.columns]
        self._absolute_a = problem.backend.matrix(sizes, problem.m)
        self.last = self._halved = start  # the gap last halved at `_halved`
        self._require_start(self._read(0))

    def advance(self) -> Iterate:
        try:
            point = self._read(self.last.k + 1)
            self._require_interior(point)
            self._require_progress(point)
        except RuleFailed as failure:
            if self._has_used_up_digits():
                raise TooFewDigits(str(failure)) from failure
            raise
        self.last = point
        return point

    def _read(self, k: int) -> Iterate:
        problem, backend, last = self._problem, self._problem.backend, self.last
        xs, us, mu = next(self._points)
        try:
            x, u = rounded_vector(backend, xs, "x"), rounded_vector(backend, us, "u")
            mu = rounded_mu(backend, mu)
        except OutOfRange as error:
            raise RuleFailed.at(self._rule, k, "diverged", str(error)) from error
        g = problem.g(u)
        return Iterate(k, x, u, g, mu, backend.dot(x, g), (mu / last.mu,))

    def _require_start(self, point: Iterate) -> None:
        start, share = self.last, self._problem.backend.number(_START_TOLERANCE)
        pairs: Any = zip(
            [*point.x, *point.u, point.mu], [*start.x, *start.u, start.mu], strict=True
        )
        if any(abs(given - true) > share * abs(true) for given, true in pairs):
            detail = "a rule must yield path.start first, and start= chooses another"
            raise RuleFailed.at(self._rule, 0, "skipped the start", detail)

    def _require_interior(self, point: Iterate) -> None:
        problem, fault = self._problem, ""
        for name, vector in (("g", point.g), ("x", point.x)):
            j = int(vector.argmin())
            if not vector[j] > 0:
                fault = f"{name}_{j + 1} = {decimal_text(vector[j], 6)}"
        if not point.mu > 0:
            fault = f"mu = {decimal_text(point.mu, 6)}"
        if not fault and problem.m:
            misses = abs(problem.A @ point.x - problem.b)
            excess = _COARSE * misses - self._absolute_a @ point.x
            i = int(excess.argmax())
            if excess[i] > 0:
                fault = f"row {i + 1} of Ax = b is missed by {decimal_text(misses[i], 3)}"
        if fault:
            raise RuleFailed.at(self._rule, point.k, "left the interior", fault)

    def _require_progress(self, point: Iterate) -> None:
        if 2 * point.gap <= self._halved.gap:
            self._halved = point
        mark, gap = self._halved, decimal_text(point.gap, 3)
        if (
            point.gap / _FAR > mark.gap
            or not point.gap / _FAR < point.mu
            or point.mu / _FAR > mark.gap
        ):
            detail = f"its gap is {gap}, with mu = {decimal_text(point.mu, 3)}"
            raise RuleFailed.at(self._rule, point.k, "diverged", detail)
        if point.k - mark.k >= self._patience:
            detail = f"its gap of {gap} has not halved since iteration {mark.k}"
            raise RuleFailed.at(self._rule, point.k, "stalled", detail)

    def _has_used_up_digits(self) -> bool:
        """Whether the rounding of c_j alone spoils some x_j g_j of the last good iterate."""
        problem, last = self._problem, self.last
        rounding: Scalar = problem.backend.eps * largest(problem.c * last.x)
        return bool(_COARSE**2 * rounding > last.gap / problem.n)
