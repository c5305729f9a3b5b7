"""A region of two or three dimensions as a chart, with other marks laid into it."""

import math
from collections.abc import Sequence

from gmpy2 import mpq

from cpc_mp.display.mathml import MINUS
from cpc_mp.exact.program import ZERO
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.teach.charts import plane_marks
from cpc_mp.teach.charts.chart import Axis, Chart, Facet, Mark, Shape, Style, shape_of
from cpc_mp.teach.charts.palette import BLUE, GREY, INK, NAVY, PAPER, VERMILION
from cpc_mp.teach.charts.plane_marks import shortened
from cpc_mp.teach.charts.projection import opening_turn
from cpc_mp.teach.geometry.polygon import Coordinates, mean, moved, spans_of
from cpc_mp.teach.geometry.scene import Scene
from cpc_mp.teach.geometry.space import Solid

CURRENT = Style("dots", PAPER, 1.5, VERMILION, size=13)
PATH = Style("line", NAVY, 2)
OPTIMUM = Style("star", PAPER, 0.8, INK, size=18)
_OPTIMAL_FACE, _RAY = Style("line", INK, 4.5), Style("arrow", BLUE, 3)
_POINTER = Style("arrow", VERMILION, 2.5)
_AXIS, _AXIS_NAME = Style("line", GREY, 1, opacity=0.5), Style("text", INK)
_NAME_AT = 1.2, 1.16, 1.04  # along each axis; a name that lies along its axis needs more room


def scene_chart(
    scene: Scene,
    name: str,
    title: str,
    areas: Sequence[Mark] = (),
    lines: Sequence[Mark] = (),
    on_top: Sequence[Mark] = (),
    has_levels: bool = False,
    names_faces: bool = False,
) -> Chart:
    """The `areas` lie under the walls, the `lines` over them, and the rest over the optimum."""
    space, view = scene.space, tuple(map(float, scene.window))
    x, y, *_ = map(Axis, space.labels)
    over = [*lines, *_answer(scene), *on_top]
    if isinstance(space, Solid):
        marks, facets = [*_axes(scene), *areas, *over], _facets(space, scene, names_faces)
        return Chart(name, title, x, y, [view], marks, facets=facets, turn=opening_turn(facets))
    walls = plane_marks.lines(scene, has_levels)
    return Chart(name, title, x, y, [view], [*plane_marks.ground(scene), *areas, *walls, *over])


def path_marks(scene: Scene) -> list[Mark]:
    return [Mark(PATH, [shape_of(scene.path, scene.window)], "central path")] if scene.path else []


def moving_dot(scene: Scene, points: Sequence[Coordinates], text: str = "") -> list[Mark]:
    """A frame for each point. An arrow at the border points to one that is off the picture."""
    window, spans = scene.window, spans_of(scene.window)
    middle = mean(list(zip(*spans, strict=True)))
    pointers = []
    for point in points:
        is_off = any(not low <= v <= high for v, (low, high) in zip(point, spans, strict=True))
        pointers.append(
            ray_shape(scene, middle, point, mpq(5, 6)) if is_off else ([],) * len(spans)
        )
    dot = Mark(CURRENT, [shape_of([point], window) for point in points], text, "each")
    if not any(shape[0] for shape in pointers):
        return [dot]
    return [Mark(_POINTER, pointers, "it is off the picture, this way", "each"), dot]


def ray_shape(scene: Scene, start: Coordinates, further: Coordinates, begin: mpq = ZERO) -> Shape:
    """Through the two points, from a share of the way to the border until just before it."""
    direction = [b - a for a, b in zip(start, further, strict=True)]
    ends = zip(start, direction, spans_of(scene.window), strict=True)
    length = min(((span[d > 0] - at) / d for at, d, span in ends if d), default=ZERO)
    shares = begin, mpq(49, 50)
    return shape_of((moved(start, share * length, direction) for share in shares), scene.window)


def _answer(scene: Scene) -> list[Mark]:
    space, window = scene.space, scene.window
    if scene.ray:
        start, further = scene.ray
        return [Mark(_RAY, [ray_shape(scene, start, further)], "ray that improves for ever")]
    if scene.result.status != "optimal" or not any(space.cost):
        return []
    if len(space.best) == 1:
        return [Mark(OPTIMUM, [shape_of(space.best, window)], "optimum")]
    best = space.best
    if isinstance(space, Solid):
        shown = set(space.least_among(space.corners_within(window)))
        rims = ([p for p in face.corners if p in shown] for face in space.faces(window))
        best = max(rims, key=len)
        best += best[:1]
    return [Mark(_OPTIMAL_FACE, [shape_of(best, window)], "optimal points")]


def _facets(solid: Solid, scene: Scene, are_named: bool) -> list[Facet]:
    """Where the window cuts an unbounded region off, it is left open."""
    facets, short = [], shortened(wall.label for wall in solid.walls)
    for wall, corners in solid.faces(scene.window):
        if wall.label:
            spans = zip(wall.normal, spans_of(scene.window), strict=True)
            scaled = [-a * (high - low) for a, (low, high) in spans]
            outward = [float(a / max(map(abs, scaled))) for a in scaled]
            unit = [round(a / math.hypot(*outward), 4) for a in outward]
            name = short[wall.label] if are_named else ""
            facets.append(Facet(shape_of(corners, scene.window), unit, name))
    return facets


def _axes(scene: Scene) -> list[Mark]:
    """From the lowest corner of the box round what is drawn. Each names the range that it spans."""
    space, window = scene.space, scene.window
    ranges = [(min(v), max(v)) for v in zip(*space.corners_within(window), strict=True)]
    corner = tuple(low for low, _ in ranges)
    marks = []
    for axis, (_, end) in enumerate(spans_of(window)):
        unit, length = [mpq(k == axis) for k in range(3)], end - corner[axis]
        low, high = (decimal_text(value, 4).replace("-", MINUS) for value in ranges[axis])
        name = shortened(space.labels)[space.labels[axis]]
        if low != high:
            name += f" ({low} to {high})"
        marks += [
            Mark(_AXIS, [shape_of([corner, moved(corner, length, unit)], window)]),
            Mark(
                _AXIS_NAME, [shape_of([moved(corner, length * _NAME_AT[axis], unit)], window)], name
            ),
        ]
    return marks
