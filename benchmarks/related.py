"""Many related solves of one model, in one process: each afresh, and from an earlier result.

python benchmarks/related.py stock-500 model.mps       names from families.py, or files
python benchmarks/related.py --variability model.mps   beside GLPK's loop, which needs swiglpk
"""

import argparse
import random
import time
from dataclasses import replace
from pathlib import Path

import families

from cpc_mp import Column, check, read, solve, variability


def one_cost(result, rng):
    """A column gets dearer or cheaper, by up to the size of a cost in use."""
    model = result.model
    size = abs(rng.choice([column.cost for column in model.columns if column.cost] or [1]))
    column = rng.choice(model.columns)
    return model.with_columns(replace(column, cost=column.cost + size * rng.randint(-9, 9) / 10))


def objective(result, rng):
    """One column is the whole objective, as in flux variability."""
    model = result.model
    costless = [replace(column, cost=0) for column in model.columns if column.cost]
    chosen = replace(rng.choice(model.columns), cost=rng.choice([1, -1]))
    return model.with_columns(*costless).with_columns(chosen)


def knock_out(result, rng):
    return result.model.with_columns(replace(rng.choice(result.model.columns), lower=0, upper=0))


def halved(result, rng):
    """A column in use may go only half as far from zero, so the answer must change."""
    name = rng.choice([name for name, value in result.x.items() if value])
    side = "upper" if result.x[name] > 0 else "lower"
    column = replace(result.model.column(name), **{side: result.x[name] / 2})
    return result.model.with_columns(column)


def one_side(result, rng):
    row = rng.choice(result.model.rows)
    lower, upper = (None if side is None else side + 1 for side in (row.lower, row.upper))
    return result.model.with_rows(replace(row, lower=lower, upper=upper))


def new_column(result, rng):
    """Most of one column in use and a little of another, at the first one's cost."""
    model = result.model
    first, second = rng.sample([name for name, value in result.x.items() if value], 2)
    entries = {
        row.name: row.coefficients.get(first, 0) + row.coefficients.get(second, 0) / 8
        for row in model.rows
        if first in row.coefficients or second in row.coefficients
    }
    column = Column("new column", model.column(first).cost, 0, abs(result.x[first]))
    return model.with_columns(column, coefficients={column.name: entries})


CHANGES = one_cost, objective, knock_out, halved, one_side, new_column


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def compare_changes(model, rounds):
    """Each change is made to the first model, and solved from the first result."""
    first, idle, checks = solve(model), [], []
    if first.status != "optimal":
        raise SystemExit(f"the model is {first.status}, and the changes need an optimum")
    print(f"{'change':12}{'afresh, ms':>12}{'with guess':>12}{'times faster':>14}")
    for change in CHANGES:
        rng, afresh, again = random.Random(0), 0.0, 0.0
        for _ in range(rounds):
            changed = change(first, rng)
            warm, seconds = timed(solve, changed, guess=first)
            cold, cold_seconds = timed(solve, changed)
            assert (warm.status, warm.objective) == (cold.status, cold.objective)
            afresh, again = afresh + cold_seconds, again + seconds
            if not warm.pivots and warm.status == "optimal":
                idle.append(seconds)
                checks.append(timed(check, changed, warm.certificate)[1])
        afresh, again = 1000 * afresh / rounds, 1000 * again / rounds
        print(f"{change.__name__:12}{afresh:12.1f}{again:12.1f}{afresh / again:14.1f}", flush=True)
    if idle:
        print(f"{len(idle)} needed no pivot: {sum(idle) / sum(checks):.2f} times their check")


def glpk_loop(model):
    """Each end by glp_simplex and then glp_exact, from the last basis, as cobrapy has it done."""
    import swiglpk as glpk

    def bounds(item):
        lower, upper = item.lower, item.upper
        if lower is None:
            kind = glpk.GLP_FR if upper is None else glpk.GLP_UP
        else:
            kind = glpk.GLP_LO if upper is None else glpk.GLP_FX if lower == upper else glpk.GLP_DB
        return kind, float(lower or 0), float(upper or 0)

    glpk.glp_term_out(glpk.GLP_OFF)
    lp, places = glpk.glp_create_prob(), {c.name: j for j, c in enumerate(model.columns, 1)}
    glpk.glp_add_cols(lp, len(model.columns))
    glpk.glp_add_rows(lp, len(model.rows))
    for j, column in enumerate(model.columns, 1):
        glpk.glp_set_col_bnds(lp, j, *bounds(column))
    for i, row in enumerate(model.rows, 1):
        glpk.glp_set_row_bnds(lp, i, *bounds(row))
        indices, values = glpk.intArray(len(places) + 1), glpk.doubleArray(len(places) + 1)
        for k, (name, entry) in enumerate(row.coefficients.items(), 1):
            indices[k], values[k] = places[name], float(entry)
        glpk.glp_set_mat_row(lp, i, len(row.coefficients), indices, values)
    ends = {name: [] for name in places}
    for cost in (1, -1):
        for name, j in places.items():
            glpk.glp_set_obj_coef(lp, j, cost)
            glpk.glp_simplex(lp, None)
            glpk.glp_exact(lp, None)
            is_optimal = glpk.glp_get_status(lp) == glpk.GLP_OPT
            ends[name].append(glpk.glp_get_col_prim(lp, j) if is_optimal else None)
            glpk.glp_set_obj_coef(lp, j, 0)
    return ends


def compare_variability(model):
    (ours, seconds), (theirs, peer_seconds) = timed(variability, model), timed(glpk_loop, model)
    pairs = [pair for name in ours for pair in zip(ours[name], theirs[name], strict=True)]
    near = sum(a == b if None in (a, b) else abs(a - b) <= 1e-6 * (1 + abs(a)) for a, b in pairs)
    print(
        f"variability: {seconds:.1f} s against GLPK's {peer_seconds:.1f} s, a ratio of "
        f"{seconds / peer_seconds:.2f}; {near} of {len(pairs)} ends agree to 1e-6"
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("models", metavar="NAME_OR_FILE", nargs="+")
    parser.add_argument("--rounds", type=int, default=40, help="of each kind of change")
    parser.add_argument("--variability", action="store_true", help="time that instead")
    arguments = parser.parse_args()
    for name in arguments.models:
        print(f"\n{name}")
        model = read(name) if Path(name).is_file() else families.build(name)
        if arguments.variability:
            compare_variability(model)
        else:
            compare_changes(model, arguments.rounds)


if __name__ == "__main__":
    main()
