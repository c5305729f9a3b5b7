"""The vertices of a polyhedron, by a walk along its edges.

The edges at a vertex are the extreme rays of the cone of the bounds that it meets. The double
description method finds those, so a degenerate vertex is visited once, however many its bases.
A point or a direction holds the nonzeros of all the variables (x, Ax).
"""

from collections import deque
from collections.abc import Iterable, Iterator

from cpc_mp.core.clock import check_time, timed
from cpc_mp.exact.linalg.arithmetic import Sparse
from cpc_mp.exact.linalg.sparse import add_multiple
from cpc_mp.exact.program import ZERO, Program

Tight = frozenset[tuple[int, int]]  # each variable on a bound, with the sign of its way inward


def lines_within(lines: list[Sparse], held: Iterable[int]) -> list[Sparse]:
    """A basis of the combinations of independent lines that keep these variables as they are."""
    lines = list(lines)
    for v in timed(held):
        if pivot := _take_moving(lines, v):
            lines = [_cancelled(line, pivot, v) for line in lines]
    return lines


def _take_moving(lines: list[Sparse], v: int) -> Sparse | None:
    moving = [k for k, line in enumerate(lines) if v in line]
    return lines.pop(min(moving, key=lambda k: len(lines[k]))) if moving else None


def _cancelled(vector: Sparse, pivot: Sparse, v: int) -> Sparse:
    """The vector plus that multiple of the pivot which makes its variable v zero."""
    if v not in vector:
        return vector
    check_time()
    add_multiple(total := dict(vector), -vector[v] / pivot[v], pivot)
    return total


def walk(program: Program, start: Sparse, lines: list[Sparse]) -> Iterator[Sparse]:
    """From a vertex, within the affine space that the lines span through it."""
    moving = {v for line in lines for v in line}
    bounds = [
        (v, sign, bound)
        for v in sorted(moving)
        for sign, bound in ((1, program.lower[v]), (-1, program.upper[v]))
        if bound is not None
    ]

    def tight_at(z: Sparse) -> Tight:
        return frozenset((v, sign) for v, sign, bound in bounds if z.get(v, ZERO) == bound)

    pending = deque([(start, tight_at(start))])
    seen = {pending[0][1]}
    yield start
    while pending:
        z, tight = pending.popleft()
        for edge in _extreme_rays(lines, tight):
            rooms = [
                (b - z.get(v, ZERO)) / edge[v]
                for v, sign, b in bounds
                if sign * edge.get(v, ZERO) < 0
            ]
            if rooms:
                add_multiple(end := dict(z), min(rooms), edge)
                if (there := tight_at(end)) not in seen:
                    seen.add(there)
                    pending.append((end, there))
                    yield end


def _extreme_rays(lines: list[Sparse], tight: Tight) -> list[Sparse]:
    """Of a cone without a line, cut from the whole space by one inequality after another."""
    lines = list(lines)
    rays: list[tuple[Sparse, int]] = []  # each with a bit for each inequality so far that it is on
    for k, (v, sign) in enumerate(sorted(tight)):
        bit = 1 << k
        if pivot := _take_moving(lines, v):
            lines = [_cancelled(line, pivot, v) for line in lines]
            rays = [(_cancelled(ray, pivot, v), on | bit) for ray, on in rays]
            rays.append(({u: sign * rate / pivot[v] for u, rate in pivot.items()}, bit - 1))
            continue
        inside, outside = (
            [r for r in rays if side * r[0].get(v, ZERO) > 0] for side in (sign, -sign)
        )
        crossings = [
            (_cancelled(out, ray, v), shared | bit)
            for ray, on in inside
            for out, out_on in timed(outside)
            # Two rays are neighbours if no third is on all that they are both on.
            if sum(other & (shared := on & out_on) == shared for _, other in rays) == 2
        ]
        rays = [*inside, *((ray, on | bit) for ray, on in rays if v not in ray), *crossings]
    return [ray for ray, _ in rays]
