"""The one prover: solve a guessed basis exactly, and see whether it gives the answer."""

from collections.abc import Iterable, Iterator, Set

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.work import Budget, Cost, spend, work_done
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.linalg.arithmetic import Sparse
from cpc_mp.exact.linalg.elimination import Singular
from cpc_mp.exact.linalg.solve import LinearSystem, Solutions
from cpc_mp.exact.linalg.sparse import add_multiple, cleared_if_related, combination
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, ONE, UPPER, ZERO, Basis, Program


class Prover:
    """Turns a basis into an exact answer, or None if it is wrong, singular or of the wrong size."""

    def __init__(self, program: Program, earlier: Solutions | None = None) -> None:
        self._program, self._earlier, self._attempts = program, earlier, 0

    def __call__(self, basis: Basis) -> Answer | None:
        program = self._program
        if len(basis.sides) != len(program.lower):
            return None
        spend(Cost.PROVE_BASIS * program.size)
        self._attempts += 1
        start = work_done()
        try:
            exact = ExactBasis(program, basis, self._attempts - 1, self._earlier)
        except Singular:
            return None
        witness = basis.witness
        if witness is not None and basis.sides[witness] == BASIC:
            answer = exact.infeasible(witness)
        else:
            answer = exact.optimal() if witness is None else exact.unbounded(witness)
        system = exact.system
        is_cheap = not system.earlier and work_done() - start <= Budget.QUICK_PASSES * program.size
        return answer and answer._replace(
            basis=Basis(exact.sides, witness),
            program=program,
            is_cheap_to_factor=is_cheap,
            solutions=system.solutions,
        )


class ExactBasis:
    """The exact solutions of a basis. Only its columns of A, in the tight rows, need a solver."""

    def __init__(
        self, program: Program, basis: Basis, attempt: int = 0, earlier: Solutions | None = None
    ) -> None:
        self._program, n = program, program.n
        self.sides = sides = [
            side if side == BASIC else program.resting_side(v, side)
            for v, side in enumerate(timed(basis.sides))
        ]
        self._tight = tight = {i for i in range(program.m) if sides[n + i] != BASIC}
        self._basic = [j for j in range(n) if sides[j] == BASIC]
        if len(self._basic) != len(tight):
            raise Singular
        columns = {j: self._in_tight_rows(program.columns[j]) for j in timed(self._basic)}
        self.system = LinearSystem(
            columns, attempt, is_rational=program.is_rational, earlier=earlier
        )

    @classmethod
    def of_regular(cls, program: Program, basis: Basis) -> "ExactBasis":
        """A second prime makes up for one that happens to divide a determinant."""
        try:
            return cls(program, basis)
        except Singular:
            return cls(program, basis, attempt=1)

    def optimal(self) -> Answer | None:
        if (x := self._feasible_point()) is None:
            return None
        program = self._program
        y = self.multipliers()
        nonbasic = [j for j in range(program.n) if self.sides[j] != BASIC]
        for v, d in self.reduced_costs(y, program.cost, nonbasic):
            if self.sides[v] != (LOWER if d > 0 else UPPER) and not program.is_fixed(v):
                return None
        if NONBASIC_FREE in self.sides and not self._holds_line(self.sides.index(NONBASIC_FREE)):
            return None  # a better basis would give a vertex
        return Answer("optimal", dense(x, program.n), dense(y, program.m))

    def infeasible(self, witness: int) -> Answer | None:
        """The witness's row of B^-1, with either sign, may be a Farkas vector."""
        program, y = self._program, self.inverse_row(witness)
        reduced = list(self.reduced_costs(y, ()))
        for sign in (1, -1):
            bounds = [(program.lower if sign * d > 0 else program.upper)[v] for v, d in reduced]
            if (
                None not in bounds
                and sign * sum(b * d for b, (_, d) in zip(bounds, reduced, strict=True)) > 0
            ):
                return Answer("infeasible", y=[sign * value for value in dense(y, program.m)])
        return None

    def unbounded(self, witness: int) -> Answer | None:
        program, edge = self._program, self.edge(witness)
        slope = sum(program.cost[j] * rate for j, rate in edge.items())
        ray = {j: -rate if slope > 0 else rate for j, rate in edge.items()}
        if not slope or any(
            (program.upper if rate > 0 else program.lower)[v] is not None
            for v, rate in self.with_activities(ray)[0].items()
        ):
            return None
        if (x := self._feasible_point()) is None:
            return None
        return Answer("unbounded", dense(x, program.n), ray=dense(ray, program.n))

    def multipliers(self) -> Sparse:
        return self.system.solve_transposed({j: self._program.cost[j] for j in self._basic})

    def inverse_row(self, v: int) -> Sparse:
        """How y changes as the cost of this basic variable rises."""
        n = self._program.n
        if v < n:
            return self.system.solve_transposed({v: ONE})
        return self.system.solve_transposed(self._program.rows[v - n]) | {v - n: -ONE}

    def point(self) -> Sparse:
        program = self._program
        at_bounds = {
            v: bound
            for v, side in enumerate(self.sides)
            if side in (LOWER, UPPER)
            and (bound := program.lower[v] if side == LOWER else program.upper[v])
        }
        return self._completed(at_bounds)

    def _feasible_point(self) -> Sparse | None:
        program, x = self._program, self.point()
        values, scale = self.with_activities(x, self._tight)
        for v in timed(v for v, side in enumerate(self.sides) if side == BASIC):
            value = values.get(v, ZERO)
            lower, upper = program.lower[v], program.upper[v]
            if (lower is not None and value < lower * scale) or (
                upper is not None and value > upper * scale
            ):
                return None
        return x

    def edge(self, v: int) -> Sparse:
        """How x changes as this nonbasic variable rises."""
        return self._completed({v: ONE})

    def _holds_line(self, v: int) -> bool:
        return all(map(self._program.is_free, self.with_activities(self.edge(v))[0]))

    def _completed(self, nonbasic: Sparse) -> Sparse:
        """The x in which the nonbasic variables have these values, or else zero."""
        n = self._program.n
        x = {j: value for j, value in nonbasic.items() if j < n}
        rhs = {v - n: value for v, value in nonbasic.items() if v >= n}
        add_multiple(rhs, -1, self._in_tight_rows(combination(x, self._program.columns)))
        return x | self.system.solve(rhs)

    def with_activities(self, x: Sparse, left_out: Set[int] = frozenset()) -> tuple[Sparse, mpq]:
        """(x, Ax) times a positive scale, and that scale. Some rows may be left out."""
        n, (scaled, scale) = self._program.n, cleared_if_related(x)
        values, columns = dict(scaled), self._program.columns
        for j, value in timed(scaled.items()):
            for i, entry in columns[j].items():
                if i not in left_out:
                    values[n + i] = values.get(n + i, ZERO) + entry * value
        spend(sum(len(columns[j]) + 1 for j in x))
        return {v: value for v, value in values.items() if value}, mpq(scale)

    def reduced_costs(
        self, y: Sparse, cost: list[mpq] | tuple[()], columns: Iterable[int] | None = None
    ) -> Iterator[tuple[int, mpq]]:
        """The nonzeros of (c - A'y, y), times a positive scale; of c - A'y only these columns."""
        program, (scaled, whole_scale) = self._program, cleared_if_related(y)
        n, scale = program.n, mpq(whole_scale)
        yield from ((n + i, value) for i, value in scaled.items())
        for j in timed(range(n) if columns is None else columns):
            d = cost[j] * scale if cost else ZERO
            for i, entry in program.columns[j].items():
                if i in scaled:
                    d -= entry * scaled[i]
            if d:
                yield j, d

    def _in_tight_rows(self, column: Sparse) -> Sparse:
        return {i: value for i, value in column.items() if i in self._tight}


def dense(vector: Sparse, size: int) -> list[mpq]:
    return [vector.get(k, ZERO) for k in range(size)]
