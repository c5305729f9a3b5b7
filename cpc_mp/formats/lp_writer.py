"""Writes the part of the LP format that other solvers share."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from cpc_mp.formats.draft import ZERO
from cpc_mp.formats.portable_model import PortableModel, numeral
from cpc_mp.model.items import Column, Row, strict_sides

_WIDTH = 79


def lp_lines(portable: PortableModel, remarks: Iterable[str]) -> Iterator[str]:
    nothing = {portable.columns[0].name: ZERO}  # GLPK needs a term
    yield f"\\Problem name: {portable.name}"
    yield from (f"\\ {note}" for note in (*portable.notes, *remarks))
    yield "Maximize" if portable.maximize else "Minimize"
    yield from _wrapped(portable.objective, _terms(_costs(portable) or nothing))
    yield "Subject To"
    for row in portable.rows:
        terms, ending = _terms(row.coefficients or nothing), _relation(row)
        if row.lower is not None and row.upper is not None and not _is_equation(row):
            terms[0] = f"{numeral(row.lower)} {_less(row, 'lower')} {terms[0].removeprefix('+ ')}"
        if each := portable.for_all.get(row.name):
            low, high = (
                word if end is None else numeral(end)
                for word, end in (("-inf", each.low), ("inf", each.high))
            )
            ending += f" for {each.t} in [{low}, {high}]"
        yield from _wrapped(row.name, terms, ending)
    if bounds := [f" {bound}" for bound in map(_bound, portable.columns) if bound]:
        yield from ("Bounds", *bounds)
    yield "End"


def _costs(portable: PortableModel) -> dict[str, Fraction]:
    """Columns are ordered by first mention, so zero costs are written if the order needs it."""
    costs = {column.name: column.cost for column in portable.columns}
    nonzero = {name: cost for name, cost in costs.items() if cost}
    mentions = [*nonzero, *(name for row in portable.rows for name in row.coefficients)]
    return nonzero if list(dict.fromkeys(mentions)) == list(costs) else costs


def _terms(coefficients: Mapping[str, Fraction]) -> list[str]:
    return [_term(value, name) for name, value in coefficients.items()]


def _term(value: Fraction, name: str) -> str:
    number = numeral(value)
    if type(value) is not Fraction and (" " in number or "/" in number):
        return f"+ ({number}) {name}"
    sign, size = "-" if number[0] == "-" else "+", number.removeprefix("-")
    return f"{sign} {name}" if size == "1" else f"{sign} {size} {name}"


def _is_equation(item: Column | Row) -> bool:
    return item.lower is not None and item.lower == item.upper and not item.strict


def _less(item: Column | Row, side: str) -> str:
    return "<" if item.strict and side in strict_sides(item) else "<="


def _relation(row: Row) -> str:
    if row.upper is not None:
        return f" {'=' if _is_equation(row) else _less(row, 'upper')} {numeral(row.upper)}"
    return f" {'>' if row.strict else '>='} {'-inf' if row.lower is None else numeral(row.lower)}"


def _wrapped(label: str, terms: Iterable[str], ending: str = "") -> Iterator[str]:
    line = f" {label}:"
    for index, term in enumerate(terms):
        if index and len(line) + len(term) >= _WIDTH:
            yield line
            line = "  "
        line += f" {term if index else term.removeprefix('+ ')}"
    yield line + ending


def _bound(column: Column) -> str | None:
    name, lower, upper = column.name, column.lower, column.upper
    if upper is None:
        if lower is None:
            return f"{name} free"
        is_default = not (lower or column.strict)  # QSopt_ex reads no `x >= 2`
        return None if is_default else f"{numeral(lower)} {_less(column, 'lower')} {name}"
    if _is_equation(column):
        return f"{name} = {numeral(upper)}"
    least = "-inf" if lower is None else numeral(lower)
    return f"{least} {_less(column, 'lower')} {name} {_less(column, 'upper')} {numeral(upper)}"
