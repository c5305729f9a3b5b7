"""The generators that some formulas need.

Related atoms share one: the roots of one base, the cosines of one regular polygon, the powers of
one constant, and the logarithms of rationals, which are sums over primes.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import timed
from cpc_mp.core.errors import InputError, NoField
from cpc_mp.core.limits import MAX_CONSTANTS, MAX_POWER
from cpc_mp.fields.formula import (
    HALF,
    ONE,
    PI,
    ZERO,
    Formula,
    add,
    is_rational,
    kind,
    multiply,
    parts,
    scale_and_rest,
)
from cpc_mp.fields.roots import small_factors
from cpc_mp.fields.spelling import parse, text


class Atoms(NamedTuple):
    algebraic: tuple[Formula, ...]  # as they were written, each after those in its radicand
    constants: tuple[tuple[Formula, mpq], ...]  # each is a base to a rational power
    parameter: str | None

    @classmethod
    def of(cls, formulas: Iterable[Formula]) -> "Atoms":
        algebraic: dict[Formula, None] = {}
        exponents: dict[Formula, set[mpq]] = {}
        bases: dict[str, Formula] = {}
        names: set[str] = set()
        seen: dict[int, Formula] = {}  # long formulas share their parts, and are slow to hash
        too_many = NoField(f"the numbers hold over {MAX_CONSTANTS} transcendental constants")

        def visit(formula: Formula) -> None:
            formula = expanded(formula)
            if kind(formula) == "ball":
                raise NoField(f"this needs exact data, and {text(formula)} is a ball")
            if kind(formula) == "symbol":
                names.add(formula[1])
            elif found := as_constant(formula):
                base = bases.setdefault(identity_of(found[0]), found[0])
                exponents.setdefault(base, set()).add(abs(found[1]))
                if len(exponents) > MAX_CONSTANTS:
                    raise too_many
            elif is_algebraic_atom(formula):
                if kind(formula) == "^":
                    visit(formula[1])
                    formula = ("^", formula[1], mpq(1, formula[2].denominator))
                algebraic[formula] = None
            else:
                for part in parts(formula):
                    if not is_rational(part) and id(part) not in seen:
                        seen[id(part)] = part
                        visit(part)

        for formula in timed(formulas):
            visit(formula)
        constants = [(base, unit) for base, found in exponents.items() for unit in _units(found)]
        if len(constants) > MAX_CONSTANTS:
            raise too_many
        if len(names) > 1:
            raise InputError(f"there may be one parameter, not {', '.join(sorted(names))}")
        return cls(tuple(algebraic), tuple(constants), min(names, default=None))


def _units(exponents: set[mpq]) -> list[mpq]:
    """One of which all are multiples, unless that would make their degrees too high."""
    tops, bottoms = zip(*(map(int, e.as_integer_ratio()) for e in exponents), strict=True)
    unit = mpq(math.gcd(*tops), math.lcm(*bottoms))
    return [unit] if max(exponents) <= unit * MAX_POWER // 10 else sorted(exponents, reverse=True)


def turns(formula: Formula) -> mpq | None:
    """k/n in [0, 1/2], if the formula is cos(2 pi k/n) or the equal sine."""
    if kind(formula) not in ("cos", "sin"):
        return None
    scale, rest = scale_and_rest(formula[1])
    if rest != PI and scale:
        return None
    share = (scale if kind(formula) == "cos" else HALF - scale) / 2 % 1
    return min(share, 1 - share)


def is_algebraic_atom(formula: Formula) -> bool:
    if kind(formula) == "^":
        return formula[2].denominator != 1 and _is_algebraic(formula[1])
    return kind(formula) == "root" or turns(formula) is not None


def _is_algebraic(formula: Formula) -> bool:
    formula = expanded(formula)
    if kind(formula) in ("rational", "+", "*", "^"):
        return all(map(_is_algebraic, parts(formula)))
    return is_algebraic_atom(formula)


def as_constant(formula: Formula) -> tuple[Formula, mpq] | None:
    """Its base and exponent, if it is taken to be transcendental and is no sum or product."""
    base, exponent = (expanded(formula[1]), formula[2]) if kind(formula) == "^" else (formula, ONE)
    is_compound = kind(base) in ("+", "*", "^") and exponent.denominator == 1
    if is_compound or kind(base) == "symbol" or not exponent or _is_algebraic(base):
        return None
    return base, exponent


@lru_cache(4096)
def identity_of(constant: Formula) -> str:
    """The same for a constant that has been read back, with its terms in another order."""
    return text(parse(text(constant)))


def expanded(formula: Formula) -> Formula:
    """A logarithm as a sum over its factors, and any other formula as it is."""
    return _logarithm(formula[1]) if kind(formula) == "log" else formula


@lru_cache(1024)
def _logarithm(x: Formula) -> Formula:
    if is_rational(x) and x > 0:
        powers = small_factors(int(x.numerator))
        powers += [(prime, -count) for prime, count in small_factors(int(x.denominator))]
        return add(ZERO, *(multiply(mpq(count), ("log", mpq(prime))) for prime, count in powers))
    if kind(x) == "exp":
        return x[1]
    if kind(x) == "^" and _is_plainly_positive(x[1]):
        return multiply(x[2], _logarithm(x[1]))
    if kind(x) == "*" and all(map(_is_plainly_positive, x[1:])):
        return add(*map(_logarithm, x[1:]))
    return ("log", x)


def _is_plainly_positive(x: Formula) -> bool:
    if kind(x) == "^":
        return _is_plainly_positive(x[1])
    return bool(x > 0) if is_rational(x) else kind(x) in ("pi", "exp")
