"""One proof for every value of a parameter, against plain solves and closed forms."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from bounds import coded_caching, decision_process
from fields_support import at_value, model_in_t
from matplotlib.figure import Figure
from random_models import z3_answer
from sympy import FiniteSet, Interval, Rational, log, oo, pi, sqrt
from sympy.abc import t, x, y

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, check, parametric, solve

BESIDE = Rational(1, 10**25)
CORNER = "max x\nst\n a: t x <= 1\n b: 3 x <= t\nend\n"


def table(curve):
    return [(piece.interval, piece.status, piece.objective) for piece in curve.pieces]


def compare_with_plain_solves(model, curve, others):
    """At each end, just beside it, and elsewhere."""
    ends = {end for piece in curve.pieces for end in piece.interval.boundary if end.is_finite}
    beside = [Rational(str(end.evalf(40))) + side * BESIDE for end in ends for side in (-1, 1)]
    for value in [*ends, *beside, *others]:
        pieces = [piece for piece in curve.pieces if value in piece.interval]
        if not pieces:
            continue
        [piece] = pieces
        try:
            plain = solve(at_value(model, value))
        except InputError:
            assert piece.status == "pole"
            continue
        assert piece.status == plain.status == curve.at(value).status
        if value.is_Rational and not any(plain.model._symbolic):
            assert (plain.status, plain.objective) == z3_answer(plain.model)
        if plain.status == "optimal":
            found = piece.objective.subs(t, value)
            found = sympy.limit(piece.objective, t, value) if found is sympy.nan else found
            assert abs(found.evalf(80) - sympy.sympify(plain.objective).evalf(80)) < 1e-40


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", range(1, 26))
def test_seeded_models_agree_with_plain_solves(seed, tmp_path):
    model = model_in_t(seed, 3, divisors=(t - 1, t**2 - 2) if seed % 3 == 0 else (2,))
    curve = parametric(model, t, *((None, None) if seed % 2 else (-2, 2)))
    assert curve.status == "proved"
    assert sympy.Union(*(p.interval for p in curve.pieces)).measure == (oo if seed % 2 else 4)
    compare_with_plain_solves(model, curve, [Rational(k, 2) for k in range(-5, 6)])
    cpc_mp.write_certificate(model, curve.certificate, tmp_path / "proof.json")
    assert check(model, tmp_path / "proof.json")


def test_an_algebraic_constant_beside_the_parameter():
    """The pole is at sqrt(2) alone, though the divisor is rationalised."""
    model = Model(
        [Column("x", 1, 0, 1)], [Row("r", {"x": 1 / (t - sqrt(2))}, upper=2)], maximize=True
    )
    assert table(parametric(model, t, -2, 2)) == [
        (Interval.Ropen(-2, sqrt(2)), "optimal", 1),
        (FiniteSet(sqrt(2)), "pole", None),
        (Interval.Lopen(sqrt(2), sqrt(2) + Rational(1, 2)), "optimal", 2 * t - 2 * sqrt(2)),
        (Interval.Lopen(sqrt(2) + Rational(1, 2), 2), "optimal", 1),
    ]
    for seed in range(6):
        model = at_value(model_in_t(seed, 3), sqrt(2) * t - 1)
        compare_with_plain_solves(model, parametric(model, t, -2, 2), [Rational(1, 3)])


def test_a_single_point_of_its_own():
    model = Model([Column("x", 1, 0, 1)], [Row("r", {"x": t**3 - t - 1}, 0, 0)], maximize=True)
    root = sympy.CRootOf(x**3 - x - 1, 0)
    curve = parametric(model, "t", 0, oo)
    assert [piece.objective for piece in curve.pieces] == [0, 1, 0]
    assert curve.pieces[1].interval == FiniteSet(root)
    assert [curve.at(value).objective for value in (root, pi, 1.5)] == [1, 0, 0]
    assert table(parametric(model, t, root, root)) == [(FiniteSet(root), "optimal", 1)]
    with pytest.raises(InputError, match=r"t = -1 lies outside \[0, oo\)"):
        curve.at(-1)


def test_the_corners_of_coded_caching():
    curve = parametric(coded_caching(), t, 0, 2)
    half = Rational(1, 2)
    assert [piece.objective for piece in curve.pieces] == [2 - 2 * t, 3 * half - t, 1 - t / 2]
    assert [piece.interval.sup for piece in curve.pieces] == [half, 1, 2]
    assert [piece.x["rate"] for piece in curve.pieces] == [p.objective for p in curve.pieces]
    assert curve.pieces[1].x["H(Z1)"].subs(t, Rational(3, 4)) == Rational(3, 4)


def test_a_decision_process_agrees_with_value_iteration():
    model = decision_process(12)
    curve = parametric(model, t, 0, 1)
    assert (curve.pieces[-1].interval, curve.pieces[-1].status) == (FiniteSet(1), "infeasible")
    for discount in (0.3, 0.9):
        rows = [(r.name.split("a")[0], r) for r in at_value(model, Rational(str(discount))).rows]
        values = {column.name: 0.0 for column in model.columns}
        for _ in range(300):
            gains = {}
            for state, row in rows:
                gain = row.lower - sum(a * values[k] for k, a in row.coefficients.items())
                gains[f"v{state[1:]}"] = max(gain, gains.get(f"v{state[1:]}", gain))
            values = {name: values[name] + gains[name] for name in values}
        assert float(curve.objective.subs(t, discount)) == pytest.approx(sum(values.values()))


def test_sympys_way_in_keeps_the_users_symbols():
    s = sympy.Symbol("s", positive=True)
    first, second = x + 2 * y <= 4, 3 * x + y <= 6
    curve = cpc_mp.maximize(s * x + y, [first, second, x >= 0, y >= 0], parameter=(s, 0, None))
    assert [piece.objective for piece in curve.pieces] == [2, 8 * s / 5 + Rational(6, 5), 2 * s]
    assert (curve.pieces[1].x[x], curve.pieces[2].y[second]) == (Rational(8, 5), s / 3)
    assert curve.objective.subs(s, 1) == curve.at(1).objective == Fraction(14, 5)
    assert table(pickle.loads(pickle.dumps(curve))) == table(curve)
    assert "(1/2, 3]" in curve._repr_html_()
    axes = curve.plot(Figure().add_subplot())
    assert axes.lines[0].get_ydata() == pytest.approx([2] * len(axes.lines[0].get_xdata()))


def test_the_papers_route_at_each_sample():
    model = Model(
        [Column("x", 1)], [Row("a", {"x": t}, upper=1), Row("b", {"x": 3}, upper=t)], maximize=True
    )
    assert table(parametric(model, t, -1, 3, algorithm="D4", dps=60)) == table(
        parametric(model, t, -1, 3)
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((t, 1, 0), "lower end .* above"),
        ((t, 0, pi), "upper end.*not an algebraic number"),
        ((t, oo, None), "wrong infinity"),
        ((x, 0, 1), "parameter is t, not x"),
        ((2 * t, 0, 1), "must be a sympy symbol"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(InputError, match=words):
        parametric(Model([Column("x", t)]), *arguments)


def test_a_transcendental_constant_beside_the_parameter_is_refused():
    with pytest.raises(InputError, match=r"must be algebraic, and log\(2\)"):
        parametric(Model([Column("x", t - log(2))]), t, 0, 1)


def test_a_stopped_run_keeps_what_it_has_proved(monkeypatch):
    from cpc_mp.analysis.parametric.sweep import Sweep
    from cpc_mp.core.clock import OutOfTime

    model, find = Model([Column("x", t - 1, 0, 1)]), Sweep._stretch_in
    assert table(parametric(model, t, 0, 2, time_limit=0)) == [(Interval(0, 2), "unknown", None)]

    def only_once(sweep, *gap):
        if sweep._stretches:
            raise OutOfTime
        return find(sweep, *gap)

    monkeypatch.setattr(Sweep, "_stretch_in", only_once)
    curve = parametric(model, t, 0, 2, time_limit=99)
    assert (curve.status, curve.certificate) == ("time_limit", None)
    assert table(curve) == [
        (Interval(0, 1), "optimal", t - 1),
        (Interval.Lopen(1, 2), "unknown", None),
    ]


@pytest.fixture
def proof(cli):
    Path("m.lp").write_text(CORNER)
    done = cli(
        "solve", "m.lp", "--parameter", "t=-1:4", "--certificate", "p.json", "--plot", "p.svg"
    )
    assert done.out.splitlines()[2:] == [
        "t             status      objective",
        "[-1, 0)       infeasible",
        "[0, sqrt(3)]  optimal     t/3",
        "(sqrt(3), 4]  optimal     1/t",
    ]
    assert Path("p.svg").stat().st_size
    return json.loads(Path("p.json").read_text())


def test_the_command_line(cli, proof):
    assert proof["version"] == 2
    assert cli("check", "m.lp", "p.json").status == 0
    assert cli("check", "m.lp", "p.json", "--parameter", "t=0:sqrt(2)").status == 0
    assert "covers only [-1, 4]" in cli("check", "m.lp", "p.json", "--parameter", "t=0:5").out
    last = cli("solve", "m.lp", "--parameter", "t=0:inf", "--json").json["pieces"][-1]
    assert last["interval"] == {
        "lower": "sqrt(3)",
        "upper": None,
        "has_lower": False,
        "has_upper": False,
    }
    assert (last["x"], last["y"]) == ({"x": "1/t"}, {"a": "1/t", "b": "0"})
    assert "does not go with" in cli("solve", "m.lp", "--parameter", "t=0:1", "--ranges").err
    assert "NAME=LOWER:UPPER" in cli("solve", "m.lp", "--parameter", "0:1").err
    assert "--parameter" in cli("solve", "m.lp").err


def move_the_corner(to):
    def change(pieces):
        pieces[-2]["interval"]["upper"] = pieces[-1]["interval"]["lower"] = to

    return change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda pieces: pieces.pop(1), "gap"),
        (lambda pieces: pieces.pop(), "do not reach the ends"),
        (lambda pieces: pieces[1]["interval"].update(has_upper=False), "gap"),
        (lambda pieces: pieces[0]["interval"].update(has_lower=False), "leave out an end"),
        (lambda pieces: pieces[0]["interval"].update(has_upper=True), "do not contradict"),
        (move_the_corner("CRootOf(x**2 - 3, 0)"), "is empty"),
        (move_the_corner("sqrt(3) + 1e-50"), "above its upper bound"),
        (move_the_corner("sqrt(3) - 1e-50"), "above its upper bound"),
        (lambda pieces: pieces[2]["y"].update(a="-1/t"), "its lower bound is infinite"),
        (lambda pieces: pieces[2]["y"].update(b="(t - 3)^2 - 1e-60"), "sign"),
        (lambda pieces: pieces[2]["x"].update(x="1/t + 1/(t - 3)^2"), "pole"),
        (lambda pieces: pieces[2].update(objective="1/t + 1e-40"), "objective"),
        (
            lambda pieces: pieces.append({"interval": pieces.pop()["interval"], "status": "pole"}),
            "no pole",
        ),
    ],
)
def test_a_false_certificate_is_refuted(cli, proof, change, words):
    change(proof["pieces"])
    Path("p.json").write_text(json.dumps(proof))
    done = cli("check", "m.lp", "p.json")
    assert done.status == 1
    assert words in done.out


@pytest.mark.parametrize(
    ("factor", "at"),
    [(t + sqrt(2), sqrt(2)), ((t + sqrt(3)) * (t + 1), sqrt(3)), (t + sqrt(5) - 1, 1 + sqrt(5))],
)
def test_a_formula_has_its_value_all_over_its_piece(factor, at):
    curve = cpc_mp.maximize(x, [factor * x <= 1], parameter=(t, 0, 4))
    [piece] = curve.pieces
    for formula in (curve.objective, piece.objective, piece.x[x], *piece.y.values()):
        assert sympy.simplify((formula * factor).subs(t, at)) == 1
    assert check(curve.model, curve.certificate)


def test_a_certificate_does_not_choose_the_parameter(cli):
    Path("m.lp").write_text("max x\nst\n c: x - t <= 1\nend\n")
    cli("solve", "m.lp", "--parameter", "t=0:1", "--certificate", "p.json")
    refused = cli("check", "m.lp", "p.json")
    assert (refused.status, "--parameter t=" in refused.err) == (2, True)
    assert cli("check", "m.lp", "p.json", "--parameter", "t=0:1").status == 0
