"""Restores a dependence that rounding has broken, where that alone gives the model an optimum.

Such an optimum lies at some 1e16, and no room in the sides or the costs brings it back. Within
a box of moderate size the model shows what was meant: a contradiction, or a ray, that is exact
but for rounding. A few coefficients are then moved to make it exact. A matrix that is merely
ill-conditioned shows neither.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from cpc_mp.core.rationals import rounded_up
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model, derived_model
from cpc_mp.proof.reduced_costs import activities, reduced_costs
from cpc_mp.solver.result import Result
from cpc_mp.solver.rounding.uncertainty import Uncertainty, last_half, last_quarter, near

# The answer to a helping program, from the basis of an earlier one if that is given
Solver = Callable[[Model, Result | None], Result]

_WELL_INSIDE = 4  # the box is this much smaller than an x that dwarfs the sides
_SAME_BASIS = 1 + Fraction(1, 10**9)  # by which factor a box grows, to show where its optimum goes


def made_singular(rounding: Uncertainty, loose: Model, solve: Solver) -> Result | None:
    """The answer once coefficients are moved, unless it is still an optimum.

    `loose` is the model with room in its sides.
    """
    radius = rounded_up(rounding.usual_x / last_half(rounding.unit) / _WELL_INSIDE)
    boxed = solve(_boxed(loose, radius), None)
    errors = [
        (row.name, name, error)
        for row in loose.rows
        for name, error in rounding.entries(row, last_quarter)
    ]
    if boxed.status == "infeasible":
        y = solve(_least_violation(boxed.model, rounding), None).y
        unfit = _without_bound(reduced_costs(loose, y, has_costs=False), loose.columns)
        changes = _cancelling(unfit, ((j, i, j, error, -y[i]) for i, j, error in errors))
    else:
        farther = solve(_boxed(loose, radius * _SAME_BASIS), boxed).x
        ray = {name: farther[name] - value for name, value in boxed.x.items()}
        ray |= dict.fromkeys(_into_bound(ray, loose.columns), Fraction(0))
        unfit = _into_bound(activities(loose, ray), loose.rows)
        changes = _cancelling(unfit, ((i, i, j, error, ray[j]) for i, j, error in errors))
    entries: dict[str, dict[str, Any]] = defaultdict(dict)
    for i, j, change in changes:
        entries[j][i] = loose.row(i).coefficients[j] + change
    meant = "infeasible" if boxed.status == "infeasible" else "unbounded"
    for model in (rounding.model, loose) if entries else ():
        if (result := solve(model.with_columns(coefficients=entries), None)).status == meant:
            return result
    return None


def _cancelling(
    sums: Mapping[str, Any], terms: Iterable[tuple[str, str, str, Any, Any]]
) -> list[tuple[str, str, Any]]:
    """For each sum, the change of one coefficient that makes it zero; none unless all can be.

    A term is the name of its sum, a coefficient's row, column and uncertainty, and its weight.
    """
    reaches = defaultdict(list)
    for key, i, j, error, weight in terms:
        reaches[key].append((error * abs(near(weight)), i, j, weight))
    changes = []
    for key, total in sums.items():
        reach, i, j, weight = max(reaches[key], default=(0, "", "", 0))
        if abs(near(total)) > reach:
            return []
        changes.append((i, j, -total / weight))
    return changes


def _boxed(model: Model, radius: Fraction) -> Model:
    """A missing bound is put this far beyond the other, or from zero."""
    columns = [
        replace(
            c,
            lower=(c.upper or 0) - radius if c.lower is None else c.lower,
            upper=(c.lower or 0) + radius if c.upper is None else c.upper,
        )
        for c in model.columns
    ]
    return derived_model(model, columns, model.rows)


def _least_violation(model: Model, rounding: Uncertainty) -> Model:
    """Its multipliers are the contradiction that owes least to the box."""
    names = {column.name: f"x{j}" for j, column in enumerate(model.columns)}
    columns = [Column(names[c.name], 0, c.lower, c.upper) for c in model.columns]
    rows = []
    for i, row in enumerate(model.rows):
        cost = rounded_up(1 / rounding.norms[row.name])
        columns += [Column(f"over{i}", cost), Column(f"under{i}", cost)]
        entries = {names[name]: a for name, a in row.coefficients.items()}
        rows.append(Row(row.name, entries | {f"over{i}": -1, f"under{i}": 1}, row.lower, row.upper))
    return Model(columns, rows)


def _into_bound(rates: Mapping[str, Any], items: tuple[Column | Row, ...]) -> dict[str, Any]:
    """Those rates of a ray that run into a bound."""
    return {
        item.name: rate
        for item in items
        if (rate := rates[item.name]) and (item.upper if near(rate) > 0 else item.lower) is not None
    }


def _without_bound(d: Mapping[str, Any], columns: tuple[Column, ...]) -> dict[str, Any]:
    """Those reduced costs of a contradiction that need a bound which is not there."""
    return {
        c.name: value
        for c in columns
        if (value := d[c.name]) and (c.lower if near(value) > 0 else c.upper) is None
    }
