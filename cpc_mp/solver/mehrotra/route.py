"""The interior method from start to proof, in the cheapest arithmetic that leads to one."""

import math
from collections.abc import Callable, Iterator

from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import log10
from cpc_mp.core.work import Pausing
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.presolve import Presolve
from cpc_mp.exact.program import BETWEEN, Basis, Estimate, Program
from cpc_mp.interior.backends import DEFAULT, make_backend
from cpc_mp.interior.backends.protocol import Backend
from cpc_mp.interior.forms import PrimalForm
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.mehrotra import mehrotra, mehrotra_start
from cpc_mp.interior.rounded import RoundedProblem, advance, computing
from cpc_mp.solver.journal import Segment
from cpc_mp.solver.mehrotra.diagnosis import Diagnosis, diagnose
from cpc_mp.solver.mehrotra.method import (
    FIRST_DPS,
    InteriorMethod,
    Origin,
    Shortfall,
    rising_backends,
)
from cpc_mp.solver.mehrotra.monitor import CONVERGED, Monitor
from cpc_mp.solver.options import Options, gap_for
from cpc_mp.solver.run import Run, Stopped

_DEFAULT_DPS = 40  # whose gap is 1e-20, as on the paper's route


def solve_by_interior(
    program: Program, run: Run, offer: Callable[[Basis], None] = lambda _: None
) -> Pausing[Answer]:
    """`offer` is given each basis that was reached and could not be proved."""
    if not run.may_presolve:
        return (yield from _solve(program, run, Origin(lambda estimate: estimate, offer)))
    presolve = Presolve(program)
    if presolve.answer:
        return presolve.answer

    def restored(estimate: Estimate) -> Estimate:
        answer = presolve.restore(Answer("optimal", estimate.values, estimate.y))
        return Estimate(list(answer.x), list(answer.y), [BETWEEN] * len(answer.x))

    origin = Origin(restored, lambda basis: offer(presolve.restore_basis(basis)))
    return presolve.restore((yield from _solve(presolve.reduced, run, origin)))


def _solve(program: Program, run: Run, origin: Origin) -> Pausing[Answer]:
    method, diagnosis = InteriorMethod(program, run, origin), Diagnosis(program, run)
    outcome: Answer | Shortfall = Shortfall.FAR
    last: Backend | None = None
    for backend in rising_backends(program, run.options.backend, run.options.dps):
        if last:
            run.notes.append(f"{last.dps} digits were too few: going on with {backend.dps}")
        outcome = yield from method.attempt(backend)
        if outcome is Shortfall.FAR:
            outcome = (yield from diagnosis.attempt(backend)) or outcome
        if isinstance(outcome, Answer):
            return outcome
        last = backend
    assert last is not None
    may_lack_optimum = run.options.dps and outcome is Shortfall.FAR
    if may_lack_optimum and (answer := (yield from diagnose(program, run, last.name, last.dps))):
        return answer
    for_gap = 2 * math.ceil(-log10(run.options.gap or 1))
    more = f"--dps {min(max(2 * last.dps, FIRST_DPS, for_gap), MAX_DPS)}"
    advice = "leave out --backend" if last.fixed_dps else f"try {more}"
    raise Stopped("too_few_digits", f"too few digits: {last.dps} do not suffice; {advice}")


def plain_mehrotra(program: Program, options: Options) -> Iterator[Iterate]:
    gap: mpq = options.gap or gap_for(options.dps or _DEFAULT_DPS)
    dps = options.dps or max(_DEFAULT_DPS, 2 * round(-log10(gap)))
    backend = make_backend(options.backend or DEFAULT, dps)
    with computing(backend):
        problem = RoundedProblem(PrimalForm(program).data, backend)
        start = mehrotra_start(problem)
    yield start
    segment, monitor = Segment(start, start), Monitor(problem, gap)
    for point in advance(mehrotra, problem, start):
        yield point
        with computing(backend):
            segment = monitor(segment._replace(previous=segment.last, last=point))
        if segment.ending == CONVERGED:
            return
        if segment.ending:
            raise TooFewDigits(f"no progress with {dps} digits, or the model has no optimum")
