"""Puts a `Model` and its `Certificate` before the checker, as plain data over their own field."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import abridged, short_text
from cpc_mp.model.domain import Domain, domain_of, has_sympy
from cpc_mp.model.items import Column, Row, plain_lines
from cpc_mp.model.model import Model, item_of
from cpc_mp.model.widening import Widening, which_model
from cpc_mp.proof import checker
from cpc_mp.proof.certificate import VECTORS, Certificate
from cpc_mp.proof.checker import Claim, Order, Refuted


class Use(NamedTuple):
    """One bound of a row or a column in a proof, and the number that it is multiplied by."""

    item: Column | Row
    multiplier: Any
    bound: Any


class FieldOrder(Order):
    """The order of a field, with messages in its own numbers, which `formula` spells."""

    def __init__(self, formula: Callable[[Any], Any]) -> None:
        self.formula = formula

    def text(self, value: Any) -> str:
        if isinstance(value, str):
            return quoted(value)
        from cpc_mp.fields.spelling import text

        formula = self.formula(mpq(1) * value)
        return abridged(text(formula)) if isinstance(formula, tuple) else short_text(formula)


class Case(NamedTuple):
    """A model and a claim about it, in the values of the order's field."""

    model: Model
    claim: Claim
    order: FieldOrder

    @classmethod
    def of(cls, model: Model, certificate: Certificate) -> "Case":
        if Widening.of(certificate) != Widening.of(model):
            claimed, given = which_model(certificate), which_model(model)
            raise Refuted(f"the certificate is about {claimed}, not {given}")
        domain = domain_of(model, *(vectors := exact_vectors(certificate)))
        if name := domain.parameter:
            raise Refuted(
                f"the numbers depend on {name}, but the certificate is for no interval of it"
            )
        claim = claim_with(certificate, map(domain.values, vectors))
        return cls(domain.model, claim, FieldOrder(domain.formula))

    def require_proof(self) -> checker.Sum:
        return checker.require_proof(program_of(self.model), self.claim, self.order)

    def uses(self) -> list[Use]:
        """The weighted bounds that add up to the claim. A ray has none."""
        if self.claim.status == "unbounded":
            return []
        uses, scale = checker.weighted_bounds(program_of(self.model), self.claim, self.order)
        return [
            Use(item_of(self.model, kind, name), w / mpq(scale), b)
            for kind, name, w, b in timed(uses)
        ]


def exact_vectors(certificate: Certificate) -> list[Mapping[str, Any]]:
    """x, y, the ray, and the objective as one more. Raises `Refuted` if a number is not exact."""
    objective = {} if certificate.objective is None else {"": certificate.objective}
    vectors = [*(getattr(certificate, key) for key in VECTORS), objective]
    for k, (label, vector) in enumerate(zip((*VECTORS, "the objective"), vectors, strict=True)):
        if has_sympy(vector):
            from cpc_mp.fields.sympy_numbers import Numbers, formulas_of

            try:
                vectors[k] = Numbers(formulas_of(vector))
            except InputError as error:
                raise Refuted(f"a number of the certificate cannot be used: {error}") from None
            continue
        for name, value in vector.items() if set(map(type, vector.values())) - {Fraction} else ():
            if not isinstance(value, Rational):
                place = label if vector is objective else f"{label}[{quoted(str(name))}]"
                raise Refuted(f"{place} is not an exact fraction")
    return vectors


def claim_with(certificate: Certificate, vectors: Iterable[Mapping[str, Any]]) -> Claim:
    x, y, ray, objective = vectors
    return Claim(certificate.status, objective.get(""), x, y, ray, certificate.crossed)


def certificate_of(domain: Domain, claim: Claim) -> Certificate:
    """The claim as a user sees it."""
    objective = None if claim.objective is None else domain.number(claim.objective)
    vectors: Any = {key: domain.numbers(getattr(claim, key)) for key in VECTORS}
    about: Any = Widening.of(domain.model)._asdict() | {"moved": domain.model.moved}
    status: Any = claim.status
    return Certificate(status, objective, **vectors, crossed=claim.crossed, **about)


class _Timed(dict[str, Any]):
    """The checker knows no clock, so its data look at it."""

    def items(self) -> Iterable[Any]:  # type: ignore[override]
        return timed(super().items())


def program_of(model: Model) -> checker.Program:
    columns, rows = (_Timed(plain_lines(items)) for items in (model.columns, model.rows))
    return checker.Program(model.maximize, mpq(1) * model.constant, columns, rows)
