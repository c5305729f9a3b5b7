"""The sides of a statement, and the bounds of columns: the section Bounds and `x, y >= 0`."""

import re

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import (
    BOTH,
    LOWER,
    ONE,
    SIDE_NAMES,
    UPPER,
    ZERO,
    Bound,
    Draft,
    Values,
    sign_of,
)
from cpc_mp.formats.lp.expressions import Expressions
from cpc_mp.formats.lp.names import Variables
from cpc_mp.formats.lp.tokens import (
    RELATION,
    RELATIONS,
    Tokens,
    at_end,
    matches,
    take_end,
    take_relation,
)

_FREE = ("free", "unrestricted", "urs")
_LISTED = re.compile(r"(?:[^,(\[]|\([^()]*+\)|\[[^\[\]]*+\])++")


class Sides(dict[int, Bound]):
    """The sides of a row or a column, by LOWER and UPPER."""

    strict: tuple[int, ...] = ()  # those that were typed with < or >


BINARY = Sides({LOWER: ZERO, UPPER: ONE})


def asks_for_negatives(sides: Sides) -> bool:
    """A textbook's `x <= 0` or `x >= -5` is meant to replace x >= 0, which a row does not."""
    if LOWER in sides:
        return sides[LOWER] is None or sign_of(sides[LOWER]) == -1
    return sides[UPPER] is not None and sign_of(sides[UPPER]) in (-1, 0)


def note_strict(draft: Draft, kind: str, name: str, side: int, *, is_strict: bool = True) -> None:
    if not is_strict:
        draft.bound_doubts.pop((kind, name, SIDE_NAMES[side], True), None)
    elif draft.is_strict or draft.intervals or not draft.by_program:
        mark = "<" if side == UPPER else ">"
        edits = f"write {mark}= if that is meant, or else give --strict (strict=True)"
        message = f"the answer hangs on whether {mark} is strict in {kind} {quoted(name)}; {edits}"
        draft.doubt_bound(kind, name, side, message, is_strict=True)


def set_side(sides: Sides, side: int, value: Bound, relation: str) -> None:
    """Set one side or, for `BOTH`, the two. No side may be set twice."""
    for each in (LOWER, UPPER) if side == BOTH else (side,):
        if each in sides:
            raise InputError(
                f"{quoted(relation)} cannot close two sides, which need <= or >= twice"
            )
        sides[each] = value
    if relation in ("<", ">") and value is not None:
        sides.strict += (side,)


class ColumnBounds:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._stated = {LOWER: draft.lower, UPPER: draft.upper}
        self._upper_lines: dict[str, int] = {}

    def replace(self, name: str, sides: Sides) -> None:
        for side in sides:
            self._set(name, side, sides)

    def tighten(self, name: str, sides: Sides) -> None:
        """Of two bounds on one side, both hold. The default of 0 is not one of them."""
        for side, value in sides.items():
            earlier = self._stated[side].get(name)
            if (
                earlier is None
                or (value is not None and _is_tighter(name, side * (earlier - value)))
                or (value == earlier and side in sides.strict)
            ):
                self._set(name, side, sides)

    def _set(self, name: str, side: int, sides: Sides) -> None:
        self._stated[side][name] = sides[side]
        if sides.strict or self._draft.bound_doubts:
            note_strict(self._draft, "column", name, side, is_strict=side in sides.strict)
        if side == UPPER:
            self._upper_lines[name] = self._draft.line

    def finish(self) -> None:
        draft = self._draft
        for name, line in timed(self._upper_lines.items()):
            upper = draft.upper[name]
            if upper is not None and name not in draft.lower and sign_of(upper) == -1:
                doubt_lower_bound(draft, name, line)


def doubt_lower_bound(draft: Draft, name: str, line: int | None = None) -> None:
    """For a variable that a line lets be negative, though its lower bound stays 0."""
    if name not in draft.lower and not draft.by_program:
        edits = "declare it free to lift that, or give it the bound >= 0 to keep it"
        message = f"{quoted(name)} still has the lower bound 0, on which the answer hangs; {edits}"
        draft.doubt_bound("column", name, LOWER, message, line)


def _is_tighter(name: str, gain: Exact) -> bool:
    if (sign := sign_of(gain)) is None:
        raise InputError(
            f"which of the two bounds of {quoted(name)} is the tighter depends on the parameter; "
            "give one of them a label, which makes it a row"
        )
    return sign > 0


class Bounds:
    """Reads bounds. With `splits_lists` the one token `x,y` is two variables, if both exist."""

    def __init__(
        self,
        tokens: Tokens,
        draft: Draft,
        values: Values,
        variables: Variables,
        expressions: Expressions,
        *,
        splits_lists: bool,
    ) -> None:
        self._tokens = tokens
        self._draft = draft
        self._values = values
        self._variables = variables
        self._expressions = expressions
        self._splits_lists = splits_lists
        self._bounds = ColumnBounds(draft)
        self.not_positive: dict[str, int] = {}  # as in `x, y <= 0`, with the line

    def is_next_among_rows(self) -> bool:
        """A relation on one variable is a row there, so this is a list or a free variable."""
        tokens, start = self._tokens, self._expressions.left_side_length()
        if tokens.peek(start) not in tokens.names:
            return False
        return bool(self._list_at(start)[0]) or (not start and self._is_free(1))

    def read(self, *, among_rows: bool) -> None:
        tokens, draft = self._tokens, self._draft
        start = self._expressions.left_side_length()
        names, length = self._list_at(start)
        sides = Sides()
        if start:
            number, relation = self._expressions.number(), tokens.take()
            self._set_number(sides, -RELATIONS[relation], number, relation)
        if not names and not self._variables.is_next():
            raise tokens.unexpected("a variable on its own")
        names = names or [tokens.peek()]
        tokens.at += length - 1
        tokens.take()
        self._read_right_side(sides)
        for value in sides.values() if len(names) > 1 else ():
            draft.count(value, len(names) - 1)
        set_bounds = self._bounds.tighten if among_rows else self._bounds.replace
        for name in timed(names):
            set_bounds(self._variables.declare_in_bound(name), sides)
        if among_rows and sides == {UPPER: 0}:
            self.not_positive |= dict.fromkeys(names, draft.line)
        is_followed = not among_rows and len(sides) == 2 and self._expressions.left_side_length()
        if not (self._is_free(1) or is_followed):
            take_end(tokens, "the end of the bound")

    def _read_right_side(self, sides: Sides) -> None:
        tokens = self._tokens
        if not sides and self._is_free(0):
            tokens.take()
            sides |= {LOWER: None, UPPER: None}
        elif not sides or tokens.peek() in RELATIONS:
            relation = take_relation(tokens, f"free or {RELATION}")
            self._set_number(sides, RELATIONS[relation], self._expressions.number(), relation)

    def _set_number(self, sides: Sides, side: int, number: str, relation: str) -> None:
        set_side(sides, side, self._values.bound(number, side), relation)

    def _is_free(self, ahead: int) -> bool:
        return self._tokens.peek(ahead).lower().removesuffix(".") in _FREE

    def _list_at(self, start: int) -> tuple[list[str], int]:
        """The variables of a list and its length in tokens, or else none and 1."""
        tokens, end = self._tokens, start
        names: list[str] = []
        comma = 0
        if "," not in tokens.peek(start) and not self._comma_length(start + 1):
            return names, 1
        while tokens.peek(end) in tokens.names and not (
            start and names and tokens.starts_line(end)
        ):
            check_time()
            names += self._parts(tokens.peek(end))
            comma = self._comma_length(end + 1)
            end += 1 + comma
            if not comma:
                break
        end -= comma  # what follows a last comma is another statement
        if len(names) > 1 and self._closes_list(start, end):
            return names, end - start
        return [], 1

    def _comma_length(self, ahead: int) -> int:
        """The count of tokens in the `,` or `and` or `, and` between two names, or else 0."""
        tokens = self._tokens
        length = int(tokens.peek(ahead) == ",")
        return length + (
            tokens.at_conjunction(ahead + length) and not tokens.starts_line(ahead + length)
        )

    def _closes_list(self, start: int, end: int) -> bool:
        """`1 <= x, y >= 2` and `1 <= x, y + z <= 2` are two statements each."""
        tokens = self._tokens
        closing = RELATIONS.get(tokens.peek(end))
        if not start:
            return closing is not None or self._is_free(end)
        if closing is None:
            return at_end(tokens, end)
        return closing == RELATIONS[tokens.peek(start - 1)] != BOTH

    def _parts(self, token: str) -> list[str]:
        if self._splits_lists and "," in token and token not in self._draft.columns:
            parts = matches(_LISTED, token)
            if ",".join(parts) == token and self._tokens.names.issuperset(parts):
                return parts
        return [token]

    def finish(self, binaries: list[str]) -> None:
        self._bounds.finish()
        for name in timed(binaries):
            self._bounds.tighten(name, BINARY)
