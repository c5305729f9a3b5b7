"""The page's numbers, its size, and the models that have little to draw."""

import math
import re
from html import unescape
from itertools import product

import numpy as np
import pytest
from teach_support import (
    AWKWARD,
    awkward_model,
    infeasible_model,
    page_data,
    random_model,
    two_products,
    unbounded_model,
    vector,
    words,
)

import cpc_mp
from cpc_mp import Column, InputError, Model, Row
from cpc_mp.core.rationals import log10, parse_number

A = np.array([[5.0, 3, 1, 0], [3, 2, 0, 1]])  # problem 2
b, c = np.array([480.0, 300]), np.array([-1.2, -1, 0, 0])
QUICK = {"others": (), "gap": "1e-3"}


@pytest.fixture(scope="module")
def page():
    return cpc_mp.explain(cpc_mp.problem2(), gap="1e-6")


def next_point(letter, x, u, mu, lambdas, sense):
    """The formulas as the page prints them: for a minimum if `sense` is 1, or a maximum if -1."""
    X2, cost = np.diag(x * x), sense * c

    def g(u):
        return sense * (cost - A.T @ u)

    def primal_dual(x, u, target):
        r = np.linalg.solve(A @ np.diag(x / g(u)) @ A.T, b - target * A @ (1 / g(u)))
        return (target + x * (A.T @ r)) / g(u), u + sense * r

    target = {"A": mu, "B": mu, "E": 0}.get(letter, lambdas[0] * mu)
    if letter == "mty":
        ends = zip((x, u), primal_dual(x, u, 0), strict=True)
        x, u = (old + (1 - lambdas[0]) * (new - old) for old, new in ends)
    if letter in ("short-step", "mty"):
        return primal_dual(x, u, target)
    u = np.linalg.solve(A @ X2 @ A.T, A @ X2 @ cost - sense * target * b)
    if letter == "E":
        return x - lambdas[0] * X2 @ g(u), u
    if letter != "D":
        return 2 * x - X2 @ g(u) / target, u
    new_mu = lambdas[1] * target
    r = np.linalg.solve(A @ np.diag(g(u) ** -2) @ A.T, b - new_mu * A @ (1 / g(u)))
    return new_mu / g(u) + A.T @ r / g(u) ** 2, u + sense * r / new_mu


@pytest.mark.thorough
@pytest.mark.parametrize("sense", [1, -1])
def test_a_hand_calculation_of_the_first_step_agrees_with_the_page(page, sense):
    if sense < 0:
        model = cpc_mp.problem2()
        columns = [Column(column.name, -column.cost) for column in model.columns]
        page = cpc_mp.explain(Model(columns, model.rows, maximize=True), gap="1e9")
    sign = "\N{MINUS SIGN}" if sense > 0 else "+"
    assert f"(AX2c{sign}μb)" in words(page.html)
    runs = page_data(page.html)["centre"]["runs"]
    assert [run["name"] for run in runs] == ["D4", "A", "B", "C4", "E", "short-step", "mty"]
    for run in runs:
        start, first = run["steps"][:2]
        x, u, mu = np.array(vector(start["x"])), np.array(vector(start["u"])), float(start["mu"])
        assert A @ x == pytest.approx(b, rel=1e-5)
        assert x * (c - sense * A.T @ u) == pytest.approx([mu] * 4, rel=1e-4)
        x, u = next_point(run["letter"], x, u, mu, vector(first["lambdas"]), sense)
        assert vector(first["x"]) == pytest.approx(x, rel=2e-3)
        assert vector(first["u"]) == pytest.approx(u, rel=2e-3)
        delta = 1 - x * (c - sense * A.T @ u) / float(first["mu"])
        if run["letter"] != "E":
            norm = np.linalg.norm(delta, int(run["p"]))
            assert float(first["norm"]) == pytest.approx(norm, abs=2e-3)


@pytest.mark.thorough
def test_the_papers_start_shows_the_iterates_of_the_reference_arithmetic(page):
    steps = page_data(page.html)["extended"]["runs"][0]["steps"]
    points = list(cpc_mp.iterates(cpc_mp.problem2(), gap="1e-6"))
    for step, point in zip(steps, points, strict=True):
        assert vector(step["x"]) == pytest.approx([float(v) for v in point.x], rel=1e-5)


def test_the_page_states_the_start_and_the_sizes(page):
    text = words(page.html)
    L = math.log(6 * 2.2 * 481 * 6)
    for fact in (f"≈{L:.6f}", f"={math.ceil(4**L)}", f"={math.ceil(4**L) ** 2}", "M =5"):
        assert fact in text
    assert "starts from a centred interior point of the model itself" in text
    assert page.notes == ()
    assert not re.search(r"""(src|href)=["'](?!data:|#)|url\(|@import""", page.html)


def test_each_gap_stays_under_the_bound_of_its_own_colour(page):
    for start in page_data(page.html).values():
        for run in start["runs"]:
            marks = run["charts"][-1]["marks"]
            colour = marks[-1]["style"]["fill"]
            faint = (m for m in marks if m["style"]["opacity"] < 1)
            bounds = [m["shapes"][0] for m in faint if m["style"]["colour"] == colour]
            assert len(bounds) == (run["letter"] != "E")
            for line, step in product(bounds, run["steps"]):
                assert math.log10(float(step["gap"])) < np.interp(step["k"], *line)


def test_gaps_far_below_doubles_are_kept_and_long_runs_are_thinned():
    html = cpc_mp.explain(cpc_mp.problem1(), algorithm="C2", others=(), gap="1e-400").html
    [run] = page_data(html)["extended"]["runs"]
    steps = [step["k"] for step in run["steps"]]
    assert -401 < log10(parse_number(run["steps"][-1]["gap"])) <= -400
    assert steps[:21] == list(range(21))
    assert steps == sorted(set(steps))
    assert len(steps) <= 800 < steps[-1]
    assert f"one in {steps[-2] - steps[-3]}" in run["note"]


@pytest.mark.sampled(3)
@pytest.mark.parametrize(
    ("model", "sentence"),
    [
        (infeasible_model(), "A model without an optimum has no central path"),
        (Model([Column("p", 1, 2, 1)]), "The column p must be at least 2 and at most 1"),
        (Model([]), "The minimum is 0"),
        (Model([Column("p", 1), Column("q", 2)]), "This region is unbounded"),
        (Model([Column("p", 1), Column("q", 0)]), "This model has no central path of its own"),
        (Model([Column("p", 1)]), "from a centred interior point"),
        (cpc_mp.problem1(), "from a centred interior point"),
        (Model([Column("p", 0, 0, 1), Column("q", 0, 0, 1)]), "the minimum stays put"),
        (Model([Column("p", 1, 0, 1), Column("q", 0, None)]), "holds whole lines"),
        (Model([Column("p", 1, -1, 1), Column("q", 2, -1, 1)]), "from a centred interior point"),
        (cpc_mp.problem3(), "This region is not drawn"),
        (Model([Column("p", -1, 0, "1e120"), Column("q", 1)]), "This region is not drawn"),
    ],
)
def test_a_model_with_little_to_draw_says_so(model, sentence):
    assert sentence in words(cpc_mp.explain(model, **QUICK).html)


@pytest.mark.parametrize(
    ("model", "d", "case", "misleads"),
    [
        (two_products(), None, "and this is one", False),
        (infeasible_model(), None, "the model is infeasible", False),
        (unbounded_model(), None, "its objective improves without end", False),
        (Model([Column("p", 1)], [Row("far", {"p": 1}, 1000)]), 1, "the model is infeasible", True),
    ],
)
def test_the_end_of_the_extended_run_is_marked_as_a_hint(model, d, case, misleads):
    text = words(cpc_mp.explain(model, others=(), d=d).html)
    assert f"{case}. D4 ends like this" in text
    assert ("Here it misleads" in text) == misleads


def test_free_variables_are_drawn_as_themselves():
    box = [Row("across", {"p": 1, "q": 1}, -1, 2), Row("up", {"p": 1, "q": -1}, -3, 1)]
    html = cpc_mp.explain(Model([Column("p", 2, None), Column("q", 1, None)], box), **QUICK).html
    assert "It is solved for from one row" in words(html)
    region = page_data(html)["centre"]["runs"][0]["charts"][0]
    [p], [q] = region["marks"][-1]["shapes"][-1]
    assert (p, q) == pytest.approx([-2, 1], abs=1e-2)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", range(20))
def test_any_small_model_gets_a_page_with_its_status(seed):
    model = random_model(seed)
    status = cpc_mp.solve(model).status
    sentence = "The point below reaches it" if status == "optimal" else f"The model is {status}"
    assert sentence in words(cpc_mp.explain(model, **QUICK).html)


def test_an_answer_of_thousands_of_digits_is_given_in_full():
    model = Model([Column("p", 1, lower=10**4400 + 1)])
    assert f"1{'0' * 4399}1" in cpc_mp.explain(model, others=(), time_limit=0).html


def test_a_run_that_stops_early_says_why():
    page = cpc_mp.explain(cpc_mp.problem2(), others=["A"], theta="0.9", gap="1e-40", dps=10)
    assert any("A cannot move" in note for note in page.notes)
    assert any(re.match(r"D4 stopped at step \d+: 10 digits are too few", n) for n in page.notes)
    assert "ends like this" not in page.html
    page = cpc_mp.explain(cpc_mp.problem3(), others=(), time_limit=0)
    assert page.notes == ("D4 stopped at step 0: it reached the time limit of 0 s",)
    assert "The path is not drawn" in words(page.html)


def test_a_large_model_is_abbreviated_and_a_larger_one_refused():
    html = cpc_mp.explain(cpc_mp.problem4(100), others=(), time_limit=0).html
    assert "… and 75 more rows" in words(html)
    with pytest.raises(InputError, match="up to 100 rows and 200 columns"):
        cpc_mp.explain(cpc_mp.problem4(101))


def test_names_stay_text():
    html = cpc_mp.explain(awkward_model(), **QUICK).html.replace("<wbr>", "")
    plain = cpc_mp.explain(two_products(), **QUICK).html.replace("<wbr>", "")
    assert re.findall(r"</?\w+", html) == re.findall(r"</?\w+", plain)
    assert all(name in words(html) for name in AWKWARD)


def test_the_page_is_written_and_shown_in_a_notebook(tmp_path):
    page = cpc_mp.explain(cpc_mp.problem1(), tmp_path / "one.html", **QUICK)
    assert (tmp_path / "one.html").read_text(encoding="utf-8") == page.html
    assert unescape(re.search('srcdoc="([^"]*)"', page._repr_html_())[1]) == page.html


@pytest.mark.slow
def test_the_headline_page_is_under_3_mb_with_every_step_of_d4():
    page = cpc_mp.explain(cpc_mp.problem5(18), dps=200, time_limit=600)
    steps = page_data(page.html)["extended"]["runs"][0]["steps"]
    assert len(page.html.encode()) < 3_000_000
    assert page.notes == ()
    assert [step["k"] for step in steps] == list(range(len(steps)))
    assert float(steps[-1]["gap"]) <= 1e-100
