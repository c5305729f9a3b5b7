import random
from contextlib import nullcontext
from operator import mul

import pytest
import sympy
from gmpy2 import mpq
from sympy.polys.matrices import DomainMatrix

from cpc_mp.core.clock import OutOfTime, time_limit
from cpc_mp.core.rationals import binary_value
from cpc_mp.exact.linalg.arithmetic import DOUBLES, EXACT
from cpc_mp.exact.linalg.elimination import Elimination, Singular
from cpc_mp.exact.linalg.lifting import LiftingSolver
from cpc_mp.exact.linalg.lu import SparseLU
from cpc_mp.exact.linalg.modular import word_prime
from cpc_mp.exact.linalg.rank import largest_regular_block
from cpc_mp.exact.linalg.solve import LinearSystem
from cpc_mp.interior.backends import float64_sparse, float64_superlu, make_backend


def random_columns(rng, rows, count, per_column):
    def entry():
        return mpq(rng.choice([-1, 1]) * rng.randint(1, 9), rng.randint(1, 4))

    return [{i: entry() for i in rng.sample(range(rows), per_column)} for _ in range(count)]


def times(columns, x, rows):
    result = [mpq(0)] * rows
    for column, value in zip(columns, x, strict=True):
        for i, entry in column.items():
            result[i] += entry * value
    return result


def transpose_times(columns, u):
    return [sum(entry * u[i] for i, entry in column.items()) for column in columns]


def rank(columns, rows):
    entries = [[sympy.Rational(str(column.get(i, 0))) for i in rows] for column in columns]
    return DomainMatrix.from_Matrix(sympy.Matrix(entries)).to_field().rank()


def test_mpmath_products_are_the_exact_ones_rounded_once():
    rng, backend = random.Random(3), make_backend("mpmath", 30)

    def draw(size):
        shapes = [0, 1, -1, 4, *(mpq(rng.randint(-99, 99), 7) for _ in range(6))]
        return backend.vector(
            rng.choice(shapes) * mpq(2) ** rng.choice([0, 0, 3, -50, 40]) for _ in range(size)
        )

    for size in [0, 1, 2, 3, 8] * 40:
        a, x = draw(size), draw(size)
        exact = backend.number(sum(map(mul, map(binary_value, a), map(binary_value, x)), mpq(0)))
        row = backend.matrix([{0: binary_value(entry)} for entry in a], 1)
        assert backend.dot(a, x) == (row @ x)[0] == exact


def test_the_mpmath_back_end_computes_from_its_mpmath_matrix():
    backend, columns = make_backend("mpmath", 30), [{0: mpq(2)}, {0: mpq(1), 1: mpq(3)}]
    mp, matrix, ones = backend.mp, backend.matrix(columns, 2), backend.vector([1, 1])
    A = matrix.A
    assert isinstance(A, mp.matrix)
    A[0, 0] = 5
    assert (list(matrix @ ones), list(matrix.T @ ones)) == ([6, 3], [5, 4])
    found = matrix.factor_normal(ones)(ones)
    assert all(isinstance(value, mp.mpf) for value in found)
    assert mp.norm(mp.matrix(list(found)) - mp.lu_solve(A * A.T, mp.ones(2, 1))) < 1e-27


@pytest.mark.parametrize("name", ["mpmath", "flint"])
@pytest.mark.parametrize("exponent", [0, -100, -190, -215, -400])
def test_a_dense_column_counts_until_it_is_below_rounding(name, exponent):
    rows, backend, weight = 16, make_backend(name, 60), mpq(2) ** exponent
    columns = [*({i: mpq(1)} for i in range(rows)), dict.fromkeys(range(rows), mpq(1))]
    with backend.active():
        solve = backend.matrix(columns, rows).factor_normal(backend.vector([1] * rows + [weight]))
        found = solve(backend.vector([1] * rows))
    assert all(abs(binary_value(y) - 1 / (1 + rows * weight)) < mpq(2) ** -195 for y in found)


@pytest.mark.parametrize("name", ["mpmath", "flint", "float64"])
@pytest.mark.parametrize(
    ("rows", "per_column", "dense"), [(3, 2, 0), (40, 40, 0), (60, 2, 3), (330, 1, 2)]
)
def test_normal_equations_give_back_a_known_solution(name, rows, per_column, dense):
    rng = random.Random(rows)
    columns = [{i: mpq(1)} for i in range(rows)] + [{}]
    columns += random_columns(rng, rows, rows, per_column) + random_columns(rng, rows, dense, rows)
    weights = [mpq(2) ** rng.randint(-4, 4) for _ in columns]
    u = [mpq(rng.randint(-9, 9)) for _ in range(rows)]
    slack = transpose_times(columns, u)
    weighted = [w * value for w, value in zip(weights, slack, strict=True)]
    rhs = times(columns, weighted, rows)

    backend = make_backend(name, 60)
    with backend.active():
        matrix = backend.matrix(columns, rows)
        found = [
            (matrix.T @ backend.vector(u), slack),
            (matrix @ backend.vector(weighted), rhs),
            (matrix.factor_normal(backend.vector(weights))(backend.vector(rhs)), u),
        ]
    tolerance = mpq(1, 10**5 if name == "float64" else 10**52)
    for values, truth in found:
        assert all(abs(binary_value(v) - t) < tolerance for v, t in zip(values, truth, strict=True))


@pytest.mark.parametrize("dense", [0, 2])
def test_superlu_stands_in_for_qdldl(dense, monkeypatch):
    monkeypatch.setattr(float64_sparse, "Solver", float64_superlu.Solver)
    rng, rows, backend = random.Random(dense), 120, make_backend("float64", 15)
    columns = [{i: mpq(1)} for i in range(rows)]
    columns += random_columns(rng, rows, rows, 3) + random_columns(rng, rows, dense, rows)
    matrix = float64_sparse.SparseMatrix(backend, columns, rows)
    for _ in range(3):  # the later factors keep the first order
        weights = [mpq(2) ** rng.randint(-4, 4) for _ in columns]
        u = [mpq(rng.randint(-9, 9)) for _ in range(rows)]
        weighted = [w * s for w, s in zip(weights, transpose_times(columns, u), strict=True)]
        rhs = backend.vector(times(columns, weighted, rows))
        found = matrix.factor_normal(backend.vector(weights))(rhs)
        assert list(found) == pytest.approx(list(map(float, u)), abs=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_elimination_finds_a_largest_nonsingular_block(seed):
    rng = random.Random(seed)
    rows = rng.choice([5, 20])
    columns = random_columns(rng, rows, rng.randint(rows - 1, rows + 3), rng.choice([2, rows]))
    columns[1] = dict(enumerate(times(columns[2:4], [mpq(1, 3), mpq(2)], rows)))
    columns[1] = {i: value for i, value in columns[1].items() if value}
    in_floats = {j: {i: float(v) for i, v in column.items()} for j, column in enumerate(columns)}
    rounded = [step[:2] for step in Elimination(in_floats, DOUBLES, 1e-9).steps]
    for pivots in (largest_regular_block(columns), rounded):
        block_rows, block_columns = zip(*pivots, strict=True)
        assert len(block_rows) == rank(columns, range(rows))
        assert len(block_rows) == rank([columns[j] for j in block_columns], block_rows)


def dense_list(vector, size):
    return [vector.get(k, 0) for k in range(size)]


@pytest.mark.parametrize("digits", [1, 30, 900])
@pytest.mark.parametrize(("rows", "per_column"), [(6, 3), (25, 25), (45, 45), (200, 1), (150, 5)])
def test_exact_solves(rows, per_column, digits):
    rng = random.Random(rows)
    columns = random_columns(rng, rows, rows, per_column)
    for i, column in enumerate(columns):
        column[i] = mpq(300)
    rng.shuffle(columns)
    rhs = [mpq(rng.randint(-(10**digits), 10**digits), rng.randint(1, 99)) for _ in range(rows)]
    solver = LinearSystem(dict(enumerate(columns)))
    x, y = solver.solve(dict(enumerate(rhs))), solver.solve_transposed(dict(enumerate(rhs)))
    assert times(columns, dense_list(x, rows), rows) == rhs
    assert transpose_times(columns, dense_list(y, rows)) == rhs


@pytest.mark.parametrize("seed", range(60))
def test_a_matrix_is_called_singular_just_when_it_is(seed):
    rng = random.Random(seed)
    rows = rng.choice([4, 12, 35])
    columns = random_columns(rng, rows, rows, rng.choice([2, 3, rows]))
    if seed % 3 == 0:
        columns[0] = {i: v for i, v in enumerate(times(columns[1:4], [1, 2, 3], rows)) if v}
    is_singular = rank(columns, range(rows)) < rows
    with pytest.raises(Singular) if is_singular else nullcontext():
        LinearSystem(dict(enumerate(columns)))


def test_a_determinant_that_the_lifting_prime_divides():
    size, prime = 9, word_prime(0)
    cycle = {j: {j: mpq(1), (j + 1) % size: mpq(-1)} for j in range(size)}
    cycle[0][0] += prime  # the determinant is now the prime
    with pytest.raises(Singular):
        LinearSystem(cycle)
    solution = LinearSystem.of_regular(cycle).solve({0: mpq(1)})
    assert solution == dict.fromkeys(range(size), mpq(1, prime))


def test_lifting_stops_at_the_time_limit():
    rows = {i: {j: mpq(1, i + j + 1) for j in range(9)} for i in range(9)}
    solver = LiftingSolver(rows, word_prime(0))
    with time_limit(0), pytest.raises(OutOfTime):
        solver.solve({0: mpq(1)})


@pytest.mark.parametrize("seed", range(8))
def test_factors_stay_exact_as_columns_are_replaced(seed):
    rng, rows = random.Random(seed), 15
    pool = random_columns(rng, rows, 40, 3) + [{i: mpq(-1)} for i in range(rows)]
    lu = SparseLU(dict(enumerate(pool[:12])), range(rows), EXACT, 40, frozenset({0, 1}))
    for _ in range(40):
        entering = rng.choice([j for j in range(len(pool)) if j not in lu.columns])
        column = lu.solve(pool[entering])
        assert times(pool, dense_list(column, len(pool)), rows) == dense_list(pool[entering], rows)
        leaving = rng.choice(list(column))
        lu.replace(leaving, entering, column[leaving])
        prices = transpose_times(pool, dense_list(lu.solve_transposed({entering: mpq(1)}), rows))
        assert all(prices[j] == (j == entering) for j in lu.columns)


@pytest.mark.parametrize("seed", range(4))
def test_a_copy_of_the_factors_is_changed_alone(seed):
    rng, rows = random.Random(seed), 15
    pool = random_columns(rng, rows, 40, 3) + [{i: mpq(-1)} for i in range(rows)]
    family = [SparseLU(dict(enumerate(pool[:12])), range(rows), EXACT, 40)]
    for _ in range(30):
        family.append(lu := rng.choice(family).copied())
        entering = rng.choice([j for j in range(len(pool)) if j not in lu.columns])
        leaving, pivot = rng.choice(list(lu.solve(pool[entering]).items()))
        lu.replace(leaving, entering, pivot)
    for lu in family:
        x = dense_list(lu.solve(dict.fromkeys(range(rows), mpq(1))), len(pool))
        y = dense_list(lu.solve_transposed(dict.fromkeys(lu.columns, mpq(1))), rows)
        assert times(pool, x, rows) == [1] * rows
        assert all(transpose_times(pool, y)[j] == 1 for j in lu.columns)


@pytest.mark.parametrize("rest", [0, 1, mpq(1, 7)])
@pytest.mark.parametrize("order", [1, -1])
def test_lifting_is_not_misled_by_a_blend_whose_denominator_cancels(rest, order):
    """The weights of the first two unknowns are 1 and `second`."""
    second, long = 1 + 2654435761 % 1000003, 3**700
    x = [rest - mpq(second, long), mpq(1, long)][::order]
    columns = [{0: mpq(long), 1: mpq(2 * long)}, {0: mpq(5 * long), 1: mpq(long)}]
    rows = {i: {j: column[i] for j, column in enumerate(columns)} for i in range(2)}
    found = LiftingSolver(rows, word_prime(0)).solve(dict(enumerate(times(columns, x, 2))))
    assert dense_list(found, 2) == x
