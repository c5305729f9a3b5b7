import math
import random
import shutil
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import gmpy2
import pytest
import sympy
from gmpy2 import mpq
from sympy.polys.matrices import DomainMatrix

from cpc_mp import Column, Model, Row, info, problem1, problem2, problem3, problem4, problem5, solve
from cpc_mp.core.clock import OutOfTime, time_limit
from cpc_mp.interior.cone import subdeterminant_m as subdeterminant
from cpc_mp.interior.cone.all_minors import largest_minor
from cpc_mp.interior.cone.measure_l import Complexity
from cpc_mp.interior.forms import Equalities
from cpc_mp.theory import large_submatrix as exchange


def equations(matrix):
    columns = [Column(f"x{j}") for j in range(len(matrix[0]))]
    rows = [
        Row(f"r{i}", {f"x{j}": value for j, value in enumerate(row)}, 0, 0)
        for i, row in enumerate(matrix)
    ]
    return Model(columns, rows)


def named_part(model, facts):
    rows = {row.name: row.coefficients for row in model.rows}
    return sympy.Matrix(
        [[rows[i].get(j, 0) for j in facts.submatrix_columns] for i in facts.submatrix_rows]
    )


def random_matrix(seed):
    """A matrix of full rank, and its M by enumeration."""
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
    return matrix, largest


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
    assert abs(facts.submatrix.to_DM().det()) == M == facts.M_lower
    assert facts.submatrix == named_part(model, facts)
    assert (facts.submatrix_is_checked, facts.L_lower) == (True, facts.L)


@pytest.mark.parametrize("seed", range(60))
def test_M_equals_enumeration(seed):
    matrix, largest = random_matrix(seed)
    facts = info(equations(matrix.tolist()))
    assert (facts.M, facts.M_is_exact) == (Fraction(largest.p, largest.q), True)
    assert abs(facts.submatrix.det()) == largest
    assert facts.submatrix == named_part(equations(matrix.tolist()), facts)


@pytest.mark.parametrize("seed", range(20))
def test_without_the_sweep_M_and_L_are_bracketed(monkeypatch, seed):
    matrix, largest = random_matrix(seed)
    true = info(equations(matrix.tolist()))
    monkeypatch.setattr(subdeterminant, "_sweep", lambda _: None)
    facts = info(equations(matrix.tolist()))
    assert max(map(abs, matrix)) <= abs(facts.submatrix.det()) == facts.M_lower <= largest
    assert facts.submatrix == named_part(equations(matrix.tolist()), facts)
    assert largest <= facts.M
    assert float(facts.L_lower) <= float(true.L) <= float(facts.L)


def test_the_sweep_by_rows_finds_the_submatrix_too():
    rng = random.Random(0)
    matrix = [[rng.randint(-99, 99) for _ in range(14)] for _ in range(3)]
    columns = [{j: mpq(value) for j, value in enumerate(row) if value} for row in matrix]
    sweep, calls = subdeterminant._sweep, iter([False, True])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subdeterminant, "_sweep", lambda lines: sweep(lines) if next(calls) else None)
        found = subdeterminant.largest_submatrix(columns, 14)
    assert abs(sympy.Matrix(matrix)[found.columns, found.rows].det()) == int(found.value) > 0


def test_a_search_that_runs_out_of_work_still_gives_a_true_determinant(monkeypatch):
    rng = random.Random(1)
    matrix = [[rng.randint(-9, 9) for _ in range(30)] for _ in range(20)]
    monkeypatch.setattr(subdeterminant, "_sweep", lambda _: None)
    best = info(equations(matrix)).M_lower
    monkeypatch.setattr(exchange, "_WORK_BUDGET", 2000)
    facts = info(equations(matrix))
    assert 9 < abs(facts.submatrix.det()) == facts.M_lower < best


def whole(matrix, value):
    columns = [{i: mpq(v) for i, v in enumerate(row) if v} for row in matrix]
    indices = list(range(len(matrix)))
    return columns, subdeterminant.Submatrix(indices, indices, mpq(value))


def test_sympy_really_computes_the_determinant():
    matrix = [[0, 2, 1], [3, 0, 0], [1, 1, 4]]
    assert subdeterminant.sympy_determinant(*whole(matrix, 21)) == 21
    with pytest.raises(ArithmeticError, match="another determinant"):
        subdeterminant.sympy_determinant(*whole(matrix, 20))
    ring = [[int((j - i) % 301 < 2) for j in range(301)] for i in range(301)]
    assert subdeterminant.sympy_determinant(*whole(ring, 2)) is None


def test_a_solve_takes_M_from_sympy(monkeypatch):
    monkeypatch.setattr(DomainMatrix, "det", lambda matrix: sympy.QQ(7))
    with pytest.raises(ArithmeticError, match="another determinant"):
        solve(problem3())


def test_the_complexity_says_what_sympy_did(monkeypatch):
    def flags(entry):
        found = Complexity.of(Equalities([{0: mpq(entry)}], [mpq(1)], [mpq(1)]))
        return found.M_is_exact, found.M_is_from_sympy, found.d_is_from_sympy

    assert flags(3) == (True, True, True)
    assert flags(10**30_000) == (True, True, False)
    assert flags(10**400_000) == (False, False, False)
    monkeypatch.setattr(subdeterminant, "_LARGEST_BLOCK", 0)
    assert flags(3) == (True, False, True)


@pytest.mark.parametrize("seed", range(60))
def test_d_is_the_ceiling_that_checkpoints_were_stored_with(seed):
    rng = random.Random(seed)

    def size():
        scale = mpq(10) ** rng.choice([0, 0, 0, 3, -3, 80, -80, 900, -900])
        return rng.choice([0, 1, 1]) * mpq(rng.randint(1, 99), rng.choice([1, 7])) * scale

    found = Complexity(size(), None, False, (1 + size(), 1 + size(), mpq(rng.choice([1, 1, 9]))))
    with gmpy2.context(precision=30_000, round=gmpy2.RoundUp):
        power = gmpy2.exp(gmpy2.log(math.prod(found.factors)) * gmpy2.log(4))
        assert found.d_is_from_sympy
        assert found.d == mpq(gmpy2.ceil(power))


def test_rows_and_columns_that_the_model_lacks_are_named_after_it(cli):
    model = Model([Column("x", 0, None, 0), Column("y", 0, 0, 4)], [Row("r", {"x": 7}, None, 1)])
    facts = info(model)
    assert (facts.submatrix[0, 0], facts.submatrix_columns[0]) == (-7, "-x")
    lone = info(Model([Column("y", 0, 0, 4)]))
    assert lone.submatrix_rows == ("upper(y)",)
    assert lone.submatrix_columns in {("y",), ("slack(upper(y))",)}
    assert info(Model([Column("y")], [Row("r", {"y": "1/9"}, None, 1)])).submatrix_columns == (
        "slack(r)",
    )
    shown, content = cli("info", "problem3").out, cli("info", "problem3", "--json").json
    assert content["submatrix_columns"] == list(info(problem3()).submatrix_columns)
    assert all(", ".join(content[f"submatrix_{side}"]) in shown for side in ("rows", "columns"))
    assert max(map(len, shown.splitlines())) <= 80


def test_a_matrix_without_entries_has_no_submatrix():
    facts = info(Model([Column("x", 1)]))
    assert (facts.M, facts.submatrix.shape, facts.submatrix_rows) == (0, (0, 0), ())


def test_long_numbers_get_bounds_that_are_still_true():
    big = 10**60_000 + 1
    size = 6
    columns = [{i: mpq(big)} for i in range(size)]
    assert subdeterminant.largest_submatrix(columns, size) is None
    assert 0 <= subdeterminant.hadamard_bound(columns, size) - big**size < big**size // 10**100
    d = Complexity(mpq(2) ** 400_000 - 1, None, False, (mpq(1),) * 3).d
    bits = sympy.log(4) * 400_000  # of 4^L
    assert d.numerator.bit_length() == int(bits) + 1


def test_M_and_d_heed_the_time_limit():
    columns = [{0: mpq(2)}]
    measure = Complexity(mpq(2), None, False, (mpq(3),) * 3)
    works = [lambda: subdeterminant.largest_submatrix(columns, 1), lambda: measure.d]
    works.append(lambda: subdeterminant.sympy_determinant(*whole([[2]], 2)))
    for work in (*works, lambda: subdeterminant._hadamard(columns, 1)):
        with time_limit(-1), pytest.raises(OutOfTime):
            work()


def test_a_large_dense_matrix_gets_a_labelled_bound():
    # Sylvester's matrices attain Hadamard's bound, n^(n/2).
    matrix = [[(-1) ** (i & j).bit_count() for j in range(32)] for i in range(32)]
    facts = info(equations(matrix))
    assert (facts.M, facts.M_is_exact) == (32**16, False)
    assert (facts.M_lower, facts.submatrix.shape) == (32**16, (32, 32))


def test_dependent_rows_are_removed_exactly():
    tiny = Fraction(1, 10**60)
    assert info(equations([[1, 2, 3], [2, 4, 6], [3, 6, 9]])).m == 1
    assert info(equations([[1, 2, 3], [2, 4, 6 + tiny], [3, 6, 9]])).m == 2


@pytest.mark.parametrize("seed", range(40))
def test_all_minors_give_the_m_of_enumeration(seed):
    matrix, largest = random_matrix(seed)
    for block in (matrix, matrix.T, matrix.row_join(-matrix).row_join(sympy.eye(matrix.rows))):
        lines = block.T.tolist()
        found = largest_minor([{i: mpq(str(a)) for i, a in enumerate(c) if a} for c in lines])
        expected = largest if block.cols <= matrix.cols else max(largest, 1)
        attained = abs(block[found.rows, found.columns].det())
        assert attained == sympy.Rational(str(found.value)) == expected


def test_m_of_a_dense_8_by_16_matrix_is_exact():
    """Hadamard's matrix attains his bound, 8^4, and the other columns are shorter."""
    rng = random.Random(0)
    hadamard = [[(-1) ** (i & j).bit_count() * 9 for j in range(8)] for i in range(8)]
    facts = info(equations([[rng.randint(-8, 8) for _ in row] + row for row in hadamard]))
    assert (facts.M, facts.M_is_exact) == (9**8 * 8**4, True)


def test_a_checkpoint_from_hadamards_bound_resumes_on_its_own_d(tmp_path):
    def entry(i, j):
        return (7 * i * i + 11 * j * j + 13 * i * j + 5 * i + 3 * j) ** 3 % 199 - 99

    rows = [{f"x{j}": entry(i, j) for j in range(12)} for i in range(6)]
    model = Model(
        [Column(f"x{j}", j + 1) for j in range(12)],
        [Row(f"r{i}", a, sum(a.values()), sum(a.values())) for i, a in enumerate(rows)],
    )
    path = shutil.copy(Path(__file__).parents[1] / "stored/checkpoint-1-hadamard.json", tmp_path)
    options = {"algorithm": "D4", "dps": 40}
    for most in (5, 50):  # it holds 30 iterations, and is saved again
        assert solve(model, checkpoint=path, max_iterations=most, **options).iterations >= 30
    resumed, fresh = solve(model, checkpoint=path, **options), solve(model, **options)
    assert (resumed.iterations, resumed.start.d) == (214, 12680570183832203074683574)
    assert (fresh.start.M_is_exact, fresh.objective) == (True, resumed.objective)
    assert fresh.start.d < resumed.start.d
