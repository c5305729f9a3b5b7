"""sympy's relations as rows, and its symbols' assumptions as bounds."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from sympy.core.relational import Relational

from cpc_mp.adapters.linear_form import ONE, ZERO, LinearForm
from cpc_mp.adapters.linear_terms import Expression, SymbolicConversion, linear, shown
from cpc_mp.core.errors import InputError, InputWarning
from cpc_mp.core.text import printable, quoted
from cpc_mp.model.conversion import is_no_bound

_SIGNS = ("nonnegative", "nonpositive", "positive", "negative")


@dataclass(frozen=True)
class Quantified:
    """What `for_all` makes of sympy's relations."""

    relation: Expression
    t: Expression
    low: Any
    high: Any

    def __str__(self) -> str:
        ends = (
            word if end is None else end for word, end in (("-oo", self.low), ("oo", self.high))
        )
        return f"for_all({self.relation}, ({self.t}, {', '.join(map(str, ends))}))"


class Constraint(NamedTuple):
    coefficients: dict[Expression, Fraction]
    lower: Fraction | None
    upper: Fraction | None
    strict: bool = False
    over: Quantified | None = None


_IMPOSSIBLE = Constraint({}, Fraction(1), None)


def constraints_of(given: Any, convert: SymbolicConversion) -> dict[Expression, Constraint]:
    """Each scalar relation, once, in the order given."""
    found = {}
    for place, relation in _relations(given, "constraints"):
        if relation is sympy.false:
            # sympy has thrown the relation away, and a slip looks the same as a contradiction.
            warnings.warn(
                f"{place}: sympy evaluated it to False, so the model is infeasible. Besides a "
                "contradiction, Eq of unequal shapes and == inside And give False",
                InputWarning,
                stacklevel=4,
            )
            found[relation] = _IMPOSSIBLE
        elif isinstance(relation, Quantified):
            if convert.parameter is not None:
                raise InputError(f"{place}: a model with a parameter cannot take for_all")
            convert.parameter = relation.t
            found[relation] = _constraint(relation.relation, place, convert)._replace(over=relation)
            convert.parameter = None
        else:
            found[relation] = _constraint(relation, place, convert)
    return found


def assumed_bounds(variable: Expression) -> dict[str, Any]:
    """sympy turns `x >= 0` into True for a nonnegative x, so the assumption must be the bound."""
    facts = variable.assumptions0
    signs = {name: True for name in _SIGNS if facts.get(name)}
    implied = sympy.Dummy(rational=True, **signs).assumptions0
    if not facts.items() <= implied.items():
        if facts.get("integer"):
            advice = "cpc_mp has no integer variables"
            raise InputError(f"the symbol {shown(variable)} has integer=True: {advice}")
        raise InputError(
            f"{printable(sympy.srepr(variable))} has an assumption that a linear program cannot "
            "keep; use only real, rational, positive, negative, nonnegative, nonpositive or zero"
        )
    lower, upper = (ZERO if name in signs else None for name in _SIGNS[:2])
    return {"lower": lower, "upper": upper, "strict": "positive" in signs or "negative" in signs}


def quantified(relation: Any, t: Expression, low: Any, high: Any) -> Quantified | list[Any]:
    """Several relations give a list. sympy has used what is assumed of t, so that must be true."""
    assumed = assumed_bounds(t)
    for side, end, sign in (("lower", low, 1), ("upper", high, -1)):
        if assumed[side] is not None and (end is None or sympy.sympify(sign * end < 0)):
            raise InputError(f"the interval of {shown(t)} has values that its assumptions rule out")
    found = [
        part if part is sympy.false else Quantified(part, t, low, high)
        for _, part in _relations(relation, "for_all's relation")
    ]
    if any(isinstance(getattr(part, "relation", None), Quantified) for part in found):
        raise InputError("for_all takes one symbol, and cannot be nested")
    return found[0] if len(found) == 1 else found


def _relations(given: Any, place: str) -> Iterator[tuple[str, Expression]]:
    if isinstance(given, bool):
        raise InputError(
            f"{place} is Python's {given}, not a relation. "
            "== and != compare expressions at once; write Eq(left, right)"
        )
    if isinstance(given, sympy.And):
        for part in given.args:
            yield from _relations(part, place)
    elif isinstance(given, Relational):
        yield from _entrywise(given, place)
    elif given is sympy.false or isinstance(given, Quantified):
        yield place, given
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes | sympy.Expr):
        items = given.items() if isinstance(given, Mapping) else enumerate(given)
        for key, item in items:
            yield from _relations(item, f"{place}[{key!r}]")
    elif given is not sympy.true:
        text = shown(given) if isinstance(given, sympy.Basic) else quoted(type(given).__name__)
        raise InputError(f"{place}: expected <=, >=, <, >, Eq or an And of them, not {text}")


def _entrywise(relation: Expression, place: str) -> Iterator[tuple[str, Expression]]:
    shapes = {side.shape for side in relation.args if side.is_Matrix}
    if not shapes:
        yield place, relation
        return
    if len(shapes) > 1:
        raise InputError(
            f"{place}: the sides have shapes {relation.lhs.shape}, {relation.rhs.shape}"
        )
    height, width = shapes.pop()
    if not all(sympy.sympify(size).is_Integer for size in (height, width)):
        raise InputError(f"{place}: the shape ({height}, {width}) is not a pair of numbers")
    for i in range(height):
        for j in range(width):
            sides = (side[i, j] if side.is_Matrix else side for side in relation.args)
            yield f"{place}[{i}, {j}]", relation.func(*sides, evaluate=False)


def _constraint(relation: Expression, place: str, convert: SymbolicConversion) -> Constraint:
    if (sign := relation.rel_op) == "!=":
        raise InputError(f"{place} is {shown(relation)}: != is not a linear constraint")
    sign, is_strict = sign.ljust(2, "="), len(sign) == 1
    left, right = relation.args
    for finite, other, above in ((left, right, "<="), (right, left, ">=")):
        holds = sign != "==" and other.is_Number and is_no_bound(other, 1 if sign == above else -1)
        if holds or other in (sympy.oo, -sympy.oo):
            coefficients = linear(finite, place, convert).terms
            if holds:
                return Constraint(coefficients, None, None)
            return _IMPOSSIBLE._replace(coefficients=dict.fromkeys(coefficients, ZERO))
    plus, minus = linear(left, place, convert), linear(right, place, convert)
    constant, coefficients = LinearForm.sum([plus, minus.times(-ONE)])
    return Constraint(
        coefficients,
        None if sign == "<=" else -constant,
        None if sign == ">=" else -constant,
        is_strict,
    )
