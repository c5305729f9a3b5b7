"""Seeded models for the sources of a basis, with z3's answers."""

import subprocess
import sys
from functools import cache

import families
import pytest
from random_models import random_model, z3_answer

from cpc_mp import solve

SMALL = [
    f"random-{seed}-{size}-{spread}" for size, spread in [(6, 0), (10, 30)] for seed in range(120)
]
AWKWARD = [
    f"{family}-{rows}-{rows}" for family in ("gains", "echo", "level") for rows in (50, 90, 200)
]
MORE = [f"{f}-{50 + 5 * seed}-{seed}" for f in ("gains", "echo", "level") for seed in range(31)]


@cache
def model_and_answer(name):
    family, *numbers = name.split("-")
    model = random_model(*map(int, numbers)) if family == "random" else families.build(name)
    return model, z3_answer(model)


def assert_right(name, **options):
    model, answer = model_and_answer(name)
    result = solve(model, floats="decimal", **options)
    assert (result.status, result.objective) == answer, name
    return result


SETS = pytest.mark.parametrize(
    "names",
    [SMALL, AWKWARD, pytest.param(MORE, marks=pytest.mark.slow)],
    ids=["small", "awkward", "more"],
)


def run_python(script):
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
