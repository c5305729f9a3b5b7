"""The signs of rational functions all over an interval with algebraic ends.

A function keeps its sign between two of its zeros and poles, so one value there decides it.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from cpc_mp.core.errors import InputError, placed
from cpc_mp.core.rationals import Number, exact, infinity_sign
from cpc_mp.fields.element import Element, Value, near
from cpc_mp.fields.formula import Formula, symbols
from cpc_mp.fields.points import (
    has_pole,
    order_at,
    poles_polynomials,
    root_of,
    zeros_polynomial,
)
from cpc_mp.fields.roots import Root, rational_between, real_roots, to_flint
from cpc_mp.fields.spelling import parse
from cpc_mp.fields.sympy_numbers import formula_of
from cpc_mp.model.conversion import Conversion
from cpc_mp.proof.case import FieldOrder
from cpc_mp.proof.certificate import Span

_MARGIN_BITS = 32  # roots are sought this little way past an irrational end, and then compared
End = Root | None  # None is infinite


def ends_of(span: Span) -> tuple[Root | None, Root | None]:
    lower, upper = (None if end is None else root_of(end) for end in span[:2])
    return lower, upper


def covers(span: Span, low: Root | None, high: Root | None) -> bool:
    """Whether it holds everything from low to high, both included. None is no end."""
    lower, upper = ends_of(span)
    from_low = lower is None or (
        low is not None and (lower < low or (lower == low and span.has_lower))
    )
    to_high = upper is None or (
        high is not None and (high < upper or (upper == high and span.has_upper))
    )
    return from_low and to_high


class IntervalOrder(FieldOrder):
    """The order of functions that are defined all over a span, by their signs all over it."""

    def __init__(self, span: Span, formula: Callable[[Value], Any]) -> None:
        super().__init__(formula)
        self._lower, self._upper = lower, upper = ends_of(span)
        self._closed = [
            end for end, has in ((lower, span.has_lower), (upper, span.has_upper)) if has
        ]
        self._divisors: list[tuple[Any, list[Root]]] = []  # a few serve many functions
        self._is_nonnegative: dict[Element, bool] = {}

    def are_defined(self, functions: list[Value]) -> bool:
        suspects = (root for p in poles_polynomials(functions) for root in self._roots_within(p))
        return not any(has_pole(functions, root) for root in suspects)

    def is_nonnegative(self, f: Value) -> bool:
        if not isinstance(f, Element):
            return bool(f >= 0)
        if f not in self._is_nonnegative:
            cuts: list[Root | None] = []
            for root in sorted(self._critical_points(f)):
                if root not in cuts and self._is_inside(root):
                    cuts.append(root)
            stretches = pairwise([self._lower, *cuts, self._upper])
            self._is_nonnegative[f] = all(_sign_between(f, *ends) > 0 for ends in stretches)
        return self._is_nonnegative[f]

    def is_positive(self, f: Value) -> bool:
        if not isinstance(f, Element):
            return bool(f > 0)
        zeros = (root for root in self._critical_points(f) if order_at(f, root))
        return self.is_nonnegative(f) and not any(zeros)

    def _critical_points(self, f: Element) -> list[Root]:
        of_bottom = next((roots for bottom, roots in self._divisors if bottom == f.bottom), None)
        if of_bottom is None:
            of_bottom = self._roots_within(f.field.in_parameter(f.bottom))
            self._divisors = [(f.bottom, of_bottom), *self._divisors[:20]]
        return self._roots_within(zeros_polynomial(f)) + of_bottom

    def _roots_within(self, polynomial: Any) -> list[Root]:
        low = self._lower and self._lower.bounds(_MARGIN_BITS)[0]
        high = self._upper and self._upper.bounds(_MARGIN_BITS)[1]
        found = real_roots(polynomial, low, high)
        return [root for root in found if root in self._closed or self._is_inside(root)]

    def _is_inside(self, root: Root) -> bool:
        lower, upper = self._lower, self._upper
        return (lower is None or lower < root) and (upper is None or root < upper)


def _sign_between(f: Element, low: Root | None, high: Root | None) -> int:
    with near(to_flint(rational_between(low, high))):
        return f.sign()


def interval_of(lower: Number, upper: Number) -> tuple[End, End]:
    low, high = _end(lower, -1, "the lower end"), _end(upper, 1, "the upper end")
    if low and high and high < low:
        raise InputError("the lower end of the parameter is above its upper end")
    return low, high


def _end(given: Number, side: int, place: str) -> End:
    if isinstance(given, str):
        given = given.strip().replace("oo", "inf") if given.strip("+- ") in ("", "oo") else given
    if given is None or (isinstance(given, str) and not given) or infinity_sign(given) == side:
        return None
    if infinity_sign(given):
        raise InputError(f"{place} of the parameter is the wrong infinity")
    with placed(f"{place} of the parameter"):
        return root_of(parse(given) if isinstance(given, str) else constant_formula(given, "it"))


def constant_formula(value: Number, place: str) -> Formula:
    formula = formula_of(exact(value, place, Conversion()))
    if names := symbols(formula):
        raise InputError(f"{place} must be a constant, but it depends on {min(names)}")
    return formula
