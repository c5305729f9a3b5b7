"""The warning before a long run."""

import re
import warnings

import pytest

import cpc_mp
from cpc_mp import InputWarning
from cpc_mp.solver.paper.forecast import expected_iterations
from cpc_mp.theory.verification import plan_for


@pytest.mark.parametrize("algorithm", ["A", "B", "C4", "D2", "D4", "E", "short-step", "mty"])
def test_the_iterations_are_foreseen_within_a_factor_of_two(algorithm):
    options = {"algorithm": algorithm, "backend": "flint", "d": 10**6, "gap": "1e-10", "dps": 60}
    for model in (cpc_mp.problem3(), cpc_mp.problem5(6)):
        count = sum(1 for _ in cpc_mp.iterates(model, **options))
        assert count / 2 < expected_iterations(plan_for(model, options)) < 2 * count


@pytest.mark.parametrize("run", [cpc_mp.solve, cpc_mp.verify])
def test_a_long_run_says_so_before_its_first_step(run):
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        with pytest.raises(InputWarning) as caught:
            run(cpc_mp.problem5(), algorithm="A", theta="1e-20", dps=100)
    # beta is sqrt(theta / n) = 1.6e-11, and the gap falls by 125 powers of ten.
    assert re.match(
        r"this run will take about [\d,]+ years: some 18,000,000,000,000 iterations of A",
        str(caught.value),
    )
    faster = r"mixed, for about [\d,]+ years" if run is cpc_mp.solve else "flint"
    assert re.search(f"--backend {faster}; --algorithm D4; --d 1e6", str(caught.value))
    assert "--theta 0.5" in str(caught.value)


@pytest.mark.parametrize("limit", [{"max_iterations": 3}, {"time_limit": 0.05}])
def test_a_run_that_a_limit_keeps_short_says_nothing(limit, recwarn):
    result = cpc_mp.solve(cpc_mp.problem5(), algorithm="A", theta="1e-20", dps=100, **limit)
    assert result.status in ("iteration_limit", "time_limit")
    assert not recwarn.list
