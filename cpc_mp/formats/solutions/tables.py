"""A table of values, as `--solution` or a spreadsheet saves it."""

import csv
import re
from collections.abc import Callable

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.formats.decoding import lines_of

_NAMES = ("name", "variable", "column", "row", "constraint")
_VALUES = {  # the headings of what is wanted of each, best first
    "column": ("value", "final value", "solution", "x", "level", "activity"),
    "row": ("dual", "multiplier", "y", "shadow price", "price", "marginal", "value"),
}
_MOST_PARTS = 10
_LONGEST_LOOK = 2**14  # characters, within which a table shows its separator


def as_pairs(text: str, kind: str, is_known: Callable[[str], object]) -> str:
    """Each line of a table as `name;value`, or blank if it has no such pair for a row or column.

    A line that is no row of a table stays as it is, for the caller to read or refuse.
    """
    separator = max("\t;,", key=text[:_LONGEST_LOOK].count)
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    lines, heading, kinds = list[str](), dict[str, int](), set[str]()
    for line in timed(lines_of(text)):
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator), [])]
        words = {cell.lower(): k for k, cell in reversed([*enumerate(cells)])}
        if not heading and all(words.keys() & wanted for wanted in (_NAMES, _VALUES[kind])):
            heading = {"kind": words["kind"]} if "kind" in words else {}
            for key, wanted in (("name", _NAMES), ("value", _VALUES[kind])):
                heading[key] = next(words[word] for word in wanted if word in words)
            lines = [""] * len(lines)  # a title
            cells = []
        elif heading:
            cell = {key: "".join(cells[k : k + 1]) for key, k in heading.items()}
            said = cell.get("kind", kind).lower()
            kinds.add(said := said if said in _VALUES else kind)
            cells = [cell["name"], cell["value"]] if said == kind else []
        while cells and not cells[0]:
            del cells[0]
        # Without quotes a name may hold the separator, so the longest that is known is meant.
        ends = range(1, 2 if heading else min(len(cells), _MOST_PARTS))
        end = max((k for k in ends if is_known(separator.join(cells[:k]))), default=1)
        name, value = separator.join(cells[:end]), "".join(cells[end : end + 1])
        name, value = name if is_known(name) else name.removeprefix("'"), value.removeprefix("'")
        value = re.sub(r"^([^,.]*+),(?=[^,.]*+$)", r"\1.", value) if separator != "," else value
        is_pair = name and value and (heading or (is_known(name) and line.count(separator) > end))
        lines.append(f"{name};{value}" if is_pair else line if cells and not heading else "")
    if "column" in kinds and kind not in kinds:
        raise InputError("it lists only columns; --solution adds the rows with --rows")
    return "\n".join(lines)
