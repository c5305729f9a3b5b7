"""Programs with a constraint for all t, and a judge of signs that counts roots."""

import random

import sympy
from sympy import Eq, Poly, Rational, gegenbauer, oo, symbols
from sympy.abc import a, b, c, t

from cpc_mp import for_all, maximize, minimize


def code(n, cosine, degree, **options):
    """The bound of Delsarte, Goethals and Seidel on unit vectors in R^n with products <= cosine."""
    f, half = symbols(f"f1:{degree + 1}", nonnegative=True), Rational(n - 2, 2)
    zonal = [gegenbauer(k, half, t) / gegenbauer(k, half, 1) for k in range(1, degree + 1)]
    p = 1 + sum(weight * g for weight, g in zip(f, zonal, strict=True))
    return minimize(1 + sum(f), [for_all(p <= 0, (t, -1, cosine))], **options)


def kissing(n, degree, **options):
    return code(n, Rational(1, 2), degree, **options)


def uniform_error(target, degree, low, high, **options):
    p = sum(x * t**k for k, x in enumerate(symbols(f"a0:{degree + 1}")))
    return minimize(c, for_all([p - target <= c, target - p <= c], (t, low, high)), **options)


def even_chebyshev():
    """t^8 by even powers on [-1, 1]: half of the touching points would do for the weights."""
    p = sum(x * t ** (2 * k) for k, x in enumerate(symbols("a:4"))) - t**8
    return minimize(c, for_all([p <= c, -p <= c], (t, -1, 1)))


def cantelli():
    """The most that P(X >= 2) can be with mean 0 and variance 1."""
    p = a + b * t + c * t**2
    return minimize(a + c, [for_all(p >= 0, (t, -oo, oo)), for_all(p >= 1, (t, 2, oo))])


def pinned():
    """No point is strictly inside: p has a forced double zero at 1/3."""
    p = a + b * t + c * t**2
    rows = [Eq(p.subs(t, Rational(1, 3)), 0), c <= 9]
    return maximize(a, [*rows, for_all(p >= 0, (t, -1, 1))])


def at_irrational_points():
    """Its optimum is 1, where t^2 = 2."""
    return minimize(a, [for_all(a >= 1 - (t**2 - 2) ** 2, (t, -2, 2))])


def infeasible_at_infinity():
    return minimize(a, [for_all(a >= t, (t, 0, oo))])


def unbounded():
    return maximize(a, [for_all(b + a * t**2 >= t, (t, -1, 1))])


def not_attained():
    return minimize(a + b, [for_all(a >= t - t**2, (t, 0, 1)), b > 0])


def random_program(seed, size=4):
    """A cost, and slacks that must be >= 0 on their intervals, in unknowns within [-5, 5]."""
    rng = random.Random(seed)
    unknowns, slacks = symbols(f"x:{rng.randint(1, size)}"), []
    for _ in range(rng.randint(1, 3)):
        degree, low = rng.randint(1, size + 2), Rational(rng.randint(-4, 2), 2)
        parts = (sum(rng.randint(-3, 3) * t**k for k in range(degree + 1)) for _ in range(size + 1))
        slack = sum(x * next(parts) for x in unknowns) + next(parts)
        slack += rng.choice([0, 5, 20]) * (1 + t ** (degree + degree % 2))
        slack *= rng.choice([1, 1, 1, t - low, (t - low - Rational(1, 3)) ** 2])
        ends = rng.choice([(low, low + rng.randint(1, 3))] * 3 + [(low, oo), (-oo, oo)])
        slacks.append((sympy.expand(slack), *ends))
    return unknowns, sum(rng.randint(-3, 3) * x for x in unknowns), slacks


def is_nonnegative(p, low, high):
    """By Sturm's count of the roots of odd order."""
    scale, factors = Poly(p, t).sqf_list()
    odd = Poly(scale * sympy.prod(f.as_expr() for f, power in factors if power % 2), t)
    if odd.is_zero:
        return True
    ends = [end if end.is_finite else None for end in map(sympy.sympify, (low, high))]
    inside = odd.count_roots(*ends) - sum(odd(end) == 0 for end in ends if end is not None)
    finite = [end for end in ends if end is not None] or [0]
    point = Rational(sum(finite), len(finite)) + int(ends[1] is None) - int(ends[0] is None)
    return inside == 0 and odd(point) > 0
