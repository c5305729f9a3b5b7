"""The short sources of a basis. A heavy one imports its library only when its turn comes."""

from cpc_mp.core.work import Budget, Cost, spend
from cpc_mp.exact.linalg.arithmetic import EXACT
from cpc_mp.exact.presolve import Presolve
from cpc_mp.exact.program import Basis
from cpc_mp.exact.simplex.method import simplex
from cpc_mp.exact.simplex.tableau import Tableau
from cpc_mp.solver.quick.search import Guesses, Search, is_tiny

# Packages that bundle their own HiGHS can break this one's import, or its bindings.
_FAILURES = (
    ArithmeticError,
    AttributeError,
    ImportError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


def stored_basis(search: Search) -> Guesses:
    """The basis in a checkpoint. If the run had ended, it is the one that was proved."""
    if basis := search.basis:
        yield basis
    return None


def exact_pivots(search: Search) -> Guesses:
    """The simplex method in rationals, for models so small that importing numpy costs more."""
    program, run = search.program, search.run
    if not is_tiny(program) or search.warm.suits_highs:
        return None
    run.announce("exact pivots")
    tableau = Tableau(program, EXACT)
    tableau.load(search.basis or Basis.of_slacks(program))
    basis = yield from simplex(tableau, None, Budget.EXACT_PIVOTS)
    yield basis or tableau.basis()
    return None


def presolved_answer(search: Search) -> Guesses:
    """Presolve alone, which settles many tiny models without a pivot."""
    yield None
    return Presolve(search.program).answer if is_tiny(search.program) else None


def highs_bases(search: Search) -> Guesses:
    """HiGHS in doubles, then iterative refinement. It wins on ordinary sparse models.

    Only its bases are used. Its status merely decides what it is asked next.
    """
    if not search.may_use_highs:
        return None
    search.run.announce("HiGHS")
    try:
        from cpc_mp.solver.quick.highs_runs import suggested_bases

        if answer := (yield from suggested_bases(search)):
            return answer
    except _FAILURES as error:
        search.run.notes.append(f"HiGHS could not be used ({error}), so the others went on")
    else:
        search.doubles_failed = True
    return None


def interior_answer(search: Search) -> Guesses:
    """Mehrotra's method, which wins on dense and ill-conditioned models.

    It proves its own bases, since they belong to a presolved or an auxiliary program.
    """
    spend(Cost.IMPORT + Cost.PRESOLVE * search.program.size)
    yield None
    from cpc_mp.solver.mehrotra.route import solve_by_interior

    return (yield from solve_by_interior(search.program, search.run, search.offer))
