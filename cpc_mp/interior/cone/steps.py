"""Newton steps toward the central path, at a given mu or as functions of the cut lambda in mu.

Primal or dual, delta(lambda) = a + q / lambda, so one factorisation serves every lambda.
"""

from typing import TypeVar

from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.rationals import binary_value
from cpc_mp.interior.backends.protocol import Scalar, Vector
from cpc_mp.interior.cone.cone import Cone, beta
from cpc_mp.interior.rounded import RoundedProblem


def primal_step(
    problem: RoundedProblem, x: Vector, u: Vector, g: Vector, mu: Scalar
) -> tuple[Vector, Vector]:
    """The new x and u: u = argmin ||mu e - X g(u)||, and then (10) for x.

    The paper's formula for u has b where this has 2Ax - b. They are equal when Ax = b, but the
    printed one doubles any error in Ax = b at each step, and this one removes it.
    """
    A, squares, twice = problem.A, x * x, 2 * x
    r = problem.factor_normal(squares)(A @ (squares * g - twice * mu) + problem.b * mu)
    return twice - squares * (g - A.T @ r) / mu, u + r


class PrimalStep:
    """`primal_step` at lambda mu, for every lambda at the cost of a second solve."""

    def __init__(
        self, problem: RoundedProblem, x: Vector, u: Vector, g: Vector, mu: Scalar
    ) -> None:
        self._problem, self._x, self._u, self._g, self._mu = problem, x, u, g, mu
        A, squares = problem.A, x * x
        solve = problem.factor_normal(squares)
        self._affine = solve(A @ (squares * g))
        self._centring = solve(2 * (A @ x) - problem.b)
        self._affine_g, self._centring_g = g - A.T @ self._affine, A.T @ self._centring
        self.a: Vector = 1 - x * self._centring_g
        self.q: Vector = x * self._affine_g * (-1 / mu)

    def at(self, lam: Scalar) -> tuple[Vector, Vector]:
        """The new x and u."""
        return self._x * (1 + self.a + self.q / lam), self.u_at(lam)

    def u_at(self, lam: Scalar) -> Vector:
        u: Vector = self._u + (self._affine - self._centring * (lam * self._mu))
        return u

    def g_at(self, lam: Scalar) -> Vector:
        """g(u) at `u_at(lam)`, without a product by A'."""
        g: Vector = self._affine_g + self._centring_g * (lam * self._mu)
        return g

    def centred(self, length: Scalar) -> "PrimalStep":
        """The same step from a point moved toward x(mu)."""
        x = self._x * (1 + length * (self.a + self.q))
        return PrimalStep(self._problem, x, self._u, self._g, self._mu)


class DualStep:
    """The solution of (13): r(lambda) = (A G^-2 A')^-1 (b - lambda mu A G^-1 e).

    It is computed with the weights mu / g, which are of the size of x.
    """

    def __init__(self, problem: RoundedProblem, u: Vector, g: Vector, mu: Scalar) -> None:
        self._problem, self._u, self._mu = problem, u, mu
        A = problem.A
        if not g.min() > 0:
            raise TooFewDigits("g(u) is no longer positive")
        self._weights = weights = mu / g
        solve = problem.factor_normal(weights * weights)
        self._affine, self._centring = solve(-problem.b), solve(A @ weights)
        self.a: Vector = weights * (A.T @ self._centring)
        self.q: Vector = weights * (A.T @ self._affine)

    def at(self, lam: Scalar) -> tuple[Vector, Vector]:
        """The new x and u."""
        x = self._weights * (lam - lam * self.a - self.q)
        return x, self._u - self._mu * (self._affine / lam + self._centring)

    def centred(self, length: Scalar) -> "DualStep":
        """The same step from a point moved toward u(mu)."""
        u = self._u - length * self._mu * (self._affine + self._centring)
        return DualStep(self._problem, u, self._problem.g(u), self._mu)


NewtonStep = TypeVar("NewtonStep", PrimalStep, DualStep)


class LambdaSearch:
    """The search for the least lambda whose step stays in the cone.

    For p <= 4 a useful lambda always exists. For larger p it may not, and then damped Newton
    steps at fixed mu, of length 1 / (1 + ||delta||_2), lead to a point where it does.
    """

    def __init__(self, problem: RoundedProblem, theta: mpq, p: float) -> None:
        self._backend = problem.backend
        self._search = search = problem.backend.for_line_search()
        with search.active():
            self._cone = Cone(search, theta, p)
            self._useful_t = 1 + search.number(beta("sharp", theta, problem.n) / 2)
        # The limit only ends a search that rounding has spoiled. theory/ restates it.
        self._most_centring_steps = 0 if p <= 4 else 50 + 2 * problem.n

    def __call__(self, step: NewtonStep) -> tuple[NewtonStep, Scalar, int]:
        """The step to take, its lambda, and the number of centring steps that came first."""
        backend, search, cone = self._backend, self._search, self._cone
        for centring_steps in range(self._most_centring_steps + 1):
            with search.active():
                a, q = step.a, step.q
                if search is not backend:
                    a, q = search.vector(map(binary_value, a)), search.vector(map(binary_value, q))
                t = cone.largest_t(a, q)
                if t is not None and t > self._useful_t:
                    return step, backend.number(binary_value(1 / t)), centring_steps
                length = backend.number(binary_value(1 / (1 + cone.length(a + q))))
            step = step.centred(length)
        raise TooFewDigits("no lambda keeps the iterate in the cone")
