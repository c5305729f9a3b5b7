"""What `parametric` returns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, cast

import sympy

from cpc_mp.analysis.parametric.sweep import Part, model_at
from cpc_mp.core.caching import cached_property
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number
from cpc_mp.core.text import count_of
from cpc_mp.exact.answer import named_basis
from cpc_mp.fields.element import sign
from cpc_mp.fields.extension import extension_of
from cpc_mp.fields.formula import ZERO, Formula
from cpc_mp.fields.points import root_of
from cpc_mp.fields.roots import from_flint
from cpc_mp.fields.spelling import text
from cpc_mp.fields.sympy_numbers import Expression, formulas_of, to_sympy
from cpc_mp.model.model import Model
from cpc_mp.proof.certificate import ParametricCertificate, Span, span_text
from cpc_mp.proof.interval_signs import constant_formula
from cpc_mp.proof.pieces import cells
from cpc_mp.solver.result import Result
from cpc_mp.solver.solve import solve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PieceStatus = Literal["optimal", "infeasible", "unbounded", "bound", "pole", "unknown"]


class Piece:
    """An interval of the parameter on which the answer is one formula.

    interval: a sympy `Interval`, or the `FiniteSet` of a single point.
    status: "optimal", "infeasible" or "unbounded"; "pole" where the data have one; or "unknown"
        where the run did not get to.
    objective: the optimum as a function of the parameter; None for any other status.
    x, y, ray: the proof, by name as in a `Result`. A value is a `Piecewise` where it takes several
        bases to cover the interval.
    """

    def __init__(self, span: Span, parts: Sequence[Part], symbol: Expression) -> None:
        self._span, self._parts, self._symbol = span, parts, symbol
        claims = [part.claim for part in parts if part.claim]
        status = claims[0].status if claims else "pole" if parts else "unknown"
        self.status = cast(PieceStatus, status)
        widest = max(parts, key=lambda part: part.span.lower != part.span.upper, default=None)
        self.objective: Expression = widest and widest.claim and widest.claim.objective
        self.x, self.y, self.ray = (ByParts(parts, key, symbol) for key in ("x", "y", "ray"))

    @cached_property
    def interval(self) -> Expression:
        lower, upper, has_lower, has_upper = self._span
        ends = (
            -sympy.oo if lower is None else to_sympy(lower),
            sympy.oo if upper is None else to_sympy(upper),
        )
        return sympy.Interval(*ends, not has_lower, not has_upper)

    def __repr__(self) -> str:
        return f"<Piece: {', '.join(filter(None, cells(self._span, self.status, self.objective)))}>"


class ByParts(Mapping[Any, Expression]):
    """One vector of the proofs of a piece. A key is a name, or the user's object for it."""

    def __init__(self, parts: Sequence[Part], key: str, symbol: Expression) -> None:
        self._vectors = [(p.span, formulas_of(getattr(p.claim, key))) for p in parts if p.claim]
        self._symbol = symbol
        self.names: dict[Any, str] = {name: name for _, vector in self._vectors for name in vector}

    def _cases(self, name: str) -> list[tuple[Formula, Span]]:
        cases: list[tuple[Formula, Span]] = []
        for span, vector in self._vectors:
            formula = vector.get(name, ZERO)
            if cases and cases[-1][0] == formula:
                span = joined(cases.pop()[1], span)
            cases.append((formula, span))
        return cases

    def __getitem__(self, key: Any) -> Expression:
        cases = self._cases(key if key in self.names.values() else self.names[key])
        values = [(to_sympy(formula, self._symbol), span) for formula, span in cases]
        return _piecewise(values, self._symbol) if len(values) > 1 else values[0][0]

    def texts(self) -> dict[str, str]:
        """In sympy's syntax, but without the time that building its expressions takes."""

        def spelled(cases: list[tuple[Formula, Span]]) -> str:
            if len(cases) == 1:
                return text(cases[0][0])
            pairs = (
                f"({text(f)}, {_condition_text(span, self._symbol.name)})" for f, span in cases
            )
            return f"Piecewise({', '.join(pairs)})"

        return {name: spelled(self._cases(name)) for name in self.names.values()}

    def __iter__(self) -> Iterator[Any]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name}: {value}" for name, value in self.texts().items()) + "}"


@dataclass(frozen=True, repr=False, eq=False)
class ParametricResult:
    """The answer for each value of a parameter.

    model, parameter: what was solved, and its sympy symbol.
    status: "proved" if the pieces cover the interval and have passed the checker. Otherwise it says
        why the run ended, as in a `Result`, and some pieces are "unknown".
    message, notes: the status in words, and remarks on the way.
    pieces: each a `Piece`, upward and disjoint.
    certificate: the proof for the whole interval, or None.
    """

    model: Model
    parameter: Expression
    status: str
    message: str
    pieces: tuple[Piece, ...]
    certificate: ParametricCertificate | None
    notes: tuple[str, ...]
    _options: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def objective(self) -> Expression:
        """A sympy `Piecewise`, which is infinite where there is no optimum, and nan at a pole."""
        best = sympy.oo if self.model.maximize else -sympy.oo
        instead = {"unbounded": best, "infeasible": -best, "pole": sympy.nan, "unknown": sympy.nan}
        values = [(instead.get(p.status, p.objective), p._span) for p in self.pieces]
        return _piecewise(values, self.parameter)

    def at(self, value: Number) -> Result:
        """The `Result` for one value of the parameter, which may be a sympy constant."""
        name = self.parameter.name
        at = constant_formula(value, name)
        piece = next((piece for piece in self.pieces if _holds(piece._span, at)), None)
        if piece is None:
            whole = span_text(joined(self.pieces[0]._span, self.pieces[-1]._span))
            raise InputError(f"{name} = {text(at)} lies outside {whole}")
        model = model_at(self.model, name, at)
        basis = next((part.basis for part in piece._parts if _holds(part.span, at)), None)
        is_quick = self._options.keys() == {"highs"}
        guess = named_basis(model, basis) if basis and is_quick else None
        return solve(model, guess=guess, floats="decimal", **self._options)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the optimum against the parameter, by default in a new pyplot figure."""
        from cpc_mp.analysis.parametric.plot import draw

        if ax is None:
            from matplotlib import pyplot

            _, ax = pyplot.subplots(layout="constrained")
        draw(self, ax)
        return ax

    def __repr__(self) -> str:
        return f"<ParametricResult: {self.status}, {count_of(len(self.pieces), 'piece')}>"

    def _repr_html_(self) -> str:
        from cpc_mp.display import tables
        from cpc_mp.display.mathml import element, inline, number

        room = tables.NOTEBOOK_ROOM
        lines: list[Sequence[object]] = [
            [element("b", word) for word in (self.parameter.name, "status", "objective")]
        ]
        for piece in self.pieces[: room.lines]:
            optimum = "" if piece.objective is None else inline(number(piece.objective))
            lines.append((*cells(piece._span, piece.status, None)[:2], optimum))
        lines += [(words,) for words in tables.left_out(len(self.pieces), room, "pieces")]
        return tables.notebook_block(self.message, tables.table(lines))


def joined(first: Span, last: Span) -> Span:
    return Span(first.lower, last.upper, first.has_lower, last.has_upper)


def _holds(span: Span, at: Formula) -> bool:
    for end, side, is_closed in ((span.lower, 1, span.has_lower), (span.upper, -1, span.has_upper)):
        if end is not None and side * _compared(at, end) < (not is_closed):
            return False
    return True


def _compared(value: Formula, end: Formula) -> int:
    """An end may be of too high a degree for a field, and the value transcendental."""
    field, root = extension_of([value]), root_of(end)
    if field.is_algebraic and root_of(value) == root:
        return 0
    bits = 32
    while True:
        sides = {sign(field.evaluate(value) - from_flint(q)) for q in root.bounds(bits)}
        if sides in ({1}, {-1}):
            return sides.pop()
        bits *= 2


def _relations(span: Span) -> list[tuple[str, Formula]]:
    if span.lower is not None and span.lower == span.upper:
        return [("==", span.lower)]
    sides = (
        (">=" if span.has_lower else ">", span.lower),
        ("<=" if span.has_upper else "<", span.upper),
    )
    return [side for side in sides if side[1] is not None]


def _condition_text(span: Span, name: str) -> str:
    parts = (
        f"Eq({name}, {text(end)})" if relation == "==" else f"({name} {relation} {text(end)})"
        for relation, end in _relations(span)
    )
    return " & ".join(parts) or "True"


def _piecewise(values: list[tuple[Expression, Span]], symbol: Expression) -> Expression:
    cases = []
    for value, span in values:
        relations = (
            sympy.Rel(symbol, to_sympy(end), r, evaluate=False) for r, end in _relations(span)
        )
        cases.append((value, sympy.And(*relations)))
    return sympy.Piecewise(*cases, evaluate=False)
