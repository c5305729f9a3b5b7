import math

import pytest

from cpc_mp.solver.quick.schedule import SCHEDULE


@pytest.fixture
def only(monkeypatch):
    """Leave just these sources in the schedule, with no limit on the size of exact pivots."""

    def choose(*names):
        monkeypatch.setattr(
            "cpc_mp.solver.quick.schedule.SCHEDULE", [e for e in SCHEDULE if e.name in names]
        )
        monkeypatch.setattr("cpc_mp.solver.quick.search._LARGEST_SIZE", math.inf)
        monkeypatch.setattr("cpc_mp.core.work.Budget.EXACT_PIVOTS", math.inf)

    return choose
