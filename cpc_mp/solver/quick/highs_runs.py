"""The runs of HiGHS that are worth making on one program, in order."""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import count

from cpc_mp.core.work import Pausing
from cpc_mp.exact.program import Basis, Program
from cpc_mp.solver.quick.doubles import Doubles
from cpc_mp.solver.quick.highs_model import FROM_A_BASIS, TURN, HighsModel, Suggestion
from cpc_mp.solver.quick.refinement import refined_bases
from cpc_mp.solver.quick.search import Guesses, Search
from cpc_mp.solver.quick.warm import exact_answer

# Within so many pivots the simplex method wins in any case, as it does on easy models.
_LEAST_LEAD, _LEAD_PER_ROW = 1000, 1 / 4
_SHORT_COLUMN = 3.5  # entries; columns of this mean length give a lead of one pivot a row
_TALL = 1.25  # rows for each column
_ALONE = 1 / 4  # of the lead, before the second thread starts
# The search for dependent (rules 10 and 11) and parallel (13) lines costs more than it saves.
_SIMPLEX = {"solver": "simplex", "presolve_rule_off": 1 << 10 | 1 << 11 | 1 << 13}

_Options = dict[str, object]


def suggested_bases(search: Search) -> Guesses:
    start = search.basis
    for program, doubles, options in _scalings(search):
        if start and (answer := (yield from _from_start(search, program, doubles, start))):
            return answer
        start = None  # what follows is as if there had been no basis
        suggestion = yield from _race(doubles, _lead(program), options)
        if not (suggestion := suggestion or (yield from _without_presolve(doubles))):
            continue
        yield from _offered(search, program, doubles, suggestion)
        if suggestion.is_optimal:
            break
    return None


def _lead(program: Program) -> float:
    """Pivots are cheap where columns are short, since fill-in grows with the square of that."""
    per_row = (_SHORT_COLUMN * program.n / max(program.nonzeros, program.n, 1)) ** 2
    return max(_LEAST_LEAD, program.m * max(_LEAD_PER_ROW, per_row))


def _race(doubles: Doubles, lead: float, options: _Options) -> Pausing[Suggestion | None]:
    """The simplex method, and on a second thread the interior method with crossover.

    The winner is the one that ends after less counted progress, whichever is first by the clock.
    """
    presolve = {"presolve": "on" if doubles.suits_presolve else "off"}
    with ExitStack() as stack:
        simplex = stack.enter_context(HighsModel(doubles, _SIMPLEX | presolve | options))
        interior, has_lost = None, False
        for horizon in count(TURN, TURN):
            simplex.idle_from(math.inf if has_lost else max(horizon, lead) + 2 * TURN)
            if simplex.end_before(horizon) is not None:
                break
            if interior is None and horizon >= _ALONE * lead:
                interior = stack.enter_context(HighsModel(doubles, _interior(doubles) | presolve))
                interior.start()
            simplex.charge(horizon)
            is_due = interior and not has_lost and horizon > lead
            if interior and is_due and interior.end_before(horizon) is not None:
                if (suggestion := interior.suggest()) and suggestion.is_optimal:
                    return suggestion
                has_lost = True
            yield
        return simplex.suggest()


def _interior(doubles: Doubles) -> _Options:
    """It works on the dual if that has a clearly smaller basis."""
    is_tall = len(doubles.lower) - len(doubles.cost) > _TALL * len(doubles.cost)
    return {"solver": "ipx", "ipx_dualize_strategy": int(is_tall)}


def _without_presolve(doubles: Doubles) -> Pausing[Suggestion | None]:
    """Presolve hides an infeasible basis. The interior method gets nowhere on ill-scaled data."""
    for solver in ("simplex", "ipm") if doubles.is_well_scaled else ("simplex",):
        yield
        with HighsModel(doubles, {"solver": solver, "presolve": "off"}) as highs:
            if suggestion := (yield from highs.suggest_in_turns()):
                return suggestion
    return None


def _from_start(search: Search, program: Program, doubles: Doubles, start: Basis) -> Guesses:
    with HighsModel(doubles, FROM_A_BASIS) as highs:
        highs.start_from(start)
        suggestion = yield from highs.suggest_in_turns()
    if not suggestion:
        return None
    if t := search.tableau:
        t.move_to(suggestion.basis)
        most_work = search.warm.pivot_budget(program)
        if answer := (yield from exact_answer(search, t, most_work, suggestion.basis.witness)):
            return answer
    return (yield from _offered(search, program, doubles, suggestion))


def _offered(search: Search, program: Program, doubles: Doubles, suggestion: Suggestion) -> Guesses:
    if not suggestion.is_optimal:
        return (yield from search.suggest_no_optimum(suggestion.basis))
    return (yield from refined_bases(search, program, doubles, suggestion))


def _scalings(search: Search) -> Iterator[tuple[Program, Doubles, _Options]]:
    """Scaling brings data into HiGHS's range, but can also hide what matters in its tolerances."""
    doubles = Doubles.of(search.program)
    if not doubles.is_well_scaled:
        yield search.scaled, Doubles.of(search.scaled), {}
    if doubles.is_in_range:
        yield search.program, doubles, {}
    elif search.program.is_dense:  # HiGHS's own scaling can undo the balance of ours
        yield search.scaled, Doubles.of(search.scaled), {"simplex_scale_strategy": 0}
