"""A model with irrational data: guess on rounded data by any route, and prove in the field.

Rounding can change the rank or the status. Then exact pivots go on from the basis that was guessed.
"""

import math
from collections.abc import Callable

from cpc_mp.core.clock import timed
from cpc_mp.core.work import pivots_done, without_pause
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.crossover import basis_of_optimum
from cpc_mp.exact.linalg.arithmetic import EXTENDED
from cpc_mp.exact.linalg.elimination import Elimination
from cpc_mp.exact.program import Basis, Program
from cpc_mp.exact.prover import Prover
from cpc_mp.exact.simplex.method import simplex
from cpc_mp.exact.simplex.tableau import Tableau
from cpc_mp.fields.element import Element, approximation
from cpc_mp.solver.run import Route, Run, Stopped
from cpc_mp.solver.warm_start import SOURCE, WarmStart

RationalSolver = Callable[[Program, WarmStart], Answer]

_FEW_TERMS, _MOST_WORK = 8, 100_000  # the latter takes a few seconds
_LEAST_BITS = 64  # a little more than the doubles in which most guesses are made


def is_cheap(program: Program) -> bool:
    """Whether the minors of its matrix have few terms in the constants, and few conjugates."""
    entries = [(j, i, a) for j, c in enumerate(program.columns) for i, a in c.items()]
    if not (entries := [entry for entry in entries if isinstance(entry[2], Element)]):
        return True
    columns, rows, values = zip(*entries, strict=True)
    size, degree = min(len(set(columns)), len(set(rows))), values[0].field.degree
    degrees = [a.top.degrees()[1:] for a in values] + [a.bottom.degrees()[1:] for a in values]
    highest = [max(column) for column in zip(*degrees, strict=True) if any(column)]
    total = size * int(max(map(sum, degrees)))
    terms = min(
        math.prod(size * int(k) + 1 for k in highest), math.comb(total + len(highest), total)
    )
    return bool(size * terms * degree**2 <= _MOST_WORK or terms * degree <= _FEW_TERMS)


def rounded_program(program: Program, run: Run) -> Program:
    """To the digits of the run. An interior method needs equations that stay independent."""
    bits = max(_LEAST_BITS, 10 * (run.options.dps or 0) // 3 + 8)
    rounded = program.mapped(lambda value: approximation(value, bits), is_rational=True)
    for v in _dependent_equations(program) if run.route != Route.QUICK else ():
        rounded.lower[v] = rounded.upper[v] = None
    return rounded


def _dependent_equations(program: Program) -> set[int]:
    equations = {
        v: {j: entry for j, entry in row.items() if not program.is_fixed(j)}
        for v, row in enumerate(timed(program.rows), program.n)
        if program.is_fixed(v)
    }
    return equations.keys() - {step.column for step in Elimination(equations, EXTENDED).steps}


def answer_with_basis(
    program: Program, rounded: Program, run: Run, warm: WarmStart, solver: RationalSolver
) -> Answer:
    """An answer to the program, which may be `rounded` itself, that one basis proves."""
    prove = Prover(program)
    is_quick = run.route == Route.QUICK
    is_worth_trying = is_quick and rounded is not program and not warm.is_outdated
    if is_worth_trying and warm.basis and (answer := prove(warm.basis)):
        return answer._replace(source=SOURCE)
    guess = solver(rounded, warm)
    basis = guess.basis if guess.program is rounded else None
    if basis and rounded is program:
        return guess
    if basis is None and guess.status == "optimal":
        basis = basis_of_optimum(rounded, guess.x, guess.y)
    run.announce("proving the basis in the field")
    if basis and (answer := prove(basis)):
        return answer._replace(source=guess.source)
    run.announce("exact pivots in the field")
    start, tableau = pivots_done(), Tableau(program, EXTENDED)
    tableau.load(basis or run.journal.basis or Basis.of_slacks(program))
    found = without_pause(simplex(tableau, None, float("inf")))
    run.pivots += pivots_done() - start
    # A second attempt has another prime, in case the first divides a determinant.
    if found and (answer := prove(found) or prove(found)):
        return answer._replace(source="exact-pivots" if is_quick else guess.source)
    raise Stopped("check_failed", "exact pivots gave no basis that is proved; please report it")
