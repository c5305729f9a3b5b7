"""Figures of matplotlib as files, which are the same in every run."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.core.files import PathLike, write_atomically

_NO_DATES: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def figure_bytes(figure: Any, kind: str, **options: Any) -> bytes:
    """A matplotlib figure as the content of a file, which is the same in every run."""
    import matplotlib

    content = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "cpc_mp"}):  # the default makes random ids
        figure.savefig(content, format=kind, metadata=_NO_DATES.get(kind), **options)
    return content.getvalue()


def plot_format(path: PathLike) -> str:
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in ("png", "svg", "pdf"):
        raise InputError(f"cannot write {path}: a plot's name must end in .png, .svg or .pdf")
    return format


def write_figure(figure: Any, path: PathLike) -> None:
    write_atomically(path, figure_bytes(figure, plot_format(path)))


def write_plot(draw: Callable[[Any], object], path: PathLike) -> None:
    """`draw` is given the axes."""
    from matplotlib.figure import Figure

    draw((figure := Figure(layout="constrained")).add_subplot())
    write_figure(figure, path)
