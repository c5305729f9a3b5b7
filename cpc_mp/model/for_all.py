"""A constraint that holds for all t in an interval, and the polynomials that it comes to."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError, placed
from cpc_mp.core.limits import MAX_FOR_ALL_DEGREE
from cpc_mp.core.rationals import Exact, Number, fraction
from cpc_mp.core.text import quoted
from cpc_mp.fields.formula import ONE, Formula, is_rational, kind, parts, symbols
from cpc_mp.fields.polynomials import Polynomial, divided, gcd_of, is_nonnegative, plus, times
from cpc_mp.model.conversion import Conversion
from cpc_mp.model.items import Row

Ratio = tuple[Polynomial, Polynomial]  # with a monic denominator
_ONE = [ONE]


@dataclass(frozen=True)
class ForAll:
    """A `row` whose numbers are functions of the symbol `t`, for all t from `low` to `high`.

    None is an infinite end. `sides` has what is >= 0 for each side of the row, once that has been
    multiplied by the `denominator`: polynomials by column, and under "" the one without a column.
    """

    row: Row
    t: str
    low: Exact | None
    high: Exact | None
    sides: Mapping[str, Mapping[str, Polynomial]] = field(compare=False, repr=False)
    denominator: Polynomial = field(compare=False, repr=False)

    @classmethod
    def of(cls, row: Row, t: str, low: Number, high: Number) -> "ForAll":
        with placed(f"row {quoted(row.name)}"):
            if row.strict:
                raise InputError("a constraint for all t takes <=, >= or an equation, not < or >")
            ends = Conversion().bounds(low, high, f"the interval of {t}")
            return cls(row, t, *ends, *_cleared(row, t, ends))

    @property
    def name(self) -> str:
        return self.row.name

    def renamed(self, name: str, columns: Mapping[str, str]) -> "ForAll":
        entries = {columns[j]: a for j, a in self.row.coefficients.items()}
        sides = {s: {j and columns[j]: p for j, p in ps.items()} for s, ps in self.sides.items()}
        return replace(self, row=replace(self.row, name=name, coefficients=entries), sides=sides)

    def numbers(self) -> Iterator[Exact | None]:
        yield from (self.low, self.high, *self.denominator)
        yield from (a for side in self.sides.values() for p in side.values() for a in p)


def _cleared(
    row: Row, t: str, ends: tuple[Any, Any]
) -> tuple[dict[str, dict[str, Polynomial]], Polynomial]:
    from cpc_mp.fields.extension import extension_of
    from cpc_mp.fields.sympy_numbers import formula_of, to_sympy

    sides = {side: v for side in ("lower", "upper") if (v := getattr(row, side)) is not None}
    entries = {name: formula_of(a) for name, a in row.coefficients.items()}
    bounds = {side: formula_of(value) for side, value in sides.items()}
    limits = [None if end is None else formula_of(end) for end in ends]
    if any(map(symbols, filter(None, limits))):
        raise InputError(f"the ends of the interval of {t} must be numbers")
    formulas = [*entries.values(), *bounds.values(), *filter(None, limits)]
    numbers = extension_of(constant for formula in formulas for constant in _constants(formula, t))
    if not numbers.is_algebraic:
        raise InputError("a constraint for all t needs rational or algebraic numbers")
    low, high = (limit and numbers.evaluate(limit) for limit in limits)
    if low is not None and high is not None and low >= high:
        raise InputError(f"the interval of {t} is empty or one point; its lower end comes first")

    def ratio(formula: Formula) -> Ratio:
        if kind(formula) == "symbol":
            return [0, ONE], _ONE
        if kind(formula) in ("+", "*") or (kind(formula) == "^" and symbols(formula)):
            return _combined(formula, list(map(ratio, parts(formula))))
        return plus([], [numbers.evaluate(formula)]), _ONE

    ratios = {formula: ratio(formula) for formula in (*entries.values(), *bounds.values())}
    common: Polynomial = _ONE
    for _, below in ratios.values():
        common = _within_limit(times(common, divided(below, gcd_of(common, below))[0]))
    signs = (s for s in (1, -1) if is_nonnegative(plus([], common, s), low, high, check_time))
    if not (sign := next(signs, 0)):
        raise InputError(f"a denominator is zero inside the interval of {t}; split the interval")

    def cleared(formula: Formula, factor: int) -> Polynomial:
        above, below = ratios[formula]
        p = _within_limit(times(plus([], divided(common, below)[0], sign * factor), above))
        values = (numbers.formula(ONE * a) for a in p)
        return tuple(fraction(a) if is_rational(a) else to_sympy(a) for a in values)

    ratios[ONE] = _ONE, _ONE
    found = {}
    for side, bound in bounds.items():
        factor = 1 if side == "lower" else -1
        found[side] = {name: cleared(a, factor) for name, a in entries.items()}
        found[side][""] = cleared(bound, -factor)
    return found, cleared(ONE, 1)


def _constants(formula: Formula, t: str) -> Iterator[Formula]:
    if kind(formula) == "symbol":
        if formula[1] != t:
            raise InputError(f"it depends on {formula[1]}, but holds for all {t}")
    elif kind(formula) in ("+", "*") or symbols(formula):
        for part in parts(formula):
            yield from _constants(part, t)
    elif not is_rational(formula):
        yield formula


def _combined(formula: Formula, ratios: list[Ratio]) -> Ratio:
    """The sum, the product or the power of rational functions."""
    check_time()
    above, below = ratios[0]
    if kind(formula) == "^":
        if formula[2] < 0 and not above:
            raise InputError("it divides by zero")
        if formula[2] < 0:
            above, below = (plus([], p, ONE / above[-1]) for p in (below, above))
        _within_limit(range((max(len(above), len(below)) - 1) * abs(int(formula[2])) + 1))
        if (above, below) == ([0, ONE], _ONE):
            return [0] * int(formula[2]) + _ONE, _ONE
        ratios = [(above, below)] * abs(int(formula[2]))
    for top, bottom in ratios[1:]:
        if kind(formula) != "+":
            above, below = times(above, top), times(below, bottom)
        elif bottom == below:
            above = plus(above, top)
        else:
            shared = gcd_of(below, bottom)
            own, other = divided(below, shared)[0], divided(bottom, shared)[0]
            above, below = plus(times(above, other), times(top, own)), times(below, other)
        _within_limit(above), _within_limit(below)
    return above, below


def _within_limit(p: Polynomial) -> Polynomial:
    if len(p) > MAX_FOR_ALL_DEGREE + 1:
        raise InputError(f"its degree is beyond the limit of {MAX_FOR_ALL_DEGREE}")
    return p
