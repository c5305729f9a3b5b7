"""Asks the cheapest source first, and lets none of them starve the others."""

from collections import Counter
from typing import NamedTuple

from cpc_mp.core.clock import check_time
from cpc_mp.core.work import Budget, pivots_done, work_done
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.program import Program
from cpc_mp.exact.prover import Prover
from cpc_mp.solver.quick.far_bounds import within_far_bounds, without_far_bounds
from cpc_mp.solver.quick.mpfr_simplex import rounded_pivots
from cpc_mp.solver.quick.search import Search, Source
from cpc_mp.solver.quick.sources import (
    exact_pivots,
    highs_bases,
    interior_answer,
    presolved_answer,
    stored_basis,
)
from cpc_mp.solver.quick.warm import warm_basis
from cpc_mp.solver.run import Run, Stopped
from cpc_mp.solver.warm_start import SOURCE, WarmStart

_GROWTH = 1.25  # of the budget in a round, and so the most by which a loser overshoots its share


class Entry(NamedTuple):
    """A source, and its share of each budget: at first, and once HiGHS has failed."""

    name: str
    source: Source
    shares: tuple[float, float] = (1, 1)


SCHEDULE = (
    Entry("checkpoint", stored_basis),
    Entry(SOURCE, warm_basis),
    Entry("presolve", presolved_answer),
    Entry("exact-pivots", exact_pivots),
    Entry("highs", highs_bases, (8, 8)),  # doubles are a hundred times faster, where they do
    Entry("simplex", rounded_pivots, (0.5, 1.25)),  # it wins mostly where doubles fail
    Entry("interior", interior_answer),
)


def solve_quickly(program: Program, run: Run, highs: bool, warm: WarmStart | None = None) -> Answer:
    """The answer from the first source whose basis is proved."""
    start = pivots_done()
    try:
        warm = warm or WarmStart()
        if not warm.solved and (near := without_far_bounds(program)):
            answer = _take_turns(Search(near, run, warm, highs))
            if kept := within_far_bounds(answer, program):
                return kept
        return _take_turns(Search(program, run, warm, highs))
    finally:
        run.pivots = pivots_done() - start


def _take_turns(search: Search) -> Answer:
    """In each round, each source works until it has used its share of a growing budget."""
    program, run, solved = search.program, search.run, search.warm.solved
    prove = Prover(program, solved.solutions if solved else None)
    active = {entry: entry.source(search) for entry in SCHEDULE}
    used = Counter[str]()
    budget: float = Budget.FIRST_ROUND + Budget.QUICK_PASSES * program.size
    while active:
        for entry in list(active):
            name = entry.name
            while used[name] < budget * entry.shares[search.doubles_failed]:
                check_time()
                answer: Answer | None = None
                start = work_done()
                try:
                    if basis := next(active[entry]):
                        run.announce(f"proving the basis from {name}")
                        search.offer(basis)
                        answer = prove(basis)
                except StopIteration as end:
                    answer = end.value
                    del active[entry]
                if answer:
                    return answer._replace(source=name)
                used[name] += work_done() - start + 1
                run.journal.save_if_due()
                if entry not in active:
                    break
        budget *= _GROWTH
    raise Stopped("too_few_digits", "no source found a basis that could be proved")
