"""Multipliers by row name, from a typed table, from JSON, or from another solver's solution."""

import os
import re
from collections.abc import Mapping

from cpc_mp.core.errors import InputError, placed
from cpc_mp.core.files import PathLike
from cpc_mp.core.rationals import Exact
from cpc_mp.core.text import printable, quoted
from cpc_mp.formats.decoding import lines_of, load_text
from cpc_mp.formats.solutions.draft import number_or_formula
from cpc_mp.formats.solutions.files import read_guess
from cpc_mp.formats.solutions.json_guess import json_of
from cpc_mp.formats.solutions.tables import as_pairs
from cpc_mp.model.model import Model

_SEPARATOR = re.compile(r"\s*+[,;:=&]\s*+|\s++")


def read_multipliers(path: PathLike, model: Model) -> Mapping[str, Exact]:
    label = printable(os.fspath(path))
    try:
        text = load_text(os.fspath(path))
        return _from_json(text) if text.lstrip().startswith("{") else _from_table(text, model)
    except InputError as error:
        fault = InputError(f"cannot read the multipliers in {label}: {error}")
    try:
        duals = None if path == "-" else read_guess(path, model).y
    except InputError:
        duals = None
    if not duals:
        raise fault
    return duals


def _from_json(text: str) -> dict[str, Exact]:
    content = json_of(text)
    entries = content["y"] if isinstance(content.get("y"), dict) else content
    if not all(isinstance(value, str) for value in entries.values()):
        raise InputError("it must map row names to numbers, or have such a map as its 'y'")
    return {name: number_or_formula(value) for name, value in entries.items()}


def _from_table(text: str, model: Model) -> dict[str, Exact]:
    """Each line has a row's name and its multiplier. The first may be a heading of two words."""
    known, y, is_first = {row.name for row in model.rows}, dict[str, Exact](), True
    lines = lines_of(as_pairs(text, "row", known.__contains__))
    for number, line in enumerate(map(str.strip, lines), 1):
        # A name may hold a separator, so the longest one that the model has is meant.
        cuts = [
            (line[: gap.start()].strip('"'), line[gap.end() :]) for gap in _SEPARATOR.finditer(line)
        ]
        name, value = next((cut for cut in reversed(cuts) if cut[0] in known), (None, ""))
        if name is None and (not line or line[0] == "#"):
            continue
        is_heading, is_first = (
            is_first and len(cuts) == 1 and cuts[0][1].strip('"').isalpha(),
            False,
        )
        with placed(f"line {number}"):
            if name is None and not is_heading:
                raise InputError(f"{quoted(line)} is not the name of a row, and then a number")
            if name in y:
                raise InputError(f"row {quoted(name)} is given two multipliers")
            if name is not None:
                y[name] = number_or_formula(value.strip('"').replace("\N{MINUS SIGN}", "-"))
    if not y:
        raise InputError("it has none")
    return y
