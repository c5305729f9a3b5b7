"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from cpc_mp.core.caching import cached_property
from cpc_mp.core.errors import InputError
from cpc_mp.core.files import PathLike
from cpc_mp.core.rationals import Exact, default_gmpy2_context
from cpc_mp.exact.answer import named_basis
from cpc_mp.exact.program import Program
from cpc_mp.fields.numbers import short_text
from cpc_mp.model.domain import field_of, nearly
from cpc_mp.model.guess import Guess, NamedBasis
from cpc_mp.model.model import Model, is_plain, require_plain
from cpc_mp.model.widening import once_changed
from cpc_mp.proof.certificate import Certificate, claim_text, enclosure_of, enclosure_text
from cpc_mp.proof.checker import Sum
from cpc_mp.proof.margin import Margin
from cpc_mp.proof.reduced_costs import (
    activities,
    reduced_costs,
    reduced_costs_in,
)
from cpc_mp.solver.options import DEFAULT_DIGITS
from cpc_mp.solver.run import PaperStart, Status
from cpc_mp.solver.warm_start import WarmStart, guess_for

if TYPE_CHECKING:
    from cpc_mp.solver.for_all.touching import Touch
    from cpc_mp.solver.grading import GuessReport

_Answer = TypeVar("_Answer")
HANGS = "this answer may hang on rounding in the data: the numbers that were meant may give another"


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """The answer that `solve` gives, in the model's own names and sense.

    Its numbers are `Fraction`s, or sympy's if the model has any of those.

    model: the model that was solved. It is a loosened copy of yours with `widen` or `widen_rows`,
        and one with `moved` numbers if the answer to yours hangs on the rounding of its floats.
    status: "optimal", "infeasible", "unbounded", "enclosed" or "not_attained", each only with a
        certificate that has passed the exact checker; "approximate" if exact=False stopped at the
        gap; "too_few_digits", "iteration_limit", "time_limit" or "interrupted" if the run ended
        early; "undecided" if no proof was found for enclosed data, or for a constraint for all
        t; or "check_failed" if the checker refused the solver's answer, which is a bug.
    message: the status in words.
    objective: the optimum, or if that is enclosed, the value of x; None if there is none.
    x: the point, by column name; the last iterate if nothing is proved.
    y: by row name, the rate of the objective in the row's side; or, if the model is infeasible,
        the multipliers of the contradiction.
    ray: if the model is unbounded, the direction that improves for ever.
    certificate: the proof, or None.
    bound: if the run stopped short, the certificate of a bound, where it had one at hand.
    margin: by how much the model is infeasible or unbounded; otherwise None.
    notes: each change of plan on the way, and what rounding in the data means for the proof.
    source, pivots: what gave the basis that was proved, and the pivots of the quick route.
    algorithm, backend, dps: the interior method that ran last, its arithmetic and its digits.
    iterations, centring_steps, gap: its steps, those of its safeguard, and its last sum of x_j g_j.
    start: M, M_is_exact, L, d, h and mu, if the run began at the paper's start; otherwise None.

    >>> result = solve(problem2())
    >>> result.status, result.objective, result.x["x2"], result.y["u2"]
    ('optimal', Fraction(-150, 1), Fraction(150, 1), Fraction(-1, 2))
    """

    __module__ = "cpc_mp"

    model: Model
    status: Status
    message: str
    objective: Exact | None = None
    x: Mapping[str, Exact] = field(default_factory=dict)
    y: Mapping[str, Exact] = field(default_factory=dict)
    ray: Mapping[str, Exact] = field(default_factory=dict)
    certificate: Certificate | None = None
    iterations: int
    centring_steps: int
    gap: Fraction | None
    algorithm: str
    backend: str
    dps: int | None
    notes: tuple[str, ...]
    source: str | None = None
    pivots: int = 0
    margin: Margin | None = None
    bound: Certificate | None = None
    start: PaperStart | None = None
    _warm_start: WarmStart = field(default_factory=WarmStart, compare=False)
    _may_use_highs: bool = field(default=False, compare=False)
    _checked: tuple[Certificate, Sum] | None = field(default=None, compare=False)
    _guessed: Guess | None = field(default=None, compare=False)
    _digits: int = field(default=DEFAULT_DIGITS, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_checked": None}

    @property
    def widened(self) -> Fraction | None:
        """The amount by which the model was loosened, if it was."""
        return self.model.widened

    @cached_property
    def enclosure(self) -> tuple[Fraction, Fraction] | None:
        """Two fractions with the proved optimum between them. A rational one is both."""
        if self.certificate is None or self.objective is None:
            return None
        return enclosure_of(self.certificate, self._digits)

    @cached_property
    def touching(self) -> Mapping[str, "tuple[Touch, ...]"]:
        """By constraint for all t, each `t` that the proof rests on, with its `weight`."""
        if not self.model.for_all:
            return {}
        from cpc_mp.solver.for_all.touching import touching_points

        return touching_points(self.model, self.certificate, self._digits)

    def plot(self, ax: Any = None) -> Any:
        """Draw the slack of each constraint for all t on matplotlib's axes, and return those."""
        from cpc_mp.solver.for_all.touching import draw_slacks

        return draw_slacks(self.model, self.certificate, self._digits, ax)

    @cached_property
    def _computable(self) -> Model:
        """The model, or where its data are enclosed, one with rationals close to them."""
        is_exact = self.certificate.balls is None if self.certificate else field_of(self.model)
        return self.model if is_exact else nearly(self.model, self._digits + 10)

    @cached_property
    def reduced_costs(self) -> Mapping[str, Exact]:
        """c - A'y by column name; empty with no objective, or with a constraint for all t."""
        if self.objective is None or self.model.for_all:
            return {}
        if self._checked and self._checked[0] is self.certificate:
            return reduced_costs_in(self.model, self._checked[1])
        return reduced_costs(self._computable, (self.certificate or self).y)

    @cached_property
    def activities(self) -> Mapping[str, Exact]:
        """Ax by row name; empty when there is no x."""
        if (proof := self.certificate) is None:
            return activities(self._computable, self.x) if self.x else {}
        y = proof.y if proof.status == "optimal" else {}
        return {} if proof.status == "infeasible" else activities(self._computable, proof.x, y)

    @cached_property
    def basis(self) -> NamedBasis | None:
        """An optimal basis, in `columns` and `rows`; None without an optimum."""
        if self.certificate is None or self.status != "optimal" or not is_plain(self.model):
            return None
        if (basis := self._warm_start.basis) is None:
            from cpc_mp.exact.crossover import recovered_basis

            with default_gmpy2_context():
                basis = recovered_basis(self.model, self.certificate)
        return named_basis(self.model, basis)

    @cached_property
    def guess(self) -> "GuessReport | None":
        """How good the `guess=` was; None without one, or if it gives no point."""
        if (guess := self._guessed) is None:
            return None
        from cpc_mp.solver.grading import graded

        with default_gmpy2_context():
            return graded(self._computable, guess, self.objective if self.certificate else None)

    def to_frame(self, rows: bool = False) -> Any:
        """A pandas table by name, of the columns, and with `rows` of the rows too.

        It has the `kind`, the exact `value` and its `float`, the `dual` (a reduced cost or a
        multiplier) and its `dual_float`, and the status in the `basis`.
        """
        from cpc_mp.solver.solution_table import frame

        return frame(self, rows)

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {short_text(self.objective)}"
        if self.status == "enclosed" and self.enclosure:
            objective = f" {enclosure_text(self.enclosure)}"
        if self.bound:
            objective = f", but {claim_text(self.model, self.bound)}"
        return f"<Result: {self.status}{once_changed(self.model)}{objective}>"

    def _repr_html_(self) -> str:
        from markupsafe import escape

        from cpc_mp.display import tables

        is_proved, parts = self.certificate is not None, {}
        if self.objective is not None:
            parts["objective"] = tables.value_html(self.objective, is_proved)
        if self.status == "enclosed" and self.enclosure:
            parts["optimum"] = escape(enclosure_text(self.enclosure))
        if self.bound:
            parts["proved"] = escape(claim_text(self.model, self.bound))
        y = "y (Farkas multipliers)" if self.status == "infeasible" else "y (multipliers)"
        for heading, values in (("x", self.x), (y, self.y), ("ray", self.ray)):
            if values:
                parts[heading] = tables.values_table(values, tables.NOTEBOOK_ROOM, is_proved)
        title = self.message if is_proved else f"{self.status}, not proved: {self.message}"
        return tables.notebook_block(title, tables.side_by_side(parts))


def unwrapped(answer: _Answer) -> _Answer | Result:
    """The `Result` inside an answer of `linprog`; anything else as it is."""
    inner = answer.get("result") if isinstance(answer, Mapping) else None
    return inner if isinstance(inner, Result) else answer


def checked_result(answer: object, feature: str) -> Result:
    if not isinstance(result := unwrapped(answer), Result):
        way = "its at(value)" if hasattr(answer, "pieces") else "solve(model)"
        raise TypeError(f"expected a Result, not {type(answer).__name__}; {way} gives one")
    require_plain(result.model, feature)
    if result.certificate and result.certificate.balls is not None:
        raise InputError(f"{feature} needs an exact answer, and for this one the data are enclosed")
    return result


class Found(NamedTuple):
    """What a route has found, before it is checked."""

    certificate: Certificate
    source: str | None
    guess: Guess | None
    warm: WarmStart  # for the next solve


def warm_start_for(
    model: Model, given: object, rounded: Program | None = None
) -> tuple[Program, Guess | None, WarmStart]:
    """The model's program, what was given as `guess=` in the model's names, and the warm start.

    For irrational data that program is the `rounded` one.
    """
    if given is None:
        return rounded or Program.of(model), None, WarmStart()
    given, warm = unwrapped(given), WarmStart()
    if isinstance(given, Result):
        warm = given._warm_start
        if given.certificate and not rounded and (kept := warm.kept_for(given.model, model)):
            return kept[0], Guess(given.certificate.x), kept[1]
        given = _as_guess(given)
    guess, program = guess_for(model, given), rounded or Program.of(model)
    return program, guess, warm.moved_to(guess, model, program)


def _as_guess(result: Result) -> Guess:
    """Even the basis that proved there is no optimum is a good start for a changed model."""
    model, basis = result.model, result._warm_start.basis
    x = result.certificate.x if result.certificate else None
    if x is None and result.x:
        x = {column.name: result.x[column.name] for column in model.columns}
    return Guess(x or None, named_basis(model, basis) if basis else result.basis)


def write_basis(result: Result, path: PathLike) -> None:
    """Write the basis of an optimal `result` to `path`, for another solver or for `guess=`.

    The format is that of MPS, or HiGHS's if the path ends in .highs.

    >>> write_basis(solve(klee_minty()), "cube.bas")
    >>> solve(klee_minty(), guess="cube.bas").pivots
    0
    """
    from cpc_mp.formats.solutions.files import write_basis_file

    result = checked_result(result, "a basis")
    if result.basis is None:
        raise InputError(f"cannot write {path}: only an optimal result has a basis")
    write_basis_file(result.model, result.basis, path)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` holds the last iterate."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type["Interrupted"], tuple[Result]]:
        return Interrupted, (self.result,)
