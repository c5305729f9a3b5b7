"""The sides of a model that have two dimensions, and so can be drawn."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq, fmpq_mat
from gmpy2 import mpq

from cpc_mp.base.caching import cached_property
from cpc_mp.model.lp import Model
from cpc_mp.rewrite.equality import Equalities
from cpc_mp.rewrite.program import ONE, ZERO, Program
from cpc_mp.rewrite.standard import StandardForm
from cpc_mp.teach.charts.chart import label_of, subscripted
from cpc_mp.teach.geometry.polygon import Box, Point, Wall, clipped, crossings, dot, feet
from cpc_mp.teach.reading import Exact, Reading, dual_reading


@dataclass(frozen=True, eq=False)
class Plane:
    """Minimise cost'p within the walls. Wall j is x_j >= 0, or g_j >= 0, of the reading."""

    side: str  # "primal" or "dual", as the user sees it
    reading: Reading
    holds_u: bool  # whether p is the reading's u, rather than two of its x
    walls: list[Wall]
    cost: Point
    labels: tuple[str, ...]
    locate: Callable[[Reading, Exact, Exact], Point]  # an iterate (x, u) of some reading
    variables: tuple[str, ...] = ()  # the model's columns, if p is two of them

    @cached_property
    def landmarks(self) -> list[Point]:
        return list(crossings(self.walls)) or [(ZERO, ZERO), *feet(self.walls)]

    @cached_property
    def horizon(self) -> Box:
        """So large that only an unbounded region reaches it."""
        return Box.around(self.landmarks, mpq(4))

    @cached_property
    def region(self) -> list[Point]:
        return clipped(self.horizon.corners, self.walls)

    @cached_property
    def vertices(self) -> list[Point]:
        return [p for p in self.region if not self.horizon.has_on_border(p)]

    @cached_property
    def best(self) -> list[Point]:
        """The corners of the optimal face, if there is an optimum."""
        least = min((dot(self.cost, p) for p in self.region), default=ZERO)
        return [p for p in self.region if dot(self.cost, p) == least]

    @cached_property
    def has_path(self) -> bool:
        """Whether both sides have an interior. The other side has if this optimum is bounded."""
        has_interior = all(any(wall.slack(p) > 0 for p in self.region) for wall in self.walls)
        is_bounded = bool(self.best) and not any(map(self.horizon.has_on_border, self.best))
        return has_interior and is_bounded and any(self.cost)


def planes_of(
    model: Model, program: Program, standard: StandardForm, primal: Reading
) -> list[Plane]:
    """The primal plane first, and then the dual, of those that exist."""
    is_split = any(part.is_free for part in standard.parts)
    first = None if is_split else _x_plane(model, standard, primal)
    if first is None and len(model.columns) == 2:
        first = _model_plane(model, program)
    planes = [first] if first else []
    if len(primal.data.b) == 2 and not (first and is_split):
        labels = [subscripted("g", j + 1) + " ≥ 0" for j in range(len(primal.columns))]
        walls, cost = _dual_walls(primal.data, labels)
        axes = subscripted("u", 1), subscripted("u", 2)
        planes.append(Plane("dual", primal, True, walls, cost, axes, lambda _, x, u: (u[0], u[1])))
    return planes


def _dual_walls(data: Equalities, labels: list[str]) -> tuple[list[Wall], Point]:
    walls = [
        Wall(cost, (-column.get(0, ZERO), -column.get(1, ZERO)), label)
        for column, cost, label in zip(data.columns, data.c, labels, strict=True)
    ]
    return walls, (-data.b[0], -data.b[1])


def _model_plane(model: Model, program: Program) -> Plane:
    """Two variables that form (1) would split, or tie by an equation."""
    own = dual_reading(model, program)
    walls, cost = _dual_walls(own.data, [meaning.wall for meaning in own.columns])

    def locate(reading: Reading, x: Exact, u: Exact) -> Point:
        values = reading.model_point(x, u)
        return values[0], values[1]

    names = tuple(column.name for column in model.columns)
    return Plane("primal", own, True, walls, cost, tuple(own.rows), locate, names)


def _x_plane(model: Model, standard: StandardForm, primal: Reading) -> Plane | None:
    """Where Ax = b leaves two of the x free: the earliest two, in the model's own units."""
    data = primal.data
    if len(data.c) != len(data.b) + 2 or (solved := _solved(data)) is None:
        return None
    free = [j for j in range(len(data.c)) if j not in solved]
    origins, signs, labels, variables = [], [], [], []
    for j in free:
        is_own = j < len(standard.parts) and standard.parts[j].variable < len(model.columns)
        if is_own:
            variables.append(model.columns[standard.parts[j].variable].name)
        origins.append(standard.parts[j].origin if is_own else ZERO)
        signs.append(standard.parts[j].sign if is_own else 1)
        labels.append(label_of(variables[-1]) if is_own else primal.columns[j].text)

    walls = []
    for j, meaning in enumerate(primal.columns):
        constant, row = solved.get(j, (ZERO, {j: -ONE}))
        a, b = (-row.get(k, ZERO) * sign for k, sign in zip(free, signs, strict=True))
        walls.append(Wall(constant - a * origins[0] - b * origins[1], (a, b), meaning.wall))
    first, second = (
        sum((c * wall.normal[axis] for c, wall in zip(data.c, walls, strict=True)), ZERO)
        for axis in (0, 1)
    )

    def locate(_: Reading, x: Exact, u: Exact) -> Point:
        return origins[0] + signs[0] * x[free[0]], origins[1] + signs[1] * x[free[1]]

    names = tuple(variables) if len(variables) == 2 else ()
    return Plane("primal", primal, False, walls, (first, second), tuple(labels), locate, names)


def _solved(data: Equalities) -> dict[int, tuple[mpq, dict[int, mpq]]] | None:
    """Ax = b as x_j = constant - row'x, for the latest columns j; None if it has no solution."""
    m, n = len(data.b), len(data.c)
    matrix = fmpq_mat(m, n + 1)
    for place, column in enumerate([*reversed(data.columns), dict(enumerate(data.b))]):
        for i, value in column.items():
            matrix[i, place] = fmpq(int(value.numerator), int(value.denominator))
    solved = {}
    for line in matrix.rref()[0].tolist():
        *entries, constant = (mpq(int(value.p), int(value.q)) for value in line)
        row = {n - 1 - place: value for place, value in enumerate(entries) if value}
        if not row:
            return None
        solved[max(row)] = constant, row
    return solved
