from fractions import Fraction

import pytest
from formats_support import BAKERY, BAKERY_MPS, edited

from cpc_mp.core.errors import InputError
from cpc_mp.model.items import Column, Row

SENSE = "NAME bakery\nOBJSENSE\n    MAX\n"
CAP = " UP  caps  buns  60\n"
MARKED = edited(BAKERY_MPS, "    buns  income", "    m  'MARKER'  'INTORG'\n    buns  income")
FIXED = """\
NAME          two mills   a remark
ROWS
 N  net cost
 G  rye 1 kg
COLUMNS
    mill A    net cost           1.5   rye 1 kg             2
    mill 2    net cost             4
              rye 1 kg  0.33333333333333333333
RHS
    set 1     rye 1 kg             7
BOUNDS
 UP           mill 2               9
ENDATA
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (SENSE, "OBJSENSE MAXIMIZE\nNAME bakery\n"),
        (SENSE, "objsense\nmax\n"),
        (SENSE, "*SENSE:Maximize\nNAME\n"),
        ("ROWS\n", "  rows\n\n* a comment\n   * another\n"),
        ("COLUMNS\n", "COLUMNS\n   * bread comes 1\n"),
        ("    limits  flour", "RHS flour"),
        ("    limits  flour", "\tflour"),
        ("flour  12  orders", "flour  1.2D1\n  orders"),
        ("0.4", "+2/5"),
        ("0.4", ".04E+01"),
        ("orders  -1", "orders  \N{MINUS SIGN}1 $ a remark"),
        (CAP, " up buns 60\n"),
        (CAP, CAP + " UP caps bread 1e30\n"),
        (CAP, CAP + " PL caps bread 0\n"),
        ("ENDATA\n", "QUADOBJ\nENDATA\n* done"),
    ],
)
def test_other_spellings_give_the_same_model(load, old, new):
    assert load(edited(BAKERY_MPS, old, new)) == (BAKERY, [])


def test_the_entries_of_a_column_may_be_apart(load):
    entry = "    bread  orders  1\n"
    assert load(edited(edited(BAKERY_MPS, entry, ""), "RHS", entry + "RHS")) == (BAKERY, [])


def test_fixed_columns_allow_blanks_in_names(load):
    model, doubts = load(FIXED)
    assert (model.name, doubts) == ("two mills", [])
    assert model.columns == (Column("mill A", "3/2"), Column("mill 2", 4, 0, 9))
    third = Fraction(10**20 // 3, 10**20)
    assert model.rows == (Row("rye 1 kg", {"mill A": 2, "mill 2": third}, lower=7),)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" N  net cost", " N  net cost  $ what the mills are paid, per week and in euros"),
        (" G  rye 1 kg", " G  rye 1 kg  $at least 7"),
        ("net cost             4", "net cost             4   $ cheap, but far from the town"),
        ("   2\n", "   2 $ per sack\n"),
        ("RHS\n", "RHS\n              $ nothing but a remark\n"),
    ],
)
def test_dollar_comments_need_not_keep_to_the_fixed_columns(load, old, new):
    assert load(edited(FIXED, old, new)) == load(FIXED)


@pytest.mark.parametrize("name", ["$ per kg", "in $ net", "rye in $"])
def test_a_dollar_in_a_fixed_file_may_be_part_of_a_name(load, name):
    text = FIXED.replace("rye 1 kg", name)
    assert load(text)[0].rows[0].coefficients["mill A"] == 2
    with pytest.raises(InputError, match=r"line 6: row '\$rye'"):
        load(edited(FIXED, "1.5   rye 1 kg", "1.5   $rye    "))


@pytest.mark.parametrize("text", [BAKERY_MPS, FIXED], ids=["free", "fixed"])
def test_a_section_after_the_end_is_skipped_only_if_it_cannot_matter(load, text):
    assert load(text + "IMPORTANCES\nbuns 2\n") == load(text)
    with pytest.raises(InputError, match="'BOUNDS' comes after ENDATA"):
        load(text + "IMPORTANCES\nbuns 2\nBOUNDS\n UP b bread 1\nENDATA\n")


def test_a_no_break_space_is_a_blank(load):
    assert load(edited(FIXED, "rye 1", "rye\N{NO-BREAK SPACE}1")) == load(FIXED)


def test_a_fault_in_a_fixed_file_is_reported_where_it_is(load):
    with pytest.raises(InputError, match="line 12: '9x'"):
        load(edited(FIXED, "mill 2               9", "mill 2              9x"))


@pytest.mark.parametrize(
    ("kind", "width", "sides"),
    [
        ("L", 5, (7, 12)),
        ("L", -5, (7, 12)),
        ("G", -5, (12, 17)),
        ("E", 5, (12, 17)),
        ("E", -5, (7, 12)),
        ("G", 0, (12, 12)),
        ("G", "inf", (12, None)),
    ],
)
def test_ranges(load, kind, width, sides):
    text = edited(BAKERY_MPS, " L  flour", f" {kind}  flour")
    row = load(edited(text, "BOUNDS", f"RANGES\n flour {width}\nBOUNDS"))[0].rows[0]
    assert (row.lower, row.upper) == sides


@pytest.mark.parametrize(
    ("lines", "sides"),
    [
        ("FX b buns -2", (-2, -2)),
        ("FR buns", (None, None)),
        ("MI b buns", (None, None)),
        ("UP b buns 0", (0, 0)),
        ("UP b buns -3", (None, -3)),
        ("UP b buns -3\n LO b buns 0", (0, -3)),
        ("LO b buns -1.0E+20\n UP b buns Infinity", (None, None)),
        ("UP b buns 1e100", (0, None)),
        ("UP b buns 1" + "0" * 30, (0, 10**30)),
        ("FR b buns\n UP b buns 4", (None, 4)),
        ("UP b buns 4\n UP c buns 5", (0, 4)),
        ("MI b buns 4", (None, None)),
    ],
)
def test_bounds(load, lines, sides):
    model, doubts = load(edited(BAKERY_MPS, CAP, f" {lines}\n"))
    assert (model.columns[1].lower, model.columns[1].upper) == sides
    assert not doubts


@pytest.mark.parametrize(
    ("comment", "sign"),
    [("", -1), ("* Format:     Free MPS\n", 1), ("*<meta creator='lp_solve v5.5'>\n", 1)],
)
def test_the_constant_has_the_sign_that_its_writer_means(load, comment, sign):
    model, _ = load(comment + edited(BAKERY_MPS, "BOUNDS", " limits income 1.5\nBOUNDS"))
    assert model.constant == sign * Fraction(3, 2)


def test_a_right_side_may_be_infinite(load):
    model, _ = load(edited(BAKERY_MPS, "12  orders  -8", "1e30 orders -inf"))
    assert [(row.lower, row.upper) for row in model.rows] == [(None, None), (None, None)]


def test_later_sets_are_skipped(load):
    assert load(edited(BAKERY_MPS, "BOUNDS", " winter flour 3\nBOUNDS")) == (BAKERY, [])


def test_objname_picks_the_objective_and_other_n_rows_are_free(load):
    text = edited(edited(BAKERY_MPS, " L  flour", " N  flour"), "flour  12  ", "")
    assert load(text)[0].rows[0] == Row("flour", {"bread": "0.4", "buns": "0.1"})
    model, _ = load(edited(text, "ROWS", "OBJNAME\n flour\nROWS"))
    assert model.columns[0].cost == Fraction(2, 5)
    assert model.rows[0] == Row("income", {"bread": 5, "buns": "2.5"})


@pytest.mark.parametrize("comment", ["*SENSE:Minimize", "*<meta origsense='MAX'>"])
def test_objsense_outranks_a_comment(load, comment):
    assert load(f"{comment}\n{BAKERY_MPS}") == (BAKERY, [])


@pytest.mark.parametrize(
    ("comment", "five", "half"),
    [
        ("*<meta origsense='MAX'>", "-5", "-2.5"),
        ("*SENSE:Maximize", "5.000000000000e+00", "2.500000000000e+00"),  # PuLP 3
        ("*SENSE:Maximize", "-5.000000000000e0", "-2.500000000000e0"),  # PuLP 4
    ],
)
def test_costs_that_a_writer_negated_are_restored(load, comment, five, half):
    text = edited(edited(BAKERY_MPS, "income  5", f"income {five}"), "2.5  flour", f"{half} flour")
    assert load(edited(text, SENSE, f"{comment}\n")) == (BAKERY, [])


def test_names_that_look_like_comments_are_kept(load):
    model, _ = load(BAKERY_MPS.replace("flour", "$f").replace("bread", "*b"))
    assert model.rows[0] == Row("$f", {"*b": "0.4", "buns": "0.1"}, upper=12)


def test_relax_drops_integrality(load):
    assert load(MARKED, relax=True) == (BAKERY, [])
    model, [message] = load(edited(MARKED, CAP, ""), relax=True)
    assert model.columns[1].upper is None
    assert "x <= 1" in message
    model, _ = load(
        edited(BAKERY_MPS, CAP, " BV b bread\n LI b buns 2\n UI b buns 7\n"), relax=True
    )
    assert [(column.lower, column.upper) for column in model.columns] == [(0, 1), (2, 7)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("bread  orders", "bread  order", "line 10: row 'order' is not declared"),
        ("flour  0.4", "$flour  0.4", r"line 9: row '\$flour' is not declared"),
        ("bread  orders  1", "bread  flour  1", "line 10: .*two entries in row 'flour'"),
        ("5  flour", "5  income", "line 9: .*two entries in row 'income'"),
        ("bread  orders  1", "bread  orders", "line 10: expected .* found 'bread orders'"),
        ("0.4", "0.4 orders 1", "line 9: expected"),
        ("0.4", "0,4", "line 9: '0,4' has a decimal comma"),
        ("0.4", "1_0", "line 9: '1_0' is not a number"),
        ("0.4", "inf", "line 9: 'inf' is not a number"),
        ("0.4", "4e-7654321", "line 9: the exponent"),
        (" G  orders", " X  orders", "line 7: 'X' is not a row type"),
        (" G  orders", " G  flour", "line 7: row 'flour' is declared twice"),
        ("orders  -8", "flour  -8", "line 14: row 'flour' has two entries in RHS"),
        ("orders  -8", "orders", "line 14: expected a number after each row"),
        ("BOUNDS", "RANGES\n income 1\nBOUNDS", "line 16: .*cannot have a range"),
        ("BOUNDS", "BOUND", "line 15: .*'BOUND'"),
        ("    MAX", "    MAXX", "line 3: expected MAX or MIN .* 'MAXX'"),
        ("    MAX\n", "", "line 3: expected MAX or MIN"),
        ("ROWS", "OBJNAME flour\nROWS", "line 4: OBJNAME names 'flour'"),
        (CAP, CAP + CAP, "line 17: .*two UP bounds"),
        (CAP, CAP + " FX caps buns 1\n", "line 17: .*two upper bounds"),
        (CAP, " UP caps bun 1\n", "line 16: column 'bun' is not in COLUMNS; write 'buns'"),
        (CAP, " UP caps buns\n", "line 16: expected .*a number"),
        (CAP, " LO caps buns 1e30\n", "line 16: '1e30' is infinite"),
        (CAP, " BV caps buns\n", "line 16: 'BV' declares an integer"),
        (CAP, " SC caps buns 3\n", "line 16: 'SC': semi-continuous"),
        ("    buns  income", " m 'MARKER' 'INTORG'\n buns income", "line 11: .*integer"),
        ("ENDATA", "QUADOBJ\n buns buns 2\nENDATA", "'QUADOBJ': quadratic"),
        ("ENDATA", "QCMATRIX flour\n buns buns 2\nENDATA", "'QCMATRIX': quadratic"),
        ("ENDATA", "SOS\n S1 SOS s 1\nENDATA", "'SOS': SOS constraints"),
        ("ENDATA\n", "ENDATA\nIMPORTANCES\nQMATRIX\n", "line 19: 'QMATRIX': quadratic"),
        (" G  orders", " S1 orders", "line 7: 'S1': SOS constraints"),
        (" N  income", " N  income  2 1 1e-06 0", "line 5: 'income': several objectives"),
        ("ENDATA\n", "", "line 16: .*without ENDATA"),
        ("uns  60\nENDATA\n", "", "line 16: .*ENDATA is missing"),
        ("ENDATA\n", "ENDATA\nNAME more\n", "line 18: 'NAME more' comes after ENDATA"),
    ],
)
def test_faults_are_located(load, old, new, message):
    with pytest.raises(InputError, match=f"bakery.txt, .*{message}"):
        load(edited(BAKERY_MPS, old, new))
