"""What a step rule works with: a problem, a start, and the pieces that algorithms are made of."""

import math
from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, binary_value
from cpc_mp.interior.backends.mpmath import Mpmath
from cpc_mp.interior.backends.protocol import Backend, Scalar, Vector, largest
from cpc_mp.interior.cone.cone import Cone
from cpc_mp.interior.cone.steps import DualStep, primal_step
from cpc_mp.interior.iterate import Iterate, exact_value, rounded_mu, rounded_vector
from cpc_mp.interior.primal_dual import primal_dual_direction
from cpc_mp.interior.rounded import RoundedProblem, computing

Numbers = Iterable[Number]


class Workbench:
    """All of `CentralPath` that needs no model. This is the `path` that a rule is called with.

    Vectors are numpy arrays of mpmath numbers that carry their own precision, or of floats with
    backend="float64". flint's numbers would lose theirs outside a step, so they are converted.
    """

    def __init__(
        self, problem: RoundedProblem, start: Iterate, theta: mpq, p: float, cut: mpq
    ) -> None:
        self._problem, self._backend, self._p = problem, problem.backend, p
        self._mpmath = Mpmath(self._backend.dps)
        self._shown: Backend = self._backend if self._backend.fixed_dps else self._mpmath
        with computing(self._backend):
            self._radius = Cone(self._backend, theta, p).radius
        self.mp: Any = self._mpmath.mp
        self.m: int = problem.m
        self.n: int = problem.n
        self.beta: Scalar = self._shown.number(cut) + 4 * self._shown.eps
        mu = self._shown.number(binary_value(start.mu))
        self.start: tuple[Vector, Vector, Scalar] = self._out(start.x), self._out(start.u), mu

    @cached_property
    def A(self) -> Any:
        return self._mpmath.mp_matrix(self._problem.data.columns, self.m)

    @cached_property
    def b(self) -> Any:
        return self.mp.column(self._mpmath.vector(self._problem.data.b))

    @cached_property
    def c(self) -> Any:
        return self.mp.column(self._mpmath.vector(self._problem.data.c))

    def g(self, u: Numbers) -> Vector:
        """The dual slack c - A'u."""
        with computing(self._backend):
            return self._out(self._problem.g(self._u(u)))

    def in_cone(self, x: Numbers, u: Numbers, mu: Number) -> bool:
        """Whether x > 0 and (9) holds, with room left for rounding."""
        with computing(self._backend):
            values = self._x(x)
            delta = (1 - values * self._problem.g(self._u(u)) / self._mu(mu)) / self._radius
            if not (values.min() > 0 and largest(delta) <= 1):
                return False
            return self._p == math.inf or bool((delta ** int(self._p)).sum() <= 1)

    def solve_normal(self, weights: Numbers, *right_sides: Numbers) -> Any:
        """The y with A W A' y = r, for W = diag(weights) > 0. Several r share one factorisation."""
        w = self._vector(weights, "weights", self.n)
        sides = [self._vector(side, "the right side", self.m) for side in right_sides]
        if not sides or not w.min() > 0:
            raise InputError("solve_normal needs positive weights, and then a right side")
        with computing(self._backend):
            solutions = tuple(map(self._out, map(self._problem.factor_normal(w), sides)))
        return solutions if len(solutions) > 1 else solutions[0]

    def primal_step(self, x: Numbers, u: Numbers, mu: Number) -> tuple[Vector, Vector]:
        """(10): the Newton step from x toward the central point at mu. It gives the new x and u."""
        problem, multipliers = self._problem, self._u(u)
        with computing(self._backend):
            g = problem.g(multipliers)
            return self._both_out(*primal_step(problem, self._x(x), multipliers, g, self._mu(mu)))

    def dual_step(self, u: Numbers, mu: Number) -> tuple[Vector, Vector]:
        """(13): the Newton step from u toward the central point at mu. It gives the new x and u."""
        multipliers = self._u(u)
        with computing(self._backend):
            g = self._problem.g(multipliers)
            if not g.min() > 0:
                raise InputError("the dual step needs g(u) > 0")
            return self._both_out(*DualStep(self._problem, multipliers, g, self._mu(mu)).at(1))

    def primal_dual_step(self, x: Numbers, u: Numbers, mu: Number) -> tuple[Vector, Vector]:
        """The full Newton step on Ax = b and x_j g_j = mu >= 0 together: the new x and u."""
        values, multipliers, target = self._x(x), self._u(u), rounded_mu(self._backend, mu)
        if target < 0:
            raise InputError("mu must not be negative")
        with computing(self._backend):
            g = self._problem.g(multipliers)
            if not (values.min() > 0 and g.min() > 0):
                raise InputError("the primal-dual step needs x > 0 and g(u) > 0")
            dx, du, _ = primal_dual_direction(self._problem, values, g, target)
            return self._both_out(values + dx, multipliers + du)

    def __repr__(self) -> str:
        return f"<CentralPath: {self.m} x {self.n}, {self._backend.dps} digits>"

    def _out(self, vector: Vector) -> Vector:
        return self._shown.vector(map(binary_value, vector))

    def _both_out(self, x: Vector, u: Vector) -> tuple[Vector, Vector]:
        return self._out(x), self._out(u)

    def _x(self, x: Numbers) -> Vector:
        return self._vector(x, "x", self.n)

    def _u(self, u: Numbers) -> Vector:
        return self._vector(u, "u", self.m)

    def _mu(self, mu: Number) -> Scalar:
        if exact_value(mu, "mu") <= 0:
            raise InputError("mu must be positive")
        return rounded_mu(self._backend, mu)

    def _vector(self, numbers: Numbers, name: str, size: int) -> Vector:
        vector = rounded_vector(self._backend, numbers, name)
        if len(vector) != size:
            raise InputError(
                f"{name} has {len(vector)} entries, but the problem being iterated on needs {size}"
            )
        return vector
