"""Bounds from multipliers alone, short proofs, and the bound of a run that was stopped."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import scipy.optimize
from bounds import secret_sharing_on_the_cube
from random_models import random_model, z3_answer
from sympy import log, sqrt
from textbook_checker import is_proof

import cpc_mp
from cpc_mp import Certificate, Column, InputError, Model, Row, bound, check, shorten, solve

PLAN = cpc_mp.read(Path(__file__).parents[2] / "examples" / "plan.lp").without_rows(
    "butter", "orders"
)


def solved(status, count=150):
    results = (solve(random_model(seed)) for seed in range(count))
    return [result for result in results if result.status == status]


def is_a_bound(model, value):
    _, optimum = z3_answer(model)
    return value >= optimum if model.maximize else value <= optimum


def test_a_bound_needs_no_point_and_cannot_be_tightened():
    for result in solved("optimal"):
        model, proof = result.model, bound(result.model, result.y)
        assert (proof.status, proof.objective, proof.notes) == ("bound", result.objective, ())
        better = Fraction(1 if model.maximize else -1, 10**30)
        assert is_proof(model, weaker := replace(proof, objective=proof.objective + better))
        assert check(model, weaker)
        tighter = replace(proof, objective=proof.objective - better)
        assert not check(model, tighter)
        assert not is_proof(model, tighter)
    assert not check(PLAN, Certificate("bound"))


def test_multipliers_that_are_slightly_off_are_repaired():
    repaired, rng = 0, random.Random(1)
    for result in solved("optimal"):
        noise = 1e-12 * max(map(abs, result.y.values()), default=0)
        y = {
            k: float(v) * (1 + rng.uniform(-1e-7, 1e-7)) + rng.uniform(-noise, noise)
            for k, v in result.y.items()
        }
        proof = bound(result.model, y)
        assert is_a_bound(result.model, proof.objective)
        assert abs(proof.objective - result.objective) < 1e-4
        repaired += bool(proof.notes)
    assert repaired > 10


def test_multipliers_from_scipy_and_from_a_printed_table():
    answer = scipy.optimize.linprog([-5, -6], A_ub=[[2, 3], [3, 1]], b_ub=[36, 33])
    assert abs(bound(PLAN, -answer.ineqlin.marginals).objective - 81) < 1e-12
    proof = bound(PLAN, {"oven": 1.857, "flour": 0.428})
    assert (proof.objective, proof.y) == (81, {"oven": Fraction(13, 7), "flour": Fraction(3, 7)})
    assert "the largest change is 0.00057, in row 'flour'" in proof.notes[0]


@pytest.mark.parametrize(
    ("y", "words"),
    [
        ({"oven": 3, "flour": -0.2}, "multiplier of row 'flour' is -0.2"),
        ({"oven": 1}, "reduced cost of column 'bread' is 3"),
        ({"stove": 1}, "no row 'stove'"),
        ([1], "1 value, but the model has 2 rows"),
    ],
)
def test_multipliers_that_are_far_off(y, words):
    with pytest.raises(InputError, match=words):
        bound(PLAN, y)


@pytest.mark.parametrize(
    "text",
    [
        "# from table 2\noven 1.857\n\nflour = 0.428\n",
        '\ufeffrow,multiplier\r\n"oven",13/7\r\nflour,3/7\r\n',
        '{"oven": 1.857142857142857, "flour": "3/7"}',
        '{"status": "optimal", "y": {"oven": "13/7", "flour": "3/7"}}',
    ],
)
def test_check_takes_a_file_of_multipliers(cli, text):
    cpc_mp.write(PLAN, "plan.lp")
    Path("y.txt").write_text(text, "utf-8", newline="")
    done = cli("check", "plan.lp", "--multipliers", "y.txt", "--certificate", "p.json")
    assert (done.status, done.out) == (0, "valid: the objective is at most 81\n")
    assert cli("check", "plan.lp", "p.json", "--json").json["status"] == "bound"


def test_check_refuses_bad_multipliers(cli):
    cpc_mp.write(PLAN, "plan.lp")
    for text, status, words in (
        ("oven 1", 1, "invalid: the reduced"),
        ("oven 1\nflour x", 2, "line 2"),
    ):
        Path("y.txt").write_text(text)
        done = cli("check", "plan.lp", "--multipliers", "y.txt")
        assert (done.status, words in done.out + done.err) == (status, True)
    assert cli("check", "plan.lp").status == 2


def test_short_proofs_are_true_and_no_longer():
    for result in solved("optimal", 80):
        weaker = result.objective + (1 if result.model.maximize else -1) * Fraction(1, 3)
        exact, loose = shorten(result), shorten(result, weaker)
        assert (exact.objective, loose.objective) == (result.objective, weaker)
        assert max(len(loose.y), len(exact.y)) <= sum(map(bool, result.y.values()))
        kept = result.model.without_rows(*(result.y.keys() - loose.y.keys()))
        assert is_a_bound(kept, weaker)
    for result in solved("infeasible", 300):
        y = shorten(result).y
        assert all(value.denominator == 1 for value in y.values())
        part = result.model.without_rows(
            *(row.name for row in result.model.rows if row.name not in y)
        )
        assert z3_answer(part)[0] == "infeasible"
        assert all(z3_answer(part.without_rows(name))[0] != "infeasible" for name in y)


def test_a_weaker_claim_gives_smaller_numbers():
    rng, names = random.Random(5), "abcdef"
    rows = [Row(f"r{i}", {k: rng.randint(100, 999) for k in names}, upper=1000) for i in range(12)]
    result = solve(Model([Column(k, rng.randint(500, 600)) for k in names], rows, maximize=True))
    exact, loose = shorten(result), shorten(result, round(result.objective * Fraction(102, 100)))
    short, long = (max(v.denominator for v in proof.y.values()) for proof in (loose, exact))
    assert short**3 < long


def test_a_false_claim_is_refused_with_its_point():
    with pytest.raises(
        InputError, match=r"claim 80 is false: the objective is 81 .* bread = 9, cake = 6"
    ):
        shorten(solve(PLAN), 80)
    for result in solved("unbounded", 60):
        model, claim = result.model, 1000 if result.model.maximize else -1000
        with pytest.raises(InputError, match="is false") as caught:
            shorten(result, claim)
        at = caught.value.point
        fixed = model.with_rows(*(Row(f"at {k}", {k: 1}, v, v) for k, v in at.items()))
        assert z3_answer(fixed)[1] / claim > 1


def test_secret_sharing_on_the_cube():
    proof = shorten(solve(secret_sharing_on_the_cube()))
    assert proof.objective == Fraction(3, 2)
    assert len(proof.y) <= 60


def test_over_a_field():
    rows = [
        Row("a", {"x": sqrt(2), "y": 1}, upper=2),
        Row("b", {"x": 1, "y": sqrt(3)}, upper=log(8)),
    ]
    result = solve(Model([Column("x", 1), Column("y", 1)], rows, maximize=True))
    assert shorten(result).objective == result.objective
    assert all(value.is_Rational for value in shorten(result, 1.65).y.values())
    rounded = bound(result.model, {name: float(value) - 1e-6 for name, value in result.y.items()})
    assert 0 <= (rounded.objective - result.objective).evalf(30, chop=True) < 1e-5
    with pytest.raises(InputError, match="is false"):
        shorten(result, sqrt(2))


def test_the_command_line(cli):
    cpc_mp.write(PLAN, "plan.lp")
    done = cli("solve", "plan.lp", "--claim", "90", "--certificate", "p.json", "--json")
    assert done.json["short"] == {"status": "bound", "objective": "90", "y": {"oven": "5/2"}}
    assert json.loads(Path("p.json").read_text())["y"] == {"oven": "5/2"}
    assert "from 2 rows: the objective is at most 81" in cli("solve", "plan.lp", "--shorten").out
    done = cli("solve", "plan.lp", "--claim", "80", "--certificate", "q.json")
    assert (done.status, "bread = 9" in done.err, Path("q.json").exists()) == (2, True, False)


@pytest.mark.parametrize(
    "options",
    [{"algorithm": "D4", "max_iterations": 150}, {"algorithm": "mehrotra", "max_iterations": 3}],
)
def test_a_stopped_run_has_a_bound(options, cli):
    result = solve(cpc_mp.problem3(), **options)
    assert (result.status, result.certificate) == ("iteration_limit", None)
    assert check(result.model, result.bound)
    assert result.bound.objective < 2600
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    done = cli("solve", "problem3", *flags, "--certificate", "p.json")
    assert (done.status, "the objective is at least" in done.out) == (1, True)
    assert "at least" in cli("check", "problem3", "p.json").out
