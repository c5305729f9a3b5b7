"""The optimum against the parameter, with each stretch that has none shaded."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import fraction
from cpc_mp.fields.element import approximation
from cpc_mp.fields.extension import extension_of
from cpc_mp.fields.formula import Formula
from cpc_mp.fields.numbers import nearest_float
from cpc_mp.fields.points import Substitution
from cpc_mp.fields.sympy_numbers import formula_of, near_rational

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SAMPLES = 120
_SHADES = {"infeasible": "0.85", "unbounded": "#f6dcc8", "unknown": "#f3eec2"}


def draw(result: Any, ax: "Axes") -> None:
    spans = [piece._span for piece in result.pieces]
    ends = [_float(near_rational(e, 60)) for span in spans for e in span[:2] if e is not None] or [
        0.0
    ]
    if not all(map(math.isfinite, ends)):
        raise InputError("an end of a piece is too large to draw")
    margin = (ends[-1] - ends[0]) / 2 or max(abs(ends[0]), 1)  # of an infinite end, that is shown
    window = (
        ends[0] - margin * (spans[0].lower is None),
        ends[-1] + margin * (spans[-1].upper is None),
    )
    heights: list[float] = []
    for piece, span in zip(result.pieces, spans, strict=True):
        low, high = (
            edge if end is None else _float(near_rational(end, 60))
            for end, edge in zip(span[:2], window, strict=True)
        )
        if piece.status == "optimal":
            heights += _draw_optimum(ax, piece, low, high, result.parameter.name)
        elif piece.status == "pole" or low == high:
            ax.axvline(low, color="0.4", linestyle=":", label=piece.status)
        else:
            ax.axvspan(low, high, color=_SHADES[piece.status], label=piece.status, linewidth=0)
    if heights:  # a pole of the optimum must not flatten the rest
        bottom, top = np.percentile(heights, [5, 95])
        if top > bottom and max(heights) - min(heights) > 4 * (top - bottom):
            reach = top - bottom
            ax.set_ylim(
                max(min(heights), bottom - reach) - reach / 10,
                min(max(heights), top + reach) + reach / 10,
            )
    ax.set_xlabel(result.parameter.name, parse_math=False)
    ax.set_ylabel("maximum" if result.model.maximize else "minimum")
    handles, labels = ax.get_legend_handles_labels()
    if legend := dict(zip(labels, handles, strict=True)):
        ax.legend(legend.values(), legend.keys())


def _draw_optimum(ax: "Axes", piece: Any, low: float, high: float, name: str) -> list[float]:
    formula: Formula = formula_of(piece.objective)
    field, span = extension_of([formula], name), piece._span
    function = field.evaluate(formula)

    def height(t: float) -> float:
        value = Substitution(field, mpq(t)).value(function)
        return math.nan if value is None else _float(approximation(value, 60))

    ts = np.linspace(low, high, _SAMPLES if low < high else 1)
    heights = [height(float(t)) for t in ts]
    ax.plot(ts, heights, color="C0")
    for k, end, is_closed in ((0, span.lower, span.has_lower), (-1, span.upper, span.has_upper)):
        if end is not None:
            style: dict[str, Any] = {"mfc": "C0" if is_closed else "white", "zorder": 3 + is_closed}
            ax.plot(ts[k], heights[k], "o", color="C0", **style)
    return [h for h in heights if math.isfinite(h)]


def _float(value: mpq) -> float:
    return nearest_float(fraction(value))
