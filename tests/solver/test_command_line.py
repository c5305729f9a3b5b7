import csv
import os
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest

import cpc_mp
from cpc_mp import Column, Model, Row
from cpc_mp.cli import COMMANDS

PLAN = Path(__file__).parents[2] / "examples" / "plan.lp"
COMMAND = [sys.executable, "-m", "cpc_mp"]


def test_json_holds_exact_strings(cli):
    answer = cli("solve", PLAN, "--json").json
    assert (answer["status"], answer["objective"]) == ("optimal", "81")
    assert answer["x"] == {"bread": "9", "cake": "6"}
    assert answer["y"] == {"oven": "13/7", "flour": "3/7", "butter": "0", "orders": "0"}


@pytest.mark.parametrize(
    ("words", "route"),
    [
        ([PLAN], ("auto", "exact", None)),
        ([PLAN, "--max-iterations", 99], ("mehrotra", "float64", 15)),
        ([PLAN, "--trace", "run.csv"], ("mehrotra", "float64", 15)),
        ([PLAN, "--backend", "flint"], ("mehrotra", "flint", 38)),
        ([PLAN, "--dps", 33], ("mehrotra", "mpmath", 33)),
        ([PLAN, "--algorithm", "mehrotra"], ("mehrotra", "mpmath", 38)),
        ([PLAN, "--algorithm", "cinf", "--dps", 50], ("Cinf", "mpmath", 50)),
        ([PLAN, "--theta", "1/2", "--dps", 50], ("D4", "mpmath", 50)),
        (["problem2"], ("D4", "mpmath", 40)),
        (["problem2", "--backend", "flint"], ("D4", "flint", 40)),
    ],
)
def test_which_route_runs(cli, words, route):
    answer = cli("solve", *words, "--json").json
    assert (answer["algorithm"], answer["backend"], answer["dps"]) == route


@pytest.mark.parametrize("algorithm", ["D4", "E", "auto"])
def test_no_exact_stops_at_the_gap(cli, algorithm):
    words = ["--algorithm", algorithm, "--gap", "1e-30", "--no-exact"]
    done = cli("solve", PLAN, *words, "--json")
    assert (done.status, done.json["status"]) == (0, "approximate")
    assert abs(Fraction(done.json["objective"]) - 81) < Fraction(1, 10**29)
    assert abs(Fraction(done.json["y"]["oven"]) - Fraction(13, 7)) < Fraction(1, 10**28)


def test_the_trace_and_the_log_have_a_line_for_each_iterate(cli):
    words = ["--algorithm", "A", "--d", 1, "--gap", "5e-6", "--trace", "run.csv", "-v"]
    log = cli("solve", "problem1", *words).out.splitlines()[:92]
    rows = list(csv.DictReader(Path("run.csv").read_text().splitlines()))
    assert [int(row["iteration"]) for row in rows] == list(range(91))
    # At n = 4 and theta = 1/2, (11) gives beta = 1/7.
    assert [float(row["mu"]) for row in rows] == pytest.approx([(6 / 7) ** k for k in range(91)])
    assert len({len(line) for line in log}) == 1


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("solve problem1 --theta 1", "between 0 and 1"),
        ("solve problem1 --theta 0", "between 0 and 1"),
        ("solve problem1 --theta 0,5", "decimal comma"),
        ("solve problem1 --algorithm C3", "p must be even"),
        ("solve problem1 --algorithm simplex", "choose A, B"),
        ("solve problem1 --algorithm A --theta 0.9", "--beta sharp"),
        ("solve problem1 --dps 2", "at least 5"),
        ("solve problem1 --dps 1e9", "limit of 100,000"),
        ("solve problem1 --dps 50 --backend float64", "--backend flint"),
        ("solve problem1 --gap 0", "positive"),
        ("solve problem1 --d 10^10^10", "not a number"),
        ("solve problem1 --m 4", "problem4 and problem5"),
        ("solve problem5 --m 1e9", "limit of 10,000"),
        ("solve problem5 --m 2.5", "whole number"),
        ("solve problem6", "problem1 to problem5"),
        ("solve absent.mps", "absent.mps"),
        ("solve problem1 --time-limit -1", "negative"),
        ("solve problem1 --trace absent/run.csv", "folder does not exist"),
        ("solve problem1 --certificate .", "is a folder"),
        ("solve problem1 --trace same --checkpoint same", "already uses"),
        ("solve problem1 --no-exact --certificate proof.json", "drop one"),
        ("solve problem1 --colour", "--help"),
        ("check problem1 absent.json", "absent.json"),
        ("convert problem1 model.txt", ".mps or .lp"),
        ("info problem1 --algorithm auto", "paper's algorithms"),
        ("", "COMMAND"),
    ],
)
def test_bad_input_gets_one_line_that_says_what_to_change(cli, words, advice):
    done = cli(*words.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert advice in done.err
    assert not os.listdir()


def test_an_output_never_replaces_the_model(cli):
    assert cli("convert", "problem2", "model.lp").status == 0
    before = Path("model.lp").read_bytes()
    assert cli("solve", "model.lp", "--certificate", "./model.lp").status == 2
    assert Path("model.lp").read_bytes() == before
    assert cli("solve", "model.lp", "--json").json["objective"] == "-150"


def test_info(cli):
    lines = cli("info", "problem5").out
    assert "262144 (exact)" in lines
    assert "40.7257884 = ln 262145 + ln 17179869185 + ln 2 + ln 54" in lines
    assert len(cli("info", "problem5", "--m", 3000, "--json").json["h"]) > 4300


def test_the_summary_names_the_cause_and_keeps_names_as_text(cli):
    name = "[red]<b>\x1b[2J"
    rows = [Row(name, {"a": 1, "b": 1}, upper=1), Row("need", {"a": 1}, lower=2)]
    cpc_mp.write(Model([Column("a"), Column("b")], rows), "clash.mps")
    cpc_mp.write(Model([Column(name, -1), Column("still", 1)]), "runaway.mps")
    clash, runaway = cli("solve", "clash.mps").out, cli("solve", "runaway.mps").out
    assert "rows that conflict" in clash
    assert "need" in clash
    assert "run away" in runaway
    assert "still" not in runaway
    for summary in (clash, runaway):
        assert r"[red]<b>\x1b[2J" in summary


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    assert f"example:\n  cpc-mp {command}" in capsys.readouterr().out


def test_standard_input_and_a_narrow_terminal_encoding():
    done = subprocess.run(
        [*COMMAND, "solve", "-"],
        input=PLAN.read_text().replace("cake", "торт").encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"objective  81" in done.stdout


def test_a_tiny_model_loads_no_heavy_library():
    script = "import sys, cpc_mp.cli; cpc_mp.cli.main(sys.argv[1:]); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script, "solve", PLAN], text=True)
    assert "objective  81" in output
    assert not {"scipy", "sympy", "matplotlib", "rich", "flint"} & set(output.split())


def on_a_terminal(script):
    """What the script prints on standard output, and on a terminal as its standard error."""
    screen, terminal = os.openpty()
    environment, shown = os.environ | {"TERM": "xterm", "COLUMNS": "100"}, b""
    script = f"import cpc_mp.cli, cpc_mp.solver.watchers as p; p._QUIET_SECONDS = 0; {script}"
    process = subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=terminal, env=environment
    )
    os.close(terminal)
    with suppress(OSError):  # which is how Linux says that the terminal is closed
        while chunk := os.read(screen, 2**16):
            shown += chunk
    os.close(screen)
    return process.communicate()[0], shown


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar():
    output, shown = on_a_terminal("cpc_mp.cli.main(['solve', 'problem2'])")
    assert b"iteration" in shown
    assert b"-150" in output
    assert b"\x1b" not in output


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_the_bars_clock_runs_on_once_the_bar_is_full():
    script = "bar = p._start_bar(); bar.update(0, total=1, completed=1); "
    script += "bar.tasks[0].start_time -= 3600; bar.refresh(); bar.stop()"
    assert b"1:00:0" in on_a_terminal(script)[1]


@pytest.mark.parametrize(
    "words",
    [
        "convert problem1 loop.lp",
        "solve problem1 --certificate loop.lp",
        "compare problem1 --csv loop.lp",
        "convert LONG.lp out.lp",
        "compare problem1 --csv LONG.csv",
        "solve problem1 --algorithm LONG.py:rule",
    ],
)
def test_a_path_that_the_system_refuses_is_bad_input(cli, words):
    Path("loop.lp").symlink_to("loop.lp")
    assert cli(*words.replace("LONG", "a" * 300).split()).status == 2
    assert Path("loop.lp").is_symlink()


@pytest.mark.parametrize(("algorithm", "is_proved"), [("D4", True), ("C8", False), ("E", False)])
def test_info_says_where_its_bounds_are_not_proved(cli, algorithm, is_proved):
    out = cli("info", "problem1", "--algorithm", algorithm).out
    assert (f"no theorem holds {algorithm} to these bounds" not in out) == is_proved


@pytest.mark.parametrize("command", COMMANDS)
def test_help_fits_80_columns(cli, capsys, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "80")
    with pytest.raises(SystemExit):
        cli(command, "--help")
    assert max(map(len, capsys.readouterr().out.splitlines())) <= 80


def test_a_long_message_is_folded_only_on_a_terminal(cli, monkeypatch):
    words = ("solve", "tropical", "--m", 9)
    (line,) = cli(*words).err.splitlines()
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = cli(*words).err
    assert max(map(len, shown.splitlines())) <= 80 < len(line)
    assert shown.split() == line.split()


def test_one_iteration_is_singular(cli):
    assert cli("solve", "problem1", "--max-iterations", 1).err.endswith("after 1 iteration\n")
