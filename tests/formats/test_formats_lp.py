from fractions import Fraction

import pytest
from formats_support import BAKERY, BAKERY_LP, edited

from cpc_mp.core.errors import InputError
from cpc_mp.model.items import Column, Row

FLOUR = "0.4 bread + 0.1 buns <= 12"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Maximize\n income:", "MAXIMISE"),
        ("Maximize\n income:", "max:"),
        ("Maximize", "\\ a comment\nmaximum \\ another"),
        *[("Subject To", word) for word in ("such  that", "ST", "s.t.", "st.", "Subject To:")],
        ("Bounds", "bound"),
        ("End", "Generals\nBinaries\nsemi-continuous\nEND"),
        (FLOUR, "4e-1bread+1/10buns=<1.2D1"),
        (FLOUR, "0.4\n bread\n + 0.1 * buns\n <=\n 12"),
        (FLOUR, "bread + 3 - 0.6 bread - -0.1 buns <= 15"),
        ("<= 12", "<= 12;"),
        ("12\n orders", "12orders"),
        *[
            ("0.1 buns", term)
            for term in ("buns/10", "(1/10)buns", "2(buns + bread)/20 - bread/10")
        ],
        (FLOUR, "12 >= 0.4 bread + 0.1 buns"),
        (FLOUR, "-inf <= 0.4 bread + 0.1 buns <= 12"),
        ("- buns >= -8", "\N{MINUS SIGN}\N{NO-BREAK SPACE}buns ≥ \N{MINUS SIGN}8"),
        (">= -8", "=> - 8"),
        ("buns <= 60", "60 >= buns >= 0\n bread <= +1e30"),
    ],
)
def test_other_spellings_give_the_same_model(load, old, new):
    assert load(edited(BAKERY_LP, old, new)) == (BAKERY, [])


def test_a_model_may_be_one_line(load):
    assert load(" ".join(BAKERY_LP.split())) == (BAKERY, [])


@pytest.mark.parametrize(
    ("text", "coefficients", "lower", "upper"),
    [
        ("2e1p+3q = 1", {"p": 20, "q": 3}, 1, 1),
        ("2c+2d+3e <= 1", {"c": 2, "d": 2, "e": 3}, None, 1),
        ("3d1+2d2 <= 1", {"d1": 3, "d2": 2}, None, 1),
        ("1e-60 p >= 1e-70", {"p": Fraction(1, 10**60)}, Fraction(1, 10**70), None),
        ("-1 <= p + q - 2 <= 4", {"p": 1, "q": 1}, 1, 6),
        ("4 >= p >= 5", {"p": 1}, 5, 4),
        ("p - p >= 2", {}, 2, None),
        (">= 2", {}, 2, None),
        ("0 <= -3", {}, None, -3),
        ("x[a,-1] + y(1,'b') + a.b = 0", {"x[a,-1]": 1, "y(1,'b')": 1, "a.b": 1}, 0, 0),
        ("end + 2 bin - st\n + max = 0", {"end": 1, "bin": 2, "st": -1, "max": 1}, 0, 0),
        ("2小麦 + 3 आटा = 0", {"小麦": 2, "आटा": 3}, 0, 0),
    ],
)
def test_rows(load, text, coefficients, lower, upper):
    model, doubts = load(f"min\nst\n 1st: {text}\nend")
    assert (model.rows, doubts) == ((Row("1st", coefficients, lower, upper),), [])


@pytest.mark.parametrize(
    ("lines", "sides"),
    [
        ("buns FREE", (None, None)),
        ("buns = -7/2", (Fraction(-7, 2), Fraction(-7, 2))),
        ("-Infinity <= buns <= -1", (None, -1)),
        ("-1e20 <= buns\n buns <= 1" + "0" * 20, (None, 10**20)),
        ("buns free\n buns <= 3", (None, 3)),
        ("9 <= buns <= 2", (9, 2)),
        ("buns <= 1\n buns <= 2", (0, 2)),
    ],
)
def test_bounds(load, lines, sides):
    model, doubts = load(edited(BAKERY_LP, "buns <= 60", lines))
    assert (model.columns[1].lower, model.columns[1].upper) == sides
    assert not doubts


def test_objective_with_constants_and_no_rows(load):
    model, _ = load("min\n 1/3 + a - 2 a + 4\nst\nend")
    assert (model.columns, model.rows, model.constant) == ((Column("a", -1),), (), Fraction(13, 3))


def test_unnamed_rows_get_names_that_are_free(load):
    model, _ = load("min a\nst\n a >= 1\n -a >= -4\n r1: a <= 9\n bounds: a <= 8\nend")
    assert [row.name for row in model.rows] == ["r1_", "r2", "r1", "bounds"]
    assert model.rows[1] == Row("r2", {"a": -1}, lower=-4)


@pytest.mark.parametrize(("old", "new"), [("End\n", ""), ("0.4 bread", "4.0D-1 bread")])
def test_text_that_has_one_meaning(load, old, new):
    assert load(edited(BAKERY_LP, old, new)) == (BAKERY, [])


def test_relax_drops_integrality(load):
    model, _ = load(edited(BAKERY_LP, "End", "General\n bread\nBinary\n buns\nEnd"), relax=True)
    assert [(column.lower, column.upper) for column in model.columns] == [(0, None), (0, 1)]


def test_the_name_comes_from_a_comment(load):
    assert load("\\Problem name: week 3\n" + BAKERY_LP)[0].name == "week 3"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<= 12", "12", "line 4: .*after 'buns', found '12'"),
        (" <= 12", "", "line 5: .*found 'orders'"),
        ("<= 12", "<=", "line 5: expected a number .*found 'orders'"),
        ("<= 12", "<= 12 bread buns", "line 4: expected the end of the row .*found 'buns'"),
        ("<= 12", "<= 12 - buns >= 1", "line 4: expected the end of the row"),
        ("<= 12", "<= -inf", "line 4: '-inf' is infinite"),
        ("<= 12", "<= 1e1234567", "line 4: the exponent"),
        (FLOUR, "1 <= bread >= 2", "line 4: '>=' cannot close"),
        ("+ 0.1 buns", "0.1 buns", "line 4: .*found '0.1'"),
        ("0.1 buns", "", "line 4: expected a number or a variable"),
        ("0.1 buns", "0,1 buns", "line 4: '0,1' has a decimal comma"),
        ("0.1 buns", "2d+3 buns", r"line 4: '2d\+3' may be one number or hold"),
        ("0.1 buns", "nan", "line 4: 'nan' is not a finite number"),
        ("0.1 buns", "2\N{PLUS-MINUS SIGN}buns", "line 4: .*PLUS-MINUS SIGN"),
        ("0.1 buns", "buns\N{WAVE DASH}bread", "line 4: .*WAVE DASH"),
        ("0.1 buns", "buns\N{ZERO WIDTH SPACE}", "line 4: .*ZERO WIDTH SPACE"),
        ("0.1 buns", "\N{FULLWIDTH DIGIT TWO}buns", "line 4: .*digit"),
        *[("0.1 buns", term, "line 4: .*quadratic") for term in ("[ a^2 ]", "a^2", "a * b", "a²")],
        (FLOUR, "bread = 1 -> buns <= 2", "line 4: .*indicator"),
        ("orders:", "flour:", "line 5: two rows are named 'flour'"),
        ("Subject To\n", "", "line 3: expected .*Subject To"),
        ("Bounds", "Bonds", "line 7: .*after 'Bonds'"),
        ("buns <= 60", "2 buns <= 60", "line 7: expected a variable on its own"),
        ("End", "Minimize\n bread\nEnd", "line 8: 'Minimize' is out of place"),
        ("End", "Binary\n buns\nEnd", "line 8: 'Binary' declares an integer"),
        ("End", "Semi-continuous\n buns\nEnd", "line 8: .*semi-continuous"),
        ("End", "SOS\n s: S1:: buns:1\nEnd", "line 8: .*SOS constraints"),
        ("Bounds", " pick: S1:: bread:1 buns:2\nBounds", "line 6: 'S1::': SOS constraints"),
        ("Bounds", " s2 :: bread : 1\nBounds", "line 6: 's2::': SOS constraints"),
        ("Maximize", "Maximize multi-objectives", "line 1: .*several objectives"),
        ("Subject To", " waste: buns\nSubject To", "line 3: 'waste': several objectives"),
        ("Subject To", "Minimize\n buns\nSubject To", "line 3: .*several objectives"),
        ("End", "End\n bread <= 1", "line 9: 'bread' comes after End"),
        (" 60\nEnd", "", "line 7: .*cut short"),
    ],
)
def test_faults_are_located(load, old, new, message):
    with pytest.raises(InputError, match=f"bakery.txt, {message}"):
        load(edited(BAKERY_LP, old, new))
