import copy
import json
import math
import pickle
import random
from fractions import Fraction

import cobra.io
import pytest
from cobra import flux_analysis
from optlang import glpk_interface, symbolics

import cpc_mp
from cpc_mp import InputError, check
from cpc_mp.optlang import Constraint, Model, Objective, Variable

pytestmark = pytest.mark.filterwarnings("error::cpc_mp.InputWarning")

THIRD = Fraction(1, 3)


def bundled(name):
    return cobra.io.read_sbml_model(f"{cobra.__path__[0]}/data/{name}.xml.gz")


def with_both_solvers(name):
    theirs = bundled(name)
    ours = theirs.copy()
    ours.solver = cpc_mp.optlang
    return ours, theirs


@pytest.fixture(scope="module")
def textbook():
    return with_both_solvers("textbook")


def variability(model, reactions=None, **options):
    options.setdefault("processes", 1)
    return flux_analysis.flux_variability_analysis(model, reactions, **options).to_numpy()


@pytest.mark.parametrize("uptake", range(1, 21))
def test_pfba_at_each_uptake(uptake, textbook):
    totals = []
    for model in textbook:
        with model:
            model.reactions.EX_glc__D_e.lower_bound = -uptake
            totals.append(flux_analysis.pfba(model).objective_value)
    assert totals[0] == pytest.approx(totals[1], abs=1e-6)


@pytest.mark.parametrize("options", [{}, {"processes": 2}, {"pfba_factor": 1}], ids=str)
def test_variability_of_the_textbook_model(options, textbook):
    ours, theirs = (variability(model, **options) for model in textbook)
    assert ours == pytest.approx(theirs, abs=1e-6)


def test_ijo1366():
    ours, theirs = with_both_solvers("iJO1366")
    total = flux_analysis.pfba(theirs).objective_value
    assert flux_analysis.pfba(ours).objective_value == pytest.approx(total, abs=1e-6)
    sample = [reaction.id for reaction in random.Random(0).sample(ours.reactions, 10)]
    assert variability(ours, sample) == pytest.approx(variability(theirs, sample), abs=1e-6)
    assert check(ours.solver.result.model, ours.solver.result.certificate)


def test_deletions_and_a_model_that_cannot_grow(textbook):
    ours, theirs = (
        flux_analysis.single_gene_deletion(model, processes=1)
        .set_index("ids")
        .rename(index=min)
        .sort_index()
        for model in textbook
    )
    assert list(ours.status) == list(theirs.status)
    assert list(ours.growth) == pytest.approx(list(theirs.growth), abs=1e-6, nan_ok=True)
    with textbook[0] as model:
        model.reactions.ATPM.lower_bound = 900
        with pytest.warns(UserWarning, match="infeasible"):
            assert model.optimize().fluxes.isna().all()


def test_fluxes_can_be_fixed_at_their_exact_values_or_at_rounded_ones(textbook):
    model = textbook[0].copy()
    rounded = model.optimize()
    fluxes = {r: model.solver.value(r.flux_expression) for r in model.reactions}
    for reaction, flux in fluxes.items():
        reaction.bounds = flux, flux
    assert model.slim_optimize() == rounded.objective_value
    for reaction in model.reactions:
        reaction.bounds = (rounded[reaction.id],) * 2
    assert model.slim_optimize() == pytest.approx(rounded.objective_value, rel=1e-14)


@pytest.mark.parametrize("floats", ["decimal", "binary", "simplest"])
@pytest.mark.parametrize("direction", ["min", "max"])
def test_the_reported_optimum_is_a_feasible_bound_and_the_nearest_such(direction, floats):
    for denominator in range(1, 40):
        x = Variable("x")
        model = Model(objective=Objective(x, direction=direction))
        model.add(Constraint(denominator * x, lb=5, ub=5))
        model.configuration.options["floats"] = floats
        model.optimize()
        assert abs(model.objective.value - 5 / denominator) <= math.ulp(5 / denominator)
        setattr(x, "lb" if direction == "max" else "ub", model.objective.value)
        assert (model.optimize(), model.value(x)) == ("optimal", Fraction(5, denominator))


@pytest.mark.parametrize("seed", range(12))
def test_a_run_of_edits_agrees_with_glpk(seed):
    def run(interface):
        rng, model, found = random.Random(seed), interface.Model(), []

        def number():
            return rng.randint(-400, 400) / 64

        def form():
            return sum(number() * v for v in rng.sample(list(model.variables), 3))

        model.add([interface.Variable(f"v{j}", lb=-3, ub=4) for j in range(8)])
        model.add([interface.Constraint(form(), lb=-2, ub=5, name=f"c{i}") for i in range(5)])
        model.objective = interface.Objective(form() + 1)
        for step in range(30):
            variable, row = rng.choice(list(model.variables)), rng.choice(list(model.constraints))
            match rng.randrange(10):
                case 0:
                    model.add(interface.Variable(f"w{step}", lb=-1, ub=2))
                case 1:
                    model.add(interface.Constraint(form() + 1, ub=3, name=f"d{step}"))
                case 2 if len(model.variables) > 4:
                    model.remove(variable)
                case 3 if len(model.constraints) > 2:
                    model.remove(row)
                case 4:
                    variable.set_bounds(*sorted([number(), number()]))
                case 5:
                    row.set_linear_coefficients({variable: number()})
                case 6:
                    model.objective.set_linear_coefficients({variable: number()})
                case 7:
                    variable.name, row.name = f"u{step}", f"e{step}"
                case 8:
                    model.objective = interface.Objective(form(), direction="min")
                case _:
                    row.ub += 1
            found.append(model.objective.value if model.optimize() == "optimal" else None)
        return found

    assert run(cpc_mp.optlang) == pytest.approx(run(glpk_interface), abs=1e-7)


def exact_model():
    x, y = Variable("x", lb=0), Variable("y", lb=0, ub=Fraction(1, 7))
    model = Model(name="thirds")
    model.add(Constraint(x / 3 + y + symbolics.Integer(1) / 9, ub=1, name="cap"))
    model.objective = Objective(x / 11 + y + 2)
    model.configuration.options["highs"] = False
    return model


@pytest.mark.parametrize(
    "copied",
    [
        lambda model: model,
        copy.deepcopy,
        lambda model: pickle.loads(pickle.dumps(model)),
        Model.clone,
        lambda model: Model.clone(model, use_json=False),
        pytest.param(
            lambda model: Model.clone(model, use_lp=True),
            marks=pytest.mark.filterwarnings("ignore:Cloning with LP"),
        ),
    ],
)
def test_fractions_and_options_survive_each_kind_of_copy(copied):
    model = copied(exact_model())
    assert model.optimize() == "optimal"
    x, y, cap = Fraction(47, 21), Fraction(1, 7), model.constraints.cap
    assert model.result.x == {"x": x, "y": y}
    assert model.value(model.objective) == x / 11 + y + 2
    assert (model.value(cap), cap.primal, cap.dual) == (Fraction(8, 9), 8 / 9, 3 / 11)
    assert (model.variables.y.dual, model.value(model.variables.x / 47)) == (8 / 11, THIRD / 7)
    assert model.configuration.options == {"highs": False}


def test_back_to_glpk_and_through_json(textbook):
    ours, theirs = textbook
    back = ours.copy()
    back.solver = "glpk"
    again = Model.from_json(json.loads(json.dumps(ours.solver.to_json())))
    again.optimize()
    assert [back.slim_optimize(), again.objective.value] == pytest.approx(
        [theirs.slim_optimize()] * 2
    )


def test_arithmetic_in_place_and_the_warm_start():
    model = exact_model()
    model.optimize()
    z = Variable("z", lb=0, ub=THIRD)
    assert model.value(z) is z.primal is None
    model.objective += z
    model.objective *= 3
    model.optimize()
    assert model.result.source == "guess"
    assert model.value(model.objective) == 3 * (Fraction(47, 231) + Fraction(1, 7) + 2 + THIRD)
    model.remove(z)
    model.optimize()
    assert (model.result.source, model.objective.variables) == ("guess", set(model.variables))
    assert cpc_mp.solve(model.problem).objective == model.result.objective


def test_a_variable_of_the_original_stands_for_its_clone():
    original = exact_model()
    cap = Model.clone(original).constraints.cap
    cap.set_linear_coefficients({original.variables.y: 0})
    assert [variable.name for variable in cap.variables] == ["x"]
    assert list(cap.get_linear_coefficients(original.variables).values()) == [THIRD, 0]


def test_limits_and_refusals():
    model = exact_model()
    x, y = model.variables
    model.configuration.timeout = 0
    assert (model.optimize(), model.objective.value) == ("time_limit", None)
    with pytest.raises(InputError, match=r"'x\*y' is not a rational multiple"):
        Constraint(x * (y + 1), ub=1)
    model.constraints.cap.set_linear_coefficients({Variable("stranger"): 1})
    with pytest.raises(InputError, match="'cap' uses 'stranger', which is not in the model"):
        model.optimize()
    x.type = "integer"
    with pytest.raises(InputError, match="'x' is an integer"):
        model.optimize()
    assert "Maximize" in str(model)
    with pytest.raises(TypeError, match="optlang's Model; call cpc_mp"):
        cpc_mp.solve(model)


def test_solve_names_the_way_in_for_cobrapy(textbook):
    with pytest.raises(TypeError, match=r"cobrapy's Model; set model\.solver"):
        cpc_mp.solve(textbook[1])


def test_loopless_fluxes_are_those_of_glpk():
    ours, theirs = with_both_solvers("textbook")
    found = [flux_analysis.loopless_solution(model).fluxes for model in (theirs, ours)]
    assert (found[0] - found[1]).abs().max() < 1e-9
    options = {"loopless": "cycleFreeFlux", "fraction_of_optimum": 0.9, "processes": 1}
    found = [flux_analysis.flux_variability_analysis(m, **options) for m in (theirs, ours)]
    assert (found[0] - found[1]).abs().max().max() < 1e-9


def test_loopless_fluxes_of_a_whole_cell():
    """Its small fluxes are differences of large ones."""
    ours, theirs = (flux_analysis.loopless_solution(m) for m in with_both_solvers("iJO1366"))
    assert ours.objective_value == pytest.approx(theirs.objective_value)
