"""The MPS basis format, which lists how a basis differs from that of the slacks.

XL and XU pair a basic column with a row whose activity is on its lower or upper bound. LL and UL
put a column on a bound.
"""

import re
from collections.abc import Iterator

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.portable_model import Kind
from cpc_mp.formats.solutions.draft import OTHER_SIDE, Draft, Statuses, unexpected

_OF_COLUMN = {"XL": "basic", "XU": "basic", "LL": "lower", "UL": "upper"}
_OF_COLUMN |= {"BS": "lower", "SB": "lower"}  # off its bounds, but with no row to make it basic
_OF_ROW = {"XL": "lower", "XU": "upper"}
# These give the side of a row's slack, CPLEX only if it has no range. Their NAME lines tell them.
_BY_LP_SOLVE = re.compile(r"(?m)^NAME .* Rows \d+ Cols \d+ Iters \d+\s*$")
_BY_XPRESS = re.compile(r"(?m)^NAME {10}.{64}\r?$")
_BY_GUROBI = re.compile(r"(?m)^NAME .* \d+ Variables (\d{1,12}) Constraints\s*$")
_BY_CPLEX = re.compile(r"(?m)^NAME .* Iterations \d+ +Rows (\d{1,12}) +Cols \d+\s*$")
_FIXED_FIELD = 8


def read_mps_basis(draft: Draft) -> None:
    opening = draft.text[:1000]
    by_gurobi, by_cplex = _BY_GUROBI.search(opening), _BY_CPLEX.search(opening)
    is_by_lp_solve = _BY_LP_SOLVE.search(opening)
    is_by_xpress = _BY_XPRESS.search(opening) and re.search(r"(?m)^ENDATA \r?$", draft.text)
    is_reversed = is_by_xpress or (by_cplex and not draft.has_ranges(int(by_cplex[1])))
    if is_by_lp_solve:
        draft.allow_spelling(lambda name: name[:_FIXED_FIELD])
    for line in draft.lines():
        code, *fields = line.split()
        code = code.upper()
        if code == "ENDATA":
            draft.complete_with_slacks()
            is_certain = bool(by_gurobi and draft.has_ranges(int(by_gurobi[1])))
            draft.complete_with_ranges(is_certain=is_certain)
            return
        if code == "NAME" or code.startswith("*"):
            continue
        kinds: tuple[Kind, ...] = ("column", "row") if code in _OF_ROW else ("column",)
        if code not in _OF_COLUMN or len(fields) < len(kinds):
            raise unexpected(line, "XL or XU with a column and a row, or LL or UL with a column")
        # Names with blanks need the fixed columns. Clp lets a value follow, which is not needed.
        fixed = [line[4:12].strip(), line[14:22].strip()]
        is_aligned = not (line[3:4] + line[12:14] + line[22:23]).strip()
        if is_aligned and all(map(draft.find, kinds, fixed)):
            fields = fixed
        if is_by_lp_solve and not all(map(draft.find, kinds, fields)):
            raise InputError(
                f"{quoted(line.strip())} has a name that fits none or several of the model's; "
                f"lp_solve cuts names to {_FIXED_FIELD} characters, so give what its -S3 prints"
            )
        draft.set_status("column", fields[0], _OF_COLUMN[code])
        if side := _OF_ROW.get(code):
            if is_by_lp_solve:
                side = draft.side_of_slack(draft.name("row", fields[1]), side)
            draft.set_status("row", fields[1], OTHER_SIDE[side] if is_reversed else side)
    raise InputError("the file ends before ENDATA")


def mps_basis_lines(name: str, statuses: Statuses) -> Iterator[str]:
    tight = (pair for pair in statuses["row"].items() if pair[1] != "basic")
    yield f"NAME          {name}"
    for column, status in statuses["column"].items():
        if status == "basic":
            row, side = next(tight)
            yield f" {'XU' if side == 'upper' else 'XL'} {column:8}  {row}"
        elif status == "upper":
            yield f" UL {column:8}  _dummy_"  # Clp drops a line with one name
    yield "ENDATA"
