"""The back end `mixed`, and what every back end must do on late iterates."""

import logging
import pickle
import random
from fractions import Fraction
from itertools import islice

import pytest
from gmpy2 import mpq
from hard_models import code_bound, ring

import cpc_mp
from cpc_mp import Column, Model, Row, iterates, solve, verify
from cpc_mp.core.rationals import binary_value
from cpc_mp.interior.backends import float64_sparse, float64_superlu
from cpc_mp.interior.mixed import doubles
from cpc_mp.theory.verification import plan_for

ALGORITHMS = ["A", "B", "C4", "D2", "D4", "Dinf", "E", "short-step", "mty"]
CLASH = Model(
    [Column(name, 1) for name in "xyz"],
    [Row("a", {"x": 1, "y": 2, "z": 1}, upper=1), Row("b", {"x": 3, "y": 1, "z": 2}, lower=4)],
)


def degenerate_transport(size, seed):
    """Its rows are dependent, and its optimal dual face is unbounded."""
    rng, sides = random.Random(seed), range(size)
    columns = [Column(f"x{i}_{j}", rng.randint(1, 4)) for i in sides for j in sides]
    rows = [Row(f"from{i}", {f"x{i}_{j}": 1 for j in sides}, 1, 1) for i in sides]
    rows += [Row(f"to{j}", {f"x{i}_{j}": 1 for i in sides}, 1, 1) for j in sides]
    return Model(columns, rows)


def exact(vector):
    return list(map(binary_value, vector))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("model", [cpc_mp.problem5(8), degenerate_transport(3, 1)])
def test_it_takes_the_iterations_of_mpmath(model, algorithm):
    ours, theirs = (
        solve(model, algorithm=algorithm, backend=name, dps=80, gap="1e-15")
        for name in ("mixed", "mpmath")
    )
    assert (ours.backend, ours.objective, ours.notes) == ("mixed", theirs.objective, ())
    assert abs(ours.iterations - theirs.iterations) <= theirs.iterations / 100


@pytest.mark.parametrize("start", ["extended", "centre"])
@pytest.mark.parametrize("algorithm", ["B", "D4", "mty"])
def test_its_iterates_are_feasible_to_the_last_digits(algorithm, start):
    model, options = cpc_mp.problem3(), {"algorithm": algorithm, "start": start, "dps": 150}
    data, tolerance = plan_for(model, options).data, mpq(1, 10**148)
    for point in islice(iterates(model, backend="mixed", **options), 1, None, 37):
        x, u, g = map(exact, (point.x, point.u, point.g))
        for i, side in enumerate(data.b):
            terms = [a.get(i, 0) * value for a, value in zip(data.columns, x, strict=True)]
            assert abs(sum(terms) - side) <= tolerance * sum(map(abs, terms))
        for a, cost, slack in zip(data.columns, data.c, g, strict=True):
            terms = [slack, *(entry * u[i] for i, entry in a.items())]
            assert abs(sum(terms) - cost) <= tolerance * sum(map(abs, terms))
        products = [a * b for a, b in zip(x, g, strict=True)]
        assert abs(sum(products) / binary_value(point.gap) - 1) <= tolerance
        power = 4 if algorithm == "D4" else 2
        size = sum((1 - product / binary_value(point.mu)) ** power for product in products)
        assert min(x) > 0
        assert size <= mpq(9, 10) ** (power // 2)


def test_an_iterate_comes_back_from_a_pickle():
    point = next(islice(iterates(cpc_mp.problem2(), backend="mixed", dps=60), 9, None))
    twin = pickle.loads(pickle.dumps(point))
    assert type(twin) is cpc_mp.Iterate
    for name in ("x", "u", "g", "lambdas"):
        assert list(getattr(twin, name)) == list(getattr(point, name))
    assert (twin.k, twin.mu, twin.gap, point.x.flags.writeable) == (9, point.mu, point.gap, False)


@pytest.mark.parametrize("solver", [float64_sparse.Solver, float64_superlu.Solver])
def test_sparse_factors_take_the_steps_of_dense_ones(solver, monkeypatch):
    model = degenerate_transport(5, 2)
    expected = solve(model, backend="mixed")
    monkeypatch.setattr(doubles, "_ALWAYS_DENSE", 0)
    monkeypatch.setattr(doubles, "_DENSE_SHARE", 2)
    monkeypatch.setattr(doubles, "_DENSE_FACTOR_SHARE", 2)
    monkeypatch.setattr(float64_sparse, "Solver", solver)
    found = solve(model, backend="mixed")
    assert (found.iterations, found.objective) == (expected.iterations, solve(model).objective)


@pytest.mark.parametrize("model", [code_bound(12, 4), ring(12), degenerate_transport(6, 3)])
def test_a_start_with_more_digits_than_the_run_still_ends_in_a_proof(model):
    result = solve(model, backend="mixed", dps=30, d="1e400")
    assert (result.algorithm, result.objective, result.notes) == ("D4", solve(model).objective, ())


def test_a_cut_that_doubles_cannot_see_is_refined():
    options = {"algorithm": "A", "theta": "1e-40", "dps": 100, "backend": "mixed"}
    mus = [binary_value(point.mu) for point in islice(iterates(cpc_mp.problem1(), **options), 3)]
    assert float(1 - mus[2] / mus[1]) == pytest.approx(0.5e-20, rel=1e-9)  # sqrt(theta / n)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_verify_decides_every_claim(algorithm):
    report = verify(cpc_mp.problem2(), algorithm=algorithm, backend="mixed", dps=70, gap="1e-4")
    assert (report.ok, report["step"].holds, report.status) == (True, True, "complete")
    assert "undecided" not in [claim.outcome for claim in report.claims]


@pytest.mark.parametrize("algorithm", ["D4", "Cinf", "E", "mty"])
def test_a_resumed_run_has_the_trace_of_an_unbroken_one(algorithm, tmp_path):
    model, options = cpc_mp.problem5(10), {"algorithm": algorithm, "backend": "mixed", "dps": 80}
    whole = solve(model, trace=tmp_path / "whole.csv", **options)
    options |= {"trace": tmp_path / "parts.csv", "checkpoint": tmp_path / "run.json"}
    for most in (1, 7, 30, whole.iterations - 1):
        assert solve(model, max_iterations=most, **options).status == "iteration_limit"
    for _ in range(2):  # the second time only the finish is left
        resumed = solve(model, **options)
        assert (resumed.x, resumed.gap, resumed.notes) == (whole.x, whole.gap, ())
    assert (tmp_path / "parts.csv").read_text() == (tmp_path / "whole.csv").read_text()


@pytest.mark.parametrize("backend", ["mpmath", "mixed"])
@pytest.mark.parametrize("algorithm", ["A", "D4", "E"])
def test_a_resumed_verification_has_the_findings_of_an_unbroken_one(algorithm, backend, tmp_path):
    model, options = cpc_mp.problem1(), {"algorithm": algorithm, "backend": backend, "gap": "1e-3"}
    whole, path = verify(model, **options), tmp_path / "run.json"
    for most in (0, 3, 9):
        part = verify(model, max_iterations=most, checkpoint=path, **options)
        assert (part.status, part.iterations) == ("iteration_limit", most)
    assert verify(model, max_iterations=2, checkpoint=path, **options).iterations == 9
    for _ in range(2):
        assert verify(model, checkpoint=path, **options) == whole
    with pytest.raises(cpc_mp.InputError, match="other options: command 'verify'"):
        solve(model, checkpoint=path, **options)


def test_the_route_line_names_the_doubles(cli):
    assert "D4 in mixed with 50 digits (directions in doubles)" in str(
        cli("solve", "problem2", "--backend", "mixed", "--dps", "50")
    )


def test_mehrotra_has_no_feasible_iterates_and_so_runs_in_flint():
    result = solve(cpc_mp.problem2(), algorithm="mehrotra", backend="mixed")
    assert (result.objective, result.backend) == (-150, "flint")
    assert result.notes == ("mixed has no effect on mehrotra, which runs in flint",)


@pytest.mark.parametrize("backend", ["mpmath", "flint", "mixed"])
def test_late_iterates_of_a_dense_model_need_no_digits_for_the_start(backend):
    rng, names = random.Random(0), [f"x{j}" for j in range(34)]  # enough for FLINT's blocks
    rows = [{name: rng.randint(-99, 99) for name in names} for _ in range(17)]
    model = Model(
        [Column(name, rng.randint(1, 99)) for name in names],
        [Row(f"r{i}", a, sum(a.values()), sum(a.values())) for i, a in enumerate(rows)],
    )
    result = solve(model, algorithm="Dinf", backend=backend, dps=40, d="1e45")
    assert (result.objective, result.notes) == (solve(model).objective, ())
    assert result.gap <= Fraction(1, 10**20)


@pytest.mark.parametrize("algorithm", ["D4", "mehrotra", "auto"])
@pytest.mark.parametrize("backend", [None, "flint", "mixed"])
def test_an_infeasible_model_is_never_iterated_on_with_fewer_digits(algorithm, backend, caplog):
    with caplog.at_level(logging.INFO, "cpc_mp"):
        result = solve(CLASH, algorithm=algorithm, backend=backend, dps=200)
    stages = [stage for stage in caplog.messages if stage.endswith(" digits")]
    assert result.status == "infeasible"
    assert stages or algorithm == "auto"  # whose presolve may do
    assert all(stage.endswith(" 200 digits") for stage in stages)
