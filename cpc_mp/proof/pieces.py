"""A proof for every value of a parameter: its pieces cover the interval, and each holds."""

from itertools import pairwise
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.fields.element import Value
from cpc_mp.fields.formula import Formula
from cpc_mp.fields.numbers import abridged, decimal_text, fraction_text
from cpc_mp.fields.points import Substitution, has_pole
from cpc_mp.fields.spelling import text
from cpc_mp.fields.sympy_numbers import near_rational
from cpc_mp.model.embedding import Embedding
from cpc_mp.model.model import Model, is_plain, mapped, parameter_of
from cpc_mp.proof.case import Case, FieldOrder, claim_with, exact_vectors
from cpc_mp.proof.certificate import (
    Certificate,
    ParametricCertificate,
    Span,
    span_text,
)
from cpc_mp.proof.checker import Refuted
from cpc_mp.proof.interval_signs import IntervalOrder, ends_of

_LONGEST_END = 24  # characters; a longer one is shown in a table by its decimals


def require_pieces(model: Model, certificate: ParametricCertificate) -> None:
    require_cover(certificate)
    for span, claim in certificate.pieces:
        require_piece(model, certificate.parameter, span, claim)


def require_cover(certificate: ParametricCertificate) -> None:
    """Each piece begins where the last one ends, and one of the two holds that point."""
    whole, spans = certificate.span, [span for span, _ in certificate.pieces]
    for span in (whole, *spans):
        lower, upper = ends_of(span)
        is_point = lower == upper and span.has_lower and span.has_upper
        if not (lower is None or upper is None or lower < upper or is_point):
            raise Refuted(f"the interval {span_text(span)} is empty")
        if (lower is None and span.has_lower) or (upper is None and span.has_upper):
            raise Refuted("an infinite end cannot be closed")
    if not spans or (ends_of(spans[0])[0], ends_of(spans[-1])[1]) != ends_of(whole):
        raise Refuted(f"the pieces do not reach the ends of {span_text(whole)}")
    if whole.has_lower > spans[0].has_lower or whole.has_upper > spans[-1].has_upper:
        raise Refuted(f"the pieces leave out an end of {span_text(whole)}")
    for left, right in pairwise(spans):
        meet = left.upper is not None and ends_of(left)[1] == ends_of(right)[0]
        if not (meet and (left.has_upper or right.has_lower)):
            raise Refuted(f"there is a gap between {span_text(left)} and {span_text(right)}")


def require_piece(model: Model, parameter: str, span: Span, claim: Certificate | None) -> None:
    """The claim holds at each point of a span that is not empty. None claims a pole of the data."""
    if not is_plain(model) or (claim and (claim.strict or claim.bound is not None)):
        raise Refuted("a proof in pieces is for no strict side, enclosure or constraint for all t")
    if parameter_of(model) not in (None, parameter):
        raise Refuted(f"the model's parameter is {parameter_of(model)}, not {parameter}")
    try:
        if claim:
            case_of_piece(model, parameter, span, claim).require_proof()
            return
        require_algebraic(embedding := Embedding(model, parameter=parameter))
        lower, upper = ends_of(span)
        if not (lower and lower == upper and has_pole(embedding.data.values(), lower)):
            raise Refuted("the data have no pole there")
    except Refuted as refutation:
        raise Refuted(f"for {parameter} in {span_text(span)}: {refutation}") from None


def case_of_piece(model: Model, parameter: str, span: Span, certificate: Certificate) -> Case:
    """Raises `Refuted` if any of its numbers, or of the model's, has a pole in the span."""
    if certificate.widened or model.widened:
        raise Refuted("a widened model has no parameter")
    require_algebraic(embedding := Embedding(model, given := exact_vectors(certificate), parameter))
    vectors, (lower, upper) = list(map(embedding.values, given)), ends_of(span)
    if lower is None or lower != upper:
        order = IntervalOrder(span, embedding.formula)
        if not order.are_defined([f for each in (embedding.data, *vectors) for f in each.values()]):
            raise Refuted("a number has a pole there")
        return Case(embedding.model, claim_with(certificate, vectors), order)
    point = Substitution(embedding.field, span.lower)

    def value(f: Value) -> Value:
        if (found := point.value(f)) is None:
            raise Refuted("a number has a pole there")
        return found

    claim = claim_with(certificate, ({k: value(f) for k, f in each.items()} for each in vectors))
    return Case(mapped(embedding.model, value), claim, FieldOrder(point.constants.formula))


def require_algebraic(embedding: Embedding) -> None:
    if not (field := embedding.field).is_algebraic:
        raise InputError(
            f"with a parameter, all constants must be algebraic, and {text(field.generators[1])} "
            "is not known to be: the ends of the pieces could not be compared"
        )


def cells(span: Span, status: str, objective: Any) -> tuple[str, str, str]:
    """A piece as a line of a table. ~ marks an end that is rounded."""

    def end_text(end: Formula) -> str:
        is_short = len(shown := text(end)) <= _LONGEST_END
        return shown if is_short else f"~{decimal_text(near_rational(end, 64), 9)}"

    optimum = "" if objective is None else abridged(fraction_text(objective))
    return span_text(span, end_text), status, optimum
