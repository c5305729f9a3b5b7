"""Formulas from and to sympy's expressions, which are how a user sees them."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from numbers import Rational
from typing import Any

import sympy
from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError, Undecided
from cpc_mp.core.rationals import fraction
from cpc_mp.core.text import quoted
from cpc_mp.fields.balls import ball, require_real, rounded
from cpc_mp.fields.extension import extension_of
from cpc_mp.fields.formula import (
    CONSTANTS,
    DERIVED,
    FUNCTIONS,
    HALF,
    ONE,
    Formula,
    add,
    call,
    is_rational,
    multiply,
    power,
    symbols,
)
from cpc_mp.fields.spelling import RESERVED, text

Expression = Any  # sympy has no type annotations to build on


@lru_cache(4096, typed=True)
def from_sympy(x: Expression) -> Formula:
    """The tree is walked, and nothing in it is simplified or rounded."""
    if x.is_Rational:
        return mpq(x.p, x.q)
    if x.is_Add or x.is_Mul or x.is_Pow:
        return (add if x.is_Add else multiply if x.is_Mul else power)(*map(from_sympy, x.args))
    name = type(x).__name__
    if x.is_Symbol and name in ("Symbol", "Dummy"):
        return ("symbol", parameter_name(x.name))
    if x.is_NumberSymbol and str(x) in (*CONSTANTS, "E", "GoldenRatio"):
        named = {
            "E": call("exp", ONE),
            "GoldenRatio": multiply(HALF, add(ONE, call("sqrt", mpq(5)))),
        }
        return named.get(str(x), (str(x),))
    if isinstance(x, sympy.CRootOf):
        coefficients = x.poly.clear_denoms()[1].all_coeffs()
        return ("root", tuple(map(int, reversed(coefficients))), int(x.index))
    if isinstance(x, sympy.AlgebraicNumber):
        return from_sympy(x.as_expr())
    if (
        (name in FUNCTIONS or name in DERIVED)
        and type(x) is getattr(sympy, name)
        and len(x.args) == 1
    ):
        return call(name, from_sympy(x.args[0]))
    if x.is_Float:
        raise InputError(f"{quoted(str(x))} is a float, and not exact")
    if x.is_real is False or x is sympy.nan:
        raise InputError(f"{quoted(str(x))} is not a finite real number")
    known = ", ".join(("sqrt", "CRootOf", "pi", *FUNCTIONS))
    raise InputError(f"{quoted(str(x))} is not made of what is known here, such as {known}")


def parameter_name(name: str) -> str:
    if not name.isidentifier() or name in RESERVED:
        raise InputError(f"{quoted(name)} cannot name a parameter; use a plain name such as t")
    return name


def to_sympy(formula: Formula, symbol: Expression = None) -> Expression:
    """`symbol` is the user's own for the parameter, which may carry assumptions."""
    if is_rational(formula):
        return sympy.Rational(int(formula.numerator), int(formula.denominator))
    name, *arguments = formula
    if name == "symbol":
        return sympy.Symbol(arguments[0]) if symbol is None else symbol
    if name == "root":
        return _crootof(*arguments)
    if name in CONSTANTS:
        return getattr(sympy, name)
    build = {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow}.get(name) or getattr(sympy, name)
    return build(*(to_sympy(argument, symbol) for argument in arguments))


@lru_cache(256)
def _crootof(coefficients: tuple[int, ...], index: int) -> Expression:
    return sympy.CRootOf(sympy.Poly(coefficients[::-1], sympy.Symbol("x")), index)


def as_datum(x: Expression) -> Any:
    """As a model holds it: a `Fraction` if sympy sees that it is rational."""
    return fraction(x) if x.is_Rational else x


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


def within_limits(formula: Formula) -> Expression:
    """sympy is given only what has kept within the limits."""
    extension_of([formula]).evaluate(formula)
    return to_sympy(formula)


def near_rational(formula: Formula, bits: int) -> mpq:
    """Zero for a constant that no number of digits within the limit tells from zero."""
    if is_rational(formula):
        return formula
    if names := symbols(formula):
        raise InputError(f"{quoted(text(formula))} depends on {min(names)}")
    try:
        return rounded(lambda: ball(formula), bits)
    except Undecided:
        return mpq(0)


class Numbers(Mapping[str, Any]):
    """sympy's numbers by name. Each is built when it is asked for, since that is slow."""

    def __init__(self, formulas: Mapping[str, Formula], symbol: Expression = None) -> None:
        self.formulas, self._symbol = formulas, symbol

    def __getitem__(self, name: str) -> Expression:
        return to_sympy(self.formulas[name], self._symbol)

    def __contains__(self, name: object) -> bool:
        return name in self.formulas

    def __iter__(self) -> Iterator[str]:
        return iter(self.formulas)

    def __len__(self) -> int:
        return len(self.formulas)

    def __or__(self, other: Mapping[str, Any]) -> dict[str, Any]:
        return {**self, **other}

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: {text(f)}" for name, f in self.formulas.items()) + "}"


def formula_of(number: object) -> Formula:
    """Of a rational of any library, or of one of sympy's exact expressions."""
    if isinstance(number, sympy.Expr):
        return from_sympy(number)
    if not isinstance(number, Rational) or not number.denominator:
        raise InputError("it is not an exact number")
    return mpq(int(number.numerator), int(number.denominator))  # numpy's integers would overflow


def formulas_of(numbers: Mapping[str, Any]) -> Mapping[str, Formula]:
    if isinstance(numbers, Numbers):
        return numbers.formulas
    return {name: formula_of(number) for name, number in timed(numbers.items())}
