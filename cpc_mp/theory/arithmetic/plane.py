"""Exact geometry of the plane Ax = b, at little more than the cost of floating point.

Solving with A X^2 A' in rationals takes numbers m times as long as x. So it is solved in floats,
and one fixed basis of A absorbs, exactly, what that leaves. Floats only propose: each result
either is exact or comes with an exact bound on its error.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.exact.linalg.rank import largest_regular_block
from cpc_mp.exact.linalg.solve import LinearSystem
from cpc_mp.exact.linalg.sparse import cleared, cleared_if_related, transposed
from cpc_mp.exact.program import ZERO, SparseColumn
from cpc_mp.interior.backends import FASTEST, make_backend
from cpc_mp.interior.backends.protocol import Backend, Matrix, Solve, Vector, largest, object_vector
from cpc_mp.interior.forms import Equalities

_MOVE_BITS = 16  # the move is this close to the least one
_KEPT_FACTORS = 4  # one iterate is judged with up to three factorisations
_KEPT_ANSWERS = 4
_SHORT_DPS = 15  # for sizes, which need the range of MPFR and not its digits


class Normal(NamedTuple):
    """A X^2 A', factored in floats."""

    backend: Backend
    matrix: Matrix
    squares: Vector
    solve: Solve

    def change(self, residual: Vector) -> Vector:
        """About X^2 A' (A X^2 A')^-1 residual, in floats."""
        with self.backend.active():
            y = self.solve(self.backend.vector(residual))
            change: Vector = self.squares * (self.matrix.T @ y)
            return change

    def fit(self, x: Vector, v: Vector, r: Vector) -> Vector:
        """About the y of `Fit`."""
        backend = self.backend
        with backend.active():
            return self.solve(self.matrix @ (backend.vector(x) * v) - r)

    def removal(self, change: Vector) -> Vector:
        """About the shortest s, in the norm ||s / x||_2, with A s = A change."""
        with self.backend.active():
            return self.change(self.matrix @ self.backend.vector(change))


class Fit(NamedTuple):
    """z = v - X A'y, the nearest vector to v with A X z = r."""

    z: Vector
    y: Vector


def _exact_solver(columns: list[SparseColumn]) -> Solve:
    solver = LinearSystem.of_regular(dict(enumerate(columns)))

    def solve(rhs: Vector) -> Vector:
        solution = solver.solve(dict(enumerate(rhs.tolist())))
        return object_vector(solution.get(j, ZERO) for j in range(len(columns)))

    return solve


class _ExactMatrix:
    """A rational matrix whose rows are integers over a denominator, so that sums need no gcd."""

    def __init__(self, rows: list[SparseColumn], columns: list[SparseColumn]) -> None:
        self._rows, self._columns, self._cleared = rows, columns, list(map(cleared, rows))

    @cached_property
    def T(self) -> "_ExactMatrix":
        return _ExactMatrix(self._columns, self._rows)

    def __matmul__(self, vector: Vector) -> Vector:
        values, common = cleared_if_related(dict(enumerate(vector.tolist())))
        return object_vector(
            [
                mpq(sum([entry * values[k] for k, entry in row.items()]), denominator * common)
                for row, denominator in self._cleared
            ]
        )


def _remembering(function: Callable[[Vector], Vector]) -> Callable[[Vector], Vector]:
    """Keeps the answers for the last few vectors: every claim asks about the same two iterates."""
    recent: deque[tuple[Vector, Vector]] = deque(maxlen=_KEPT_ANSWERS)

    def remembered(vector: Vector) -> Vector:
        for known, answer in recent:
            if known is vector:
                return answer
        recent.append((vector, function(vector)))
        return recent[-1][1]

    return remembered


class Plane:
    """The plane Ax = b in exact rationals, with moves onto it and projections along it."""

    def __init__(self, data: Equalities) -> None:
        self.data, self.m, self.n = data, len(data.b), len(data.c)
        self.b, self.c = object_vector(data.b), object_vector(data.c)
        self.rows = transposed(data.columns, self.m)
        self.A = _ExactMatrix(self.rows, data.columns)
        self.residual = _remembering(lambda x: self.b - self.A @ x)
        self.g = _remembering(lambda u: self.c - self.A.T @ u)
        self.column_sizes = _remembering(self._column_sizes)
        self._basic = [j for _, j in largest_regular_block(data.columns)]
        self._solve_basis = _exact_solver([data.columns[j] for j in self._basic])
        self._spare_digits = 40  # grows with the spread of x
        self._factored: deque[tuple[Vector, Normal]] = deque(maxlen=_KEPT_FACTORS)
        self._rounded: dict[int, Matrix] = {}
        self._short = make_backend(FASTEST, _SHORT_DPS)
        with self._short.active():
            absolute = [{i: abs(value) for i, value in column.items()} for column in data.columns]
            self._absolute = self._short.matrix(absolute, self.m)

    def change(self, x: Vector, residual: Vector, bits: int = _MOVE_BITS) -> Vector:
        """An s with A s = residual exactly, and with ||s / x||_2 close to the least.

        `fits` at the same x and `bits` will use the same factors.
        """
        if not residual.any():
            return object_vector([ZERO] * self.n)
        normals = self._normals(x, bits)
        while True:
            s = next(normals).change(residual)
            s = rationals(make_backend(FASTEST, self._spare_digits).vector(s))  # to keep x short
            rest = self._solve_basis(residual - self.A @ s)
            if self._share(rest, x[self._basic]) * 2**_MOVE_BITS <= self._share(s, x):
                s[self._basic] += rest
                return s

    def fits(
        self, x: Vector, problems: list[tuple[Vector, Vector]], bits: int
    ) -> tuple[list[Fit], Normal]:
        """The fit of each (v, r), with z within 2^-bits in the 2-norm, and the factors it took.

        Whatever y is, z differs from the true fit by the shortest s with A X s = A X z - r. The
        basis gives another such s, which cannot be shorter.
        """
        normals = self._normals(x, bits)
        allowed = abs(x[self._basic]) * mpq(1, 2 ** (bits + self.m.bit_length()))
        while True:
            normal, found = next(normals), []
            for v, r in problems:
                y = rationals(normal.fit(x, v, r))
                z = v - x * (self.A.T @ y)
                if (abs(self._solve_basis(self.A @ (x * z) - r)) > allowed).any():
                    break
                found.append(Fit(z, y))
            else:
                return found, normal

    def projections(self, x: Vector, vectors: list[Vector], bits: int) -> list[Vector]:
        """Each vector's projection on the null space of A X, within 2^-bits in the 2-norm."""
        fits, _ = self.fits(x, [(v, 0 * self.b) for v in vectors], bits)
        return [fit.z for fit in fits]

    def exact_projections(self, x: Vector, vectors: list[Vector]) -> list[Vector]:
        """The same without error, and far slower."""
        squares, columns = x * x, []
        for row in self.rows:
            weighted = object_vector(row.get(j, ZERO) for j in range(self.n)) * squares
            columns.append({i: value for i, value in enumerate(self.A @ weighted) if value})
        solve = _exact_solver(columns)
        return [v - x * (self.A.T @ solve(self.A @ (x * v))) for v in vectors]

    def row_sizes(self, x: Vector) -> Vector:
        """|A| |x|, in short floats."""
        with self._short.active():
            return self._absolute @ abs(self._short.vector(x))

    def _column_sizes(self, u: Vector) -> Vector:
        """|A|' |u|, in short floats."""
        with self._short.active():
            return self._absolute.T @ abs(self._short.vector(u))

    def _share(self, part: Vector, whole: Vector) -> mpq:
        """The largest |part_j / whole_j|, roughly."""
        with self._short.active():
            return mpq(largest(self._short.vector(part) / self._short.vector(whole)))

    def _normals(self, x: Vector, bits: int) -> Iterator[Normal]:
        """Factorisations with ever more digits. The next call starts where this one ended."""
        while True:
            yield self._normal(x, bits // 3 + self._spare_digits)
            self._spare_digits += self._spare_digits // 2
            self._rounded.clear()

    def _normal(self, x: Vector, dps: int) -> Normal:
        for known, normal in self._factored:
            if known is x and normal.backend.dps == dps:
                return normal
        backend = make_backend(FASTEST, dps)
        with backend.active():
            if dps not in self._rounded:
                self._rounded[dps] = backend.matrix(self.data.columns, self.m)
            matrix, squares = self._rounded[dps], backend.vector(x) ** 2
            normal = Normal(backend, matrix, squares, matrix.factor_normal(squares))
        self._factored.append((x, normal))
        return normal


def rationals(floats: Vector) -> Vector:
    return object_vector([mpq(*value.as_integer_ratio()) for value in floats])
