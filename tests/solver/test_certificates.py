import json
import pickle
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from unittest.mock import ANY

import gmpy2
import mpmath
import numpy as np
import pytest
from random_models import random_model, z3_answer

from cpc_mp import (
    Certificate,
    Column,
    Model,
    Row,
    check,
    read_certificate,
    solve,
    write,
    write_certificate,
)

SPECK = Fraction(1, 10**100)
PLAN = Model(
    [Column("a", 2), Column("b", 3)],
    [Row("p", {"a": 1, "b": 3}, upper=10), Row("q", {"a": 3, "b": 1}, upper=7)],
    maximize=True,
    constant=1,
)
CLASH = Model(
    [Column("a", 1, None), Column("b", 0, None)],
    [Row("p", {"a": 1, "b": 1}, upper=1), Row("q", {"a": 2, "b": 2}, lower=3)],
)
RUNAWAY = Model([Column("a", -1), Column("b")], [Row("p", {"a": 1, "b": -2}, 1, 1)])
CROSSED = Model([Column("a", 1, 2, 1)], [Row("a", {"a": 1}, 0, 5)])


def solved(cli, model):
    write(model, "model.mps")
    assert cli("solve", "model.mps", "--certificate", "proof.json").status == 0
    assert cli("check", "model.mps", "proof.json").status == 0
    return json.loads(Path("proof.json").read_text())


def checked(cli, content):
    Path("changed.json").write_text(content if isinstance(content, str) else json.dumps(content))
    return cli("check", "model.mps", "changed.json")


@pytest.mark.parametrize(
    "model", [PLAN, CLASH, RUNAWAY], ids=["optimal", "infeasible", "unbounded"]
)
@pytest.mark.parametrize("change", [SPECK, -SPECK], ids=["up", "down"])
def test_changing_any_number_by_1e_100_is_caught(cli, model, change):
    proof = solved(cli, model)
    forgeries = [
        proof | {key: proof[key] | {name: str(Fraction(value) + change)}}
        for key in proof.keys() & {"x", "y", "ray"}
        for name, value in proof[key].items()
    ]
    forgeries.append(proof | {"objective": str(Fraction(proof.get("objective", 0)) + change)})
    others = {"optimal", "infeasible", "unbounded", "fine"} - {proof["status"]}
    forgeries += [proof | {"status": status} for status in others]
    assert len(forgeries) >= 6
    for forgery in forgeries:
        done = checked(cli, forgery)
        assert (done.status, done.out[:8]) == (1, "invalid:")


def test_whatever_passes_for_another_model_is_true_of_it():
    rng, verdicts = random.Random(0), []
    for seed in range(400):
        model = random_model(seed, 4)
        certificate = solve(model).certificate
        items = [*model.columns, *model.rows]
        k = rng.randrange(len(items))
        field = rng.choice(["lower", "upper"] + ["cost"] * (k < len(model.columns)))
        value = (getattr(items[k], field) or 0) + rng.choice([SPECK, -SPECK, 1, -1])
        value = None if field != "cost" and rng.random() < 0.3 else value
        items[k] = replace(items[k], **{field: value})
        other = replace(
            model, columns=items[: len(model.columns)], rows=items[len(model.columns) :]
        )
        verdicts.append(bool(check(other, certificate)))
        if verdicts[-1]:
            assert z3_answer(other) == (certificate.status, certificate.objective), f"seed {seed}"
    assert 50 < sum(verdicts) < 350


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (Certificate("optimal", 21, {"a": 10}), "row 'q' above its upper bound by 23"),
        (Certificate("optimal", 1, {"a": -1}), "column 'a' below its lower bound by 1"),
        (Certificate("optimal", 2), "the objective at x is 1"),
        (Certificate("optimal", 1), "reduced cost of column 'a' is 2, but its upper bound"),
        (Certificate("optimal", 1, y={"p": -1}), "multiplier of row 'p' is -1"),
        (Certificate("optimal", 1, y={"p": 2}), "misses the objective by 20"),
        (Certificate("optimal", 1, {"z": 0}), "x names 'z'"),
        (Certificate("optimal", 1, {"a": 0.0}), "not an exact fraction"),
        (Certificate("infeasible"), "do not contradict"),
        (Certificate("infeasible", crossed=("row", "p")), "no lower bound above"),
        (Certificate("unbounded"), "does not improve"),
        (Certificate("unbounded", ray={"a": 1}), "a bound of row 'p'"),
    ],
)
def test_the_first_failure_is_named(certificate, reason):
    verdict = check(PLAN, certificate)
    assert not verdict
    assert reason in verdict.reason


@pytest.mark.parametrize("bounds", [(1, 5), (-5, -1), (1, None), (None, -1)])
def test_a_zero_is_held_to_its_own_bounds_whatever_its_neighbours_share(bounds):
    lower, upper = (bound and Fraction(bound) for bound in bounds)
    inside = lower or upper
    neighbours = [Column("a", 0, lower, upper), Column("b", 0, None, None)]
    neighbours += [Column("c", 0, lower, None) if inside < 0 else Column("c", 0, None, upper)]
    for kept in [0], [0, 1], [0, 2], [2, 0]:
        columns = [neighbours[k] for k in kept]
        claim = Certificate("optimal", Fraction(0), {"a": inside})
        assert check(Model(columns), claim)
        assert "column 'z'" in check(Model([*columns, Column("z", 0, lower, upper)]), claim).reason
        assert "row 'z'" in check(Model(columns, [Row("z", {}, lower, upper)]), claim).reason


def test_activities_and_reduced_costs_are_the_plain_sums():
    results = [solve(random_model(seed)) for seed in range(150)]
    optima = [result for result in results if result.status == "optimal"]
    assert {result.model.maximize for result in optima} == {True, False}
    for result in (*optima, *pickle.loads(pickle.dumps(optima))):
        rows, columns, x, y = result.model.rows, result.model.columns, result.x, result.y
        assert result.activities == {
            row.name: sum(a * x[name] for name, a in row.coefficients.items()) for row in rows
        }
        assert result.reduced_costs == {
            c.name: c.cost - sum(y[row.name] * row.coefficients.get(c.name, 0) for row in rows)
            for c in columns
        }


def test_crossed_bounds_tell_a_column_from_a_row_of_the_same_name(cli):
    proof = solved(cli, CROSSED)
    assert proof["crossed"] == {"column": "a"}
    assert checked(cli, proof | {"crossed": {"row": "a"}}).status == 1


def test_a_certificate_with_very_long_numbers(cli):
    proof = solved(cli, Model([Column("a", 1)], [Row("p", {"a": 7**9000}, lower=1)]))
    assert len(proof["objective"]) == len("1/") + 7606


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "version"),
        ({"format": "other"}, "not a cpc_mp certificate"),
        ({"x": [1, 2]}, "x must map names"),
        ({"x": {"a": None}}, "x['a']"),
        ({"x": {"a": "1e999999999"}}, "exponent"),
        ({"z": {}}, "unknown key 'z'"),
        ({"crossed": ["a"]}, "one row or one column"),
        ('{"format": "cpc_mp cert', "damaged"),
        ('{"x": {"a": "1", "a": "2"}}', "twice"),
        ("[" * 100_000, "damaged"),
    ],
    ids=range(10),
)
def test_a_malformed_certificate_is_bad_input(cli, change, cause):
    proof = solved(cli, PLAN)
    done = checked(cli, change if isinstance(change, str) else proof | change)
    assert done.status == 2
    assert "changed.json" in done.err
    assert cause in done.err


@pytest.mark.parametrize("integer", [np.int64, np.uint64, int, gmpy2.mpz])
def test_integers_that_overflow_prove_nothing_false(integer):
    model = Model([Column("a", 4)], [Row("r", {"a": 4}, lower=1)])
    big = Fraction(integer(2**62))
    assert not check(model, Certificate("infeasible", y={"r": big}))
    assert not check(model, Certificate("unbounded", x={"a": 1}, ray={"a": big}))
    x, y = {"a": Fraction(integer(1), integer(4))}, {"r": Fraction(integer(1))}
    assert check(model, Certificate("optimal", Fraction(integer(1)), x, y))
    assert not check(model, Certificate("optimal", Fraction(integer(1)), x, {"r": big + 1}))


@pytest.mark.parametrize("claim", [1 / 3, np.float32(1 / 3), mpmath.mpf(1) / 3, ANY, "1/3"])
def test_an_objective_that_only_compares_equal_is_refused(claim):
    model = Model([Column("a", 1, "1/3")])
    verdict = check(model, Certificate("optimal", claim, {"a": Fraction(1, 3)}))
    assert verdict.reason == "the objective is not an exact fraction"


def test_sums_over_many_unrelated_denominators_are_exact():
    shares = {f"x{k}": Fraction(k, 10**40 + k * k) for k in range(1, 400)}
    columns = [Column(name, 1, share) for name, share in shares.items()]
    total = sum(shares.values())
    for cap, is_feasible in ((total, True), (total - Fraction(1, total.denominator), False)):
        model = Model(columns, [Row("all", dict.fromkeys(shares, 1), upper=cap)])
        assert bool(check(model, Certificate("optimal", total, shares))) == is_feasible
        assert bool(check(model, Certificate("infeasible", y={"all": -1}))) != is_feasible


@pytest.mark.thorough
def test_a_proof_may_have_longer_numbers_than_a_model(tmp_path):
    columns = [Column(f"x{k}", int(k == 11), int(k == 0)) for k in range(12)]
    rows = [Row(f"r{k}", {f"x{k + 1}": 1, f"x{k}": "-1e100000"}, lower=0) for k in range(11)]
    model = Model(columns, rows)
    write_certificate(model, solve(model).certificate, tmp_path / "proof.json")
    assert read_certificate(tmp_path / "proof.json").objective == 10**1_100_000
    assert check(model, tmp_path / "proof.json")
