"""Mehrotra's predictor-corrector method, with Gondzio's further correctors.

It needs no feasible start, and takes free columns and upper bounds as they are. An iterate's
x is (x, w), where w are the slacks of the upper bounds, and its g is (g, z), where z are their
multipliers. Free columns come first and have g = 0. The rest are the complementary pairs.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from cpc_mp.core.roundoff import DOUBLE_BITS
from cpc_mp.interior.backends.protocol import Scalar, Vector, largest
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rounded import RoundedProblem

_CORRECTORS = 3
_LONG_STEP = 0.9  # a step this long needs no further corrector
_LEAST_GAIN = 1.01  # a corrector is kept if it lengthens the steps by this factor
_BAND = 10  # a product x_j g_j within this factor of the target is not corrected
_REFINEMENTS = 3
_REFINED = 1000  # refinement ends once the error in A dx is this many times below b - A x
_LEAST_SHARE, _FURTHER_SHARE = 0.95, 0.0499  # of the way to the boundary; the sum is below 1
_WEIGHT_ULPS = 100_000  # 1 / weight is at least this, or a drifting x_j would swamp A W A'


class Residuals(NamedTuple):
    rows: Vector  # b - A x
    bounds: Vector  # upper - x - w
    costs: Vector  # c - A'u - g + z


class _Direction(NamedTuple):
    x: Vector
    u: Vector
    g: Vector


def residuals(problem: RoundedProblem, point: Iterate) -> Residuals:
    n, boxed = problem.n, _boxed(problem)
    costs = problem.g(point.u) - point.g[:n]
    costs[boxed] += point.g[n:]
    rows = problem.b - problem.A @ point.x[:n]
    return Residuals(rows, problem.upper - point.x[boxed] - point.x[n:], costs)


def mehrotra_start(problem: RoundedProblem) -> Iterate:
    """The least-squares x and u, shifted to be positive, then magnified by the digits to spare.

    From a start that is smaller than the solution the steps stay short for long. One that is too
    large costs only a step for every few digits.
    """
    A, backend, free, boxed = problem.A, problem.backend, problem.free, _boxed(problem)
    solve = problem.factor_normal(backend.vector([1] * problem.n))
    x = A.T @ solve(problem.b)
    u = solve(A @ problem.c)
    g = problem.g(u)
    g[boxed] /= 2
    g[:free] *= 0
    x, g = np.concatenate([x, problem.upper - x[boxed]]), np.concatenate([g, -g[boxed]])
    if len(x) > free:
        for pairs in (x[free:], g[free:]):
            pairs += max(-3 * pairs.min() / 2, 0) + backend.number(mpq(1, 100))
        product = backend.dot(x, g)
        x_shift, g_shift = product / (2 * g[free:].sum()), product / (2 * x[free:].sum())
        x[free:] += x_shift
        g[free:] += g_shift
    spare_bits = backend.bits - DOUBLE_BITS
    if spare_bits > 0:
        magnification = backend.number(2 ** (10 + spare_bits // 6))
        x[free:] *= magnification
        g[free:] *= magnification
    return _iterate(problem, 0, x, u, g, ())


def mehrotra(problem: RoundedProblem, point: Iterate) -> Iterator[Iterate]:
    while True:
        newton = _NewtonSystem(problem, point)
        products = newton.products()
        predictor = newton.direction(-products)
        predicted = newton.products(predictor, *newton.lengths(predictor)).sum()
        target = point.mu * min(predicted / point.gap, 1) ** 3 if point.gap else point.mu

        change = target - products - (predictor.x * predictor.g)[problem.free :]
        step = newton.refined(_corrected(newton, change, target))
        primal, dual = newton.damped_lengths(step)
        x, u, g = point.x + step.x * primal, point.u + step.u * dual, point.g + step.g * dual
        point = _iterate(problem, point.k + 1, x, u, g, (primal, dual))
        yield point


def _corrected(newton: "_NewtonSystem", change: Vector, target: Scalar) -> _Direction:
    """Gondzio: try a longer step, and pull the products that would stray back toward `target`."""
    step = newton.direction(change)
    lengths = newton.lengths(step)
    for _ in range(_CORRECTORS):
        if min(lengths) > _LONG_STEP:
            break
        trial = newton.products(step, *(min(length * 3 / 2 + 0.125, 1) for length in lengths))
        pull = np.minimum(np.maximum(trial, target / _BAND), target * _BAND) - trial
        change = change + np.maximum(pull, -_BAND * target)
        better = newton.direction(change)
        better_lengths = newton.lengths(better)
        if not sum(better_lengths) > sum(lengths) * _LEAST_GAIN:
            break
        step, lengths = better, better_lengths
    return step


class _NewtonSystem:
    """The linearised optimality conditions at one point, reduced to A W A' du = rhs."""

    def __init__(self, problem: RoundedProblem, point: Iterate) -> None:
        self._problem, self._residuals = problem, residuals(problem, point)
        free, n = problem.free, problem.n
        self._x, self._g = point.x[free:], point.g[free:]
        self._ratios = self._g / self._x
        # A free column is weighted as if it had a bound far away.
        reach = (abs(point.x[:free]) + 1) * 2 ** (problem.backend.bits // 6)
        inverse = np.concatenate([point.mu / reach**2, self._ratios[: n - free]])
        inverse[_boxed(problem)] += self._ratios[n - free :]
        least = problem.backend.number(mpq(2 * _WEIGHT_ULPS, 2**problem.backend.bits))
        self._weights = 1 / (inverse + least)
        self._solve = problem.factor_normal(self._weights)

    def direction(self, change: Vector) -> _Direction:
        """The step that clears the residuals, and moves the products x_j g_j by `change`."""
        problem, r, weights = self._problem, self._residuals, self._weights
        A, free, n, boxed = problem.A, problem.free, problem.n, _boxed(problem)
        per_x = change / self._x
        h = r.costs.copy()
        h[free:] -= per_x[: n - free]
        h[boxed] += per_x[n - free :] - self._ratios[n - free :] * r.bounds
        du = self._solve(r.rows + A @ (weights * h))
        return self._completed(weights * (A.T @ du - h), du, r.bounds, per_x)

    def refined(self, step: _Direction) -> _Direction:
        """Repair A dx = b - A x, the one equation that rounding spoils."""
        problem, rows = self._problem, self._residuals.rows
        error = rows - problem.A @ step.x[: problem.n]
        for _ in range(_REFINEMENTS):
            if largest(error) <= largest(rows) / _REFINED:
                break
            du = self._solve(error)
            dx = self._weights * (problem.A.T @ du)
            better_error = error - problem.A @ dx
            if not largest(better_error) < largest(error) / 2:
                break
            more = self._completed(dx, du, 0, 0)
            step, error = _Direction(*map(np.add, step, more)), better_error
        return step

    def _completed(self, dx: Vector, du: Vector, bounds: Any, per_x: Any) -> _Direction:
        """With dw = bounds - dx, and dg from g dx + x dg = x per_x."""
        free = self._problem.free
        dx = np.concatenate([dx, bounds - dx[_boxed(self._problem)]])
        return _Direction(dx, du, np.concatenate([dx[:free] * 0, per_x - self._ratios * dx[free:]]))

    def products(
        self, step: _Direction | None = None, primal: Scalar = 0, dual: Scalar = 0
    ) -> Vector:
        """x_j g_j, here or after a step."""
        free, x, g = self._problem.free, self._x, self._g
        if step is not None:
            x, g = x + step.x[free:] * primal, g + step.g[free:] * dual
        products: Vector = x * g
        return products

    def lengths(self, step: _Direction, share: Scalar = 1) -> tuple[Scalar, Scalar]:
        """The primal and dual steps that go this share of the way to the boundary, at most 1."""
        free, one = self._problem.free, self._problem.backend.number(1)
        primal, dual = (
            one * share / max(share, -(change[free:] / values).min(initial=0))
            for values, change in ((self._x, step.x), (self._g, step.g))
        )
        return primal, dual

    def damped_lengths(self, step: _Direction) -> tuple[Scalar, Scalar]:
        """Stay well inside while steps are short, and go nearly all the way once they are long."""
        shortest = min(self.lengths(step))
        return self.lengths(step, _LEAST_SHARE + _FURTHER_SHARE * shortest)


def _boxed(problem: RoundedProblem) -> slice:
    return slice(problem.free, problem.free + len(problem.upper))


def _iterate(
    problem: RoundedProblem, k: int, x: Vector, u: Vector, g: Vector, lengths: tuple[Scalar, ...]
) -> Iterate:
    backend, pairs = problem.backend, len(x) - problem.free
    gap = backend.dot(x, g)
    return Iterate(k, x, u, g, gap / pairs if pairs else backend.eps, gap, lengths)
