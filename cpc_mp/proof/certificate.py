"""A claim about a model, with the numbers that prove it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from cpc_mp.core.rationals import Exact, fraction, is_symbolic, log10
from cpc_mp.fields.numbers import abridged, approximated, decimal_text, short_text
from cpc_mp.model.domain import has_sympy
from cpc_mp.model.model import Model, Move
from cpc_mp.model.widening import how_changed, which_model
from cpc_mp.proof.checker_for_all import INFINITIES, Evidence, Roots, Sample, Zero

ProvedStatus = Literal["optimal", "infeasible", "unbounded", "enclosed", "not_attained"]
VECTORS = ("x", "y", "ray", "limit")


@dataclass(frozen=True, repr=False)
class Certificate:
    """A claim about a model, with the numbers that prove it. `check` judges it.

    status: the claim, which is "optimal", "infeasible", "unbounded", "enclosed",
        "not_attained", "bound" or "feasible".
    objective: the optimum; for a "bound" a value that no feasible point beats; if the optimum is
        "enclosed", the value of x; otherwise None.
    x: a feasible point by column name, which attains the optimum or from which the ray starts.
    y: multipliers by row name, which show that no point is better, or that none is feasible.
    ray: a direction by column name, along which the objective improves for ever.
    crossed: instead of y, the ("row" or "column", name) whose lower bound is above its upper one.
    widened, rows_only: the claim is about the model with its bounds, or only those of its rows,
        loosened by this amount.
    notes: remarks on how it came about, which are no part of the proof.
    moved: if the claim is about a result's `model` and not the one given, how the two differ.
    bound: the other end of an enclosure, which no feasible point beats.
    limit: if the optimum is not attained, a point that would attain it if no side were strict.
    strict: the model's strict sides, each as "row" or "column", a name, and "lower" or "upper".
    for_all: what shows that x keeps the constraints for all t, and the samples of them beside y.
    balls: if the data were enclosed, the balls of the constants, and a box around each vector.

    A name that a vector leaves out stands for zero. The numbers are `Fraction`s, or sympy's if
    the model has any of those.

    >>> model = Model([Column("x", upper=1)], [Row("much", {"x": 1}, lower=2)])
    >>> bool(check(model, Certificate("infeasible", y={"much": 1})))
    True
    """

    __module__ = "cpc_mp"

    status: ProvedStatus | Literal["bound", "feasible"]
    objective: Exact | None = None
    x: Mapping[str, Exact] = field(default_factory=dict)
    y: Mapping[str, Exact] = field(default_factory=dict)
    ray: Mapping[str, Exact] = field(default_factory=dict)
    crossed: tuple[str, str] | None = None
    widened: Fraction | None = None
    rows_only: bool = False
    notes: tuple[str, ...] = field(default=(), compare=False)
    moved: tuple[Move, ...] = field(default=(), compare=False)
    bound: Exact | None = None
    limit: Mapping[str, Exact] = field(default_factory=dict)
    strict: frozenset[tuple[str, str, str]] = frozenset()
    for_all: Evidence | None = None
    balls: Mapping[str, Any] | None = None

    def __repr__(self) -> str:
        once = ", once widened" if self.widened else ", once moved" if self.moved else ""
        return f"<Certificate: {self.status}{once}>"


def is_rational(claim: Certificate) -> bool:
    """Whether it holds none of sympy's numbers."""
    vectors = [getattr(claim, key) for key in VECTORS]
    return not any(map(has_sympy, (*vectors, scalars_of(claim))))


def scalars_of(claim: Certificate) -> dict[str, Any]:
    """Its numbers outside the vectors. Those of `for_all` go by their position."""
    numbers = {key: n for key in ("objective", "bound") if (n := getattr(claim, key)) is not None}
    if claim.for_all:
        found: list[Any] = []
        converted(claim.for_all, found.append)
        numbers |= {f"for_all[{k}]": number for k, number in enumerate(found)}
    return numbers


def converted(evidence: Any, convert: Callable[[Any], Any]) -> Evidence:
    """With each number converted. It may be given in plain lists, as JSON has it."""

    def each(numbers: Sequence[Any]) -> list[Any]:
        return [convert(number) for number in _listed(numbers)]

    def place(family: str, at: Any) -> tuple[str, Any]:
        return str.__str__(family), at if isinstance(at, str) and at in INFINITIES else convert(at)

    def samples(entries: Any) -> list[Sample]:
        return [Sample(*place(family, at), convert(weight)) for family, at, weight in entries]

    squares, zeros, points, roots = evidence
    return Evidence(
        {
            label: {name: [(each(m), each(q)) for m, q in pairs] for name, pairs in by_name.items()}
            for label, by_name in squares.items()
        },
        [
            Zero(*place(family, at), {name: convert(v) for name, v in y.items()}, samples(terms))
            for family, at, y, terms in zeros
        ],
        samples(points),
        [
            Roots(str.__str__(name), each(m), each(w), [(convert(a), convert(b)) for a, b in ends])
            for name, m, w, ends in roots
        ],
    )


def converted_balls(balls: Any, convert: Callable[[Any], Any]) -> dict[str, Any]:
    """With each number converted. Only an `inverse` and a `less` have vectors within them."""

    def within(entries: Any, depth: int) -> Any:
        if not depth:
            return convert(entries)
        return {str.__str__(key): within(each, depth - 1) for key, each in entries.items()}

    return {
        label: {key: within(part, 1 + (key in ("inverse", "less"))) for key, part in parts.items()}
        for label, parts in balls.items()
    }


def _listed(numbers: Sequence[Any]) -> Sequence[Any]:
    if not isinstance(numbers, list | tuple):
        raise TypeError
    return numbers


def is_narrow(proof: Certificate, digits: int) -> bool:
    """Whether it is no enclosure, or one of a relative width of at most 10^-digits."""
    if proof.status != "enclosed":
        return True
    low, high = enclosure_of(proof, digits)
    return bool((high - low) * 10**digits <= min(abs(low), abs(high)))


def enclosure_of(proof: Certificate, digits: int) -> tuple[Fraction, Fraction]:
    """Fractions around its optimum. An irrational end is rounded outward, past so many digits."""
    ends = []
    for end in (proof.objective, proof.objective if proof.bound is None else proof.bound):
        near = fraction(approximated(end, digits + 2))
        error = abs(near) / 10 ** (digits + 2) if is_symbolic(end) else 0
        ends += [near - error, near + error]
    return min(ends), max(ends)


class Span(NamedTuple):
    """An interval of a parameter, or a point. Each end is a `Formula`, or None if infinite."""

    lower: Any
    upper: Any
    has_lower: bool  # whether that end belongs to it
    has_upper: bool


@dataclass(frozen=True, repr=False)
class ParametricCertificate:
    """For every value of the `parameter` in `span`, a certificate in functions of it.

    The `pieces` follow one another upward. None stands for a point where the data have a pole.
    """

    parameter: str
    span: Span
    pieces: tuple[tuple[Span, Certificate | None], ...]

    def __repr__(self) -> str:
        return f"<Certificate: for every {self.parameter}, in {len(self.pieces)} pieces>"


def span_text(
    span: Span, spelled: Callable[[Any], str] | None = None, infinite: Sequence[str] = ("-oo", "oo")
) -> str:
    """`[0, 1)`, or `{1}` for a point. By default a very long end is abridged."""
    from cpc_mp.fields.spelling import text

    lower, upper = (
        word if end is None else spelled(end) if spelled else abridged(text(end), 60)
        for end, word in zip(span[:2], infinite, strict=True)
    )
    if span.lower == span.upper and span.has_lower and span.has_upper:
        return f"{{{lower}}}"
    return f"{'(['[span.has_lower]}{lower}, {upper}{')]'[span.has_upper]}"


def is_better(first: Certificate, second: Certificate, maximize: bool) -> bool:
    """Whether the first bound is the tighter."""
    assert first.objective is not None
    assert second.objective is not None
    difference = approximated(first.objective - second.objective, 1)
    return bool(difference < 0 if maximize else difference > 0)


def is_only_feasible(model: Model, status: str) -> bool:
    """Whether the status says no more than that, since the model has no objective."""
    has_point = status in ("optimal", "enclosed", "feasible")
    return has_point and not model.constant and not any(column.cost for column in model.columns)


def claim_text(model: Model, proof: Certificate) -> str:
    subject = which_model(model) if (how := how_changed(model)) else "the model"
    if is_only_feasible(model, proof.status):
        return f"{subject} is feasible"
    if proof.objective is None:
        return f"{subject} is {proof.status}"
    whose, value = f" of {subject}" if how else "", short_text(proof.objective)
    if proof.status == "bound":
        return f"the objective{whose} is at {'most' if model.maximize else 'least'} {value}"
    if proof.status == "feasible":
        return f"{subject} has a point whose objective is {value} or better"
    if proof.status == "enclosed":
        return f"the optimal objective{whose} is {enclosure_text(enclosure_of(proof, 30))}"
    if proof.status == "not_attained":
        end = "supremum" if model.maximize else "infimum"
        return f"the objective{whose} has the {end} {value}, which no point attains"
    return f"the optimal objective{whose} is {value}"


def enclosure_text(ends: tuple[Fraction, Fraction]) -> str:
    """In decimals that are rounded outward, and go a little past where the ends part."""
    low, high = ends
    if low == high:
        return short_text(low)
    unit = Fraction(10) ** (math.floor(log10(high - low)) - 1)
    digits = math.ceil(log10(max(abs(low), abs(high)) / unit)) + 1
    low, high = math.floor(low / unit) * unit, math.ceil(high / unit) * unit
    return f"between {decimal_text(low, digits)} and {decimal_text(high, digits)}"
