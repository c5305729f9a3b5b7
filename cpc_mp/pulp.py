"""A solver for PuLP: `problem.solve(ExactSolver())`."""

import copy
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any, TypedDict, Unpack

from cpc_mp.adapters.array_result import slacks
from cpc_mp.adapters.hosts.session import (
    Session,
    checked_options,
    integer_variable,
    not_linear,
    require_host,
)
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, exact
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import nearest_float
from cpc_mp.model.conversion import Conversion, is_no_bound
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model, with_provenance
from cpc_mp.solver.result import Result
from cpc_mp.solver.solve import SolveOptions

require_host("pulp", "PuLP")

import pulp

from cpc_mp.adapters.hosts import pulp_versions

__all__ = ["ExactSolver"]


class _Tuning(TypedDict, total=False):
    """Keywords of PuLP's own solvers. None of them could change an exact answer."""

    gapRel: float | None
    gapAbs: float | None
    presolve: bool | None
    cuts: bool | None
    strong: int | None
    options: Any
    warmStart: bool
    keepFiles: bool
    path: str | None
    threads: int | None
    logPath: str | None
    timeMode: str
    maxNodes: int | None
    maxMemory: float | None
    randomSeed: int | None


class _Options(SolveOptions, _Tuning, total=False):
    """Ours and theirs."""


class ExactSolver(pulp.LpSolver):  # type: ignore[misc]
    """Solves a PuLP problem exactly. It takes the options of `solve`, and `linprog`'s `floats`.

    The usual keywords of PuLP's solvers, such as warmStart and threads, have no effect.

    `varValue`, `dj`, `pi` and `slack` receive the nearest floats, which PuLP's helpers expect.
    The exact answer to the last problem is `result`, and `value` evaluates expressions at it.
    Integer variables are refused, unless mip=False makes them continuous. Nothing is printed,
    whatever `msg` says, and `timeLimit` is in seconds.

    >>> import pulp
    >>> problem = pulp.LpProblem("third", pulp.LpMaximize)
    >>> x = problem.add_variable("x", 0)
    >>> problem += x
    >>> problem += 3 * x <= 1
    >>> _ = problem.solve(solver := ExactSolver())
    >>> solver.value(x)
    Fraction(1, 3)
    """

    name = "ExactSolver"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: Number = None,
        **options: Unpack[_Options],
    ) -> None:
        checked_options(_without_tuning(options))
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **options)
        self._session = Session()
        self._values: dict[Hashable, Fraction] = {}
        self._problem: Any = None  # kept alive, so that no other takes its variables' identities

    @property
    def result(self) -> Result | None:
        return self._session.result

    def available(self) -> bool:
        return True

    def copy(self) -> "ExactSolver":
        other = copy.copy(self)
        other.optionsDict = dict(self.optionsDict)
        other._session = copy.copy(self._session)
        return other

    def actualSolve(self, lp: Any, **options: Unpack[_Options]) -> Any:
        start = pulp_versions.clocks()
        self._values, self._problem = {}, lp
        pulp_versions.erase_answer(lp)  # an error or Ctrl-C must not leave an earlier one standing
        given = {"time_limit": self.timeLimit} | self.optionsDict | options
        self._session.begin(_without_tuning(given))
        model = _model(lp, not self.mip, self._session.convert)
        result = self._session.solve(model)
        if result.objective is not None:
            self._assign(lp, model, result)
        return pulp_versions.outcome(self, lp, result.status, start)

    def value(self, item: Any) -> Fraction | None:
        """Like `pulp.value`, but exact: of a variable, an expression, a constraint or a number."""
        if isinstance(item, pulp.LpVariable):
            return self._values.get(pulp_versions.identity(item))
        convert = self._session.plain
        if not isinstance(item, pulp.LpAffineExpression | pulp.LpConstraint):
            return exact(item, "the item to evaluate", convert)
        total = exact(item.constant, "the constant", convert)
        for variable, coefficient in item.items():
            if (value := self.value(variable)) is None:
                return None
            place = f"the coefficient of {quoted(variable.name)}"
            total += exact(coefficient, place, convert) * value
        return total

    def _assign(self, lp: Any, model: Model, result: Result) -> None:
        for variable in pulp_versions.variables(lp):
            value = result.x.get(variable.name, Fraction(0))
            self._values[pulp_versions.identity(variable)] = value
            variable.varValue = nearest_float(value)
            variable.dj = nearest_float(result.reduced_costs.get(variable.name, 0))
        constraints = pulp_versions.constraints(lp)
        for (name, constraint), slack in zip(constraints, slacks(model, result), strict=True):
            constraint.pi, constraint.slack = nearest_float(result.y[name]), nearest_float(slack)


def _without_tuning(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in _Tuning.__annotations__}


def _model(lp: Any, relax: bool, convert: Conversion) -> Model:
    if pulp_versions.has_sos(lp):
        raise not_linear("the problem has SOS constraints")
    variables = pulp_versions.variables(lp)
    if lp.dummyVar is not None:  # PuLP pads a constant objective with a variable fixed at 0
        padding = {pulp_versions.identity(lp.dummyVar)}
        variables = [v for v in variables if pulp_versions.identity(v) not in padding]
    integers = [v.name for v in variables if v.cat in (pulp.LpInteger, pulp.LpBinary)]
    if integers and not relax:
        raise integer_variable(integers[0], "ExactSolver(mip=False)")
    objective = lp.objective
    costs = {} if objective is None else _coefficients(objective, "the objective", convert)
    constant = 0 if objective is None else objective.constant
    model = Model(
        [_column(variable, costs, convert) for variable in variables],
        [_row(name, each, convert) for name, each in pulp_versions.constraints(lp)],
        maximize=lp.sense == pulp.LpMaximize,
        constant=exact(constant, "the objective's constant", convert),
        name=lp.name,
    )
    return with_provenance(model, relaxed=bool(integers))


def _column(variable: Any, costs: Mapping[str, Fraction], convert: Conversion) -> Column:
    bounds = convert.bounds(variable.lowBound, variable.upBound, f"column {quoted(variable.name)}")
    return Column(variable.name, costs.get(variable.name, 0), *bounds)


def _row(name: str, constraint: Any, convert: Conversion) -> Row:
    place = f"row {quoted(name)}"
    coefficients = _coefficients(constraint, place, convert)
    if constraint.sense and is_no_bound(constraint.constant, constraint.sense):
        return Row(name, coefficients)
    side = -exact(constraint.constant, f"the right-hand side of {place}", convert)
    return Row(
        name,
        coefficients,
        lower=None if constraint.sense == pulp.LpConstraintLE else side,
        upper=None if constraint.sense == pulp.LpConstraintGE else side,
    )


def _coefficients(expression: Any, place: str, convert: Conversion) -> dict[str, Fraction]:
    coefficients = {}
    for variable, value in expression.items():
        try:
            coefficients[variable.name] = convert(value)
        except InputError as error:
            raise InputError(f"{place}, column {quoted(variable.name)}: {error}") from None
    return coefficients
