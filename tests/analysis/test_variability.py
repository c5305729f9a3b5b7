"""Each column's least and greatest value, and solves that keep an earlier tableau, against z3."""

import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import families
import pytest
from random_models import random_model, z3_answer
from sympy import sqrt

from cpc_mp import Column, InputError, Model, Row, face, problem3, solve, variability


def test_the_ends_are_those_of_z3():
    for seed in range(60):
        model = random_model(seed, 4)
        if z3_answer(model)[0] == "infeasible":
            with pytest.raises(InputError, match="infeasible"):
                variability(model)
            continue
        for name, ends in variability(model).items():
            assert ends == z3_ends(model, name)


def z3_ends(model, name):
    columns = [replace(c, cost=int(c.name == name)) for c in model.columns]
    return tuple(z3_answer(Model(columns, model.rows, maximize=m))[1] for m in (False, True))


def pathways(seed):
    """Balances of two or three fluxes, so that many are tied, blocked or without an end."""
    rng = random.Random(seed)
    columns = [
        Column(f"v{j}", 0, rng.choice([0, 0, 0, -7, None]), rng.choice([0, 5, 9, None, None]))
        for j in range(9)
    ]
    rows = []
    for i in range(6):
        used = rng.sample(columns, rng.choice([2, 2, 3]))
        rows.append(Row(f"m{i}", {c.name: rng.choice([-2, -1, 1, 3]) for c in used}, 0, 0))
    return Model(columns, rows)


@pytest.mark.parametrize("seeds", [15, pytest.param(400, marks=pytest.mark.slow)])
def test_tied_and_blocked_columns_have_the_ends_of_z3(seeds):
    for seed in range(seeds):
        model = pathways(seed)
        names = [column.name for column in model.columns[seed % 3 :]]
        assert variability(model, names) == {name: z3_ends(model, name) for name in names}, seed


def test_a_chain_and_the_blocked_columns_take_one_solve_each(monkeypatch):
    def counted(*arguments, **options):
        results.append(solve(*arguments, **options))
        return results[-1]

    results = []
    monkeypatch.setattr(sys.modules[variability.__module__], "solve", counted)
    chain = [Row(f"r{j}", {f"x{j}": 2, f"x{j + 1}": -1}, 0, 0) for j in range(20)]
    columns = [Column(f"{letter}{j}") for letter in "xy" for j in range(21)]
    ends = [Row("top", {"x0": 1}, 1, 3), Row("shut", {f"y{j}": 1 for j in range(21)}, upper=0)]
    found = variability(Model(columns, chain + ends))
    assert all(found[f"x{j}"] == (2**j, 3 * 2**j) and found[f"y{j}"] == (0, 0) for j in range(21))
    assert len(results) <= 4  # a first point, two ends of the chain, and the sum


def test_over_the_optima_and_over_a_field():
    model = Model(
        [Column("x", 1), Column("y", sqrt(2)), Column("z", -1)],
        [Row("r", {"x": 1, "y": sqrt(2)}, upper=2)],
        maximize=True,
    )
    assert variability(model) == {"x": (0, 2), "y": (0, sqrt(2)), "z": (0, None)}
    assert variability(face(solve(model)).model, "z") == {"z": (0, 0)}


def test_a_hidden_zero_ties_no_columns():
    zero = (1 + sqrt(2)) ** 2 - 3 - 2 * sqrt(2)
    rows = [Row("r", {"x": 1, "y": zero}, 1, 1), Row("s", {"y": 1, "z": 1}, 2, 5)]
    model = Model([Column("x", 0, 1, 1), Column("y"), Column("z", upper=1)], rows)
    assert variability(model) == {"x": (1, 1), "y": (1, 5), "z": (0, 1)}


def test_processes_and_threads_give_the_same():
    expected = variability(problem3())
    with ThreadPoolExecutor(2) as executor:
        assert variability(problem3(), executor=executor) == expected
    assert list(variability(problem3(), jobs=2).items()) == list(expected.items())
    with pytest.raises(TimeoutError):
        variability(problem3(), time_limit=0)
    with pytest.raises(InputError, match="no column 'w'"):
        variability(problem3(), ["w"])


def test_the_command_line(cli):
    Path("m.lp").write_text("max x + y\nst\n a: x + y <= 2\n b: z >= x + 1\nend\n")
    found = cli("solve", "m.lp", "--variability", "--json").json["variability"]
    assert found == {
        "x": {"lower": "0", "upper": "2"},
        "y": {"lower": "0", "upper": "2"},
        "z": {"lower": "1", "upper": None},
    }
    assert cli("solve", "m.lp", "--variability", "--show", "z").out.split()[-3:] == [
        "z",
        "1",
        "inf",
    ]


def changed(model, rng):
    """Another cost, bound, side or sense, or another row."""
    other = random_model(rng.randrange(10**6))
    column, like = rng.choice(model.columns), rng.choice(other.columns)
    kind = rng.choice(["cost", "bounds", "sides", "sense", "row"])
    if kind == "cost":
        return model.with_columns(replace(column, cost=like.cost))
    if kind == "sides" and model.rows:
        return model.with_rows(replace(rng.choice(model.rows), lower=like.lower, upper=like.upper))
    if kind == "sense":
        return Model(model.columns, model.rows, maximize=not model.maximize)
    if kind == "row":
        return model.with_rows(Row(f"n{len(model.rows)}", {column.name: 1}, like.lower, like.upper))
    return model.with_columns(replace(column, lower=like.lower, upper=like.upper))


def test_chains_of_changes_from_a_kept_tableau():
    kept = 0
    for seed in range(50):
        rng, result = random.Random(seed), solve(random_model(seed))
        for _ in range(6):
            model = changed(changed(result.model, rng), rng)
            again = solve(model, guess=result)
            assert (again.status, again.objective) == z3_answer(model), seed
            kept += again.source == "guess"
            result = rng.choice([result, again])  # an earlier tableau must be left as it was
    assert kept > 100


def test_a_pickled_result_is_still_a_guess():
    result = solve(model := families.stock(60))
    assert solve(model, guess=pickle.loads(pickle.dumps(result))).source == "guess"
