"""The loop that follows an algorithm's iterates, and keeps the run's journal and limits."""

from collections.abc import Callable

from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.rationals import binary_value
from cpc_mp.core.text import count_of
from cpc_mp.core.work import Pausing, spend
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rounded import Algorithm, RoundedProblem, advance, computing
from cpc_mp.solver.journal import Progress, Segment
from cpc_mp.solver.run import Latest, Run, Stopped

BROKE_DOWN = "broke down"

# Given the segment with its newest iterate, returns it with an ending, or with none to go on.
StopRule = Callable[[Segment], Segment]


def follow(
    run: Run,
    algorithm: Algorithm,
    problem: RoundedProblem,
    start: Latest | Iterate,
    rule: StopRule,
    target: mpq | None = None,
) -> Pausing[Segment]:
    """Iterate until `rule` ends the segment, or take up the segment that a checkpoint holds.

    A bare iterate starts an auxiliary problem, whose steps are neither counted nor shown. Each
    step is paid for before a pause, so a costly one waits until the others have had as much work.
    """
    journal, is_shown = run.journal, isinstance(start, Latest)
    first = start.point if isinstance(start, Latest) else start
    segment = journal.open_segment(problem.backend, first)
    earlier = run.iterations - first.k
    # A resumed run reports the checkpoint's newest iterate again, in case it was cut off there.
    is_new = not journal.stored and (first.k == 0 or segment.last.k > first.k)
    steps = advance(algorithm, problem, segment.last)
    while True:
        if isinstance(start, Latest):
            run.iterations = earlier + segment.last.k
            run.latest = start._replace(point=segment.last)
            if is_new:
                _report(run, run.latest, len(first.x), target)
        journal.save_if_due()
        if segment.ending:
            return segment
        if is_shown and run.iterations >= run.max_iterations:
            raise Stopped(
                "iteration_limit", f"stopped after {count_of(run.iterations, 'iteration')}"
            )
        spend(problem.work)
        yield
        try:
            point = next(steps)
            with computing(problem.backend):
                segment = rule(segment._replace(previous=segment.last, last=point))
        except TooFewDigits as error:
            segment = segment._replace(ending=BROKE_DOWN, cause=str(error))
        journal.update_segment(segment)
        is_new = segment.ending != BROKE_DOWN


def _report(run: Run, latest: Latest, n: int, target: mpq | None) -> None:
    point, backend, unit, _ = latest
    mu, gap = (binary_value(value) * unit for value in (point.mu, point.rough_gap))
    counts = point.lambdas, point.centring_steps, backend.name, backend.dps, n, run.factorisations
    step = Progress(run.iterations, mu, gap, *counts)
    run.journal.record(step)
    if run.observer:
        run.observer(step, None if target is None else target * unit)
