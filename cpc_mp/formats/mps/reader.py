"""Walks through an MPS file and hands each line to its section."""

import re
from collections.abc import Callable, Iterator

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.decoding import lines_of
from cpc_mp.formats.draft import Draft, Values, is_number, unsupported
from cpc_mp.formats.mps.bounds import Bounds
from cpc_mp.formats.mps.fields import (
    MAXIMIZES,
    OPENING_SECTIONS,
    REFUSED_SECTIONS,
    SKIPPED_AFTER_END,
    fixed_fields,
    is_inside_name,
    wrong_fields,
)
from cpc_mp.formats.mps.matrix import Matrix

_BEFORE_ROWS = ("", *OPENING_SECTIONS)
_TAKE_A_WORD = (*_BEFORE_ROWS, "QSECTION", "QCMATRIX")
_DATA_SECTIONS = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_DOLLAR = re.compile(r"\s\$")
_END_OF_FIRST_NAME, _END_OF_CARD = 12, 80  # in fixed columns
_MOST_FIELDS = 5

# The comments by which a writer names itself, and PuLP 4's numbers, such as 1.000000000000e0
_GLPK, _LP_SOLVE = r"Format:\s+(Free|Fixed) MPS", r"<meta creator='lp_solve.*"
_WRITER = re.compile(rf"(?m)^\*\s*+(?:{_GLPK}|{_LP_SOLVE}|SENSE:)")
_PULP_4 = re.compile(r"[0-9]\.[0-9]{12}e(?:[0-9]|-[1-9]\b)")
_OPENING = 4096  # characters


def read_free(text: str, draft: Draft) -> None:
    _Reader(draft, fixed=False).read(text)


def read_fixed(text: str, draft: Draft) -> None:
    _Reader(draft, fixed=True).read(text)


class _Reader:
    def __init__(self, draft: Draft, *, fixed: bool) -> None:
        self._draft = draft
        self._fixed = fixed
        values = Values(draft)
        self._matrix = Matrix(draft, values)
        self._bounds = Bounds(draft, values)
        self._section = ""
        self._seen: set[str] = set()
        self._is_skipping = False
        self._starred: dict[str, int] = {}  # names that may be meant to open a comment
        self._maximize: bool | None = None
        self._objective: tuple[int, str] | None = None
        self._handlers: dict[str, Callable[[list[str]], None]] = {
            "NAME": self._read_stray,
            "OBJSENSE": self._read_sense,
            "OBJSENS": self._read_sense,
            "OBJNAME": self._read_objective_name,
            "ROWS": self._matrix.read_row,
            "COLUMNS": self._matrix.read_column,
            "RHS": self._matrix.read_right_side,
            "RANGES": self._matrix.read_range,
            "BOUNDS": self._bounds.read,
            "ENDATA": self._read_after_end,
            **dict.fromkeys(REFUSED_SECTIONS, self._read_stray),
        }

    def read(self, text: str) -> None:
        draft = self._draft
        draft.by_program = bool(_WRITER.search(text, 0, _OPENING))
        try:
            self._read_lines(enumerate(lines_of(text), 1))
        except InputError as error:
            is_last = draft.line == text.rstrip("\n").count("\n") + 1
            if is_last and type(error) is InputError and self._section not in ("", "ENDATA"):
                raise InputError(f"{error}; ENDATA is missing, so it may be cut short") from None
            raise
        draft.reached_end = True
        self._finish()
        _follow_writer(text, draft, self._maximize)

    def _read_lines(self, lines: Iterator[tuple[int, str]]) -> None:
        while numbered := self._next_to_examine(lines):
            self._draft.line, line = numbered
            if fields := line.split():
                self._read_line(line, fields)

    def _next_to_examine(self, lines: Iterator[tuple[int, str]]) -> tuple[int, str] | None:
        """Pass plain data straight to its section, up to a line that may be something else."""
        if self._fixed or self._section not in _DATA_SECTIONS:
            return next(lines, None)
        if self._section == "COLUMNS":
            return self._matrix.read_plain_entries(lines)
        draft, handlers, read = self._draft, self._handlers, self._handlers[self._section]
        for draft.line, line in lines:
            fields = line.split()
            if not fields or "*" in line or "$" in line:
                return draft.line, line
            if fields[0].upper() in handlers:
                return draft.line, line
            read(fields)
        return None

    def _read_line(self, line: str, fields: list[str]) -> None:
        if fields[0][0] == "*" and self._is_comment(line, fields):
            self._draft.comments.append((self._draft.line, line.strip().lstrip("*").strip()))
            return
        if self._is_header(fields):
            self._start_section(line, fields)
            return
        if self._fixed and self._section not in (*_BEFORE_ROWS, "ENDATA"):
            fields = fixed_fields(self._before_fixed_comment(line))
            if not fields:
                return
            if self._section == "COLUMNS" and not line[:14].strip() and self._matrix.column:
                fields.insert(0, self._matrix.column)  # a blank name repeats the one above
        if "$" in line:
            fields = self._without_comment(fields)
        self._handlers.get(self._section, self._read_stray)(fields)

    def _is_comment(self, line: str, fields: list[str]) -> bool:
        """An indented * opens a comment too, except where it could begin a name."""
        if line[0] == "*" or self._section not in ("COLUMNS", "RHS", "RANGES"):
            return True
        rows = self._matrix.types
        if fields[0] in rows:
            return False
        row = line[14:22].strip() if self._fixed else "".join(fields[1:2])
        if row not in rows or not is_number(fields[-1]):
            return True
        self._starred.setdefault(fields[0], self._draft.line)
        return False

    def _before_fixed_comment(self, line: str) -> str:
        """A comment need not keep to the columns, so it is cut off before they are checked."""
        for dollar in _DOLLAR.finditer(line, _END_OF_FIRST_NAME, _END_OF_CARD):
            at = dollar.end() - 1
            if is_inside_name(line, at):
                continue
            if not self._is_name(line[at : at + 8].strip(), line[at:].split()):
                return line[:at]
        return line

    def _without_comment(self, fields: list[str]) -> list[str]:
        for index, field in enumerate(fields[2 : _MOST_FIELDS + 1], 2):
            if field[0] == "$" and not self._is_name(field, fields[index:]):
                return fields[:index]
        return fields

    def _is_name(self, field: str, rest: list[str]) -> bool:
        """A field that starts with $ opens a comment, unless it is a name or is used as one."""
        if field in self._matrix.types or field in self._draft.columns:
            return True
        return rest[0] != "$" and len(rest) == 2 and is_number(rest[1])

    def _is_header(self, fields: list[str]) -> bool:
        """Indentation does not decide, as free MPS is often typed without any."""
        word = fields[0].upper()
        if word not in self._handlers or self._section == "ENDATA":
            return False
        if self._section == "OBJNAME" and self._objective is None:
            return False
        if len(fields) == 1 or (word == "NAME" and self._section in _BEFORE_ROWS):
            return True
        if word == "CSECTION":
            return fields[-1].upper().endswith("QUAD")
        if self._section in _BEFORE_ROWS:
            return word in _TAKE_A_WORD
        return len(fields) == 2 and word in _TAKE_A_WORD and fields[0] not in self._matrix.types

    def _start_section(self, line: str, fields: list[str]) -> None:
        word = fields[0].upper()
        if self._section.startswith("OBJSENS") and self._maximize is None:
            raise wrong_fields(fields, "MAX or MIN after OBJSENSE")
        if word in ("COLUMNS", "ENDATA") and "ROWS" not in self._seen:
            raise InputError(f"{quoted(fields[0])} comes before any ROWS section")
        if word in ("NAME", "ROWS") and word in self._seen:
            raise InputError(f"{quoted(fields[0])} appears twice; a file holds one model")
        self._section = word
        self._seen.add(word)
        rest = line.strip()[len(fields[0]) :].strip()
        if word == "NAME":
            self._draft.name = re.split(r"\s\s|\t", rest, maxsplit=1)[0]  # a remark may follow
        elif rest and word not in REFUSED_SECTIONS:
            self._handlers[word]([rest])

    def _read_sense(self, fields: list[str]) -> None:
        word = " ".join(fields).upper()
        if self._maximize is not None:
            raise InputError(f"{quoted(' '.join(fields))} follows an OBJSENSE that is complete")
        if word not in MAXIMIZES:
            raise wrong_fields(fields, "MAX or MIN after OBJSENSE")
        self._maximize = MAXIMIZES[word]

    def _read_objective_name(self, fields: list[str]) -> None:
        if self._objective is not None:
            raise InputError(f"{quoted(' '.join(fields))} follows an OBJNAME that is complete")
        self._objective = self._draft.line, " ".join(fields)

    def _read_stray(self, fields: list[str]) -> None:
        if self._section in REFUSED_SECTIONS:
            raise unsupported(self._section, REFUSED_SECTIONS[self._section])
        raise wrong_fields(fields, "an MPS section such as ROWS")

    def _read_after_end(self, fields: list[str]) -> None:
        word = fields[0].upper()
        if word in REFUSED_SECTIONS and len(fields) == 1:
            raise unsupported(fields[0], REFUSED_SECTIONS[word])
        if word in SKIPPED_AFTER_END and len(fields) == 1:
            self._is_skipping = True
        elif word in ("NAME", *_DATA_SECTIONS) or not self._is_skipping:
            found = quoted(" ".join(fields))
            raise InputError(f"{found} comes after ENDATA; move it above that line, or delete it")

    def _finish(self) -> None:
        if self._section != "ENDATA":
            raise InputError("the file ends without ENDATA, so it may be cut short")
        objective = None
        if self._objective:
            line, objective = self._objective
            if self._matrix.types.get(objective) != "N":
                self._draft.line = line
                raise InputError(f"OBJNAME names {quoted(objective)}, which is not a row of type N")
        self._matrix.finish(objective)
        self._bounds.finish(self._matrix.marked_integer)
        for name, line in self._starred.items():
            if not (bare := name.lstrip("*")) or bare in self._draft.columns:
                edits = "move the * to the very start of the line for a comment, or rename it"
                self._draft.doubt(f"{quoted(name)} is read as a name; {edits}", line)


def _follow_writer(text: str, draft: Draft, maximize: bool | None) -> None:
    """Set the sense, and the constant's sign. `maximize` is what OBJSENSE says, if anything."""
    comments = [comment for _, comment in timed(draft.comments)]
    # In a maximum of its own, lp_solve has negated the constant already.
    writers = _GLPK if maximize and "<meta origsense='MAX'>" in comments else f"{_GLPK}|{_LP_SOLVE}"
    if any(re.fullmatch(writers, comment) for comment in comments):
        draft.constant = -draft.constant
    is_negated = False
    for comment in comments if maximize is None else ():
        key, _, word = comment.upper().partition(":")
        if comment == "<meta origsense='MAX'>":
            maximize = is_negated = True
        elif key.strip() == "SENSE" and word.strip() in MAXIMIZES and maximize is None:
            maximize = MAXIMIZES[word.strip()]
            is_negated = maximize and bool(_PULP_4.search(text))
    draft.maximize = bool(maximize)
    if is_negated:  # for solvers that only minimise
        draft.costs = {name: -cost for name, cost in timed(draft.costs.items())}
        draft.constant = -draft.constant
