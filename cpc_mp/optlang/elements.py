"""Variables, constraints and the objective. They keep numbers as given, and terms in a dict."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from optlang import interface, symbolics

from cpc_mp.adapters.hosts.session import not_linear
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, exact, infinity_sign, rational
from cpc_mp.core.roundoff import DOUBLE_BITS
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import fraction_text, nearest_float


class Variable(interface.Variable):  # type: ignore[misc]
    __module__ = "cpc_mp.optlang"

    def _get_primal(self) -> float | None:
        value: float | None = self.problem._reported(self, "x")
        return value

    @property
    def dual(self) -> float | None:
        return None if self.problem is None else self.problem._reported(self, "reduced_costs")


def linear_form(expression: Any) -> tuple[dict[Any, Number], Number]:
    """The coefficients by variable, and the constant."""
    parts = expression.as_coefficients_dict()
    if not all(key.is_Symbol or key.is_Number for key in parts):
        parts = expression.expand().as_coefficients_dict()
    terms, constant = {}, 0
    for key, value in parts.items():
        if key.is_Number:
            constant += _plain(key * value)
        elif not key.is_Symbol:
            raise not_linear(f"{quoted(str(key))} is not a rational multiple of a variable")
        elif coefficient := _plain(value):
            terms[key] = coefficient
    return terms, constant


def _plain(number: Any) -> Number:
    """A number of sympy or symengine as one of Python, which converts and pickles faster."""
    if not getattr(number, "is_Number", False):
        return number
    if number.is_Rational:
        return int(number) if number.is_Integer else Fraction(int(number.p), int(number.q))
    return float(number) if getattr(number, "_prec", 0) <= DOUBLE_BITS else number


def _symbolic(number: Number) -> Any:
    if isinstance(number, float):
        return symbolics.Real(number)
    value = rational(number)
    return symbolics.Integer(value.numerator) / symbolics.Integer(value.denominator)


def _json(number: Number) -> dict[str, Any]:
    """Every interface reads a fraction from its text."""
    is_native = isinstance(number, int | float)
    return {"type": "Number", "value": number if is_native else fraction_text(rational(number))}


class _Linear(interface.OptimizationExpression):  # type: ignore[misc]
    """`_terms` is replaced at each change and never edited, so that a change is quick to see."""

    _terms: dict[Any, Number]
    _constant: Number
    _built: Any  # the expression, or None until it is next asked for

    @property
    def _expression(self) -> Any:
        if self._built is None:
            terms = [_symbolic(value) * variable for variable, value in self._terms.items()]
            self._built = symbolics.Add(_symbolic(self._constant), *terms)
        return self._built

    @_expression.setter
    def _expression(self, expression: Any) -> None:
        if not isinstance(expression, symbolics.Basic):
            expression = _symbolic(expression)
        self._terms, self._constant = linear_form(expression)
        self._built = expression
        if self.problem is not None:
            self.problem._adopt(self._terms)

    def _get_expression(self) -> Any:
        if self.problem is not None:
            self.problem.update()
        return self._expression

    @property
    def variables(self) -> set[Any]:
        return set(self._terms)

    @property
    def is_Linear(self) -> bool:
        return True

    def get_linear_coefficients(self, variables: Iterable[Any]) -> dict[Any, Number]:
        self._update()
        return {variable: self._terms.get(self._own(variable), 0) for variable in variables}

    def set_linear_coefficients(self, coefficients: Mapping[Any, Number]) -> None:
        self._update()
        self._set({self._own(v): _plain(value) for v, value in coefficients.items()})

    def _own(self, variable: Any) -> Any:
        """One that is left from before a change of solver stands for its namesake."""
        return self.problem._variables.get(variable.name, variable)

    def _set(self, coefficients: dict[Any, Number]) -> None:
        terms = self._terms | coefficients
        for variable, value in coefficients.items():
            if value == 0:
                del terms[variable]
        self._terms, self._built = terms, None

    def _update(self) -> None:
        if self.problem is None:
            raise InputError(f"{quoted(self.name)} has coefficients only once it is in a model")
        self.problem.update()

    def _expression_json(self) -> dict[str, Any]:
        terms = [
            {"type": "Mul", "args": [_json(value), {"type": "Symbol", "name": variable.name}]}
            for variable, value in self._terms.items()
        ]
        if self._constant or not terms:
            terms.append(_json(self._constant))
        return {"type": "Add", "args": terms} if len(terms) > 1 else terms[0]


class Constraint(_Linear, interface.Constraint):  # type: ignore[misc]
    __module__ = "cpc_mp.optlang"

    _INDICATOR_CONSTRAINT_SUPPORT = False

    def _canonicalize(self, expression: Any) -> Any:
        """Move the constant to the sides, which optlang would do in floats."""
        if not isinstance(expression, symbolics.Basic) or not expression.is_Add:
            return expression
        constants = [term for term in expression.args if term.is_Number]
        if len(constants) != 1 or (self.lb is None and self.ub is None):
            return expression
        self._lb, self._ub = (_less(side, _plain(constants[0])) for side in (self.lb, self.ub))
        return expression - constants[0]

    @property
    def primal(self) -> float | None:
        value = None if self.problem is None else self.problem._reported(self, "activities")
        return None if value is None else value + float(self._constant)

    @property
    def dual(self) -> float | None:
        return None if self.problem is None else self.problem._reported(self, "y")

    def to_json(self) -> dict[str, Any]:
        parts = {"name": self.name, "expression": self._expression_json()}
        return parts | {"lb": self.lb, "ub": self.ub, "indicator_variable": None, "active_when": 1}


def _less(side: Number, constant: Number) -> Number:
    """A difference with a float in it stays a float, so that it may still look rounded."""
    if side is None or infinity_sign(side):
        return side
    difference = exact(side, "a bound") - exact(constant, "a constant")
    if isinstance(side, float) or isinstance(constant, float):
        return nearest_float(difference)
    return difference.numerator if difference.denominator == 1 else difference


class Objective(_Linear, interface.Objective):  # type: ignore[misc]
    """Its `value` is rounded towards the feasible side, so that it can serve as a bound."""

    __module__ = "cpc_mp.optlang"

    def _canonicalize(self, expression: Any) -> Any:
        """optlang would multiply by 1.0, and so round every fraction."""
        return expression

    def to_json(self) -> dict[str, Any]:
        parts = {"name": self.name, "expression": self._expression_json()}
        return parts | {"direction": self.direction}
