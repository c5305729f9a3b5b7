"""Constants that no field serves, against mpmath."""

import json
import math
import time
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from pathlib import Path

import mpmath
import pytest
import sympy
from sympy import Rational, besselj, cos, exp, sin, sqrt
from sympy.abc import r, x, y

from cpc_mp import Column, InputError, Model, Row, check, maximize, minimize, solve
from cpc_mp.fields.functions import FUNCTIONS

IDENTITY = sin(1) ** 2 + cos(1) ** 2 - 1


def fit(f, points, degree):
    ts, rows = [Rational(i, points - 1) for i in range(points)], []
    for t in ts:
        powers = {f"a{k}": t**k for k in range(degree + 1)}
        rows += [
            Row(f"{t}+", powers | {"e": 1}, f(t)),
            Row(f"{t}-", powers | {"e": -1}, None, f(t)),
        ]
    return Model([*(Column(name, 0, None) for name in powers), Column("e", 1)], rows)


def heptagon(root):
    corners, rows = [(0, 0), (6, -1), (11, 1), (14, 9), (9, 15), (2, 13), (-2, 4)], []
    for (a, b), (c, d) in zip(corners, [*corners[1:], corners[0]], strict=True):
        rows.append(
            (d - b) * (x - a) - (c - a) * (y - b) + root((c - a) ** 2 + (d - b) ** 2) * r <= 0
        )
    return maximize(r, rows)


def rounded(f):
    return lambda t: Rational(str(f(t).n(120)))


@pytest.mark.parametrize(
    "solved",
    [
        lambda made: heptagon(made(sqrt)),
        lambda made: solve(fit(made(sin), 41, 5)),
        lambda made: solve(fit(made(exp), 501, 3)),
        lambda made: solve(fit(made(lambda t: besselj(0, t)), 60, 16)),
    ],
    ids=["heptagon", "sin", "exp", "Bessel"],
)
def test_thirty_digits(solved):
    result, near = solved(lambda f: f), solved(rounded).objective
    low, high = result.enclosure
    assert result.status == "enclosed"
    assert low < near < high <= low * (1 + Fraction(1, 10**30))


def test_more_digits_and_the_papers_route():
    model = fit(sin, 41, 2)
    low, high = solve(model, digits=300).enclosure
    wider = solve(model, algorithm="D4", dps=60, d=100).enclosure
    assert wider[0] < low < high < min(wider[1], low * (1 + Fraction(1, 10**300)))


@pytest.mark.parametrize(("name", "count"), FUNCTIONS)
def test_each_function_against_sympy(name, count):
    third, rest = Rational(1, 3), [Rational(2, 7), Rational(1, 5)]
    arguments = {
        "hyper": ([1, third], [Rational(3, 2)], Rational(1, 4)),
        **dict.fromkeys(("acosh", "asec", "acsc", "acoth"), (7 * third,)),
        **dict.fromkeys(("polygamma", "polylog", "jn", "yn", "expint"), (3, third)),
        "LambertW": (-third, -1)[:count],
    }.get(name, (third, *rest)[:count])
    constant = getattr(sympy, name)(*arguments, **({} if name == "hyper" else {"evaluate": False}))
    value = (sympy.erfinv(1 - third) if name == "erfcinv" else constant).n(30)
    low, high = solve(Model([Column("x", 1, constant)])).enclosure
    assert float(low) == float(high) == pytest.approx(float(value), rel=1e-14)


def test_a_sign_that_no_digits_decide():
    low, high = minimize(x, [x >= 1 + IDENTITY, x >= 1]).enclosure
    assert low <= 1 <= high < 1 + Fraction(1, 10**30)
    low, high = minimize(x, [x >= IDENTITY, x >= 0]).enclosure
    assert low <= 0 <= high < Fraction(1, 10**1000)
    assert minimize(x, [x >= 1 + IDENTITY, x <= 1]).status == "undecided"


def test_the_certificates_balls_must_hold_the_constants():
    result = heptagon(sqrt)
    stated = result.certificate.balls["constants"]
    name, middle = next(iter(stated["middles"].items()))
    for change in (
        {"middles": {**stated["middles"], name: middle + Fraction(1, 10**40)}},
        {"radii": {}},
    ):
        forged = replace(
            result.certificate, balls={**result.certificate.balls, "constants": stated | change}
        )
        assert "has no ball that holds" in check(result.model, forged).reason


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("pow(zeta(10^6),1)", 1),
        ("log(gamma(10^7))", mpmath.loggamma(10**7)),
        ("tanh(" * 5 + "1" + ")" * 5, reduce(lambda a, _: math.tanh(a), range(5), 1)),
        ("tan(" * 20 + "1/9" + ")" * 20, reduce(lambda a, _: math.tan(a), range(20), 1 / 9)),
        (
            "-log(sqrt(3) - sqrt(2) - 1/(pi() * exp(1)))",
            -math.log(3**0.5 - 2**0.5 - 1 / math.pi / math.e),
        ),
        ("hyper([1, 1], [2], 1/2)", 2 * mpmath.log(2)),
        ("pow(gamma(10^7),1)", None),
        ("sin(gamma(10^7))", None),
        ("besselj(10^9, 10^9)", None),
        ("exp(exp(exp(100)))", None),
        ("pow(zeta(-10^6-1),1)", None),
    ],
)
def test_short_formulas_do_not_hang(cli, formula, value):
    start = time.monotonic()
    Path("m.lp").write_text(f"min x st c: x >= {formula}\nend")
    done = cli("solve", "m.lp", "--json", "--certificate", "p.json")
    if value is None:
        assert done.status == 2
    else:
        assert float(Fraction(done.json["enclosure"][0])) == pytest.approx(float(value))
        assert cli("check", "m.lp", "p.json").status == 0
    proof = {"format": "cpc_mp certificate", "version": 2, "status": "optimal"}
    Path("q.json").write_text(json.dumps(proof | {"objective": formula, "x": {"x1": formula}}))
    assert cli("check", "problem1", "q.json").status in (1, 2)
    assert time.monotonic() - start < 30


def test_what_cannot_be_enclosed_is_refused_by_name():
    with pytest.raises(InputError, match=r"meijerg.* is not a constant that can be enclosed"):
        Column("x", sympy.meijerg([[1], []], [[], []], 2))
    with pytest.raises(InputError, match="not a finite real number"):
        Column("x", sympy.elliptic_k(2))
