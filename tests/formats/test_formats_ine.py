import random
import re
from fractions import Fraction

import pytest
from peer_programs import run

from cpc_mp import Column, InputError, Model, Row, read, solve, write

WEDGE = """maximal wedge
* a remark
H-representation
linearity 1 3
begin
3 3 rational
 1 -1/2 0  # the first
 4 1 -1
 0 1 -3
end
minimize
 7 1 2.5
lponly
"""
WEDGE_MODEL = Model(
    [Column("x1", 1, None), Column("x2", 2.5, None)],
    [
        Row("r1", {"x1": "-1/2"}, -1),
        Row("r2", {"x1": 1, "x2": -1}, -4),
        Row("r3", {"x1": 1, "x2": -3}, 0, 0),
    ],
    constant=7,
    name="maximal wedge",
)


@pytest.mark.parametrize(
    "text",
    [
        WEDGE,
        WEDGE.replace("3 3 rational", "***** 3 rational"),
        WEDGE.replace("linearity 1 3\n", "") + "equality 1\n3",
        WEDGE.replace("-1\n 0 1 -3\nend", "-1 0 1 -3 end").replace("minimize\n", "minimize"),
        WEDGE.replace(" 4 1 -1", "4\n1\n-1"),
    ],
)
@pytest.mark.parametrize("name", ["wedge.ine", "wedge.txt"])
def test_the_same_polyhedron(load, text, name):
    assert load(text, name) == (WEDGE_MODEL, [])


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_lrs(seed, tmp_path):
    rng, is_nonnegative = random.Random(seed), seed % 3 == 0

    def numbers():
        return " ".join(str(Fraction(rng.randint(-9, 9), rng.randint(1, 5))) for _ in range(3))

    box = [f"9 {' '.join(str(s * (i == j)) for j in range(3))}" for i in range(3) for s in (1, -1)]
    rows = [f"0 {numbers()}", *(f"{rng.randint(1, 9)} {numbers()}" for _ in range(4)), *box]
    option = "nonnegative" if is_nonnegative else "linearity 1 1"
    objective = f"{rng.choice(['maximize', 'minimize'])} 2 {numbers()}"
    lines = ["p", option, "begin", "11 4 rational", *rows, "end"]
    path = tmp_path / "p.ine"
    path.write_text("\n".join([*lines, objective, "lponly", ""]))
    [theirs] = re.findall(r"\*Obj(?:=|ective function has value) *(\S+)", run("lrs", path))
    assert solve(read(path)).objective == Fraction(theirs)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("H-rep", "V-rep", "line 3: .*lists vertices.*`lrs FILE"),
        ("3 3 r", "4 3 r", "line 10: the size says 4 rows of 3, but 9 numbers follow"),
        ("3 3 r", "2 3 r", "line 10: the size says 2 rows"),
        ("3 3 r", "0 999999999 r", "line 6: the file is too short"),
        ("3 3 rational", "3 3", "line 7: expected a size"),
        ("-1/2", "-0,5", "line 7: '-0,5' has a decimal comma"),
        ("-1/2", "1/0", "line 7: '1/0' divides by zero"),
        ("linearity 1 3", "linearity 1 4", "line 4: there is no row 4"),
        ("linearity 1 3", "linearity 1 2 3", "line 4: 'linearity' takes a count"),
        ("linearity 1 3", "maximize 0 1 1", "line 4: 'maximize' belongs after end"),
        ("7 1 2.5", "1 2.5", "line 13: expected the 3 numbers of the objective"),
        ("7 1 2.5", "7 1 2.5 3", "line 12: expected the 3 numbers of the objective"),
        ("lponly", "maximize 0 1 1", "line 13: .*several objectives"),
        ("lponly", "nonnegative", "line 13: 'nonnegative' belongs before begin"),
        ("lponly", "1 1 1", "line 13: '1' comes after end"),
        ("end\nminimize\n 7 1 2.5\nlponly", "", "line 9: the file has no line 'end'"),
    ],
)
def test_faults_are_named(load, old, new, message):
    with pytest.raises(InputError, match=message):
        load(WEDGE.replace(old, new), "wedge.ine")


@pytest.mark.parametrize("name", ["m.ine", "m.ltx", "m.mps.xz"])
def test_what_is_only_read_is_not_written(name, tmp_path):
    with pytest.raises(InputError, match="the extension must be"):
        write(WEDGE_MODEL, tmp_path / name)
