"""Files that PuLP, HiGHS and GLPK really write, and ours as HiGHS and GLPK read them."""

import random
import re
from fractions import Fraction

import pulp
import pytest
import swiglpk as glpk
from formats_support import (
    BAKERY,
    highs_reading,
    random_model,
    read_with_doubts,
    summary,
    summary_by_highs,
    without_notes,
    written_with_warnings,
)
from peer_programs import by_highs, is_right

from cpc_mp import solve
from cpc_mp.core.errors import InputError
from cpc_mp.formats.reading import read
from cpc_mp.formats.writing import write
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

both_formats = pytest.mark.parametrize("file_format", ["mps", "lp"])
DEPOT = Model(
    [
        Column("north", 2, None, None),
        Column("south", "-0.25", None, -1),
        Column("spare", 0),
        Column("east", 1, -3, 8),
        Column("west", 3, 2, 2),
    ],
    [
        Row("band", {"north": 1, "south": "1.5"}, -4, 6),
        Row("empty", {}, upper=1),
        Row("link", {"north": 1, "east": -1, "west": 1}, 5, 5),
    ],
    name="depot",
)


@both_formats
def test_highs_reads_what_we_write(tmp_path, load, file_format):
    rng, path = random.Random(3), tmp_path / f"ours.{file_format}"
    for _ in range(200):
        model = random_model(rng, decimals=True)
        written_with_warnings(model, path)
        text = path.read_text()
        is_recast = re.search("cpc_mp: (constant|bound|free|empty) ", text)
        expected = load(without_notes(text))[0] if is_recast else model
        assert summary_by_highs(path) == summary(expected), text
        assert is_right(by_highs(path), solve(model).objective), text


@both_formats
@pytest.mark.parametrize("model", [BAKERY, DEPOT])
def test_files_from_highs(tmp_path, file_format, model):
    ours, theirs = tmp_path / "ours.mps", tmp_path / f"theirs.{file_format}"
    written_with_warnings(model, ours)
    highs = highs_reading(ours)
    highs.changeObjectiveOffset(4.5)
    highs.writeModel(str(theirs))
    copy, _ = read_with_doubts(theirs)
    assert summary(copy) == summary_by_highs(theirs)
    assert copy.constant == Fraction(9, 2)


def glpk_reading(path):
    glpk.glp_term_out(glpk.GLP_OFF)
    problem = glpk.glp_create_prob()
    if path.suffix == ".lp":
        assert glpk.glp_read_lp(problem, None, str(path)) == 0
    else:
        assert glpk.glp_read_mps(problem, glpk.GLP_MPS_DECK, None, str(path)) == 0
    return problem


@both_formats
def test_glpk_solves_what_we_write(tmp_path, file_format):
    write(DEPOT, tmp_path / f"ours.{file_format}")
    problem = glpk_reading(tmp_path / f"ours.{file_format}")
    glpk.glp_simplex(problem, None)
    assert glpk.glp_get_obj_val(problem) == pytest.approx(3.25)  # north 0, south -1, east -3


def test_files_from_glpk(tmp_path):
    write(DEPOT, tmp_path / "ours.mps")
    problem = glpk_reading(tmp_path / "ours.mps")
    for style in (glpk.GLP_MPS_DECK, glpk.GLP_MPS_FILE):
        glpk.glp_write_mps(problem, style, None, str(tmp_path / "theirs.mps"))
        assert read(tmp_path / "theirs.mps") == DEPOT
    glpk.glp_write_lp(problem, None, str(tmp_path / "theirs.lp"))
    assert summary(read(tmp_path / "theirs.lp")) == summary_by_highs(tmp_path / "theirs.lp")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@both_formats
@pytest.mark.parametrize("category", ["Continuous", "Integer"])
def test_files_from_pulp(tmp_path, file_format, category):
    problem = pulp.LpProblem("routes", pulp.LpMaximize)
    flows = [pulp.LpVariable(f"flow_{('a', k)}", -k, 9, category) for k in range(10)]
    end, e1 = pulp.LpVariable("end"), pulp.LpVariable("e1", 2, 2)
    problem += pulp.lpSum(flows) - 0.1 * end
    problem += pulp.lpSum(1e-7 * flow for flow in flows) + e1 <= 1e6, "1"
    problem += end - e1 == -3.5, "bounds"
    path = tmp_path / f"theirs.{file_format}"
    (problem.writeLP if file_format == "lp" else problem.writeMPS)(str(path))
    if category == "Integer":
        with pytest.raises(InputError, match="integer"):
            read(path)
    model, doubts = read_with_doubts(path, relax=True)
    assert (model.maximize, doubts) == (True, [])
    assert set(model.columns) == {
        *(Column(flow.name, 1, -k, 9) for k, flow in enumerate(flows)),
        Column("end", "-1/10", None, None),
        Column("e1", 0, 2, 2),
    }
    assert model.rows == (
        Row("1", {"e1": 1} | {flow.name: Fraction(1, 10**7) for flow in flows}, upper=10**6),
        Row("bounds", {"end": 1, "e1": -1}, "-7/2", "-7/2"),
    )
