"""Writes free MPS, in the fixed columns as far as names and numbers fit them."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from cpc_mp.formats.portable_model import PortableModel, numeral
from cpc_mp.model.items import Column, Row


def mps_lines(portable: PortableModel, remarks: Iterable[str]) -> Iterator[str]:
    objective = portable.objective
    kinds = [(row.name, *describe(row)) for row in portable.rows]
    yield from (f"* {note}" for note in (*portable.notes, *remarks))
    yield f"NAME          {portable.name}"
    if portable.maximize:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", f" N  {objective}")
    yield from (f" {kind}  {name}" for name, kind, _, _ in kinds)
    yield "COLUMNS"
    yield from _entries(portable, objective)
    yield "RHS"
    yield from (_line("", "RHS", name, rhs) for name, _, rhs, _ in kinds if rhs)
    ranges, bounds = portable.fresh_name("RNG"), portable.fresh_name("BND")
    yield from _section("RANGES", (_line("", ranges, name, r) for name, _, _, r in kinds if r))
    yield from _section("BOUNDS", (line for c in portable.columns for line in _bounds(c, bounds)))
    yield "ENDATA"


def describe(row: Row) -> tuple[str, Fraction | None, Fraction | None]:
    """The type, the right-hand side and the range."""
    if row.lower is None:
        return ("N" if row.upper is None else "L"), row.upper, None
    if row.upper is None or row.lower == row.upper:
        return ("G" if row.upper is None else "E"), row.lower, None
    # Stating the smaller side spares a floating-point reader the cancellation.
    if abs(row.lower) <= abs(row.upper):
        return "G", row.lower, row.upper - row.lower
    return "L", row.upper, row.upper - row.lower


def _entries(portable: PortableModel, objective: str) -> Iterator[str]:
    lines: dict[str, list[str]] = {column.name: [] for column in portable.columns}
    for row in portable.rows:
        for name, value in row.coefficients.items():
            lines[name].append(_line("", name, row.name, value))
    for column in portable.columns:
        if column.cost or not lines[column.name]:  # only an entry declares a column
            yield _line("", column.name, objective, column.cost)
        yield from lines[column.name]


def _bounds(column: Column, set_name: str) -> Iterator[str]:
    name, lower, upper = column.name, column.lower, column.upper
    if lower == upper:
        yield _line("FR" if lower is None else "FX", set_name, name, lower)
        return
    if lower is None:
        yield _line("MI", set_name, name, None)
    elif lower:
        yield _line("LO", set_name, name, lower)
    if upper is not None:
        yield _line("UP", set_name, name, upper)


def _section(header: str, lines: Iterable[str]) -> list[str]:
    body = list(lines)
    return [header, *body] if body else []


def _line(kind: str, first: str, second: str, value: Fraction | None) -> str:
    number = "" if value is None else numeral(value)
    return f" {kind:2} {first:8}  {second:8}  {number}".rstrip()
