"""Each output is attempted whatever happens to the others."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import cpc_mp
from cpc_mp.cli.output import show_json

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's devices")
PLAN = Path(__file__).parents[2] / "examples" / "plan.lp"
FILES = "--certificate proof.json --basis plan.bas"


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        done = subprocess.run(
            f"{sys.executable} -m cpc_mp {line}", shell=True, text=True, **streams
        )
        assert "Traceback" not in (done.stderr or "")
        return done

    return run


def has_files():
    return (
        cpc_mp.check(cpc_mp.read(PLAN), "proof.json") and "ENDATA" in Path("plan.bas").read_text()
    )


@pytest.mark.parametrize("flags", ["--json", "-v --algorithm D4", "--ranges"])
@pytest.mark.parametrize("streams", [["stdout"], ["stdout", "stderr"]])
def test_a_reader_that_has_gone_loses_no_file(shell, flags, streams):
    reader, writer = os.pipe()
    os.close(reader)
    done = shell(f"solve {PLAN} {flags} {FILES}", **dict.fromkeys(streams, writer))
    os.close(writer)
    assert done.returncode == 1
    assert has_files()


@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
def test_a_standard_output_that_fails_is_reported(shell, redirection):
    done = shell(f"solve {PLAN} {FILES} {redirection}")
    assert (done.returncode, "cannot write standard output" in done.stderr) == (1, True)
    assert has_files()
    assert shell(f"convert {PLAN} plan.mps {redirection}").returncode == 0


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full", "<&- 2>&-"])
def test_the_answer_needs_no_standard_error(shell, redirection):
    done = shell(f"solve {PLAN} -v --json {FILES} {redirection}")
    assert (done.returncode, json.loads(done.stdout)["objective"]) == (0, "81")
    assert has_files()


def test_a_closed_standard_input_is_bad_input(shell):
    assert shell("solve - <&-").returncode == 2


def test_full_disks_are_each_reported_and_lose_nothing_else(shell):
    done = shell(f"solve {PLAN} --trace /dev/full {FILES}")
    assert (done.returncode, "objective  81" in done.stdout) == (2, True)
    assert has_files()
    done = shell(f"solve {PLAN} --certificate /dev/full --basis /dev/full --trace run.csv")
    assert done.stderr.count("cannot write /dev/full: No space left") == 2
    assert Path("run.csv").read_text().startswith("iteration")


def test_a_study_whose_csv_fails_still_prints_and_plots(shell):
    done = shell("compare problem1 --algorithm B --csv /dev/full --plot runs.svg")
    assert (done.returncode, "optimal" in done.stdout) == (2, True)
    assert Path("runs.svg").stat().st_size


def test_a_checkpoint_that_cannot_be_saved_does_not_end_the_run(cli, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("cpc_mp.solver.journal._SAVE_SECONDS", 0)
    monkeypatch.setattr("os.fsync", full_disk)
    done = cli("solve", "problem2", "--checkpoint", "run.json")
    assert (done.status, done.err.count("warning"), "objective  -150" in done.out) == (2, 1, True)


@pytest.mark.parametrize(
    "output", ["/dev/fd/1 >>log", "/dev/stdout >>log", "/dev/fd/5 5>>log", "log >>log"]
)
def test_a_file_that_is_being_appended_to_is_not_replaced(shell, output):
    Path("log").write_text("yesterday\n")
    assert shell(f"solve {PLAN} --certificate {output}").returncode == 0
    log = Path("log").read_text()
    assert log.startswith('yesterday\n{\n "format": "cpc_mp certificate"')
    assert ("objective  81" in log) == ("5" not in output)


@pytest.mark.parametrize(
    "command", ["explain problem1 --others none -o", "compare problem1 --algorithm B --plot"]
)
@pytest.mark.parametrize("kind", ["svg", "pdf"])
def test_a_picture_is_the_same_in_every_run(cli, command, kind):
    for name in "ab":
        assert cli(*command.split(), f"{name}.{kind}").status == 0
    content = Path(f"a.{kind}").read_bytes()
    assert content == Path(f"b.{kind}").read_bytes()
    assert b"Date" not in content


def test_json_is_laid_out_as_pythons_own(capsys):
    vector = {'a "b"\n': "1/2", "\u00e9, {": "}"}
    content = {
        "x": vector,
        "none": None,
        "empty": {},
        "deep": {"v": vector, "l": [1, vector], 2: 3},
    }
    show_json(content)
    assert capsys.readouterr().out == json.dumps(content, indent=1) + "\n"


def test_names_beside_numerals_are_escaped_as_json_escapes_them(capsys):
    values = dict.fromkeys(['a"b', "back\\slash", "\x1b[2J\n", "é😀", ""], "-1/3")
    show_json({"x": values, "y": {}})
    assert capsys.readouterr().out == json.dumps({"x": values, "y": {}}, indent=1) + "\n"
