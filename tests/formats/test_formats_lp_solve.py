"""lp_solve's dialect, by its description and against the program itself."""

import random
import re
from collections import Counter
from fractions import Fraction

import pytest
from formats_support import BAKERY, edited, lp_solve, optimum_by_highs, read_with_doubts

from cpc_mp.core.errors import InputError
from cpc_mp.model.items import Column, Row

TEXT = """\
/* A bakery,
   for one day */
max: 5 bread + 2.5 buns;

flour: 0.4 bread + 0.1 buns <= 12; // in kg
orders: bread - buns >= -8;
buns <= 60;
"""
FLOUR = "0.4 bread + 0.1 buns <= 12"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (TEXT[: TEXT.index("5")], "MAXIMISE :"),
        ("/* A bakery,\n   for one day */", "// a bakery; a <= b"),
        (FLOUR, "4e-1bread/* rye */+.1*buns<12"),
        (FLOUR, "12 >= 0.4 bread\n - -0.1 buns"),
        (FLOUR, "bread + 3 =< 0.6 bread - 0.1 buns + 10 + 5"),
        (FLOUR, "-1e30 <= 0.4 bread + 1/10 buns <= 12"),
        (FLOUR, "0.4 bread + 0.1 buns >= -Inf; flour: <= 12"),
        ("buns <= 60;", "-2 buns + 1 >= -119; bread <= 1e31; int ; sec ;;"),
        ("buns <= 60;", "60 >= buns >= 0;"),
    ],
)
def test_other_spellings_give_the_same_model(load, old, new):
    assert load(edited(TEXT, old, new)) == (BAKERY, [])


@pytest.mark.parametrize(
    ("lines", "sides"),
    [
        ("buns >= -5;", (-5, None)),
        ("3 buns = 2;", (Fraction(2, 3), Fraction(2, 3))),
        ("-5 <= -buns <= 7;", (-7, 5)),
        ("buns >= -1e30; buns <= 1e20;", (None, None)),
        ("buns <= 7; buns <= 5;", (0, 5)),
        ("free bread, buns;", (None, None)),
        ("buns <= 5; buns <= 7;", (0, 5)),
        ("buns <= 5;\nfree buns;", (None, None)),
        ("buns = -4;", (-4, -4)),
        ("buns <= 1" + "0" * 30 + ";", (0, 10**30)),
    ],
)
def test_one_variable_without_a_label_is_a_bound(load, lines, sides):
    model, doubts = load(edited(TEXT, "buns <= 60;", lines))
    assert (model.rows, model.columns[1]) == (BAKERY.rows, Column("buns", "5/2", *sides))
    assert not doubts


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("c: x >= -5", Row("c", {"x": 1}, -5)),
        ("x + x >= -5", Row("R1", {"x": 2}, -5)),
        ("x + 0 y >= -5", Row("R1", {"x": 1}, -5)),
        ("0 x >= 4", Row("R1", {}, 4)),
        ("c: x + y + 1 >= 2; c: <= 6", Row("c", {"x": 1, "y": 1}, 1, 6)),
        ("7 >= x - y + 1 >= 1 + 2", Row("R1", {"x": 1, "y": -1}, 2, 6)),
        ("3d1 + a[1].b{2} + int = 2", Row("R1", {"d1": 3, "a[1].b{2}": 1, "int": 1}, 2, 2)),
    ],
)
def test_rows(load, text, row):
    model, doubts = load(f"min: x;\n{text};")
    assert model.rows == (row,)
    assert not doubts


def test_the_sense_needs_no_colon(load):
    assert load(edited(TEXT[TEXT.index("max") :], "max: ", "max ")) == (BAKERY, [])


def test_a_repeated_label_keeps_both_rows(load):
    model, _ = load(edited(TEXT, "orders", "flour"))
    assert [row.name for row in model.rows] == ["flour", "R2"]


def test_relax_drops_integrality(load):
    model, doubts = load(edited(TEXT, "buns <= 60;", "int buns;\nbin bread;"), relax=True)
    assert ([(c.lower, c.upper) for c in model.columns], doubts) == ([(0, 1), (0, None)], [])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2.5 buns;", "2.5 buns", "line 5: .*semicolon .*found 'flour'"),
        ("<= 12;", "<= 12", "line 5: .*semicolon .*found 'orders'|line 6: .*found 'orders'"),
        (">= -8;", ">= -8", "line 7: .*a semicolon may be missing"),
        ("60;", "60", "line 7: .*cut short"),
        ("60;", "60\nint buns;", "line 8: expected a semicolon .*found 'int'"),
        ("day */", "day", "line 1: the comment .* is never closed"),
        ("0.1 buns", "0,1 buns", "line 5: '0,1' has a decimal comma"),
        ("0.1 buns", "bread * buns", "line 5: .*quadratic"),
        ("<= 12", ">= 1e30", "line 5: '1e30' is infinite"),
        ("buns <= 60", "sugar: <= 60", "line 7: 'sugar' is given a side"),
        ("buns <= 60", "flour: <= 60", "line 7: '<=' cannot close"),
        ("60;", "60;\nint buns;", "line 8: 'int' declares an integer"),
        ("60;", "60;\nsec buns;", "line 8: 'sec': semi-continuous"),
        ("60;", "60;\nsos2\ns: bread:1, buns:2;", "line 8: 'sos2': SOS constraints"),
    ],
)
def test_faults_are_located(load, old, new, message):
    with pytest.raises(InputError, match=f"bakery.txt, ({message})"):
        load(edited(TEXT, old, new))


def random_text(rng):
    """Every kind of statement, holding at a point that is drawn first."""
    point = {name: rng.randint(0, 4) for name in rng.sample(["x", "y2", "d1", "a[1]", "b.c"], 3)}

    def terms(count, constants=True):
        text, value = "", 0
        for name in rng.choices([*point, *[""] * constants], k=count):
            sign, size = rng.choice(["+", "+", "-", "- -", "+ -"]), rng.choice([1, 2, 3, 0.5])
            times = rng.choice(["", " ", " * "]) if name else ""
            number = "" if size == 1 and name else f"{size}{times}"
            text += f" {sign}{rng.choice(['', ' '])}{number}{name}"
            value += (-1) ** sign.count("-") * size * point.get(name, 1)
        return text, value

    def relation(label):
        (left, value), slack = terms(1, constants=False), rng.randint(0, 3)
        more, extra = terms(rng.choice([0, 0, 1, 2]))
        left, value = left + more, value + extra
        # Between two relations, lp_solve 5.5.2.5 can give a constant the wrong sign.
        middle, centre = terms(rng.randint(1, 2), constants=False)
        right, other = terms(rng.choice([0, 0, 1]))
        forms = [
            f"{left} {rng.choice(['<', '<='])} {right} + {value - other + slack}",
            f"{left} {rng.choice(['>', '>='])} {right} + {value - other - slack}",
            f"{left} = {value}",
            f"{value + slack} >= {left}",
            f"{centre - slack} <= {middle} <= {centre + 1}",
            f"{centre + 1} >= {middle} >= {centre - slack}",
            f"-1e30 <= {middle} <= {centre}" if label else f"{left} >= {value - 9}",
            f"{left} >= {value - slack};\n{label} <= {value + 9}" if label else f"{left} < 40",
        ]
        return f"{label}{rng.choice(forms)};"

    free = rng.sample([*point], rng.choice([0, 0, 1]))
    lines = [
        f"{rng.choice(['max:', 'min:', 'Minimize:'])}{terms(4)[0]}; /* cost */",
        f"total: {' + '.join(point)} <= 30; // keeps most models bounded",
        *(relation(rng.choice(["", "", f"c{k}: "])) for k in range(rng.randint(1, 5))),
        *(f"free {name};" for name in free),
    ]
    return "\n".join(lines) + "\n"


@pytest.mark.thorough
def test_seeded_models_have_the_optimum_that_lp_solve_finds(tmp_path):
    path, outcomes = tmp_path / "model.lp", Counter()
    for seed in range(300):
        path.write_text(random_text(random.Random(seed)))
        printed = lp_solve("-S1", path)
        ours = optimum_by_highs(read_with_doubts(path)[0])
        value = re.search(r"Value of objective function: (\S+)", printed)
        if value and abs(float(value[1])) < 1e20:
            assert ours == pytest.approx(float(value[1]), abs=1e-6), path.read_text()
            outcomes["optimal"] += 1
        elif "Unable to read" not in printed:
            assert ours is None, path.read_text()
            outcomes["none"] += 1
    assert outcomes["optimal"] > 200
    assert outcomes["none"] > 0
