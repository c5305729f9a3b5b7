"""Every example runs in an empty folder, uses only the public names, and makes its point."""

import ast
import re
import shutil
import subprocess
import sys
from functools import cache
from itertools import pairwise, product
from pathlib import Path

import nbformat
import pytest
import sympy
from nbclient import NotebookClient

import cpc_mp

pytestmark = pytest.mark.thorough

EXAMPLES = Path(__file__).parents[1] / "examples"
SCRIPTS = sorted(path.stem for path in EXAMPLES.glob("*.py"))


@pytest.fixture(scope="module")
def output_of(tmp_path_factory):
    @cache
    def run(name):
        command, folder = [sys.executable, EXAMPLES / f"{name}.py"], tmp_path_factory.mktemp(name)
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        for written in re.findall(r"^wrote (.*)", done.stdout, re.MULTILINE):
            assert (folder / written).stat().st_size > 0
        return done.stdout

    return run


def names_used(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "cpc_mp":
            yield node.attr
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("cpc_mp"):
            yield from (n.name if node.module == "cpc_mp" else node.module for n in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.startswith("cpc_mp."))


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_runs_on_public_names(output_of, name):
    assert output_of(name).strip()
    used = set(names_used((EXAMPLES / f"{name}.py").read_text(encoding="utf-8")))
    assert used
    assert used <= set(cpc_mp.__all__)


def test_the_race_is_won_by_the_deeper_cuts(output_of):
    steps = {name: int(k) for name, k in re.findall(r"(\w+) +(\d+) steps", output_of("race"))}
    assert steps["A"] > steps["B"] > steps["C2"] > steps["C4"] > steps["D4"]


def test_the_new_rule_is_raced_and_verified(output_of):
    output = output_of("new_step_rule")
    assert re.findall(r"problem3 +(\w+) .* optimal .* 2600", output) == [
        "backtracking",
        "D4",
        "mty",
    ]
    assert "<Report: ok;" in output


def test_the_iterations_about_double_on_the_tropical_program(output_of):
    counts = list(map(int, re.findall(r"(\d+) iterations .* optimal", output_of("tropical"))))
    assert len(counts) == 4
    assert all(1.7 < later / earlier < 2.3 for earlier, later in pairwise(counts))


def test_a_wider_cone_takes_fewer_steps(output_of):
    lines = output_of("theta_and_p").splitlines()[1:4]
    table = [[int(k) for k in line.split()[1:]] for line in lines]
    assert all(narrow > middle > wide for narrow, middle, wide in table)
    assert all(c2 > c4 for c2, c4 in zip(*table[:2], strict=True))


def test_doubles_fail_where_200_digits_succeed(output_of):
    output = output_of("doubles_fail")
    assert "15 digits: too_few_digits" in output
    assert "200 digits: optimal" in output
    assert str(2**17 * (2**18 - 1)) in output


def test_the_printed_formula_drifts(output_of):
    *_, last, _ = output_of("drift").splitlines()
    _, printed, mended = map(float, last.split())
    assert printed > 1
    assert mended < 1e-20


def test_doubles_miss_the_proved_delsarte_bound(output_of):
    *doubles, exact, proof = (line.split(": ")[-1] for line in output_of("delsarte").splitlines())
    assert proof == "True"
    assert len(doubles) == 2
    assert exact not in doubles


def test_the_plan_has_the_optimum_of_its_two_tight_rows():
    result = cpc_mp.solve(cpc_mp.read(EXAMPLES / "plan.lp"))
    assert (result.objective, dict(result.x)) == (81, {"bread": 9, "cake": 6})


def test_the_notebook_shows_a_model_a_result_a_picture_and_the_page(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    model, result, picture, page = (cell.outputs[-1].data for cell in cells)
    assert "maximise" in model["text/html"]
    assert "optimal" in result["text/html"]
    assert "image/png" in picture
    assert page["text/html"].startswith("<iframe")
    assert set(names_used("\n".join(cell.source for cell in cells))) <= set(cpc_mp.__all__)


def test_the_cutting_planes_end_at_the_best_whole_point(output_of):
    points = [
        (t, s, k)
        for t, s, k in product(range(10), repeat=3)
        if 9 * t + 5 * s + 4 * k <= 41 and 4 * t + 7 * s + 2 * k <= 33
        if 3 * t + 2 * s + 6 * k <= 29
    ]
    found = tuple(map(int, re.findall(r"\d+", output_of("cutting_planes").splitlines()[-1])))
    values = {(t, s, k): 11 * t + 7 * s + 5 * k for t, s, k in points}
    assert values[found] == max(values.values())


def test_floats_lose_a_point_of_the_600_cell(output_of):
    assert re.findall(r"at most (\d+) points", output_of("six_hundred_cell")) == ["120", "119"]


def test_problem_5_for_every_base(output_of):
    *_, formula, at_two = output_of("every_base").splitlines()
    t = sympy.Symbol("t")
    assert (
        sympy.expand(sympy.sympify(formula.split(": ")[-1]) - sum(t**k for k in range(4, 9))) == 0
    )
    assert at_two.endswith(str(cpc_mp.solve(cpc_mp.problem5(5)).objective))


def test_the_appendix_proves_the_known_bound(output_of):
    assert "A(13, 6) <= 40" in output_of("appendix")


def test_the_kissing_numbers(output_of):
    assert re.findall(r"at most (\d+) spheres", output_of("kissing")) == ["240", "196560"]
    assert output_of("kissing").count("Coq accepts") == 2 * bool(shutil.which("coqc"))
