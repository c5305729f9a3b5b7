"""A problem rounded to a back end's precision, and the loop that advances any algorithm on it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.rationals import binary_value
from cpc_mp.core.work import Cost
from cpc_mp.interior.backends.protocol import Backend, Scalar, Solve, Vector
from cpc_mp.interior.forms import Equalities
from cpc_mp.interior.iterate import Iterate

ExactVectors = tuple[list[mpq], list[mpq], list[mpq]]


class RoundedProblem:
    """min c'x, Ax = b in the back end's numbers. Rounding happens here, once."""

    first_g: Vector  # of the start of a central path, for whoever has made that
    on_factor: Callable[[], object] = staticmethod(lambda: None)  # to count factorisations

    def __init__(self, data: Equalities, backend: Backend) -> None:
        self.data, self.backend, self.free = data, backend, data.free
        self.m, self.n = len(data.b), len(data.c)
        with backend.active():
            self.A = backend.matrix(data.columns, self.m)
            self.b, self.c = backend.vector(data.b), backend.vector(data.c)
            self.upper = backend.vector(data.upper)

    @property
    def work(self) -> int:
        """An estimate for one iteration, which passes over its vectors some hundred times."""
        per_entry = 1 if self.backend.fixed_dps else 60 + self.backend.bits // 20
        return Cost.INTERIOR_ITERATION + self.A.work + per_entry * (self.m + self.n)

    def factor_normal(self, weights: Vector) -> Solve:
        """The solver of A W A', where W = diag(weights) > 0."""
        self.on_factor()
        return self.A.factor_normal(weights)

    def steps(self, algorithm: "Algorithm", point: Iterate) -> Iterator[Iterate]:
        return algorithm(self, point)

    def exact_vectors(self, point: Iterate) -> ExactVectors:
        """x, u and g as rationals."""
        x, u, g = (list(map(binary_value, vector)) for vector in (point.x, point.u, point.g))
        return x, u, g

    def g(self, u: Vector) -> Vector:
        """The dual slack g(u) = c - A'u."""
        slack: Vector = self.c - self.A.T @ u
        return slack

    def after(
        self,
        previous: Iterate,
        x: Vector,
        u: Vector,
        mu: Scalar,
        lambdas: tuple[Scalar, ...],
        centring_steps: int = 0,
    ) -> Iterate:
        """The next iterate of a cone algorithm, which in exact arithmetic satisfies (8)."""
        g = self.g(u)
        products = x * g
        if not (x.min() > 0 and products.min() > 0 and products.max() < 2 * mu):
            raise TooFewDigits("the iterate left the cone")
        centring_steps += previous.centring_steps
        return Iterate(previous.k + 1, x, u, g, mu, products.sum(), lambdas, centring_steps)


# An algorithm yields the iterates that follow the given one, without end.
Algorithm = Callable[[RoundedProblem, Iterate], Iterator[Iterate]]


@contextmanager
def computing(backend: Backend) -> Iterator[None]:
    """Work in the back end's arithmetic, with every numerical failure a `TooFewDigits`."""
    try:
        with backend.active():
            yield
    except (OverflowError, FloatingPointError):
        raise TooFewDigits(f"a number left the range of {backend.name}") from None
    except ZeroDivisionError:
        raise TooFewDigits("a pivot vanished") from None


def advance(algorithm: Algorithm, problem: RoundedProblem, start: Iterate) -> Iterator[Iterate]:
    """The iterates after `start`. Between them the caller's arithmetic is as it was."""
    steps = problem.steps(algorithm, start)
    while True:
        check_time()
        with computing(problem.backend):
            point = next(steps)
        yield point
