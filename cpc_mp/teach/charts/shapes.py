"""From points to the short doubles that a chart holds."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from gmpy2 import mpq

from cpc_mp.teach.charts.chart import Shape
from cpc_mp.teach.geometry.local import Array
from cpc_mp.teach.geometry.polygon import Window, spans_of

_FAR = 10**6  # windows


def shape_of(points: Iterable[Sequence[mpq | float]], window: Window) -> Shape:
    """In doubles, to a billionth of the window. A point that is very far away is pulled in."""
    middle = [(low + high) / 2 for low, high in spans_of(window)]
    sizes = [high - low for low, high in spans_of(window)]
    digits = [9 - math.floor(math.log10(size)) for size in sizes]
    shape: list[list[float]] = [[] for _ in sizes]
    for point in points:
        offsets = [mpq(value) - centre for value, centre in zip(point, middle, strict=True)]
        excess = max(1, *(abs(d) / size / _FAR for d, size in zip(offsets, sizes, strict=True)))
        for axis, values in enumerate(shape):
            values.append(round(float(middle[axis] + offsets[axis] / excess), digits[axis]))
    return tuple(shape)


def outline_of(points: Array, window: Window, digits: int = 4) -> Shape:
    """To so many digits of its own size, or of the window if that is smaller."""
    shape = []
    for values, (low, high) in zip(points.T, spans_of(window), strict=True):
        size = min(float(np.ptp(values)) or math.inf, float(high - low))
        places = digits - math.floor(math.log10(size))
        shape.append([round(value, places) for value in values.tolist()])
    return tuple(shape)
