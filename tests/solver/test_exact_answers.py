from dataclasses import replace
from fractions import Fraction
from math import factorial

import pytest
from hard_models import code_bound, flattest, nearly_singular, ring
from random_models import is_vertex_if_any, random_model, z3_answer

import cpc_mp
from cpc_mp import Column, Model, Row, solve
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.crossover import crossover

ALGORITHMS = ["A", "B", "C2", "C4", "C8", "Cinf", "D2", "D4", "D8", "Dinf", "E", "mehrotra", "auto"]
ALGORITHMS += ["short-step", "mty"]
TINY = Fraction(1, 10**50)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("model", "optimum"),
    [
        (cpc_mp.problem1(), 1),
        (cpc_mp.problem2(), -150),
        (cpc_mp.problem3(), 2600),
        (cpc_mp.problem4(6), 6),
        (cpc_mp.problem5(6), 2**5 * (2**6 - 1)),
        pytest.param(cpc_mp.problem4(18), 18, marks=pytest.mark.slow),
        pytest.param(cpc_mp.problem5(18), 2**17 * (2**18 - 1), marks=pytest.mark.slow),
    ],
)
def test_the_papers_problems_under_every_algorithm(model, optimum, algorithm):
    result = solve(model, algorithm=algorithm)
    assert (result.status, result.objective, result.notes) == ("optimal", optimum, ())


def agree_with_z3(seeds, size, spread, **options):
    statuses = set()
    for seed in seeds:
        model = random_model(seed, size, spread)
        result = solve(model, **options)
        assert (result.status, result.objective) == z3_answer(model), f"seed {seed}"
        assert result.status != "optimal" or is_vertex_if_any(model, result.x), f"seed {seed}"
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


RANDOM_RUNS = [
    (600, 6, 0, {}),
    (120, 5, 0, {"backend": "mixed"}),
    (60, 5, 20, {"backend": "mixed", "algorithm": "E"}),
    (200, 8, 30, {}),
    (30, 14, 6, {}),
    (120, 6, 0, {"algorithm": "mehrotra"}),
    (80, 6, 0, {"dps": 40}),
    (80, 6, 0, {"gap": "1e-40"}),
    (130, 5, 0, {"algorithm": "D4", "backend": "flint"}),
    (80, 5, 0, {"algorithm": "E", "backend": "flint"}),
    (40, 5, 0, {"algorithm": "C2"}),
    (25, 4, 15, {"algorithm": "Dinf", "backend": "flint"}),
]


@pytest.mark.sampled(2)
@pytest.mark.parametrize(("count", "size", "spread", "options"), RANDOM_RUNS)
def test_random_models_agree_with_z3(count, size, spread, options):
    agree_with_z3(range(count), size, spread, **options)


@pytest.mark.slow
@pytest.mark.parametrize(("count", "size", "spread", "options"), RANDOM_RUNS)
def test_thousands_of_random_models_agree_with_z3(count, size, spread, options):
    agree_with_z3(range(count, 8 * count), size, spread, **options)


def test_multipliers_are_the_rates_of_the_objective():
    columns = [Column("a", 3), Column("b", 5), Column("c", 1)]
    rows = [Row("p", {"a": 2, "b": 7, "c": 5}, upper=31), Row("q", {"a": -4, "b": -3}, lower=-23)]
    result = solve(Model(columns, rows, maximize=True, constant=2))
    step = Fraction(1, 1000)
    moved = [replace(rows[0], upper=31 + step), replace(rows[1], lower=-23 + step)]
    for i, row in enumerate(moved):
        other = Model(columns, [row, rows[1 - i]], maximize=True, constant=2)
        assert z3_answer(other)[1] - result.objective == step * result.y[row.name]
    assert result.reduced_costs == {"a": 0, "b": 0, "c": 1 - 5 * result.y["p"]}


def test_a_nearly_singular_model():
    assert list(solve(nearly_singular(30)).x.values()) == list(range(1, 31))


@pytest.mark.parametrize(("n", "distance", "words"), [(23, 7, 2**12), (63, 3, 2**57)])
def test_the_bounds_of_the_golay_and_hamming_codes(n, distance, words):
    assert solve(code_bound(n, distance)).objective == words


def test_the_precision_climbs_and_says_so():
    result = solve(flattest(30), max_iterations=1000)
    assert result.objective == Fraction(factorial(30), 2**30)
    assert result.backend == "flint"
    assert "digits were too few" in result.notes[0]


@pytest.mark.parametrize("cells", [600, 601])
@pytest.mark.parametrize("options", [{}, {"highs": False}, {"max_iterations": 1000}])
def test_a_large_sparse_model_with_ties_ends_at_a_vertex(cells, options):
    result = solve(ring(cells), **options)
    assert result.objective == Fraction(cells, 2)
    assert set(result.x.values()) == ({Fraction(1, 2)} if cells % 2 else {0, 1})


def test_ties_are_broken_by_perturbation_when_pushes_are_too_many(monkeypatch):
    monkeypatch.setattr("cpc_mp.exact.finish._MOST_CHEAP_PUSHES", 0)
    estimates = []

    def recording(tableau, estimate, most_pushes):
        estimates.append(estimate)
        return crossover(tableau, estimate, most_pushes)

    monkeypatch.setattr("cpc_mp.exact.finish.crossover", recording)
    result = solve(ring(300), max_iterations=1000)
    assert (result.objective, set(result.x.values())) == (150, {0, 1})
    # The interior method ends in the middle of the face, and the perturbed one near a vertex.
    halves = [{round(2 * float(x)) for x in estimate.values[:300]} for estimate in estimates]
    assert halves == [{1}, {0, 2}]


@pytest.mark.parametrize("algorithm", ["auto", "mehrotra", "D4", "E"])
@pytest.mark.parametrize("room", [-TINY, 0, TINY])
def test_feasibility_is_decided_far_below_any_tolerance(algorithm, room):
    rows = [Row("cap", {"a": 3, "b": 1}, upper=1 + room), Row("need", {"a": 6, "b": 2}, lower=2)]
    result = solve(Model([Column("a", -1), Column("b", -1)], rows), algorithm=algorithm)
    assert result.objective == (None if room < 0 else -1 - room)
    assert result.status == ("infeasible" if room < 0 else "optimal")


def test_an_optimum_beyond_the_start_makes_d_grow():
    rows = [Row("r", {"far": Fraction(1, 10**25), "near": 2}, upper=3)]
    result = solve(Model([Column("far", 1), Column("near")], rows, maximize=True), algorithm="D4")
    assert result.objective == 3 * 10**25
    assert "too small" in result.notes[0]


def test_numbers_beyond_the_range_of_doubles():
    huge = 10**5000
    rows = [Row("p", {"a": huge, "b": 1}, upper=huge), Row("q", {"a": 1, "b": huge}, upper=huge)]
    result = solve(Model([Column("a", 1), Column("b", 1)], rows, maximize=True))
    assert result.objective == Fraction(2 * huge, huge + 1)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_model_with_nothing_in_it(algorithm):
    assert solve(Model([], constant=5), algorithm=algorithm).objective == 5
    assert solve(Model([], [Row("r", {}, lower=1)]), algorithm=algorithm).status == "infeasible"


def test_only_the_rows_that_conflict_are_named():
    rows = [
        Row("fine", {"a": 1, "c": 2}, 1, 9),
        Row("more", {"a": 1, "b": -1}, lower=1),
        Row("tight", {"a": 1, "b": 1, "c": 1}, 4, 4),
        Row("less", {"a": 2, "b": -2}, upper=1),
    ]
    result = solve(Model([Column(name, 1, None) for name in "abc"], rows))
    assert {name for name, value in result.y.items() if value} == {"more", "less"}


def test_editing_a_result_leaves_its_proof_whole():
    result = solve(cpc_mp.problem2(), algorithm="auto")
    result.x["x2"] = result.y["u2"] = 7
    assert cpc_mp.check(result.model, result.certificate)


def test_an_answer_that_fails_the_check_is_never_given(monkeypatch):
    monkeypatch.setattr(
        "cpc_mp.solver.quick.schedule.solve_quickly", lambda *_: Answer("optimal", [0, 1], [2])
    )
    result = solve(cpc_mp.problem1(), algorithm="auto")
    assert (result.status, result.objective, result.certificate) == ("check_failed", None, None)


@pytest.mark.parametrize("exact", [True, False])
def test_infeasibility_above_the_gap_that_was_asked_for_ends_the_climb(exact):
    rows = [Row("cap", {"a": 3, "b": 1}, upper=1 - TINY), Row("need", {"a": 6, "b": 2}, lower=2)]
    model = Model([Column("a", -1), Column("b", -1)], rows)
    assert solve(model, gap="1e-90", exact=exact).status == "infeasible"
