"""Replaces a proved result that hangs on the rounding of floats, and remarks on any other."""

from dataclasses import replace

from cpc_mp.core.clock import without_time_limit
from cpc_mp.core.roundoff import ROUNDED
from cpc_mp.model.model import (
    Model,
    rounded_kinds,
)
from cpc_mp.proof.margin import margin_of
from cpc_mp.solver.proving import find_proof, helping_result, proved_result
from cpc_mp.solver.result import HANGS, Found, Result
from cpc_mp.solver.run import Route, Run
from cpc_mp.solver.warm_start import WarmStart


def as_meant(given: Result, run: Run, highs: bool, may_move: bool) -> Result:
    """The given result, or if that hangs on the rounding of floats, one that does not."""
    if not rounded_kinds(given.model) or given.widened:
        return _remarked(given)
    from cpc_mp.solver.rounding.uncertainty import Uncertainty, last_quarter

    assert given.certificate is not None
    proof, rounding = given.certificate, Uncertainty(given.model, given.certificate)
    with without_time_limit():  # a proof that stands must not be lost to this test
        if not rounding.hanging(proof):
            return _remarked(given)
    from cpc_mp.solver.rounding.nearby import nearby_answer

    def helping(model: Model, guess: Result | None) -> Result:
        run.announce("solving within the rounding of the floats")
        result = helping_result(model, given._may_use_highs, guess)
        run.pivots += result.pivots
        return result

    if not (nearby := may_move and rounding.may_move and nearby_answer(given, rounding, helping)):
        with without_time_limit():
            return _remarked(given, hangs=bool(rounding.hanging(proof, last_quarter)))
    model, certificate, solved = nearby
    warm = solved._warm_start if solved.model is model else WarmStart()
    found = Found(certificate, solved.source, given._guessed, warm)
    if model is not given.model and run.route != Route.QUICK:  # the user's method must find it
        run.begin_again(model)
        found = find_proof(model, run, highs, None)._replace(guess=given._guessed)
    return _remarked(proved_result(model, run, highs, found))


def _remarked(proved: Result, hangs: bool = False) -> Result:
    """With its margin, and what rounding in the data means for its proof."""
    model, notes, message = proved.model, proved.notes, proved.message
    assert proved.certificate is not None
    with without_time_limit():  # the proof is complete, and must not be lost to its remarks
        margin = margin_of(model, proved.certificate)
        if rounded_kinds(model) and not model.moved:
            notes += (ROUNDED,)
            message += "" if model.widened else " for the data as rounded"
        if hangs or (margin and margin.is_rounding):
            notes += (HANGS,)
            message += ", but perhaps only by rounding in the data"
    return replace(proved, margin=margin, notes=notes, message=message)
