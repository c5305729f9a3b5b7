"""The ratio tests that end a range, on the exact tableau of an optimal basis.

Past an end the basis needs a pivot. If that pivot takes a step, the answer truly changes there.
If it takes none, the end is degenerate, and may belong only to this basis.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.exact.linalg.arithmetic import Sparse
from cpc_mp.exact.linalg.sparse import cleared_if_related, combination
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, ONE, UPPER, ZERO, Basis, Program
from cpc_mp.exact.prover import ExactBasis

_FALL, _RISE = -1, 1


class End(NamedTuple):
    step: mpq | None  # None if nothing ends the move
    is_degenerate: bool = False


class _Block(NamedTuple):
    """After this step a variable wants to move in this direction, and may not."""

    step: mpq
    variable: int
    direction: int


class Sensitivity:
    """An optimal basis's ratio tests. Vectors are scaled to integers, which spares most gcds."""

    def __init__(self, program: Program, basis: Basis) -> None:
        self._program, self._exact = program, ExactBasis.of_regular(program, basis)
        exact, y = self._exact, self._exact.multipliers()
        self._sides = exact.sides
        self._z, self._z_scale = exact.with_activities(exact.point())
        self._d, self._d_scale = dict(exact.reduced_costs(y, program.cost)), _scale_of(y)
        self._can_enter = {
            v for v, side in enumerate(self._sides) if side != BASIC and not program.is_fixed(v)
        }
        self._tied = self._can_enter - self._d.keys()
        self._on_bound = {
            (v, direction)
            for v, side in enumerate(timed(self._sides))
            for direction in (_FALL, _RISE)
            if side == BASIC and self._room(v, direction) == 0
        }
        self._stalls: dict[tuple[int, int], bool] = {}

    def of_cost(self, j: int) -> tuple[End, End]:
        """How far the cost may fall, and rise."""
        rates, scale = self._row(j) if self._sides[j] == BASIC else ({j: ONE}, ONE)
        fall, rise = (
            self._end(self._cost_blocks(rates, sign), scale / self._d_scale, self._primal_stalls)
            for sign in (_FALL, _RISE)
        )
        return fall, rise

    def of_bound(self, v: int) -> tuple[mpq, End, End]:
        """The bound that the variable is on or nearest to, and how far it may fall and rise.

        Equal bounds move together.
        """
        program, is_fixed = self._program, self._program.is_fixed(v)
        lower, upper, side = program.lower[v], program.upper[v], self._sides[v]
        if side == BASIC:
            below, above = self._room(v, _FALL), self._room(v, _RISE)
            side = LOWER if above is None or (below is not None and below < above) else UPPER
            # Seen from the bound, it is the variable that moves.
            ends = [
                self._end(self._value_blocks({v: ONE}, -sign), 1 / self._z_scale, self._dual_stalls)
                if is_fixed or sign != side
                else End(None)
                for sign in (_FALL, _RISE)
            ]
        else:
            rates, scale = self._exact.with_activities(self._exact.edge(v))
            del rates[v]
            ends = [
                self._end(self._value_blocks(rates, sign), scale / self._z_scale, self._dual_stalls)
                for sign in (_FALL, _RISE)
            ]
        if lower is not None and upper is not None and not is_fixed:
            inward = int(side == LOWER)
            if (step := ends[inward].step) is None or step >= upper - lower:
                ends[inward] = End(upper - lower)  # the bounds cross
        bound = lower if side == LOWER else upper
        assert bound is not None
        return bound, ends[0], ends[1]

    def _cost_blocks(self, rates: Sparse, sign: int) -> Iterable[_Block]:
        for v, rate in timed(rates.items()):
            direction = _FALL if rate * sign > 0 else _RISE  # that the new cost favours
            if v in self._can_enter and self._sides[v] != direction:
                yield _Block(abs(ONE * self._d.get(v, ZERO) / rate), v, direction)

    def _value_blocks(self, rates: Sparse, sign: int) -> Iterable[_Block]:
        for v, rate in timed(rates.items()):
            direction = _RISE if rate * sign > 0 else _FALL
            if self._sides[v] == BASIC and (room := self._room(v, direction)) is not None:
                yield _Block(room / abs(rate), v, direction)

    def _end(self, blocks: Iterable[_Block], unit: mpq, stalls: Callable[[int, int], bool]) -> End:
        found = list(blocks)
        if not found:
            return End(None)
        step, known = min(block.step for block in found), self._stalls
        for pivot in ((b.variable, b.direction) for b in found if b.step == step):
            if pivot not in known:
                known[pivot] = stalls(*pivot)
            if not known[pivot]:
                return End(step * unit)
        return End(step * unit, is_degenerate=True)

    def _primal_stalls(self, entering: int, direction: int) -> bool:
        """Whether a basic variable on its bound stops this one at once."""
        if not self._on_bound:
            return False
        rates, _ = self._exact.with_activities(self._exact.edge(entering))
        moves = ((v, direction if rate > 0 else -direction) for v, rate in rates.items())
        return not self._on_bound.isdisjoint(moves)

    def _dual_stalls(self, leaving: int, direction: int) -> bool:
        """Whether a variable without a reduced cost could bring this one back to its bound."""
        if not self._tied:
            return False
        rates, _ = self._row(leaving)
        return any(
            self._sides[v] in (NONBASIC_FREE, UPPER if rates[v] * direction > 0 else LOWER)
            for v in self._tied & rates.keys()
        )

    def _row(self, basic: int) -> tuple[Sparse, mpq]:
        """The rate of a basic variable in each nonbasic one, and their scale.

        These are also the rates of the reduced costs in that variable's cost.
        """
        n, (y, scale) = self._program.n, cleared_if_related(self._exact.inverse_row(basic))
        rates = {j: -price for j, price in combination(y, self._program.rows).items()}
        return rates | {n + i: value for i, value in y.items()}, mpq(scale)

    def _room(self, v: int, direction: int) -> mpq | None:
        bound = (self._program.upper if direction == _RISE else self._program.lower)[v]
        return None if bound is None else abs(bound * self._z_scale - self._z.get(v, ZERO))


def _scale_of(y: Sparse) -> mpq:
    return mpq(cleared_if_related(y)[1])
