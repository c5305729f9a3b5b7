"""Each picture of the lesson as a function on matplotlib axes."""

from collections.abc import Iterable, Sequence
from typing import Unpack

from matplotlib.axes import Axes

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, default_gmpy2_context
from cpc_mp.core.text import quoted
from cpc_mp.model.model import Model
from cpc_mp.teach.charts.drawing import draw
from cpc_mp.teach.charts.pictures import SIDES, stills
from cpc_mp.teach.lesson import Algorithm, Lesson, LessonOptions


def plot_region(
    model: Model,
    ax: Axes | None = None,
    *,
    side: str = "primal",
    step: int | None = None,
    start: str | None = None,
    turn: Sequence[Number] | None = None,
    **options: Unpack[LessonOptions],
) -> Axes:
    """Draw a model's feasible region, with the central path and the iterates, and return the axes.

    ax: the matplotlib axes; by default those of a new pyplot figure.
    side: "primal" or "dual". It must have two dimensions, which also show the cone, or three,
        which show the simplex walk on ordinary axes.
    step: the iterate to mark; by default the last.
    start: "centre" for a centred point of the model, which is the default where there is one, or
        "extended" for the paper's start.
    turn: the two angles, in degrees, from which three dimensions are seen.

    The other options are those of `iterates`, and `time_limit` in seconds for each run.

    >>> plot_region(problem2(), step=3).figure.savefig("region.png")
    """
    if side not in SIDES:
        raise InputError(f"unknown side {quoted(str(side))}: choose primal or dual")
    return _plot(Lesson(model, (), options), side, ax, start, step, turn)


def plot_products(
    model: Model,
    ax: Axes | None = None,
    *,
    step: int | None = None,
    start: str | None = None,
    **options: Unpack[LessonOptions],
) -> Axes:
    """Draw the products x_j g_j / mu of one iterate on a model, in the band 1 +- sqrt(theta).

    `ax`, `step`, `start` and the other options are as in `plot_region`.

    >>> plot_products(problem2(), step=3).figure.savefig("products.png")
    """
    return _plot(Lesson(model, (), options), "products", ax, start, step)


def plot_gap(
    model: Model,
    ax: Axes | None = None,
    *,
    others: Iterable[Algorithm] = (),
    step: int | None = None,
    start: str | None = None,
    **options: Unpack[LessonOptions],
) -> Axes:
    """Draw the gap at each iteration on a model, also of the `others` algorithms, with its bound.

    The y values are log10 of the gap, since gaps leave the range of doubles. `ax`, `step`, `start`
    and the other options are as in `plot_region`.

    >>> plot_gap(problem2(), others=["B"]).figure.savefig("gap.png")
    """
    return _plot(Lesson(model, others, options), "gap", ax, start, step)


@default_gmpy2_context()
def _plot(
    lesson: Lesson,
    name: str,
    ax: Axes | None,
    start: str | None,
    step: int | None,
    turn: Sequence[Number] | None = None,
) -> Axes:
    [(chart, frame, caption)], _ = stills(lesson, [name], start, step, turn)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(5.6, 5), layout="constrained")
    draw(chart, frame, ax, caption)
    return ax
