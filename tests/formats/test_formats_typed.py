"""What a person types or pastes is understood or refused, in both LP dialects."""

import re
import sys
from fractions import Fraction

import pytest
from formats_support import BAKERY, BAKERY_LP, BAKERY_MPS, edited

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_TOTAL_DIGITS
from cpc_mp.model.items import Column, Row

CPLEX = "max 4x + 7y\nst\n {}\n 2x + y <= 99\nend"
LP_SOLVE = "max: 4x + 7y;\n\n {};\n 2x + y <= 99;"
both_dialects = pytest.mark.parametrize("frame", [CPLEX, LP_SOLVE], ids=["cplex", "lp_solve"])


@both_dialects
@pytest.mark.parametrize(
    ("row", "message"),
    [
        *[
            (f"{term} <= 1", "absolute value.*-b <= u <= b")
            for term in ("|x - y|", "c: | x |", "2|x|", "abs(u)", "ABS(x - y)", "np.abs(u)")
        ],
        *[(f"{term} <= 1", "a maximum") for term in ("max(x,y)", "max(x, y)", "2 max{x}")],
        ("min(x, y) >= 1", "a minimum"),
        *[(f"{term} <= 1", "is a function") for term in ("log(u)", "log_2(u)", "sqrt(u)*x")],
        ("SUM(u) <= 1", "write out its terms"),
        ("$4x <= 1", r"'\$4x' .*currency"),
        ("4€ x <= 1", "currency"),
        ("5%x <= 1", "'%x' .*0.05"),
        ("#x + y <= 1", "a comment opens with"),
        ("x!=1", "no !="),
        ("x⁴ <= 1", "has a power"),
        ("2{x + y} <= 1", "bracket without its partner"),
        ("x + … + y <= 1", "begins with a letter"),
        *[
            (row, f"'{re.escape(command)}' is a command of TeX")
            for row, command in [
                (r"x + 5\cdot y <= 1", r"\cdot"),
                (r"x + 5 \times price <= 1", r"\times"),
                (r"x + 2y \leq 8", r"\leq"),
                (r"x \in [0,1]", r"\in"),
                (r"\frac{1}{2}x <= 1", r"\frac"),
                (r"\mine{x} <= 1", r"\mine"),
                (r"\sum_i x_i <= 1 for all i", r"\sum"),
                (r"\alpha + x <= 1", r"\alpha"),
                (r"\(x + y <= 4\)", r"\("),
                (r"x + y <= 8\,000", r"\,"),
                (r"x + y <= 5\%", r"\%"),
            ]
        ],
        *[(f"x + y <= 8{mark}000", "write 8000 ") for mark in ",_'"],
        ("x + y <= 1,250,000.5", "write 1250000.5 for thousands$"),
        ("x + y <= 1.000,50", "one decimal point"),
        ("x + y <= 0,500", "decimal comma"),
        *[(f"x + y <= {power}", "one whole number") for power in ("4^0.5", "4^1/2", "2^3^2")],
        ("x + y <= 0^-1", "divides by zero"),
        ("x**2 <= 1", "quadratic"),
        ("or -x + y <= 1", "alternatives"),
        *[(f"({mark}) -x + y <= 1", "may be a label") for mark in ("a", "1.2", "1b")],
        ("x + y >= 1.79769e+308", "is infinite"),
    ],
)
def test_refusals_name_the_cause(load, frame, row, message):
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        load(frame.format(row))


@both_dialects
@pytest.mark.parametrize(
    ("row", "x", "y", "upper"),
    [
        ("x \N{EN DASH} 2y ≦ \N{EM DASH}3", 1, -2, -3),
        ("2\N{MULTIPLICATION SIGN}x + 3·y <= 6÷4", 2, 3, Fraction(6, 4)),
        ("10^3x - 2^2y <= -2^2", 10**3, -(2**2), -(2**2)),
        ("10**3*x + 1/2^3 y <= 10^-2", 10**3, Fraction(1, 2**3), Fraction(1, 100)),
        ("x + (1 - 3)^3 y <= 2 * 10 ^ (-1)", 1, (1 - 3) ** 3, Fraction(2, 10)),
        ("x + y <= 1e10^2", 1, 1, 10**20),
        *[(f"{word} -x + y <= 1", -1, 1, 1) for word in ("and", "and\n", "Where", "with")],
    ],
)
def test_pasted_forms_are_understood(load, frame, row, x, y, upper):
    model, doubts = load(frame.format(row))
    assert (model.rows[0].coefficients, model.rows[0].upper) == ({"x": x, "y": y}, upper)
    assert (len(model.rows), doubts) == (2, [])


@both_dialects
def test_indexed_names_are_plain(load, frame):
    names = ["u(1)", "u(1,2)", "v[1,2]", "x'", "x_#3", "flow.a.b", "w_{2}", "u_1_11", "u_11_1"]
    names += ["a", "\N{GREEK SMALL LETTER ALPHA}", "export(1)", "x[1]"]
    model, doubts = load(frame.format(" + ".join(names) + " <= 1"))
    assert (list(model.rows[0].coefficients), doubts) == (names, [])


@pytest.mark.parametrize("objective", ["max(x, y)", "\n max(x, y)", "t + abs (x - y)", "|x|"])
def test_an_objective_is_refused_as_a_row_is(load, objective):
    with pytest.raises(InputError, match="not linear; write"):
        load(f"min {objective}\nst\n x + y >= 1\nend")


def test_and_joins_rows_and_lists(load):
    model, doubts = load(CPLEX.format("x >= 1 and y <= x + 2 and\n x and y <= 10^2"))
    assert model.rows[:2] == (Row("r1", {"x": 1}, 1), Row("r2", {"y": 1, "x": -1}, upper=2))
    assert (model.columns, doubts) == ((Column("x", 4, 0, 100), Column("y", 7, 0, 100)), [])


def test_and_may_still_name_a_variable(load):
    model, _ = load("min 2 and + x\nst\n and - x >= 1\n x >= 2 and\nend")
    assert [row.coefficients for row in model.rows] == [{"and": 1, "x": -1}, {"x": 1, "and": -2}]
    with pytest.raises(InputError, match="line 4: 'and' joins two statements above"):
        load(CPLEX.format("and - x >= 1\n x + and <= 2"))


@pytest.mark.parametrize(
    "comment",
    [
        *["", "\\", "\\ a note", "comment", "flour", "max 40 hours", "sum of all parts", "end"],
        *[r" write \leq as <=", r" \cdot is TeX", "times are in hours", "(c) The Bakery", "-----"],
        *["bread + buns <= 3", "old: bread <= 3", "in kg", "(1)", "[2]"],
    ],
)
@pytest.mark.parametrize("place", ["<= 12\n", "<= 12 "])
def test_ordinary_comments_are_skipped(load, comment, place):
    assert load(edited(BAKERY_LP, "<= 12", f"{place}\\{comment}")) == (BAKERY, [])


@pytest.mark.parametrize(
    "row",
    [
        r"x + 2y \mine 8",
        r"x + 2\mine price",
        r"x \ + \ y <= 8",
        r"x = 1, \ y = 2",
        r"x = 1 \\ y = 2",
    ],
)
def test_a_comment_that_may_hide_the_rest_of_a_row_is_refused(load, row):
    with pytest.raises(InputError, match=r"line 3: .* may be TeX or a comment"):
        load(CPLEX.format(f"{row}\n -x + y <= 1"))


@pytest.mark.parametrize(
    "heading",
    [
        "\\Problem name: plan\n",
        "\\* Source Pyomo model name=plan *\\\n\n",
        "\\ Generated by MPModelProtoExporter\n",
        "\\ SCIP STATISTICS\n",
    ],
)
def test_a_program_may_write_any_name_until_its_file_is_edited(load, heading):
    names = ["abs(u)", "max(1,2)", "a%b", "x", "X", "x(1)", "x1", "y⁴", "and"]
    text = f"{heading}Minimize\n obj: {' + '.join(names)}\nSubject To\n c: 2 x >= 1\nEnd"
    model, doubts = load(text)
    assert ([column.name for column in model.columns], doubts) == (names, [])
    with pytest.raises(InputError, match=r"'\|x\|' is one name"):
        load(edited(text, "2 x", "|x|"))
    with pytest.raises(InputError, match="absolute value"):
        load(edited(text, "2 x", "2x"))


@pytest.mark.parametrize("spelling", ["{:g}", "{!r}", "{:.14E}", "{:.1e}", "{:f}"])
def test_the_largest_double_is_infinite(load, spelling):
    largest = spelling.format(sys.float_info.max)
    lp = edited(edited(BAKERY_LP, "60", largest), "-8", f"-{largest}")
    mps = edited(edited(BAKERY_MPS, "60", largest), "-8", f"\N{EN DASH}{largest}")
    lp_solve = f"max: bread + buns; a: bread <= 1; b: buns >= -{largest}; buns <= {largest};"
    for text in (lp, mps, lp_solve):
        model, doubts = load(text)
        assert (model.columns[1].upper, model.rows[1].lower, doubts) == (None, None, [])
    ranged = edited(edited(mps, " L ", " E "), "BOUNDS", f"RANGES\n r flour {largest}\nBOUNDS")
    assert load(ranged)[0].rows[0] == Row("flour", BAKERY.rows[0].coefficients, lower=12)


def test_the_largest_double_in_digits_is_finite(load):
    largest = int(sys.float_info.max)
    assert load(edited(BAKERY_LP, "60", str(largest)))[0].columns[1].upper == largest


MOST = MAX_TOTAL_DIGITS // 100_000  # numbers such as 7e99999


def repeated(piece, count=MOST + 100, between=""):
    return between.join(piece.replace("#", str(j)) for j in range(count))


@pytest.mark.thorough
@pytest.mark.parametrize(
    "text",
    [
        lambda: "ROWS\n N c\nCOLUMNS\n" + repeated(" x# c 7e99999\n") + "ENDATA",
        lambda: "ROWS\n N c\nCOLUMNS\n" + repeated(" x# c 1.234567890123#e-99999\n") + "ENDATA",
        lambda: "min " + repeated(" + 7e99999 x#\n") + "end",
        lambda: "min: " + repeated(" + 7e99999 x#\n") + ";",
        lambda: "min: ;" + repeated("x# >= 10^99999;\n"),
        lambda: "min 7e99999 (" + repeated(" - x#") + ")\nend",
        lambda: "min (" + repeated(" + 3 x#") + ") / 7e99999\nend",
        lambda: "min " + repeated(" + (3 + 7)^99999 x#\n") + "end",
        lambda: "min " + "1e99 (" * 40 + repeated(" + x#", 6000) + ")" * 40 + "\nend",
        lambda: "min x0\nst\n" + repeated("x#", between=", ") + " <= 7e99999\nend",
    ],
)
def test_the_numbers_together_are_limited(load, text):
    with pytest.raises(InputError, match=rf"line \d+: .* limit of {MAX_TOTAL_DIGITS:,} digits"):
        load(text())


@pytest.mark.parametrize(
    "text",
    [
        lambda n: "ROWS\n N c\nCOLUMNS\n" + repeated(" x# c 7e99999\n", n) + "ENDATA",
        lambda n: (
            "ROWS\n" + repeated(" L r#\n", n) + "RHS\n" + repeated(" r# 7e99999\n", n) + "ENDATA"
        ),
        lambda n: "min " + repeated(" + 7e99999 * x#\n", n) + "end",
        lambda n: "min 7e99999 (" + repeated(" + x#", n) + ")\nend",
    ],
)
def test_each_number_counts_once(load, text):
    load(text(MOST - 1))
    with pytest.raises(InputError, match="exceed the limit"):
        load(text(MOST + 1))
