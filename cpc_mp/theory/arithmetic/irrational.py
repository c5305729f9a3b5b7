"""Exact decisions about square roots and logarithms of rationals."""

import math
from collections.abc import Sequence

import gmpy2
from gmpy2 import isqrt, mpfr, mpq

Polynomial = Sequence[mpq]  # the coefficients, highest power first


def root_bounds(value: mpq, bits: int) -> tuple[mpq, mpq]:
    """Rationals below and above sqrt(value), within 2^-bits of it relatively."""
    scale = value.denominator << bits
    below = isqrt(value.numerator * scale << bits)
    return mpq(below, scale), mpq(below + 1, scale)


def is_nonpositive_at_last_root(polynomial: Polynomial, quadratic: Polynomial) -> bool:
    """Whether polynomial(t) <= 0 at the larger root t of a convex quadratic that has one."""
    a, b, c = quadratic
    centre = -b / (2 * a)
    radicand = centre * centre - c / a  # t = centre + sqrt(radicand)
    p = q = mpq(0)  # Horner's rule on p + q sqrt(radicand)
    for coefficient in polynomial:
        p, q = p * centre + q * radicand + coefficient, p + q * centre
    return bool(p * abs(p) + q * abs(q) * radicand <= 0)  # y |y| is increasing and odd


def ceiling_of_log(value: mpq, divisor: mpq) -> int:
    """ceil(ln(value) / divisor) for value > 1. That is irrational, so the bounds come to agree."""
    bits = 64
    while True:
        ends = []
        for rounding in (gmpy2.RoundDown, gmpy2.RoundUp):
            with gmpy2.context(precision=bits, round=rounding):
                ends.append(math.ceil(mpq(gmpy2.log(mpfr(value))) / divisor))
        if ends[0] == ends[1]:
            return int(ends[0])
        bits *= 2


def one_minus_root(ratio: mpq, p: int) -> mpq:
    """1 - ratio^(1/p), rounded, but with its exact sign."""
    with gmpy2.context(precision=64):
        return mpq(-gmpy2.expm1(gmpy2.log1p(mpfr(ratio - 1)) / p))
