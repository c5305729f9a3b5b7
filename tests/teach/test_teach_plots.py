"""The pictures on matplotlib axes, and the command that writes them."""

import inspect
import io
import subprocess
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from teach_support import (
    AWKWARD,
    awkward_model,
    halving_rule,
    infeasible_model,
    page_data,
    two_products,
    unbounded_model,
    words,
)

import cpc_mp
from cpc_mp import InputError
from cpc_mp.cli import main
from cpc_mp.core.rationals import log10


@pytest.fixture
def ax():
    return Figure().subplots()


def drawn(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_xydata()


def test_the_region_is_the_models_polygon_with_its_optimum(ax):
    assert cpc_mp.plot_region(two_products(), ax, algorithm="C2", step=2) is ax
    region = next(patch for patch in ax.patches if patch.get_label() == "feasible region")
    assert set(map(tuple, region.get_xy())) == {(0, 0), (6, 0), (6, 1), (3, 4), (0, 5)}
    assert drawn(ax, "optimum").tolist() == [[3, 4]]
    assert drawn(ax, "central path")[-1] == pytest.approx([3, 4], abs=1e-5)
    assert len(drawn(ax, "iterates of C2")) == 3


def test_the_dual_side_of_problem5_ends_at_the_papers_u(ax):
    cpc_mp.plot_region(cpc_mp.problem5(2), ax, side="dual")
    assert drawn(ax, "iterates of D4")[-1] == pytest.approx([1, 6], abs=1e-2)


def test_the_ray_is_drawn_inside_the_region_and_improves(ax):
    cpc_mp.plot_region(unbounded_model(), ax, gap="1e-3")
    ends = drawn(ax, "ray that improves for ever")
    assert (ends @ np.array([[1, -3], [-2, 1]]) <= np.array([2, 3]) + 1e-6).all()
    assert (ends[1] - ends[0]) @ [2, 1] > 0


def test_an_empty_region_names_each_wall(ax):
    cpc_mp.plot_region(infeasible_model(), ax, gap="1e-3")
    assert ax.get_title("left").endswith("is empty")
    assert {"fruit", "sugar", "jars", "promise"} <= {text.get_text() for text in ax.texts}


def test_products_and_gaps_are_those_of_the_iterates(ax):
    options = {"algorithm": "B", "d": 256, "gap": "1e-4"}
    points = list(cpc_mp.iterates(cpc_mp.problem2(), **options))
    cpc_mp.plot_products(cpc_mp.problem2(), ax, step=33, **options)
    expected = [float(v) for v in points[33].x * points[33].g / points[33].mu]
    assert drawn(ax, "iterate of B")[:, 1] == pytest.approx(expected, abs=1e-4)
    band = ax.patches[0].get_xy()[:, 1]
    assert (band.min(), band.max()) == pytest.approx((1 - 0.9**0.5, 1 + 0.9**0.5))

    curve = cpc_mp.plot_gap(cpc_mp.problem2(), Figure().subplots(), **options).lines[1]
    assert curve.get_ydata() == pytest.approx([log10(p.gap) for p in points], abs=1e-3)


def test_the_dual_side_of_a_maximum_has_the_signs_of_its_answer(ax):
    model = two_products()
    model = cpc_mp.Model(model.columns, model.rows[:2], maximize=True)
    cpc_mp.plot_region(model, ax, side="dual")
    assert drawn(ax, "optimum")[0] == pytest.approx([1, 2 / 3])
    assert drawn(ax, "iterates of D4")[-1] == pytest.approx([1, 2 / 3], abs=1e-2)


def test_the_cube_seen_from_above_is_its_floor_plan(ax):
    cpc_mp.plot_region(cpc_mp.klee_minty(), ax, turn=(-90, 90))
    walk = drawn(ax, "simplex walk")
    plan = [(0, 0), (1, 0), (1, 4), (0, 8)]
    assert (walk - walk[0]) / np.ptp(walk, axis=0) * (1, 8) == pytest.approx(
        np.array(plan + plan[::-1])
    )
    for label in ("central path", "iterates of D4"):
        assert drawn(ax, label)[-1] == pytest.approx(walk[-1], abs=1e-2)


def test_a_rule_and_the_rivals_go_wherever_a_name_does(ax):
    model = two_products()
    cpc_mp.plot_region(model, ax, algorithm=halving_rule)
    assert drawn(ax, "iterates of halving_rule")[-1] == pytest.approx([3, 4], abs=1e-2)
    ax = cpc_mp.plot_products(model, Figure().subplots(), algorithm="mty", start="centre")
    assert np.linalg.norm(drawn(ax, "iterate of mty")[:, 1] - 1) <= 0.25
    ax = cpc_mp.plot_gap(model, Figure().subplots(), others=halving_rule, start="centre")
    steps, gaps = drawn(ax, "halving_rule, 14 steps").T
    assert gaps == pytest.approx(gaps[0] - steps * np.log10(2), abs=2e-3)


def test_the_command_takes_a_rule_from_a_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    broken = "def broken(path):\n    yield path.start\n    1 / 0\n"
    Path("rules.py").write_text(inspect.getsource(halving_rule) + broken)
    flags = ["--algorithm", "rules.py:halving_rule", "--others", "rules.py:broken", "--gap", "1"]
    assert main(["explain", "klee-minty", *flags]) == 0
    assert "halving_rule is a step rule of your own" in words(
        Path("lesson.html").read_text("utf-8")
    )
    notes = capsys.readouterr().err
    assert "broken stopped at step 0" in notes
    assert "ZeroDivisionError" in notes
    assert max(map(len, notes.splitlines())) <= 80


def test_names_are_not_read_as_tex_and_settings_stay_as_they_were(ax):
    before = dict.copy(matplotlib.rcParams)
    cpc_mp.plot_region(awkward_model(), ax)
    assert dict.copy(matplotlib.rcParams) == before
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(content := io.StringIO(), format="svg")
    texts = [ax.xaxis.label, ax.yaxis.label, *ax.texts]
    assert set(AWKWARD[:4]) <= {text.get_text() for text in texts}
    assert not any(text.get_parse_math() for text in texts)
    assert ">&lt;b&gt;</text>" in content.getvalue()


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (cpc_mp.problem3(), {}, "needs two dimensions"),
        (infeasible_model(), {"side": "dual"}, "the primal side has one"),
        (two_products(), {"side": "left"}, "unknown side 'left'"),
        (two_products(), {"start": "edge"}, "unknown start 'edge'"),
        (two_products(), {"step": 999}, "step must be at most"),
        (two_products(), {"algorithm": "mehrotra"}, "the paper's algorithms"),
        (two_products(), {"turn": (10, 10)}, "three dimensions"),
        (cpc_mp.klee_minty(), {"turn": 10}, "two angles"),
        (cpc_mp.klee_minty(), {"turn": ("left", 0)}, "turn"),
        (infeasible_model(), {"start": "centre"}, "needs a model with a central path"),
    ],
)
def test_what_cannot_be_drawn_is_one_message(ax, model, options, message):
    with pytest.raises(InputError, match=message):
        cpc_mp.plot_region(model, ax, **options)


@pytest.mark.parametrize(
    ("name", "flags", "signature"),
    [
        ("a.svg", ["--picture", "dual"], b"<?xml"),
        ("a.PNG", ["--step", "1"], b"\x89PNG"),
        ("a.pdf", ["--picture", "gap", "--start", "centre"], b"%PDF"),
        ("a.html", [], b"<!DOCTYPE html>"),
    ],
)
def test_the_command_writes_each_kind_of_file(tmp_path, capsys, name, flags, signature):
    assert (
        main(["explain", "problem2", "--others", "none", "-o", str(tmp_path / name), *flags]) == 0
    )
    assert (tmp_path / name).read_bytes().startswith(signature)
    assert capsys.readouterr() == (f"wrote {tmp_path / name}\n", "")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "a.txt"], "end it in .html"),
        (["-o", "missing/a.html"], "folder does not exist"),
        (["--step", "2"], "--step is for .svg"),
        (["--turn", "1,2"], "--turn is for .svg"),
        (["--others", "A,F"], "unknown algorithm 'F'"),
        (["--time-limit", "-1"], "must not be negative"),
    ],
)
def test_the_command_refuses_bad_input_and_writes_nothing(
    tmp_path, monkeypatch, capsys, flags, message
):
    monkeypatch.chdir(tmp_path)
    assert main(["explain", "problem2", *flags]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_command_leaves_pyplot_and_its_back_end_alone(tmp_path):
    code = (
        "import sys; from cpc_mp.cli import main;"
        "main(['explain', 'problem1', '--others', 'none', '-o', 'a.png']);"
        "print('matplotlib.pyplot' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.split() == ["wrote", "a.png", "False"]


def test_a_diets_solid_opens_with_its_faces_toward_the_reader():
    columns = [cpc_mp.Column(name, 1) for name in "pqr"]
    rows = [cpc_mp.Row(name, dict.fromkeys("pqr", 1) | {name: 3}, 10) for name in "pqr"]
    html = cpc_mp.explain(cpc_mp.Model(columns, rows), others=(), gap="1e9").html
    chart = page_data(html, "pictures")["charts"]["simplex"]
    around, above = np.radians(chart["turn"])
    toward = np.cos(around) * np.cos(above), np.sin(around) * np.cos(above), np.sin(above)
    assert all(np.dot(facet["outward"], toward) > 0 for facet in chart["facets"])


def test_an_endless_ray_ends_in_an_arrow_and_no_dot(ax):
    cpc_mp.plot_region(unbounded_model(), ax, gap="1e-3")
    [ray] = (line for line in ax.lines if line.get_label().startswith("ray"))
    assert ray.get_marker() == "none"
    assert any(isinstance(patch, FancyArrowPatch) for patch in ax.patches)


def test_an_arrow_points_to_an_iterate_that_is_off_the_picture(ax):
    cpc_mp.plot_region(two_products(), ax, start="extended", step=0, d=1000, gap="1e-3")
    tail, tip = drawn(ax, "it is off the picture, this way")
    assert ax.viewLim.contains(*tip)
    assert (tip - tail) / np.linalg.norm(tip - tail) == pytest.approx([0.5**0.5] * 2, abs=0.01)
