"""Models and results as a notebook shows them."""

import re
from fractions import Fraction
from html import unescape

import pytest
from teach_support import AWKWARD, awkward_model, infeasible_model, table_texts, unbounded_model

import cpc_mp
from cpc_mp import Column, Model, Row


def test_a_model_reads_as_its_algebra():
    columns = [Column("p", "-1/3", None), Column("q", "2.5", -1, 4), Column("r", 0, -1, 4)]
    rows = [Row("mix", {"p": 1, "r": "-2e-30"}, 1, 7), Row("tie", {"q": -1}, 0, 0)]
    assert table_texts(Model(columns, rows, constant=-8)._repr_html_()) == [
        ["minimise", "-(1/3)p+2.5q-8"],
        ["mix", "1≤p-2\N{MULTIPLICATION SIGN}10-30r≤7"],
        ["tie", "-q=0"],
        ["", "p free"],
        ["", "-1≤q, r≤4"],
    ]


def test_a_result_shows_exact_values_by_name():
    html = cpc_mp.solve(awkward_model())._repr_html_()
    values = ["3", "4", "1", "(2/3)≈0.666666667", "0"]
    assert table_texts(html) == [list(pair) for pair in zip(AWKWARD, values, strict=False)]
    assert "mathjax_ignore" in html


@pytest.mark.parametrize(
    ("model", "options", "phrases"),
    [
        (infeasible_model(), {}, ["infeasible, proved", "Farkas"]),
        (unbounded_model(), {}, ["unbounded, proved", "ray"]),
        (cpc_mp.problem2(), {"exact": False}, ["not proved", "≈"]),
        (cpc_mp.problem2(), {"max_iterations": 1}, ["not proved", "iteration_limit"]),
    ],
)
def test_a_result_says_what_was_proved(model, options, phrases):
    text = unescape(re.sub("<[^>]*>", " ", cpc_mp.solve(model, **options)._repr_html_()))
    assert all(phrase in text for phrase in phrases)


def test_large_models_and_long_numbers_are_abbreviated():
    html = cpc_mp.problem4(2000)._repr_html_()
    assert len(html) < 30_000
    assert ["", "… and 1,980 more rows"] in table_texts(html)
    long = cpc_mp.solve(Model([Column("p", 1, Fraction(10**5000 + 1, 3))]))
    assert table_texts(long._repr_html_()) == [["p", "≈3.33333333\N{MULTIPLICATION SIGN}104999"]]
