"""Everything that the page and the pictures show about a model. Each part is made on demand."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeAlias

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import OutOfTime, limited_to, seconds_of, time_limit
from cpc_mp.core.errors import InputError, TooFewDigits
from cpc_mp.core.rationals import Number
from cpc_mp.core.text import quoted
from cpc_mp.exact.program import Program
from cpc_mp.interior.algorithms import Method
from cpc_mp.interior.backends import FASTEST
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rounded import RoundedProblem
from cpc_mp.interior.standard_form import WithoutFree
from cpc_mp.model.model import Model, renamed, require_rational
from cpc_mp.solver.options import CENTRE, EXTENDED, Options, RunOptions
from cpc_mp.solver.paper.auxiliary_programs import NoInterior
from cpc_mp.solver.paper.plan import Plan
from cpc_mp.solver.result import Result
from cpc_mp.solver.solve import solve
from cpc_mp.teach.geometry.scene import Scene
from cpc_mp.teach.geometry.sides import dual_space, primal_space
from cpc_mp.teach.names import in_natural_order, short_names
from cpc_mp.teach.reading import Reading, slacks_of, standard_reading, without_repeats
from cpc_mp.teach.simplex_walk import Walk, simplex_walk
from cpc_mp.teach.stage import Stage
from cpc_mp.teach.track import LEAST_SECONDS, Course, Track, record
from cpc_mp.teach.worked_step import WorkedStep, worked_step

Algorithm: TypeAlias = str | Callable[[Any], Iterable[Any]]  # a name, or a rule

USUAL_OTHERS = ("A", "B", "C4", "D4", "E", "short-step", "mty")
MAX_ROWS, MAX_COLUMNS = 100, 200
_SECONDS = 30  # for each run, if the whole has no limit
_SHARE_OF_A_PART = 1 / 4
_LADDER = ("A", "B", "C2", "D2", "D4")  # each is one change to the one before
_LADDER_POINTS = 100


class LessonOptions(RunOptions, total=False):
    time_limit: Number


class Lesson:
    def __init__(self, model: Model, others: Iterable[Algorithm], options: LessonOptions) -> None:
        given: dict[str, Any] = dict(options)
        if "start" in given:
            raise TypeError("unknown option 'start': the page has a switch for it")
        seconds = seconds_of(given.pop("time_limit", None))
        self._deadline = None if seconds is None else time.monotonic() + seconds
        given["backend"] = given.get("backend") or FASTEST
        lead = given.pop("algorithm", None) or "D4"
        names = [lead, *([others] if isinstance(others, str) or callable(others) else others)]
        chosen = [Options.of(model, algorithm=name, **given) for name in names]
        self.methods = list(dict.fromkeys(map(_method, chosen)))
        if len(model.rows) > MAX_ROWS or len(model.columns) > MAX_COLUMNS:
            raise InputError(
                f"a lesson holds up to {MAX_ROWS} rows and {MAX_COLUMNS} columns, and this model "
                f"is {len(model.rows):,} x {len(model.columns):,}; "
                "solve -v prints the steps of any model"
            )
        ordered, self.short_names = in_natural_order(model), short_names(model)
        self.in_full = without_repeats(ordered).model  # with no name shortened
        self.is_reordered, self.is_changed = ordered is not model, self.in_full is not model
        if any(name != short for name, short in self.short_names.items()):
            ordered = renamed(ordered, self.short_names, self.short_names)
        self.model, self.merges = without_repeats(ordered)
        require_rational(self.model, "the lesson")
        self._program = Program.of(self.model)
        with limited_to(self._seconds_for_a_part, "L was not found"):
            self.plan = Plan.of(self._program, chosen[0])
            self.standard = standard_reading(self.model, self.plan.standard)
            self.own = self.standard.without_free(WithoutFree(self.plan.standard))

    def seconds_for(self, share: float) -> float:
        """That share of the time that is left."""
        if self._deadline is None:
            return _SECONDS
        return float(f"{max(self._deadline - time.monotonic(), 0) * share:.2g}")

    @property
    def seconds(self) -> float:
        return self.seconds_for(_SHARE_OF_A_PART)

    @property
    def _seconds_for_a_part(self) -> float:
        return max(self.seconds, LEAST_SECONDS)

    @cached_property
    def result(self) -> Result:
        limit = self._seconds_for_a_part
        return solve(self.model, algorithm="auto", highs=False, time_limit=limit, floats="decimal")

    @cached_property
    def walk(self) -> Walk:
        return simplex_walk(self.own.data, self.seconds)

    @cached_property
    def free_variables(self) -> int:
        return sum(column.lower is None and column.upper is None for column in self.model.columns)

    @property
    def holds_lines(self) -> bool:
        """Whether some free variable is left when each of the others has used up a row."""
        return self.free_variables > len(self.standard.rows) - len(self.own.rows)

    @property
    def is_only_optimum(self) -> bool | None:
        """None if the walk did not find out."""
        return self.walk.is_only_optimum and not self.holds_lines

    @cached_property
    def _own_stage(self) -> Stage | Exception:
        try:
            with time_limit(self._seconds_for_a_part):
                stage = Stage.own(self.own, self.seconds)
                stage.rounded(stage.dps)
        except NoInterior as error:
            return error
        except (OutOfTime, TooFewDigits) as error:
            reason = str(error) or "it reached the time limit"
            return InputError(f"the search for a centred start gave up: {reason}")
        return stage

    @property
    def centred(self) -> Stage | None:
        """The model's own central path, if it has one."""
        return self._own_stage if isinstance(self._own_stage, Stage) else None

    @property
    def lacks_interior(self) -> bool:
        return isinstance(self._own_stage, NoInterior)

    @property
    def why_not_centred(self) -> str:
        error = self._own_stage
        return error.reason if isinstance(error, NoInterior) else str(error)

    @cached_property
    def stage(self) -> Stage:
        return self.centred or Stage.extended(self.reading(EXTENDED), self.plan, self.seconds)

    @cached_property
    def scenes(self) -> list[Scene]:
        """The primal side first, and then the dual, of those that can be drawn."""
        slacks = slacks_of(self.model, self.plan.standard)
        spaces = [primal_space(self.standard, self._program, slacks)]
        if not self.free_variables:  # each would be an equation of the dual
            spaces.append(dual_space(self.standard))
        scenes = (Scene(space, self.result, self.centred) for space in spaces if space)
        return [scene for scene in scenes if scene.can_be_drawn]

    @property
    def region(self) -> Scene | None:
        return next((scene for scene in self.scenes if scene.space.side == "primal"), None)

    @property
    def stage_region(self) -> Scene | None:
        """The region, if the path that the lesson follows lies in it."""
        return self.region if self.centred else None

    @cached_property
    def worked_step(self) -> WorkedStep | None:
        try:
            return worked_step(self.stage, self.stage_region) if self.stage.stations else None
        except TooFewDigits:
            return None

    @cached_property
    def ladder(self) -> list[Track]:
        """Short runs in cones of one theta, which share the time of one run."""
        # At n = 1, A cannot move with theta = 1/2.
        theta = mpq(1, 2) if self.stage.n > 1 else mpq(1, 4)
        methods = (Method.named(name, theta) for name in _LADDER)
        course = replace(self.stage.course, seconds=self.seconds / len(_LADDER))
        if not self.centred:  # the extended problem's centre is known, and needs no search
            ample = self.course_of(replace(self.plan, backend=FASTEST, fixed_dps=None))
            course = replace(ample, gap=course.gap, seconds=course.seconds)
        return [record(method, course, _LADDER_POINTS) for method in methods]

    @property
    def starts(self) -> list[str]:
        return [CENTRE, EXTENDED] if self.centred else [EXTENDED]

    def reading(self, start: str) -> Reading:
        return self.own if start == CENTRE else self.standard.extended(self.plan.extended)

    def course_of(self, plan: Plan) -> Course:
        """From the paper's start."""

        def setup(dps: int) -> tuple[RoundedProblem, Iterate]:
            return replace(plan, fixed_dps=dps).rounded()

        digits = plan.backend, plan.dps, plan.fixed_dps is None
        return Course(EXTENDED, plan.data, setup, plan.gap, *digits, self.seconds)

    def course(self, start: str) -> Course:
        if start == EXTENDED:
            return self.course_of(self.plan)
        if start != CENTRE:
            raise InputError(f"unknown start {quoted(str(start))}: choose {CENTRE} or {EXTENDED}")
        if not self.centred:
            raise InputError(
                f"the start {CENTRE} needs a model with a central path, but "
                f"{self.why_not_centred}; use {EXTENDED}"
            )
        return self.centred.course


def _method(options: Options) -> Method:
    if options.method is None:
        raise InputError(
            "a lesson shows the paper's algorithms (A, B, C<p>, D<p>, E), short-step, mty "
            f"or a rule, not {options.algorithm}"
        )
    return options.method
