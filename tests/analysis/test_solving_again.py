"""Changed copies of a model, and solving them from a guess."""

import pickle
import random
from dataclasses import replace
from fractions import Fraction

import families
import pytest
import sympy
from random_models import is_vertex_if_any, random_model, z3_answer

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, solve
from cpc_mp.exact.linalg.lifting import LiftingSolver
from cpc_mp.exact.program import Program
from cpc_mp.exact.prover import Prover
from cpc_mp.exact.simplex.warm_tableau import WarmTableau

PLAN = Model(
    [Column("chairs", 3), Column("tables", "4.5", upper=10)],
    [
        Row("wood", {"chairs": 1, "tables": 3}, upper=10),
        Row("work", {"chairs": 2, "tables": 1}, upper=7),
    ],
    maximize=True,
)


def test_a_copy_equals_the_model_that_is_built_whole():
    stools, paint = Column("stools", 1), Row("paint", {"chairs": 1, "stools": 2}, upper=4)
    changed = (
        PLAN.with_columns(stools, coefficients={"stools": {"wood": "1/2"}, "tables": {"wood": 0}})
        .with_rows(paint)
        .with_columns(replace(PLAN.column("chairs"), cost=2))
        .without_rows("work")
    )
    wood = Row("wood", {"chairs": 1, "stools": "1/2"}, upper=10)
    columns = [Column("chairs", 2), PLAN.columns[1], stools]
    assert changed == Model(columns, [wood, paint], maximize=True)
    assert pickle.loads(pickle.dumps(changed)).row("paint") == paint
    assert (len(PLAN.rows), PLAN.row("wood").coefficients["tables"]) == (2, 3)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: PLAN.row("chairs"), "has no row 'chairs'"),
        (lambda: PLAN.without_rows("paint"), "has no row 'paint'"),
        (lambda: PLAN.with_rows(Row("r", {"desks": 1})), "unknown column 'desks'"),
        (lambda: PLAN.with_rows(Row("r", {}), Row("r", {})), "two rows are named 'r'"),
        (lambda: PLAN.with_rows([Row("r", {})]), "is a list, not a Row"),
        (lambda: PLAN.with_columns(coefficients={"desks": {"wood": 1}}), "no column 'desks'"),
        (lambda: PLAN.with_columns(coefficients={"chairs": {"wood": "much"}}), "row 'wood'"),
    ],
)
def test_a_bad_change_is_refused_by_name(change, words):
    with pytest.raises(InputError, match=words):
        change()


def changed_at_random(result, label, rng):
    model = result.model
    column = rng.choice(model.columns)
    kind = rng.choice(["cut"] * 6 + ["cost", "bound", "column", "drop", "sense"])
    if kind == "cut":
        rows = []
        for k in range(rng.randint(1, 2)):
            entries = {c.name: rng.randint(-2, 2) for c in model.columns}
            now = sum(a * result.x.get(name, 0) for name, a in entries.items()) // 1
            rows.append(Row(f"{label}_{k}", entries, rng.choice([None, now - 1, now]), now))
        return model.with_rows(*rows)
    if kind == "column":
        entries = {row.name: rng.randint(-2, 2) for row in model.rows}
        return model.with_columns(Column(label, rng.randint(-2, 2)), coefficients={label: entries})
    if kind == "drop" and model.rows:
        return model.without_rows(rng.choice(model.rows).name)
    if kind == "sense":
        return replace(model, maximize=not model.maximize)
    return model.with_columns(
        replace(column, **{"cost" if kind == "cost" else "upper": rng.randint(-1, 3)})
    )


@pytest.mark.parametrize("seeds", [30, pytest.param(1500, marks=pytest.mark.slow)])
def test_chains_of_changes_agree_with_z3(seeds):
    """Each step goes on from any earlier result, so no solve may disturb the one it began from."""
    sources = set()
    for seed in range(seeds):
        rng, results = random.Random(seed), [solve(random_model(seed, 8))]
        for step in range(8):
            earlier = rng.choice([r for r in results if r.status == "optimal"][-2:] or results)
            result = solve(changed_at_random(earlier, f"new{step}", rng), guess=earlier)
            assert (result.status, result.objective) == z3_answer(result.model), seed
            results.append(result)
            sources.add((result.source, result.status))
        assert result.status != "optimal" or is_vertex_if_any(result.model, result.x), seed
    assert sources >= {("guess", status) for status in ("optimal", "infeasible", "unbounded")}


def changed_in_place(model, label, rng):
    """Changes that keep the matrix, or add to it. The objective is one that takes many pivots."""
    column, row = rng.choice(model.columns), rng.choice(model.rows)
    kind = rng.choice(["cost", "objective", "bound", "side", "column", "row"])
    if kind == "objective":
        return model.with_columns(*(replace(c, cost=rng.randint(0, 30)) for c in model.columns))
    if kind == "side":
        side = rng.randint(-5, 20)
        return model.with_rows(replace(row, lower=rng.choice([None, side]), upper=side))
    if kind == "column":
        entries = {row.name: rng.choice([-1, 1, 2]) for row in rng.sample(model.rows, 3)}
        new = Column(label, rng.randint(-1, 9), rng.choice([None, 0, 1]), rng.choice([None, 9]))
        return model.with_columns(new, coefficients={label: entries})
    if kind == "row":
        return model.with_rows(Row(label, {column.name: 1, model.columns[-1].name: 1}, upper=9))
    key, value = ("cost", rng.randint(-3, 30)) if kind == "cost" else ("upper", rng.randint(1, 9))
    return model.with_columns(replace(column, **{key: value}))


@pytest.mark.parametrize("seeds", [4, pytest.param(150, marks=pytest.mark.slow)])
def test_changes_to_a_larger_model_go_on_in_the_kept_factors(monkeypatch, seeds):
    """With HiGHS's pivots or without, no basis has to be proved, and no earlier result suffers."""
    first, sources = solve(families.stock(80)), set()
    for seed in range(seeds):
        rng, results = random.Random(seed), [first]
        for step in range(10):
            earlier = rng.choice([first, *results[-3:]])
            model = changed_in_place(earlier.model, f"new{step}", rng)
            model = changed_in_place(model, f"more{step}", rng)
            with monkeypatch.context() as patch:
                patch.setattr(Prover, "__call__", lambda *_: pytest.fail("a basis was proved"))
                patch.setattr(Program, "of", lambda *_: pytest.fail("the program was made anew"))
                result, again = (solve(model, guess=earlier) for _ in range(2))
            assert result == again
            assert not any("HiGHS" in note for note in result.notes)
            assert (result.status, result.objective) == z3_answer(model), seed
            results.append(result)
            sources.add(result.source)
        for kept in (result._warm_start.solved.tableau for result in results):
            fresh = WarmTableau(kept.program, kept.basis())
            assert (kept.z, kept.y, kept.d) == (fresh.z, fresh.y, fresh.d), seed
    assert sources == {"guess", "highs"}


def test_a_dear_basis_is_solved_only_on_the_side_that_a_change_touches(monkeypatch):
    first, lifted, tiny = solve(families.packing(30)), [], Fraction(1, 10**9)
    model = first.model
    for method in (LiftingSolver.solve, LiftingSolver.solve_transposed):

        def counted(*arguments, method=method):
            lifted.append(method.__name__)
            return method(*arguments)

        monkeypatch.setattr(LiftingSolver, method.__name__, counted)
    idle, used = (next(c for c in model.columns if bool(first.x[c.name]) == k) for k in (0, 1))
    tight = next(row for row in model.rows if first.y[row.name])
    for changed, expected in [
        (model.with_columns(replace(idle, cost=idle.cost - 1)), set()),
        (model.with_rows(Row("loose", {used.name: 1}, lower=-1)), set()),
        (model.with_columns(replace(used, cost=used.cost + tiny)), {"solve_transposed"}),
        (model.with_rows(replace(tight, upper=tight.upper + tiny)), {"solve"}),
    ]:
        lifted.clear()
        result = solve(changed, guess=first)
        assert set(lifted) == expected
        afresh = solve(changed)
        assert (result.x, result.y) == (afresh.x, afresh.y)


@pytest.mark.parametrize("name", ["packing-30", "cauchy-24"])
def test_chains_of_changes_to_a_dear_basis_agree_with_fresh_solves(name):
    rng, results = random.Random(0), [solve(families.build(name))]
    assert results[0]._warm_start.solved.solutions
    for step in range(25):
        earlier = rng.choice([result for result in results if result.status == "optimal"][-3:])
        model = changed_in_place(earlier.model, f"new{step}", rng)
        result, afresh = solve(model, guess=earlier), solve(model)
        assert (result.status, result.objective) == (afresh.status, afresh.objective), step
        assert result == solve(model, guess=earlier)
        results.append(result)


def test_highs_may_take_a_turn_amid_the_pivots_from_a_guess(monkeypatch):
    first = solve(families.stock(120))
    first = replace(first, _warm_start=replace(first._warm_start, suits_highs=False))
    monkeypatch.setattr("cpc_mp.core.work.Budget.FIRST_ROUND", 1000)
    monkeypatch.setattr("cpc_mp.core.work.Budget.QUICK_PASSES", 0)
    monkeypatch.setattr(WarmTableau, "move_to", lambda *_: pytest.fail("the tableau is in use"))
    model = first.model.with_columns(*(replace(c, cost=50 - c.cost) for c in first.model.columns))
    result = solve(model, guess=first)
    assert (result.source, result.status, result.objective) == ("highs", *z3_answer(model))


def test_a_basis_that_a_change_leaves_optimal_is_the_source_on_a_tiny_model():
    rows = [Row("cap", {"x": 3, "y": 1}, upper=2), Row("less", {"y": 1, "x": -1}, upper=0)]
    first = solve(Model([Column("x", 1, None), Column("y", 1, None)], rows, maximize=True))
    result = solve(first.model.with_rows(replace(rows[0], upper=3)), guess=first)
    assert (result.source, result.objective) == ("guess", Fraction(3, 2))


def test_a_changed_entry_beside_a_new_column_is_not_overlooked():
    model = Model([Column("x", 1)], [Row("r", {"x": 1}, upper=6)], maximize=True)
    other = model.with_columns(Column("y", 1), coefficients={"y": {"r": 3}, "x": {"r": 2}})
    assert solve(other, guess=solve(model)).objective == 3


@pytest.mark.parametrize("name", ["stock-120", "gains-40", "packing-20"])
def test_cuts_take_few_pivots_from_the_previous_result(name):
    rng, previous, warm, cold = random.Random(1), solve(families.build(name)), 0, 0
    for k in range(12):
        column = rng.choice([column for column, value in previous.x.items() if value > 0])
        model = previous.model.with_rows(Row(f"cut{k}", {column: 2}, upper=previous.x[column]))
        result, afresh = solve(model, guess=pickle.loads(pickle.dumps(previous))), solve(model)
        assert (result.status, result.objective) == (afresh.status, afresh.objective)
        report = result.guess
        assert (report.worst_row, report.row_violation) == (f"cut{k}", previous.x[column])
        warm, cold = warm + result.pivots, cold + afresh.pivots
        previous = result if result.status == "optimal" else previous
    assert 4 * warm < cold


@pytest.mark.parametrize("highs", [True, False])
def test_a_bad_guess_costs_only_time(highs):
    statuses = ["basic", "lower", "upper", "fixed", "free"]
    for seed, model in enumerate([*map(random_model, range(60)), families.stock(120)]):
        rng, answer = random.Random(seed), z3_answer(model)
        basis = solve(PLAN).basis._make(
            {item.name: rng.choice(statuses) for item in items}
            for items in (model.columns, model.rows)
        )
        point = {column.name: rng.choice([0, -1e300, rng.random()]) for column in model.columns}
        for guess in (basis, point):
            result = solve(model, guess=guess, highs=highs)
            assert (result.status, result.objective) == answer, seed
            assert result.guess or guess is basis


def test_a_guess_is_graded_exactly():
    report = solve(PLAN, guess={"chairs": -0.1, "tables": 3.4}).guess
    assert (report.objective, report.objective_error) == (15, Fraction(-33, 10))
    assert (report.worst_row, report.row_violation) == ("wood", Fraction(1, 10))
    assert (report.worst_column, report.bound_violation) == ("chairs", Fraction(1, 10))
    rounded = solve(PLAN, guess={"chairs": 2.2000001, "tables": 2.5999999})
    assert (rounded.source, rounded.pivots, rounded.guess.worst_row) == ("guess", 0, "work")
    assert solve(PLAN).guess is None


def test_an_interior_method_only_grades_the_guess():
    result = solve(PLAN, guess=solve(PLAN).basis, algorithm="mehrotra")
    assert (result.source, result.guess.objective_error) == ("interior", 0)
    assert "only graded" in result.notes[0]


@pytest.mark.parametrize(
    ("guess", "words"),
    [
        ({"desks": 1}, "another model: this one has no column 'desks'"),
        (solve(cpc_mp.problem1(), algorithm="auto"), "another model: this one has no column 'x1'"),
        (solve(replace(PLAN, rows=[replace(r, name=r.name + "s") for r in PLAN.rows])), "'woods'"),
        ({"chairs": float("nan")}, "the guess for column 'chairs'"),
        ([1, 2], "not a list"),
        ("absent.sol", "cannot read the guess absent.sol"),
    ],
)
def test_a_guess_that_cannot_be_used_is_refused(guess, words):
    with pytest.raises(InputError, match=words):
        solve(PLAN, guess=guess)


def test_the_adapters_take_their_own_results():
    first = cpc_mp.linprog([-1, -1], [[1, 2], [3, 1]], [4, 6])
    again = cpc_mp.linprog([-1, -1], [[1, 2], [3, 1], [1, 0]], [4, 6, 1], guess=first)
    assert (again.fun, again.nit, again.result.guess.worst_row) == (Fraction(-5, 2), 1, "ub2")
    x, y = sympy.symbols("x y", nonnegative=True)
    rows = [x + 2 * y <= 4, 3 * x + y <= 6]
    best = cpc_mp.maximize(x + y, rows)
    for guess in (best, best.x):
        again = cpc_mp.maximize(x + y, [*rows, x <= 1], guess=guess)
        assert (again.objective, again.guess.worst_row) == (Fraction(5, 2), "c2")
        assert again.activities[rows[1]] == Fraction(9, 2)


def test_a_change_in_the_wrong_form_says_which_form_is_right():
    model = Model([Column("x")], [Row("r", {"x": 1}, upper=1)])
    with pytest.raises(InputError, match="must map each column's name"):
        model.with_columns(Column("y"), coefficients=[1])
    with pytest.raises(InputError, match="a column goes by its name, a str, not by a Symbol"):
        model.column(sympy.Symbol("x"))
    with pytest.raises(InputError, match="a row goes by its name, a str, not by a Row"):
        model.without_rows(model.row("r"))


def test_values_by_dummy_symbol_are_a_guess():
    x, y = sympy.Dummy("x"), sympy.Dummy("x")
    first = cpc_mp.maximize(x + y, [x <= 1, y <= 2])
    assert cpc_mp.maximize(x + y, [x <= 1, y <= 5], guess=first.x).guess.objective_error == -3
