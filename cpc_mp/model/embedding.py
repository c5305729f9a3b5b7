"""A model with its numbers as the values of one field, where they can be computed with."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.fields.element import Value
from cpc_mp.fields.extension import Extension, extension_of
from cpc_mp.fields.sympy_numbers import Numbers, formula_of, formulas_of, from_sympy, to_sympy
from cpc_mp.model.items import kind_of, numbers_of
from cpc_mp.model.model import Model, items_of, mapped, symbolic_data


class Embedding:
    """`model` is the given one over `field`, which also holds the `vectors` and the `parameter`.

    A parameter is given by its name, or as the user's symbol, which answers are then shown in.
    """

    is_rational = False

    def __init__(
        self, given: Model, vectors: Iterable[Mapping[str, Any]] = (), parameter: Any = None
    ) -> None:
        formulas = {number: from_sympy(number) for number in timed(symbolic_data(given))}
        others = (formula for vector in vectors for formula in formulas_of(vector).values())
        name = getattr(parameter, "name", parameter)
        self.field: Extension = extension_of([*formulas.values(), *others], name)
        self.formula, self.parameter = self.field.formula, self.field.parameter
        self._symbol = None if name is parameter else parameter
        self.data: dict[Any, Value] = {}  # by the model's own numbers, but for its rationals
        for number, formula in timed(formulas.items()):
            try:
                self.data[number] = self.field.evaluate(formula)
            except InputError as error:
                raise type(error)(f"{_place_of(number, given)}: {error}") from None
        self.model = mapped(given, self._value)

    def _value(self, number: Any) -> Value:
        return (
            self.data[number] if isinstance(number, sympy.Expr) else mpq(*number.as_integer_ratio())
        )

    def values(self, numbers: Mapping[str, Any]) -> dict[str, Value]:
        return {name: self.field.evaluate(f) for name, f in timed(formulas_of(numbers).items())}

    def value(self, number: Any) -> Value:
        return self.field.evaluate(formula_of(number))

    def number(self, value: Value) -> Any:
        return to_sympy(self.formula(mpq(1) * value), self._symbol)

    def numbers(self, values: Mapping[str, Value]) -> Numbers:
        return Numbers({name: self.formula(v) for name, v in timed(values.items())}, self._symbol)


def _place_of(number: Any, model: Model) -> str:
    for item in items_of(model):
        if number in numbers_of(item):
            return f"{kind_of(item)} {quoted(item.name)}"
    return "the objective's constant"
