"""Damaged files give a model or a located error, and no number is ever passed over."""

import random
import re

import pytest
from formats_support import BAKERY, BAKERY_LP, BAKERY_MPS, random_model

from cpc_mp.core.errors import InputError
from cpc_mp.formats.writing import render

PIECES = [
    *"+-*/\\:<>=[]^$.,;'\" \t\n\0é",
    *["1e30", "-inf", "1/0", "1d2", "1e999999", "free", "End", "st", "Bounds", "Binary", "bread"],
    *["RHS", "RANGES", "ENDATA", "OBJNAME", "OBJSENSE", "'MARKER'", "BV", "FR", "N", "flour"],
    *[
        "^2",
        "^(-",
        "**",
        " and ",
        " or ",
        "(",
        ")",
        "|",
        "abs(",
        "\\leq",
        "\\(",
        "1,000",
        "_1",
        "₁",
    ],
]


def mutated(rng, text):
    parts = re.findall(rng.choice([r"(?s).", r"\s+|\S+", r".*\n"]), text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(parts) + 1)
        new = rng.choice([[], [rng.choice(PIECES)], [rng.choice(parts or PIECES)]])
        parts[at : at + rng.choice([0, 1, 1, 1, 2, 10_000])] = new
    return "".join(parts)


@pytest.mark.sampled(2)
@pytest.mark.parametrize(("file_format", "sample"), [("lp", BAKERY_LP), ("mps", BAKERY_MPS)])
def test_mutated_files_give_a_model_or_a_located_error(load, file_format, sample):
    rng = random.Random(11)
    samples = [sample] * 20 + [render(random_model(rng), file_format) for _ in range(20)]
    errors = []
    for count in range(2500):
        try:
            load(mutated(rng, rng.choice(samples)), f"m.{file_format}", relax=bool(count % 2))
        except InputError as error:
            errors.append(str(error))
    assert 500 < len(errors) < 2400
    for message in errors:
        assert re.search(r"m\.\w+(, line \d+: |: it is empty|: it holds binary)", message)
        assert message.isprintable()


@pytest.mark.parametrize(
    "sample",
    [
        "max z = 2(x + y)/3\ns.t. y <= 2x, x/2 <= 9 - y,\n 0 <= x, y <= 4\n x,y free.\nend",
        "/* a */ max: 2x + y; // b\nc: 1 <= x + y <= 1e30;\nc: <= 4;\n-2 x >= -8;\nfree y;\nint x;",
        "\\ LP format - for model browsing\nMinimize\n 2 a-1 + 3b\nSubject To\n c: a-1 >= -4\nEnd",
    ],
    ids=["textbook", "lp_solve", "Gurobi"],
)
def test_mutated_dialects_give_a_model_or_a_located_error(load, sample):
    rng, errors = random.Random(12), []
    for _ in range(800):
        try:
            load(mutated(rng, sample), "m.lp", relax=True)
        except InputError as error:
            errors.append(str(error))
    assert 200 < len(errors) < 780
    assert all(re.search(r"m\.lp(, line \d+: |: it )", message) for message in errors)


@pytest.mark.parametrize("sample", [BAKERY_LP, BAKERY_MPS], ids=["lp", "mps"])
@pytest.mark.parametrize("extra", [" 77 ", "\n 77\n", " + 77 ", " bread 77 "])
def test_an_inserted_number_is_never_passed_over(load, sample, extra):
    for gap in re.finditer(r"\s+", sample):
        try:
            model, doubts = load(sample[: gap.start()] + extra + sample[gap.start() :])
        except InputError:
            continue
        assert model != BAKERY or doubts or sample[: gap.start()] == "NAME bakery"


@pytest.mark.parametrize("piece", ["1", "a[", "1.", "1d1", "/1", "- ", "1/", "a+", "(", "1,"])
def test_one_huge_line_is_refused(load, piece):
    with pytest.raises(InputError, match="line 2"):
        load(f"min\n{piece * (200_000 // len(piece))} <=\nend")
