"""Algorithm E: Dikin's affine scaling, the paper's yardstick. It keeps x > 0, but not g > 0."""

from collections.abc import Iterator

from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.interior.backends.protocol import Vector, largest
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rounded import RoundedProblem


def algorithm_e(problem: RoundedProblem, point: Iterate, has_true_gap: bool) -> Iterator[Iterate]:
    A, backend = problem.A, problem.backend
    share_of_the_way = backend.number(mpq(3, 5))
    while True:
        squares = point.x * point.x
        solve = problem.factor_normal(squares)
        has_costs = problem.c.any()  # without them u = 0 is optimal, and so is every x
        change = solve(A @ (squares * point.g)) if has_costs else -point.u
        u = point.u + change
        x, g, lam = point.x, problem.g(u), backend.number(0)
        if has_costs and problem.n > problem.m:  # otherwise Ax = b fixes x
            s = squares * (A.T @ change - point.g)  # -X^2 g(u), with less rounding
            # Once rounding is as large as the products x_j g_j, the gap would only seem to fall.
            rounding = largest(x * g + s / x) + backend.eps * abs(backend.dot(problem.c, x))
            if not 4 * rounding < largest(s / x) or not s.min() < 0:
                raise TooFewDigits("g(u) is lost in rounding")
            lam = -share_of_the_way / (s / x).min()
            x = x + lam * s
            x -= squares * (A.T @ solve(A @ x - problem.b))  # zero but for rounding
        if not x.min() > 0 or (not lam and point.k):
            raise TooFewDigits("the step is lost in rounding")
        gap = backend.dot(x, _nonnegative(g, problem.first_g) if has_true_gap else g)
        point = Iterate(point.k + 1, x, u, g, gap / problem.n, gap, (lam,))
        yield point


def _nonnegative(g: Vector, inside: Vector) -> Vector:
    """The first dual slack >= 0 on the way to one > 0. Only with such a one is x'g a bound.

    The paper stops on x'g itself, whose terms may cancel far from the optimum.
    """
    share = max((a / (a - b) for a, b in zip(g, inside, strict=True) if a < 0), default=0)
    blend: Vector = g + share * (inside - g)
    return blend
