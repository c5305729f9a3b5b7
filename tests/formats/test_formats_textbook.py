"""A model as a student types it."""

import random
from fractions import Fraction

import pytest
from formats_support import edited

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_DEPTH
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

TEXT = "max 4x + 7y\nsubject to\n x + 2y <= 9\n 3x - y <= 6\nend\n"
MODEL = Model(
    [Column("x", 4), Column("y", 7)],
    [Row("r1", {"x": 1, "y": 2}, upper=9), Row("r2", {"x": 3, "y": -1}, upper=6)],
    maximize=True,
    name="bakery",
)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *[
            ("max", words)
            for words in ("max z =", "Max. Z=", "maximize:\n f(x, y) =", "max P(x) =")
        ],
        *[("7y", f"7y{mark}") for mark in ",;."],
        *[("subject to", words) for words in ("subject to:", "s. t.", "S.T.:")],
        (TEXT, "max z=4x+7y, s.t. x+2y<=9, 3x-y<=6, x,y>=0. \nend"),
        (TEXT, "max: 4x + 7y;\nsubject to\n x + 2y <= 9;\n 3x - y <= 6;\nend"),
        ("9\n 3x - y <= 6", "9,\n 3x <= 6 + y."),
        *[
            ("end", f"{line}\nEnd.")
            for line in ("x, y >= 0", "x,y ≥ 0.", "x,\ny >= 0", "0 <= x, y")
        ],
        ("end", "signs: x , y >= 0\nend"),
        ("end", "bounds\n x >= 0, y >= 0, x,y >= 0\nend"),
        *[("x + 2y <= 9", row) for row in ("x <= 9 - 2y", "x <= 9 -\n 2y", "x - 9 <= -2*y")],
        *[("x + 2y", left) for left in ("2(x/2 + y)", "(2x+4y)/2", "x + y*2", "x + y / 0.5")],
        *[("x + 2y", left) for left in ("-(-x - (y + y))", "x + (1+1)y", "3x/3 + 1 / 2 * 4y")],
        ("x + 2y", "(1e-1x + 2e-1y) * 10"),
        ("<= 9", "<= (20 - 2)/2"),
    ],
)
def test_other_spellings_give_the_same_model(load, old, new):
    assert load(edited(TEXT, old, new)) == (MODEL, [])


@pytest.mark.parametrize(
    ("lines", "x", "y"),
    [
        ("x, y >= -2", (-2, None), (-2, None)),
        ("x, y >= 1\n x, y >= 0, x, y <= 3", (1, 3), (1, 3)),
        ("x free, y unrestricted.", (None, None), (None, None)),
        ("x, y free", (None, None), (None, None)),
        ("1 <= x, y <= 3", (1, 3), (1, 3)),
        ("x, y, w >= 1", (1, None), (1, None)),
    ],
)
def test_a_list_gives_a_bound_to_each_variable(load, lines, x, y):
    model, doubts = load(edited(TEXT, "end", f"{lines}\nend"))
    assert model.rows == MODEL.rows
    assert [(column.lower, column.upper) for column in model.columns[:2]] == [x, y]
    assert not doubts


@pytest.mark.parametrize(
    ("lines", "rows"),
    [
        ("y <= 2x\n -x + y >= 1", [({"y": 1, "x": -2}, None, 0), ({"x": -1, "y": 1}, 1, None)]),
        ("y <= 2\n (x + y)/2 >= 1", [({"y": 1}, None, 2), ({"x": 0.5, "y": 0.5}, 1, None)]),
        ("1 <= x,\n y <= 3", [({"x": 1}, 1, None), ({"y": 1}, None, 3)]),
        ("1 <= x, y >= 3", [({"x": 1}, 1, None), ({"y": 1}, 3, None)]),
    ],
)
def test_where_a_row_ends_and_what_it_holds(load, lines, rows):
    model, doubts = load(f"max 4x + 7y\nst\n {lines}\nend")
    assert model.rows == tuple(Row(f"r{k}", *row) for k, row in enumerate(rows, 1))
    assert not doubts


@pytest.mark.parametrize(
    ("row", "message"),
    [
        *[(f"{term} <= 1", "quadratic") for term in ("x*y", "(x+1)(y-1)", "x(y + 1)", "(x + 1) y")],
        ("x/2 y <= 1", "'x / 2 y': quadratic"),
        ("1/x <= 1", "quotients of variables"),
        ("x/(1 - 1) <= 1", "divides by zero"),
        ("x/2/3 <= 1", "divides twice"),
        ("2(x + y <= 1", "expected .*a closing parenthesis"),
        ("x + y) <= 1", r"expected .*found '\)'"),
        ("x <= 4 (2)", "may be a product or end in a label"),
        ("(2) x <= 4", "may be a label or a factor"),
        ("1 1/2 x <= 4", "found '1/2'"),
        ("x >= 0 y >= 0", "expected the end of the row"),
        ("0 <= x <= 2y", "variables only between them"),
        ("x, y <= 2x", "expected the end of the bound"),
        ("y <= 2x\n + 3\n x + y <= 4", "line 4 may continue this row"),
        ("x, y >= 0, integer", "'integer' declares an integer"),
        ("z >= 2", "'z' names the objective"),
        ("(" * 10_000 + "x" + ")" * 10_000 + " <= 1", f"nested beyond the limit of {MAX_DEPTH}"),
        ("1e99999 * " * 99 + "x <= 1", "a product is longer than the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_faults_are_located(load, row, message):
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        load(f"max z = 4x + 7y\nst\n {row}\nend")


def random_formula(rng, depth):
    """The same linear formula as a student and as Python would write it."""
    k, name, blank = rng.randint(1, 9), rng.choice("xy"), rng.choice(["", " "])
    if not depth:
        number = f"Fraction({k})"
        return rng.choice([(name, name), (f"{k}{name}", f"{k}*{name}"), (str(k), number)])
    (a, python_a), (b, python_b) = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    sign = rng.choice("+-")
    return rng.choice(
        [
            (f"{a}{blank}{sign}{blank}{b}", f"{python_a}{sign}{python_b}"),
            (f"{k}({a} {sign} {name})", f"{k}*({python_a}{sign}{name})"),
            (f"({name} + {a}){blank}/{blank}{k}", f"({name}+{python_a})/{k}"),
            (f"{name}/{k}{sign}({b})*{k}", f"{name}/{k}{sign}({python_b})*{k}"),
        ]
    )


def test_random_formulas_mean_what_they_mean_to_python(load):
    rng = random.Random(2)
    for _ in range(300):
        (left, python_left), (right, python_right) = (random_formula(rng, 3) for _ in range(2))
        [row] = load(f"min x + y\nst\n y + {left} <= {right}\nend")[0].rows
        point = {"x": Fraction(rng.randint(1, 999), 101), "y": Fraction(rng.randint(1, 999), 103)}
        excess = sum(value * point[name] for name, value in row.coefficients.items()) - row.upper
        assert excess == eval(
            f"y + {python_left} - ({python_right})", {"Fraction": Fraction}, point
        )
