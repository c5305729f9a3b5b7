"""What each algorithm's rule gives from an iterate, written from the paper and not from interior/.

A rule gets the primal Newton step from one iterate, and the next iterate to be judged. It takes
that iterate's mu as its target, and tells separately which values of mu the rule allows.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from gmpy2 import mpfr, mpq, sqrt

from cpc_mp.interior.backends.protocol import Scalar, Vector, largest
from cpc_mp.theory.arithmetic.floats import largest_t, length
from cpc_mp.theory.arithmetic.plane import Plane
from cpc_mp.theory.arithmetic.point import Point
from cpc_mp.theory.steps.newton import Landing, Newton
from cpc_mp.theory.steps.rounding import COARSE, Errors, cone_margin, unit

_SHARE_OF_THE_WAY = mpq(3, 5)  # E's, to the boundary
_FIXED_X_CUT = 1024  # mu is divided by this where Ax = b fixes x, and no lambda is the least
_SECANT_ROUNDS = 6  # enough to go from a quarter of the digits to all


class TooCoarse(Exception):
    """At this precision, rounding can do too much for the rule to be told from another."""


class NoStep(Exception):
    """The rule gives nothing from this iterate."""


class Span(NamedTuple):
    """The values of mu that count as the least: from the cone's edge to its margin."""

    least: Scalar
    most: Scalar

    def nearest(self, mu: Scalar) -> Scalar:
        return min(max(mpfr(mu), self.least), self.most)


class Expected(NamedTuple):
    landing: Landing
    mu: Span | None  # None if the algorithm has no mu

    def has_mu(self, after: Point) -> bool:
        """Whether the rule allows the iterate's mu."""
        bits = min(after.given.bits.x, after.given.bits.mu)
        return not self.mu or abs(self.mu.nearest(after.mu) - after.mu) <= unit(bits) * after.mu

    def allowances(self, plane: Plane, after: Point) -> tuple[Scalar, Vector]:
        """The step's own rounding, and that of holding u and mu in fewer digits than x."""
        landing, bits = self.landing, after.given.bits
        in_u = unit(bits.u) * plane.column_sizes(after.u) * landing.x_unit / landing.target
        in_mu = unit(bits.mu) if self.mu else 0
        return landing.errors.x + in_mu, largest(landing.errors.g) + in_mu + in_u

    def misfits(self, plane: Plane, after: Point) -> Vector:
        """The error of each x_j, and then of each g_j, as a share of its allowance."""
        landing, (in_x, in_g) = self.landing, self.allowances(plane, after)
        x = (after.given.x - landing.x) / landing.x_unit
        g = (after.g - landing.g) * landing.x_unit / landing.target
        return np.concatenate([x / in_x, g / in_g])


StepRule = Callable[[Newton, Point, Point], Expected]  # the step from the first point, then both


class Cone(NamedTuple):
    theta: mpq
    p: float
    sharp_beta: mpq

    def span(self, a: Vector, q: Vector, error: Scalar, bits: int) -> tuple[Scalar, Scalar]:
        """The largest t with a + t q in the cone, at its margin and at its edge; 0 if none."""
        radius, n = sqrt(self.theta), len(a)
        # Rounding leaves the cone's edge uncertain by this share of its radius.
        blur = sqrt(n) * error / radius + n * unit(bits) / self.theta
        if blur > COARSE:
            raise TooCoarse
        edge = largest_t(a, q, self.p, radius * (1 + blur))
        inner = edge and largest_t(a, q, self.p, radius * (1 - cone_margin(bits) - blur), edge)
        return inner or mpfr(0), edge or mpfr(0)

    def search(self, step: Newton, mu: Scalar) -> tuple[Newton, Span, Errors]:
        """The step after any centring that p > 4 needs, its least lambda mu, and its rounding."""
        radius, useful = sqrt(self.theta), 1 + self.sharp_beta / 2
        most_centring_steps = 0 if self.p <= 4 else 50 + 2 * len(step.a)
        for _ in range(most_centring_steps + 1):
            a, q = step.a, step.q * (step.scale / mu)
            if max(length(a), _FIXED_X_CUT * length(q)) < radius / 2:
                target = mu / _FIXED_X_CUT
                return step, Span(target, target), step.errors(target)
            # The widest cone has the longest step, and so the most rounding.
            errors = step.errors(mu / max(largest_t(a, q, math.inf, radius) or 1, 1))
            # The dual step's delta also holds the error of the g that it starts from.
            error = errors.worst if step.is_dual else errors.x
            inner, edge = self.span(a, q, error, step.conditioning.bits)
            if inner > useful:
                return step, Span(mu / edge, mu / inner), errors
            if edge > useful:
                raise TooCoarse
            step = step.centred(mu)
        raise NoStep("no lambda keeps the step in the cone")


def rule_a(cuts: Callable[[int], list[mpq]], step: Newton, before: Point, after: Point) -> Expected:
    """(10) at mu, and then (11). `cuts` gives beta as runs round it, and to so many bits."""
    mu = mpfr(before.mu)
    allowed = ((1 - cut) * mu for cut in cuts(step.conditioning.bits))
    nearest = min(allowed, key=lambda value: abs(value - after.mu))
    return Expected(step.landing(mu, step.errors(mu)), Span(nearest, nearest))


def rule_b(cone: Cone, step: Newton, before: Point, after: Point) -> Expected:
    """(10) at mu, and then the least mu for which the new point satisfies (9)."""
    mu = mpfr(before.mu)
    landing = step.landing(mu, step.errors(mu))
    q = -landing.x * landing.g / mu
    inner, edge = cone.span(1 + 0 * q, q, 4 * landing.errors.worst, step.conditioning.bits)
    if not inner > 0:
        raise NoStep("no mu keeps the new point in the cone")
    return Expected(landing, Span(mu / edge, mu / inner))


def rule_c(cone: Cone, step: Newton, before: Point, after: Point) -> Expected:
    """(10) at lambda mu, for the least lambda whose delta satisfies (9)."""
    return _least_step(cone, step, mpfr(before.mu), after)


def rule_d(cone: Cone, step: Newton, before: Point, after: Point) -> Expected:
    """C's u and mu, and then (13) with its own least lambda."""
    step, span, errors = cone.search(step, mpfr(before.mu))

    def through(mu: Scalar) -> Expected:
        half = step.landing(mu, errors)
        if not half.g.min() > 0:
            raise TooCoarse  # only the blur of the cone's edge can have let it out
        dual = step.dual(half.g, mu, errors.g * mu / (half.g * half.x_unit))
        return _least_step(cone, dual, mu, after)

    guess = after.given.first_lambda
    first = span.most if guess is None else span.nearest(guess * before.mu)
    tries = _secants(through, span, first, step.conditioning.plane, after)
    return min(tries, key=lambda pair: pair[0])[1]


def rule_e(step: Newton, before: Point, after: Point) -> Expected:
    """u for mu = 0, and then 0.6 of the way along -X^2 g(u) to the boundary."""
    plane = step.conditioning.plane
    if plane.n == plane.m:  # Ax = b fixes x, and q = 0
        target = step.scale
    elif step.q.min() < 0:
        target = step.scale * -step.q.min() / _SHARE_OF_THE_WAY
    else:
        raise NoStep("the direction meets no boundary")
    errors = step.errors(target)
    # A run also puts x back on Ax = b, and the length of the step errs as its direction does.
    errors = errors._replace(x=2 * (errors.x + before.move))
    landing = step.without_centring().landing(target, errors)
    return Expected(replace(landing, g=-step.q * step.scale / step.weights), None)


def _least_step(cone: Cone, step: Newton, mu: Scalar, after: Point) -> Expected:
    step, span, errors = cone.search(step, mu)
    return Expected(step.landing(mpfr(after.mu), errors), span)


def _secants(
    through: Callable[[Scalar], Expected], span: Span, mu: Scalar, plane: Plane, after: Point
) -> Iterator[tuple[Scalar, Expected]]:
    """D's mu between its halves is not in the iterate. Try those that could have led to it."""
    earlier: tuple[Scalar, Vector] | None = None
    tried: set[Scalar] = set()
    while mu not in tried and len(tried) < _SECANT_ROUNDS:
        tried.add(mu)
        expected = through(mu)
        misfit = expected.misfits(plane, after)
        yield max(largest(misfit), not expected.has_mu(after)), expected
        if largest(misfit) <= 1 and expected.has_mu(after):
            return
        following = span.most if mu == span.least else span.least
        if earlier and (change := misfit - earlier[1]).any():
            following = mu - (mu - earlier[0]) * misfit.dot(change) / change.dot(change)
        earlier, mu = (mu, misfit), span.nearest(following)
