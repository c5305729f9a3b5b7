"""Other programs write models with awkward names, and none may be misread."""

import random
from collections import Counter

import pulp
import pytest
import swiglpk as glpk
from formats_support import loaded_in_highs, lp_solve, optimum_by_highs, read_with_doubts

from cpc_mp.core.errors import InputError
from cpc_mp.formats.writing import render
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

NAMES = [
    *[
        "x",
        "y",
        "e",
        "e1",
        "d3",
        "x-y",
        "x+y",
        "buy-01",
        "Na+",
        "-x",
        "2x",
        "3e1",
        "2e",
        "7",
        "1d3",
    ],
    *["x/2", "x/y", "x*y", "x^2", "xy", "(x", "y)", "(x)", "2(x)", "x(1,2)", "x[1]", "x[a-b]"],
    *["x,y", "x,", "x;", "y.", ".x", "x<1", "x=y", "x:y", "x\\y", "x//y", "x/*y", "$x", "*x", "x'"],
    *["end", "st", "bounds", "free", "int", "bin", "max", "inf", "RHS", "MARKER", "größe", "~r_1"],
]


def awkward_model(rng):
    """Feasible at a point that is drawn first. A coefficient of 1 hides the most."""

    def number():
        return rng.choice([1, 1, 1, -1, -1, 2, -3, 0.5])

    point = {name: rng.randint(0, 3) for name in ["x", "y", *rng.sample(NAMES[2:], 2)]}
    bounds = [(0, None), (0, None), (0, None), (0, 5), (-2, 4), (None, None)]
    columns = [Column(name, number(), *rng.choice(bounds)) for name in rng.sample([*point], 4)]
    rows = [Row("total", dict.fromkeys(point, 1), upper=20)]
    for name in rng.sample(NAMES, 3):
        terms = {column: number() for column in rng.sample([*point], rng.randint(1, 4))}
        value = sum(point[column] * factor for column, factor in terms.items())
        rows.append(
            Row(name, terms, *rng.choice([(value - 1, None), (None, value), (value, value)]))
        )
    return Model(columns, rows, maximize=rng.random() < 0.3)


def by_highs(model, path):
    loaded_in_highs(model).writeModel(str(path))


def by_glpk(model, path):
    glpk.glp_term_out(glpk.GLP_OFF)
    plain = path.with_suffix(".in")
    minimised = Model(model.columns, model.rows)  # GLPK does not read OBJSENSE
    plain.write_text(render(minimised, "mps"), encoding="utf-8")
    problem = glpk.glp_create_prob()
    assert glpk.glp_read_mps(problem, glpk.GLP_MPS_FILE, None, str(plain)) == 0
    glpk.glp_set_obj_dir(problem, glpk.GLP_MAX if model.maximize else glpk.GLP_MIN)
    for j, column in enumerate(model.columns, 1):
        glpk.glp_set_col_name(problem, j, column.name)
    for i, row in enumerate(model.rows, 1):
        glpk.glp_set_row_name(problem, i, row.name)
    if path.suffix == ".lp":
        glpk.glp_write_lp(problem, None, str(path))
    else:
        glpk.glp_write_mps(problem, glpk.GLP_MPS_FILE, None, str(path))
    glpk.glp_delete_prob(problem)


def by_pulp(model, path):
    def number(value):
        return None if value is None else float(value)

    problem = pulp.LpProblem("plan", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    x = {c.name: pulp.LpVariable(c.name, number(c.lower), number(c.upper)) for c in model.columns}
    if len({variable.name for variable in x.values()}) < len(x):
        return  # PuLP replaces some characters, and refuses the names that then clash
    problem += pulp.lpSum(float(column.cost) * x[column.name] for column in model.columns)
    for i, row in enumerate(model.rows):
        left = pulp.lpSum(float(value) * x[name] for name, value in row.coefficients.items())
        sense = 0 if row.lower == row.upper else -1 if row.lower is None else 1
        side = float(row.upper if row.lower is None else row.lower)
        problem += pulp.LpConstraint(left, sense, f"{row.name}{i}", side)
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))


def by_lp_solve(model, path):
    plain = path.with_suffix(".in")
    plain.write_text(render(model, "mps"), encoding="utf-8")
    lp_solve("-fmps", plain, "-parse_only", "-wlp" if path.suffix == ".lp" else "-wfmps", path)


def outcome(model, path):
    try:
        copy, _ = read_with_doubts(path)
    except InputError:
        return "refused"
    if optimum_by_highs(copy) == pytest.approx(optimum_by_highs(model)):
        return "right"
    return "misread"


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("file_format", ["lp", "mps"])
@pytest.mark.parametrize("writer", [by_highs, by_glpk, by_pulp, by_lp_solve])
def test_the_optimum_is_right_or_the_file_is_refused(tmp_path, writer, file_format):
    outcomes = Counter()
    for seed in range(120):
        model, path = awkward_model(random.Random(seed)), tmp_path / f"{seed}.{file_format}"
        if (writer, file_format) == (by_glpk, "mps"):  # which has no way to say maximise
            model = Model(model.columns, model.rows)
        writer(model, path)
        if path.exists():
            result = outcome(model, path)
            assert result != "misread", path.read_text(encoding="utf-8")
            outcomes[result] += 1
    assert outcomes["right"] > 30, outcomes
