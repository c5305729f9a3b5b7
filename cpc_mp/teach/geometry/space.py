"""A feasible region in coordinates that can be drawn: two of them, or three."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.exact.program import ONE, ZERO, dense_dot
from cpc_mp.teach.geometry.polygon import (
    Box,
    Coordinates,
    Wall,
    Window,
    clipped,
    crossings,
    feet,
    is_on_border,
    spans_of,
    window_around,
)
from cpc_mp.teach.reading import Exact, Reading


@dataclass(frozen=True, eq=False)
class Space(ABC):
    """Minimise cost'p within the walls. Wall j is x_j >= 0, or on the dual side g_j >= 0.

    An equation that the coordinates do not absorb follows as two opposite walls.
    """

    side: str  # "primal" or "dual"
    walls: list[Wall]
    cost: Coordinates
    labels: tuple[str, ...]
    locate: Callable[[Reading, Exact, Exact], Coordinates]  # an iterate (x, u) of some reading
    variables: tuple[str, ...] = ()  # the model's columns that p is, on the primal side

    @property
    @abstractmethod
    def horizon(self) -> Window:
        """So large that only an unbounded region reaches it."""

    @property
    @abstractmethod
    def landmarks(self) -> list[Coordinates]:
        """What a picture should hold if the region has no vertex."""

    @abstractmethod
    def corners_within(self, window: Window) -> list[Coordinates]: ...

    @cached_property
    def region(self) -> list[Coordinates]:
        return self.corners_within(self.horizon)

    @cached_property
    def vertices(self) -> list[Coordinates]:
        return [p for p in self.region if not is_on_border(p, self.horizon)]

    @cached_property
    def best(self) -> list[Coordinates]:
        """The corners of the optimal face, if there is an optimum."""
        return self.least_among(self.region)

    def least_among(self, points: Sequence[Coordinates]) -> list[Coordinates]:
        least = min((dense_dot(self.cost, p) for p in points), default=ZERO)
        return [p for p in points if dense_dot(self.cost, p) == least]

    @cached_property
    def has_path(self) -> bool:
        """Whether both sides have an interior. The other side has if this optimum is bounded."""
        has_interior = all(any(wall.slack(p) > 0 for p in self.region) for wall in self.walls)
        is_bounded = bool(self.best) and set(self.best) <= set(self.vertices)
        return has_interior and is_bounded and any(self.cost)

    def window(self, sights: Sequence[Coordinates]) -> Window:
        """A box that shows the region's vertices and these points."""
        sights = [*(self.vertices or self.landmarks), *sights]
        if not self.region:
            return window_around(sights, mpq(1, 4))
        if len(self.vertices) < len(self.region):  # more room on the sides where it goes on
            sights += self.corners_within(window_around(sights, mpq(1, 3)))
        return window_around(sights, mpq(1, 9))


class Plane(Space):
    @cached_property
    def landmarks(self) -> list[Coordinates]:
        return list(crossings(self.walls)) or [(ZERO, ZERO), *feet(self.walls)]

    @cached_property
    def horizon(self) -> Window:
        return window_around(self.landmarks, mpq(4))

    def corners_within(self, window: Window) -> list[Coordinates]:
        return clipped(Box(*window).corners, self.walls)


class Face(NamedTuple):
    wall: Wall  # it has no label where the window cuts the region off
    corners: list[Coordinates]  # in order


class Solid(Space):
    @cached_property
    def landmarks(self) -> list[Coordinates]:
        return [(ZERO, ZERO, ZERO), *feet(self.walls)]

    @cached_property
    def horizon(self) -> Window:
        """By Cramer's rule, a vertex is a ratio of determinants of three walls in whole numbers."""
        largest = ONE
        for constant, normal, _ in self.walls:
            scale = math.lcm(*(int(value.denominator) for value in (constant, *normal)))
            largest = max(largest, *(abs(value) * scale for value in (constant, *normal)))
        return [-7 * largest**3, 7 * largest**3] * 3

    def corners_within(self, window: Window) -> list[Coordinates]:
        return list(dict.fromkeys(p for face in self.faces(window) for p in face.corners))

    def faces(self, window: Window) -> list[Face]:
        """Of the part within the window. A wall that only touches it gives an edge or a point."""
        sides = []
        for axis, (low, high) in enumerate(spans_of(window)):
            unit = tuple(mpq(k == axis) for k in range(3))
            sides += [Wall(-low, unit), Wall(-high, unit).flipped()]
        walls = [*self.walls, *sides]
        faces = (Face(w, clipped(_sheet(w, window), walls)) for w in walls if any(w.normal))
        return [face for face in faces if face.corners]


def _sheet(wall: Wall, window: Window) -> list[Coordinates]:
    """The wall's plane, above one side of the window."""
    axis = next(k for k, a in enumerate(wall.normal) if a)
    sheet = []
    for corner in Box(*window[: 2 * axis], *window[2 * axis + 2 :]).corners:
        height = -wall.slack((*corner[:axis], ZERO, *corner[axis:])) / wall.normal[axis]
        sheet.append((*corner[:axis], height, *corner[axis:]))
    return sheet
