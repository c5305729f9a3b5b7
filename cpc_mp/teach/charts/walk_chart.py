"""The simplex method's walk: along the region's edges, or else as the objective at each pivot."""

from collections.abc import Sequence
from dataclasses import replace

from gmpy2 import mpq

from cpc_mp.teach.charts.backdrop import ray_shape, scene_chart
from cpc_mp.teach.charts.chart import Axis, Chart, Mark, Style, shape_of
from cpc_mp.teach.charts.palette import GREEN, PURPLE, SILVER, VERMILION
from cpc_mp.teach.geometry.polygon import Coordinates, Window, window_around
from cpc_mp.teach.geometry.scene import Scene, fits_doubles
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.simplex_walk import Walk

WALK = Style("line", GREEN, 3.2, size=8)
SEARCH = Style("line", PURPLE, 2.6, dashes=(5, 4), size=7)
_RING = Style("dots", VERMILION, 2.5, size=22)
_TO_COME = Style("line", SILVER, 1)
_NEXT = Style("arrow", VERMILION, 1.8)
_NAME, SEARCH_NAME = "simplex walk", "first phase"


def walk_chart(lesson: Lesson) -> Chart | None:
    """A frame for each tableau."""
    walk, region = lesson.walk, lesson.region
    if not region:
        return _objective_chart(lesson)
    points = [region.space.locate(lesson.own, step.x, ()) for step in walk.steps]
    scene = replace(region, stage=None, sights=points)
    if not scene.can_be_drawn:
        return _objective_chart(lesson)
    moves = [
        shape_of([p, q] * (p != q), scene.window)
        for p, q in zip(points, points[1:] + points[-1:], strict=True)
    ]
    if walk.further:
        moves[-1] = ray_shape(scene, points[-1], scene.space.locate(lesson.own, walk.further, ()))
    on_top = [_ring(points, scene.window)]
    if any(shape[0] for shape in moves):
        on_top.insert(0, Mark(_NEXT, moves, "next move", "each"))
    title = "The feasible region" if scene.space.region else "The feasible region is empty"
    trails = _trails(walk, points, scene.window)
    return scene_chart(
        scene, "simplex", title, (), trails, on_top, has_levels=True, names_faces=True
    )


def whole_walk(lesson: Lesson, scene: Scene) -> list[Mark]:
    if scene.space.side != "primal" or not lesson.walk.vertices:
        return []
    points = (scene.space.locate(lesson.own, x, ()) for x in lesson.walk.vertices)
    return [Mark(WALK, [shape_of(points, scene.window)], _NAME)]


def _trails(walk: Walk, points: Sequence[Coordinates], window: Window) -> list[Mark]:
    first = len(walk.phase(1))
    parts = (SEARCH, points[:first], SEARCH_NAME, 0), (WALK, points[first:], _NAME, first)
    return [
        Mark(
            style if len(points) < 50 else _thin(style), [shape_of(part, window)], name, "trail", k
        )
        for style, part, name, k in parts
        if part
    ]


def _thin(style: Style) -> Style:
    return style._replace(width=2, size=0)


def _ring(points: Sequence[Coordinates], window: Window) -> Mark:
    return Mark(_RING, [shape_of([point], window) for point in points], shown="each")


def _objective_chart(lesson: Lesson) -> Chart | None:
    walk = lesson.walk
    points = [(mpq(step.pivots), lesson.own.objective(step.x)) for step in walk.steps]
    window = window_around(points, mpq(1, 20))
    if not walk.steps[-1].pivots or not fits_doubles(*window[2:]):
        return None
    to_come = Mark(_TO_COME, [shape_of(points, window)])
    marks = [to_come, *_trails(walk, points, window), _ring(points, window)]
    axes = Axis("pivots", "whole"), Axis("objective")
    return Chart(
        "simplex", "The objective at each pivot", *axes, [tuple(map(float, window))], marks
    )
