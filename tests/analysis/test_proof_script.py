"""`proof.py` stands alone, and accepts only what is true."""

import ast
import random
import re
import runpy
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from random_models import random_model, z3_answer
from sympy import sqrt

import cpc_mp
from cpc_mp import Column, InputError, Model, Row, solve, write_certificate

PLAN = str(Path(__file__).parents[2] / "examples" / "plan.lp")


def alone(path="proof.py"):
    return subprocess.run([sys.executable, "-I", "-S", path], capture_output=True, text=True)


def test_it_is_the_checker_with_data_and_is_short(cli):
    assert [cli("solve", PLAN, "--certificate", "proof.py").status for _ in range(2)] == [0, 0]
    text, done = Path("proof.py").read_text(), alone()
    assert done.stdout == "valid: the model 'plan' has the optimal objective 81\n"
    assert (done.returncode, text.count("\n") < 300) == (0, True)
    assert Path(cpc_mp.proof.checker.__file__).read_text() in text
    Path("proof.py").write_text(text.replace("'bread': F(9)", "'bread': F(10)"))
    assert alone().returncode == 1
    assert re.fullmatch(r"invalid: x puts row '\w+' above its upper bound by \d+\n", alone().stderr)


def test_long_numbers_a_bound_and_a_changed_model(cli):
    model = Model([Column("x", 1)], [Row("r", {"x": 3**20000}, upper=1)], maximize=True)
    result = solve(model, widen_rows=1)
    write_certificate(result.model, cpc_mp.shorten(result, claim=1), "proof.py")
    assert alone().stdout.endswith("widened by 1 in its rows, has an objective of at most 1\n")
    write_certificate(result.model, result.certificate, "proof.py")
    assert len(alone().stdout) > 9000
    result = solve(Model([Column("x", sqrt(2), 1)]))
    with pytest.raises(InputError, match="a proof script needs rational data"):
        write_certificate(result.model, result.certificate, "proof.py")


def test_names_stay_data(cli):
    rng, pieces = random.Random(0), [*"'\"\\\n\r{}#\0é\ud800", '"""', "exit(7)", "{x}"]
    for _ in range(40):
        title, x, r = ("".join(rng.choices(pieces, k=5)) for _ in range(3))
        model = Model([Column(x, 1)], [Row(r, {x: 2}, lower=1)], name=title)
        write_certificate(model, solve(model).certificate, "proof.py")
        data = runpy.run_path("proof.py", run_name="__main__")
        assert data["program"].rows == {r: ({x: 2}, 1, None)}
        assert data["claim"].objective == Fraction(1, 2)


def changed(data, rng):
    """The script's data with one number, bound, sense or status changed."""
    spots = list(re.finditer(r"F\([^)]*\)|None(?=[,)])|(?<=maximize=)\w+|(?<=status=)'\w+'", data))
    old = (spot := rng.choice(spots))[0]
    if old in ("True", "False"):
        new = str(old == "False")
    elif old[0] == "'":
        new = repr(rng.choice(["optimal", "infeasible", "unbounded"]))
    else:
        step = f"F({rng.choice([-3, -1, 1, 2])}, 10**{rng.choice([0, 0, 30])})"
        new = step if old == "None" else f"{old} + {step}"
    return data[: spot.start()] + new + data[spot.end() :]


def test_each_change_that_makes_the_claim_false_is_refused(cli):
    rng, refused = random.Random(0), 0
    for seed in range(200):
        write_certificate(model := random_model(seed), solve(model).certificate, "proof.py")
        checker, mark, data = Path("proof.py").read_text().partition("if __name__")
        exec(checker, names := {"__name__": "__main__"})
        exec(mark + data, names)
        for _ in range(12):
            try:
                exec(mark + changed(data, rng), names)
                fault = None
            except SystemExit as stop:
                fault = stop.code
            (maximize, constant, columns, rows, _), claim = names["program"], names["claim"]
            meant = Model(
                [Column(name, *parts) for name, parts in columns.items()],
                [Row(name, *parts) for name, parts in rows.items()],
                maximize=maximize,
                constant=constant,
            )
            if z3_answer(meant) != (claim.status, claim.objective):
                assert fault.startswith("invalid: "), seed
                refused += 1
    assert refused > 300


def test_the_checker_imports_only_the_standard_library():
    tree = ast.parse(Path(cpc_mp.proof.checker.__file__).read_text())
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {node.module.split(".")[0] for node in imports} <= sys.stdlib_module_names


@pytest.mark.parametrize("more", [[], ["--parameter", "t=1:2"]])
def test_check_loads_no_solver(cli, more):
    Path("m.lp").write_text(f"max x st c: {'t' if more else 'sqrt(2)'} x <= 1 end")
    cli("solve", "m.lp", "--certificate", "p.json", *more)
    command = [sys.executable, "-X", "importtime", "-m", "cpc_mp", "check", "m.lp", "p.json", *more]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "cpc_mp.proof.checker" in done.stderr
    assert not re.search(r"cpc_mp\.(solver|exact|interior)\b", done.stderr)
