"""How fast the gap closes: runs against each other, and each against its own bound."""

import math
from collections.abc import Sequence
from statistics import median_low
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.rationals import binary_value, log10
from cpc_mp.core.text import count_of
from cpc_mp.display.mathml import MINUS
from cpc_mp.interior.algorithms import Method
from cpc_mp.teach.charts import palette
from cpc_mp.teach.charts.backdrop import OPTIMUM
from cpc_mp.teach.charts.chart import Axis, Chart, Mark, Shape, Style, View
from cpc_mp.teach.charts.walk_chart import SEARCH, SEARCH_NAME, WALK
from cpc_mp.teach.doubles import Trial
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.track import Track, in_words

_DASHES = ((), (6, 2.5), (8, 2.5, 2, 2.5), (2, 2), (12, 2), (3.5, 2), (12, 2.5, 2, 2.5))
_BOUND = Style("line", palette.INK, 1.3, dashes=(9, 4))
_BACKGROUND = Style("line", palette.FAINT, 1)
_POINTS_OF_OTHERS = 80


class Race(NamedTuple):
    overview: Chart
    whole: Chart | None  # if the overview leaves the slow runs before they end
    lanes: list[Chart]  # one for each runner, with its bound


def gap_chart(tracks: Sequence[Track], shown: Track) -> Chart:
    """A frame for each iterate of the run that is shown. Only that run has its bound drawn."""
    view = _view([_gaps(track) for track in tracks], tracks)
    marks, on_top = [], []
    bounds: list[Mark] = []
    for place, track in enumerate(tracks):
        style, name = _style(place), _name(track)
        if track is shown:
            bold, (xs, ys) = Style("line", style.colour, 3.2), _gaps(track)
            marks.append(Mark(bold, [], name))  # keeps its place in the legend
            dots: list[Shape] = [([x], [y]) for x, y in zip(xs, ys, strict=True)]
            dot = Style("dots", palette.PAPER, 1.5, style.colour, size=13)
            on_top += [Mark(bold, [(xs, ys)]), Mark(dot, dots, shown="each")]
        else:
            marks.append(Mark(style, [_thinned(_gaps(track))], name))
        if track is shown and has_bound(track):
            about = f"the bound of {track.method.name}, 2nμ₀(1 {MINUS} β)ᵏ"
            faint = _BOUND._replace(colour=style.colour, opacity=0.8)
            bounds.append(Mark(faint, [_bound(track, view[1])], about))
    return _chart("gap", "How fast the gap closes", view, [*marks, *bounds, *on_top])


def ladder_chart(tracks: Sequence[Track], place: int) -> Chart:
    """One run, and the one that it improves on."""
    view, name = _view([_gaps(track) for track in tracks], tracks), tracks[place].method.name
    styles = {place - 1: Style("line", palette.GREY, 1.5), place: _style(0)._replace(width=2.6)}
    marks = [Mark(s, [_gaps(tracks[k])], _name(tracks[k])) for k, s in styles.items() if k >= 0]
    return _chart(f"ladder-{name}", f"The steps of {name}", view, marks)


def doubles_chart(trial: Trial) -> Chart | None:
    if not (doubles := trial.doubles):
        return None
    precise = trial.precise
    tracks, (xs, ys) = [precise, doubles], _gaps(doubles)
    marks = [
        Mark(Style("line", palette.SKY, 5), [_gaps(precise)], f"{precise.dps} digits"),
        Mark(Style("line", palette.VERMILION, 1.8), [(xs, ys)], "doubles"),
    ]
    if doubles.stopped:
        ring = Style("dots", palette.VERMILION, 2.5, size=14)
        marks.append(Mark(ring, [(xs[-1:], ys[-1:])], f"doubles stop, at step {doubles.steps}"))
    view = _view([_gaps(precise), (xs, ys)], tracks)
    return _chart("doubles", f"{precise.method.name} in two arithmetics", view, marks)


def race_charts(lesson: Lesson, tracks: Sequence[Track]) -> Race:
    """The simplex method joins in where the runs are on the model itself."""
    curves, distances = [_thinned(_gaps(track)) for track in tracks], _distances(lesson)
    logs = [log for _, log in distances if log is not None]
    view = _view(curves, tracks, ([k for k, _ in distances], logs))
    context = Mark(_BACKGROUND, curves)
    marks, lanes = [], []
    for place, (track, curve) in enumerate(zip(tracks, curves, strict=True)):
        style, method = _style(place), track.method
        marks.append(Mark(style._replace(width=2.2), [curve], _name(track)))
        own = [context, Mark(Style("line", style.colour, 2.6), [curve], _name(track))]
        if has_bound(track):
            own.append(Mark(_BOUND, [_bound(track, view[1])], "its bound"))
        lanes.append(_chart(f"lane-{place}", f"{method.name}: {in_words(method)}", view, own))
    if distances:
        walk = _walk_marks(lesson, distances, view)
        marks += walk
        own, most = [context, *walk], sum(lesson.walk.bases)
        if most < view[1]:
            own.append(Mark(_BOUND, [([most, most], view[2:])], "a pivot for every basis"))
        lanes.append(_chart("lane-simplex", "The simplex method", view, own))
    reach = 1.25 * median_low(track.steps for track in tracks)
    if not 1 < reach < view[1] / 2:
        return Race(_chart("race", "The race", view, marks), None, lanes)
    near = _chart("race", "The race: its first steps", (-reach / 40, reach, *view[2:]), marks)
    return Race(near, _chart("race-whole", "The race to its end", view, marks), lanes)


def has_bound(track: Track) -> bool:
    """A has none where its own beta is not positive, since it cannot move."""
    method = track.method
    can_move = method.letter != "A" or method.beta(len(track.points[0].x)) > 0
    return method.has_proved_rate and can_move


def has_sharp_beta(method: Method, n: int) -> bool:
    """Whether its bound rests on beta*, and not on formula (11)."""
    return method.beta_rule == "sharp" or method.beta(n) <= 0


def steps_proved(track: Track, gap: mpq) -> int | None:
    """Where the run's bound meets the gap."""
    if not has_bound(track):
        return None
    top, slope = _bound_line(track)
    return max(math.ceil((log10(gap) - top) / slope), 1)


def _chart(name: str, title: str, view: View, marks: list[Mark]) -> Chart:
    axes = Axis("step k", "whole"), Axis("gap", "power")
    return Chart(name, title, *axes, [view], marks)


def _view(curves: Sequence[Shape], tracks: Sequence[Track], walk: Shape | None = None) -> View:
    everything = [*curves, *([walk] if walk else [])]
    last = max(1, *(steps for xs, _ in everything for steps in xs))
    low = min(min(ys) for _, ys in curves)
    high = max(_top(tracks[0]), *(value for _, ys in everything for value in ys))
    margin = max((high - low) / 25, 1 - (high - low) / 2)
    return -last / 40, last * 1.03, low - margin, high + margin


def _style(place: int) -> Style:
    return Style(
        "line", palette.LINES[place % len(palette.LINES)], 1.7, dashes=_DASHES[place % len(_DASHES)]
    )


def _name(track: Track) -> str:
    stopped = " (stopped)" if track.stopped else ""
    return f"{track.method.name}, {count_of(track.steps, 'step')}{stopped}"


def _gaps(track: Track) -> Shape:
    """Logarithms, since gaps leave the range of doubles. A gap of 0 repeats the one before."""
    logs: list[float] = []
    for point in track.points:
        gap = binary_value(point.gap)
        logs.append(round(log10(gap), 3) if gap else logs[-1])
    return [point.k for point in track.points], logs


def _thinned(curve: Shape) -> Shape:
    every = len(curve[0]) // _POINTS_OF_OTHERS + 1
    return tuple([*values[:-1:every], values[-1]] for values in curve)


def _top(track: Track) -> float:
    start = track.points[0]
    return log10(2 * len(start.x) * binary_value(start.mu))


def _bound_line(track: Track) -> tuple[float, float]:
    """In the cone the gap is below 2 n mu, and each step cuts mu by beta or more."""
    cut = float(track.method.guaranteed_cut(len(track.points[0].x)))
    return _top(track), math.log1p(-max(cut, 1e-300)) / math.log(10)


def _bound(track: Track, last: float) -> Shape:
    top, slope = _bound_line(track)
    return [0, last], [top, top + last * slope]


def _distances(lesson: Lesson) -> list[tuple[int, float | None]]:
    """For each tableau its pivots, and the logarithm of the objective's distance from the best."""
    if not lesson.centred or (optimum := lesson.result.objective) is None:
        return []
    pairs = ((s.pivots, abs(lesson.own.objective(s.x) - mpq(optimum))) for s in lesson.walk.steps)
    return [(k, round(log10(distance), 3) if distance else None) for k, distance in pairs]


def _walk_marks(
    lesson: Lesson, distances: list[tuple[int, float | None]], view: View
) -> list[Mark]:
    """A distance of 0 has no logarithm, so it lies on the floor of the picture."""
    walk, floor = lesson.walk, view[2] + (view[3] - view[2]) / 60
    xs = [k for k, _ in distances]
    ys = [floor if log is None else max(log, floor) for _, log in distances]
    name = f"simplex, {count_of(xs[-1], 'pivot')}" + " (stopped)" * (walk.end != "best")
    first, size = len(walk.phase(1)), 5 * (len(xs) < 50)
    marks = [Mark(WALK._replace(width=2.2, size=size), [(xs[first:], ys[first:])], name)]
    if first:
        search = SEARCH._replace(colour=WALK.colour, width=1.6, dashes=(3, 3), size=size)
        marks.append(Mark(search, [(xs[:first], ys[:first])], f"its {SEARCH_NAME}"))
    if walk.end == "best":
        marks.append(Mark(OPTIMUM, [(xs[-1:], [floor])], "exactly optimal"))
    return marks
