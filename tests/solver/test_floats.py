"""What a float means under each reading, against Python's and numpy's own printing."""

import math
import random
import struct
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

from cpc_mp import Column, InputError
from cpc_mp.core.rationals import exact
from cpc_mp.model.conversion import Conversion

READINGS = ("decimal", "binary", "simplest")
DOUBLES = (float, np.float64, gmpy2.mpfr, mpmath.mpf, sympy.Float)


def read(value, floats="decimal"):
    return exact(value, "here", Conversion(floats))


def is_power_of_two(value):
    return abs(math.frexp(value)[0]) == 0.5


def random_doubles(count):
    rng = random.Random(1)
    values = [struct.unpack("d", rng.randbytes(8))[0] for _ in range(count)]
    values += [rng.uniform(-9, 9) for _ in range(count)]
    return [*filter(math.isfinite, values), 1e23, 9.5e21, 2.0**53 + 2, 3 * 2.0**60, 1.5e-323]


@pytest.mark.parametrize("floats", READINGS)
def test_a_power_of_two_means_itself(floats):
    for power in range(-1074, 1024):
        assert read(-(2.0**power), floats) == -(Fraction(2) ** power)
    for kind in (*DOUBLES, np.float32, np.longdouble):
        for power in (-100, -24, 60, 100):
            assert read(kind(2.0**power), floats) == Fraction(2) ** power
    assert Column("x", 2.0**60).cost == 2**60


def test_the_neighbours_and_multiples_of_a_power_of_two_are_decimals():
    for value in (math.nextafter(2.0**60, 0), math.nextafter(2.0**60, math.inf), 3 * 2.0**60):
        assert read(value) == Fraction(repr(value)) != Fraction(value)


def test_only_long_decimals_are_taken_for_a_power_of_two():
    """The manual's figure. A string still means what it spells."""
    texts = [repr(2.0**power) for power in range(-1022, 1024)]
    moved = [Decimal(text).normalize() for text in texts if read(float(text)) != read(text)]
    assert min(len(number.as_tuple().digits) for number in moved) == 11


def test_decimal_is_what_python_prints_and_binary_is_what_it_holds():
    for value in random_doubles(300):
        for kind in DOUBLES if abs(value) > 1e-300 else (float, np.float64):
            assert read(kind(value)) == Fraction(repr(value))
            assert read(kind(value), "binary") == Fraction(value)


@pytest.mark.parametrize("kind", [np.float16, np.float32])
def test_a_short_float_means_what_numpy_prints(kind):
    values = np.frombuffer(random.Random(2).randbytes(8000), dtype=kind)
    for value in values[np.isfinite(values)]:
        expected = Fraction(float(value) if is_power_of_two(value) else str(value))
        assert read(value) == read(np.array(value)) == expected


def test_numpys_print_options_change_nothing():
    with np.printoptions(legacy="1.13"):
        assert read(np.float32(1 / 3)) == Fraction("0.33333334")


def test_simplest_recovers_fractions_of_five_digits_and_decimals_of_seven():
    rng = random.Random(3)
    for _ in range(1000):
        ratio = Fraction(rng.randint(-99_999, 99_999), rng.randint(1, 99_999))
        assert read(rng.choice(DOUBLES)(float(ratio)), "simplest") == ratio
        decimal = f"{rng.randint(-9_999_999, 9_999_999)}e{rng.randint(-30, 30)}"
        assert read(float(decimal), "simplest") == Fraction(decimal)


def test_simplest_rounds_back_and_no_smaller_denominator_does():
    for value in random_doubles(300):
        ratio = read(value, "simplest")
        assert float(ratio) == value
        if ratio != read(value):
            assert float(Fraction(value).limit_denominator(ratio.denominator - 1)) != value


def test_simplest_works_at_each_floats_own_precision():
    with mpmath.workdps(60):
        assert read(mpmath.mpf(7**25) / 3**44, "simplest") == Fraction(7**25, 3**44)
    for third in (np.float16(1 / 3), np.float32(1 / 3), np.longdouble(1) / 3):
        assert read(third, "simplest") == Fraction(1, 3)
    assert read(0.123456789012, "simplest") == Fraction("0.123456789012")


@pytest.mark.parametrize("floats", READINGS)
@pytest.mark.parametrize("kind", [float, np.float32, gmpy2.mpfr, mpmath.mpf])
def test_zero_and_what_is_not_finite(kind, floats):
    assert read(kind(-0.0), floats) == 0
    for value, shown in ((math.nan, "NaN"), (-math.inf, "-inf")):
        with pytest.raises(InputError, match=f"here: {shown} is not a finite number"):
            read(kind(value), floats)


@pytest.mark.parametrize("value", [mpmath.pi, 1j, np.complex128(1)], ids=repr)
def test_what_only_resembles_a_float_is_refused(value):
    with pytest.raises(InputError, match="not a rational number"):
        read(value, "binary")
