"""The relations and numbers around a row or a bound, and where the statement ends."""

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import BOTH, LOWER, SIDE_NAMES, UPPER, Bound, Draft, sign_of
from cpc_mp.formats.lp.tokens import END_OF_FILE, RELATIONS, SEPARATORS, Tokens

RELATION = "a relation (<=, >= or =)"


class Sides(dict[int, Bound]):
    """The sides of a row or a column, by LOWER and UPPER."""

    strict: tuple[int, ...] = ()  # those that were typed with < or >


def asks_for_negatives(sides: Sides) -> bool:
    """A textbook's `x <= 0` or `x >= -5` is meant to replace x >= 0, which a row does not."""
    if LOWER in sides:
        return sides[LOWER] is None or sign_of(sides[LOWER]) == -1
    return sides[UPPER] is not None and sign_of(sides[UPPER]) in (-1, 0)


def note_strict(draft: Draft, kind: str, name: str, side: int, *, is_strict: bool = True) -> None:
    if not is_strict:
        draft.bound_doubts.pop((kind, name, SIDE_NAMES[side], True), None)
    elif not draft.by_program:
        mark = "<" if side == UPPER else ">"
        edits = f"write {mark}= if that is meant, or else {mark}= with a margin such as 0.001"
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
