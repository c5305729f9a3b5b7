"""Chooses between an exact field and an enclosure, and raises the precision of the latter."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cpc_mp.core.errors import NoField
from cpc_mp.core.rationals import BITS_PER_DIGIT, log10
from cpc_mp.exact.program import Program
from cpc_mp.fields.interval import Interval
from cpc_mp.model.domain import field_of
from cpc_mp.model.model import Model, symbolic_data
from cpc_mp.proof.certificate import Certificate, is_narrow
from cpc_mp.solver.enclosure.attempt import Attempt, Solver
from cpc_mp.solver.extension import answer_with_basis, is_cheap
from cpc_mp.solver.result import Found, warm_start_for
from cpc_mp.solver.run import Run, Stopped
from cpc_mp.solver.warm_start import WarmStart

_FEW = 100  # numbers; with more of this length, exact pivots cost more than importing HiGHS
_GUARD_BITS = 64
_MOST_BITS = 4096  # beyond those that the digits need; then the optimum is taken to be zero
_EDGE = "no proof holds for all the data within their balls, which may span two statuses"


def exact_or_enclosed(
    model: Model, run: Run, solver: Solver, guessed: object, exactly: Callable[[], Found]
) -> Found:
    """The exact field goes first where it is cheap, and last where it is not."""
    if (field := field_of(model)) and is_cheap(Program.over(field)):
        try:
            return exactly()
        except NoField:
            field = None
    try:
        return _enclosed(model, run, solver, guessed)
    except Stopped as stop:
        if stop.status != "undecided" or not field:
            raise
    return exactly()


def _enclosed(model: Model, run: Run, solver: Solver, guessed: object) -> Found:
    balls = [number for number in symbolic_data(model) if isinstance(number, Interval)]
    finest = max((log10(abs(b.middle)) - log10(b.radius) for b in balls if b.middle), default=0)
    digits = max(run.digits_to_enclose(), run.options.dps or 0, finest)
    bits = math.ceil(digits * BITS_PER_DIGIT) + _GUARD_BITS
    most, answer = bits + _MOST_BITS * (len(balls) < len(symbolic_data(model))), None
    while True:
        run.announce(f"enclosing the data, with {bits} bits")
        attempt = Attempt(model, run, solver, bits, has_balls=bool(balls))
        program, guess, warm = warm_start_for(model, guessed, attempt.program)
        if answer:
            answer = attempt.solve(program, answer)
        else:
            warm = replace(warm, suits_highs=program.size > _FEW)
            answer = answer_with_basis(program, program, run, warm, partial(solver, run))
        proof = attempt.certificate(answer)
        is_whole = proof and proof.status not in ("bound", "feasible")
        if proof and is_whole and (balls or bits == most or is_narrow(proof, run.digits)):
            return Found(proof, answer.source, guess, WarmStart(answer.basis))
        if bits == most:
            raise Stopped("undecided", _EDGE, proof)
        bits = min(most, bits + (_lacking_bits(proof, run.digits) or 2 * bits))


def _lacking_bits(proof: Certificate | None, digits: int) -> int | None:
    if not (proof and proof.bound and proof.objective and proof.bound * proof.objective > 0):
        return None
    width = abs(proof.objective / proof.bound - 1)
    return math.ceil((digits + log10(width)) * BITS_PER_DIGIT) + _GUARD_BITS // 2
