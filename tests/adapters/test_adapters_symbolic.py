import pickle
import random
from fractions import Fraction

import pytest
import sympy
from sympy import And, Eq, Matrix, Rational, Symbol, oo
from sympy.solvers.simplex import lpmax, lpmin

from cpc_mp import InputError, InputWarning, Result, check, maximize, minimize, solve

x, y = sympy.symbols("x y")
p, q = sympy.symbols("p q", nonnegative=True)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(15))
def test_the_optimum_equals_that_of_sympys_simplex(seed):
    rng = random.Random(seed)
    symbols = sympy.symbols("v:4")

    def form():
        return sum(Rational(rng.randint(1, 9), rng.choice([-3, -1, 2, 7])) * v for v in symbols)

    relations = [form() <= rng.randint(1, 9) for _ in range(3)] + [form() >= form() - 2]
    relations += [v >= -5 for v in symbols] + [v <= 7 for v in symbols]
    objective = form() + 3
    for ours, theirs in ((minimize, lpmin), (maximize, lpmax)):
        result = ours(objective, relations)
        assert result.objective == theirs(objective, relations)[0] == objective.subs(result.x)
        assert all(relation.subs(result.x) for relation in relations)
        assert check(result.model, result.certificate)


def test_values_go_by_symbol_relation_or_name():
    wood, work = p + 2 * q <= 4, sympy.Ge(6, 3 * p + q)
    result = maximize(p + q, [wood, work, wood])
    assert isinstance(result, Result)
    assert result.x == {p: Fraction(8, 5), q: Fraction(6, 5)}
    assert (p + q).subs(result.x) == (p + q).xreplace(result.x) == Rational(14, 5)
    assert result.x["p"] == result.x[p]
    assert Symbol("p") not in result.x
    assert result.y == {wood: Fraction(2, 5), work: Fraction(-1, 5)}
    assert result.y["c1"] == result.y[work]
    assert result._repr_html_() == solve(result.model)._repr_html_()
    assert pickle.loads(pickle.dumps(result)).x == result.x


def test_a_multiplier_is_the_rate_in_the_right_hand_side():
    def optimum(shift):
        relation = 3 * p + 1 >= 5 - q + shift
        return minimize(p + 2 * q, relation), relation

    (before, relation), (after, _) = optimum(0), optimum(1)
    assert before.y[relation] == after.objective - before.objective == Fraction(1, 3)
    assert before.reduced_costs == {p: 0, q: Fraction(5, 3)}


def test_symbols_are_free_unless_assumed_otherwise():
    assert minimize(x).ray[x] < 0
    assert (p >= 0) is sympy.true
    assert minimize(p + 1, [p >= 0]).objective == 1
    assert maximize(Symbol("m", nonpositive=True) + Symbol("z", zero=True)).objective == 0
    assert minimize(Symbol("r", real=True) + Symbol("s", rational=True)).status == "unbounded"


@pytest.mark.parametrize(
    "constraint", [p <= -1, And(x >= 1, x + y == 3), Eq(Matrix([x, y]), Matrix([1, 2, 3]))]
)
def test_a_relation_that_sympy_finds_false_is_infeasible_with_a_warning(constraint):
    with pytest.warns(InputWarning, match=r"constraints\[1\]: sympy evaluated it") as caught:
        assert minimize(p, [p <= 5, constraint]).status == "infeasible"
    assert caught[0].filename == __file__


def test_and_intervals_and_nested_containers():
    constraints = [And(x >= 1, x <= 3), (c for c in [sympy.Interval(0, 2).contains(y)])]
    assert maximize(x + y, [*constraints, {"tie": Eq(x, 2 * y)}]).x == {x: 3, y: Fraction(3, 2)}


def test_infinite_sides():
    assert maximize(x, [x <= oo, x >= -oo, sympy.Ge(oo, x), x <= 2]).objective == 2
    for relation in (x >= oo, x <= -oo, Eq(x, oo), Eq(x, -oo), sympy.Le(oo, x)):
        assert maximize(x, relation).status == "infeasible"


def test_floats_mean_their_decimals_and_are_not_rounded_again():
    assert maximize(x, [0.1 * x + 0.1 <= 0.3 - 0.2 * x]).objective == Fraction(2, 3)
    long = "0.123456789012345678901234567891"
    assert maximize(x, x <= sympy.Float(long, 30)).objective == Fraction(long)


def test_matrices_are_compared_entry_by_entry():
    a, b, v = Matrix([[1, 2], [3, 1]]), Matrix([4, 6]), Matrix([x, y])
    assert minimize(0, Eq(a * v, b)).x == {x: Fraction(8, 5), y: Fraction(6, 5)}
    ones = Matrix([[1, 1]])
    assert maximize(ones * v, sympy.Le(a * v, b, evaluate=False)).objective == Fraction(14, 5)
    assert maximize(ones * v, sympy.Le(v, 2, evaluate=False)).objective == 4
    unknown = sympy.MatrixSymbol("X", 2, 1)
    result = maximize(ones * unknown, Eq(a * unknown, b))
    assert (result.objective, result.x[unknown[1, 0]]) == (Fraction(14, 5), Fraction(6, 5))


def test_sums_indexed_symbols_dummies_and_unevaluated_forms():
    z, i = sympy.IndexedBase("z", nonnegative=True), Symbol("i", integer=True)
    result = maximize(sympy.Sum(i * z[i], (i, 1, 3)), 2 * sympy.Sum(z[i], (i, 1, 3)) <= 1)
    assert result.x == {z[1]: 0, z[2]: 0, z[3]: Fraction(1, 2)}
    first, second = sympy.Dummy("t"), sympy.Dummy("t")
    assert minimize(first + second, [first >= 1, second >= 2]).x == {first: 1, second: 2}
    unevaluated = sympy.parse_expr("2*(x + 3*(x - 1))/7", evaluate=False)
    assert minimize(unevaluated, x >= 1).objective == Fraction(2, 7)
    assert minimize(sympy.Poly(3 * x + 1), x >= 1).objective == 4


@pytest.mark.parametrize(
    ("objective", "constraint", "message"),
    [
        (x * y + x, x >= 0, r"the objective: the term 'x\*y' is not linear"),
        (x, 3 * x**2 + y <= 1, r"constraints\[0\]: the term '3\*x\*\*2' is not linear"),
        (x, (x + y + p + q) ** 100000 <= 1, "is not linear"),
        (x, abs(x) <= 1, r"'Abs\(x\)' is not linear"),
        (x / y, x >= 0, "'x/y' is not linear"),
        (sympy.mathieus(1, 2, 3) * x, x >= 0, "'mathieus.*' is not a constant that can be"),
        (sympy.I * x, x >= 0, "'I' is not a finite real number"),
        (oo * x, x >= 0, "'oo' is not a rational number"),
        (sympy.nan, x >= 0, "'nan' is not a rational"),
        (x, sympy.Ne(x, 1), "!= is not a linear constraint"),
        (x, sympy.Or(x <= 0, x >= 1), r"not '\(x >= 1\) \| \(x <= 0\)'"),
        (x, x + y == 1, r"Python's False.*Eq\(left, right\)"),
        (x, x != 1, "Python's True"),
        (x, x + 1, "expected <=, >=, <, >, Eq"),
        (x, "x <= 1", "not 'str'"),
        ("x", x >= 0, "the objective: 'x' is not a number"),
        (x >= 0, x >= 0, "not a scalar expression"),
        (Matrix([x, y]), x >= 0, "not a scalar expression"),
        (x, sympy.Le(Matrix([x]), Matrix([1, 2]), evaluate=False), "shapes"),
        (sympy.IndexedBase("z")[y], x >= 0, "the index of"),
        (x + Symbol("x", real=True), x >= 0, "two different symbols are named 'x'"),
        (Symbol("n", integer=True), x >= 0, "'n' has integer=True"),
        (Symbol("n", prime=True), x >= 0, "'n' has integer=True"),
        (Symbol("s", nonzero=True), x >= 0, "nonzero=True"),
        (Symbol("s", irrational=True), x >= 0, "irrational=True"),
        (Symbol("s", positive=False), x >= 0, "positive=False"),
        (Symbol("s", extended_nonnegative=True), x >= 0, "extended_nonnegative=True"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_linear_program_is_named(objective, constraint, message):
    with pytest.raises(InputError, match=message):
        minimize(objective, [constraint])


def test_thousands_of_digits_print_in_results_and_errors():
    huge = sympy.Integer(10) ** 5000
    result = maximize(x, x <= huge)
    assert "a whole number of 5,001 digits" in repr(result.x)
    assert "0" * 5000 in repr(result.y)
    with pytest.raises(InputError, match="not linear"):
        maximize(huge / 3 * x * y)


def test_solves_options_pass_through():
    result = maximize(p + q, [p + 2 * q <= 4, 3 * p + q <= 6], algorithm="B", dps=40)
    assert (result.algorithm, result.dps, result.objective) == ("B", 40, Fraction(14, 5))


@pytest.mark.parametrize(
    ("floats", "third"),
    [
        ("decimal", Fraction("0.3333333333333333")),
        ("binary", Fraction(1 / 3)),
        ("simplest", Fraction(1, 3)),
    ],
)
def test_floats_applies_to_the_objective_and_both_sides(floats, third):
    v = sympy.Symbol("v")
    assert maximize(v / 3.0 + 1 / 3, [v <= 1 / 3], floats=floats).objective == third**2 + third
    assert minimize(v, [v / 3.0 >= 1], floats=floats).objective == 1 / third
    with pytest.raises(InputError, match="unknown floats"):
        minimize(v, floats=floats.upper())
