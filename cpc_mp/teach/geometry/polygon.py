"""Exact geometry in the plane."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.rewrite.program import ZERO

Point = tuple[mpq, mpq]


class Wall(NamedTuple):
    """The half-plane constant + normal'p >= 0."""

    constant: mpq
    normal: Point
    label: str = ""

    def slack(self, point: Point) -> mpq:
        return self.constant + dot(self.normal, point)

    def flipped(self) -> "Wall":
        return Wall(-self.constant, (-self.normal[0], -self.normal[1]), self.label)


class Box(NamedTuple):
    left: mpq
    right: mpq
    bottom: mpq
    top: mpq

    @classmethod
    def around(cls, points: Iterable[Point], margin: mpq) -> "Box":
        """The bounding box, widened on each side by `margin` times its size."""
        spans = [(min(values), max(values)) for values in zip(*points, strict=True)]
        widest = max(high - low for low, high in spans)
        sides = []
        for low, high in spans:
            size = high - low or abs(high) or widest or 1
            room = size * (margin if high > low else max(margin, mpq(1, 2)))
            sides += [low - room, high + room]
        return cls(*sides)

    @property
    def corners(self) -> list[Point]:
        left, right, bottom, top = self
        return [(left, bottom), (right, bottom), (right, top), (left, top)]

    def has_on_border(self, point: Point) -> bool:
        return point[0] in (self.left, self.right) or point[1] in (self.bottom, self.top)


def dot(first: Point, second: Point) -> mpq:
    return first[0] * second[0] + first[1] * second[1]


def mean(points: Sequence[Point]) -> Point:
    x, y = (sum(values, ZERO) / len(points) for values in zip(*points, strict=True))
    return x, y


def clipped(polygon: Sequence[Point], walls: Iterable[Wall]) -> list[Point]:
    """The part of a convex polygon within the walls. It may be a segment, a point or empty."""
    corners = list(polygon)
    for wall in walls:
        kept = []
        for p, q in zip(corners, corners[1:] + corners[:1], strict=True):
            here, there = wall.slack(p), wall.slack(q)
            if here >= 0:
                kept.append(p)
            if here * there < 0:
                t = here / (here - there)
                kept.append((p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])))
        corners = list(dict.fromkeys(kept))
    return corners


def along(wall: Wall, polygon: Sequence[Point]) -> list[Point]:
    """The polygon's part of the wall's line, directed with the allowed side on its right."""
    if not any(wall.normal):
        return []
    direction = -wall.normal[1], wall.normal[0]
    return sorted(clipped(polygon, [wall, wall.flipped()]), key=lambda p: dot(direction, p))


def crossings(walls: Sequence[Wall]) -> Iterator[Point]:
    for (r, (a, b), _), (s, (c, d), _) in combinations(walls, 2):
        if determinant := a * d - b * c:
            yield (b * s - d * r) / determinant, (c * r - a * s) / determinant


def feet(walls: Sequence[Wall]) -> Iterator[Point]:
    """The point of each wall's line that is nearest to the origin."""
    for constant, normal, _ in walls:
        if square := dot(normal, normal):
            yield -constant * normal[0] / square, -constant * normal[1] / square
