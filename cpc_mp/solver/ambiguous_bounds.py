"""Refuses an answer that would be another if a doubtful bound of its file were read otherwise."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, cast

from cpc_mp.core.errors import InputError
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.items import Column, Row, entries_of
from cpc_mp.model.model import (
    Doubt,
    Model,
    derived_model,
    item_of,
    items_of,
    provenance_of,
)
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.check import check_certificate
from cpc_mp.proof.reduced_costs import activities
from cpc_mp.solver.proving import helping_result


def require_one_reading(model: Model, proof: Certificate | None = None, highs: bool = True) -> None:
    """`proof` is the model's answer, if that is at hand. Mostly it fits the other reading too."""
    if not (doubts := provenance_of(model).doubts):
        return

    def solve(other: Model) -> Certificate:
        return cast(Certificate, helping_result(other, highs).certificate)

    proof = proof or solve(model)
    others = [doubt for doubt in doubts if not doubt.is_strict]
    if others and not check_certificate(other := _read_otherwise(model, others), proof):
        answer = solve(other)
        change = approximated((answer.objective or 0) - (proof.objective or 0), 1)
        if change or answer.status != proof.status:
            while len(others) > 1:  # to one that the proof does not survive
                first, rest = others[: len(others) // 2], others[len(others) // 2 :]
                others = rest if check_certificate(_read_otherwise(model, first), proof) else first
            raise InputError(others[0].message)
    if proof.status != "infeasible" and (strict := [d for d in doubts if d.is_strict]):
        _require_room(model, proof, strict, solve)


def _read_otherwise(model: Model, doubts: Sequence[Doubt]) -> Model:
    items: dict[str, dict[str, Any]] = {"row": {}, "column": {}}
    for doubt in doubts:
        item = items[doubt.kind].get(doubt.name) or item_of(model, doubt.kind, doubt.name)
        items[doubt.kind][doubt.name] = replace(item, **{doubt.side: doubt.other})
    return model.with_rows(*items["row"].values()).with_columns(*items["column"].values())


def _require_room(
    model: Model, proof: Certificate, strict: list[Doubt], solve: Callable[[Model], Certificate]
) -> None:
    """If some point keeps the strict sides, they leave the bound on the objective as it is."""
    values = {"row": activities(model, proof.x), "column": proof.x}

    def is_met(doubt: Doubt) -> bool:
        side = getattr(item_of(model, doubt.kind, doubt.name), doubt.side)
        return not approximated(values[doubt.kind][doubt.name] - side, 1)

    if not (met := list(filter(is_met, strict))):
        return
    if not any(column.cost for column in model.columns):  # the point is the answer
        raise InputError(met[0].message)
    room = "_" + max((item.name for item in items_of(model)), key=len)
    rows = {}
    for k, doubt in enumerate(strict):
        item, sign = item_of(model, doubt.kind, doubt.name), 1 if doubt.side == "upper" else -1
        side = {doubt.side: getattr(item, doubt.side)}
        rows[doubt] = Row(f"{room}{k}", {**entries_of(item), room: sign}, **side)
    columns = [*(replace(c, cost=0) for c in model.columns), Column(room, 1, 0, 1)]
    widest = derived_model(model, columns, [*model.rows, *rows.values()], maximize=True)
    if not (answer := solve(widest)).x[room]:
        raise InputError(next(doubt for doubt, row in rows.items() if answer.y[row.name]).message)
