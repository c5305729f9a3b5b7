"""Finds a model within rounding of the given one, whose answer does not hang on that rounding.

The room in a side depends on x, and that in a cost on y, and the exact answer has neither right.
So a probe is solved first, with far too much room. Its sizes then give the room that is due.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from gmpy2 import inf, mpfr

from cpc_mp.core.clock import timed
from cpc_mp.core.rationals import rounded_up
from cpc_mp.core.roundoff import unmarked
from cpc_mp.model.items import Column, Row, kind_of, unchecked_column, unchecked_row
from cpc_mp.model.model import Model, Move, derived_model, items_of, with_provenance
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.check import check_certificate
from cpc_mp.proof.reduced_costs import activities, reduced_costs
from cpc_mp.solver.result import Result
from cpc_mp.solver.rounding.singular import Solver, made_singular
from cpc_mp.solver.rounding.uncertainty import (
    Level,
    Magnitudes,
    Part,
    Sizes,
    Uncertainty,
    few_places,
    last_half,
    last_place,
    last_quarter,
    near,
    sizes_of,
)

# Where no one dependence is to blame, as in a Hilbert matrix, room gains nothing like this factor.
_CLEAR_GAIN = 16


class Nearby(NamedTuple):
    model: Model
    certificate: Certificate
    solved: Result  # the helping program that gave them


def nearby_answer(given: Result, rounding: Uncertainty, solve: Solver) -> Nearby | None:
    """None if the given answer is stable, or if no other is steadier."""
    best = probe = _answer(given)
    parts = Part(0)
    while (hanging := rounding.hanging(probe.certificate)) not in parts:
        parts |= hanging
        probe = _with_room(rounding, parts, rounding.usual, last_half, solve, probe.solved)
    if not parts:
        return None
    proof = probe.certificate
    if proof.status == "infeasible":
        return _about_given(rounding.model, probe)
    if rounding.dwarfs_sides(proof):
        loose = _loosened(rounding, rounding.usual.x, last_quarter)
        if singular := made_singular(rounding, loose, solve):
            return _about_given(rounding.model, _answer(singular))
    point = Magnitudes(
        rounding.usual.x if Part.COSTS in hanging else sizes_of(proof.x),
        rounding.usual.y if Part.SIDES in hanging or not proof.y else sizes_of(proof.y),
    )

    def sway(proof: Certificate, level: Level) -> mpfr:
        if proof.status == "optimal":
            return rounding.sway(proof, point, level)
        return inf() if proof.status == "infeasible" or rounding.hanging(proof) else mpfr(0)

    def is_gradual(found: Certificate, its_sway: mpfr) -> bool:
        """Whether the optimum goes on changing with the room, and has not merely jumped."""
        if found.objective is None or given.objective is None:
            return False
        size = max(abs(near(found.objective)), rounding.usual_cost * rounding.usual_x)
        jump = abs(near(found.objective - given.objective))
        return bool(its_sway > max(last_half(rounding.unit) * size, jump / _CLEAR_GAIN))

    least = sway(best.certificate, last_place)
    for level in (few_places, last_quarter):
        found = _with_room(rounding, parts, point, level, solve, probe.solved)
        its_sway = sway(found.certificate, level)
        if _CLEAR_GAIN * its_sway <= least and not is_gradual(found.certificate, its_sway):
            best, least = found, its_sway
            if least < inf() and not rounding.hanging(found.certificate):
                break
    return None if best.solved is given else _about_given(rounding.model, best)


def _answer(solved: Result) -> Nearby:
    assert solved.certificate is not None
    return Nearby(solved.model, solved.certificate, solved)


def _about_given(given: Model, found: Nearby) -> Nearby:
    """A contradiction or a ray that survives the room is one of the given model too."""
    if found.certificate.status != "optimal" and check_certificate(given, found.certificate):
        return found._replace(model=given)
    model = with_provenance(found.model, moved=given.moved + _moves(given, found.model))
    return found._replace(model=model)


def _moves(given: Model, moved: Model) -> tuple[Move, ...]:
    moves = []
    for old, new in zip(items_of(given), timed(items_of(moved)), strict=True):
        for part in ("lower", "upper", "cost") if old is not new else ():
            if (value := getattr(new, part, None)) != getattr(old, part, None):
                moves.append(Move(kind_of(old), old.name, part, value - getattr(old, part)))
        if isinstance(old, Row) and isinstance(new, Row) and old.coefficients != new.coefficients:
            for name, entry in old.coefficients.items():
                if change := new.coefficients.get(name, 0) - entry:
                    moves.append(Move("row", old.name, "coefficient", change, name))
    return tuple(moves)


def _with_room(
    rounding: Uncertainty,
    parts: Part,
    point: Magnitudes,
    level: Level,
    solve: Solver,
    guess: Result,
) -> Nearby:
    model = _loosened(rounding, point.x, level) if Part.SIDES in parts else rounding.model
    if Part.COSTS not in parts:
        return _answer(solve(model, guess))
    rooms, usual = rounding.cost_rooms(point.y, level), rounding.cost_rooms(rounding.usual.y, level)
    return _charged(model, {name: rooms[name] for name in rooms if usual[name]}, solve, guess)


def _loosened(rounding: Uncertainty, x: Sizes, level: Level) -> Model:
    def loose(item: Any) -> Any:
        below, above = rounding.side_rooms(item, x, level)
        if not (below or above):
            return item
        lower = item.lower - rounded_up(below) if below and item.lower is not None else item.lower
        upper = item.upper + rounded_up(above) if above and item.upper is not None else item.upper
        if isinstance(item, Column):
            return unchecked_column(item.name, item.cost, lower, upper)
        return unchecked_row(item.name, dict(item.coefficients), lower, upper)

    model = rounding.model
    return derived_model(model, map(loose, timed(model.columns)), map(loose, model.rows))


def _charged(model: Model, rooms: Sizes, solve: Solver, guess: Result) -> Nearby:
    """The mirror image of loosening: each unit of |x_j| is charged the room in its cost.

    For that a column of either sign is split in two. Afterwards a cost is moved only as far as
    it takes for the multipliers to fit it.
    """
    minus, sense = "-", -1 if model.maximize else 1
    while any(column.name.startswith(minus) for column in model.columns):
        minus += "-"
    columns, mirrors = [], {}
    for c in timed(model.columns):
        charge = sense * rounded_up(rooms[c.name]) if rooms.get(c.name) else 0
        if c.upper is not None and near(c.upper) <= 0:
            charge = -charge
        elif c.name in rooms and (c.lower is None or near(c.lower) < 0):
            mirrors[c.name] = Column(minus + c.name, charge - c.cost, 0, c.lower and -c.lower)
            c = replace(c, lower=0)
        columns.append(replace(c, cost=c.cost + charge))
    rows = []
    for row in timed(model.rows):
        negated = {minus + name: -a for name, a in row.coefficients.items() if name in mirrors}
        rows.append(unchecked_row(row.name, {**row.coefficients, **negated}, row.lower, row.upper))
    solved = solve(derived_model(model, [*columns, *mirrors.values()], rows), guess)
    proof = _answer(solved).certificate

    def joined(values: Any) -> dict[str, Any]:
        names = (column.name for column in model.columns if values)
        return {name: values[name] or -values.get(minus + name, values[name]) for name in names}

    x = joined(proof.x)
    proof = replace(proof, x=x, ray=joined(proof.ray))
    if proof.status == "optimal":
        d = reduced_costs(model, proof.y)
        columns = [
            replace(c, cost=c.cost - d[c.name])
            if d[c.name] and x[c.name] != (c.lower if sense * near(d[c.name]) > 0 else c.upper)
            else c
            for c in timed(model.columns)
        ]
        model = derived_model(model, columns, model.rows)
        costs = Row("objective", {c.name: c.cost for c in columns})
        total = activities(derived_model(model, columns, [costs]), x)[costs.name]
        proof = replace(proof, objective=total + unmarked(model.constant))
    return Nearby(model, proof, solved)
