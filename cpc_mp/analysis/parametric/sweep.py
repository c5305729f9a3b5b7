"""Covers an interval of a parameter with proofs, one basis at a time.

At a rational sample in a gap, solve. Solve the same basis in functions of the parameter, and note
each sign that the checker asks for. The proof holds until one of those functions has a zero or a
pole. A point between two stretches goes to one whose proof reaches it, or else is solved itself.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain, count, pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import count_of
from cpc_mp.exact.answer import Answer, claim_of, crossed_bounds
from cpc_mp.exact.program import Basis, Program
from cpc_mp.exact.prover import ExactBasis, Prover, dense
from cpc_mp.fields.data import as_datum
from cpc_mp.fields.element import Accident, Element, Value, near
from cpc_mp.fields.formula import Formula
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.fields.points import (
    Substitution,
    has_pole,
    order_at,
    poles_polynomials,
    zeros_polynomial,
)
from cpc_mp.fields.roots import Root, rational_between, real_roots, to_flint
from cpc_mp.fields.spelling import text
from cpc_mp.fields.sympy_numbers import formula_of, to_sympy
from cpc_mp.model.embedding import Embedding
from cpc_mp.model.model import Model, mapped
from cpc_mp.proof.case import certificate_of, program_of
from cpc_mp.proof.certificate import Certificate, Span
from cpc_mp.proof.checker import Claim, Order, Refuted, require_proof
from cpc_mp.proof.interval_signs import End
from cpc_mp.proof.pieces import require_algebraic, require_piece
from cpc_mp.solver.extension import (
    RationalSolver,
    answer_with_basis,
    rounded_program,
)
from cpc_mp.solver.run import Run, Stopped
from cpc_mp.solver.warm_start import WarmStart

_FIRST_SHARE = mpq(41, 97)  # of a gap, where it is sampled; a simple share would meet the corners
_MOST_SAMPLES = 200  # in a row that are accidents, of which there are only finitely many


@dataclass(frozen=True)
class Part:
    """A span with one proof, which has passed the checker. At a pole of the data there is none."""

    span: Span
    claim: Certificate | None
    objective: Value = None  # in the sweep's field; None for a point, and without an optimum
    basis: Basis | None = None


class _Stretch(NamedTuple):
    lower: End
    upper: End
    part: Part  # with each end that its proof reaches


class _Conditions(Order):
    """The order near the sample, which notes the signs that it has confirmed."""

    def __init__(self) -> None:
        self.signed: dict[Element, bool] = {}  # whether each must stay strictly positive

    def is_nonnegative(self, value: Value) -> bool:
        if (holds := bool(value >= 0)) and isinstance(value, Element):
            self.signed.setdefault(value, False)
        return holds

    def is_positive(self, value: Value) -> bool:
        if (holds := bool(value > 0)) and isinstance(value, Element):
            self.signed[value] = True
        return holds


class Sweep:
    """The proofs found so far for an interval of a parameter, and the search for the rest.

    `new_solver` gives a fresh run, and the solver of a rational program within it.
    """

    def __init__(
        self,
        model: Model,
        symbol: Any,
        new_solver: Callable[[], tuple[Run, RationalSolver]],
        announce: Callable[[str], None],
    ) -> None:
        self._given, self._symbol = model, symbol
        self._new_solver, self._announce = new_solver, announce
        self.embedding = embedding = Embedding(model, parameter=symbol)
        require_algebraic(embedding)
        self._program = Program.over(embedding)
        self._data = [f for f in embedding.data.values() if isinstance(f, Element)]
        self._stretches: list[_Stretch] = []
        self._points: list[tuple[Root, Part]] = []
        self._basis: Basis | None = None
        self.notes: list[str] = []

    def cover(self, lower: End, upper: End) -> None:
        """What it has proved is kept in `parts`, even if it is stopped."""
        poles = [r for p in poles_polynomials(self._data) for r in _inside(p, lower, upper)]
        cuts = [lower, *_distinct(poles), upper]
        gaps = list(pairwise(cuts))[::-1]
        while gaps:
            low, high = gaps.pop()
            if low is None or high is None or low < high:
                stretch = self._stretch_in(low, high)
                self._stretches.append(stretch)
                gaps += [(stretch.upper, high)] * (stretch.upper != high)
                gaps += [(low, stretch.lower)] * (stretch.lower != low)
        reached = [s.lower for s in self._stretches if s.part.span.has_lower]
        reached += [s.upper for s in self._stretches if s.part.span.has_upper]
        ends = [lower, upper, *(stretch.upper for stretch in self._stretches)]
        for end in _distinct([end for end in ends if end is not None and end not in reached]):
            if part := self._point(end):
                self._points.append((end, part))

    def parts(self) -> list[Part]:
        """Upward, and disjoint: a point that two proofs reach goes to the lower one."""
        placed = [(s.lower, 1, s.part) for s in self._stretches]
        placed += [(end, 0, part) for end, part in self._points]
        parts = [part for end, _, part in placed if end is None]
        for *_, part in sorted((p for p in placed if p[0] is not None), key=lambda p: p[:2]):
            if parts and parts[-1].span.has_upper and parts[-1].span.upper == part.span.lower:
                part = replace(part, span=part.span._replace(has_lower=False))
            parts.append(part)
        return parts

    def _stretch_in(self, low: End, high: End) -> _Stretch:
        for attempt in count(1):
            sample = rational_between(
                low, high, attempt * _FIRST_SHARE % 1 or _FIRST_SHARE / attempt
            )
            done = count_of(len(self._stretches), "interval")
            self._announce(f"{self._symbol.name} = {decimal_text(sample, 6)}, after {done}")
            try:
                with near(to_flint(sample)):
                    claim, basis = self._claim_near(sample)
                    require_proof(
                        program_of(self.embedding.model), claim, conditions := _Conditions()
                    )
                    finite = _functions(claim)
                    for f in finite:
                        f.field.sign(f.bottom)
                break
            except (Accident, Refuted):  # an equation may hold at the sample alone
                if attempt == _MOST_SAMPLES:
                    raise Stopped(
                        "check_failed", "no sample gave a proof; please report it"
                    ) from None
        here = Root.of_rational(to_flint(sample))
        poles = poles_polynomials([*finite, *conditions.signed])
        for polynomial in chain(poles, map(zeros_polynomial, conditions.signed)):
            for root in _inside(polynomial, low, high):
                if root < here:
                    low = root
                elif high is None or root < high:
                    high = root

        def reaches(end: End) -> bool:
            if end is None or has_pole([*self._data, *finite], end):
                return False
            return not any(
                order_at(f, end) for f, is_strict in conditions.signed.items() if is_strict
            )

        span = Span(low and low.formula(), high and high.formula(), reaches(low), reaches(high))
        shown = certificate_of(self.embedding, claim)
        require_piece(self._given, self._symbol.name, span, shown)
        return _Stretch(low, high, Part(span, shown, claim.objective, basis))

    def _claim_near(self, sample: mpq) -> tuple[Claim, Basis | None]:
        model, field = self.embedding.model, self.embedding.field
        if crossed := crossed_bounds(model, self._program):
            return crossed, None
        point = Substitution(field, sample)

        def value(f: Value) -> Value:
            if (found := point.value(f)) is None:
                raise Accident
            return found

        program = self._program.mapped(value, is_rational=field.degree == 1)
        run, solver = self._new_solver()
        rounded = program if program.is_rational else rounded_program(program, run)
        warm = WarmStart(self._basis, is_outdated=True)
        basis = answer_with_basis(program, rounded, run, warm, solver).basis
        assert basis is not None
        self._basis = Basis(basis.sides)
        if not (answer := _solution(self._program, basis)):
            raise Accident
        return claim_of(model, answer), basis

    def _point(self, end: Root) -> Part | None:
        at, name = end.formula(), self._symbol.name
        span = Span(at, at, True, True)
        self._announce(f"the point {name} = {text(at)}")
        if has_pole(self._data, end):
            part = Part(span, None)
        else:
            try:
                embedding = Embedding(self.model_at(at))
            except InputError as error:
                self.notes.append(f"nothing is proved at {name} = {text(at)}: {error}")
                return None
            program, (run, solver) = Program.over(embedding), self._new_solver()
            if not (claim := crossed_bounds(embedding.model, program)):
                rounded = rounded_program(program, run)
                answer = answer_with_basis(program, rounded, run, WarmStart(), solver)
                claim = claim_of(embedding.model, answer)
            part = Part(span, certificate_of(embedding, claim))
        require_piece(self._given, name, span, part.claim)
        return part

    def has_same_answer(self, first: Part, second: Part) -> bool:
        """For neighbours. A point agrees with the function that takes its value there."""
        if not (first.claim and second.claim) or first.claim.status != second.claim.status:
            return False
        if first.claim.status != "optimal" or None not in (first.objective, second.objective):
            return bool(first.objective == second.objective)
        point, stretch = (first, second) if first.objective is None else (second, first)
        assert point.claim is not None
        optimum = formula_of(point.claim.objective)
        there = Substitution(self.embedding.field, point.span.lower, [optimum])
        return bool(there.value(stretch.objective) == there.constants.evaluate(optimum))

    def model_at(self, at: Formula) -> Model:
        return model_at(self._given, self._symbol.name, at)


def model_at(model: Model, parameter: str, at: Formula) -> Model:
    """The model with a constant in place of its parameter."""
    embedding = Embedding(model, parameter=parameter)
    point = Substitution(embedding.field, at)

    def datum(number: Any) -> Any:
        if not getattr(number, "free_symbols", None):
            return number
        if (value := point.value(embedding.data[number])) is None:
            raise InputError(f"the data have a pole at {parameter} = {text(at)}")
        return as_datum(to_sympy(point.constants.formula(value)))

    return mapped(model, datum)


def _solution(program: Program, basis: Basis) -> Answer | None:
    """The signs of an optimum are left to the checker."""
    if basis.witness is not None:
        return Prover(program)(basis)
    exact = ExactBasis.of_regular(program, basis)
    x, y = exact.point(), exact.multipliers()
    return Answer("optimal", dense(x, program.n), dense(y, program.m))


def _functions(claim: Claim) -> list[Element]:
    values = (claim.objective, *claim.x.values(), *claim.y.values(), *claim.ray.values())
    return [f for f in values if isinstance(f, Element)]


def _inside(polynomial: Any, low: End, high: End) -> list[Root]:
    """Its roots strictly between the ends."""
    check_time()
    roots = real_roots(polynomial, low and low.bounds(32)[0], high and high.bounds(32)[1])
    return [root for root in roots if (low is None or low < root) and (high is None or root < high)]


def _distinct(roots: list[Root]) -> list[Root]:
    ordered = sorted(roots)
    return ordered[:1] + [second for first, second in pairwise(ordered) if first != second]
