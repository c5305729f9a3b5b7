"""What stands still in the picture of a region: walls, objective levels, the optimum or a ray."""

import math
from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from cpc_mp.model.numbers import decimal_text
from cpc_mp.teach.charts.chart import BLUE, GREY, INK, Mark, Shape, Style
from cpc_mp.teach.charts.wall_labels import wall_labels
from cpc_mp.teach.geometry.polygon import Box, Point, Wall, along, clipped, dot
from cpc_mp.teach.geometry.scene import Scene, round_number

_REGION = Style("area", fill="#f6f0df")
_FORBIDDEN = Style("area", fill=GREY, opacity=0.16)
_EDGE, _WALL = Style("line", INK, 1.4), Style("line", "#b4bac1", 1)
_LEVEL = Style("line", GREY, 1, dashes=(1.5, 3))
_RAY = Style("line", BLUE, 3, size=8)
_OPTIMUM, _OPTIMAL_FACE = Style("star", "#ffffff", 0.8, INK, size=18), Style("line", INK, 4.5)
_LABEL = Style("label", "#46505b")
_FAR = 10**6  # windows


def shape_of(points: Iterable[Sequence[mpq | float]], window: Box) -> Shape:
    """In doubles, to a billionth of the window. A point that is very far away is pulled in."""
    middle = (window.left + window.right) / 2, (window.bottom + window.top) / 2
    sizes = window.right - window.left, window.top - window.bottom
    digits = [9 - math.floor(math.log10(size)) for size in sizes]
    shape: tuple[list[float], list[float]] = [], []
    for point in points:
        offsets = [mpq(value) - centre for value, centre in zip(point, middle, strict=True)]
        excess = max(1, *(abs(d) / size / _FAR for d, size in zip(offsets, sizes, strict=True)))
        for axis in (0, 1):
            shape[axis].append(round(float(middle[axis] + offsets[axis] / excess), digits[axis]))
    return shape


def ground(scene: Scene) -> list[Mark]:
    """The region; or, if it has no area, what each wall forbids."""
    plane, window = scene.plane, scene.window
    region = clipped(window.corners, plane.walls)
    if len(region) > 2:
        return [Mark(_REGION, [shape_of(region, window)], "feasible region")]
    sides = (clipped(window.corners, [wall.flipped()]) for wall in plane.walls if _binds(wall))
    style = _FORBIDDEN._replace(opacity=min(_FORBIDDEN.opacity, 1 / len(plane.walls)))
    return [Mark(style, [shape_of(side, window) for side in sides], "ruled out by a constraint")]


def lines(scene: Scene) -> list[Mark]:
    plane, window = scene.plane, scene.window
    region = clipped(window.corners, plane.walls)
    whole = [shape_of(along(wall, window.corners), window) for wall in plane.walls]
    if len(region) > 2:
        edges = [shape_of(along(wall, region), window) for wall in plane.walls]
        marks = [*_levels(scene, region), Mark(_WALL, whole), Mark(_EDGE, edges)]
    else:
        marks = [Mark(_EDGE, whole)]
        if region:
            marks.append(Mark(_RAY, [shape_of(region, window)], "feasible set"))
    labels = wall_labels(plane.walls, region, window)
    return marks + [Mark(_LABEL, [shape_of(ends, window)], text) for text, ends in labels]


def answer(scene: Scene) -> list[Mark]:
    plane, window = scene.plane, scene.window
    if scene.ray:
        (x, y), (next_x, next_y) = scene.ray
        dx, dy = next_x - x, next_y - y
        t = 2 / max(abs(dx) / (window.right - window.left), abs(dy) / (window.top - window.bottom))
        ray = shape_of([(x, y), (x + t * dx, y + t * dy)], window)
        return [Mark(_RAY, [ray], "ray that improves for ever")]
    if scene.result.status != "optimal" or not any(plane.cost):
        return []
    if len(plane.best) == 1:
        return [Mark(_OPTIMUM, [shape_of(plane.best, window)], "optimum")]
    return [Mark(_OPTIMAL_FACE, [shape_of(plane.best, window)], "optimal face")]


def _binds(wall: Wall) -> bool:
    return any(wall.normal) or wall.constant < 0


def _levels(scene: Scene, region: list[Point]) -> list[Mark]:
    cost = scene.plane.cost
    if not any(cost):
        return []
    values = [dot(cost, corner) for corner in region]
    step = round_number((max(values) - min(values)) / 12)
    levels = (Wall(-min(values) - k * step, cost) for k in range(13))
    shapes = [shape_of(along(level, region), scene.window) for level in levels]
    return [Mark(_LEVEL, shapes, f"objective levels, {decimal_text(step, 3)} apart")]
