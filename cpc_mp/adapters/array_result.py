"""An answer under the field names of `scipy.optimize.linprog`."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from cpc_mp.model.lp import Row
from cpc_mp.model.numbers import short_text
from cpc_mp.result import Result

_STATUS_CODES = {
    "optimal": 0,
    "approximate": 0,
    "iteration_limit": 1,
    "time_limit": 1,
    "infeasible": 2,
    "unbounded": 3,
}
_NUMERICAL_TROUBLE = 4
_GROUPS = ("ineqlin", "eqlin", "lower", "upper")
_MOST_SHOWN = 10
_ZERO = Fraction(0)


class Fields(dict[str, Any]):
    """A dict whose keys are attributes too, like scipy's `OptimizeResult`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"the result has no field {name!r}")
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        indent = "\n" + " " * (width + 2)
        return "\n".join(
            f"{name:>{width}}: " + _shown(value).replace("\n", indent)
            for name, value in self.items()
        )


def scipy_fields(result: Result) -> Fields:
    """For a model whose rows are `<=` or `=`. As in scipy, the values are None without a point."""
    status = _STATUS_CODES.get(result.status, _NUMERICAL_TROUBLE)
    is_unproved = result.status == "approximate"
    message = result.message + ", but nothing is proved" * is_unproved
    fields = Fields(message=message, success=status == 0, status=status, fun=result.objective)
    if status == 0:
        fields.x = _array(result.x[column.name] for column in result.model.columns)
        groups = _row_groups(result) | _bound_groups(result)
    else:
        fields.x = None
        groups = {name: Fields(residual=None, marginals=None) for name in _GROUPS}
    fields.update(nit=result.iterations, slack=groups["ineqlin"].residual)
    fields.update(con=groups["eqlin"].residual, **groups, result=result)
    return fields


def room(row: Row, x: Mapping[str, Fraction]) -> Fraction:
    """The right-hand side less the left, for a row with one right-hand side."""
    side = row.lower if row.upper is None else row.upper
    assert side is not None
    return side - sum(value * x[name] for name, value in row.coefficients.items())


def _row_groups(result: Result) -> dict[str, Fields]:
    def group(rows: list[Row]) -> Fields:
        return Fields(
            residual=_array(room(row, result.x) for row in rows),
            marginals=_array(result.y[row.name] for row in rows),
        )

    return {
        "ineqlin": group([row for row in result.model.rows if row.lower is None]),
        "eqlin": group([row for row in result.model.rows if row.lower is not None]),
    }


def _bound_groups(result: Result) -> dict[str, Fields]:
    """A positive reduced cost belongs to the lower bound, and a negative one to the upper."""
    groups = {}
    for side, sign in (("lower", 1), ("upper", -1)):
        residuals, marginals = [], []
        for column in result.model.columns:
            bound, cost = getattr(column, side), result.reduced_costs[column.name]
            residuals.append(math.inf if bound is None else sign * (result.x[column.name] - bound))
            marginals.append(cost if bound is not None and sign * cost > 0 else _ZERO)
        groups[side] = Fields(residual=_array(residuals), marginals=_array(marginals))
    return groups


def _array(values: Iterable[Fraction | float]) -> Any:
    return np.fromiter(values, dtype=object)


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim == 1:
        more = [f"... {len(value) - _MOST_SHOWN} more"] * (len(value) > _MOST_SHOWN)
        return f"[{', '.join([*map(_shown, value[:_MOST_SHOWN]), *more])}]"
    return short_text(value) if isinstance(value, Fraction) else str(value)
