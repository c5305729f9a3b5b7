"""The runs on a page: their finish, the commands that repeat them, and doubles against digits."""

import base64
import inspect
import re
from pathlib import Path

import numpy as np
import pytest
from teach_support import (
    halving_rule,
    page_data,
    part,
    plain,
    random_model,
    require_same_steps,
    two_products,
    vector,
    words,
)

import cpc_mp
from cpc_mp import Column, Model, Row


def runs_of(html):
    return [run for start in page_data(html).values() for run in start["runs"]]


def save_model(html):
    name, content = re.search('download="(.*?)" href="data:text/plain;base64,(.*?)"', html).groups()
    Path(name).write_bytes(base64.b64decode(content))


def test_a_run_whose_products_cancel_goes_on_to_the_optimum(cli):
    Path("m.lp").write_text("max 1.33 p + 2 q st p + 4 q <= 23\n -2 p + 4 q <= 40 end")
    cli("explain", "m.lp", "--algorithm", "E", "--others", "none", "--gap", "1")
    html = Path("lesson.html").read_text("utf-8")
    [run] = page_data(html)["centre"]["runs"]
    finish = float(run["steps"][0]["gap"]) / 10**4
    distances = [1.33 * 23 - np.dot([1.33, 2], vector(step["x"])[:2]) for step in run["steps"]]
    second = run["steps"][2]
    assert abs(np.dot(vector(second["x"]), vector(second["g"]))) < finish < 1 < distances[2]
    assert float(second["gap"]) >= distances[2]
    assert distances[-1] < finish
    [(_, logs)] = page_data(html, "pictures")["charts"]["race"]["marks"][0]["shapes"]
    assert logs[2] > 0
    assert len(require_same_steps(cli, run)) == len(run["steps"])


def test_the_commands_name_a_built_in_problem_and_a_rule_as_they_were_typed(cli):
    Path("my rules.py").write_text(inspect.getsource(halving_rule))
    flags = "--others", "B", "--d", "1e4/3", "--h", "1e9", "--theta", "2/3", "--gap", "10"
    cli("explain", "klee-minty", "--m", 2, "--algorithm", "my rules.py:halving_rule", *flags)
    for run in runs_of(Path("lesson.html").read_text("utf-8")):
        assert run["command"].startswith("cpc-mp solve klee-minty --m=2 ")
        assert len(require_same_steps(cli, run)) > 3


def test_a_files_name_stays_one_word_of_the_command(cli):
    name = "a b;$(c) <d>'.lp"
    cpc_mp.write(two_products(), name)
    cli("explain", name, "--others", "none", "--gap", "1e-3")
    html = Path("lesson.html").read_text("utf-8")
    assert "<d>" not in html
    for run in runs_of(html):
        assert len(require_same_steps(cli, run)) == len(run["steps"])


def test_a_merged_or_reordered_model_is_repeated_from_the_pages_own_file(cli):
    Path("m.lp").write_text("max 3 x2 + x1 st x1 + x2 <= 4\n 50 x1 + 50 x2 <= 200\n x2 <= 3 end")
    cli("explain", "m.lp", "--others", "none", "--gap", "1e-3")
    html = Path("lesson.html").read_text("utf-8")
    save_model(html)
    for run in runs_of(html):
        assert "m.lp" not in run["command"].split()
        require_same_steps(cli, run)
    assert f"={cpc_mp.info(cpc_mp.read('lesson-model.lp')).d}" in words(html)


@pytest.mark.parametrize(
    "seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 120))]
)
def test_the_commands_hold_with_bounds_and_rows_of_every_kind(cli, seed):
    html = cpc_mp.explain(random_model(seed), others=["E"], gap="1e-3").html
    save_model(html)
    for run in runs_of(html):
        require_same_steps(cli, run)


def test_the_form_of_formula_10_that_the_page_gives_repeats_its_run_in_doubles():
    A, b = np.array([[1.0, 3, 1, 0, 0], [3, 3, 0, 1, 0], [1, 0, 0, 0, 1]]), np.array([15, 21, 6])
    c = np.array([3.0, 5, 0, 0, 0])
    html = cpc_mp.explain(two_products(), algorithm="A", others=(), gap="1e12").html
    assert "(AX2c+μ(2Ax-b))" in plain(part(html, "drift"))
    [run] = page_data(html)["centre"]["runs"]

    def end(right_side):
        x, mu = np.array(vector(run["steps"][0]["x"])), float(run["steps"][0]["mu"])
        for _ in range(run["steps"][-1]["k"]):
            u = np.linalg.solve(A * x**2 @ A.T, A * x**2 @ c + mu * right_side(x))
            x, mu = 2 * x - x**2 * (A.T @ u - c) / mu, mu * (1 - float(run["beta"]))
        return x

    shown = pytest.approx(vector(run["steps"][-1]["x"]), rel=1e-3)
    assert end(lambda x: 2 * A @ x - b) == shown
    with np.errstate(all="ignore"):
        assert end(lambda _: b) != shown


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("model", "options", "sentence"),
    [
        (two_products(), {"gap": "1e-3"}, "They reach that gap"),
        (two_products(), {"gap": "1e-20"}, "Doubles give out at step"),
        (two_products(), {"gap": "1e-20", "dps": 10}, "Doubles give out at step"),
        (two_products(), {"gap": "1e590", "d": "1e200"}, "cannot hold the start"),
    ],
)
def test_the_page_says_where_doubles_give_out(model, options, sentence):
    outcome = plain(part(cpc_mp.explain(model, others=(), **options).html, "doubles-outcome"))
    assert sentence in outcome
    steps, is_stopped = [], False
    try:
        steps.extend(cpc_mp.iterates(model, **options | {"backend": "float64", "dps": None}))
    except cpc_mp.TooFewDigits:
        is_stopped = True
    assert is_stopped == ("They reach" not in outcome)
    assert not steps or re.search(rf"step {steps[-1].k}\b|in {steps[-1].k} steps", outcome)


def test_the_figures_that_the_page_quotes_for_problem_5():
    assert len(str(cpc_mp.info(cpc_mp.problem5()).d)) == 25
    with pytest.raises(cpc_mp.TooFewDigits):
        list(cpc_mp.iterates(cpc_mp.problem5(), backend="float64", gap="1e-8"))


def test_a_that_cannot_move_is_promised_nothing():
    model = Model([Column("p", 1), Column("q", 2)], [Row("r", {"p": 1, "q": 1}, 1)])
    html = cpc_mp.explain(model, algorithm="A", others=(), theta="0.9", gap="1").html
    assert plain(part(html, "promises")) == "No bound is proved here for A."
