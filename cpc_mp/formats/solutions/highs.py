"""HiGHS's own files: solutions in its raw, sparse and pretty styles, and bases."""

import re
from collections.abc import Iterator
from itertools import islice

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import count_of
from cpc_mp.formats.portable_model import Kind
from cpc_mp.formats.solutions.draft import Draft, Statuses, unexpected

_STATUS_OF = {"0": "lower", "1": "basic", "2": "upper", "3": "free", "4": "lower"}
_CODE_OF = {"lower": 0, "fixed": 0, "basic": 1, "upper": 2, "free": 3}
_PRETTY_STATUS_OF = {"LB": "lower", "BS": "basic", "UB": "upper", "FX": "fixed", "FR": "free"}
_PRETTY_STATUS_OF["NB"] = "lower"
_KINDS: dict[str, Kind] = {"columns": "column", "rows": "row"}
_LIST = re.compile(r"(?i)#\s*(columns|rows)\s+(-?)([0-9]{1,12})(\s+sparse)?")
_PRETTY_LINE = re.compile(
    r"[0-9]+\s+(?:(?P<status>LB|BS|UB|FX|FR|NB)\s+)?\S+\s+\S+\s+(?P<value>\S+)\s+"
    r"(?:(?P<dual>-?[0-9][0-9.e+-]*)\s+)?(?:(?:Continuous|Integer|Semi-\w+)\s+)?(?P<name>\S.*)"
)


def read_raw(draft: Draft) -> None:
    """Headings say what the lists hold, and each list begins with its length."""
    lines, part = map(str.strip, draft.lines()), ""
    for line in lines:
        words = " ".join(line.lower().split())
        if heading := _LIST.fullmatch(line):
            kind, count = _KINDS[heading[1].lower()], int(heading[3])
            if part == "highs v1":
                _read_by_position(draft, kind, count, next(lines, "").split() if count else [])
            else:
                _read_list(draft, part, kind, count, lines, is_sparse=bool(heading[2]))
            if part == "# primal" and kind == "column" and (heading[2] or not count):
                draft.complete_with_zeros()
            if part not in ("# primal", "# dual"):  # a basis may have no entries
                draft.statuses = draft.statuses or {"column": {}, "row": {}}
        elif words.startswith(("# primal", "# dual", "# basis", "highs")):
            part = " ".join(words.split()[:2])
        elif words == "model status":
            next(lines, None)
        elif words.split()[0] not in ("feasible", "infeasible", "none", "valid", "objective"):
            raise unexpected(line, "a heading of HiGHS, such as '# Columns 12'")


def _read_list(
    draft: Draft, part: str, kind: Kind, count: int, lines: Iterator[str], is_sparse: bool
) -> None:
    for line in islice(lines, count):
        count -= 1
        name, *numbers = line.rsplit(None, 1 + is_sparse)  # a sparse list adds the index
        if len(numbers) <= is_sparse or _LIST.fullmatch(line):
            raise unexpected(line, f"the name of a {kind} and a number")
        if part == "# dual":
            draft.set_dual(kind, name, numbers[0])
        elif part != "# primal":
            draft.set_status(kind, name, _status(numbers[0]))
        elif kind == "column":
            draft.set_value(name, numbers[0])
        else:
            draft.name(kind, name)
    if count:
        raise InputError(f"the file ends {count_of(count, 'line')} too soon")


def _read_by_position(draft: Draft, kind: Kind, count: int, codes: list[str]) -> None:
    """Version 1 of the basis has no names."""
    if len(codes) != count:
        raise InputError(f"expected {count} statuses, found {len(codes)}")
    for name, code in zip(draft.in_order(kind, count), codes, strict=True):
        draft.set_status(kind, name, _status(code))


def _status(code: str) -> str:
    if code not in _STATUS_OF:
        raise unexpected(code, "a status from 0 to 4")
    return _STATUS_OF[code]


def read_pretty(draft: Draft) -> None:
    """Two tables. Their statuses and duals are blank if HiGHS has none."""
    kind: Kind = "column"
    for line in map(str.strip, draft.lines()):
        if line.lower() in _KINDS:
            kind = _KINDS[line.lower()]
        elif entry := _PRETTY_LINE.fullmatch(line):
            name = entry["name"]
            if kind == "column":
                draft.set_value(name, entry["value"])
            if entry["status"]:
                draft.set_status(kind, name, _PRETTY_STATUS_OF[entry["status"]])
            draft.set_dual(kind, name, entry["dual"] or "0")
        elif not line.lower().startswith(("index", "model status", "objective value")):
            raise unexpected(line, "an index, a status, two bounds, a value, a dual and a name")


def highs_basis_lines(statuses: Statuses) -> Iterator[str]:
    """HiGHS reads no other format."""
    yield from ("HiGHS_basis_file v2", "Valid")
    for kind, entries in statuses.items():
        yield f"# {kind.capitalize()}s {len(entries)}"
        yield from (f"{name} {_CODE_OF[status]}" for name, status in entries.items())
