"""A model and its certificate, as the balls of rationals that the checker takes.

Here is all that is trusted beyond the checker: that FLINT's ball for a constant holds it.
"""

from collections.abc import Mapping
from numbers import Rational
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.text import quoted
from cpc_mp.fields.interval import Interval
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.model.domain import Rationals
from cpc_mp.model.items import plain_lines
from cpc_mp.model.model import Model, parameter_of, strict_sides_of, symbolic_data
from cpc_mp.proof.case import Timed, claim_with, exact_vectors, require_same_reading
from cpc_mp.proof.certificate import Certificate, converted_balls, is_rational
from cpc_mp.proof.checker import Claim, Program, Refuted, Values
from cpc_mp.proof.checker_balls import Balls, Box, require_proof_in_balls

Enclosures = Mapping[Any, tuple[mpq, mpq]]  # by constant, a middle and a radius
_ZERO = mpq(0)


def constants_of(model: Model) -> list[Any]:
    return [number for number in symbolic_data(model) if not isinstance(number, Interval)]


def balls_of(model: Model, enclosures: Enclosures) -> Balls:
    def split(number: Any) -> tuple[Any, Any]:
        if number is None or type(number) is mpq:
            return number, number if number is None else _ZERO
        if isinstance(number, Interval):
            return mpq(*number.middle.as_integer_ratio()), mpq(*number.radius.as_integer_ratio())
        return (mpq(1) * number, _ZERO) if isinstance(number, Rational) else enclosures[number]

    def split_row(row: Values) -> tuple[Values, Values]:
        pairs = [(j, split(a)) for j, a in row.items()]
        return {j: a for j, (a, _) in pairs if a}, {j: r for j, (_, r) in pairs if r}

    columns, rows, equations = (Timed(), Timed()), (Timed(), Timed()), set()
    for kind, items, first, (middles, radii) in (
        ("column", model.columns, split, columns),
        ("row", model.rows, split_row, rows),
    ):
        for name, (a, lower, upper) in plain_lines(items):
            middles[name], radii[name] = zip(first(a), split(lower), split(upper), strict=True)
            if lower is not None and lower == upper:
                equations.add(f"{kind} {name}")
    parts, strict = zip(split(model.constant), columns, rows, strict=True), strict_sides_of(model)
    middle, radius = (Program(model.maximize, *part, strict) for part in parts)
    return Balls(middle, radius, equations)


class EnclosedCase(NamedTuple):
    data: Balls
    claim: Claim
    boxes: Mapping[str, Box]

    @classmethod
    def of(cls, model: Model, certificate: Certificate) -> "EnclosedCase":
        require_same_reading(model, certificate)
        vectors = exact_vectors(certificate)
        if model.for_all or parameter_of(model) or not is_rational(certificate):
            raise Refuted("a proof in balls is in fractions, and for no parameter and no for_all")
        try:
            parts = converted_balls(certificate.balls, Rationals(model).value)
            stated = parts.pop("constants", {})
            boxes = {label: Box(**box) for label, box in parts.items()}
        except (AttributeError, TypeError):
            raise Refuted("its balls are not in their form, or not in fractions") from None
        data = balls_of(model, {n: _confirmed(n, stated) for n in timed(constants_of(model))})
        return cls(data, claim_with(certificate, map(Rationals(model).values, vectors)), boxes)

    def require_proof(self) -> None:
        require_proof_in_balls(*self)


def _confirmed(constant: Any, stated: Mapping[str, Mapping[str, mpq]]) -> tuple[mpq, mpq]:
    from cpc_mp.fields.balls import lies_within
    from cpc_mp.fields.sympy_numbers import from_sympy

    text = fraction_text(constant)
    middle, radius = (stated.get(key, {}).get(text) for key in ("middles", "radii"))
    if middle is None or radius is None or not lies_within(from_sympy(constant), middle, radius):
        raise Refuted(f"the certificate has no ball that holds {quoted(text)}")
    return middle, radius
