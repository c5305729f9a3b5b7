"""Which violation a pivot repairs next, and the margins that keep pivots from cycling."""

from collections.abc import Callable, Iterable
from heapq import heapify, heappop, heappush

from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.linalg.arithmetic import Scalar, Sparse
from cpc_mp.exact.simplex.tableau import Tableau

_STALL = 50  # exact pivots in a row without progress, after which Bland's rule takes over


class Pricing:
    """Devex: the largest violation, each divided by an estimate of the length of its edge."""

    def __init__(self, t: Tableau, violation: Callable[[int], Scalar], first: int | None) -> None:
        self._violation, self._first, self._is_exact = violation, first, t.field.bits is None
        # Doubles are close enough to rank by. An MPFR number beyond their range becomes inf or 0.
        self._rough = t.field.number if self._is_exact else float
        self._lengths: dict[int, float] = {}
        self._ranks: Sparse = {}  # minus those quotients
        self._heap: list[tuple[Scalar, int]] = []  # of the ranks, and of outdated ones
        self._stalled = 0

    def reconsider(self, variables: Iterable[int]) -> None:
        violation, rough, count = self._violation, self._rough, 0
        lengths, ranks, heap = self._lengths, self._ranks, self._heap
        for count, v in enumerate(variables):  # noqa: B007
            if size := violation(v):
                ranks[v] = rank = -abs(rough(size)) / lengths.get(v, 1)
                heappush(heap, (rank, v))
            elif v in ranks:
                del ranks[v]
        spend(Cost.PRICE * count)

    def choose(self) -> int | None:
        first, self._first, ranks, heap = self._first, None, self._ranks, self._heap
        if first in ranks:
            return first
        if self._stalled > _STALL:
            return min(ranks, default=None)
        if len(heap) > 4 * len(ranks):
            heap[:] = zip(ranks.values(), ranks, strict=True)
            heapify(heap)
        while heap and ranks.get(heap[0][1]) is not heap[0][0]:
            heappop(heap)
        return heap[0][1] if heap else None

    def pivoted(self, chosen: int, other: int, rates: Sparse, length: Scalar, step: Scalar) -> None:
        """`other` took the place of `chosen`, whose edge of this length had these rates."""
        self._ranks.pop(chosen, None)
        if self._is_exact:
            self._stalled = 0 if step else self._stalled + 1
        else:
            lengths = self._lengths
            per_rate = float(length / abs(rates[chosen]))
            for v, rate in rates.items():
                if (through_pivot := abs(float(rate)) * per_rate) > lengths.get(v, 1):
                    lengths[v] = through_pivot
            lengths[other] = max(per_rate, 1)
            spend(2 * len(rates))
        self.reconsider([other, *(v for v in rates if v != chosen)])


def uneven(margin: Scalar, v: int) -> Scalar:
    """Between one and two margins, and different for each variable, so that no two tie."""
    # Knuth's multiplicative hash scatters the indices, the same way in every run.
    return margin + margin * (v * 2654435761 % 1000003) / 1000003
