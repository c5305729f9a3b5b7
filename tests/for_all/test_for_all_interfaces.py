"""Ways to state a constraint for all t, and that nothing overlooks one."""

import pickle
import time
from fractions import Fraction
from pathlib import Path

import for_all_programs as programs
import pytest
import sympy
from matplotlib.figure import Figure
from sympy import oo, sqrt
from sympy.abc import a, s, t

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, for_all, minimize, read, solve

TYPED = """\
minimize e
subject to
 above: a + t b - e <= t^2 for t in [0, 1]
 below: a + t b + e >= t^2 for t in [0, 1]
bounds
 a free
end
"""
MODEL = Model(
    [Column("a", 1, None)], [for_all(Row("c", {"a": 1}, lower=t - t**2), (t, 0, 1))], name="m"
)


def test_from_the_shell(cli):
    Path("m.lp").write_text(TYPED)
    done = cli("solve", "m.lp", "--json", "--certificate", "p.json", "--plot", "p.svg")
    assert (done.json["objective"], done.json["enclosure"]) == ("1/8", ["1/8", "1/8"])
    assert done.json["touching"]["above"] == [{"t": "1/2", "weight": "1/2"}]
    assert "slack" in Path("p.svg").read_text()
    assert cli("convert", "m.lp", "n.lp").status == cli("check", "n.lp", "p.json").status == 0
    Path("m.lp").write_text(TYPED.replace("t^2", "t^3"))
    assert "between 0.19245" in cli("solve", "m.lp", "--digits", 8).out  # 1 / sqrt(27)


@pytest.mark.filterwarnings("ignore::cpc_mp.InputWarning")
@pytest.mark.parametrize(
    ("side", "ends"),
    [((1 - (1 - t) ** 3) ** 2 / 7, (0, 1)), (t / (2 + t**2), (-oo, oo)), (-(t**2), (sqrt(2), oo))],
)
def test_writing_then_reading(side, ends, tmp_path):
    row = Row("a name", {"x y": 1 + t**2 / 3}, lower=side, upper=9 + t**2)
    model = Model([Column("x y", 1, None), Column("t")], [for_all(row, (t, *ends))])
    cpc_mp.write(model, tmp_path / "m.lp")
    assert read(tmp_path / "m.lp").for_all == pickle.loads(pickle.dumps(model)).for_all
    assert cpc_mp.check(read(tmp_path / "m.lp"), solve(model).certificate)


def test_changed_models_keep_it():
    assert solve(MODEL.with_rows(Row("r", {"a": 1}, upper=0))).status == "infeasible"
    assert solve(MODEL.with_columns(Column("a", 4))).objective == 1
    assert solve(MODEL.with_rows(Row("c", {"a": 1}, lower=0))).objective == 0
    assert solve(MODEL.with_rows(for_all(Row("c", {"a": 1}, t), (t, 0, 3)))).objective == 3


@pytest.mark.parametrize(
    "use",
    [
        *(cpc_mp.info, cpc_mp.verify, cpc_mp.conflict, cpc_mp.variability, cpc_mp.CentralPath),
        *(cpc_mp.plot_gap, cpc_mp.plot_region, cpc_mp.plot_products, Model.dual),
        lambda model: next(cpc_mp.iterates(model)),
        lambda model: cpc_mp.explain(model, "lesson.html"),
        lambda model: cpc_mp.bound(model, {}),
        lambda model: cpc_mp.parametric(model, "s", 0, 1),
        lambda model: cpc_mp.write(model, "m.mps"),
        lambda model: cpc_mp.write_basis(solve(model), "m.bas"),
        lambda model: cpc_mp.write_certificate(model, solve(model).certificate, "p.lean"),
        lambda model: cpc_mp.write_certificate(model, solve(model).certificate, "p.vipr"),
        *(lambda model, f=f: f(solve(model)) for f in (cpc_mp.ranges, cpc_mp.face, cpc_mp.shorten)),
    ],
)
@pytest.mark.parametrize("model", [MODEL, Model([Column("c", 1, strict=True)])])
def test_what_cannot_take_it_says_so(cli, use, model):
    with pytest.raises(InputError, match=r"(for all t|strict inequality), .* 'c'"):
        use(model)


@pytest.mark.parametrize("option", [{"dps": 50}, {"algorithm": "D4"}, {"widen": 1}])
def test_options_for_other_routes(option):
    with pytest.raises(InputError, match="cannot take a constraint for all t"):
        solve(MODEL, **option)


@pytest.mark.parametrize(
    ("relation", "ends", "cause"),
    [
        (a >= (1 + t) ** 10**6, (0, 1), "degree is beyond the limit of 200"),
        (a >= sympy.sin(t), (0, 1), "not a rational function of t"),
        (a >= 1 / t, (-1, 1), "a denominator is zero inside"),
        (a >= t, (1, 0), "is empty"),
        (a >= t, (0, s), "must be numbers"),
        (a > t, (0, 1), "not < or >"),
    ],
)
def test_bad_constraints(relation, ends, cause):
    with pytest.raises(InputError, match=cause):
        minimize(a, for_all(relation, (t, *ends)))


def test_limits_and_hints():
    with pytest.raises(InputError, match="digits is beyond the limit"):
        solve(MODEL, digits=10**6)
    with pytest.raises(InputError, match=r"for_all\(relation.* or parameter="):
        minimize(a, [a * t >= 1])
    model, start = programs.kissing(48, 40, time_limit=0.001).model, time.monotonic()
    assert solve(model, digits=1000, time_limit=0.2).status == "time_limit"
    assert time.monotonic() - start < 10


def test_the_plot_is_the_slack():
    ts, slacks = solve(MODEL).plot(Figure().subplots()).lines[0].get_data()
    assert list(slacks) == pytest.approx([(Fraction(1, 2) - at) ** 2 for at in ts])
