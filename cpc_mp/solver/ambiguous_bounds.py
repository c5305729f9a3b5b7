"""Refuses an answer that would be another if a doubtful bound of its file were read otherwise."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.domain import field_of, nearly
from cpc_mp.model.model import (
    Doubt,
    Model,
    item_of,
    provenance_of,
)
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.check import check_certificate
from cpc_mp.proof.reduced_costs import activities
from cpc_mp.solver.proving import helping_certificate
from cpc_mp.solver.strict import room_in

_DIGITS = 30  # of data that are only enclosed


def require_one_reading(model: Model, proof: Certificate | None = None, highs: bool = True) -> None:
    """`proof` is the model's answer, if that is at hand. Mostly it fits the other reading too."""
    if not (doubts := provenance_of(model).doubts):
        return
    if proof.balls is not None if proof else not field_of(model):
        model, proof = nearly(model, _DIGITS), None
    solve = partial(helping_certificate, highs=highs)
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
    sides = {doubt[:3]: doubt for doubt in strict}
    if (room := room_in(model, sides, solve)).x is None:
        raise InputError(next(doubt for side, doubt in sides.items() if room.weights[side]).message)
