"""The files and limits shown in docs/formats.md are true."""

import re
from pathlib import Path

from cpc_mp import solve
from cpc_mp.core.limits import MAX_DEPTH, MAX_DIGITS, MAX_EXPONENT, MAX_FILE_BYTES, MAX_TOTAL_DIGITS
from cpc_mp.formats.writing import render
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")


def mix(rye):
    columns = [Column(rye, "1/3"), Column("oats", "1/10", upper=4)]
    return Model(columns, [Row("weight", {rye: 1, "oats": 2}, 3, 10)], name="mix")


def test_the_sample_files_hold_the_sample_model(load):
    mps, lp, textbook, lp_solve, written = re.findall(r"(?s)```(?:mps|lp)\n(.*?)```", PAGE)
    assert load(mps) == load(lp) == (mix("rye"), [])
    assert load(lp_solve, "mix.lp") == (mix("rye"), [])
    model, doubts = load(textbook)
    assert (model.rows[1], doubts) == (Row("r2", {"x": "1/2", "y": "1/3"}, upper=3), [])
    assert load(written) == (mix("rye flour"), [])
    assert written == render(mix("rye flour"), "lp")


def test_the_samples_in_lindo_and_ine_have_its_optimum(load):
    samples = re.findall(r"(?s)```(?:lindo|ine)\n(.*?)```", PAGE)
    found = [(solve(model).objective, model.name, doubts) for model, doubts in map(load, samples)]
    assert found == [(solve(mix("rye")).objective, "mix", [])] * 2


def test_the_limits_are_the_ones_in_force():
    size = f"{MAX_FILE_BYTES // 2**20} MiB"
    for limit in (
        size,
        f"{MAX_DIGITS:,}",
        f"{MAX_TOTAL_DIGITS:,}",
        f"±{MAX_EXPONENT:,}",
        MAX_DEPTH,
    ):
        assert f"| {limit} |" in PAGE
