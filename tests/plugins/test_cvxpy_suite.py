"""CVXPY's own tests of a solver of linear programs. CONTRIBUTING.md explains the exceptions."""

import cvxpy
import pytest
from cvxpy.tests import solver_test_helpers as theirs

from cpc_mp import InputError
from cpc_mp.cvxpy import ExactSolver

pytestmark = pytest.mark.filterwarnings("ignore::cpc_mp.InputWarning")

EXCEPTIONS = ("test_lp_7", "test_lp_bound_attr")


def cases(suite, prefix):
    return [getattr(suite, name) for name in dir(suite) if name.startswith(prefix)]


@pytest.mark.parametrize(
    "case",
    [
        case
        for suite in (theirs.StandardTestLPs, theirs.StandardTestInfeasibleProblems)
        for case in cases(suite, "test_lp")
        if case.__name__ not in EXCEPTIONS
    ],
)
def test_linear_programs(case):
    case(ExactSolver())


@pytest.mark.parametrize("name", EXCEPTIONS)
def test_the_problems_of_the_exceptions(name):
    helper = getattr(theirs, name.removeprefix("test_"))()
    helper.solve(ExactSolver())
    assert helper.prob.status == cvxpy.OPTIMAL
    helper.verify_objective(12)
    helper.verify_primal_values(12)
    helper.check_primal_feasibility(12)


@pytest.mark.parametrize("case", cases(theirs.StandardTestLPs, "test_mi_lp"))
def test_integer_programs_are_refused(case):
    with pytest.raises(InputError, match="is an integer"):
        case(ExactSolver())
