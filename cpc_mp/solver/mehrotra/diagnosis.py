"""The proof that a program has no optimum, from two auxiliary programs that always have one."""

from collections.abc import Callable

from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.work import Pausing
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.presolve import Presolve
from cpc_mp.exact.program import ONE, ZERO, Bound, Program, dense_dot
from cpc_mp.interior.backends.protocol import Backend
from cpc_mp.solver.mehrotra.method import InteriorMethod, rising_from
from cpc_mp.solver.run import Run


def feasibility_program(program: Program) -> Program:
    """Minimise t >= 0, where t = 1 repairs every row at a point within the column bounds.

    If the optimum is positive, its multipliers are a Farkas vector. There is a single t so that
    a vertex gives a small set of conflicting rows.
    """
    n, lower, upper = program.n, program.lower, program.upper
    point: list[Bound] = [_nearest(ZERO, lower[j], upper[j]) for j in range(n)]
    activity = [ZERO] * program.m
    for column, value in zip(program.columns, point, strict=True):
        if value:
            for i, a in column.items():
                activity[i] += a * value
    missing = (_nearest(a, lower[v], upper[v]) - a for v, a in enumerate(activity, start=n))
    repair = {i: value for i, value in enumerate(missing) if value}
    x_lower, x_upper = (
        (lower[:n], upper[:n]) if repair else (point, point)
    )  # it is feasible already
    return Program(
        [*program.columns, repair],
        [ZERO] * n + [ONE],
        [*x_lower, ZERO, *lower[n:]],
        [*x_upper, None, *upper[n:]],
    )


def ray_program(program: Program) -> Program:
    """Minimise c'r >= -1 over the directions r that no bound stops. The optimum is -1 or 0."""
    return Program(
        [
            column | {program.m: cost} if cost else column
            for column, cost in zip(program.columns, program.cost, strict=True)
        ],
        program.cost,
        [*(None if bound is None else ZERO for bound in program.lower), -ONE],
        [*(None if bound is None else ZERO for bound in program.upper), None],
    )


def _nearest(value: mpq, lower: Bound, upper: Bound) -> mpq:
    if lower is not None and value < lower:
        return lower
    return upper if upper is not None and value > upper else value


def diagnose(program: Program, run: Run, name: str, dps: int) -> Pausing[Answer | None]:
    """The proof that the program is infeasible or unbounded, or None if it has an optimum.

    It begins in the given arithmetic, and never takes a coarser one.
    """
    diagnosis = Diagnosis(program, run)
    for backend in rising_from(name, dps):
        if (answer := (yield from diagnosis.attempt(backend))) or diagnosis.is_complete:
            return answer
    raise TooFewDigits("the model's feasibility could not be decided")


class Diagnosis:
    """Looks for a Farkas vector, and for a ray."""

    def __init__(self, program: Program, run: Run) -> None:
        self._program = program
        self._feasibility = _Auxiliary(lambda: feasibility_program(program), run)
        self._rays = _Auxiliary(lambda: ray_program(program), run)
        self.is_complete = False

    def attempt(self, backend: Backend) -> Pausing[Answer | None]:
        point = yield from self._feasibility.attempt(backend)
        if point is None:
            return None
        if point.x[-1] > 0:
            return Answer("infeasible", y=point.y)
        ray = yield from self._rays.attempt(backend)
        if ray and dense_dot(self._program.cost, ray.x) < 0:
            return Answer("unbounded", x=point.x[:-1], ray=ray.x)
        self.is_complete = ray is not None
        return None


class _Auxiliary:
    """An auxiliary program, solved over as many attempts as it takes."""

    def __init__(self, make: Callable[[], Program], run: Run) -> None:
        self._make, self._run = make, run
        self._stages: tuple[Presolve, InteriorMethod] | None = None
        self._answer: Answer | None = None

    def attempt(self, backend: Backend) -> Pausing[Answer | None]:
        if self._stages is None:
            presolve = Presolve(self._make())
            self._stages = presolve, InteriorMethod(presolve.reduced, self._run, None)
            self._answer = presolve.answer
        presolve, method = self._stages
        if self._answer is None:
            outcome = yield from method.attempt(backend)
            if isinstance(outcome, Answer):
                self._answer = presolve.restore(outcome)
        return self._answer
