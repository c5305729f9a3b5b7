"""Wrong runs that look right: a vacuous rate, a repaired x, another algorithm, no ending."""

from dataclasses import replace
from itertools import islice, repeat

import mpmath
import pytest
from theory_support import failed, recorded

import cpc_mp
from cpc_mp import CentralPath, problem1, problem2, verify
from cpc_mp.interior import algorithms as method
from cpc_mp.interior.cone import cone
from cpc_mp.solver.paper.plan import Plan
from cpc_mp.theory import theorems


def cutting(path, share_at):
    """Centre at mu, then multiply mu by `share_at(k)`."""
    x, u, mu = path.start
    for k in range(10**6):
        yield x, u, mu
        (x, u), mu = path.primal_step(x, u, mu), share_at(k) * mu


@pytest.mark.parametrize("share_at", [lambda k: 1, lambda k: 1.03 if k % 5 == 4 else 0.82])
def test_where_11_is_negative_the_rate_is_the_sharp_one(share_at):
    path = CentralPath(problem1())
    report = path.verify(cutting(path, share_at), max_iterations=12)
    assert report.beta < 0
    assert failed(report) == {"rate"}
    assert (report["sharp_rate"].holds, report["sharp_rate"].expected) == (False, False)


def test_the_workbench_gives_the_beta_that_the_rate_asks_for():
    path = CentralPath(problem1(), gap=1)
    report = path.verify(cutting(path, lambda _: 1 - path.beta))
    assert (report.status, report.ok, report["rate"].holds) == ("complete", True, True)


def test_a_wrong_beta_in_the_solver_does_not_become_the_standard(monkeypatch):
    def halved(*arguments):
        return cone.beta(*arguments) / 2

    monkeypatch.setattr(method, "beta", halved)
    monkeypatch.setattr(theorems, "rounded_beta", halved)
    assert failed(verify(problem2(), algorithm="A", max_iterations=3)) == {"step", "rate"}


@pytest.mark.parametrize("algorithm", ["C8", "E"])
def test_standing_still_is_not_ok_even_where_no_rate_is_promised(algorithm):
    path = CentralPath(problem1(), algorithm=algorithm, d=2, gap=1)
    report = path.verify(repeat(path.start))
    assert (report.status, report.ok) == ("past_bound", False)


def test_our_own_run_ends_if_it_stands_still(monkeypatch):
    monkeypatch.setattr(method, "algorithm_e", lambda _, start, **__: repeat(start))
    assert failed(verify(problem1(), algorithm="E", d=2, gap=1)) == {"step"}


@pytest.mark.parametrize("coarsen", [lambda u, mu: (u, mu), lambda u, mu: (u, float(mu))])
@pytest.mark.parametrize(
    ("dps", "error"), [(30, "1e-9"), (30, "1e-22"), (200, "5e-5"), (200, "1e-190")]
)
@pytest.mark.parametrize("algorithm", ["D4", "E"])
def test_only_rounding_at_the_precision_of_x_is_repaired(algorithm, dps, error, coarsen):
    options = {"algorithm": algorithm, "dps": dps, "gap": "1e-3", "d": 256}
    start, *rest = recorded(problem2(), **options)[:6]
    share = start[2].context.mpf(error)
    honest, spoiled = (
        verify(
            problem2(),
            [start, *(([v * factor for v in x], *coarsen(u, mu)) for x, u, mu in rest)],
            **options,
        )
        for factor in (1, 1 + share)
    )
    assert (honest.ok, honest["step"].holds) == (True, True)
    assert "feasible" in failed(spoiled)
    assert "rounding cannot explain" in spoiled["feasible"].counterexample.description


def test_no_coarse_part_excuses_an_error_in_x():
    options = {"dps": 60, "d": 256, "gap": "1e-3"}
    start, (x, u, mu) = recorded(problem2(), **options)[:2]
    wrong = [value + value / 10**20 for value in x]
    for iterate in ((wrong, list(map(float, u)), mu), ([float(x[0]), *wrong[1:]], u, mu)):
        assert "feasible" in failed(verify(problem2(), [start, iterate], **options))
    off_centre = ([value + value / 10**20 for value in start[0]], start[1], float(start[2]))
    assert "start" in failed(verify(problem2(), [off_centre], **options))


def test_numbers_keep_the_precision_that_they_were_made_with():
    options = {"dps": 60, "d": 256, "gap": "1e-3"}
    start, (x, u, mu) = recorded(problem2(), **options)[:2]
    with mpmath.workdps(60):
        wrong = [mpmath.mpf(value + value / 10**20) for value in x]
    assert "feasible" in failed(verify(problem2(), [start, (wrong, u, mu)], **options))


def test_digits_too_few_to_tell_decide_nothing():
    options = {"d": 4, "gap": "1e-3"}
    coarse = mpmath.MPContext()
    coarse.prec = 12
    start, (x, u, mu) = recorded(problem1(), **options)[:2]
    report = verify(problem1(), [start, ([coarse.mpf(v) * 1.05 for v in x], u, mu)], **options)
    assert (report.status, report.ok, report["feasible"].holds) == ("too_few_digits", False, None)
    report = verify(problem1(), [start, (list(map(coarse.mpf, x)), u, mu)], **options)
    assert (report["feasible"].holds, report["step"].outcome) == (True, "undecided")


@pytest.mark.parametrize("named", ["A", "B", "C2", "C4", "D2", "D4", "E"])
def test_only_the_named_algorithm_passes_step(named):
    options = {"theta": "1/2", "d": 256, "dps": 30}
    for ran in ("A", "B", "C2", "C4", "D2", "D4"):
        stream = islice(cpc_mp.iterates(problem2(), algorithm=ran, **options), 4)
        claim = verify(problem2(), stream, algorithm=named, **options)["step"]
        assert (claim.holds, claim.expected) == (ran == named, False)


def test_our_own_c4_may_not_take_quarter_steps(monkeypatch):
    real = cone.Cone.largest_t
    monkeypatch.setattr(cone.Cone, "largest_t", lambda *given: 1 + (real(*given) - 1) / 4)
    report = verify(problem1(), algorithm="C4", max_iterations=5)
    assert failed(report) == {"step"}
    assert "the rule multiplies mu by" in report["step"].counterexample.description


def test_the_lambdas_of_an_iterate_are_not_trusted():
    options = {"d": 256, "dps": 40, "gap": "1e-3"}
    run = [replace(p, lambdas=(7, 7)) for p in cpc_mp.iterates(problem2(), **options)]
    assert verify(problem2(), run, **options)["step"].holds


def test_our_own_run_may_not_stop_early(monkeypatch):
    monkeypatch.setattr(Plan, "has_reached_gap", lambda _, point: point.k == 3)
    report = verify(problem2())
    assert (failed(report), report["verdict"].holds) == ({"step"}, None)
    assert report["iteration_bound"].outcome == "undecided"


@pytest.mark.parametrize("length", [1, 5])
def test_a_run_that_has_not_ended_has_no_verdict(length):
    still = [CentralPath(problem1()).start] * length
    for stream in (still, recorded(problem1())[:length]):
        assert verify(problem1(), stream)["verdict"].outcome == "undecided"


def test_a_gap_made_small_by_a_negative_g_ends_nothing():
    path = CentralPath(problem1(), d=4, gap="1e-3")
    x, u, mu = path.start
    cheat = (x, [sum(x * path.g(u)), u[1]], mu / 2)  # b_1 = 1, so this takes the gap to zero
    report = path.verify([path.start, cheat])
    assert "feasible" in failed(report)
    assert not report["verdict"].holds
    assert report["iteration_bound"].outcome == "undecided"
