"""A result as a table with a line for each column, and on request each row."""

import csv
import io
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact
from cpc_mp.core.text import csv_text
from cpc_mp.fields.numbers import decimal_text, fraction_text, nearest_float

Result = Any  # of result.py, which imports this module

FIELDS = ("name", "kind", "value", "float", "dual", "dual_float", "basis")


def records(result: Result, rows: bool) -> list[tuple[Any, ...]]:
    """In the order of `FIELDS`. `dual` is a column's reduced cost, and a row's multiplier."""
    if not (result.x or result.y or result.certificate):
        raise InputError(f"this result has no values: {result.message}")
    basis, model = result.basis, result.model
    parts: list[Any] = [
        ("column", model.columns, result.x, result.reduced_costs, basis and basis.columns)
    ]
    if rows:
        parts.append(("row", model.rows, result.activities, result.y, basis and basis.rows))

    def both(value: Exact | None) -> tuple[Exact | None, float | None]:
        return value, None if value is None else nearest_float(value)

    return [
        (
            item.name,
            kind,
            *both(values.get(item.name)),
            *both(duals.get(item.name)),
            statuses and statuses[item.name],
        )
        for kind, items, values, duals, statuses in parts
        for item in items
    ]


def frame(result: Result, rows: bool) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame needs pandas: pip install pandas") from None
    table = pandas.DataFrame(records(result, rows), columns=list(FIELDS), dtype=object)
    return table.astype({"float": float, "dual_float": float}).set_index("name")


def csv_table(result: Result, rows: bool) -> str:
    def spelled(value: Exact | None) -> str:
        if value is None:
            return ""
        return csv_text(
            fraction_text(value) if result.certificate else decimal_text(value, result.dps or 15)
        )

    (writer := csv.writer(text := io.StringIO(), lineterminator="\n")).writerow(FIELDS)
    for name, kind, value, near, dual, dual_near, status in records(result, rows):
        writer.writerow(
            (
                csv_text(name, is_name=True),
                kind,
                spelled(value),
                near,
                spelled(dual),
                dual_near,
                status,
            )
        )
    return text.getvalue()
