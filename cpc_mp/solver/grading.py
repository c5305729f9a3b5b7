"""How good a guess was, in exact arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from cpc_mp.core.rationals import Exact
from cpc_mp.exact.answer import indexed_basis, indexed_point
from cpc_mp.exact.linalg.arithmetic import Sparse
from cpc_mp.exact.linalg.elimination import Singular
from cpc_mp.exact.linalg.sparse import dot
from cpc_mp.exact.program import ZERO, Program
from cpc_mp.exact.prover import ExactBasis
from cpc_mp.model.domain import Domain, domain_of
from cpc_mp.model.guess import Guess
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model


@dataclass(frozen=True)
class GuessReport:
    """The guess's point is its values, or else the exact solution of its basis.

    A name is None if nothing of its kind is violated.
    """

    objective: Exact
    objective_error: Exact | None  # the guess's less the optimum, if there is one
    worst_row: str | None
    row_violation: Exact
    worst_column: str | None
    bound_violation: Exact


def graded(model: Model, guess: Guess, optimum: Exact | None) -> GuessReport | None:
    """None for a singular basis, which has no point."""
    known = {"constant": model.constant, "optimum": optimum or 0}
    domain = domain_of(model, guess.x or {}, known)
    program, shown, known = Program.over(domain), domain.number, domain.values(known)
    if (x := _point(model, domain, program, guess)) is None:
        return None
    cost = dot(dict(enumerate(program.cost)), x)
    objective = known["constant"] + (-cost if model.maximize else cost)
    n, activities = program.n, (dot(row, x) for row in program.rows)
    values = [*(x.get(j, ZERO) for j in range(n)), *activities]
    violations = [
        max(ZERO if lower is None else lower - value, ZERO if upper is None else value - upper)
        for value, lower, upper in zip(values, program.lower, program.upper, strict=True)
    ]
    row, by_row = _worst(model.rows, violations[n:])
    column, by_column = _worst(model.columns, violations[:n])
    error = None if optimum is None else shown(objective - known["optimum"])
    return GuessReport(shown(objective), error, row, shown(by_row), column, shown(by_column))


def _point(model: Model, domain: Domain, program: Program, guess: Guess) -> Sparse | None:
    if guess.x is not None:
        given, resting = domain.values(guess.x), indexed_point(model, program, {})
        values = (given.get(c.name, rest) for c, rest in zip(model.columns, resting, strict=True))
        return {j: value for j, value in enumerate(values) if value}
    if guess.basis is None:
        return None
    try:
        return ExactBasis.of_regular(program, indexed_basis(model, guess.basis)).point()
    except Singular:
        return None


def _worst(items: Sequence[Column | Row], violations: list[mpq]) -> tuple[str | None, mpq]:
    worst = max(violations, default=ZERO)
    return (items[violations.index(worst)].name, worst) if worst > 0 else (None, ZERO)
