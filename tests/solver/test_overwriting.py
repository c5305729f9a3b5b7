"""No output replaces an input, or a file that is not an earlier output of its kind."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

MODEL = "max 3x + 2y\nst\n c: x + y <= 4\n d: x <= 3\nend\n"
RULE = "def rule(path):\n    yield path.start\n"
OUTPUTS = [
    *[("--certificate", f"p.{end}") for end in ("json", "txt", "md", "tex", "v", "lean", "vipr")],
    *[("--basis", name) for name in ("b.bas", "b.highs", "b.bas.gz")],
    ("--trace", "t.csv"),
    ("--solution", "s.csv"),
]
OTHERS = [MODEL, RULE, "\\documentclass{article}\n", "# A proof of my own\n\nIt is clear.\n", "{}"]


@pytest.fixture(autouse=True)
def model(cli):
    Path("m.lp").write_text(MODEL)


@pytest.mark.parametrize(("flag", "name"), OUTPUTS)
def test_only_an_earlier_output_is_replaced(cli, flag, name):
    for text in OTHERS:
        Path(name).write_text(text)
        assert (cli("solve", "m.lp", flag, name).status, Path(name).read_text()) == (2, text)
    Path(name).write_text("")
    for extra in ([], ["--widen", "1"], []):
        assert cli("solve", "m.lp", flag, name, *extra).status == 0


def test_tables_and_conflicts_too(cli):
    Path("bad.lp").write_text(MODEL.replace("d: x <= 3", "d: x >= 5"))
    for *words, name in (
        ("compare", "problem1", "--algorithm", "D4", "--csv", "runs.csv"),
        ("table", "--rows", "D4", "--columns", "1", "--csv", "table.csv"),
        ("solve", "bad.lp", "--conflict", "part.lp"),
        ("solve", "bad.lp", "--conflict", "part.mps"),
    ):
        assert [cli(*words, name).status for _ in range(2)] == [0, 0]
        assert (cli(*words, "m.lp").status, Path("m.lp").read_text()) == (2, MODEL)


@pytest.mark.parametrize("name", ["p.png", "p.svg", "p.pdf", "p.html"])
def test_pictures_and_lessons_too(cli, name):
    Path(name).write_text(paper := "%PDF-1.5\n<!DOCTYPE html><svg>my paper")
    words = "explain", "m.lp", "--others", "none", "-o", name
    assert (cli(*words).status, Path(name).read_text()) == (2, paper)
    Path(name).unlink()
    assert [cli(*words).status for _ in range(2)] == [0, 0]


def test_a_like_name_or_heading_is_not_enough(cli):
    Path("conflict_plan.lp").write_text(MODEL)
    cli("convert", "conflict_plan.lp", "mine.mps")
    Path("mine.csv").write_text("name,kind,value,unit\n")
    assert cli("solve", "m.lp", "--conflict", "mine.mps").status == 2
    assert cli("solve", "m.lp", "--solution", "mine.csv").status == 2


def test_no_input_is_replaced(cli):
    Path("rules.py").write_text(RULE)
    os.link("m.lp", "link.lp")
    cli("solve", "m.lp", "--basis", "b.bas")
    for words in (
        ("convert", "m.lp", "link.lp"),
        ("solve", "m.lp", "--guess", "b.bas", "--basis", "b.bas"),
        ("solve", "m.lp", "--algorithm", "rules.py:rule", "--trace", "rules.py"),
    ):
        assert "already uses that file" in cli(*words).err
    with open("m.lp") as model:
        command = [sys.executable, "-m", "cpc_mp", "convert", "-", "m.lp"]
        assert subprocess.run(command, stdin=model, capture_output=True).returncode == 2
    assert (Path("m.lp").read_text(), Path("rules.py").read_text()) == (MODEL, RULE)


@pytest.mark.parametrize("suffix", ["json", "txt", "md", "tex", "v", "lean", "vipr"])
def test_a_relaxed_model_says_so_everywhere(cli, suffix):
    Path("i.lp").write_text(MODEL.replace("end", "general\n x\nend"))
    done = cli("solve", "i.lp", "--relax", "--certificate", f"p.{suffix}")
    assert "once relaxed" in done.out.splitlines()[0]
    assert "relaxed" in Path(f"p.{suffix}").read_text()
    assert cli("solve", "i.lp", "--relax", "--json").json["relaxed"] is True
    assert cli("solve", "m.lp", "--relax", "--json").json["relaxed"] is False
    if suffix == "json":
        assert "relaxed" in cli("check", "i.lp", "p.json", "--relax").out
