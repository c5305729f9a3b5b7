"""Rounded data: what is said of a proof about them, and widening them."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from random_models import random_model, z3_answer

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, check, linprog, solve


def transport(seed, rounded=float, shortage=0):
    """Supplies and demands that each add up to 1, but for rounding."""
    rng = random.Random(seed)
    supplies, demands = ([rng.random() for _ in range(size)] for size in (4, 5))
    rows = []
    for i, supply in enumerate(supplies):
        share = rounded(supply / sum(supplies) - shortage)
        rows.append(Row(f"from{i}", {f"x{i}{j}": 1 for j in range(5)}, share, share))
    for j, demand in enumerate(demands):
        share = rounded(demand / sum(demands))
        rows.append(Row(f"to{j}", {f"x{i}{j}": 1 for i in range(4)}, share, share))
    return Model([Column(f"x{i}{j}", rng.randint(1, 9)) for i in range(4) for j in range(5)], rows)


def imbalance(model):
    return abs(sum(row.lower if row.name[0] == "f" else -row.lower for row in model.rows))


@pytest.mark.parametrize("rounded", [float, "{:.8f}".format, "{:g}".format])
def test_rounded_shares_that_stay_as_they_are_get_a_margin_and_a_message(rounded):
    models = [model for seed in range(50) if imbalance(model := transport(seed, rounded))]
    assert len(models) > 20
    for model in models:
        result = solve(model, floats="decimal")
        assert result.status == "infeasible"
        assert result.margin.size == imbalance(model) * max(map(abs, result.y.values()))
        assert "rounding" in result.message
        plan = solve(model, widen_rows=100 * result.margin.least_widening)
        assert plan.status == "optimal"
        assert min(plan.x.values()) >= 0


def test_a_true_contradiction_gets_its_size_and_is_not_blamed_on_rounding():
    for seed in range(20):
        result = solve(transport(seed, shortage=1e-9))
        assert float(result.margin.relative) == pytest.approx(2e-9, rel=1e-5)
        assert result.notes == ("the data look rounded, and the proof is about them as rounded",)
    whole = Model([Column("x", upper=10**15)], [Row("r", {"x": 1}, lower=10**15 + 1)])
    assert (solve(whole).margin.size, solve(whole).notes) == (1, ())


def test_the_least_widening_is_where_a_conflict_ends():
    results = [r for seed in range(150) if (r := solve(random_model(seed))).status == "infeasible"]
    assert results
    for result in results:
        part = cpc_mp.conflict(result)
        least = solve(part).margin.least_widening
        assert solve(part, widen=least).status == "optimal"
        assert solve(part, widen=least * Fraction(999, 1000)).status == "infeasible"


def test_linprog_says_so_in_its_message():
    problem = {"c": [1, 1, 1], "A_eq": [[1, 1, 1]], "b_eq": [1], "bounds": (0, 1 / 3)}
    answer = linprog(**problem, floats="decimal")
    assert (answer.status, answer.result.margin.size) == (2, Fraction(1, 10**16))
    assert "only by rounding" in answer.message
    widened = linprog(**problem, widen=1e-9)
    assert (widened.status, widened.fun) == (0, 1 - Fraction(1, 10**9))
    assert "once widened by 1e-9" in widened.message
    assert list(widened.con) == [1 - sum(widened.x)] == [Fraction(1, 10**9)]


def test_a_model_that_is_unbounded_only_by_rounding():
    def arbitrage(price):
        columns = [Column("buy", -price), Column("sell", 1)]
        return Model(columns, [Row("stock", {"buy": 1, "sell": -3}, 0, 0)], maximize=True)

    assert "only by rounding" in solve(arbitrage(1 / 3), floats="decimal").message
    assert solve(arbitrage(1 / 3)).objective == 0
    assert solve(arbitrage(Fraction(1, 3))).status == "optimal"
    result = solve(arbitrage(0.33))
    assert (result.margin.size, result.notes) == (result.ray["sell"] / 100, ())


def test_widening_solves_the_loosened_model():
    def moved(bound, sign):
        return None if bound is None else bound + sign * Fraction(1, 8) * max(1, abs(bound))

    for model in map(random_model, range(40)):
        loose = Model(
            [Column(c.name, c.cost, moved(c.lower, -1), moved(c.upper, 1)) for c in model.columns],
            [
                Row(r.name, r.coefficients, moved(r.lower, -1), moved(r.upper, 1))
                for r in model.rows
            ],
            maximize=model.maximize,
            constant=model.constant,
        )
        result = solve(model, widen="1/8")
        assert (result.status, result.objective) == z3_answer(loose)


def test_a_widened_answer_never_passes_for_the_original(cli):
    model = transport(0)
    result = solve(model, widen="1e-9")
    assert "widened" in repr(result)
    assert "widened" in result._repr_html_()
    assert check(model, result.certificate, widen="1e-9")
    assert "widened by 1e-9, not the model as given" in check(model, result.certificate).reason
    assert not check(model, result.certificate, widen="1e-8")
    cpc_mp.write(model, "m.lp")
    for name in ("proof.json", "proof.vipr"):
        done = cli("solve", "m.lp", "--widen", "1e-9", "--certificate", name)
        assert done.out.startswith("status     optimal once widened")
        with open(name) as file:
            assert "widened" in file.read()
    assert cli("solve", "m.lp", "--widen", "1e-9", "--json").json["widened"] == "1/1000000000"
    refused = cli("check", "m.lp", "proof.json")
    assert (refused.status, "--widen 1e-9" in refused.err) == (1, True)
    accepted = cli("check", "m.lp", "proof.json", "--widen", "1e-9")
    assert (accepted.status, "widened by 1e-9" in accepted.out) == (0, True)


def test_widening_the_rows_is_another_model_than_widening_all(cli):
    model = transport(0)
    result = solve(model, widen_rows="1e-9")
    assert result.model.columns == model.columns
    assert result.model.rows == solve(model, widen="1e-9").model.rows
    assert check(model, result.certificate, widen_rows="1e-9")
    assert "in its rows, not" in check(model, result.certificate, widen="1e-9").reason
    cpc_mp.write(model, "m.lp")
    done = cli("solve", "m.lp", "--widen-rows", "1e-9", "--certificate", "proof.json")
    assert "each bound b of a row is looser" in " ".join(done.out.split())
    assert "--widen-rows 1e-9" in cli("check", "m.lp", "proof.json", "--widen", "1e-9").err
    assert cli("check", "m.lp", "proof.json", "--widen-rows", "1e-9").status == 0
    with pytest.raises(InputError, match="either"):
        solve(model, widen=1, widen_rows=1)


@pytest.mark.parametrize("option", ["widen", "widen_rows"])
@pytest.mark.parametrize("amount", [-1, True, "much", float("inf")])
def test_a_bad_amount_is_refused(option, amount):
    with pytest.raises(InputError, match=option):
        solve(transport(0), **{option: amount})


def decision_process(seed, number, states=6, actions=3):
    """The long-run shares of states and actions. One balance follows from the others."""
    rng, pairs = random.Random(seed), list(product(range(states), range(actions)))
    weights = {pair: [rng.randint(1, 99) for _ in range(states)] for pair in pairs}
    columns = [Column(f"x{s}_{a}", rng.randint(1, 9)) for s, a in pairs]
    rows = [Row("total", {column.name: 1 for column in columns}, 1, 1)]
    for t in range(states):
        flow = {f"x{s}_{a}": (s == t) - number(w[t]) / sum(w) for (s, a), w in weights.items()}
        rows.append(Row(f"state{t}", flow, 0, 0))
    return Model(columns, rows, maximize=True)


@pytest.mark.parametrize("number", [float, np.float32, mpmath.mpf])
def test_an_equation_that_rounding_made_real_is_loosened_or_else_told_of(number):
    misled = 0
    for seed in range(12):
        meant = z3_answer(decision_process(seed, Fraction))[1]
        model = decision_process(seed, number)
        assert abs(solve(model).objective - meant) < (1e-4 if number is np.float32 else 1e-12)
        exact = solve(model, floats="decimal")
        if exact.status != "optimal" or abs(exact.objective - meant) > 1e-3:
            misled += 1
            assert "perhaps only by rounding" in exact.message
    assert misled > 5


MEANT = [0.1, 4.5, 1e-30, 123456.789, 2.0**-60, 3 * 2.0**-12, 1e22, float(10**15 + 1), "1/3"]
MEANT += [np.float32(0.1), mpmath.mpf("0.1"), Fraction(11, 10) ** 15, "1." + "0" * 29 + "1"]
ROUNDED = [
    1 / 3,
    0.1 + 0.2,
    np.float32(1 / 3),
    2**0.5 * 1e25,
    "0.333333333333333",
    sympy.N(sympy.pi, 30),
]
ROUNDED += [Decimal(1) / 7, np.array(1 / 3), 0.1 + 0.2 - 0.3]


@pytest.mark.parametrize("value", MEANT + ROUNDED, ids=repr)
def test_each_way_in_tells_rounded_numbers_from_meant_ones(value):
    x, exact = sympy.Symbol("x"), Model([Column("x", 1)])
    results = [
        solve(Model([Column("x", value, 1)])),
        solve(Model([Column("x", 1, value)])),
        solve(Model([Column("x")], constant=value)),
        solve(exact.with_rows(Row("r", {"x": value}, 1))),
        solve(
            exact.with_rows(Row("r", {}, upper=1)).with_columns(coefficients={"x": {"r": value}})
        ),
        linprog([1], A_eq=[[1]], b_eq=[value]).result,
    ]
    if isinstance(value, float):
        results.append(cpc_mp.minimize(x, [x >= value]))
        results.append(linprog([value], bounds=(1, 2), floats="binary").result)
    is_rounded = any(value is other for other in ROUNDED)
    told = {(bool(r.notes or r.model.moved), "round" in r.message) for r in results}
    assert told == {(is_rounded,) * 2}


def test_a_number_that_is_made_exact_or_dropped_is_not_called_rounded():
    assert not linprog([1 / 3], bounds=(1, 2), floats="simplest").result.notes
    model = Model([Column("x", 1)], [Row("third", {"x": 1}, lower=1 / 3)])
    assert not solve(model.without_rows("third")).notes


@pytest.mark.parametrize(
    ("side", "is_rounded"),
    [("0.333333333333333", True), ("3.33333333333333e-1", True), ("0.3333", False), ("1/3", False)],
)
def test_the_summary_and_check_say_so_for_a_file(cli, side, is_rounded):
    Path("m.lp").write_text(f"Minimize\n 2.5 x\nSubject To\n r: x >= {side}\nEnd\n")
    done = cli("solve", "m.lp", "--certificate", "proof.json")
    assert ("as rounded" in done.out.splitlines()[0], "look rounded" in done.err) == (
        is_rounded,
    ) * 2
    assert ("as rounded" in cli("check", "m.lp", "proof.json").err) == is_rounded
    model = cpc_mp.read("m.lp")
    assert bool(solve(Model(model.columns, model.rows)).notes) == is_rounded


@pytest.mark.parametrize(("cost", "is_rounded"), [(1 / 3, True), (1, False)])
def test_our_own_file_keeps_what_is_rounded_and_what_is_not(tmp_path, cost, is_rounded):
    row = Row("r", {"x": Fraction(1, 1000003), "y": Fraction(5, 999983)}, lower=1)
    cpc_mp.write(Model([Column("x", cost), Column("y", 1)], [row]), tmp_path / "m.lp")
    assert bool(solve(cpc_mp.read(tmp_path / "m.lp")).notes) == is_rounded
