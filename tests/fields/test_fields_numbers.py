"""Formulas, their fields and their signs, against sympy's and FLINT's own numerics."""

import random
from fractions import Fraction

import flint
import pytest
import sympy
from sympy import CRootOf, Rational, cbrt, cos, exp, log, pi, sin, sqrt
from sympy.abc import t, x

from cpc_mp import Column, InputError, Model, solve
from cpc_mp.fields.element import sign
from cpc_mp.fields.extension import extension_of
from cpc_mp.fields.points import root_of
from cpc_mp.fields.roots import real_roots
from cpc_mp.fields.spelling import parse, text
from cpc_mp.fields.sympy_numbers import from_sympy, to_sympy

ATOMS = [
    *(sqrt(2), sqrt(3), sqrt(6), cbrt(2), 2 ** Rational(1, 4), sqrt(1 + sqrt(2))),
    *(cos(2 * pi / 7), cos(4 * pi / 7), sin(pi / 9), sympy.GoldenRatio, CRootOf(x**3 - x - 1, 0)),
    *(pi, sqrt(pi), log(2), log(6), exp(-1), exp(Rational(1, 2)), sympy.zeta(3), sympy.atan(2)),
]


def tidy(expression):
    field = extension_of([formula := from_sympy(expression)])
    return field.formula(field.evaluate(formula))


@pytest.mark.parametrize("seed", range(40))
def test_arithmetic_signs_and_text_agree_with_sympy(seed):
    rng = random.Random(seed)
    atoms = rng.sample(ATOMS, 2)

    def polynomial():
        terms = (rng.randint(-5, 5) * rng.choice(atoms) ** rng.randint(1, 3) for _ in range(3))
        return sum(terms) + Rational(rng.randint(1, 99), 7)

    expression = polynomial() / polynomial() - polynomial() * polynomial()
    expected, found = expression.evalf(50), tidy(expression)
    assert abs(to_sympy(found).evalf(50) - expected) < 1e-40
    assert abs(sympy.sympify(text(found)).evalf(50) - expected) < 1e-40
    field = extension_of([found])
    assert sign(field.evaluate(found)) == sympy.sign(expected)
    for for_lp in (False, True):
        assert tidy(to_sympy(parse(text(found, for_lp=for_lp))) - expression) == 0


@pytest.mark.parametrize(
    ("expression", "spelled"),
    [
        (1 / (sqrt(2) + sqrt(3)), "sqrt(3) - sqrt(2)"),
        (sqrt(3 + 2 * sqrt(2)) - sqrt(2), "1"),
        (cos(2 * pi / 7) + cos(4 * pi / 7) + cos(6 * pi / 7), "-1/2"),
        (sin(pi / 7) ** 2 + cos(pi / 7) ** 2, "1"),
        (log(12) - 2 * log(2), "log(3)"),
        ((exp(2) - 1) / (exp(1) + 1), "exp(1) - 1"),
        ((1 - t**2) / (1 + t), "1 - t"),
    ],
)
def test_identities_are_seen(expression, spelled):
    assert text(tidy(expression)) == spelled


def test_a_sign_that_needs_thousands_of_digits():
    field = extension_of([formula := from_sympy((sqrt(2) - 1) ** 30001)])
    assert sign(field.evaluate(formula)) == 1
    assert sign(field.evaluate(from_sympy(sqrt(2) - 3))) == -1


@pytest.mark.parametrize("seed", range(30))
def test_real_roots_are_those_of_flint(seed):
    rng, polynomial = random.Random(seed), flint.fmpz_poly([1])
    for _ in range(3):
        factor = [rng.randint(-9, 9) for _ in range(rng.randint(1, 5))] + [rng.randint(1, 3)]
        polynomial *= flint.fmpz_poly(factor) ** rng.randint(1, 2)
    expected = sorted(float(z.real) for z, _ in polynomial.complex_roots() if z.imag == 0)
    found = real_roots(flint.fmpq_poly(polynomial), None, None)
    assert [float(to_sympy(root.formula())) for root in found] == pytest.approx(expected)
    assert [root_of(root.formula()) for root in found] == found
    inside = real_roots(flint.fmpq_poly(polynomial), flint.fmpq(-1), flint.fmpq(1))
    assert len(inside) == sum(-1 <= round(z, 12) <= 1 for z in expected)


@pytest.mark.parametrize(
    ("number", "words"),
    [
        (sqrt(-2), "not a finite real number"),
        (sympy.zoo, "not a finite real number"),
        (sqrt(1 - sqrt(2)), "not a finite real number"),
        (CRootOf(x**3 - 2, 1), "not a real number"),
        (sympy.mathieus(1, 2, 3), "mathieus"),
        (sympy.Function("log")(2), "log"),
        (sqrt(t), "not a rational function of t"),
        (exp(exp(100)), "beyond the limit"),
        (sympy.Symbol("a b"), "cannot name a parameter"),
    ],
)
def test_what_is_no_real_number_is_refused_with_its_place(number, words):
    with pytest.raises(InputError, match=f"cost of column 'x'.*{words}"):
        Column("x", number)


@pytest.mark.parametrize(
    "number",
    [
        sum(sqrt(p) for p in sympy.primerange(20)),
        2 ** Rational(1, 1000),
        cos(pi / 10**6),
        sum(log(p) for p in sympy.primerange(200)),
        (1 + pi) ** 5000,
        sum(log(p) for p in sympy.primerange(30)) ** 100,
    ],
    ids=range(6),
)
def test_past_the_limits_of_a_field_it_is_enclosed(number):
    result = solve(Model([Column("x", number, 1)]))
    low, high = map(Rational, result.enclosure)
    assert result.status == "enclosed"
    assert low < Rational(number.n(80)) < high < low * (1 + Rational(1, 10**30))


def test_a_hidden_division_by_zero():
    with pytest.raises(InputError, match="not a finite real"):
        Column("x", 1 / ((1 + sqrt(2)) ** 2 - 3 - 2 * sqrt(2)))


@pytest.mark.parametrize(
    "spelled",
    [
        *("__import__('os').system('x')", "sqrt(2).__class__", "lambda: 1", "1 2", "sqrt(", "x"),
        *("(" * 200 + "1" + ")" * 200, "9^9^9", "((2*pi)^2000)^2000", "1/0", "sqrt(1e99999)"),
        *("CRootOf(x**9999 - 2, 0)", "CRootOf(x**(1/2) - 2, 0)", "CRootOf(x/2 - 1, 0)", ""),
    ],
)
def test_text_is_parsed_and_never_evaluated(spelled):
    with pytest.raises(InputError):
        parse(spelled)


def test_a_float_beside_a_constant_means_its_decimal():
    assert Column("x", 0.1 * sqrt(2)).cost == sqrt(2) / 10
    assert type(Column("x", sqrt(4)).cost) is Fraction
