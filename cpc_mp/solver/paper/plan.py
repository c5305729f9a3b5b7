"""Everything that is settled before an algorithm on the central path takes its first step."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING

from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import binary_value, fraction, log10
from cpc_mp.exact.program import Program
from cpc_mp.interior.algorithms import Method
from cpc_mp.interior.backends import DEFAULT, FASTEST, MIXED, backend_class, make_backend
from cpc_mp.interior.backends.protocol import bits_for
from cpc_mp.interior.cone.measure_l import Complexity
from cpc_mp.interior.cone.start import ExtendedProblem
from cpc_mp.interior.forms import Equalities, Form
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rounded import RoundedProblem, advance, computing
from cpc_mp.interior.standard_form import StandardForm, WithoutFree
from cpc_mp.solver.options import EXTENDED, GivenStart, Options, gap_for
from cpc_mp.solver.run import PaperStart

if TYPE_CHECKING:  # the other starts bring in the whole quick route, so they are imported late
    from cpc_mp.solver.paper.starts import Start

_DEFAULT_GAP = mpq(1, 10**20)
_GUARD_DIGITS = 10


@dataclass(frozen=True)
class Plan:
    """The algorithm, the problem that it iterates on, its start, its gap and its digits."""

    method: Method
    standard: StandardForm
    complexity: Complexity
    extended: ExtendedProblem
    gap: mpq
    backend: str
    fixed_dps: int | None
    form: Form  # the way back from the iterates
    start: "Start | None"  # on `form` itself; None for the paper's, on `extended`
    is_verified: bool = False

    @classmethod
    def of(cls, program: Program, options: Options, tries_all_minors: bool = True) -> "Plan":
        if options.method is None:
            raise InputError(
                "this needs one of the paper's algorithms (A, B, C<p>, D<p>, E), "
                f"short-step, mty or a rule, not {options.algorithm}"
            )
        standard = StandardForm(program)
        complexity = Complexity.of(standard.data, tries_all_minors)
        d = options.d or complexity.d
        gap = options.gap or (_DEFAULT_GAP if options.dps is None else gap_for(options.dps))
        extended = ExtendedProblem(standard.data, d, options.h or d * d)
        backend = options.backend or DEFAULT
        form: Form = standard
        start: Start | None = None
        if options.start != EXTENDED:
            from cpc_mp.solver.paper.starts import Centre, OwnStart

            form = WithoutFree(standard)
            if isinstance(options.start, GivenStart):
                start = OwnStart(form.data, options.start, options.method)
            else:
                start = Centre(form.data)
        return cls(
            options.method, standard, complexity, extended, gap, backend, options.dps, form, start
        )

    @property
    def data(self) -> Equalities:
        """The problem being iterated on."""
        return (self.start or self.extended).data

    @property
    def mu0(self) -> mpq:
        return (self.start or self.extended).mu0

    @property
    def n(self) -> int:
        """The columns of the problem being iterated on: the n of the theorems."""
        return len(self.form.data.c) + (0 if self.start else 2)

    @property
    def direction_bits(self) -> int | None:
        """Those that `mixed` refines to. A predictor of mty can cancel a quarter of the run's."""
        if self.is_verified:
            return bits_for(self.dps)
        return bits_for(self.dps) // 4 + 32 if self.method.letter == "mty" else None

    @property
    def digits_needed(self) -> int:
        """An estimate. g(u) must resolve gap / x beside terms of size u, and x and u reach e^L.

        On a degenerate problem A X^2 A' also has a condition number near 1 / gap^2.
        """
        gap_digits = max(-log10(self.gap), 0)
        estimate = max(2 * gap_digits, gap_digits + 2 * self.complexity.digits + _GUARD_DIGITS)
        return min(10 * math.ceil(estimate / 10), MAX_DPS)

    @property
    def dps(self) -> int:
        return self.fixed_dps or self.digits_needed

    @property
    def more_dps(self) -> int:
        """The digits to try when `dps` prove too few."""
        return min(max(2 * self.dps, self.digits_needed), MAX_DPS)

    @property
    def advice_on_digits(self) -> str:
        backend = f" with --backend {FASTEST}" if backend_class(self.backend).fixed_dps else ""
        return f"try --dps {self.more_dps}{backend}"

    def with_more_digits(self, cause: object) -> tuple["Plan", str]:
        """The plan for another attempt, and the note that tells the user of it."""
        note = f"{self.dps} digits were too few ({cause}): starting again with {self.more_dps}"
        return replace(self, fixed_dps=self.more_dps), note

    def rounded(self) -> tuple[RoundedProblem, Iterate]:
        """The problem at the plan's precision, and its start."""
        backend = make_backend(self.backend, self.dps)
        with computing(backend):
            if self.backend == MIXED:
                from cpc_mp.interior.mixed.frames import MixedProblem

                problem: RoundedProblem = MixedProblem(self.data, backend, self.direction_bits)
            else:
                problem = RoundedProblem(self.data, backend)
            if self.start:
                from cpc_mp.solver.paper.starts import first_iterate

                first = first_iterate(self.start, problem)
            else:
                first = self.extended.central_start(backend)
        problem.first_g = first.g
        return problem, first

    @property
    def paper_start(self) -> PaperStart | None:
        """The figures of the start, unless that is on the model itself."""
        if self.start:
            return None
        measure, d, h = self.complexity, self.extended.d, self.extended.h
        L = measure.digits * math.log(10)
        # The logarithms spare computing 4^L for a d that is nowhere near it.
        is_theoretical = h == d * d and abs(log10(d) - L * math.log10(4)) < 1 and d == measure.d
        M, d, h, mu = map(fraction, (measure.M, d, h, self.extended.mu0))
        return PaperStart(M, measure.M_is_exact, L, d, h, mu, is_theoretical)

    def has_reached_gap(self, point: Iterate) -> bool:
        """The paper's stopping rule. The gap can only be negative in its table's algorithm E."""
        return point.k > 0 and abs(binary_value(point.rough_gap)) <= self.gap

    def iterates(
        self, first_of: Callable[[RoundedProblem, Iterate], Iterate] = lambda _, start: start
    ) -> Iterator[Iterate]:
        """The start, or what `first_of` puts in its place, and each iterate until the gap is
        reached. Raises `TooFewDigits`.
        """
        algorithm = self.method.algorithm(self.n)
        problem, start = self.rounded()
        first = first_of(problem, start)
        for point in chain([first], advance(algorithm, problem, first)):
            yield point
            if self.has_reached_gap(point):
                return
