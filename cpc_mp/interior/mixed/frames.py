"""Frames: a problem in the coordinates of a basis, on which an algorithm runs unchanged.

A frame's iterate stands for the feasible point with the same x_N and g_B. The rest of that point is
computed, to the run's precision, when it is read.
"""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import fields
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import exp2, get_exp, mpfr, mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import without_time_limit
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.interior.backends.float64 import Float64
from cpc_mp.interior.backends.mpfr import Mpfr
from cpc_mp.interior.backends.protocol import (
    Backend,
    Matrix,
    Scalar,
    Vector,
    largest,
    object_vector,
)
from cpc_mp.interior.forms import Equalities
from cpc_mp.interior.iterate import Anchor, Iterate
from cpc_mp.interior.mixed.doubles import ScaledMatrix
from cpc_mp.interior.mixed.refined import GUARD_BITS, RefinedMatrix
from cpc_mp.interior.mixed.tableau import DRIFT_BITS, SETTLED_ENTRY, Tableau, Wide
from cpc_mp.interior.rounded import Algorithm, ExactVectors, RoundedProblem, computing

_GROWTH = 16  # of W, after which the basis is chosen again


class MixedProblem(RoundedProblem):
    """Its algorithms run in one frame after another.

    A direction is refined to `direction_bits`, and without those it is left in doubles.
    """

    def __init__(self, data: Equalities, backend: Backend, direction_bits: int | None) -> None:
        self.data, self.backend, self.m, self.n = data, backend, len(data.b), len(data.c)
        self.b, self.c = backend.vector(data.b), backend.vector(data.c)
        self._tableau, self._direction_bits = Tableau.of(data), direction_bits
        self._matrix: tuple[Tableau, RefinedMatrix] | None = None

    @cached_property
    def A(self) -> Matrix:
        """In the original coordinates, which only a start or a rule has use for."""
        return self.backend.matrix(self.data.columns, self.m)

    @property
    def work(self) -> int:
        return self.n

    def refined(self, tableau: Tableau) -> RefinedMatrix:
        if not self._matrix or self._matrix[0] is not tableau:
            bits = self.backend.bits
            self._matrix = tableau, RefinedMatrix(tableau, bits, self._direction_bits or bits)
        return self._matrix[1]

    def exact_vectors(self, point: Iterate) -> ExactVectors:
        """Rounding would lose the part of an x near d, or of a u near h, that the finish needs."""
        if point.anchor is None:
            return super().exact_vectors(point)
        with without_time_limit():
            tableau = self._tableau_at(point.anchor)
            u = tableau.multipliers(point.g)
            return tableau.feasible_x(map(mpq, point.x)), u, list(map(mpq, point.g))

    def _tableau_at(self, anchor: Anchor) -> Tableau:
        self._tableau = self._tableau.at(anchor.basis).balanced(anchor.point.x)
        return self._tableau

    def steps(self, algorithm: Algorithm, point: Iterate) -> Iterator[Iterate]:
        anchor, refines = point.anchor or Anchor(point, None), bool(self._direction_bits)
        while True:
            frame = (Frame if refines else DoublesFrame)(self, self._tableau_at(anchor), anchor)
            local, steps = frame.start, algorithm(frame, frame.start)
            try:
                while local is frame.start or frame.suits(local):
                    with computing(frame.backend):
                        local = next(steps)
                    if local.k > point.k:
                        yield LiftedIterate(frame, local)
            except TooFewDigits:
                if refines:
                    raise
            # A step that doubles cannot take from a fresh frame is taken at full precision.
            refines = bool(self._direction_bits) or local is frame.start
            if local is not frame.start:
                anchor = Anchor(frame.unscaled(local), frame.tableau.basis.tolist())


class _Guarded(Mpfr):
    """The run's margins, and more bits in its sums."""

    def active(self) -> AbstractContextManager[Any]:
        context: AbstractContextManager[Any] = gmpy2.context(precision=self.bits + GUARD_BITS)
        return context


class _Doubles(Float64):
    """In a frame they lose few digits, so the cone's margin can be that of more bits: 2^-24."""

    def __init__(self, dps: int) -> None:
        self.dps, self.bits = dps, 96


class Frame(RoundedProblem):
    """min (0, cbar)'x with (I T) x = beta, at full precision and for one step. Here u = -g_B.

    x is in units of `scale`, and mu and x_j g_j are in units of `unit`.
    """

    scale: Vector | int = 1
    unit: Scalar = 1

    def __init__(self, outer: MixedProblem, tableau: Tableau, anchor: Anchor) -> None:
        self.outer, self.tableau, self.anchor = outer, tableau, anchor
        self.m, self.n, self.on_factor = outer.m, outer.n, outer.on_factor
        point = anchor.point
        x, g, mu, gap = self._set_up(point)
        with computing(self.backend):
            u = -g[tableau.basis]
            self.start = Iterate(point.k, x, u, self.g(u), mu, gap, (), point.centring_steps)
        self.first_g = outer.first_g * self.scale / self.unit

    def _set_up(self, point: Iterate) -> tuple[Vector, Vector, Scalar, Scalar]:
        """Make the data, and give x, g, mu and the gap in this frame's units."""
        self.backend = _Guarded(self.outer.backend.dps)
        self.A = matrix = self.outer.refined(self.tableau)
        self.b, self.c = matrix.b, matrix.c
        return point.x, point.g, point.mu, point.gap

    def suits(self, local: Iterate) -> bool:
        """Whether the next step may be taken here too."""
        return False

    def unscaled(self, local: Iterate) -> Iterate:
        """The anchor of the next frame, which needs no u."""
        x, g = self.scale * local.x, local.g * self.unit / self.scale
        mu, gap = self.unit * local.mu, self.unit * local.gap
        return Iterate(local.k, x, x[:0], g, mu, gap, (), local.centring_steps)


class DoublesFrame(Frame):
    """Scaled by powers of two so that x and x_j g_j begin near 1, and rounded to doubles."""

    A: ScaledMatrix

    def _set_up(self, point: Iterate) -> tuple[Vector, Vector, Scalar, Scalar]:
        self.backend, tableau = _Doubles(15), self.tableau
        (x, powers), power = Wide.of(point.x), get_exp(largest(point.x * point.g))
        self.scale, self.unit = object_vector(map(exp2, powers.tolist())), exp2(power)
        entries, self.b, self.c = tableau.scaled(powers, power)
        self.A = ScaledMatrix(*entries, tableau.basis, self.n)
        self._largest_size = _GROWTH * max(self.A.size, SETTLED_ENTRY)
        g = (point.g * self.scale / self.unit).astype(float)
        return x, g, np.float64(point.mu / self.unit), np.float64(point.gap / self.unit)

    def suits(self, local: Iterate) -> bool:
        x, drift = local.x, 2.0**DRIFT_BITS
        has_drifted = x.max() > drift * x.min() or abs(x * local.g).max() * drift < 1
        return not has_drifted and self.A.size < self._largest_size


class LiftedIterate(Iterate):
    """The feasible point that a frame's iterate stands for."""

    _frame: Frame
    _local: Iterate

    def __init__(self, frame: Frame, local: Iterate) -> None:
        vars(self).update(
            k=local.k,
            mu=mpfr(frame.unit * local.mu),
            rough_gap=mpfr(frame.unit * local.gap),
            lambdas=tuple(map(mpfr, local.lambdas)),
            centring_steps=local.centring_steps,
            anchor=frame.anchor,
            _frame=frame,
            _local=local,
        )

    @cached_property
    def x(self) -> Vector:
        frame, basis = self._frame, self._frame.tableau.basis
        with self._lifting() as matrix:
            x = frame.scale * self._local.x
            x[basis] = mpfr(0)
            x[basis] = matrix.b - matrix @ x
        return self._rounded(x)

    @cached_property
    def g(self) -> Vector:
        frame = self._frame
        with self._lifting() as matrix:
            g_B = (self._local.g * frame.unit / frame.scale)[frame.tableau.basis]
            g = matrix.c + matrix.T @ g_B
        return self._rounded(g)

    @cached_property
    def u(self) -> Vector:
        with without_time_limit():
            return self._rounded(self._frame.tableau.multipliers(self.g))

    @cached_property
    def gap(self) -> Scalar:
        local, backend = self._local, self._frame.outer.backend
        with self._frame.backend.active():
            excess = local.gap - (local.x * local.g).sum()  # only E's gap is more than x'g
        with without_time_limit(), backend.active():
            return backend.dot(self.x, self.g) + self._frame.unit * excess

    @contextmanager
    def _lifting(self) -> Iterator[RefinedMatrix]:
        """A run that has met its time limit still saves and reports its last iterate."""
        outer = self._frame.outer
        with without_time_limit(), _Guarded(outer.backend.dps).active():
            yield outer.refined(self._frame.tableau)

    def _rounded(self, values: Iterable[Scalar]) -> Vector:
        with without_time_limit():
            rounded = self._frame.outer.backend.vector(values)
        rounded.flags.writeable = False
        return rounded

    def __reduce__(self) -> tuple[Any, ...]:
        return Iterate, tuple(getattr(self, field.name) for field in fields(self))
