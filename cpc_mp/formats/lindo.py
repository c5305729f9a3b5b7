"""LINDO's format: an objective, rows up to END, and then bounds. Line ends mean nothing in it."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple
from unicodedata import normalize

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.decoding import lines_of
from cpc_mp.formats.draft import (
    DASHES,
    LOWER,
    MINUS_ONE,
    ONE,
    UPPER,
    ZERO,
    Bound,
    Draft,
    Values,
    unsupported,
    without_zeros,
)
from cpc_mp.formats.lp.ambiguous_words import check_bullets, check_numbering
from cpc_mp.formats.lp.bounds import (
    BINARY,
    ColumnBounds,
    Sides,
    asks_for_negatives,
    doubt_lower_bound,
)
from cpc_mp.formats.lp.tokens import RELATIONS
from cpc_mp.model.items import unchecked_row

_IN_NAME = r"[\w.#$%&@?~'\[\]]"
_DIGITS = r"(?:[0-9]++(?:,[0-9]++)*+(?:\.[0-9]*+)?+|\.[0-9]++)"  # a comma is explained later
_TOKEN = re.compile(
    rf"""
      (?P<label> \w{_IN_NAME}*+ ) \s*+ \)
    | (?P<number> {_DIGITS} (?: /[0-9]++ | (?P<exponent> [eE][+-]?+[0-9]++ ) )?+ )
    | (?P<heading> (?i: subject\s++to | such\s++that | s\.t\.?+ | st\.?+ ) (?!{_IN_NAME}) :?+ )
    | (?P<name> [^\W\d]{_IN_NAME}*+ )
    | (?P<relation> [<>]\s*+= | =[<>] | [<>=] )
    | (?P<sign> [+-] )
    | (?P<stray> \S )
    """,
    re.VERBOSE,
)
_TITLE = re.compile(r"(?i)\s*+title(?:\s++|$)")
_NOT_EQUAL = re.compile(r"=\s*+[+-]?[0-9.]")
_TYPOGRAPHY = str.maketrans({**dict.fromkeys(DASHES, "-"), "≤": "<=", "≥": ">="})
_SENSE = re.compile(r"(?i)m(?:in|ax)(?:imi[sz]e)?")
_INTEGERS = ("GIN", "INT", "INTE", "INTEGER")
_COMMANDS = ("BAT", "BATCH", "GO", "LEAVE")  # of a script that holds a model
_END_OF_FILE = "end of file"


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def read_lindo(text: str, draft: Draft) -> None:
    _Reader(tokens := list(_tokens(text, draft)), draft).read()
    check_bullets(text, draft)
    if not (text.endswith("\n") or any(token.kind == "end" for token in tokens)):
        draft.doubt("the file may be cut short; if it is whole, add END", tokens[-1].line)


def _tokens(text: str, draft: Draft) -> Iterator[_Token]:
    in_model = on_right = False
    for draft.line, line in enumerate(lines_of(text), 1):
        code, _, comment = normalize("NFC", line).translate(_TYPOGRAPHY).partition("!")
        if not in_model and (title := _TITLE.match(code)):
            draft.name = code[title.end() :].strip()
            continue
        if code.strip() and _NOT_EQUAL.match(comment):
            raise InputError("'!=' is not a relation of a linear program")
        at = 0
        while match := _TOKEN.search(code, at):
            check_time()
            kind, at = str(match.lastgroup), match.end()
            word = match[kind]
            if kind == "number" and in_model and match["exponent"] and not on_right:
                at = _end_of_coefficient(match, draft)
                word = code[match.start() : at]
            elif kind == "number" and on_right and re.match(_IN_NAME, code[at : at + 1]):
                found = quoted(code[match.start() :].split()[0])
                raise InputError(f"{found} is on the right, where LINDO takes only a number")
            elif kind == "name" and word.upper() == "END":
                kind, in_model = "end", False
            elif kind == "name" and _SENSE.fullmatch(word):
                in_model = True
            on_right = kind == "relation" or (on_right and kind == "sign")
            yield _Token(kind, word, draft.line)
    yield _Token(_END_OF_FILE, "", draft.line)


def _end_of_coefficient(number: re.Match[str], draft: Draft) -> int:
    """`2E1` is 20 before a variable, and otherwise twice the variable E1."""
    following = _TOKEN.search(number.string, number.end())
    if not following or following.lastgroup != "name":
        return number.start("exponent")
    if following.start() == number.end():
        word = quoted(number.string[number.start() : following.end()])
        raise InputError(f"{word} may hold an exponent or not; put a blank after the coefficient")
    if "." not in number[0] and not number["exponent"][1].isdigit():
        edits = "write a number in digits, and put a blank before a variable E"
        draft.doubt(f"{quoted(number[0])} may hold an exponent or a variable; {edits}")
    return number.end()


class _Reader:
    def __init__(self, tokens: list[_Token], draft: Draft) -> None:
        self._tokens, self._at = tokens, 0
        self._draft, self._values = draft, Values(draft)
        self._spellings: dict[str, str] = {}  # LINDO knows no case, so the first stands for all
        self._bounds = ColumnBounds(draft)
        self._meant_as_bounds: dict[str, int] = {}

    def read(self) -> None:
        draft = self._draft
        while self._next.text.upper() in _COMMANDS:
            self._take()
        if not _SENSE.fullmatch(self._next.text):
            raise self._unexpected("MAX or MIN")
        draft.maximize = self._take().text.upper().startswith("MAX")
        self._skip("label")
        if self._next.kind != "heading":
            draft.costs = self._sum()
        if not self._skip("heading") and self._next.kind != "end":
            raise self._unexpected("+, - or SUBJECT TO")
        self._rows()
        self._skip("end")
        while self._next.kind != _END_OF_FILE:
            self._statement()
        self._bounds.finish()
        for name, line in self._meant_as_bounds.items():
            doubt_lower_bound(draft, name, line)

    def _rows(self) -> None:
        """A row without a name has its number in LINDO, where the objective is row 1."""
        rows: list[tuple[str | None, dict[str, Fraction], Bound, Bound]] = []
        labels, numbered = set[str](), list[tuple[int, str]]()
        while self._next.kind not in ("end", _END_OF_FILE):
            first, shares_line = self._next, self._next.line == self._draft.line and bool(rows)
            if (label := self._skip("label")) and label.upper() in labels:
                raise InputError(f"two rows are named {quoted(label)}")
            labels.add((label or "").upper())
            terms = self._sum()
            relation = self._expect("relation", "+, - or a relation (<, > or =)")
            if shares_line and not label and self._draft.line != first.line:
                edits = "a right side is one number, so move it to the left or to the next line"
                self._draft.doubt(f"{quoted(first.text)} would begin a row; {edits}", first.line)
            side = RELATIONS["".join(relation.split())]
            value = self._values.right_side(self._signed("a number, as the right side"), side)
            lower, upper = (None if side == -each else value for each in (LOWER, UPPER))
            rows.append((label, terms, lower, upper))
            is_bound = not label and side and [*terms.values()] == [1]
            if not label and re.fullmatch(r"(?!1\.)[0-9]++\.", first.text):
                numbered.append((first.line, first.text))
            elif is_bound and asks_for_negatives(Sides({side: value})):
                self._meant_as_bounds[min(terms)] = first.line
        check_numbering([token.text for token in self._tokens], self._draft, numbered)
        for number, (label, terms, lower, upper) in enumerate(timed(rows), 2):
            name = label or str(number)
            while not label and name in labels:
                name += "_"
            self._draft.rows.append(unchecked_row(name, terms, lower, upper))

    def _sum(self) -> dict[str, Fraction]:
        terms: dict[str, Fraction] = {}
        while not terms or self._next.kind == "sign":
            sign = MINUS_ONE if self._skip("sign") == "-" else ONE
            number = self._skip("number")
            value = self._draft.product(sign, self._values[number] if number else ONE)
            if number and self._next.kind not in ("name", "stray"):
                raise InputError(
                    f"{quoted(number)} has no variable; LINDO takes a constant only on the right"
                )
            name = self._column(self._expect("name", "a variable"))
            terms[name] = self._draft.sum(terms[name], value) if name in terms else value
        return without_zeros(terms)

    def _column(self, word: str) -> str:
        name = self._spellings.setdefault(word.upper(), word)
        self._draft.columns.setdefault(name, self._draft.line)
        return name

    def _statement(self) -> None:
        word = self._next.text.upper()
        if word == "QCP":
            raise unsupported(self._take().text, "quadratic programs")
        if word not in ("FREE", "SLB", "SUB", *_INTEGERS, *_COMMANDS):
            raise self._unexpected("FREE, SLB, SUB, GIN, INT or TITLE after END")
        written = self._take().text
        if word in _INTEGERS:
            self._draft.require_relax(written)
            for name in timed(self._first_columns() or [self._known_column()]):
                self._bounds.replace(name, Sides() if word == "GIN" else BINARY)
        elif word == "FREE":
            for name in timed(self._first_columns() or [self._known_column()]):
                self._bounds.replace(name, Sides({LOWER: None, UPPER: None}))
        elif word not in _COMMANDS:
            name, side = self._known_column(), LOWER if word == "SLB" else UPPER
            bound = self._values.bound(self._signed("the bound"), side)
            self._bounds.replace(name, Sides({side: bound}))

    def _first_columns(self) -> list[str]:
        """`INT 3` means the first three variables."""
        if not (number := self._skip("number")):
            return []
        count, columns = self._values[number], self._draft.columns
        if count.denominator != 1 or not ZERO < count <= len(columns):
            raise InputError(f"{quoted(number)} is not a count of the {len(columns)} variables")
        return list(islice(columns, int(count)))

    def _known_column(self) -> str:
        word = self._expect("name", "a variable")
        if word.upper() not in self._spellings:
            raise InputError(f"{quoted(word)} is in no row and not in the objective")
        return self._column(word)

    def _signed(self, expected: str) -> str:
        return (self._skip("sign") or "") + self._expect("number", expected)

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    def _take(self) -> _Token:
        check_time()
        token = self._next
        self._at, self._draft.line = self._at + 1, token.line
        return token

    def _skip(self, kind: str) -> str | None:
        return self._take().text if self._next.kind == kind else None

    def _expect(self, kind: str, expected: str) -> str:
        if self._next.kind != kind:
            raise self._unexpected(expected)
        return self._take().text

    def _unexpected(self, expected: str) -> InputError:
        token = self._take()
        found = quoted(token.text) if token.text else "the end of the file"
        if token.kind == "stray" and token.text in "*/^(),":
            found += "; LINDO has only sums of terms such as 2.5 X"
        return InputError(f"expected {expected}, found {found}")
