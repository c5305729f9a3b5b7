"""Rounds of cutting planes, each solved afresh and from the previous result, in one process.

python benchmarks/cuts.py [ROUNDS]
"""

import random
import sys
import time

import families

from cpc_mp import Column, Model, Row, solve

ROWS = 500


def packing(rows):
    """Integer packing with six entries a column, at random: a basis has a large core."""
    rng = random.Random(rows)
    columns = [Column(f"x{j}", rng.randint(10, 99), 0, 10) for j in range(2 * rows)]
    entries = [{} for _ in range(rows)]
    for column in columns:
        for i in rng.sample(range(rows), 6):
            entries[i][column.name] = rng.randint(1, 9)
    limits = [Row(f"r{i}", row, upper=rng.randint(50, 150)) for i, row in enumerate(entries)]
    return Model(columns, limits, maximize=True)


def cut_off(result, name, rng):
    """Ask a few of the variables in use for a tenth less than they give now."""
    used = [column for column, value in result.x.items() if value > 0]
    entries = {column: rng.randint(1, 3) for column in rng.sample(used, 5)}
    now = sum(a * result.x[column] for column, a in entries.items())
    return Row(name, entries, upper=9 * now // 10)


def compare(label, model, rounds):
    rng, previous = random.Random(0), solve(model)
    afresh = warm = 0.0
    pivots = [0, 0]
    for k in range(rounds):
        model = model.with_rows(cut_off(previous, f"cut{k}", rng))
        start = time.perf_counter()
        cold = solve(model)
        middle = time.perf_counter()
        previous = solve(model, guess=previous)
        afresh, warm = afresh + middle - start, warm + time.perf_counter() - middle
        assert (previous.status, previous.objective) == ("optimal", cold.objective)
        pivots = [pivots[0] + cold.pivots, pivots[1] + previous.pivots]
    print(
        f"{label}: {1000 * afresh / rounds:.1f} ms and {pivots[0] / rounds:.0f} pivots afresh, "
        f"{1000 * warm / rounds:.1f} ms and {pivots[1] / rounds:.0f} from the previous result: "
        f"{afresh / warm:.1f} times faster"
    )


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    compare("packing", packing(ROWS), count)
    compare("stock", families.stock(ROWS), count)
