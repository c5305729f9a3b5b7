"""Mehrotra's method on one program, carried from each precision to the next."""

import math
from collections.abc import Callable

from gmpy2 import mpq

from cpc_mp.base.errors import TooFewDigits
from cpc_mp.finish.vertex import exact_finish
from cpc_mp.forms.equality import DualForm, Form, PrimalForm
from cpc_mp.forms.program import Answer, Estimate, Program
from cpc_mp.forms.scaling import Scaling
from cpc_mp.linalg import make_backend
from cpc_mp.linalg.protocol import Backend
from cpc_mp.model.numbers import binary_value, log10
from cpc_mp.path.driver import computing
from cpc_mp.path.iterate import Iterate
from cpc_mp.path.mehrotra import mehrotra, mehrotra_start
from cpc_mp.path.rounded import RoundedProblem
from cpc_mp.route.journal import Leg
from cpc_mp.route.monitor import CONVERGED, SETTLED, Monitor
from cpc_mp.route.plan import gap_for
from cpc_mp.route.run import Latest, Run, Stopped

_DEFAULT_GAP = mpq(1, 10**8)  # relative, under --no-exact
_NEAR = -4  # the logarithm of the relative error from which a finish is worth trying
_TINY = 60  # variables; pivots solve such a program from anywhere


class Climb:
    """`report` maps an estimate back to the user's program; it is None for an auxiliary one."""

    def __init__(
        self, program: Program, run: Run, report: Callable[[Estimate], Estimate] | None
    ) -> None:
        self._program, self._run, self._report = program, run, report
        self._scaling = Scaling(program)
        may_dualise = report is None or run.options.algorithm == "auto"
        use_dual = may_dualise and program.m > 2 * program.n
        self._form: Form = (DualForm if use_dual else PrimalForm)(self._scaling.scaled)
        self._good: Iterate | None = None
        self._effort = 1
        self.may_lack_optimum, self.was_feasible = False, False

    def attempt(self, backend: Backend) -> Answer | None:
        """Go as far as this arithmetic allows."""
        try:
            with computing(backend):
                problem = RoundedProblem(self._form.data, backend)
                point = _lifted(self._good, backend) if self._good else mehrotra_start(problem)
            return self._descend(problem, point)
        except TooFewDigits:
            return None
        finally:
            self._effort *= 2

    def _descend(self, problem: RoundedProblem, point: Iterate) -> Answer | None:
        backend, run = problem.backend, self._run
        gap, is_relative = self._target()
        ceiling = math.inf
        while True:
            monitor = Monitor(problem, gap, is_relative, ceiling)
            leg = run.follow(mehrotra, problem, self._start(point, backend), monitor, gap)
            if leg.ending == CONVERGED and not run.exact:
                raise Stopped("approximate", "the gap was reached")
            if leg.ending not in (SETTLED, CONVERGED):
                break
            if answer := self._finish(leg, backend):
                return answer
            point, gap, ceiling = leg.last, None, log10(leg.last.mu) - 4

        with computing(backend):
            error, best = min(
                ((max(monitor.errors(p)), p) for p in (leg.last, leg.previous)), key=lambda e: e[0]
            )
        self.may_lack_optimum = error > _NEAR
        self._good = None if self.may_lack_optimum else best
        is_tiny = self._program.n + self._program.m <= _TINY and run.options.dps is None
        if gap is None and (error <= _NEAR or is_tiny):
            return self._finish(Leg(best, best), backend)
        return None

    def _target(self) -> tuple[mpq | None, bool]:
        """The gap to reach before all else, if any, and whether it is relative."""
        options = self._run.options
        if self._report and options.gap:
            return options.gap * self._scaling.cost_factor, False
        if self._report and not self._run.exact:
            return (gap_for(options.dps) if options.dps else _DEFAULT_GAP), True
        return None, False

    def _start(self, point: Iterate, backend: Backend) -> Latest | Iterate:
        if (report := self._report) is None:
            return point

        def estimate(latest: Iterate) -> Estimate:
            return report(self._scaling.undo(self._estimate(Leg(latest, latest), backend)))

        return Latest(point, backend, 1 / self._scaling.cost_factor, estimate)

    def _estimate(self, leg: Leg, backend: Backend) -> Estimate:
        before, after = leg.previous, leg.last
        with computing(backend):
            if leg.ending == SETTLED:
                vanishes = after.x * before.g < after.g * before.x
            else:
                vanishes = after.x < after.g
        x, u = (list(map(binary_value, vector)) for vector in (after.x, after.u))
        return self._form.estimate(x, u, vanishes.tolist())

    def _finish(self, leg: Leg, backend: Backend) -> Answer | None:
        pivoting = backend if backend.name == "float64" else make_backend("flint", 2 * backend.dps)
        estimate = self._estimate(leg, backend)
        return exact_finish(self._program, self._scaling.scaled, estimate, pivoting, self._effort)


def _lifted(point: Iterate, backend: Backend) -> Iterate:
    """The same point in another arithmetic."""
    x, u, g = (backend.vector(map(binary_value, v)) for v in (point.x, point.u, point.g))
    mu, gap = (backend.number(binary_value(value)) for value in (point.mu, point.gap))
    return Iterate(point.k, x, u, g, mu, gap)
