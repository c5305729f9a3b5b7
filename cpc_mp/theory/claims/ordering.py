"""(12): the mu that the exact rules of B, C2 and C4 would choose from the same x and mu.

Each rule takes the largest t = mu_k / mu_(k+1) with ||a + t q||_p <= sqrt(theta). With P the
projection on the null space of A X, and delta = P (e - X g / mu) the least-squares deviation:

    C2, C4        a = P e    q = -P X g / mu
    B at x^k      a = e      q = delta - e
    B as printed  a = e      q = delta^2 - e      (after its step, which squares delta)

The four values of t are enclosed between rationals until the enclosures part. Values that stay
together are compared as algebraic numbers.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpfr, mpq, mpz

from cpc_mp.core.clock import check_time
from cpc_mp.exact.program import ONE, ZERO
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends.protocol import Vector, object_vector
from cpc_mp.theory.arithmetic.floats import last_root, power_polynomial, value_at, working_precision
from cpc_mp.theory.arithmetic.irrational import is_nonpositive_at_last_root, root_bounds
from cpc_mp.theory.arithmetic.plane import Plane, rationals
from cpc_mp.theory.arithmetic.point import Point
from cpc_mp.theory.claims.inequalities import Finding, within_radius
from cpc_mp.theory.steps.newton import Newton

_ACCURACIES = (64, 256, 1024, 4096)  # bits
_CHAINS = {"ordering": ("B", "C2", "C4"), "ordering_literal": ("printed B", "C2", "C4")}


class Contender(NamedTuple):
    """||a + t q||_p^p, as a polynomial in t with the highest power first."""

    coefficients: list[mpq]

    @classmethod
    def of(cls, a: Vector, q: Vector, p: int, unit: int) -> "Contender":
        """From a and q as multiples of 1 / unit, for p = 2 or 4."""
        return cls([mpq(total, unit**p) for total in power_polynomial(a, q, p)])

    @property
    def p(self) -> int:
        return len(self.coefficients) - 1

    def power_sum(self, t: mpq) -> mpq:
        return value_at(self.coefficients, t)

    def polynomial(self, theta: mpq) -> list[mpq]:
        """||a + t q||_p^p - sqrt(theta)^p."""
        return [*self.coefficients[:-1], self.coefficients[-1] - theta ** (self.p // 2)]


class Undefined(NamedTuple):
    """No u puts x in the 2-norm cone at this mu, and the three rules start from there."""

    finding: Finding


Findings = dict[str, Finding] | Undefined


def orderings(plane: Plane, point: Point, theta: mpq, step: Newton | None = None) -> Findings:
    """`step` is the primal step from the point before its move. It saves solving again."""
    if step:
        known, bits = _known_projections(step, point)
        if bits >= _ACCURACIES[0]:
            found = _by_enclosure(known, theta, min(bits, _ACCURACIES[1]))
            if found:
                return found
    vectors = [object_vector([ONE] * plane.n), -point.products / point.mu]
    for bits in _ACCURACIES:
        check_time()
        if found := _by_enclosure(plane.projections(point.x, vectors, bits), theta, bits):
            return found
    a, q = plane.exact_projections(point.x, vectors)
    return _by_algebra(a, q, theta)


def _known_projections(step: Newton, point: Point) -> tuple[list[Vector], int]:
    """The step's a and q, and a number of bits to which they are those at the moved x.

    A relative move of at most s <= 1/2 turns the null space of A X by at most 2 s, and changes
    what is projected by at most s of its length.
    """
    ratio = mpq(step.scale) / point.mu
    error = len(point.x) * max(ratio, 1) * (3 * point.move + mpq(1, 2**step.conditioning.bits))
    return [rationals(step.a), rationals(step.q) * ratio], math.floor(1 / error).bit_length() - 1


def _rules(a: Vector, q: Vector, unit: int = 1) -> dict[str, Contender]:
    """From a and q as multiples of 1 / unit."""
    delta, e = a + q, object_vector([unit] * len(a))
    return {
        "C2": Contender.of(a, q, 2, unit),
        "C4": Contender.of(a, q, 4, unit),
        "B": Contender.of(e, delta - e, 2, unit),
        "printed B": Contender.of(e * e, delta * delta - e * e, 2, unit**2),
    }


def _by_enclosure(projections: list[Vector], theta: mpq, bits: int) -> Findings | None:
    """The findings, from an a and a q that are each within 2^-bits of the true ones."""
    unit = mpz(len(projections[0])) << bits  # on this grid they are within twice that
    a, q = (object_vector([v.numerator * unit // v.denominator for v in z]) for z in projections)
    rules = _rules(a, q, unit)
    below, above = root_bounds(theta, bits)
    # That moves delta by 4 units, and delta^2 by under 12 as ||delta|| < 1.
    error = mpq(12, 2**bits)

    def is_inside(rule: Contender, t: mpq) -> bool:
        radius = below - (1 + t) * error
        return bool(radius > 0 and rule.power_sum(t) <= radius**rule.p)

    def is_outside(rule: Contender, t: mpq) -> bool:
        return bool(rule.power_sum(t) > (above + (1 + t) * error) ** rule.p)

    if not is_inside(rules["C2"], ONE):
        return _undefined((a + q) / mpq(unit), theta) if is_outside(rules["C2"], ONE) else None
    t, width = _estimates(rules, theta, bits), mpq(1, 2 ** (3 * bits // 4))
    low, high = ({name: t[name] * (1 + side * width) for name in t} for side in (-1, 1))
    # A norm is convex in t, so the largest t lies between a point inside and a later one outside.
    if not all(is_inside(r, low[name]) and is_outside(r, high[name]) for name, r in rules.items()):
        return None
    pairs = [pair for chain in _CHAINS.values() for pair in pairwise(chain)]
    if any(low[i] <= high[j] and low[j] <= high[i] for i, j in pairs):
        return None
    return _findings({(i, j): high[i] < low[j] for i, j in pairs}, t)


def _by_algebra(a: Vector, q: Vector, theta: mpq) -> Findings:
    """t = 1 suits every rule, so t_i <= t_j just when rule j admits t_i."""
    rules = _rules(a, q)
    if rules["C2"].power_sum(ONE) > theta:
        return _undefined(a + q, theta)
    polynomials = {name: rule.polynomial(theta) for name, rule in rules.items()}
    in_order = {
        (i, j): not polynomials[j][0] or is_nonpositive_at_last_root(polynomials[j], polynomials[i])
        for chain in _CHAINS.values()
        for i, j in pairwise(chain)
    }
    return _findings(in_order, _estimates(rules, theta, _ACCURACIES[0]))


def _estimates(rules: dict[str, Contender], theta: mpq, bits: int) -> dict[str, mpq]:
    """Each t in floats, good to about 2^-bits; 1 where floats find none."""
    estimates = {}
    with working_precision(2 * bits):
        for name, rule in rules.items():
            t = last_root([value + mpfr(0) for value in rule.polynomial(theta)])
            estimates[name] = max(mpq(*t.as_integer_ratio()), ONE) if t else ONE
    return estimates


def _findings(in_order: dict[tuple[str, str], bool], t: dict[str, mpq]) -> Findings:
    """The margin is the least relative fall in mu from one rule to the next."""
    findings = {}
    for name, chain in _CHAINS.items():
        holds = all(in_order[pair] for pair in pairwise(chain))
        margin = min(1 - t[i] / t[j] for i, j in pairwise(chain))
        cuts = ", ".join(f"{decimal_text(1 / t[rule], 6)} by {rule}" for rule in chain)
        margin = max(margin, ZERO) if holds else min(margin, ZERO)
        findings[name] = Finding(holds, margin, f"mu_(k+1) / mu_k = {cuts}")
    return findings


def _undefined(delta: Vector, theta: mpq) -> Undefined:
    outside = within_radius(delta, theta, 2)
    return Undefined(
        outside._replace(failure=f"x is outside B's cone: with the best u, {outside.failure}")
    )
