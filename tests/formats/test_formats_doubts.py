"""A line with two readings is an error, unless its file settles it or the answer is the same."""

from fractions import Fraction
from pathlib import Path

import pytest

from cpc_mp import InputError, solve

GUROBI = "\\ LP format - for model browsing\n"
MPS = "NAME\nROWS\n N c\n L r\nCOLUMNS\n{}\nRHS\n rhs r 4\nBOUNDS\n{}\nENDATA\n"
INE = "H-representation\n{}\nbegin\n 2 2 rational\n{}\nend\n{}"


def typed(rows, objective="max 3x + 2y"):
    return f"{objective}\nsubject to\n{rows}\nend\n"


# A text with {} for the doubtful part, that part, its line, and each edit with its optimum
DOUBTS = [
    (typed("x + y <= 4\n{} <= 1"), "X", 4, {"x": 9, "X >= 0\nX": 12}),
    (typed("x + y <= 4\nx + {} <= 1"), "Y", 4, {"y": 3}),
    (typed("x + y <= 4\ny + {} <= 1"), "\N{CYRILLIC SMALL LETTER HA}", 4, {"x": 3}),
    (typed("x1 + x2 <= 4\n{} <= 1", "max x1 + x2"), "x_i", 4, {"x1, x2": 2}),
    (typed("c: oats <= 4\nbounds\n{} <= 1", "max oats"), "oat", 5, {"oats": 1, "rye": 4}),
    (typed("x + y <= 4\n{} <= 1"), "xy", 4, {"xy >= 0\nxy": 12}),
    *[(typed("x + y <= 4\n{} <= 1"), name, 4, {}) for name in ("x/y", "f(x)", "x.up", "x,y,w")],
    (typed("x + y <= 8 {}"), "hours", 3, {"": 24, "hours\nhours <= 2, hours >= 0": 48}),
    (typed("x + y <= 8 {}"), "(hours)", 3, {"": 24, "\\ (hours)": 24}),
    (typed("8 {} >= x + y"), "hours", 3, {"": 24}),
    (typed("{}x + y <= 8"), "wood - ", 3, {"wood: ": 24}),
    (typed("{}-x - y >= -8"), "a. ", 3, {"a: ": 24}),
    (typed("x + y <= 8", "max 3x + 2y + 5 {}"), "dollars", 1, {"": 29}),
    (typed("x + y <= 10\nx + 2y >= 2\ny {}"), "> -inf", 5, {"free": 38, ">= 0": 30}),
    (typed("{0}x + y <= 4\n{0}2x + 3y <= 9\nx, y >= 0", "max y"), "- ", 3, {"": 3}),
    ("max: x;\nc: x <= 9;\n{} <= 4;", "x^2", 3, {"x": 4}),
    ("! a model\nMAX X ST\n1. X + Y < 9\n{} X < 4\nEND", "2.", 4, {"2)": 4, "2": 2}),
    ("! a model\nMAX X ST\n{0}X + Y < 9\n{0}X < 4\nEND", "- ", 3, {"": 4}),
    ("! a model\nMAX X ST\nX + Y < 9\nY > -5\nEND\n{}", "", 4, {"FREE Y": 14, "SLB Y 0": 9}),
    (typed("1. x + y <= 4\n{} x <= 2"), "2.", 4, {"2:": 10, "2": 9}),
    (typed("{}\n-x + y <= 1\nx <= 1"), "Labour", 3, {"\\ Labour": 7}),
    (typed("{0}x + y <= 4\n{0}2x + 3y <= 9\n", "max y"), "- ", 3, {"": 3, "-": None}),
    (typed("x + y <= 4{}y\nc: x <= 1"), "\n- ", 4, {" -\n": 6}),
    (typed("{}1 <= x\n- y <= 3\ny <= 1"), "", 3, {"c: ": 14}),
    (typed("x + y <= 4 {}x <= 1"), "\\also ", 3, {"\\ also ": 12, ", ": 9}),
    (typed("x + y <= 4\n\\* note *\\{} x <= 1"), "", 4, {"\n": 9, "\\": 12}),
    (typed("e1 + e2 <= 1", "max {} + e2"), "3e1", 1, {"3 e1": 3, "30": 31}),
    (typed("{} + b <= 4", "max b"), "up-down", 3, {"up_down": 4, "up - down": None}),
    (typed("{} + b <= 4", "max b"), "flow/2", 3, {"flow / 2": 4}),
    (typed("x >= -5\n{}", "min x"), "", 3, {"x free": -5, "x >= 0": 0}),
    (typed("x + y <= 4\nx, y <= 0\n{}", "min x + y"), "", 4, {"x, y >= 0": 0}),
    (typed("c: x <= 4\nbounds\n{}x <= -1", "max x"), "", 5, {"-inf <= ": -1, "0 <= ": None}),
    (typed("c: x - y >= 0\nbounds\nx <= {}", "max x"), "1e21", 5, {"inf": None, "10^21": 10**21}),
    (typed("x + y {} 6\nx + y >= 6"), "<", 3, {"<=": 18}),
    (typed("x + y {} 0\nx - y <= 5", "max 0"), ">", 3, {">=": 0}),
    ("\\* Problem: p *\\\nMaximize\n x\nSubject To\n c: x <= 4\n{}", "", 5, {"End": 4}),
    ("Maximize\n x\nSubject To\n c: x <= 4{}", "", 4, {"0\n": 40}),
    (GUROBI + typed("c: a <= 1\nd: {} <= 1", "max a"), "2a", 5, {"2 a": Fraction(1, 2)}),
    ("{}" + typed("c: a <= 1", "max a + 7"), GUROBI, 2, {"": 8}),
    ("{} x;\nc: x <= 4;", "", 1, {"max:": 4, "min:": 0}),
    ("max: x;\nc: 3 x {} y <= 6;", "", 2, {"+": 2}),
    ("max: x;\nc: {} <= 4;", "x/2", 2, {"x / 2": 8}),
    ("min: x;\nc: x >= -4;\nfree {};", "X", 3, {"x": -4}),
    ("! a model\nMAX {} X ST\nX < 1\nEND", "3E+2", 2, {"300": 300}),
    ("! a model\nMAX X ST\nX < 2{}Y\n- X + Z < 4\nEND", " ", 3, {"\n": 2}),
    (MPS.format(" x c -1 r 1\n y r 1", " FR {} y"), "x", 11, {"bnd": None}),
    (MPS.format(" x c -1 r 1\n{}*x c -1", ""), " ", 7, {"": -4}),
    (MPS.format(" oil c -1 r 1", " UP b {} 1"), "oli", 10, {"oil": -1, "idle": -4}),
    (MPS.format(" m 'MARKER' 'INTORG'\n x c -1 r 1", "{}"), "", 7, {" BV b x": -1, " PL b x": -4}),
    (INE.format("{} 1 1", "0 1\n4 -1", "maximize 0 1"), "linearty", 2, {"linearity": 0}),
    (INE.format("", "0 1\n4 -1", "{} 0 1"), "maximze", 8, {"maximize": 4, "* maximze": 0}),
    (INE.format("", "0 1{}-1", "maximize 0 1"), " 4\n", 5, {"\n4 ": 4}),
]


@pytest.mark.parametrize(("text", "part", "line", "edits"), DOUBTS)
def test_a_doubt_is_an_error_until_an_edit_settles_it(load, text, part, line, edits):
    with pytest.raises(InputError, match=f"bakery.txt, line {line}: .*; "):
        solve(load(text.format(part), relax=True)[0])
    for edit, optimum in edits.items():
        assert solve(load(text.format(edit), relax=True)[0]).objective == optimum


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        (typed("x + y <= 4\nx >= -5"), 12),
        (typed("x + y < 4\nx > 1"), 12),
        (typed("x + y <= 4\nx, y <= 1e100"), 12),
        (typed("x + y <= 4\nx <= 1e30"), 12),
        (typed("x <= 1e16\ny <= 1e18\nw <= 1e20", "max w"), 10**20),
        (typed("x - X <= 1\nX <= 3", "max 2x - X"), 5),
        (typed("x + y = total\nx + y <= 4"), 12),
        (typed("2. x + 1. y <= 4"), 8),
        (typed("x-y <= 2\nx + y <= 4"), 11),
        (typed("x + y <= 4\nspare <= 1"), 12),
        (typed("c: x + y <= 4\nbounds\n0 <= x <= 1 -1 <= y <= 2"), 7),
        (typed(">= 0\nx + y <= 4"), 12),
        ("max: x; c: x < 6; d: x > 6;", 6),
        ("\\ File written by Highs\nmax\n obj: +1 x\nst\nbounds\n x <= +1e+200\nend", None),
        (
            "\\* Problem: p *\\\nMaximize\n z: x\n\\* constant term = 10 *\\\nBounds\n x <= 4\nEnd",
            14,
        ),
        ("maximize\nobj: 1 flow_a\nsubject to\nc: 1 flow_a <= 4\nBounds\nflow_b <= 1\nEnd", 4),
    ],
)
def test_what_cannot_mislead_is_read_on(load, text, optimum):
    assert solve(load(text)[0]).objective == optimum


@pytest.mark.parametrize(
    "words", [("convert", "m.lp", "out.mps"), ("solve", "m.lp", "--no-exact", "--algorithm", "D4")]
)
def test_no_command_settles_a_doubt_in_silence(cli, words):
    Path("m.lp").write_text(typed("x >= -5", "min x"))
    done = cli(*words)
    assert (done.status, "line 3" in done.err) == (2, True)


LP_SOLVE = "*<meta creator='lp_solve v5.5'>\n*<meta origsense='MAX'>\nNAME\nOBJSENSE\n MAX\n"
OR_TOOLS = "\\ Generated by MPModelProtoExporter\nMinimize\n Obj: +1 x +2 y\nSubject to\n"


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        (LP_SOLVE + "ROWS\n N c\n L r\nCOLUMNS\n x c 3 r 1\nRHS\n b c -7 r 10\nENDATA\n", 37),
        (OR_TOOLS + " c: +1 x +1 y >= -5\nBounds\n x <= 7\n 0 <= y <= 7\nEnd\n", -5),
    ],
)
def test_the_habits_of_a_named_writer_are_followed(load, text, optimum):
    assert solve(load(text)[0]).objective == optimum
