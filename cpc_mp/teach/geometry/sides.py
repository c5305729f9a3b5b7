"""The sides of a model, primal and dual, that have two or three dimensions."""

from flint import fmpq, fmpq_mat
from gmpy2 import mpq

from cpc_mp.exact.program import ONE, ZERO, Program, SparseColumn
from cpc_mp.teach.geometry.polygon import Coordinates, Wall
from cpc_mp.teach.geometry.space import Plane, Solid, Space
from cpc_mp.teach.names import subscripted
from cpc_mp.teach.reading import Exact, Reading, Slack, wall_name

_KINDS: dict[int, type[Space]] = {2: Plane, 3: Solid}


def primal_space(reading: Reading, program: Program, slacks: list[Slack]) -> Space | None:
    """In the earliest variables that the equations leave free; or in all, if that shows more."""
    model, n = reading.model, program.n
    gradients = [*({j: ONE} for j in range(n)), *program.rows]
    fixed = {v: at for v, at in enumerate(program.lower) if at is not None and program.is_fixed(v)}
    solved = _solved([gradients[v] | {n: -at} for v, at in fixed.items()], n)
    if solved is None or n - len(solved) not in _KINDS:
        solved = {}
        equations = [(v, at, wall_name(model, v, "=", at)) for v, at in fixed.items()]
        slacks = slacks + [Slack(v, sign, *rest) for v, *rest in equations for sign in (1, -1)]
    axes = [j for j in range(n) if j not in solved]
    if len(axes) not in _KINDS:
        return None

    def in_axes(function: SparseColumn, sign: int = 1) -> list[mpq]:
        """The coefficients of the axes, and last the constant."""
        rows = [(a, solved.get(j, {j: -ONE})) for j, a in function.items()]
        return [-sign * sum((a * row.get(k, ZERO) for a, row in rows), ZERO) for k in (*axes, n)]

    def locate(reading: Reading, x: Exact, _: Exact) -> Coordinates:
        values = reading.model_point(x)
        return tuple(values[j] for j in axes)

    walls = []
    for variable, sign, origin, label in slacks:
        *normal, constant = in_axes(gradients[variable] | {n: -origin}, sign)
        walls.append(Wall(constant, tuple(normal), label))
    cost = tuple(in_axes(dict(enumerate(program.cost)))[:-1])
    names = tuple(model.columns[j].name for j in axes)
    return _KINDS[len(axes)]("primal", walls, cost, names, locate, names)


def dual_space(reading: Reading) -> Space | None:
    """In the multipliers of the standard form, with the signs of the user's model."""
    data, sense = reading.data, reading.sense
    axes = range(len(data.b))
    if len(axes) not in _KINDS:
        return None
    walls = [
        Wall(c, tuple(-sense * a.get(i, ZERO) for i in axes), subscripted("g", j + 1) + " ≥ 0")
        for j, (a, c) in enumerate(zip(data.columns, data.c, strict=True))
    ]

    def locate(_: Reading, x: Exact, u: Exact) -> Coordinates:
        return tuple(sense * u[i] for i in axes)

    cost, labels = tuple(-sense * b for b in data.b), tuple(subscripted("u", i + 1) for i in axes)
    return _KINDS[len(axes)]("dual", walls, cost, labels, locate)


def _solved(equations: list[SparseColumn], n: int) -> dict[int, SparseColumn] | None:
    """The equations row'(x, 1) = 0, each solved for its latest x_j; None if they clash."""
    order = [*reversed(range(n)), n]
    entries = [row.get(j, ZERO) for row in equations for j in order]
    matrix = fmpq_mat(
        len(equations), n + 1, [fmpq(int(a.numerator), int(a.denominator)) for a in entries]
    )
    solved = {}
    for line in matrix.rref()[0].tolist():
        row = {j: mpq(int(a.p), int(a.q)) for j, a in zip(order, line, strict=True) if a}
        if row:
            solved[next(iter(row))] = row
    return None if n in solved else solved
