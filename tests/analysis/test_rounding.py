"""Models that lack an optimum only by rounding in their data, and widening them."""

import random
from fractions import Fraction

import pytest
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
def test_rounded_shares_get_a_note_whose_advice_works(rounded):
    models = [model for seed in range(50) if imbalance(model := transport(seed, rounded))]
    assert len(models) > 20
    for model in models:
        result = solve(model)
        assert result.status == "infeasible"
        assert result.margin.size == imbalance(model) * max(map(abs, result.y.values()))
        assert "rounding" in result.message
        advice = result.notes[-1].partition("widen=")[2].split()[0]
        assert solve(model, widen=advice).status == "optimal"


def test_a_true_contradiction_gets_its_size_and_no_note():
    for seed in range(20):
        result = solve(transport(seed, shortage=1e-9))
        assert float(result.margin.relative) == pytest.approx(2e-9, rel=1e-5)
        assert not result.notes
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
    answer = linprog(**problem)
    assert (answer.status, answer.result.margin.size) == (2, Fraction(1, 10**16))
    assert "widen=" in answer.message
    widened = linprog(**problem, widen=1e-9)
    assert (widened.status, widened.fun) == (0, 1 - Fraction(1, 10**9))
    assert "once widened by 1e-9" in widened.message
    assert list(widened.con) == [1 - sum(widened.x)] == [Fraction(1, 10**9)]


def test_a_model_that_is_unbounded_only_by_rounding():
    def arbitrage(price):
        columns = [Column("buy", -price), Column("sell", 1)]
        return Model(columns, [Row("stock", {"buy": 1, "sell": -3}, 0, 0)], maximize=True)

    assert "unbounded only by rounding" in solve(arbitrage(1 / 3)).notes[0]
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


@pytest.mark.parametrize("amount", [-1, True, "much", float("inf")])
def test_a_bad_amount_is_refused(amount):
    with pytest.raises(InputError, match="widen"):
        solve(transport(0), widen=amount)
