"""The exact tableau of a basis, and the pivots that keep it well scaled for a point."""

from collections.abc import Iterable
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import frexp, gcd, mpfr, mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import check_time
from cpc_mp.exact.linalg.arithmetic import Sparse
from cpc_mp.exact.linalg.rank import largest_regular_block
from cpc_mp.exact.linalg.solve import LinearSystem
from cpc_mp.exact.linalg.sparse import add_multiple, cleared, combination, transposed
from cpc_mp.exact.program import ONE, ZERO
from cpc_mp.interior.backends.protocol import Vector
from cpc_mp.interior.forms import Equalities

SETTLED_ENTRY = 16  # pivots leave no entry of W above this
# The last column may be this many times larger, or n times. It is the extended problem's artificial
# one, which begins as the sum of the others, and in the basis would fill T with multiples of d.
_RELUCTANCE = 256
DRIFT_BITS = 64  # by which x may spread before it is scaled again
_NEGLIGIBLE_BITS = -56 - DRIFT_BITS  # a smaller entry stays below a double's rounding until then
_NO_COLUMN = -1  # is basic in a row before the first basis is complete

Entries = tuple[Vector, Vector, Vector]  # the rows, columns and values of a matrix's nonzeros


class Wide(NamedTuple):
    """Doubles with their binary exponents kept apart, so that no size overflows."""

    mantissas: Vector
    exponents: Vector

    @classmethod
    def of(cls, values: Iterable[mpfr]) -> "Wide":
        pairs = list(map(frexp, values))
        exponents, mantissas = zip(*pairs, strict=True) if pairs else ((), ())
        return cls(np.fromiter(mantissas, float), np.fromiter(exponents, int))


class Equation:
    """A row of the tableau, as coprime integers by column. Its zeros are exact, as they must be:
    noise in their place would be multiplied by some x_j / x_i, which may be 1e500.
    """

    def __init__(self, terms: Sparse, basic: int) -> None:
        self.terms, self.basic = terms, basic

    def without(self, column: int, pivot: "Equation") -> "Equation":
        check_time()
        own, other = self.terms[column], pivot.terms[column]
        common = gcd(own, other)
        own, other = own // common, other // common
        terms = {j: a * other for j, a in self.terms.items()}
        for j, a in pivot.terms.items():
            terms[j] = terms.get(j, 0) - a * own
        common = gcd(*terms.values())
        return Equation({j: gmpy2.divexact(a, common) for j, a in terms.items() if a}, self.basic)

    @cached_property
    def columns(self) -> Vector:
        return np.sort(np.fromiter(self.terms, int))

    def ratios(self) -> Iterable[mpfr]:
        """The coefficients over that of the basic variable, at the active precision."""
        check_time()
        coefficients = map(self.terms.__getitem__, self.columns.tolist())
        return map((1 / mpfr(self.terms[self.basic])).__mul__, coefficients)

    @cached_property
    def wide(self) -> Wide:
        with gmpy2.context(precision=64):
            return Wide.of(self.ratios())

    @cached_property
    def logs(self) -> Vector:
        logs: Vector = np.log2(abs(self.wide.mantissas)) + self.wide.exponents
        return logs


class Tableau:
    """The problem (I T) x = beta with the costs (0, cbar), in the original order of the columns.

    Column n holds beta, and the last equation is cbar'x + z = constant, where z is column n + 1.
    A pivot makes a new tableau, which shares the equations that it leaves alone.
    """

    def __init__(self, data: Equalities, equations: list[Equation]) -> None:
        self.data, self._equations = data, equations
        self.m, self.n = len(data.b), len(data.c)

    @classmethod
    def of(cls, data: Equalities) -> "Tableau":
        """With no basis yet. The rows must be independent."""
        m, n = len(data.b), len(data.c)
        rows = transposed([*data.columns, dict(enumerate(data.b))], m)
        rows.append(dict(enumerate(data.c)) | {n + 1: ONE})
        equations = [
            Equation(
                cleared({j: a for j, a in row.items() if a})[0], n + 1 if i == m else _NO_COLUMN
            )
            for i, row in enumerate(rows)
        ]
        return cls(data, equations)

    @cached_property
    def equations(self) -> list[Equation]:
        """By basic variable, so that nothing depends on the way to this basis."""
        return sorted(self._equations, key=lambda equation: equation.basic)

    @cached_property
    def basis(self) -> Vector:
        return np.array([equation.basic for equation in self.equations[:-1]], int)

    @cached_property
    def entries(self) -> tuple[Vector, Vector, Wide]:
        """The rows, columns and values of all nonzeros."""
        parts = zip(*((row.columns, *row.wide) for row in self.equations), strict=True)
        columns, *values = map(np.concatenate, parts)
        lengths = [len(equation.terms) for equation in self.equations]
        return np.arange(self.m + 1).repeat(lengths), columns, Wide(*values)

    def parts(self, values: Vector, kept: Vector | bool = True) -> tuple[Entries, Vector, Vector]:
        """(I T), beta and (0, cbar), from a value for each of `entries`."""
        (rows, columns, _), m, n = self.entries, self.m, self.n
        in_b, in_c = (columns == n) & (rows < m), (columns < n) & (rows == m)
        b, c = np.full(m, values[0] * 0), np.full(n, values[0] * 0)
        b[rows[in_b]], c[columns[in_c]] = values[in_b], values[in_c]
        in_a = kept & (columns < n) & (rows < m)
        return (rows[in_a], columns[in_a], values[in_a]), b, c

    def scaled(self, powers: Vector, power: int) -> tuple[Entries, Vector, Vector]:
        """`parts` in doubles, with x_j in units of 2^powers[j], and the costs in 2^power."""
        rows, columns, (mantissas, exponents) = self.entries
        of_rows = np.append(powers[self.basis], power)
        exponents = exponents + np.append(powers, [0, power])[columns] - of_rows[rows]
        values = np.ldexp(mantissas, exponents.clip(2 * _NEGLIGIBLE_BITS, -2 * _NEGLIGIBLE_BITS))
        return self.parts(values, exponents > _NEGLIGIBLE_BITS)

    def at(self, basis: Iterable[int] | None) -> "Tableau":
        """That of the given basis, or else of a sparse one."""
        if basis is None:
            pivots = largest_regular_block(self.data.columns[:-1])
            basis = [*(j for _, j in pivots), self.n - 1][: self.m]
        tableau, wanted = self, dict.fromkeys(basis)
        present = {equation.basic for equation in self._equations}
        for j in (j for j in wanted if j not in present):
            rows = (row for row in tableau._rows if j in row.terms and row.basic not in wanted)
            tableau = tableau._exchanged(min(rows, key=lambda row: len(row.terms)), j)
        return tableau

    def balanced(self, x: Vector) -> "Tableau":
        """That of a basis whose W is small at x. Each pivot enlarges |det B X_B|, so they end."""
        tableau, (mantissas, exponents) = self, Wide.of(x)
        logs = np.log2(mantissas) + exponents
        entering = np.append(logs, [-np.inf] * 2) - np.log2(SETTLED_ENTRY)
        entering[self.n - 1] -= np.log2(max(_RELUCTANCE, self.n))

        def excess(row: Equation) -> tuple[float, int]:
            """The logarithm of its worst entry's, and that entry's column."""
            sizes = row.logs + entering[row.columns]
            k = sizes.argmax()
            return sizes[k] - logs[row.basic], int(row.columns[k])

        while True:
            rows = [(size, row.basic) for row in tableau._rows if (size := excess(row)[0]) > 0]
            if not rows:
                return tableau
            for _, basic in sorted(rows, reverse=True):
                row = next(row for row in tableau._rows if row.basic == basic)
                size, j = excess(row)
                if size > 0:
                    tableau = tableau._exchanged(row, j)

    @property
    def _rows(self) -> list[Equation]:
        return self._equations[:-1]

    def feasible_x(self, x: Iterable[mpq]) -> list[mpq]:
        """The exact solution of Ax = b with the same x_N."""
        values = dict(enumerate(x)) | dict.fromkeys(self.basis.tolist(), ZERO)
        rest = dict(enumerate(self.data.b))
        add_multiple(rest, -ONE, combination(values, self.data.columns))
        return list((values | self._system.solve({i: v for i, v in rest.items() if v})).values())

    def multipliers(self, g: Vector) -> list[mpq]:
        """The exact u for which g(u) has the same g_B."""
        sides = {j: side for j in self.basis.tolist() if (side := self.data.c[j] - mpq(g[j]))}
        u = self._system.solve_transposed(sides)
        return [u.get(i, ZERO) for i in range(self.m)]

    @cached_property
    def _system(self) -> LinearSystem:
        return LinearSystem.of_regular({j: self.data.columns[j] for j in self.basis.tolist()})

    def _exchanged(self, leaving: Equation, j: int) -> "Tableau":
        pivot = Equation(leaving.terms, j)
        equations = [
            pivot if row is leaving else row.without(j, pivot) if j in row.terms else row
            for row in self._equations
        ]
        return Tableau(self.data, equations)
