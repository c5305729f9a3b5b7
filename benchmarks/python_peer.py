"""Solve one file with sympy's simplex or with HiGHS, and print the status and the objective.

python benchmarks/python_peer.py sympy|highs FILE
"""

import math
import sys

from cpc_mp import read


def with_sympy(model, costs):
    from sympy import Matrix
    from sympy.solvers.simplex import InfeasibleLPError, UnboundedLPError, linprog

    # Every variable is x >= 0 there, so one that may be negative enters as a difference.
    parts = [(c, 1) for c in model.columns]
    parts += [(c, -1) for c in model.columns if c.lower is None or c.lower < 0]
    a, b = [], []
    for item in (*model.rows, *model.columns):
        entries = getattr(item, "coefficients", {item.name: 1})
        for side, bound in ((-1, item.lower), (1, item.upper)):
            is_implied = side == -1 and bound == 0 and not hasattr(item, "coefficients")
            if bound is not None and not is_implied:
                a.append([side * sign * entries.get(c.name, 0) for c, sign in parts])
                b.append(side * bound)
    try:
        value, _ = linprog(Matrix([[sign * costs[c.name] for c, sign in parts]]), a, b)
    except InfeasibleLPError:
        return "infeasible", None
    except UnboundedLPError:
        return "unbounded", None
    return "optimal", value


def with_highs(model, costs):
    from scipy.optimize import milp
    from scipy.sparse import dok_array

    def bounds(items):
        return (
            [-math.inf if item.lower is None else float(item.lower) for item in items],
            [math.inf if item.upper is None else float(item.upper) for item in items],
        )

    index = {name: j for j, name in enumerate(costs)}
    a = dok_array((len(model.rows), len(index)))
    for i, row in enumerate(model.rows):
        for name, value in row.coefficients.items():
            a[i, index[name]] = float(value)
    c = [float(cost) for cost in costs.values()]
    result = milp(c, bounds=bounds(model.columns), constraints=(a, *bounds(model.rows)))
    status = {0: "optimal", 2: "infeasible", 3: "unbounded"}.get(result.status, "failed")
    return "refused" if "Model error" in result.message else status, result.fun


def main(peer, path):
    sys.set_int_max_str_digits(0)
    model = read(path)
    sense = -1 if model.maximize else 1
    costs = {column.name: sense * column.cost for column in model.columns}
    status, value = {"sympy": with_sympy, "highs": with_highs}[peer](model, costs)
    print(status, sense * value + model.constant if status == "optimal" else "")


if __name__ == "__main__":
    main(*sys.argv[1:])
