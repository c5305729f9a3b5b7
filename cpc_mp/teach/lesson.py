"""Everything that the page and the pictures show about a model. Each part is made on demand."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from gmpy2 import mpq

from cpc_mp.backends import make_backend
from cpc_mp.base.caching import cached_property
from cpc_mp.base.errors import InputError
from cpc_mp.base.text import quoted
from cpc_mp.model.lp import Model
from cpc_mp.model.numbers import Number
from cpc_mp.paper.plan import Plan
from cpc_mp.path.driver import computing
from cpc_mp.path.iterate import Iterate
from cpc_mp.path.method import Method
from cpc_mp.path.rounded import RoundedProblem
from cpc_mp.result import Result
from cpc_mp.rewrite.program import Program
from cpc_mp.run.options import Options, RunOptions, seconds_of
from cpc_mp.solver import solve
from cpc_mp.teach.geometry.plane import planes_of
from cpc_mp.teach.geometry.scene import Scene, scenes_of
from cpc_mp.teach.reading import Reading, primal_reading
from cpc_mp.teach.track import Course

CENTRE, EXTENDED = "centre", "extended"  # the two starts
USUAL_OTHERS = ("A", "B", "C4", "D4", "E")
MAX_ROWS, MAX_COLUMNS = 100, 200
_SECONDS = 30  # for each run
_CENTRE_RUN_CUT = 10**4  # of the gap; beyond it nothing moves in a picture of the region


class LessonOptions(RunOptions, total=False):
    time_limit: Number


class Lesson:
    def __init__(self, model: Model, others: Iterable[str], options: LessonOptions) -> None:
        given: dict[str, Any] = dict(options)
        seconds = seconds_of(given.pop("time_limit", None))
        self._seconds = _SECONDS if seconds is None else seconds
        given["backend"] = given.get("backend") or "flint"
        lead = given.pop("algorithm", None) or "D4"
        names = [lead, *([others] if isinstance(others, str) else others)]
        chosen = [Options.of(model, algorithm=name, **given) for name in names]
        self.methods = list(dict.fromkeys(map(_method, chosen)))
        if len(model.rows) > MAX_ROWS or len(model.columns) > MAX_COLUMNS:
            raise InputError(
                f"a lesson holds up to {MAX_ROWS} rows and {MAX_COLUMNS} columns, and this model "
                f"is {len(model.rows):,} x {len(model.columns):,}; "
                "solve -v prints the steps of any model"
            )
        self.model, self._program = model, Program.of(model)
        self.plan = Plan.of(self._program, chosen[0])
        self.primal = primal_reading(model, self.plan.standard)

    @cached_property
    def result(self) -> Result:
        return solve(self.model, algorithm="auto", highs=False)

    @cached_property
    def scenes(self) -> list[Scene]:
        planes = planes_of(self.model, self._program, self.plan.standard, self.primal)
        return scenes_of(planes, self.result)

    @cached_property
    def guide(self) -> Scene | None:
        """The scene that supplies the centred start, if the model has a central path to draw."""
        return next((scene for scene in self.scenes if scene.centres), None)

    @property
    def starts(self) -> list[str]:
        return [CENTRE, EXTENDED] if self.guide else [EXTENDED]

    def reading(self, start: str) -> Reading:
        return self.guide.plane.reading if self.guide and start == CENTRE else self.primal

    def course(self, start: str) -> Course:
        if start == EXTENDED:
            plan = self.plan

            def setup(dps: int) -> tuple[RoundedProblem, Iterate]:
                return replace(plan, fixed_dps=dps).rounded()

            return Course(setup, plan.gap, plan.dps, plan.fixed_dps is None, self._seconds)
        if start != CENTRE:
            raise InputError(f"unknown start {quoted(str(start))}: choose {CENTRE} or {EXTENDED}")
        if not (self.guide and self.guide.centres):
            raise InputError(
                f"the start {CENTRE} needs a model with a central path in two dimensions; "
                f"use {EXTENDED}"
            )
        gap = len(self.guide.plane.walls) * self.guide.mu0 / _CENTRE_RUN_CUT
        setup_centre = partial(_centred, self.guide)
        return Course(setup_centre, mpq(gap), self.guide.centres.dps, True, self._seconds)


def _centred(scene: Scene, dps: int) -> tuple[RoundedProblem, Iterate]:
    assert scene.centres
    backend = make_backend("flint", dps)
    with computing(backend):
        problem = RoundedProblem(scene.plane.reading.data, backend)
        return problem, scene.centres.start(problem, scene.mu0)


def _method(options: Options) -> Method:
    if options.method is None:
        raise InputError(
            f"a lesson shows the paper's algorithms (A, B, C<p>, D<p>, E), not {options.algorithm}"
        )
    return options.method
