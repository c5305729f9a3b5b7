"""From a model to a `Result`, by the run's route. No answer gets out unchecked."""

from copy import copy
from dataclasses import replace
from functools import partial
from typing import cast

from cpc_mp.core.rationals import binary_value, fraction
from cpc_mp.core.work import without_pause, work_done
from cpc_mp.exact.answer import Answer, claim_of, crossed_bounds
from cpc_mp.exact.program import Program
from cpc_mp.model.domain import Rationals, domain_of, nearly
from cpc_mp.model.model import (
    Model,
    is_plain,
    symbolic_data,
)
from cpc_mp.model.widening import Widening, once_changed
from cpc_mp.proof.case import certificate_of
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.check import require_proof
from cpc_mp.proof.checker import Refuted
from cpc_mp.solver.journal import Journal
from cpc_mp.solver.options import Options
from cpc_mp.solver.result import Found, Result, warm_start_for
from cpc_mp.solver.run import Route, Run, Status, Stopped
from cpc_mp.solver.warm_start import WarmStart


def find_proof(model: Model, run: Run, highs: bool, guessed: object) -> Found:
    if model.for_all:
        from cpc_mp.solver.for_all.route import certificate_for_all

        return Found(certificate_for_all(model, run), "exchange", None, WarmStart())
    if not symbolic_data(model):
        return _in_field(model, run, highs, guessed)
    from cpc_mp.solver.enclosure.route import exact_or_enclosed

    exactly = partial(_in_field, model, run, highs, guessed)
    return exact_or_enclosed(model, run, partial(rational_answer, highs=highs), guessed, exactly)


def _in_field(model: Model, run: Run, highs: bool, guessed: object) -> Found:
    if not is_plain(model):
        from cpc_mp.solver.strict import closed, strict_certificate

        found = _in_field(closed(model), run, highs, guessed)
        solve = partial(helping_certificate, highs=highs and run.route == Route.QUICK)
        proof = strict_certificate(model, found.certificate, solve)
        return found._replace(certificate=proof, guess=None, warm=WarmStart())
    domain, program = domain_of(model), None
    if not domain.is_rational:
        from cpc_mp.solver.extension import answer_with_basis, rounded_program

        program = Program.over(domain)
    rounded, guess, warm = warm_start_for(model, guessed, program and rounded_program(program, run))
    if claim := crossed_bounds(model, program or rounded):
        return Found(certificate_of(domain, claim), None, guess, WarmStart())
    solver, start = partial(rational_answer, run, highs=highs), work_done()
    if program:
        answer = answer_with_basis(program, rounded, run, warm, solver)
        warm = WarmStart(answer.basis)
    else:
        answer = solver(rounded, warm)
        warm = warm.after(answer, rounded, work_done() - start)
    certificate = certificate_of(domain, claim_of(domain.model, answer))
    return Found(certificate, answer.source, guess, warm)


def proved_result(model: Model, run: Run, highs: bool, found: Found) -> Result:
    certificate, source, guess, warm = found
    if source != "interior":
        run.latest = None  # no iterate led to the answer
    if model.widened or model.moved:
        certificate = replace(certificate, **Widening.of(model)._asdict(), moved=model.moved)
    run.announce("checking the proof")
    try:
        bounds = require_proof(model, certificate)
    except Refuted as fault:
        message = f"the solver's answer failed the exact check ({fault}); please report it"
        raise Stopped("check_failed", message) from None
    assert certificate.status != "bound"
    assert certificate.status != "feasible"
    message = f"{certificate.status}{once_changed(model)}, proved exactly"
    plain = _result(model, run, certificate.status, message)
    return replace(
        plain,
        objective=certificate.objective,
        x=copy(certificate.x),  # so that editing a result leaves its proof whole
        y=copy(certificate.y),
        ray=copy(certificate.ray),
        certificate=certificate,
        # Without an optimum, only the paper's extended problem has a gap.
        gap=plain.gap if certificate.status == "optimal" or run.route == Route.PAPER else None,
        source=source,
        _warm_start=warm,
        _checked=None if symbolic_data(model) or bounds is None else (certificate, bounds),
        _guessed=guess,
        _digits=run.digits,
        _may_use_highs=highs and run.route == Route.QUICK,
    )


def helping_result(model: Model, highs: bool, guess: Result | None = None) -> Result:
    """The exact answer to a helping program, however long its field takes."""
    run = Run(Options.of(model, algorithm="auto"), True, Journal())
    find = find_proof if model.for_all else _in_field
    return proved_result(model, run, highs, find(model, run, highs, guess))


def helping_certificate(model: Model, highs: bool) -> Certificate:
    return cast(Certificate, helping_result(model, highs).certificate)


def rational_answer(run: Run, program: Program, warm: WarmStart, *, highs: bool) -> Answer:
    """By the run's route, and not yet checked."""
    if run.route == Route.QUICK:
        from cpc_mp.solver.quick.schedule import solve_quickly

        return solve_quickly(program, run, highs, warm)
    if warm.basis or warm.x is not None:
        run.notes.append("the guess is only graded, since an interior method has its own start")
    if run.route == Route.PAPER:
        from cpc_mp.solver.paper.route import PaperRoute

        return PaperRoute(program, run).solve()
    from cpc_mp.solver.mehrotra.route import solve_by_interior

    return without_pause(solve_by_interior(program, run))


def unproved_result(model: Model, run: Run, status: Status, message: str) -> Result:
    if run.moved_model:
        model, message = run.moved_model, message + once_changed(run.moved_model)
    result = _result(model, run, status, message)
    if (latest := run.latest) is None or status == "too_few_digits":
        return result
    estimate = latest.estimate(latest.point)
    near = nearly(model, latest.backend.dps)
    claim = claim_of(near, Answer("optimal", estimate.values, estimate.y))
    last = certificate_of(Rationals(near), claim)
    objective = last.objective if status == "approximate" else None
    return replace(result, objective=objective, x=last.x, y=last.y)


def _result(model: Model, run: Run, status: Status, message: str) -> Result:
    latest, options = run.latest, run.options
    return Result(
        model=model,
        status=status,
        message=message,
        iterations=run.iterations,
        centring_steps=latest.point.centring_steps if latest else 0,
        gap=fraction(binary_value(latest.point.gap) * latest.gap_unit) if latest else None,
        algorithm="mehrotra" if latest and run.route != Route.PAPER else options.algorithm,
        backend=latest.backend.name if latest else options.backend or "exact",
        dps=latest.backend.dps if latest else options.dps,
        notes=tuple(run.notes),
        pivots=run.pivots,
        start=run.start,
    )
