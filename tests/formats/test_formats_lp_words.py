"""Words that one reader takes for a name and another for a formula."""

import pytest
from formats_support import BAKERY, BAKERY_LP, edited

from cpc_mp.formats.writing import render
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full detail.\n"
GLPK = "\\* Problem: bakery *\\\n"
PULP = "\\* plan *\\\nMinimize\nOBJ: {0} + b\nSubject To\nc: {0} - b >= 1\nEnd\n"


@pytest.mark.parametrize(
    "name",
    ["may-01", "a+c", "2x", "-x", "x<1", "x*y", "x^2", "x/2", "(x", "[a]", "a;", "a\\c", "A→B"],
)
def test_gurobi_names_end_only_at_blanks(load, name):
    rows = f" {name}: - {name} + 1e-05 b >= -4\n"
    bounds = f"Bounds\n\\ a note\n -infinity <= {name} <= 1e+06\n"
    model, doubts = load(f"{GUROBI}Minimize\n 2 {name} + b\nSubject To\n{rows}{bounds}End")
    assert (model.columns, model.constant) == ((Column(name, 2, None, 10**6), Column("b", 1)), 0)
    assert (model.rows, doubts) == ((Row(name, {name: -1, "b": "1e-5"}, lower=-4),), [])


@pytest.mark.parametrize("name", ["x/2", "(x)", "x,", "x,y", "y."])
def test_punctuation_is_part_of_a_name_that_glpk_wrote(load, name):
    model, doubts = load(f"{GLPK}Minimize\n obj: + {name}\nSubject To\n c: + {name} >= 1\nEnd")
    assert (model.columns, len(model.rows), doubts) == ((Column(name, 1),), 1, [])


@pytest.mark.parametrize("new", ["0.1 buns<=12", "0.1buns <= 12"])
def test_a_program_s_file_may_have_been_edited(load, new):
    assert load(GLPK + edited(BAKERY_LP, "0.1 buns <= 12", new)) == (BAKERY, [])


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        (PULP.format("2x"), {"2x": 1, "b": 1}),
        (PULP.format("3 2x"), {"2x": 3, "b": 1}),
        ("min a-c+b\nend", {"a": 1, "c": -1, "b": 1}),
        ("min a+c + 2b - b-3c\nend", {"a": 1, "c": -2, "b": 1}),
        ("min 2e+3 x + e\nst\n e >= 1e-9\nend", {"x": 2000, "e": 1}),
    ],
)
def test_a_word_whose_file_shows_its_reading(load, text, costs):
    model, doubts = load(text)
    assert ({column.name: column.cost for column in model.columns}, doubts) == (costs, [])


@pytest.mark.parametrize("header", ["\n" + GUROBI.upper(), GUROBI.replace("-", "\N{EN DASH}")])
def test_gurobi_s_header_is_known_after_an_editor_has_changed_it(load, header):
    assert load(f"{header}Minimize\n may-01\nEnd")[0].columns == (Column("may-01", 1),)


def test_a_label_may_hold_hyphens(load):
    model, doubts = load(edited(BAKERY_LP, "flour:", "flour-2024-01 :"))
    assert (model.rows[0].name, doubts) == ("flour-2024-01", [])


@pytest.mark.parametrize("name", ["y.", "x,y", "x/2", "xy", "a≤b"])
def test_our_own_files_keep_names_that_look_like_formulas(load, name):
    model = Model([Column("x", 1), Column("y", 1), Column(name, 1)], name="m")
    assert load(render(model, "lp"))[0] == model
