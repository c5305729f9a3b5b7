"""Certificates in every form, and that none proves what is false."""

import copy
import json
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import for_all_programs as programs
import pytest
import sympy
from proof_files import compiles, text_of
from sympy.abc import a, t

import cpc_mp
from cpc_mp import InputError, check, for_all, minimize, read_certificate
from cpc_mp.fields.polynomials import is_nonnegative

PROGRAMS = {
    "sharp": lambda: programs.kissing(8, 6),
    "enclosed": lambda: programs.kissing(3, 7, digits=5),
    "roots": programs.at_irrational_points,
    "line": programs.cantelli,
    "zero": programs.pinned,
    "infeasible": programs.infeasible_at_infinity,
    "not_attained": programs.not_attained,
    "unbounded": programs.unbounded,
}
STORED = Path(__file__).parents[1] / "stored"


@cache
def solved(name):
    return PROGRAMS[name]()


@pytest.mark.parametrize("name", PROGRAMS)
def test_json_and_the_script(name, tmp_path):
    result = solved(name)
    assert json.loads(text_of(result.model, ".json", tmp_path, result.certificate))["version"] == 3
    assert read_certificate(tmp_path / "proof.json") == result.certificate
    text_of(result.model, ".py", tmp_path, result.certificate)
    done = subprocess.run([sys.executable, "-I", "-S", tmp_path / "proof.py"], capture_output=True)
    assert (done.returncode, done.stdout[:6]) == (0, b"valid:")


@pytest.mark.sampled(8)
@pytest.mark.parametrize("suffix", [".v", ".tex"])
@pytest.mark.parametrize("name", PROGRAMS)
def test_coq_and_latex(name, suffix, tmp_path):
    result = solved(name)
    if (name, suffix) == ("unbounded", ".v"):
        with pytest.raises(InputError, match="this model is unbounded"):
            text_of(result.model, suffix, tmp_path, result.certificate)
        return
    assert compiles(text_of(result.model, suffix, tmp_path, result.certificate), suffix, tmp_path)


@pytest.mark.thorough
@pytest.mark.parametrize(("old", "new"), [(">= 240.", ">= 241."), ("t <= 1/2", "t <= 2/3")])
def test_coq_refuses_a_false_theorem(old, new, tmp_path):
    result = solved("sharp")
    text = text_of(result.model, ".v", tmp_path, result.certificate)
    assert old in text
    assert not compiles(text.replace(old, new), ".v", tmp_path)


def test_the_text_has_the_polynomial_and_its_samples(tmp_path):
    result = minimize(a, for_all(a >= t - t**2, (t, 0, 1)))
    text = " ".join(text_of(result.model, ".txt", tmp_path, result.certificate).split())
    assert "for all t in [0, 1]" in text
    assert "1 * c0:lower at 1/2: a >= 1/4" in text
    assert "g = (t - 1/2)^2 (1)" in text


def leaves(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            yield from leaves(value)
        elif isinstance(value, str) and value.lstrip("-")[:1].isdigit():
            yield node, key


@pytest.mark.parametrize("name", ["sharp", "enclosed", "roots", "line", "zero"])
def test_no_change_proves_a_better_bound_or_point(name, tmp_path):
    """Each forgery claims what is false, and has up to two other numbers changed to help it."""
    result, rng = solved(name), random.Random(0)
    stored = json.loads(text_of(result.model, ".json", tmp_path, result.certificate))
    step = Fraction(-1 if result.model.maximize else 1, 100)
    for _ in range(60):
        forged = copy.deepcopy(stored) | {"status": "bound", "x": {}}
        forged.pop("bound", None)
        spots = [*leaves(forged["for_all"]), *leaves(forged.get("y", {}))]
        for node, key in rng.sample(spots, rng.randint(0, 2)):
            node[key] = str(Fraction(node[key]) * rng.choice([-1, 0, 2, 1 + step, 1 - step]))
        forged["objective"] = str(result.objective + step)
        (tmp_path / "forged.json").write_text(json.dumps(forged))
        assert not check(result.model, tmp_path / "forged.json")
    column = next(column for column in result.model.columns if column.cost)
    x = {**result.certificate.x}
    x[column.name] -= step / column.cost
    verdict = check(
        result.model, replace(result.certificate, x=x, objective=result.objective - step)
    )
    assert not verdict


def test_a_proof_is_for_its_own_interval():
    narrow, wide = (minimize(a, for_all(a >= t, (t, 0, high))) for high in (1, 2))
    assert "not shown to keep" in check(wide.model, narrow.certificate).reason
    assert "outside its interval" in check(narrow.model, wide.certificate).reason
    plain = cpc_mp.solve(narrow.model.without_rows("c0"))
    assert (plain.status, bool(check(narrow.model, plain.certificate))) == ("unbounded", False)


def test_the_test_of_sign_agrees_with_a_count_of_roots():
    rng, found = random.Random(0), set()
    for _ in range(300):
        p = [Fraction(rng.randint(-9, 9) + rng.choice([0, 9])) for _ in range(rng.randint(1, 7))]
        low, high = rng.choice([(-1, 2), (0, 1), (Fraction(1, 3), None), (None, 0), (None, None)])
        if (poly := sympy.Poly(p[::-1], t)).is_sqf:
            ends = (-sympy.oo if low is None else low, sympy.oo if high is None else high)
            found.add(verdict := is_nonnegative(p, low, high))
            assert verdict == programs.is_nonnegative(poly, *ends)
    assert found == {True, False}


def test_a_stored_certificate_of_version_3_opens():
    assert check(cpc_mp.read(STORED / "for-all.lp"), STORED / "certificate-3.json")
