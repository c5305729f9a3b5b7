"""From any basis to one that looks optimal, or that shows why there is no optimum."""

import math

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.work import Pausing, T, spend, work_done
from cpc_mp.exact.linalg.arithmetic import Arithmetic
from cpc_mp.exact.program import BASIC, Basis, Program
from cpc_mp.exact.simplex.dual import dual_phase_one, dual_pivots
from cpc_mp.exact.simplex.primal import pivot_in, primal_pivots
from cpc_mp.exact.simplex.tableau import Tableau

_MARGIN_SHARE = 0.47  # of the bits: far above the tolerance, and below nearly all that is real
_MOST_ROUNDS = 12


def simplex(t: Tableau, witness: int | None, most_work: float) -> Pausing[Basis | None]:
    """None if the work runs out. Raises `TooFewDigits` if rounding gets in the way."""
    return within(most_work, computed_in(t.field, _rounds(t, witness)))


def within(most_work: float, steps: Pausing[Basis]) -> Pausing[Basis | None]:
    """It begins no step that it could not pay for, if that were as dear as the last."""
    work = 0
    while most_work > work:
        start = work_done()
        try:
            next(steps)
        except StopIteration as end:
            basis: Basis = end.value
            return basis
        work = work_done() - start
        most_work -= work
        yield
    return None


def _rounds(t: Tableau, witness: int | None) -> Pausing[Basis]:
    """Each phase shifts the data to suit the basis, and the next repairs what the shifts hid."""
    margin, runaway = t.field.small(_MARGIN_SHARE), None
    if witness is not None and t.sides[witness] == BASIC and _is_far_from_dual_feasible(t):
        # Dual pivots in fewer digits left this basis, so they had lost the true costs.
        yield from dual_phase_one(t, margin)
    for _ in range(_MOST_ROUNDS):
        if infeasible := t.infeasible():
            runaway = None
            stuck = yield from dual_pivots(t, margin, infeasible, witness)
            if stuck is not None:
                return t.basis(stuck)
        elif runaway is not None:
            return t.basis(runaway)
        elif improving := t.improving():
            witness = runaway = yield from primal_pivots(t, margin, improving, witness)
        else:
            for v in t.nonbasic_free():  # a free variable outside the basis hides the vertex
                if not pivot_in(t, v, t.column(v)):
                    break  # the face holds a whole line, so it has none
                yield
            return t.basis()
        t.restore()
        if t.field.bits is not None:  # exact pivots shift no bound, and keep z exact
            t.solve_primal()
        t.solve_dual()
        margin /= 4
    raise TooFewDigits("the primal and dual pivots undo each other")


def primal_phase_one(t: Tableau) -> Pausing[None]:
    """Bring the basic variables to their bounds by primal pivots, as far as that goes.

    Each one that is outside may move up to the bound that it violates, and is paid for doing so.
    """
    t.load(t.basis())
    before = math.inf
    while 0 < len(infeasible := t.infeasible()) < before:
        before, t.cost = len(infeasible), {}
        for v in infeasible:
            is_above = t.excess(v) > 0
            t.cost[v] = t.field.number(1 if is_above else -1)
            t.lower[v], t.upper[v] = (t.upper[v], None) if is_above else (None, t.lower[v])
        t.solve_dual()
        yield from primal_pivots(t, t.field.small(_MARGIN_SHARE), t.improving(), None)
        for v in infeasible:
            t.sides[v] *= -1  # the bound that it has reached is truly its other one
        t.load(t.basis())


def _is_far_from_dual_feasible(t: Tableau) -> bool:
    return any(t.gain(v) > 1 and t.bound(v, -t.sides[v]) is None for v in t.d)


def computed_in(field: Arithmetic, computation: Pausing[T]) -> Pausing[T]:
    """Run it with the field active, except in its pauses."""
    while True:
        try:
            with field.active():
                next(computation)
        except StopIteration as end:
            result: T = end.value
            return result
        yield


def crash_basis(program: Program) -> Basis | None:
    """The slack basis with the free columns brought in, or None if there are none.

    Each takes the place of the slack in the row that it dominates most.

    The result may be singular, which loading it repairs.
    """
    n, free = program.n, list(filter(program.is_free, range(program.n)))
    if not free:
        return None
    spend(2 * program.size)
    sides = list(Basis.of_slacks(program).sides)
    largest = [max(map(abs, row.values()), default=0) for row in timed(program.rows)]
    for j in timed(free):
        shares = {
            i: abs(entry) / largest[i]
            for i, entry in program.columns[j].items()
            if sides[n + i] == BASIC and not program.is_free(n + i)
        }
        if shares:
            slack = n + max(shares, key=shares.__getitem__)
            sides[j], sides[slack] = BASIC, program.resting_side(slack)
    return Basis(sides)
