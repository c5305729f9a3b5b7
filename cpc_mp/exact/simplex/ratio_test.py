"""What stops a move: the first bound that a value meets, or the first sign that a cost loses."""

from typing import NamedTuple

from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.linalg.arithmetic import Scalar, Sparse
from cpc_mp.exact.program import LOWER, NONBASIC_FREE, UPPER
from cpc_mp.exact.simplex.tableau import Tableau


class Block(NamedTuple):
    step: Scalar  # after which the variable blocks
    variable: int
    speed: Scalar  # the size of the pivot


Candidate = tuple[Scalar, int, Scalar]  # the fields of a block, which is slower to make


def primal_blocks(t: Tableau, column: Sparse, direction: int) -> list[Candidate]:
    """The basic variables that move toward a bound as the column's variable rises (1) or falls."""
    spend(Cost.RATIO_TEST * len(column))
    zero, z, least, blocks = t.zero, t.z, t.least_pivot, []
    for v, entry in column.items():
        falls = (entry > zero) == (direction > 0)
        bound = t.lower[v] if falls else t.upper[v]
        if bound is not None and (speed := abs(entry)) > least:
            room = z.get(v, zero) - bound if falls else bound - z.get(v, zero)
            blocks.append((room / speed if room > zero else zero, v, speed))
    return blocks


def reached_side(entry: Scalar, direction: int) -> int:
    """The bound that blocks a basic variable with this entry in the column."""
    return LOWER if (entry > 0) == (direction > 0) else UPPER


def dual_blocks(t: Tableau, row: Sparse, direction: int) -> list[Candidate]:
    """The reduced costs that move toward the wrong sign as d falls by direction * step * row."""
    spend(Cost.RATIO_TEST * len(row))
    zero, d, sides, least, blocks = t.zero, t.d, t.sides, t.least_pivot, []
    for v, entry in row.items():
        side = sides[v]
        falls = (entry > zero) == (direction > 0)
        if side in (LOWER if falls else UPPER, NONBASIC_FREE) and (speed := abs(entry)) > least:
            if side == NONBASIC_FREE or v not in d:
                room = zero
            elif falls:
                room = d[v]
            else:
                room = -d[v]
            blocks.append((room / speed if room > zero else zero, v, speed))
    return blocks


def first_block(t: Tableau, blocks: list[Candidate], limit: Scalar | None = None) -> Block | None:
    """Harris's test: of the blocks that tie within the tolerance, the one with the largest pivot.

    None if a step of `limit` is free. In rationals the lowest index wins, as Bland's rule needs.
    """
    if not blocks:
        return None
    first, slack = Block(*min(blocks)), t.tolerance / 2
    if not slack:
        return None if limit is not None and limit <= first.step else first
    furthest = first.step + slack / first.speed
    near = [Block(*block) for block in blocks if block[0] <= furthest]
    furthest = min(block.step + slack / block.speed for block in near)
    if limit is not None and limit <= furthest:
        return None
    return max((block for block in near if block.step <= furthest), key=lambda block: block.speed)
