"""A problem whose central path is shown: the model itself, or else its extended problem."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import OutOfTime, time_limit
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import log10
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends import FASTEST, make_backend
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rounded import RoundedProblem, computing
from cpc_mp.solver.options import CENTRE
from cpc_mp.solver.paper.auxiliary_programs import Pair, has_bounded_region
from cpc_mp.solver.paper.plan import Plan
from cpc_mp.solver.paper.starts import Centre, first_iterate
from cpc_mp.teach.reading import Exact, Reading
from cpc_mp.teach.track import Course

GAP_CUT = 10**4  # ends a short run; beyond it nothing moves in a picture of the region
_FIGURES = tuple(map(mpq, ("7", "5", "3", "2", "3/2", "1")))  # about evenly spaced in logarithm
_FURTHER_DECADES = 8
_ENDLESS = 10**15  # times the start's mu: its centre is the analytic centre, to all digits shown
_EXTENDED_STATIONS, _EXTENDED_END = 24, -4  # how many, and the exponent of the last mu


class Station(NamedTuple):
    """A point of the central path."""

    mu: mpq
    x: Exact
    u: Exact


@dataclass(frozen=True, eq=False)
class Stage:
    reading: Reading
    centre: Centre
    mus: list[mpq]  # of the stations, falling
    round_mu: mpq  # one of them, at which the path is first shown
    dps: int
    seconds: float
    has_analytic_centre: bool = False  # it is then the first station

    @classmethod
    def own(cls, reading: Reading, seconds: float) -> "Stage":
        """It starts as `solve` does, and n round_mu is about mu0. Raises `NoInterior`."""
        data = reading.data
        centre, is_bounded = Centre(data), has_bounded_region(data)
        round_mu = round_number(centre.mu0 / len(data.c))
        decade = math.floor(log10(round_mu))
        mus = [
            k * mpq(10) ** power for power in range(decade + 2, decade - 6, -1) for k in _FIGURES
        ]
        # In an unbounded region a larger mu would only carry the minimum out of the picture.
        highest = 100 * round_mu if is_bounded else max(round_mu, centre.mu0)
        mus = [mu for mu in mus if round_mu / GAP_CUT <= mu <= highest]
        if len(data.c) - len(data.b) > 3:  # the picture is of logarithms, in which more can be seen
            mus += [mus[-1] / 10**power for power in range(1, _FURTHER_DECADES + 1)]
        entries = (a for column in data.columns for a in column.values())
        dps = digits_for([*data.b, *data.c, *entries])
        if is_bounded:
            mus.insert(0, round_mu * _ENDLESS)
        return cls(reading, centre, mus, round_mu, dps, seconds, is_bounded)

    @classmethod
    def extended(cls, reading: Reading, plan: Plan, seconds: float) -> "Stage":
        problem = plan.extended
        top = math.ceil(log10(problem.mu0)) - 1
        end = min(_EXTENDED_END, top - 8)
        powers = range(end, top + 1, math.ceil((top - end) / _EXTENDED_STATIONS))
        mus = [problem.mu0, *(mpq(10) ** power for power in reversed(powers))]
        centre = Centre(problem.data, problem.mu0, (problem.x0, problem.u0))
        return cls(reading, centre, mus, problem.mu0, plan.digits_needed, seconds)

    @property
    def n(self) -> int:
        return len(self.reading.data.c)

    @property
    def mu0(self) -> mpq:
        return self.centre.mu0

    @property
    def origin(self) -> Pair:
        """x and u at mu0."""
        return self.centre.point(self.dps)

    @property
    def first_station(self) -> int:
        return self.mus.index(self.round_mu)

    @cached_property
    def course(self) -> Course:
        data, gap = self.reading.data, mpq(decimal_text(self.n * self.mu0 / GAP_CUT, 3))
        return Course(CENTRE, data, self.rounded, gap, FASTEST, self.dps, True, self.seconds)

    def rounded(self, dps: int) -> tuple[RoundedProblem, Iterate]:
        backend = make_backend(FASTEST, dps)
        with computing(backend):
            problem = RoundedProblem(self.reading.data, backend)
        first = first_iterate(self.centre, problem)
        problem.first_g = first.g
        return problem, first

    def at(self, mu: mpq) -> Station:
        return Station(mu, *self.centre.at(mu, self.dps))

    @cached_property
    def stations(self) -> list[Station]:
        """Empty if they are not all found within the time limit."""
        try:
            with time_limit(self.seconds):
                return list(map(self.at, self.mus))
        except (OutOfTime, TooFewDigits):
            return []


def round_number(value: mpq) -> mpq:
    """The least of 1, 2 or 5 times a power of ten that is not below the value."""
    unit = mpq(10) ** math.floor(log10(value))
    return next(k * unit for k in (1, 2, 5, 10, 20) if k * unit >= value)


def digits_for(numbers: Iterable[mpq]) -> int:
    """Enough for the thinnest corner that such data can make."""
    longest = max((log10(abs(v.numerator) * v.denominator) for v in numbers if v), default=0)
    return min(10 * math.ceil(5 + 0.4 * longest), MAX_DPS)
