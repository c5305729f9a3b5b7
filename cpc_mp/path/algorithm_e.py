"""Algorithm E: Dikin's affine scaling, the paper's yardstick. It keeps x > 0, but not g > 0."""

from collections.abc import Iterator

from gmpy2 import mpq

from cpc_mp.base.errors import TooFewDigits
from cpc_mp.linalg.protocol import largest
from cpc_mp.path.iterate import Iterate
from cpc_mp.path.rounded import RoundedProblem


def algorithm_e(problem: RoundedProblem, point: Iterate) -> Iterator[Iterate]:
    A, backend = problem.A, problem.backend
    share_of_the_way = backend.number(mpq(3, 5))
    while True:
        squares = point.x * point.x
        solve = A.factor_normal(squares)
        change = solve(A.times(squares * point.g))
        s = squares * (A.transpose_times(change) - point.g)  # -X^2 g(u_(k+1))
        steepest = (s / point.x).min()
        if not steepest < 0:
            raise TooFewDigits("the direction is lost in rounding")
        lam = -share_of_the_way / steepest
        x = point.x + lam * s
        x -= squares * A.transpose_times(solve(A.times(x) - problem.b))  # zero but for rounding
        u = point.u + change
        g = problem.g(u)
        # Past this point g is rounding error, and the gap would only seem to fall.
        is_noise = largest(x * (g + s / squares)) > largest(s / point.x) / 4
        if is_noise or not x.min() > 0:
            raise TooFewDigits("g(u) is lost in rounding")
        gap = backend.dot(x, g)
        point = Iterate(point.k + 1, x, u, g, gap / problem.n, gap, (lam,))
        yield point
