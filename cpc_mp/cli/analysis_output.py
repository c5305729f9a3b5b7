"""What `solve` adds to its answer on request: ranges, a conflict, the face, and the like."""

import warnings
from collections.abc import Mapping
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

from cpc_mp.cli.output import folded
from cpc_mp.cli.summary import vector_lines
from cpc_mp.core.errors import InputWarning
from cpc_mp.core.text import count_of, first_of, printable
from cpc_mp.fields.numbers import fraction_text, shown_text, texts_of
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model
from cpc_mp.proof.certificate import Certificate, claim_text

if TYPE_CHECKING:
    from cpc_mp.analysis.face import Face
    from cpc_mp.analysis.ranges import Ranges

_MOST_MEMBERS = 20
_MOST_VERTICES, _MOST_VERTICES_SHOWN = 100, 8
_NAME_WIDTH, _NUMBER_WIDTH = 24, 15
_RANGE_DIGITS = 7


def ranges_json(ranges: "Ranges") -> dict[str, Any]:
    keys = ("lower", "value", "upper", "may_be_wider")
    return {
        title: {name: {key: getattr(each, key) for key in keys} for name, each in table.items()}
        for title, table in (("costs", ranges.costs), ("rows", ranges.rows))
    }


def ranges_lines(ranges: "Ranges") -> list[str]:
    tables = {"costs": ranges.costs, "right-hand sides": ranges.rows}
    width = min(max(len(name) for table in tables.values() for name in ["", *table]), _NAME_WIDTH)
    width = max(width, *(len(title) - 2 for title in tables))
    lines, is_rounded, is_degenerate = [], False, False
    for title, table in tables.items():
        if table:
            lines += ["", f"{title:{width + 2}}{_cells('from', 'now', 'to')}"]
        for name, interval in table.items():
            ends = (interval.lower, "-inf"), (interval.value, "none"), (interval.upper, "inf")
            cells = _cells(*(absent if v is None else _number(v) for v, absent in ends))
            if len(label := printable(name)) > width:
                lines += folded("  ", label)
                label = ""
            lines.append(f"  {label:{width}}{cells}{' *' if interval.may_be_wider else ''}")
            is_rounded |= "~" in cells
            is_degenerate |= interval.may_be_wider
    legend = []
    if is_degenerate:
        legend.append("* degenerate: another basis may keep the answer over a wider range")
    if is_rounded:
        legend.append("~ rounded here; --json gives the exact ends")
    return [*lines, "", *legend] if legend else lines


def _cells(*texts: str) -> str:
    return "".join(f"  {text:>{_NUMBER_WIDTH}}" for text in texts)


def _number(value: Fraction) -> str:
    if len(text := fraction_text(value)) <= _NUMBER_WIDTH:
        return text
    return f"~{shown_text(value, _RANGE_DIGITS)}"


def conflict_json(part: Model) -> dict[str, Any]:
    return {"rows": _members(part.rows), "columns": _members(part.columns)}


def conflict_lines(part: Model) -> list[str]:
    rows, columns = _members(part.rows), _members(part.columns)
    bounds = len(columns) + list(columns.values()).count("both")
    lines = ["", f"irreducible conflict: {count_of(len(rows), 'row')}, {count_of(bounds, 'bound')}"]
    for title, members in (("rows", rows), ("bounds", columns)):
        shown = [f"{name} ({side})" for name, side in members.items()]
        lines += folded(f"  {title:8}", first_of(shown, _MOST_MEMBERS))
    return lines


def _members(items: tuple[Column | Row, ...]) -> dict[str, str]:
    """The side of each that takes part."""
    sides = {(True, False): "lower", (False, True): "upper", (True, True): "both"}
    has_bounds = {item.name: (item.lower is not None, item.upper is not None) for item in items}
    return {name: sides[has] for name, has in has_bounds.items() if any(has)}


def face_output(face: "Face") -> tuple[dict[str, Any], list[str]]:
    """As JSON and as lines, each with the first few vertices."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # it has the same notes
        vertices = list(islice(face.vertices(), _MOST_VERTICES + 1))
    content = {key: getattr(face, key) for key in ("is_unique", "dimension", "is_bounded")}
    content["centre"] = {"x": texts_of(face.centre.x), "y": texts_of(face.centre.y)}
    content["vertices"] = list(map(texts_of, vertices[:_MOST_VERTICES]))
    content["has_more_vertices"] = len(vertices) > _MOST_VERTICES
    if face.is_unique:
        return content, ["", "the optimum is unique"]
    count = f"over {_MOST_VERTICES}" if len(vertices) > _MOST_VERTICES else len(vertices)
    noun = "vertex" if count == 1 else "vertices"
    lines = ["", f"the optima form a face of dimension {face.dimension}, with {count} {noun}"]
    lines += [line for note in face.notes for line in folded("  ", note)]
    moving = [
        name for name in face.centre.x if any(v[name] != face.centre.x[name] for v in vertices)
    ]
    for k, vertex in enumerate(vertices[:_MOST_VERTICES_SHOWN], 1):
        values = [f"{name} = {_number(vertex[name])}" for name in moving if vertex[name]]
        lines += folded(f"  vertex {k}: ", first_of(values, _MOST_MEMBERS) or "all that vary are 0")
    zeros = [c.name for c in face.model.columns if c.lower == 0 == c.upper]
    return content, lines + folded("  zero in every optimum: ", first_of(zeros, _MOST_MEMBERS))


def variability_output(extents: Mapping[str, Any], title: str) -> tuple[dict[str, Any], list[str]]:
    content = {name: ends._asdict() for name, ends in extents.items()}
    width = max(len(title) - 2, min(max(map(len, extents), default=0), _NAME_WIDTH))
    lines = ["", f"{title:{width + 2}}{_cells('from', 'to')}"]
    for name, ends in extents.items():
        cells = (
            absent if v is None else _number(v)
            for v, absent in zip(ends, ("-inf", "inf"), strict=True)
        )
        lines.append(f"  {printable(name):{width}}{_cells(*cells)}")
    return content, lines


def short_output(model: Model, proof: Certificate) -> tuple[dict[str, Any], list[str]]:
    content = {"status": proof.status, "objective": proof.objective, "y": texts_of(proof.y)}
    title = f"short proof, from {count_of(len(proof.y), 'row')}: {claim_text(model, proof)}"
    return content, ["", *folded("", title), *vector_lines("", proof.y)[2:]]
