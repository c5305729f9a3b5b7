"""Finds the formulas in a typed file, such as `sqrt(5)`, and its parameter. Each is one token.

So are a ball such as `3.14 +/- 0.01`, and the clause `for t in [0, 1]` after a row.
"""

import re
from collections.abc import Iterator
from itertools import accumulate

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact
from cpc_mp.core.text import quoted
from cpc_mp.fields.interval import PLUS_MINUS, as_interval
from cpc_mp.fields.spelling import NUMERAL, OPENINGS, UnknownName, parse
from cpc_mp.formats.draft import LOWER, UPPER, Draft, infinite, is_infinity

NOTE = "cpc_mp: formulas"  # in a file that we wrote, with " in t" if it has a parameter
STRICT_NOTE = "cpc_mp: strict"  # in one whose < and > are strict

_NOTE = re.compile(rf"(?m)^\\ {NOTE}(?: in (\w++))?")
_IN_NAME = r"[^\s+\-*^<>=:\[\](),;/]"
_WORD = re.compile(rf"^\s*+[^\s:]++:|(?i:s\.\s*+t\.)|{NUMERAL}|(?P<name>{_IN_NAME}++)")
_INDICES = re.compile(rf"(?:(?:\([\w,.']*+\)|\[[^\s\[\]]*+\]){_IN_NAME}*+)*+")
_CLAUSE = re.compile(r"(?i)(?<![\w.])for\s++(?:all\s++)?([^\W\d]\w*+)\s++in\s*+([\[(].*[\])])")
# t^2/7 and (1 - t)^2/7 have no power 2/7.
_POWER_OVER = re.compile(r"(\)|(?<![^\W\d])[^\W\d]\w*+)((?:\^|\*\*)[0-9]++)/")
_PLAIN = rf"{NUMERAL}(?:/[0-9]++)?"
_BALL = re.compile(  # whose sign is part of it only within parentheses
    rf"\(\s*+[+-]?\s*+{_PLAIN}\s*+(?:\+/-|\xb1)\s*+{_PLAIN}\s*+\)"
    rf"|(?<![\w.)*/^])(?<![)*/^] ){_PLAIN}\s*+(?:\+/-|\xb1)\s*+{_PLAIN}(?!\s*+(?:[/^]|\*\*))"
)
_PARENTHESIS = re.compile(r"[()]")


class Constants:
    """The formulas of one file. `tokens` are those that have been found so far."""

    def __init__(self, symbols: set[str]) -> None:
        self.symbols, self.tokens = symbols, set[str]()
        self.clauses: dict[str, tuple[str, Exact | None, Exact | None]] = {}
        self._values: dict[str, Exact] = {}

    @classmethod
    def of(cls, text: str, draft: Draft, *, by_program: bool) -> "Constants | None":
        """None if the file can have none. To another program, exp(1) is just a name."""
        note = _NOTE.search(text, 0, 4096)
        parameter = draft.parameter or (note[1] if note else None)
        lines = timed(text.splitlines()) if _CLAUSE.search(text) else ()
        symbols = {found[1] for line in lines if (found := _CLAUSE.search(line.partition("\\")[0]))}
        if symbols and parameter:
            raise InputError(f"a file with 'for {min(symbols)} in' cannot have a parameter too")
        symbols.update([parameter] if parameter else [])
        marks = ("+/-", "\xb1", *(f"{name}(" for name in OPENINGS))
        if symbols or ((note or not by_program) and any(mark in text for mark in marks)):
            return cls(symbols)
        return None

    def pieces(self, line: str) -> Iterator[tuple[str, str]]:
        """Each stretch of other text, with the token that follows it, if one does."""
        if clause := _CLAUSE.search(line):
            self.clauses[clause[0]] = self._interval(*clause.groups())
            *earlier, (last, _) = self.pieces(line[: clause.start()])
            yield from (*earlier, (last + " ;", clause[0]), (line[clause.end() :], ""))
            return
        start = 0
        for ball in timed(_BALL.finditer(line)) if PLUS_MINUS.search(line) else ():
            *earlier, (last, _) = self._pieces(line[start : ball.start()])
            token, start = f"({''.join(ball[0].strip('()').split())})", ball.end()
            self.tokens.add(token)
            yield from (*earlier, (last, token))
        yield from self._pieces(line[start:])

    def _pieces(self, line: str) -> Iterator[tuple[str, str]]:
        if "+/-" in line or " \xb1" in line:
            raise InputError("write a ball as two plain numbers, as in sqrt(2) * (1 +/- 0.01)")
        if not (self.symbols or "(" in line):
            yield line, ""
            return
        bases = self.symbols and {*self.symbols, ")"}
        line = _POWER_OVER.sub(lambda m: f"{m[1]}{m[2]} / " if m[1] in bases else m[0], line)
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

    def _interval(self, symbol: str, text: str) -> tuple[str, Exact | None, Exact | None]:
        from cpc_mp.fields.sympy_numbers import parameter_name

        inside, depths = text[1:-1], accumulate((c == "(") - (c == ")") for c in text[1:-1])
        commas = [k for k, depth in enumerate(depths) if inside[k] == "," and not depth]
        if len(commas) != 1:
            raise InputError(f"{quoted(text)} is not an interval such as [-1, 1/2] or [0, inf)")
        ends: list[Exact | None] = []
        words = inside[: commas[0]].strip(), inside[commas[0] + 1 :].strip()
        for word, side, bracket in zip(words, (LOWER, UPPER), (text[0], text[-1]), strict=True):
            if is_infinity(word := re.sub("oo$", "inf", word)):
                ends.append(infinite(word, side))
            elif bracket in "()":
                raise InputError(f"{quoted(text)} must hold its finite ends; write [ and ]")
            else:
                ends.append(self.value(word))
        return parameter_name(symbol), ends[0], ends[1]

    def _token(self, name: str, line: str, start: int) -> str:
        after = line[start + len(name) : start + len(name) + 1]
        if name.removesuffix(".") in self.symbols and after not in ("[", ":"):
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
        if text not in self._values and (ball := _BALL.fullmatch(text.removeprefix("-").strip())):
            self._values[text] = -as_interval(ball[0]) if text[0] == "-" else as_interval(ball[0])
        if text not in self._values:
            from cpc_mp.fields.data import as_datum
            from cpc_mp.fields.sympy_numbers import within_limits

            formula = parse(text, self.symbols)
            self._values[text] = as_datum(within_limits(formula))
        return self._values[text]
