"""Finds the formulas in a typed file, such as `sqrt(5)`, and its parameter. Each is one token."""

import re
from collections.abc import Iterator

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact
from cpc_mp.core.text import quoted
from cpc_mp.fields.spelling import NUMERAL, OPENINGS, UnknownName, parse
from cpc_mp.formats.draft import Draft

NOTE = "cpc_mp: formulas"  # in a file that we wrote, with " in t" if it has a parameter

_NOTE = re.compile(rf"(?m)^\\ {NOTE}(?: in (\w++))?")
_IN_NAME = r"[^\s+\-*^<>=:\[\](),;/]"
_WORD = re.compile(rf"^\s*+[^\s:]++:|(?i:s\.\s*+t\.)|{NUMERAL}|(?P<name>{_IN_NAME}++)")
_INDICES = re.compile(rf"(?:(?:\([\w,.']*+\)|\[[^\s\[\]]*+\]){_IN_NAME}*+)*+")
_PARENTHESIS = re.compile(r"[()]")


class Constants:
    """The formulas of one file. `tokens` are those that have been found so far."""

    def __init__(self, parameter: str | None) -> None:
        self.parameter, self.tokens = parameter, set[str]()
        self._values: dict[str, Exact] = {}

    @classmethod
    def of(cls, text: str, draft: Draft, *, by_program: bool) -> "Constants | None":
        """None if the file can have none. To another program, exp(1) is just a name."""
        note = _NOTE.search(text, 0, 4096)
        parameter = draft.parameter or (note[1] if note else None)
        if parameter or ((note or not by_program) and any(f"{f}(" in text for f in OPENINGS)):
            return cls(parameter)
        return None

    def pieces(self, line: str) -> Iterator[tuple[str, str]]:
        """Each stretch of other text, with the token that follows it, if one does."""
        start = at = 0
        while word := _WORD.search(line, at):
            check_time()
            at, name = word.end(), word["name"]
            if not name:
                continue
            if token := self._token(name, line, word.start()):
                self.tokens.add(token)
                yield line[start : word.start()], token
                start = at = word.start() + len(token)
            elif indices := _INDICES.match(line, at):
                at = indices.end()
        yield line[start:], ""

    def _token(self, name: str, line: str, start: int) -> str:
        after = line[start + len(name) : start + len(name) + 1]
        if name.removesuffix(".") == self.parameter and after not in ("[", ":"):
            return name.removesuffix(".")
        if name not in OPENINGS or after != "(":
            return ""
        depth = 0
        for parenthesis in _PARENTHESIS.finditer(line, start):
            depth += 1 if parenthesis[0] == "(" else -1
            if not depth:
                try:
                    self.value(call := line[start : parenthesis.end()])
                except UnknownName:  # a function of a variable, which is refused as one
                    return ""
                return call
        raise InputError(f"the parenthesis of {quoted(name + '(')} is not closed on its line")

    def value(self, text: str) -> Exact:
        from cpc_mp.fields.sympy_numbers import as_datum, within_limits

        if text not in self._values:
            formula = parse(text, [self.parameter] if self.parameter else [])
            self._values[text] = as_datum(within_limits(formula))
        return self._values[text]
