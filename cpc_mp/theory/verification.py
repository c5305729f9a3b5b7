"""Runs an algorithm, or takes any stream of iterates, and decides the paper's claims about it."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple, Unpack

from cpc_mp.core.clock import OutOfTime, check_time, seconds_of, time_limit
from cpc_mp.core.errors import InputError, TooFewDigits
from cpc_mp.core.files import PathLike, warning_on_failure
from cpc_mp.core.rationals import Number, fraction, whole_number
from cpc_mp.core.text import count_of
from cpc_mp.exact.program import Program
from cpc_mp.fields.numbers import decimal_text, fraction_text
from cpc_mp.interior.iterate import Iterate, OutOfRange
from cpc_mp.interior.rounded import RoundedProblem
from cpc_mp.interior.rules.rule import RuleFailed, points_of
from cpc_mp.interior.rules.workbench import Workbench
from cpc_mp.model.model import Model, require_rational
from cpc_mp.solver.checkpoint import attach_checkpoint
from cpc_mp.solver.journal import Journal, Progress, Segment
from cpc_mp.solver.options import Options, PathOptions
from cpc_mp.solver.paper.forecast import warn_if_long
from cpc_mp.solver.paper.plan import Plan
from cpc_mp.solver.run import Observer
from cpc_mp.theory.arithmetic.point import Point
from cpc_mp.theory.audit import Audit
from cpc_mp.theory.report import Report, RunStatus
from cpc_mp.theory.tally import CLAIMS, Tally

_MOST_RESTARTS = 6
_COST_BESIDE_SOLVING = 4  # a verified iteration takes about this many times as long
_FAR = 2**1024  # a run has diverged once it is this factor above its start or below its gap


class VerifyOptions(PathOptions, total=False):
    max_iterations: int | None
    time_limit: Number
    checkpoint: PathLike | None


class _Ending(NamedTuple):
    status: RunStatus
    message: str


def verify(
    model: Model | None = None,
    iterates: Iterable[Any] | None = None,
    **options: Unpack[VerifyOptions],
) -> Report:
    """Decide the paper's claims exactly, on every iterate of a run (by default of D4).

    "short-step" and "mty" are held to their own theorems, and a rule to that of D4.
    `iterates` replaces the run: `Iterate`s or (x, u, mu) on the problem being iterated on, the
    start first. They are read until the gap is reached, and held to the promises of `algorithm`.
    The options are `solve`'s algorithm, theta, beta, dps, backend, d, h, gap, start,
    max_iterations, time_limit and checkpoint. Without a model, the scalar lemmas are proved for
    symbolic n and theta.

    >>> report = verify(problem1(), algorithm="A", gap="1e-3")
    >>> report.ok, report["cone"]
    (True, <Claim cone: holds>)
    """
    if model is not None:
        report = verify_observed(lambda: model, iterates, None, options)
        if report.status == "interrupted":
            raise KeyboardInterrupt
        return report
    if iterates is not None or any(value is not None for value in options.values()):
        raise InputError("the lemmas take no options: name a problem to verify a run")
    from cpc_mp.theory.claims.lemmas import prove_lemmas

    return prove_lemmas()


def plan_for(model: Model, options: PathOptions) -> Plan:
    checked = checked_options(model, options)
    require_rational(model, "the theory's measure L")
    return Plan.of(Program.of(model), checked)


def checked_options(model: Model, options: PathOptions) -> Options:
    """As for `solve`, but the default algorithm is D4 on every model."""
    given: PathOptions = {**options, "algorithm": options.get("algorithm") or "D4"}
    return Options.of(model, **given)


def verify_observed(
    load: Callable[[], Model],
    stream: Iterable[Any] | None,
    observer: Observer | None,
    options: VerifyOptions,
) -> Report:
    """`load` gives the model, within the time limit."""
    given: Any = dict(options)
    most = whole_number(given.pop("max_iterations", None), "max_iterations", 0)
    seconds = seconds_of(given.pop("time_limit", None))
    checkpoint, journal = given.pop("checkpoint", None), Journal()
    if checkpoint and stream is not None:
        raise InputError("a checkpoint cannot hold the state of a stream: verify it without one")
    verifier = _Verifier(stream, observer, most, journal)
    try:
        with time_limit(seconds):
            require_rational(model := load(), "verify")
            checked = checked_options(model, given)
            if checkpoint:
                attach_checkpoint(journal, checkpoint, model, checked, command="verify")
            ending = verifier.run(model, checked)
    except OutOfTime:
        ending = _Ending("time_limit", "the time limit passed")
    except KeyboardInterrupt:
        ending = _Ending("interrupted", "interrupted")
    with warning_on_failure(set()):
        journal.save_now()
    return verifier.report(ending)


class _Verifier:
    def __init__(
        self,
        stream: Iterable[Any] | None,
        observer: Observer | None,
        max_iterations: int | None,
        journal: Journal,
    ) -> None:
        self._stream, self._observer, self._journal = stream, observer, journal
        self._max_iterations = max_iterations
        self._audit: Audit | None = None
        self._notes: list[str] = []
        self._unused: list[str] = []

    def run(self, model: Model, options: Options) -> _Ending:
        """As in `solve`, digits that the user did not fix are raised when they fall short."""
        plan, self._unused = Plan.of(Program.of(model), options), options.unused_notes
        may_raise_digits = self._stream is None and plan.fixed_dps is None
        plan, is_own, reached = replace(plan, is_verified=True), self._is_own(plan), -1
        if self._journal.findings:
            stored = json.loads(self._journal.findings)
            plan, self._notes = replace(plan, fixed_dps=stored["dps"]), stored["notes"]
        while True:
            has_room = plan.more_dps > plan.dps and len(self._notes) < _MOST_RESTARTS
            can_restart = may_raise_digits and has_room
            self._audit = audit = Audit(plan, is_own, can_restart)
            try:
                ending = self._follow(audit)
                break
            except OutOfRange as error:
                return _Ending("diverged", str(error))
            except (TooFewDigits, RuleFailed) as error:
                if isinstance(error.__cause__, OutOfRange):
                    return _Ending("diverged", str(error))
                # Rounding is to blame for a rule's failure only while more digits take it further.
                earlier, reached = reached, audit.last.k if audit.last else 0
                may_help = is_own or (reached > earlier and getattr(error, "may_be_rounding", True))
                # A restart would forget a refutation.
                if audit.is_refuted or not (can_restart and may_help):
                    return self._broken_off(audit, error)
                plan, note = plan.with_more_digits(error)
                self._notes.append(note)
        audit.count_iterations(has_reached_gap=ending.status == "complete")
        if ending.status == "complete":
            audit.compare_verdict(model)
        return ending

    def _is_own(self, plan: Plan) -> bool:
        return self._stream is None and plan.method.rule is None

    def _points(self, audit: Audit) -> Iterator[Point]:
        """A rule's items come unchecked, so that a wrong one becomes a counterexample."""
        plan = audit.plan
        if self._stream is not None:
            return map(audit.see, self._stream)
        if plan.method.rule is None:
            return self._own_points(audit)
        path = Workbench(*plan.rounded(), *plan.method.cone(plan.n))
        return map(audit.see, points_of(plan.method.rule, path))

    def _own_points(self, audit: Audit) -> Iterator[Point]:
        plan, journal = audit.plan, self._journal

        def first_of(problem: RoundedProblem, start: Iterate) -> Iterate:
            most = math.inf if self._max_iterations is None else self._max_iterations
            if not journal.stored:
                warn_if_long(plan, problem, start, most, _COST_BESIDE_SOLVING)
            journal.segments.clear()  # an attempt with fewer digits is not made again
            return journal.open_segment(problem.backend, start).last

        for item in plan.iterates(first_of):
            if item.k and audit.last is None:
                yield audit.resume(json.loads(journal.findings), item)
                continue
            point = audit.see(item)
            if journal.save:
                findings = audit.findings() | {"dps": plan.dps, "notes": self._notes}
                journal.findings = json.dumps(findings, default=fraction_text)
                journal.update_segment(Segment(item, item))
                journal.save_if_due()
            yield point

    def _broken_off(self, audit: Audit, error: Exception) -> _Ending:
        if isinstance(error, RuleFailed):
            if not audit.is_refuted:
                raise error
            return _Ending("rule_failed", str(error))
        cure = audit.plan.advice_on_digits
        if not self._is_own(audit.plan):
            cure = "use more digits, and keep the rule a little inside its bounds"
        return _Ending("too_few_digits", f"too few digits ({error}); {cure}")

    def _follow(self, audit: Audit) -> _Ending:
        plan, is_own = audit.plan, self._is_own(audit.plan)
        for point in self._points(audit):
            check_time()
            if self._observer:
                step = Progress(point.k, point.mu, point.gap, (), 0, plan.backend, plan.dps)
                self._observer(step, plan.gap)
            if not point.is_usable:
                return _Ending("left_interior", f"iterate {point.k} has x or mu not positive")
            if point.k and abs(point.gap) <= plan.gap:
                return _Ending("complete", f"reached gap {decimal_text(plan.gap, 3)}")
            if self._max_iterations is not None and point.k >= self._max_iterations:
                return _Ending("iteration_limit", f"stopped after {count_of(point.k, 'iteration')}")
            # An unproved rule may go on for ever, or square the length of its numbers.
            is_suspect = not is_own or audit.is_refuted
            if is_suspect and point.k >= audit.bound:
                return _Ending("past_bound", "the iteration bound passed above the gap")
            if is_suspect and _has_diverged(point, plan):
                return _Ending("diverged", f"at iterate {point.k}, mu or x_j g_j is out of range")
        if audit.last is None:
            raise InputError("there are no iterates: the stream must begin with the start")
        if is_own:
            audit.refuse_early_stop()
        return _Ending("stream_ended", f"the iterates ended above gap {decimal_text(plan.gap, 3)}")

    def report(self, ending: _Ending) -> Report:
        audit, (status, message) = self._audit, ending
        if audit is None:
            claims = tuple(Tally(name).claim(False) for name in CLAIMS)
            return Report(claims=claims, status=status, message=message)
        plan, alpha = audit.plan, audit.tallies["alpha"]
        least_alpha = None if alpha.margin is None else fraction(alpha.margin + audit.theorem.alpha)
        if least_alpha is not None:
            alpha.remark = (
                f"least alpha {decimal_text(least_alpha, 4)}, beside 0.35 (Kojima, Mizuno and "
                "Yoshise) and 0.125 (Monteiro and Adler)"
            )
        return Report(
            claims=tuple(t.claim(status == "too_few_digits") for t in audit.tallies.values()),
            status=status,
            message=message,
            iterations=audit.last.k if audit.last else 0,
            algorithm=plan.method.name,
            theta=fraction(plan.method.theta),
            beta=fraction(audit.theorem.beta),
            sharp_beta=fraction(audit.theorem.sharp_beta),
            iteration_bound=audit.bound,
            sharp_iteration_bound=audit.sharp_bound,
            n=plan.n,
            dps=plan.dps if self._stream is None else None,
            least_alpha=least_alpha,
            largest_move=fraction(audit.largest_move),
            notes=(*self._unused, *self._notes),
        )


def _has_diverged(point: Point, plan: Plan) -> bool:
    sizes = [point.mu, *abs(point.products)]
    least = min(filter(None, sizes))
    return bool(least * _FAR < plan.gap or max(sizes) > _FAR * plan.mu0)


class _AnyWorkbench(type):
    def __instancecheck__(cls, instance: object) -> bool:
        """The solver, which lies below `verify`, hands a rule the base class."""
        return type.__instancecheck__(Workbench if cls is CentralPath else cls, instance)


class CentralPath(Workbench, metaclass=_AnyWorkbench):
    """A model's problem min c'x, Ax = b, x >= 0, with the pieces that algorithms are made of.

    The options are `verify`'s. `start` decides whether the problem is the extended one.
    `algorithm` (by default D4) only picks the cone's p, the default theta and the promises to
    test. Vectors are numpy arrays of mpmath numbers that carry their own precision, or of floats
    with backend="float64".

    A, b, c: mpmath matrices, which also take such vectors as operands; m, n: the shape of A.
    mp: their mpmath context, whose functions work at the path's precision.
    beta: the cut that the claim `rate` asks for, rounded so that mu (1 - beta) satisfies it.
    start: the first (x, u, mu).

    >>> path = CentralPath(problem1(), d=1)
    >>> x, u, mu = path.start
    >>> x, u = path.primal_step(x, u, mu * (1 - path.beta))
    >>> path.in_cone(x, u, mu * (1 - path.beta))
    True
    """

    __module__ = "cpc_mp"

    def __init__(self, model: Model, **options: Unpack[PathOptions]) -> None:
        plan = plan_for(model, options)
        super().__init__(*plan.rounded(), *plan.method.cone(plan.n))
        self._model, self._options = model, options

    def verify(
        self,
        iterates: Iterable[Any],
        *,
        max_iterations: int | None = None,
        time_limit: Number = None,
    ) -> Report:
        """`cpc_mp.verify` on these iterates, with this path's model and options."""
        options = self._options
        return verify(
            self._model, iterates, max_iterations=max_iterations, time_limit=time_limit, **options
        )
