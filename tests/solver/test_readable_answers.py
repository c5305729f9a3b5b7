"""Answers as people read them."""

import re
import time
from fractions import Fraction
from pathlib import Path

import mpmath
import sympy

import cpc_mp
from cpc_mp import Column, Model, Row, to_mpmath
from cpc_mp.analysis.multipliers import proved

LONG = Fraction(10**70 + 1, 7 * 10**70)


def test_a_long_fraction_leads_with_as_many_decimals_as_are_asked_for(cli):
    Path("m.lp").write_text(f"min x st c: {LONG.denominator} x >= {LONG.numerator} end")
    assert "objective  0.142857142857 (from a fraction" in cli("solve", "m.lp").out
    with mpmath.workdps(200):
        decimal = mpmath.nstr(mpmath.mpf(LONG.numerator) / LONG.denominator, 100)
    for words in (("solve", "--certificate", "p.json"), ("check", "p.json"), ("compare",)):
        assert decimal in cli(words[0], "m.lp", *words[1:], "--digits", 100).out
    assert cli("solve", "m.lp", "--digits", 0).status == 2
    assert re.search(r"L +\d+\.\d{25}", cli("info", "problem2", "--digits", 30).out)
    assert "0.142857142857 (" in repr(cpc_mp.solve(cpc_mp.read("m.lp")))


def test_an_answer_in_mpmaths_numbers():
    answer = to_mpmath(cpc_mp.linprog([-1], [[3]], [1]), dps=60)
    root = to_mpmath(cpc_mp.solve(Model([Column("x", 1, sympy.sqrt(2))])), dps=60)
    assert (answer.status, type(answer.nit), mpmath.mp.dps) == (0, int, 15)
    with mpmath.workdps(60):
        assert answer.fun == -answer.x[0] == answer.ineqlin.marginals[0] == -mpmath.mpf(1) / 3
        assert root.objective == root.x["x"] == mpmath.sqrt(2)
    assert to_mpmath(Fraction(1, 3)) == mpmath.mpf(1) / 3


def test_a_stopped_result_shows_its_bound():
    result = cpc_mp.solve(cpc_mp.problem2(), max_iterations=60)
    assert re.fullmatch(
        r"<Result: iteration_limit, but the objective is at least .*>", repr(result)
    )
    assert "at least" in result._repr_html_()


def test_no_objective_is_called_feasible(cli):
    Path("m.lp").write_text("min 0 x st c: x >= 2 end")
    assert cli("solve", "m.lp", "--certificate", "p.json").out.startswith("status  feasible")
    assert cli("check", "m.lp", "p.json").out == "valid: the model is feasible\n"


def test_compare_drops_the_folders_that_its_files_share(cli):
    for folder in ("deep/a", "deep/b"):
        Path(folder).mkdir(parents=True)
        Path(folder, "m.lp").write_text("min x st c: x >= 2 end")
    out = cli("compare", "deep/a/m.lp", "deep/b/m.lp", "--csv", "runs.csv").out
    assert re.findall(r"(?m)^\S*m\.lp", out) == ["a/m.lp", "b/m.lp"]
    assert "deep/a/m.lp" in Path("runs.csv").read_text()


def test_a_long_chain_is_shortened_in_a_few_solves(monkeypatch):
    rows = [Row(f"r{i}", {f"x{i + 1}": 1, f"x{i}": -1}, 1) for i in range(200)]
    result, solves = (
        cpc_mp.solve(Model([Column(f"x{i}", int(i == 200)) for i in range(201)], rows)),
        [],
    )
    monkeypatch.setattr("cpc_mp.analysis.shorten.proved", lambda *a: solves.append(1) or proved(*a))
    assert (len(cpc_mp.shorten(result).y), len(solves) < 40) == (200, True)


def test_writing_a_proof_keeps_to_the_time_limit(cli, monkeypatch):
    monkeypatch.setattr("cpc_mp.cli.proof_file._LEAST_SECONDS", 0)
    monkeypatch.setattr(
        "cpc_mp.cli.proof_file.time", type("Late", (), {"monotonic": lambda: time.monotonic() + 99})
    )
    for name, status in (("p.tex", 1), ("p.json", 0)):
        done = cli("solve", "klee-minty", "--certificate", name, "--time-limit", 50)
        assert (done.status, Path(name).exists(), "optimal" in done.out) == (
            status,
            not status,
            True,
        )
