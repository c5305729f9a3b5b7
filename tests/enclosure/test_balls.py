"""Data in balls, against the exact answers at their corners."""

import copy
import json
import os
import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path
from statistics import median

import flint
import mpmath
import pytest
from ball_models import ball_model, corners
from families import with_numbers
from sympy import Eq, sqrt
from sympy.abc import x, y

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, ball, check, linprog, minimize, read, solve

STORED = Path(__file__).parents[1] / "stored"


@pytest.mark.sampled(4)
@pytest.mark.parametrize("first", range(0, 400, 50))
def test_every_corner_has_the_answer_that_is_claimed(first):
    seen, ratios = Counter(), []
    for seed in range(first, first + 50):
        result = solve(model := ball_model(seed))
        answers = [solve(corner) for corner in corners(model)]
        statuses = {answer.status for answer in answers}
        seen[result.status, len(statuses)] += 1
        if result.status == "enclosed":
            values, (low, high) = [answer.objective for answer in answers], result.enclosure
            assert statuses == {"optimal"}
            assert low <= min(values) <= max(values) <= high, seed
            ratios += [(high - low) / spread for spread in [max(values) - min(values)] if spread]
        elif result.status != "undecided":
            assert statuses == {result.status}, seed
        elif result.bound:
            sense = (-1 if model.maximize else 1) * (1 if result.bound.status == "bound" else -1)
            for answer in answers:
                assert answer.status != (
                    "unbounded" if result.bound.status == "bound" else "infeasible"
                )
                assert (
                    answer.objective is None
                    or sense * (answer.objective - result.bound.objective) >= 0
                )
    assert seen["undecided", 1] <= 3 < seen["enclosed", 1]
    assert median(ratios) < 1.1


def leaves(node):
    for key, value in node.items():
        if isinstance(value, dict):
            yield from leaves(value)
        elif isinstance(value, str) and value.lstrip("-")[:1].isdigit():
            yield node, key


def test_no_altered_certificate_proves_what_is_false(tmp_path):
    rng, path, count = random.Random(0), tmp_path / "proof.json", 0
    for seed in range(1, 60, 2):
        if (result := solve(model := ball_model(seed))).status != "enclosed":
            continue
        cpc_mp.write_certificate(model, result.certificate, path)
        assert check(model, path)
        stored, values = json.loads(path.read_text()), [solve(c).objective for c in corners(model)]
        lies = [{"objective": str(max(values) - Fraction(1, 10**9))}]
        lies += [{"bound": str(min(values) + Fraction(1, 10**9))}]
        lies += [{"status": status, "objective": None} for status in ("infeasible", "unbounded")]
        for lie in lies * 8:
            forged = copy.deepcopy(stored)
            for node, key in rng.sample(list(leaves(forged)), rng.randint(0, 3)):
                node[key] = str(Fraction(node[key]) * rng.choice([0, -1, 2, Fraction(1, 2)]))
            if rng.random() < 0.3:
                forged["balls"][rng.choice("xy")][rng.choice(["held", "inverse", "less"])] = {}
            path.write_text(json.dumps(forged | lie))
            assert not check(model, path), (seed, lie)
            count += 1
    assert count > 500


def test_a_proof_is_for_its_own_radii():
    narrow, wide = (minimize(x, [Eq(ball(2, radius) * x, 1)]) for radius in ("1/10", "1/5"))
    assert check(narrow.model, wide.certificate)
    assert not check(wide.model, narrow.certificate)
    exact = minimize(x, [Eq(2 * x, 1)])
    assert "is a ball" in check(narrow.model, exact.certificate).reason


@pytest.mark.parametrize(
    "three",
    [flint.arb(3, 0.25), mpmath.iv.mpf([2.75, 3.25]), "3 +/- 1/4", "[3 \xb1 0.25]", ball(3, 0.25)],
    ids=range(5),
)
def test_the_ways_to_give_one(three):
    ends = pytest.approx((2.75, 3.25), rel=1e-4)
    assert solve(Model([Column("x", 1, three)])).enclosure == ends
    assert minimize(x, [x >= ball(three)]).enclosure == ends
    answer = linprog([three], A_eq=[[1]], b_eq=[1])
    assert (answer.success, answer.x[0], answer.con[0], answer.result.enclosure) == (
        True,
        1,
        0,
        ends,
    )


def test_two_balls_do_not_cancel():
    assert minimize(x, [x >= ball(3, 1) - ball(3, 1)]).enclosure == (-2, 2)
    assert minimize(ball(3, 1) * x - ball(3, 1) * x, [Eq(x, 1)]).enclosure == (-2, 2)
    assert minimize(x, [x >= sqrt(2) * ball(2, 1)]).enclosure == pytest.approx(
        (2**0.5, 18**0.5), 1e-4
    )


def test_on_the_edge_one_side_is_proved():
    result = minimize(x, [x >= ball(1, 0.25), x <= 1])
    assert (result.status, result.bound.status, result.bound.objective) == (
        "undecided",
        "bound",
        0.75,
    )
    result = minimize(x + ball(0, 1) * y, [x >= 1, y >= 0])
    assert (result.status, result.bound.status, result.bound.objective) == (
        "undecided",
        "feasible",
        1,
    )
    assert check(result.model, result.bound)
    crossed = [solve(Model([Column("x", 1, ball(2, radius), 1)])).status for radius in (0.5, 1.5)]
    assert crossed == ["infeasible", "undecided"]


def test_dependent_equations_and_a_strict_side():
    rows = [Row(f"r{k}", {"x": k, "y": k}, 3 * k, 3 * k) for k in (1, 2)]
    rows += [Row("b", {"x": ball(1, "1/100"), "y": -2}, 0, 0), Row("s", {"y": 1}, 0, strict=True)]
    low, high = solve(Model([Column("x", 1), Column("y")], rows)).enclosure
    assert 1.99 < low <= Fraction(600, 301) < Fraction(600, 299) <= high < 2.02


@pytest.mark.parametrize(
    ("row", "ends"),
    [
        ("x >= 3 +/- 0.5", (2.5, 3.5)),
        ("x >= -3\xb10.5", (-3.5, -2.5)),
        ("x - 1/2 +/- 1/4 >= 0", (0.25, 0.75)),
        ("x >= 2 * (-1 +/- 1/2) + 1", (-2, 0)),
        ("1 +/- 0.5 <= x <= 9", (0.5, 1.5)),
        ("x + 3 +/- 1 y - (3 +/- 1) y >= 0", (-2, 2)),
        ("x >= sqrt(4) (1 +/- 0.5)", (1, 3)),
    ],
)
def test_typed_files(cli, row, ends):
    Path("m.lp").write_text(f"min x + 0 y\nst\n c: {row}\nbounds\n x free\n y = 1\nend", "utf-8")

    found = cli("solve", "m.lp", "--json", "--certificate", "p.json").json["enclosure"]
    assert list(map(Fraction, found)) == pytest.approx(ends, rel=0.02)
    assert cli("convert", "m.lp", "n.lp").status == cli("check", "n.lp", "p.json").status == 0
    assert read("n.lp").rows == read("m.lp").rows
    assert cli("solve", "m.lp", "--certificate", "p.py", "--solution", "s.csv").status == 0
    subprocess.run([sys.executable, "-I", "-S", "p.py"], check=True)


@pytest.mark.parametrize(
    "side", ["sqrt(2) +/- 1", "2 * 3 +/- 1", "1 +/- 2^3", "1 +/- -1", "1/(0 +/- 1)"]
)
def test_a_ball_that_could_be_misread(tmp_path, side):
    (tmp_path / "m.lp").write_text(f"min x\nst\n c: x >= {side}\nend")
    with pytest.raises(InputError, match="line 3"):
        read(tmp_path / "m.lp")


def test_what_needs_exact_data_says_so(cli):
    model = Model([Column("x", 1, ball(3, 1))])
    result = solve(model)
    for use in (
        *(lambda f=f: f(result) for f in (cpc_mp.ranges, cpc_mp.face, cpc_mp.shorten)),
        *(lambda f=f: f(model) for f in (cpc_mp.info, cpc_mp.variability, cpc_mp.conflict)),
        lambda: cpc_mp.write(model, "m.mps"),
        lambda: cpc_mp.write_certificate(model, result.certificate, "p.tex"),
        lambda: cpc_mp.parametric(model, "t", 0, 1),
    ):
        with pytest.raises(InputError, match=r"enclosed|3 \+/- 1"):
            use()


def test_a_stored_certificate_opens():
    assert check(read(STORED / "balls.lp"), STORED / "certificate-3-balls.json")


def test_a_maximum_is_as_narrow_and_the_same_in_every_process(tmp_path):
    command = [sys.executable, "-m", "cpc_mp", "solve", STORED / "balls.lp", "--certificate"]
    for seed in "123":
        subprocess.run(
            [*command, tmp_path / seed], env=os.environ | {"PYTHONHASHSEED": seed}, check=True
        )
    assert len({(tmp_path / seed).read_text() for seed in "123"}) == 1
    model = read(STORED / "balls.lp")
    near = with_numbers(model, lambda n: Fraction(float(n)) if hasattr(n, "evalf") else n)
    values, (low, high) = [solve(c).objective for c in corners(near)], solve(model).enclosure
    assert high - low < 1.01 * (max(values) - min(values))
