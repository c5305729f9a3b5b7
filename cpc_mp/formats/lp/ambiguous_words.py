"""Finds the words of an LP file that read in one way, and may well be meant in another."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, pairwise

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import timed
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import DASHES, Draft
from cpc_mp.formats.lp.names import Variables, is_plain_name
from cpc_mp.formats.lp.tokens import SIGNS, Tokens, matches
from cpc_mp.formats.resemblance import misspellings, spelled_out, twins

# What stands before [ or { is only the stem of a name, so the bracket stays with it.
_PIECE = re.compile(r"[^\W\d²³¹⁰-ⁿ](?:[^\W²³¹⁰-ⁿ]|['#$%&@~\u2019\u2032\u2033])*+[\[{]?")
_AFTER_DOT = re.compile(r"\.\w++")
_WITH_NUMBER = re.compile(r".*[/^][0-9.]++")
_LINE_WITH_RELATION = re.compile(r"(?m)^[^\n\\<>≤≥]*+[<>≤≥][^\n\\]*+")
_BULLET = re.compile(rf"\s*+[-{DASHES}]\s")
_WORD = re.compile(r"[^\W\d_]++\.|[^\W\d_]{3,}+")
_REMARK = re.compile(  # a word that opens or ends its line
    rf"(?m)^[ \t]*+(?:({_WORD.pattern})[ \t]++-|[0-9.]++ ++(\w++) *+[<>])|\b(\w++)[); \t]*+$"
)
_SIGN_RESTRICTION = re.compile(r"[^+>≥-]*+[>≥]=?\s*+0\W*+")
_LONGEST_PRODUCT = 6  # characters, as in x10x11
_OWN = "if it is a variable of its own, give it a bound such as >= 0"
_UNLESS_EDITED = "delete the comment that opens the file, which is then read as typed"


class Doubts:
    """The tests for such words. Each `check_` method tells the draft of what it finds."""

    def __init__(self, tokens: Tokens, draft: Draft, variables: Variables) -> None:
        self._tokens, self._draft, self._variables = tokens, draft, variables
        self._is_handwritten = tokens.has_tight_coefficient

    def check_typed(self, text: str, constants: list[tuple[int, str]]) -> None:
        """`constants` are the numbers that multiply no variable, with their lines."""
        self._check_units(text)
        self._check_twins()
        self._check_unused()
        self._check_exponents(constants)
        check_bullets(text, self._draft)

    @cached_property
    def _places(self) -> Counter[str]:
        """In how many rows each variable stands, with the objective and its bounds as two more."""
        draft = self._draft
        sums: list[Iterable[str]] = [draft.costs, draft.lower | draft.upper]
        sums += (row.coefficients for row in draft.rows)
        return Counter(chain.from_iterable(timed(sums)))

    def _is_declared(self, name: str) -> bool:
        draft = self._draft
        return name in draft.lower or name in draft.upper or name in self._variables.signed

    def _doubt(self, name: str, words: str) -> None:
        self._draft.doubt(f"{quoted(name)} {words}", self._draft.columns[name])

    def _neighbours(self) -> Iterator[tuple[int, tuple[str, str, str, str]]]:
        """Each pair of tokens within a word, with the next two or, past its end, blanks."""
        for word, line in timed(self._tokens.compounds.items()):
            parts = [*self._tokens.words[word], " ", " "]
            for at in timed(range(len(parts) - 3)):
                yield line, (parts[at], parts[at + 1], parts[at + 2], parts[at + 3])

    def check_names(self) -> None:
        """`x/y`, `f(x)` and `xy` are one name each. Even a program's file may be edited."""
        for name in timed(self._draft.columns):
            if not (name.isascii() and name.isidentifier()) and self._may_be_formula(name):
                self._doubt(name, f"is one name; for a formula put blanks in it, and {_OWN}")
            elif self._is_handwritten and self._spells_product(name):
                self._doubt(name, f"looks like a product, which is not linear; {_OWN}")

    def _may_be_formula(self, name: str) -> bool:
        draft, is_plain = self._draft, is_plain_name(name)
        is_only_bounded = self._places[name] == 1 and name in self._variables.alone
        if self._is_declared(name) and (draft.by_program or is_plain or not is_only_bounded):
            return False
        pieces = matches(_PIECE, _AFTER_DOT.sub("", name) if is_plain else name)
        known = [piece in draft.columns for piece in pieces] if pieces != [name] else []
        if draft.by_program:
            return bool(known) and all(known) and not is_plain and self._places[name] == 1
        if not is_plain:
            return any(known) or bool(_WITH_NUMBER.fullmatch(name))
        return any(known) and (self._is_handwritten or self._places[name] == 1)

    def _spells_product(self, name: str) -> bool:
        columns = self._draft.columns
        cuts = range(1, len(name) if len(name) <= _LONGEST_PRODUCT else 0)
        is_product = any(name[:cut] in columns and name[cut:] in columns for cut in cuts)
        return is_product and not self._is_declared(name)

    def _check_units(self, text: str) -> None:
        """Such as `10 hours`, `10 (demand)` and `wood - x <= 4`, in a file of x and y."""
        tokens, draft = self._tokens, self._draft
        units = {name for name in self._variables.on_right if not self._is_declared(name)}
        for number, name in timed(pairwise(t for t in tokens.items if t != "(") if units else ()):
            if name in units and tokens.is_numeral(number):
                self._doubt(
                    name, f"stands only on right sides; if it is a unit, delete it, and {_OWN}"
                )
        words = set(filter(_WORD.fullmatch, timed(draft.columns)))
        is_casual = self._variables.is_casual
        if is_casual and words < draft.columns.keys() and all(self._places[w] < 2 for w in words):
            words -= {n for row in draft.rows if row.lower == row.upper for n in row.coefficients}
            for match in timed(_REMARK.finditer(text) if words else ()):
                if (name := match[match.lastindex or 0]) in words and not self._is_declared(name):
                    self._doubt(name, f"stands only here; if it is a remark, delete it, and {_OWN}")

    def _check_twins(self) -> None:
        """`X` and `x` are two variables if both are in use, or if they stand in one sum."""
        draft, alone = self._draft, self._variables.alone
        pairs = [
            pair
            for pair in twins(draft.columns)
            if any(self._places[name] == 1 and name not in alone for name in pair)
        ]
        sums = [draft.costs, *(row.coefficients for row in draft.rows)] if pairs else []
        sum_of = {name: terms for terms in timed(sums) for name in terms}
        for pair in timed(pairs):
            for name, other in (pair, pair[::-1]):
                if self._places[name] == 1 and other not in sum_of.get(name, pair):
                    one, two = spelled_out(name, other), spelled_out(other, name)
                    message = (
                        f"{one} stands only here; if it is {two}, spell them alike, and {_OWN}"
                    )
                    draft.doubt(message, draft.columns[name])

    def _check_unused(self) -> None:
        """A variable that has only bounds is harmless, unless they were meant for another."""
        draft, unused = self._draft, dict(self._variables.alone)
        for row in timed(draft.rows) if unused else ():
            for name in timed(row.coefficients) if len(row.coefficients) > 1 else ():
                unused.pop(name, None)
        bounded = draft.lower | draft.upper
        strays = [n for n in unused if (draft.lower.get(n, 0), draft.upper.get(n)) != (0, None)]
        strays += [n for n in unused if n not in bounded or self._places[n] > 1]
        # A program lists the bounds of its unused columns among those of the others.
        is_typed = self._variables.is_casual
        used = [n for n in draft.columns if n not in unused and (is_typed or n not in bounded)]
        for stray, meant in misspellings(strays, used):
            self._doubt(
                stray,
                f"is in no sum, so this says nothing of {spelled_out(meant, stray)}; spell out "
                "each variable that is meant, or give this one the cost 0 in the objective",
            )

    def _check_exponents(self, constants: list[tuple[int, str]]) -> None:
        """`3e1` is a number, even if e1 is a variable, and so is the start of `2e+3x`."""
        columns, is_numeral = self._draft.columns, self._tokens.is_numeral
        found = [(line, number, "") for line, number in constants]
        found += [
            (line, number, name)
            for line, (number, name, _, _) in self._neighbours()
            if name in columns and is_numeral(number)
        ]
        for line, number, after in timed(found):
            exponent = number.lstrip("0123456789./")
            name = exponent + after if exponent.isalnum() else exponent[:1]
            is_printed = not (exponent.isalnum() or self._is_handwritten)  # as 1e-09 is
            if name in columns and not is_printed:
                edits = (
                    f"for a multiple of {quoted(name)} put a blank before it, or else write digits"
                )
                self._draft.doubt(
                    f"{quoted(number + after)} holds a number with an exponent; {edits}", line
                )

    def check_divided_names(self) -> None:
        """`north-east` and `flow/2` may be one name each, if the file has blanks elsewhere."""
        tokens, columns = self._tokens, self._draft.columns
        suspects, joined, before = [], Counter[str](), " "
        for line, (name, mark, after, last) in self._neighbours():
            has_coefficient = tokens.is_numeral(before) or (
                tokens.is_numeral(after) and last in columns
            )
            is_hyphen = mark == "-" and tokens.has_spaced_sign and not has_coefficient
            is_slash = mark == "/" and after.isdigit() and not self._is_handwritten
            if name in columns and (is_hyphen or is_slash):
                suspects.append((line, name, mark, after))
            before = " " if after == " " else name
        pairs = {each[1:] for each in suspects}
        items = tokens.items if suspects else []
        for triple in timed(zip(items, items[1:], items[2:], strict=False)):
            joined.update(triple[::2] if triple in pairs else ())
        uses = Counter(items)
        for line, name, mark, after in timed(suspects):
            if any(uses[piece] <= joined[piece] for piece in (name, after) if piece in columns):
                what = "difference" if mark == "-" else "quotient"
                edits = f"for a {what} put blanks around the {mark}, and in a name write _ for it"
                self._draft.doubt(
                    f"{quoted((name + mark + after).strip())} is unclear; {edits}", line
                )

    def check_divided_words(self, program: str, is_clear: Callable[[str], bool]) -> None:
        """`program` wrote the file, and separates its own tokens with blanks."""
        for word, line in timed(self._tokens.compounds.items()):
            if not is_clear(word):
                edits = "for a formula put blanks in it, and otherwise rename it or write MPS"
                self._draft.doubt(
                    f"{quoted(word)} is one name if {program} wrote it; {edits}", line
                )

    def check_bare_numbers(self, program: str, constants: list[tuple[int, str]]) -> None:
        """`program` wrote the file, and puts no constant in a sum."""
        for line, number in constants[:1]:
            edits = f"for a constant {_UNLESS_EDITED}, and otherwise rename it or write MPS"
            self._draft.doubt(f"{quoted(number)} is a name if {program} wrote it; {edits}", line)


def check_bullets(text: str, draft: Draft) -> None:
    starts = []
    for line in timed(_LINE_WITH_RELATION.finditer(text)):
        if _BULLET.match(line[0]):
            starts.append(line.start())
        elif not _SIGN_RESTRICTION.fullmatch(line[0]):
            return
    if len(starts) > 1:
        edits = "delete it if it marks a list, and join it to its term if it is a minus"
        draft.doubt(f"a dash opens each row; {edits}", text.count("\n", 0, starts[0]) + 1)


def check_numbering(tokens: Sequence[str], draft: Draft, openings: list[tuple[int, str]]) -> None:
    """`2.` may number a row, unless other coefficients end in a point too."""
    after_signs = (token for sign, token in timed(pairwise(tokens)) if sign in SIGNS)
    if openings and not any(token[-1] == "." and token[:-1].isdigit() for token in after_signs):
        line, number = openings[0]
        edits = "end a label with a colon, or in LINDO with ), and a coefficient with a digit"
        draft.doubt(f"{quoted(number)} may number the row; {edits}", line)
