"""The user's guess as a source: its basis, one near its point, or pivots from an earlier one."""

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.work import Budget, Pausing, spend
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, ONE, UPPER, Basis, Program
from cpc_mp.exact.prover import dense
from cpc_mp.exact.simplex.method import simplex
from cpc_mp.exact.simplex.warm_tableau import WarmTableau
from cpc_mp.solver.quick.search import Guesses, Search, is_tiny
from cpc_mp.solver.warm_start import WarmStart

# Of the size of the terms. Solvers print 7 digits or more, so what is this near may be on a bound.
_NEAR = mpq(1, 10**6)


def warm_basis(search: Search) -> Guesses:
    """The basis of the warm start. If it is not the answer, the other sources begin there."""
    program, warm = search.program, search.warm
    if warm.basis is None and warm.x is None:
        return None
    search.run.announce("the guess")
    search.basis = basis = warm.basis or _basis_near(program, warm)
    if most_work := warm.pivot_budget(program):
        solved = warm.solved
        t = (
            solved.tableau.continued(program, warm.changed)
            if solved
            else WarmTableau(program, basis)
        )
        if warm.suits_highs and search.may_use_highs and not is_tiny(program):
            most_work = min(most_work, Budget.WARM_HIGHS + program.size)
        answer = yield from exact_answer(search, t, most_work)
        search.tableau = t  # only now, since the others had their turns meanwhile
        return answer
    doubles_can_tell = warm.suits_highs or not warm.cold_work
    if warm.is_outdated and doubles_can_tell and not is_tiny(program):
        search.offer(basis)  # a proof that fails costs more than a look at it in doubles
    else:
        yield basis
    return None


def _basis_near(program: Program, warm: WarmStart) -> Basis:
    """The variables that are furthest from their bounds, and then those without a reduced cost."""
    from cpc_mp.exact.crossover import independent_variables

    assert warm.x is not None
    spend(4 * program.size)
    values, sizes = list(warm.x), list(map(abs, warm.x))
    for row in timed(program.rows):
        terms = [entry * values[j] for j, entry in row.items() if values[j]]
        values.append(sum(terms, mpq(0)))
        sizes.append(sum(map(abs, terms), mpq(0)))
    sides: list[int] = []
    inside, near, tied, fixed, priced = groups = [list[int]() for _ in range(5)]
    for v, value in enumerate(timed(values)):
        side, room = _nearest_bound(program, v, value)
        sides.append(side)
        if room is None or room > _NEAR * max(sizes[v], ONE):
            inside.append(v)
        elif v in warm.priced:
            priced.append(v)
        elif program.is_fixed(v):
            fixed.append(v)
        else:
            (near if room > 0 and v < program.n else tied).append(v)
    for v in independent_variables(program, groups):
        sides[v] = BASIC
    return Basis(sides)


def _nearest_bound(program: Program, v: int, value: mpq) -> tuple[int, mpq | None]:
    """Its side, and how far inside it the value is."""
    lower, upper = program.lower[v], program.upper[v]
    if lower is not None and (upper is None or value - lower <= upper - value):
        return LOWER, value - lower
    return (NONBASIC_FREE, None) if upper is None else (UPPER, upper - value)


def exact_answer(
    search: Search, t: WarmTableau, most_work: float, witness: int | None = None
) -> Pausing[Answer | None]:
    """By pivots in an exact tableau, which need no proof afterwards.

    If the work runs out, the other sources begin where these pivots stopped.
    """
    found = yield from simplex(t, witness, most_work)
    if found is None:
        search.offer(t.basis())
        return None
    search.basis, program = found, t.program
    # Past this work the factors have filled in, and their entries grow long.
    is_cheap = t.factor_work <= Budget.QUICK_PASSES * program.size
    return _read_off(t, found.witness)._replace(
        basis=found, program=program, is_cheap_to_factor=is_cheap, tableau=t if is_cheap else None
    )


def _read_off(t: WarmTableau, witness: int | None) -> Answer:
    n, m = t.n, t.program.m
    if witness is None:
        return Answer("optimal", dense(t.z, n), dense(t.y, m))
    if t.sides[witness] == BASIC:
        sign, row = 1 if t.excess(witness) > 0 else -1, t.inverse_row(witness)
        t.restore()  # for the next solve, since the pivots stopped with shifted costs
        t.solve_dual()
        return Answer("infeasible", y=dense({i: sign * y for i, y in row.items()}, m))
    rise = ONE if t.d[witness] < 0 else -ONE
    ray = {witness: rise} | {v: -rise * rate for v, rate in t.column(witness).items()}
    return Answer("unbounded", dense(t.z, n), ray=dense(ray, n))
