"""Exact geometry of convex polygons. Walls, means and clipping also work in space."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from operator import sub
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.exact.program import ZERO, dense_dot

Coordinates = tuple[mpq, ...]
Window = Sequence[mpq]  # the low and the high end of each axis in turn


class Wall(NamedTuple):
    """The half-plane constant + normal'p >= 0."""

    constant: mpq
    normal: Coordinates
    label: str = ""

    def slack(self, point: Coordinates) -> mpq:
        return self.constant + dense_dot(self.normal, point)

    def flipped(self) -> "Wall":
        return Wall(-self.constant, tuple(-a for a in self.normal), self.label)


class Box(NamedTuple):
    left: mpq
    right: mpq
    bottom: mpq
    top: mpq

    @property
    def corners(self) -> list[Coordinates]:
        left, right, bottom, top = self
        return [(left, bottom), (right, bottom), (right, top), (left, top)]


def window_around(points: Iterable[Coordinates], margin: mpq) -> Window:
    """The bounding box, widened on each side by `margin` times its size."""
    spans = [(min(values), max(values)) for values in zip(*points, strict=True)]
    widest = max(high - low for low, high in spans)
    sides = []
    for low, high in spans:
        size = high - low or abs(high) or widest or 1
        room = size * (margin if high > low else max(margin, mpq(1, 2)))
        sides += [low - room, high + room]
    return sides


def spans_of(window: Window) -> list[tuple[mpq, mpq]]:
    return list(zip(window[::2], window[1::2], strict=True))


def is_on_border(point: Coordinates, window: Window) -> bool:
    return any(value in span for value, span in zip(point, spans_of(window), strict=True))


def mean(points: Sequence[Coordinates]) -> Coordinates:
    return tuple(sum(values, ZERO) / len(points) for values in zip(*points, strict=True))


def moved(point: Coordinates, length: mpq, direction: Iterable[mpq]) -> Coordinates:
    return tuple(p + length * d for p, d in zip(point, direction, strict=True))


def clipped(polygon: Sequence[Coordinates], walls: Iterable[Wall]) -> list[Coordinates]:
    """The part of a convex polygon within the walls. It may be a segment, a point or empty."""
    corners = list(polygon)
    for wall in walls:
        kept = []
        for p, q in zip(corners, corners[1:] + corners[:1], strict=True):
            here, there = wall.slack(p), wall.slack(q)
            if here >= 0:
                kept.append(p)
            if here * there < 0:
                kept.append(moved(p, here / (here - there), map(sub, q, p)))
        corners = list(dict.fromkeys(kept))
    return corners


def along(wall: Wall, polygon: Sequence[Coordinates]) -> list[Coordinates]:
    """The polygon's part of the wall's line, directed with the allowed side on its right."""
    if not any(wall.normal):
        return []
    direction = -wall.normal[1], wall.normal[0]
    return sorted(clipped(polygon, [wall, wall.flipped()]), key=lambda p: dense_dot(direction, p))


def crossings(walls: Sequence[Wall]) -> Iterator[Coordinates]:
    for (r, (a, b), _), (s, (c, d), _) in combinations(walls, 2):
        if determinant := a * d - b * c:
            yield (b * s - d * r) / determinant, (c * r - a * s) / determinant


def feet(walls: Sequence[Wall]) -> Iterator[Coordinates]:
    """The point of each wall that is nearest to the origin."""
    for constant, normal, _ in walls:
        if square := dense_dot(normal, normal):
            yield tuple(-constant * a / square for a in normal)
