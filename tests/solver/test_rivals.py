"""short-step and mty, against dense transcriptions of their definitions."""

from itertools import islice, pairwise

import mpmath
import pytest
from random_models import random_model, z3_answer

import cpc_mp
from cpc_mp import problem2, problem3, problem5, tropical

RIVALS = ("short-step", "mty")
mp = mpmath.MPContext()
mp.dps = 80


def newton(A, x, g, sigma):
    """The whole system in dx, du and dg, by LU."""
    m, n = A.rows, A.cols
    K, right = mp.zeros(2 * n + m), mp.zeros(2 * n + m, 1)
    K[:m, :n], K[m : m + n, n : n + m], K[m : m + n, n + m :] = A, A.T, mp.eye(n)
    K[m + n :, :n], K[m + n :, n + m :] = mp.diag(g), mp.diag(x)
    for j in range(n):
        right[m + n + j] = sigma * mp.fdot(x, g) / n - x[j] * g[j]
    solution = mp.lu_solve(K, right)
    return solution[:n], solution[n + m :]


def distance(x, g):
    mu = mp.fdot(x, g) / len(x)
    return mp.norm([a * b / mu - 1 for a, b in zip(x, g, strict=True)])


def short_step(A, x, g):
    dx, dg = newton(A, x, g, 1 - mp.mpf("0.4") / mp.sqrt(len(x)))
    return x + dx, g + dg


def mty(A, x, g):
    dx, dg = newton(A, x, g, 0)
    inside, outside = mp.zero, mp.one
    for _ in range(100):
        t = (inside + outside) / 2
        inside, outside = (t, outside) if distance(x + t * dx, g + t * dg) <= 0.5 else (inside, t)
    x, g = x + inside * dx, g + inside * dg
    dx, dg = newton(A, x, g, 1)
    return x + dx, g + dg


@pytest.mark.parametrize("backend", ["mpmath", "flint"])
@pytest.mark.parametrize(("name", "definition"), [("short-step", short_step), ("mty", mty)])
def test_each_iterate_follows_the_definition(name, definition, backend):
    options = {"d": 256, "dps": 80}
    A = mp.matrix(cpc_mp.CentralPath(problem2(), **options).A.tolist())
    run = islice(cpc_mp.iterates(problem2(), algorithm=name, backend=backend, **options), 6)
    points = [[mp.matrix([mp.mpf(str(v)) for v in part]) for part in (p.x, p.g)] for p in run]
    for before, after in pairwise(points):
        for expected, found in zip(definition(A, *before), after, strict=True):
            assert max(abs(a / b - 1) for a, b in zip(expected, found, strict=True)) < 1e-15


@pytest.mark.parametrize("backend", ["mpmath", "flint", "float64"])
@pytest.mark.parametrize("name", RIVALS)
def test_every_back_end_reaches_the_proved_optimum(name, backend):
    result = cpc_mp.solve(problem2(), algorithm=name, backend=backend, d=256, gap="1e-6")
    assert (result.objective, result.algorithm, result.backend) == (-150, name, backend)
    assert cpc_mp.check(problem2(), result.certificate)


@pytest.mark.parametrize(
    ("name", "seed"), [("short-step", 0), ("short-step", 1), *(("mty", k) for k in range(25))]
)
def test_any_status_agrees_with_z3(name, seed):
    model = random_model(seed, size=4)
    result = cpc_mp.solve(model, algorithm=name, backend="flint")
    assert (result.status, result.objective) == z3_answer(model)


def test_theta_and_beta_are_said_to_have_no_effect():
    result = cpc_mp.solve(problem3(), algorithm="mty", theta="0.3", beta="sharp")
    assert result.notes == ("theta has no effect on mty", "beta has no effect on mty")
    affine = cpc_mp.solve(cpc_mp.problem1(), algorithm="E", theta=0.3)
    assert affine.notes == ("theta has no effect on E",)
    assert result.iterations == cpc_mp.solve(problem3(), algorithm="mty").iterations


@pytest.mark.parametrize("start", ["extended", "centre"])
def test_a_checkpoint_resumes_to_the_same_end(tmp_path, start):
    options = {"algorithm": "mty", "start": start, "checkpoint": tmp_path / "run.json"}
    assert cpc_mp.solve(problem5(4), max_iterations=4, **options).status == "iteration_limit"
    resumed = cpc_mp.solve(problem5(4), **options)
    whole = cpc_mp.solve(problem5(4), algorithm="mty", start=start)
    assert (resumed.objective, resumed.iterations, resumed.gap) == (
        120,
        whole.iterations,
        whole.gap,
    )


def test_the_tropical_program_has_the_published_rows():
    rows = [(dict(row.coefficients), row.upper) for row in tropical(3, 16).rows]
    assert rows == [
        ({"x1": 1}, 256),
        ({"x2": 1}, 16),
        ({"x3": 1, "x1": -16}, 0),
        ({"x3": 1, "x2": -16}, 0),
        ({"x4": 1, "x1": -4, "x2": -4}, 0),
        ({"x5": 1, "x3": -16}, 0),
        ({"x5": 1, "x4": -16}, 0),
        ({"x6": 1, "x3": -8, "x4": -8}, 0),
    ]
    assert z3_answer(tropical(3, "81/16")) == ("optimal", 0)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tropical --m 3 --t 100", "to the power 4, such as 1e4; 100 is not"),
        ("tropical --t 1", "greater than 1"),
        ("tropical --t many", "--t: "),
        ("tropical --m 0", "whole number from 1"),
        ("tropical --m 1e9", "limit of 20"),
        ("problem4 --t 16", "tropical only"),
    ],
)
def test_a_bad_tropical_program_is_refused(cli, words, message):
    done = cli("solve", *words.split())
    assert done.status == 2
    assert message in done.err


def test_the_tropical_program_on_the_command_line(cli):
    words = "solve tropical --m 3 --t 1e16 --algorithm mty --start centre --json"
    content = cli(*words.split()).json
    assert (content["status"], content["objective"], content["algorithm"]) == (
        "optimal",
        "0",
        "mty",
    )
