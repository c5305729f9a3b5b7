"""From the answer at the middles of the balls to a claim about all the data in them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import Any

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.rationals import BITS_PER_DIGIT, fraction, log10
from cpc_mp.exact.answer import Answer
from cpc_mp.exact.program import ONE, ZERO, Program
from cpc_mp.fields.numbers import fraction_text, rounded_down
from cpc_mp.model.domain import Rationals
from cpc_mp.model.model import Model
from cpc_mp.proof.case import certificate_of
from cpc_mp.proof.certificate import Certificate, converted_balls
from cpc_mp.proof.checker import Claim, Values, sense_of
from cpc_mp.proof.checker_balls import (
    COST,
    dual_lines,
    greatest_cost,
    least_cost,
    primal_lines,
)
from cpc_mp.proof.enclosed_case import balls_of, constants_of
from cpc_mp.solver.enclosure.boxes import Lines
from cpc_mp.solver.enclosure.tightening import Boxed, Dual, Primal
from cpc_mp.solver.extension import answer_with_basis
from cpc_mp.solver.journal import Journal
from cpc_mp.solver.run import Run
from cpc_mp.solver.warm_start import WarmStart

Solver = Callable[[Run, Program, WarmStart], Answer]

_EXCESS, _EXCESS_OF_CONSTANTS = mpq(1, 128), mpq(2**20)  # of a margin; more bits make up for it
_DIGITS_OF_WIDTH = 5
_SMALL = 1000  # the size of a program for which a second way to a narrower box costs nothing


class Attempt:
    """At one precision of the constants."""

    def __init__(self, model: Model, run: Run, solver: Solver, bits: int, has_balls: bool) -> None:
        self._model, self._run, self._solver = model, run, solver
        self._bits, self._has_balls = bits, has_balls
        self._enclosures = {n: _enclosure(n, bits) for n in timed(constants_of(model))}
        self._data = balls_of(model, self._enclosures)
        middles, self._sense = self._data.middles, sense_of(self._data.middles)
        program = Program.of_lines(middles.columns, middles.rows, model.maximize, is_rational=True)
        ends = zip(program.lower, program.upper, strict=True)  # the middles of two balls may cross
        upper = [high if low is None or high is None else max(low, high) for low, high in ends]
        self.program = replace(program, upper=upper)
        self._lines = primal_lines(self._data)

    def solve(self, program: Program, earlier: Answer | None = None) -> Answer:
        """Outside the run's journal, which is about the first program."""
        run, warm = Run(self._run.options, True, Journal()), WarmStart()
        if earlier:
            is_cheap = earlier.is_cheap_to_factor
            warm = WarmStart(earlier.basis, is_outdated=True, is_cheap_to_factor=is_cheap)
        answer = answer_with_basis(program, program, run, warm, partial(self._solver, run))
        self._run.pivots += run.pivots
        return answer

    def certificate(self, answer: Answer) -> Certificate | None:
        """Of the status, or else of one side of the optimum."""
        for key, line in self._lines.items():
            if len(line.bounds) == 2 and line.bounds[-1].end(-1) > line.bounds[1].end(1):
                kind, name = key.split(" ", 1)
                return self._certificate(Claim("infeasible", crossed=(kind, name)))
        if answer.status == "optimal":
            return self._optimum(answer)
        return self._no_point() if answer.status == "infeasible" else self._no_bound()

    def _boxed(
        self, kind: type[Primal], lines: Lines, program: Program, answer: Answer | None = None
    ) -> Iterator[Boxed]:
        """The program may have further columns, after those of the model."""
        n, names = self.program.n, [key for key in self._lines if key != COST]
        keys = dict(enumerate(names[:n])) | dict(enumerate(names[n:], program.n))
        excess = _EXCESS if self._has_balls else _EXCESS_OF_CONSTANTS
        if (answer := answer or self.solve(program)).status == "optimal":
            side = kind(lines, keys, program, self.solve, self._sense)
            yield from side.boxed(answer, self._bits, excess)

    def _point(self, answer: Answer) -> Values:
        return {j: a for j, a in zip(self._data.middles.columns, answer.x, strict=False) if a}

    def _low(self, dual: Boxed, x: Values, sense: int) -> mpq:
        return least_cost(self._data, self._lines, x, dual.values, sense)

    def _optimum(self, answer: Answer) -> Certificate | None:
        program, sense = self.program, self._sense
        tried = 2 if self._has_balls and program.size < _SMALL else 1
        points = islice(self._boxed(Primal, self._lines, program, answer), tried)
        duals = islice(self._boxed(Dual, dual_lines(self._data, sense), program, answer), tried)
        return self._ends(points, duals, self._point(answer))

    def _ends(
        self, points: Iterable[Boxed], duals: Iterable[Boxed], x: Values
    ) -> Certificate | None:
        """From the best of each. The bound is taken around the point, or else around x."""
        sense, digits = self._sense, int(self._bits / BITS_PER_DIGIT)
        highs = ((greatest_cost(self._data, each.values[COST], sense), each) for each in points)
        high, primal = min(highs, key=itemgetter(0), default=(None, None))
        x = primal.point if primal else x
        lows = ((self._low(each, x, sense), each) for each in duals)
        low, dual = max(lows, key=itemgetter(0), default=(None, None))
        if high and low and high != low:  # more would only spell out the width
            digits = int(log10(max(abs(high), abs(low)) / (high - low))) + _DIGITS_OF_WIDTH
        high, low = (
            high and -sense * rounded_down(-high, digits),
            low and sense * rounded_down(low, digits),
        )
        if primal and dual:
            return self._certificate(Claim("enclosed", high, bound=low), x=primal, y=dual)
        if primal:
            return self._certificate(Claim("feasible", high), x=primal)
        return dual and self._certificate(Claim("bound", low, x), y=dual)

    def _no_point(self) -> Certificate | None:
        """The multipliers of the least violation. Failing that, a bound for the model with it."""
        program, n = self.program, self.program.n
        slacks = [{i: sign} for i in range(program.m) for sign in (ONE, -ONE)]
        lower = [*program.lower[:n], *[ZERO] * len(slacks), *program.lower[n:]]
        upper = [*program.upper[:n], *[None] * len(slacks), *program.upper[n:]]
        elastic = Program(program.columns + slacks, [ZERO] * n + [ONE] * len(slacks), lower, upper)
        x = self._point(nearest := self.solve(elastic))
        for dual in self._boxed(Dual, dual_lines(self._data, 0), elastic, nearest):
            if self._low(dual, x, 0) > 0:
                return self._certificate(Claim("infeasible", x=x), y=dual)
        lower[n : elastic.n] = upper[n : elastic.n] = nearest.x[n:]
        relaxed = Program(elastic.columns, program.cost + [ZERO] * len(slacks), lower, upper)
        duals = self._boxed(Dual, dual_lines(self._data, self._sense), relaxed)
        return self._ends((), islice(duals, 1), x)

    def _no_bound(self) -> Certificate | None:
        """A point, and the steepest ray within a cube."""
        program, n = self.program, self.program.n
        points = self._boxed(Primal, self._lines, replace(program, cost=[ZERO] * n))
        if not (primal := next(points, None)):
            return None
        lower, upper = (
            [(reach if v < n else None) if end is None else ZERO for v, end in enumerate(ends)]
            for ends, reach in ((program.lower, -ONE), (program.upper, ONE))
        )
        cone = replace(program, lower=lower, upper=upper)
        for ray in self._boxed(Primal, primal_lines(self._data, is_ray=True), cone):
            if self._sense * ray.values[COST].end(self._sense) < 0:
                return self._certificate(Claim("unbounded"), x=primal, ray=ray)
        return self._ends([primal], (), primal.point)

    def _certificate(self, claim: Claim, **boxed: Boxed) -> Certificate:
        program, vectors = self._data.middles, dict[str, Any]()
        for label, (point, _, _) in boxed.items():
            sign = self._sense if label == "y" and claim.status != "infeasible" else 1
            names = program.rows if label == "y" else program.columns
            vectors[label] = {name: sign * point.get(name, ZERO) for name in names}
        parts = {label: each.box._asdict() for label, each in boxed.items()}
        texts = {fraction_text(number): ball for number, ball in self._enclosures.items()}
        parts["constants"] = {
            key: {text: ball[k] for text, ball in texts.items()}
            for k, key in enumerate(("middles", "radii"))
        }
        plain = certificate_of(Rationals(self._model), claim._replace(**vectors))
        return replace(plain, balls=converted_balls(parts, fraction))


def _enclosure(constant: Any, bits: int) -> tuple[mpq, mpq]:
    from cpc_mp.fields.balls import enclosure
    from cpc_mp.fields.sympy_numbers import from_sympy

    return enclosure(from_sympy(constant), bits)
