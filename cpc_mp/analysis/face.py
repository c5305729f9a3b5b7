"""All the optima of a model: the face that they form, its centre and its vertices.

Complementary slackness with any optimal y gives the face. One more program then asks for a
direction from x, within the face, that leaves as many bounds as can be left. Its solution moves x
into the face's interior, and its multipliers prove that the other bounds cannot be left.
"""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cpc_mp.analysis.multipliers import proved
from cpc_mp.analysis.vertices import lines_within, walk
from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import limited_to, timed
from cpc_mp.core.errors import InputError, InputWarning
from cpc_mp.core.rationals import Exact, Number, default_gmpy2_context
from cpc_mp.exact.answer import indexed_basis
from cpc_mp.exact.linalg.arithmetic import Scalar, Sparse
from cpc_mp.exact.linalg.sparse import combination
from cpc_mp.exact.program import BASIC, LOWER, ONE, UPPER, ZERO, Program
from cpc_mp.exact.prover import ExactBasis
from cpc_mp.model.domain import domain_of
from cpc_mp.model.items import Column, Row, entries_of
from cpc_mp.model.model import Model, derived_model
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.check import checked
from cpc_mp.proof.reduced_costs import Values
from cpc_mp.solver.result import Result, checked_result

Held = dict[int, int]  # variables of the program, each with the side of the bound that it is on


class Face:
    """The set of all optima.

    is_unique, dimension: whether it is one point, and the dimension of its affine hull.
    centre: an optimal `Certificate` whose x and y are strictly complementary. A bound that this x
        meets is met by every optimum, as its nonzero multiplier or reduced cost proves.
    model: the face as a `Model`, in which those bounds have become equations.
    is_bounded: False if it holds a ray.
    """

    def __init__(self, result: Result) -> None:
        assert result.certificate is not None
        self._result, self._proof = result, result.certificate
        self._items: list[Column | Row] = [*result.model.columns, *result.model.rows]
        self._hold()
        program, z, d = self._program, self._values(self._proof.x), self._multipliers(self._proof.y)
        self._held = {v: LOWER for v in range(len(self._items)) if program.is_fixed(v)}
        self._held |= {v: LOWER if value > 0 else UPPER for v, value in d.items()}
        tight = {
            v: side
            for side, bounds in ((LOWER, program.lower), (UPPER, program.upper))
            for v, bound in enumerate(bounds)
            if v not in self._held and bound is not None and z.get(v, ZERO) == bound
        }
        move, prices, left = self._direction(self._held, tight)
        self._held |= {v: side for v, side in tight.items() if v not in left}
        self.centre = self._moved(move, prices)
        self.dimension = len(self._lines)
        self.is_unique = not self.dimension

    def _hold(self, *vectors: Values) -> None:
        self._domain = domain_of(self._result.model, self._proof.x, self._proof.y, *vectors)
        self._program = Program.over(self._domain)

    def _values(self, x: Values) -> Sparse:
        """The nonzeros of (x, Ax)."""
        given, program = self._domain.values(x), self._program
        z = {j: v for j, c in enumerate(self._result.model.columns) if (v := given.get(c.name))}
        return z | {program.n + i: v for i, v in combination(z, program.columns).items()}

    def _multipliers(self, y: Values, *, has_costs: bool = True) -> Sparse:
        """The nonzeros of (c - A'y, y), as for a minimum."""
        model, given, program = self._result.model, self._domain.values(y), self._program
        sense = -1 if model.maximize else 1
        ys = {i: sense * v for i, row in enumerate(model.rows) if (v := given.get(row.name))}
        prices = combination(ys, program.rows)
        d = (
            (j, cost * int(has_costs) - prices.get(j, ZERO)) for j, cost in enumerate(program.cost)
        )
        return {j: v for j, v in d if v} | {program.n + i: v for i, v in ys.items()}

    def _direction(self, held: Held, tight: Held) -> tuple[Values, dict[str, Exact], set[int]]:
        """One that keeps the `held`, and leaves all of the `tight` bounds that any such leaves.

        Returns it, multipliers of the rows which show that for the rest, and those that it leaves.
        """
        n, sense = len(self._result.model.columns), -1 if self._result.model.maximize else 1
        moving = {self._items[j].name: f"x{j}" for j in range(n) if j not in held}
        rows = []
        for v, side in timed((held | tight).items()):
            if v >= n or v in tight:
                entries = entries_of(self._items[v])
                row = {moving[name]: a for name, a in entries.items() if name in moving}
                bounds = (0, 0) if v in held else (0, None) if side == LOWER else (None, 0)
                rows.append(Row(f"v{v}", row | {f"t{v}": side} if v in tight else row, *bounds))
        columns = [Column(name, 0, None) for name in moving.values()]
        columns += [Column(f"t{v}", -1, 0, 1) for v in tight]
        answer = proved(Model(columns, rows), self._result._may_use_highs)
        move = {name: answer.x[own] for name, own in moving.items()}
        prices = {self._items[v].name: sense * answer.y[f"v{v}"] for v in held | tight if v >= n}
        return move, prices, {v for v in tight if answer.x[f"t{v}"]}

    def _moved(self, move: Values, prices: Values) -> Certificate:
        """x and y, each moved half of the way to where a slack or a multiplier would be lost."""
        self._hold(move, prices)
        domain, program, proof = self._domain, self._program, self._proof
        z, d = self._values(proof.x), self._multipliers(proof.y)
        rooms = [
            (bound - z.get(v, ZERO)) / rate
            for v, rate in self._values(move).items()
            if (bound := (program.upper if rate > 0 else program.lower)[v]) is not None
        ]
        signs = [
            -d[v] / rate
            for v, rate in self._multipliers(prices, has_costs=False).items()
            if v in d and not program.is_fixed(v) and d[v] * rate < 0
        ]

        def along(start: Values, change: Values, most: list[Scalar]) -> Values:
            old, rates = domain.values(start), domain.values(change)
            step, least = ONE, min(most, default=2)
            while 2 * step > least:  # a short step, and not just half of the least
                step /= 2 if step < least * 2**20 else 2**20
            return {k: domain.number(value + step * rates.get(k, ZERO)) for k, value in old.items()}

        x, y = along(proof.x, move, rooms), along(proof.y, prices, signs)
        return checked(self._result.model, replace(proof, x=x, y=y))

    @cached_property
    def _lines(self) -> list[Sparse]:
        """A basis of the directions of the face: the edges of the vertex, less what is held."""
        program, basis = self._program, self._result.basis
        assert basis is not None
        sides = indexed_basis(self._result.model, basis)
        free = [v for v, side in enumerate(sides.sides) if side != BASIC and v not in self._held]
        if not free:
            return []
        exact = ExactBasis.of_regular(program, sides)
        edges = (exact.with_activities(exact.edge(v))[0] for v in timed(free))
        return lines_within([{v: ONE * rate for v, rate in e.items()} for e in edges], self._held)

    @cached_property
    def model(self) -> Model:
        items: list[Any] = list(self._items)
        for v, side in self._held.items():
            bound = items[v].lower if side == LOWER else items[v].upper
            items[v] = replace(items[v], lower=bound, upper=bound)
        given, n = self._result.model, self._program.n
        name = f"{given.name}-face".lstrip("-")
        return derived_model(given, items[:n], items[n:], name=name, widened=None, rows_only=False)

    @cached_property
    def _has_line(self) -> bool:
        bounded = (v for v in range(len(self._items)) if not self._program.is_free(v))
        return bool(lines_within(self._lines, bounded))

    @cached_property
    def is_bounded(self) -> bool:
        if self.is_unique or self._has_line:
            return self.is_unique
        program, held, tight = self._program, dict(self._held), {}
        for v, (lower, upper) in enumerate(zip(program.lower, program.upper, strict=True)):
            if lower is not None and upper is not None:
                held[v] = LOWER
            elif v not in held and not program.is_free(v):
                tight[v] = UPPER if lower is None else LOWER
        with default_gmpy2_context():
            return not self._direction(held, tight)[2]

    @property
    def notes(self) -> tuple[str, ...]:
        if self.is_bounded:
            return ()
        if self._has_line:
            return ("the optima hold a whole line, so they have no vertex",)
        return ("the optima hold a ray, so they are more than the hull of their vertices",)

    def vertices(self) -> Iterator[dict[str, Exact]]:
        """Each optimal vertex once, by column name. It warns if there are rays besides."""
        for note in self.notes:
            warnings.warn(note, InputWarning, stacklevel=2)
        if self._has_line:
            return
        domain, columns = self._domain, self._result.model.columns
        for z in walk(self._program, self._values(self._proof.x), self._lines):
            yield {column.name: domain.number(z.get(j, ZERO)) for j, column in enumerate(columns)}

    def __repr__(self) -> str:
        return "<Face: one point>" if self.is_unique else f"<Face of dimension {self.dimension}>"


@default_gmpy2_context()
def face(result: Result, *, time_limit: Number = None) -> Face:
    """The set of all the optima of a result's model.

    It has `is_unique`, `dimension`, `is_bounded` and `vertices()`; `model`, which is the face as a
    `Model`, for a second objective; and `centre`, a certificate with a strictly complementary x and
    y. After `time_limit` seconds, `TimeoutError` is raised.

    >>> rows = [Row("cap", {"x": 1, "y": 1}, upper=2)]
    >>> optima = face(solve(Model([Column("x", 1), Column("y", 1)], rows, maximize=True)))
    >>> optima.dimension, sorted(vertex["x"] for vertex in optima.vertices())
    (1, [Fraction(0, 1), Fraction(2, 1)])
    """
    result = checked_result(result, "face")
    if result.status != "optimal":
        raise InputError(f"only an optimal result has a face, and this one is {result.status}")
    with limited_to(time_limit, "the face was not found"):
        return Face(result)
