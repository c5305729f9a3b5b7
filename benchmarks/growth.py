"""Start-up, growth on sparse models, and FLINT against mpmath, each as a ratio in one run.

python benchmarks/growth.py
"""

import sys
import tempfile
import time
from itertools import islice
from pathlib import Path
from statistics import median

import families
from process import run, solve_command

from cpc_mp import iterates


def start_up():
    tiny = Path(__file__).parents[1] / "examples" / "plan.lp"
    commands = solve_command(tiny), [sys.executable, "-c", "import mpmath"]
    runs = [[run(command).seconds for command in commands] for _ in range(15)]
    ours, baseline = map(median, zip(*runs, strict=True))
    print(f"a tiny file: {ours:.3f} s, {ours / baseline:.1f} times `import mpmath`")


def sparse_growth(family, rows):
    """Each model is written by another process, since a child inherits this one's peak memory."""
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        for name in (f"{family}-{rows}", f"{family}-{10 * rows}"):
            path = Path(folder, f"{name}.mps")
            run([sys.executable, families.__file__, str(path)])
            runs.append(run(solve_command(path)))
            assert "optimal" in runs[-1].output
            print(f"{name}: {runs[-1].seconds:.2f} s, {runs[-1].megabytes:.0f} MB")
    small, large = runs
    time_ratio, memory_ratio = large.seconds / small.seconds, large.megabytes / small.megabytes
    print(f"  {time_ratio:.1f} times the time, {memory_ratio:.1f} times the memory")


def back_ends(count=3):
    model, seconds = families.build("packing-100"), {}
    for backend in ("mpmath", "flint"):
        points = iterates(model, algorithm="D4", dps=200, d=10**6, backend=backend)
        next(points)
        start = time.perf_counter()
        list(islice(points, count))
        seconds[backend] = (time.perf_counter() - start) / count
        print(f"D4, dense 100 x 200, 200 digits, {backend}: {seconds[backend]:.2f} s an iteration")
    print(f"  mpmath takes {seconds['mpmath'] / seconds['flint']:.1f} times as long")


if __name__ == "__main__":
    start_up()
    sparse_growth("stock", 4_000)
    sparse_growth("cover", 2_000)
    back_ends()
