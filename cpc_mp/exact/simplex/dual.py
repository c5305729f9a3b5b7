"""Dual pivots: keep the signs of the reduced costs, and bring the values within their bounds."""

from heapq import heapify, heappop

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.work import Pausing
from cpc_mp.exact.linalg.arithmetic import Scalar, Sparse
from cpc_mp.exact.linalg.sparse import add_multiple
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, UPPER
from cpc_mp.exact.simplex.pricing import Pricing, uneven
from cpc_mp.exact.simplex.ratio_test import Block, Candidate, dual_blocks, first_block
from cpc_mp.exact.simplex.tableau import Tableau


def dual_pivots(
    t: Tableau, margin: Scalar, infeasible: list[int], first: int | None = None
) -> Pausing[int | None]:
    """Ends with a feasible basis, or returns the variable that no pivot can repair."""
    pricing = Pricing(t, t.excess, first)
    pricing.reconsider([*infeasible, *_shift_costs(t, margin)])
    while (leaving := pricing.choose()) is not None:
        excess, inverse_row = t.excess(leaving), t.inverse_row(leaving)
        if t.field.bits is None:
            yield  # this shows what the pivot will cost, and a dear one may be left to doubles
        side = UPPER if excess > 0 else LOWER
        row = t.row(inverse_row)
        block, flipped = _long_step(t, dual_blocks(t, row, side), abs(excess))
        if block is None:
            return leaving
        entering = block.variable
        pricing.reconsider(_flip(t, flipped))
        column = t.column(entering)
        is_sound = t.agree(row[entering], column.get(leaving, 0))
        if is_sound:
            step = block.step * side
            _set_reduced_cost(t, entering, step * row[entering])
            t.shift_duals(step, leaving, row)
            t.move(
                entering, (t.z.get(leaving, 0) - t.bound(leaving, side)) / column[leaving], column
            )
            t.exchange(leaving, side, entering, column)
            pricing.pivoted(leaving, entering, column, max(map(abs, inverse_row.values())), step)
        elif not t.lu.replacements:
            raise TooFewDigits("a pivot is lost in the rounding")
        if t.refresh(is_sound):
            _shift_costs(t, margin)
            pricing.reconsider(t.lu.columns)
        yield
    return None


def dual_phase_one(t: Tableau, margin: Scalar) -> Pausing[None]:
    """Reach a basis whose reduced costs have the right signs, if there is one.

    With each finite bound at 0 and each infinite one at 1 or -1, the objective is minus the sum of
    the wrong signs, and dual pivots make that least.
    """
    zero, one = t.zero, t.field.number(1)
    t.lower = [-one if bound is None else zero for bound in t.lower]
    t.upper = [one if bound is None else zero for bound in t.upper]
    t.sides = [LOWER if side == NONBASIC_FREE else side for side in t.sides]
    t.solve_primal()
    yield from dual_pivots(t, margin, t.infeasible())
    t.load(t.basis())


def _long_step(
    t: Tableau, blocks: list[Candidate], excess: Scalar
) -> tuple[Block | None, list[int]]:
    """Pass each variable that can flip to its other bound while some excess is left.

    Returns the block that enters, and the variables passed.
    """
    heapify(blocks)
    flipped: list[int] = []
    while blocks:
        step, v, speed = blocks[0]
        if t.lower[v] is None or t.upper[v] is None:
            break
        excess -= speed * (t.upper[v] - t.lower[v])
        if excess <= t.tolerance or (t.field.bits is None and not step):
            break
        heappop(blocks)
        flipped.append(v)
    return first_block(t, blocks), flipped


def _flip(t: Tableau, variables: list[int]) -> Sparse:
    """Move each to its other bound. Returns how far the basic variables fell."""
    if not variables:
        return {}
    falls = t.image({v: (t.lower[v] - t.upper[v]) * t.sides[v] for v in variables})
    add_multiple(t.z, -1, falls, t.is_noise)
    for v in variables:
        t.place(v, -t.sides[v])
    return falls


def _shift_costs(t: Tableau, margin: Scalar) -> Sparse:
    """Give each reduced cost its right sign, by a flip where it can. Returns the flips' falls."""
    sides, d, least = t.sides, t.d, t.tolerance
    doubtful = _without_clear_sign(t) if margin else t.improving()
    flipped = [v for v in doubtful if t.gain(v) > margin and t.bound(v, -sides[v]) is not None]
    falls = _flip(t, flipped)
    for v in doubtful:
        if (side := sides[v]) == NONBASIC_FREE:
            _set_reduced_cost(t, v, 0)
        elif (v in d or margin) and d.get(v, 0) * -side <= least:
            _set_reduced_cost(t, v, uneven(margin, v) * -side)
    return falls


def _without_clear_sign(t: Tableau) -> list[int]:
    d, least, most = t.d, t.tolerance, -t.tolerance
    return [
        v
        for v, side in enumerate(t.sides)
        if side != BASIC and not t.is_fixed[v]
        if v not in d or not (d[v] > least if side == LOWER else side == UPPER and d[v] < most)
    ]


def _set_reduced_cost(t: Tableau, v: int, value: Scalar) -> None:
    add_multiple(t.cost, value - t.d.pop(v, 0), {v: 1}, t.is_noise)
    if value:
        t.d[v] = value
