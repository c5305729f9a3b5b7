"""Exact interior points of min c'x, Ax = b, x >= 0 and its dual, from auxiliary programs."""

from collections.abc import Sequence

from gmpy2 import mpq

from cpc_mp.core.errors import InputError, TooFewDigits
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.linalg.sparse import transposed
from cpc_mp.exact.program import ONE, ZERO, Bound, Program, SparseColumn, dense_dot, sparse_dot
from cpc_mp.interior.forms import Equalities
from cpc_mp.model.model import Model
from cpc_mp.solver.journal import Journal
from cpc_mp.solver.options import Options
from cpc_mp.solver.quick.schedule import solve_quickly
from cpc_mp.solver.run import Run, Stopped

Pair = tuple[list[mpq], list[mpq]]  # x and u


class NoInterior(InputError):
    """A model with no central path: it lacks an x > 0 with Ax = b, or a u with g(u) > 0."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"the model has no interior, and so no central path of its own: {reason}; "
            "the start 'extended' works on every model"
        )
        self.reason = reason


def interior_pair(data: Equalities) -> Pair:
    """Raises `NoInterior` if there is none."""
    return _primal_interior(data), _dual_interior(data)


def optimal_pair(data: Equalities) -> Pair:
    answer = _solved(_primal(data.columns, data.b, data.c))
    return list(answer.x[: len(data.c)]), list(answer.y)


def has_bounded_region(data: Equalities) -> bool:
    """Whether the sum of x has a maximum."""
    return _solved(_primal(data.columns, data.b, [-ONE] * len(data.c))).status == "optimal"


def slacks(data: Equalities, u: Sequence[mpq]) -> list[mpq]:
    return [cost - sparse_dot(a, u) for a, cost in zip(data.columns, data.c, strict=True)]


def objective_range(data: Equalities, optimum: mpq) -> mpq | None:
    """Of c'x over the feasible x; or, if that is 0 or infinite, of b'u; None if both are."""
    worst = _solved(_primal(data.columns, data.b, [-cost for cost in data.c]))
    if worst.status == "optimal" and (size := dense_dot(data.c, worst.x) - optimum):
        return size
    # The least b'u is minus the optimum of the problem with -b for b.
    worst = _solved(_primal(data.columns, [-value for value in data.b], data.c))
    if worst.status == "optimal" and (size := dense_dot(data.c, worst.x) + optimum):
        return size
    return None


def balanced_pair(data: Equalities, interior: Pair, optimal: Pair, mu: mpq) -> Pair:
    """An interior pair whose x_j g_j are within powers of n of mu, however the data are scaled.

    x(mu) and u(mu) are within n mu of the optimum. So among such points, the largest x_j and the
    largest g_j have a product of at least mu, and a mean of k + 1 points keeps 1 / (k + 1) of each.
    """
    m, n, (x, u) = len(data.b), len(data.c), interior
    optimum, share = dense_dot(data.c, optimal[0]), n * mu / dense_dot(x, slacks(data, u))
    x, u = (_toward(*ends, min(share, ONE)) for ends in zip(optimal, interior, strict=True))
    lower: list[Bound] = [*[ZERO] * n, *data.b, None]
    upper: list[Bound] = [*[None] * n, *data.b, optimum + n * mu]
    columns = _with_row(data.columns, m, data.c)
    dual_lower: list[Bound] = [*[None] * (m + n), optimum - n * mu]
    dual_upper: list[Bound] = [*[None] * m, *data.c, None]
    rows = _with_row(transposed(data.columns, m), n, data.b)
    for k in range(1, n + 1):
        least, j = min((a * b, j) for j, (a, b) in enumerate(zip(x, slacks(data, u), strict=True)))
        if least * (n + 1) ** 2 >= mu:
            break
        far_x = _solved(Program(columns, [-mpq(i == j) for i in range(n)], lower, upper)).x
        a_j = [data.columns[j].get(i, ZERO) for i in range(m)]
        far_u = _solved(Program(rows, a_j, dual_lower, dual_upper)).x
        x, u = _toward(x, far_x, mpq(1, k + 1)), _toward(u, far_u, mpq(1, k + 1))
    return x, u


def _primal_interior(data: Equalities) -> list[mpq]:
    """x = z + t e, for the largest t <= 1 with z >= 0."""
    if not data.c:
        raise NoInterior("it has no inequality that can be slack")
    costs = [ZERO] * len(data.c) + [-ONE]
    answer = _solved(_primal([*data.columns, _row_sums(data)], data.b, costs, ONE))
    if answer.status != "optimal" or not answer.x[-1] > 0:
        raise NoInterior("no point satisfies all of its inequalities strictly")
    return [z + answer.x[-1] for z in answer.x[:-1]]


def _dual_interior(data: Equalities) -> list[mpq]:
    """The u with the largest t <= 1 such that g(u) >= t e. It solves the dual of the program

    min c'z + s, Az = 0, e'z + s = 1, (z, s) >= 0, whose optimum is t.
    """
    m, costs = len(data.b), [*data.c, ONE]
    columns = [column | {m: ONE} for column in (*data.columns, {})]
    answer = _solved(_primal(columns, [ZERO] * m + [ONE], costs))
    if not dense_dot(costs, answer.x) > 0:
        raise NoInterior("no u has g(u) > 0, since along some ray the objective gets no worse")
    return list(answer.y[:m])


def _toward(point: Sequence[mpq], other: Sequence[mpq], share: mpq) -> list[mpq]:
    return [a + share * (b - a) for a, b in zip(point, other, strict=False)]


def _with_row(columns: Sequence[SparseColumn], i: int, row: Sequence[mpq]) -> list[SparseColumn]:
    return [column | {i: a} if a else column for column, a in zip(columns, row, strict=True)]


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


def _solved(program: Program) -> Answer:
    """Exactly, by this package's own methods."""
    run = Run(Options.of(Model([], [])), True, Journal())
    try:
        return solve_quickly(program, run, highs=False)
    except Stopped as stop:
        raise TooFewDigits(f"no interior point was found: {stop.message}") from None
