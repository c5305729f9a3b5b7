"""Floats that look rounded get the answer that was meant, and nothing else moves."""

import copy
import json
import logging
import pickle
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import float_families as families
import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
import sympy

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, check, linprog, solve

KINDS = pytest.mark.parametrize(("kind", "error"), [(np.float64, 1e-9), (np.float32, 1e-4)])


def given(family, seed, kind=np.float64):
    return family(np.random.default_rng(seed), 4 + seed % 5, kind)


def with_sides_times(problem, factor):
    sides = {key: problem[key] * factor for key in ("b_eq", "b_ub") if key in problem}
    return problem | sides


@KINDS
@pytest.mark.parametrize("family", families.WITH_OPTIMUM)
def test_the_optimum_is_that_of_scipy(family, kind, error):
    moved = 0
    for seed in range(12):
        meant = scipy.optimize.linprog(**given(family, seed))
        answer = linprog(**given(family, seed, kind))
        assert answer.fun == pytest.approx(meant.fun, rel=error, abs=error)
        assert check(answer.result.model, answer.result.certificate)
        moved += bool(answer.result.model.moved)
    assert moved


@pytest.mark.parametrize("factor", [1e-12, 1e12])
@pytest.mark.parametrize("family", [families.flow, families.circulation, families.bias])
def test_the_scale_does_not_matter(family, factor):
    for seed in range(6):
        meant = scipy.optimize.linprog(**given(family, seed))
        answer = linprog(**with_sides_times(given(family, seed), factor))
        assert float(answer.fun) / factor == pytest.approx(meant.fun, rel=1e-9)


@KINDS
@pytest.mark.parametrize("family", [families.flow, families.occupation, families.redundant])
def test_slack_rows_and_idle_penalties_change_nothing(family, kind, error):
    for seed in range(4):
        meant = scipy.optimize.linprog(**given(family, seed))
        model = linprog(**given(family, seed, kind), max_iterations=0).result.model
        total = {column.name: 1 for column in model.columns}
        caps = [Row(f"cap{k}", total, upper=10**12) for k in range(50)]
        idle = [Column(f"idle{k}", 10**9) for k in range(50)]
        answer = solve(model.with_rows(*caps).with_columns(*idle))
        assert float(answer.objective) == pytest.approx(meant.fun, rel=error, abs=error)


@pytest.mark.parametrize("least", [1e-9, 1e-12])
def test_tiny_lower_bounds_change_nothing(least):
    steps = np.array([[0.999, 0.001], [0.002, 0.998]])
    rows = np.vstack([steps.T - np.eye(2), [1, 1]])
    answer = linprog([1, 0], A_eq=rows, b_eq=[0, 0, 1], bounds=(least, None))
    assert answer.fun == pytest.approx(2 / 3)


def test_what_is_left_of_a_subtraction_may_be_zero():
    assert linprog([1], A_ub=[[1]], b_ub=[100.3 - 100.2 - 0.1]).fun == 0
    assert linprog([1000.3 - 1000.2 - 0.1]).fun == 0
    assert linprog([-1], A_ub=[[0.1 + 0.2 - 0.3]], b_ub=[0], bounds=(0, 5)).fun == -5


@KINDS
@pytest.mark.parametrize(("family", "status"), [(families.clashing, 2), (families.open_line, 3)])
def test_an_optimum_that_only_rounding_makes_is_none(family, status, kind, error):
    for seed in range(6):
        assert linprog(**given(family, seed, kind), floats="decimal").status == 0 or status == 3
        answer = linprog(**given(family, seed, kind))
        assert answer.status == status
        assert all(abs(move.by) < error for move in answer.result.model.moved)


def test_a_difference_is_as_uncertain_as_its_terms():
    small = 1 / 3000
    rows = [Row("r", {"x": 3000}, 1, 1)]
    for large in (100.0, 1000.0):
        value = (large + small) - large
        assert solve(Model([Column("x", 1, value, value)], rows)).objective == Fraction(1, 3000)


@pytest.mark.parametrize("excess", [1e-10, 1e-6])
def test_a_real_contradiction_or_ray_stays(excess):
    for seed in range(6):
        primal, dual = given(families.flow, seed), given(families.prices, seed)
        primal["b_eq"][0] += excess
        dual["c"][0] += excess
        for answer, status in ((linprog(**primal), 2), (linprog(**dual), 3)):
            assert (answer.status, answer.result.model.moved) == (status, ())
            assert "perhaps" not in answer.message


@pytest.mark.parametrize("third", ["0.3333333333333333", Fraction(10**16 // 3, 10**16)])
def test_only_floats_move(third):
    floats = [Row("floats", {"y": 1}, 2 / 3, 2 / 3), Row("y", {"y": 3}, 2, 2)]
    model = Model([Column("x", 1), Column("y", 1)], floats)
    assert {move.name for move in solve(model).model.moved} == {"floats"}
    exact = model.with_rows(Row("third", {"x": 1}, upper=third), Row("x", {"x": 3}, lower=1))
    result = solve(exact)
    assert (result.status, result.model) == ("infeasible", exact)
    assert result.y["third"]


def test_floats_stay_on_request():
    problem = {"c": [1], "A_eq": [[1], [3]], "b_eq": [1 / 3, 1]}
    assert [linprog(**problem, floats=f).status for f in ("decimal", "binary")] == [2, 2]
    model = Model([Column("x", 1, 0.1 + 0.2, 0.3)])
    assert (solve(model).status, solve(model, floats="decimal").status) == ("optimal", "infeasible")
    with pytest.raises(InputError, match="too late"):
        solve(model, floats="binary")


def test_a_stable_answer_is_the_exact_one_and_costs_no_second_solve(caplog):
    t = np.linspace(-1, 1, 40)
    powers, minus = np.vander(t, 15), -np.ones((40, 1))
    fit = {"c": np.eye(16)[-1], "A_ub": np.block([[powers, minus], [-powers, minus]])}
    fit |= {"b_ub": np.r_[np.exp(t), -np.exp(t)], "bounds": (None, None)}
    with caplog.at_level(logging.INFO, "cpc_mp"):
        answer = linprog(**fit)
    assert "within the rounding" not in caplog.text
    assert 0 < answer.fun == linprog(**fit, floats="decimal").fun < 1e-15


@pytest.mark.parametrize("n", [10, 14])
def test_a_matrix_that_is_merely_ill_conditioned_keeps_its_answer(n):
    problem = {"c": np.ones(n), "A_eq": scipy.linalg.hilbert(n), "b_eq": np.cos(np.arange(n) ** 2)}
    answer = linprog(**problem, bounds=(None, None))
    assert answer.fun == linprog(**problem, bounds=(None, None), floats="decimal").fun
    assert "perhaps only by rounding" in answer.message


def thirds():
    columns = [Column(name, k, upper=1 / 3) for k, name in enumerate("xyz", 1)]
    return Model(columns, [Row("all", dict.fromkeys("xyz", 1), 1, 1)], name="thirds")


@pytest.mark.parametrize(
    "carried",
    [
        copy.deepcopy,
        lambda model: pickle.loads(pickle.dumps(model)),
        lambda model: model.dual(),
        lambda model: model.with_columns(*(replace(c, name=c.name) for c in model.columns)),
    ],
)
def test_a_float_stays_one_wherever_it_goes(carried):
    assert solve(carried(thirds())).objective == pytest.approx(2, abs=1e-14)


@pytest.mark.parametrize("options", [{}, {"algorithm": "D4"}, {"dps": 60}, {"highs": False}])
def test_each_route_proves_the_moved_model(options):
    result = solve(thirds(), **options)
    assert result.objective == pytest.approx(2, abs=1e-14)
    assert result.algorithm == options.get("algorithm", result.algorithm)
    assert "the certificate is about its result's" in check(thirds(), result.certificate).reason
    for move in result.model.moved:
        assert result.model.column(move.name).upper == thirds().column(move.name).upper + move.by


def test_sympy_with_floats_beside_a_root():
    x, y = sympy.symbols("x y")
    result = cpc_mp.minimize(x + sympy.sqrt(2) * y, [x <= 1 / 3, 3 * x >= 1, y >= 1])
    assert result.objective == sympy.Rational(1, 3) + sympy.sqrt(2)


@pytest.mark.parametrize("suffix", ["json", "txt", "md", "tex", "v", "lean", "vipr"])
def test_each_written_proof_says_what_moved(cli, suffix):
    result = solve(thirds())
    assert "the bounds of 'x', 'y', 'z' by at most 3e-16" in result.message
    cpc_mp.write_certificate(result.model, result.certificate, f"proof.{suffix}")
    text = " ".join(Path(f"proof.{suffix}").read_text().split())
    if suffix == "json":
        assert Fraction(json.loads(text)["moved"][0]["by"]) == result.model.moved[0].by
        cpc_mp.write(result.model, "moved.lp")
        assert cli("check", "moved.lp", "proof.json").status == 0
    else:
        assert "by at most 3e-16" in text


@pytest.mark.parametrize("far", [1e20, 1e30, sys.float_info.max, np.float32(1e30)])
def test_a_float_that_stands_for_infinity_is_no_bound(far):
    x = sympy.Symbol("x")
    assert solve(Model([Column("x", 1, -far)])).status == "unbounded"
    assert solve(Model([Column("x", -1)], [Row("r", {"x": 1}, upper=far)])).status == "unbounded"
    assert linprog([-1], bounds=(0, far)).status == linprog([-1], [[1]], [far]).status == 3
    assert cpc_mp.maximize(x, [x <= far]).status == "unbounded"
    assert linprog([1], bounds=(far, None)).status == 0


def test_a_huge_number_that_is_meant_stays():
    assert linprog([-1], bounds=(0, 10**30)).fun == -(10**30)
    assert linprog([0, 0, -1], np.eye(3), [1e16, 1e18, 1e20]).fun == -(10**20)
