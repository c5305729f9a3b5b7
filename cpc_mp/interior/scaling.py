"""Scaling by powers of two, which is exact and leaves every basis as it was."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.work import Cost, spend
from cpc_mp.exact.program import ZERO, Bound, Estimate, Program
from cpc_mp.interior.backends.compressed import CompressedColumns, converted_once
from cpc_mp.interior.backends.protocol import Vector

_SWEEPS = 40
_BITS_ABOVE_ONE = 30  # the most that `geometric` leaves the largest bound or cost


class Exponents(NamedTuple):
    """The binary logarithms of the factors."""

    variables: list[int]
    objective: int


class Scaling:
    """A program and its `scaled` copy, in which each variable and the objective has a factor."""

    def __init__(self, program: Program, rule: Callable[[Program], Exponents]) -> None:
        spend(Cost.SCALE * program.size)
        exponents, cost_exponent = rule(program)
        two, n = mpq(2), program.n
        powers = {exponent: two**exponent for exponent in timed(set(exponents))}
        self._factors = factors = list(map(powers.__getitem__, exponents))
        self.cost_factor: mpq = two**cost_exponent
        row_factors = factors[n:]
        self.scaled = Program(
            [
                {i: value * row_factors[i] / factor for i, value in column.items()}
                for column, factor in zip(timed(program.columns), factors, strict=False)
            ],
            [c and c * self.cost_factor / f for c, f in zip(program.cost, factors, strict=False)],
            list(map(_scaled_bound, program.lower, factors)),
            list(map(_scaled_bound, program.upper, factors)),
        )

    def undo(self, estimate: Estimate) -> Estimate:
        row_factors = self._factors[self.scaled.n :]
        return Estimate(
            [value / f for value, f in zip(estimate.values, self._factors, strict=True)],
            [y * f / self.cost_factor for y, f in zip(estimate.y, row_factors, strict=True)],
            estimate.sides,
        )


def _scaled_bound(bound: Bound, factor: mpq) -> Bound:
    return bound and bound * factor


def least_squares(program: Program) -> Exponents:
    """Bring near zero the logarithms of the entries of A, bordered by the costs and row bounds."""
    n, m = program.n, program.m
    sizes: Iterable[mpq] = (
        max(abs(program.lower[v] or ZERO), abs(program.upper[v] or ZERO)) for v in range(n, n + m)
    )
    bordered = [a | {m: c} if c else a for a, c in zip(program.columns, program.cost, strict=True)]
    bordered.append({i: size for i, size in enumerate(sizes) if size})
    columns, rows = _fitted(CompressedColumns(bordered, m + 1, _log2))
    return _centred(program, np.concatenate([columns[:n], rows[:m]]), np.mean)


def geometric(program: Program) -> Exponents:
    """The same for A alone. A few tiny bounds or costs then have no say."""

    def middle(logs: Vector) -> float:
        ordered, half = np.sort(logs), len(logs) // 2  # numpy's median has a slow import
        return float(max((ordered[half] + ordered[~half]) / 2, ordered[-1] - _BITS_ABOVE_ONE))

    a = CompressedColumns(program.columns, program.m, _log2)
    logs = _balanced(a, *_fitted(a)) if program.is_dense else _fitted(a)
    return _centred(program, np.concatenate(logs), middle)


def _fitted(a: CompressedColumns) -> tuple[Vector, Vector]:
    """The column and row terms whose differences fit the entries best."""
    per_row = np.maximum(np.bincount(a.rows, minlength=a.height), 1)
    per_column = np.maximum(np.diff(a.starts), 1)
    rows, columns = np.zeros(a.height), np.zeros(a.width)
    for _ in range(_SWEEPS):
        check_time()
        rows = np.bincount(a.rows, columns[a.columns] - a.values, a.height) / per_row
        columns = np.bincount(a.columns, a.values + rows[a.rows], a.width) / per_column
    return columns, rows


def _balanced(a: CompressedColumns, columns: Vector, rows: Vector) -> tuple[Vector, Vector]:
    """Terms that give all columns one length, and all rows (Sinkhorn).

    A dense matrix is ruled by its large entries, while a fit gives its many tiny ones equal say.
    """

    def log_lengths(lines: Vector, count: int) -> Vector:
        check_time()
        logs, largest = a.values + rows[a.rows] - columns[a.columns], np.full(count, -np.inf)
        np.maximum.at(largest, lines, logs)
        squares = np.bincount(lines, np.exp2(2 * (logs - largest[lines]).clip(-50)), count)
        lengths: Vector = np.where(squares > 0, largest + np.log2(squares.clip(1)) / 2, 0)
        return lengths

    for _ in range(_SWEEPS):
        columns = columns + log_lengths(a.columns, a.width)
        rows = rows - log_lengths(a.rows, a.height)
    return columns, rows


def spread_digits(program: Program) -> float:
    """The decimal digits between the smallest and the largest entry of A."""
    logs = _log2(value for column in program.columns for value in column.values())
    return float(np.ptp(logs) * np.log10(2)) if len(logs) else 0.0


def _centred(program: Program, logs: Vector, middle: Callable[[Vector], Any]) -> Exponents:
    """Use the factor that is left for all variables, and the objective's, on bounds and costs."""

    def typical(values: list[Bound] | list[mpq], exponents: Vector) -> float:
        nonzero = [k for k, value in enumerate(values) if value]
        scaled = _log2(values[k] for k in nonzero) + exponents[nonzero]
        return float(middle(scaled)) if nonzero else 0.0

    logs = logs - typical([*program.lower, *program.upper], np.tile(logs, 2))
    objective = -round(typical(program.cost, -logs[: program.n]))
    return Exponents(np.rint(logs).astype(int).tolist(), objective)


def _log2(values: Iterable[Any]) -> Vector:
    def lengths(distinct: Iterable[Any]) -> Vector:
        logs = [v.numerator.bit_length() - v.denominator.bit_length() for v in timed(distinct)]
        return np.array(logs, float)

    return converted_once(lengths, values)
