"""Tells a variable from a keyword, a label or a slip, and makes it a column when first seen."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import Draft
from cpc_mp.formats.lp.tokens import CONJUNCTIONS, FIRST_WORDS, NOT_NAMES, Tokens

_KEYWORDS = FIRST_WORDS | CONJUNCTIONS
_JOINERS = "\u200c\u200d"  # part of words in Persian and Indic scripts
_PRIMES = "\u2019\u2032\u2033"

_PLAIN = re.compile(
    r"""[^\W\d][\w#']*+(?:
          \.[\w#']++
        | (?:\([^()|]++\) | \[[^\[\]|]++\] | \{[^{}|]++\}) (?:[_'][\w#']*+)?
    )*+""",
    re.VERBOSE,
)

_COMMENTS = "a comment opens with \\ (or with // for lp_solve)"
_ABSOLUTE = (
    "an absolute value, which is not linear; write |u| <= b as -b <= u <= b, "
    "and to minimise |u|, minimise a new t with t >= u and t >= -u"
)
_FUNCTIONS = {
    "abs fabs norm": f"is {_ABSOLUTE}",
    "max maximum": "is a maximum, which is not linear; write max(u, v) <= b as u <= b and v <= b, "
    "and to minimise it, minimise a new free t with t >= u and t >= v",
    "min minimum": "is a minimum, which is not linear; write min(u, v) >= b as u >= b and v >= b, "
    "and to maximise it, maximise a new free t with t <= u and t <= v",
    "sum sumproduct lpsum quicksum dot mean average avg": "is a function; write out its terms",
    "log ln exp sqrt cbrt pow sin cos tan sinh cosh tanh asin acos atan": "is a function, and only "
    "linear terms are read; a constant is written as in sqrt(2), or rename the variable",
    "lg sqr square power "
    "arcsin arccos arctan floor ceil ceiling round trunc sign sgn mod if": "is a function, "
    "and only linear terms are read; write a constant as a number, or rename the variable",
}
_FAULT_OF_FUNCTION = {name: fault for names, fault in _FUNCTIONS.items() for name in names.split()}
_CALLED = re.compile(r"(?<!\w)\w++(?=[({])")
_BARS = re.compile(r"(?<![\w)\]])[|¦‖\uff5c]|[|¦‖\uff5c](?!\w)")


def fault_in_name(name: str, *, is_typed: bool = True) -> str | None:
    """Why `name` is more likely a typing slip than a variable. A program makes no such slips."""
    if name.lower() in NOT_NAMES:
        return "is not a finite number, and cannot name a variable"
    if not is_typed or (name.isascii() and name.isprintable()):
        return None
    if "\N{DIVIDES}" in name or "\N{PARALLEL TO}" in name:
        return f"is part of {_ABSOLUTE}"
    if unicodedata.category(name[0])[0] == "N":
        return "begins with a digit that is not one of 0 to 9; write 1/2 or 10^3 in plain digits"
    for index, char in enumerate(name):
        if char in "²³":
            return "has a power; quadratic terms are not supported, only linear programs"
        if _is_stray(char) and not (char in _JOINERS and 0 < index < len(name) - 1):
            described = f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()
            return f"holds {described}, which is neither an operator nor part of a name"
    return None


def is_plain_name(name: str) -> bool:
    """Whether it is a word of any script, perhaps with primes, dots and indices."""
    if not name.isascii():
        kept = (c for c in name if unicodedata.category(c)[0] != "M" and c not in _JOINERS)
        name = "".join("'" if char in _PRIMES else char for char in kept)
        if any(map(_is_raised, name)):
            return False
    return bool(_PLAIN.fullmatch(name))


def formula_in_name(name: str) -> str | None:
    """Why `name`, if a person typed it, is a piece of a formula."""
    if name.isascii() and name.isidentifier():
        return None
    for called in _CALLED.findall(name):
        function = unicodedata.normalize("NFKC", called).lower()
        is_logarithm = function.rstrip("_0123456789") == "log"  # to any base
        if fault := _FAULT_OF_FUNCTION.get("log" if is_logarithm else function):
            return fault
    if is_plain_name(name):
        return None
    if _BARS.search(name):
        return f"is part of {_ABSOLUTE}"
    if name[0] in "%‰":
        return f"is not a name; write 5% as 0.05, and {_COMMENTS}"
    if unicodedata.category(name[0]) == "Sc":
        return "is not a name; leave out the currency sign"
    if name[0] in "#!" or name[-1] == "!":
        return f"is not a name; there is no != or factorial, and {_COMMENTS}"
    if any(map(_is_raised, name)):
        return "has a power or a fraction; write a number in plain digits, and an index as in x_4"
    if any(name.count(opening) != name.count(closing) for opening, closing in ("()", "[]", "{}")):
        return "has a bracket without its partner; group with ( ), and put no blank in an index"
    if not (name[0].isalpha() or (name[0] in "_~@?" and len(name) > 1)):
        return "is not a name, which begins with a letter"
    return None


def _is_raised(char: str) -> bool:
    kind = unicodedata.decomposition(char)
    return kind.startswith(("<super>", "<fraction>")) and char not in "ªº™"


def _is_stray(char: str) -> bool:
    """Invisible, or easily taken for an operator."""
    if not char.isprintable():
        return True
    if char.isascii():
        return False
    is_wide_operator = unicodedata.normalize("NFKC", char) in ("*", ":", "/", "^")
    return is_wide_operator or unicodedata.category(char) in ("Sm", "Pd") or char in "·•"


class Variables:
    """The variables of a file.

    `is_typed` refuses names with typing slips and, unless `by_program`, pieces of a formula.
    `drops_full_stops` reads `y.` as y.
    """

    def __init__(
        self,
        tokens: Tokens,
        draft: Draft,
        *,
        is_typed: bool,
        by_program: bool,
        drops_full_stops: bool = False,
    ) -> None:
        self._tokens = tokens
        self._draft = draft
        self._is_typed = is_typed
        self._by_program = by_program
        self._drops_full_stops = drops_full_stops
        self.alone: dict[str, None] = {}  # first seen in a bound, or in a row of their own
        self.on_right: dict[str, None] = {}  # seen only on right sides
        self.signed: set[str] = set()  # by a row x >= 0
        self.has_unlabelled_row = False

    @property
    def is_casual(self) -> bool:
        """Whether the file has a row with no label, or a term such as `3x`, as people type."""
        return self.has_unlabelled_row or self._tokens.has_tight_coefficient

    def is_next(self) -> bool:
        tokens = self._tokens
        return tokens.peek() in tokens.names and not tokens.at_label() and not self._at_keyword()

    def is_plain(self, token: str) -> bool:
        """Whether the token is a name that cannot be a keyword or end a sentence."""
        return token in self._tokens.names and token.lower() not in _KEYWORDS and token[-1] != "."

    def _at_keyword(self) -> bool:
        """A keyword may name a variable, but not alone on a line or as one of two words."""
        tokens = self._tokens
        if tokens.peek().lower() not in FIRST_WORDS:
            return False
        words = tokens.keyword()[1]
        return words > 1 or (words == 1 and tokens.starts_line() and tokens.starts_line(1))

    def take(self, expected: str = "a variable") -> str:
        tokens = self._tokens
        if not self.is_next():
            raise tokens.unexpected(expected)
        name = tokens.take()
        is_called = tokens.peek() == "(" and not tokens.starts_line()
        if is_called and (fault := formula_in_name(f"{name}(u)")):
            raise InputError(f"{quoted(name)} {fault}")
        may_end_sentence = self._drops_full_stops and name[-1] == "." and tokens.starts_line()
        if may_end_sentence and name not in self._draft.columns and name[:-1] in tokens.names:
            name = name[:-1]
        return self.declare(name)

    def declare(self, name: str) -> str:
        if name not in self._draft.columns:
            fault = fault_in_name(name, is_typed=self._is_typed)
            if not (fault or self._by_program):
                fault = formula_in_name(name)
            if name in self._tokens.conjunctions:
                fault = "joins two statements above, so it cannot be a variable; rename it"
            if (formulas := self._tokens.formulas) and name in formulas.symbols:
                fault = "runs over an interval, so it cannot be a variable; put blanks around it"
            if fault:
                raise InputError(f"{quoted(name)} {fault}")
            self._draft.columns[name] = self._draft.line
        return name

    def declare_in_bound(self, name: str) -> str:
        if name not in self._draft.columns:
            self.alone[name] = None
        return self.declare(name)

    def note_sides(self, left: Iterable[str], known: int) -> None:
        """`known` is the count of variables before the right side of the row was read."""
        if self.on_right:
            for name in timed(left):
                self.on_right.pop(name, None)
        columns = self._draft.columns
        if len(columns) > known:
            self.on_right |= dict.fromkeys(islice(reversed(columns), len(columns) - known))

    def note_alone(self, name: str, is_new: bool, is_sign: bool) -> None:
        """A variable is alone in its relation, as in `x_i <= 5`. A sign alone is harmless."""
        if is_sign:
            self.signed.add(name)
        elif is_new:
            self.alone[name] = None
