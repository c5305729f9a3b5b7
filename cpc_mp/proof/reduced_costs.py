"""The checker's reduced costs and activities in lowest terms, for showing them."""

from collections.abc import Mapping
from fractions import Fraction

from cpc_mp.core.model import Model, Row, symbolic_data
from cpc_mp.core.numbers import fraction, lowest_terms
from cpc_mp.proof.certificate import has_sympy
from cpc_mp.proof.checker import Ratio, Values, Vector, scaled_dot, scaled_reduced_costs

_ZERO = Fraction(0)


def reduced_costs(model: Model, costs: Values, y: Values) -> Values:
    """d = c - A'y. GMP reduces the fractions, since Python's own gcd is quadratic."""
    if symbolic_data(model) or has_sympy(y):
        from cpc_mp.proof.field_checker import symbolic_reduced_costs

        return symbolic_reduced_costs(model, costs, y)
    scaled = Vector.of(y)
    return _in_lowest_terms(scaled_reduced_costs(model, costs, scaled), scaled.scale)


def activities(model: Model, x: Values, y: Values | None = None) -> Values:
    """Ax. With the `y` of a proved optimum, equations and rows with a multiplier need no sum."""
    if symbolic_data(model):
        from cpc_mp.proof.field_checker import symbolic_activities

        return symbolic_activities(model, x)
    scaled = Vector.of(x)

    def known(row: Row) -> Fraction | None:
        if y is not None and row.lower is not None and row.lower == row.upper:
            return row.lower
        if y is not None and (multiplier := y.get(row.name)):
            return row.lower if (multiplier.numerator > 0) != model.maximize else row.upper
        return None

    values = {row.name: known(row) for row in model.rows}
    unknown = (row for row in model.rows if values[row.name] is None)
    sums = {row.name: scaled_dot(row.coefficients, scaled) for row in unknown}
    found = _in_lowest_terms(sums, scaled.scale)
    return {name: found[name] if value is None else value for name, value in values.items()}


def _in_lowest_terms(ratios: Mapping[str, Ratio], scale: int) -> Values:
    """Each over the scale."""
    quotients = lowest_terms((top for top, _ in ratios.values()), scale)
    return {
        name: fraction(quotient if bottom == 1 else quotient / bottom) if quotient else _ZERO
        for (name, (_, bottom)), quotient in zip(ratios.items(), quotients, strict=True)
    }
