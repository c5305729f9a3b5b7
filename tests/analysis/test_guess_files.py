"""Other solvers' files as guesses, and our bases in other solvers."""

import json
import re
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import families
import highspy
import pulp
import pytest
from random_models import random_model

from cpc_mp import Column, InputError, Model, Row, read, solve, write, write_basis

PLAN = Path(__file__).parents[2] / "examples" / "plan.lp"  # its optimum is bread 9, cake 6
CBC = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
MODELS = [families.stock(60), families.cover(40), families.packing(8)]
TYPED = {
    "gurobi": "# Solution for model plan\n# Objective value = 81\nbread 9.0e+00\ncake 6\n",
    "gurobi-json": '{"SolutionInfo": {"Status": 2}, "Vars": '
    '[{"VarName": "bread", "X": 9}, {"VarName": "cake", "X": "6"}]}',
    "scip": "solution status: optimal solution found\nobjective value:  81\n"
    "bread     9 \t(obj:5)\ncake     6 \t(obj:6)\n",
    "cbc": "Optimal - objective value 81.0\n  0 bread   9   0\n**  1 cake   6   1e-16\n",
    "table": "name,value\nbread,9,\ncake,6,\n,,\n",
    "spaced table": "bread ,9\ncake ; 6\n",
    "soplex": "\nPrimal solution (name, value):\nbread\t9.000000000e+00\ncake\t12/2\n"
    "All other variables are zero (within 1.0e-16). Solution has 2 nonzero entries.\n",
    "xpress": "NAME          plan\n  C bread     9\n  C cake      6\nENDATA\n",
    "cplex": '<?xml version = "1.0"?>\n<CPLEXSolution version="1.2">\n <variables>\n'
    '  <variable name="bread" index="0" status="BS" value="9" reducedCost="0"/>\n'
    '  <variable name="cake" index="1" status="BS" value="6" reducedCost="0"/>\n'
    " </variables>\n</CPLEXSolution>\n",
    "values": '{"bread": 9.0, "cake": "12/2"}',
    "mps": "NAME plan\n XU bread oven\n XU cake flour\nENDATA\n",
}


def highs_on(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    return highs


def in_decimals(model):
    """HiGHS reads no fractions."""

    def bounds(item):
        return (None if end is None else round(end, 1) for end in (item.lower, item.upper))

    columns = [Column(c.name, 6 * c.cost, *bounds(c)) for c in model.columns]
    rows = [
        Row(row.name, {name: round(a, 1) for name, a in row.coefficients.items()}, *bounds(row))
        for row in model.rows
    ]
    return Model(columns, rows, maximize=model.maximize)


@pytest.mark.parametrize("model", MODELS)
def test_the_files_of_highs_are_proved(model, tmp_path):
    write(model, tmp_path / "m.mps")
    highs, path = highs_on(tmp_path / "m.mps"), str(tmp_path / "guess")
    highs.run()
    optimum = highs.getInfo().objective_function_value
    for style in ("basis", 0, 1, 4):
        highs.writeBasis(path) if style == "basis" else highs.writeSolution(path, style)
        result = solve(model, guess=path, highs=False)
        assert float(result.objective) == pytest.approx(optimum)
        assert abs(result.guess.objective_error) <= 1e-5 * optimum
        assert style == 4 or (result.source, result.pivots) == ("guess", 0)  # 4 has no basis


def test_highs_makes_no_pivot_from_our_basis(tmp_path):
    spaced = Model([Column("a b", 1)], [Row("c d", {"a b": 1}, 1), Row("free", {"a b": 1})])
    for model in [*MODELS, spaced, *map(in_decimals, map(random_model, range(60)))]:
        if (result := solve(model)).status != "optimal":
            continue
        write(model, tmp_path / "m.mps")
        for name in ("b.bas", "b.bas.gz", "b.highs"):
            write_basis(result, tmp_path / name)
            again = solve(model, guess=tmp_path / name)
            assert (again.source, again.basis) == ("guess", result.basis)
        highs = highs_on(tmp_path / "m.mps")
        assert highs.readBasis(str(tmp_path / "b.highs")) == highspy.HighsStatus.kOk
        highs.run()
        assert highs.getInfo().simplex_iteration_count <= 0
        assert highs.getInfo().objective_function_value == pytest.approx(float(result.objective))


@pytest.mark.skipif(not CBC or not Path(CBC).exists(), reason="this PuLP comes without CBC")
@pytest.mark.parametrize("model", MODELS[:2])
def test_cbc_reads_our_basis_and_we_read_its_files(model, tmp_path):
    result = solve(model)
    write(model, tmp_path / "m.mps")
    write_basis(result, tmp_path / "ours.bas")
    words = "m.mps -presolve off -basisI ours.bas -dualS -basisO 1 -solu 2 -printi all -solu 3"
    done = subprocess.run([CBC, *words.split()], cwd=tmp_path, capture_output=True, text=True)
    assert re.search(r"Optimal objective \S+ - 0 iterations", done.stdout)
    for name in "123":
        again = solve(model, guess=tmp_path / name)
        assert again.objective == result.objective
        assert abs(again.guess.objective_error) < 1e-3


@pytest.mark.parametrize("kind", TYPED)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_each_format_however_it_was_saved(kind, encoding, tmp_path):
    (tmp_path / "guess").write_text(TYPED[kind], encoding, newline="\r\n")
    result = solve(read(PLAN), guess=tmp_path / "guess")
    assert (result.source, result.guess.objective, result.guess.worst_row) == ("guess", 81, None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("bread 9\npie 6\n", "line 2: the guess is for another model: .* no column 'pie'"),
        ("NAME\n XU bread fridge\nENDATA\n", "line 2: .* no row 'fridge'"),
        ("NAME\n XU bread oven\n", "ends before ENDATA"),
        ("bread 9\nbread 8\n", "line 2: column 'bread' is given two values"),
        ("bread nine\n", "line 1: 'nine' is not a number"),
        ("bread 9,5\n", "line 1"),
        ("no solution available\n", "had no solution"),
        ("HiGHS_basis_file v2\nValid\n# Columns 2\nbread 1\n", "ends 1 line too soon"),
        ('{"bread": 9', "its JSON is damaged"),
        ("", "empty"),
        ("\nThis problem is infeasible\n", "had no solution"),
        ("Problem: plan\nStatus: UNDEFINED\n", "had no solution"),
        ("Problem: plan\nStatus: OPTIMAL\n", "ends before 'End of output'"),
        ("s bas 9 2 f f 81\ne o f\n", "line 1: .* another model: it has 9 rows"),
        ("bread 9\nMPS_Rgoven 0\n", "no column 'MPS_Rgoven'"),
        ("NAME\n XL bread oven_upper\nENDATA\n", "no row 'oven_upper'"),
        ("NAME plan Rows 2 Cols 2 Iters 2\n XL breadrol oven\nENDATA\n", "cuts names to 8"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(text, words, tmp_path):
    (tmp_path / "guess").write_text(text)
    with pytest.raises(InputError, match=words):
        solve(read(PLAN), guess=tmp_path / "guess")


def test_the_command_goes_on_from_its_own_files(cli):
    done = cli("solve", PLAN, "--json", "--ranges", "--basis", "b.bas", "--certificate", "c.json")
    Path("out.json").write_text(done.out)
    assert done.json["basis"]["columns"] == {"bread": "basic", "cake": "basic"}
    model = read(PLAN)
    for row in model.rows:
        activity = 9 * row.coefficients.get("bread", 0) + 6 * row.coefficients.get("cake", 0)
        assert Fraction(done.json["activities"][row.name]) == activity
    assert set(done.json["ranges"]["costs"]["cake"]) == {"lower", "value", "upper", "may_be_wider"}
    write(model.with_rows(Row("shelf", {"cake": 1}, upper=5)), "more.lp")
    for name in ("b.bas", "c.json", "out.json"):
        assert "the basis of the guess" in cli("solve", PLAN, "--guess", name).out
        assert "worst row    shelf, violated by 1" in cli("solve", "more.lp", "--guess", name).out
    again = cli("solve", "more.lp", "--guess", "b.bas", "--basis", "b2.bas", "--json").json
    assert Fraction(again["guess"]["objective_error"]) == 81 - Fraction(again["objective"])
    assert "shelf" in Path("b2.bas").read_text()


def test_the_command_writes_a_conflict(cli):
    write(read(PLAN).with_rows(Row("order", {"cake": 1}, lower=100)), "m.lp")
    done = cli("solve", "m.lp", "--conflict", "part.lp", "--basis", "b.bas", "--ranges", "--json")
    assert (done.status, done.json["conflict"]["rows"]["order"]) == (0, "lower")
    assert {row.name for row in read("part.lp").rows} == done.json["conflict"]["rows"].keys()
    assert solve(read("part.lp")).status == "infeasible"
    assert not Path("b.bas").exists()
    assert "was not written" in cli("solve", PLAN, "--conflict", "none.lp").err
    assert cli("solve", "m.lp", "--conflict", "part.txt").status == 2
    assert cli("solve", "m.lp", "--conflict", "m.lp").status == 2


def test_an_answer_without_an_optimum_reports_no_gap(cli):
    write(read(PLAN).with_rows(Row("order", {"cake": 1}, lower=100)), "m.lp")
    done = cli("solve", "m.lp", "--algorithm", "mehrotra")
    assert "clash by" in done.out
    assert "gap" not in done.out
    assert json.loads(cli("solve", "m.lp", "--algorithm", "mehrotra", "--json").out)["gap"] is None


def test_the_summary_fits_80_columns(cli):
    model = families.packing(14)
    long = Column("a_rather_long_name_" * 5, -(Fraction(7, 3) ** 90), 0, Fraction(10, 7) ** 27)
    write(model.with_columns(long), "long.mps")
    write(model.with_columns(*(replace(c, upper="1/7") for c in model.columns)), "short.mps")
    Path("guess").write_text("x1 1e-30\n")
    for name in ("long.mps", "short.mps"):
        words = "--ranges --conflict part.lp --guess guess --widen 1e-9"
        for more in ([], ["--algorithm", "mehrotra"]):
            done = cli("solve", name, *words.split(), *more)
            assert done.status == 0
            assert max(map(len, done.out.splitlines())) <= 80


@pytest.mark.parametrize("name", ["empty.bas", "empty.highs"])
@pytest.mark.parametrize("rows", [[], [Row("free", {})]])
def test_a_basis_without_entries_is_read_back(tmp_path, name, rows):
    model = Model([], rows, constant=3)
    write_basis(solve(model), tmp_path / name)
    assert solve(model, guess=tmp_path / name).guess.objective == 3


@pytest.mark.parametrize("separator", [" ", ",", ";", "="])
def test_a_name_that_begins_with_another_name_is_read_whole(tmp_path, separator):
    values = {"bread": 1, "bread rolls": 10, "bread 2": 100, "bread,rye": 1000}
    model = Model([Column(name, cost=1) for name in values])
    path = tmp_path / "values.csv"
    path.write_text("".join(f"{name}{separator}{value}\n" for name, value in values.items()))
    assert solve(model, guess=path).guess.objective == 1111


@pytest.mark.parametrize(
    "name", ["=obj=", "=infeas=2", "objective value: east", "solution status: a", "# b"]
)
def test_a_column_may_be_named_like_a_heading(name, tmp_path):
    model = Model([Column("x", 1, 2), Column(name, 10, 3)], [])
    (tmp_path / "guess").write_text(f"x 2\n{name} 4\n")
    assert solve(model, guess=tmp_path / "guess").guess.objective == 42


# In MPS the first two rows have type G, and the others type L.
BANDS = Model(
    [Column(name, cost, -9, 9) for name, cost in zip("abcd", (1, -1, 1, -1), strict=True)],
    [
        Row("p", {"a": 1}, 1, 5),
        Row("q", {"b": 1}, 1, 5),
        Row("r", {"c": 1}, -5, -1),
        Row("s", {"d": 1}, -5, -1),
    ],
)
PAIRS = " X{} a p\n X{} b q\n X{} c r\n X{} d s\n"
HALVES = " X{} a p\n X{} b q_upper\n X{} c r\n X{} d s_upper\nENDATA\n"
RANGES_AT_WIDTH = " UL MPS_Rgq\n UL MPS_Rgr\nENDATA\n"


@pytest.mark.parametrize(
    "text",
    [
        f"NAME m 8 Variables 4 Constraints\n{PAIRS.format(*'LLLL')}{RANGES_AT_WIDTH}",
        f"NAME m\n{PAIRS.format(*'LLLL')}{RANGES_AT_WIDTH}",
        f"NAME m 4 Variables 8 Constraints\n{HALVES.format(*'LLLL')}",
        "a 1\nb 5\nc -5\nd -1\nMPS_Rgp 0\nMPS_Rgq 4\nMPS_Rgr 4\nMPS_Rgs 0\n",
        f"NAME          {'m':64}\n{PAIRS.format(*'ULUL')}ENDATA \n",
        f"NAME          m Rows 4 Cols 4 Iters 4\n{PAIRS.format(*'LUUL')}ENDATA\n",
        f"NAME          m.mps  Iterations 0  Rows 4  Cols 4\n{PAIRS.format(*'LULU')}ENDATA\n",
        f"NAME          m.lp  Iterations 0  Rows 8  Cols 4\n{HALVES.format(*'ULUL')}",
    ],
    ids=[
        "gurobi",
        "no counts",
        "gurobi lp",
        "gurobi sol",
        "xpress",
        "lp_solve",
        "cplex",
        "cplex lp",
    ],
)
def test_each_solver_s_way_to_give_a_ranged_row_s_side(text, tmp_path):
    (tmp_path / "guess").write_text(text)
    result = solve(BANDS, guess=tmp_path / "guess", highs=False)
    assert (result.guess.objective, result.source, result.pivots) == (1 - 5 - 5 + 1, "guess", 0)


def test_a_saved_basis_keeps_the_meaning_of_its_stand_ins(tmp_path):
    names = ["n" * 200, "n" * 300, "a:b", "a b", "a-b"]
    model = Model([Column(name, 2**k, 0, 1) for k, name in enumerate(names)])
    (tmp_path / "b.bas").write_text(f"NAME\n UL {'n' * 40}\n UL a_b\nENDATA\n")
    assert solve(model, guess=tmp_path / "b.bas").guess.objective == 2 + 8


def test_a_basis_fits_the_mps_file_that_the_model_came_from(cli):
    lines = ["NAME", "ROWS", " N  cost", " L  cap:1", "COLUMNS", " x:a cost -1 cap:1 2", "RHS"]
    Path("m.mps").write_text("\n".join([*lines, " RHS cap:1 3 cost 5", "ENDATA", ""]))
    assert cli("solve", "m.mps", "--basis", "m.highs").status == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("m.mps")
    assert highs.readBasis("m.highs") == highspy.HighsStatus.kOk
    highs.run()
    assert (highs.getObjectiveValue(), highs.getInfo().simplex_iteration_count) == (-6.5, 0)
    cli("solve", "m.mps", "--basis", "m.bas")
    assert Path("m.bas").read_text().splitlines()[1].split() == ["XU", "x:a", "cap:1"]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "layout",
    [
        "{0},{1},\n\n,,\n{2},{3},\n",
        "{0},{1},loaves,3\n{2},{3},sweet,\n",
        "Plan of May,,\n,,\nno,Name,note,Value\n1,{0},x,{1}\n2,{2},,{3}\n",
        ',"{0}","{1}"\n,"{2}","{3}"\n',
    ],
)
def test_a_spreadsheet_s_table(cli, layout, separator):
    layout = layout.replace(",", separator)
    Path("x.csv").write_text(layout.format("bread", 9, "cake", 6))
    Path("y.csv").write_text(layout.format("oven", "13/7", "flour", "3/7"))
    assert "exactly the optimum" in cli("solve", PLAN, "--guess", "x.csv").out
    assert "at most 81" in cli("check", PLAN, "--multipliers", "y.csv").out


def test_our_own_table_is_a_guess_and_multipliers(cli):
    rows = [Row("-cap, all", {"=x": 3, "name": 1}, upper=1), Row("=x", {"name": 1}, upper=5)]
    write(Model([Column("=x", 7), Column("name", 1)], rows, maximize=True), "m.lp")
    cli("solve", "m.lp", "--solution", "columns.csv")
    cli("solve", "m.lp", "--solution", "all.csv", "--rows")
    for name in ("columns.csv", "all.csv"):
        assert "exactly the optimum" in cli("solve", "m.lp", "--guess", name).out
    assert "at most 7/3" in cli("check", "m.lp", "--multipliers", "all.csv").out
    assert "--rows" in cli("check", "m.lp", "--multipliers", "columns.csv").err
