import math
import pickle
import warnings
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest

from cpc_mp import InputError, InputWarning, check, solve
from cpc_mp.cvxpy import ExactSolver

THIRD = Fraction(1, 3)


def solved(objective, constraints, **options):
    problem, solver = cp.Problem(objective, constraints), ExactSolver(**options)
    problem.solve(solver=solver)
    return problem, solver


def random_problem(seed):
    rng = np.random.default_rng(seed)
    x, w = cp.Variable((2, 3), name="x"), cp.Variable(3, nonneg=True, name="w")

    def data(*shape):
        return rng.integers(-999, 999, shape) / 64

    loss = cp.norm1(data(5, 2) @ x - data(5, 3)) + cp.max(cp.abs(w - data(3))) + 2.5
    constraints = [x <= 1 + abs(data(2, 3)), data(2, 3) @ (x[0] + w) == data(2), w <= 40]
    return cp.Problem(cp.Maximize(-loss) if seed % 2 else cp.Minimize(loss), constraints), x, w


@pytest.mark.parametrize("seed", range(10))
def test_values_and_duals_agree_with_highs_and_the_exact_ones_with_them(seed):
    problem, x, w = random_problem(seed)

    def numbers():
        parts = [problem.value, x.value, w.value, *(c.dual_value for c in problem.constraints)]
        return np.concatenate([np.ravel(part) for part in parts])

    problem.solve(solver=cp.HIGHS)
    theirs = numbers()
    problem.solve(solver=(solver := ExactSolver()))
    assert numbers() == pytest.approx(theirs, abs=1e-6)
    assert (solver.value(x).astype(float) == x.value).all()
    assert solver.value(x)[1, 2] == solver.value(x[1, 2]) == solver.result.x["x[1,2]"]
    assert solver.value(problem.objective) == solver.value(problem.objective.expr)
    assert problem.solution.opt_val == float(solver.value(problem.objective))
    assert abs(float(solver.result.y["c0[1,2]"])) == problem.constraints[0].dual_value[1, 2]
    assert check(solver.result.model, solver.result.certificate)


@pytest.mark.parametrize(
    "attributes",
    [
        {},
        {"nonneg": True},
        {"bounds": [-1, 5]},
        {"symmetric": True},
        {"diag": True},
        {"sparsity": ([0, 1], [1, 0])},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:.*sparse")
def test_a_variable_comes_back_exactly_whatever_its_attributes(attributes):
    x, target = cp.Variable((2, 2), **attributes), np.array([[1, 2], [2, 4]])
    _, solver = solved(cp.Minimize(cp.sum(cp.abs(3 * x - target))), [])
    kept = {"diag": np.eye(2, dtype=int), "sparsity": 1 - np.eye(2, dtype=int)}
    assert (solver.value(x) == THIRD * target * kept.get(next(iter(attributes), ""), 1)).all()


@pytest.mark.parametrize(
    "form",
    [
        lambda x: cp.norm_inf(x),
        lambda x: cp.norm1(x, axis=0),
        lambda x: cp.max(x, axis=1),
        lambda x: cp.maximum(x, 0.5) + cp.minimum(x.T, 0),
        lambda x: cp.pos(x) / 4 - cp.multiply([[1, 2], [3, 4]], x),
        lambda x: cp.hstack([cp.vec(x, order="F"), cp.diag(x)]),
        lambda x: cp.trace(x @ np.array([[1, 2], [0, 5]])) + cp.cumsum(x[0]),
    ],
)
def test_expressions_are_evaluated_exactly(form):
    x = cp.Variable((2, 2))
    _, solver = solved(cp.Minimize(0), [3 * x == np.array([[1, -2], [7, 4]])])
    found = np.asarray(solver.value(form(x)))
    assert found.astype(float) == pytest.approx(form(x).value)
    assert all(12 % entry.denominator == 0 for entry in found.flat)


def test_what_has_no_exact_value():
    x = cp.Variable(2)
    assert ExactSolver().value(x) is None
    problem, solver = solved(cp.Minimize(cp.sum(x)), [3 * x >= 1])
    assert solver.value(cp.Variable(2) + x) is None
    with pytest.raises(InputError, match="no exact evaluation"):
        solver.value(cp.exp(x))
    with pytest.raises(InputError, match="expected an objective or an expression"):
        solver.value(problem.constraints[0])


def test_one_solver_serves_problems_in_turn_and_parameters_go_on_from_the_last_basis():
    x, cap, solver = cp.Variable(name="x"), cp.Parameter(), ExactSolver()
    namesake = cp.Variable(name="x")
    most = cp.Problem(cp.Maximize(x + namesake), [3 * x + namesake <= cap, namesake <= x])
    least = cp.Problem(cp.Minimize(x), [7 * x >= 1])
    sources = []
    for cap.value, problem, keywords, answer in [
        (1, most, {}, Fraction(1, 4)),
        (1, least, {}, Fraction(1, 7)),
        (2, most, {}, Fraction(1, 2)),
        (3, most, {}, Fraction(3, 4)),
        (4, most, {"warm_start": False}, 1),
    ]:
        problem.solve(solver=solver, **keywords)
        assert solver.value(x) == answer
        sources.append(solver.result.source == "guess")
    assert sources == [False, False, False, True, False]


def test_a_solver_can_be_sent_to_another_process():
    solver, x = pickle.loads(pickle.dumps(ExactSolver(floats="simplest"))), cp.Variable()
    cp.Problem(cp.Minimize(x), [x >= 1 / 3]).solve(solver=solver)
    assert solver.value(x) == THIRD


def test_no_optimum():
    x = cp.Variable()
    problem, solver = solved(cp.Maximize(x), [x >= 1, 2 * x <= 1])
    assert (problem.status, problem.value, solver.value(x)) == (cp.INFEASIBLE, -math.inf, None)
    first, second = (c.dual_value for c in problem.constraints)
    assert first == 2 * second > 0
    problem, solver = solved(cp.Maximize(x), [x <= math.inf])
    assert (problem.status, problem.value, x.value) == (cp.UNBOUNDED, math.inf, None)


def test_bounds_that_cvxpy_derives_in_floats_do_not_cut_off_the_answer():
    x = cp.Variable(2, bounds=[0, np.array([0.1, 0.7])])  # in floats, their sum is below 0.8
    problem, solver = solved(cp.Minimize(cp.abs(cp.sum(x))), [cp.sum(x) >= 0.8])
    assert solver.value(problem.objective) == Fraction(4, 5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda x: [cp.Variable(name="n", boolean=True) <= x[0]], "'n' is an integer"),
        (lambda x: [x >= 0, cp.norm2(x) <= 1], r"constraints\[1\].*second-order cone"),
        (lambda x: [cp.exp(x) <= 1], "exponential cone"),
        (lambda x: [cp.diag(x) >> 0], "semidefinite cone"),
        (lambda x: [cp.FiniteSet(x, [1, 2])], "FiniteSet"),
    ],
)
def test_refusals(make, message):
    x = cp.Variable(2)
    with pytest.raises(InputError, match=message):
        solved(cp.Minimize(cp.sum(x)), make(x))


def test_curved_objectives_are_refused():
    x = cp.Variable(pos=True)
    with pytest.raises(InputError, match=r"the objective .* second-order cone"):
        solved(cp.Minimize(cp.square(x)), [])
    with pytest.raises(InputError, match="geometric program"):
        cp.Problem(cp.Minimize(x), [x >= 2]).solve(solver=ExactSolver(), gp=True)
    with pytest.raises(TypeError, match=r"CVXPY's Problem; call problem\.solve"):
        solve(cp.Problem(cp.Minimize(x)))


def test_options_and_notes():
    x = cp.Variable(2)
    parts = cp.Maximize(cp.sum(x)), [x[0] / 3 + x[1] <= 1, x >= 0]
    with pytest.warns(InputWarning, match="may hang on rounding") as caught:
        solved(parts[0], [x <= 1 / 3, 3 * x >= 1], floats="decimal")
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error", category=InputWarning):
        problem, solver = solved(*parts, floats="simplest", algorithm="C4")
    assert (solver.value(problem), solver.result.algorithm) == (3, "C4")
    with pytest.raises(cp.SolverError, match="iteration"):
        problem.solve(solver=solver, max_iterations=1)
    assert solver.value(x) is None
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=solver, exact=False, verbose=True)
    assert (problem.status, problem.value) == (cp.OPTIMAL_INACCURATE, pytest.approx(3))
    with pytest.raises(TypeError, match="unknown option 'eps'"):
        problem.solve(solver=solver, eps=1)


@pytest.mark.parametrize(("kind", "error"), [(np.float64, 1e-12), (np.float32, 1e-5)])
def test_transport_between_normalised_vectors(kind, error):
    for seed in range(10):
        a, b = (v / v.sum() for v in np.random.default_rng(seed).random((2, 5)).astype(kind))
        plan, far = cp.Variable((5, 5), nonneg=True), abs(np.subtract.outer(range(5), range(5)))
        marginals = [cp.sum(plan, axis=1) == a, cp.sum(plan, axis=0) == b]
        problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(far, plan))), marginals)
        on_a_line = abs(np.cumsum(a - b)).sum()
        assert problem.solve(solver=ExactSolver()) == pytest.approx(on_a_line, abs=error)


def test_a_side_that_stands_for_infinity():
    x = cp.Variable()
    assert cp.Problem(cp.Maximize(x), [x <= 1e30]).solve(solver=ExactSolver()) == math.inf
