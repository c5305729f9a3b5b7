"""One algorithm's run, recorded for showing."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

from gmpy2 import mpq

from cpc_mp.core.clock import OutOfTime, limited_to, time_limit
from cpc_mp.core.errors import InputError, TooFewDigits
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import binary_value
from cpc_mp.interior.algorithms import Method
from cpc_mp.interior.forms import Equalities
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rounded import RoundedProblem, advance

Setup = Callable[[int], tuple[RoundedProblem, Iterate]]  # from a number of digits

_FIRST_STEPS = 20  # always kept, since these are the ones that get checked by hand
LEAST_SECONDS = 1  # for each part without which there would be no lesson
_DOUBLINGS = 3
_IN_WORDS = {
    "A": "fixed cut",
    "B": "deepest cut",
    "C": "cut first",
    "D": "two cuts",
    "E": "affine scaling",
    "short-step": "primal-dual",
    "mty": "predictor-corrector",
    "rule": "your rule",
}


@dataclass(frozen=True)
class Course:
    """What all the algorithms share: a problem, its start and a gap to reach."""

    start: str
    data: Equalities
    setup: Setup
    gap: mpq
    backend: str
    dps: int
    may_raise_dps: bool
    seconds: float


@dataclass
class Track:
    """A long run keeps its first steps, every `stride`-th one after them, and the last."""

    method: Method
    course: Course
    dps: int
    points: list[Iterate]
    stride: int = 1
    stopped: str = ""  # why the gap was not reached
    is_out_of_time: bool = False

    @property
    def steps(self) -> int:
        return self.points[-1].k

    @property
    def note(self) -> str:
        return f"{self.method.name} stopped at step {self.steps}: {self.stopped}"


def in_words(method: Method) -> str:
    return _IN_WORDS[method.letter]


def exact_pair(point: Iterate) -> tuple[list[mpq], list[mpq]]:
    return list(map(binary_value, point.x)), list(map(binary_value, point.u))


def record(method: Method, course: Course, most: int, wanted: int | None = None) -> Track:
    """Keep about `most` iterates, with step `wanted` among them."""
    dps, started = course.dps, time.monotonic()
    for doublings in count():
        try:
            with limited_to(max(course.seconds, LEAST_SECONDS), "the start was not found"):
                problem, start = course.setup(dps)
        except TooFewDigits as error:
            raise InputError(f"the start does not fit {dps} digits: {error}") from None
        track = Track(method, course, dps, [start])
        try:
            with time_limit(course.seconds, started):
                points = advance(method.algorithm(problem.n), problem, start)
                _keep(track, _to_the_finish(track, points), max(most, 2 * _FIRST_STEPS), wanted)
        except TooFewDigits as error:
            track.stopped = f"{dps} digits are too few: {error}"
            if course.may_raise_dps and doublings < _DOUBLINGS and 2 * dps <= MAX_DPS:
                dps *= 2
                continue
        except OutOfTime:
            track.stopped = f"it reached the time limit of {course.seconds:g} s"
            track.is_out_of_time = True
        except InputError as error:  # a rule has failed, or A cannot move at this theta
            track.stopped = str(error)
        break
    return track


def _to_the_finish(track: Track, points: Iterator[Iterate]) -> Iterator[Iterate]:
    for point in points:
        yield point
        if abs(binary_value(point.gap)) <= track.course.gap:
            return


def _keep(track: Track, points: Iterator[Iterate], most: int, wanted: int | None) -> None:
    def is_kept(point: Iterate) -> bool:
        return point.k <= _FIRST_STEPS or point.k % track.stride == 0 or point.k == wanted

    for point in points:
        if not is_kept(track.points[-1]):
            track.points.pop()  # it was only there as the latest
        if len(track.points) >= most:
            track.stride *= 2
            track.points = list(filter(is_kept, track.points))
        track.points.append(point)
