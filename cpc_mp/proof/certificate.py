"""A claim about a model, with the numbers that prove it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from cpc_mp.core.rationals import Exact
from cpc_mp.fields.numbers import abridged, approximated, short_text
from cpc_mp.model.domain import has_sympy
from cpc_mp.model.model import Model, Move
from cpc_mp.model.widening import how_changed, which_model

ProvedStatus = Literal["optimal", "infeasible", "unbounded"]
VECTORS = ("x", "y", "ray")


@dataclass(frozen=True, repr=False)
class Certificate:
    """A claim about a model, with the numbers that prove it. `check` judges it.

    status: the claim, which is "optimal", "infeasible", "unbounded" or "bound".
    objective: the optimum, or for a "bound" a value that no feasible point beats; otherwise None.
    x: a feasible point by column name, which attains the optimum or from which the ray starts.
    y: multipliers by row name, which show that no point is better, or that none is feasible.
    ray: a direction by column name, along which the objective improves for ever.
    crossed: instead of y, the ("row" or "column", name) whose lower bound is above its upper one.
    widened, rows_only: the claim is about the model with its bounds, or only those of its rows,
        loosened by this amount.
    notes: remarks on how it came about, which are no part of the proof.
    moved: if the claim is about a result's `model` and not the one given, how the two differ.

    A name that a vector leaves out stands for zero. The numbers are `Fraction`s, or sympy's if
    the model has any of those.

    >>> model = Model([Column("x", upper=1)], [Row("much", {"x": 1}, lower=2)])
    >>> bool(check(model, Certificate("infeasible", y={"much": 1})))
    True
    """

    __module__ = "cpc_mp"

    status: ProvedStatus | Literal["bound"]
    objective: Exact | None = None
    x: Mapping[str, Exact] = field(default_factory=dict)
    y: Mapping[str, Exact] = field(default_factory=dict)
    ray: Mapping[str, Exact] = field(default_factory=dict)
    crossed: tuple[str, str] | None = None
    widened: Fraction | None = None
    rows_only: bool = False
    notes: tuple[str, ...] = field(default=(), compare=False)
    moved: tuple[Move, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        once = ", once widened" if self.widened else ", once moved" if self.moved else ""
        return f"<Certificate: {self.status}{once}>"


def is_rational(claim: Certificate) -> bool:
    """Whether it holds none of sympy's numbers."""
    return not any(map(has_sympy, (claim.x, claim.y, claim.ray, {"": claim.objective})))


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


def claim_text(model: Model, proof: Certificate) -> str:
    subject = which_model(model) if (how := how_changed(model)) else "the model"
    if proof.objective is None:
        return f"{subject} is {proof.status}"
    whose, value = f" of {subject}" if how else "", short_text(proof.objective)
    if proof.status == "bound":
        return f"the objective{whose} is at {'most' if model.maximize else 'least'} {value}"
    return f"the optimal objective{whose} is {value}"
