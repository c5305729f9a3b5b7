"""Strict inequalities, against z3 and known counts."""

import itertools
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sympy
from proof_files import compiles, text_of
from random_models import random_model, z3_answer
from sympy.abc import x, y

import cpc_mp
from cpc_mp import Column, Model, Row, check, maximize, minimize, read, solve

XOR = "min 0 w st a: c < 0\n b: v + c > 0\n d: w + c > 0\n e: v + w + c < 0\n"
XOR += "bounds v free w free c free end"


def strict_model(seed):
    model, rng = random_model(seed), random.Random(seed)
    columns, rows = (
        [replace(item, strict=rng.choice([False] * 6 + [True, "lower", "upper"])) for item in items]
        for items in (model.columns, model.rows)
    )
    return Model(columns, rows, maximize=model.maximize, constant=model.constant)


@pytest.mark.filterwarnings("ignore::cpc_mp.InputWarning")
def test_random_systems_agree_with_z3(tmp_path):
    seen = set()
    for seed in range(400):
        result = solve(model := strict_model(seed))
        assert (result.status, result.objective) == z3_answer(model), seed
        seen.add(result.status)
        cpc_mp.write(model, tmp_path / "m.lp")
        cpc_mp.write_certificate(model, result.certificate, tmp_path / "p.json")
        again = read(tmp_path / "m.lp")
        assert (again.columns, again.rows) == (model.columns, model.rows), seed
        assert check(again, tmp_path / "p.json")
    assert seen == {"optimal", "infeasible", "unbounded", "not_attained"}


def test_104_boolean_functions_of_three_variables_are_separable():
    corners, count = list(itertools.product([0, 1], repeat=3)), 0
    for values in itertools.product([-1, 1], repeat=8):
        rows = [
            Row(str(p), dict(zip("abcd", (v * k for k in (*p, 1)), strict=True)), 0, strict=True)
            for p, v in zip(corners, values, strict=True)
        ]
        count += solve(Model([Column(n, 0, None) for n in "abcd"], rows)).status == "optimal"
    assert count == 104


def test_sympy():
    p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", negative=True)
    result = minimize(p - n, [x < p])
    assert (result.status, result.objective) == ("not_attained", 0)
    assert result.x[n] < 0 < result.x[p] > result.x[x]
    result = maximize(x, [x <= 1, y > 0, y < x])
    assert (result.status, result.objective, 0 < result.x[y] < 1) == ("optimal", 1, True)
    assert minimize(x, [x > sympy.sqrt(2)]).objective == sympy.sqrt(2)
    assert minimize(x, [x > 0], dps=30, algorithm="D4").status == "not_attained"


def test_a_proof_for_one_reading_fails_for_the_other(cli):
    Path("xor.lp").write_text(XOR)
    Path("closed.lp").write_text(XOR.replace("<", "<=").replace(">", ">="))
    done = cli("solve", "xor.lp", "--strict", "--json", "--certificate", "strict.json")
    assert done.json["status"] == "infeasible"
    assert cli("solve", "closed.lp", "--certificate", "closed.json").status == 0
    assert cli("check", "xor.lp", "strict.json", "--strict").status == 0
    assert cli("check", "xor.lp", "closed.json", "--strict").status == 1
    assert cli("check", "closed.lp", "strict.json").status == 1
    assert "--strict" in cli("solve", "xor.lp").err
    closed = read("closed.lp")
    assert not check(closed, replace(cpc_mp.read_certificate("strict.json"), strict=frozenset()))


def test_changed_models_stay_strict():
    model = Model([Column("x", 1, None)], [Row("r", {"x": 1}, 0.5, strict=True)])
    assert (
        solve(model.with_columns(Column("z"), coefficients={"x": {"r": 2}})).status
        == "not_attained"
    )
    assert solve(model, guess=solve(model), floats="decimal").status == "not_attained"


@pytest.mark.sampled(6)
@pytest.mark.parametrize("suffix", [".py", ".v", ".tex"])
@pytest.mark.parametrize("upper", [0, 1])
def test_written_proofs(upper, suffix, tmp_path):
    rows = [Row("r", {"x": 1, "y": -1}, 0, strict=True), Row("s", {"x": 1}, upper=upper)]
    text = text_of(Model([Column("x", 1), Column("y", 1, strict=True)], rows), suffix, tmp_path)
    if suffix == ".py":
        subprocess.run([sys.executable, "-I", "-S", tmp_path / "proof.py"], check=True)
    else:
        assert compiles(text, suffix, tmp_path)
