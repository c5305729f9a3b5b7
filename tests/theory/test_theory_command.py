"""The command `verify`."""

import json
import re

import pytest

import cpc_mp
from cpc_mp.cli import main

NAMES = [
    *("start", "feasible", "step", "cone", "rate", "sharp_rate", "alpha", "iteration_bound"),
    *("ordering", "ordering_literal", "verdict"),
]


@pytest.fixture
def command(capsys):
    def run(*words):
        status = main(["verify", *words])
        return status, *capsys.readouterr()

    return run


def test_known_errors_of_the_paper_leave_the_exit_status_alone(command):
    status, out, _ = command("problem1", "--algorithm", "A", "--gap", "1e-4", "--json")
    claims = {claim["name"]: claim for claim in json.loads(out)["claims"]}
    assert status == 0
    assert list(claims) == NAMES
    assert (claims["alpha"]["holds"], claims["alpha"]["expected"]) == (False, False)
    assert claims["alpha"]["counterexample"]["iteration"] == 1
    assert float(claims["alpha"]["margin"]) == pytest.approx(2 / 7 - 1 / 2)
    assert (claims["cone"]["holds"], claims["cone"]["counterexample"]) == (True, None)


def test_the_text_shows_every_claim_and_the_rival_alphas(command):
    status, out, _ = command("problem1", "--gap", "1e-4")
    assert status == 0
    _, promised, heading, apart, _ = out.split("\n\n")
    names = [re.findall(r"(?m)^\w+", part) for part in (promised, apart)]
    assert sorted(names[0] + names[1]) == sorted(NAMES)
    assert "ordering_literal" in names[1]
    assert "paper's wording" in " ".join(heading.split())
    assert "fails" not in out
    assert all(text in out for text in ("0.35", "0.125", "least margin", "move onto Ax = b"))


@pytest.mark.parametrize(
    "words",
    [
        "",
        "problem1",
        "problem1 --algorithm A --gap 1",
        "problem2 --algorithm E --gap 1e-3",
        "problem2 --dps 8 --gap 1e-30",
        "problem2 --d 2",
        "problem1 --theta 1e-90 --time-limit 0",
        "problem1 --theta 1e-90 --dps 400 --max-iterations 1",
    ],
)
def test_the_report_fits_80_columns(command, words):
    _, out, err = command(*words.split())
    assert 40 < max(map(len, (out + err).splitlines())) <= 80


def test_each_margin_says_what_it_measures(command):
    text = " ".join(command("problem1", "--gap", "1e-4")[1].split())
    meanings = re.findall(r"least margin \S+, at iterate \d+(: [a-z]+)?", text)
    assert len(meanings) == len(NAMES) - 1  # the verdict has no margin
    assert all(meanings)


def test_both_bounds_are_shown(command):
    facts = cpc_mp.info(cpc_mp.problem5(4))
    out = command("problem5", "--m", "4", "--max-iterations", "1")[1]
    assert f"by (11): at most {facts.iteration_bound} iterations" in out
    assert f": at most {facts.sharp_iteration_bound} iterations" in out
    assert "not positive, so beta* stands in" in command("problem1", "--gap", "1")[1]


def test_a_file_runs_d4(command, tmp_path):
    cpc_mp.write(cpc_mp.problem2(), tmp_path / "plan.lp")
    status, out, _ = command(str(tmp_path / "plan.lp"), "--gap", "1e-4", "--json")
    assert (status, json.loads(out)["algorithm"]) == (0, "D4")


def test_a_promised_claim_that_fails_exits_1(command, monkeypatch):
    from cpc_mp.interior import algorithms as method

    real = method.algorithm_a
    monkeypatch.setattr(
        method, "algorithm_a", lambda problem, point, beta: real(problem, point, beta / 2)
    )
    status, out, _ = command("problem1", "--algorithm", "A", "--max-iterations", "3")
    assert status == 1
    assert "FAILED: step, rate" in out


def test_too_few_digits_say_so(command):
    status, out, _ = command("problem2", "--dps", "8", "--gap", "1e-30")
    assert status == 1
    assert "not verified: too few digits" in out
    assert "FAILED" not in out


def test_limits(command):
    status, out, _ = command("problem2", "--max-iterations", "3", "--json")
    report = json.loads(out)
    assert (status, report["status"], report["iterations"]) == (0, "iteration_limit", 3)
    assert report["claims"][-1]["holds"] is None
    status, out, _ = command("problem2", "--time-limit", "0")
    assert status == 1
    assert "the time limit passed" in out


def test_without_a_problem_the_lemmas_are_proved(command):
    status, out, _ = command()
    assert status == 0
    assert "machine-checked" in out
    assert "argued in docs/method.md" in out
    assert all(claim["holds"] for claim in json.loads(command("--json")[1])["claims"])


@pytest.mark.parametrize(
    "words", [["--dps", "50"], ["--m", "3"], ["problem1", "--algorithm", "auto"]], ids=str
)
def test_bad_usage_exits_2(command, words):
    status, out, err = command(*words)
    assert (status, out) == (2, "")
    assert err.startswith("error: ")
