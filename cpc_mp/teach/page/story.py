"""The charts, numbers and runs that the page's sections and its script read."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.rationals import binary_value
from cpc_mp.exact.program import ZERO, sparse_dot
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends.protocol import Scalar
from cpc_mp.interior.iterate import Iterate
from cpc_mp.solver.options import CENTRE, EXTENDED
from cpc_mp.teach.charts.barrier_charts import barrier_chart, bounds_chart, newton_chart
from cpc_mp.teach.charts.chart import Chart, Mark
from cpc_mp.teach.charts.cone_charts import shadow_chart, wedge_chart
from cpc_mp.teach.charts.gap_charts import Race, doubles_chart, gap_chart, ladder_chart, race_charts
from cpc_mp.teach.charts.products_chart import deviation, products_chart
from cpc_mp.teach.charts.region_chart import footprints_chart, region_chart
from cpc_mp.teach.charts.walk_chart import walk_chart
from cpc_mp.teach.doubles import Trial, trial_of
from cpc_mp.teach.geometry.polygon import spans_of
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.page.commands import Commands
from cpc_mp.teach.page.tableaux import Sheet
from cpc_mp.teach.reading import Exact
from cpc_mp.teach.stage import Station
from cpc_mp.teach.track import Track, record

_NOISE = mpq(1, 10**12)  # of its natural size: a number that is smaller is shown as 0

_DIGITS = 6
_BYTES = 1_700_000  # for the numbers of all the extended problem's runs
_REGION_BYTES = 350_000  # of those, which the other pictures of each region take
_MOST_POINTS, _MOST_CENTRE_POINTS = 800, 80


class Reported(NamedTuple):
    """A station as the page prints it, with the signs of the user's model."""

    mu: mpq
    x: Exact
    g: Exact
    u: Exact

    @property
    def products(self) -> Exact:
        return [x * g for x, g in zip(self.x, self.g, strict=True)]


@dataclass(frozen=True, eq=False)
class Story:
    lesson: Lesson
    tracks: dict[str, list[Track]]  # by start

    @property
    def runners(self) -> list[Track]:
        return self.tracks.get(CENTRE) or self.tracks[EXTENDED]

    @property
    def finish(self) -> mpq:
        """The gap that ends the race."""
        return self.lesson.course(self.lesson.starts[0]).gap

    @cached_property
    def race(self) -> Race:
        return race_charts(self.lesson, self.runners)

    @cached_property
    def sheets(self) -> list[Sheet]:
        return [Sheet(self.lesson.own, step) for step in self.lesson.walk.steps]

    @cached_property
    def trial(self) -> Trial:
        return trial_of(self.lesson, self.tracks[EXTENDED][0])

    @cached_property
    def charts(self) -> dict[str, Chart]:
        """Those that this model has, by name."""
        lesson, scene = self.lesson, self.lesson.stage_region
        charts = [walk_chart(lesson), doubles_chart(self.trial)]
        charts += [self.race.overview, self.race.whole, *self.race.lanes]
        if lesson.stage.stations:
            charts += [barrier_chart(lesson), bounds_chart(lesson)]
        if lesson.worked_step:
            charts.append(newton_chart(lesson, lesson.worked_step))
        if lesson.stage.n > 1:
            charts.append(wedge_chart())
        if scene:
            charts.append(shadow_chart(scene))
            charts += [footprints_chart(lesson, scene, track) for track in lesson.ladder]
        else:
            charts += [ladder_chart(lesson.ladder, k) for k in range(len(lesson.ladder))]
        return {chart.name: chart for chart in charts if chart}

    def reported(self, station: Station) -> Reported:
        reading = self.lesson.stage.reading
        columns = reading.data.columns
        g = [c - sparse_dot(a, station.u) for a, c in zip(columns, reading.data.c, strict=True)]
        weights = [ZERO] * len(station.u)  # how much a unit of u_i changes a product x_j g_j
        for column, x in zip(columns, station.x, strict=True):
            for i, a in column.items():
                weights[i] = max(weights[i], abs(a * x))
        pairs = zip(station.u, weights, strict=True)
        u = [reading.sense * v if abs(v) * w > _NOISE * station.mu else ZERO for v, w in pairs]
        return Reported(station.mu, station.x, g, u)

    def place(self, x: Exact) -> Sequence[tuple[str, mpq]]:
        """The coordinates in the picture of a point of the model itself, with their names."""
        if not (scene := self.lesson.region):
            return []
        point = scene.space.locate(self.lesson.own, x, ())
        return [
            (label, value if abs(value) > _NOISE * (high - low) else ZERO)
            for label, value, (low, high) in zip(
                scene.space.labels, point, spans_of(scene.window), strict=True
            )
        ]

    def in_models_sense(self, costs: Exact) -> Exact:
        return [self.lesson.own.sense * cost for cost in costs]

    def objective(self, station: Station) -> mpq:
        value = self.lesson.own.objective(station.x)
        return value if abs(value) > _NOISE * min(station.mu, self.lesson.stage.round_mu) else ZERO


def tracks_from(lesson: Lesson, start: str, announce: Callable[[str], None]) -> list[Track]:
    """The first algorithm has half of the room, and the others share the rest."""
    course, n = lesson.course(start), lesson.plan.n
    step_bytes = 260 + 30 * n + 12 * len(lesson.plan.extended.data.b) + 60 * len(lesson.scenes)
    room, tracks = _BYTES - _REGION_BYTES * len(lesson.scenes), []
    for place, method in enumerate(lesson.methods):
        announce(f"running {method.name}")
        share = 2 * (len(lesson.methods) - 1) if place else 2
        limit = _MOST_CENTRE_POINTS if start == CENTRE else _MOST_POINTS
        timed = replace(course, seconds=lesson.seconds_for(1 / (len(lesson.methods) - place + 2)))
        tracks.append(record(method, timed, min(room // share // step_bytes, limit)))
    return tracks


def start_data(
    lesson: Lesson, start: str, tracks: Sequence[Track], commands: Commands
) -> dict[str, Any]:
    reading = lesson.reading(start)
    runs = []
    for track in tracks:
        charts = [region_chart(lesson, scene, start, track) for scene in lesson.scenes]
        charts += [products_chart(track), gap_chart(tracks, track)]
        runs.append(_run_data(track, charts, reading.sense) | {"command": commands.of(track)})
    return {"columns": reading.columns, "rows": reading.rows, "runs": runs}


def _run_data(track: Track, charts: list[Chart], sense: int) -> dict[str, Any]:
    method, notes = track.method, []
    if track.stride > 1:
        notes.append(
            f"To keep the page small, it holds the first steps, then one in {track.stride}."
        )
    if track.stopped:
        notes.append(f"{track.note}.")
    return {
        "name": method.name,
        "letter": method.letter,
        "p": "∞" if method.p == math.inf else f"{method.p:g}",
        "theta": decimal_text(method.theta, _DIGITS),
        "radius": f"{math.sqrt(method.theta):.4g}",
        "beta": decimal_text(method.beta(len(track.points[0].x)), _DIGITS),
        "digits": track.dps,
        "note": " ".join(notes),
        "steps": [_step_data(point, method.p, sense) for point in track.points],
        "charts": list(map(chart_data, charts)),
    }


def _step_data(point: Iterate, p: float, sense: int) -> dict[str, Any]:
    return {
        "k": point.k,
        "mu": _texts([point.mu]),
        "gap": _texts([point.gap]),
        "lambdas": _texts(point.lambdas),
        "norm": f"{deviation(point, p):.4g}",
        "centring": point.centring_steps,
        "x": _texts(point.x),
        "g": _texts(point.g),
        "u": _texts(sense * binary_value(value) for value in point.u),
    }


def _texts(values: Iterable[Scalar]) -> str:
    """As text, since JavaScript's numbers end at 1e-308."""
    return " ".join(decimal_text(value, _DIGITS).replace("e+", "e") for value in values)


def chart_data(chart: Chart) -> dict[str, Any]:
    axes = {"x": chart.x._asdict(), "y": chart.y._asdict()}
    facets = [facet._asdict() for facet in chart.facets]
    return vars(chart) | axes | {"marks": list(map(_mark_data, chart.marks)), "facets": facets}


def _mark_data(mark: Mark) -> dict[str, Any]:
    return mark._asdict() | {"style": mark.style._asdict()}
