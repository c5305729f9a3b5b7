"""(I T) at full precision, with normal equations that are solved in doubles and then refined."""

import gmpy2
import numpy as np
from gmpy2 import exp2, get_exp, mpfr

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import TooFewDigits
from cpc_mp.interior.backends.protocol import Solve, Vector, largest, object_vector
from cpc_mp.interior.mixed.doubles import ScaledMatrix
from cpc_mp.interior.mixed.tableau import Tableau, Wide

GUARD_BITS = 64  # for the sums over a row of W
_LEAST_GAIN = 2**4  # of a round of refinement, which usually gains 2^40


class _Product:
    def __init__(self, rows: Vector, columns: Vector, values: Vector, height: int) -> None:
        self._rows, self._columns, self._values, self._height = rows, columns, values, height

    def __matmul__(self, x: Vector) -> Vector:
        check_time()
        sums = np.full(self._height, mpfr(0), object)
        np.add.at(sums, self._rows, self._values * x[self._columns])
        return sums


class RefinedMatrix(_Product):
    """With it come `b` and `c`, which are beta and (0, cbar). Use it with `GUARD_BITS` more."""

    work = 0

    def __init__(self, tableau: Tableau, bits: int, solved_bits: int) -> None:
        self._tableau, self._solved_bits = tableau, solved_bits
        with gmpy2.context(precision=bits + GUARD_BITS):
            values = object_vector(a for row in tableau.equations for a in row.ratios())
            entries, self.b, self.c = tableau.parts(values)
        super().__init__(*entries, tableau.m)
        self.T = _Product(entries[1], entries[0], entries[2], tableau.n)

    def factor_normal(self, weights: Vector) -> Solve:
        tableau, (mantissas, exponents) = self._tableau, Wide.of(weights)
        powers = exponents // 2
        matrix = ScaledMatrix(*tableau.scaled(powers, 0)[0], tableau.basis, tableau.n)
        rough = matrix.factor_normal(np.ldexp(mantissas, exponents - 2 * powers))
        scale = object_vector(map(exp2, (-powers[tableau.basis]).tolist()))

        def solve(rhs: Vector) -> Vector:
            y, residual = rhs * 0, rhs * scale
            size = largest(residual)
            goal = size * exp2(-self._solved_bits - GUARD_BITS // 4)
            while size > goal:
                unit = exp2(get_exp(size))
                y = y + rough((residual / unit).astype(float)) * (scale * unit)
                residual = (rhs - self @ (weights * (self.T @ y))) * scale
                size, last = largest(residual), size
                if size > max(goal, last / _LEAST_GAIN):
                    raise TooFewDigits("the refinement of a direction stalled")
            return y

        return solve
