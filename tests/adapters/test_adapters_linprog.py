import math
import pickle
import tracemalloc
from decimal import Decimal
from fractions import Fraction
from inspect import signature

import gmpy2
import mpmath
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import sympy

from cpc_mp import InputError, InputWarning, check, linprog

GROUPS = ("ineqlin", "eqlin", "lower", "upper")
# The optimum is x = (8/5, 6/5), where both rows are tight.
SMALL = {"c": [-1, -1], "A_ub": [[1, 2], [3, 1]], "b_ub": [4, 6]}


def random_problem(seed):
    """Feasible and bounded by construction, with every kind of bound, and not degenerate."""
    rng = np.random.default_rng(seed)
    n, ub, eq = rng.integers(4, 12), rng.integers(1, 9), rng.integers(0, 3)
    a_ub, a_eq, x = (rng.normal(size=shape).round(4) for shape in ((ub, n), (eq, n), n))
    kinds = rng.choice(["lower", "upper", "both"], size=n).tolist()
    kinds[0] = "free"
    bounds = [
        (
            value - rng.uniform(0.1, 1) if kind in ("lower", "both") else None,
            value + rng.uniform(0.1, 1) if kind in ("upper", "both") else None,
        )
        for value, kind in zip(x, kinds, strict=True)
    ]
    signs = [{"lower": 1, "upper": -1, "both": rng.choice([1, -1]), "free": 0}[k] for k in kinds]
    c = signs * rng.uniform(0.1, 1, n) - rng.uniform(0.1, 1, ub) @ a_ub + rng.normal(size=eq) @ a_eq
    return c, a_ub, a_ub @ x + rng.uniform(0.1, 1, ub), a_eq, a_eq @ x, bounds


@pytest.mark.parametrize("seed", range(60))
def test_every_field_agrees_with_scipy(seed):
    problem = random_problem(seed)
    ours, theirs = linprog(*problem), scipy.optimize.linprog(*problem)
    assert (ours.status, ours.success) == (theirs.status, theirs.success) == (0, True)
    pairs = [(ours[key], theirs[key]) for key in ("fun", "x", "slack", "con")]
    pairs += [(ours[g][key], theirs[g][key]) for g in GROUPS for key in ("residual", "marginals")]
    for exact, rounded in pairs:
        assert np.shape(exact) == np.shape(rounded)
        assert np.array(exact, dtype=float) == pytest.approx(rounded, abs=1e-7)
        assert all(type(value) is Fraction or value == math.inf for value in np.ravel(exact))


@pytest.mark.parametrize("seed", range(5))
def test_rounded_fields_are_the_nearest_floats_and_the_result_stays_exact(seed):
    problem = random_problem(seed)
    rounded, exact = linprog(*problem, rounded=True), linprog(*problem)
    assert type(rounded.fun) is float
    assert rounded.fun == float(exact.fun) != rounded.result.objective == exact.fun
    pairs = [(rounded[key], exact[key]) for key in ("x", "slack", "con")]
    pairs += [(rounded[g][key], exact[g][key]) for g in GROUPS for key in ("residual", "marginals")]
    for floats, fractions in pairs:
        assert floats.dtype == np.float64
        assert floats.tolist() == list(map(float, fractions))
    assert np.allclose(scipy.sparse.csr_array(problem[1]) @ rounded.x + rounded.slack, problem[2])


def test_a_rounded_value_beyond_floats_is_infinite():
    answer = linprog([-1], [[1]], [10**400], rounded=True)
    assert (answer.fun, answer.x[0], answer.result.x["x0"]) == (-math.inf, math.inf, 10**400)


@pytest.mark.parametrize("options", [{}, {"exact": False, "gap": "1e-3"}])
def test_slacks_are_exactly_what_the_point_leaves(options):
    c, a_ub, b_ub, a_eq, b_eq, bounds = next(p for p in map(random_problem, range(9)) if len(p[4]))
    answer = linprog(c, a_ub, b_ub, a_eq, b_eq, bounds, floats="binary", **options)
    for a, b, slack in ((a_ub, b_ub, answer.slack), (a_eq, b_eq, answer.con)):
        assert len(b) > 0
        left = np.frompyfunc(Fraction, 1, 1)(a) @ answer.x
        assert slack.tolist() == [
            Fraction(side) - value for side, value in zip(b, left, strict=True)
        ]


@pytest.mark.parametrize(
    "nan", [Decimal("NaN"), gmpy2.nan(), mpmath.nan, sympy.nan, "nan"], ids=repr
)
def test_a_nan_of_any_type_is_no_bound(nan):
    assert linprog([1], [[-1]], [7], bounds=(nan, nan)).fun == -7


@pytest.mark.parametrize("make", [list, np.array, scipy.sparse.csr_array])
@pytest.mark.parametrize(
    ("floats", "third"),
    [
        ("decimal", Fraction("0.3333333333333333")),
        ("binary", Fraction(1 / 3)),
        ("simplest", Fraction(1, 3)),
    ],
)
def test_floats_applies_to_every_argument(make, floats, third):
    a, b = make([[1 / 3, 1 / 3]]), [1 / 3]
    model = linprog([1 / 3, 1 / 3], a, b, a, b, (1 / 3, 1 / 3), floats=floats).result.model
    numbers = [value for c in model.columns for value in (c.cost, c.lower, c.upper)]
    numbers += [value for row in model.rows for value in (*row.coefficients.values(), row.upper)]
    assert numbers == [third] * 12


def test_simplest_keeps_dependent_equations_consistent():
    problem = {
        "c": [1, 0],
        "A_eq": [[1 / 3, 1 / 7], [7, 3]],
        "b_eq": [1 / 21, 1],
        "bounds": (0.1, 1),
    }
    assert linprog(**problem, floats="decimal").status == 2
    assert linprog(**problem, floats="simplest").x.tolist() == [Fraction(1, 10)] * 2


def test_a_power_of_two_is_not_shortened():
    assert linprog([1], A_eq=[[2.0**-70]], b_eq=[2.0**60]).x[0] == 2**130


def test_arguments_are_scipys_in_order():
    theirs = signature(scipy.optimize.linprog).parameters
    ours = [p for p in signature(linprog).parameters.values() if p.kind == p.POSITIONAL_OR_KEYWORD]
    assert [(p.name, p.default) for p in ours] == [(p.name, p.default) for p in theirs.values()]


@pytest.mark.parametrize(
    "problem",
    [
        {"c": [1], "A_ub": [[1]], "b_ub": [-1]},
        {"c": [1, 1], "bounds": [(0, 1), (3, 2)]},
        {"c": [-1, 0], "A_eq": [[1, -1]], "b_eq": [0]},
        {"c": [1, 1], "bounds": (math.inf, None)},
        {"c": [1, 1], "bounds": [(0, 1), (math.inf, math.inf)]},
        {"c": [-1, 1], "bounds": np.array([[0, math.inf], [-math.inf, -math.inf]])},
        {"c": [-1], "bounds": (0, math.nan)},
    ],
)
@pytest.mark.parametrize("rounded", [False, True])
def test_without_an_optimum_the_fields_are_none_as_in_scipy(problem, rounded):
    ours, theirs = linprog(**problem, rounded=rounded), scipy.optimize.linprog(**problem)
    assert ours.status in (2, 3)
    for key in ("status", "success", "x", "fun", "slack", "con", *GROUPS):
        assert ours[key] == theirs[key]
    assert check(ours.result.model, ours.result.certificate)


@pytest.mark.parametrize(
    "bounds",
    [
        *(None, [], [[]], (1, 5), [(1, 5)], [[1], [5]], (None, 1), (-np.inf, 1), np.array([-1, 1])),
        *([(0, 1), (-2, None)], np.array([[0, 1], [-2, np.inf]]), [(1, 1), (None, None)]),
        *((math.nan, 1), np.array([[0, None], [None, 1]], dtype=np.float32)),
    ],
)
def test_each_form_of_bounds_means_what_it_does_in_scipy(bounds):
    ours, theirs = linprog(**SMALL, bounds=bounds), scipy.optimize.linprog(**SMALL, bounds=bounds)
    assert float(ours.fun) == pytest.approx(theirs.fun)
    for side in ("lower", "upper"):
        assert ours[side].residual.astype(float) == pytest.approx(theirs[side].residual)


@pytest.mark.parametrize("cost", [2, -2])
def test_a_fixed_variable_has_its_marginal_on_scipys_side(cost):
    problem = {**SMALL, "c": [cost, -1], "bounds": [(1, 1), (0, None)]}
    ours, theirs = linprog(**problem), scipy.optimize.linprog(**problem)
    for side in ("lower", "upper"):
        assert ours[side].marginals.astype(float) == pytest.approx(theirs[side].marginals)


def numpy_of(dtype):
    return lambda rows: np.array(rows, dtype=dtype)


def each(kind):
    return lambda rows: [[kind(text) for text in row] for row in rows]


def sparse(kind, dtype=float):
    return lambda rows: kind(np.array(rows, dtype=dtype))


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "make",
    [
        *map(each, (str, float, Fraction, Decimal, gmpy2.mpq, gmpy2.mpfr, mpmath.mpf, np.float32)),
        *map(each, (sympy.Rational, sympy.Float)),
        *map(numpy_of, (float, np.float32, np.float16, np.longdouble, str, object)),
        *(sparse(getattr(scipy.sparse, f"{k}_array")) for k in ("csr", "csc", "coo", "dok", "lil")),
        *(sparse(getattr(scipy.sparse, f"{k}_matrix")) for k in ("csr", "dia", "bsr", "dok")),
        sparse(scipy.sparse.csr_array, np.float32),
        sparse(np.matrix),
        *(mpmath.matrix, sympy.Matrix, sympy.SparseMatrix, sympy.ImmutableMatrix),
    ],
)
def test_every_container_and_number_type_is_read_exactly(make):
    a = make([["0.1", "0.2"], ["0.3", "0.1"]])
    answer = linprog(make([["-0.1", "-0.1"]]), a, make([["0.4"], ["0.6"]]))
    assert answer.x.tolist() == [Fraction(8, 5), Fraction(6, 5)]
    assert answer.fun == Fraction(-7, 25)


def test_scalars_stand_for_vectors_of_one_as_in_scipy():
    assert linprog(-1, [[3]], 2).fun == Fraction(-2, 3)
    assert scipy.optimize.linprog(-1, [[3]], 2).fun == pytest.approx(-2 / 3)
    assert linprog([1], [], []).fun == 0


def test_repeated_sparse_entries_add_exactly_and_the_input_is_left_alone():
    a = scipy.sparse.coo_array(([0.1, 0.2], ([0, 0], [0, 0])), shape=(1, 1))
    assert linprog([-1], a, [3]).x[0] == 10
    assert a.data.tolist() == [0.1, 0.2]


def test_sparse_input_stays_sparse():
    n = 4000
    a = scipy.sparse.eye_array(n, format="csr") * 3
    linprog(**SMALL)
    tracemalloc.start()
    answer = linprog(-np.ones(n), a, np.ones(n))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert answer.fun == Fraction(-n, 3)
    assert peak < 8 * n * n / 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"c": [1, math.nan]}, r"c\[1\]: NaN"),
        ({"c": []}, "c is empty"),
        ({"c": [[1, 2], [3, 4]]}, r"c must be a vector, but c\[0\] has length 2"),
        ({"c": [1, None]}, r"c\[1\]: 'None'"),
        ({"c": [1, 1j]}, r"c\[1\]: '1j'"),
        ({"A_ub": np.array([[1, 2], [np.nan, 1]])}, r"A_ub\[1, 0\]: NaN"),
        ({"A_ub": np.array([[1, 2], [0, np.nan]])}, r"A_ub\[1, 1\]: NaN"),
        ({"A_ub": [[1, 2], [0, math.inf]]}, r"A_ub\[1, 1\]: inf"),
        ({"A_ub": [[0, None], [1, 1]]}, r"A_ub\[0, 1\]: 'None'"),
        ({"bounds": [(0, 1), (None, "a")]}, r"bounds\[1\]\[1\]: 'a'"),
        ({"A_ub": scipy.sparse.csr_array([[1, np.inf], [0, 1]])}, r"A_ub\[0, 1\]: inf"),
        ({"A_ub": scipy.sparse.csr_array((2, 3))}, "A_ub has 3 columns, but c has length 2"),
        ({"A_ub": scipy.sparse.coo_array([1, 2])}, "A_ub must have two dimensions"),
        ({"A_ub": [[1, 2], [3]]}, r"A_ub\[1\] has length 1, but c has 2"),
        ({"A_ub": [1, 2]}, r"A_ub\[0\] is not a row"),
        ({"A_ub": np.ones((2, 2, 2))}, r"A_ub\[0, 0\]"),
        ({"A_ub": 3}, "A_ub must be a matrix"),
        ({"b_ub": None}, "A_ub has 2 rows, but b_ub has length 0"),
        ({"b_eq": [1]}, "A_eq has 0 rows, but b_eq has length 1"),
        ({"b_ub": [1, math.inf]}, r"b_ub\[1\]: inf"),
        ({"bounds": [(0, 1)] * 3}, "bounds has length 3, but c has 2"),
        ({"bounds": [(0, 1), (0, 1, 2)]}, r"bounds\[1\] must be a \(lower, upper\) pair"),
        ({"bounds": [(0, 1), None]}, r"bounds\[1\] must be"),
        ({"bounds": (math.inf, "a")}, r"bounds\[1\]: 'a'"),
        ({"floats": "exact"}, "unknown floats 'exact': choose decimal, binary, simplest"),
        ({"floats": ["binary"]}, "unknown floats"),
        ({"rounded": "no"}, "rounded must be True or False"),
        ({"bounds": scipy.optimize.Bounds(0, 1)}, "not Bounds"),
        ({"integrality": 1}, "integer variables"),
        ({"integrality": [0, 2]}, "integer variables"),
        ({"callback": print}, "callback"),
        ({"method": "D4"}, "algorithm="),
        ({"options": ["disp"]}, "options must be a dict"),
        ({"theta": 2}, "theta"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_place(change, message):
    with pytest.raises(InputError, match=message) as caught:
        linprog(**SMALL | change)
    assert isinstance(caught.value, ValueError)


@pytest.mark.filterwarnings("error")
def test_an_existing_scipy_call_runs_unchanged():
    options = {"disp": False, "presolve": True, "time_limit": np.inf, "maxiter": None}
    answer = linprog(*SMALL.values(), None, None, None, "HiGHS-DS", None, options, [0, 0], [0, 0])
    assert answer.fun == Fraction(-14, 5)


def test_an_unknown_entry_of_options_warns():
    with pytest.warns(InputWarning, match="'dps'.* is ignored"):
        linprog(**SMALL, options={"dps": 30})


@pytest.mark.parametrize("options", [{"maxiter": 1}, {"time_limit": 0}])
def test_scipys_limits_give_status_1(options):
    answer = linprog(**SMALL, algorithm="D4", options=options)
    assert (answer.status, answer.success, answer.x) == (1, False, None)


def test_solves_options_pass_through():
    answer = linprog(**SMALL, algorithm="C4", dps=60, exact=False, gap="1e-12")
    assert (answer.result.algorithm, answer.result.dps) == ("C4", 60)
    assert answer.nit == answer.result.iterations > 0
    assert "nothing is proved" in answer.message
    assert 0 < abs(answer.fun + Fraction(14, 5)) < 1e-11
    assert linprog(**SMALL, algorithm="A", dps=5, gap="1e-40").status == 4


def test_fields_are_keys_and_attributes_and_survive_pickling():
    answer = pickle.loads(pickle.dumps(linprog(**SMALL)))
    assert answer["ineqlin"]["marginals"] is answer.ineqlin.marginals
    assert (np.array(SMALL["A_ub"]) @ answer.x).tolist() == SMALL["b_ub"]
    assert not hasattr(answer, "jac")


def test_a_copy_keeps_its_attributes_and_is_its_own():
    answer = linprog(**SMALL)
    twin = answer.copy()
    twin.fun = 0
    assert (twin["fun"], answer.fun) == (0, Fraction(-14, 5))
    assert twin.ineqlin.copy().marginals is answer.ineqlin.marginals


def test_a_result_with_thousands_of_digits_prints():
    assert "a whole number of 5,001 digits" in repr(linprog([-1], [[1]], [10**5000]))
