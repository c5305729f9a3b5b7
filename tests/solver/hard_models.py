"""Models with known optima that are awkward for floating point or for pivoting."""

import random
from fractions import Fraction
from math import comb

from cpc_mp import Column, Model, Row


def dense(m):
    rng = random.Random(m)
    columns = [Column(f"x{j}", rng.randint(1, 9)) for j in range(2 * m)]
    rows = []
    for i in range(m):
        entries = {column.name: rng.randint(-9, 9) for column in columns}
        rows.append(Row(f"r{i}", entries, sum(entries.values()), sum(entries.values())))
    return Model(columns, rows)


def nearly_singular(n):
    """All multipliers are 1 at x = (1, 2, ..., n), so that is the one optimum."""
    a = [{f"x{j}": Fraction(1, i + 2 * j + 1) for j in range(n)} for i in range(n)]
    columns = [Column(name, sum(row[name] for row in a)) for name in a[0]]
    limits = [sum(value * (j + 1) for j, value in enumerate(row.values())) for row in a]
    rows = [Row(f"r{i}", row, upper=limits[i]) for i, row in enumerate(a)]
    return Model(columns, rows, maximize=True)


def code_bound(n, distance):
    """Delsarte's bound on the words of a binary code: exact for the perfect codes."""
    weights = range(distance, n + 1)
    rows = []
    for k in range(1, n + 1):
        krawtchouk = {
            f"w{w}": sum((-1) ** j * comb(w, j) * comb(n - w, k - j) for j in range(k + 1))
            for w in weights
        }
        rows.append(Row(f"k{k}", krawtchouk, lower=-comb(n, k)))
    return Model([Column(f"w{w}", 1) for w in weights], rows, maximize=True, constant=1)


def flattest(degree):
    """How near a monic polynomial stays to 0 on 0, 1, ..., degree: degree! / 2^degree."""
    columns = [Column(f"a{j}", 0, None) for j in range(degree)] + [Column("height", 1)]
    rows = [
        Row(
            f"{sign:+d} at {t}",
            {f"a{j}": sign * t**j for j in range(degree)} | {"height": 1},
            lower=-sign * t**degree,
        )
        for t in range(degree + 1)
        for sign in (1, -1)
    ]
    return Model(columns, rows)


def ring(cells):
    """Cover each pair of neighbours. The optimum is cells / 2, and ties are everywhere."""
    rows = [Row(f"r{i}", {f"x{i}": 1, f"x{(i + 1) % cells}": 1}, lower=1) for i in range(cells)]
    return Model([Column(f"x{j}", 1) for j in range(cells)], rows)
