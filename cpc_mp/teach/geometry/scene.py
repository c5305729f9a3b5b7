"""A space made ready for drawing: its window, its central path and what to mark in it."""

from collections.abc import Sequence
from dataclasses import dataclass

import gmpy2
from gmpy2 import mpfr, mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import OutOfTime, check_time, time_limit
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.rationals import log10
from cpc_mp.exact.program import dense_dot
from cpc_mp.interior.backends.protocol import bits_for
from cpc_mp.solver.result import Result
from cpc_mp.teach.geometry.polygon import Coordinates, Window, mean, spans_of
from cpc_mp.teach.geometry.space import Plane, Space
from cpc_mp.teach.stage import Stage, digits_for
from cpc_mp.teach.track import LEAST_SECONDS

_NEWTON_STEPS = 10_000
_SETTLED = 1e-30  # the square of Newton's decrement; one more step follows

_POINTS_PER_DECADE = 14
_DECADES_ABOVE, _DECADES_BELOW = 3, 8  # of the round mu
_LONGEST_EXPONENT = 100


class Centres:
    """Each centre is found by Newton's method from the one before. The plane must have a path."""

    def __init__(self, plane: Plane) -> None:
        self._plane = plane
        costs = [dense_dot(plane.cost, p) for p in plane.region]
        self._point, self._mu = mean(plane.region), max(costs) - min(costs)
        entries = (value for wall in plane.walls for value in (wall.constant, *wall.normal))
        self._dps = digits_for([*plane.cost, *entries])

    def at(self, mu: mpq) -> Coordinates:
        with gmpy2.context(precision=bits_for(self._dps)):
            while True:
                self._mu = min(max(mu, self._mu / 4), self._mu * 4)
                self._settle()
                if self._mu == mu:
                    return self._point

    def _settle(self) -> None:
        walls = [
            (mpfr(w.constant), mpfr(w.normal[0]), mpfr(w.normal[1])) for w in self._plane.walls
        ]
        x, y = map(mpfr, self._point)
        for _ in range(_NEWTON_STEPS):
            check_time()
            gx, gy = (mpfr(-cost / self._mu) for cost in self._plane.cost)
            xx = xy = yy = mpfr(0)
            for constant, a, b in walls:
                slack = constant + a * x + b * y
                p, q = a / slack, b / slack
                gx, gy, xx, xy, yy = gx + p, gy + q, xx + p * p, xy + p * q, yy + q * q
            determinant = xx * yy - xy * xy
            dx, dy = (yy * gx - xy * gy) / determinant, (xx * gy - xy * gx) / determinant
            square = abs(gx * dx + gy * dy)
            length = 1 if square < 0.25 else 1 / (1 + gmpy2.sqrt(square))
            x, y = x + length * dx, y + length * dy
            if square < _SETTLED:
                self._point = mpq(x), mpq(y)
                return
        raise TooFewDigits("the central path was not found")


@dataclass(frozen=True, eq=False)
class Scene:
    space: Space
    result: Result
    stage: Stage | None  # the model's own central path, if it has one
    sights: Sequence[Coordinates] = ()  # what else the window must hold

    @cached_property
    def _traced(self) -> tuple[Centres, list[Coordinates]] | None:
        """The central path of a plane with an interior, if it is found within the time limit."""
        space, stage = self.space, self.stage
        if not (stage and isinstance(space, Plane) and space.has_path):
            return None
        centres = Centres(space)
        steps = range(_DECADES_ABOVE * _POINTS_PER_DECADE, -_DECADES_BELOW * _POINTS_PER_DECADE, -1)
        try:
            with time_limit(max(stage.seconds, LEAST_SECONDS)):
                mus = (stage.round_mu * mpq(10 ** (k / _POINTS_PER_DECADE)) for k in steps)
                return centres, list(map(centres.at, mus))
        except (OutOfTime, TooFewDigits):
            return None

    @property
    def centres(self) -> Centres | None:
        """Only with them is there a picture of the cone."""
        return self._traced[0] if self._traced else None

    @cached_property
    def ray(self) -> list[Coordinates]:
        """The proof of unboundedness: its point, and that point moved along its ray."""
        names, x, ray = self.space.variables, self.result.x, self.result.ray
        if not (names and ray):
            return []
        return [tuple(mpq(x[name] + t * ray[name]) for name in names) for t in (0, 1)]

    @cached_property
    def window(self) -> Window:
        sights = [*self.sights, *self.ray[:1]]
        if self.stage:
            sights.append(self.space.locate(self.stage.reading, *self.stage.origin))
            if self.space.side == "primal":  # where the slider for mu shows them
                sights += self.stations
        return self.space.window(sights)

    @property
    def can_be_drawn(self) -> bool:
        """An empty solid shows nothing. And doubles must tell the window's points apart."""
        if not (self.space.region or isinstance(self.space, Plane)):
            return False
        return all(fits_doubles(low, high) for low, high in spans_of(self.window))

    @cached_property
    def stations(self) -> list[Coordinates]:
        """The points of the path that the slider for mu stops at."""
        stage = self.stage
        return [self.space.locate(stage.reading, s.x, s.u) for s in stage.stations] if stage else []

    @property
    def path(self) -> list[Coordinates]:
        """From a very large mu down to a very small one; empty if there is no path."""
        return self._traced[1] if self._traced else self.stations


def fits_doubles(low: mpq, high: mpq) -> bool:
    size = log10(high - low)
    return abs(size) <= _LONGEST_EXPONENT and log10(max(abs(low), abs(high))) <= size + 7
