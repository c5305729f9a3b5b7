"""A solver for Pyomo: import this module, and then `SolverFactory("cpc_mp")` gives it."""

import datetime
import re
import time
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from cpc_mp.adapters.hosts.session import Session, checked_options, require_host
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.core.version import __version__
from cpc_mp.fields.numbers import nearest_float
from cpc_mp.solver.result import Result
from cpc_mp.solver.solve import SolveOptions

require_host("pyomo", "Pyomo")

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import SolverConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core import Suffix
from pyomo.core.staleflag import StaleFlagManager

from cpc_mp.adapters.hosts.pyomo_model import Linear, Translation
from cpc_mp.adapters.linear_form import LinearForm

__all__ = ["ExactSolver"]

_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "approximate": TerminationCondition.objectiveLimit,  # the classic interface has no "nearly"
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
}
_SOLUTIONS = {"optimal": SolutionStatus.optimal, "approximate": SolutionStatus.unknown}
_WITHOUT_EFFECT = ("keepfiles", "logfile", "report_timing", "solnfile", "warmstart")


class ExactSolver(SolverBase):  # type: ignore[misc]
    """Solves a linear Pyomo model exactly, with the options of `solve` and `linprog`'s `floats`.

    Variables and the suffixes `dual` and `rc` receive the nearest floats. The exact answer to the
    last model is `result`, and `value` evaluates expressions at it. Integer variables are refused.

    >>> import pyomo.environ as pyo
    >>> model = pyo.ConcreteModel()
    >>> model.x = pyo.Var(bounds=(0, None))
    >>> model.gain = pyo.Objective(expr=model.x, sense=pyo.maximize)
    >>> model.cap = pyo.Constraint(expr=3 * model.x <= 1)
    >>> _ = (solver := pyo.SolverFactory("cpc_mp")).solve(model)
    >>> solver.value(model.gain)
    Fraction(1, 3)
    """

    CONFIG = SolverConfig()

    def __init__(self, **keywords: Any) -> None:
        self._options = checked_options(_taken_from(keywords))
        super().__init__(**keywords)
        self._session = Session()
        self._translation: Translation | None = None

    @property
    def result(self) -> Result | None:
        return self._session.result

    def value(self, item: Any) -> Any:
        """Like Pyomo's `value`, but exact, and None without an optimum.

        A constraint gives its body, and an indexed component a dict by index.
        """
        if hasattr(item, "is_indexed") and item.is_indexed():
            return {index: self.value(each) for index, each in item.items()}
        result, translation = self.result, self._translation
        if result is None or translation is None or result.objective is None:
            return None

        def solved(variable: Any) -> LinearForm | None:
            return (
                None if variable.fixed else LinearForm(result.x[translation.columns[variable]], {})
            )

        walker = Linear(solved, self._session.plain)
        try:
            return walker.walk_expression(getattr(item, "body", item)).constant
        except KeyError:  # a variable that the solve did not use
            return None

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", __version__)))

    def solve(self, model: Any, **keywords: Any) -> Any:
        """The keywords are the options of `solve`, and those of Pyomo's `SolverConfig`."""
        late = _taken_from(keywords)
        config = self.config(value=keywords, preserve_implicit=True)
        results = self._results(model, config, late)
        is_optimal = results.solution_status == SolutionStatus.optimal
        if config.raise_exception_on_nonoptimal_result and not is_optimal:
            raise util.NoOptimalSolutionError
        if config.load_solutions:
            results.solution_loader.load_solution()
        return results

    def _results(self, block: Any, config: Any, late: Mapping[str, Any]) -> Any:
        results, start = Results(), time.perf_counter()
        results.timing_info.start_timestamp = datetime.datetime.now(datetime.UTC)
        limit = {} if config.time_limit is None else {"time_limit": config.time_limit}
        self._session.begin(self._options | limit | dict(config.solver_options.items()) | {**late})
        StaleFlagManager.mark_all_as_stale()
        self._translation = translation = Translation(block, self._session.convert)
        result = self._session.solve(translation.model)
        results.termination_condition = _CONDITIONS.get(result.status, TerminationCondition.error)
        results.solution_status = _SOLUTIONS.get(result.status, SolutionStatus.noSolution)
        if result.objective is not None and translation.objective is not None:
            results.incumbent_objective = nearest_float(result.objective)
            results.objective_bound = results.incumbent_objective if result.certificate else None
        results.solution_loader = _Loader(translation, result)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config = config
        results.solver_log = "".join(f"{line}\n" for line in (result.message, *result.notes))
        for stream in config.tee:
            stream.write(results.solver_log)
        results.timing_info.wall_time = time.perf_counter() - start
        return results


class _ClassicSolver(LegacySolverWrapper, ExactSolver):  # type: ignore[misc]
    """As with Pyomo's classic solvers, a model without an optimum is a result and not an error."""

    def solve(self, model: Any, **keywords: Any) -> Any:
        late = _taken_from(keywords)
        late = dict(keywords.pop("options", None) or {}) | late
        if "timelimit" in keywords:
            keywords["time_limit"] = keywords.pop("timelimit")
        suffixes = keywords.pop("suffixes", None) or ()
        for name in _WITHOUT_EFFECT:
            keywords.pop(name, None)
        config = self.config(value=keywords, preserve_implicit=True)
        results = self._results(model, config, late)
        classic, solution = self._map_results(model, results)
        assert self.result is not None
        classic.solver.name, classic.solver.termination_message = self.name, self.result.message
        classic.problem.number_of_variables = len(self.result.model.columns)
        classic.problem.number_of_constraints = len(self.result.model.rows)
        if self.result.objective is None:
            return classic
        loader, loads = results.solution_loader, config.load_solutions
        if loads:
            loader.load_solution()
        if loads and not (suffixes and hasattr(model, "solutions")):
            return self._solution_handler(True, model, results, classic, solution)
        if results.incumbent_objective is None:
            results.incumbent_objective = 0  # or Pyomo would drop the solution
        self._solution_handler(False, model, results, classic, solution)
        for name, values, entries in (
            ("dual", loader.get_duals, solution.constraint),
            ("rc", loader.get_reduced_costs, solution.variable),
        ):
            if any(re.match(pattern, name) for pattern in suffixes):
                for component, value in values().items():
                    symbol = solution.symbol_map.getSymbol(component)
                    entries.setdefault(symbol, {})[name.capitalize()] = value
        if loads:  # as after a classic solver, `model.solutions` then has the suffixes
            model.solutions.load_from(classic)
            classic.solution.clear()
        return classic


class _Loader(SolutionLoader):  # type: ignore[misc]
    def __init__(self, translation: Translation, result: Result) -> None:
        self._translation, self._result = translation, result

    def get_number_of_solutions(self) -> int:
        return int(self._result.objective is not None)

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        self._require_optimum(util.NoSolutionError)
        return _floats(self._result.x, self._translation.columns, vars_to_load)

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        self._require_optimum(util.NoReducedCostsError)
        return _floats(self._result.reduced_costs, self._translation.columns, vars_to_load)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> Any:
        self._require_optimum(util.NoDualsError)
        return _floats(self._result.y, self._translation.rows, cons_to_load)

    def load_import_suffixes(self) -> None:
        """Pyomo's own way fails on the models of `pyomo.kernel`."""
        found = {"dual": self.get_duals, "rc": self.get_reduced_costs}
        for suffix in self._translation.block.component_objects(Suffix, active=True):
            if suffix.import_enabled():
                suffix.clear()
                suffix.update(found.pop(suffix.local_name, dict)())

    def _require_optimum(self, error: type[Exception]) -> None:
        if self._result.objective is None:
            raise error


def _floats(values: Mapping[str, Fraction], names: Any, wanted: Iterable[Any] | None) -> Any:
    found = ComponentMap()
    for component in names if wanted is None else wanted:
        if component not in names:
            raise InputError(f"{quoted(component.name)} was fixed, inactive or unused in the solve")
        found[component] = nearest_float(values[names[component]])
    return found


def _taken_from(keywords: dict[str, Any]) -> dict[str, Any]:
    """Remove our options from among Pyomo's, which have a `time_limit` of their own."""
    ours = keywords.keys() & SolveOptions.__annotations__.keys() - {"time_limit"}
    return {name: keywords.pop(name) for name in ours}


SolverFactory.register("cpc_mp", doc="Exact linear programming")(ExactSolver, _ClassicSolver)
