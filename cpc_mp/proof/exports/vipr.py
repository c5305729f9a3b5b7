"""VIPR 1.0, the certificate format of SCIP's exact mode."""

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from cpc_mp.core.errors import InputError
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.model.items import Column, Row, entries_of
from cpc_mp.model.model import Model
from cpc_mp.model.widening import how_changed, which_model
from cpc_mp.proof.case import Case
from cpc_mp.proof.certificate import Certificate


class _Constraint(NamedTuple):
    item: Column | Row
    relation: str
    rhs: Fraction


def vipr_text(model: Model, certificate: Certificate) -> str:
    if certificate.status == "unbounded":
        raise InputError("VIPR cannot state that a model is unbounded; ask for a .json certificate")
    index = {column.name: j for j, column in enumerate(model.columns)}
    costs = {column.name: column.cost for column in model.columns}

    def by_column(values: Mapping[str, Fraction]) -> str:
        return _vector(sorted((index[name], value) for name, value in values.items()))

    bounds = [constraint for column in model.columns for constraint in _constraints(column)]
    constraints = bounds + [constraint for row in model.rows for constraint in _constraints(row)]
    # viprchk has rejected a file without constraints, so such a model gets 0 >= 0.
    constraints = constraints or list(_constraints(Row("always", {}, lower=0)))
    names = _blank_free(f"{item.name}_{relation}" for item, relation, _ in constraints)
    remark = f"% This is {which_model(model)}, not the original."
    lines = [
        *([remark] if how_changed(model) else []),
        "VER 1.0",
        f"VAR {len(index)}",
        *_blank_free(index),
        "INT 0",
        f"OBJ {'max' if model.maximize else 'min'}",
        by_column(costs),
        f"CON {len(constraints)} {len(bounds)}",
    ]
    for name, (item, relation, rhs) in zip(names, constraints, strict=True):
        lines.append(f"{name} {relation} {fraction_text(rhs)} {by_column(entries_of(item))}")

    places = {(id(item), relation): k for k, (item, relation, _) in enumerate(constraints)}
    uses, weights = Case.of(model, certificate).uses(), {}
    is_upward = model.maximize and certificate.objective is not None
    for item, multiplier, _ in uses:
        side = "G" if (multiplier > 0) != is_upward else "L"
        weights[places.get((id(item), "E"), places.get((id(item), side), -1))] = multiplier
    if certificate.objective is None:
        total = sum(use.multiplier * use.bound for use in uses)
        reason = _vector(sorted((k, weight / total) for k, weight in weights.items()))
        lines += ["RTP infeas", "SOL 0", "DER 1", f"contradiction G 1 0 {{ lin {reason} }} -1"]
    else:
        value = fraction_text(certificate.objective - model.constant)
        relation, reason = "L" if model.maximize else "G", _vector(sorted(weights.items()))
        if certificate.status == "bound":
            lines += [f"RTP range {f'-inf {value}' if model.maximize else f'{value} inf'}", "SOL 0"]
        else:
            lines += [f"RTP range {value} {value}", "SOL 1", f"optimum {by_column(certificate.x)}"]
        lines += ["DER 1", f"bound {relation} {value} OBJ {{ lin {reason} }} -1"]
    if model.constant:
        lines.insert(
            0, f"% The objective's constant, {fraction_text(model.constant)}, is left out."
        )
    return "\n".join(lines) + "\n"


def _constraints(item: Column | Row) -> Iterator[_Constraint]:
    if isinstance(item, Row) and item.lower is not None and item.lower == item.upper:
        yield _Constraint(item, "E", item.lower)
        return
    for relation, rhs in (("G", item.lower), ("L", item.upper)):
        if rhs is not None:
            yield _Constraint(item, relation, rhs)


def _vector(entries: Iterable[tuple[int, Fraction]]) -> str:
    nonzero = [f"{k} {fraction_text(value)}" for k, value in entries if value]
    return " ".join([str(len(nonzero)), *nonzero])


def _blank_free(names: Iterable[str]) -> list[str]:
    """Distinct names without blanks, comment marks, or surrogates, which UTF-8 cannot hold."""
    taken: dict[str, None] = {}
    for name in names:
        token = re.sub(r"[\s%\x00-\x1f\ud800-\udfff]", "_", name)
        while token in taken:
            token += f"_{len(taken)}"
        taken[token] = None
    return list(taken)
