"""Seeded small models with some numbers in balls, and the exact models that those stand for."""

import random
from fractions import Fraction
from itertools import product

from families import with_numbers
from random_models import random_model

from cpc_mp import Column, Model, Row, ball


def well_posed_model(seed):
    """It has room around a point and around some multipliers. Its optimum is often degenerate."""
    rng = random.Random(seed)
    point = {f"x{j}": rng.randint(1, 3) for j in range(rng.randint(2, 5))}
    rows, costs = [], dict.fromkeys(point, 0)
    for i in range(rng.randint(2, 5)):
        entries = {j: rng.choice([-2, -1, 0, 1, 2, 3]) for j in point}
        at, y = sum(entries[j] * point[j] for j in point), rng.randint(1, 2)
        is_equation = i < len(point) - 1 and rng.random() < 0.4
        rows.append(Row(f"r{i}", entries, at - (not is_equation), at if is_equation else None))
        costs = {j: costs[j] + y * entries[j] for j in point}
    free = {j for j in list(point)[: len(rows) - 1] if rng.random() < 0.3}
    columns = [
        Column(j, c, None) if j in free else Column(j, c + 1, 0, rng.choice([None, 9]))
        for j, c in costs.items()
    ]
    return Model(columns, rows)


def ball_model(seed, radius=Fraction(1, 50), most=6):
    rng, count = random.Random(seed), [0]

    def blurred(number):
        count[0] += (is_ball := count[0] < most and rng.random() < 0.3)
        return ball(number, abs(number) * radius) if is_ball else number

    return with_numbers((well_posed_model if seed % 2 else random_model)(seed), blurred)


def corners(model):
    balls = []
    with_numbers(model, lambda number: balls.extend([number] * hasattr(number, "radius")) or number)
    for signs in map(iter, product((-1, 1), repeat=len(balls))):
        yield with_numbers(
            model, lambda n, s=signs: n.middle + next(s) * n.radius if hasattr(n, "radius") else n
        )
