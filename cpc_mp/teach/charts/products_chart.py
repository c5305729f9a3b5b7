"""The products x_j g_j / mu of a run, which a model of any size has a picture of."""

import math

import gmpy2
from gmpy2 import mpfr

from cpc_mp.core.rationals import binary_value
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.iterate import Iterate
from cpc_mp.teach.charts.chart import Axis, Chart, Mark, Style
from cpc_mp.teach.charts.palette import NAVY, PALE_BLUE, PAPER, VERMILION
from cpc_mp.teach.track import Track

_BAND, _CENTRE = Style("area", fill=PALE_BLUE), Style("line", NAVY, 1.5)
_HUGE = 10**100
_BITS = 128


def products(point: Iterate) -> list[float]:
    """x_j g_j / mu. Algorithm E can make the mean mu zero, and then they are left as they are."""
    with gmpy2.context(precision=_BITS):  # an iterate may have thousands of digits
        xs, gs, (mu,) = ([mpfr(binary_value(v)) for v in p] for p in (point.x, point.g, [point.mu]))
        ratios = (x * g / (mu or 1) for x, g in zip(xs, gs, strict=True))
        return [float(max(-_HUGE, min(ratio, _HUGE))) for ratio in ratios]


def dots_for(n: int) -> Style:
    """As large as n of them in a row can be."""
    return Style("dots", PAPER, 0.8, VERMILION, size=max(4, min(11, 280 / n)))


def products_chart(track: Track) -> Chart:
    method, n = track.method, len(track.points[0].x)
    radius, across = math.sqrt(method.theta), [0.4, n + 0.6]
    frames = [[round(value, 4) for value in products(point)] for point in track.points]
    band = [*across, *across[::-1]], [1 - radius] * 2 + [1 + radius] * 2
    about = f"band 1 ± √θ, θ = {decimal_text(method.theta, 4)}"
    about += {"E": " (E ignores it)", "rule": " (not enforced)"}.get(method.letter, "")
    dots = dots_for(n)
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


def deviation(point: Iterate, p: float) -> float:
    """||delta||_p"""
    delta = [abs(1 - product) for product in products(point)]
    largest = max(delta)
    if not largest or p == math.inf:
        return largest
    return largest * math.pow(sum((value / largest) ** p for value in delta), 1 / p)
