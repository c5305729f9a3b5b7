"""Linear programs written as sympy expressions and relations."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, Unpack

import sympy

from cpc_mp.adapters.linear_terms import Expression, SymbolicConversion, linear, shown, spelled
from cpc_mp.adapters.relations import assumed_bounds, constraints_of, quantified
from cpc_mp.core.caching import cached_property
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number
from cpc_mp.fields.numbers import short_text
from cpc_mp.model.conversion import Conversion
from cpc_mp.model.for_all import ForAll
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model
from cpc_mp.solver.result import Result
from cpc_mp.solver.solve import SolveOptions, solve


def minimize(
    objective: Expression,
    constraints: Any = (),
    *,
    parameter: tuple[Expression, Number, Number] | None = None,
    **options: Unpack[SolveOptions],
) -> Result | Any:
    """Minimise a linear sympy `objective` subject to `constraints`, exactly.

    constraints: `<=`, `>=`, `<`, `>` and `Eq` relations, and those of `for_all`. A symbol is free
        unless it is declared nonnegative, nonpositive, positive or negative.
    parameter: (t, lower, upper), for the result of `parametric` on that interval of the symbol t.
    floats: as in `linprog`. The other options are those of `solve`.

    The result's `x` goes by symbol and its `y` by relation; the model's names work too.

    >>> from sympy.abc import x, y
    >>> minimize(x + y, [3 * x >= 1, y >= x]).x[y]
    Fraction(1, 3)
    """
    return _optimize(objective, constraints, False, parameter, options)


def maximize(
    objective: Expression,
    constraints: Any = (),
    *,
    parameter: tuple[Expression, Number, Number] | None = None,
    **options: Unpack[SolveOptions],
) -> Result | Any:
    """Maximise a linear sympy `objective` subject to `constraints`, exactly.

    `floats`, `parameter`, the other options and the result are as in `minimize`.

    >>> from sympy.abc import x, y
    >>> maximize(x + y, [3 * x <= 1, y <= x]).objective
    Fraction(2, 3)
    """
    return _optimize(objective, constraints, True, parameter, options)


def for_all(relation: Any, interval: tuple[Expression, Number, Number]) -> Any:
    """A constraint that one x must keep for every t in the `interval`, which is (t, low, high).

    relation: for `minimize` and `maximize`, sympy's `<=`, `>=` or `Eq`; for a `Model`, a `Row`.
        It is linear in the unknowns, and a polynomial or a rational function in the symbol t.

    The ends may be infinite, and the numbers algebraic.

    >>> from sympy.abc import a, b, t
    >>> minimize(a + b / 2, [for_all(a + b * t >= t - t**2, (t, 0, 1))]).objective
    Fraction(1, 4)
    """
    match interval:
        case [sympy.Symbol() as t, low, high]:
            if isinstance(relation, Row):
                return ForAll.of(relation, t.name, low, high)
            return quantified(relation, t, *Conversion().bounds(low, high, f"the interval of {t}"))
    raise InputError("for_all's interval must be (t, low, high), where t is a sympy symbol")


class _ByExpression(Mapping[Any, Fraction]):
    """Its keys are the user's own objects, so `subs` matches symbols that carry assumptions."""

    def __init__(self, names: Mapping[Expression, str], values: Mapping[str, Fraction]) -> None:
        self.names = {key: name for key, name in names.items() if name in values}
        self._values = values

    def __getitem__(self, key: Any) -> Fraction:
        return self._values[key if isinstance(key, str) else self.names[key]]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        def text(value: Any) -> str:
            return repr(value) if isinstance(value, tuple) else short_text(value)

        return "{" + ", ".join(f"{spelled(k)}: {text(v)}" for k, v in self.items()) + "}"


@dataclass(frozen=True, repr=False, kw_only=True)
class _SymbolicResult(Result):
    _by_name: Result
    _column_names: Mapping[Expression, str]
    _row_names: Mapping[Expression, str]

    @cached_property
    def reduced_costs(self) -> Mapping[Any, Fraction]:
        return _ByExpression(self._column_names, self._by_name.reduced_costs)

    @cached_property
    def activities(self) -> Mapping[Any, Fraction]:
        return _ByExpression(self._row_names, self._by_name.activities)

    @cached_property
    def touching(self) -> Mapping[Any, Any]:
        points: Any = self._by_name.touching
        return _ByExpression(self._row_names, points)

    def _repr_html_(self) -> str:
        return self._by_name._repr_html_()


def _optimize(
    objective: Expression, given: Any, maximize: bool, parameter: Any, options: Any
) -> Result | Any:
    convert = SymbolicConversion(options.pop("floats", None))
    match parameter:
        case [sympy.Symbol() as t, _, _]:
            convert.parameter = t
        case _ if parameter is not None:
            raise InputError("parameter must be (t, lower, upper), where t is a sympy symbol")
    if getattr(objective, "is_Matrix", False) and objective.shape == (1, 1):
        objective = objective[0, 0]
    constant, costs = linear(_immutable(objective), "the objective", convert)
    constraints = constraints_of(given, convert)
    names = _names({*costs, *(v for each in constraints.values() for v in each.coefficients)})
    row_names = {relation: f"c{i}" for i, relation in enumerate(constraints)}
    columns = [Column(name, costs.get(v, 0), **assumed_bounds(v)) for v, name in names.items()]
    rows: list[Row | ForAll] = []
    for relation, (coefficients, lower, upper, strict, over) in constraints.items():
        entries = {names[v]: a for v, a in coefficients.items()}
        row = Row(row_names[relation], entries, lower, upper, strict=strict)
        if over and over.t in names:
            raise InputError(f"{shown(over.t)} is the symbol of a for_all, and is used outside it")
        rows.append(ForAll.of(row, over.t.name, over.low, over.high) if over else row)
    if isinstance(guess := options.get("guess"), Mapping):  # a Dummy does not print as its name
        options["guess"] = {names.get(key, key): value for key, value in guess.items()}
    model = Model(columns, rows, maximize=maximize, constant=constant)
    if parameter is not None:
        from cpc_mp.analysis.parametric.solve import parametric

        curve = parametric(model, *parameter, **options)
        for piece in curve.pieces:
            for vector, keys in ((piece.x, names), (piece.y, row_names), (piece.ray, names)):
                vector.names = {key: name for key, name in keys.items() if name in vector.names}
        return curve
    result = solve(model, **options)
    keyed: dict[str, Any] = {field.name: getattr(result, field.name) for field in fields(result)}
    keyed["x"], keyed["ray"] = _ByExpression(names, result.x), _ByExpression(names, result.ray)
    keyed["y"] = _ByExpression(row_names, result.y)
    return _SymbolicResult(**keyed, _by_name=result, _column_names=names, _row_names=row_names)


def _immutable(objective: Expression) -> Expression:
    """A mutable matrix is no `sympy.Basic`, and would be taken for a number."""
    return objective.as_immutable() if isinstance(objective, sympy.MatrixBase) else objective


def _names(variables: Iterable[Expression]) -> dict[Expression, str]:
    owners: dict[str, Expression] = {}
    for position, variable in enumerate(sorted(variables, key=sympy.default_sort_key)):
        name = f"{spelled(variable)}_{position}" if variable.is_Dummy else spelled(variable)
        if name in owners:
            raise InputError(
                f"two different symbols are named {shown(variable)}; "
                "were they declared with different assumptions?"
            )
        owners[name] = variable
    return {variable: name for name, variable in owners.items()}
