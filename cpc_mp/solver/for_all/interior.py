"""A point strictly inside the constraints, and on the way the equations that they force."""

from typing import NamedTuple

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.fields.balls import Ball, arb
from cpc_mp.solver.for_all.exchange import Exchange, below, samples_near, spread
from cpc_mp.solver.for_all.floats import Floats, Matrix, Point, Space, arb_mat, power_of_two
from cpc_mp.solver.for_all.problem import UNIT, Problem

ROUGH_BITS = 64  # of a minimum that only guides the next sample


class Precision(NamedTuple):
    spare: int  # the bits that ill conditioning may cost
    bits: int  # those that the answer needs, and the spare ones

    @property
    def working(self) -> int:
        return self.bits + 2 * self.spare

    @property
    def tiny(self) -> Ball:
        """A slack or a weight that is taken for zero."""
        return power_of_two(self.spare // 2 - self.bits)


class Inner(NamedTuple):
    """A z whose every fact is at least `margin`, and the samples that it took."""

    z: Matrix
    margin: Ball
    pool: list[Point]


def widest(floats: Floats, pool: list[Point], precision: Precision) -> Inner | list[Point]:
    """A z with room on all sides, or else facts that have a vanishing sum.

    It makes the least slack largest while that of a basis has the mean 1.
    The last entry of z counts as a slack, so that z may also show that there is no point.
    """
    size = floats.lift.ncols()
    unit = Point(UNIT, None, arb(0), [*[arb(0)] * (size - 1), arb(1)], arb(1))
    if zero := next((point for point in pool if all(a == 0 for a in point.row)), None):
        return [zero]
    pool = [unit, *pool]
    nodes = list(filter(None, spread(pool, size, size, precision.bits)[0]))
    mean = arb_mat([[-arb(1) / size] * len(nodes)]) * arb_mat([point.row for point in nodes])
    cap = unit._replace(key=None, row=[*mean.mid().entries(), arb(0), arb(1)])

    def with_margin(points: list[Point]) -> list[Point]:
        return [point._replace(row=[*point.row, arb(-1), arb(0)]) for point in points]

    cost = [*[arb(0)] * size, arb(-1), arb(0)]
    program = Exchange(cost, [cap, *with_margin(nodes)], *precision)
    program.add(with_margin(pool))
    for _ in range(precision.bits // 2):
        program.solve(is_margin=True)
        *entries, margin, _ = program.z.entries()
        if margin < precision.tiny:
            return [point for point, _ in program.support() if point and point is not cap]
        z = (arb_mat(size, 1, entries) / entries[-1]).mid()
        margin = (margin / entries[-1] / 4).mid()
        if not (dips := below(floats.minima(z, ROUGH_BITS), z, margin)):
            samples = [
                p._replace(row=p.row[:-2]) for p in program.pool if p.key not in (None, UNIT)
            ]
            return Inner(z, margin, samples)
        if not program.add(with_margin(samples_near(floats, program.pool, z, dips))):
            break
    raise TooFewDigits(
        "no point is found inside the constraints; they may force an irrational zero"
    )


def interior(problem: Problem, precision: Precision) -> tuple[Space, Inner]:
    """Raises `Infeasible`. The problem keeps the equations that are found."""
    while True:
        space, tight = Space.of(problem), [UNIT]
        if len(problem.names) - 1 not in space.reduced:
            floats = space.floats
            pool = floats.grid()
            for k, curve in enumerate(floats.curves):  # a zero is often of a higher order
                holds = problem.families[curve.family].holds
                forced = [at for at in problem.forced_points if holds(at) and 0 < curve.u(at) < 1]
                pool += floats.samples(k, forced)
            if isinstance(found := widest(floats, pool, precision), Inner):
                return space, found
            tight = [point.key for point in found]  # type: ignore[misc]
        if not (tight and problem.force(tight)):
            raise TooFewDigits("the constraints leave next to no room")
