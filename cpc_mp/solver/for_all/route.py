"""From a model with constraints for all t to a certificate that has passed the checker."""

import math
from collections.abc import Iterator

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.rationals import BITS_PER_DIGIT
from cpc_mp.core.work import pivots_done
from cpc_mp.exact.answer import crossed_bounds
from cpc_mp.exact.program import ONE, Program
from cpc_mp.fields.balls import flint_setting
from cpc_mp.model.domain import Rationals, domain_of
from cpc_mp.model.model import Model
from cpc_mp.proof.case import certificate_of, families_of, program_of
from cpc_mp.proof.certificate import Certificate, is_narrow
from cpc_mp.proof.check import check_certificate
from cpc_mp.proof.checker_for_all import Family
from cpc_mp.solver.for_all.floats import ball_of, exponent
from cpc_mp.solver.for_all.interior import Precision
from cpc_mp.solver.for_all.search import Search
from cpc_mp.solver.run import Run, Stopped

_LEAST_DIGITS = 30  # fewer would not do to recognise a sharp optimum


def certificate_for_all(model: Model, run: Run) -> Certificate:
    """Raises `Stopped`, with any bound that it has proved."""
    domain, start, digits = domain_of(model), pivots_done(), run.digits_to_enclose()
    if claim := crossed_bounds(model, Program.over(domain)):
        return certificate_of(domain, claim)
    program, families = program_of(domain.model), families_of(domain)
    field = [ONE]
    if not isinstance(domain, Rationals):
        field = [domain.field.a**k for k in range(domain.field.degree)]
    bits = math.ceil(max(digits, _LEAST_DIGITS) * BITS_PER_DIGIT) + 32 * (len(field) + 1)
    reason, bound = "", None
    for spare in _spare_bits(list(families.values())):
        precision = Precision(spare, bits + spare)
        search = Search(program, families, field, digits, precision, run.announce)
        reason = "no proof was found"
        with flint_setting("prec", precision.working):
            try:
                for proof in search.proofs():
                    certificate = certificate_of(domain, *proof)
                    run.announce("checking the proof")
                    if is_narrow(certificate, digits) and check_certificate(model, certificate):
                        return certificate
            except TooFewDigits as error:
                reason = str(error)
            finally:
                run.pivots = pivots_done() - start
            if found := search.bound():
                certificate = certificate_of(domain, *found)
                bound = certificate if check_certificate(model, certificate) else bound
    raise Stopped("undecided", reason, bound)


def _spare_bits(families: list[Family]) -> Iterator[int]:
    """For each attempt: three, and more if the data span many orders."""
    first = spare = 64 + 2 * max([0, *(family.degree for family in families)])
    numbers = (a for f in families for p in (f[1:], *f.polynomials.values()) for a in p if a)
    orders = [0, *(exponent(ball_of(a)) for a in numbers)]
    while spare <= 4 * max(first, 2 * (max(orders) - min(orders))):
        yield spare
        spare *= 2
