"""Judges a run one iterate at a time, and remembers only the last."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.exact.program import ZERO
from cpc_mp.fields.numbers import decimal_text, fraction_text
from cpc_mp.interior.backends.protocol import bits_for, largest, object_vector
from cpc_mp.interior.iterate import Iterate
from cpc_mp.model.model import Model
from cpc_mp.solver.paper.plan import Plan
from cpc_mp.theory.arithmetic.plane import Plane
from cpc_mp.theory.arithmetic.point import Given, Point
from cpc_mp.theory.claims import inequalities
from cpc_mp.theory.claims.inequalities import Finding
from cpc_mp.theory.claims.ordering import Undefined, orderings
from cpc_mp.theory.claims.step import Arrival, judge_step
from cpc_mp.theory.claims.verdict import judge_verdict
from cpc_mp.theory.steps.newton import SPARE_BITS, Newton
from cpc_mp.theory.steps.rounding import COARSE, cone_margin
from cpc_mp.theory.tally import Tally, tallies_for
from cpc_mp.theory.theorems import theorem_for

_RATES = ("rate", "sharp_rate", "alpha")


class Audit:
    """The judge of one run. With `can_restart`, a claim that needs more digits asks for them."""

    def __init__(self, plan: Plan, is_own_run: bool = True, can_restart: bool = False) -> None:
        self.plan, self._plane = plan, Plane(plan.data)
        self.theorem = theorem = theorem_for(plan.method, plan.n, plan.start is None)
        self.tallies = tallies_for(theorem, is_own_run)
        self.bound = inequalities.iteration_bound(theorem.cut, plan)
        self.sharp_bound = inequalities.iteration_bound(theorem.sharp_beta, plan)
        self.last: Point | None = None
        self.largest_move = ZERO
        self._arrival: Arrival | None = None
        self._is_own_run, self._can_restart, self._last_is_sound = is_own_run, can_restart, False

    @property
    def is_refuted(self) -> bool:
        return any(tally.expected and tally.failures for tally in self.tallies.values())

    def see(self, item: Any) -> Point:
        """Judge the next iterate. A failure that rounding can explain raises `TooFewDigits`."""
        before, theorem, plane = self.last, self.theorem, self._plane
        k = 0 if before is None else before.k + 1
        point = self._moved(Given.of(item, k, plane.m, plane.n, bits_for(self.plan.dps)), k)
        self._arrival = arrival = Arrival(plane, before, point, theorem.theta)
        is_on_plane = arrival.explains_residual()
        found = {"feasible": self._feasible(point, is_on_plane)}
        if theorem.is_primal_dual:
            found["cone"] = inequalities.neighbourhood(point, theorem.theta)
        elif theorem.has_cone:
            found["cone"] = inequalities.cone(point, theorem.theta, theorem.p)
        if before is None:
            found["start"] = self._start(point, list(found.values()))
        elif theorem.rule:
            assert arrival.step
            found["step"] = judge_step(theorem.rule, arrival.step, before, point)
        if before is not None and theorem.has_cone:
            if self.tallies["ordering"].applies:
                self._record(self._orderings(before, arrival.step), before)
            cut = 1 - point.mu / before.mu
            found["rate"] = inequalities.rate(cut, theorem.cut)
            if self.tallies["sharp_rate"].applies:
                found["sharp_rate"] = inequalities.rate(cut, theorem.sharp_beta)
            found["alpha"] = inequalities.alpha(cut, plane.n, theorem.alpha)
        if not is_on_plane:
            self.tallies["feasible"].withdraw_excuse()
        self._record(found, point, is_on_plane)
        self.last, self.largest_move = point, max(self.largest_move, point.move)
        self._last_is_sound = is_on_plane and (
            not theorem.has_cone or bool(inequalities.feasible(point).holds and found["cone"].holds)
        )
        return point

    def findings(self) -> dict[str, Any]:
        """All that it remembers besides the last iterate."""
        tallies = [asdict(tally) for tally in self.tallies.values()]
        return {"tallies": tallies, "move": self.largest_move, "is_sound": self._last_is_sound}

    def resume(self, findings: dict[str, Any], item: Iterate) -> Point:
        """Go on from the `findings` up to this iterate, whose fractions have become text."""
        plane = self._plane
        self.tallies = {stored["name"]: Tally.restored(stored) for stored in findings["tallies"]}
        self.largest_move, self._last_is_sound = mpq(findings["move"]), findings["is_sound"]
        given = Given.of(item, item.k, plane.m, plane.n, bits_for(self.plan.dps))
        self.last = point = self._moved(given, item.k)
        self._arrival = Arrival(plane, None, point, self.theorem.theta)
        return point

    def refuse_early_stop(self) -> None:
        """Our own run took its gap for reached, and the exact gap is larger."""
        last, arrival = self.last, self._arrival
        assert last
        assert arrival
        failure = f"the run stopped at gap {decimal_text(last.gap, 6)}"
        error = arrival.noise * abs(last.products).sum()
        if not self.is_refuted and abs(last.gap) - self.plan.gap <= error:
            raise TooFewDigits(f"{failure}, which only rounding keeps from the gap asked for")
        self.tallies["step"].add(Finding(False, None, f"{failure}, too early"), last)

    def count_iterations(self, has_reached_gap: bool) -> None:
        tally, last = self.tallies["iteration_bound"], self.last
        if not tally.applies or last is None:
            return
        bound = fraction_text(self.bound)
        tally.remark = f"{last.k} iterations of the {bound} allowed"
        least_count = last.k + (not has_reached_gap)
        # Off the feasible set, a small sum of x_j g_j is no gap.
        if (has_reached_gap and self._last_is_sound) or least_count > self.bound:
            failure = f"the gap is not reached in {bound} iterations"
            tally.add(
                Finding(least_count <= self.bound, mpq(self.bound - least_count), failure), last
            )

    def compare_verdict(self, model: Model) -> None:
        assert self.last is not None
        tally = self.tallies["verdict"]
        if not tally.applies:
            return
        holds, is_promised, note = judge_verdict(
            model, self.plan.extended, self.last, self._last_is_sound
        )
        if holds is not None:
            tally.add(Finding(holds, None, note), self.last)
        if not is_promised:
            tally.excuse = "promised only when d and h are large enough"
        if holds is not False:
            tally.remark = note

    def _moved(self, given: Given, k: int) -> Point:
        x, move, plane = given.x, ZERO, self._plane
        if x.min() > 0:
            change = plane.change(x, plane.residual(x), given.bits.x + SPARE_BITS)
            x, move = x + change, largest(change / x)
        point = Point(k, x, given.u, plane.g(given.u), given.mu, move, given)
        if self.theorem.has_cone or not k:
            return point
        # Without a cone, mu is the mean of x_j g_j and may be negative. It only sets a scale.
        return replace(point, mu=largest(point.products) or (self.last or point).mu)

    def _feasible(self, point: Point, is_on_plane: bool) -> Finding:
        """The move repairs rounding. It must not repair a wrong step."""
        failure = f"x must move by {decimal_text(point.move, 3)} of itself to reach Ax = b"
        if point.move and not is_on_plane:
            return Finding(False, -point.move, f"{failure}, which rounding cannot explain")
        if point.move > COARSE:
            raise TooFewDigits(f"at iterate {point.k}, {failure}")
        return inequalities.feasible(point)

    def _start(self, point: Point, others: list[Finding]) -> Finding:
        """A run begins at the rounding of the paper's start, and then that start is judged."""
        plan, given = self.plan, point.given
        pair = plan.start.point(plan.dps) if plan.start else (plan.extended.x0, plan.extended.u0)
        (x, u), mu = map(object_vector, pair), plan.mu0
        if plan.start:
            # A stream may have been made at another precision, so x and mu need only be near.
            distance = max(largest(given.x / x - 1), abs(given.mu / mu - 1))
            return inequalities.other_start(distance <= COARSE**2, others)
        parts = zip((x, u, mu), (given.x, given.u, given.mu), given.bits, strict=True)
        if all(np.all(abs(true - held) * 2**bits <= abs(true)) for true, held, bits in parts):
            point = replace(point, x=x, u=u, g=self._plane.g(u), mu=mu)
        else:
            point = replace(point, x=given.x)
        return inequalities.start(point, self._plane.residual(point.x))

    def _orderings(self, point: Point, step: Newton | None) -> dict[str, Finding]:
        found = orderings(self._plane, point, self.theorem.theta, step)
        if not isinstance(found, Undefined):
            return found
        # The paper's steps with p <= 4 keep x in B's cone. Another rule may stay in its own cone
        # and yet leave B's, and there (12) says nothing.
        if self.tallies["ordering"].expected and (self._is_own_run or not self._last_is_sound):
            return {"ordering": found.finding}
        for name in ("ordering", "ordering_literal"):
            self.tallies[name].remark = "iterates outside B's cone are left out"
        return {}

    def _record(self, found: dict[str, Finding], point: Point, is_on_plane: bool = True) -> None:
        promised = {name: found[name] for name in found if self.tallies[name].expected}
        broken = [name for name, finding in promised.items() if finding.holds is False]
        is_sound = is_on_plane and not self.is_refuted
        if is_sound and all(self._is_rounding(name, found[name], point) for name in broken):
            doubted = broken + [name for name in promised if promised[name].holds is None]
            # B can meet beta* exactly, and then its margin alone misses it. The run is still good.
            if broken == ["sharp_rate"] and not self._can_restart:
                found = found | {"sharp_rate": Finding(None, None)}
            elif broken or (doubted and self._can_restart):
                raise TooFewDigits(f"at iterate {point.k}, rounding decides {doubted[0]}")
        for name, finding in found.items():
            self.tallies[name].add(finding, point)

    def _is_rounding(self, name: str, finding: Finding, point: Point) -> bool:
        """This can only turn "fails" into "too few digits", never into "holds"."""
        assert self._arrival
        if name == "start" and self.plan.start:
            return finding.margin is not None  # it then repeats `feasible` or `cone`, which decide
        if name in ("start", "step") or finding.margin is None or not point.is_usable:
            return False
        shortfall, allowance = -finding.margin, self._arrival.noise
        if name == "feasible":
            shortfall = 1 - point.products.min() / point.mu
        if name in _RATES:
            allowance += 2 * cone_margin(point.given.bits.x)
        return bool(shortfall <= allowance)
