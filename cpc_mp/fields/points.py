"""Functions of the parameter at a point, and the points at which they vanish or have a pole."""

from collections.abc import Collection, Iterable
from typing import Any

import flint

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.fields.balls import ball, sharpened
from cpc_mp.fields.element import Element, Polynomial, Value, substituted
from cpc_mp.fields.extension import Extension, extension_of
from cpc_mp.fields.formula import Formula, is_rational, kind
from cpc_mp.fields.primitive import vanishing_factor
from cpc_mp.fields.roots import Root, fmpq_poly, from_flint, indexed_root, real_roots, to_flint
from cpc_mp.fields.spelling import text


def root_of(formula: Formula) -> Root:
    """An algebraic constant as the root of its minimal polynomial."""
    if kind(formula) == "root":
        return indexed_root(*formula[1:])
    field = extension_of([formula])
    value = field.evaluate(formula)
    if not isinstance(value, Element):
        return Root.of_rational(to_flint(value))
    if not field.is_algebraic or field.parameter:
        raise InputError(f"{quoted(text(formula))} is not an algebraic number")
    coefficients = [c.leading_coefficient() for c in field.characteristic(value.top)[0]]
    roots = real_roots(vanishing_factor(fmpq_poly(coefficients[::-1]), formula), None, None)

    def candidates() -> list[Root]:
        here = ball(formula)
        spans = (root.bounds(flint.ctx.prec) for root in roots)
        return [r for r, (p, q) in zip(roots, spans, strict=True) if not (here < p or here > q)]

    found: list[Root] = sharpened(candidates, lambda found: len(found) == 1, is_sure=False)
    return found[0]


def zeros_polynomial(f: Element) -> Any:
    """A rational polynomial in t, whose roots hold all the zeros of f."""
    return f.field.in_parameter(f.field.norm(f.top)[0])


def poles_polynomials(functions: Iterable[Value]) -> list[Any]:
    """Likewise, a few whose roots hold all the poles of the functions."""
    elements: list[Element] = []
    for f in timed(functions):
        if isinstance(f, Element) and all(f.bottom != other.bottom for other in elements[-20:]):
            elements.append(f)
    return [f.field.in_parameter(f.bottom) for f in elements if not f.bottom.is_one()]


def order_at(f: Value, root: Root) -> int:
    """-1 if the function has a pole there, 1 if it has a zero, and otherwise 0."""
    f = f.field.in_lowest_terms(f.top, f.bottom) if isinstance(f, Element) else f
    if not isinstance(f, Element):
        return 0
    polynomials = zeros_polynomial(f), f.field.in_parameter(f.bottom)
    may_vanish, may_be_pole = (p % root.polynomial == 0 for p in polynomials)
    if not (may_vanish or may_be_pole) or f.top.degrees()[0] <= 0:
        return int(may_vanish) - int(may_be_pole)
    assert isinstance(f.field, Extension)
    # The root may belong to a conjugate of f.
    value = Substitution(f.field, root.formula()).value(f)
    return -1 if value is None else int(not value)


def has_pole(functions: Collection[Value], root: Root) -> bool:
    """Whether any of them has one there."""
    is_suspect = any(p % root.polynomial == 0 for p in poles_polynomials(functions))
    return is_suspect and any(order_at(f, root) < 0 for f in timed(functions))


class Substitution:
    """A value of the parameter of a `field`. The values there lie in `constants`."""

    def __init__(self, field: Extension, at: Formula, others: list[Formula] | None = None) -> None:
        self.constants = extension_of([*field.atoms.algebraic, at, *(others or ())])
        self._rational = to_flint(at) if is_rational(at) else None
        self._values = [self.constants.evaluate(x) for x in (field.formula(field.a), at)]

    def value(self, f: Value) -> Value | None:
        """None at a pole. Where both parts vanish, l'Hopital's rule gives the limit."""
        if not isinstance(f, Element):
            return f
        top, bottom = f.top, f.bottom
        while not (below := self._at(bottom)):
            if self._at(top):
                return None
            top, bottom = top.derivative(1), bottom.derivative(1)
        return self._at(top) / below

    def _at(self, x: Polynomial) -> Value:
        x = x if self._rational is None else x.subs({1: self._rational})
        return substituted(x, self._values, from_flint)
