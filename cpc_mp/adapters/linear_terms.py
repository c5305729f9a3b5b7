"""A sympy expression as exact coefficients of its variables.

The tree is walked, never expanded: expanding can take for ever, and would round any floats.
"""

from typing import Any

import sympy
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.printing.str import StrPrinter

from cpc_mp.adapters.linear_form import ONE, ZERO, LinearForm
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import exact
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.model.conversion import Conversion

Expression = Any  # sympy has no type annotations to build on
_HINT = (
    "; if a symbol t is no unknown, write for_all(relation, (t, low, high)) for one x that keeps "
    "the relation at every t, or parameter=(t, low, high) for another optimum at each t"
)


class SymbolicConversion(Conversion):
    """A `Conversion` that knows which symbol, if any, is the parameter and no variable."""

    parameter: Expression = None


class _AnyLength(StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: Expression) -> str:
        return fraction_text(number)

    _print_Integer = _print_Rational


def spelled(expression: Expression) -> str:
    """As `str`, but with integers of any length."""
    return str(_AnyLength().doprint(expression))


def shown(expression: Expression) -> str:
    return quoted(" ".join(spelled(expression).split()), width=80)


class _NotLinear(Exception):
    def __init__(self, term: Expression) -> None:
        self.term = term


def linear(expression: Expression, place: str, convert: SymbolicConversion) -> LinearForm:
    """Raises `InputError` with the first term that is not linear."""
    try:
        return _linear(expression, place, convert)
    except _NotLinear as fault:
        hint = _HINT * (convert.parameter is None and len(fault.term.free_symbols) > 1)
        raise InputError(f"{place}: the term {shown(fault.term)} is not linear{hint}") from None


def _linear(expression: Expression, place: str, convert: SymbolicConversion) -> LinearForm:
    if not isinstance(expression, sympy.Basic) or expression.is_Rational or expression.is_Float:
        return LinearForm(exact(expression, place, convert), {})
    if isinstance(expression, sympy.Poly):
        return _linear(expression.as_expr(), place, convert)
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError(f"{place}: {shown(expression)} is not a scalar expression")
    if _is_datum(expression, convert):
        try:
            return LinearForm(exact(expression, place, convert), {})
        except InputError:  # doit finds a Sum, but would also evaluate gamma(10**7)
            return LinearForm(exact(expression.doit(), place, convert), {})
    if expression.is_Add:
        return LinearForm.sum(_linear(term, place, convert) for term in expression.args)
    if expression.is_Mul:
        return _product(expression, place, convert)
    evaluated = expression.doit()  # a Sum, or anything built with evaluate=False
    if evaluated != expression:
        return _linear(evaluated, place, convert)
    if not isinstance(expression, sympy.Symbol | sympy.Indexed | MatrixElement):
        raise _NotLinear(expression)
    if not all(index.is_Integer for index in getattr(expression, "indices", ())):
        raise InputError(f"{place}: the index of {shown(expression)} is not a whole number")
    return LinearForm(ZERO, {expression: ONE})


def _is_datum(expression: Expression, convert: SymbolicConversion) -> bool:
    """A sum or a product is walked if it may hold floats, which sympy would round."""
    is_walked = expression.is_Add or expression.is_Mul
    if (is_walked and convert.parameter is None) or expression.free_symbols - {convert.parameter}:
        return False
    return not expression.has(sympy.Indexed, *[sympy.Float] * is_walked)


def _product(term: Expression, place: str, convert: SymbolicConversion) -> LinearForm:
    product = LinearForm(ONE, {})
    for factor in term.args:
        try:
            part = _linear(factor, place, convert)
        except _NotLinear:
            raise _NotLinear(term) from None
        if not part.terms:
            product = product.times(part.constant)
        elif product.terms:
            raise _NotLinear(term)
        else:
            product = part.times(product.constant)
    return product
