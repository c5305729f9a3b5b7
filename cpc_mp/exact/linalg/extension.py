"""A square system over an `Extension`, solved through systems over the rationals.

Multiplying by an algebraic number is a linear map of the coefficients, so each such entry becomes a
block of rationals. One symbol in the matrix is given whole values, and the solution interpolated.
The symbols that are only on the right are taken one monomial at a time.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count, islice
from typing import Any

import flint

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import check_time, timed
from cpc_mp.exact.linalg.arithmetic import Sparse
from cpc_mp.exact.linalg.elimination import Singular
from cpc_mp.exact.linalg.lifting import LiftingSolver
from cpc_mp.exact.linalg.sparse import transposed_by_key
from cpc_mp.fields.element import Element, Field, Polynomial, Value
from cpc_mp.fields.primitive import fmpq_mat
from cpc_mp.fields.roots import fmpq_poly, from_flint, to_flint

Monomial = tuple[int, ...]
Powers = dict[int, Any]  # a polynomial in the matrix's symbol, as its coefficient of each power


class ExtensionSolver:
    """Unknown j's coefficient of a^k is unknown j * width + k of the rational system."""

    def __init__(self, rows: Mapping[int, Sparse], prime: int) -> None:
        self._rows, self._prime = rows, prime
        elements = list(_elements(v for row in rows.values() for v in row.values()))
        used = _variables(elements)
        self._width = elements[0].field.degree if 0 in used else 1
        self._symbol = max(used - {0}, default=None)
        self._field = field = elements[0].field if elements else None
        self._scales: dict[int, Value] = {}
        if field is None:
            self._lifting = LiftingSolver(rows, prime)
            return
        expanded: dict[int, dict[int, Powers]] = defaultdict(dict)
        powers_of_a = [field.ring.gen(0) ** k for k in range(self._width)]
        for i, row in timed(rows.items()):
            tops, bottom = _over_one_bottom(field, row)
            self._scales[i] = field.value(bottom)
            for j, top in tops.items():
                for k, power in enumerate(powers_of_a):
                    for place, _, degree, c in self._terms(i, field.product(top, power)):
                        expanded[place].setdefault(j * self._width + k, {})[degree] = c
        if self._symbol is None:
            entries = {i: {j: from_flint(p[0]) for j, p in r.items()} for i, r in expanded.items()}
            self._lifting = LiftingSolver(entries, prime)
        else:
            self._interpolation = _Interpolation(expanded)

    @staticmethod
    def suits(rows: Mapping[int, Sparse]) -> bool:
        """Otherwise elimination in the field is the better way."""
        elements = list(_elements(v for row in rows.values() for v in row.values()))
        used = _variables(elements)
        return len(used - {0}) <= 1 and (0 not in used or elements[0].field.degree < len(rows))

    def _terms(self, i: int, x: Polynomial) -> Iterator[tuple[int, Monomial, int, Any]]:
        """Each term's equation, its other symbols, its degree in the matrix's, and its factor."""
        for exponents, coefficient in x.terms():
            rest, offset, degree = list(map(int, exponents)), 0, 0
            if self._width > 1:
                offset, rest[0] = rest[0], 0
            if self._symbol is not None:
                degree, rest[self._symbol] = rest[self._symbol], 0
            yield i * self._width + offset, tuple(rest), degree, coefficient

    def solve(self, rhs: Sparse) -> Sparse:
        field = self._field or next((element.field for element in _elements(rhs.values())), None)
        if field is None:
            return self._lifting.solve(rhs)
        scaled = {i: value * self._scales.get(i, 1) for i, value in rhs.items()}
        tops, bottom = _over_one_bottom(field, scaled)
        sides: dict[Monomial, dict[int, Powers]] = defaultdict(dict)
        for i, top in timed(tops.items()):
            for place, monomial, degree, coefficient in self._terms(i, top):
                sides[monomial].setdefault(place, {})[degree] = coefficient
        terms: dict[int, dict[Monomial, Any]] = defaultdict(dict)
        for monomial, side in sides.items():
            for place, powers in timed(self._numerators(side).items()):
                j, offset = divmod(place, self._width)
                terms[j] |= {self._times(monomial, offset, k): c for k, c in powers.items()}
        if self._symbol is not None:
            unit = (0,) * field.ring.nvars()
            determinant = enumerate(self._interpolation.determinant.coeffs())
            bottom *= field.ring.from_dict({self._times(unit, 0, k): c for k, c in determinant})
        return {
            j: field.in_lowest_terms(field.ring.from_dict(top), bottom)
            for j, top in timed(terms.items())
        }

    def _numerators(self, side: dict[int, Powers]) -> dict[int, Powers]:
        if self._symbol is not None:
            return self._interpolation.numerators(side)
        solution = self._lifting.solve({i: from_flint(powers[0]) for i, powers in side.items()})
        return {j: {0: to_flint(value)} for j, value in solution.items()}

    def _times(self, monomial: Monomial, of_a: int, of_symbol: int) -> Monomial:
        exponents = [monomial[0] + of_a, *monomial[1:]]
        if self._symbol is not None:
            exponents[self._symbol] = of_symbol
        return tuple(exponents)

    @cached_property
    def _transposed(self) -> "ExtensionSolver":
        return ExtensionSolver(transposed_by_key(self._rows), self._prime)

    def solve_transposed(self, rhs: Sparse) -> Sparse:
        return self._transposed.solve(rhs)


class _Interpolation:
    """By Cramer's rule, the solution times the determinant is a polynomial of a known degree."""

    def __init__(self, rows: Mapping[int, Mapping[int, Powers]]) -> None:
        self._rows = {i: k for k, i in enumerate(rows)}
        self._columns = sorted({j for row in rows.values() for j in row})
        places = {j: k for k, j in enumerate(self._columns)}
        # In whole numbers, for which FLINT is several times as fast.
        self._scales, self._entries = [], []
        for k, row in enumerate(rows.values()):
            entries = {places[j]: _polynomial(powers) for j, powers in row.items()}
            self._scales.append(scale := math.lcm(*(int(p.denom()) for p in entries.values())))
            self._entries += [(k, j, (p * scale).numer()) for j, p in entries.items()]
        self._degree = sum(max(map(max, row.values())) for row in rows.values())
        points = list(islice(_whole_numbers(), self._degree + 1))
        [self.determinant] = _through(points, [[self._at(point).det()] for point in points])
        if not self.determinant:
            raise Singular

    def _at(self, point: int) -> Any:
        check_time()
        matrix: Any = flint.fmpz_mat(len(self._rows), len(self._columns))
        for i, j, entry in self._entries:
            matrix[i, j] = entry(point)
        return matrix

    def numerators(self, side: Mapping[int, Powers]) -> dict[int, Powers]:
        entries = [
            _polynomial(side.get(i, {})) * s for i, s in zip(self._rows, self._scales, strict=True)
        ]
        scale = math.lcm(*(int(entry.denom()) for entry in entries))
        entries = [(entry * scale).numer() for entry in entries]
        degree = self._degree + max(entry.degree() for entry in entries)
        points = list(islice(filter(self.determinant, _whole_numbers()), degree + 1))
        values = []
        for point in points:
            rhs = flint.fmpz_mat([[entry(point)] for entry in entries])
            values.append((self._at(point).solve(rhs) * self.determinant(point)).entries())
        found = zip(self._columns, _through(points, values), strict=True)
        return {j: dict(enumerate((top / scale).coeffs())) for j, top in found if top}


def _whole_numbers() -> Iterator[int]:
    return ((k + 1) // 2 * (-1) ** k for k in count())


def _polynomial(powers: Powers) -> Any:
    return fmpq_poly([powers.get(k, 0) for k in range(max(powers, default=-1) + 1)])


def _through(points: list[int], values: list[list[Any]]) -> list[Any]:
    """For each column of the values, the polynomial that takes them at the points, by Lagrange."""
    x, whole = fmpq_poly([0, 1]), fmpq_poly(1)
    for point in points:
        whole *= x - point
    others = (whole // (x - point) for point in timed(points))
    basis = fmpq_mat([(p / p(point)).coeffs() for p, point in zip(others, points, strict=True)])
    return list(map(fmpq_poly, (fmpq_mat(values).transpose() * basis).tolist()))


def _elements(values: Iterable[Value]) -> Iterator[Element]:
    return (value for value in values if isinstance(value, Element))


def _variables(elements: list[Element]) -> set[int]:
    """The positions of those that occur; a is the first."""
    parts = (part for element in timed(elements) for part in (element.top, element.bottom))
    return {k for part in parts for k, degree in enumerate(part.degrees()) if degree > 0}


def _over_one_bottom(field: Field, values: Sparse) -> tuple[dict[int, Polynomial], Polynomial]:
    bottom = field.one
    for element in _elements(values.values()):
        if element.bottom != bottom and not element.bottom.is_one():
            bottom = bottom * (element.bottom / bottom.gcd(element.bottom))
    return {
        k: v.top * (bottom / v.bottom) if isinstance(v, Element) else bottom * to_flint(v)
        for k, v in values.items()
    }, bottom
