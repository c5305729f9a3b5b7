"""Time an enclosure beside the exact answer to the same model rounded to doubles.

python benchmarks/enclosures.py
"""

import random
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import families
from process import run, solve_command
from sympy import Rational, besselj

from cpc_mp import Column, Model, Row, ball, solve, write


def bessel_fit(number, points=500, degree=20):
    """The least uniform error of a polynomial against J_0 on [0, 10]."""
    rows = []
    for i in range(points):
        t = Rational(10 * i, points - 1)
        powers, value = {f"a{k}": t**k for k in range(degree + 1)}, number(besselj(0, t))
        rows += [
            Row(f"lo{i}", powers | {"e": 1}, value),
            Row(f"hi{i}", powers | {"e": -1}, None, value),
        ]
    return Model([*(Column(name, 0, None) for name in powers), Column("e", 1)], rows)


def measured(name, number):
    """With each number but 1 and -1 moved by up to 1%, as a measurement would be."""
    rng = random.Random(0)

    def new(value):
        return value if abs(value) == 1 else number(float(value) * rng.uniform(1, 1.01))

    return families.with_numbers(families.build(name), new)


def seconds(build, path):
    """Of `solve` on a fresh model, and of the command on its file."""
    times = []
    for model in (build(), build()):
        start = time.perf_counter()
        status = solve(model).status
        times.append(time.perf_counter() - start)
    write(model, path)
    return status, min(times), min(run(solve_command(path)).seconds for _ in range(2))


def main():
    warnings.simplefilter("ignore")
    cases = {"Bessel fit": (bessel_fit, lambda constant: constant)}
    for name in ("stock-1000", "cover-1000", "gains-1000"):
        cases[name] = (
            (lambda number, n=name: measured(n, number)),
            lambda a: ball(a, f"{abs(a) * 1e-9:.1e}"),
        )
    print(f"{'':22} solve, s  rounded ratio  command  rounded ratio")
    with tempfile.TemporaryDirectory() as folder:
        for name, (build, number) in cases.items():
            status, *ours = seconds(partial(build, number), Path(folder, "m.lp"))
            _, *rounded = seconds(partial(build, float), Path(folder, "m.lp"))
            pairs = (f"{a:9.2f}{b:9.2f}{a / b:6.1f}" for a, b in zip(ours, rounded, strict=True))
            print(f"{name:12}{status:10}{''.join(pairs)}", flush=True)


if __name__ == "__main__":
    main()
