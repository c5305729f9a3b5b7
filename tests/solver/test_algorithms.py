import math
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
from hard_models import dense

from cpc_mp import TooFewDigits, iterates, problem1, problem2, problem3, problem5, solve
from cpc_mp.core.rationals import binary_value
from cpc_mp.exact.program import Program
from cpc_mp.interior.backends import make_backend
from cpc_mp.interior.cone.cone import Cone
from cpc_mp.solver.options import Options
from cpc_mp.solver.paper.plan import Plan


def test_the_headline_run(cli):
    done = cli("solve", "problem5", "--dps", "200")
    assert done.status == 0
    assert "objective  34359607296" in done.out
    assert "D4 in mpmath with 200 digits: 493 iterations" in done.out
    assert "M = 262144, L = 40.7258\n" in done.out  # M = 2^m
    assert "d = 4^L = 3.30649e+24, h = d^2 = 1.09329e+49, mu = 3.61496e+73\n" in done.out
    assert "scaling    none" in done.out
    for i in range(1, 19):
        assert f"u{i:<2}  {2 ** (i - 1) * (2**i - 1)}\n" in done.out


def test_the_start_is_reported_as_it_was(cli):
    start = cli("solve", "problem1", "--json").json["start"]
    assert start.pop("L") == pytest.approx(math.log(2 * 2 * 3 * 3))
    assert start == {
        **{"M": "1", "d": "144", "h": str(144**2), "mu": str(144**3)},
        **{"M_is_exact": True, "is_theoretical": True, "is_scaled": False},
    }
    assert "d = 10, h = 100, mu = 1000\n" in cli("solve", "problem1", "--d", "10").out
    assert solve(problem3(), start="centre").start is None
    assert solve(problem3(), algorithm="auto").start is None


@pytest.mark.thorough
def test_200_digits_reach_a_gap_of_1e_180():
    result = solve(problem5(), dps=200, gap="1e-180", exact=False)
    assert (result.status, result.iterations, result.notes) == ("approximate", 738, ())
    assert abs(result.objective - 34359607296) < Fraction(1, 10**180)


def test_the_equations_stay_at_rounding_level_through_all_of_algorithm_a():
    model, options = problem5(), {"algorithm": "A", "d": 10**6, "gap": "1e-3", "dps": 30}
    data = Plan.of(Program.of(model), Options.of(model, **options)).extended.data
    for point in iterates(model, **options):
        terms = [[-b] for b in data.b]
        for column, x in zip(data.columns, point.x, strict=True):
            for i, a in column.items():
                terms[i].append(a * binary_value(x))
        assert all(abs(sum(row)) * 10**27 < max(map(abs, row)) for row in terms)
    assert point.k == 730


def test_a_run_leaves_the_callers_arithmetic_alone():
    def settings():
        return mpmath.mp.prec, gmpy2.get_context().precision, flint.ctx.prec, flint.ctx.threads

    with mpmath.workdps(7):
        before = settings()
        for backend in ("mpmath", "flint"):
            for point in islice(iterates(dense(16), dps=80, backend=backend), 3):
                assert settings() == before
                assert point.k == 0 or binary_value(point.x[0]).numerator.bit_length() > 200
        assert solve(problem2(), dps=80).objective == -150
        assert settings() == before


def test_concurrent_runs_at_different_precisions_do_not_disturb_each_other():
    def last_iterate(job):
        *_, point = islice(iterates(dense(16), dps=job[0], backend=job[1]), 6)
        return [binary_value(value) for value in (*point.x, *point.u)]

    jobs = [(dps, backend) for dps in (30, 90, 200) for backend in ("flint", "mpmath")]
    with ThreadPoolExecutor(len(jobs)) as pool:
        together = list(pool.map(last_iterate, jobs))
    assert together == list(map(last_iterate, jobs))


@pytest.mark.sampled(4)
@pytest.mark.parametrize("algorithm", ["A", "B", "C2", "C4", "D2", "D4", "D8", "Dinf", "E"])
@pytest.mark.parametrize(
    ("model", "steps"),
    [(problem1(), 12), (problem2(), 12), (problem3(), 5), (problem5(10), 3), (dense(13), 2)],
    ids=["1", "2", "3", "dense column", "dense"],
)
def test_every_back_end_gives_the_iterates_of_the_dense_formulas(model, steps, algorithm):
    def run(backend, dps):
        points = iterates(model, algorithm=algorithm, backend=backend, dps=dps, d=30, gap="1e-30")
        return [
            [list(map(binary_value, part)) for part in (p.x, p.u, p.g, [p.mu])]
            for p in islice(points, steps + 1)
        ]

    # The cone's margin depends on the precision, so each is compared at its own.
    truth = {dps: run("mpmath-dense", dps) for dps in (15, 60)}
    for backend, dps, error in (("mpmath", 60, 1e-45), ("flint", 60, 1e-45), ("float64", 15, 1e-6)):
        for point, true_point in zip(run(backend, dps), truth[dps], strict=True):
            for part, true in zip(point, true_point, strict=True):
                worst = max(abs(a - b) for a, b in zip(part, true, strict=True))
                assert worst <= error * max(map(abs, true)), backend


@pytest.mark.parametrize("algorithm", ["D4", "mty", "mehrotra", "auto"])
def test_the_dense_formulas_lead_to_a_proof_and_resume(algorithm, tmp_path):
    options = {"algorithm": algorithm, "backend": "mpmath-dense", "checkpoint": tmp_path / "c.json"}
    assert solve(problem2(), max_iterations=2, **options).status == "iteration_limit"
    result = solve(problem2(), **options)
    assert (result.objective, result.backend) == (-150, "mpmath-dense")


def test_the_dense_formulas_heed_the_time_limit():
    result = solve(problem5(400), backend="mpmath-dense", dps=30, d=9, time_limit=1)
    assert (result.status, result.iterations) == ("time_limit", 0)


@pytest.mark.slow
def test_the_dense_formulas_solve_the_headline_problem():
    result = solve(problem5(), dps=200, backend="mpmath-dense")
    assert (result.objective, result.iterations) == (34359607296, 493)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("algorithm", ["A", "B", "C2", "C4", "D4", "D8", "Dinf", "E"])
@pytest.mark.parametrize("model", [problem3(), dense(13)], ids=["sparse", "dense"])
def test_flint_takes_the_same_steps_as_mpmath(model, algorithm):
    options = {"algorithm": algorithm, "d": 300, "gap": "1e-3", "dps": 50}
    counts = [list(iterates(model, backend=b, **options))[-1].k for b in ("mpmath", "flint")]
    assert counts[0] == counts[1]


@pytest.mark.parametrize("p", [2, 4, 8, math.inf])
def test_the_lambda_search_agrees_with_a_scan(p):
    rng, cone = random.Random(7), Cone(make_backend("float64", 15), gmpy2.mpq(9, 10), p)
    grid, outcomes = np.linspace(-8, 8, 32001), set()
    for _ in range(100):
        a, q = (np.array([rng.uniform(-1.1, 1.1) for _ in range(4)]) for _ in "aq")
        inside = grid[np.linalg.norm(a + grid[:, None] * q, p, axis=1) <= math.sqrt(0.9)]
        expected = pytest.approx(inside.max(), abs=0.01) if len(inside) else None
        assert cone.largest_t(a, q) == expected
        outcomes.add(expected is None)
    assert outcomes == {True, False}


def test_the_safeguard_centres_when_no_lambda_is_admissible():
    result = solve(problem5(), algorithm="Cinf", d=10**6, gap="1e-3", dps=50)
    assert (result.objective, result.centring_steps) == (34359607296, 3)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("algorithm", ["A", "B", "C4", "D4", "E", "mehrotra"])
def test_too_few_digits_never_give_a_number(algorithm):
    options = {"algorithm": algorithm, "dps": 20, "gap": "1e-60"}
    result = solve(problem5(3), exact=False, **options)
    assert (result.status, result.objective, result.x) == ("too_few_digits", None, {})
    suggested = result.message.split("--dps ")[1]
    assert solve(problem5(3), **options | {"dps": suggested}).objective == 28
    with pytest.raises(TooFewDigits):
        list(iterates(problem5(3), **options))
