"""Seeded small models of every awkward kind, and an independent exact solver for them."""

import random
from fractions import Fraction

import sympy
import z3

from cpc_mp import Column, Model, Row


def random_model(seed, size=6, spread=0):
    """Often degenerate, infeasible or unbounded. `spread` scatters entries over powers of ten."""
    rng = random.Random(seed)

    def number(zero_share=0.3):
        if rng.random() < zero_share:
            return Fraction(0)
        value = Fraction(rng.randint(-3, 3), rng.choice([1, 1, 1, 2, 3]))
        return value * Fraction(10) ** rng.choice([0, 0, rng.randint(-spread, spread)])

    def bounds(around, kinds):
        below, above = around - abs(number(0.6)), around + abs(number(0.6))
        return {
            "lower": (below, None),
            "upper": (None, above),
            "both": (below, above),
            "fixed": (around, around),
            "free": (None, None),
        }[rng.choice(kinds)]

    point = {f"x{j}": number(0.5) for j in range(rng.randint(1, size))}
    column_kinds = ["lower"] * 4 + ["upper", "both", "both", "fixed", "free", "free"]
    columns = [Column(name, number(), *bounds(at, column_kinds)) for name, at in point.items()]
    is_planted = rng.random() < 0.7
    rows = []
    for i in range(rng.randint(0, size)):
        entries = {name: number() for name in point}
        if rows and rng.random() < 0.25:
            first, second, weight = rng.choice(rows), rng.choice(rows), number()
            entries = {
                name: first.coefficients.get(name, 0) + weight * second.coefficients.get(name, 0)
                for name in point
            }
        at = sum(entries[name] * point[name] for name in point) + (0 if is_planted else number())
        row_kinds = ["lower", "upper", "fixed"] * 3 + ["both", "both", "free"]
        rows.append(Row(f"r{i}", entries, *bounds(at, row_kinds)))
    return Model(columns, rows, maximize=rng.random() < 0.5, constant=number())


def z3_answer(model):
    """(status, objective) by z3's exact optimiser."""
    x = {column.name: z3.Real(column.name) for column in model.columns}

    def linear(entries):
        return z3.Sum([z3.RealVal(0)] + [z3.RealVal(str(a)) * x[k] for k, a in entries.items()])

    optimiser = z3.Optimize()
    for item, entries in items_with_entries(model):
        for side, sign in (("lower", 1), ("upper", -1)):
            if (bound := getattr(item, side)) is not None:
                room = sign * (linear(entries) - z3.RealVal(str(bound)))
                optimiser.add(room > 0 if item.strict in (True, side) else room >= 0)
    cost = linear({column.name: column.cost for column in model.columns})
    goal = optimiser.maximize(cost) if model.maximize else optimiser.minimize(cost)
    if optimiser.check() == z3.unsat:
        return "infeasible", None
    if "oo" in str(goal.value()):
        return "unbounded", None
    _, value, epsilon = goal.upper_values() if model.maximize else goal.lower_values()
    status = "not_attained" if Fraction(epsilon.as_string()) else "optimal"
    return status, Fraction(value.as_string()) + model.constant


def items_with_entries(model):
    """Each column and row, with the coefficients of the quantity that it bounds."""
    return [(column, {column.name: 1}) for column in model.columns] + [
        (row, row.coefficients) for row in model.rows
    ]


def is_vertex_if_any(model, x):
    """The bounds that x meets span as much as all finite bounds do."""
    finite, active = [], []
    for item, entries in items_with_entries(model):
        gradient = [entries.get(column.name, 0) for column in model.columns]
        if item.lower is not None or item.upper is not None:
            finite.append(gradient)
        if sum(a * x[name] for name, a in entries.items()) in (item.lower, item.upper):
            active.append(gradient)
    n = len(model.columns)
    return sympy.Matrix(finite).rank() < n or sympy.Matrix(active).rank() == n
