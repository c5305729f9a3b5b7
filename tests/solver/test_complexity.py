import random
from fractions import Fraction
from itertools import combinations

import pytest
import sympy

from cpc_mp import Column, Model, Row, info, problem1, problem2, problem3, problem4, problem5


def equations(matrix):
    columns = [Column(f"x{j}") for j in range(len(matrix[0]))]
    rows = [
        Row(f"r{i}", {f"x{j}": value for j, value in enumerate(row)}, 0, 0)
        for i, row in enumerate(matrix)
    ]
    return Model(columns, rows)


@pytest.mark.parametrize(
    ("model", "M", "L"),
    [
        (problem1(), 1, 3.583519),
        (problem2(), 5, 10.547844),
        (problem3(), 2250000, 28.933370),
        (problem4(18), 512, 11.615554),
        (problem4(99), 2**49, 41.044238),
        (problem5(5), 32, 12.446781),
        (problem5(18), 2**18, 40.725788),
        (problem5(99), 2**99, 210.865298),
    ],
)
def test_the_papers_problems(model, M, L):
    facts = info(model)
    assert (facts.M, facts.M_is_exact) == (M, True)
    assert float(facts.L) == pytest.approx(L, abs=1e-6)
    assert facts.d == int(sympy.exp(facts.L * sympy.log(4)).evalf(300)) + 1
    assert facts.h == facts.d**2


@pytest.mark.parametrize("seed", range(60))
def test_M_equals_enumeration(seed):
    rng = random.Random(seed)
    m, n = rng.randint(1, 4), rng.randint(4, 6)
    matrix = sympy.zeros(m, n)
    while matrix.rank() < m:
        entries = (rng.choice([0, 1, 1]) * rng.randint(-5, 5) for _ in range(m * n))
        matrix = sympy.Matrix(m, n, list(entries)) / rng.choice([1, 1, 3, 20])
    largest = max(
        abs(matrix[list(rows), list(columns)].det())
        for size in range(1, m + 1)
        for rows in combinations(range(m), size)
        for columns in combinations(range(n), size)
    )
    facts = info(equations(matrix.tolist()))
    assert (facts.M, facts.M_is_exact) == (Fraction(largest.p, largest.q), True)


def test_a_large_dense_matrix_gets_a_labelled_bound():
    # Sylvester's matrices attain Hadamard's bound, n^(n/2).
    matrix = [[(-1) ** (i & j).bit_count() for j in range(32)] for i in range(32)]
    facts = info(equations(matrix))
    assert (facts.M, facts.M_is_exact) == (32**16, False)


def test_dependent_rows_are_removed_exactly():
    tiny = Fraction(1, 10**60)
    assert info(equations([[1, 2, 3], [2, 4, 6], [3, 6, 9]])).m == 1
    assert info(equations([[1, 2, 3], [2, 4, 6 + tiny], [3, 6, 9]])).m == 2
