"""Starts on a problem itself, rather than on its extended problem."""

from collections.abc import Sequence
from functools import cache
from operator import mul
from typing import Protocol

from gmpy2 import mpq

from cpc_mp.core.errors import InputError, TooFewDigits
from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import binary_value
from cpc_mp.exact.program import ZERO, dense_dot
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.algorithms import Method
from cpc_mp.interior.backends import FASTEST, make_backend
from cpc_mp.interior.forms import Equalities
from cpc_mp.interior.iterate import Iterate, require_sizes
from cpc_mp.interior.primal_dual import centred
from cpc_mp.interior.rounded import RoundedProblem, computing
from cpc_mp.solver.options import GivenStart
from cpc_mp.solver.paper.auxiliary_programs import (
    Pair,
    balanced_pair,
    interior_pair,
    objective_range,
    optimal_pair,
    slacks,
)

_GUARD_DIGITS = 20
# Damped Newton steps gain about a digit of x_j g_j / mu each. Beyond this, vertices are quicker.
_FAR = 10**20
_ROUNDED = mpq(1, 10**12)  # of a row's terms: the error in Ax = b that doubles can explain


class Start(Protocol):
    """A first point on the problem `data`, with its mu."""

    data: Equalities
    mu0: mpq

    def point(self, dps: int) -> Pair:
        """x and u at mu0, to at least so many digits."""


def first_iterate(start: Start, problem: RoundedProblem) -> Iterate:
    """The start in the numbers of `problem`, which is `start.data` rounded."""
    backend = problem.backend
    exact_x, exact_u = start.point(backend.dps)
    with computing(backend):
        x, u = backend.vector(exact_x), backend.vector(exact_u)
        g = problem.g(u)
        if not (x.min() > 0 and g.min() > 0):
            raise TooFewDigits("rounding puts the start outside the interior")
        return Iterate(0, x, u, g, backend.number(start.mu0), backend.dot(x, g))


class Centre:
    """The central path of `data`, whose rows are independent. Raises `NoInterior` if it has none.

    mu0 is by default the objective's range, or where there is none, the gap of an interior point.
    `inside` is an interior point, if one is known.
    """

    def __init__(
        self, data: Equalities, mu0: mpq | None = None, inside: Pair | None = None
    ) -> None:
        self.data = data
        x, u = self._latest = inside or interior_pair(data)
        optimal, products = cache(lambda: optimal_pair(data)), list(map(mul, x, slacks(data, u)))
        mu0 = mu0 or objective_range(data, dense_dot(data.c, optimal()[0]))
        self.mu0: mpq = mu0 or sum(products)
        if not self.mu0 / _FAR < min(products) <= max(products) < self.mu0 * _FAR:
            self._latest = balanced_pair(data, self._latest, optimal(), self.mu0)
        self._spare_digits = _GUARD_DIGITS
        self._starts: dict[int, Pair] = {}

    def point(self, dps: int) -> Pair:
        if dps not in self._starts:
            self._starts[dps] = self.at(self.mu0, dps)
        return self._starts[dps]

    def at(self, mu: mpq, dps: int) -> Pair:
        """x(mu) and u(mu). Each is found from the one before, so ask for them in order."""
        while True:
            backend = make_backend(FASTEST, dps + self._spare_digits)
            try:
                with computing(backend):
                    problem = RoundedProblem(self.data, backend)
                    x, u = map(backend.vector, self._latest)
                    tolerance = backend.number(mpq(1, 10) ** (dps + 2))
                    x, u = centred(problem, x, u, backend.number(mu), tolerance)
            except TooFewDigits:
                if self._spare_digits > MAX_DPS:
                    raise
                self._spare_digits += backend.dps
            else:
                self._latest = list(map(binary_value, x)), list(map(binary_value, u))
                return self._latest


class OwnStart:
    """A user's point. It must be interior, and in the cone of an algorithm that has one."""

    def __init__(self, data: Equalities, given: GivenStart, method: Method) -> None:
        x, u = list(given.x), list(given.u)
        require_sizes(x, u, len(data.b), len(data.c), "the start")
        if not x:
            raise InputError("the start is empty: the model has no inequality that can be slack")
        g = slacks(data, u)
        for name, vector in (("x", x), ("g", g)):
            if (least := min(vector)) <= 0:
                entry = f"{name}_{vector.index(least) + 1} = {decimal_text(least, 6)}"
                raise InputError(f"the start is not interior: {entry}")
        self.data, self._x, self._u = data, x, u
        self._misses = _misses(data, x)
        self.mu0: mpq = dense_dot(x, g) / len(x) if method.is_primal_dual else given.mu
        if method.keeps_to_cone:
            _require_cone([1 - a * b / self.mu0 for a, b in zip(x, g, strict=True)], method)

    def point(self, dps: int) -> Pair:
        """With x moved onto Ax = b, by the least sum of squared relative changes."""
        if not any(self._misses):
            return self._x, self._u
        backend = make_backend(FASTEST, 2 * dps + _GUARD_DIGITS)
        with computing(backend):
            A, x = RoundedProblem(self.data, backend).A, backend.vector(self._x)
            x += x * x * (A.T @ A.factor_normal(x * x)(backend.vector(self._misses)))
        if not x.min() > 0:
            raise InputError("the start is not feasible: no x > 0 near it has Ax = b")
        return list(map(binary_value, x)), self._u


def _misses(data: Equalities, x: Sequence[mpq]) -> list[mpq]:
    """b - Ax, if it is no more than rounding."""
    misses, sizes = list(data.b), [ZERO] * len(data.b)
    for column, value in zip(data.columns, x, strict=True):
        for i, a in column.items():
            misses[i] -= a * value
            sizes[i] += abs(a) * value
    for i, miss in enumerate(misses):
        if abs(miss) > _ROUNDED * sizes[i]:
            raise InputError(
                f"the start is not feasible: row {i + 1} of Ax = b is missed by "
                f"{decimal_text(abs(miss), 3)}"
            )
    return misses


def _require_cone(delta: list[mpq], method: Method) -> None:
    squares = [value * value / method.theta for value in delta]
    power = None if method.p == float("inf") else int(method.p) // 2
    if max(squares) > 1 or (power and sum(square**power for square in squares) > 1):
        raise InputError(
            f"the start is outside the cone of {method.name}, ||1 - x_j g_j / mu||_{method.p:g} <= "
            f"sqrt({decimal_text(method.theta, 6)}): x_j g_j / mu runs from "
            f"{decimal_text(1 - max(delta), 3)} to {decimal_text(1 - min(delta), 3)}; "
            "the start 'centre' is in every cone"
        )
