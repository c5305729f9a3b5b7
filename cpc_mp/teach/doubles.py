"""One algorithm from the paper's start, in doubles and in enough digits."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import log10
from cpc_mp.exact.program import dense_dot
from cpc_mp.interior.backends import DOUBLES, FASTEST
from cpc_mp.solver.options import EXTENDED
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.track import Course, Track, exact_pair, record

_MOST_DIGITS = 15
_POINTS = 200


@dataclass(frozen=True)
class Trial:
    lesson: Lesson
    precise: Track
    doubles: Track | None  # None if they cannot even hold the start

    def objective(self, track: Track) -> mpq:
        """The extended problem's at the run's end, with the sign and constant of the model's."""
        reading = self.lesson.reading(EXTENDED)
        x, _ = exact_pair(track.points[-1])
        return reading.shift + reading.sense * dense_dot(reading.data.c, x)

    @property
    def _error(self) -> mpq:
        assert self.doubles
        return abs(self.objective(self.doubles) - self.objective(self.precise))

    @property
    def outcome(self) -> Literal["no start", "unknown", "finish", "mislead", "give out"]:
        if not self.doubles:
            return "no start"
        if self.precise.stopped or self.doubles.is_out_of_time:
            return "unknown"
        if self.doubles.stopped:
            return "give out"
        return "finish" if self._error <= 2 * self.precise.course.gap else "mislead"

    @property
    def right_digits(self) -> int | None:
        """Of the objective in doubles. None if the true one may be 0, which has no digits."""
        gap, size = self.precise.course.gap, abs(self.objective(self.precise))
        if size <= gap:
            return None
        return min(max(math.floor(log10(size / (self._error + gap))), 0), _MOST_DIGITS)


def trial_of(lesson: Lesson, known: Track) -> Trial:
    """`known` is a run from that start, which serves unless it was held to too few digits."""

    def course(backend: str, dps: int | None) -> Course:
        return lesson.course_of(replace(lesson.plan, backend=backend, fixed_dps=dps))

    lacks_digits = known.stopped and not (known.is_out_of_time or known.course.may_raise_dps)
    if lacks_digits or known.course.backend == DOUBLES:
        known = record(known.method, course(FASTEST, None), _POINTS)
    try:
        return Trial(lesson, known, record(known.method, course(DOUBLES, 15), _POINTS))
    except InputError:
        return Trial(lesson, known, None)
