"""The primal-dual Newton step, and the damped steps that lead to the central path."""

from bisect import bisect

import numpy as np
from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.interior.backends.protocol import Backend, Scalar, Vector, largest
from cpc_mp.interior.rounded import RoundedProblem

_NEAR = 0.25  # from this ||delta||_2 on, each full step at least halves it


def primal_dual_direction(
    problem: RoundedProblem, x: Vector, g: Vector, mu: Scalar
) -> tuple[Vector, Vector, Vector]:
    """dx, du and dg with A (x + dx) = b, A'du + dg = 0 and G dx + X dg = mu e - X g.

    The first equation, unlike A dx = 0, removes any error that x has in Ax = b.
    """
    if not (x.min() > 0 and g.min() > 0):
        raise TooFewDigits("x or g(u) is no longer positive")
    A, weights, centred_x = problem.A, x / g, mu / g
    du = problem.factor_normal(weights)(problem.b - A @ centred_x)
    dg = -(A.T @ du)
    return centred_x - x - weights * dg, du, dg


def centred(
    problem: RoundedProblem, x: Vector, u: Vector, mu: Scalar, tolerance: Scalar
) -> tuple[Vector, Vector]:
    """x(mu) and u(mu), once a step moves no x_j or g_j by more than this share of itself."""
    backend, last_size = problem.backend, None
    for _ in range(problem.n * backend.bits):
        g = problem.g(u)
        dx, du, dg = primal_dual_direction(problem, x, g, mu)
        delta, shares = 1 - x * g / mu, np.concatenate([dx / x, dg / g])
        size = largest(shares)
        if size <= tolerance:
            return x + dx, u + du
        if last_size is not None and not size < last_size:
            break
        if backend.dot(delta, delta) <= _NEAR**2:
            length = 1
            # A step this short must be followed by a shorter one, unless rounding prevails.
            last_size = size if size < _NEAR**2 else None
        else:
            length = _best_length(backend, delta, shares)
        x, u = x + length * dx, u + length * du
    raise TooFewDigits("Newton's method did not reach the central path")


def _best_length(backend: Backend, delta: Vector, shares: Vector) -> Scalar:
    """Near the least x'g / mu - sum of ln x_j g_j, which is convex along the step.

    That may lie very near either end, so the lengths tried have the odds 2^k.
    """
    # Rounding shows in the identity dx'dg = 0, on which the slope below rests.
    n = len(delta)
    products = (1 - delta) * shares[:n] * shares[n:]
    if abs(products.sum()) > _NEAR**2 * (_NEAR + abs(delta.sum()) + abs(products).sum()):
        raise TooFewDigits("the Newton direction is lost in rounding")
    longest, linear_slope = 1 / max(-shares.min(), backend.number(1)), delta.sum()

    def length(k: int) -> Scalar:
        return longest / (1 + backend.number(mpq(2) ** -k))

    def slope(k: int) -> Scalar:
        return linear_slope - (shares / (1 + length(k) * shares)).sum()

    exponents = range(-backend.bits // 2, backend.bits // 4)
    descending = bisect(exponents, 0, key=slope)
    if not descending:
        raise TooFewDigits("the Newton direction is lost in rounding")
    return length(exponents[descending - 1])
