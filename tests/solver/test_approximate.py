"""Without a proof, a number is still only given when it is near the truth."""

from fractions import Fraction

import pytest
from random_models import random_model, z3_answer

from cpc_mp import Column, Model, Row, solve

MISLEADING = {
    "far bound": Model(
        [Column("a", 1), Column("b", 1)], [Row("r", {"a": 1, "b": "-1e-20"}, upper="1e19")]
    ),
    "small cost that runs away": Model(
        [Column("a", "-1e9"), Column("b", -1)], [Row("r", {"a": 1}, upper=1)]
    ),
    "steep ray": Model(
        [Column("a", -1), Column("b"), Column("c")],
        [Row("r", {"a": 1, "b": "-3e7"}, upper=0), Row("s", {"b": 1, "c": "-3e7"}, upper=0)],
    ),
    "row lost in rounding": Model(
        [Column("a", 1), Column("b", -3000, None)],
        [Row("r", {"b": -2}, lower=2), Row("s", {"a": "-2e7", "b": -30}, lower=0)],
    ),
}
ROUTES = [{}, {"dps": 50}, {"algorithm": "D4"}, {"algorithm": "E", "backend": "float64"}]


def status_if_truthful(model, **options):
    result, (status, objective) = solve(model, exact=False, **options), z3_answer(model)
    if result.status == "approximate":
        assert status == "optimal"
        assert abs(result.objective - objective) <= Fraction(1, 10**6) * (1 + abs(objective))
    elif result.status != "too_few_digits":
        assert (result.status, result.objective) == (status, objective)
    return result.status


@pytest.mark.parametrize("options", ROUTES, ids=str)
@pytest.mark.parametrize("name", MISLEADING)
def test_a_small_gap_alone_is_not_believed(name, options):
    status = status_if_truthful(MISLEADING[name], **options)
    assert status != "too_few_digits" or "backend" in options


@pytest.mark.parametrize("options", [{}, {"algorithm": "D4", "backend": "flint"}], ids=str)
def test_ordinary_models_stop_at_the_gap(options):
    statuses = {status_if_truthful(random_model(seed, 5), **options) for seed in range(60)}
    assert statuses == {"approximate", "infeasible", "unbounded"}
