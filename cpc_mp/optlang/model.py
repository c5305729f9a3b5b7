"""optlang's model. Only what has changed since the last solve is translated again."""

import math
from collections.abc import Iterable
from fractions import Fraction
from operator import is_
from typing import Any, NamedTuple

from optlang import interface, symbolics

from cpc_mp.adapters.hosts.session import Session, integer_variable
from cpc_mp.core.errors import InputError
from cpc_mp.core.floats import Floats
from cpc_mp.core.rationals import Number, exact, rational
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import nearest_float
from cpc_mp.formats.reading import read_lp_text
from cpc_mp.formats.writing import render
from cpc_mp.model import model as ours
from cpc_mp.model.conversion import Conversion
from cpc_mp.model.items import Column, Row
from cpc_mp.optlang.configuration import Configuration
from cpc_mp.optlang.elements import Constraint, Objective, Variable, linear_form
from cpc_mp.solver.result import Result

_STATUSES = {
    "optimal": interface.OPTIMAL,
    "approximate": interface.SUBOPTIMAL,
    "infeasible": interface.INFEASIBLE,
    "unbounded": interface.UNBOUNDED,
    "time_limit": interface.TIME_LIMIT,
    "iteration_limit": interface.ITERATION_LIMIT,
}


class _Translated(NamedTuple):
    element: Any  # kept alive, so that no other takes its id
    given: tuple[Any, ...]  # the very objects that it was made from
    item: Any  # a Column or a Row


class Model(interface.Model):  # type: ignore[misc]
    """A linear optlang model that is solved exactly, each time from the last basis.

    Primal and dual values are the nearest floats. The exact answer is `result`, and `value`
    evaluates expressions at it. `configuration.options` holds the options of `solve`.

    >>> x = Variable("x", lb=0)
    >>> model = Model(objective=Objective(x), constraints=[Constraint(3 * x, ub=1)])
    >>> model.optimize(), model.value(x)
    ('optimal', Fraction(1, 3))
    """

    __module__ = "cpc_mp.optlang"

    name: str | None
    _variables: Any

    def _initialize_problem(self) -> None:
        self._session = Session()
        self._translated: dict[int, _Translated] = {}  # by the element's id, as last solved
        self._floats: Floats | None = None  # by which they were read

    def _initialize_model_from_problem(self, problem: Any) -> None:
        if not isinstance(problem, ours.Model):
            raise TypeError(f"problem must be a Model of cpc_mp, not {type(problem).__name__}")
        self._initialize_problem()
        self.name = self.name or problem.name or None
        variables = {c.name: Variable(c.name, c.lower, c.upper) for c in problem.columns}
        self.add(variables.values())
        for row in problem.rows:
            constraint = Constraint(0, row.lower, row.upper, name=row.name)
            constraint._set({variables[name]: value for name, value in row.coefficients.items()})
            self.add(constraint, sloppy=True)
        objective = Objective(problem.constant, direction="max" if problem.maximize else "min")
        objective._set({variables[column.name]: column.cost for column in problem.columns})
        self.objective = objective

    @property
    def result(self) -> Result | None:
        return self._session.result

    @property
    def problem(self) -> ours.Model:
        """The model as it now stands, as a `Model` of cpc_mp."""
        return self._translation(Conversion(self.configuration.options.get("floats")), {})[0]

    def value(self, item: Any) -> Fraction | None:
        """The exact value of a variable, constraint, objective or expression, if it has one."""
        if (result := self.result) is None or result.objective is None:
            return None
        terms, constant = linear_form(symbolics.sympify(0) + getattr(item, "expression", item))
        convert = self._session.plain
        total = convert(constant)
        for variable, coefficient in terms.items():
            if (solved := self._translated.get(id(variable))) is None:
                return None
            total += convert(coefficient) * result.x[solved.item.name]
        return total

    def optimize(self) -> str:
        session, settings = self._session, self.configuration
        self._status = self.objective._value = None
        session.begin({"time_limit": settings.timeout} | settings.options)
        renamed = (t.item.name != t.element.name for t in self._translated.values())
        known = {} if session.floats != self._floats or any(renamed) else self._translated
        model, self._translated = self._translation(session.convert, known)
        self._floats = session.floats
        result = session.solve(model, goes_on=True)
        if result.objective is not None:
            floats = session.floats or "decimal"
            self.objective._value = _on_feasible_side(result.objective, model.maximize, floats)
        status: str = _STATUSES.get(result.status, interface.NUMERIC)
        self._status = status
        return status

    def _translation(
        self, convert: Conversion, known: dict[int, _Translated]
    ) -> tuple[ours.Model, dict[int, _Translated]]:
        self.update()
        objective, translated = self.objective, {}
        for variable in objective._terms:
            self._require_own(variable, "the objective")
        costs = {variable.name: cost for variable, cost in objective._terms.items()}

        def item(element: Any, make: Any, *given: Any) -> Any:
            found = known.get(id(element))
            if found is None or not all(map(is_, given, found.given)):
                found = _Translated(element, given, make(element.name, convert, *given))
            translated[id(element)] = found
            return found.item

        columns = [
            item(v, self._column, v.type, costs.get(v.name, 0), v.lb, v.ub) for v in self._variables
        ]
        rows = [item(c, self._row, c._terms, c._constant, c.lb, c.ub) for c in self._constraints]
        model = ours.unchecked_model(
            columns,
            rows,
            maximize=objective.direction == "max",
            constant=exact(objective._constant, "the objective's constant", convert),
            name=self.name or "",
        )
        return model, translated

    def _column(
        self, name: str, convert: Conversion, kind: str, cost: Number, lb: Number, ub: Number
    ) -> Column:
        if kind != "continuous":
            raise integer_variable(name, 'setting its type to "continuous"')
        place = f"variable {quoted(name)}"
        cost = exact(cost, f"the cost of {place}", convert)
        return Column(name, cost, *convert.bounds(lb, ub, place))

    def _row(
        self, name: str, convert: Conversion, terms: Any, constant: Number, lb: Number, ub: Number
    ) -> Row:
        place, coefficients = f"constraint {quoted(name)}", {}
        for variable, value in terms.items():
            self._require_own(variable, place)
            entry = f"{place}, variable {quoted(variable.name)}"
            coefficients[variable.name] = exact(value, entry, convert)
        shift = exact(constant, place, convert)
        sides = (s if s is None else s - shift for s in convert.bounds(lb, ub, place))
        return Row(name, coefficients, *sides)

    def _require_own(self, variable: Any, place: str) -> None:
        if variable.name not in self._variables:
            raise InputError(f"{place} uses {quoted(variable.name)}, which is not in the model")

    def _reported(self, element: Any, field: str) -> float | None:
        """NaN after a solve without an optimum, since cobrapy goes on to subtract the values."""
        result, solved = self.result, self._translated.get(id(element))
        if result is None or solved is None:
            return None
        if result.objective is None:
            return math.nan
        return nearest_float(getattr(result, field)[solved.item.name])

    def _adopt(self, variables: Iterable[Any]) -> None:
        if strangers := [v for v in variables if isinstance(v, Variable) and v.problem is None]:
            self.update()
            self.add(variable for variable in strangers if variable.problem is None)

    def _add_constraints(self, constraints: Any, sloppy: bool = False) -> None:
        for constraint in constraints:
            if not sloppy:  # in the order of the names, since that of a set varies between runs
                missing = (v for v in constraint._terms if getattr(v, "problem", self) is not self)
                self._add_variables(sorted(missing, key=lambda variable: variable.name))
            super()._add_constraints([constraint], sloppy=True)

    def _remove_variables(self, variables: Any) -> None:
        gone = {variable.name for variable in variables}
        for name in gone:
            if name not in self._variables:
                raise LookupError(f"variable {quoted(name)} is not in the model")
        for element in [self.objective, *self._constraints]:
            if lost := [variable for variable in element._terms if variable.name in gone]:
                element._set(dict.fromkeys(lost, 0))
        for variable in variables:
            variable.problem = None
            del self._variables_to_constraints_mapping[variable.name]
        self._variables = self._variables.fromkeys(
            name for name in self._variables.iterkeys() if name not in gone
        )

    def to_lp(self) -> str:
        return render(self.problem, "lp")

    @classmethod
    def from_lp(cls, text: str) -> "Model":
        return cls(problem=read_lp_text(text))

    def __str__(self) -> str:
        parts = [self.objective, "subject to", *self.constraints, "Bounds", *self.variables]
        return "\n".join(map(str, parts))

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = self.to_json()
        return state | {"configuration": self.configuration.__getstate__()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.configuration = Configuration(self, **state["configuration"])


def _on_feasible_side(optimum: Fraction, maximize: bool, floats: Floats) -> float:
    """The nearest float that, read back as a bound on the objective, leaves the optimum inside."""
    value, worse = nearest_float(optimum), -1 if maximize else 1
    while math.isfinite(value) and worse * (rational(value, floats) - optimum) < 0:
        value = math.nextafter(value, worse * math.inf)
    return value
