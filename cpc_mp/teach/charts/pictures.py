"""Still pictures of one step of a run, on given axes or as the content of a file."""

from collections.abc import Sequence, Sized
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, exact, whole_number
from cpc_mp.core.text import count_of
from cpc_mp.display.figures import figure_bytes
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.solver.options import CENTRE, EXTENDED
from cpc_mp.teach.charts.chart import Chart, Turn
from cpc_mp.teach.charts.drawing import draw
from cpc_mp.teach.charts.gap_charts import gap_chart
from cpc_mp.teach.charts.products_chart import products_chart
from cpc_mp.teach.charts.projection import flattened
from cpc_mp.teach.charts.region_chart import region_chart
from cpc_mp.teach.geometry.scene import Scene
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.track import record

SIDES = ("primal", "dual")
_MOST_POINTS = 600


class Still(NamedTuple):
    chart: Chart
    frame: int
    caption: str


def stills(
    lesson: Lesson,
    names: Sequence[str],
    start: str | None,
    step: Number,
    turn: Sequence[Number] | None = None,
) -> tuple[list[Still], list[str]]:
    """The pictures named "primal", "dual", "products" or "gap", and the notes that go with them."""
    wanted, angles = whole_number(step, "step", 0), _turn(turn)
    scenes = {name: _scene(lesson, name) for name in names if name in SIDES}
    if turn is not None and all(len(scene.space.cost) < 3 for scene in scenes.values()):
        raise InputError("turn is for the picture of a region with three dimensions")
    start = start or (lesson.starts[0] if scenes else EXTENDED)
    course, methods = lesson.course(start), lesson.methods if "gap" in names else lesson.methods[:1]
    tracks = [record(method, course, _MOST_POINTS, wanted) for method in methods]
    track = tracks[0]
    steps = [point.k for point in track.points]
    if wanted is not None and wanted not in steps:
        why = f"; {track.note}" if track.stopped else ""
        raise InputError(
            f"step must be at most {steps[-1]}, the last of {track.method.name} here{why}"
        )
    frame = len(steps) - 1 if wanted is None else steps.index(wanted)

    origin = _origin(lesson, start) + (" (stopped early)" if track.stopped else "")
    made = []
    for name in names:
        caption = f"step {steps[frame]}, from {origin}"
        if name == "gap":
            made.append(Still(gap_chart(tracks, track), frame, f"from {origin}"))
        elif name == "products":
            made.append(Still(products_chart(track), frame, caption))
        else:
            chart = region_chart(lesson, scenes[name], start, track)
            if chart.facets:
                chart = flattened(chart, frame, angles or chart.turn)
            made.append(Still(chart, frame, caption))
    if lesson.merges:
        merged = f"; {count_of(len(lesson.merges), 'repeated row')} merged"
        made[0] = made[0]._replace(caption=made[0].caption + merged)
    return made, [*lesson.merges, *(track.note for track in tracks if track.stopped)]


def overview(lesson: Lesson) -> list[str]:
    """The first region, if there is one, and the two pictures that every model has."""
    return [*(scene.space.side for scene in lesson.scenes[:1]), "products", "gap"]


def picture_file(pictures: Sequence[Still], kind: str) -> bytes:
    """Side by side, as "svg", "png" or "pdf"."""
    widths = [5.2 if still.chart.name in SIDES or len(pictures) < 3 else 3.9 for still in pictures]
    figure = Figure(
        figsize=(sum(widths), 5), layout=ConstrainedLayoutEngine(h_pad=0.12, w_pad=0.15)
    )
    axes = figure.subplots(1, len(pictures), squeeze=False, width_ratios=widths)[0]
    for ax, (chart, frame, caption) in zip(axes, pictures, strict=True):
        draw(chart, frame, ax, caption)
    return figure_bytes(figure, kind, dpi=150, facecolor="white")


def _scene(lesson: Lesson, side: str) -> Scene:
    for scene in lesson.scenes:
        if scene.space.side == side:
            return scene
    others = "".join(f"; the {scene.space.side} side has one" for scene in lesson.scenes)
    raise InputError(
        f"the {side} side of this model has no picture: it needs two dimensions, or three and a "
        f"feasible point, and sizes that fit doubles{others}"
    )


def _origin(lesson: Lesson, start: str) -> str:
    if start == CENTRE:
        return "a centred point of the model"
    d = lesson.plan.extended.d
    size = f"= {d}" if d.denominator == 1 and d < 10**8 else f"≈ {decimal_text(d, 4)}"
    return f"d {size}, extended problem"


def _turn(given: Sequence[Number] | None) -> Turn | None:
    if given is None:
        return None
    if isinstance(given, str) or not isinstance(given, Sized) or len(given) != 2:
        raise InputError("turn takes two angles in degrees, around and above, such as 30,20")
    around, above = (float(exact(angle, "turn") % 360) for angle in given)
    return around, above
