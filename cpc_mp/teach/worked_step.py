"""One Newton step on the barrier function, from numbers that are easy to repeat by hand."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq, fmpq_mat
from gmpy2 import mpq

from cpc_mp.core.rationals import binary_value, log10
from cpc_mp.exact.program import ZERO, dense_dot
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.cone.steps import PrimalStep
from cpc_mp.interior.rounded import computing
from cpc_mp.teach.geometry.polygon import Coordinates, moved, spans_of
from cpc_mp.teach.geometry.scene import Scene
from cpc_mp.teach.geometry.space import Space
from cpc_mp.teach.reading import Exact
from cpc_mp.teach.stage import Stage, Station

_NEAR = mpq(1, 3)  # the most that rounding may move the start, in the Dikin ellipse's own measure
_LONGEST = 0.8  # of the step in that measure: long enough to be seen, and inside the ellipse
_SHARES = [mpq(k, 20) for k in (*range(2, 20, 2), 19, 20)]  # of the round mu, to aim at
_DIGITS, _AGREEMENT = range(4, 11), mpq(1, 20_000)  # the step is printed with four digits
_FINEST = 6  # digits of the window; a point that needs more is no use by hand


class ByHand(NamedTuple):
    """The step in the picture's own coordinates, exactly."""

    point: Coordinates
    pushes: list[Coordinates]  # normal_j / x_j for each wall
    total_push: Coordinates
    gradient: Coordinates
    hessian: list[Coordinates]
    step: Coordinates
    digits: int  # with which the gradient and the Hessian give the step as it is printed

    @property
    def landing(self) -> Coordinates:
        return moved(self.point, mpq(1), self.step)


@dataclass(frozen=True)
class WorkedStep:
    x: Exact
    after: Station  # by formula (10)
    target: Station  # the minimum that it aims at
    length: mpq  # the root of the sum of (change in x_j / x_j)^2
    next_length: mpq
    by_hand: ByHand | None


def worked_step(stage: Stage, scene: Scene | None) -> WorkedStep:
    """From near the path at the round mu, toward the least mu that keeps the step short."""
    near = stage.stations[stage.first_station]
    point = _round_point(stage, near, scene) if scene and scene.space.has_path else None
    x = [wall.slack(point) for wall in scene.space.walls] if scene and point else near.x
    problem, _ = stage.rounded(stage.dps)
    backend = problem.backend

    def length(step: PrimalStep, share: mpq) -> mpq:
        delta = step.a + step.q / backend.number(share)
        return binary_value(backend.sqrt(backend.dot(delta, delta)))

    with computing(backend):
        old_u, old_mu = backend.vector(near.u), backend.number(near.mu)
        g = problem.g(old_u)
        first = PrimalStep(problem, backend.vector(x), old_u, g, old_mu)
        share = next((s for s in _SHARES if length(first, s) <= _LONGEST), _SHARES[-1])
        new_x, u = first.at(backend.number(share))
        second = PrimalStep(problem, new_x, old_u, g, old_mu)
        lengths = length(first, share), length(second, share)
    mu = share * near.mu
    after = Station(mu, list(map(binary_value, new_x)), list(map(binary_value, u)))
    by_hand = _by_hand(scene.space, point, mu) if scene and point else None
    return WorkedStep(x, after, stage.at(mu), *lengths, by_hand)


def _round_point(stage: Stage, near: Station, scene: Scene) -> Coordinates | None:
    centre, walls = scene.space.locate(stage.reading, near.x, near.u), scene.space.walls
    for point in _roundings(centre, [high - low for low, high in spans_of(scene.window)]):
        if sum((w.slack(point) / w.slack(centre) - 1) ** 2 for w in walls) <= _NEAR**2:
            return point
    return None


def _roundings(point: Coordinates, sizes: list[mpq]) -> Iterator[Coordinates]:
    """To ever finer grids."""
    units = [mpq(10) ** math.floor(log10(size)) for size in sizes]
    for parts in (k * 10**digits for digits in range(_FINEST) for k in (1, 2)):
        yield tuple(round(v * parts / u) * u / parts for v, u in zip(point, units, strict=True))


def _by_hand(space: Space, point: Coordinates, mu: mpq) -> ByHand:
    pushes = [tuple(a / wall.slack(point) for a in wall.normal) for wall in space.walls]
    by_axis = list(zip(*pushes, strict=True))
    total = tuple(sum(values, ZERO) for values in by_axis)
    gradient = tuple(cost / mu - push for cost, push in zip(space.cost, total, strict=True))
    hessian = [tuple(dense_dot(p, q) for q in by_axis) for p in by_axis]
    step = _step(hessian, gradient)

    def is_enough(digits: int) -> bool:
        *rows, slope = (
            tuple(mpq(decimal_text(a, digits)) for a in r) for r in (*hessian, gradient)
        )
        again = _step(rows, slope) if _matrix(rows).det() else (ZERO,) * len(step)
        return all(
            abs(a - b) <= _AGREEMENT * abs(b or max(map(abs, step)))
            for a, b in zip(again, step, strict=True)
        )

    digits = next(filter(is_enough, _DIGITS), _DIGITS[-1])
    return ByHand(point, pushes, total, gradient, hessian, step, digits)


def _step(hessian: list[Coordinates], gradient: Coordinates) -> Coordinates:
    solution = _matrix(hessian).solve(_matrix([(-value,) for value in gradient]))
    return tuple(mpq(int(value.p), int(value.q)) for value in solution.entries())


def _matrix(rows: list[Coordinates]) -> fmpq_mat:
    return fmpq_mat([[fmpq(int(a.numerator), int(a.denominator)) for a in row] for row in rows])
