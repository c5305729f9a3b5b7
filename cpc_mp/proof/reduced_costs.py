"""The checker's reduced costs and activities in lowest terms, for showing them."""

from fractions import Fraction

from cpc_mp.core.model import Model, Row, symbolic_data
from cpc_mp.core.numbers import fraction, lowest_terms
from cpc_mp.core.roundoff import unmarked
from cpc_mp.proof.certificate import has_sympy
from cpc_mp.proof.checker import (
    Values,
    Vector,
    scaled_activities,
    scaled_reduced_costs,
)

_ZERO = Fraction(0)


def reduced_costs(model: Model, costs: Values, y: Values) -> Values:
    """d = c - A'y. GMP reduces the fractions, since Python's own gcd is quadratic."""
    if symbolic_data(model) or has_sympy(y):
        from cpc_mp.proof.field_checker import symbolic_reduced_costs

        return symbolic_reduced_costs(model, costs, y)
    scaled = Vector.of(y)
    return in_lowest_terms(Vector(scaled_reduced_costs(model, costs, scaled), scaled.scale))


def activities(model: Model, x: Values) -> Values:
    """Ax."""
    if symbolic_data(model):
        from cpc_mp.proof.field_checker import symbolic_activities

        return symbolic_activities(model, x)
    scaled = Vector.of(x)
    sums = zip(model.rows, scaled_activities(model, scaled), strict=True)
    return in_lowest_terms(Vector({row.name: total for row, total in sums}, scaled.scale))


def optimal_activities(model: Model, sums: Vector, y: Values) -> Values:
    """From the checker's sums. A row that must be on one of its sides needs no gcd."""

    def side(row: Row) -> Fraction | None:
        if row.lower is not row.upper and (multiplier := y.get(row.name)):
            return row.lower if (multiplier.numerator > 0) != model.maximize else row.upper
        return row.lower if row.lower is row.upper else None

    values = {row.name: side(row) for row in model.rows}
    others = {name: sums.entries[name] for name, value in values.items() if value is None}
    found = in_lowest_terms(Vector(others, sums.scale))
    return {
        name: found[name] if value is None else unmarked(value) for name, value in values.items()
    }


def in_lowest_terms(vector: Vector) -> Values:
    """Equal entries are reduced once, and become one object."""
    distinct = [ratio for ratio in dict.fromkeys(vector.entries.values()) if ratio[0]]
    quotients = lowest_terms((top for top, _ in distinct), vector.scale)
    values = {
        ratio: fraction(quotient if ratio[1] == 1 else quotient / ratio[1])
        for ratio, quotient in zip(distinct, quotients, strict=True)
    }
    return {name: values.get(ratio, _ZERO) for name, ratio in vector.entries.items()}
