"""Formulas from and to sympy's expressions, which are how a user sees them."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import count
from numbers import Rational
from typing import Any

import sympy
from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError, Undecided
from cpc_mp.core.text import quoted
from cpc_mp.fields.balls import ball, flint_setting, require_real, rounded
from cpc_mp.fields.formula import (
    CONSTANTS,
    DERIVED,
    HALF,
    ONE,
    Formula,
    add,
    call,
    has_ball,
    is_rational,
    kind,
    multiply,
    parts,
    power,
    size,
    symbols,
)
from cpc_mp.fields.functions import ELEMENTARY, NAMES
from cpc_mp.fields.spelling import RESERVED, text

Expression = Any  # sympy has no type annotations to build on
_SMALL = 1000  # sympy evaluates gamma and its like at once, so only up to this argument
_MOST_PARTS = 30  # of a function that sympy is given
_serials = count()


class Sealed(sympy.AtomicExpr):  # type: ignore[misc]
    """A constant that sympy could take for ever to evaluate, or a ball, which no other cancels."""

    is_commutative = is_real = True

    def __new__(cls, formula: Formula) -> Any:
        sealed = super().__new__(cls)
        sealed.formula, sealed.serial = formula, next(_serials) if has_ball(formula) else -1
        return sealed

    def __getnewargs__(self) -> tuple[Formula]:
        return (self.formula,)

    @property
    def is_number(self) -> bool:
        return bool(self.serial < 0)

    def _hashable_content(self) -> tuple[str, int]:
        return text(self.formula), self.serial

    def _sympystr(self, printer: Any) -> str:
        return text(self.formula)

    _sympyrepr = _latex = _sympystr

    def _eval_evalf(self, bits: int) -> Expression:
        if not self.is_number:
            return None
        with flint_setting("prec", 2 * bits + 64):  # as a fraction it could have millions of digits
            mantissa, exponent = map(int, ball(self.formula).mid().man_exp())
        return sympy.Float(mantissa, precision=bits) * sympy.Float(2, precision=bits) ** exponent


@lru_cache(4096, typed=True)
def from_sympy(x: Expression) -> Formula:
    """The tree is walked, and nothing in it is simplified or rounded."""
    if hasattr(x, "middle"):
        return ("ball", mpq(x.middle), mpq(x.radius))
    if isinstance(x, Sealed):
        return x.formula
    if isinstance(x, sympy.Tuple):
        return ("list", *map(from_sympy, x))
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
    if (name in NAMES or name in DERIVED) and type(x) is getattr(sympy, name):
        formula = call(name, *map(from_sympy, x.args))
        again = x.func(*x.args) if kind(formula) == name and _is_tame(formula) else x
        return formula if again == x else from_sympy(again)  # as an answer would show it
    if x.is_Float:
        raise InputError(f"{quoted(str(x))} is a float, and not exact")
    if x.is_real is False or x is sympy.nan:
        raise InputError(f"{quoted(str(x))} is not a finite real number")
    raise InputError(f"{quoted(str(x))} is not a constant that can be enclosed here")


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
    if name == "ball" or (name in NAMES and not _is_tame(formula)):
        return Sealed(formula)
    builders = {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "list": sympy.Tuple}
    build = builders.get(name) or getattr(sympy, name)
    return build(*(to_sympy(argument, symbol) for argument in arguments))


def _is_tame(formula: Formula) -> bool:
    """Whether sympy may be left to evaluate each function in it."""
    if kind(formula) in NAMES:
        is_quick = formula[0] in ELEMENTARY or all(map(_is_small, formula[1:]))
        if not is_quick or size(formula) > _MOST_PARTS:
            return False
    return all(map(_is_tame, parts(formula)))


def _is_small(argument: Formula) -> bool:
    items = argument[1:] if kind(argument) == "list" else [argument]
    return all(abs(ball(item)) < _SMALL for item in items)


@lru_cache(256)
def _crootof(coefficients: tuple[int, ...], index: int) -> Expression:
    return sympy.CRootOf(sympy.Poly(coefficients[::-1], sympy.Symbol("x")), index)


def within_limits(formula: Formula) -> Expression:
    """sympy is given only what has kept within the limits."""
    if symbols(formula):
        from cpc_mp.fields.extension import extension_of

        extension_of([formula]).evaluate(formula)
    else:
        require_real(formula)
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
    if isinstance(number, sympy.Expr) or hasattr(number, "middle"):
        return from_sympy(number)
    if not isinstance(number, Rational) or not number.denominator:
        raise InputError("it is not an exact number")
    return mpq(int(number.numerator), int(number.denominator))  # numpy's integers would overflow


def formulas_of(numbers: Mapping[str, Any]) -> Mapping[str, Formula]:
    if isinstance(numbers, Numbers):
        return numbers.formulas
    return {name: formula_of(number) for name, number in timed(numbers.items())}
