import json
import math
import random
import subprocess
import sys
import warnings
from fractions import Fraction

import pulp
import pytest

from cpc_mp import InputError, check
from cpc_mp.pulp import ExactSolver

# The tests build problems in the way that every PuLP from 2.8 on accepts.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def small_problem(cat="Continuous"):
    problem = pulp.LpProblem("small", pulp.LpMaximize)
    x, y = pulp.LpVariable("x", 0, cat=cat), pulp.LpVariable("y", 0)
    problem += x + y + 0.1
    problem += x + 2 * y <= 1, "wood"
    problem += 0.2 * x + 0.1 * y <= 0.1
    return problem, x, y


def random_problem(seed):
    rng = random.Random(seed)
    problem = pulp.LpProblem("random", rng.choice([pulp.LpMinimize, pulp.LpMaximize]))
    variables = [pulp.LpVariable(f"v{j}", -rng.randint(1, 5), rng.randint(1, 5)) for j in range(6)]

    def form():
        return pulp.lpSum(round(rng.uniform(-3, 3), 3) * v for v in variables)

    problem += form() + 2
    for _ in range(3):
        problem += form() <= rng.randint(1, 4)
        problem += form() >= -rng.randint(1, 4)
    problem += form() == 0.25
    return problem


def numbers(problem):
    values = [pulp.value(problem.objective)]
    values += [value for v in problem.variables() for value in (v.varValue, v.dj)]
    return values + [value for c in problem.constraints.values() for value in (c.pi, c.slack)]


@pytest.mark.parametrize("seed", range(12))
def test_values_duals_and_slacks_agree_with_pulps_default_solver(seed):
    ours, theirs = random_problem(seed), random_problem(seed)
    assert ours.solve(ExactSolver()) == theirs.solve(pulp.PULP_CBC_CMD(msg=False)) == 1
    assert numbers(ours) == pytest.approx(numbers(theirs), abs=1e-5)


def test_exact_values_are_reachable_and_pulps_helpers_work(tmp_path):
    problem, x, y = small_problem()
    solver = ExactSolver()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        problem.solve(solver)
    assert solver.value(x) == solver.result.x["y"] == Fraction(1, 3)
    assert solver.value(problem.objective) == solver.result.objective == Fraction(23, 30)
    assert (solver.value(3 * x - y + 1), solver.value(0.1)) == (Fraction(5, 3), Fraction(1, 10))
    assert solver.value(problem.constraints["wood"]) == 0
    assert solver.value(x + pulp.LpVariable("x")) is None
    assert solver.result.y == {"wood": Fraction(1, 3), "_C1": Fraction(10, 3)}
    assert check(solver.result.model, solver.result.certificate)

    assert (pulp.LpStatus[problem.status], problem.sol_status) == ("Optimal", 1)
    assert f"{x.value():.3f}" == "0.333"
    assert problem.valid(1e-12)
    assert problem.infeasibilityGap() < 1e-12
    problem.toJson(tmp_path / "saved.json")
    assert json.loads((tmp_path / "saved.json").read_text())["variables"][0]["varValue"] == 1 / 3
    assert problem.resolve() == pulp.LpStatusOptimal


def test_integer_variables_need_mip_false():
    problem, x, _ = small_problem("Binary")
    with pytest.raises(InputError, match=r"'x' is an integer.*mip=False"):
        problem.solve(ExactSolver())
    problem.solve(ExactSolver(mip=False))
    assert x.varValue == 1 / 3


def test_sos_and_repeated_names_are_refused():
    problem, x, y = small_problem()
    problem.sos1["one"] = {x: 1, y: 2}
    with pytest.raises(InputError, match="SOS"):
        problem.solve(ExactSolver())
    problem, x, y = small_problem()
    problem += x + pulp.LpVariable("x") <= 1
    with pytest.raises(InputError, match="two columns are named 'x'"):
        problem.solve(ExactSolver())


def test_no_stale_value_outlives_its_answer():
    problem, x, y = small_problem()
    solver = ExactSolver()
    problem.solve(solver)
    problem += x + y >= 5
    assert problem.solve(solver) == pulp.LpStatusInfeasible
    assert [x.varValue, x.dj, problem.constraints["wood"].pi, solver.value(x)] == [None] * 4
    assert check(solver.result.model, solver.result.certificate)


def test_unbounded():
    problem = pulp.LpProblem("open")
    problem += pulp.LpVariable("free")
    assert problem.solve(ExactSolver()) == pulp.LpStatusUnbounded


@pytest.mark.parametrize("constant", [None, 7])
def test_an_objective_without_variables(constant):
    problem, x, solver = pulp.LpProblem("feasible"), pulp.LpVariable("x"), ExactSolver()
    if constant:
        problem += constant
    problem += 3 * x == 1
    for _ in range(2):
        assert problem.solve(solver) == pulp.LpStatusOptimal
        assert (solver.result.x, solver.result.objective) == ({"x": Fraction(1, 3)}, constant or 0)
    if constant:
        assert pulp.value(problem.objective) == solver.value(problem.objective) == 7


def test_a_changed_right_hand_side_and_sequential_objectives():
    problem, x, y = small_problem()
    solver = ExactSolver()
    problem.constraints["wood"].changeRHS(2)
    assert problem.sequentialSolve([x + y, 1 * x], [-1e-9, 0], solver=solver) == [1, 1]
    assert solver.value(y) == pytest.approx(1)


def test_options_limits_and_copies():
    problem, *_ = small_problem()
    solver = ExactSolver(algorithm="C4", dps=40).copy()
    problem.solve(solver)
    assert (solver.result.algorithm, solver.result.dps) == ("C4", 40)
    assert solver.toDict()["algorithm"] == "C4"
    assert problem.solve(solver, max_iterations=1) == pulp.LpStatusNotSolved
    assert problem.solve(ExactSolver(timeLimit=0, algorithm="A")) == pulp.LpStatusNotSolved
    problem.solve(solver, exact=False)
    assert problem.sol_status != pulp.LpSolutionOptimal
    with pytest.raises(TypeError, match="unknown option 'gapRel'"):
        ExactSolver(gapRel=0.1)


def test_a_value_beyond_floats_stays_exact():
    problem, solver = pulp.LpProblem("huge", pulp.LpMaximize), ExactSolver()
    x = pulp.LpVariable("x")
    problem += x
    problem += 1e-300 * x <= 1e300
    problem.solve(solver)
    assert (x.varValue, solver.value(x)) == (math.inf, 10**600)


def test_without_pulp_the_import_says_what_to_install():
    code = "import sys; sys.modules['pulp'] = None\n"
    code += "import cpc_mp; print(cpc_mp.linprog([1]).fun); import cpc_mp.pulp"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.stdout == "0\n"
    assert "cpc_mp.pulp needs PuLP" in run.stderr.splitlines()[-1]
