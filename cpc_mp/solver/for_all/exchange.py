"""The exchange method: dual simplex pivots in long floats, on samples that grow where z dips."""

from bisect import bisect
from collections.abc import Iterable, Sequence

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.work import count_pivots
from cpc_mp.fields.balls import Ball, arb
from cpc_mp.solver.for_all.floats import (
    Floats,
    Matrix,
    Point,
    arb_mat,
    exponent,
    identity,
    power_of_two,
    values_at,
)

_PIVOTS_PER_UNKNOWN = 200  # more show that rounding has misled them
_NEAR_DIP = 0.9  # a new sample has this share of the dip's depth


class Exchange:
    """Minimise cost z over the z that end in 1 and keep all the `pool`.

    A slack that would gain by growing starts at a wall of 2^`far`. None in the basis is a wall.
    The columns of `inverse` are the edges of the basis, and then z, which is sound to 2^-`bits`.
    """

    def __init__(self, cost: Sequence[Ball], points: list[Point], far: int, bits: int) -> None:
        self.pool, self.bits, self.n = list(points), bits, len(cost) - 1
        self._unit = power_of_two(max(map(exponent, cost[:-1])))
        # A little of every row, so that no weight is zero and no pivot is idle.
        nudges = arb_mat([[arb(k + 2).log() for k in range(len(points))]]) * power_of_two(-bits)
        nudge = nudges * arb_mat([point.row for point in points]) if points else arb_mat([cost]) * 0
        self._cost = (arb_mat([cost]) / self._unit + nudge).mid()
        self._far, (self.basis, self.inverse) = far, spread(points, self.n, self.n + 1, bits)
        turn = identity(self.n + 1)
        for k, weight in enumerate((self._cost * self.inverse).mid().entries()[:-1]):
            if weight < 0 or self.basis[k] is None:
                sign, self.basis[k] = -1 if weight < 0 else 1, None
                turn[k, k], turn[k, self.n] = sign, -sign * power_of_two(far)
        self.inverse = (self.inverse * turn).mid()

    @property
    def z(self) -> Matrix:
        return _column(self.inverse, self.n)

    def weights(self) -> list[Ball]:
        """Of the basis, in the cost. Those that only the nudge has made are zero."""
        least = power_of_two(self._far // 2 - self.bits)
        found = (self._cost * self.inverse).mid().entries()[:-1]
        return [y * self._unit if y > least else arb(0) for y in found]

    def support(self) -> list[tuple[Point | None, Ball]]:
        return [(point, y) for point, y in zip(self.basis, self.weights(), strict=True) if y > 0]

    def solve(self, is_margin: bool = False) -> None:
        """Pivots go by the worst row of each stretch, which spares a pass over all for each.

        If the last unknown is a margin that all rows are to have, half of it will do.
        """
        rows, tiny = arb_mat([p.row for p in self.pool]), power_of_two(-self.bits)

        def least_slack() -> Ball:
            return -max(tiny, self.inverse[self.n - 1, self.n] / 2 if is_margin else tiny)

        y, pivots = (self._cost * self.inverse).mid(), 0
        while self.pool:
            tolerance = least_slack()
            slacks = [0, *(rows * self.z).mid().entries(), 0]
            worst = [
                point
                for point, before, slack, after in zip(
                    self.pool, slacks, slacks[1:], slacks[2:], strict=False
                )
                if slack < tolerance and (point.curve is None or before >= slack <= after)
            ]
            if not worst:
                return
            candidates = arb_mat([point.row for point in worst])
            while True:
                check_time()
                slacks = (candidates * self.z).mid().entries()
                if (least := min(slacks)) >= least_slack():
                    break
                y = self._pivot(worst[slacks.index(least)], y)
                if (pivots := pivots + 1) > _PIVOTS_PER_UNKNOWN * self.n:
                    raise TooFewDigits("the pivots do not end")

    def _pivot(self, entering: Point, y: Matrix) -> Matrix:
        rates = (arb_mat([entering.row]) * self.inverse).mid()
        *speeds, _ = rates.entries()
        least = max(map(abs, speeds)) * power_of_two(-self.bits)
        pairs = enumerate(zip(y.entries(), speeds, strict=False))
        ratios = [((weight / speed).mid(), k) for k, (weight, speed) in pairs if speed > least]
        if not ratios:
            raise TooFewDigits("no point keeps the samples")
        _, k = min(ratios)
        self.basis[k] = entering
        count_pivots(1)
        self.inverse, change = exchanged(self.inverse, rates, k)
        return (y - change * y[0, k]).mid()

    def add(self, points: Iterable[Point]) -> bool:
        """Whether any was new."""
        known = {point.key for point in self.pool}
        new = list({point.key: point for point in points if point.key not in known}.values())
        self.pool += new
        self.pool.sort(key=lambda point: (-1 if point.curve is None else point.curve, point.u))
        return bool(new)


def spread(points: list[Point], n: int, size: int, bits: int) -> tuple[list[Point | None], Matrix]:
    """A basis for the first n unknowns, and its inverse. Partial pivoting spreads the points."""
    rows = arb_mat(len(points), size, [a for point in points for a in point.row])
    basis: list[Point | None] = [None] * n
    inverse = identity(size)
    for k in range(n):
        check_time()
        sizes = list(map(abs, (rows * _column(inverse, k)).mid().entries()))
        if (largest := max(sizes, default=0)) > power_of_two(-bits):
            basis[k] = point = points[sizes.index(largest)]
            inverse = exchanged(inverse, (arb_mat([point.row]) * inverse).mid(), k)[0]
    return basis, inverse


def _column(matrix: Matrix, k: int) -> Matrix:
    return arb_mat(matrix.nrows(), 1, [matrix[j, k] for j in range(matrix.nrows())])


def exchanged(inverse: Matrix, rates: Matrix, k: int) -> tuple[Matrix, Matrix]:
    """The inverse once a row with these rates has taken place k, and the row that changed it."""
    change = rates / rates[0, k]
    change[0, k] = 1 - 1 / rates[0, k]
    return (inverse - _column(inverse, k) * (change := change.mid())).mid(), change


def samples_near(floats: Floats, pool: list[Point], z: Matrix, dips: list[Point]) -> list[Point]:
    """For each, a short t that is nearly as low, and the simplest t between the samples around it.

    The latter finds a point at which the slack is forced to be zero, if that is rational.
    """
    found = []
    for k, curve in enumerate(floats.curves):
        g, ats = curve.slack(z), []
        us = [arb(0), *(point.u for point in pool if point.curve == k), arb(1)]
        for u in (dip.u for dip in dips if dip.curve == k and dip.moves):
            place = bisect(us, u)
            low, high, depth = us[place - 1], us[place], g(u).mid()
            margin = (high - low) / 2**30
            if depth < 0:
                ats.append(curve.simplest(low + margin, high - margin))
            bend, reach = g.derivative().derivative()(u).mid(), min(u - low, high - u) / 2
            if bend > 0:
                reach = min(reach, (2 * (1 - _NEAR_DIP) * abs(depth) / bend).sqrt().mid())
            ats.append(curve.simplest(u - reach, u + reach))
        found += floats.samples(k, list(dict.fromkeys(ats)))
    return found


def below(points: list[Point], z: Matrix, level: Ball) -> list[Point]:
    return [p for p, value in zip(points, values_at(points, z), strict=True) if value < level]
