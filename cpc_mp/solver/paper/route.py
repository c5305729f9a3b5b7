"""The paper's route: follow the central path from its start, then finish exactly."""

from dataclasses import replace
from functools import lru_cache

from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import binary_value
from cpc_mp.core.work import without_pause
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.finish import Finish
from cpc_mp.exact.linalg.arithmetic import Arithmetic
from cpc_mp.exact.program import ONE, Estimate, Program, dense_dot
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends.protocol import bits_for
from cpc_mp.interior.cone.start import ExtendedProblem
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rules.rule import RuleFailed
from cpc_mp.solver.following import BROKE_DOWN, follow
from cpc_mp.solver.journal import Segment
from cpc_mp.solver.paper.forecast import warn_if_long
from cpc_mp.solver.paper.plan import Plan
from cpc_mp.solver.run import Latest, Run, Stopped, stop_if_near

_CLOSE = mpq(1, 10**6)  # a relative gap from which a broken run is still worth finishing
_LEAST_GROWN_D = mpq(2**16)  # squaring alone would not move d = 1
_LEAST_TIGHTENING = 10**10  # nor would it shrink a gap near 1


class PaperRoute:
    """One solve along the central path. It grows d, tightens the gap and raises the precision as
    needed, and notes each.
    """

    def __init__(self, program: Program, run: Run) -> None:
        self._program, self._run = program, run
        self._plan = Plan.of(program, run.options, run.journal.tries_all_minors)
        self._algorithm = self._plan.method.algorithm(self._plan.n)
        self._has_optimum = self._plan.start is not None  # a problem with an interior has one
        self._rule_failed_at = 0
        self._exact_finish = Finish(program, program)

    def solve(self) -> Answer:
        while True:
            try:
                answer = self._attempt()
            except TooFewDigits as error:
                self._raise_precision(str(error))
            except RuleFailed as failure:
                self._retry_rule(failure)
            else:
                if answer:
                    return answer

    def _attempt(self) -> Answer | None:
        """One run from the start. None asks for another, under a changed plan."""
        run = self._run
        problem, point = self._plan.rounded()
        self._exact_vectors = lru_cache(1)(problem.exact_vectors)
        run.start = self._plan.paper_start
        if not run.journal.stored:
            warn_if_long(self._plan, problem, point, run.max_iterations - run.iterations)
        problem.on_factor = run.count_factorisation
        while True:
            start = Latest(point, problem.backend, ONE, self._estimate)
            segment = without_pause(
                follow(run, self._algorithm, problem, start, self._stop_at_gap, self._plan.gap)
            )
            point = segment.last
            plan = self._plan
            is_solved = bool(plan.start) or plan.extended.solves_original(
                *self._exact_vectors(point)
            )
            if not is_solved and (answer := self._prove_no_optimum()):
                return answer
            if segment.ending == BROKE_DOWN:
                return self._finish_broken_run(segment, is_solved)
            if not is_solved:
                self._grow_d()
                return None
            if not run.exact:
                stop_if_near(run, self._program, self._estimate(point), self._plan.gap)
                if answer := self._prove_no_optimum():
                    return answer
            if answer := self._finish(point):
                return answer
            self._tighten_gap()

    def _stop_at_gap(self, segment: Segment) -> Segment:
        if self._plan.has_reached_gap(segment.last):
            return segment._replace(ending="gap")
        return segment

    def _estimate(self, point: Iterate) -> Estimate:
        x, u, g = self._exact_vectors(point)
        return self._plan.form.estimate(x, u, [p < q for p, q in zip(x, g, strict=True)])

    def _finish(self, point: Iterate) -> Answer | None:
        self._run.announce("the exact finish")
        field = Arithmetic.rounded(bits_for(2 * max(self._plan.dps, self._plan.digits_needed)))
        return without_pause(self._exact_finish.attempt(self._estimate(point), field))

    def _prove_no_optimum(self) -> Answer | None:
        """The paper's verdicts (b) and (c) are only hints, so settle them once and for all."""
        if self._has_optimum:
            return None
        from cpc_mp.solver.mehrotra.diagnosis import diagnose

        answer = without_pause(
            diagnose(self._program, self._run, self._plan.backend, self._plan.dps)
        )
        self._has_optimum = answer is None
        return answer

    def _finish_broken_run(self, segment: Segment, is_solved: bool) -> Answer:
        """With fixed digits and no gap asked for, a run that broke down near its end may do."""
        options, point = self._run.options, segment.last
        if is_solved and self._run.exact and options.dps is not None and options.gap is None:
            size = 1 + abs(dense_dot(self._plan.form.data.c, map(binary_value, point.x)))
            if abs(binary_value(point.gap)) < _CLOSE * size and (answer := self._finish(point)):
                self._run.notes.append(
                    f"{self._lack_of_digits(segment.cause)}; the exact answer was proved from "
                    f"the last iterate, at gap {decimal_text(point.gap, 3)}"
                )
                return answer
        raise TooFewDigits(segment.cause)

    def _lack_of_digits(self, cause: str) -> str:
        plan = self._plan
        return (
            f"too few digits: {plan.dps} do not reach gap {decimal_text(plan.gap, 3)} "
            f"({cause}); {plan.advice_on_digits}"
        )

    def _may_raise_precision(self) -> bool:
        return self._run.options.dps is None and self._plan.dps < MAX_DPS

    def _raise_precision(self, cause: str) -> None:
        if not self._may_raise_precision():
            raise Stopped("too_few_digits", self._lack_of_digits(cause))
        self._plan, note = self._plan.with_more_digits(cause)
        self._run.notes.append(note)

    def _retry_rule(self, failure: RuleFailed) -> None:
        """Rounding is to blame only as long as more digits take the rule further."""
        got_further = failure.iteration > self._rule_failed_at
        if not (self._may_raise_precision() and failure.may_be_rounding and got_further):
            raise failure
        self._rule_failed_at = failure.iteration
        self._raise_precision(str(failure))

    def _grow_d(self) -> None:
        old = self._plan.extended
        d = max(old.d**2, self._plan.complexity.d, _LEAST_GROWN_D)
        self._plan = replace(
            self._plan, extended=ExtendedProblem(old.original, d, max(old.h, d * d))
        )
        self._run.notes.append(
            f"d = {decimal_text(old.d, 4)} with h = {decimal_text(old.h, 4)} is too small to reach "
            f"the optimum: starting again from d = {decimal_text(d, 4)}"
        )

    def _tighten_gap(self) -> None:
        old = self._plan
        gap = min(old.gap**2, old.gap / _LEAST_TIGHTENING)
        self._plan = replace(old, gap=gap, fixed_dps=old.dps)
        self._run.notes.append(
            f"gap {decimal_text(old.gap, 3)} did not reveal the optimal face: "
            f"going on to {decimal_text(gap, 3)}"
        )
