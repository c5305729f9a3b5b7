"""The barrier function at each station of the central path, and one Newton step on it."""

from collections.abc import Sequence

from gmpy2 import mpq

from cpc_mp.core.rationals import log10
from cpc_mp.teach.charts.backdrop import CURRENT, PATH, moving_dot, scene_chart
from cpc_mp.teach.charts.chart import Axis, Chart, Mark, Shape, Style, outline_of, shape_of
from cpc_mp.teach.charts.palette import (
    BLUE,
    GREY,
    INK,
    LINES,
    ORANGE,
    PAPER,
    PURPLE,
    SKY,
    VERMILION,
)
from cpc_mp.teach.charts.products_chart import dots_for
from cpc_mp.teach.geometry.local import Array, LocalFrames, directions
from cpc_mp.teach.geometry.polygon import Coordinates, window_around
from cpc_mp.teach.geometry.scene import Scene, fits_doubles
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.names import subscripted
from cpc_mp.teach.stage import Stage
from cpc_mp.teach.worked_step import WorkedStep

_HEIGHTS = {2: (4, 2, 1, 0.4, 0.1), 3: (0.8, 0.15)}  # of the levels above the minimum, by dimension
_RAYS = {2: 96, 3: 240}
_LEVEL = Style("area", BLUE, 0.7, SKY, opacity=0.17)
_ELLIPSE = Style("area", VERMILION, 1.3, ORANGE, opacity=0.2)
_MINIMUM = Style("dots", BLUE, 2, PAPER, size=8)
_FALLING = Style("line", VERMILION, 1.6, dashes=(6, 3))
_MOST_CURVES, _MOST_NAMED = 60, 24


def barrier_chart(lesson: Lesson) -> Chart:
    """A frame for each station."""
    scene = lesson.stage_region
    if not scene:
        return _slacks_chart(lesson.stage)
    points = scene.stations
    levels = _levels(scene, points) if scene.space.has_path else []
    trail = Mark(PATH, [shape_of(points, scene.window)], "central path", "trail")
    dot = moving_dot(scene, points, "minimum at this μ")
    return scene_chart(scene, "barrier", "The barrier and its minimum", levels, [trail], dot)


def bounds_chart(lesson: Lesson) -> Chart | None:
    """The objective and the dual's bound at each station, where doubles can tell them apart."""
    stage, optimum = lesson.centred, lesson.result.objective
    if not stage or optimum is None:
        return None
    places, reading = _places(stage), stage.reading
    values = [reading.objective(station.x) for station in stage.stations]
    bounds = [v - reading.sense * stage.n * mu for v, mu in zip(values, stage.mus, strict=True)]
    first = stage.first_station
    worst = values[0 if stage.has_analytic_centre else first]
    corners = (mpq(places[0]), worst), (mpq(places[-1]), bounds[first])
    window = window_around(corners, mpq(1, 20))
    if not fits_doubles(*window[2:]):
        return None
    if stage.has_analytic_centre:  # its bound is infinite, and one far outside will do
        bounds[0] = 10 * bounds[1] - 9 * values[0]
    own, dual = (shape_of(zip(places, side, strict=True), window) for side in (values, bounds))
    level = shape_of([(at, mpq(optimum)) for at in window[:2]], window)
    gaps = [([x, x], [a, b]) for x, a, b in zip(places, own[1], dual[1], strict=True)]
    marks = [
        Mark(Style("line", GREY, 1, dashes=(4, 4)), [level], "optimum"),
        Mark(PATH, [own], "objective on the path"),
        Mark(Style("line", PURPLE, 2, dashes=(7, 3)), [dual], "the dual's bound"),
        Mark(Style("line", VERMILION, 2.5, size=9), gaps, "gap", "each"),
    ]
    axes = Axis("1 / μ", "power"), Axis("objective")
    return Chart("bounds", "The optimum is trapped", *axes, [tuple(map(float, window))], marks)


def newton_chart(lesson: Lesson, step: WorkedStep) -> Chart:
    scene = lesson.stage_region
    if not (scene and step.by_hand):
        return _shares_chart(step)
    start, window = step.by_hand.point, scene.window
    minimum = scene.space.locate(lesson.own, step.target.x, step.target.u)
    [ellipse] = LocalFrames(scene.space.walls, [start]).dikin_ellipses(_rays(scene))
    rim = Mark(_ELLIPSE, [outline_of(ellipse, window)], "Dikin ellipse")
    levels = _levels(scene, [minimum]) if len(start) == 2 else []
    areas = [*(mark._replace(style=_LEVEL._replace(opacity=0)) for mark in levels), rim]
    arrow = shape_of([start, step.by_hand.landing], window)
    on_top = [
        Mark(Style("arrow", INK, 2.2), [arrow], "Newton step"),
        Mark(_MINIMUM, [shape_of([minimum], window)], "minimum at this μ"),
        Mark(CURRENT._replace(size=11), [shape_of([start], window)], "start"),
    ]
    return scene_chart(scene, "newton", "One Newton step", areas, on_top=on_top)


def _rays(scene: Scene) -> Array:
    dimension = len(scene.space.cost)
    return directions(dimension, _RAYS[dimension])


def _levels(scene: Scene, centres: Sequence[Coordinates]) -> list[Mark]:
    frames, dimension = LocalFrames(scene.space.walls, centres), len(centres[0])
    marks: list[Mark] = []
    for height in _HEIGHTS[dimension]:
        outlines = frames.barrier_levels(_rays(scene), height)
        shapes = [outline_of(outline, scene.window, 5 - dimension) for outline in outlines]
        text = "level curves" if dimension == 2 else "level surfaces"
        marks.append(Mark(_LEVEL, shapes, "" if marks else text, "each"))
    return marks


def _places(stage: Stage) -> list[float]:
    """Along an axis of log(1 / mu), on which the analytic centre stands a little to the left."""
    places = [round(-log10(station.mu), 3) for station in stage.stations]
    return [places[1] - 0.2, *places[1:]] if stage.has_analytic_centre else places


def _slacks_chart(stage: Stage) -> Chart:
    """Of a problem with too many dimensions to draw."""
    places, every = _places(stage), (stage.n - 1) // _MOST_CURVES + 1
    logs = [[round(log10(value), 2) for value in s.x[::every]] for s in stage.stations]
    curves: list[Shape] = [(places, curve) for curve in zip(*logs, strict=True)]
    dots: list[Shape] = [([at] * len(row), row) for at, row in zip(places, logs, strict=True)]
    low, high = min(map(min, logs)), max(map(max, logs))
    across, up = (places[-1] - places[0]) / 30, max((high - low) / 25, 0.6)
    view = places[0] - across, places[-1] + across, low - up, high + up
    slopes = [(curve[-1] - curve[-2]) / (places[-1] - places[-2]) for _, curve in curves]
    marks = []
    for falls, style in ((False, PATH._replace(width=1.6)), (True, _FALLING)):
        own = [k for k, slope in enumerate(slopes) if (slope < -1 / 2) == falls]
        if stage.n <= _MOST_NAMED:
            for place, k in enumerate(own):
                width = style.width * (1 + place // len(LINES))
                name = f"{subscripted('x', k + 1)}: {stage.reading.columns[k]}"
                marks.append(
                    Mark(
                        style._replace(colour=LINES[place % len(LINES)], width=width),
                        [curves[k]],
                        name,
                    )
                )
        elif own:
            about = f"{'fall' if falls else 'level off'}" + f", of one xⱼ in {every}" * (every > 1)
            marks.append(
                Mark(style._replace(width=1.2), [curves[k] for k in own], f"those that {about}")
            )
    marks += [
        Mark(CURRENT._replace(size=8, width=1), dots, "minimum at this μ", "each"),
    ]
    axes = Axis("1 / μ", "power"), Axis("xⱼ", "power")
    return Chart("barrier", "The minimum as μ falls", *axes, [view], marks)


def _shares_chart(step: WorkedStep) -> Chart:
    n = len(step.x)
    before, after = (
        [round(float(value / aim), 4) for value, aim in zip(x, step.target.x, strict=True)]
        for x in (step.x, step.after.x)
    )
    reach = 1.2 * max(0.01, *(abs(share - 1) for share in before + after))
    filled = dots_for(n)
    marks = [
        Mark(PATH, [([0.4, n + 0.6], [1, 1])], "the minimum"),
        Mark(filled._replace(colour=GREY, width=1.3, fill=PAPER), [((), before)], "before"),
        Mark(filled, [((), after)], "after one step"),
    ]
    axes = Axis("j", "whole"), Axis("xⱼ over its value at the minimum")
    return Chart("newton", "One Newton step", *axes, [(0.4, n + 0.6, 1 - reach, 1 + reach)], marks)
