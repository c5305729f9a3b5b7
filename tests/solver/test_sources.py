"""Each source of a basis on its own, the prover, and the schedule that joins them."""

import json
import math
import random
import threading
from fractions import Fraction
from pathlib import Path

import families
import pytest
from random_models import is_vertex_if_any, random_model, z3_answer
from source_support import SETS, SMALL, assert_right, run_python

from cpc_mp import Column, Model, Row, problem3, solve
from cpc_mp.core.background import interruptibly, is_call_abandoned
from cpc_mp.core.clock import OutOfTime, time_limit
from cpc_mp.core.work import spend, without_pause, work_done
from cpc_mp.exact.linalg.arithmetic import EXACT
from cpc_mp.exact.presolve import Presolve
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, UPPER, Basis, Program
from cpc_mp.exact.prover import Prover
from cpc_mp.exact.simplex.method import crash_basis, simplex
from cpc_mp.exact.simplex.tableau import Tableau
from cpc_mp.solver.quick.schedule import SCHEDULE
from cpc_mp.solver.quick.sifting import suits_sifting

PLAN = Path(__file__).parents[2] / "examples" / "plan.lp"


@pytest.mark.sampled(2)
@SETS
@pytest.mark.parametrize("sources", ["exact-pivots", "simplex", "interior", "highs simplex"])
def test_each_source_agrees_with_z3(only, sources, names):
    only(*sources.split())
    for name in names:
        result = assert_right(name)
        if name in SMALL and result.status == "optimal":
            assert is_vertex_if_any(result.model, result.x), name


def test_a_tiny_file_needs_no_numpy():
    script = f"import sys, cpc_mp.cli; cpc_mp.cli.main(['solve', {str(PLAN)!r}]); "
    output = run_python(script + "print('numpy' in sys.modules)")
    assert "a basis from exact pivots" in output
    assert output.endswith("False\n")


def test_a_source_that_never_ends_starves_no_other(monkeypatch):
    def endless(_):
        while True:
            spend(10_000)
            yield None

    schedule = [e._replace(source=endless) if e.name == "highs" else e for e in SCHEDULE]
    monkeypatch.setattr("cpc_mp.solver.quick.schedule.SCHEDULE", schedule)
    assert_right("gains-90-90")


def tall_model(seed):
    """Two or three free columns, and tangents to a ball that may have a gap or be cut off."""
    rng = random.Random(seed)
    names, rows = ["x", "y", "z"][: rng.randint(2, 3)], []
    for i in range(rng.randint(40, 60)):
        entries = {name: rng.choice([-9, -5, -2, 1, 4, 7]) for name in names}
        if seed % 3 == 1:
            entries["x"] = abs(entries["x"])
        reach = math.isqrt(sum(a * a for a in entries.values()))
        rows.append(Row(f"r{i}", entries, upper=-reach if seed % 3 == 2 and i % 9 == 8 else reach))
    return Model([Column(name, rng.randint(1, 5), None) for name in names], rows)


def test_sifting_agrees_with_z3(only):
    only("simplex")
    statuses = set()
    for seed in range(24):
        result = solve(model := tall_model(seed))
        assert suits_sifting(Program.of(model))
        assert (result.status, result.objective) == z3_answer(model), seed
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def solved_with_work(model):
    start = work_done()
    return solve(model), work_done() - start


def test_sifting_spares_most_of_the_work_on_a_tall_model(only, monkeypatch):
    only("simplex")
    result, work = solved_with_work(model := families.sandwich(400))
    monkeypatch.setattr("cpc_mp.solver.quick.sifting._TALL", math.inf)
    plain, plain_work = solved_with_work(model)
    assert (result.status, result.objective) == ("optimal", plain.objective)
    assert 3 * work < plain_work


@pytest.mark.parametrize(
    ("name", "winner"),
    [("sandwich-400", "simplex"), ("moments-20", "simplex"), ("cauchy-60", "interior")],
)
def test_on_a_dense_model_the_schedule_costs_little_more_than_its_best_source(only, name, winner):
    result, work = solved_with_work(model := families.build(name))
    only(winner)
    alone, least_work = solved_with_work(model)
    assert (result.source, result.objective) == (winner, alone.objective)
    assert work < 2.5 * least_work


def test_the_same_input_gives_the_same_vertex_and_counts():
    model = families.cover(400)
    first, second = (solve(model, highs=False) for _ in range(2))
    assert (first.x, first.y, first.pivots) == (second.x, second.y, second.pivots)


def test_a_long_chain_has_its_closed_form():
    """The mean time from one rung to the next is s_k = 3 + 2 s_(k-1) + s_(k-2) + s_(k-3)."""
    steps = [0, 0, 0]
    for _ in range(400):
        steps.append(3 + 2 * steps[-1] + steps[-2] + steps[-3])
    assert solve(families.ladder(400)).objective == sum(steps)


@pytest.mark.parametrize("seed", range(150))
def test_the_prover_accepts_no_wrong_basis(seed):
    model, rng = random_model(seed, 3), random.Random(seed)
    program, (status, objective) = Program.of(model), z3_answer(model)
    prove, sense = Prover(program), -1 if model.maximize else 1
    for _ in range(30):
        sides = [BASIC] * program.m + rng.choices([LOWER, UPPER, NONBASIC_FREE], k=program.n)
        rng.shuffle(sides)
        if answer := prove(Basis(sides, rng.choice([None, rng.randrange(len(sides))]))):
            assert answer.status == status
            value = sum(c * x for c, x in zip(program.cost, answer.x, strict=False))
            assert status != "optimal" or sense * Fraction(str(value)) + model.constant == objective


@pytest.mark.parametrize("seed", range(150))
def test_a_basis_comes_back_through_presolve_with_the_same_point(seed):
    program = Program.of(random_model(seed, 7))
    presolve, tableau = Presolve(program), Tableau(program, EXACT)
    small = Tableau(presolve.reduced, EXACT)
    small.load(Basis.of_slacks(presolve.reduced))
    basis = without_pause(simplex(small, None, math.inf))
    restored = presolve.restore_basis(basis)
    tableau.load(restored)
    assert [s == BASIC for s in tableau.sides] == [s == BASIC for s in restored.sides]
    answer = Prover(presolve.reduced)(basis)
    if answer.status == "optimal" and not presolve.answer:
        assert [tableau.z.get(j, 0) for j in range(program.n)] == presolve.restore(answer).x


def test_a_checkpoint_keeps_the_basis(tmp_path, monkeypatch):
    model, path = families.gains(90), tmp_path / "run.json"
    whole, exchange = solve(model, highs=False), Tableau.exchange

    def run_out_of_time(tableau, *arguments):
        exchange(tableau, *arguments)
        if tableau.pivots == whole.pivots - 10:
            raise OutOfTime

    with monkeypatch.context() as patch:
        patch.setattr(Tableau, "exchange", run_out_of_time)
        assert solve(model, highs=False, checkpoint=path, time_limit=99).status == "time_limit"
    assert json.loads(path.read_text())["state"]["basis"].count("B") == 90
    resumed = solve(model, highs=False, checkpoint=path)
    assert resumed.objective == whole.objective
    assert resumed.pivots < whole.pivots / 2
    again = solve(model, checkpoint=path)
    assert (again.source, again.x) == ("checkpoint", resumed.x)


def test_the_time_limit_does_not_wait_for_compiled_code():
    release = threading.Event()
    with time_limit(0), pytest.raises(OutOfTime):
        interruptibly(release.wait)
    assert is_call_abandoned()
    release.set()


def test_a_built_in_problem_can_take_the_quick_route():
    result = solve(problem3(), algorithm="auto")
    assert (result.objective, result.source, result.iterations) == (2600, "exact-pivots", 0)


def test_the_crash_basis_holds_each_free_column_in_the_row_that_it_dominates():
    columns = [Column("x", 1, None), Column("y", 1, None), Column("z", 1)]
    rows = [
        Row("mostly_y", {"x": 1, "y": 9}, 1),
        Row("mostly_z", {"x": 1, "y": 1, "z": 9}, 1),
        Row("mostly_x", {"x": 9, "z": 1}, None, 5),
    ]
    sides = crash_basis(Program.of(Model(columns, rows))).sides
    assert list(sides) == [BASIC, BASIC, LOWER, LOWER, BASIC, UPPER]
    assert crash_basis(Program.of(problem3())) is None
