"""Iterative refinement of a basis in doubles (Gleixner, Steffy and Wolter).

The errors of the solution are computed in many digits and magnified, and HiGHS solves for the
correction from the same basis. Its pivots then repair violations far below its own tolerance.
"""

import math
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.linalg.arithmetic import Arithmetic
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, UPPER, Basis, Program
from cpc_mp.interior.backends.compressed import converted_once
from cpc_mp.interior.backends.protocol import Vector, object_vector
from cpc_mp.solver.quick.doubles import LARGEST, Doubles
from cpc_mp.solver.quick.highs_model import FROM_A_BASIS, HighsModel, Suggestion
from cpc_mp.solver.quick.search import Guesses, Search

# The greatest magnification, and 200 bits for the spread of the data
_FIELD = Arithmetic.rounded(640)
_BATCH = 50_000  # products, between two looks at the clock
_MOST_ROUNDS = 12  # whose magnifications together stay within that precision
_ROUNDING = 1e-10  # HiGHS allows errors of 1e-7, and a right basis seldom shows more than this
_QUIET_ROUNDS = 2  # without a pivot, after which a basis is worth proving
_MOST_GROWTH = 2.0**36  # of the magnification in one round
_FARTHEST_COST = 1e9  # a larger one would drown the others in HiGHS's rounding


def refined_bases(search: Search, program: Program, doubles: Doubles, start: Suggestion) -> Guesses:
    """The start's basis, and better ones. `program` is the one that `doubles` were rounded from."""
    is_new = start.error > _ROUNDING  # then the basis is all but sure to be wrong
    if is_new:
        search.offer(start.basis)
    else:
        yield start.basis
    lens, basis, quiet = _Lens(program, doubles, start), start.basis, 0
    with HighsModel(_with_slack_columns(doubles), FROM_A_BASIS) as highs:
        highs.start_from(Basis([*basis.sides, *[LOWER] * program.m]))
        for number in range(1, _MOST_ROUNDS + 1):
            yield None
            search.run.announce(f"HiGHS, refinement {number}")
            highs.change(*lens.magnified_errors(basis))
            if (correction := (yield from highs.suggest_in_turns())) is None:
                break
            found = _without_slack_columns(correction.basis, program)
            if correction.is_optimal:
                lens.correct(correction)
                basis, quiet = found, 0 if correction.pivots else quiet + 1
                is_new = is_new or not quiet
                if quiet == _QUIET_ROUNDS and is_new:
                    yield basis
                    is_new = False
                    if not lens.magnifies_values:
                        break  # the fault is in the values
            elif correction.is_unbounded and lens.magnifies_values:
                # The costs call for a long step, and the bounds that end it were magnified away.
                lens.magnifies_values = False
                highs.start_from(Basis([*basis.sides, *[LOWER] * program.m]))
            else:
                yield from search.suggest_no_optimum(found)
                break
    if is_new and basis is not start.basis:
        yield basis
    return None


class _Lens:
    """A point (x, y) in many digits, and its errors, magnified as far as the largest allows."""

    def __init__(self, program: Program, doubles: Doubles, start: Suggestion) -> None:
        self._n, self._m, self._rows = program.n, program.m, doubles.rows
        self._columns = np.repeat(np.arange(program.n), np.diff(doubles.starts))
        with _FIELD.active():
            self._entries = _long(chain.from_iterable(map(dict.values, program.columns)))
            self._cost = _long(program.cost)
            self._bounds = _long(program.lower, -math.inf), _long(program.upper, math.inf)
            self._x, self._y = _long([0] * program.n), _long([0] * program.m)
        self._primal_zoom = self._dual_zoom = 1.0
        self.magnifies_values = True  # as well as the reduced costs
        self.correct(start)

    def _errors(self, sides: Vector) -> tuple[Vector, Vector, Vector]:
        """The bounds less (x, Ax), once each nonbasic x_j is on its bound, and (c - A'y, y)."""
        n, x, y = self._n, self._x, self._y
        spend(Cost.REFINE * len(sides))
        with _FIELD.active():
            for side, bounds in zip((LOWER, UPPER), self._bounds, strict=True):
                resting = np.flatnonzero((sides[:n] == side) & (abs(bounds[:n]) < math.inf))
                x[resting] = bounds[resting]
            z = np.append(x, self._product(x, self._columns, self._rows, self._m))
            d = np.append(self._cost - self._product(y, self._rows, self._columns, n), y)
            lower, upper = ((bounds - z).astype(float) for bounds in self._bounds)
            return lower, upper, d.astype(float).clip(-LARGEST, LARGEST)

    def _product(self, vector: Vector, factors: Vector, sums: Vector, count: int) -> Vector:
        """Entry k of A, times vector[factors[k]], is a term of sum sums[k]."""
        totals, used = _long([0] * count), np.flatnonzero(vector.astype(bool)[factors])
        spend(len(used))
        for k in np.array_split(used, len(used) // _BATCH + 1):
            check_time()
            np.add.at(totals, sums[k], self._entries[k] * vector[factors[k]])
        return totals

    def magnified_errors(self, basis: Basis) -> tuple[Vector, Vector, Vector]:
        """The costs and the bounds of the program that the correction solves."""
        lower, upper, d = self._errors(sides := np.array(basis.sides))
        outside = (
            np.where(sides == LOWER, abs(lower), lower),
            np.where(sides == UPPER, abs(upper), -upper),
        )
        error = max(part[np.isfinite(part)].max(initial=0) for part in outside)
        self._primal_zoom = _zoom(self._primal_zoom, error) if self.magnifies_values else 1.0
        wrong = np.where((sides == BASIC) | (sides == NONBASIC_FREE), abs(d), d * sides)
        may_be_wrong = (sides == BASIC) | (lower != upper)
        self._dual_zoom = _zoom(self._dual_zoom, wrong[may_be_wrong].max(initial=0))
        rows = np.zeros(self._m)
        return (
            (d * self._dual_zoom).clip(-_FARTHEST_COST, _FARTHEST_COST),
            np.append(np.minimum(lower * self._primal_zoom, LARGEST), rows),
            np.append(np.maximum(upper * self._primal_zoom, -LARGEST), rows),
        )

    def correct(self, correction: Suggestion) -> None:
        with _FIELD.active():
            self._x += correction.x[: self._n] / self._primal_zoom
            self._y += correction.y / self._dual_zoom


def _long(values: Iterable[Any], missing: float = 0) -> Vector:
    def each(distinct: Iterable[Any]) -> Vector:
        return object_vector(_FIELD.number(missing if v is None else v) for v in timed(distinct))

    return converted_once(each, values)


def _zoom(last: float, error: float) -> float:
    """A power of two that brings the error near 1."""
    most = last * _MOST_GROWTH
    return most if error * most <= 1 else math.ldexp(1, 1 - math.frexp(error)[1])


def _with_slack_columns(doubles: Doubles) -> Doubles:
    """A x - s = 0, since the slacks get costs too."""
    starts, rows, entries, cost, lower, upper = doubles
    m = len(lower) - len(cost)
    return Doubles(
        np.concatenate([starts, starts[-1] + 1 + np.arange(m)]),
        np.concatenate([rows, np.arange(m)]),
        np.concatenate([entries, -np.ones(m)]),
        *(np.concatenate([part, np.zeros(m)]) for part in (cost, lower, upper)),
    )


def _without_slack_columns(basis: Basis, program: Program) -> Basis:
    """A row's own slack can stand in for its slack column, which is parallel to it."""
    n, m, witness = program.n, program.m, basis.witness
    sides = list(basis.sides[: n + m])
    for i, side in enumerate(basis.sides[n + m :]):
        if side == BASIC:
            sides[n + i] = BASIC
    return Basis(sides, witness - m if witness is not None and witness >= n + m else witness)
