"""What every plug-in does alike: options, refusals, the warm start, and notes as warnings."""

import inspect
import warnings
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from cpc_mp.core.errors import InputError, InputWarning
from cpc_mp.core.floats import Floats
from cpc_mp.core.rationals import Exact, Number
from cpc_mp.core.roundoff import unmarked
from cpc_mp.core.text import quoted
from cpc_mp.model.conversion import Conversion
from cpc_mp.model.guess import NamedBasis
from cpc_mp.model.model import Model
from cpc_mp.solver.options import refuse_unknown
from cpc_mp.solver.result import HANGS, Result
from cpc_mp.solver.solve import SolveOptions, solve

_NOT_THE_USERS = ("cpc_mp", "pulp", "cvxpy", "pyomo", "optlang", "cobra")


def require_host(module: str, title: str) -> None:
    try:
        import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        message = f"cpc_mp.{module} needs {title}, which is optional: pip install {module}"
        raise ModuleNotFoundError(message, name=module) from None


def checked_options(options: Mapping[str, Any]) -> dict[str, Any]:
    refuse_unknown(options, SolveOptions)
    Conversion(options.get("floats"))
    return dict(options)


def not_linear(what: str, way_out: str = "") -> InputError:
    message = f"{what}, and cpc_mp solves only linear programs"
    return InputError(f"{message}; {way_out}" if way_out else message)


def integer_variable(name: str, relaxation: str) -> InputError:
    return not_linear(
        f"variable {quoted(name)} is an integer", f"{relaxation} solves the relaxation"
    )


class Session:
    """A plug-in's solves. Each is `begin`, the translation with `convert`, and then `solve`."""

    def __init__(self) -> None:
        self.result: Result | None = None
        self.floats: Floats | None = None
        self.convert = Conversion()
        self._options: dict[str, Any] = {}
        self._earlier: Result | None = None

    def plain(self, value: Number) -> Exact:
        """A number in an expression that is to be evaluated at the answer."""
        return unmarked(Conversion(self.floats)(value))

    def begin(self, options: Mapping[str, Any]) -> None:
        self.result = None  # an error or Ctrl-C must not leave an earlier answer standing
        self._options = checked_options(options)
        self.floats = self._options.pop("floats", None)
        self.convert = Conversion(self.floats)

    def solve(self, model: Model, *, goes_on: bool = False) -> Result:
        """With `goes_on`, the model is a change of the last one, whose basis is the start."""
        options = dict(self._options)
        if not goes_on:
            self._earlier = None
        if self._earlier and options.get("guess") is None:
            options["guess"] = _start_from(self._earlier, model)
        self.result = result = solve(model, **options)
        if result.certificate:
            self._earlier = result
        if HANGS in result.notes:
            warnings.warn(HANGS, InputWarning, stacklevel=_users_level())
        return result


def _start_from(earlier: Result, model: Model) -> Result | NamedBasis | None:
    """A guess may not name what the model has lost."""
    columns, rows = {c.name for c in model.columns}, {row.name for row in model.rows}
    before = earlier.model
    if all(c.name in columns for c in before.columns) and all(r.name in rows for r in before.rows):
        return earlier
    if (basis := earlier.basis) is None:
        return None
    return NamedBasis(
        {name: side for name, side in basis.columns.items() if name in columns},
        {name: side for name, side in basis.rows.items() if name in rows},
    )


def _users_level() -> int:
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    return level
