"""The limits on size and on time hold for every way in, and for every command."""

import json
from pathlib import Path

import pytest

import cpc_mp
from cpc_mp import Column, InputError, Model, Row


@pytest.fixture
def room_for_ten(monkeypatch):
    """Of numbers such as 7e99999."""
    monkeypatch.setattr("cpc_mp.core.rationals.MAX_TOTAL_DIGITS", 1_050_000)


@pytest.mark.usefixtures("room_for_ten")
@pytest.mark.parametrize("value", ["7e99999", 7 * 10**99999], ids=["text", "integer"])
def test_the_total_size_of_a_models_numbers_is_limited(value):
    def rows(count):
        return [Row(f"r{k}", {"x": value}, upper=1) for k in range(count)]

    model = Model([Column("x")], rows(10))
    assert model.with_rows(*rows(10)).without_rows("r0").with_columns(Column("y", value))
    for build in (
        lambda: Model([Column("x")], rows(11)),
        lambda: model.with_rows(*rows(11)),
        lambda: model.with_columns(Column("y", value)),
        lambda: cpc_mp.linprog([value] * 11),
    ):
        with pytest.raises(InputError, match="1,050,000 digits in all"):
            build()


@pytest.mark.usefixtures("room_for_ten")
def test_exponents_cannot_swell_a_certificate(tmp_path):
    content = {"format": "cpc_mp certificate", "version": 1, "status": "optimal"}
    content["x"] = {f"x{k}": "7e99999" for k in range(80_000)}
    (tmp_path / "proof.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=r"x\['x10'\].*digits in all"):
        cpc_mp.read_certificate(tmp_path / "proof.json")


@pytest.mark.parametrize("command", ["check m.lp proof.json", "info m.lp", "verify m.lp"])
def test_the_time_limit_covers_reading(cli, command):
    cli("solve", "problem1", "--certificate", "proof.json")
    terms = "".join(f" r{k}: x + y{k} <= 1\n" for k in range(2000))
    Path("m.lp").write_text(f"Maximize\n x\nSubject To\n{terms} a fault at the very end\n")
    assert cli(*command.split()).status == 2
    done = cli(*command.split(), "--time-limit", 0)
    assert (done.status, "time limit" in done.out + done.err) == (1, True)


def test_check_has_a_time_limit_in_python():
    result = cpc_mp.solve(cpc_mp.problem1())
    with pytest.raises(TimeoutError):
        cpc_mp.check(result.model, result.certificate, time_limit=0)


def test_no_part_of_a_lesson_runs_without_a_deadline(monkeypatch):
    """Each long computation looks at the clock, and must find a deadline there."""
    from cpc_mp.core import clock
    from cpc_mp.teach.geometry.scene import Centres
    from cpc_mp.teach.lesson import Lesson
    from cpc_mp.teach.stage import Stage

    deadlines = {}

    def watch(owner, name):
        original = getattr(owner, name)

        def watched(*arguments):
            deadlines.setdefault(name, []).append(clock.seconds_left())
            return original(*arguments)

        monkeypatch.setattr(owner, name, watched)

    watch(Centres, "_settle")
    watch(Stage, "rounded")
    watch(cpc_mp.proof.checker, "require_proof")
    lesson = Lesson(cpc_mp.problem2(), (), {"time_limit": 50})
    assert lesson.result.certificate
    assert lesson.ladder
    assert lesson.region.path
    assert len(deadlines) == 3
    assert all(max(seconds) <= 50 for seconds in deadlines.values())
