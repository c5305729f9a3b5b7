"""From an optimum on samples to the true one: Newton's method on the points where it touches."""

from collections.abc import Iterator
from typing import NamedTuple

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.fields.balls import Ball, arb, flint_setting
from cpc_mp.solver.for_all.exchange import Exchange, below, exchanged
from cpc_mp.solver.for_all.floats import (
    Curve,
    Floats,
    Matrix,
    Point,
    arb_mat,
    arb_poly,
    exponent,
    identity,
    power_of_two,
)
from cpc_mp.solver.for_all.interior import Inner, Precision, widest

Weighted = list[tuple[Point, Ball]]
_DAMPING_BITS = 8  # below the error, so that steps still double the digits
_MOST_STEPS = 24
_PATIENCE = 4  # steps, in which the error must fall


class Optimum(NamedTuple):
    z: Matrix
    weighted: Weighted  # the cost is the sum of their rows times these weights


class _Touch:
    """A row, or a local minimum of a curve, with the places of the basis that it stands for."""

    def __init__(self, point: Point) -> None:
        self.point, self.u, self.weight, self.places = point, point.u, arb(0), list[int]()

    @property
    def moves(self) -> bool:
        return self.point.curve is not None and bool(0 < self.u < 1)


def _touches(floats: Floats, program: Exchange, minima: list[Point]) -> list[_Touch]:
    """Each weighted sample goes downhill to its minimum. Weights are those of unscaled curves."""
    slopes = [curve.slack(program.z).derivative() for curve in floats.curves]
    touches: dict[int, _Touch] = {}
    for place, (point, weight) in enumerate(zip(program.basis, program.weights(), strict=True)):
        if point is None or not weight > 0:
            continue
        lowest = point
        if (k := point.curve) is not None:
            rise, near = slopes[k](point.u).mid(), (low for low in minima if low.curve == k)
            lowest = min(
                near, key=lambda low: ((low.u - point.u) * rise > 0, abs(low.u - point.u).mid())
            )
            weight *= point.factor / floats.curves[k].factor(point.u)
        touch = touches.setdefault(id(lowest), _Touch(lowest))
        touch.weight, touch.places = (touch.weight + weight).mid(), [*touch.places, place]
    return list(touches.values())


def newton(
    floats: Floats, program: Exchange, minima: list[Point], precision: Precision
) -> Optimum | None:
    """Solves cost = sum of y_i a(u_i), with g(u_i) = 0, and g'(u_i) = 0 inside an interval.

    The unknowns are the slacks of the basis. Each u_i follows the minimum of g, and so is none.
    """
    touches, local = _touches(floats, program, minima), floats.times(program.inverse)
    local = local._replace(
        curves=[c._replace(coefficients=c.coefficients.mid()) for c in local.curves]
    )
    z, cost, errors = [*[arb(0)] * program.n, arb(1)], local.cost.mid().entries(), list[int]()
    bits = 0
    for touch in touches:
        if touch.point.curve is None:
            touch.point = touch.point._replace(
                row=(arb_mat([touch.point.row]) * program.inverse).entries()
            )
    while not errors or errors[-1] > -precision.bits * 5 // 8 or bits < precision.working:
        is_stuck = len(errors) > _PATIENCE and errors[-1] >= errors[-1 - _PATIENCE]
        if is_stuck or len(errors) == _MOST_STEPS or not touches:
            return None
        # Each step doubles the correct bits, so the first need few.
        bits = 2 * precision.spare + min(-4 * min(errors[-1], 0) if errors else 0, precision.bits)
        with flint_setting("prec", bits):
            if (
                error := _step(
                    local, touches, z, cost, power_of_two(min(errors, default=0) - _DAMPING_BITS)
                )
            ) is None:
                return None
        errors.append(max(error, -precision.bits))
        if gone := [touch for touch in touches if touch.moves and not touch.weight > 0]:
            touches, errors = [touch for touch in touches if touch not in gone], [*errors, 0]
    weighted, rows = [], {point.key: point for point in floats.row_points()}
    for touch in touches:
        if (k := touch.point.curve) is None:
            weighted.append((rows[touch.point.key], touch.weight))
        else:
            [point] = floats.points(k, [touch.u])
            weighted.append(
                (point, (touch.weight * floats.curves[k].factor(touch.u) / point.factor).mid())
            )
    least = precision.tiny * max(map(abs, floats.cost.entries()[:-1]))
    weighted = [(point, weight) for point, weight in weighted if weight > least]
    left = (
        floats.cost - arb_mat([[y for _, y in weighted]]) * arb_mat([p.row for p, _ in weighted])
        if weighted
        else floats.cost
    )
    if any(abs(a) > least * power_of_two(precision.spare // 4) for a in left.mid().entries()[:-1]):
        return None
    return Optimum((program.inverse * arb_mat(len(z), 1, z)).mid(), weighted)


def _step(
    floats: Floats, touches: list[_Touch], z: list[Ball], cost: list[Ball], damping: Ball
) -> int | None:
    """Moves z and the touches. Returns the exponent of the largest move, or None if it fails."""
    n, column = len(z) - 1, arb_mat(len(z), 1, z)
    rows = {touch: touch.point.row for touch in touches}
    moving, slopes, rises, bends = list[_Touch](), [], [], []
    for k, curve in enumerate(floats.curves):
        own = [touch for touch in touches if touch.point.curve == k]
        rows.update(zip(own, curve.values([touch.u for touch in own]), strict=True))
        own, slope = [touch for touch in own if touch.moves], curve.slack(column).derivative()
        moving += own
        slopes += curve.values([touch.u for touch in own], of_slope=True)
        rises += [slope(touch.u).mid() for touch in own]
        bends += [slope.derivative()(touch.u).mid() for touch in own]
    if not all(bend > 0 for bend in bends):
        return None
    values = dict(zip(touches, (arb_mat(list(rows.values())) * column).entries(), strict=True))
    A = arb_mat([row[:n] for row in rows.values()]).mid()
    left = arb_mat([[touch.weight for touch in touches]]) * A - arb_mat([cost[:n]])
    D = arb_mat(len(moving), n, [a for row in slopes for a in row[:n]]).mid()
    shares = [(touch.weight / bend).mid() for touch, bend in zip(moving, bends, strict=True)]
    W = arb_mat(
        len(moving), n, [a * s for row, s in zip(slopes, shares, strict=True) for a in row[:n]]
    ).mid()
    left -= arb_mat(1, len(moving), rises) * W
    for touch, rise, bend in zip(moving, rises, bends, strict=True):
        values[touch] -= rise * rise / bend / 2
    H = W.transpose() * D
    least = min((H[j, j] for touch in moving for j in touch.places), default=arb(1))
    for j in range(n):  # or z would drift where the optimum is not unique
        H[j, j] += damping * max(H[j, j], least)
    upper = zip(H.tolist(), (-A).transpose().tolist(), strict=True)
    system = arb_mat([h + a for h, a in upper] + [row + [0] * len(touches) for row in A.tolist()])
    sides = arb_mat([[a] for a in (*left.entries(), *(-value for value in values.values()))])
    try:
        move = system.mid().solve(sides.mid(), algorithm="approx").entries()
    except ZeroDivisionError:
        return None
    errors = [exponent(arb(0))]
    for j, change in enumerate(move[:n]):
        z[j] = (z[j] + change).mid()
    for touch, change in zip(touches, move[n:], strict=True):
        touch.weight = (touch.weight + change).mid()
    tilts = (D * arb_mat(n, 1, move[:n])).entries()
    for touch, rise, tilt, bend in zip(moving, rises, tilts, bends, strict=True):
        errors.append(exponent(shift := (rise + tilt) / bend))
        touch.u = min(max((touch.u - shift).mid(), arb(0)), arb(1))
    return max(errors)


def centred(floats: Floats, tight: list[Point], precision: Precision) -> Matrix | None:
    """Where the optimum is not unique: a z well inside the face on which these facts are zero."""
    for _ in range(floats.lift.ncols()):
        rows = [point.row for point in tight]
        for k, curve in enumerate(floats.curves):
            rows += curve.values([p.u for p in tight if p.curve == k and p.moves], of_slope=True)
        if (span := _null_space(rows, precision)) is None:
            return None
        face, keys = floats.times(span), {point.key for point in tight}
        curves = [
            _without(c, [p for p in tight if p.curve == k]) for k, c in enumerate(face.curves)
        ]
        face = face._replace(curves=curves)
        pool = [p for p in face.grid() if p.curve is not None or p.key not in keys]
        try:
            found = widest(face, pool, precision)
        except TooFewDigits:
            return None
        if isinstance(found, Inner):
            z = (span * found.z).mid()
            return None if below(floats.minima(z, precision.bits), z, -precision.tiny) else z
        if not found or any(
            point.curve is not None or point.key not in floats.keys for point in found
        ):
            return None
        tight = tight + [p for p in floats.row_points() if p.key in {q.key for q in found}]
    return None


def on_every_zero(floats: Floats, zeros: list[Point], precision: Precision) -> Iterator[Weighted]:
    """Where the weights are not unique: some on each zero, since conjugates must go together."""
    cost, rows = floats.cost.mid(), arb_mat([point.row for point in zeros])
    for bits in (2 + len(zeros).bit_length(), precision.spare // 2):
        least = power_of_two(max(map(exponent, cost.entries()[:-1])) - bits)
        left = cost - arb_mat([[least] * len(zeros)]) * rows
        program = Exchange(left.mid().entries(), zeros, *precision)
        program.solve()
        if id(None) not in (weights := {id(point): weight for point, weight in program.support()}):
            yield [(point, least + weights.get(id(point), 0)) for point in zeros]


def _null_space(rows: list[list[Ball]], precision: Precision) -> Matrix | None:
    """Its last column ends in 1. Each entry has a radius for the error in the rows."""
    size = len(rows[0])
    inverse, free = identity(size), list(range(size - 1))
    for row in rows:
        rates = (arb_mat([row]) * inverse).mid()
        noise = precision.tiny * max(map(abs, row))
        k = max(free, key=lambda j: abs(rates[0, j]), default=None)
        if k is not None and abs(rates[0, k]) > noise:
            inverse = exchanged(inverse, rates, k)[0]
            free.remove(k)
        elif abs(rates[0, size - 1]) > noise * max(abs(inverse[j, size - 1]) for j in range(size)):
            return None
    blur = arb(0, precision.tiny)
    columns = [inverse.transpose().tolist()[j] for j in (*free, size - 1)]
    return arb_mat([[a + blur * max(map(abs, c)) for a in c] for c in columns]).transpose()


def _without(curve: Curve, zeros: list[Point]) -> Curve:
    """Divided by its zeros, so that it can be positive."""
    roots = [p.u for p in zeros for _ in range(1 + p.moves)]
    divisor = arb_poly.from_roots(roots) * (-1) ** sum(bool(u >= 1) for u in roots)
    parts = [arb_poly(column) // divisor for column in curve.coefficients.transpose().tolist()]
    count = max(curve.coefficients.nrows() - len(roots), 1)
    return curve._replace(coefficients=arb_mat([[p[k] for p in parts] for k in range(count)]))
