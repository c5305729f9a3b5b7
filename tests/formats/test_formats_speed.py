"""The short cuts of the readers change nothing, and the time limit reaches into them."""

import random
import sys
from fractions import Fraction

import pytest
from formats_support import BAKERY_MPS, edited

from cpc_mp.core import clock
from cpc_mp.core.clock import OutOfTime, time_limit
from cpc_mp.formats.writing import render
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model


def test_every_spelling_of_a_number_is_exact(load):
    rng = random.Random(4)
    tokens = [
        rng.choice(["", "-", "+"])
        + rng.choice(
            ["{}", "{}.", ".{}", "{}.0{}", "{}/{}", "{}e-{}", "{}.{}E+7", "0{}/0{}"]
        ).format(rng.randint(0, 10 ** rng.choice([1, 9, 500])), rng.randint(1, 120))
        for _ in range(500)
    ]
    entries = "".join(f" x{j} cost {token}\n" for j, token in enumerate(tokens))
    model, _ = load(f"ROWS\n N cost\nCOLUMNS\n{entries}ENDATA")
    assert [column.cost for column in model.columns] == list(map(Fraction, tokens))


def test_explicit_zeros_are_not_kept(load):
    model, _ = load(edited(BAKERY_MPS, "flour  0.4", "flour  -0.0"))
    assert dict(model.rows[0].coefficients) == {"buns": Fraction(1, 10)}


def long_model():
    columns = [Column(f"x {j}", j, upper=j + 1) for j in range(3000)]
    rows = [Row(f"r{j}", {column.name: j + 2}, 1, 2) for j, column in enumerate(columns[:1000])]
    return Model(columns, rows)


@pytest.mark.parametrize(
    "text",
    [
        lambda: render(long_model(), "mps"),
        lambda: render(long_model(), "lp"),
        lambda: "min " + "+".join(f"2x{j}" for j in range(8000)) + "\nend",
        lambda: "min: ;" + "".join(f"x{j} + y >= 1;\n" for j in range(3000)),
    ],
    ids=["mps", "lp", "one word", "lp_solve"],
)
def test_no_stage_of_reading_goes_long_without_a_look_at_the_clock(load, text):
    """Work is counted in calls, of which a tenth of a second holds several 100,000."""
    gaps = [0]

    def count(frame, event, _):
        gaps[-1] += event in ("call", "c_call")
        if event == "call" and frame.f_code is clock.check_time.__code__:
            gaps.append(0)

    content = text()
    with time_limit(0), pytest.raises(OutOfTime):
        load(content)
    for sample in (BAKERY_MPS, "min: x;"):  # so that imports are not counted
        load(sample)
    sys.setprofile(count)
    try:
        load(content)
    finally:
        sys.setprofile(None)
    assert max(gaps) < 80_000 < sum(gaps) / 2
