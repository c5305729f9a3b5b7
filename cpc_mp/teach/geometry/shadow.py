"""The shadow of the cone on a plane: the points that some partner completes to a pair in (9).

Let V have the rows normal_j / slack_j, and let r = V'e - cost / mu. By duality the least
||delta||_p over all partners is the largest r'z / ||V z||_q over directions z, with 1/p + 1/q = 1.
In the plane that is a search along one line.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from cpc_mp.teach.geometry.local import Array, LocalFrames, directions
from cpc_mp.teach.geometry.polygon import Coordinates, Wall

_DIRECTIONS = 72
_HALVINGS = 16


class Shadow:
    """The cone ||delta||_p <= sqrt(theta), around the given centres."""

    def __init__(
        self, walls: Sequence[Wall], centres: Sequence[Coordinates], theta: float, p: float
    ) -> None:
        self._frames = LocalFrames(walls, centres)
        self._cost = self._frames.rates.sum(axis=2)  # cost / mu, since r = 0 at a centre
        self._radius, self._q = math.sqrt(theta), 1.0 if p == math.inf else p / (p - 1)

    def slices(self) -> Array:
        """For each centre, the outline of the cone's points that have the centre's mu."""
        rays = directions(2, _DIRECTIONS)
        return self._reach(rays[None], lambda v: self._dual_norm(v, v.sum(-2) - self._cost)[0])

    def rim(self, angles: Array) -> Array:
        """Where rays leave the whole cone. Angle 0 runs along a level of the cost, and pi/2 up."""
        worse = self._cost / np.linalg.norm(self._cost, axis=-1, keepdims=True)
        rays = np.cos(angles)[:, None] * _turned(worse) + np.sin(angles)[:, None] * worse
        return self._reach(rays, self._least_over_mu)

    def _reach(self, rays: Array, deviation: Callable[[Array], Array]) -> Array:
        rates = self._frames.rates
        return self._frames.reach(rays, lambda s: deviation(rates / s[..., None]) <= self._radius)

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


def cone_outline(
    walls: Sequence[Wall], path: Sequence[Coordinates], theta: float, p: float
) -> Array:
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
