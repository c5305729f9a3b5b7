"""Models with irrational data, against z3's algebraic numbers and against closed forms."""

import json
import pickle
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
import z3
from bounds import sparse_over_root_five
from fields_support import at_value, model_in_t
from random_models import items_with_entries, random_model, z3_answer
from sympy import Rational, cos, exp, log, pi, sin, sqrt
from sympy.abc import t, x, y
from textbook_checker import is_proof

import cpc_mp
from cpc_mp import Certificate, Column, InputError, Model, Row, check, solve

TWO_ROWS = Model(
    [Column("x", 1), Column("y", 1)],
    [Row("a", {"x": sqrt(2), "y": 1}, upper=2), Row("b", {"x": 1, "y": sqrt(3)}, upper=2)],
    maximize=True,
)
OPTIMUM = (8 * sqrt(2) + 6 * sqrt(3) - 4 * sqrt(6) - 4) / 5


def z3_agrees(model, result, degree):
    """Whether z3 finds a point, a better point and a ray just where the status says so.

    The data are polynomials in a, the positive root of a^degree = 2.
    """
    a, values = z3.Real("a"), {column.name: z3.Real(column.name) for column in model.columns}

    def in_z3(number):
        terms = sympy.expand(number).as_coefficients_dict().items()
        powers = ((c, 0 if root == 1 else int(root.exp * degree)) for root, c in terms)
        return z3.Sum([z3.Product(z3.RealVal(str(c)), *[a] * k) for c, k in powers])

    def linear(entries):
        return z3.Sum([z3.RealVal(0)] + [in_z3(c) * values[k] for k, c in entries.items()])

    def is_possible(*more, scale=1):
        solver = z3.With("qfnra-nlsat", reorder=False).solver()
        solver.set(timeout=20_000)
        solver.add(z3.Product([a] * degree) == 2, a > 0, *more)
        for item, entries in items_with_entries(model):
            for bound, sign in ((item.lower, 1), (item.upper, -1)):
                if bound is not None:
                    solver.add(sign * (linear(entries) - in_z3(scale * bound)) >= 0)
        verdict = solver.check()
        assert verdict != z3.unknown
        return verdict == z3.sat

    sense = 1 if model.maximize else -1
    gain = sense * linear({column.name: column.cost for column in model.columns})
    if result.status == "infeasible":
        return not is_possible()
    if result.status == "unbounded":
        return is_possible() and is_possible(gain > 0, scale=0)
    best = in_z3(sense * (result.objective - model.constant))
    return is_possible(gain >= best) and not is_possible(gain > best)


@pytest.mark.parametrize("degree", [2, 3])
def test_algebraic_models_agree_with_z3(degree):
    statuses = set()
    for seed in range(60):
        model = at_value(model_in_t(seed, 3), sympy.root(2, degree))
        result = solve(model)
        assert z3_agrees(model, result, degree), seed
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_models_over_log_2_agree_with_z3_at_a_rational_beside_it():
    near = Rational(str(log(2).evalf(40)))
    for seed in range(80):
        result = solve(at_value(model_in_t(seed), log(2)))
        objective = result.objective and sympy.sympify(result.objective).subs(log(2), near)
        assert (result.status, objective) == z3_answer(at_value(model_in_t(seed), near)), seed


@pytest.mark.parametrize("options", [{"algorithm": "D4", "dps": 80}, {"algorithm": "mehrotra"}])
def test_the_interior_routes_finish_in_the_field(options):
    result = solve(TWO_ROWS, **options)
    assert (result.objective, result.backend) == (OPTIMUM.expand(), "mpmath")
    assert result.iterations
    for seed in range(6):
        model = at_value(model_in_t(seed, 3), sqrt(2))
        first, second = solve(model), solve(model, **options)
        assert (first.status, first.objective) == (second.status, second.objective), seed


@pytest.mark.parametrize("options", [{}, {"highs": False}, {"algorithm": "D4", "dps": 80}])
def test_rounding_changes_neither_the_rank_nor_the_status(options):
    columns = [Column("x", 1), Column("y", 1)]
    once = Row("a", {"x": 1, "y": sqrt(3)}, sqrt(3), sqrt(3))
    again = Row("b", {"x": sqrt(3), "y": 3}, 3, 3)
    assert solve(Model(columns, [once, again], maximize=True), **options).objective == sqrt(3)
    below = Rational(str(sqrt(3).evalf(200))[:150])
    rows = [Row("a", {"x": 1}, lower=sqrt(3)), Row("b", {"x": 1}, upper=below)]
    assert solve(Model(columns, rows), **options).status == "infeasible"


@pytest.mark.parametrize(
    "number", [sqrt(5), cos(2 * pi / 7), log(2), sqrt(2) * log(3), pi + exp(-1)], ids=str
)
def test_large_blocks_agree_with_the_rounded_model(number):
    size = 14 if number.has(pi) and number.has(exp) else 40
    exact, rounded = (solve(sparse_over_root_five(size, 1, n)) for n in (number, float(number)))
    assert float(exact.objective.evalf(30, maxn=5000)) == pytest.approx(float(rounded.objective))


def test_a_hidden_identity_is_undecided_and_not_guessed(cli):
    one = sin(1) ** 2 + cos(1) ** 2
    result = solve(Model([Column("x", 1, one, None)], [Row("r", {"x": 1}, upper=1)]))
    assert (result.status, result.certificate) == ("undecided", None)
    assert "may span two statuses" in result.message
    claim = Certificate("infeasible", y={"r": -1})
    assert "not decided" in check(result.model, claim).reason


def test_each_way_in():
    assert cpc_mp.maximize(x + y, [sqrt(2) * x + y <= 2, x + sqrt(3) * y <= 2]).objective == (
        OPTIMUM.expand()
    )
    matrix = sympy.Matrix([[sqrt(2), 1], [1, sqrt(3)]])
    answer = cpc_mp.linprog([-1, -1], A_ub=matrix, b_ub=[2, 2], bounds=(0, pi))
    assert (answer.fun, list(answer.slack)) == (-OPTIMUM.expand(), [0, 0])
    assert answer.upper.residual[0] == pi - answer.x[0]
    rounded = cpc_mp.linprog([-1, -1], A_ub=matrix, b_ub=[2, 2], rounded=True)
    assert rounded.fun == -float(OPTIMUM)
    assert "1.58161087465" in repr(answer.result)
    assert "<msqrt>" in answer.result._repr_html_()
    assert "<msqrt>" in TWO_ROWS._repr_html_()


def test_ranges_a_guess_and_a_pickle():
    result = solve(TWO_ROWS)
    assert cpc_mp.ranges(result).costs["x"] == (sqrt(3) / 3, sqrt(2))
    assert cpc_mp.ranges(result).rows["a"] == (2 * sqrt(3) / 3, 2 * sqrt(2))
    assert dict(result.activities) == {"a": 2, "b": 2}
    again = solve(TWO_ROWS, guess=pickle.loads(pickle.dumps(result)))
    assert (again.source, again.guess.objective_error) == ("guess", 0)
    report = solve(TWO_ROWS, guess={"x": sqrt(3), "y": 0}).guess
    assert (report.worst_row, report.row_violation) == ("a", sqrt(6) - 2)
    rational = Model(
        [Column("x", 1, 0, 1), Column("y")], [Row("a", {"x": 3}, upper=2)], maximize=True
    )
    warm = solve(rational, guess=result)
    assert (warm.objective, warm.guess.objective) == (Fraction(2, 3), result.x["x"])


def test_conflicts_are_irreducible():
    models = (at_value(model_in_t(seed), sqrt(2)) for seed in range(60))
    parts = [cpc_mp.conflict(m) for m in models if solve(m).status == "infeasible"]
    assert len(parts) > 5
    for part in parts:
        assert solve(part).status == "infeasible"
        for row in part.rows:
            assert solve(part.without_rows(row.name)).status == "optimal"


@pytest.mark.parametrize(
    ("use", "name"),
    [
        (lambda: cpc_mp.write(TWO_ROWS, "m.mps"), "MPS"),
        (lambda: cpc_mp.write_certificate(TWO_ROWS, solve(TWO_ROWS).certificate, "p.vipr"), "VIPR"),
        (lambda: cpc_mp.verify(TWO_ROWS), "verify"),
        (lambda: cpc_mp.explain(TWO_ROWS), "the lesson"),
        (lambda: cpc_mp.info(TWO_ROWS), "measure L"),
        (lambda: cpc_mp.iterates(TWO_ROWS), "iterates"),
        (lambda: cpc_mp.compare(TWO_ROWS), "compare"),
        (lambda: solve(TWO_ROWS, widen=1), "widening"),
    ],
)
def test_what_needs_rationals_says_so(use, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=f"{name} needs rational data, and this model has 'sqrt"):
        use()
    assert not list(tmp_path.iterdir())


def test_the_command_line_from_a_file_to_a_checked_proof(cli):
    Path("m.lp").write_text("max x + y\nst\n a: sqrt(2) x + y <= 2\n b: x + sqrt(3) y <= 2\nend\n")
    flags = ["--certificate", "p.json", "--basis", "b.bas", "--ranges"]
    assert "(~ 1.58161087465)" in cli("solve", "m.lp", *flags).out
    assert sympy.sympify(cli("solve", "m.lp", "--json").json["objective"]) == OPTIMUM.expand()
    for guess in ("p.json", "b.bas"):
        assert "exactly the optimum" in cli("solve", "m.lp", "--guess", guess).out
    assert cli("solve", "m.lp", "--no-exact", "--json").json["objective"].startswith("1.58161")
    assert cli("check", "m.lp", "p.json").status == 0
    proof = json.loads(Path("p.json").read_text())
    assert proof["version"] == 2
    Path("p.json").write_text(json.dumps(proof).replace("sqrt(2)", "(-sqrt(2))"))  # a conjugate
    assert cli("check", "m.lp", "p.json").status == 1
    Path("p.json").write_text(json.dumps(proof | {"objective": "open('x', 'w')"}))
    assert (cli("check", "m.lp", "p.json").status, Path("x").exists()) == (2, False)


def test_a_rational_model_imports_no_sympy():
    code = "import cpc_mp, sys; cpc_mp.solve(cpc_mp.klee_minty()); print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def mutants(claim, rng):
    yield claim
    for status in ("optimal", "infeasible", "unbounded"):
        objective = Fraction(rng.randint(-1, 1)) if status == "optimal" else None
        yield replace(claim, status=status, objective=objective)
    for key in ("x", "y", "ray"):
        for name, value in getattr(claim, key).items():
            for other in (
                -value,
                0,
                value + Fraction(rng.choice([-1, 1]), 10 ** rng.randint(0, 30)),
            ):
                yield replace(claim, **{key: {**getattr(claim, key), name: Fraction(other)}})


def test_the_checker_agrees_with_the_textbook():
    verdicts = []
    for seed in range(150):
        model = random_model(seed)
        for claim in mutants(solve(model).certificate, random.Random(seed)):
            verdicts.append(is_proof(model, claim))
            assert bool(check(model, claim)) == verdicts[-1], (seed, vars(claim))
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


def test_plain_solve_sends_a_parameter_to_parametric():
    with pytest.raises(InputError, match=r"depend on t: use parametric\(model, t"):
        solve(Model([Column("x", t)]))


def test_each_of_many_irrational_values_is_printed_under_its_own_name(cli):
    """There are more of them than sympy's cache keeps alive."""
    least = {f"x{j}": f"sqrt(2) + {j}" for j in range(1, 1501)}
    bounds = "".join(f" {value} <= {name}\n" for name, value in least.items())
    head = f"\\ cpc_mp: formulas\nMinimize\n {' + '.join(least)}\nSubject To\n x1 + x2 >= 0\n"
    Path("many.lp").write_text(f"{head}Bounds\n{bounds}End\n")
    assert cli("solve", "many.lp", "--json").json["x"] == least
