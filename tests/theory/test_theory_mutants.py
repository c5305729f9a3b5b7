"""Every small fault in an algorithm is refuted by name, and no honest run is."""

import random
from itertools import islice

import pytest
from gmpy2 import mpfr
from mutants import FAULTS, Mutant
from theory_support import degenerate_model, failed, random_model, recorded, standard_model

import cpc_mp
from cpc_mp import problem1, problem2, problem3, problem5, verify
from cpc_mp.core.rationals import binary_value
from cpc_mp.interior.backends.protocol import object_vector
from cpc_mp.interior.cone.steps import DualStep
from cpc_mp.theory.arithmetic.floats import floats, working_precision
from cpc_mp.theory.arithmetic.plane import Plane
from cpc_mp.theory.arithmetic.point import Given
from cpc_mp.theory.steps.newton import Newton
from cpc_mp.theory.verification import plan_for

ALGORITHMS = ("A", "B", "C2", "C4", "C8", "Cinf", "D2", "D4", "D8", "Dinf", "E")
DIGITS = (15, 30, 60, 200, 1000)
MUTANTS = [(name, fault) for name in ALGORITHMS for fault in FAULTS[name[0]]]
STEPS = 4


def setting(algorithm, dps):
    return {"algorithm": algorithm, "theta": "0.5", "d": 256, "dps": dps, "gap": "1e-6"}


def slow(values):
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


MARKED_MUTANTS = [
    pytest.param(name, fault, marks=[] if name in ("A", "B", "C4", "D4", "E") else pytest.mark.slow)
    for name, fault in MUTANTS
]


@pytest.mark.parametrize("seed", [0, *slow(range(1, 5))])
@pytest.mark.parametrize(("algorithm", "fault"), MARKED_MUTANTS)
def test_a_fault_in_one_step_is_refuted_there(monkeypatch, algorithm, fault, seed):
    """Over the five seeds, each mutant meets each precision."""
    draw = random.Random(f"{algorithm} {fault} {seed}")
    dps = DIGITS[(MUTANTS.index((algorithm, fault)) + seed) % len(DIGITS)]
    # A and B start on the path, so their first step moves nothing that could be spoiled.
    options, at = setting(algorithm, dps), draw.randint(2, STEPS if seed == 0 else 3 * STEPS)
    model = draw.choice([problem2(), problem5(2)])
    Mutant(model, options, fault, at, seed).install(monkeypatch, at)
    report = verify(model, max_iterations=at, **options)
    assert "step" in failed(report)
    assert {report[name].counterexample.iteration for name in failed(report)} == {at}
    assert not report.ok


@pytest.mark.parametrize("dps", [*DIGITS[:2], *slow(DIGITS[2:])])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_same_code_without_a_fault_passes(monkeypatch, algorithm, dps):
    options = setting(algorithm, dps)
    Mutant(problem2(), options).install(monkeypatch, STEPS)
    report = verify(problem2(), max_iterations=STEPS, **options)
    assert (report.ok, report["step"].holds, report["step"].checked) == (True, True, STEPS)


@pytest.mark.thorough
@pytest.mark.parametrize("algorithm", ["B", "C4", "D4", "E"])
@pytest.mark.parametrize("part", [0, 1], ids=["x", "u"])
def test_a_million_times_the_rounding_is_seen_at_every_stage_of_a_run(algorithm, part):
    """The rounding is measured: how far the solver's iterate is from the rule's, at any entry."""
    options = {"algorithm": algorithm, "theta": "0.9", "d": 256, "dps": 40, "gap": "1e-12"}
    run = recorded(problem2(), **options)
    for k in (len(run) // 2, len(run) - 1):
        precise = Mutant(problem2(), options)
        if algorithm in ("C4", "D4"):  # with the run's own lambdas, so that only rounding differs
            lambdas = iter(list(cpc_mp.iterates(problem2(), **options))[k].lambdas)
            precise._least = lambda fixed, slope, mu, half="", lams=lambdas: mu * next(lams)
        true = list(precise.run(run[k - 1], 1))[1][part]
        size = precise.held.eps + max(
            abs(p / q - 1) for p, q in zip(run[k][part], true, strict=True)
        )
        spoiled = list(run[k])
        spoiled[part] = [value * (1 + 10**6 * size) for value in run[k][part]]
        step = verify(problem2(), [*run[:k], spoiled], **options)["step"]
        assert (step.failures, step.counterexample.iteration) == (1, k)


def dense_model(seed):
    draw = random.Random(seed)
    a = [[draw.randint(-9, 9) for _ in range(14)] for _ in range(8)]
    x = [draw.randint(0, 2) for _ in range(14)]
    b = [sum(p * q for p, q in zip(row, x, strict=True)) for row in a]
    return standard_model(a, b, [draw.randint(0, 9) for _ in x])


@pytest.mark.parametrize("seed", [*range(11), *slow(range(11, 220))])
def test_no_honest_run_is_refuted(seed):
    """Many of these run until their digits give out."""
    draw = random.Random(seed)
    models = [problem1(), problem2(), problem5(3), degenerate_model(), random_model(seed)]
    models += [standard_model([[1], [1]], [1, 2], [1])]  # Ax = b fixes x
    models += [problem3(), dense_model(seed), random_model(seed)] * (seed >= 22)
    digits = [{"backend": "float64"}] + [
        {"dps": dps, "backend": draw.choice(["mpmath", "flint"])} for dps in (20, *DIGITS)
    ]
    report = verify(
        draw.choice(models),
        algorithm=ALGORITHMS[seed % len(ALGORITHMS)],
        theta=draw.choice(["0.1", "0.5", "0.9", "0.9", "0.9999"]),
        beta="sharp",
        d=draw.choice([None, 256, "1e6", "1.2^18"]),
        gap=draw.choice([None, "1e-25"]),
        max_iterations=60 if seed < 22 else 150,
        **draw.choice(digits),
    )
    assert not failed(report)
    assert report.ok or report.status == "too_few_digits"


@pytest.mark.parametrize("dps", [15, *slow(DIGITS[1:])])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_step_of_an_honest_run_holds(algorithm, dps):
    gap = f"1e-{min(dps // 3, 40)}"
    report = verify(problem1(), algorithm=algorithm, d=4, dps=dps, gap=gap)
    assert (report.status, report.ok, report["step"].holds) == ("complete", True, True)
    assert report["step"].checked == report.iterations


def test_the_safeguard_is_part_of_the_rule():
    options = {"algorithm": "Cinf", "theta": "0.99", "d": "1e6", "dps": 40, "gap": "1e-3"}
    run = list(cpc_mp.iterates(problem5(5), **options))
    assert run[-1].centring_steps
    assert verify(problem5(5), [(p.x, p.u, p.mu) for p in run], **options)["step"].holds


def test_the_solvers_centring_of_the_dual_half_is_the_rules():
    """No run that we know needs it, so the two are compared directly."""
    plan = plan_for(problem3(), {"d": 256, "dps": 40})
    (problem, _), plane = plan.rounded(), Plane(plan.extended.data)
    point, bits = next(islice(plan.iterates(), 6, None)), problem.backend.bits
    given, step = (
        Given.of(point, 6, plane.m, plane.n, bits),
        DualStep(problem, point.u, point.g, point.mu),
    )
    with working_precision(bits):
        mu = mpfr(given.mu)
        rule = Newton.primal(plane, given, bits).dual(floats(plane.g(given.u)), mu, 0 * given.x)
        for _ in range(2):
            step = step.centred(1 / (1 + problem.backend.mp.norm(step.a + step.q)))
            rule = rule.centred(mu)
        x = object_vector(map(binary_value, step.at(1)[0]))
        landing = rule.landing(mu, rule.errors(mu))
        assert max(abs(x - landing.x) / landing.x_unit) <= landing.errors.x < 1e-30
