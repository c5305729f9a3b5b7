"""One run of a grid, and what is kept of it."""

import time
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Final, Literal

from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import fraction, parse_number
from cpc_mp.fields.numbers import decimal_text, short_text, shortest_text
from cpc_mp.interior.algorithms import Method
from cpc_mp.interior.rules.rule import RuleFailed
from cpc_mp.model.model import Model
from cpc_mp.solver.journal import Progress
from cpc_mp.solver.options import Options
from cpc_mp.solver.run import Status
from cpc_mp.solver.solve import solve_observed
from cpc_mp.theory.arithmetic.irrational import root_bounds
from cpc_mp.theory.claims.inequalities import iterations_allowed

_ALPHA_DIGITS = 10

REFUSED: Final = "refused"  # the algorithm does not apply to the model
FAILED: Final = (
    "failed"  # a crash or a rule's fault, which may pass, so it is tried again on resuming
)
_ANSWERS = ("optimal", "infeasible", "unbounded", "approximate")


class Pace:
    """Observes a run. Where it starts again, each attempt has a bound of its own."""

    def __init__(self, method: Method | None) -> None:
        self._method = method
        self._last: Progress | None = None
        self._least_cut: mpq | None = None
        self._attempts: list[tuple[mpq, mpq | None]] = []  # mu0, and the gap aimed at

    def __call__(self, step: Progress, gap: mpq | None) -> None:
        last, self._last = self._last, step
        if last is None or step.iteration == last.iteration:
            self._attempts.append((step.mu, gap))
        elif self._has_mu:
            self._attempts[-1] = self._attempts[-1][0], gap
            cut = 1 - step.mu / last.mu
            self._least_cut = cut if self._least_cut is None else min(cut, self._least_cut)

    @property
    def _has_mu(self) -> bool:
        return self._method is not None and self._method.letter != "E"

    def findings(self) -> dict[str, Any]:
        """As fields of an `Outcome`."""
        method, last = self._method, self._last
        if method is None or last is None:
            return {}
        found: dict[str, Any] = {"n": last.n, "factorisations": last.factorisations}
        if self._least_cut is not None:
            found["least_alpha"] = _alpha(self._least_cut, last.n)
        if method.has_proved_rate:
            cut = method.guaranteed_cut(last.n)
            found["proved_alpha"] = _alpha(cut, last.n)
            found["iteration_bound"] = sum(
                iterations_allowed(cut, last.n, mu0, gap) for mu0, gap in self._attempts
            )
        return found


def _alpha(cut: mpq, n: int) -> Fraction:
    return parse_number(decimal_text(cut * root_bounds(mpq(n), 64)[0], _ALPHA_DIGITS))


@dataclass(frozen=True, repr=False, kw_only=True)
class Outcome:
    """A row of a study. Two rows are equal if all but their `seconds` are."""

    problem: str
    algorithm: str
    theta: Fraction | None  # None where the algorithm takes none
    dps: int | None  # as asked for
    status: Status | Literal["refused", "failed"]
    message: str = ""
    objective: Fraction | None = None
    iterations: int | None = None
    centring_steps: int | None = None
    gap: Fraction | None = None
    dps_used: int | None = None
    verified: bool | None = None  # None if it was not asked for, or there is nothing to verify
    # These are for the algorithms that follow a central path. alpha is sqrt(n) times a cut in mu.
    n: int | None = None  # the columns of the problem being iterated on
    factorisations: int | None = None
    least_alpha: Fraction | None = None
    proved_alpha: Fraction | None = None
    iteration_bound: int | None = None  # from the proved alpha
    seconds: float | None = field(default=None, compare=False)

    @property
    def ok(self) -> bool:
        """Whether the run has an answer, and has not failed verification."""
        return self.status in _ANSWERS and self.verified is not False

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {short_text(self.objective)}"
        return f"<Outcome of {self.algorithm} on {self.problem!r}: {self.status}{objective}>"


def setting(row: Outcome) -> str:
    """What tells a row from the others on its problem."""
    theta = "" if row.theta is None else f", theta {shortest_text(row.theta)}"
    return row.algorithm + theta + ("" if row.dps is None else f", {row.dps} digits")


@dataclass(frozen=True, eq=False)
class Cell:
    problem: str
    model: Model
    options: dict[str, Any]  # those that decide the iterates
    limits: dict[str, Any]  # max_iterations and time_limit
    exact: bool
    verify: bool

    def checked_options(self) -> Options:
        return Options.of(self.model, **self.options)

    def outcome(
        self, status: Status | Literal["refused", "failed"], message: str = "", **findings: Any
    ) -> Outcome:
        options = self.checked_options()
        method = options.method
        return Outcome(
            problem=self.problem,
            algorithm=options.algorithm,
            theta=fraction(method.theta) if method and method.takes_theta else None,
            dps=options.dps,
            status=status,
            message=message,
            **findings,
        )

    def failure(self, error: BaseException) -> Outcome:
        return self.outcome(FAILED, f"{type(error).__name__}: {error}".removesuffix(": "))

    def run(self) -> Outcome:
        """Raises nothing but Ctrl-C."""
        try:
            outcome = self._solved()
            return self._verified(outcome) if self.verify and outcome.ok else outcome
        except RuleFailed as error:
            return self.outcome(FAILED, str(error))
        except InputError as error:
            return self.outcome(REFUSED, str(error))
        except KeyboardInterrupt:
            raise KeyboardInterrupt from None  # the solver's own subclass cannot cross processes
        except Exception as error:
            return self.failure(error)

    def _solved(self) -> Outcome:
        options: Any = self.options | self.limits | {"exact": self.exact}
        pace, start = Pace(self.checked_options().method), time.perf_counter()
        result = solve_observed(self.model, pace, options | {"floats": "decimal"})
        # A count is misleading without the news that the run started again.
        said = result.notes if result.status in _ANSWERS else (*result.notes, result.message)
        return self.outcome(
            result.status,
            "; ".join(said),
            objective=result.objective,
            iterations=result.iterations,
            centring_steps=result.centring_steps,
            gap=result.gap,
            dps_used=result.dps,
            seconds=time.perf_counter() - start,
            **pace.findings(),
        )

    def _verified(self, outcome: Outcome) -> Outcome:
        if self.checked_options().method is None:
            return outcome
        from cpc_mp.theory.report import broken_promises
        from cpc_mp.theory.verification import verify

        report = verify(self.model, **self.options, **self.limits)
        if report.ok:
            return replace(outcome, verified=True)
        broken = ", ".join(broken_promises(report))
        cause = f"these claims fail: {broken}" if broken else f"not verified: {report.message}"
        message = "; ".join(filter(None, (outcome.message, cause)))
        return replace(outcome, verified=False, message=message)
