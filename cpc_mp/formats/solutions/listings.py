"""Solutions with one column a line, as most solvers write them."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, takewhile

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import parse_number
from cpc_mp.formats.draft import ONE, ZERO
from cpc_mp.formats.portable_model import Kind
from cpc_mp.formats.solutions.draft import NO_SOLUTION, Draft, unexpected
from cpc_mp.formats.solutions.tables import as_pairs

_TABLE_HEADING = re.compile(r"(?i)\W*(name|variable|column)\W+(solution|value)\W*")
_EMPTY_CELLS = ",; \t"  # that a spreadsheet adds
# The line above the values, and the line below them, of lp_solve, SoPlex and QSopt_ex.
_FIRST = re.compile(r"Actual values of the variables:|Primal solution \(name, value\):|VARS:")
_LAST = re.compile(
    r"Actual values of the constraints:|Objective function limits:|Dual values? .*:"
    r"|All other variables are zero.*|REDUCED COST:|PI:|SLACK:"
)
_FAILURES = re.compile(
    r"This problem is (infeasible|unbounded)|status = (INFEASIBLE|UNBOUNDED)"
    r"|No primal .*available.*|Primal ray \(name, value\):"
)
_PRINTED = 1e-6  # more than two prints of one number differ
_ATTRIBUTE = re.compile(r'\s(\w+)="([^"]*)"')
_GLPK_STATUS_OF = {"b": "basic", "l": "lower", "u": "upper", "f": "free", "s": "fixed"}
_GLPK_ENTRY = re.compile(r"[0-9]+ (\S+)(?: (B|N[LUFS]|\*))? (\S+)(.*)")


def read_pairs(draft: Draft) -> None:
    """A name and a value a line, perhaps as one part of a longer report."""
    is_report = omits_zeros = any(_FIRST.fullmatch(line.strip()) for line in draft.lines())
    if not is_report and any(_FAILURES.fullmatch(line.strip()) for line in draft.lines()):
        raise InputError(NO_SOLUTION)
    if not is_report:
        draft.text = as_pairs(draft.text, "column", partial(draft.find, "column"))
    lines = _values_of_report(draft) if is_report else draft.lines()
    for line in filter(None, (line.strip().rstrip(_EMPTY_CELLS) for line in lines)):
        words, pairs = " ".join(line.lower().split()), _pairs(line)
        known = [pair for pair in pairs if draft.find("column", pair[0])]
        if _TABLE_HEADING.fullmatch(line):
            continue
        if known:
            draft.set_value(*max(known, key=lambda pair: len(pair[0])))  # a name may begin another
        elif words.startswith(("no solution available", "=infeas=")):
            raise InputError(NO_SOLUTION)
        elif words.startswith(("objective value:", "=obj=")):
            omits_zeros = True
        elif words.startswith(("solution status:", "#")):
            continue
        elif pairs and pairs[0][1][0] in "+-.0123456789":
            draft.name("column", pairs[0][0])
        else:
            raise unexpected(line, "a basis, or a solution with a column and its value a line")
    if omits_zeros:
        draft.complete_with_zeros()


def _values_of_report(draft: Draft) -> Iterator[str]:
    lines = map(str.strip, draft.lines())
    next(filter(_FIRST.fullmatch, lines))
    return takewhile(lambda line: not _LAST.fullmatch(line), lines)


def _pairs(line: str) -> list[tuple[str, str]]:
    """The ways to part a name from its value: names may hold blanks and commas."""
    if line.endswith(")") and "(obj:" in line:  # SCIP adds the cost
        line = line.rpartition("(obj:")[0]
    splits = [line.rsplit(separator, 1) for separator in (None, ";", ",", "=")]
    pairs = [[field.strip().strip('"') for field in split] for split in splits]
    return [
        (pair[0], pair[1])
        for pair in pairs
        if len(pair) == 2 and all(pair) and pair[1][0] not in ";,="
    ]


def read_cbc(draft: Draft) -> None:
    """After the status: an index, a name, a value and a dual a line. `**` marks a violation."""
    entries = []
    for line in islice(draft.lines(), 1, None):
        index, *rest = line.strip().removeprefix("**").split(None, 1) or [""]
        fields = rest[0].rsplit(None, 2) if rest else []
        if not re.fullmatch("[0-9]{1,12}", index) or len(fields) != 3:
            raise unexpected(line, "an index, a name, a value and a dual")
        entries.append((draft.line, int(index), fields[0], fields[1], fields[2]))
    # If the rows are listed they come first, and the index then starts again.
    restarts = (k for k in range(1, len(entries)) if entries[k][1] <= entries[k - 1][1])
    rows = next(restarts, 0)
    for place, (number, _, name, value, dual) in enumerate(entries):
        draft.line = number
        is_row = place < rows or (not draft.find("column", name) and draft.find("row", name))
        kind: Kind = "row" if is_row else "column"
        draft.set_dual(kind, name, dual)
        if kind == "column":
            draft.set_value(name, value)
    draft.complete_with_zeros()


def read_xpress(draft: Draft) -> None:
    """An `.slx` file, where C marks a column's value. The other letters are of slacks and duals."""
    for line in draft.lines():
        match line.split():
            case ["C", name, value]:
                draft.set_value(name, value)
            case ["S" | "D" | "R", _, _] | ["*" | "NAME" | "ENDATA", *_]:
                pass
            case _:
                raise unexpected(line, "C with a column and its value")


def read_cplex(draft: Draft) -> None:
    """A `.sol` file, whose XML has one element a line. CPLEX takes every name for Latin-1."""
    draft.allow_spelling(lambda name: name.encode().decode("latin-1"))
    for line in draft.lines():
        given = {key: html.unescape(value) for key, value in _ATTRIBUTE.findall(line)}
        match line.split()[0], given:
            case "<variable", {"name": name, "value": value}:
                draft.set_value(name, value)
                draft.set_dual("column", name, given.get("reducedCost", "0"))
            case "<constraint", {"name": name, "dual": dual}:
                draft.set_dual("row", name, dual)
            case (("<variable" | "<constraint"), _) if "slack" not in given:
                raise unexpected(line, "a name and its value on one line")
    if "</CPLEXSolution>" not in draft.text:
        raise InputError("the file ends before </CPLEXSolution>; no other XML is read")


def read_glpk_report(draft: Draft) -> None:
    """The tables of `glpsol -o`. A long name has a line to itself."""
    kind: Kind | None = None
    lines = (" ".join(line.split()) for line in draft.lines())
    for line in lines:
        if line.startswith(("Karush", "Integer feasibility", "End of output")):
            return
        if line.startswith("Status:") and "UNDEFINED" in line:
            raise InputError(NO_SOLUTION)
        if line.startswith("No. "):
            kind = "row" if "Row name" in line else "column"
        elif kind and line.strip("- "):
            whole = line if line.count(" ") > 1 else f"{line} {next(lines, '')}"
            if not (entry := _GLPK_ENTRY.fullmatch(whole)):
                raise unexpected(line, "a number, a name, a status and a value")
            name, status, value, rest = entry.groups()
            if kind == "row" and not rest and not draft.find(kind, name):
                continue  # the objective, which has no bounds
            if status and status != "*":
                draft.set_status(kind, name, _GLPK_STATUS_OF[status[-1].lower()])
            if kind == "column":
                draft.set_value(name, value)
    raise InputError("the file ends before 'End of output'")


def read_glpk_raw(draft: Draft) -> None:
    """The lines of `glpsol -w`, which go by position. Only a basic solution has statuses."""
    names: dict[tuple[str, str], str] = {}
    for line in draft.lines():
        match line.split():
            case ["c", *_]:
                pass
            case ["e", *_]:
                return
            case ["s", _, rows, columns, status, *_] if re.fullmatch("[0-9]{2,24}", rows + columns):
                if status == "u":
                    raise InputError(NO_SOLUTION)
                row_names = _rows_of_glpk(draft, int(rows))
                column_names = draft.in_order("column", int(columns))
                names = {("i", str(k)): name for k, name in enumerate(row_names, 1)}
                names |= {("j", str(k)): name for k, name in enumerate(column_names, 1)}
            case [code, index, *fields] if (code, index) in names and fields:
                kind: Kind = "row" if code == "i" else "column"
                if not names[code, index]:
                    continue
                if len(fields) > 1 and fields[0] in _GLPK_STATUS_OF:
                    draft.set_status(kind, names[code, index], _GLPK_STATUS_OF[fields.pop(0)])
                if kind == "column":
                    draft.set_value(names[code, index], fields[0])
            case _:
                raise unexpected(line, "a line of GLPK's solution, such as 'j 1 b 9 0'")
    raise InputError("the file ends before 'e o f'")


def _rows_of_glpk(draft: Draft, count: int) -> list[str]:
    """HiGHS lists the objective too, first or last. It gets an empty name."""
    values = re.search(r"(?m)^s bas .* (\S+)\s+i 1 b (\S+)", draft.text)
    objective, first = map(parse_number, values.groups()) if values else (ZERO, ONE)
    is_first = abs(objective - first) < _PRINTED
    if not (is_first and objective):
        with suppress(InputError):
            return draft.in_order("row", count)
    with suppress(InputError):
        names = draft.in_order("row", count - 1)
        return ["", *names] if is_first else [*names, ""]
    return draft.in_order("row", count)
