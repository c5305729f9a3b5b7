import random

import pytest

from cpc_mp import Column, InputError, Model, Row

FARM = """! a farm
TITLE Spring planting
MAX 3 WHEAT + 2.5BARLEY - .5 HIRE  ! profit
SUBJECT TO
 LAND) WHEAT + BARLEY < 40
 3) 2 WHEAT + 1/3 BARLEY
    - HIRE <= 55
 WHEAT - BARLEY > -10   HIRE + BARLEY = 1.2E+1
END
FREE HIRE
SLB BARLEY 2
SUB BARLEY 30
"""
FARM_MODEL = Model(
    [Column("WHEAT", 3), Column("BARLEY", 2.5, 2, 30), Column("HIRE", -0.5, None)],
    [
        Row("LAND", {"WHEAT": 1, "BARLEY": 1}, upper=40),
        Row("3", {"WHEAT": 2, "BARLEY": "1/3", "HIRE": -1}, upper=55),
        Row("4", {"WHEAT": 1, "BARLEY": -1}, lower=-10),
        Row("5", {"HIRE": 1, "BARLEY": 1}, 12, 12),
    ],
    maximize=True,
    name="Spring planting",
)


@pytest.mark.parametrize("name", ["farm.ltx", "farm.LTX", "farm.lp", "farm.txt"])
def test_a_model_under_any_name(load, name):
    assert load(FARM, name) == (FARM_MODEL, [])
    heading, title, *rest = FARM.splitlines()
    assert load("\r\n".join([*rest, title, heading, "LEAVE"]), name) == (FARM_MODEL, [])


@pytest.mark.parametrize("seed", range(30))
def test_any_layout_gives_the_model_that_was_written(load, seed):
    rng, names = random.Random(seed), ["X1", "E", "E2", "SHIP.LA", "STEEL", "ENDS"]

    def written(terms):
        words = []
        for name, value in terms.items():
            words += ["-" if value < 0 else "+", f"{abs(value)}{rng.choice([' ', chr(10)])}{name}"]
        return words

    def terms(chosen):
        return {name: rng.choice([-1, 1]) * rng.randint(1, 99) / 4 for name in chosen}

    costs, rows = terms(names), []
    words = ["MIN ", *written(costs), rng.choice([" ST ", " s.t. ", "\nSuch That\n"])]
    for i in range(4):
        entries, side = terms(rng.sample(names, 3)), rng.randint(-9, 9)
        relation = rng.choice(["<", "<=", ">", ">=", "=", "=<"])
        words += [f" R{i})", *written(entries), relation, str(side)]
        sides = (None if mark in relation else side for mark in "<>")
        rows.append(Row(f"R{i}", entries, *sides))
    text = "".join(word + rng.choice(["", " ", "\n", " ! 2 X1 < 3\n"]) for word in words) + " END"
    columns = [Column(name, cost) for name, cost in costs.items()]
    assert load(text, "m.ltx") == (Model(columns, rows, name="m"), [])


@pytest.mark.parametrize(
    ("objective", "costs"),
    [
        ("2E1 + 3E2", {"E1": 2, "E2": 3}),
        ("2E1 X + 0.1E+03 Y", {"X": 20, "Y": 100}),
        ("cafe\u0301 + caf\xe9 + \u9ea6", {"caf\xe9": 2, "\u9ea6": 1}),
        ("x + 2 X", {"x": 3}),
        ("X \N{EN DASH} Y", {"X": 1, "Y": -1}),
    ],
)
def test_terms(load, objective, costs):
    model, doubts = load(f"MAX {objective} ST END", "m.ltx")
    assert {column.name: column.cost for column in model.columns} == costs
    assert not doubts


def test_integers_are_refused_or_relaxed(load):
    text = "MAX A + B + C ST A + B + C < 9 END\nINT 2\nGIN C"
    with pytest.raises(InputError, match="line 2: 'INT' declares an integer"):
        load(text)
    assert [column.upper for column in load(text, relax=True)[0].columns] == [1, 1, None]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("X > Y END", "a number, as the right side, found 'Y'"),
        ("X < 2Y END", "'2Y' is on the right"),
        ("X + 3 < 5 END", "'3' has no variable"),
        ("2 (X + Y) < 5 END", r"found '\('; LINDO has only sums"),
        ("X/2 < 5 END", "found '/'"),
        ("X Y < 5 END", "found 'Y'"),
        ("X, Y > 0 END", "found ','"),
        ("X < 8,000 END", "write 8000"),
        ("X != 3\n+ Y < 4 END", "'!=' is not a relation"),
        ("3E+2X < 5 END", "may hold an exponent or not"),
        ("A) X < 1 a) Y < 1 END", "two rows are named 'a'"),
        ("X < 1 END FREE Z", "'Z' is in no row"),
        ("X < 1 END Y < 2", "after END, found 'Y'"),
        ("X < 1 END SUB X", "the bound, found the end of the file"),
        ("X < 1 END QCP 2", "quadratic"),
    ],
)
def test_faults_are_named(load, rows, message):
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        load(f"MAX X + Y\nST\n{rows}", "m.ltx")


def test_a_file_cut_within_a_line_is_refused(load):
    for length in range(FARM.index("MAX"), FARM.index("END") + 2):
        if FARM[length - 1] != "\n":
            with pytest.raises(InputError):
                load(FARM[:length], "m.ltx")
