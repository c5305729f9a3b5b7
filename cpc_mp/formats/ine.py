"""The inequalities of cdd and lrs. The row `b a1 ... ad` says b + a'x >= 0, and x is free."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from fractions import Fraction

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import count_of, quoted
from cpc_mp.formats.decoding import lines_of
from cpc_mp.formats.draft import Draft, Values, is_number
from cpc_mp.model.items import unchecked_row

# In place of the count of rows, lrs writes five stars.
_COMMENT = re.compile(r"(?<!\S)(?:[#%]|\*(?!\*{4}\s++[0-9]++\s++\w++\s*+$))")
_COUNT = re.compile(r"[0-9]{1,9}")
_NUMBER_TYPES = ("integer", "rational", "real")
_EQUATIONS = ("linearity", "equality", "partial_enum", "partial_enumeration")
_SENSES = {"maximize": True, "maximise": True, "minimize": False, "minimise": False}
_COLUMNS_WITHOUT_DATA = 10**4
_MEANINGFUL = (*_EQUATIONS, *_SENSES, "nonnegative", "max", "min")  # other options steer a search


def read_ine(text: str, draft: Draft) -> None:
    _Reader(text, draft).read()


def _lines(text: str, draft: Draft) -> Iterator[list[str]]:
    for draft.line, line in enumerate(lines_of(text), 1):
        check_time()
        if words := _COMMENT.split(line, maxsplit=1)[0].split():
            yield words


class _Reader:
    def __init__(self, text: str, draft: Draft) -> None:
        self._draft, self._values = draft, Values(draft)
        self._lines = _lines(text, draft)
        self._most_columns = max(len(text), _COLUMNS_WITHOUT_DATA)
        self._equations: dict[int, int] = {}  # the line that lists each
        self._is_nonnegative = self._has_objective = False

    def read(self) -> None:
        draft = self._draft
        height, width, rest = self._size(self._heading())
        names = [f"x{j}" for j in range(1, width)]
        draft.columns = dict.fromkeys(names, draft.line)
        draft.lower = {} if self._is_nonnegative else dict.fromkeys(names)
        numbers = self._matrix(rest, height, width)
        for words in self._lines:
            self._option(words, names)
        for number, draft.line in self._equations.items():
            if not 1 <= number <= len(numbers) // width:
                raise InputError(f"there is no row {number} to make an equation")
        for number, start in enumerate(timed(range(0, len(numbers), width)), 1):
            side, terms = -numbers[start], _terms(names, numbers[start + 1 : start + width])
            upper = side if number in self._equations else None
            draft.rows.append(unchecked_row(f"r{number}", terms, side, upper))

    def _heading(self) -> list[str]:
        """Before `begin`, any line that is not an option is a name or a remark."""
        for words in self._lines:
            word, has_numbers = words[0].lower(), len(words) > 1 and is_number(words[1])
            if word == "begin" and (len(words) == 1 or has_numbers):
                return words[1:]
            if "".join(words).lower().replace("-", "").startswith("vrep") or words == ["hull"]:
                raise _vertices(words[0])
            if word in _EQUATIONS and (has_numbers or len(words) == 1):
                self._note_equations(words)
            elif word in _SENSES and has_numbers:
                raise InputError(f"{quoted(words[0])} belongs after end")
            elif word == "nonnegative" and len(words) == 1:
                self._is_nonnegative = True
            elif word not in ("h-representation", "digits"):
                if has_numbers or word.startswith("non"):
                    _refuse_misspelt(words[0])
                self._draft.name = self._draft.name or " ".join(words)
        raise InputError("the file has no line 'begin'")

    def _size(self, words: list[str]) -> tuple[int | None, int, list[str]]:
        height, width, kind, *rest = self._at_least(3, words, "the size after begin")
        is_size = _COUNT.fullmatch(width) and (_COUNT.fullmatch(height) or height == "*****")
        if not is_size or not int(width) or kind.lower() not in _NUMBER_TYPES:
            found = quoted(f"{height} {width} {kind}")
            raise InputError(f"expected a size such as '4 3 rational' after begin, found {found}")
        if int(width) > self._most_columns:
            raise InputError(f"the file is too short for rows of {width} numbers")
        return (None if height == "*****" else int(height)), int(width), rest

    def _matrix(self, words: list[str], height: int | None, width: int) -> list[Fraction]:
        """Rows may be broken or joined anywhere, so only the count shows a slip."""
        numbers: list[Fraction] = []
        misfit = 0  # the first line that goes on past the end of a row, into the middle of one
        while True:
            is_last = bool(words) and words[-1].lower() == "end"
            before = len(numbers)
            numbers += map(self._values.__getitem__, timed(words[: len(words) - is_last]))
            if len(numbers) % width and len(numbers) // width > before // width:
                misfit = misfit or self._draft.line
            if is_last:
                break
            if not (words := next(self._lines, [])):
                raise InputError("the file has no line 'end', so it may be cut short")
        if len(numbers) != width * (len(numbers) // width if height is None else height):
            rows = "rows" if height is None else count_of(height, "row")
            raise InputError(
                f"the size says {rows} of {width}, but {count_of(len(numbers), 'number')} follow"
            )
        if misfit:
            edits = "mend the size, or begin each row on a line of its own"
            self._draft.doubt(f"a row of {width} numbers ends inside this line; {edits}", misfit)
        return numbers

    def _option(self, words: list[str], names: list[str]) -> None:
        word = words[0].lower()
        if word in _SENSES:
            self._objective(words, names)
        elif word in _EQUATIONS:
            self._note_equations(words)
        elif word == "hull":
            raise _vertices(words[0])
        elif word == "nonnegative":
            raise InputError(f"{quoted(words[0])} belongs before begin")
        elif word.startswith("strict_ineq"):
            raise InputError(f"{quoted(words[0])}: a linear program has no strict inequalities")
        elif word == "begin" or is_number(word):
            raise InputError(f"{quoted(words[0])} comes after end")
        else:
            _refuse_misspelt(words[0])

    def _objective(self, words: list[str], names: list[str]) -> None:
        draft, width = self._draft, len(names) + 1
        if self._has_objective:
            raise InputError(f"{quoted(words[0])}: several objectives are not supported")
        self._has_objective, draft.maximize = True, _SENSES[words[0].lower()]
        what = f"{count_of(width, 'number')} of the objective, with its constant first"
        given = self._at_least(width, words[1:], f"the {what}")
        if len(given) > width or not all(map(is_number, timed(given[1:]))):
            raise InputError(f"expected the {what}, found {quoted(' '.join(given))}")
        draft.constant, *costs = map(self._values.__getitem__, timed(given))
        draft.costs = _terms(names, costs)

    def _note_equations(self, words: list[str]) -> None:
        count, *listed = self._at_least(1, words[1:], "the count of equations")
        if _COUNT.fullmatch(count):
            listed = self._at_least(int(count), listed, "all the equations")
        if not all(map(_COUNT.fullmatch, [count, *listed])) or len(listed) != int(count):
            raise InputError(f"{quoted(words[0])} takes a count, and then that many rows' numbers")
        self._equations |= dict.fromkeys(map(int, listed), self._draft.line)

    def _at_least(self, count: int, words: list[str], what: str) -> list[str]:
        """The words, and those of as many further lines as it takes."""
        while len(words) < count:
            if not (more := next(self._lines, [])):
                raise InputError(f"the file ends before {what}")
            words += more
        return words


def _refuse_misspelt(word: str) -> None:
    for option in get_close_matches(word.lower()[:40], _MEANINGFUL, 1, 0.8):
        meant = f"{option}imize" if option in ("max", "min") else option
        raise InputError(f"{quoted(word)} is no option; write {meant}, or put * before a remark")


def _terms(names: list[str], numbers: list[Fraction]) -> dict[str, Fraction]:
    return {name: value for name, value in zip(names, numbers, strict=True) if value}


def _vertices(word: str) -> InputError:
    return InputError(
        f"{quoted(word)}: the file lists vertices, and only an H-representation is read; "
        "`lrs FILE model.ine` converts it"
    )
