"""A plane made ready for drawing: its window, its central path and what to mark in it."""

import math
from dataclasses import dataclass

from gmpy2 import mpq

from cpc_mp.base.caching import cached_property
from cpc_mp.model.numbers import log10
from cpc_mp.result import Result
from cpc_mp.rewrite.program import ONE, ZERO
from cpc_mp.teach.geometry.centres import Centres
from cpc_mp.teach.geometry.plane import Plane
from cpc_mp.teach.geometry.polygon import Box, Point, clipped, dot

_POINTS_PER_DECADE = 14
_DECADES_ABOVE, _DECADES_BELOW = 3, 8  # of the start's mu
_LONGEST_EXPONENT = 100


@dataclass(frozen=True, eq=False)
class Scene:
    plane: Plane
    result: Result
    centres: Centres | None
    mu0: mpq  # of the centred start

    @cached_property
    def ray(self) -> list[Point]:
        """The proof of unboundedness: its point, and that point moved along its ray."""
        names, x, ray = self.plane.variables, self.result.x, self.result.ray
        if not (names and ray):
            return []
        first, second = names
        return [(mpq(x[first] + t * ray[first]), mpq(x[second] + t * ray[second])) for t in (0, 1)]

    @cached_property
    def window(self) -> Box:
        plane = self.plane
        sights = [*(plane.vertices or plane.landmarks), *self.ray[:1]]
        if self.centres:
            sights.append(self.centres.at(self.mu0))
        if plane.region and len(plane.vertices) == len(plane.region):
            return Box.around(sights, mpq(1, 9))
        if not plane.region:
            return Box.around(sights, mpq(1, 4))
        # An open region gets more room on the sides where it goes on.
        beyond = clipped(Box.around(sights, mpq(1, 3)).corners, plane.walls)
        return Box.around(sights + beyond, mpq(1, 9))

    @property
    def fits_doubles(self) -> bool:
        """Pictures are drawn in doubles, which must tell the window's points apart."""
        for low, high in (self.window[:2], self.window[2:]):
            size = log10(high - low)
            if abs(size) > _LONGEST_EXPONENT or log10(max(abs(low), abs(high))) > size + 7:
                return False
        return True

    @cached_property
    def path(self) -> list[Point]:
        """From a very large mu down to a very small one; empty if there is no path."""
        if not self.centres:
            return []
        steps = range(_DECADES_ABOVE * _POINTS_PER_DECADE, -_DECADES_BELOW * _POINTS_PER_DECADE, -1)
        return [self.centres.at(self.mu0 * mpq(10 ** (k / _POINTS_PER_DECADE))) for k in steps]


def scenes_of(planes: list[Plane], result: Result) -> list[Scene]:
    """The planes that can be drawn. They share one start."""
    # With b = 0, or a cost that is constant, one side's step has no least lambda.
    has_steps = all(any(plane.cost) for plane in planes)
    with_path = [p for p in planes if has_steps and p.has_path and any(p.reading.data.b)]
    mu0 = _starting_mu(with_path)
    scenes = [Scene(p, result, Centres(p) if p in with_path else None, mu0) for p in planes]
    return [scene for scene in scenes if scene.fits_doubles]


def round_number(value: mpq) -> mpq:
    """The least of 1, 2 or 5 times a power of ten that is not below the value."""
    unit = mpq(10) ** math.floor(log10(value))
    return next(k * unit for k in (1, 2, 5, 10, 20) if k * unit >= value)


def _starting_mu(planes: list[Plane]) -> mpq:
    """So that the first gap, n mu, is about the range of the objective over the vertices."""
    for plane in planes:
        costs = [dot(plane.cost, p) for p in plane.vertices]
        if spread := max(costs, default=ZERO) - min(costs, default=ZERO):
            return round_number(spread / len(plane.walls))
    return ONE
