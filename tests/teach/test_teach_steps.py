"""The lesson leaves no step to the reader, and says which problem it is about."""

import re
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from teach_support import infeasible_model, page_data, shipping, two_products, words

import cpc_mp
from cpc_mp import Column, Model, Row
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.page import omitted

QUICK = {"others": (), "gap": "1e-3"}


def test_a_dropped_row_is_the_sum_that_is_stated():
    model = shipping(is_balanced=True)
    [(name, terms, _, _)] = omitted.dropped_rows(Lesson(model, (), {}))
    assert (
        sum(weight * model.row(row).lower for row, weight in terms.items()) == model.row(name).lower
    )
    for column in model.columns:
        total = sum(w * model.row(row).coefficients.get(column.name, 0) for row, w in terms.items())
        assert total == model.row(name).coefficients.get(column.name, 0)
    assert f"Row {name} is left out" in words(cpc_mp.explain(model, **QUICK).html)


def test_a_free_variable_is_solved_for():
    rows = [Row("a", {"p": 2, "q": 1}, upper=8), Row("b", {"p": -1, "q": 3}, upper=3)]
    lesson = Lesson(Model([Column("p", 1, None), Column("q", 4)], rows, maximize=True), (), {})
    half = Fraction(1, 2)
    assert [*omitted.free_variables(lesson)] == [("p", {"q": -half, "slack of a": -half}, 4, "a")]
    assert omitted.reduced_objective(lesson)[1:3] == ({"q": 4 - half, "slack of a": -half}, 4)


def test_the_printed_digits_give_the_printed_newton_step():
    hand = Lesson(cpc_mp.problem2(), (), {}).worked_step.by_hand
    *H, v = (
        [float(f"{float(a):.{hand.digits}g}") for a in r] for r in (*hand.hessian, hand.gradient)
    )
    assert np.linalg.solve(H, v) == pytest.approx([-float(a) for a in hand.step], rel=1e-4)


def test_the_extended_problem_is_named_in_each_section():
    html = cpc_mp.explain(infeasible_model(), **QUICK).html
    assert words(html).count("still about the extended problem") == 3
    assert 'id="no-simplex"' in html


def test_each_curve_of_the_barrier_has_its_name_and_falls_if_it_is_zero():
    model = shipping()
    html, x = cpc_mp.explain(model, **QUICK).html, cpc_mp.face(cpc_mp.solve(model)).centre.x
    marks = page_data(html, "pictures")["charts"]["barrier"]["marks"]
    falls = {mark["text"].partition(": ")[2]: bool(mark["style"]["dashes"]) for mark in marks}
    assert {name: falls[name] for name in x} == {name: not value for name, value in x.items()}


def test_the_page_holds_no_folder(cli):
    Path("private").mkdir()
    cpc_mp.write(two_products(), "private/jam.lp")
    assert cli("explain", Path("private/jam.lp").resolve(), "--others", "none").status == 0
    html = Path("lesson.html").read_text("utf-8")
    assert "private" not in html
    assert re.search(r"cpc-mp solve jam\.lp", html)


def test_the_time_limit_is_for_the_whole():
    start, page = time.monotonic(), cpc_mp.explain(cpc_mp.problem5(), theta="1e-4", time_limit=2)
    assert sum("time limit" in note for note in page.notes) > 5
    assert time.monotonic() - start < 10
