"""What the sources of a basis share."""

from collections import deque
from collections.abc import Callable, Generator

from cpc_mp.core.caching import cached_property
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.program import Basis, Program
from cpc_mp.exact.simplex.warm_tableau import WarmTableau
from cpc_mp.solver.run import Run
from cpc_mp.solver.warm_start import WarmStart

_KEPT = 3  # the latest is not always the best
_LARGEST_SIZE = 400  # nonzeros, rows and columns


class Search:
    """The program, its warm start, and the bases that the sources have reached so far."""

    def __init__(self, program: Program, run: Run, warm: WarmStart, may_use_highs: bool) -> None:
        self.program, self.run, self.warm, self.may_use_highs = program, run, warm, may_use_highs
        self.tableau: WarmTableau | None = None  # as the guess's pivots have left it
        self.candidates: deque[Basis] = deque(maxlen=_KEPT)  # for the simplex method to go on from
        self.doubles_failed = False

    @property
    def basis(self) -> Basis | None:
        """The current basis, where a source begins. The journal holds it, for a checkpoint."""
        return self.run.journal.basis

    @basis.setter
    def basis(self, basis: Basis) -> None:
        self.run.journal.basis = basis

    def offer(self, basis: Basis) -> None:
        """Make a basis the current one, and a candidate for the simplex method."""
        self.candidates.append(basis)
        self.basis = basis

    def suggest_no_optimum(self, basis: Basis) -> "Guesses":
        """Without a witness there is nothing to prove, and the basis is only offered."""
        if basis.witness is None:
            self.offer(basis)
        else:
            yield basis
        return None

    @cached_property
    def scaled(self) -> Program:
        """The program with entries near 1. It has the same bases."""
        from cpc_mp.interior.scaling import Scaling, geometric

        return Scaling(self.program, geometric).scaled


# A source yields each basis that it believes in, and None wherever it could pause. It is resumed
# only if the basis was wrong. One that reaches an exact answer itself returns it.
Guesses = Generator[Basis | None, None, Answer | None]
Source = Callable[[Search], Guesses]


def is_tiny(program: Program) -> bool:
    return program.size <= _LARGEST_SIZE
