"""The exact finish: guess a basis in floats, then solve and mend it in rationals."""

import numpy as np

from cpc_mp.finish.basis_factor import SingularBasis
from cpc_mp.finish.crossover import crossover, pivot_in
from cpc_mp.finish.field import EXACT, Field
from cpc_mp.finish.refinement import refine
from cpc_mp.finish.simplex import Outcome, OutOfPivots, Simplex
from cpc_mp.finish.tableau import Tableau
from cpc_mp.forms.program import Answer, Estimate, Program
from cpc_mp.linalg.protocol import Backend


def exact_finish(
    program: Program, scaled: Program, estimate: Estimate, backend: Backend, effort: int
) -> Answer | None:
    """The answer, or None if the estimate was not good enough for this much `effort`.

    `estimate` belongs to `scaled`, which is the program up to a scaling and so has its bases.
    """
    size = sum(map(len, program.columns)) + program.m + program.n + 1
    float_pivots = effort * (20 + (program.m if backend.name == "float64" else program.m // 8))
    exact_pivots = effort * (1 + 3000 // size)
    try:
        with backend.active():
            guess = Tableau(scaled, Field.rounded(backend))
            crossover(guess, estimate)
            outcome = Simplex(guess, float_pivots).run()
            if outcome.status == "optimal" and backend.name == "float64":
                outcome = refine(guess, scaled, float_pivots)
    except (ArithmeticError, SingularBasis, OutOfPivots):
        return None
    tableau = Tableau(program, EXACT)
    tableau.side = guess.side
    tableau.load_basis(guess.basic)
    try:
        return _answer(tableau, Simplex(tableau, exact_pivots, outcome.witness).run())
    except OutOfPivots:
        return None


def _answer(t: Tableau, outcome: Outcome) -> Answer:
    if outcome.status == "infeasible":
        position = int(np.flatnonzero(t.basic == outcome.witness)[0])
        return Answer("infeasible", y=list(t.inverse_row(position) * -outcome.direction))
    if outcome.status == "unbounded":
        ray = t.zeros(len(t.z))
        ray[outcome.witness] += outcome.direction
        ray[t.basic] = t.column(outcome.witness) * -outcome.direction
        return Answer("unbounded", x=list(t.z[: t.n]), ray=list(ray[: t.n]))
    for v in t.superbasic():  # a free variable outside the basis may hide a vertex
        pivot_in(t, v, t.column(v))
    return Answer("optimal", list(t.z[: t.n]), list(t.y))
