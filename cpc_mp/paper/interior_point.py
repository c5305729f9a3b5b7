"""An exact interior point of min c'x, Ax = b, x >= 0, and the range of its objective."""

from gmpy2 import mpq

from cpc_mp.base.errors import InputError, TooFewDigits
from cpc_mp.guess.schedule import SCHEDULE, solve_quickly
from cpc_mp.model.lp import Model
from cpc_mp.rewrite.equality import Equalities
from cpc_mp.rewrite.program import ONE, ZERO, Answer, Bound, Program, SparseColumn, dense_dot
from cpc_mp.run.journal import Journal
from cpc_mp.run.options import Options
from cpc_mp.run.state import Run, Stopped


class NoInterior(InputError):
    """A central path needs an x > 0 with Ax = b, and a u with g(u) > 0."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"the model has no interior, and so no central path of its own: {reason}; "
            "the start 'extended' works on every model"
        )


def primal_interior(data: Equalities) -> list[mpq]:
    """x = z + t e, for the largest t <= 1 with z >= 0."""
    if not data.c:
        raise NoInterior("it has no inequality that can be slack")
    answer = _solved(_primal([*data.columns, _row_sums(data)], data.b, _only_last(data), ONE))
    if answer.status != "optimal" or not answer.x[-1] > 0:
        raise NoInterior("no point satisfies all of its inequalities strictly")
    return [z + answer.x[-1] for z in answer.x[:-1]]


def dual_interior(data: Equalities) -> list[mpq]:
    """The u with the largest t <= 1 such that g(u) >= t e. It solves the dual of the program

    min c'z + s, Az = 0, e'z + s = 1, (z, s) >= 0, whose optimum is t.
    """
    m, costs = len(data.b), [*data.c, ONE]
    columns = [column | {m: ONE} for column in (*data.columns, {})]
    answer = _solved(_primal(columns, [ZERO] * m + [ONE], costs))
    if not dense_dot(costs, answer.x) > 0:
        raise NoInterior("no u has g(u) > 0, since along some ray the objective gets no worse")
    return list(answer.y[:m])


def objective_range(data: Equalities) -> mpq | None:
    """Of c'x over the feasible x; or, if that is 0 or infinite, of b'u; None if both are."""
    optimum = dense_dot(data.c, _solved(_primal(data.columns, data.b, data.c)).x)
    worst = _solved(_primal(data.columns, data.b, [-cost for cost in data.c]))
    if worst.status == "optimal" and (size := dense_dot(data.c, worst.x) - optimum):
        return size
    # The least b'u is minus the optimum of the problem with -b for b.
    worst = _solved(_primal(data.columns, [-value for value in data.b], data.c))
    if worst.status == "optimal" and (size := dense_dot(data.c, worst.x) + optimum):
        return size
    return None


def _primal(
    columns: list[SparseColumn], b: list[mpq], c: list[mpq], last_at_most: Bound = None
) -> Program:
    upper: list[Bound] = [None] * (len(c) - 1)
    return Program(columns, c, [*[ZERO] * len(c), *b], [*upper, last_at_most, *b])


def _row_sums(data: Equalities) -> SparseColumn:
    sums = [ZERO] * len(data.b)
    for column in data.columns:
        for i, value in column.items():
            sums[i] += value
    return {i: value for i, value in enumerate(sums) if value}


def _only_last(data: Equalities) -> list[mpq]:
    return [ZERO] * len(data.c) + [-ONE]


def _solved(program: Program) -> Answer:
    """Exactly, by this package's own methods."""
    run = Run(Options.of(Model([], [])), True, Journal())
    try:
        return solve_quickly(program, run, [entry for entry in SCHEDULE if entry.name != "highs"])
    except Stopped as stop:
        raise TooFewDigits(f"no interior point was found: {stop.message}") from None
