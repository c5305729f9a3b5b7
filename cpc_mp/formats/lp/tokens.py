"""The words that LP reserves, and a file as a list of tokens with a cursor."""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import (
    BOTH,
    DASHES,
    INFINITY_WORDS,
    LOWER,
    UPPER,
    Draft,
    unsupported,
)
from cpc_mp.formats.lp.constants import Constants

_SPELLINGS = {
    "minimize": "minimize, minimise, minimum, min, min.",
    "maximize": "maximize, maximise, maximum, max, max.",
    "rows": "subject to, such that, st, s.t., st., s.t, s. t.",
    "bounds": "bounds, bound",
    "general": "general, generals, gen, integer, integers, int",
    "binary": "binary, binaries, bin",
    "semi-continuous variables": "semi-continuous, semis, semi",
    "SOS constraints": "sos",
    "general constraints": "general constraints, gencons",
    "piecewise-linear objectives": "pwlobj",
    "lazy constraints": "lazy constraints",
    "user cuts": "user cuts",
    "end": "end, end.",
}
SECTIONS = {
    tuple(spelling.split()): section
    for section, spellings in _SPELLINGS.items()
    for spelling in spellings.split(", ")
}
FIRST_WORDS = frozenset(words[0] for words in SECTIONS)
NOT_NAMES = INFINITY_WORDS | {"nan"}
RESERVED = FIRST_WORDS | NOT_NAMES | {"free"}

SIGNS = ("+", "-")
SEPARATORS = (",", ";")
POWERS = ("^", "**")
RELATIONS = {  # the side on which the number to the right bounds what is to the left
    **dict.fromkeys(("<", "<=", "=<"), UPPER),
    **dict.fromkeys((">", ">=", "=>"), LOWER),
    **dict.fromkeys(("=", "=="), BOTH),
}

END_OF_FILE = "\n"  # which no token can be
_LOOKAHEAD = 4
_LONG_LINE = 2**14
_TYPOGRAPHY = str.maketrans({"\N{MINUS SIGN}": "-", "≤": "<=", "≥": ">=", "⩽": "<=", "⩾": ">="})
_PASTED = _TYPOGRAPHY | str.maketrans(  # which a program's names may hold, but no typed name does
    {
        **dict.fromkeys(DASHES, "-"),
        **dict.fromkeys("\xb7\xd7\u2217\u2219\u22c5", "*"),
        **dict.fromkeys("\xf7\u2215", "/"),
        **{"≦": "<=", "≧": ">="},
        **{chr(ord(char) + 0xFEE0): char for char in "+*/<=>(),:;"},  # their full-width forms
    }
)
CONJUNCTIONS = frozenset({"and", "or", "where", "with"})
_SPACED_SIGN = re.compile(r"[^\s<>=:+-]\s++[+-]")

_AFTER_A_VARIABLE = frozenset({*SIGNS, *RELATIONS, "free", ",", "/", "*"})
_AFTER_NO_CONJUNCTION = _AFTER_A_VARIABLE - {"-"} | {":"}
RELATION = "a relation (<=, >= or =)"


class Spelling(NamedTuple):
    """How a dialect divides the text between two blanks, and which of the parts are names."""

    split: Callable[[str], list[str]]
    is_name: Callable[[str], bool]


class Tokens:
    """A cursor over the tokens of `code`, which gives each line's number and uncommented text."""

    def __init__(
        self,
        code: Iterable[tuple[int, str]],
        spelling: Spelling,
        draft: Draft,
        *,
        is_typed: bool,
        formulas: Constants | None = None,
    ) -> None:
        self._draft = draft
        self._spelling = spelling
        self.formulas = formulas
        self.constants = formulas.tokens if formulas else set()
        self.items: list[str] = []
        self.lines: list[int] = []
        self.at = 0
        self.names: set[str] = set()
        self.words: dict[str, list[str]] = {}  # the tokens of each distinct word
        self.compounds: dict[str, int] = {}  # the first line of each word of several tokens
        self.has_spaced_sign = False
        self.conjunctions: set[str] = set()  # those that were skipped
        typography = _PASTED if is_typed else _TYPOGRAPHY
        for number, text in code:
            self._add_line(number, text if text.isascii() else text.translate(typography))
        self.lines += (self.lines[-1:] or [1]) * _LOOKAHEAD
        self.items += [END_OF_FILE] * _LOOKAHEAD

    def _add_line(self, number: int, text: str) -> None:
        items, known = self.items, self.words.get
        if self.formulas:
            self._draft.line = number
        for stretch, constant in self.formulas.pieces(text) if self.formulas else [(text, "")]:
            is_divided = constant and stretch.endswith("/")  # which a name could otherwise end in
            for word in words_of(f"{stretch[:-1]} /" if is_divided else stretch):
                items += known(word) or self._new_word(word, number)
            if constant:
                items.append(constant)
        self.lines += [number] * (len(items) - len(self.lines))
        self.has_spaced_sign = self.has_spaced_sign or bool(_SPACED_SIGN.search(text))

    def _new_word(self, word: str, line: int) -> list[str]:
        parts = self.words[word] = self._spelling.split(word)
        self.names.update(filter(self._spelling.is_name, timed(parts)))
        if len(parts) > 1:
            self.compounds[word] = line
        return parts

    def peek(self, ahead: int = 0) -> str:
        return self.items[self.at + ahead]

    def take(self) -> str:
        self._draft.line = self.lines[self.at]
        self.at += 1
        return self.items[self.at - 1]

    def skip(self, *wanted: str) -> bool:
        """Take the next token if it is one of these."""
        return self.peek() in wanted and bool(self.take())

    def expect(self, wanted: str, expected: str) -> None:
        if not self.skip(wanted):
            raise self.unexpected(expected)

    def starts_line(self, ahead: int = 0) -> bool:
        at = self.at + ahead
        return not at or self.lines[at] != self.lines[at - 1] or self.items[at] == END_OF_FILE

    def is_numeral(self, token: str) -> bool:
        if token[0] not in "0123456789.":
            return token in self.constants
        return token != "." and token not in self.names

    @cached_property
    def has_tight_coefficient(self) -> bool:
        """Whether a coefficient is joined to a name, as in `3x`, which no program writes."""
        pairs = (pair for word in self.compounds for pair in pairwise(self.words[word]))
        return any(name in self.names and self.is_numeral(first) for first, name in timed(pairs))

    def at_conjunction(self, ahead: int = 0) -> bool:
        """Whether a word such as `and` comes next, and is not used as a name."""
        word = self.items[self.at + ahead]
        if word.lower() not in CONJUNCTIONS or word in self._draft.columns:
            return False
        return self.peek(ahead + 1).lower() not in _AFTER_NO_CONJUNCTION

    def skip_conjunction(self) -> bool:
        """Take the `and` before a statement."""
        if not self.at_conjunction():
            return False
        word = self.take()
        if word.lower() == "or":
            raise unsupported(word, "alternatives")
        self.conjunctions.add(word)
        return True

    def at_label(self) -> bool:
        return self.peek(1) == ":"

    def label(self) -> str | None:
        """Take the name and the colon that open a statement, if it has them."""
        name = self.peek()
        is_operator = name[0] in "+-*^<>=:[]/;," and name not in self.names
        if not self.at_label() or is_operator or self.peek(2) == ":":  # `S1::` opens a set
            return None
        self.take()
        self.take()
        return name

    def keyword(self, ahead: int = 0) -> tuple[str, int]:
        """The section that the next tokens spell, if any, and how many they are."""
        first = self.peek(ahead).lower()
        if first not in FIRST_WORDS:
            return "", 0
        pair = first, self.peek(ahead + 1).lower()
        if pair in SECTIONS and not self.starts_line(ahead + 1):
            return SECTIONS[pair], 2
        return (SECTIONS[first,], 1) if (first,) in SECTIONS else ("", 0)

    def next_boundary(self, ahead: int = 0) -> int:
        """The position of the next relation, colon or section."""
        while (token := self.peek(ahead)) not in RELATIONS and token not in (":", END_OF_FILE):
            check_time()
            opens_line = self.starts_line(ahead) and self.peek(ahead - 1) not in SIGNS
            if opens_line and self.keyword(ahead)[0]:
                break
            ahead += 1
        return self.at + ahead

    def unexpected(self, expected: str) -> InputError:
        """The error for the next token, by name if it belongs to a feature that is not linear."""
        token, before = self.peek(), self.items[self.at - 1]
        self._draft.line = self.lines[self.at]
        if token == END_OF_FILE:
            return InputError(f"expected {expected}, but the file ends; it may be cut short")
        if token[0] == "\\" and len(token) > 1 and token not in self.names:
            return InputError(
                f"{quoted(token)} is a command of TeX, which is not read; write <=, >=, * and / "
                "as they are. A comment opens with \\ and a blank, or with // for lp_solve"
            )
        if token == "[" or token in POWERS:
            return self.with_hint(unsupported(token, "quadratic terms"), token != "[")
        if token == "->":
            return unsupported(token, "indicator constraints")
        after = f" after {quoted(before)}" if self.at else ""
        error = InputError(f"expected {expected}{after}, found {quoted(token)}")
        return self.with_hint(error, {before, token} <= self.names and not self.starts_line())

    def with_hint(self, error: InputError, is_product: bool = True) -> InputError:
        """A product of names may be meant to hold a parameter."""
        if not is_product or self._draft.parameter:
            return error
        return InputError(f"{error}; if a name is a parameter, say so with --parameter")


def words_of(text: str) -> Iterable[str]:
    if len(text) < _LONG_LINE:
        return text.split()
    return (match[0] for match in timed(re.finditer(r"\S++", text)))


def matches(pattern: re.Pattern[str], text: str) -> list[str]:
    """As `findall`, within the time limit even if a whole model is on one line."""
    if len(text) < _LONG_LINE:
        return pattern.findall(text)
    return [match[0] for match in timed(pattern.finditer(text))]


def at_section(tokens: Tokens) -> bool:
    """A keyword opens a section unless the rest of its line uses it as a name."""
    section, words = tokens.keyword()
    if words != 1:
        return bool(words) or tokens.peek() == END_OF_FILE
    if tokens.starts_line(1):
        return True
    if tokens.peek(1) == "(" and section in ("minimize", "maximize"):
        return False  # a function, to be refused as one
    if tokens.at_label():
        return tokens.starts_line(2) and section in ("rows", "bounds")
    return tokens.peek(1).lower() not in _AFTER_A_VARIABLE


def take_header(tokens: Tokens) -> tuple[str, str]:
    """The section, and its keyword as the file spells it."""
    section, words = tokens.keyword()
    header = " ".join(tokens.take() for _ in range(words))
    tokens.skip(":")
    return section, header


def take_relation(tokens: Tokens, expected: str) -> str:
    if tokens.peek() not in RELATIONS:
        raise tokens.unexpected(expected)
    return tokens.take()


def at_end(tokens: Tokens, ahead: int = 0) -> bool:
    """Whether a statement can end there: at a new line, a separator, a label or a section."""
    token = tokens.peek(ahead)
    if tokens.starts_line(ahead) or token in SEPARATORS or tokens.peek(ahead + 1) == ":":
        return True
    if token == ".":
        return tokens.starts_line(ahead + 1)
    if tokens.at_conjunction(ahead):
        return True
    section, words = tokens.keyword(ahead)
    after = ahead + words
    return bool(section) and (not tokens.starts_line(after) or tokens.peek(after) == END_OF_FILE)


def take_end(tokens: Tokens, expected: str) -> None:
    """Or else the rest of `x <= 2 y z` would be read as the start of the next statement."""
    if not at_end(tokens):
        raise tokens.unexpected(expected)
    tokens.skip(*SEPARATORS, ".")
