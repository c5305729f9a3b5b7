"""The cone (9), ||delta||_p <= sqrt(theta) with delta_j = 1 - x_j g_j / mu, and steps inside it."""

import math
from typing import Literal

from gmpy2 import isqrt, mpq

from cpc_mp.backends.protocol import Backend, Scalar, Vector
from cpc_mp.model.numbers import log10

BetaRule = Literal["paper", "sharp"]

_BETA_DIGITS = 12
_NEWTON_STEPS = 200
_LARGEST_T = 1024


def beta(rule: BetaRule, theta: mpq, n: int) -> mpq:
    """The share by which mu can always be cut, rounded down to 12 significant digits.

    paper, (11): (sqrt(theta (1 - theta) n) - theta) / (n - theta), which may be <= 0.
    sharp: min(sqrt(theta (1 - theta) / (n - theta)), sqrt(theta) / (sqrt(n) + sqrt(theta))).
    """
    if rule == "paper":
        value = (_root_below(theta * (1 - theta) * n) - theta) / (n - theta)
    else:
        from_centre = 1 / (1 + 1 / _root_below(theta / n))
        value = min(_root_below(theta * (1 - theta) / (n - theta)), from_centre)
    return _shortened(value)


def cut_for(alpha: mpq, n: int) -> mpq:
    """alpha / sqrt(n), rounded down like `beta`."""
    return _shortened(_root_below(alpha**2 / n))


def _shortened(value: mpq) -> mpq:
    if not value:
        return value
    unit = mpq(10) ** (math.floor(log10(abs(value))) + 1 - _BETA_DIGITS)
    return (math.ceil(value / unit) - 1) * unit


def _root_below(value: mpq) -> mpq:
    return mpq(isqrt(value.numerator * value.denominator << 256), value.denominator << 128)


class Cone:
    """The cone in a back end's numbers, shrunk by a margin that outweighs rounding."""

    def __init__(self, backend: Backend, theta: mpq, p: float) -> None:
        self._backend, self._p = backend, p
        self._margin = backend.number(mpq(1, 2 ** (backend.bits // 4)))
        self.radius: Scalar = backend.sqrt(backend.number(theta)) * (1 - self._margin)

    def largest_t(self, a: Vector, q: Vector) -> Scalar | None:
        """The largest t with ||a + t q||_p <= sqrt(theta), where t = 1/lambda; None if none."""
        if self.length(q) * _LARGEST_T < self.radius / 2 and self.length(a) < self.radius / 2:
            return self._backend.number(_LARGEST_T)  # Ax = b fixes x, so any t would do
        if self._p == 2:
            return self._largest_root(a, q)
        t = self._chebyshev(a, q)
        return t if t is None or self._p == math.inf else self._newton(a, q, t)

    def length(self, vector: Vector) -> Scalar:
        """The Euclidean norm."""
        return self._backend.sqrt(self._backend.dot(vector, vector))

    def _largest_root(self, a: Vector, q: Vector) -> Scalar | None:
        dot = self._backend.dot
        aq, qq = dot(a, q), dot(q, q)
        discriminant = aq * aq - qq * (dot(a, a) - self.radius**2)
        return (self._backend.sqrt(discriminant) - aq) / qq if discriminant >= 0 else None

    def _chebyshev(self, a: Vector, q: Vector) -> Scalar | None:
        """Each component allows an interval of t around -a_j / q_j."""
        moves = q != 0
        if not moves.any() or (abs(a[~moves]) > self.radius).any():
            return None
        a, q = a[moves], q[moves]
        middle, half_width = -a / q, self.radius / abs(q)
        t = (middle + half_width).min()
        return t if t >= (middle - half_width).max() else None

    def _newton(self, a: Vector, q: Vector, t: Scalar) -> Scalar | None:
        """The norm is convex in t, so from the Chebyshev value Newton descends to the last root."""
        p, dot = int(self._p), self._backend.dot
        a, q = a / self.radius, q / self.radius  # so that no power of delta underflows
        for _ in range(_NEWTON_STEPS):
            delta = a + t * q
            odd_power = delta ** (p - 1)
            total = dot(odd_power, delta)
            norm = self._backend.root(total, p)
            if norm <= 1 + self._margin / 2:
                return t
            slope = norm * dot(odd_power, q) / total
            if slope <= 0:
                return None
            t -= (norm - 1) / slope
        return None
