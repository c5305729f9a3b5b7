"""What a run has done so far, which is all that a checkpoint needs to hold.

The interior method is a fixed sequence of decisions between segments, each a stretch of iterations
in one arithmetic. So it resumes by making its decisions again, with the segments taken from the
journal. The simplex method resumes from the best basis.
"""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.files import warning_on_failure
from cpc_mp.exact.program import Basis
from cpc_mp.fields.numbers import decimal_text

if TYPE_CHECKING:  # they need numpy, which a tiny model does without
    from cpc_mp.interior.backends.protocol import Backend
    from cpc_mp.interior.iterate import Iterate

_TRACE_HEADER = "iteration,mu,gap,lambda,lambda_dual,centring_steps,backend,dps"
_SAVE_SECONDS = 1.0
_SAVE_SHARE = 0.02  # of the run's time


class Progress(NamedTuple):
    """An iteration as it is reported: counted over the whole run, in the model's own units."""

    iteration: int
    mu: mpq
    gap: mpq
    lambdas: tuple[Any, ...]
    centring_steps: int
    backend: str
    dps: int
    n: int = 0  # the columns of the problem being iterated on
    factorisations: int = 0


class Segment(NamedTuple):
    previous: "Iterate"
    last: "Iterate"
    memory: tuple[float, ...] = ()  # whatever the stop rule needs of earlier iterates
    ending: str = ""
    cause: str = ""


class StoredSegment(NamedTuple):
    label: str  # the arithmetic and sizes, which a resumed segment must share
    load: Callable[["Backend"], Segment]
    text: dict[str, Any]  # as it was read, to be saved again while the run has not reached it


class Journal:
    """The record of a run: its segments of iterates, its best basis and its trace.

    `save` writes a checkpoint, if one is kept; `trace` is None unless a trace is kept.
    """

    def __init__(self, keep_trace: bool = False) -> None:
        self.segments: list[tuple[str, Segment]] = []
        self.stored: list[StoredSegment] = []  # from a checkpoint, and not yet reached again
        self.basis: Basis | None = None  # the best so far, on the quick route
        self.trace: list[str] | None = [] if keep_trace else None
        self.findings = ""  # those of `verify`, up to the last iterate
        # For M, and so for d. A checkpoint may be from a run that did not.
        self.tries_all_minors = True
        self.save: Callable[[], None] | None = None
        self._failures: set[str] = set()
        self._next_save = time.monotonic() + _SAVE_SECONDS

    def open_segment(self, backend: "Backend", start: "Iterate") -> Segment:
        """The next segment as far as a checkpoint has it."""
        label = f"{backend.name} {backend.dps} {len(start.u)}x{len(start.x)} from {start.k}"
        if self.stored and self.stored[0].label != label:
            self.stored.clear()  # another release chose another route; go on from here
        segment = self.stored[0].load(backend) if self.stored else Segment(start, start)
        self.segments.append((label, segment))
        del self.stored[:1]
        return segment

    def update_segment(self, segment: Segment) -> None:
        self.segments[-1] = self.segments[-1][0], segment

    def record(self, step: Progress) -> None:
        if self.trace is not None:
            mu, gap, *lambdas = (decimal_text(v, 17) for v in (step.mu, step.gap, *step.lambdas))
            lambdas += [""] * (2 - len(lambdas))
            cells = step.iteration, mu, gap, *lambdas, step.centring_steps, step.backend, step.dps
            row = ",".join(map(str, cells))
            # A resumed run reports its newest iterate again, and `mixed` then knows its gap better.
            start, _, end = row.partition(f",{gap},")
            if not any(last.startswith(start) and last.endswith(end) for last in self.trace[-1:]):
                self.trace.append(row)

    def trace_csv(self) -> str:
        return "\n".join([_TRACE_HEADER, *(self.trace or []), ""])

    def save_if_due(self) -> None:
        if self.save and (started := time.monotonic()) >= self._next_save:
            with warning_on_failure(self._failures):
                self.save_now()
            now = time.monotonic()
            self._next_save = now + max(_SAVE_SECONDS, (now - started) / _SAVE_SHARE)

    def save_now(self) -> None:
        if self.save and (self.segments or self.stored or self.basis):
            self.save()
