"""These tests run under every PuLP from 2.8 to 4."""

import json
import math
import random
import subprocess
import sys
import warnings
from fractions import Fraction

import pulp
import pytest

from cpc_mp import InputError, InputWarning, check
from cpc_mp.pulp import ExactSolver

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

IS_PULP_4 = int(pulp.__version__.split(".")[0]) >= 4
OPTIMAL, NOT_SOLVED, INFEASIBLE, UNBOUNDED = 1, 0, -1, -2


def variable(problem, *arguments, **keywords):
    return getattr(problem, "add_variable", pulp.LpVariable)(*arguments, **keywords)


def constraints(problem):
    return {c.name: c for c in problem.constraints()} if IS_PULP_4 else problem.constraints


def status(outcome):
    return outcome.status if IS_PULP_4 else outcome


def small_problem(cat="Continuous"):
    problem = pulp.LpProblem("small", pulp.LpMaximize)
    x, y = variable(problem, "x", 0, cat=cat), variable(problem, "y", 0)
    problem += x + y + 0.1
    problem += x + 2 * y <= 1, "wood"
    problem += 0.2 * x + 0.1 * y <= 0.1
    return problem, x, y


def random_problem(seed):
    rng = random.Random(seed)
    problem = pulp.LpProblem("random", rng.choice([pulp.LpMinimize, pulp.LpMaximize]))
    variables = [
        variable(problem, f"v{j}", -rng.randint(1, 5), rng.randint(1, 5)) for j in range(6)
    ]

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
    return values + [value for c in constraints(problem).values() for value in (c.pi, c.slack)]


@pytest.mark.parametrize("seed", range(12))
def test_values_duals_and_slacks_agree_with_one_of_pulps_solvers(seed):
    ours, theirs = random_problem(seed), random_problem(seed)
    peer = (pulp.HiGHS if IS_PULP_4 else pulp.PULP_CBC_CMD)(msg=False)
    assert status(ours.solve(ExactSolver())) == status(theirs.solve(peer)) == OPTIMAL
    if IS_PULP_4:  # which comes without CBC, whose signs we follow
        for constraint in theirs.constraints():
            constraint.slack *= -1 if constraint.sense == pulp.LpConstraintGE else 1
    assert numbers(ours) == pytest.approx(numbers(theirs), abs=1e-5)


def test_exact_values_are_reachable_and_pulps_helpers_work(tmp_path):
    problem, x, y = small_problem()
    solver = ExactSolver()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        outcome = problem.solve(solver)
    assert solver.value(x) == solver.result.x["y"] == Fraction(1, 3)
    assert solver.value(problem.objective) == solver.result.objective == Fraction(23, 30)
    assert (solver.value(3 * x - y + 1), solver.value(0.1)) == (Fraction(5, 3), Fraction(1, 10))
    assert solver.value(constraints(problem)["wood"]) == 0
    other, namesake, _ = small_problem()
    assert solver.value(namesake) is solver.value(other.objective) is None
    assert solver.result.y == {"wood": Fraction(1, 3), "_C1": Fraction(10, 3)}
    assert check(solver.result.model, solver.result.certificate)

    if IS_PULP_4:
        assert (outcome.status, outcome.has_solution) == (OPTIMAL, True)
        assert outcome.objective == pytest.approx(23 / 30)
    else:
        assert (pulp.LpStatus[problem.status], problem.sol_status) == ("Optimal", 1)
    assert f"{x.value():.3f}" == "0.333"
    assert problem.valid(1e-12)
    assert problem.infeasibilityGap() < 1e-12
    problem.toJson(tmp_path / "saved.json")
    assert json.loads((tmp_path / "saved.json").read_text())["variables"][0]["varValue"] == 1 / 3
    assert status(problem.resolve()) == OPTIMAL


def test_integer_variables_need_mip_false():
    problem, x, _ = small_problem("Binary")
    with pytest.raises(InputError, match=r"'x' is an integer.*mip=False"):
        problem.solve(ExactSolver())
    problem.solve(ExactSolver(mip=False))
    assert x.varValue == 1 / 3


def test_sos_and_repeated_names_are_refused():
    problem, x, y = small_problem()
    if IS_PULP_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", {x: 1, y: 2})
    else:
        problem.sos1["one"] = {x: 1, y: 2}
    with pytest.raises(InputError, match="SOS"):
        problem.solve(ExactSolver())
    problem, x, y = small_problem()
    problem += x + variable(problem, "x") <= 1
    with pytest.raises(InputError, match="two columns are named 'x'"):
        problem.solve(ExactSolver())


def test_no_stale_value_outlives_its_answer():
    problem, x, y = small_problem()
    solver = ExactSolver()
    problem.solve(solver)
    problem += x + y >= 5
    assert status(problem.solve(solver)) == INFEASIBLE
    assert x.varValue is solver.value(x) is None
    wood = constraints(problem)["wood"]
    for value in (x.dj, wood.pi, wood.slack):
        assert math.isnan(value) if IS_PULP_4 else value is None
    assert check(solver.result.model, solver.result.certificate)


def test_unbounded():
    problem = pulp.LpProblem("open")
    problem += variable(problem, "free")
    assert status(problem.solve(ExactSolver())) == UNBOUNDED


@pytest.mark.parametrize("constant", [None, 7])
def test_an_objective_without_variables(constant):
    problem, solver = pulp.LpProblem("feasible"), ExactSolver()
    if constant:
        problem += constant
    problem += 3 * variable(problem, "x") == 1
    for _ in range(2):
        assert status(problem.solve(solver)) == OPTIMAL
        assert (solver.result.x, solver.result.objective) == ({"x": Fraction(1, 3)}, constant or 0)
    if constant:
        assert pulp.value(problem.objective) == solver.value(problem.objective) == 7


def test_a_changed_right_hand_side_and_sequential_objectives():
    problem, x, y = small_problem()
    solver = ExactSolver()
    constraints(problem)["wood"].changeRHS(2)
    outcomes = problem.sequentialSolve([x + y, 1 * x], [-1e-9, 0], solver=solver)
    assert list(map(status, outcomes)) == [OPTIMAL, OPTIMAL]
    assert solver.value(y) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(12))
def test_sequential_objectives_need_no_tolerance(seed):
    problem, solver = random_problem(seed), ExactSolver()
    first, second = problem.objective + 0, 1 * problem.variables()[0]
    problem.solve(solver)
    best = solver.result.objective
    with warnings.catch_warnings(action="error", category=InputWarning):
        outcomes = problem.sequentialSolve([first, second, first], solver=solver)
    assert list(map(status, outcomes)) == [OPTIMAL] * 3
    assert solver.value(first) == pytest.approx(best, rel=1e-14)


def test_a_users_own_bound_at_the_rounded_optimum_is_met_unless_floats_are_exact():
    problem, solver = pulp.LpProblem("fifths", pulp.LpMaximize), ExactSolver()
    x = variable(problem, "x")
    problem += x
    problem += 6 * x <= 5
    problem.solve(solver)
    problem += x >= x.value()  # 0.8333333333333334
    assert (status(problem.solve(solver)), solver.value(x)) == (OPTIMAL, Fraction(5, 6))
    with pytest.warns(InputWarning, match="may hang on rounding") as caught:
        assert status(problem.solve(ExactSolver(floats="decimal"))) == INFEASIBLE
    assert [warning.filename for warning in caught] == [__file__]


def test_options_limits_and_copies():
    problem, *_ = small_problem()
    solver = ExactSolver(algorithm="C4", dps=40).copy()
    problem.solve(solver)
    assert (solver.result.algorithm, solver.result.dps) == ("C4", 40)
    assert solver.toDict()["algorithm"] == "C4"
    outcomes = [
        problem.solve(solver, max_iterations=1),
        problem.solve(ExactSolver(timeLimit=0, algorithm="A")),
        problem.solve(solver, exact=False),
    ]
    if IS_PULP_4:
        assert [each.status.name for each in outcomes] == [
            "IterationLimit",
            "TimeLimit",
            "GapLimit",
        ]
        assert [each.has_solution for each in outcomes] == [False, False, True]
    else:
        assert outcomes == [NOT_SOLVED, NOT_SOLVED, OPTIMAL]
        assert problem.sol_status != pulp.LpSolutionOptimal
    with pytest.raises(TypeError, match="unknown option 'gapReel'"):
        ExactSolver(gapReel=0.1)
    with pytest.raises(TypeError, match="unknown option 'gapReel'"):
        problem.solve(solver, gapReel=0.1)


def test_the_keywords_of_pulps_default_solver_leave_the_answer_exact(tmp_path):
    keywords = {"gapRel": 0.5, "gapAbs": 9, "presolve": True, "cuts": False, "strong": 1}
    keywords |= {"options": ["sec 1"], "warmStart": True, "keepFiles": True, "path": "cbc"}
    keywords |= {"threads": 4, "logPath": str(tmp_path / "log"), "timeMode": "cpu", "maxNodes": 0}
    assert pulp.COIN_CMD(**keywords).optionsDict["threads"] == 4
    problem, x, _ = small_problem()
    for solver, late in ((ExactSolver(**keywords).copy(), {}), (ExactSolver(), keywords)):
        assert status(problem.solve(solver, **late)) == OPTIMAL
        assert solver.value(x) == Fraction(1, 3)


@pytest.mark.filterwarnings("ignore:the data look rounded")
@pytest.mark.parametrize(
    ("floats", "third"),
    [
        ("decimal", Fraction("0.3333333333333333")),
        ("binary", Fraction(1 / 3)),
        ("simplest", Fraction(1, 3)),
    ],
)
def test_floats_applies_to_every_number(floats, third):
    problem, solver = pulp.LpProblem("thirds", pulp.LpMaximize), ExactSolver(floats=floats)
    x, y, z = (variable(problem, name, -1 / 3, 1 / 3 if name == "x" else None) for name in "xyz")
    problem += 1 / 3 * x + y - z + 1 / 3
    problem += 1 / 3 * y <= 1
    problem += x <= 1 / 3
    problem.solve(solver)
    assert solver.result.x == {"x": third, "y": 1 / third, "z": -third}
    assert solver.result.model.rows[-1].upper == third
    best = third**2 + 1 / third + 2 * third
    assert solver.result.objective == solver.value(problem.objective) == best


def test_bad_numbers_and_readings_are_named():
    with pytest.raises(InputError, match="unknown floats 'exact'"):
        ExactSolver(floats="exact")
    problem, x, _ = small_problem()
    x.lowBound = math.inf
    with pytest.raises(InputError, match="lower bound of column 'x': inf"):
        problem.solve(ExactSolver())


def test_a_value_beyond_floats_stays_exact():
    problem, solver = pulp.LpProblem("huge", pulp.LpMaximize), ExactSolver()
    x = variable(problem, "x")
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
