"""The cone (9), ||delta||_p <= sqrt(theta) with delta_j = 1 - x_j g_j / mu, and steps inside it."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal

from gmpy2 import isqrt, mpq

from cpc_mp.core.rationals import log10
from cpc_mp.interior.backends.protocol import Backend, Scalar, Vector

BetaRule = Literal["paper", "sharp"]

_BETA_DIGITS = 12
_NEWTON_STEPS = 200
_LARGEST_T = 1024  # the factor by which mu falls where the cone sets no limit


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


def cone_margin(backend: Backend) -> Scalar:
    """The share by which a radius is shrunk, so that rounding cannot carry a point past it."""
    return backend.number(mpq(1, 2 ** (backend.bits // 4)))


class Cone:
    """The cone in a back end's numbers, shrunk by a margin that outweighs rounding."""

    def __init__(self, backend: Backend, theta: mpq, p: float) -> None:
        self._backend, self._p = backend, p
        self._margin = cone_margin(backend)
        self.radius: Scalar = backend.sqrt(backend.number(theta)) * (1 - self._margin)

    def largest_t(self, a: Vector, q: Vector) -> Scalar | None:
        """The largest t with ||a + t q||_p <= sqrt(theta), where t = 1/lambda; None if none."""
        half = self.radius / 2
        # One entry nearly always shows that q is not short, and spares the norms.
        if (
            abs(q[0]) * _LARGEST_T < half
            and max(self.length(q) * _LARGEST_T, self.length(a)) < half
        ):
            return self._backend.number(_LARGEST_T)  # Ax = b fixes x, so any t would do
        if self._p == 2:
            return self._largest_root(a, q)
        if self._p == 4:
            return self._quartic(a, q)
        t = self._chebyshev(a, q)
        if t is None or self._p == math.inf:
            return t
        # In units of the radius, so that no power of delta underflows.
        sums = partial(_power_sums, a / self.radius, q / self.radius, int(self._p))
        return self._newton(sums, t)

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

    def _quartic(self, a: Vector, q: Vector) -> Scalar | None:
        """The fourth powers sum to a polynomial, so the search needs the vectors only once.

        It is expanded about t = 1, which is in the cone, so that its terms do not cancel.
        """
        delta, unit = a + q, self.radius**4
        dd, dq, qq = delta * delta, delta * q, q * q
        pairs = (dd, dd), (dd, dq), (dq, dq), (dq, qq), (qq, qq)
        s0, s1, s2, s3, s4 = (self._backend.dot(u, v) / unit for u, v in pairs)
        if not s4:
            return None

        def sums(t: Scalar) -> tuple[Scalar, Scalar]:
            r = t - 1
            total = s0 + r * (4 * s1 + r * (6 * s2 + r * (4 * s3 + r * s4)))
            return total, s1 + r * (3 * s2 + r * (3 * s3 + r * s4))

        root = self._backend.root
        return self._newton(sums, 1 + (1 + root(s0, 4)) / root(s4, 4))  # by the triangle inequality

    def _newton(self, sums: Callable[[Scalar], tuple[Scalar, Scalar]], t: Scalar) -> Scalar | None:
        """The norm is convex in t, so from any larger t Newton descends to the last root."""
        for _ in range(_NEWTON_STEPS):
            total, growth = sums(t)
            norm = self._backend.root(total, int(self._p))
            if norm <= 1 + self._margin / 2:
                return t
            if growth <= 0:
                return None
            t -= (1 - 1 / norm) * total / growth
        return None


def _power_sums(a: Vector, q: Vector, p: int, t: Scalar) -> tuple[Scalar, Scalar]:
    """The sum of (a + t q)^p, and its derivative over p."""
    delta = a + t * q
    odd_power = delta ** (p - 1)
    return (odd_power * delta).sum(), (odd_power * q).sum()
