"""An oracle for the checker: the conditions as a textbook has them, with no thought of speed."""

from math import inf

from cpc_mp import Row


def is_proof(model, claim):
    items = [*model.rows, *model.columns]
    costs = {column.name: column.cost for column in model.columns}
    sense = -1 if model.maximize else 1

    def dot(coefficients, x):
        return sum(a * x.get(name, 0) for name, a in coefficients.items())

    def value(item, x):
        return dot(item.coefficients, x) if isinstance(item, Row) else x.get(item.name, 0)

    def ends(item):
        return -inf if item.lower is None else item.lower, inf if item.upper is None else item.upper

    def least(c, y):
        """Of y'(Ax) + (c - A'y)'x within the bounds."""
        d = {j: c.get(j, 0) for j in costs}
        for row in model.rows:
            d |= {j: d[j] - a * y.get(row.name, 0) for j, a in row.coefficients.items()}
        weights = [(y if isinstance(item, Row) else d).get(item.name, 0) for item in items]
        return sum(w * ends(item)[w < 0] for w, item in zip(weights, items, strict=True) if w)

    is_feasible = all(ends(item)[0] <= value(item, claim.x) <= ends(item)[1] for item in items)
    if (claim.objective is not None) != (claim.status in ("optimal", "bound")):
        return False
    if claim.status == "infeasible" and claim.crossed:
        kind, name = claim.crossed
        lower, upper = ends(model.row(name) if kind == "row" else model.column(name))
        return lower > upper
    if claim.status == "infeasible":
        return least({}, claim.y) > 0
    if claim.status == "unbounded":
        rates = [(value(item, claim.ray), item) for item in items]
        is_free = all(abs(ends(item)[rate > 0]) == inf for rate, item in rates if rate)
        return is_feasible and is_free and sense * dot(costs, claim.ray) < 0
    target = claim.objective - model.constant
    signed = ({name: sense * v for name, v in each.items()} for each in (costs, claim.y))
    is_attained = is_feasible and dot(costs, claim.x) == target
    return least(*signed) >= sense * target and (is_attained or claim.status == "bound")
