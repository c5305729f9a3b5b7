"""Generated models for the benchmarks. A name is a family, its size and any seed: `gains-500-3`.

python benchmarks/families.py cauchy-40.mps    writes one
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import comb
from pathlib import Path

from cpc_mp import Column, Model, Row, write


def cauchy(n):
    """Rows 1 / (2i + 3j + 1), nearly dependent. The costs make x_j = 1 + j mod 3 the optimum."""
    a = [{f"x{j}": Fraction(1, 2 * i + 3 * j + 1) for j in range(n)} for i in range(n)]
    columns = [Column(f"x{j}", sum(row[f"x{j}"] for row in a)) for j in range(n)]
    rows = [
        Row(f"r{i}", row, upper=sum(row[f"x{j}"] * (1 + j % 3) for j in range(n)))
        for i, row in enumerate(a)
    ]
    return Model(columns, rows, maximize=True)


def runge(degree):
    """The polynomial nearest to 1 / (1 + 4 t^2) on a grid of [0, 1], in powers of t."""
    columns = [Column(f"a{j}", 0, None) for j in range(degree + 1)] + [Column("error", 1, None)]
    rows = []
    for k in range(6 * degree + 1):
        t = Fraction(k, 6 * degree)
        powers, value = {f"a{j}": t**j for j in range(degree + 1)}, 1 / (1 + 4 * t * t)
        rows.append(Row(f"above{k}", powers | {"error": 1}, lower=value))
        rows.append(Row(f"below{k}", powers | {"error": -1}, upper=value))
    return Model(columns, rows)


def sandwich(points, degree=10):
    """Tall: a polynomial that has the first 67 bits of t / (1 - t), on a grid of small t."""
    rows = []
    for k in range(1, points + 1):
        t = Fraction(k, 128 * points)
        powers, value = {f"a{j}": t**j for j in range(1, degree + 1)}, t / (1 - t)
        low = Fraction(value * 2**67 // 1, 2**67)
        rows.append(Row(f"above{k}", powers, lower=low))
        rows.append(Row(f"below{k}", powers, upper=low + Fraction(1, 2**67)))
    return Model([Column(f"a{j}", 1, None) for j in range(1, degree + 1)], rows)


def ternary(n):
    """Delsarte's bound on ternary codes of length n and distance n / 4."""
    distances = range(n // 4, n + 1)

    def krawtchouk(k, w):
        return sum((-1) ** j * 2 ** (k - j) * comb(w, j) * comb(n - w, k - j) for j in range(k + 1))

    rows = [
        Row(f"k{k}", {f"w{w}": krawtchouk(k, w) for w in distances}, lower=-krawtchouk(k, 0))
        for k in range(1, n + 1)
    ]
    return Model([Column(f"w{w}", 1) for w in distances], rows, maximize=True)


def moments(order):
    """The most mass that can lie above 2/3, given the first moments of a uniform grid."""
    grid = {f"p{k}": Fraction(k, 5 * order) for k in range(5 * order + 1)}
    rows = []
    for power in range(order + 1):
        entries = {name: t**power for name, t in grid.items()}
        mean = sum(entries.values()) / len(grid)
        rows.append(Row(f"m{power}", entries, mean, mean))
    columns = [Column(name, int(3 * t > 2)) for name, t in grid.items()]
    return Model(columns, rows, maximize=True)


def packing(m):
    """m dense rows on 2m columns: easy in floats, but the exact answer is long."""
    rng = random.Random(m)
    columns = [Column(f"x{j}", rng.randint(1, 999)) for j in range(2 * m)]
    rows = []
    for i in range(m):
        entries = {column.name: rng.randint(-999, 999) for column in columns}
        total = sum(entries.values())
        rows.append(Row(f"r{i}", entries, total, total))
    return Model(columns, rows)


def stock(rows):
    """Sparse: three products share one machine, and are stored from period to period."""
    rng, columns, constraints = random.Random(rows), [], []
    for t in range(rows // 4):
        for p in range(3):
            columns.append(Column(f"make{p}_{t}", rng.randint(10, 20)))
            columns.append(Column(f"buy{p}_{t}", rng.randint(40, 50)))
            columns.append(Column(f"keep{p}_{t}", rng.randint(1, 3), 0, 40))
            flow = {f"make{p}_{t}": 1, f"buy{p}_{t}": 1, f"keep{p}_{t}": -1}
            demand = rng.randint(0, 30)
            earlier = {f"keep{p}_{t - 1}": 1} if t else {}
            constraints.append(Row(f"demand{p}_{t}", flow | earlier, demand, demand))
        hours = {f"make{p}_{t}": p + 2 for p in range(3)}
        constraints.append(Row(f"machine{t}", hours, upper=rng.randint(100, 180)))
    return Model(columns, constraints)


def cover(rows):
    """Sparse and highly degenerate: cover each run of four cells on a ring at the least cost."""
    rng = random.Random(rows)
    columns = [Column(f"x{j}", rng.randint(1, 2)) for j in range(rows)]
    runs = [{f"x{(i + k) % rows}": 1 for k in range(4)} for i in range(rows)]
    return Model(columns, [Row(f"r{i}", run, lower=1) for i, run in enumerate(runs)])


def _network(nodes, rng, gain, price):
    """Arcs that lose or gain on the way, and at each node a demand, a dear supply and a drain."""
    columns, balance = [], [{} for _ in range(nodes)]
    for k in range(2 * nodes):
        tail = k % nodes
        head = (tail + rng.choice([1, 2, 3, rng.randrange(1, nodes)])) % nodes
        columns.append(Column(f"arc{k}", price(), 0, rng.choice([None, rng.randint(1, 20)])))
        balance[tail][f"arc{k}"], balance[head][f"arc{k}"] = -1, gain()
    for i, row in enumerate(balance):
        columns += [Column(f"buy{i}", 10 * price()), Column(f"drain{i}", price())]
        row |= {f"buy{i}": 1, f"drain{i}": -1}
    demands = [rng.choice([0, 0, -1, 1]) * rng.randint(1, 9) for _ in balance]
    return columns, [Row(f"node{i}", row, demands[i], demands[i]) for i, row in enumerate(balance)]


def gains(nodes, seed=0):
    """Multiscale: a network whose gains and prices span 24 orders of magnitude."""
    rng = random.Random(seed)

    def size():
        return rng.randint(1, 99) * Fraction(10) ** rng.randint(-12, 12)

    return Model(*_network(nodes, rng, size, size))


def level(nodes, seed=0):
    """Tied: a network of equal prices, but for differences of 1e-40."""
    rng = random.Random(seed)
    return Model(*_network(nodes, rng, lambda: 1, lambda: 1 + Fraction(rng.randrange(99), 10**40)))


def echo(rows, seed=0):
    """Nearly dependent: one row in three is a blend of two balances, rounded to doubles."""
    rng = random.Random(seed)
    columns, balances = _network(2 * rows // 3, rng, lambda: rng.uniform(0.5, 1), rng.random)
    blends = []
    for k in range(rows - len(balances)):
        first, second = rng.sample(balances, 2)
        p, q = first.coefficients, second.coefficients
        entries = {name: 0.3 * p.get(name, 0) + 0.7 * q.get(name, 0) for name in p | q}
        blends.append(Row(f"blend{k}", entries, lower=0.3 * first.lower + 0.7 * second.lower))
    return Model(columns, balances + blends)


def ladder(rungs):
    """A Markov chain: the mean time to climb a ladder, where each slip costs up to three rungs."""
    rows = []
    for k in range(rungs):
        entries = Counter({f"t{k}": Fraction(1)})
        for target in (k + 1, max(k - 1, 0), max(k - 3, 0)):
            entries[f"t{target}"] -= Fraction(1, 3)
        del entries[f"t{rungs}"]
        rows.append(Row(f"rung{k}", entries, lower=1))
    return Model([Column(f"t{k}", int(k == 0)) for k in range(rungs)], rows)


DENSE = (cauchy, runge, sandwich, ternary, moments, packing)
SPARSE = (stock, cover, gains, level, echo, ladder)
FAMILIES = {family.__name__: family for family in DENSE + SPARSE}
SETS = {
    "dense": "cauchy-40 cauchy-60 runge-20 runge-30 ternary-64 ternary-96 moments-20 moments-40 "
    "packing-100 packing-150",
    "sparse": "gains-1000 gains-4000 level-1000 level-4000 echo-1200 echo-4800 ladder-300 "
    "ladder-1000 stock-8000 cover-8000",
}


def build(name):
    family, *sizes = name.split("-")
    return FAMILIES[family](*map(int, sizes))


def with_numbers(model, change):
    """With each nonzero number changed. The two sides of an equation stay one number."""

    def new(number):
        return number and change(number)

    def sides(item):
        lower = new(item.lower)
        return lower, lower if item.lower == item.upper else new(item.upper)

    columns = [Column(c.name, new(c.cost), *sides(c)) for c in model.columns]
    rows = [
        Row(r.name, {j: new(a) for j, a in r.coefficients.items()}, *sides(r)) for r in model.rows
    ]
    return Model(columns, rows, maximize=model.maximize, constant=new(model.constant))


def shuffled(model, seed):
    rng = random.Random(seed)
    columns, rows = (rng.sample(items, len(items)) for items in (model.columns, model.rows))
    return replace(model, columns=columns, rows=rows)


if __name__ == "__main__":
    for path in sys.argv[1:]:
        write(build(Path(path).name.split(".")[0]), path)
