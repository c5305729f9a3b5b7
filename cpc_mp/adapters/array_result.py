"""An answer under the field names of `scipy.optimize.linprog`."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from cpc_mp.core.rationals import is_symbolic
from cpc_mp.core.roundoff import unmarked
from cpc_mp.fields.numbers import nearest_float, short_text
from cpc_mp.model.domain import domain_of
from cpc_mp.model.model import Model
from cpc_mp.proof.reduced_costs import Values
from cpc_mp.solver.result import Result

StatusCode = Literal[0, 1, 2, 3, 4]
Entries = NDArray[Any]

_STATUS_CODES: dict[str, StatusCode] = {
    "optimal": 0,
    "enclosed": 0,
    "approximate": 0,
    "iteration_limit": 1,
    "time_limit": 1,
    "infeasible": 2,
    "unbounded": 3,
}
_NUMERICAL_TROUBLE: StatusCode = 4
_GROUPS = ("ineqlin", "eqlin", "lower", "upper")
_MOST_SHOWN = 10
_ZERO = Fraction(0)


class Fields(dict[str, Any]):
    """A dict whose keys are attributes too, like scipy's `OptimizeResult`."""

    if not TYPE_CHECKING:  # so that a type checker knows only the fields that a subclass declares

        def __getattr__(self, name):
            if name not in self:
                raise AttributeError(f"the result has no field {name!r}")
            return self[name]

        def __setattr__(self, name, value):
            self[name] = value

    def copy(self) -> Self:
        return type(self)(self)

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        indent = "\n" + " " * (width + 2)
        return "\n".join(
            f"{name:>{width}}: " + _shown(value).replace("\n", indent)
            for name, value in self.items()
        )


class Group(Fields):
    """One kind of constraint: how far each is from its bound, and the objective's rate in that."""

    residual: Entries | None
    marginals: Entries | None


class LinprogResult(Fields):
    """The answer of `linprog`, under scipy's names. Without a point, fun and the vectors are None.

    status, success, message: 0 optimal, 1 a limit, 2 infeasible, 3 unbounded, 4 too few digits.
    fun, x: the objective and the point, in `Fraction`s, or in floats with rounded=True.
    slack, con: b_ub - A_ub x, and b_eq - A_eq x.
    ineqlin, eqlin, lower, upper: the `residual` and the `marginals` of each kind of constraint.
    nit: the pivots and the interior iterations.
    result: the `Result`, with the model and the certificate.
    """

    status: StatusCode
    success: bool
    message: str
    fun: Fraction | float | None
    x: Entries | None
    slack: Entries | None
    con: Entries | None
    ineqlin: Group
    eqlin: Group
    lower: Group
    upper: Group
    nit: int
    result: Result


def scipy_fields(model: Model, result: Result, rounded: bool) -> LinprogResult:
    """For `<=` rows followed by equations. As in scipy, the values are None without a point.

    Residuals are those of the model as given, even if the result's was widened or moved.
    """
    status = _STATUS_CODES.get(result.status, _NUMERICAL_TROUBLE)
    message = result.message
    if result.status == "approximate":
        message += ", but nothing is proved"
    fields = LinprogResult(
        message=message, success=status == 0, status=status, fun=result.objective
    )
    if status == 0:
        model = result._computable if result.status == "enclosed" else model
        fields.x = _array(result.x[column.name] for column in result.model.columns)
        groups = _row_groups(model, result) | _bound_groups(model, result)
    else:
        fields.x = None
        groups = {name: Group(residual=None, marginals=None) for name in _GROUPS}
    if rounded and status == 0:
        fields.update(fun=nearest_float(fields["fun"]), x=_rounded(fields["x"]))
        for group in groups.values():
            group.update({name: _rounded(values) for name, values in group.items()})
    fields.update(nit=result.iterations + result.pivots, slack=groups["ineqlin"].residual)
    fields.update(con=groups["eqlin"].residual, **groups, result=result)
    return fields


def slacks(model: Model, result: Result) -> list[Fraction]:
    """The right-hand side less the left, for rows with one right-hand side each."""
    sides = {row.name: row.lower if row.upper is None else row.upper for row in model.rows}
    return list(_differences(sides, result.activities).values())


def _row_groups(model: Model, result: Result) -> dict[str, Group]:
    rows, residuals = model.rows, slacks(model, result)
    marginals = [result.y[row.name] for row in rows]
    count = sum(row.lower is None for row in rows)
    return {
        name: Group(residual=_array(residuals[span]), marginals=_array(marginals[span]))
        for name, span in (("ineqlin", slice(count)), ("eqlin", slice(count, None)))
    }


def _bound_groups(model: Model, result: Result) -> dict[str, Group]:
    """A positive reduced cost belongs to the lower bound, and a negative one to the upper."""
    costs, groups = result.reduced_costs, {}
    values = domain_of(Model(()), costs).values(costs)
    for side, sign in (("lower", 1), ("upper", -1)):
        bounds = {c.name: bound for c in model.columns if (bound := getattr(c, side)) is not None}
        gaps = _differences(bounds, result.x, -sign)
        groups[side] = Group(
            residual=_array(gaps.get(name, math.inf) for name in costs),
            marginals=_array(
                costs[name] if name in gaps and sign * values[name] > 0 else _ZERO for name in costs
            ),
        )
    return groups


def _differences(first: Values, second: Values, sign: int = 1) -> Values:
    """In tidy numbers, for each name of the first."""
    domain = domain_of(Model(()), first, second)
    minuends, subtrahends = domain.values(first), domain.values(second)
    return domain.numbers({name: sign * (v - subtrahends[name]) for name, v in minuends.items()})


def _array(values: Iterable[Fraction | float]) -> Any:
    return np.fromiter(map(unmarked, values), dtype=object)


def _rounded(values: Iterable[Fraction | float]) -> Any:
    return np.fromiter(map(nearest_float, values), dtype=float)


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim == 1:
        entries = list(map(_shown, value[:_MOST_SHOWN]))
        if len(value) > _MOST_SHOWN:
            entries.append(f"... {len(value) - _MOST_SHOWN} more")
        return f"[{', '.join(entries)}]"
    return short_text(value) if isinstance(value, Fraction) or is_symbolic(value) else str(value)
