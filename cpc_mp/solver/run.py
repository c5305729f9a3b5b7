"""The state of one solve: its limits, what it has done, and what it has to say."""

import math
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.limits import MAX_ENCLOSURE_DIGITS
from cpc_mp.core.rationals import whole_number
from cpc_mp.exact.program import ZERO, Estimate, Program, dense_dot, sparse_dot
from cpc_mp.model.model import Model
from cpc_mp.proof.certificate import Certificate
from cpc_mp.solver.journal import Journal, Progress
from cpc_mp.solver.options import DEFAULT_DIGITS, Options
from cpc_mp.solver.watchers import log_stage

if TYPE_CHECKING:  # they need numpy, which a tiny model does without
    from cpc_mp.interior.backends.protocol import Backend
    from cpc_mp.interior.iterate import Iterate

Status = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "enclosed",
    "not_attained",
    "approximate",
    "too_few_digits",
    "iteration_limit",
    "time_limit",
    "interrupted",
    "undecided",
    "check_failed",
]
# Sees each iterate, with the gap that the run is heading for if it has one.
Observer = Callable[[Progress, mpq | None], None]


_TOLERANCE = mpq(1, 10**6)  # on a bound or a sign, unless the gap is coarser
_SLACK = 10  # the model's own error may be this many gaps
UNFIT_NOTE = "the iterates gave no trustworthy approximation, so an exact answer was sought"


class Stopped(Exception):
    """The run ends without an exact answer."""

    def __init__(self, status: Status, message: str, bound: Certificate | None = None) -> None:
        self.status: Status = status
        self.message, self.bound = message, bound


class Latest(NamedTuple):
    """The newest iterate on the user's model, with what is needed to report it."""

    point: "Iterate"
    backend: "Backend"
    gap_unit: mpq  # the size of the iterate's gap of 1, in the model's own units
    estimate: Callable[["Iterate"], Estimate]


class PaperStart(NamedTuple):
    """The start on the extended problem: x = (d, ..., d, 1) with mu = d h, and nothing scaled."""

    M: Fraction
    M_is_exact: bool  # otherwise M is Hadamard's upper bound, and L is a bound too
    L: float
    d: Fraction
    h: Fraction
    mu: Fraction
    is_theoretical: bool  # whether d is 4^L rounded up, and h is its square


class Route(Enum):
    """The three ways to an answer. Each has a folder of its own beside this file."""

    PAPER = "an algorithm that follows a central path, or a rule"
    MEHROTRA = "Mehrotra's method alone"
    QUICK = "the quick route, on which several sources guess a basis"


class Run:
    """One solve: its options and route, its counts so far, and its notes for the user.

    `observer` sees each iterate, and `announce` is told, in words, of each stage as it begins.
    """

    def __init__(
        self,
        options: Options,
        exact: bool,
        journal: Journal,
        max_iterations: int | None = None,
        observer: Observer | None = None,
        announce: Callable[[str], None] | None = None,
    ) -> None:
        self.options, self.exact, self.journal = options, exact, journal
        self.max_iterations = math.inf if max_iterations is None else max_iterations
        self.observer, self._listener = observer, announce
        self.iterations = self.pivots = 0
        self.factorisations = 0  # of A W A', counted on the paper's route alone
        self.latest: Latest | None = None
        self.start: PaperStart | None = None
        self.digits = DEFAULT_DIGITS  # of an enclosure
        self.notes: list[str] = []
        self.moved_model: Model | None = None  # if the run has gone on to one within rounding
        self.route = self._chosen_route()

    @property
    def may_presolve(self) -> bool:
        """Whether only the exact answer counts. An algorithm or a gap refers to the whole model."""
        return self.options.algorithm == "auto" and self.exact and self.options.gap is None

    def _chosen_route(self) -> Route:
        """An option that is about iterates, or a checkpoint of iterates alone, needs Mehrotra's."""
        journal = self.journal
        if self.options.method:
            return Route.PAPER
        needs_iterates = (
            not self.may_presolve
            or self.options.backend is not None
            or journal.trace is not None
            or self.max_iterations < math.inf
            or (bool(journal.stored) and journal.basis is None)
        )
        return Route.MEHROTRA if needs_iterates else Route.QUICK

    def digits_to_enclose(self) -> int:
        whole_number(self.digits, "digits", 1, MAX_ENCLOSURE_DIGITS)
        return self.digits

    def begin_again(self, moved_model: Model) -> None:
        """Counts and the trace go on. A checkpoint keeps only the run on the model as given."""
        trace, self.journal = self.journal.trace, Journal()
        self.journal.trace = None if trace is None else list(trace)
        self.moved_model, self.latest = moved_model, None

    def announce(self, stage: str) -> None:
        log_stage(stage)
        if self._listener:
            self._listener(stage)

    def count_factorisation(self) -> None:
        self.factorisations += 1

    def note_once(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def stop_if_near(
    run: Run, program: Program, estimate: Estimate, gap: mpq, is_relative: bool = False
) -> None:
    """End the run as approximate, or else note that it goes on to the exact finish."""
    if _is_near(program, estimate, gap, is_relative):
        raise Stopped("approximate", "the gap was reached")
    run.note_once(UNFIT_NOTE)


def _is_near(program: Program, estimate: Estimate, gap: mpq, is_relative: bool) -> bool:
    """Bounds and signs nearly hold, and neither their errors nor the gap move the objective far."""
    x, y, tolerance = estimate.values[: program.n], estimate.y, max(gap, _TOLERANCE)
    values = x + [sparse_dot(row, x) for row in program.rows]
    reduced = [c - sparse_dot(a, y) for a, c in zip(program.columns, program.cost, strict=True)] + y
    duality_gap = unbounded_terms = ZERO
    for value, d, cost, lower, upper in zip(
        values, reduced, program.all_costs(), program.lower, program.upper, strict=True
    ):
        for side, bound in ((-1, lower), (1, upper)):
            if bound is not None and side * (value - bound) > tolerance * (1 + abs(bound)):
                return False
        bound = lower if d > 0 else upper
        if bound is not None:
            duality_gap += d * (value - bound)
        elif abs(d) > tolerance * (1 + abs(cost)):
            return False
        else:
            unbounded_terms += abs(d * value)
    size = 1 + abs(dense_dot(program.cost, x)) if is_relative else 1
    return bool(abs(duality_gap) + unbounded_terms <= _SLACK * gap * size)
