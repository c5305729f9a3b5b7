"""The rows of an LP file."""

import re
from collections.abc import Iterator
from dataclasses import replace

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import (
    LOWER,
    MINUS_ONE,
    UPPER,
    ZERO,
    Draft,
    Values,
    is_infinity,
    unsupported,
    without_zeros,
)
from cpc_mp.formats.lp.bounds import Sides, asks_for_negatives, note_strict, set_side
from cpc_mp.formats.lp.expressions import Expression, Expressions
from cpc_mp.formats.lp.names import Variables
from cpc_mp.formats.lp.tokens import (
    RELATION,
    RELATIONS,
    SIGNS,
    Tokens,
    at_end,
    take_end,
    take_relation,
)
from cpc_mp.model.for_all import ForAll
from cpc_mp.model.items import Row, unchecked_row

_NUMBERING = re.compile(r"\((?!0\.)[\w.]++\)")


class RowList:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.labelled: dict[str, Sides] = {}
        self._rows: list[tuple[str | None, Expression, Sides, int]] = []

    def add(self, label: str | None, expression: Expression, sides: Sides) -> None:
        move_constant(self._draft, expression, sides)
        self._rows.append((label, expression, sides, self._draft.line))
        if label:
            self.labelled[label] = sides

    @property
    def count(self) -> int:
        return len(self._rows)

    def named(self, prefix: str) -> Iterator[Row]:
        for position, (name, expression, sides, line) in enumerate(self._rows, 1):
            self._draft.line = line
            if name is None:
                name = f"{prefix}{position}"
                while name in self.labelled:
                    name += "_"
            for side in sides.strict:
                note_strict(self._draft, "row", name, side)
            yield unchecked_row(
                name, without_zeros(expression.coefficients), sides.get(LOWER), sides.get(UPPER)
            )


def move_constant(draft: Draft, expression: Expression, sides: Sides) -> None:
    """Make the sides those of the expression's variables alone."""
    if constant := expression.constant:
        for side, value in sides.items():
            sides[side] = None if value is None else draft.sum(value, -constant)


def check_opening(tokens: Tokens, draft: Draft, label: str | None) -> list[tuple[int, str]]:
    """What opens a row may be a label or a heading, not a term. Returns a number such as `2.`"""
    first = tokens.peek()
    if first == "(" and ")" in (ahead := tokens.items[tokens.at : tokens.at + 4]):
        *inside, last = ahead[: ahead.index(")")]
        text = "".join([*inside, last, ")"])
        is_apart = not label and text in tokens.words and _NUMBERING.fullmatch(text)
        if (not label and text[1:-1].isdigit()) or (is_apart and last not in draft.columns):
            tokens.take()
            raise InputError(
                f"{quoted(text)} may be a label or a factor; "
                "end a label with a colon, and write a factor without parentheses"
            )
    if label or first in draft.columns or not first[0].isalnum() or draft.by_program:
        return []
    line, is_harmless = tokens.lines[tokens.at], first == "1." and tokens.peek(1) in tokens.names
    if first[-1] == "." and first[:-1].isdigit():
        return [] if is_harmless else [(line, first)]
    if tokens.starts_line(1) and tokens.peek(1) not in RELATIONS:
        edits = "put \\ before a heading, and join the start of a row to its next line"
        draft.doubt(f"{quoted(first)} is alone on its line; {edits}", line)
    return []


class Rows:
    def __init__(
        self,
        tokens: Tokens,
        draft: Draft,
        values: Values,
        variables: Variables,
        expressions: Expressions,
    ) -> None:
        self._tokens = tokens
        self._draft = draft
        self._values = values
        self._expressions = expressions
        self._variables = variables
        self._rows = RowList(draft)
        self.meant_as_bounds: dict[str, int] = {}
        self.numbered: list[tuple[int, str]] = []

    def read(self, label: str | None) -> None:
        tokens, draft = self._tokens, self._draft
        if label in self._rows.labelled:
            raise InputError(f"two rows are named {quoted(label)}")
        if tokens.peek(2) == ":" and tokens.at_label() and tokens.peek().upper() in ("S1", "S2"):
            raise unsupported(tokens.take() + "::", "SOS constraints")
        self.numbered += check_opening(tokens, draft, label)
        sides, known = Sides(), len(draft.columns)
        if self._expressions.left_side_length() and not self._at_row_of_constants():
            number, relation = self._expressions.number(), tokens.take()
            self._set_number(sides, -RELATIONS[relation], number, relation)
        first_line = draft.line
        is_empty = not sides and tokens.peek() in RELATIONS and (label or tokens.starts_line())
        self._variables.has_unlabelled_row |= not label
        expression = Expression() if is_empty else self._expressions.read()
        if sides and not label and draft.line > first_line and tokens.peek() in RELATIONS:
            edits = "give a name to each row, or to the one row with two sides"
            draft.doubt(f"the text up to line {draft.line} may be two rows; {edits}", first_line)
        self._variables.note_sides(expression.coefficients, len(draft.columns))
        if not sides or tokens.peek() in RELATIONS:
            self._read_right_side(expression, sides)
        take_end(tokens, "the end of the row")
        if tokens.formulas and tokens.peek() in tokens.formulas.clauses:
            draft.intervals[self._rows.count] = *tokens.formulas.clauses[tokens.take()], draft.line
            take_end(tokens, "the end of the row")
        self._rows.add(label, expression, sides)
        if (
            not label
            and len(expression.coefficients) == 1
            and self._rows.count - 1 not in draft.intervals
        ):
            self._note_sign_restriction(expression, sides)
            is_new = len(draft.columns) > known
            self._variables.note_alone(min(expression.coefficients), is_new, sides == {LOWER: 0})
        elif is_empty and not label and any(sides.values()) and not draft.by_program:
            raise InputError("this row has no terms; join it to its line, or give it a name")

    def _at_row_of_constants(self) -> bool:
        """`0 <= 3` is a whole row, where `0 <= 3 x` has only begun."""
        tokens, length = self._tokens, self._expressions.value_length
        right = length() + 1
        end = right + length(right)
        is_whole = end > right and tokens.starts_line(end) and tokens.peek(end) not in RELATIONS
        return is_whole and not is_infinity(tokens.peek(end - 1))

    def _set_number(self, sides: Sides, side: int, number: str, relation: str) -> None:
        set_side(sides, side, self._values.right_side(number, side), relation)

    def _read_right_side(self, left: Expression, sides: Sides) -> None:
        """Variables on the right move to the left."""
        tokens, expressions = self._tokens, self._expressions
        relation = take_relation(tokens, f"+, - or {RELATION}")
        length = expressions.value_length()
        is_alone = length and at_end(tokens, length) and not self._continues_at(length)
        if is_alone or (length and is_infinity(tokens.peek(length - 1))):
            self._set_number(sides, RELATIONS[relation], expressions.number(), relation)
            return
        known = len(self._draft.columns)
        right = self._read_sum_on_right()
        if right.coefficients and sides:
            raise InputError("a row with two relations can have variables only between them")
        self._variables.note_sides((), known)
        set_side(sides, RELATIONS[relation], right.constant, relation)
        right.constant = ZERO
        left.add(self._draft, right, MINUS_ONE)

    def _read_sum_on_right(self) -> Expression:
        """It ends with its line, since a line that opens with a sign is usually a new row."""
        tokens = self._tokens
        right = self._expressions.read(within_line=True)
        if tokens.peek() not in SIGNS:
            return right
        line = tokens.lines[tokens.at]
        if self._continues_at(0):
            edits = "give it one, or move its sign to the end of the line above to go on with that"
            self._draft.doubt(f"this line has no relation; {edits}", line)
            right.add(self._draft, self._expressions.read())
        elif tokens.lines[tokens.next_boundary()] > line:
            raise InputError(
                f"line {line} may continue this row or begin the next; "
                "name the rows, or move its sign to the end of this line"
            )
        return right

    def _continues_at(self, ahead: int) -> bool:
        """Whether terms follow that cannot be a row of their own, for want of a relation."""
        tokens = self._tokens
        if tokens.peek(ahead) not in SIGNS:
            return False
        return tokens.items[tokens.next_boundary(ahead)] not in RELATIONS

    def _note_sign_restriction(self, expression: Expression, sides: Sides) -> None:
        [(name, coefficient)] = expression.coefficients.items()
        if coefficient == 1 and asks_for_negatives(sides):
            self.meant_as_bounds.setdefault(name, self._draft.line)

    def finish(self) -> None:
        draft = self._draft
        for place, row in enumerate(self._rows.named("r")):
            if place in draft.intervals:
                *interval, draft.line = draft.intervals[place]
                is_strict = any(
                    ("row", row.name, s, True) in draft.bound_doubts for s in ("lower", "upper")
                )
                draft.for_all.append(
                    ForAll.of(replace(row, strict=True) if is_strict else row, *interval)
                )
            else:
                draft.rows.append(row)
