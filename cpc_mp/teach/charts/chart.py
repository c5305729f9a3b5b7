"""A picture as plain data, which matplotlib and the page's script both draw."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from gmpy2 import mpq

from cpc_mp.teach.charts.palette import INK
from cpc_mp.teach.geometry.local import Array
from cpc_mp.teach.geometry.polygon import Window, spans_of

Shape = tuple[Sequence[float], ...]  # xs, ys and perhaps zs; no xs stands for 1, 2, 3, ...
View = tuple[float, ...]  # the low and the high end of each axis in turn
Turn = tuple[float, float]  # in degrees: round the third axis, and up from the first two

FIRST_TURN = (110, 15)

_FAR = 10**6  # windows


class Style(NamedTuple):
    """`label` writes the mark's text to the left of a segment, and `text` at a point.

    In three dimensions an `area` is the outline of a cloud of points. Sizes are in CSS pixels.
    """

    kind: Literal["area", "line", "arrow", "dots", "star", "label", "text"]
    colour: str = INK
    width: float = 0
    fill: str = "none"
    opacity: float = 1
    dashes: tuple[float, ...] = ()
    size: float = 0  # of a dot, also at each corner of a line


class Mark(NamedTuple):
    """Shown `always`; or one shape for `each` frame; or as a `trail` that grows a point a frame."""

    style: Style
    shapes: Sequence[Shape]
    text: str = ""  # for the legend, or the label itself
    shown: Literal["always", "each", "trail"] = "always"
    since: int = 0  # the frame in which a trail begins

    def at(self, frame: int) -> list[Shape]:
        shapes = self.shapes[frame : frame + 1] if self.shown == "each" else self.shapes
        end = max(frame + 1 - self.since, 0) if self.shown == "trail" else None
        return [
            tuple((values or range(1, len(shape[1]) + 1))[:end] for values in shape)
            for shape in shapes
        ]


class Axis(NamedTuple):
    label: str
    scale: Literal["plain", "whole", "power", "hidden"] = "plain"  # power: v stands for 10^v


class Facet(NamedTuple):
    """A face of a solid."""

    shape: Shape
    outward: Sequence[float]  # a unit vector, once the view is scaled to a cube
    label: str


@dataclass(frozen=True)
class Chart:
    """A frame is one position of a slider. A chart with facets has three dimensions."""

    name: str
    title: str
    x: Axis
    y: Axis
    views: Sequence[View]  # one for all frames, or one for each
    marks: Sequence[Mark]
    close_ups: Sequence[View] = field(default=())  # for each frame, when zooming in
    facets: Sequence[Facet] = field(default=())
    turn: Turn = FIRST_TURN  # from which a solid is first seen

    def view(self, frame: int) -> View:
        return self.views[min(frame, len(self.views) - 1)]


def power_of_ten(exponent: int) -> str:
    raised = str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}" if exponent else "1"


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
