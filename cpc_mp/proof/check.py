"""The verdict on any certificate."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace

from cpc_mp.core.clock import limited_to
from cpc_mp.core.errors import NoField
from cpc_mp.core.files import PathLike
from cpc_mp.core.rationals import (
    Exact,
    Number,
)
from cpc_mp.model.domain import domain_of
from cpc_mp.model.model import Model
from cpc_mp.model.widening import Widening, which_model
from cpc_mp.proof import checker
from cpc_mp.proof.case import Case, FieldOrder, certificate_of, program_of
from cpc_mp.proof.certificate import Certificate, ParametricCertificate
from cpc_mp.proof.checker import Claim, Refuted
from cpc_mp.proof.storage import AnyCertificate, read_certificate


@dataclass(frozen=True)
class Check:
    """The verdict on a certificate: true if `valid`, and otherwise with the first `reason`."""

    valid: bool
    reason: str = ""

    def __bool__(self) -> bool:
        return self.valid


def require_proof(model: Model, certificate: Certificate) -> checker.Sum | None:
    """Raises `Refuted`. Returns the sum that proves it, if there is just one."""
    if certificate.balls is None:
        return Case.of(model, certificate).require_proof()
    from cpc_mp.proof.enclosed_case import EnclosedCase

    EnclosedCase.of(model, certificate).require_proof()
    return None


def check_certificate(model: Model, certificate: Certificate | ParametricCertificate) -> Check:
    try:
        if isinstance(certificate, Certificate):
            require_proof(model, certificate)
        else:
            from cpc_mp.proof.pieces import require_pieces

            require_pieces(model, certificate)
    except (Refuted, NoField) as refutation:
        return Check(False, str(refutation))
    return Check(True)


def checked(model: Model, certificate: Certificate) -> Certificate:
    """One that this package has made from another, so that a fault in it is a bug."""
    certificate = replace(certificate, **Widening.of(model)._asdict())
    if not (verdict := check_certificate(model, certificate)):
        raise RuntimeError(f"a derived proof failed the exact check ({verdict.reason})")
    return certificate


def bound_certificate(model: Model, y: Mapping[str, Exact]) -> Certificate:
    """The checked certificate of the bound from y. Raises `Refuted` if a sign does not fit."""
    domain = domain_of(model, y)
    claim, program = Claim("bound", y=domain.values(y)), program_of(domain.model)
    bound = checker.weighted_bounds(program, claim, FieldOrder(domain.formula)).value()
    claim = claim._replace(objective=bound + program.constant)
    return checked(model, certificate_of(domain, claim))


def check(
    model: Model,
    certificate: AnyCertificate | PathLike,
    *,
    widen: Number = None,
    widen_rows: Number = None,
    time_limit: Number = None,
) -> Check:
    """Decide exactly whether a certificate proves its claim about a model.

    certificate: that of any result, or the path of a JSON one.
    widen, widen_rows: as they were given to `solve`.
    time_limit: seconds, after which `TimeoutError` is raised.

    The result is true or false, and its `reason` names the first condition that fails.

    >>> verdict = check(problem1(), Certificate("optimal", 0, x={"x1": 1}))
    >>> bool(verdict), verdict.reason
    (False, 'the objective at x is 1, not the value claimed')
    """
    if certificate is None:
        return Check(False, "there is no certificate")
    with limited_to(time_limit, "the certificate was not checked"):
        if isinstance(certificate, str | os.PathLike):
            certificate = read_certificate(certificate)
        if not isinstance(certificate, AnyCertificate):
            raise TypeError("expected a path, or a Certificate such as `result.certificate`")
        verdict = check_certificate(
            Widening.asked(widen, widen_rows).applied_to(model), certificate
        )
    if not verdict and isinstance(certificate, Certificate) and certificate.moved:
        about = f"the certificate is about its result's `model`, {which_model(certificate)}"
        return Check(False, f"{verdict.reason}; {about}")
    return verdict
