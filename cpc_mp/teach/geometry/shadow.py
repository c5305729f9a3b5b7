"""The shadow of the cone on a plane: the points that some partner completes to a pair in (9).

Let V have the rows normal_j / slack_j, and let r = V'e - cost / mu. By duality the least
||delta||_p over all partners is the largest r'z / ||V z||_q over directions z, with 1/p + 1/q = 1.
In the plane that is a search along one line. The sums are in doubles, but in coordinates that are
fitted to each centre at its precision, so thin corners and a tiny mu lose nothing.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from gmpy2 import context, mpfr
from numpy.typing import NDArray

from cpc_mp.teach.geometry.polygon import Point, Wall

Array = NDArray[np.float64]

_DIRECTIONS = 72
_HALVINGS = 16
_NEAREST, _FARTHEST = 1e-6, 1e4  # in local units, in which the nearest wall is 1 or more away


class Shadow:
    """The cone ||delta||_p <= sqrt(theta), around the given centres."""

    def __init__(
        self, walls: Sequence[Wall], centres: Sequence[Point], theta: float, p: float
    ) -> None:
        bits = max(value.numerator.bit_length() for centre in centres for value in centre)
        with context(precision=bits + 128):
            frames = [_local_frame(walls, centre) for centre in centres]
        self._rates = np.array([rates for rates, _ in frames])[:, None]  # centre, ray, wall, axis
        self._bases = np.array([basis for _, basis in frames])
        self._centres = np.array(centres, dtype=float)
        self._cost = self._rates.sum(axis=2)  # cost / mu, since r = 0 at a centre
        self._radius, self._q = math.sqrt(theta), 1.0 if p == math.inf else p / (p - 1)

    def slices(self) -> Array:
        """For each centre, the outline of the cone's points that have the centre's mu."""
        angles = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
        rays = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
        return self._reach(rays[None], lambda v: self._dual_norm(v, v.sum(-2) - self._cost)[0])

    def rim(self, angles: Array) -> Array:
        """Where rays leave the whole cone. Angle 0 runs along a level of the cost, and pi/2 up."""
        worse = self._cost / np.linalg.norm(self._cost, axis=-1, keepdims=True)
        rays = np.cos(angles)[:, None] * _turned(worse) + np.sin(angles)[:, None] * worse
        return self._reach(rays, self._least_over_mu)

    def _reach(self, rays: Array, deviation: Callable[[Array], Array]) -> Array:
        """Where each ray from each centre leaves the cone, by bisection."""
        shape = len(self._centres), rays.shape[1], 1
        near, far = np.full(shape, _NEAREST), np.full(shape, _FARTHEST)
        with np.errstate(all="ignore"):  # a point beyond a wall gives nonsense, and is outside
            for _ in range(_HALVINGS):
                middle = np.sqrt(near * far)
                slacks = 1 + (self._rates * (middle * rays)[:, :, None]).sum(-1)
                deviations = deviation(self._rates / slacks[..., None])
                inside = ((slacks.min(-1) > 0) & (deviations <= self._radius))[..., None]
                near, far = np.where(inside, middle, near), np.where(inside, far, middle)
        points: Array = self._centres[:, None] + (far * rays) @ self._bases
        return points

    def _least_over_mu(self, v: Array) -> Array:
        """The best mu confines z to a level line of the cost, unless the best is mu = infinity."""
        r, level = v.sum(-2), _turned(self._cost)
        at_infinity, z = self._dual_norm(v, r)
        on_level = np.abs((r * level).sum(-1)) / self._norm(_times(v, level))
        return np.where((self._cost * z).sum(-1) > 0, on_level, at_infinity)

    def _dual_norm(self, v: Array, r: Array) -> tuple[Array, Array]:
        """The largest r'z / ||V z||_q, and its z. For q = 2 that is the Newton direction."""
        across = _turned(r)
        z = _turned(-(v * _times(v, across)[..., None]).sum(-2))
        if self._q != 2:
            w, sideways = _times(v, z), _times(v, across)
            high = self._norm(w) / np.linalg.norm(sideways, axis=-1)
            low = -high
            for _ in range(_HALVINGS):
                t = (low + high) / 2
                moved = w + t[..., None] * sideways
                rises = (np.sign(moved) * np.abs(moved) ** (self._q - 1) * sideways).sum(-1) > 0
                low, high = np.where(rises, low, t), np.where(rises, t, high)
            z = z + low[..., None] * across
        return np.nan_to_num((r * z).sum(-1) / self._norm(_times(v, z))), z

    def _norm(self, w: Array) -> Array:
        norm: Array = np.linalg.norm(w, self._q, axis=-1)
        return norm


def cone_outline(walls: Sequence[Wall], path: Sequence[Point], theta: float, p: float) -> Array:
    """The whole cone's two sides, and its cap. The path runs from a very large mu downward."""
    sides = Shadow(walls, path, theta, p).rim(np.array([0, np.pi]))
    cap = Shadow(walls, path[:1], theta, p).rim(np.linspace(0, np.pi, _DIRECTIONS // 2))[0]
    return np.concatenate([sides[::-1, 0], cap, sides[:, 1]])


def _times(v: Array, z: Array) -> Array:
    product: Array = (v * z[..., None, :]).sum(-1)
    return product


def _turned(z: Array) -> Array:
    """By a right angle, to the left."""
    return np.stack([-z[..., 1], z[..., 0]], axis=-1)


def _local_frame(walls: Sequence[Wall], centre: Point) -> tuple[Array, Array]:
    """V at the centre with orthonormal columns, and the two vectors that the new axes stand for."""
    slacks = np.array([mpfr(wall.slack(centre)) for wall in walls], dtype=object)
    first, second = np.array([wall.normal for wall in walls], dtype=object).T / slacks
    shear = first.dot(second) / first.dot(first)
    columns = np.array([first, second - shear * first])
    largest = np.abs(columns).max(axis=1, keepdims=True)
    rates = (columns / largest).astype(float)
    basis = (np.array([[1, 0], [-shear, 1]], dtype=object) / largest).astype(float)
    lengths = np.linalg.norm(rates, axis=1, keepdims=True)
    return (rates / lengths).T, basis / lengths
