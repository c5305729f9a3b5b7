"""A basis of M z = 0, where M = (A, -I), with its solution and the moves that change them."""

from copy import copy

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.core.work import Cost, count_pivots, spend, work_done
from cpc_mp.exact.linalg.arithmetic import DOUBLES, Arithmetic, Scalar, Sparse
from cpc_mp.exact.linalg.lu import SparseLU
from cpc_mp.exact.linalg.sparse import add_multiple, combination, transposed
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, UPPER, Basis, Program

_TOLERANCE_SHARE = 0.6  # of the bits, to which a bound or a sign must hold
_AGREEMENT = 1e-4  # between a pivot as its row and as its column give it
_LEAST_PIVOT_IN_DOUBLES = 1e-8  # they have too few bits to tell noise by cancellation alone
_MOST_REPLACEMENTS_IN_DOUBLES = 100


class Tableau:
    """`z` holds the values, and `d` the reduced costs of the variables that could enter.

    A method may shift `cost`, `lower` and `upper`, and `restore` undoes that. Use a tableau only
    while its field is active.
    """

    lu: SparseLU
    _rows: list[Sparse]  # of M, on the variables that could enter

    def __init__(self, program: Program, field: Arithmetic) -> None:
        self.program, self.field, self.n = program, field, program.n
        self.is_noise, self.tolerance = field.is_noise, field.small(_TOLERANCE_SHARE)
        number = field.number
        self.zero: Scalar = number(0)  # comparing with a Python number costs a conversion
        self.least_pivot = _LEAST_PIVOT_IN_DOUBLES if field == DOUBLES else self.zero
        spend(Cost.LOAD_TABLEAU * program.size)
        self.columns = [{i: number(v) for i, v in a.items()} for a in timed(program.all_columns())]
        self._true_cost = {j: number(c) for j, c in enumerate(timed(program.cost)) if c}
        self._true_lower, self._true_upper = (
            [None if bound is None else number(bound) for bound in timed(bounds)]
            for bounds in (program.lower, program.upper)
        )
        self.is_fixed = list(map(program.is_fixed, range(len(self.columns))))
        self.sides: list[int] = []
        self.z: Sparse = {}
        self.d: Sparse = {}
        self.y: Sparse = {}  # the multipliers as last solved for, which pivots leave behind
        self.pivots = 0
        self.restore()

    def restore(self) -> None:
        self.cost = dict(self._true_cost)
        self.lower: list[Scalar] = list(self._true_lower)
        self.upper: list[Scalar] = list(self._true_upper)

    def at(self, basis: Basis) -> "Tableau":
        """Another tableau, which shares this one's copy of the program."""
        other = copy(self)
        other.pivots = 0
        other.load(basis)
        return other

    def basis(self, witness: int | None = None) -> Basis:
        return Basis(list(self.sides), witness)

    def load(self, basis: Basis) -> None:
        """Take up a basis, and repair it if it is singular or has too many or too few members."""
        self.sides = [
            side if side == BASIC else self.program.resting_side(v, side)
            for v, side in enumerate(timed(basis.sides))
        ]
        self.restore()
        for v in self.factor():
            self.sides[v] = self.program.resting_side(v)
        self.solve()

    def factor(self, tolerance: Scalar = 0) -> list[int]:
        """Factor the basis afresh. Dependent members become nonbasic free, and are returned."""
        dependent = self._decompose(tolerance)
        movable = [a if self._can_enter(v) else {} for v, a in enumerate(timed(self.columns))]
        self._rows = transposed(movable, self.program.m)
        return dependent

    def _decompose(self, tolerance: Scalar = 0) -> list[int]:
        n, sides, start = self.n, self.sides, work_done()
        basic = [v for v, side in enumerate(sides) if side == BASIC]
        columns = {j: self.columns[j] for j in basic if j < n}
        slacks = frozenset(v - n for v in basic if v >= n)
        self.lu = SparseLU(columns, range(self.program.m), self.field, n, slacks, tolerance)
        dependent = [v for v in basic if v not in self.lu.columns]
        for v in dependent:
            sides[v] = NONBASIC_FREE
        for v in self.lu.columns:
            sides[v] = BASIC
        spend(self.program.size + Cost.LOAD_TABLEAU * len(sides))
        self.factor_work = work_done() - start
        return dependent

    def _can_enter(self, v: int) -> bool:
        return self.sides[v] != BASIC and not self.is_fixed[v]

    def is_refactorisation_due(self) -> bool:
        """Whether the updates have by now cost more than a fresh factor would."""
        if self.field == DOUBLES and self.lu.replacements >= _MOST_REPLACEMENTS_IN_DOUBLES:
            return True
        return self.lu.waste > 2 * self.factor_work

    def refactorise(self) -> None:
        if self.lu.replacements and self._decompose():
            raise TooFewDigits("the basis became singular")

    def refresh(self, is_sound: bool) -> bool:
        """After a pivot, factor again if that is due. Says whether z and d were solved for anew.

        With many digits to spare they drift too little to be worth that before a phase ends.
        """
        if is_sound and not self.is_refactorisation_due():
            return False
        self.refactorise()
        if has_drifted := not is_sound or self.field == DOUBLES:
            self.solve()
        return has_drifted

    def solve(self) -> None:
        """Set z and d to those of the basis."""
        self.solve_primal()
        self.solve_dual()

    def solve_dual(self) -> None:
        basic_cost = {v: cost for v, cost in self.cost.items() if self.sides[v] == BASIC}
        self.d = {v: cost for v, cost in self.cost.items() if self._can_enter(v)}
        self.y = self.lu.solve_transposed(basic_cost)
        prices = combination(self.y, self._rows, self.is_noise)
        add_multiple(self.d, -1, prices, self.is_noise)

    def solve_primal(self) -> None:
        self.z = {v: at for v, side in enumerate(self.sides) if (at := self.bound(v, side))}
        add_multiple(self.z, -1, self.image(self.z), self.is_noise)

    def bound(self, v: int, side: int) -> Scalar:
        """None if the variable has no such bound, or the side is none."""
        if side == LOWER:
            return self.lower[v]
        return self.upper[v] if side == UPPER else None

    def excess(self, v: int) -> Scalar:
        """How far the variable is above its upper bound (> 0) or below its lower one (< 0)."""
        value, lower, upper = self.z.get(v, self.zero), self.lower[v], self.upper[v]
        if lower is not None and value < lower:
            bound = lower
        elif upper is not None and value > upper:
            bound = upper
        else:
            return 0
        excess = value - bound
        size = abs(excess)
        return excess if size > self.tolerance and size > self.tolerance * abs(bound) else 0

    def gain(self, v: int) -> Scalar:
        """The rate at which the objective falls as this nonbasic variable moves."""
        d: Scalar = self.d.get(v, self.zero)
        side = self.sides[v]
        if side == NONBASIC_FREE:
            gain = abs(d)
        elif side == UPPER:
            gain = d
        else:
            gain = -d
        return gain if gain > self.tolerance else 0

    def infeasible(self) -> list[int]:
        """The variables with an excess. The first test is a quick one, which most fail."""
        z, zero, lower, upper = self.z, self.zero, self.lower, self.upper
        outside = [
            v
            for v in self.lu.columns
            if (lower[v] is not None and z.get(v, zero) < lower[v])
            or (upper[v] is not None and z.get(v, zero) > upper[v])
        ]
        return list(filter(self.excess, outside))

    def improving(self) -> list[int]:
        """The variables with a gain."""
        sides, zero = self.sides, self.zero
        wrong = [v for v, d in self.d.items() if sides[v] != (LOWER if d > zero else UPPER)]
        return list(filter(self.gain, wrong))

    def column(self, v: int) -> Sparse:
        """B^-1 M_v: the rates at which the basic variables fall as v rises."""
        return self.lu.solve(self.columns[v])

    def image(self, changes: Sparse) -> Sparse:
        """How far the basic variables fall under these changes to the others."""
        return self.lu.solve(combination(changes, self.columns, self.is_noise))

    def inverse_row(self, v: int) -> Sparse:
        return self.lu.solve_transposed({v: self.field.number(1)})

    def row(self, inverse_row: Sparse) -> Sparse:
        """A row of B^-1 M, on the variables that could enter."""
        return combination(inverse_row, self._rows, self.is_noise)

    def agree(self, from_row: Scalar, from_column: Scalar) -> bool:
        if self.field.bits is None:
            return True
        return bool(from_row) and abs((from_row - from_column) / from_row) <= _AGREEMENT

    def move(self, v: int, change: Scalar, column: Sparse) -> None:
        """Change a nonbasic variable, and the basic ones with it."""
        add_multiple(self.z, -change, column, self.is_noise)
        add_multiple(self.z, change, {v: 1}, self.is_noise)

    def place(self, v: int, side: int) -> None:
        """Record that a variable has reached a bound, or zero if it is nonbasic free."""
        self.sides[v] = side
        self.z.pop(v, None)
        if at := self.bound(v, side):
            self.z[v] = at

    def exchange(self, leaving: int, side: int, entering: int, column: Sparse) -> None:
        """Pivot. `column` must be the last one that was computed."""
        self._replace(leaving, side, entering, column[leaving])
        self.pivots += 1
        count_pivots()

    def _replace(self, leaving: int, side: int, entering: int, pivot: Scalar) -> None:
        self.lu.replace(leaving, entering, pivot)
        self.sides[entering] = BASIC
        self.d.pop(entering, None)
        self.place(leaving, side)
        for i in self.columns[entering]:
            del self._rows[i][entering]
        if not self.is_fixed[leaving]:
            for i, value in self.columns[leaving].items():
                self._rows[i][leaving] = value

    def shift_duals(self, step: Scalar, leaving: int, row: Sparse) -> None:
        """d -= step * (the row of a basic variable)."""
        add_multiple(self.d, -step, row, self.is_noise)
        if not self.is_fixed[leaving]:
            add_multiple(self.d, -step, {leaving: 1}, self.is_noise)

    def nonbasic_free(self) -> list[int]:
        return [v for v, side in enumerate(self.sides) if side == NONBASIC_FREE]
