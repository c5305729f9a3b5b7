"""Programs whose data come from numpy's arithmetic, and depend on each other but for its rounding.

Each takes a generator, a size and a type of float. It gives the arguments of `linprog`, with the
bounds as pairs.
"""

import numpy as np

FREE = (None, None)


def shares(rng, kind, *shape):
    weights = (rng.random(shape) + 0.05).astype(kind)
    return weights / weights.sum(axis=-1, keepdims=True)


def incidence(rng, n, kind):
    """Of a ring, both ways round, with chords."""
    arcs = [(i, (i + step) % n) for i in range(n) for step in (1, -1, int(rng.integers(2, n)))]
    matrix = np.zeros((n, len(arcs)), kind)
    for k, (tail, head) in enumerate(arcs):
        matrix[tail, k], matrix[head, k] = 1, -1
    return matrix


def flow(rng, n, kind):
    """Supplies that add up to zero, since their mean was taken off."""
    matrix, supply = incidence(rng, n, kind), rng.normal(size=n).astype(kind)
    return {"c": rng.integers(1, 9, 3 * n), "A_eq": matrix, "b_eq": supply - supply.mean()}


def prices(rng, n, kind):
    """Its dual, in which all prices may rise together."""
    primal = flow(rng, n, kind)
    return {"c": -primal["b_eq"], "A_ub": primal["A_eq"].T, "b_ub": primal["c"], "bounds": FREE}


def occupation(rng, n, kind, total="eq"):
    """The long-run shares of a decision process with three actions."""
    balance = np.repeat(np.eye(n, dtype=kind), 3, axis=1) - shares(rng, kind, 3 * n, n).T
    given = {"c": -rng.integers(1, 9, 3 * n), "A_eq": balance, "b_eq": np.zeros(n, kind)}
    if total == "ub":
        return given | {"A_ub": np.ones((1, 3 * n), kind), "b_ub": np.ones(1, kind)}
    ones = np.ones((1, 3 * n), kind)
    return given | {"A_eq": np.vstack([balance, ones]), "b_eq": np.eye(n + 1, dtype=kind)[n]}


def circulation(rng, n, kind):
    """The same with a total of at most 1, so that rounding leaves x = 0."""
    return occupation(rng, n, kind, "ub")


def bias(rng, n, kind):
    """The dual of `occupation`."""
    primal = occupation(rng, n, kind)
    return {"c": -primal["b_eq"], "A_ub": primal["A_eq"].T, "b_ub": primal["c"], "bounds": FREE}


def low_rank(rng, n, kind, rank=3):
    return rng.normal(size=(n, rank)).astype(kind) @ rng.normal(size=(rank, n + 2)).astype(kind)


def redundant(rng, n, kind):
    """Equations of which only three are independent."""
    matrix = low_rank(rng, n, kind)
    side = matrix @ rng.random(n + 2).astype(kind)
    return {"c": rng.integers(1, 9, n + 2), "A_eq": matrix, "b_eq": side}


def collinear_fit(rng, n, kind):
    """Least absolute deviations, with features of which only three are independent."""
    features, data = low_rank(rng, n, kind).T, rng.normal(size=n + 2).astype(kind)
    minus = -np.eye(n + 2, dtype=kind)
    return {
        "c": np.r_[np.zeros(n), np.ones(n + 2)],
        "A_ub": np.block([[features, minus], [-features, minus]]),
        "b_ub": np.r_[data, -data],
        "bounds": FREE,
    }


def full_budget(rng, n, kind):
    """Caps that add up to the total."""
    bounds = [(0, cap) for cap in shares(rng, kind, n)]
    return {"c": rng.normal(size=n), "A_eq": np.ones((1, n)), "b_eq": [1], "bounds": bounds}


def remainder(rng, n, kind):
    """Demands in tenths, and last what is left of 1, which is meant to be 0."""
    tenths = (rng.multinomial(10, np.ones(n) / n) / 10).astype(kind)
    left = kind(1)
    for tenth in tenths:
        left -= tenth
    matrix = np.vstack([np.eye(n + 1), np.ones(n + 1)])
    return {"c": rng.integers(1, 9, n + 1), "A_eq": matrix, "b_eq": np.r_[tenths, left, kind(1)]}


def clashing(rng, n, kind):
    """Dependent equations in free variables, whose sides do not agree: infeasible."""
    given = redundant(rng, n, kind) | {"c": np.zeros(n + 2), "bounds": FREE}
    return given | {"b_eq": rng.normal(size=n).astype(kind)}


def open_line(rng, n, kind):
    """Dependent columns, along whose dependence the objective falls: unbounded."""
    matrix = low_rank(rng, n, kind).T
    return {
        "c": rng.normal(size=n),
        "A_ub": np.vstack([matrix, -matrix]),
        "b_ub": np.ones(2 * n + 4, kind),
        "bounds": FREE,
    }


WITH_OPTIMUM = (flow, prices, occupation, circulation, bias, redundant, collinear_fit)
WITH_OPTIMUM += (full_budget, remainder)
