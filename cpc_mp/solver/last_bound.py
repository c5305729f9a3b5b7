"""The bound that a stopped run can still prove, from its last iterate or its last basis."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from cpc_mp.core.clock import OutOfTime, time_limit
from cpc_mp.core.errors import NoField
from cpc_mp.core.rationals import Exact
from cpc_mp.exact.linalg.elimination import Singular
from cpc_mp.exact.program import Basis, Program
from cpc_mp.exact.prover import ExactBasis
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.domain import domain_of
from cpc_mp.model.model import Model
from cpc_mp.proof.certificate import Certificate, is_better
from cpc_mp.proof.check import bound_certificate
from cpc_mp.proof.checker import Refuted

_LEAST_SECONDS, _SHARE = 0.2, 0.1  # that may be spent past a time limit


def last_bound(
    model: Model, y: Mapping[str, Exact], basis: Basis | None, seconds: float | None
) -> Certificate | None:
    best = None
    allowed = None if seconds is None else max(_LEAST_SECONDS, _SHARE * seconds)
    with suppress(OutOfTime, Singular, NoField), time_limit(allowed):
        for multipliers in _candidates(model, y, basis):
            with suppress(Refuted):
                found = bound_certificate(model, _with_usable_signs(model, multipliers))
                if not best or is_better(found, best, model.maximize):
                    best = found
    return best


def _candidates(
    model: Model, y: Mapping[str, Exact], basis: Basis | None
) -> Iterator[Mapping[str, Exact]]:
    if y:
        yield y
    if basis and len(basis.sides) == len(model.rows) + len(model.columns):
        domain, sense = domain_of(model), -1 if model.maximize else 1
        found = ExactBasis(Program.over(domain), basis).multipliers()
        yield {model.rows[i].name: domain.number(sense * value) for i, value in found.items()}


def _with_usable_signs(model: Model, y: Mapping[str, Exact]) -> dict[str, Exact]:
    """Without the multipliers that ask for a side which their row lacks."""

    def is_usable(name: str) -> bool:
        row, is_positive = model.row(name), bool(approximated(y[name], 1) > 0)
        return (row.lower if is_positive != model.maximize else row.upper) is not None

    return {name: value for name, value in y.items() if value and is_usable(name)}
