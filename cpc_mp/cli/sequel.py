"""What `solve` adds to its answer on request: the ranges, and the conflict."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cpc_mp.base.text import count_of, printable
from cpc_mp.cli.output import folded
from cpc_mp.model.lp import Column, Model, Row
from cpc_mp.model.numbers import decimal_text, fraction_text

if TYPE_CHECKING:
    from cpc_mp.analysis.ranges import Interval, Ranges

_MOST_MEMBERS = 20
_NAME_WIDTH, _NUMBER_WIDTH = 24, 15
_RANGE_DIGITS = 7


def ranges_json(ranges: "Ranges") -> dict[str, Any]:
    def entry(interval: "Interval") -> dict[str, Any]:
        numbers = {"lower": interval.lower, "value": interval.value, "upper": interval.upper}
        texts = {key: None if v is None else fraction_text(v) for key, v in numbers.items()}
        return {**texts, "may_be_wider": interval.may_be_wider}

    return {
        "costs": {name: entry(interval) for name, interval in ranges.costs.items()},
        "rows": {name: entry(interval) for name, interval in ranges.rows.items()},
    }


def ranges_lines(ranges: "Ranges") -> list[str]:
    tables = {"costs": ranges.costs, "right-hand sides": ranges.rows}
    width = min(max(len(name) for table in tables.values() for name in ["", *table]), _NAME_WIDTH)
    width = max(width, *(len(title) - 2 for title in tables))
    lines, is_rounded, is_degenerate = [], False, False
    for title, table in tables.items():
        lines += ["", f"{title:{width + 2}}{_cells('from', 'now', 'to')}"] * bool(table)
        for name, interval in table.items():
            ends = (interval.lower, "-inf"), (interval.value, "none"), (interval.upper, "inf")
            cells = _cells(*(absent if v is None else _number(v) for v, absent in ends))
            if len(label := printable(name)) > width:
                lines += folded("  ", label)
                label = ""
            lines.append(f"  {label:{width}}{cells}{' *' * interval.may_be_wider}")
            is_rounded |= "~" in cells
            is_degenerate |= interval.may_be_wider
    legend = ["* degenerate: another basis may keep the answer over a wider range"] * is_degenerate
    legend += ["~ rounded here; --json gives the exact ends"] * is_rounded
    return lines + [""] * bool(legend) + legend


def _cells(*texts: str) -> str:
    return "".join(f"  {text:>{_NUMBER_WIDTH}}" for text in texts)


def _number(value: Fraction) -> str:
    if len(text := fraction_text(value)) <= _NUMBER_WIDTH:
        return text
    return f"~{decimal_text(value, _RANGE_DIGITS)}"


def conflict_json(part: Model) -> dict[str, Any]:
    return {"rows": _members(part.rows), "columns": _members(part.columns)}


def conflict_lines(part: Model) -> list[str]:
    rows, columns = _members(part.rows), _members(part.columns)
    bounds = len(columns) + list(columns.values()).count("both")
    lines = ["", f"irreducible conflict: {count_of(len(rows), 'row')}, {count_of(bounds, 'bound')}"]
    for title, members in (("rows", rows), ("bounds", columns)):
        shown = [f"{name} ({side})" for name, side in list(members.items())[:_MOST_MEMBERS]]
        more = f" and {len(members) - _MOST_MEMBERS} more" * (len(members) > _MOST_MEMBERS)
        lines += folded(f"  {title:8}", ", ".join(shown) + more)
    return lines


def _members(items: tuple[Column | Row, ...]) -> dict[str, str]:
    """The side of each that takes part."""
    return {
        item.name: "upper" if item.lower is None else "lower" if item.upper is None else "both"
        for item in items
        if (item.lower, item.upper) != (None, None)
    }
