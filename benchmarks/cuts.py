"""Rounds of cutting planes, each solved afresh and from the previous result, in one process.

python benchmarks/cuts.py [ROUNDS [MODEL ...]]
"""

import random
import sys
import time

import families

from cpc_mp import Row, solve

MODELS = ("gains-500", "level-500", "stock-500", "cover-500")


def local(result, rng):
    """The variables in use in one row, as for a cover or a rounding cut."""
    rows = [row for row in result.model.rows if not row.name.startswith("cut")]
    while not (used := [name for name in rng.choice(rows).coefficients if result.x[name] > 0]):
        pass
    return used


def scattered(result, rng):
    """Five from anywhere. Such cuts tie the whole model together, and each needs many pivots."""
    return rng.sample([name for name, value in result.x.items() if value > 0], 5)


def cut_off(result, name, columns, rng):
    """Ask the columns for a tenth less than they give now, rounded down."""
    entries = {column: rng.randint(1, 3) for column in columns}
    now = sum(a * result.x[column] for column, a in entries.items())
    return Row(name, entries, upper=9 * now // 10)


def timed(model, **options):
    start = time.perf_counter()
    result = solve(model, **options)
    return result, time.perf_counter() - start


def compare(name, choose, rounds):
    """A cut that leaves the model infeasible counts as a round, and is taken back."""
    rng, previous = random.Random(0), solve(families.build(name))
    rows, afresh, again = len(previous.model.rows), 0.0, 0.0
    for k in range(rounds):
        model = previous.model.with_rows(cut_off(previous, f"cut{k}", choose(previous, rng), rng))
        (cold, cold_seconds), (warm, seconds) = timed(model), timed(model, guess=previous)
        assert (warm.status, warm.objective) == (cold.status, cold.objective)
        afresh, again = afresh + cold_seconds, again + seconds
        previous = warm if warm.status == "optimal" else previous
    print(
        f"{name}, {choose.__name__} cuts ({len(previous.model.rows) - rows} kept): "
        f"{1000 * afresh / rounds:.0f} ms afresh, {1000 * again / rounds:.0f} ms from the previous "
        f"result, {afresh / again:.1f} times faster",
        flush=True,
    )


if __name__ == "__main__":
    for choose in (local, scattered):
        for name in sys.argv[2:] or MODELS:
            compare(name, choose, int(sys.argv[1]) if sys.argv[1:] else 200)
