"""Coordinates fitted to an interior point, in which its Dikin ellipse is the unit ball.

They are fitted at the point's own precision, so that sums in doubles lose nothing to thin corners
or a tiny mu.
"""

from collections.abc import Callable, Sequence

import numpy as np
from gmpy2 import context, mpfr
from numpy.typing import NDArray

from cpc_mp.teach.geometry.polygon import Coordinates, Wall

Array = NDArray[np.float64]

_HALVINGS = 16
_NEAREST, _FARTHEST = 1e-6, 1e4  # in local units, in which the nearest wall is 1 or more away


class LocalFrames:
    """One frame for each point. An outline has the axes: point, ray, coordinate."""

    def __init__(self, walls: Sequence[Wall], points: Sequence[Coordinates]) -> None:
        bits = max(value.numerator.bit_length() for point in points for value in point)
        with context(precision=bits + 128):
            frames = [_frame(walls, point) for point in points]
        self.rates = np.array([rates for rates, _ in frames])[:, None]  # point, ray, wall, axis
        self._bases = np.array([basis for _, basis in frames])
        self._points = np.array(points, dtype=float)

    def dikin_ellipses(self, rays: Array) -> Array:
        outlines: Array = self._points[:, None] + rays @ self._bases
        return outlines

    def barrier_levels(self, rays: Array, height: float) -> Array:
        """Where the barrier function is `height` above its minimum. The points must be centres.

        At a centre the cost balances the walls, so the rise is the sum of s - 1 - ln s.
        """
        return self.reach(rays[None], lambda s: (s - 1 - np.log(s)).sum(-1) <= height)

    def newton_balls(self, rays: Array, radius: float) -> Array:
        """Where the Newton step toward a centre has this length: the cone of p = 2, at its mu."""

        def holds(slacks: Array) -> NDArray[np.bool_]:
            v = self.rates / np.clip(slacks, 1e-3, 1e3)[..., None]  # keeps V'V regular far outside
            slope = (v - self.rates).sum(-2)[..., None]
            step = np.linalg.solve(v.swapaxes(-1, -2) @ v, slope)
            is_near: NDArray[np.bool_] = (slope * step).sum((-1, -2)) <= radius**2
            return is_near

        return self.reach(rays[None], holds)

    def reach(self, rays: Array, holds: Callable[[Array], NDArray[np.bool_]]) -> Array:
        """Where each ray leaves a set, which is told by the slacks as shares of the point's."""
        shape = len(self._points), rays.shape[1], 1
        near, far = np.full(shape, _NEAREST), np.full(shape, _FARTHEST)
        with np.errstate(all="ignore"):  # a point beyond a wall gives nonsense, and is outside
            for _ in range(_HALVINGS):
                middle = np.sqrt(near * far)
                slacks = 1 + (self.rates * (middle * rays)[:, :, None]).sum(-1)
                inside = ((slacks.min(-1) > 0) & holds(slacks))[..., None]
                near, far = np.where(inside, middle, near), np.where(inside, far, middle)
        outlines: Array = self._points[:, None] + (far * rays) @ self._bases
        return outlines


def directions(dimension: int, count: int) -> Array:
    """Unit vectors, in order round the circle, or spread over the sphere by the golden angle."""
    k = np.arange(count)
    if dimension == 2:
        return np.stack([np.cos(2 * np.pi * k / count), np.sin(2 * np.pi * k / count)], axis=-1)
    height, angle = (2 * k + 1) / count - 1, k * np.pi * (3 - np.sqrt(5))
    radius = np.sqrt(1 - height**2)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), height], axis=-1)


def _frame(walls: Sequence[Wall], point: Coordinates) -> tuple[Array, Array]:
    """The rows normal_j / slack_j with orthonormal columns, and what the new axes stand for."""
    slacks = np.array([mpfr(wall.slack(point)) for wall in walls], dtype=object)
    columns = np.array([wall.normal for wall in walls], dtype=object).T / slacks
    basis = np.identity(len(point), dtype=object)
    for k in range(len(point)):
        for earlier in range(k):
            shear = columns[earlier].dot(columns[k]) / columns[earlier].dot(columns[earlier])
            columns[k] -= shear * columns[earlier]
            basis[k] -= shear * basis[earlier]
    largest = np.abs(columns).max(axis=1, keepdims=True)
    rates, axes = (columns / largest).astype(float), (basis / largest).astype(float)
    lengths = np.linalg.norm(rates, axis=1, keepdims=True)
    return (rates / lengths).T, axes / lengths
