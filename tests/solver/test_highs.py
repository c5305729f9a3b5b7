"""HiGHS as a source of bases: when it is asked, what it finds, and when it misbehaves."""

import gc
import random
import threading
import time
from dataclasses import replace
from fractions import Fraction

import families
import pytest
from random_models import is_vertex_if_any, random_model, z3_answer
from source_support import SETS, assert_right, model_and_answer, run_python

import cpc_mp
from cpc_mp import solve
from cpc_mp.exact.program import BASIC, LOWER, UPPER, Basis, Program
from cpc_mp.solver.quick.doubles import Doubles
from cpc_mp.solver.quick.highs_model import HighsModel
from cpc_mp.solver.quick.schedule import SCHEDULE


@SETS
def test_highs_with_nothing_behind_it_is_right_or_silent(only, names):
    only("highs")
    proved = 0
    for name in names:
        model, answer = model_and_answer(name)
        result = solve(model)
        assert (result.status, result.objective) in (answer, ("too_few_digits", None)), name
        proved += result.certificate is not None
    assert proved >= len(names) / 4  # doubles cannot hold the rest


def test_refinement_decides_ties_far_below_the_tolerance_of_highs(only):
    only("highs")
    assert assert_right("level-90-90").source == "highs"


@pytest.mark.parametrize("digits", [12, 20, 30])
def test_refinement_tells_costs_apart_far_beyond_doubles(monkeypatch, digits):
    schedule = [entry for entry in SCHEDULE if entry.name == "highs"]
    monkeypatch.setattr("cpc_mp.solver.quick.schedule.SCHEDULE", schedule)
    ranks = random.Random(digits).sample(range(20), 20)
    columns = [cpc_mp.Column(f"x{k}", 1 + Fraction(k, 10**digits)) for k in ranks]
    result = cpc_mp.solve(cpc_mp.Model(columns, [cpc_mp.Row("r", {c.name: 3 for c in columns}, 1)]))
    assert (result.source, result.x["x0"]) == ("highs", Fraction(1, 3))


def scrambled(basis):
    return Basis(random.Random(0).sample(basis.sides, len(basis.sides)))


FAULTS = {
    "missing": lambda basis: None,
    "wrong": scrambled,
    "too large": lambda basis: Basis([BASIC] * len(basis.sides)),
    "too small": lambda basis: Basis([UPPER] * len(basis.sides)),
    "falsely infeasible": lambda basis: Basis(basis.sides, basis.sides.index(BASIC)),
    "falsely unbounded": lambda basis: Basis(basis.sides, basis.sides.index(LOWER)),
    # The first columns of the network are parallel in pairs or form cycles.
    "singular": lambda basis: Basis(sorted(basis.sides, key=abs)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_basis_from_highs_costs_only_time(monkeypatch, fault):
    def suggest(highs):
        suggestion = honest(highs)
        basis = suggestion and FAULTS[fault](suggestion.basis)
        return basis and suggestion._replace(basis=basis)

    honest = HighsModel.suggest
    monkeypatch.setattr(HighsModel, "suggest", suggest)
    assert assert_right("level-50-50").source in ("simplex", "interior")


def test_a_race_gives_one_answer_whichever_thread_is_slow(monkeypatch):
    """The lead is cut, so that the interior method takes part."""
    monkeypatch.setattr("cpc_mp.solver.quick.highs_runs._LEAST_LEAD", 0)
    monkeypatch.setattr("cpc_mp.solver.quick.highs_runs._LEAD_PER_ROW", 0)
    monkeypatch.setattr("cpc_mp.solver.quick.highs_runs._SHORT_COLUMN", 0)
    model, run, answers, methods = families.cover(1500), HighsModel._run, [], set()

    def late(highs):
        methods.add(method := highs._highs.getOptionValue("solver")[1])
        time.sleep(0.5 * (method == slow))
        return run(highs)

    monkeypatch.setattr(HighsModel, "_run", late)
    for slow in ("simplex", "ipx", None):  # noqa: B007
        answers.append(solve(model))
    assert methods == {"simplex", "ipx"}
    assert answers[0] == answers[1] == answers[2]


def test_a_changed_program_rounds_as_a_new_one_does():
    model = families.stock(40)
    Doubles.of(program := Program.of(model))
    column = replace(model.columns[1], cost="1/3", lower=None, upper=10**400)
    row = replace(model.rows[0], lower=None, upper="1/7")
    kept = Doubles.of(program.with_changes({1: column, program.n: row}, maximize=False))
    new = Doubles.of(Program.of(model.with_columns(column).with_rows(row)))
    assert [part.tolist() for part in kept] == [part.tolist() for part in new]
    assert Doubles.of(program).cost[1] == model.columns[1].cost


def test_a_silent_highs_starves_no_other_source(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr("cpc_mp.solver.quick.highs_model._SILENT_SECONDS", 0.01)
    monkeypatch.setattr("highspy.Highs.run", lambda _: release.wait())
    try:
        assert assert_right("level-50-50").source in ("simplex", "interior")
    finally:
        release.set()
        for thread in threading.enumerate():
            if thread.name == "cpc_mp call":
                thread.join()


def test_far_bounds_count_where_they_bind():
    for seed in range(150):
        model = random_model(seed)
        far = [
            replace(
                c,
                lower=-(10**21) if c.lower is None else c.lower,
                upper=10**21 if c.upper is None else c.upper,
            )
            for c in model.columns
        ]
        result = solve(model := model.with_columns(*far))
        assert (result.status, result.objective) == z3_answer(model)
        assert result.status != "optimal" or is_vertex_if_any(model, result.x)


def test_a_highs_that_raises_is_noted_and_passed_over(monkeypatch):
    def crash(_):
        raise RuntimeError("vector::reserve")

    monkeypatch.setattr("highspy.Highs.run", crash)
    assert "vector::reserve" in assert_right("level-50-50").notes[0]


def test_a_highs_that_cannot_be_imported_is_noted_and_passed_over():
    script = "import sys, cpc_mp; sys.modules['highspy'] = None; "
    script += (
        "r = cpc_mp.solve(cpc_mp.problem4(90), algorithm='auto'); print(r.objective, *r.notes)"
    )
    assert run_python(script).startswith("90 HiGHS could not be used")


@pytest.mark.parametrize(
    "options",
    [
        {"highs": False},
        {"dps": 30},
        {"gap": "1e-9"},
        {"exact": False},
        {"backend": "flint"},
        {"max_iterations": 500},
        {"algorithm": "mehrotra"},
        {"algorithm": "E", "backend": "flint", "d": 10**6},
    ],
)
def test_only_the_quick_route_asks_highs(monkeypatch, options):
    monkeypatch.setattr("highspy.Highs", lambda: pytest.fail("HiGHS was asked"))
    model = families.stock(60)
    assert abs(solve(model, **options).objective - z3_answer(model)[1]) < 1


def test_the_output_names_each_stage_and_the_source(cli):
    families.write(families.stock(200), "stock.mps")
    done = cli("solve", "stock.mps", "-v")
    assert "a basis from HiGHS" in done.out
    assert done.err.splitlines() == [
        "stage: HiGHS",
        "stage: proving the basis from highs",
        "stage: checking the proof",
    ]
    assert cli("solve", "stock.mps", "--no-highs", "--json").json["source"] == "simplex"


def test_no_highs_object_outlives_its_solve():
    assert assert_right("level-90-90").source == "highs"
    gc.collect()
    assert not any(type(item) is HighsModel for item in gc.get_objects())
