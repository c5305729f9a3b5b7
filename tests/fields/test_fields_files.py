"""Formulas and a parameter in LP files."""

import warnings

import pytest
import sympy
from fields_support import at_value, model_in_t, with_numbers
from sympy import Rational, cbrt, cos, exp, log, pi, sin, sqrt
from sympy.abc import t, x

from cpc_mp import Column, InputError, Model, Row, read, write


@pytest.fixture
def parsed(tmp_path):
    def read_text(text, **options):
        (tmp_path / "m.lp").write_text(text)
        with warnings.catch_warnings(action="error"):
            return read(tmp_path / "m.lp", **options)

    return read_text


@pytest.mark.parametrize("frame", ["max x + y\nst\n r: {}\nend", "max: x + y;\n r: {};"])
@pytest.mark.parametrize(
    ("row", "of_x", "upper"),
    [
        ("sqrt(2) x + y <= pi()", sqrt(2), pi),
        ("2sqrt(2)x + y<=-cbrt(3)^2", 2 * sqrt(2), -(cbrt(3) ** 2)),
        ("(1) x + y <= (1 + sqrt(5))/2", 1, (1 + sqrt(5)) / 2),
        ("x/log(2) + y <= 1/exp(1)", 1 / log(2), exp(-1)),
        ("cos(2*pi()/7) x + y <= sin(pi/7) + 1", cos(2 * pi / 7), sin(pi / 7) + 1),
        ("(1 + sqrt(2))^2 x + y + sqrt(3) <= 0", (1 + sqrt(2)) ** 2, -sqrt(3)),
        ("sqrt(4) x + y <= sqrt(2) sqrt(8)", 2, 4),
        ("t x + y <= t - 1", t, t - 1),
        ("2t^2 x + y <= 1/t", 2 * t**2, 1 / t),
        ("x/t + y <= -t^2", 1 / t, -(t**2)),
        ("(1-t)(2-t) x + y <= t (1 - t)", (1 - t) * (2 - t), t * (1 - t)),
        ("1 - t >= x t + y", t, 1 - t),
        ("x + y <= t x + 3", 1 - t, 3),
    ],
)
def test_rows(parsed, frame, row, of_x, upper):
    [found] = parsed(frame.format(row), parameter="t").rows
    assert (dict(found.coefficients), found.lower, found.upper) == (
        {"x": of_x, "y": 1},
        None,
        upper,
    )


def test_bounds_and_names_that_hold_the_parameter(parsed):
    text = "min x_t + y[t] + z(t) + tt\ns.t.\n t: x_t + tt >= t\n"
    text += "bounds\n -sqrt(2) <= tt <= 2 t + 1\nend"
    model = parsed(text, parameter="t")
    assert [column.name for column in model.columns] == ["x_t", "y[t]", "z(t)", "tt"]
    assert model.column("tt") == Column("tt", 1, -sqrt(2), 2 * t + 1)
    assert model.row("t").lower == t


def test_pi_alone_and_a_programs_names_stay_variables(parsed):
    assert parsed("max pi + sqrt(2) x\nst\n pi + x <= 1\nend").column("pi").cost == 1
    text = "\\* Source Pyomo model name=m *\\\nmax\nobj:\n+1 exp(1)\ns.t.\nc:\n+1 exp(1) <= 1\nend"
    assert parsed(text).column("exp(1)").cost == 1


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("sqrt(x) <= 1", "is a function"),
        ("sqrt(-2) x <= 1", "not a finite real number"),
        ("log(0) x <= 1", "not a finite real number"),
        ("sqrt(t) x <= 1", "not a rational function of t"),
        ("sqrt(2 x <= 1", "not closed"),
        ("x / (t - t) <= 1", "divides by zero"),
        ("t^100000 x <= 1", "beyond the limit"),
        ("2^t x <= 1", "must be one whole number"),
        ("exp(__import__) x <= 1", "is a function"),
    ],
)
def test_faults_have_their_line(parsed, row, words):
    with pytest.raises(InputError, match=f"line 3: .*{words}"):
        parsed(f"max x\nst\n {row}\nend", parameter="t")


@pytest.mark.parametrize(
    "value", [t, 1 / (1 - t), sqrt(2), exp(-1) + pi, sympy.zeta(3), sympy.CRootOf(x**5 - x - 1, 0)]
)
def test_writing_then_reading_gives_the_same_numbers(value, tmp_path):
    for seed in range(12):
        model = at_value(model_in_t(seed, divisors=(3,)), value)
        odd = Column("t", 2 ** Rational(2, 5), -value), Column("log", Rational(1, 3))
        model = model.with_columns(*odd).with_rows(Row("pi", {"t": value, "log": -value}, upper=1))
        write(model, tmp_path / "m.lp")
        assert "other solvers read no formula" in (tmp_path / "m.lp").read_text()
        first, second = (with_numbers(m, sympy.expand) for m in (model, read(tmp_path / "m.lp")))
        assert (first.columns, first.rows) == (second.columns, second.rows)
        assert first.constant == second.constant


def test_mps_has_no_parameter(tmp_path):
    write(Model([Column("t", 1)]), tmp_path / "m.mps")
    with pytest.raises(InputError, match="only a typed LP file"):
        read(tmp_path / "m.mps", parameter="t")
