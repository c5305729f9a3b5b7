import random
from fractions import Fraction

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.gdp import Disjunction

import cpc_mp.pyomo
from cpc_mp import InputError, check, solve

THIRD = Fraction(1, 3)


@pytest.fixture
def solver():
    return pyo.SolverFactory("cpc_mp")


def small_model():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(within=pyo.NonNegativeReals)
    m.gain = pyo.Objective(expr=m.x + m.y + 0.1, sense=pyo.maximize)
    m.wood, m.work = (
        pyo.Constraint(expr=m.x + 2 * m.y <= 1),
        pyo.Constraint(expr=2 * m.x + m.y <= 1),
    )
    return m


def random_model(seed):
    rng, m = random.Random(seed), pyo.ConcreteModel()
    m.x = pyo.Var(range(7), bounds=lambda *_: (-rng.randint(1, 5), rng.randint(1, 5)))
    m.x[6].fix(0.25)

    def form():
        return sum(round(rng.uniform(-3, 3), 3) * m.x[j] for j in m.x) + 0.5

    m.cost = pyo.Objective(expr=form(), sense=rng.choice([pyo.minimize, pyo.maximize]))
    m.part = pyo.Block()
    m.part.ranges = pyo.Constraint(range(3), rule=lambda *_: (-2, form(), 3))
    m.rows = pyo.ConstraintList(rule=[form() <= 2, form() >= form() - 4, form() == 1])
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return m


@pytest.mark.parametrize("seed", range(10))
def test_values_and_suffixes_agree_with_highs(seed, solver):
    def numbers(solver):
        solver.solve(m := random_model(seed))
        found = [pyo.value(m.cost), *(m.x[j].value for j in m.x), *(m.rc[m.x[j]] for j in range(6))]
        return found + [m.dual[row] for row in m.component_data_objects(pyo.Constraint)]

    assert numbers(solver) == pytest.approx(numbers(pyo.SolverFactory("highs")), abs=1e-7)
    assert "part.ranges[2]" in solver.result.y
    assert check(solver.result.model, solver.result.certificate)


def test_fractions_stay_exact_everywhere(solver):
    m = pyo.ConcreteModel()
    m.p = pyo.Param(initialize=7, mutable=True)
    m.q = pyo.Param(initialize=Fraction(2, 9), mutable=True)
    m.x = pyo.Var(within=pyo.NonNegativeReals, bounds=(-1, 1 / m.p))
    m.y, m.z = pyo.Var(bounds=(THIRD, float("inf"))), pyo.Var()
    m.n = pyo.Var(within=pyo.Integers)
    m.n.fix(3)
    m.share = pyo.Expression(expr=(m.x + m.y) / 3)
    m.tie = pyo.Constraint(expr=m.n * m.z == m.share + m.q**2 * abs(-m.n) + m.x / m.p)
    m.cost = pyo.Objective(expr=m.y - THIRD * m.x + m.n**-2)
    solver.solve(m)
    x, y = Fraction(1, 7), THIRD
    z = ((x + y) / 3 + Fraction(4, 27) + x / 7) / 3
    assert [solver.value(v) for v in (m.x, m.y, m.z, m.n)] == [x, y, z, 3]
    assert solver.value(m.cost) == solver.result.objective == y - x / 3 + Fraction(1, 9)
    assert (solver.value(m.share), solver.value(m.x * m.y)) == ((x + y) / 3, x * y)
    assert (m.z.value, solver.value(m.tie)) == (float(z), 0)
    assert solver.value(small_model().x) is None


def test_an_infinite_parameter_is_no_bound(solver):
    m = small_model()
    m.far = pyo.Param(initialize=float("inf"), mutable=True)
    m.x.bounds = -m.far, m.far
    m.loose = pyo.Constraint(expr=m.y <= 2 * m.far)
    solver.solve(m)
    assert (solver.result.model.column("x").lower, solver.value(m.x)) == (None, THIRD)


def test_a_deep_expression(solver):
    m = small_model()
    total = m.x
    for _ in range(3000):
        total = -(-total + 1) + 1
    m.deep = pyo.Constraint(expr=7 * total <= 1)
    solver.solve(m)
    assert solver.value(m.x) == Fraction(1, 7)


def test_no_optimum_is_a_result_and_leaves_no_exact_value(solver):
    m = small_model()
    solver.solve(m)
    m.more = pyo.Constraint(expr=m.x >= 5)
    assert solver.solve(m).solver.termination_condition == pyo.TerminationCondition.infeasible
    assert (solver.value(m.x), m.x.stale) == (None, True)
    m.wood.deactivate()
    m.work.deactivate()
    assert solver.solve(m).solver.termination_condition == pyo.TerminationCondition.unbounded


def test_a_model_without_an_objective_can_be_loaded_later(solver):
    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.third = pyo.Constraint(expr=3 * m.x == 1)
    results = solver.solve(m, load_solutions=False)
    assert m.x.value is None
    m.solutions.load_from(results)
    assert m.x.value == 1 / 3


def test_a_kernel_model_and_a_variable_of_no_model(solver):
    b, loose = pmo.block(), pmo.variable(ub=THIRD)
    b.x, b.dual = pmo.variable(), pmo.suffix(direction=pmo.suffix.IMPORT)
    b.tie, b.gain = pmo.constraint(7 * b.x <= loose), pmo.objective(b.x, sense=pmo.maximize)
    solver.solve(b)
    assert (solver.value(b.x), solver.value(loose), b.dual[b.tie]) == (THIRD / 7, THIRD, 1 / 7)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y <= 1), r"'extra': 'x\*y' is not linear"),
        (lambda m: pyo.Constraint(expr=abs(m.x) <= 1), r"'abs\(x\)' is not linear"),
        (lambda m: pyo.Constraint(expr=m.n[1] <= m.x), r"'n\[1\]' is an integer.*relax_integer"),
        (lambda m: pyo.Constraint(expr=m.x <= m.unset), "'unset' has no value"),
        (lambda m: pyo.Constraint(expr=m.x / m.zero <= 1), "divides by zero"),
        (lambda m: pyo.Constraint(expr=m.x <= 1 / m.zero), "divides by zero"),
        (lambda m: pyo.Constraint(expr=m.x * float("nan") <= 1), "'extra': NaN"),
        (lambda m: pyo.Objective(expr=m.x), "'gain' and 'extra' are both active"),
        (lambda m: pyo.SOSConstraint(var=m.n, sos=1), "'extra' is an active SOSConstraint"),
        (lambda m: Disjunction(expr=[[m.x == 0], [m.y == 0]]), "is an active Disjunct"),
        (lambda m: pyo.LogicalConstraint(expr=m.truth), "active LogicalConstraint"),
    ],
)
def test_refusals(make, message, solver):
    m = small_model()
    m.n, m.truth = pyo.Var([1, 2], within=pyo.Binary), pyo.BooleanVar()
    m.unset, m.zero = pyo.Param(mutable=True), pyo.Param(mutable=True, initialize=0)
    m.extra = make(m)
    with pytest.raises(InputError, match=message):
        solver.solve(m)


def test_other_things_than_a_concrete_model(solver):
    with pytest.raises(InputError, match="create_instance"):
        solver.solve(pyo.AbstractModel())
    with pytest.raises(TypeError, match="Pyomo's ConcreteModel; import cpc_mp"):
        solve(small_model())


def test_options_come_by_each_way_and_do_not_outlast_their_call(capsys):
    m, solver = small_model(), pyo.SolverFactory("cpc_mp", algorithm="C4")
    solver.options["dps"] = 40
    stopped = solver.solve(m, options={"max_iterations": 1}, keepfiles=False)
    assert stopped.solver.termination_condition == pyo.TerminationCondition.maxIterations
    stopped = solver.solve(m, timelimit=0)
    assert stopped.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit
    assert not pyo.check_optimal_termination(near := solver.solve(m, exact=False))
    assert (str(near.solver.termination_condition), m.x.value) == (
        "minFunctionValue",
        pytest.approx(1 / 3),
    )
    pyo.assert_optimal_termination(solver.solve(m, tee=True))
    assert (solver.result.algorithm, solver.result.dps, solver.value(m.x)) == ("C4", 40, THIRD)
    assert "proved exactly" in capsys.readouterr().out
    with pytest.raises(TypeError, match="unknown option 'mipgap'"):
        solver.solve(m, options={"mipgap": 0})


def test_a_fraction_that_pyomo_rounded_can_be_recovered():
    m = small_model()
    m.third = pyo.Constraint(expr=m.x / 3 <= 0.1)
    (exact := cpc_mp.pyomo.ExactSolver(floats="simplest")).solve(m)
    assert exact.value(m.x) == Fraction(3, 10)


@pytest.mark.parametrize("loads", [True, False])
def test_suffixes_by_name_are_those_of_glpk(loads):
    def duals(name):
        model = pyo.ConcreteModel()
        model.x = pyo.Var(bounds=(0, None))
        model.gain = pyo.Objective(expr=2 * model.x, sense=pyo.maximize)
        model.cap = pyo.Constraint(expr=4 * model.x <= 1)
        results = pyo.SolverFactory(name).solve(model, suffixes=["dual"], load_solutions=loads)
        if not loads:
            model.solutions.load_from(results)
        model.solutions.store_to(results)
        return model.x.value, results.solution(0).constraint["cap"]["Dual"]

    assert duals("cpc_mp") == duals("glpk") == (0.25, 0.5)


@pytest.mark.parametrize(
    ("value", "status"), [(-1, "infeasible"), (3, "infeasible"), (2, "optimal")]
)
def test_a_variable_fixed_outside_its_bounds(value, status):
    model = pyo.ConcreteModel()
    model.x, model.y = (
        pyo.Var(bounds=(0, 9)),
        pyo.Var(domain=pyo.NonNegativeReals, bounds=(None, 2)),
    )
    model.cost = pyo.Objective(expr=model.x + model.y)
    model.y.fix(value, skip_validation=True)
    assert pyo.SolverFactory("cpc_mp").solve(model).solver.termination_condition == status


def test_floats_get_the_answer_that_was_meant():
    model, solver = pyo.ConcreteModel(), pyo.SolverFactory("cpc_mp")
    model.x = pyo.Var(bounds=(0, 1e30))
    model.gain = pyo.Objective(expr=model.x, sense=pyo.maximize)
    assert solver.solve(model).solver.termination_condition == "unbounded"
    model.third = pyo.Constraint(expr=2 * (model.x - 1 / 3) == 0)
    model.whole = pyo.Constraint(expr=3 * model.x == 1)
    solver.solve(model)
    assert solver.value(model.x) == Fraction(1, 3)


@pytest.mark.parametrize("seed", range(10))
def test_the_rounding_of_fixed_variables_is_allowed_for(solver, seed):
    shares = [random.Random(10 * seed + j).random() for j in range(4)]
    model = pyo.ConcreteModel()
    model.x, model.z = pyo.Var(range(4)), pyo.Var(bounds=(0, None))
    for j, share in enumerate(shares):
        model.x[j].fix(share / sum(shares))
    model.cost = pyo.Objective(expr=model.z)
    model.whole = pyo.Constraint(expr=sum(model.x.values()) == 1)
    model.spare = pyo.Constraint(expr=1000 * sum(model.x.values()) + model.z <= 1000)
    assert solver.solve(model).solver.termination_condition == "optimal"
