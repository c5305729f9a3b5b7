"""Puts a `Model` and its `Certificate` before the checker, as plain data over their own field."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import abridged, short_text
from cpc_mp.model.domain import Domain, domain_of, has_sympy
from cpc_mp.model.items import Column, Row, plain_lines
from cpc_mp.model.model import Model, item_of, strict_sides_of
from cpc_mp.model.widening import Widening, which_model
from cpc_mp.proof import checker
from cpc_mp.proof.certificate import VECTORS, Certificate, converted, scalars_of
from cpc_mp.proof.checker import Claim, Order, Refuted
from cpc_mp.proof.checker_for_all import Evidence, Family, require_proof_for_all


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
    families: Mapping[str, Family] = {}
    evidence: Evidence = Evidence({}, (), (), ())

    @classmethod
    def of(cls, model: Model, certificate: Certificate) -> "Case":
        require_same_reading(model, certificate)
        domain = domain_of(model, *(vectors := exact_vectors(certificate)))
        if t := domain.parameter:
            raise Refuted(
                f"the numbers depend on {t}, but the certificate is for no interval of it"
            )
        values = list(map(domain.values, vectors))
        claim, order = claim_with(certificate, values), FieldOrder(domain.formula)
        case = cls(domain.model, claim, order, families_of(domain))
        if not certificate.for_all:
            return case
        numbers = (value for key, value in values[-1].items() if key.startswith("for_all"))
        return case._replace(evidence=converted(certificate.for_all, lambda _: next(numbers)))

    def require_proof(self) -> checker.Sum:
        program, (model, claim, order, families, evidence) = program_of(self.model), self
        if model.for_all:
            return require_proof_for_all(program, families, claim, evidence, order, check_time)
        return checker.require_proof(program, claim, order)

    def uses(self) -> list[Use]:
        """The weighted bounds that add up to the claim. A ray has none."""
        if self.claim.status == "unbounded":
            return []
        uses, scale = checker.weighted_bounds(program_of(self.model), self.claim, self.order)
        return [
            Use(item_of(self.model, kind, name), w / mpq(scale), b)
            for kind, name, w, b in timed(uses)
        ]


def require_same_reading(model: Model, certificate: Certificate) -> None:
    if Widening.of(certificate) != Widening.of(model):
        claimed, given = which_model(certificate), which_model(model)
        raise Refuted(f"the certificate is about {claimed}, not {given}")
    if differing := strict_sides_of(model) ^ frozenset(certificate.strict):
        kind, name, side = first = min(differing)
        where = "the certificate" if first in certificate.strict else "the model"
        raise Refuted(f"the {side} side of {kind} {quoted(name)} is strict only in {where}")


def exact_vectors(certificate: Certificate) -> list[Mapping[str, Any]]:
    """Its VECTORS, and its other numbers as one more. Raises `Refuted` if one is not exact."""
    scalars = scalars_of(certificate)
    vectors = [*(getattr(certificate, key) for key in VECTORS), scalars]
    for k, (label, vector) in enumerate(zip((*VECTORS, ""), vectors, strict=True)):
        if has_sympy(vector):
            from cpc_mp.fields.sympy_numbers import Numbers, formulas_of

            try:
                vectors[k] = Numbers(formulas_of(vector))
            except InputError as error:
                raise Refuted(f"a number of the certificate cannot be used: {error}") from None
            continue
        for name, value in vector.items() if set(map(type, vector.values())) - {Fraction} else ():
            if not isinstance(value, Rational):
                place = f"the {name}" if vector is scalars else f"{label}[{quoted(str(name))}]"
                raise Refuted(f"{place} is not an exact fraction")
    return vectors


def claim_with(certificate: Certificate, vectors: Iterable[Mapping[str, Any]]) -> Claim:
    x, y, ray, limit, scalars = vectors
    objective, bound = scalars.get("objective"), scalars.get("bound")
    return Claim(certificate.status, objective, x, y, ray, certificate.crossed, bound, limit)


def certificate_of(domain: Domain, claim: Claim, evidence: Evidence | None = None) -> Certificate:
    """The claim as a user sees it."""
    parts: Any = {
        key: domain.numbers(v) for key in VECTORS if (v := getattr(claim, key)) or key != "limit"
    }
    ends = {"objective": claim.objective, "bound": claim.bound}
    parts |= {key: domain.number(end) for key, end in ends.items() if end is not None}
    parts |= Widening.of(domain.model)._asdict() | {"moved": domain.model.moved}
    parts |= {"strict": strict_sides_of(domain.model), "status": claim.status}
    if evidence:
        parts["for_all"] = converted(evidence, lambda value: domain.number(mpq(1) * value))
    return Certificate(**parts, crossed=claim.crossed)


def families_of(domain: Domain) -> dict[str, Family]:
    """One for each side of a constraint for all t, named as in "c:upper"."""
    families = {}
    for each in domain.model.for_all:
        ends = [None if end is None else domain.value(end) for end in (each.low, each.high)]
        for side, polynomials in each.sides.items():
            values = {name: list(map(domain.value, p)) for name, p in timed(polynomials.items())}
            families[f"{each.name}:{side}"] = Family(values, *ends)
    return families


class Timed(dict[str, Any]):
    """The checker knows no clock, so its data look at it."""

    def items(self) -> Iterable[Any]:  # type: ignore[override]
        return timed(super().items())


def program_of(model: Model) -> checker.Program:
    columns, rows = (Timed(plain_lines(items)) for items in (model.columns, model.rows))
    return checker.Program(
        model.maximize, mpq(1) * model.constant, columns, rows, strict_sides_of(model)
    )
