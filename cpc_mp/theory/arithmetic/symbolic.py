"""The three kinds of step in a lemma's proof. Each is true only if sympy establishes it."""

from typing import Any

import sympy

Expression = Any  # sympy has no static types


def is_identity(left: Expression, right: Expression) -> bool:
    numerator, _ = sympy.fraction(sympy.together(sympy.expand(left - right)))
    return bool(sympy.expand(numerator) == 0)


def is_positive(expression: Expression) -> bool:
    """For all positive values of its symbols: a ratio of polynomials with one sign throughout."""
    parts = [sympy.expand(part) for part in sympy.fraction(sympy.together(expression))]
    terms = [term for part in parts for term in sympy.Add.make_args(part)]
    return all(term.is_positive for term in terms) or all(term.is_negative for term in terms)


def has_limit(expression: Expression, symbol: Expression, limit: Expression) -> bool:
    """As the symbol goes to infinity."""
    return bool(sympy.simplify(sympy.limit(expression, symbol, sympy.oo) - limit) == 0)
