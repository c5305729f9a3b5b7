"""The search for an answer, as a stream of claims for the checker to judge."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from gmpy2 import mpq

from cpc_mp.core.errors import TooFewDigits
from cpc_mp.exact.program import ONE, ZERO
from cpc_mp.fields.balls import Ball, arb
from cpc_mp.fields.element import Value, approximation
from cpc_mp.fields.numbers import rounded_down
from cpc_mp.proof.checker import Claim, Program
from cpc_mp.proof.checker_for_all import Evidence, Family
from cpc_mp.solver.for_all.exchange import Exchange, below, samples_near
from cpc_mp.solver.for_all.floats import Matrix, Point, exponent, power_of_two
from cpc_mp.solver.for_all.interior import Precision, interior
from cpc_mp.solver.for_all.newton import Optimum, centred, newton, on_every_zero
from cpc_mp.solver.for_all.problem import Infeasible, Problem, dot
from cpc_mp.solver.for_all.proofs import Dual, Primal, Rounding

Proof = tuple[Claim, Evidence]
_SPARE_DIGITS = 2
_EAGER_ROUNDS = 4  # after these, only one round in so many tries for the exact optimum
_MOST_ROUNDS_NEAR_ZERO = 24


class Search:
    """One attempt at one precision. It raises `TooFewDigits` once it has nothing left to try."""

    def __init__(
        self,
        program: Program,
        families: Mapping[str, Family],
        field: Sequence[Value],
        digits: int,
        precision: Precision,
        announce: Callable[[str], None],
    ) -> None:
        self.problem, self._field, self._digits = Problem(program, families), field, digits
        self._precision, self._announce = precision, announce
        self._program: Exchange | None = None

    def proofs(self) -> Iterator[Proof]:
        problem, precision = self.problem, self._precision
        self._announce("a point inside the constraints")
        try:
            space, self._inner = interior(problem, precision)
        except Infeasible as clash:
            yield self._proof("infeasible", dual=Dual(clash.weights, [], None))
            return
        self._floats = floats = space.floats
        self._rounding = rounding = Rounding(problem, space, self._inner, precision, self._field)
        if space.has_free_gain:
            yield from self._rays()
            return
        cost = floats.cost.entries()
        if all(a.contains(0) for a in cost[:-1]):  # every feasible point is optimal
            yield self._proof("optimal", rounding.inner_point(), rounding.sharp_dual([]))
            return
        self._program = program = Exchange([a.mid() for a in cost], self._inner.pool, *precision)
        has_sought_ray, last_value = False, None
        for count in range(1, precision.bits):
            self._announce(f"exchange, round {count}")
            program.solve()
            z, support, found = program.z, program.support(), None
            minima, value = floats.minima(z, precision.bits // 2), self._value(z)
            dips = below(minima, z, -precision.tiny)
            if all(point for point, _ in support):
                is_settled = not dips or (
                    last_value is not None
                    and not abs(value - last_value) > self._width(value) * 2**-24
                )
                is_due = count <= _EAGER_ROUNDS or not count % _EAGER_ROUNDS or not dips
                if is_due and is_settled:
                    yield from self._finish(Optimum(z, support))  # type: ignore[arg-type]
                if is_due and dips and (found := newton(floats, program, minima, precision)):
                    yield from self._finish(found)
                share = self._share(z)
                if not below(minima, z, -share * self._inner.margin / 2):
                    yield from self._enclosure(Optimum(z, []), [])
                last_value = value
                if count > _MOST_ROUNDS_NEAR_ZERO and not self._can_enclose(z):
                    raise TooFewDigits(
                        "the optimum seems to be 0, but no point is found that attains it"
                    )
            elif not has_sought_ray:
                has_sought_ray = True
                yield from self._rays()
            if not program.add(samples_near(floats, program.pool, z, dips)):
                break
        if not all(point for point, _ in program.support()):
            raise TooFewDigits("the objective seems unbounded, but along no ray")
        raise TooFewDigits("the samples do not close in on an optimum")

    def bound(self) -> Proof | None:
        """The bound that the samples so far prove."""
        if not (self._program and all(point for point, _ in self._program.support())):
            return None
        dual = self._rounding.enclosing_dual([], self._program, power_of_two(-64))
        return dual and self._proof("bound", dual=dual)

    def _value(self, z: Matrix) -> Ball:
        return (self._floats.cost * z)[0, 0].mid()

    def _width(self, value: Ball) -> Ball:
        return abs(value) * arb(10) ** -(self._digits + _SPARE_DIGITS)

    def _can_enclose(self, z: Matrix) -> bool:
        noise = self._precision.tiny * max(map(abs, self._floats.cost.entries()))
        return bool(self._width(self._value(z)) > noise)

    def _share(self, z: Matrix, other: Matrix | None = None) -> Ball:
        """The most of the other point, by default the inner one, that the objective can bear."""
        value = self._value(z)
        loss = self._value(self._inner.z if other is None else other) - value
        bits = exponent(self._width(value)) - exponent(loss)
        return power_of_two(min(max(bits, -self._precision.bits), -2))

    def _finish(self, optimum: Optimum) -> Iterator[Proof]:
        floats, precision, rounding = self._floats, self._precision, self._rounding
        (z, weighted), rows = optimum, floats.row_points()
        dual, tight = rounding.sharp_dual(weighted), [point for point, _ in weighted]
        points = [*rows, *floats.minima(z, precision.bits)]
        if below(points, z, -precision.tiny):
            yield from self._sharp(z, tight, dual)  # which the zeros may fix
            if (z := centred(floats, tight, precision)) is None:
                return
            points = [*rows, *floats.minima(z, precision.bits)]
        zeros = below(points, z, precision.tiny)
        if not dual and len(zeros) > len(weighted):
            duals = map(rounding.sharp_dual, on_every_zero(floats, zeros, precision))
            dual = next(filter(None, duals), None)
        yield from self._sharp(z, zeros, dual)
        yield from self._enclosure(Optimum(z, weighted), zeros)

    def _sharp(self, z: Matrix, zeros: list[Point], dual: Dual | None) -> Iterator[Proof]:
        for x in self._rounding.sharp_primal(z, zeros) if dual else ():
            if dual and dot(self.problem.cost, x.x) == dual.bound:
                yield self._proof("optimal", x, dual)
                if self.problem.program.strict:
                    yield self._proof("not_attained", self._rounding.inner_point(), dual, limit=x)

    def _enclosure(self, optimum: Optimum, zeros: list[Point]) -> Iterator[Proof]:
        self._announce("an enclosure")
        assert self._program
        z, weighted = optimum
        if not self._can_enclose(z):
            return
        primal = self._rounding.enclosing_primal(z, zeros, self._share(z))
        dual = self._rounding.enclosing_dual(
            weighted, self._program, self._share(z, self._program.z)
        )
        if dual:
            yield self._proof("enclosed", primal, dual)

    def _rays(self) -> Iterator[Proof]:
        """A ray is a point of the homogeneous program with the cost -1."""
        self._announce("a ray")
        problem, program = self.problem, self.problem.program

        def homogeneous(
            items: Mapping[str, tuple[Value, Value, Value]],
        ) -> dict[str, tuple[Value, Value, Value]]:
            return {
                name: (a, low and ZERO, high and ZERO) for name, (a, low, high) in items.items()
            }

        gain = dict(zip(program.columns, problem.cost, strict=False)), -ONE, -ONE
        cone = Program(
            False, ZERO, homogeneous(program.columns), homogeneous(program.rows) | {"": gain}
        )
        families = {
            name: f._replace(polynomials={**f.polynomials, "": []})
            for name, f in problem.given.items()
        }
        rays = Problem(cone, families)
        try:
            space, inner = interior(rays, self._precision)
        except (Infeasible, TooFewDigits):
            return
        ray = Rounding(rays, space, inner, self._precision, self._field).inner_point()
        yield self._proof("unbounded", self._rounding.inner_point(), ray=ray)

    def _proof(
        self, status: str, x: Primal | None = None, dual: Dual | None = None, **others: Primal
    ) -> Proof:
        problem, points = self.problem, ({"x": x} if x else {}) | others
        y, samples = problem.multipliers(
            dual.weights if dual else {}, 1 if status == "infeasible" else problem.sense
        )
        vectors = {
            label: dict(zip(problem.program.columns, p.x, strict=False))
            for label, p in points.items()
        }
        y = dict.fromkeys(problem.program.rows if dual else (), ZERO) | y
        claim = Claim(status, y=y, **vectors)  # type: ignore[arg-type]
        if x and status != "unbounded":
            claim = claim._replace(
                objective=problem.sense * dot(problem.cost, others.get("limit", x).x)
            )
        if dual and status in ("enclosed", "bound"):
            end = problem.sense * _below(dual.bound, self._digits + _SPARE_DIGITS + 1)
            claim = claim._replace(bound=end) if x else claim._replace(objective=end)
        squares = {label: {k: v for k, v in p.squares.items() if v} for label, p in points.items()}
        return claim, Evidence(
            squares, problem.zeros * bool(dual), samples, dual.roots if dual else []
        )


def _below(value: Value, digits: int) -> mpq:
    near = mpq(approximation(value, 4 * digits + 16))
    return rounded_down(near if near <= value else near - abs(near) / 2 ** (4 * digits), digits)
