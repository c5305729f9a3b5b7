"""Mehrotra's method on one program, carried from each precision to the next."""

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import Enum
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import binary_value
from cpc_mp.core.work import Cost, Pausing, spend
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.finish import Finish
from cpc_mp.exact.linalg.arithmetic import Arithmetic
from cpc_mp.exact.program import Basis, Estimate, Program
from cpc_mp.interior.backends import DEFAULT, DOUBLES, FASTEST, MIXED, make_backend
from cpc_mp.interior.backends.protocol import Backend, bits_for
from cpc_mp.interior.forms import DualForm, Form, PrimalForm, dual_is_smaller
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.mehrotra import mehrotra, mehrotra_start
from cpc_mp.interior.rounded import RoundedProblem, computing
from cpc_mp.interior.scaling import Scaling, least_squares, spread_digits
from cpc_mp.solver.following import follow
from cpc_mp.solver.journal import Segment
from cpc_mp.solver.mehrotra.monitor import (
    CONVERGED,
    PARTITION_ERROR,
    SETTLED,
    STALLED,
    Monitor,
    errors,
    vanishing,
)
from cpc_mp.solver.options import gap_for
from cpc_mp.solver.run import UNFIT_NOTE, Latest, Run, stop_if_near

_DEFAULT_GAP = mpq(1, 10**8)  # relative, under --no-exact
_PERTURBED_GAP = mpq(1, 10**12)  # relative; far below the square of the perturbation
_NEAR = -3  # the logarithm of the relative error from which a finish is worth trying
_AMPLE_DPS = 300  # past these digits, a run that stalls is better off with pivots
_TINY = 60  # variables; pivots solve such a program from anywhere
_DIGITS_GROWTH = 1.5  # after a failed finish, the next waits for this many times the correct digits

_UNIT = mpq(1, 2**29)  # shifts reach 2^-9, for a program that is scaled to sizes near 1

FIRST_DPS = 38  # two machine words
_WIDE_SPREAD = 1.5 * FIRST_DPS  # entries that span this many digits start at twice the precision


class Shortfall(Enum):
    """Where an attempt ended that gave no answer."""

    NEAR = "near an optimum, so more digits should do"
    FAR = "far from one, so there may be none"


class Origin(NamedTuple):
    """The way back from a presolved program to the user's."""

    estimate: Callable[[Estimate], Estimate]
    offer: Callable[[Basis], None]  # takes a basis that could not be finished here


class InteriorMethod:
    """Mehrotra's method and its exact finish on one program, in one arithmetic after another.

    An auxiliary program has no `origin`, and its iterates are not reported.
    """

    def __init__(self, program: Program, run: Run, origin: Origin | None) -> None:
        self._program, self._run, self._origin = program, run, origin
        self._scaling = Scaling(program, least_squares)
        may_dualise = origin is None or run.options.algorithm == "auto"
        use_dual = may_dualise and dual_is_smaller(program)
        self._form_of: Callable[[Program], Form] = DualForm if use_dual else PrimalForm
        self._form = self._form_of(self._scaling.scaled)
        self._exact_finish = Finish(program, self._scaling.scaled)
        self._last_good: Iterate | None = None
        self._shortfall = Shortfall.FAR

    def attempt(self, backend: Backend) -> Pausing[Answer | Shortfall]:
        """Go as far as this arithmetic allows: from the last good iterate, or else afresh."""
        answer, good, self._last_good = None, self._last_good, None
        spend(Cost.SET_UP_INTERIOR * self._program.size)
        yield
        about = "interior method" if self._origin else "interior method on an auxiliary program"
        self._run.announce(f"{about}, {backend.dps} digits")
        with suppress(TooFewDigits):
            with computing(backend):
                problem = RoundedProblem(self._form.data, backend)
            if good:
                answer = yield from self._iterate_and_finish(problem, _converted(good, backend))
            if not answer and not self._last_good:
                answer = yield from self._iterate_and_finish(problem, (yield from _start(problem)))
        return answer or self._shortfall

    def _iterate_and_finish(
        self, problem: RoundedProblem, point: Iterate
    ) -> Pausing[Answer | None]:
        backend, run = problem.backend, self._run
        # With digits to spare, a partition far from a basis waits until a quarter are correct.
        monitor = Monitor(problem, *self._target(), near=min(PARTITION_ERROR, -backend.dps / 4))
        while True:
            start = self._reported(point, backend)
            segment = yield from follow(run, mehrotra, problem, start, monitor, monitor.gap)
            if segment.ending == CONVERGED and not run.exact:
                estimate = self._scaling.undo(_estimate(self._form, segment, backend))
                gap = run.options.gap or monitor.gap
                stop_if_near(run, self._program, estimate, gap, monitor.is_relative)
            if segment.ending not in (SETTLED, CONVERGED):
                may_finish = not monitor.gap or not run.options.gap
                return (yield from self._after_breakdown(problem, segment, may_finish))
            if answer := (yield from self._finish(segment, backend)):
                return answer
            point = segment.last
            with computing(backend):
                rejected = (*monitor.rejected, vanishing(segment.previous, point).tobytes())
                near = min(monitor.near, _DIGITS_GROWTH * max(errors(problem, point)))
            monitor = Monitor(problem, near=near, rejected=rejected)

    def _after_breakdown(
        self, problem: RoundedProblem, segment: Segment, may_finish: bool
    ) -> Pausing[Answer | None]:
        """Keep the better of the last two iterates, if it is near the optimum."""
        with computing(problem.backend):
            error = {
                point: max(errors(problem, point)) for point in (segment.last, segment.previous)
            }
        best = min(error, key=lambda point: error[point])
        backend, is_near = problem.backend, error[best] <= _NEAR
        if segment.ending != STALLED and is_near:
            self._last_good = segment.previous
        # With no finish to expose it, infeasibility of any size must show as the digits grow.
        near = _NEAR if may_finish else min(_NEAR, -backend.dps / 5)
        self._shortfall = Shortfall.NEAR if error[best] <= near else Shortfall.FAR
        pivots_will_do = self._program.n + self._program.m <= _TINY or backend.dps > _AMPLE_DPS
        if may_finish and (is_near or (pivots_will_do and self._run.options.dps is None)):
            if self._origin and not self._run.exact:
                self._run.note_once(UNFIT_NOTE)
            return (yield from self._finish(Segment(best, best), backend))
        return None

    def _target(self) -> tuple[mpq | None, bool]:
        """The gap to reach before all else, if any, and whether it is relative."""
        options = self._run.options
        if self._origin and options.gap:
            return options.gap * self._scaling.cost_factor, False
        if self._origin and not self._run.exact:
            return (gap_for(options.dps) if options.dps else _DEFAULT_GAP), True
        return None, False

    def _reported(self, point: Iterate, backend: Backend) -> Latest | Iterate:
        if (origin := self._origin) is None:
            return point

        def estimate(latest: Iterate) -> Estimate:
            scaled = _estimate(self._form, Segment(latest, latest), backend)
            return origin.estimate(self._scaling.undo(scaled))

        return Latest(point, backend, 1 / self._scaling.cost_factor, estimate)

    def _finish(self, segment: Segment, backend: Backend) -> Pausing[Answer | None]:
        self._run.announce("the exact finish")
        field = Arithmetic.rounded(backend.bits if backend.fixed_dps else bits_for(2 * backend.dps))
        finish, estimate = self._exact_finish, _estimate(self._form, segment, backend)
        answer = yield from finish.attempt(estimate, field, partial(self._without_ties, backend))
        if not answer and self._origin and finish.basis:
            self._origin.offer(finish.basis)
        return answer

    def _without_ties(self, backend: Backend) -> Pausing[Estimate]:
        form = self._form_of(perturbed(self._scaling.scaled))
        with computing(backend):
            problem = RoundedProblem(form.data, backend)
        start, monitor = (yield from _start(problem)), Monitor(problem, _PERTURBED_GAP, True)
        segment = yield from follow(self._run, mehrotra, problem, start, monitor)
        return _estimate(form, segment, backend)


def _start(problem: RoundedProblem) -> Pausing[Iterate]:
    spend(problem.work)
    yield
    with computing(problem.backend):
        return mehrotra_start(problem)


def _estimate(form: Form, segment: Segment, backend: Backend) -> Estimate:
    before, after = segment.previous, segment.last
    with computing(backend):
        vanishes = vanishing(before, after) if segment.ending == SETTLED else after.x < after.g
    x, u = (list(map(binary_value, vector)) for vector in (after.x, after.u))
    return form.estimate(x, u, vanishes.tolist())


def _converted(point: Iterate, backend: Backend) -> Iterate:
    """The same point in another arithmetic."""
    x, u, g = (backend.vector(map(binary_value, v)) for v in (point.x, point.u, point.g))
    mu, gap = (backend.number(binary_value(value)) for value in (point.mu, point.gap))
    return Iterate(point.k, x, u, g, mu, gap)


def perturbed(program: Program) -> Program:
    """Bounds move outward and costs push toward a bound, so an optimum still exists."""
    rng = random.Random(0)

    def shift(sign: int) -> mpq:
        return sign * rng.randrange(2**18, 2**20) * _UNIT

    lower, upper, cost = list(program.lower), list(program.upper), list(program.cost)
    for v, (low, high) in enumerate(zip(program.lower, program.upper, strict=True)):
        if not program.is_fixed(v):
            lower[v] = None if low is None else low + shift(-1)
            upper[v] = None if high is None else high + shift(+1)
            if v < program.n and not program.is_free(v):
                cost[v] += shift(-1 if low is None else +1)
    return Program(program.columns, cost, lower, upper)


def rising_backends(program: Program, name: str | None, dps: int | None) -> Iterator[Backend]:
    if dps is not None:
        yield make_backend(name or DEFAULT, dps)
        return
    if name is None:
        yield make_backend(DOUBLES, 15)
    is_narrow = spread_digits(program) < _WIDE_SPREAD
    yield from rising_from(name or FASTEST, FIRST_DPS if is_narrow else 2 * FIRST_DPS)


def rising_from(name: str, dps: int) -> Iterator[Backend]:
    while dps <= MAX_DPS:
        yield make_backend(FASTEST if name == MIXED else name, dps)
        name, dps = FASTEST if name == DOUBLES else name, max(2 * dps, FIRST_DPS)
