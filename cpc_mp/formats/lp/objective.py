"""The sense and the objective, which open an LP file."""

from cpc_mp.formats.draft import Draft, unsupported
from cpc_mp.formats.lp.expressions import Expressions
from cpc_mp.formats.lp.headers import at_section, take_header
from cpc_mp.formats.lp.keywords import RELATIONS, SEPARATORS
from cpc_mp.formats.lp.tokens import END_OF_FILE, Tokens


def read_objective(tokens: Tokens, draft: Draft, expressions: Expressions) -> str:
    """Returns the z of `max z = ...`, or else an empty string."""
    if tokens.keyword()[0] not in ("minimize", "maximize"):
        raise tokens.unexpected("Minimize or Maximize")
    draft.maximize = take_header(tokens)[0] == "maximize"
    if tokens.peek().lower() == "multi-objectives":
        raise unsupported(tokens.take(), "several objectives")
    symbol = ""
    if not at_section(tokens):
        tokens.label()
        symbol = _take_symbol(tokens)
    if symbol or not (tokens.keyword()[1] > 1 or (tokens.starts_line() and at_section(tokens))):
        objective = expressions.read()
        draft.costs, draft.constant = objective.coefficients, objective.constant
        tokens.skip(*SEPARATORS, ".")
    if tokens.peek() == END_OF_FILE or tokens.keyword()[0]:
        return symbol
    if tokens.at_label() and _ends_without_relation(tokens):
        raise unsupported(tokens.take(), "several objectives")
    raise tokens.unexpected("+, - or Subject To")


def _take_symbol(tokens: Tokens) -> str:
    """Take `z =` or `f(x, y) =`."""
    symbol, length = tokens.peek(), 1
    if symbol not in tokens.names:
        return ""
    if tokens.peek(1) == "(":
        length = 2
        while tokens.peek(length) == "," or tokens.peek(length) in tokens.names:
            length += 1
        if tokens.peek(length) == ")":
            length += 1
    if tokens.peek(length) != "=":
        return ""
    tokens.at += length + 1
    return symbol


def _ends_without_relation(tokens: Tokens) -> bool:
    """Then the next statement is a second objective, and not a row that lacks its header."""
    return tokens.items[tokens.next_boundary(2)] not in RELATIONS
