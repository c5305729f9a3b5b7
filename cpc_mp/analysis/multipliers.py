"""The multipliers of a model's bounds as the variables of another program.

Write each finite bound as a'x >= b, with a weight w >= 0. If the w a add up to a target, then the
target's product with every feasible x is at least the sum of the w b.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from cpc_mp.core.clock import OutOfTime, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact
from cpc_mp.model.items import Column, Row, entries_of
from cpc_mp.model.model import Model, items_of
from cpc_mp.proof.certificate import Certificate
from cpc_mp.solver.proving import helping_result
from cpc_mp.solver.result import Result


class Side(NamedTuple):
    """sign * (the item's activity) >= sign * bound"""

    item: Column | Row
    sign: int
    bound: Exact


def sides_of(model: Model, rows: Collection[str] | None = None) -> dict[str, Side]:
    """By the name of the weight. All the columns' bounds are there, but only these rows'."""
    items = (
        i for i in timed(items_of(model)) if rows is None or isinstance(i, Column) or i.name in rows
    )
    sides = (
        Side(item, sign, bound)
        for item in items
        for sign, bound in ((1, item.lower), (-1, item.upper))
        if bound is not None
    )
    return {f"w{k}": side for k, side in enumerate(sides)}


def sum_rows(model: Model, sides: Mapping[str, Side], target: Mapping[str, Exact]) -> list[Row]:
    """The equations that say that the w a add up to the target."""
    sums: dict[str, dict[str, Exact]] = {column.name: {} for column in model.columns}
    for weight, side in timed(sides.items()):
        for name, entry in entries_of(side.item).items():
            sums[name][weight] = entry if side.sign > 0 else -entry
    totals = (target.get(name, 0) for name in sums)
    return [
        Row(f"sum{j}", w, c, c) for j, (w, c) in enumerate(zip(sums.values(), totals, strict=True))
    ]


def gains(sides: Mapping[str, Side]) -> dict[str, Exact]:
    """The b of each weight."""
    return {weight: side.sign * side.bound for weight, side in sides.items()}


def row_multipliers(
    sides: Mapping[str, Side], weights: Mapping[str, Exact], sense: int = 1
) -> dict[str, Exact]:
    """The nonzero y, where the target is the costs times `sense`."""
    y: dict[str, Exact] = {}
    for weight, (item, sign, _) in sides.items():
        if isinstance(item, Row) and (value := weights[weight]):
            y[item.name] = y.get(item.name, 0) + sense * sign * value
    return {name: value for name, value in y.items() if value}


def proof_of(result: Result, purpose: str) -> Certificate:
    if result.status == "time_limit":
        raise OutOfTime
    if result.certificate is None:
        raise InputError(f"{purpose} needs a proof: {result.message}")
    if result.certificate.balls is not None:
        return proof_of(helping_result(result.model, result._may_use_highs), purpose)
    return result.certificate


def proved(model: Model, highs: bool) -> Certificate:
    """The answer to a helping program. HiGHS takes part only if it could in the user's own."""
    return proof_of(helping_result(model, highs), "a helping program")
