"""One relation of an lp_solve file, which may be a row, a bound or the other side of a row."""

from fractions import Fraction

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import (
    LOWER,
    MINUS_ONE,
    Bound,
    Draft,
    Values,
    has_exponent,
    infinite,
    sign_of,
)
from cpc_mp.formats.lp.bounds import ColumnBounds, Sides, set_side
from cpc_mp.formats.lp.expressions import Expression, Expressions
from cpc_mp.formats.lp.names import Variables
from cpc_mp.formats.lp.rows import RowList, check_opening, move_constant
from cpc_mp.formats.lp.tokens import RELATION, RELATIONS, Tokens, take_relation

_INFINITY = 10**30
_Part = Expression | str  # what stands beside a relation: a sum, or the text of a single number


class Relations:
    def __init__(
        self,
        tokens: Tokens,
        draft: Draft,
        values: Values,
        variables: Variables,
        expressions: Expressions,
        bounds: ColumnBounds,
    ) -> None:
        self._tokens = tokens
        self._draft = draft
        self._values = values
        self._expressions = expressions
        self._bounds = bounds
        self._variables = variables
        self.rows = RowList(draft)
        self.numbered: list[tuple[int, str]] = []

    def read(self) -> None:
        tokens = self._tokens
        label, start = tokens.label(), tokens.at
        if label and tokens.peek() in RELATIONS:
            self._read_other_side(label)
            return
        self.numbered += check_opening(tokens, self._draft, label)
        known = len(self._draft.columns)
        subject, sides = self._read_chain()
        if label in self.rows.labelled:
            self.rows.add(None, subject, sides)
        elif not label and self._is_bound(subject, start):
            self._set_bound(subject, sides)
            is_new = len(self._draft.columns) > known
            self._variables.note_alone(min(subject.coefficients), is_new, sides == {LOWER: 0})
        else:
            self.rows.add(label, subject, sides)

    def _read_other_side(self, label: str) -> None:
        """`c: <= 6` after the row c."""
        if label not in self.rows.labelled:
            raise InputError(f"{quoted(label)} is given a side, but no row above has that name")
        relation = self._tokens.take()
        self._set_side(self.rows.labelled[label], relation, self._part(), 1)

    def _read_chain(self) -> tuple[Expression, Sides]:
        tokens = self._tokens
        sides = Sides()
        left = self._part()
        relation = take_relation(tokens, f"+, - or {RELATION}")
        known = len(self._draft.columns)
        right = self._part()
        if tokens.peek() in RELATIONS or (_has_variables(right) and not _has_variables(left)):
            self._set_side(sides, relation, left, -1)
            if tokens.peek() in RELATIONS:
                relation = tokens.take()
                self._set_side(sides, relation, self._part(), 1)
            subject = self._sum(right)
            self._variables.note_sides(subject.coefficients, len(self._draft.columns))
            return subject, sides
        subject = self._sum(left)
        self._variables.note_sides(subject.coefficients, known)
        if isinstance(right, Expression):
            subject.add(self._draft, right, MINUS_ONE)
            right = Expression()
        self._set_side(sides, relation, right, 1)
        return subject, sides

    def _part(self) -> _Part:
        length = self._expressions.value_length()
        after = self._tokens.peek(length)
        if length and (after == ";" or after in RELATIONS):
            return self._expressions.number()
        return self._expressions.read()

    def _sum(self, part: _Part) -> Expression:
        if isinstance(part, Expression):
            return part
        self._expressions.constants.append((self._draft.line, part))
        return Expression(constant=self._values[part])

    def _set_side(self, sides: Sides, relation: str, part: _Part, direction: int) -> None:
        """`direction` is 1 if the part stands to the right of the relation, and -1 if left."""
        if _has_variables(part):
            raise InputError(
                "a row with two sides can have variables only between them; "
                "a semicolon may be missing"
            )
        side = direction * RELATIONS[relation]
        value = part.constant if isinstance(part, Expression) else self._limit(part, side)
        set_side(sides, side, value, relation)
        sides.strict = ()  # in lp_solve, < is the usual spelling

    def _limit(self, number: str, side: int) -> Bound:
        value = self._values.right_side(number, side)
        if value and has_exponent(number) and abs(value) >= _INFINITY:
            return infinite(number, side)
        return value

    def _is_bound(self, subject: Expression, start: int) -> bool:
        """One variable, written once: `x + x <= 4` is a row, and so is `t x <= 4`."""
        if len(subject.coefficients) != 1:
            return False
        [(name, coefficient)] = subject.coefficients.items()
        return (
            bool(sign_of(coefficient))
            and self._tokens.items[start : self._tokens.at].count(name) == 1
        )

    def _set_bound(self, subject: Expression, sides: Sides) -> None:
        [(name, coefficient)] = subject.coefficients.items()
        move_constant(self._draft, subject, sides)
        bounds = sides if coefficient == 1 else _divided(self._draft, sides, coefficient)
        self._bounds.tighten(name, bounds)


def _has_variables(part: _Part) -> bool:
    return isinstance(part, Expression) and bool(part.coefficients)


def _divided(draft: Draft, sides: Sides, divisor: Fraction) -> Sides:
    flip, bounds = sign_of(divisor) or 1, Sides()
    for side, value in sides.items():
        bounds[flip * side] = None if value is None else draft.product(value, 1 / divisor)
    return bounds
