"""Answers against closed forms, a fine grid, and a count of roots."""

from fractions import Fraction

import for_all_programs as programs
import numpy as np
import pytest
import sympy
from for_all_programs import code, is_nonnegative, kissing, random_program, uniform_error
from scipy.optimize import linprog
from sympy import Eq, Rational, oo, sqrt
from sympy.abc import a, b, c, s, t

from cpc_mp import check, for_all, maximize, minimize

HALF = Fraction(1, 2)
SHARP = {
    "E8": (lambda: kissing(8, 6), 240),
    "E8, with a face of optima": (lambda: kissing(8, 12), 240),
    "Leech": (lambda: kissing(24, 10), 196560),
    "icosahedron": (lambda: code(3, 1 / sqrt(5), 6), 12),
    "600-cell": (lambda: code(4, (1 + sqrt(5)) / 4, 17), 120),
    "Chebyshev": (lambda: uniform_error(t**9, 8, -1, 1), Fraction(1, 256)),
    "even Chebyshev": (programs.even_chebyshev, Fraction(1, 128)),
    "Cantelli": (programs.cantelli, Fraction(1, 5)),
    "forced zero": (programs.pinned, 1),
    "irrational points": (programs.at_irrational_points, 1),
    "denominator": (lambda: minimize(a, for_all(a >= t / (1 + t**2), (t, -oo, oo))), HALF),
    "pole at an end": (lambda: maximize(a, for_all(a <= t + 1 / t, (t, 0, oo))), 2),
    "equation": (
        lambda: maximize(b, for_all(Eq(a + b * t + c * t**2, (1 + t) ** 2), (t, 0, 1))),
        2,
    ),
    "algebraic data": (lambda: minimize(a, for_all(a >= sqrt(2) * t - t**2, (t, 0, 3))), HALF),
    "flat touch": (lambda: minimize(a, for_all(a + (3 * t - 1) ** 4 >= 0, (t, 0, 1))), 0),
    "samples say -1": (
        lambda: minimize(a, [a >= -1, for_all(a * t + b * t**2 >= 0, (t, 0, 1))]),
        0,
    ),
    "two symbols": (
        lambda: minimize(a, [for_all(a >= t, (t, 0, 1)), for_all(a >= s * (3 - s), (s, 0, 4))]),
        Fraction(9, 4),
    ),
}


@pytest.mark.parametrize("name", SHARP)
def test_a_sharp_bound_is_exact(name):
    solved, value = SHARP[name]
    result = solved()
    assert (result.status, result.objective, result.enclosure) == ("optimal", value, (value, value))
    assert check(result.model, result.certificate)


@pytest.mark.parametrize("digits", [1, 30, 200])
@pytest.mark.parametrize(
    ("relations", "ends", "value"),
    [
        ([c >= t - t**3], (0, 1), 2 * sqrt(3) / 9),
        ([c >= t - 10**60 * t**3], (0, 1), 2 * sqrt(3) / 9 / 10**30),
        ([c >= (t + 1) / (1 + t**2)], (-oo, oo), (1 + sqrt(2)) / 2),
        ([a + b * t - 1 / (1 + t) <= c, 1 / (1 + t) - a - b * t <= c], (0, 1), (3 - sqrt(8)) / 4),
    ],
)
def test_any_other_is_enclosed(relations, ends, value, digits):
    result = minimize(c, for_all(relations, (t, *ends)), digits=digits)
    low, high = result.enclosure
    assert (result.status, result.objective, result.x[c]) == ("enclosed", high, high)
    assert low < Fraction(str(value.n(digits + 200))) < high <= low * (1 + Fraction(1, 10**digits))


def test_the_other_statuses():
    assert programs.infeasible_at_infinity().status == "infeasible"
    assert minimize(a, [a >= 0, for_all(a * t**2 >= t, (t, 0, 1))]).status == "infeasible"
    assert minimize(a, for_all(Eq(a + b * t, t**2), (t, 0, 1))).status == "infeasible"
    assert programs.unbounded().status == "unbounded"
    result = programs.not_attained()
    assert (result.status, result.objective) == ("not_attained", Fraction(1, 4))


def test_what_has_no_proof_is_undecided():
    result = minimize(a, for_all(a * t**2 - 2 * t + b >= 0, (t, -oo, oo)))  # a b >= 1
    assert (result.status, result.certificate, result.enclosure) == ("undecided", None, None)
    assert check(result.model, result.bound)
    assert result.bound.objective <= 0
    result = maximize(b, for_all(a * t**2 - 2 * b * t + 1 >= 0, (t, -oo, oo)))  # a >= b^2
    assert (result.status, result.bound) == ("undecided", None)
    assert "along no ray" in result.message


def test_the_touching_points_are_the_distances_of_the_code():
    assert [*kissing(8, 6).touching.values()] == [((-1, 1), (-HALF, 56), (0, 126), (HALF, 56))]
    [points] = code(3, 1 / sqrt(5), 4).touching.values()
    assert points == ((-1, 1), (-1 / sqrt(5), 5), (1 / sqrt(5), 5))
    [[(at, weight)]] = minimize(a, for_all(a >= t - t**3, (t, 0, 1))).touching.values()
    assert max(abs(3 * at**2 - 1), abs(weight - 1)) < 1e-28
    [[left, right]] = programs.at_irrational_points().touching.values()
    assert max(abs(left.t**2 - 2), abs(left.t + right.t), abs(left[1] + right[1] - 1)) < 1e-28


def on_a_grid(unknowns, cost, slacks):
    rows = []
    for slack, low, high in slacks:
        first, last = np.arctan(float(low)), np.arctan(float(high))
        ts = np.tan(first + (last - first) * np.sin(np.linspace(1e-4, np.pi / 2 - 1e-4, 3000)) ** 2)
        near_zeros = [k / 6 + step for k in range(-12, 13) for step in (-1e-4, 1e-4)]
        ts = np.append(ts, [at for at in near_zeros if low <= at <= high])
        parts = [*map(slack.coeff, unknowns), slack.subs(dict.fromkeys(unknowns, 0))]
        values = np.array(
            [np.polyval(np.array(sympy.Poly(p, t).all_coeffs(), float), ts) for p in parts]
        )
        sizes = abs(values).max(axis=0)
        rows += list((values / sizes).T[sizes > 1e-9])
    rows, costs = np.array(rows), [float(sympy.diff(cost, x)) for x in unknowns]
    return linprog(costs, -rows[:, :-1], rows[:, -1], bounds=(-5, 5))


@pytest.mark.sampled(5)
@pytest.mark.parametrize("seed", [*range(100), 254, 508, 519, 1076])
def test_random_programs(seed):
    unknowns, cost, slacks = random_program(seed)
    box = [side for x in unknowns for side in (x >= -5, x <= 5)]
    result = minimize(cost, [*box, *(for_all(g >= 0, (t, low, high)) for g, low, high in slacks)])
    grid = on_a_grid(unknowns, cost, slacks)
    if result.status == "infeasible":  # of which a grid may leave a sliver
        assert grid.status == 2 or not all(
            is_nonnegative(g.subs(dict(zip(unknowns, map(Rational, grid.x), strict=True))), *ends)
            for g, *ends in slacks
        )
        return
    assert result.status in ("optimal", "enclosed"), result.message
    x = {unknown: Rational(result.x[unknown]) for unknown in unknowns}
    assert all(is_nonnegative(g.subs(x), low, high) for g, low, high in slacks)
    assert result.objective == sympy.sympify(cost).subs(x)
    assert result.enclosure[0] == pytest.approx(grid.fun, abs=2e-3)
