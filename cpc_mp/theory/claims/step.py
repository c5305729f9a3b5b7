"""The claim `step`: an iterate is what the rule gives from the one before, but for rounding."""

from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq, sqrt

from cpc_mp.core.caching import cached_property
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends.protocol import Scalar, largest
from cpc_mp.theory.arithmetic.floats import floats, working_precision
from cpc_mp.theory.arithmetic.plane import Plane
from cpc_mp.theory.arithmetic.point import Point
from cpc_mp.theory.claims.inequalities import Finding
from cpc_mp.theory.steps.newton import Newton
from cpc_mp.theory.steps.rounding import COARSE, Conditioning, unit
from cpc_mp.theory.steps.rules import NoStep, StepRule, TooCoarse

_UNDECIDED = Finding(None, None, "rounding could hide another rule")


def judge_step(rule: StepRule, step: Newton, before: Point, after: Point) -> Finding:
    """The margin is the share of the allowance for rounding that the worst entry leaves unused."""
    if not (after.mu > 0 and after.given.x.min() > 0):
        return Finding(False, None, "the rule keeps x and mu positive")
    plane = step.conditioning.plane
    with working_precision(step.conditioning.bits):
        try:
            expected = rule(step, before, after)
        except TooCoarse:
            return _UNDECIDED
        except NoStep as reason:
            return Finding(False, None, str(reason))
        in_x, in_g = expected.allowances(plane, after)
        if expected.landing.errors.x > COARSE:
            return _UNDECIDED
        if expected.mu and not expected.has_mu(after):
            due = mpq(expected.mu.nearest(after.mu))
            failure = (
                f"mu is off the rule's by {decimal_text(after.mu / due - 1, 3)} of it: "
                f"the rule multiplies mu by {decimal_text(due / before.mu, 6)}"
            )
            return Finding(False, None, failure)
        misfits = abs(expected.misfits(plane, after))
        worst = int(misfits.argmax())
        if misfits[worst] <= 1 and max(in_x, largest(in_g)) > COARSE:
            return _UNDECIDED
    share, name = mpq(misfits[worst]), f"{'xg'[worst // plane.n]}_{worst % plane.n + 1}"
    failure = f"{name} is off the rule's by {decimal_text(share, 3)} times what rounding allows"
    return Finding(share <= 1, 1 - share, failure)


class Arrival:
    """A rule solves with weights like the x that it leaves, or like 1 / g for the g it reaches.

    So the rounding of a Newton step with either is allowed, at x's precision, whatever mu is.
    """

    def __init__(self, plane: Plane, before: Point | None, point: Point, theta: mpq) -> None:
        self._plane, self._point, self._theta = plane, point, theta
        self._bits = point.given.bits.x
        self.step = Newton.primal(plane, before.given, self._bits) if before else None

    def explains_residual(self) -> bool:
        """Whether x > 0, and each row of Ax = b is missed by no more than rounding."""
        plane, x = self._plane, self._point.given.x
        if not x.min() > 0:
            return False
        with working_precision(self._bits):
            miss, allowed = abs(plane.residual(x)) / unit(self._bits), plane.row_sizes(x)
            for conditioning, t in self._solves():
                allowed = allowed + conditioning.residual(t)
                if (miss <= allowed).all():
                    break  # the next solve is costly, and could only allow more
            return bool((miss <= allowed).all())

    @cached_property
    def noise(self) -> mpq:
        """A generous bound on the error of ||delta||_2 / sqrt(theta), at the least precision."""
        coarsening = 2 ** (self._bits - min(self._point.given.bits))
        with working_precision(self._bits):
            worst = sum(conditioning.errors(t).worst for conditioning, t in self._solves())
            return mpq(worst * self._plane.n / sqrt(self._theta)) * coarsening

    def _solves(self) -> Iterator[tuple[Conditioning, Scalar]]:
        """Each with the t by which its errors grow."""
        x, g = self._point.given.x, self._point.g
        step = self.step or Newton.primal(self._plane, self._point.given, self._bits)
        scale = largest(x * g) or step.scale
        yield step.conditioning, max(step.scale / scale, 1)
        if self.step:
            # No g_j in the cone is less than this, and one outside must not widen the allowance.
            floor = (1 - self._theta) * scale / (4 * x)
            yield step.dual(floats(np.maximum(g, floor)), scale, 0 * x).conditioning, 2
