"""Primal pivots: keep the values within their bounds, and give the reduced costs their signs."""

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.work import Pausing
from cpc_mp.exact.linalg.arithmetic import Scalar, Sparse
from cpc_mp.exact.program import BASIC, LOWER, UPPER
from cpc_mp.exact.simplex.pricing import Pricing, uneven
from cpc_mp.exact.simplex.ratio_test import first_block, primal_blocks, reached_side
from cpc_mp.exact.simplex.tableau import Tableau


def primal_pivots(
    t: Tableau, margin: Scalar, improving: list[int], first: int | None
) -> Pausing[int | None]:
    """Ends with an optimal basis, or returns the variable that no bound stops."""
    pricing = Pricing(t, t.gain, first)
    _shift_bounds(t, margin)
    pricing.reconsider(improving)
    while (entering := pricing.choose()) is not None:
        direction = UPPER if t.d[entering] < 0 else LOWER
        far_bound, column = t.bound(entering, direction), t.column(entering)
        room = None if far_bound is None else abs(far_bound - t.z.get(entering, 0))
        block = first_block(t, primal_blocks(t, column, direction), room)
        if block is None:
            if room is None:
                return entering
            t.move(entering, room * direction, column)
            t.place(entering, direction)
            pricing.reconsider([entering])
            continue
        leaving = block.variable
        row = t.row(t.inverse_row(leaving))
        is_sound = t.agree(row.get(entering, 0), column[leaving])
        if is_sound:
            t.shift_duals(t.d[entering] / row[entering], leaving, row)
            t.move(entering, block.step * direction, column)
            t.exchange(leaving, reached_side(column[leaving], direction), entering, column)
            pricing.pivoted(entering, leaving, row, max(1, *map(abs, column.values())), block.step)
        elif not t.lu.replacements:
            raise TooFewDigits("a pivot is lost in the rounding")
        if t.refresh(is_sound):
            _shift_bounds(t, margin)
            pricing.reconsider(v for v, side in enumerate(t.sides) if side != BASIC)
        yield
    return None


def pivot_in(t: Tableau, v: int, column: Sparse) -> bool:
    """Make a free variable basic. That fails only along a line that no bound cuts."""
    first = LOWER if t.z.get(v, 0) > 0 else UPPER
    return any(pivot_if_blocked(t, v, column, direction) for direction in (first, -first))


def pivot_if_blocked(
    t: Tableau, v: int, column: Sparse, direction: int, limit: Scalar | None = None
) -> bool:
    """Move a variable whose reduced cost is zero, and pivot if it is blocked within the limit."""
    block = first_block(t, primal_blocks(t, column, direction), limit)
    if block is not None:
        t.move(v, block.step * direction, column)
        t.exchange(block.variable, reached_side(column[block.variable], direction), v, column)
    return block is not None


def _shift_bounds(t: Tableau, margin: Scalar) -> None:
    """Give each basic variable that is on a bound, or past it, a little room."""
    if not margin:
        return
    for v in t.lu.columns:
        value = t.z.get(v, 0)
        near = t.tolerance * (1 + abs(value))
        if t.lower[v] is not None and value - t.lower[v] <= near:
            t.lower[v] = value - uneven(margin, v) * (1 + abs(value))
        if t.upper[v] is not None and t.upper[v] - value <= near:
            t.upper[v] = value + uneven(margin, v) * (1 + abs(value))
