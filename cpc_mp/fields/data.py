"""sympy's expressions as the data of a model."""

import operator
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import sympy

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import fraction
from cpc_mp.core.text import quoted
from cpc_mp.fields.balls import enclosure, require_real
from cpc_mp.fields.formula import Formula, has_ball, is_rational, symbols
from cpc_mp.fields.interval import Interval
from cpc_mp.fields.sympy_numbers import Expression, Sealed, from_sympy

_BALL_BITS = 256  # to which a constant is taken where it meets a ball


def as_datum(x: Expression) -> Any:
    """As a model holds it: a `Fraction` if sympy sees that it is rational, and a ball as such."""
    if not any(not sealed.is_number for sealed in x.atoms(Sealed)):
        return fraction(x) if x.is_Rational else x
    if names := symbols(formula := from_sympy(x)):
        raise InputError(f"a ball cannot be part of a function of {min(names)}")
    return _interval_of(formula)


def _interval_of(formula: Formula) -> Any:
    if is_rational(formula):
        return fraction(formula)
    if formula[0] in ("+", "*"):
        return reduce(
            operator.add if formula[0] == "+" else operator.mul, map(_interval_of, formula[1:])
        )
    if formula[0] == "ball":
        return Interval(*map(fraction, formula[1:]))
    require_real(formula)
    return Interval(*map(fraction, enclosure(formula, 64 if has_ball(formula) else _BALL_BITS)))


def checked_datum(x: Expression, convert: Callable[[Any], Any]) -> Any:
    """The expression for a model, with each float as the rational that `convert` takes it for."""
    if not isinstance(x, sympy.Expr) or x.is_Matrix:
        raise InputError(f"{quoted(str(x))} is not a number")
    if floats := x.atoms(sympy.Float):
        x = x.xreplace({f: sympy.Rational(*convert(f).as_integer_ratio()) for f in floats})
    _require_usable(x)
    return as_datum(x)


@lru_cache(4096, typed=True)
def _require_usable(x: Expression) -> None:
    if not symbols(formula := from_sympy(x)):
        require_real(formula)
