"""The dual and the written proof, read back from their markup as a student would read them."""

import re
from fractions import Fraction

import pytest
from teach_support import random_model, table_texts, two_products

import cpc_mp
from cpc_mp.display.tables import Room, model_table
from cpc_mp.teach.page.argument import combination_table, dual_of, feasibility_table

ROOM = Room(lines=100, terms=100)
NUMBER = r"\(\d+/\d+\)|\d+(?:\.\d+)?"


def value(text):
    return Fraction(text.replace("(", "").replace(")", ""))


def constraint(text):
    """`2v0-v1≤3` as its coefficients, its relation and its right side."""
    left, relation, right = re.split("([≤≥=])", text)
    terms = re.findall(rf"([+-]?)({NUMBER})?(v\d)", left)
    return {name: value(sign + (size or "1")) for sign, size, name in terms}, relation, value(right)


@pytest.fixture(scope="module")
def results():
    solved = [cpc_mp.solve(random_model(seed)) for seed in range(150)]
    assert {result.status for result in solved} == {"optimal", "infeasible", "unbounded"}
    return solved


def test_the_dual_of_a_textbook_model_is_the_textbook_one():
    dual = dual_of(two_products())
    assert table_texts(model_table(dual.model, ROOM, dual.symbols.get)) == [
        ["minimise", "15ufruit+21usugar+6ujars"],
        ["jam", "ufruit+3usugar+ujars≥3"],
        ["juice", "3ufruit+3usugar≥5"],
        ["", "ufruit, usugar, ujars≥0"],
    ]


def test_strong_duality_holds_between_a_model_and_its_printed_dual(results):
    for result in results:
        dual = cpc_mp.solve(dual_of(result.model).model)
        assert dual.objective == result.objective
        if result.status == "unbounded":
            assert dual.status == "infeasible"


def test_the_printed_addition_is_a_proof(results):
    for result in (result for result in results if result.status != "unbounded"):
        model = result.model
        _, *lines, total = table_texts(combination_table(model, result.certificate, ROOM))
        left, relation, right = constraint(total[-1])
        sums, bound = dict.fromkeys((column.name for column in model.columns), 0), 0
        for label, given, times, gives in lines:
            coefficients, sense, limit = constraint(given)
            name = next(iter(coefficients)) if label == "bound" else label
            item = next(item for item in (*model.rows, *model.columns) if item.name == name)
            assert coefficients == getattr(item, "coefficients", {name: 1})
            assert sense == "≤" or limit == item.lower
            assert sense == "≥" or limit == item.upper
            factor = value(times)
            turned = sense if factor > 0 else {"≤": "≥", "≥": "≤", "=": "="}[sense]
            scaled = {name: factor * a for name, a in coefficients.items()}
            assert constraint(gives) == (scaled, turned, factor * limit)
            assert turned in ("=", relation)
            sums = {name: a + scaled.get(name, 0) for name, a in sums.items()}
            bound += factor * limit
        assert ({name: a for name, a in sums.items() if a}, bound) == (left, right)
        if result.status == "infeasible":
            assert (left, relation) == ({}, "≤" if model.maximize else "≥")
            assert right < 0 if model.maximize else right > 0
        else:
            assert left == {column.name: column.cost for column in model.columns if column.cost}
            assert relation == ("≤" if model.maximize else "≥")
            assert right + model.constant == result.objective


def test_a_point_is_put_into_each_row():
    model = two_products()
    assert table_texts(feasibility_table(model, cpc_mp.solve(model).x, ROOM)) == [
        ["fruit", "1·3+3·4=15≤15"],
        ["sugar", "3·3+3·4=21≤21"],
        ["jars", "1·3=3≤6"],
        ["bounds", "jam=3≥0 juice=4≥0"],
    ]


def test_a_ray_is_held_to_bounds_of_zero():
    rates = {"jam": Fraction(1, 3), "juice": Fraction(-2)}
    lines = table_texts(feasibility_table(two_products(), rates, ROOM, is_ray=True))
    assert lines[0] == ["fruit", "1·(1/3)+3·(-2)=-(17/3)≤0"]
