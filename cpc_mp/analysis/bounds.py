"""A bound from multipliers alone, which are first repaired if they are slightly off."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from cpc_mp.analysis.multipliers import proved, row_multipliers, sides_of, sum_rows
from cpc_mp.core.clock import limited_to
from cpc_mp.core.errors import InputError
from cpc_mp.core.files import PathLike
from cpc_mp.core.floats import simplest_between
from cpc_mp.core.rationals import Exact, Number, default_gmpy2_context, exact, fraction
from cpc_mp.core.roundoff import ROUNDED
from cpc_mp.core.text import count_of, quoted
from cpc_mp.fields.numbers import approximated, decimal_text
from cpc_mp.model.conversion import Conversion
from cpc_mp.model.items import Column, Row, kind_of
from cpc_mp.model.model import Model, items_of, parameter_of, require_plain, rounded_kinds
from cpc_mp.proof.certificate import Certificate, is_better
from cpc_mp.proof.check import bound_certificate
from cpc_mp.proof.checker import Refuted
from cpc_mp.proof.reduced_costs import reduced_costs
from cpc_mp.solver.options import not_a_model

# A sign may be wrong by this share of the terms that make it, as in a table of three digits,
_SLIGHT = Fraction(1, 100)
_NOISE = Fraction(1, 10**6)  # and by this share of the largest multiplier, as a solver's zeros are


class FarOff(InputError):
    """Multipliers that no slight change makes a proof."""


@default_gmpy2_context()
def bound(
    model: Model,
    y: Mapping[str, Number] | Iterable[Number] | PathLike,
    *,
    time_limit: Number = None,
) -> Certificate:
    """The bound that multipliers y prove: no feasible point of the model beats its `objective`.

    y: by row name, with the signs of `Result.y`; or a value for each row; or the path of a file.
    time_limit: seconds, after which `TimeoutError` is raised.

    Multipliers that are slightly off are repaired exactly, and the certificate's `notes` say by how
    much. Any others raise `InputError`, with the first sign that fails.

    >>> model = Model([Column("x", 1)], [Row("cap", {"x": 3}, upper=10)], maximize=True)
    >>> proof = bound(model, {"cap": 0.333})
    >>> proof.status, proof.objective, proof.y
    ('bound', Fraction(10, 3), {'cap': Fraction(1, 3)})
    """
    if not isinstance(model, Model):
        raise not_a_model(model)
    require_plain(model, "bound")
    if name := parameter_of(model):
        raise InputError(f"the data depend on {name}: use parametric(model, {name}, lower, upper)")
    with limited_to(time_limit, "no bound was found"):
        given, notes = _by_name(model, y), [ROUNDED] * bool(rounded_kinds(model))
        try:
            certificate = bound_certificate(model, given)
        except Refuted as refutation:
            certificate, note = _repaired(model, given, str(refutation))
            notes.append(note)
    return replace(certificate, notes=tuple(notes))


def _by_name(model: Model, y: Any) -> dict[str, Exact]:
    if isinstance(y, str | os.PathLike):
        from cpc_mp.formats.solutions.multipliers import read_multipliers

        y = read_multipliers(y, model)
    elif isinstance(y, Iterable) and not isinstance(y, Mapping):
        if len(values := list(y)) != len(model.rows):
            rows = count_of(len(model.rows), "row")
            raise InputError(f"y has {count_of(len(values), 'value')}, but the model has {rows}")
        y = {row.name: value for row, value in zip(model.rows, values, strict=True)}
    if not isinstance(y, Mapping):
        raise InputError(f"y must map row names to numbers, and is a {type(y).__name__}")
    names, convert = getattr(y, "names", {}), Conversion()  # sympy's relations have names there
    named = {model.row(names.get(key) or key).name: value for key, value in y.items()}
    return {name: exact(value, f"y[{quoted(name)}]", convert) for name, value in named.items()}


def _size(value: Exact) -> Fraction:
    return abs(fraction(approximated(value, 20)))


def _require_near(model: Model, y: Mapping[str, Exact]) -> None:
    costs = {column.name: column.cost for column in model.columns}
    d, noise = reduced_costs(model, y), _NOISE * max(map(_size, y.values()), default=0)
    room = {name: _SLIGHT * _size(cost) for name, cost in costs.items()}
    for row in model.rows:
        for name, entry in row.coefficients.items():
            room[name] += (_SLIGHT * _size(y.get(row.name, 0)) + noise) * _size(entry)
    for item in items_of(model):
        is_row = isinstance(item, Row)
        value = fraction(approximated(y.get(item.name, 0) if is_row else d[item.name], 20))
        side = "lower" if (value > 0) != model.maximize else "upper"
        if getattr(item, side) is None and abs(value) > (noise if is_row else room[item.name]):
            raise FarOff(
                f"the {'multiplier' if is_row else 'reduced cost'} of {kind_of(item)} "
                f"{quoted(item.name)} is {decimal_text(value, 6)}, and that sign needs "
                f"{'a' if side == 'lower' else 'an'} {side} bound, which it has not"
            )


def _repaired(model: Model, y: Mapping[str, Exact], fault: str) -> tuple[Certificate, str]:
    """The least change in the sum of sizes, or simple fractions near it that do no worse."""
    _require_near(model, y)
    sense, sides = -1 if model.maximize else 1, sides_of(model)
    columns = [Column(weight) for weight in sides]
    own: dict[str, dict[str, int]] = {row.name: {} for row in model.rows}
    for weight, (item, sign, _) in sides.items():
        if isinstance(item, Row):
            own[item.name][weight] = sense * sign
    rows = sum_rows(model, sides, {column.name: sense * column.cost for column in model.columns})
    for i, (name, entries) in enumerate(own.items()):
        columns += [Column(f"up{i}", 1), Column(f"down{i}", 1)]
        rows.append(Row(f"y{i}", entries | {f"up{i}": -1, f"down{i}": 1}, *[y.get(name, 0)] * 2))
    nearest = proved(Model(columns, rows), highs=True)
    if nearest.objective is None:
        raise FarOff(f"{fault}, and no multipliers bound this model")
    best = bound_certificate(model, row_multipliers(sides, nearest.x, sense))
    radius = mpq(10 * _size(nearest.objective))
    near = {name: mpq(fraction(approximated(value, 40))) for name, value in best.y.items()}
    try:
        simple = {
            name: fraction(simplest_between(v - radius, v + radius)) for name, v in near.items()
        }
        tidy = bound_certificate(model, {name: value for name, value in simple.items() if value})
        if not is_better(best, tidy, model.maximize):
            best = tidy
    except Refuted:
        pass
    changes = {name: _size(best.y.get(name, 0) - y.get(name, 0)) for name in own}
    worst = max(changes, key=changes.__getitem__)
    moved = count_of(sum(map(bool, changes.values())), "multiplier")
    largest = f"the largest change is {decimal_text(changes[worst], 2)}, in row {quoted(worst)}"
    return best, f"as given, {fault}; {moved} had to be repaired, and {largest}"
