import math
import numbers
import random
import sys
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

from cpc_mp import Column, InputError, Model, Row, linprog
from cpc_mp.core.rationals import exact, lowest_terms, parse_number
from cpc_mp.fields.numbers import decimal_text, fraction_text, short_text

TENTHS = [0.1, "0.1", "1/10", "1D-1", ".01e+1", "10^-1", Decimal("0.1"), np.float32(0.1)]
TENTHS += [gmpy2.mpq(1, 10), gmpy2.mpfr("0.1"), mpmath.mpf("0.1"), sympy.Float("0.1")]


@pytest.mark.parametrize("value", TENTHS, ids=repr)
def test_every_spelling_of_a_tenth(value):
    number = exact(value, "here")
    assert number == Fraction(1, 10)
    assert type(number.numerator) is int


def test_binary_floats_of_any_library_mean_what_python_prints():
    rng = random.Random(1)
    for _ in range(200):
        value = rng.uniform(-1, 1) * 10 ** rng.randint(-30, 30)
        for number in (value, gmpy2.mpfr(value), mpmath.mpf(value)):
            assert exact(number, "here") == Fraction(repr(value))


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (math.nan, "NaN"),
        (mpmath.inf, "not a finite"),
        (sympy.I, "not a finite real"),
        ("1,5", "decimal comma"),
        ("1/0", "divides by zero"),
        ("1e999999999999", "exponent"),
        ("9^9999999999", "exponent"),
        (mpmath.mpf(2) ** 10**12, "exponent"),
        ("7" * 1_000_001, "limit"),
    ],
    ids=range(9),
)
def test_a_bad_number_names_its_place_and_cause(value, cause):
    with pytest.raises(InputError, match=f"cost of column 'x'.*{cause}"):
        Column("x", value)


def test_decimals_are_rounded_as_python_rounds_them():
    rng = random.Random(2)
    for _ in range(300):
        value, digits = rng.uniform(-1, 1) * 10.0 ** rng.randint(-20, 20), rng.randint(1, 14)
        assert float(decimal_text(value, digits)) == float(f"{value:.{digits - 1}e}")
    assert decimal_text(Fraction(999, 1000), 2) == "1"


def test_long_numbers_need_no_change_to_the_interpreter():
    limit, value = sys.get_int_max_str_digits(), Fraction(10**9000 + 1, 3)
    assert parse_number(fraction_text(value)) == value
    assert short_text(value) == "3.33333333333e+8999 (from a fraction of 9,002 digits)"
    assert sys.get_int_max_str_digits() == limit


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Model([Column("x"), Column("x")]), "two columns are named 'x'"),
        (lambda: Model([Column("x")], [Row("r", {"y": 1})]), "row 'r' uses an unknown column 'y'"),
        (lambda: Column("x", lower=math.inf), "lower bound of column 'x'"),
        (lambda: Model([], maximize="False"), "True or False"),
        (lambda: Row("r", [1, 2]), "must map column names"),
    ],
)
def test_a_malformed_model_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_short_and_long_spellings_agree_with_pythons_fractions():
    rng = random.Random(3)
    for _ in range(500):
        whole, decimals = (
            "".join(rng.choices("0123456789", k=rng.choice([0, 1, 5, 40, 41, 90]))) for _ in "ab"
        )
        exponent = rng.choice(["", "e0", "E+07", "e-999", "e1000"])
        text = rng.choice(["", "+", "-"]) + whole + rng.choice([".", ""]) + decimals + exponent
        if whole or decimals:
            assert parse_number(text).as_integer_ratio() == Fraction(text).as_integer_ratio()
        else:
            with pytest.raises(InputError, match="not a number"):
                parse_number(text)


def test_equal_numbers_of_different_types_keep_their_own_meanings():
    for _ in range(2):
        assert exact(1e23, "here") == 10**23
        assert exact(int(1e23), "here") == 99999999999999991611392
        assert exact(np.float32(0.1), "here") == Fraction(1, 10)
        assert exact(float(np.float32(0.1)), "here") == Fraction("0.10000000149011612")


@pytest.mark.parametrize("kind", [Fraction, gmpy2.mpq, sympy.Rational])
def test_rationals_print_as_python_prints_them(kind):
    for pair in [(0, 1), (-6, 4), (7, 1), (10**30, 7)]:
        assert fraction_text(kind(*pair)) == str(Fraction(*pair))
    assert fraction_text(2.5) == "5/2"


def test_the_numbers_and_matrices_of_flint_are_taken():
    third = flint.fmpq(1, 3)
    assert Column("x", third, flint.fmpz(-2), flint.arb(2.5)) == Column("x", "1/3", -2, "5/2")
    a_ub, b_ub = flint.fmpz_mat([[1, 2], [3, 1]]), flint.fmpq_mat([[4], [third]])
    answer = linprog(flint.fmpq_mat([[-third, -1]]), a_ub, b_ub, bounds=(flint.fmpz(0), None))
    assert answer.fun == Fraction(-1, 3)
    assert 0 < Column("x", flint.arb(5).sqrt()).cost.radius < 1e-15
    assert "rounded" in linprog([flint.arb(5).sqrt().mid()], bounds=(1, 2)).message
    for unfit in (flint.arb("nan"), flint.arb("inf"), flint.nmod(1, 7), flint.acb(1, 1)):
        with pytest.raises(InputError):
            Column("x", unfit)


@pytest.mark.parametrize("bits", [5, 200, 2000])
def test_many_tops_over_one_bottom_come_to_lowest_terms(bits):
    rng = random.Random(bits)
    factors = [2, 2, 3, 5, *(rng.getrandbits(bits) + 1 for _ in range(3))]
    bottom, tops = math.prod(factors), [0]
    for _ in range(70):
        shared = math.prod(rng.choices(factors, k=rng.choice([0, 0, 0, 1, 3])))
        tops.append(shared * rng.randint(-(2**bits), 2**bits))
    tops += [bottom, 0]
    found = [(q.numerator, q.denominator) for q in lowest_terms(tops, bottom)]
    assert found == [Fraction(top, bottom).as_integer_ratio() for top in tops]


@pytest.mark.parametrize("factor", [2, -1, -(10**40)])
def test_a_rational_that_is_not_in_lowest_terms_is_brought_there(factor):
    class Unreduced:
        numerator, denominator = -factor, 2 * factor

    numbers.Rational.register(Unreduced)
    assert Column("x", Unreduced()).cost.as_integer_ratio() == (-1, 2)
