"""lp_solve's comments and tokens, and where its sums differ from CPLEX's."""

import re
from collections.abc import Iterator

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.decoding import lines_of
from cpc_mp.formats.draft import Draft
from cpc_mp.formats.lp.expressions import Expressions
from cpc_mp.formats.lp.names import Variables
from cpc_mp.formats.lp.spellings import GROUPED, NUMERAL_WITHOUT_D, SPACED
from cpc_mp.formats.lp.tokens import RELATIONS, SIGNS, Spelling, Tokens, matches

_NOT_IN_NAME = r"\s+\-*<>=:;,()\\"
_NAME = re.compile(
    rf"[^{_NOT_IN_NAME}0-9./^\[\]](?:\[[\w,.']*+\]|\([\w,.']*+\)|[^{_NOT_IN_NAME}])*+"
)
_TOKEN = re.compile(
    rf"{GROUPED}|{NUMERAL_WITHOUT_D}|{_NAME.pattern}|<=|=<|>=|=>|==|\*\*|\\[A-Za-z]++|\\?\S"
)
_COMMENT = re.compile(r"/[*/]")
_COMMENT_AFTER_BLANK = re.compile(r"(?<!\S)/[*/]")
# People copy the comment, but few also put a sign before the first term.
_OPENING = re.compile(r"\s*+(?:/\*.*\*/\s++)?/\* Objective function \*/\s++m..: ++[-+;]")

_DECLARATION = re.compile(r"(?i)free|int|bin|binary|sec|sin|sos[0-9]*+")


def is_written_by_lp_solve(text: str) -> bool:
    return bool(_OPENING.match(text[:4096]))


def _split_written(word: str) -> list[str]:
    """lp_solve writes a sign, then any name, then perhaps a colon or a semicolon."""
    sign = word[0] if word[0] in "+-" and word[-1] != ":" else ""
    mark = word[-1] if word[-1] in ":;" else ""
    return [part for part in (sign, word[len(sign) : len(word) - len(mark)], mark) if part]


AS_READ = Spelling(lambda word: matches(_TOKEN, word), lambda token: bool(_NAME.match(token)))
AS_WRITTEN = Spelling(_split_written, lambda token: token != ";" and SPACED.is_name(token))


def code_lines(text: str, spelling: Spelling, draft: Draft) -> Iterator[tuple[int, str]]:
    """The stretches of text between comments, each with the number of its line."""
    opening = _COMMENT if spelling is AS_READ else _COMMENT_AFTER_BLANK
    opened_on = 0  # the line of a /* that is not yet closed
    for number, line in enumerate(lines_of(text), 1):
        start = 0
        while True:
            if opened_on:
                end = line.find("*/", start)
                if end < 0:
                    break
                start, opened_on = end + 2, 0
            comment = opening.search(line, start)
            yield number, line[start : comment.start() if comment else None]
            if not comment or comment[0] == "//":
                break
            start, opened_on = comment.end(), number
    if opened_on:
        draft.line = opened_on
        raise InputError("the comment that opens with /* is never closed")


def at_declaration(tokens: Tokens) -> bool:
    """The word is a name if an operator follows it."""
    following = tokens.peek(1)
    is_used = following in SIGNS or following in RELATIONS or following == ":"
    return not is_used and bool(_DECLARATION.fullmatch(tokens.peek()))


class LpSolveVariables(Variables):
    def _at_keyword(self) -> bool:
        """So that a missing semicolon, or CPLEX's `subject to`, is not read as more terms."""
        tokens = self._tokens
        section, words = tokens.keyword()
        opens = tokens.starts_line() or tokens.peek(-1) == ";"
        has_operand = tokens.peek(1) in tokens.names or tokens.is_numeral(tokens.peek(1))
        if section == "rows":
            return (
                words > 1
                or "." in tokens.peek()
                or (opens and (has_operand or tokens.starts_line(1)))
            )
        return opens and has_operand and at_declaration(tokens)


class LpSolveExpressions(Expressions):
    def _at_next_term(self) -> bool:
        tokens = self._tokens
        if tokens.peek() in SIGNS:
            return True
        if not (tokens.is_numeral(tokens.peek()) or self._variables.is_next()):
            return False
        pair = quoted(f"{tokens.peek(-1)} {tokens.peek()}")
        edits = "put + there for a sum, or ; to end the statement; a product is not linear"
        self._draft.doubt(f"{pair} has nothing between; {edits}")
        return True

    def _at_variable_factor(self, within_line: bool) -> bool:
        tokens = self._tokens
        return self._variables.is_next() and tokens.peek(-1) not in tokens.names
