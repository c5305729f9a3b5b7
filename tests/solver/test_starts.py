"""Runs on the model itself: from its central path, or from a user's point."""

from fractions import Fraction

import pytest
import z3
from random_models import items_with_entries, random_model, z3_answer

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, problem1, problem2, problem3

OWN = ([Fraction(2, 3), Fraction(1, 3)], [0], Fraction(2, 3))  # on the path of problem 1


def test_the_centre_of_problem_1_is_its_closed_form():
    """The range is 1, and x_1 (1 - u) = x_2 (2 - u) = 1 gives u^2 - u - 1 = 0."""
    path = cpc_mp.CentralPath(problem1(), start="centre", dps=50)
    (x, u, mu), golden = path.start, path.mp.phi
    assert (path.m, path.n, mu) == (1, 2, 1)
    assert max(abs(u[0] - (1 - golden)), abs(x[0] - 1 / golden)) < 1e-49


def test_mu_starts_at_the_range_of_the_objective():
    model = problem3()
    worst = z3_answer(Model(model.columns, model.rows, maximize=True))[1]
    first = next(cpc_mp.iterates(model, start="centre"))
    assert (first.mu, len(first.x)) == (worst - 2600, 16)
    assert abs(first.x * first.g / first.mu - 1).max() < 1e-40


@pytest.mark.parametrize("algorithm", ["A", "B", "C4", "Dinf", "E", "short-step", "mty"])
def test_every_algorithm_runs_from_either_start(algorithm):
    options = {"algorithm": algorithm, "gap": "1e-6"}
    assert cpc_mp.solve(problem2(), start="centre", **options).objective == -150
    assert cpc_mp.solve(problem1(), start=OWN, **options).objective == 1


def has_interior(model):
    """Some point has every inequality slack, and the objective worsens along every ray."""
    x = {column.name: z3.Real(column.name) for column in model.columns}

    def linear(entries):
        return z3.Sum([z3.RealVal(0)] + [z3.RealVal(str(a)) * x[k] for k, a in entries.items()])

    point, ray, slack_grows = z3.Solver(), z3.Solver(), []
    for item, entries in items_with_entries(model):
        for sign, bound in ((1, item.lower), (-1, item.upper)):
            if bound is not None:
                slack = sign * (linear(entries) - z3.RealVal(str(bound)))
                point.add(slack == 0 if item.lower == item.upper else slack > 0)
                ray.add(sign * linear(entries) >= 0)
                slack_grows += [sign * linear(entries) > 0] * (item.lower != item.upper)
    cost = linear({c.name: -c.cost if model.maximize else c.cost for c in model.columns})
    ray.add(cost <= 0, z3.Or(cost < 0, *slack_grows))
    return bool(slack_grows) and point.check() == z3.sat and ray.check() == z3.unsat


@pytest.mark.parametrize("seed", range(80))
def test_z3_agrees_on_the_interior_and_the_optimum(seed):
    model = random_model(seed, size=4, spread=seed % 2 * 40)
    options = {"algorithm": "mty", "start": "centre", "backend": "flint"}
    if has_interior(model):
        assert cpc_mp.solve(model, **options).objective == z3_answer(model)[1]
    else:
        with pytest.raises(InputError, match="has no interior"):
            cpc_mp.solve(model, **options)


def test_the_centre_is_found_where_the_data_span_hundreds_of_digits():
    first = next(cpc_mp.iterates(cpc_mp.tropical(4, "1e128"), start="centre", dps=600))
    assert abs(first.mu / 10**256 - 1) < 1e-100
    assert abs(first.x * first.g / first.mu - 1).max() < 1e-100


def test_free_variables_do_not_cost_the_interior():
    columns = [Column("a", 1, None, None), Column("b", 2, None, None)]
    sides = [({"a": 1, "b": 1}, 1), ({"a": -1, "b": 1}, -3), ({"b": -1}, -5)]
    model = Model(columns, [Row(f"r{i}", row, low, None) for i, (row, low) in enumerate(sides)])
    result = cpc_mp.solve(model, start="centre")
    assert (result.objective, result.x, result.notes) == (0, {"a": 2, "b": -1}, ())


@pytest.mark.parametrize(
    ("cost", "row", "reason"),
    [
        (1, Row("r", {"a": 1, "b": 1}, None, 0), "inequalities strictly"),
        (1, Row("r", {"a": 1, "b": 1}, None, -1), "inequalities strictly"),
        (0, Row("r", {"a": 1, "b": 1}, 1, None), "no u has"),
        (-1, Row("r", {"a": 1, "b": 1}, 1, None), "no u has"),
    ],
)
def test_a_model_with_no_interior_says_so(cost, row, reason):
    with pytest.raises(InputError, match=f"has no interior.*{reason}"):
        cpc_mp.solve(Model([Column("a", cost), Column("b", 1)], [row]), start="centre")


def test_an_iterate_is_a_start():
    run = list(cpc_mp.iterates(problem2(), algorithm="C4", start="centre", gap="1e-6"))
    rest = list(cpc_mp.iterates(problem2(), algorithm="C4", start=run[5], gap="1e-6"))
    assert len(rest) == len(run) - 5
    assert abs(rest[-1].mu / run[-1].mu - 1) < 1e-6


def test_a_start_in_doubles_is_put_on_the_plane():
    first = next(cpc_mp.iterates(problem1(), start=([0.7, 0.3], [0.0], 0.65), dps=50))
    assert abs(sum(first.x) - 1) < 1e-49


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("middle", "centre"),
        (([1, 1, 1], [0], 1), "3 entries in x"),
        (([1, 0], [0], 1), "not interior: x_2 = 0"),
        (([0.5, 0.5], [1.5], 1), "not interior: g_1 = -0.5"),
        (([1, 1], [0], 1), "row 1 of Ax = b is missed by 1"),
        (([0.5, 0.5], [0], 100), "outside the cone of D4"),
        (([0.5, 0.5], [0], 0), "mu must be positive"),
        ([0.5, 0.5], "neither"),
    ],
)
def test_a_bad_start_is_refused(start, message):
    with pytest.raises(InputError, match=message):
        cpc_mp.solve(problem1(), start=start)


@pytest.mark.parametrize("start", ["centre", "extended"])
def test_the_gap_of_e_bounds_its_error(start):
    solved = 0
    for model in (problem2(), problem3(), *map(cpc_mp.problem5, (3, 5)), cpc_mp.klee_minty(5)):
        best = cpc_mp.solve(model, algorithm="auto").objective
        for gap in ("0.1", "0.005", "1e-6"):
            result = cpc_mp.solve(model, algorithm="E", start=start, gap=gap, exact=False)
            if result.status == "approximate":
                solved += 1
                assert abs(result.objective - best) <= result.gap <= Fraction(gap)
    assert solved > 10
