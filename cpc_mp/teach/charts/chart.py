"""A picture as plain data, which matplotlib and the page's script both draw."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from cpc_mp.display.mathml import INDEXED, name_text

Shape = tuple[Sequence[float], Sequence[float]]  # xs and ys; no xs stands for 1, 2, 3, ...
View = tuple[float, float, float, float]  # left, right, bottom, top

# Okabe and Ito's colours, which stay apart for colour-blind readers. Dashes and shapes differ too.
VERMILION, BLUE, SKY, GREEN = "#d55e00", "#0072b2", "#56b4e9", "#009e73"
PURPLE, ORANGE, INK, GREY = "#cc79a7", "#e69f00", "#1c2530", "#77808a"


class Style(NamedTuple):
    """`label` writes the mark's text to the left of a segment. Sizes are in CSS pixels."""

    kind: Literal["area", "line", "dots", "star", "label"]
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

    def at(self, frame: int) -> list[Shape]:
        shapes = self.shapes[frame : frame + 1] if self.shown == "each" else self.shapes
        end = frame + 1 if self.shown == "trail" else None
        return [((xs or range(1, len(ys) + 1))[:end], ys[:end]) for xs, ys in shapes]


class Axis(NamedTuple):
    label: str
    scale: Literal["plain", "whole", "power"] = "plain"  # on a power scale, v stands for 10^v


@dataclass(frozen=True)
class Chart:
    """A frame is one of the recorded iterates."""

    name: str
    title: str
    x: Axis
    y: Axis
    views: Sequence[View]  # one for all frames, or one for each
    marks: Sequence[Mark]
    close_ups: Sequence[View] = field(default=())  # for each frame, when zooming in

    def view(self, frame: int) -> View:
        return self.views[min(frame, len(self.views) - 1)]


def subscripted(letter: str, index: int | str) -> str:
    return letter + str(index).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def label_of(name: str) -> str:
    """A user's name, with x12 written as it is in formulas."""
    indexed = INDEXED.fullmatch(name)
    return subscripted(indexed[1], indexed[2]) if indexed else name_text(name)


def power_of_ten(exponent: int) -> str:
    raised = str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}" if exponent else "1"
