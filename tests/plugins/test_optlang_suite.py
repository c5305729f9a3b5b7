"""optlang's abstract tests of an interface. CONTRIBUTING.md explains the exceptions."""

import json

import cobra.io
import pytest
from optlang import glpk_interface
from optlang.tests import abstract_test_cases as theirs

import cpc_mp.optlang
from cpc_mp import InputError

pytestmark = pytest.mark.filterwarnings("ignore::cpc_mp.InputWarning")

SOLVING_INTEGERS = (
    "test_binary_variables",
    "test_implicitly_convert_milp_to_lp",
    "test_integer_batch_duals",
    "test_integer_constraint_dual",
    "test_integer_variable_dual",
    "test_optimize_milp",
)
BIOMASS = "R_Biomass_Ecoli_core_w_GAM"


@pytest.fixture(scope="module", autouse=True)
def _their_models(tmp_path_factory):
    """optlang's releases lack the files. The first is cobrapy's textbook model, in older names."""
    cell = cobra.io.read_sbml_model(f"{cobra.__path__[0]}/data/textbook.xml.gz")
    names = {r: f"R_{r.id}" for r in cell.reactions} | {cell.reactions.Biomass_Ecoli_core: BIOMASS}
    first = {"R_PGK": 0, BIOMASS: 1}
    fluxes = {
        r: glpk_interface.Variable(names[r], lb=r.lower_bound, ub=r.upper_bound)
        for r in sorted(cell.reactions, key=lambda r: first.get(names[r], 2))
    }
    model = glpk_interface.Model(variables=fluxes.values())
    for each in cell.metabolites:
        balance = sum(r.metabolites[each] * fluxes[r] for r in each.reactions)
        name = "M_" + each.id.replace("__", "_")
        model.add(glpk_interface.Constraint(balance, lb=0, ub=0, name=name))
    model.objective = glpk_interface.Objective(model.variables[BIOMASS])
    whole = glpk_interface.Model(variables=[glpk_interface.Variable("n", type="integer")])
    with pytest.MonkeyPatch.context() as patch:
        for constant, each in (("TESTMODELPATH", model), ("TESTMILPMODELPATH", whole)):
            path = tmp_path_factory.mktemp("optlang") / "model.json"
            path.write_text(json.dumps(each.to_json()))
            patch.setattr(theirs, constant, path)
        yield


def cases():
    """All but those that are left for each interface to write, which test_optlang.py covers."""
    for kind in ("Variable", "Constraint", "Objective", "Model", "Configuration"):
        abstract = getattr(theirs, f"Abstract{kind}TestCase")
        suite = type(abstract)(kind, (abstract,), {"interface": cpc_mp.optlang})
        suite.__abstractmethods__ = frozenset()
        for name in vars(abstract).keys() - abstract.__abstractmethods__ - {"test_magic"}:
            if name.startswith("test_"):
                yield pytest.param(suite, name, id=f"{kind}.{name}")


@pytest.mark.parametrize(("suite", "name"), sorted(cases(), key=lambda case: case.id))
def test_the_abstract_case(suite, name):
    case = suite(name)
    case.setUp()
    if suite.__name__ == "Objective":  # whose setUp is abstract
        theirs.AbstractModelTestCase.setUp(case)
    if name in SOLVING_INTEGERS:
        with pytest.raises(InputError, match="is an integer"):
            getattr(case, name)()
    else:
        getattr(case, name)()
