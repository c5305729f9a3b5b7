"""z3 confirms that each conflict is infeasible, and has no spare member."""

import random
from dataclasses import replace

import pytest
from random_models import random_model, z3_answer

from cpc_mp import Certificate, Column, InputError, Model, Row, check, conflict, problem2, solve


def without_each_member(part):
    for row in part.rows:
        yield part.without_rows(row.name)
    for items, changed in ((part.rows, part.with_rows), (part.columns, part.with_columns)):
        for item in items:
            for side in ("lower", "upper"):
                if getattr(item, side) is not None:
                    yield changed(replace(item, **{side: None}))


def confirm(model, part):
    assert z3_answer(part)[0] == "infeasible"
    assert all(z3_answer(rest)[0] == "optimal" for rest in without_each_member(part))
    for items, look_up in ((part.rows, model.row), (part.columns, model.column)):
        for item in items:
            whole = look_up(item.name)
            assert item.lower in (None, whole.lower)
            assert item.upper in (None, whole.upper)
            assert getattr(item, "coefficients", None) == getattr(whole, "coefficients", None)


def overfull(seed):
    """Far more rows than columns, so that many conflicts overlap."""
    rng = random.Random(seed)
    columns = [Column(f"x{j}", 0, rng.choice([0, None]), rng.choice([3, None])) for j in range(5)]
    rows = [
        Row(f"r{i}", {c.name: rng.randint(-3, 3) for c in columns}, lower=rng.randint(1, 4))
        for i in range(25)
    ]
    return Model(columns, rows)


@pytest.mark.parametrize("seeds", [300, pytest.param(3000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("options", [{}, {"backend": "float64"}], ids=["quick", "interior"])
def test_no_member_is_spare(options, seeds):
    results = [solve(random_model(seed, 8), **options) for seed in range(seeds)]
    infeasible = [result for result in results if result.status == "infeasible"]
    assert len(infeasible) > seeds / 20
    for result in infeasible:
        confirm(result.model, conflict(result))


def test_a_proof_that_mixes_several_conflicts_is_cut_down_to_one():
    for seed in range(6):
        model = overfull(seed)
        first = solve(model)
        second = solve(model.without_rows(next(k for k, y in first.y.items() if y)))
        y = {name: value + second.y.get(name, 0) for name, value in first.y.items()}
        mixed = Certificate("infeasible", y=y)
        assert check(model, mixed)
        part = conflict(replace(first, certificate=mixed))
        confirm(model, part)
        assert len(part.rows) < sum(map(bool, y.values()))


@pytest.mark.parametrize(
    "model",
    [
        Model([Column("x", 1, 2, 1), Column("y")]),
        Model([Column("x")], [Row("r", {"x": 1}, 2, 1)]),
        Model([Column("x")], [Row("r", {}, 2, 1)]),
        Model([Column("x")], [Row("r", {}, -1, -2)]),
        Model([Column("x")], [Row("r", {}, 1, -1)]),
        Model([Column("x")], [Row("r", {}, 1, 1)]),
    ],
)
def test_crossed_bounds_and_empty_rows(model):
    confirm(model, conflict(model))


def test_without_a_conflict_there_is_an_error():
    with pytest.raises(InputError, match="no conflict: it is feasible"):
        conflict(problem2())
    with pytest.raises(TimeoutError):
        conflict(overfull(0), time_limit=0)
    with pytest.raises(InputError, match="needs a proof"):
        conflict(overfull(0), max_iterations=0)
    with pytest.raises(TypeError, match="unknown option 'timelimit'"):
        conflict(solve(overfull(0)), timelimit=1)


def test_widen_is_never_ignored():
    model = Model([Column("x")], [Row("r", {"x": 1}, upper=-1)])
    with pytest.raises(InputError, match="the model widened by 2 has no conflict"):
        conflict(model, widen=2)
    with pytest.raises(InputError, match="this result is about the model as given"):
        conflict(solve(model), widen=2)
    assert conflict(solve(model, widen="1/4"), widen="1/4").row("r").upper == -0.75
