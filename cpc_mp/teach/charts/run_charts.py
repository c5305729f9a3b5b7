"""The two pictures that a model of any size has: the products x_j g_j / mu, and the gap."""

import math
from collections.abc import Sequence

from cpc_mp.base.text import count_of
from cpc_mp.display.mathml import MINUS
from cpc_mp.model.numbers import binary_value, decimal_text, log10
from cpc_mp.path.iterate import Iterate
from cpc_mp.path.method import Method
from cpc_mp.teach.charts import chart
from cpc_mp.teach.charts.chart import Axis, Chart, Mark, Shape, Style
from cpc_mp.teach.track import Track

_BAND, _CENTRE = Style("area", fill="#d3e8f6"), Style("line", "#003f66", 1.5)
_BOUND = Style("line", chart.INK, 1.3, dashes=(9, 4))
_COLOURS = (chart.VERMILION, chart.BLUE, chart.GREEN, chart.PURPLE, chart.ORANGE, chart.SKY)
_DASHES = ((2, 2), (6, 2.5), (8, 2.5, 2, 2.5), (), (3.5, 2), (12, 2))
_POINTS_OF_OTHERS = 80
_HUGE = 10**100


def products(point: Iterate) -> list[float]:
    """x_j g_j / mu. Algorithm E can make the mean mu zero, and then they are left as they are."""
    mu = binary_value(point.mu) or 1
    pairs = zip(point.x, point.g, strict=True)
    return [
        float(max(-_HUGE, min(binary_value(x) * binary_value(g) / mu, _HUGE))) for x, g in pairs
    ]


def products_chart(track: Track) -> Chart:
    method, n = track.method, len(track.points[0].x)
    radius, across = math.sqrt(method.theta), [0.4, n + 0.6]
    frames = [[round(value, 4) for value in products(point)] for point in track.points]
    band = [*across, *across[::-1]], [1 - radius] * 2 + [1 + radius] * 2
    about = f"band 1 ± √θ, θ = {decimal_text(method.theta, 4)}"
    about += " (E ignores it)" * (method.letter == "E")
    dots = Style("dots", "#ffffff", 0.8, chart.VERMILION, size=max(4, min(11, 280 / n)))
    marks = [
        Mark(_BAND, [band], about),
        Mark(_CENTRE, [(across, [1, 1])], "central path"),
        Mark(dots, [((), frame) for frame in frames], f"iterate of {method.name}", "each"),
    ]
    spans = [(min(0, *frame), max(2, *frame)) for frame in frames]
    if len(set(spans)) == 1:
        spans = spans[:1]
    views = [
        (across[0], across[1], low - (high - low) / 25, high + (high - low) / 25)
        for low, high in spans
    ]
    x_axis, y_axis = Axis("column j", "whole"), Axis("xⱼ gⱼ / μ")
    return Chart("products", "How far from the centre", x_axis, y_axis, views, marks)


def gap_chart(tracks: Sequence[Track], shown: Track) -> Chart:
    """All the runs, with the bound of the one that is shown."""
    curves = [_gaps(track.points) for track in tracks]
    last = max(1, *(xs[-1] for xs, _ in curves))
    bound = _bound(shown, last)
    low = min(min(ys) for _, ys in curves)
    high = max(bound.shapes[0][1][0], *(max(ys) for _, ys in curves))
    margin = max((high - low) / 25, 1 - (high - low) / 2)
    marks, on_top = [], []
    for place, (track, (xs, ys)) in enumerate(zip(tracks, curves, strict=True)):
        colour = _COLOURS[place % len(_COLOURS)]
        name = f"{track.method.name}, {count_of(track.points[-1].k, 'step')}"
        name += " (stopped)" * bool(track.stopped)
        if track is shown:
            bold = Style("line", colour, 3.2)
            marks.append(Mark(bold, [], name))  # keeps its place in the legend
            on_top.append(Mark(bold, [(xs, ys)]))
            dots = [([x], [y]) for x, y in zip(xs, ys, strict=True)]
            on_top.append(Mark(Style("dots", "#ffffff", 1.5, colour, size=13), dots, shown="each"))
        else:
            every = len(xs) // _POINTS_OF_OTHERS + 1
            thinned = [*xs[:-1:every], xs[-1]], [*ys[:-1:every], ys[-1]]
            style = Style("line", colour, 1.7, dashes=_DASHES[place % len(_DASHES)])
            marks.append(Mark(style, [thinned], name))
    view = -last / 40, last * 1.03, low - margin, high + margin
    is_signed = any(point.gap < 0 for track in tracks for point in track.points)
    axes = Axis("iteration k", "whole"), Axis("|gap|" if is_signed else "gap", "power")
    return Chart("gap", "How fast the gap closes", *axes, [view], [*marks, bound, *on_top])


def _gaps(points: Sequence[Iterate]) -> Shape:
    """Logarithms, since gaps leave the range of doubles. A gap of 0 repeats the one before."""
    logs: list[float] = []
    for point in points:
        logs.append(round(log10(abs(binary_value(point.gap))), 3) if point.gap else logs[-1])
    return [point.k for point in points], logs


def _bound(track: Track, last: float) -> Mark:
    """In the cone the gap is below 2 n mu, and each step cuts mu by beta or more."""
    method, start = track.method, track.points[0]
    if method.letter == "E" or method.p > 4:
        method = Method.named("A")  # these two have no proved rate
    n = len(start.x)
    top, cut = log10(2 * n * binary_value(start.mu)), float(method.guaranteed_cut(n))
    line = [0, last], [top, top + last * math.log1p(-cut) / math.log(10)]
    return Mark(_BOUND, [line], f"bound for {method.name}: 2nμ₀(1 {MINUS} β)ᵏ")
