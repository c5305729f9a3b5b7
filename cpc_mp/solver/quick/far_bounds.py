"""Huge bounds, which a file often has in place of infinite ones, are first left out.

An answer that keeps within them is the answer. Otherwise the whole program is solved after all.
"""

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.linalg.sparse import dot
from cpc_mp.exact.program import NONBASIC_FREE, Program

_FAR = mpq(10**15)  # doubles hardly tell such a bound from infinity
_APART = 10**6  # from all the others; where the sizes run up to it, it is likely to be meant


def without_far_bounds(program: Program) -> Program | None:
    """None if it has no such bounds."""
    highest, lowest = (
        max(filter(None, program.upper), default=0),
        min(filter(None, program.lower), default=0),
    )
    if max(highest, -lowest) < _FAR:
        return None
    lower = [None if b is not None and b <= -_FAR else b for b in timed(program.lower)]
    upper = [None if b is not None and b >= _FAR else b for b in timed(program.upper)]
    pairs = zip(program.lower + program.upper, lower + upper, strict=True)
    least_far = min(abs(given) for given, kept in pairs if given and kept is None)
    if _APART * max(map(abs, filter(None, lower + upper)), default=0) > least_far:
        return None
    return Program(program.columns, program.cost, lower, upper)


def within_far_bounds(answer: Answer, program: Program) -> Answer | None:
    """The answer to the program without its far bounds, if it also is the program's own."""
    if answer.status == "infeasible":
        return answer._replace(basis=None, program=None, tableau=None)
    basis, near = answer.basis, answer.program
    if answer.status != "optimal" or not basis or not near or near.columns is not program.columns:
        return None
    if any(side == NONBASIC_FREE and not program.is_free(v) for v, side in enumerate(basis.sides)):
        return None  # a far bound makes a vertex where there was a whole line
    x = {j: value for j, value in enumerate(answer.x) if value}
    for v, (lower, upper) in enumerate(zip(timed(program.lower), program.upper, strict=True)):
        if lower is not near.lower[v] or upper is not near.upper[v]:
            value = answer.x[v] if v < program.n else dot(program.rows[v - program.n], x)
            if (lower is not None and value < lower) or (upper is not None and value > upper):
                return None
    return answer._replace(program=program, tableau=None)
