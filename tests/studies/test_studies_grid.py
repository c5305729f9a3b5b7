import json
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from multiprocessing import get_context

import mpmath
import pytest

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, compare, problem1, problem2, solve
from cpc_mp.solver.solve import solve_observed
from cpc_mp.theory import verification
from cpc_mp.theory.studies import cell

GRID = {"algorithm": ["B", "D4", "E"], "theta": ["0.5", 0.9], "dps": [30, 60], "gap": "1e-8"}


@pytest.fixture(scope="module")
def serial():
    return compare([problem1(), problem2()], **GRID)


@pytest.fixture
def solved(monkeypatch):
    """The algorithm of each run that is really made."""
    calls = []

    def counting(model, observer, options):
        calls.append(options["algorithm"])
        return solve_observed(model, observer, options)

    monkeypatch.setattr(cell, "solve_observed", counting)
    return calls


def test_each_row_is_the_run_that_solve_makes(serial):
    settings = [(a, t) for a in ("B", "D4") for t in (Fraction(1, 2), Fraction(9, 10))]
    assert [(r.problem, r.algorithm, r.theta, r.dps) for r in serial.rows] == [
        (problem, *setting, dps)
        for problem in ("problem1", "problem2")
        for setting in (*settings, ("E", None))
        for dps in (30, 60)
    ]
    for row in serial.rows:
        model = getattr(cpc_mp, row.problem)()
        result = solve(model, algorithm=row.algorithm, theta=row.theta, dps=row.dps, gap="1e-8")
        assert (row.status, row.iterations, row.gap) == ("optimal", result.iterations, result.gap)
        assert row.objective == {"problem1": 1, "problem2": -150}[row.problem]
    assert serial.ok


@pytest.mark.thorough
def test_processes_and_threads_give_the_same_rows(serial):
    models = [problem1(), problem2()]
    assert compare(models, jobs=2, **GRID) == serial
    with ThreadPoolExecutor(4) as threads:
        assert compare(models, executor=threads, **GRID) == serial
        assert threads.submit(int, "3").result() == 3
    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        assert compare(models, executor=processes, **GRID) == serial


def test_numbers_of_any_length_and_precision_reach_workers_and_the_checkpoint(tmp_path, solved):
    model = Model([Column("x", -1)], [Row("r", {"x": 3}, upper=10**5000)])
    with mpmath.workdps(40):
        problems, theta = [model, problem1()], mpmath.mpf(2) / 3
        first = compare(problems[1], theta=theta, jobs=2)
        assert first == compare(problems[1], theta=theta)
    study = compare(model, jobs=2, checkpoint=tmp_path / "cells")
    assert study.rows[0].objective == Fraction(-(10**5000), 3)
    assert compare(model, checkpoint=tmp_path / "cells") == study
    assert solved == ["D4"]
    assert "a fraction of 5,002 digits" in repr(study.rows) + str(study)
    assert f"-1{'0' * 5000}/3" in study.table("csv")


def test_labels_tell_problems_apart():
    def labels(problems):
        return [row.problem for row in compare(problems, algorithm="auto").rows]

    unnamed = Model([Column("x", 1)])
    assert labels([problem1(), unnamed, problem1()]) == ["problem1 #1", "#2", "problem1 #3"]
    assert labels({"a": unnamed, "b": unnamed}) == ["a", "b"]


def test_repeats_run_once(solved):
    compare(problem1(), algorithm=["d4", "D_4", "mehrotra"], theta=[0.9, "9/10", None])
    assert solved == ["D4", "mehrotra"]


def test_a_failing_run_is_a_row_and_only_a_crash_is_tried_again(monkeypatch, solved, tmp_path):
    counting = cell.solve_observed

    def crashing(model, observer, options):
        if options["algorithm"] == "B":
            raise MemoryError
        return counting(model, observer, options)

    options = {"algorithm": ["A", "B", "C4"], "theta": 0.9, "checkpoint": tmp_path / "cells"}
    monkeypatch.setattr(cell, "solve_observed", crashing)
    study = compare(problem1(), **options)
    assert [row.status for row in study.rows] == ["refused", "failed", "optimal"]
    assert "beta <= 0" in study.rows[0].message
    assert "problem1, B, theta 0.9: MemoryError" in study.table()
    assert not study.ok
    monkeypatch.setattr(cell, "solve_observed", counting)
    assert compare(problem1(), **options).rows[1].status == "optimal"
    assert solved == ["A", "C4", "B"]


def test_limits_apply_to_each_run():
    study = compare([problem1(), problem2()], max_iterations=3)
    assert [(row.status, row.iterations) for row in study.rows] == [("iteration_limit", 3)] * 2
    assert compare(problem2(), time_limit=0).rows[0].status == "time_limit"


def test_an_executor_that_has_shut_down_fails_its_rows():
    threads = ThreadPoolExecutor(1)
    threads.shutdown()
    (row,) = compare(problem1(), executor=threads).rows
    assert row.status == "failed"
    assert "after shutdown" in row.message


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"algorithm": ["D4", "C3"]}, InputError, "p must be even"),
        ({"algorithm": []}, InputError, "algorithm is an empty list"),
        ({"theta": [0.5, 1]}, InputError, "theta must lie"),
        ({"dps": [30, 2.5]}, InputError, "dps must be a whole number"),
        ({"d": [1, 2]}, InputError, r"d: '\[1, 2\]'"),
        ({"time_limit": -1}, InputError, "time_limit"),
        ({"max_iterations": -1}, InputError, "max_iterations"),
        ({"jobs": 0}, InputError, "jobs must be"),
        ({"jobs": 2, "executor": ThreadPoolExecutor(1)}, InputError, "not both"),
        ({"executor": "dask"}, TypeError, "get_executor"),
        ({"trace": "steps.csv"}, TypeError, "unknown option 'trace'"),
        ({"problems": []}, InputError, "no problems"),
        ({"problems": "plan.lp"}, TypeError, r"read\(path\)"),
    ],
)
def test_bad_options_are_refused_before_any_run(options, error, message, solved):
    with pytest.raises(error, match=message):
        compare(**{"problems": problem1()} | options)
    assert solved == []


def test_a_checkpoint_serves_only_the_very_same_run(tmp_path, solved):
    same = {"problems": problem1(), "algorithm": "C4", "checkpoint": tmp_path / "cells"}
    first = compare(**same)
    other = Model([Column("x1", 3), Column("x2", 2)], problem1().rows, name="problem1")
    changes = [{"problems": other}, {"theta": 0.5}, {"dps": 40}, {"d": 300}, {"h": 10**6}]
    changes += [{"gap": "1e-9"}, {"exact": False}, {"max_iterations": 2}, {"time_limit": 99}]
    changes += [{"backend": "flint"}, {"verify": True}, {"beta": "sharp"}]
    for count, change in enumerate(changes, 2):
        compare(**same | change)
        assert len(solved) == count
    solved.clear()
    wider = compare(**same | {"algorithm": ["C4", "D4"]})
    assert (wider.rows[0], solved) == (first.rows[0], ["D4"])


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:-20], "damaged"),
        (lambda text: text.replace('"objective": "1"', '"objective": "2"'), "checksum"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version"),
        (lambda text: json.dumps({"format": "cpc_mp checkpoint"}), "not a cpc_mp study"),
    ],
)
def test_a_damaged_checkpoint_is_refused_and_left_alone(tmp_path, damage, message):
    path = tmp_path / "cells.json"
    compare(problem1(), checkpoint=path)
    path.write_text(damaged := damage(path.read_text()))
    with pytest.raises(InputError, match=rf"cells\.json .*{message}"):
        compare(problem1(), checkpoint=path)
    assert path.read_text() == damaged


def test_a_stored_checkpoint_of_version_1_still_resumes(tmp_path, request, solved):
    path = tmp_path / "cells.json"
    path.write_bytes(request.path.with_name("study_checkpoint_v1.json").read_bytes())
    (row,) = compare(problem2(), dps=30, checkpoint=path).rows
    assert (row.status, row.objective, solved) == ("optimal", -150, [])


def test_verification_applies_to_the_papers_algorithms():
    study = compare(problem1(), algorithm=["C4", "mehrotra"], gap="1e-6", verify=True)
    assert [row.verified for row in study.rows] == [True, None]


def test_a_run_that_breaks_a_claim_is_not_ok(monkeypatch):
    verify = verification.verify

    def with_a_wider_cone(model, **options):
        return verify(model, cpc_mp.iterates(model, **options | {"theta": "0.99"}), **options)

    monkeypatch.setattr(verification, "verify", with_a_wider_cone)
    study = compare(problem2(), algorithm="C4", theta=0.1, gap="1e-6", verify=True)
    assert (study.rows[0].status, study.rows[0].verified, study.ok) == ("optimal", False, False)
    assert "cone" in study.rows[0].message


def test_rows_differ_by_their_findings_but_not_their_seconds(serial):
    row = serial.rows[0]
    assert replace(row, seconds=1e9) == row != replace(row, iterations=0)
