import bz2
import gzip
import random
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from formats_support import (
    BAKERY,
    edited,
    random_model,
    read_with_doubts,
    without_notes,
    written_with_warnings,
)

from cpc_mp import solve
from cpc_mp.core.errors import InputError
from cpc_mp.formats.kinds import output_format
from cpc_mp.formats.reading import read
from cpc_mp.formats.writing import render, write
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

both_formats = pytest.mark.parametrize("file_format", ["mps", "lp"])


@both_formats
def test_write_then_read_is_the_identity(load, file_format):
    rng = random.Random(7)
    for _ in range(600):
        model = random_model(rng)
        copy, doubts = load(render(model, file_format))
        assert (copy, doubts) == (model, [])


@both_formats
@pytest.mark.parametrize(
    ("packing", "unpack"), [(".gz", gzip.decompress), (".bz2", bz2.decompress)]
)
def test_the_extension_picks_format_and_packing(tmp_path, file_format, packing, unpack):
    path = tmp_path / f"copy.{file_format.upper()}{packing}"
    written_with_warnings(BAKERY, path)
    assert output_format(path) == file_format
    assert unpack(path.read_bytes()).decode() == render(BAKERY, file_format)
    assert read(path) == BAKERY


@pytest.mark.parametrize("name", ["copy.txt", "copy.gz", "copy"])
def test_another_extension_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=r"must be \.mps or \.lp"):
        write(BAKERY, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(-1, 8), "-0.125"),
        (Fraction(12345, 100), "123.45"),
        (Fraction(25, 10**41), "2.5e-40"),
        (Fraction(1, 10**9), "1e-9"),
        (Fraction(-2, 3**500), f"-2/{3**500}"),
        (10**30, "1" + "0" * 30),
    ],
)
def test_numbers_are_decimals_where_that_is_exact(value, text):
    assert f" {text} <= x\n" in render(Model([Column("x", 1, value)]), "lp")


@both_formats
def test_numbers_of_any_length_survive(tmp_path, file_format):
    model = Model([Column("x", Fraction(3**20_000, 7**9_000), Fraction(1, 10**100_005))], name="m")
    assert written_with_warnings(model, tmp_path / f"m.{file_format}")
    assert read_with_doubts(tmp_path / f"m.{file_format}") == (model, [])


def test_notes_that_an_edit_made_untrue_are_not_applied(load):
    text = render(Model([Column("a b", 1)], [Row("r", {"a b": 2}, 1, 5)]), "lp")
    model, _ = load(edited(text, "r_upper: 2 a_b", "r_upper: 3 a_b"))
    assert model.rows == (Row("r", {"a b": 2}, lower=1), Row("r_upper", {"a b": 3}, upper=5))
    model, _ = load(edited(edited(text, '"a b"', '"c"'), "obj: a_b", "obj: a_b + c"))
    assert [column.name for column in model.columns] == ["a_b", "c"]
    model, _ = load(edited(text, '"a b"', '"a b'))
    assert model.columns[0].name == "a_b"


THIRDS = Model(
    [Column("x", "1/3", "-2/7", "10/3"), Column("y", -1, 0, 4), Column("z", "2/7", "1/3", "1/3")],
    [Row("band", {"x": "1/7", "y": 1}, "1/3", 3), Row("loose", {"x": 1, "z": "1/3"})],
    constant="5/3",
)


def edits_of(text):
    """Each line left out, and each number, relation, type, sign or name of a column changed."""
    lines = text.splitlines(keepends=True)
    changes = {r"(?<= )-?[0-9.]+(?=\s)": ["2", "-3", "0"], "[<>]?=": ["<=", ">=", "="]}
    changes |= {" [-+] ": [" - ", " + "], "^ [NEGL] ": [" N ", " E ", " G ", " L "]}
    changes |= {r"\b[xyz]\b": ["x", "y", "constant", "obj_part", "loose_value"]}
    for k, line in enumerate(lines):
        yield "".join(lines[:k] + lines[k + 1 :])
        for pattern, replacements in changes.items():
            for found in re.finditer(pattern, line):
                for new in replacements:
                    changed = line[: found.start()] + new + line[found.end() :]
                    yield "".join([*lines[:k], changed, *lines[k + 1 :]])


@both_formats
def test_no_edit_lets_a_note_change_what_the_file_says(load, file_format):
    compared = 0
    for text in edits_of(render(THIRDS, file_format)):
        try:
            bare, _ = load(without_notes(text))
        except InputError:
            continue
        noted, _ = load(text)
        for maximize in (False, True):
            answers = [solve(replace(m, maximize=maximize), highs=False) for m in (noted, bare)]
            assert len({(a.status, a.objective) for a in answers}) == 1, text
        compared += 1
    assert compared > 150


@pytest.mark.parametrize("scale", ["0", "-3", "0.0", "1e9", "three"])
def test_a_scale_must_be_positive(load, scale):
    text = render(Model([Column("x", 1)], [Row("r", {"x": "1/3"}, 1)]), "lp")
    model, _ = load(edited(text, 'scale r "3"', f'scale r "{scale}"'))
    assert model.rows == (Row("r", {"x": 1}, 3),)


def test_a_file_with_fractions_and_a_constant_beside_its_notes_is_read(load):
    text = (
        '\\Problem name: mix\n\\ cpc_mp: column a_b "a b"\n\\ cpc_mp: join r "r_upper"\n'
        "Maximize\n obj: 1/3 a_b + e1 - 2/7\nSubject To\n r: a_b >= 1/3\n r_upper: a_b <= 2\n"
        " loose: e1 >= -inf\nBounds\n e1 >= 2\nEnd\n"
    )
    columns = [Column("a b", "1/3"), Column("e1", 1, 2)]
    rows = [Row("r", {"a b": 1}, "1/3", 2), Row("loose", {"e1": 1})]
    assert load(text) == (Model(columns, rows, maximize=True, constant="-2/7", name="mix"), [])


@pytest.mark.parametrize(
    ("name", "entry", "side", "words"),
    [
        ("m.lp", 1, 10**20, "'100000000000000000000' in row 'r' is so large .* infinite"),
        ("m.lp", 1, 10**11, "in row 'r' is so large a bound that Gurobi, Clp and CBC"),
        ("m.lp", 10**15, 1, "in row 'r' is so large .* HiGHS"),
        ("m.lp", "1e-9", 1, "'1e-9' in row 'r' is so small .* zero"),
        (
            "m.lp",
            1 + Fraction(1, 3**500),
            1,
            "stays a fraction.* Gurobi, SCIP.* only its numerator",
        ),
        ("m.lp", 1 + Fraction(1, 2**300), 1, "is so long that .* GLPK"),
        ("m.mps", 1 + Fraction(1, 2**30), 1, "in MPS Clp, CBC .* write an .lp file"),
    ],
)
def test_a_number_that_others_would_mangle_is_remarked_on(tmp_path, name, entry, side, words):
    model = Model([Column("x", 1)], [Row(row, {"x": entry}, side) for row in "rs"])
    messages = written_with_warnings(model, tmp_path / name)
    is_silent = not re.search("so large a bound|so long|in MPS", words)
    assert [bool(re.search(f"{name}: .*{words}", text)) for text in messages] == [True] * is_silent
    assert re.search(words, " ".join(re.findall(r"(?m)^. \| (.*)", (tmp_path / name).read_text())))
    assert read(tmp_path / name) == model


def test_several_troubles_give_one_warning(tmp_path):
    model = Model([Column("x", 1, 0, 10**25)], [Row("r", {"x": "1e-12"}, 1)], maximize=True)
    [message] = written_with_warnings(model, tmp_path / "m.mps")
    assert re.search("ignore OBJSENSE MAX.*opening comment has more", message)


def test_the_command_warns_of_a_maximum_in_mps(cli):
    write(BAKERY, "m.lp")
    done = cli("convert", "m.lp", "m.mps")
    assert (done.status, read("m.mps")) == (0, BAKERY)
    assert "Clp and CBC ignore OBJSENSE MAX" in done.err
    assert not cli("convert", "m.mps", "again.lp").err
