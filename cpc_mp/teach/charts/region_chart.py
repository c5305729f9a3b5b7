"""The picture of a feasible region, with the central path, the cone and one run's iterates."""

from collections.abc import Sequence

from gmpy2 import mpq

from cpc_mp.model.numbers import binary_value
from cpc_mp.path.iterate import Iterate
from cpc_mp.teach.charts import region_marks
from cpc_mp.teach.charts.chart import BLUE, SKY, VERMILION, Axis, Chart, Mark, Shape, Style, View
from cpc_mp.teach.charts.region_marks import shape_of
from cpc_mp.teach.geometry.polygon import Point
from cpc_mp.teach.geometry.scene import Scene
from cpc_mp.teach.geometry.shadow import Shadow, cone_outline
from cpc_mp.teach.lesson import CENTRE, Lesson
from cpc_mp.teach.track import Track

_CURRENT = Style("dots", "#ffffff", 1.5, VERMILION, size=13)
_CONE = Style("area", fill="#d3e8f6")
_SLICE = Style("area", BLUE, 1, SKY, opacity=0.55)
_PATH = Style("line", "#003f66", 2)
_STEPS = Style("line", VERMILION, 1.6, size=6)
_TO_COME = Style("dots", VERMILION, 1, "#ffffff", size=5)
_CLOSEST = 1e-6  # of the window


def region_chart(lesson: Lesson, scene: Scene, start: str, track: Track) -> Chart:
    plane, window, method = scene.plane, scene.window, track.method
    reading = lesson.reading(start)
    located = [plane.locate(reading, *_exact(point)) for point in track.points]
    xs, ys = steps = shape_of(located, window)
    left, right, bottom, top = map(float, window)
    view = left, right, bottom, top

    cone, slices, path = [], [], []
    if scene.centres:
        path = [Mark(_PATH, [shape_of(scene.path, window)], "central path")]
    if scene.centres and start == CENTRE and method.letter != "E":
        theta, centres = float(method.theta), [scene.centres.at(_mu(p)) for p in track.points]
        outline = cone_outline(plane.walls, scene.path, theta, method.p)
        outlines = Shadow(plane.walls, centres, theta, method.p).slices()
        slices = [shape_of(points, window) for points in outlines]
        cone = [
            Mark(_CONE, [shape_of(outline, window)], "cone"),
            Mark(_SLICE, slices, "cone at this μ", "each"),
        ]
    # The extended problem's iterates come from far away, and lines to them would only clutter.
    trail = _STEPS if start == CENTRE else Style("dots", fill=VERMILION, size=5)
    marks = [
        *region_marks.ground(scene),
        *cone,
        *region_marks.lines(scene),
        *path,
        Mark(_TO_COME, [steps]),
        Mark(trail, [steps], f"iterates of {method.name}", "trail"),
        *region_marks.answer(scene),
        Mark(_CURRENT, [([x], [y]) for x, y in zip(xs, ys, strict=True)], shown="each"),
    ]
    close_ups = _close_ups(view, scene.path[-1], steps, slices) if path and start == CENTRE else []
    title = "The model's region" if plane.side == "primal" else "The dual region"
    title += "" if plane.region else " is empty"
    x_axis, y_axis = map(Axis, plane.labels)
    return Chart(plane.side, title, x_axis, y_axis, [view], marks, close_ups)


def _exact(point: Iterate) -> tuple[list[mpq], list[mpq]]:
    return list(map(binary_value, point.x)), list(map(binary_value, point.u))


def _mu(point: Iterate) -> mpq:
    return binary_value(point.mu)


def _close_ups(view: View, limit: Point, steps: Shape, slices: Sequence[Shape]) -> list[View]:
    """The window, shrunk toward the end of the path until it just holds a step and its slice."""
    focus = [float(limit[0])] * 2 + [float(limit[1])] * 2
    views = []
    for frame in range(len(steps[0])):
        xs, ys = (
            [*steps[axis][max(frame - 1, 0) : frame + 1], *(slices[frame][axis] if slices else ())]
            for axis in (0, 1)
        )
        extremes = zip((min(xs), max(xs), min(ys), max(ys)), view, focus, strict=True)
        needed = max((value - at) / (side - at) for value, side, at in extremes)
        share = min(max(1.15 * needed, _CLOSEST), 1)
        left, right, bottom, top = (
            at + share * (side - at) for side, at in zip(view, focus, strict=True)
        )
        views.append((left, right, bottom, top))
    return views
