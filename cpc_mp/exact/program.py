"""The solver's working copy of a model: indexed, minimising, in gmpy2 rationals."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import timed
from cpc_mp.exact.linalg.arithmetic import SparseColumn as SparseColumn
from cpc_mp.exact.linalg.sparse import transposed
from cpc_mp.model.domain import Domain, Rationals
from cpc_mp.model.items import Column, Row, plain_lines
from cpc_mp.model.model import Model, require_rational

Bound: TypeAlias = mpq | None  # None is infinite

ZERO, ONE = mpq(0), mpq(1)
LOWER, BETWEEN, UPPER = -1, 0, 1  # where a variable stands
BASIC, NONBASIC_FREE = BETWEEN, 2  # in a basis; the latter is neither basic nor on a bound
_DENSE = 0.25  # the share of nonzeros


@dataclass(frozen=True)
class Program:
    """Minimise c'x subject to lower <= (x, Ax) <= upper.

    Variable j < n is x_j, and variable n + i is the activity of row i.
    """

    columns: list[SparseColumn]
    cost: list[mpq]
    lower: list[Bound]
    upper: list[Bound]
    is_rational: bool = True  # otherwise its numbers are the values of an `Extension`

    @classmethod
    def of(cls, model: Model) -> "Program":
        require_rational(model, "this feature")
        return cls.over(Rationals(model))

    @classmethod
    def over(cls, domain: Domain) -> "Program":
        model = domain.model
        columns, rows = (dict(plain_lines(items)) for items in (model.columns, model.rows))
        return cls.of_lines(columns, rows, model.maximize, domain.is_rational)

    @classmethod
    def of_lines(
        cls, columns: Mapping[str, Any], rows: Mapping[str, Any], maximize: bool, is_rational: bool
    ) -> "Program":
        """From what `plain_lines` gives."""
        matrix: dict[str, SparseColumn] = {name: {} for name in columns}
        for i, (entries, _, _) in enumerate(rows.values()):
            for name, value in timed(entries.items()):
                matrix[name][i] = value
        cost = [-c if maximize else c for c, _, _ in columns.values()]
        lower, upper = ([line[k] for line in (*columns.values(), *rows.values())] for k in (1, 2))
        return cls(list(matrix.values()), cost, lower, upper, is_rational)

    def mapped(self, convert: Callable[[Any], Any], *, is_rational: bool) -> "Program":
        """With each number that is not rational converted. It has the same variables."""
        known: dict[int, Any] = {}

        def new(value: Any) -> Any:
            if value is None or type(value) is mpq:
                return value
            if id(value) not in known:
                known[id(value)] = convert(value)
            return known[id(value)]

        columns = [{i: b for i, a in c.items() if (b := new(a))} for c in timed(self.columns)]
        cost, lower, upper = (list(map(new, timed(v))) for v in (self.cost, self.lower, self.upper))
        return Program(columns, cost, lower, upper, is_rational)

    def with_rows(self, columns: Sequence[Column], rows: Sequence[Row]) -> "Program":
        """With further rows on the model's columns. What they do not touch is shared."""
        places, changed = {column.name: j for j, column in enumerate(columns)}, list(self.columns)
        lines = [line for _, line in plain_lines(rows)]
        for i, (entries, _, _) in enumerate(lines, self.m):
            for name, value in entries.items():
                j = places[name]
                if changed[j] is self.columns[j]:
                    changed[j] = dict(changed[j])
                changed[j][i] = value
        lower, upper = ([line[k] for line in lines] for k in (1, 2))
        return Program(changed, self.cost, self.lower + lower, self.upper + upper)

    def with_columns(self, columns: Sequence[Column], rows: Mapping[int, Row]) -> "Program":
        """With further columns, whose entries are in these rows. `with_changes` sets the rest."""
        added: dict[str, SparseColumn] = {column.name: {} for column in columns}
        for i, row in timed(rows.items()):
            for name in row.coefficients.keys() & added.keys():
                added[name][i] = mpq(row.coefficients[name])
        n, zeros = self.n, [ZERO] * len(added)
        lower, upper = ([*ends[:n], *zeros, *ends[n:]] for ends in (self.lower, self.upper))
        return Program([*self.columns, *added.values()], self.cost + zeros, lower, upper)

    def with_changes(self, items: Mapping[int, Column | Row], maximize: bool) -> "Program":
        """With the costs and bounds of these variables anew. The matrix is shared."""
        cost, lower, upper = list(self.cost), list(self.lower), list(self.upper)
        for v, item in items.items():
            lower[v], upper[v] = (None if b is None else mpq(b) for b in (item.lower, item.upper))
            if isinstance(item, Column):
                cost[v] = mpq(-item.cost if maximize else item.cost)
        changed = Program(self.columns, cost, lower, upper)
        known = vars(self).keys() & {"rows", "nonzeros"}
        vars(changed).update({key: vars(self)[key] for key in known}, shared=self.shared)
        return changed

    @property
    def n(self) -> int:
        return len(self.columns)

    @property
    def m(self) -> int:
        return len(self.lower) - self.n

    @cached_property
    def shared(self) -> dict[type, Any]:
        """What has been made from it, by type, for the programs of `with_changes` to use again."""
        return {}

    @cached_property
    def nonzeros(self) -> int:
        return sum(map(len, self.columns))

    @property
    def size(self) -> int:
        """The work of one pass over the program."""
        return self.nonzeros + len(self.lower) + 1

    @property
    def is_dense(self) -> bool:
        """Whether a pivot costs several passes over the program, and not a small part of one."""
        return self.nonzeros > _DENSE * self.m * self.n

    @cached_property
    def rows(self) -> list[SparseColumn]:
        return transposed(self.columns, self.m)

    def all_columns(self) -> list[SparseColumn]:
        """The columns of (A, -I), which maps the variables to zero."""
        return self.columns + [{i: -ONE} for i in range(self.m)]

    def all_costs(self) -> list[mpq]:
        return self.cost + [ZERO] * self.m

    def is_fixed(self, variable: int) -> bool:
        lower, upper = self.lower[variable], self.upper[variable]
        return lower is not None and upper is not None and lower == upper

    def is_free(self, variable: int) -> bool:
        return self.lower[variable] is None and self.upper[variable] is None

    def resting_side(self, variable: int, wish: int = LOWER) -> int:
        """Where a variable stands outside the basis: as wished, if it has that bound."""
        if self.upper[variable] is not None and (wish == UPPER or self.lower[variable] is None):
            return UPPER
        return NONBASIC_FREE if self.lower[variable] is None else LOWER


class Basis(NamedTuple):
    """A guess at the answer: where each variable stands. A nonbasic free one is at zero.

    A basic `witness` is thought unable to reach its bounds, and a nonbasic one to run away.
    """

    sides: Sequence[int]
    witness: int | None = None

    @classmethod
    def of_slacks(cls, program: Program) -> "Basis":
        wishes = (UPPER if cost < 0 else LOWER for cost in program.cost)
        return cls([*map(program.resting_side, range(program.n), wishes), *[BASIC] * program.m])


class Estimate(NamedTuple):
    """An approximate solution: all variables, the multipliers, and where each variable stands."""

    values: list[mpq]
    y: list[mpq]
    sides: list[int]


def sparse_dot(entries: SparseColumn, values: Sequence[mpq]) -> mpq:
    return sum((entry * values[k] for k, entry in entries.items() if values[k]), ZERO)


def dense_dot(first: Iterable[mpq], second: Iterable[mpq]) -> mpq:
    """Over the length of the shorter, so an extended vector may meet an original one."""
    return sum((p * q for p, q in zip(first, second, strict=False)), ZERO)
