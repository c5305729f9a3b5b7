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
from cpc_mp.model.items import kind_of
from cpc_mp.model.model import Model, items_of, mapped, parameter_of, symbolic_data
from cpc_mp.proof.case import claim_with, exact_vectors, program_of, require_same_reading
from cpc_mp.proof.certificate import Certificate, converted_balls, is_rational
from cpc_mp.proof.checker import Claim, Refuted
from cpc_mp.proof.checker_balls import Balls, Box, require_proof_in_balls

Enclosures = Mapping[Any, tuple[mpq, mpq]]  # by constant, a middle and a radius


def constants_of(model: Model) -> list[Any]:
    return [number for number in symbolic_data(model) if not isinstance(number, Interval)]


def balls_of(model: Model, enclosures: Enclosures) -> tuple[Balls, Model]:
    """Also the model of the middles."""

    def part(number: Any, k: int) -> mpq:
        if isinstance(number, Interval):
            return mpq(*(number.radius if k else number.middle).as_integer_ratio())
        if isinstance(number, Rational):
            return mpq(0) if k else mpq(*number.as_integer_ratio())  # type: ignore[attr-defined]
        return enclosures[number][k]

    middles, radii = mapped(model, lambda n: part(n, 0)), mapped(model, lambda n: part(n, 1))
    fixed = (
        item for item in items_of(model) if item.lower is not None and item.lower == item.upper
    )
    equations = {f"{kind_of(item)} {item.name}" for item in fixed}
    return Balls(program_of(middles), program_of(radii), equations), middles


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
        data, _ = balls_of(model, {n: _confirmed(n, stated) for n in timed(constants_of(model))})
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
