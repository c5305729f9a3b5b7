"""Strict sides, decided by programs of the widest room.

If some point keeps them, the optimum of the closed model is the infimum. It is attained just if
such a point lies on the optimal face. Where there is no room, the multipliers say why.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from cpc_mp.exact.answer import crossed_bounds
from cpc_mp.exact.program import Program
from cpc_mp.model.domain import domain_of
from cpc_mp.model.items import Column, Row, entries_of
from cpc_mp.model.model import Model, derived_model, item_of, items_of, strict_sides_of
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.check import check_certificate

Side = tuple[str, str, str]
Solver = Callable[[Model], Certificate]


class Room(NamedTuple):
    """A point with room on each side asked for, or else the multipliers that rule one out."""

    x: dict[str, Any] | None
    y: dict[str, Any]  # by row, as in a contradiction
    weights: dict[Side, Any]


def closed(model: Model) -> Model:
    columns, rows = (
        [replace(item, strict=False) if item.strict else item for item in items]
        for items in (model.columns, model.rows)
    )
    return derived_model(model, columns, rows)  # type: ignore[arg-type]


def room_in(model: Model, sides: Iterable[Side], solve: Solver) -> Room:
    """The model is closed, and feasible."""
    room, copies = _unused_name(model), {}
    for k, (kind, name, side) in enumerate(sorted(sides)):
        item, sign = item_of(model, kind, name), 1 if side == "upper" else -1
        bound = {side: getattr(item, side)}
        copies[kind, name, side] = Row(f"{room}{k}", {**entries_of(item), room: sign}, **bound)
    columns = [*(replace(column, cost=0) for column in model.columns), Column(room, -1, 0, 1)]
    answer = solve(Model(columns, [*model.rows, *copies.values()]))
    y = {row.name: answer.y[row.name] for row in model.rows}
    weights = {side: answer.y[row.name] for side, row in copies.items()}
    for (kind, name, _), weight in weights.items():
        if kind == "row":
            y[name] += weight
    x = {column.name: answer.x[column.name] for column in model.columns}
    return Room(x if answer.x[room] else None, y, weights)


def _unused_name(model: Model) -> str:
    return "_" + max((item.name for item in items_of(model)), key=len)


def strict_certificate(model: Model, of_closed: Certificate, solve: Solver) -> Certificate:
    sides, plain = strict_sides_of(model), closed(model)
    proof = replace(of_closed, strict=sides)
    if check_certificate(model, proof):
        return proof
    if crossed := crossed_bounds(model, Program.over(domain_of(model))):
        return Certificate("infeasible", crossed=crossed.crossed, strict=sides)
    if proof.status == "optimal":
        sense, name = -1 if model.maximize else 1, _unused_name(model)
        costs = {column.name: sense * column.cost for column in model.columns}
        level = Row(name, costs, upper=sense * (proof.objective - model.constant))  # type: ignore[operator]
        on_face = room_in(plain.with_rows(level), sides, solve)
        if on_face.x is not None:
            return replace(proof, x=on_face.x)
    if (inside := room_in(plain, sides, solve)).x is None:
        return Certificate("infeasible", y=inside.y, strict=sides)
    if proof.status == "unbounded":
        return replace(proof, x=inside.x)
    scale = -sense * on_face.y.pop(name)
    y = {row: weight / scale for row, weight in on_face.y.items()}
    return replace(proof, status="not_attained", x=inside.x, y=y, limit=proof.x)
