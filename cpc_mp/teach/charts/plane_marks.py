"""What stands still in the picture of a plane: the region, its walls and the objective's levels."""

import math
from collections.abc import Iterable, Iterator, Sequence

from gmpy2 import mpq

from cpc_mp.exact.program import dense_dot
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.teach.charts.chart import Mark, Style, shape_of
from cpc_mp.teach.charts.palette import BLUE, CREAM, GREY, INK, SILVER, SLATE
from cpc_mp.teach.geometry.polygon import Box, Coordinates, Wall, along, clipped
from cpc_mp.teach.geometry.scene import Scene
from cpc_mp.teach.names import abbreviations
from cpc_mp.teach.stage import round_number

_REGION = Style("area", fill=CREAM)
_FORBIDDEN = Style("area", fill=GREY, opacity=0.16)
_EDGE, _WALL = Style("line", INK, 1.4), Style("line", SILVER, 1)
_LEVEL = Style("line", GREY, 1, dashes=(1.5, 3))
_THIN_REGION = Style("line", BLUE, 3)
_ENDS = Style("dots", fill=BLUE, size=8)
_LABEL = Style("label", SLATE)

Spot = tuple[float, float]  # in the window, as shares of its width and height

_LONGEST, _SHORTEST = 18, 11  # letters; the latter where the former find no room
_LETTER = 0.02  # about the width of one, as a share of the window
_HEIGHT = 0.06  # and of a line of text
_PLACES = [mpq(k, 20) for k in sorted(range(3, 18), key=lambda k: abs(k - 10))]


def ground(scene: Scene) -> list[Mark]:
    """The region; or, if it has no area, what each wall forbids."""
    plane, window = scene.space, Box(*scene.window)
    region = clipped(window.corners, plane.walls)
    if len(region) > 2:
        return [Mark(_REGION, [shape_of(region, window)], "feasible region")]
    sides = (clipped(window.corners, [wall.flipped()]) for wall in plane.walls if _binds(wall))
    style = _FORBIDDEN._replace(opacity=min(_FORBIDDEN.opacity, 1 / len(plane.walls)))
    return [Mark(style, [shape_of(side, window) for side in sides], "ruled out by a constraint")]


def lines(scene: Scene, has_levels: bool) -> list[Mark]:
    plane, window = scene.space, Box(*scene.window)
    region = clipped(window.corners, plane.walls)
    whole = [shape_of(along(wall, window.corners), window) for wall in plane.walls]
    if len(region) > 2:
        edges = [shape_of(along(wall, region), window) for wall in plane.walls]
        marks = [*_levels(scene, region) * has_levels, Mark(_WALL, whole), Mark(_EDGE, edges)]
    else:
        marks = [Mark(_EDGE, whole)]
        if region:
            marks.append(Mark(_THIN_REGION, [shape_of(region, window)], "feasible region"))
            marks.append(Mark(_ENDS, [shape_of(plane.vertices, window)]))
    labels = wall_labels(plane.walls, region, window)
    return marks + [Mark(_LABEL, [shape_of(ends, window)], text) for text, ends in labels]


def _binds(wall: Wall) -> bool:
    return any(wall.normal) or wall.constant < 0


def _levels(scene: Scene, region: list[Coordinates]) -> list[Mark]:
    cost = scene.space.cost
    if not any(cost):
        return []
    values = [dense_dot(cost, corner) for corner in region]
    step = round_number((max(values) - min(values)) / 12)
    levels = (Wall(-min(values) - k * step, cost) for k in range(13))
    shapes = [shape_of(along(level, region), scene.window) for level in levels]
    return [Mark(_LEVEL, shapes, f"equal objective, {decimal_text(step, 3)} apart")]


def wall_labels(
    walls: Sequence[Wall], region: Sequence[Coordinates], window: Box
) -> Iterator[tuple[str, list[Coordinates]]]:
    """Each name that fits, with a piece of its wall whose middle is the place for it."""
    named: dict[str, list[Coordinates]] = {}
    left = list(walls)
    for letters in (_LONGEST, _SHORTEST):
        short = abbreviations((wall.label for wall in walls), letters)
        own = [wall._replace(label=short[wall.label]) for wall in left]
        # The edges of a convex region face apart, so it is enough that each name fits its edge.
        edges = {tuple(along(wall, region)): wall.label for wall in own[::-1] if len(region) > 2}
        for ends, text in edges.items():
            if len(ends) == 2 and math.dist(*(_spot(p, window) for p in ends)) > _width(text):
                named[text] = list(ends)
        named |= dict(_in_the_open(own, window, named))
        left = [wall for wall in left if short[wall.label] not in named]
    yield from named.items()


def _in_the_open(
    walls: Sequence[Wall], window: Box, named: dict[str, list[Coordinates]]
) -> Iterator[tuple[str, list[Coordinates]]]:
    """Each name that has no edge to stand on takes the emptiest stretch of its line."""
    lines = {wall: ends for wall in walls if len(ends := along(wall, window.corners)) == 2}
    spots = {wall: [_spot(p, window) for p in ends] for wall, ends in lines.items()}
    written: list[Spot] = []
    for text, edge in named.items():
        written += _letters([_spot(p, window) for p in edge], 0.5, _width(text))
    for wall, (p, q) in {
        wall.label: (wall, ends) for wall, ends in lines.items() if wall.label not in named
    }.values():
        text, length = wall.label, math.dist(*spots[wall])
        others = [ends for other, ends in spots.items() if other.label != wall.label]
        choices = []
        for t in (t for t in _PLACES if 2 * min(t, 1 - t) * length > 1.4 * _width(text)):
            letters = _letters(spots[wall], float(t), _width(text))
            apart = min((math.dist(a, b) for a in letters for b in written), default=1)
            clear = min((_distance(a, *ends) for a in letters for ends in others), default=1)
            if apart > _HEIGHT:
                choices.append((round(min(clear, apart / 2, _HEIGHT), 3), t, letters))
        if choices:
            _, t, letters = max(choices, key=lambda choice: choice[0])
            written += letters
            shares = t - min(t, 1 - t), t + min(t, 1 - t)
            yield text, [(p[0] + s * (q[0] - p[0]), p[1] + s * (q[1] - p[1])) for s in shares]


def _letters(ends: Sequence[Spot], t: float, width: float) -> list[Spot]:
    """Five spots along a name that stands to the left of the segment, a share t along it."""
    start, end = ends
    length = math.dist(start, end)
    dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    x, y = start[0] - dy * _HEIGHT / 2, start[1] + dx * _HEIGHT / 2
    return [(x + s * dx, y + s * dy) for s in (t * length + k * width / 4 for k in range(-2, 3))]


def _distance(spot: Spot, start: Spot, end: Spot) -> float:
    """To the line through two spots."""
    area = (end[0] - start[0]) * (spot[1] - start[1]) - (end[1] - start[1]) * (spot[0] - start[0])
    return abs(area) / (math.dist(start, end) or 1)


def _spot(point: Coordinates, window: Box) -> Spot:
    left, right, bottom, top = window
    return float((point[0] - left) / (right - left)), float((point[1] - bottom) / (top - bottom))


def shortened(texts: Iterable[str]) -> dict[str, str]:
    return abbreviations(texts, _LONGEST)


def _width(text: str) -> float:
    return _LETTER * (len(text) + 1)
