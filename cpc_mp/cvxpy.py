"""A solver for CVXPY: `problem.solve(solver=ExactSolver())`."""

import time
from collections import Counter
from fractions import Fraction
from typing import Any, Unpack
from weakref import WeakSet

from cpc_mp.adapters.hosts.session import (
    Session,
    checked_options,
    integer_variable,
    not_linear,
    require_host,
)
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import exact
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import nearest_float
from cpc_mp.model.conversion import Conversion, is_no_bound
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model
from cpc_mp.solver.result import Result
from cpc_mp.solver.solve import SolveOptions

require_host("cvxpy", "CVXPY")

import cvxpy
import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from cpc_mp.adapters.hosts.cvxpy_values import Positions, evaluated, positions_of

__all__ = ["ExactSolver"]

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "approximate": settings.OPTIMAL_INACCURATE,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
}
_CONES = {
    "SOC": "a second-order cone",
    "PSD": "a semidefinite cone",
    "ExpCone": "an exponential cone",
    "PowCone3D": "a power cone",
    "PowConeND": "a power cone",
}
_FOR_CVXPY = ("use_quad_obj",)  # keywords of `solve` that it reads and still passes on


class ExactSolver(ConicSolver):  # type: ignore[misc]
    """Solves a linear CVXPY problem exactly, with the options of `solve` and `linprog`'s `floats`.

    Values and duals receive the nearest floats. The exact answer to the last problem is `result`,
    and `value` evaluates expressions at it. Integer variables and cones are refused.

    >>> import cvxpy
    >>> x = cvxpy.Variable(2)
    >>> problem = cvxpy.Problem(cvxpy.Maximize(1 - cvxpy.norm1(x)), [x[0] + 3 * x[1] == 1])
    >>> _ = problem.solve(solver=(solver := ExactSolver()))
    >>> solver.value(problem.objective), solver.value(x)[1]
    (Fraction(2, 3), Fraction(1, 3))
    """

    # Given the chance, CVXPY adds bounds that it derives in floats, and they cut off exact points.
    BOUNDED_VARIABLES = False
    MIP_CAPABLE = True  # so that `can_solve` is asked, and names the variable

    def __init__(self, **options: Unpack[SolveOptions]) -> None:
        super().__init__()
        self._options = checked_options(options)
        self._session = Session()
        self._accepted: WeakSet[Any] = WeakSet()
        self._problem: Any = None
        self._positions: Positions = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_accepted": list(self._accepted)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _accepted=WeakSet(state["_accepted"]))

    @property
    def result(self) -> Result | None:
        return self._session.result

    def value(self, item: Any) -> Any:
        """Like `item.value`, but exact: a `Fraction`, or an array of them. None without an optimum.

        The item is the objective, a variable, or a piecewise linear expression.
        """
        if (result := self.result) is None or result.objective is None:
            return None
        if item is self._problem or item is self._problem.objective:
            return result.objective
        if isinstance(item, cvxpy.Problem):
            return None
        if isinstance(item, cvxpy.Minimize | cvxpy.Maximize):
            item = item.expr
        point = [result.x[column.name] for column in result.model.columns]
        return evaluated(item, self._positions, point, self._session.plain)

    def name(self) -> str:
        return "CPC_MP"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def cite(self, data: Any) -> str:
        return "@misc{cpc_mp, title = {cpc\\_mp: linear programming with exact, proved answers}}"

    def can_solve(self, problem_form: Any) -> bool:
        """Raises instead of saying no, since CVXPY's own refusal gives no reason."""
        problem = problem_form._problem
        if problem_form._gp:
            raise not_linear("gp=True asks for a geometric program")
        for variable in problem.variables():
            if variable.attributes["integer"] or variable.attributes["boolean"]:
                raise integer_variable(variable.name(), "a continuous variable in its place")
        if cones := problem_form.cones() - set(self.SUPPORTED_CONSTRAINTS):
            names = sorted({_CONES.get(c.__name__, f"the cone {c.__name__}") for c in cones})
            raise not_linear(f"{_curved_part(problem)} needs {' and '.join(names)}")
        self._accepted.add(problem)
        return True

    def apply(self, problem: Any) -> tuple[Any, Any]:
        if problem.is_mixed_integer():  # by variables that CVXPY has added since `can_solve`
            raise not_linear("a constraint such as FiniteSet needs integer variables")
        data, inverse_data = super().apply(problem)
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> tuple[Result, float]:
        start, session = time.perf_counter(), self._session
        late = {name: value for name, value in solver_opts.items() if name not in _FOR_CVXPY}
        session.begin(self._options | late)
        # The data have lost the sense and the user's variables. The cache leads back to them.
        problem = next((p for p in self._accepted if p._solver_cache is solver_cache), None)
        if problem is None:
            raise InputError("ExactSolver takes its data from problem.solve or a solving chain")
        goes_on, self._problem = warm_start and problem is self._problem, problem
        self._positions = positions_of(problem, data[settings.PARAM_PROB])
        model = _model(problem, data, self._positions, session.convert)
        result = session.solve(model, goes_on=goes_on)
        if verbose:
            settings.LOGGER.info("cpc_mp: %s", "; ".join([result.message, *result.notes]))
        if result.status not in _STATUSES:
            raise cvxpy.SolverError(f"cpc_mp has no answer: {result.message}")
        return result, time.perf_counter() - start

    def invert(self, solution: tuple[Result, float], inverse_data: Any) -> Any:
        result, seconds = solution
        model, status = result.model, _STATUSES[result.status]
        statistics = {
            settings.SOLVE_TIME: seconds,
            settings.NUM_ITERS: result.iterations + result.pivots,
            settings.EXTRA_STATS: result,
        }
        if result.status == "unbounded":
            return failure_solution(status, statistics)
        # CVXPY always minimises here, and its duals are the negated rates of that minimum.
        sense = -1 if model.maximize and result.objective is not None else 1
        y = np.array([nearest_float(-sense * result.y.get(row.name, 0)) for row in model.rows])
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = get_dual_values(y, extract_dual_value, constraints)
        if result.objective is None:
            return failure_solution(status, statistics, duals)
        x = np.array([nearest_float(result.x[column.name]) for column in model.columns])
        optimum = nearest_float(sense * result.objective)
        return Solution(status, optimum, {inverse_data[self.VAR_ID]: x}, duals, statistics)


def _curved_part(problem: Any) -> str:
    if not problem.objective.expr.is_pwl():
        return f"the objective {quoted(str(problem.objective.expr))}"
    for index, constraint in enumerate(problem.constraints):
        is_cone = type(constraint).__name__ in _CONES
        if is_cone or not all(argument.is_pwl() for argument in constraint.args):
            return f"constraints[{index}], {quoted(str(constraint))},"
    return "the problem"


def _model(problem: Any, data: Any, positions: Positions, convert: Conversion) -> Model:
    """CVXPY's form is to minimise c'x + offset, where A x = b in the first rows, then A x <= b."""
    is_maximum = isinstance(problem.objective, cvxpy.Maximize)
    sense = -1 if is_maximum else 1
    names = _column_names(problem, positions, len(data[settings.C]))
    columns = [
        Column(name, sense * exact(cost, f"the cost of {quoted(name)}", convert), lower=None)
        for name, cost in zip(names, data[settings.C].tolist(), strict=True)
    ]
    matrix, rows = data[settings.A].tocsr(), []
    matrix.sum_duplicates()
    starts, indices, entries = (v.tolist() for v in (matrix.indptr, matrix.indices, matrix.data))
    row_names = _row_names(problem, data[settings.PARAM_PROB])
    for i, (name, side) in enumerate(zip(row_names, data[settings.B].tolist(), strict=True)):
        is_equation = i < data[ConicSolver.DIMS].zero
        is_free = is_no_bound(side, 1) and not is_equation
        upper = None if is_free else exact(side, f"the side of row {quoted(name)}", convert)
        span = range(starts[i], starts[i + 1])
        coefficients = {names[indices[k]]: convert(entries[k]) for k in span}
        rows.append(Row(name, coefficients, upper if is_equation else None, upper))
    constant: Fraction = exact(data[settings.OFFSET], "the objective's constant", convert)
    return Model(columns, rows, maximize=is_maximum, constant=sense * constant)


def _column_names(problem: Any, positions: Positions, count: int) -> list[str]:
    """The user's names where they are distinct. CVXPY's own variables are `_1`, `_2`, ..."""
    names: dict[int, str] = {}
    for variable in problem.variables():
        for index, position in np.ndenumerate(positions.get(variable.id, [])):
            names.setdefault(int(position), _indexed(variable.name(), index))
    listed = [names.get(j, f"_{j + 1}") for j in range(count)]
    uses = Counter(listed)
    return [name if uses[name] == 1 else f"{name}#{j + 1}" for j, name in enumerate(listed)]


def _row_names(problem: Any, program: Any) -> list[str]:
    """`c2` is `problem.constraints[2]`. CVXPY's own constraints are `_c1`, `_c2`, ..."""
    ids = problem._cache.solving_chain.compose_constr_id_map()
    users = {ids.get(c.id, c.id): f"c{k}" for k, c in enumerate(problem.constraints)}
    names = []
    for k, constraint in enumerate(program.constraints, 1):
        name = users.pop(constraint.id, f"_c{k}")
        # The first index runs fastest.
        names += [_indexed(name, index[::-1]) for index in np.ndindex(constraint.shape[::-1])]
    return names


def _indexed(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{','.join(map(str, index))}]" if index else name
