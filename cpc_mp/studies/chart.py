"""The plot of a study. It is drawn without pyplot, so no global state is touched."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpc_mp.base.errors import InputError
from cpc_mp.base.files import PathLike, write_atomically
from cpc_mp.base.text import printable
from cpc_mp.studies.cell import Outcome, setting

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # a name is never markup
_LONGEST_NAME = 40
_TALLEST = 200  # inches; beyond it a PNG takes gigabytes


def plot_format(path: PathLike) -> str:
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in _FORMATS:
        raise InputError(f"cannot write {path}: a plot's name must end in .png, .svg or .pdf")
    return format


def write_figure(figure: "Figure", path: PathLike) -> None:
    content = io.BytesIO()
    figure.savefig(content, format=plot_format(path))
    write_atomically(path, content.getvalue())


def iterations_chart(rows: Sequence[Outcome]) -> "Figure":
    from matplotlib.figure import Figure

    problems: dict[str, list[Outcome]] = {}
    for row in rows:
        problems.setdefault(row.problem, []).append(row)
    algorithms = dict.fromkeys(row.algorithm for row in rows)
    colours = {name: f"C{i}" for i, name in enumerate(algorithms)}
    across = 2 if len(problems) == 4 else min(max(len(problems), 1), 3)
    down = max(math.ceil(len(problems) / across), 1)
    bars = max(map(len, problems.values()), default=0)
    height = min(down * (1.1 + 0.27 * bars), _TALLEST)
    figure = Figure(figsize=(5.5 * across, height), layout="constrained")
    for position, (problem, runs) in enumerate(problems.items(), 1):
        axes = figure.add_subplot(down, across, position)
        axes.set_title(_shortened(problem), **_PLAIN)
        _draw_bars(axes, runs, colours)
    return figure


def _draw_bars(axes: Any, runs: list[Outcome], colours: dict[str, str]) -> None:
    counts = [run.iterations or 0 for run in runs]
    fills = [colours[run.algorithm] if run.ok else "lightgrey" for run in runs]
    bars = axes.barh(range(len(runs)), counts, color=fills)
    axes.bar_label(bars, [_caption(run) for run in runs], padding=3, **_PLAIN)
    axes.set_yticks(range(len(runs)), [_shortened(setting(run)) for run in runs], **_PLAIN)
    axes.set_ylim(len(runs) - 0.4, -0.6)
    axes.set_xlim(0, max(*counts, 1) * 1.15)
    axes.set_xlabel("iterations")
    axes.locator_params(axis="x", integer=True, nbins=6)
    axes.spines[["top", "right"]].set_visible(False)


def _caption(run: Outcome) -> str:
    if run.iterations is None:
        return run.status
    if run.verified is False:
        return f"{run.iterations} (not verified)"
    is_usual = run.status in ("optimal", "approximate")
    return str(run.iterations) if is_usual else f"{run.iterations} ({run.status})"


def _shortened(name: str) -> str:
    """Names that are paths differ at their ends."""
    text = printable(name)
    return text if len(text) <= _LONGEST_NAME else "..." + text[3 - _LONGEST_NAME :]
