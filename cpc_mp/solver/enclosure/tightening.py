"""A point, or multipliers, whose whole box keeps the bounds: solve again with a margin on each."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpfr, mpq

from cpc_mp.core.clock import timed
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.program import BASIC, ZERO, Program, sparse_dot
from cpc_mp.proof.checker import Values
from cpc_mp.proof.checker_balls import COST, ONE, SIDES, Ball, Box, Line, crossings, over, values_in
from cpc_mp.solver.enclosure.boxes import NONBASIC, Lines, box_around

Margins = dict[tuple[str, int], mpq]  # by line and side
Solver = Callable[[Program, Answer], Answer]  # from the basis of an earlier answer

_MOST_ROUNDS = 12
_MARGIN_BITS, _LONG = 12, 2
_ON_A_BOUND = mpq(1, 2**40)  # the freedom of a basic unknown there


class Boxed(NamedTuple):
    point: Values
    box: Box
    values: dict[str, Ball]


class Primal:
    """The `keys` are those of the lines, by the program's variables. It may have more of those."""

    kind = "column "  # of the lines that are just an unknown

    def __init__(
        self, lines: Lines, keys: dict[int, str], program: Program, solve: Solver, sense: int
    ) -> None:
        self.sense = sense
        self.lines, self.keys, self.program, self.solve = lines, keys, program, solve
        own = ((v, key) for v, key in keys.items() if key.startswith(self.kind))
        self.unknowns = {v: key.removeprefix(self.kind) for v, key in own}
        self.equations = {key: -1 for key, line in lines.items() if _is_equation(line)}

    def point(self, answer: Answer, margins: Margins) -> Values:
        return {name: answer.x[v] for v, name in self.unknowns.items() if answer.x[v]}

    def active(self, sides: Sequence[int]) -> dict[str, int]:
        """The lines that a basis puts on a side."""
        return {key: sides[v] for v, key in self.keys.items() if sides[v] in self.lines[key].bounds}

    def tightened(self, margins: Margins) -> Program:
        program, ends = self.program, {-1: list(self.program.lower), 1: list(self.program.upper)}
        for v, key in self.keys.items():
            for side, bound in self.lines[key].bounds.items():
                if (key, side) in margins:
                    ends[side][v] = bound.middle - side * margins[key, side]
        return Program(program.columns, program.cost, ends[-1], ends[1])

    def parts_in(self, failure: Answer) -> list[mpq]:
        """By variable, its part in the proof that the margins cannot be had."""
        y = failure.y or [ZERO] * self.program.m
        return [*(sparse_dot(column, y) for column in self.program.columns), *y]

    def cost_less(self, answer: Answer, box: Box, bits: int) -> dict[str, Values]:
        """The objective is mostly the held rows times their multipliers."""
        rows = enumerate(answer.y, self.program.n)
        weights = {self.keys[v]: self.sense * y for v, y in rows if y and self.keys[v] in box.held}
        return {COST: _shortened(weights, bits)} if weights else {}

    def boxed(self, answer: Answer, bits: int, excess: mpq) -> Iterator[Boxed]:
        """Holding all the active lines may need no margin. Holding only the equations gives the
        narrower box where some is needed. Each margin has that `excess` over its need.
        """
        for holds_all, rounds in ((True, 1), (False, _MOST_ROUNDS), (True, _MOST_ROUNDS)):
            if found := self._boxed(answer, bits, excess, holds_all, rounds):
                yield found

    def _boxed(
        self, answer: Answer, bits: int, excess: mpq, holds_all: bool, rounds: int
    ) -> Boxed | None:
        lines, margins, rigid = self.lines, Margins(), set(self.equations)  # which take no margin
        for count in range(rounds):
            assert answer.basis
            exact, active = self.point(answer, margins), self.active(answer.basis.sides)
            point = _shortened(exact, bits)
            spared = {key for key, _ in margins}
            held = {k: side for k, side in active.items() if holds_all and k not in spared}
            held = {k: s for k, s in (held | self.equations).items() if self._needs_holding(k, s)}
            freedom = self._freedom(point, active.keys() - held.keys(), rigid - held.keys())
            box = box_around(lines, point, held, freedom, rigid, bits, held.keys() <= active.keys())
            if box is None:
                return None
            box = box._replace(less={**box.less, **self.cost_less(answer, box, bits)})
            values = values_in(lines, point, box)
            if not (crossing := set(crossings(lines, values, box.held))):
                return Boxed(point, box, values)
            if count + 1 == rounds or not rigid.isdisjoint(crossing):
                return None
            errors = {j: abs(a) / mpq(2) ** bits for j, a in point.items() if a is not exact[j]}
            for key in timed(lines.keys() - rigid - (box.held.keys() - crossing)):
                for side, bound in lines[key].bounds.items():
                    need = values[key].radius + bound.radius + over(lines[key], {}, errors).radius
                    if side in lines[key].strict:
                        need += (1 + abs(bound.middle)) / mpq(2) ** bits
                    if need > margins.get((key, side), 0):
                        margins[key, side] = mpq(mpfr(need * (1 + excess * 2**count), _MARGIN_BITS))
            if not (found := self._within(margins, rigid, answer)):
                return None
            answer = found
        return None

    def _within(self, margins: Margins, rigid: set[str], earlier: Answer) -> Answer | None:
        """The optimum with these margins, less those of the lines that turn out to be `rigid`."""
        for _ in range(_MOST_ROUNDS):
            program, answer = self.tightened(margins), None
            ends = enumerate(zip(program.lower, program.upper, strict=True))
            guilty = [v for v, (a, b) in ends if a is not None and b is not None and a > b]
            if not guilty:
                if (answer := self.solve(program, earlier)).status == "optimal":
                    return answer
                guilty = [v for v, part in enumerate(self.parts_in(answer)) if part]
            places = {
                (self.keys.get(v, COST), side) for v in guilty for side in SIDES
            } & margins.keys()
            if not places:
                break
            for place in places:
                del margins[place]
                rigid.add(place[0])
        return None

    def _needs_holding(self, key: str, side: int) -> bool:
        """An unknown on an exact bound just stays there."""
        line = self.lines[key]
        is_ball = side in line.bounds and line.bounds[side].radius
        return not line.strict and bool(is_ball or not key.startswith(self.kind))

    def _freedom(self, point: Values, resting: Set[str], rigid: Set[str]) -> Values:
        """By unknown, about how far it could move."""
        freedom = {}
        for name in self.unknowns.values():
            line, value = self.lines[key := self.kind + name], point.get(name, ZERO)
            if key in resting:
                freedom[name] = NONBASIC
            else:
                rooms = (abs(end.middle - value) + end.radius for end in line.bounds.values())
                freedom[name] = max(min([1 + abs(value), *rooms]), _ON_A_BOUND)
        return {name: room for name, room in freedom.items() if self.kind + name not in rigid}


class Dual(Primal):
    """A margin on the sign of a multiplier is a change of the costs."""

    kind = "row "

    def point(self, answer: Answer, margins: Margins) -> Values:
        n, keys = self.program.n, self.keys
        y = {name: answer.y[v - n] + _shift(margins, keys[v]) for v, name in self.unknowns.items()}
        return {name: value for name, value in y.items() if value} | {ONE: 1}

    def active(self, sides: Sequence[int]) -> dict[str, int]:
        return {key: 0 for v, key in self.keys.items() if sides[v] == BASIC}

    def tightened(self, margins: Margins) -> Program:
        program, cost = self.program, list(self.program.cost)
        for v, key in self.keys.items():
            if shift := _shift(margins, key):
                for j, a in (program.rows[v - program.n] if v >= program.n else {v: 1}).items():
                    cost[j] -= shift * a
        return replace(program, cost=cost)

    def parts_in(self, failure: Answer) -> list[mpq]:
        ray = failure.ray or [ZERO] * self.program.n
        return [*ray, *(sparse_dot(row, ray) for row in self.program.rows)]

    def cost_less(self, answer: Answer, box: Box, bits: int) -> dict[str, Values]:
        return {}


def _shortened(values: Values, bits: int) -> Values:
    """A vertex can be as long as all its data together. Short numbers stay, and need no box."""
    return {
        name: mpq(mpfr(a, bits + 1)) if a.denominator.bit_length() > _LONG * bits else a
        for name, a in values.items()
    }


def _is_equation(line: Line) -> bool:
    return line.is_equation or line.bounds == {-1: Ball(0), 1: Ball(0)}


def _shift(margins: Margins, key: str) -> mpq:
    return margins.get((key, -1), ZERO) - margins.get((key, 1), ZERO)
