"""The picture of a feasible region, with the central path and one run's iterates."""

from collections.abc import Sequence
from dataclasses import replace

from cpc_mp.core.rationals import binary_value
from cpc_mp.solver.options import CENTRE
from cpc_mp.teach.charts.backdrop import moving_dot, path_marks, scene_chart
from cpc_mp.teach.charts.chart import Chart, Mark, Shape, Style, View, outline_of, shape_of
from cpc_mp.teach.charts.cone_charts import CONE, SLICE
from cpc_mp.teach.charts.palette import PAPER, VERMILION
from cpc_mp.teach.charts.walk_chart import whole_walk
from cpc_mp.teach.geometry.polygon import Coordinates
from cpc_mp.teach.geometry.scene import Scene
from cpc_mp.teach.geometry.shadow import Shadow, cone_outline
from cpc_mp.teach.geometry.space import Solid
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.reading import Reading
from cpc_mp.teach.track import Track, exact_pair

_STEPS = Style("line", VERMILION, 1.6, size=6)
_TO_COME = Style("dots", VERMILION, 1, PAPER, size=5)
_CLOSEST = 1e-6  # of the window


def region_chart(lesson: Lesson, scene: Scene, start: str, track: Track) -> Chart:
    """A frame for each iterate. A plane also shows the cone, and a solid the simplex walk."""
    space, window, method = scene.space, scene.window, track.method
    located = _located(scene, lesson.reading(start), track)
    steps = shape_of(located, window)
    cone, slices = [], []
    if scene.centres and start == CENTRE and method.keeps_to_cone:
        theta, centres = (
            float(method.theta),
            [scene.centres.at(binary_value(p.mu)) for p in track.points],
        )
        outline = cone_outline(space.walls, scene.path, theta, method.p)
        outlines = Shadow(space.walls, centres, theta, method.p).slices()
        slices = [outline_of(points, window, 3) for points in outlines]
        cone = [
            Mark(CONE, [shape_of(outline, window)], "cone"),
            Mark(SLICE, slices, "cone at this μ", "each"),
        ]
    # The extended problem's iterates come from far away, and lines to them would only clutter.
    trail = _STEPS if start == CENTRE else Style("dots", fill=VERMILION, size=5)
    lines = [
        *(whole_walk(lesson, scene) if isinstance(space, Solid) else []),
        *path_marks(scene),
        Mark(_TO_COME, [steps]),
        Mark(trail, [steps], f"iterates of {method.name}", "trail"),
    ]
    title = "The model's region" if space.side == "primal" else "The dual region"
    title += "" if space.region else " is empty"
    chart = scene_chart(scene, space.side, title, cone, lines, moving_dot(scene, located), True)
    if scene.centres and start == CENTRE:
        return replace(chart, close_ups=_close_ups(chart.view(0), scene.path[-1], steps, slices))
    return chart


def footprints_chart(lesson: Lesson, scene: Scene, track: Track) -> Chart:
    """A whole run from the centred start, with nothing else to look at."""
    name, steps = track.method.name, shape_of(_located(scene, lesson.own, track), scene.window)
    marks = [*path_marks(scene), Mark(_STEPS._replace(size=7), [steps], f"iterates of {name}")]
    return scene_chart(scene, f"ladder-{name}", f"The steps of {name}", lines=marks)


def _located(scene: Scene, reading: Reading, track: Track) -> list[Coordinates]:
    return [scene.space.locate(reading, *exact_pair(point)) for point in track.points]


def _close_ups(view: View, limit: Coordinates, steps: Shape, slices: Sequence[Shape]) -> list[View]:
    """The window, shrunk toward the end of the path until it just holds a step and its slice."""
    focus = [float(limit[0])] * 2 + [float(limit[1])] * 2
    views: list[View] = []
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
