"""Rounds of cutting planes, each solved afresh and from the previous result, in one process.

python benchmarks/cuts.py [ROUNDS [MODEL ...]]
"""

import random
import sys
import time

import families

from cpc_mp import Row, solve

MODELS = ("gains-500", "level-500", "stock-500", "cover-500")


def cut_off(result, name, rng):
    """Ask five of the variables in use for a tenth less than they give now, rounded down."""
    used = [column for column, value in result.x.items() if value > 0]
    entries = {column: rng.randint(1, 3) for column in rng.sample(used, 5)}
    now = sum(a * result.x[column] for column, a in entries.items())
    return Row(name, entries, upper=9 * now // 10)


def timed(model, **options):
    start = time.perf_counter()
    result = solve(model, **options)
    return result, time.perf_counter() - start


def compare(name, rounds):
    """A cut that leaves the model infeasible counts as a round, and is taken back."""
    rng, previous = random.Random(0), solve(families.build(name))
    afresh = again = 0.0
    for k in range(rounds):
        model = previous.model.with_rows(cut_off(previous, f"cut{k}", rng))
        (cold, cold_seconds), (warm, seconds) = timed(model), timed(model, guess=previous)
        assert (warm.status, warm.objective) == (cold.status, cold.objective)
        afresh, again = afresh + cold_seconds, again + seconds
        previous = warm if warm.status == "optimal" else previous
    print(
        f"{name}: {1000 * afresh / rounds:.1f} ms afresh, {1000 * again / rounds:.1f} ms from the "
        f"previous result, {afresh / again:.1f} times faster",
        flush=True,
    )


if __name__ == "__main__":
    for name in sys.argv[2:] or MODELS:
        compare(name, int(sys.argv[1]) if sys.argv[1:] else 200)
