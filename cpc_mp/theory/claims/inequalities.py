"""The claims about one iterate or one step. Each is decided in rationals, roots squared away."""

import math
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.exact.linalg.sparse import cleared_if_related
from cpc_mp.exact.program import ONE
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends.protocol import Vector, largest, object_vector
from cpc_mp.solver.paper.plan import Plan
from cpc_mp.theory.arithmetic.irrational import ceiling_of_log, one_minus_root, root_bounds
from cpc_mp.theory.arithmetic.point import Point

HALF = mpq(1, 2)
_CHEAP_POWER = 8
_GRID = 2**64


class Finding(NamedTuple):
    holds: bool | None  # None if the digits are too few to tell
    margin: mpq | None  # for the reader; `holds` is never derived from a rounded margin
    failure: str = ""  # what is wrong, if it does not hold


def start(point: Point, residual: Vector) -> Finding:
    """Ax = b, x > 0 and x_j g_j = mu0."""
    if residual.any() or not point.is_usable:
        return Finding(False, None, "the start is not feasible")
    deviation = abs(point.products / point.mu - 1)
    j = int(deviation.argmax())
    ratio = decimal_text(point.products[j] / point.mu, 9)
    return Finding(not deviation[j], -deviation[j], f"x_j g_j / mu0 = {ratio} for j = {j + 1}")


def other_start(is_as_asked: bool, others: list[Finding]) -> Finding:
    """The central path is irrational, so such a start need only be feasible and in the cone."""
    if not is_as_asked:
        return Finding(False, None, "the first iterate is not the start that was asked for")
    return next((finding for finding in others if not finding.holds), Finding(True, None))


def feasible(point: Point) -> Finding:
    """x > 0 and g > 0. The margin is the least entry of either."""
    name, vector = min(("x", point.x), ("g", point.g), key=lambda pair: pair[1].min())
    j = int(vector.argmin())
    return Finding(vector[j] > 0, vector[j], f"{name}_{j + 1} = {decimal_text(vector[j], 6)}")


def cone(point: Point, theta: mpq, p: float) -> Finding:
    """(9). The margin is 1 - ||delta||_p / sqrt(theta)."""
    if point.mu <= 0:
        return Finding(False, None, f"mu = {decimal_text(point.mu, 6)}")
    # Over one denominator the powers need no gcd.
    *products, mu = cleared_if_related(dict(enumerate([*point.products, point.mu])))[0].values()
    return within_radius(mu - object_vector(products), theta, p, mpq(mu))


def neighbourhood(point: Point, theta: mpq) -> Finding:
    """The 2-norm cone, at the iterate's mu and also at the mean of x_j g_j."""
    found = cone(point, theta, 2)
    if not found.holds:
        return found
    at_mean = cone(replace(point, mu=point.gap / len(point.x)), theta, 2)
    return min(found, at_mean, key=lambda finding: (finding.holds, finding.margin))


def within_radius(delta: Vector, theta: mpq, p: float, unit: mpq = ONE) -> Finding:
    """`delta` is given in multiples of 1 / unit."""
    if p == math.inf:
        ratio, power = (largest(delta) / unit) ** 2 / theta, 2
    else:
        power = int(p)
        ratio = _power_sum(delta, unit, power, theta ** (power // 2))
    margin = one_minus_root(ratio, power)
    failure = f"||delta||_{p:g} exceeds sqrt(theta) by {decimal_text(-margin, 3)} of it"
    return Finding(ratio <= 1, margin, failure)


def _power_sum(delta: Vector, unit: mpq, p: int, most: mpq) -> mpq:
    """The sum of (delta_j / unit)^p over `most`, or a short bound on the same side of 1."""
    if p > _CHEAP_POWER:
        below = object_vector(math.floor(abs(value) * _GRID / unit) for value in delta)
        if (upper := ((below + 1) ** p).sum() / (most * _GRID**p)) <= 1:
            return upper
        if (lower := (below**p).sum() / (most * _GRID**p)) > 1:
            return lower
    return (delta**p).sum() / (most * unit**p)


def rate(cut: mpq, beta: mpq) -> Finding:
    """`cut` is 1 - mu_(k+1) / mu_k. The margin is cut - beta."""
    failure = f"mu fell by {decimal_text(cut, 6)} of itself, not by {decimal_text(beta, 6)}"
    return Finding(cut >= beta, cut - beta, failure)


def alpha(cut: mpq, n: int, least: mpq = HALF) -> Finding:
    """alpha = cut sqrt(n) >= least. The margin is alpha - least."""
    value, excess = cut * root_bounds(mpq(n), 64)[0], n * cut * cut - least**2
    margin = excess / (value + least) if cut > 0 else value - least
    return Finding(cut > 0 and excess >= 0, margin, f"alpha = {decimal_text(value, 6)}")


def iteration_bound(cut: mpq, plan: Plan) -> int:
    return iterations_allowed(cut, plan.n, plan.mu0, plan.gap)


def iterations_allowed(cut: mpq, n: int, mu0: mpq, gap: mpq) -> int:
    """ceil(ln(2 n mu0 / gap) / cut), and at least 1."""
    ratio = 2 * n * mu0 / gap
    return ceiling_of_log(ratio, cut) if ratio > 1 else 1
