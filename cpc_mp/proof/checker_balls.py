"""The checker's conditions for data that are known only within balls.

The claim is about every choice of the data. A point of the proof stands for a box, in which each
choice has a true point of its own: the one that keeps some `held` lines exactly on their sides.
If all the other lines keep within their bounds all over the box, that point is feasible.
The same for the multipliers, whose lines are the signs of y and of d = c - A'y, gives a bound.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from cpc_mp.proof.checker import ZEROS, Claim, Number, Program, Refuted, Values, dot, sense_of

COST, ONE = "objective", ""  # a line beside those of the items, and an unknown that is 1
SIDES = {-1: "lower", 1: "upper"}


class Ball(NamedTuple):
    middle: Number
    radius: Number = 0

    def end(self, side: int) -> Number:
        return self.middle + side * self.radius


class Balls(NamedTuple):
    middles: Program
    radii: Program  # of each number, in its place
    equations: Collection[str]  # the lines whose two sides are one number


class Line(NamedTuple):
    """A sum of unknowns with coefficients in balls, and its bounds by SIDES."""

    middles: Values
    radii: Values
    bounds: Mapping[int, Ball]
    strict: Collection[int] = ()
    is_equation: bool = False


class Box(NamedTuple):
    held: Values = ZEROS  # by line: the side that it is on, or 0 if it is zero
    inverse: Mapping[str, Values] = {}  # R: for each unknown that moves, weights on those lines
    widths: Values = ZEROS  # how far it moves
    scales: Values = ZEROS  # positive, for a norm in which I - R A contracts
    less: Mapping[str, Values] = {}  # by line: multiples of the held ones that it largely is


def primal_lines(data: Balls, is_ray: bool = False) -> dict[str, Line]:
    """Those of the columns and the rows, as "column x" and "row r", and that of the objective."""
    middles, radii, equations = data
    lines, errors = {}, dict(_items(radii))
    for key, (a, *ends) in _items(middles):
        (kind, name), (r, *spreads) = key.split(" ", 1), errors[key]
        sides = zip(SIDES, ends, spreads, strict=True)
        bounds = {s: Ball(0) if is_ray else Ball(m, e) for s, m, e in sides if m is not None}
        strict = [s for s in bounds if (kind, name, SIDES[s]) in middles.strict and not is_ray]
        a, r = (a, r) if kind == "row" else ({name: 1}, ZEROS)
        lines[key] = Line(a, r, bounds, strict, key in equations)
    c, r = ({j: c for j, (c, _, _) in program.columns.items() if c} for program in (middles, radii))
    return lines | {COST: Line(c, r, {})}


def _items(program: Program) -> Iterator[tuple[str, tuple[Number, Number, Number]]]:
    yield from ((f"column {name}", item) for name, item in program.columns.items())
    yield from ((f"row {name}", item) for name, item in program.rows.items())


def dual_lines(data: Balls, sense: int) -> dict[str, Line]:
    """Each y and d of minimising sense * c'x. An item that lacks a bound fixes the sign."""
    terms: list[dict[str, dict[str, Number]]] = []
    for program, cost, entry in ((data.middles, sense, -1), (data.radii, abs(sense), 1)):
        terms.append({j: {ONE: cost * c} for j, (c, _, _) in program.columns.items()})
        for i, (row, _, _) in program.rows.items():
            for j, a in row.items():
                terms[-1][j][i] = entry * a
    lines = {}
    for key, (_, lower, upper) in _items(data.middles):
        kind, name = key.split(" ", 1)
        a, r = ({name: 1}, ZEROS) if kind == "row" else (terms[0][name], terms[1][name])
        lines[key] = Line(a, r, {s: Ball(0) for s, end in ((-1, upper), (1, lower)) if end is None})
    return lines


def over(line: Line, point: Values, widths: Values = ZEROS) -> Ball:
    """Its values all over a box."""
    radius = 0
    for j, r in line.radii.items():
        radius += r * (abs(point.get(j, 0)) + widths.get(j, 0))
    for j in line.middles.keys() & widths.keys():
        radius += abs(line.middles[j]) * widths[j]
    return Ball(dot(line.middles, point), radius)


def target(line: Line, side: int) -> Ball:
    return line.bounds[side] if side else Ball(0)


def misses(lines: Mapping[str, Line], point: Values, held: Values) -> Values:
    """How far each held line can be from its side at the point."""
    pairs = ((k, over(lines[k], point), target(lines[k], side)) for k, side in held.items())
    return {k: abs(at.middle - side.middle) + at.radius + side.radius for k, at, side in pairs}


def contraction(lines: Mapping[str, Line], j: str, inverse: Mapping[str, Values]) -> Values:
    """Row j of the most that |I - R A| can be, on the unknowns that move."""
    middles, radii = {j: -1}, dict[str, Number]()
    for k, weight in inverse[j].items():
        line, size = lines[k], abs(weight)
        for name in line.middles.keys() & inverse.keys():
            middles[name] = middles.get(name, 0) + weight * line.middles[name]
        for name in line.radii.keys() & inverse.keys():
            radii[name] = radii.get(name, 0) + size * line.radii[name]
    return {name: abs(middles.get(name, 0)) + radii.get(name, 0) for name in middles | radii}


def values_in(lines: Mapping[str, Line], point: Values, box: Box) -> dict[str, Ball]:
    """Of each line, at the true points."""
    values = {k: target(lines[k], side) for k, side in box.held.items()}
    for key, line in lines.items():
        middle, radius = 0, 0
        if key in box.less:
            line = line._replace(middles=(a := dict(line.middles)), radii=(r := dict(line.radii)))
            for k, weight in box.less[key].items():
                a |= {j: a.get(j, 0) - weight * b for j, b in lines[k].middles.items()}
                r |= {j: r.get(j, 0) + abs(weight) * b for j, b in lines[k].radii.items()}
                middle += weight * values[k].middle
                radius += abs(weight) * values[k].radius
        if key not in box.held:
            rest = over(line, point, box.widths)
            values[key] = Ball(middle + rest.middle, radius + rest.radius)
    return values


def crossings(lines: Mapping[str, Line], values: Mapping[str, Ball], held: Values) -> Iterator[str]:
    """The lines that may pass a bound."""
    for key, line in lines.items():
        for side, bound in line.bounds.items():
            is_on_it = held.get(key) == side or (line.is_equation and held.get(key))
            room = 0 if is_on_it else side * (bound.end(-side) - values[key].end(side))
            if room < 0 or (not room and side in line.strict):
                yield key


def _require_box(lines: Mapping[str, Line], point: Values, box: Box, label: str) -> dict[str, Ball]:
    """Krawczyk's test: v -> v - R (A v - b) contracts and keeps the box, so A v = b there."""
    held, inverse, widths, scales, less = box
    is_square = len(held) == len(inverse) and inverse.keys() == widths.keys() == scales.keys()
    has_sides = all(k in lines and (not s or s in lines[k].bounds) for k, s in held.items())
    weights = (*inverse.values(), *less.values())
    if ONE in inverse or not (
        is_square and has_sides and all(w.keys() <= held.keys() for w in weights)
    ):
        raise Refuted(f"the box of {label} needs one unknown that moves for each line that is held")
    errors = misses(lines, point, held)
    for j, row in inverse.items():
        gains = contraction(lines, j, inverse)
        move = dot(gains, widths) + sum(abs(weight) * errors[k] for k, weight in row.items())
        if not (scales[j] > 0 and dot(gains, scales) < scales[j] and 0 <= move <= widths[j]):
            raise Refuted(f"the box of {label} is not shown to hold a point, at {j!a}")
    values = values_in(lines, point, box)
    for key in crossings(lines, values, held):
        raise Refuted(f"the box of {label} may pass a bound of {key!a}")
    return values


def least_cost(
    data: Balls, lines: Mapping[str, Line], x: Values, multipliers: Mapping[str, Ball], sense: int
) -> Number:
    """Of sense * c'z over the feasible z, since c'z = c'x + y'A(z - x) + d'(z - x) for any x."""
    cost = over(lines[COST], x)
    least = sense * (cost.middle + data.middles.constant)
    least -= abs(sense) * (cost.radius + data.radii.constant)
    for key, multiplier in multipliers.items():
        products = []
        for side in (side for side in SIDES if side * multiplier.end(-side) < 0):
            gap = lines[key].bounds[side].end(side) - over(lines[key], x).end(-side)
            nearest = multiplier.end(side) if side * multiplier.end(side) < 0 else 0
            products += [gap * multiplier.end(-side), gap * nearest]
        least += min(products, default=0)
    return least


def greatest_cost(data: Balls, cost: Ball, sense: int) -> Number:
    return sense * (cost.middle + data.middles.constant) + cost.radius + data.radii.constant


def require_proof_in_balls(data: Balls, claim: Claim, boxes: Mapping[str, Box]) -> None:
    """As `require_proof`. A "feasible" claim is that the objective is reached or beaten."""
    status, lines, sense = claim.status, primal_lines(data), sense_of(data.middles)
    if status not in ("enclosed", "bound", "feasible", "infeasible", "unbounded"):
        raise Refuted(f"{status!a} is not a status that can be proved within balls")
    end = claim.bound if status == "enclosed" else claim.objective
    if (status in ("infeasible", "unbounded")) != (claim.objective is None or end is None):
        raise Refuted("an enclosure or a bound, and nothing else, has an objective")
    for label in ("x", "y", "ray"):
        names = data.middles.rows if label == "y" else data.middles.columns
        for name in getattr(claim, label).keys() - names.keys():
            raise Refuted(f"{label} names {name!a}, which the model does not have")
    if status in ("enclosed", "feasible", "unbounded"):
        cost = _require_box(lines, claim.x, boxes.get("x", Box()), "x")[COST]
        if status != "unbounded" and greatest_cost(data, cost, sense) > sense * claim.objective:
            raise Refuted("the objective in the box of x may be worse than is claimed")
    if status == "unbounded":
        rates = _require_box(primal_lines(data, True), claim.ray, boxes.get("ray", Box()), "ray")
        if not sense * rates[COST].end(sense) < 0:
            raise Refuted("the objective may not improve along the ray")
    elif status == "infeasible" and claim.crossed:
        bounds = lines.get(" ".join(claim.crossed), lines[COST]).bounds
        if not (len(bounds) == 2 and bounds[-1].end(-1) > bounds[1].end(1)):
            raise Refuted(f"the bounds of {claim.crossed[1]!a} may not cross")
    elif status != "feasible":
        sense *= status != "infeasible"
        y = {name: (sense or 1) * value for name, value in claim.y.items()} | {ONE: 1}
        multipliers = _require_box(dual_lines(data, sense), y, boxes.get("y", Box()), "y")
        least = least_cost(data, lines, claim.x, multipliers, sense)
        if not (least >= sense * end if sense else least > 0):
            raise Refuted("the box of y does not prove the claim for all the data")
