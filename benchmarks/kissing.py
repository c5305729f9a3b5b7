"""Time proved bounds on kissing numbers beside SDPB's unproved ones, on one core.

python benchmarks/kissing.py [--digits 30] [DIMENSION,DEGREE ...]

Ours is the call of `minimize` in this process, from sympy's expressions to the checked proof.
SDPB's is its process, on a file that is ready, at the least precision at which it finds the bound.
"""

import argparse
import re
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

from sdpb import sdpb
from sympy import Add, Poly, Rational, symbols
from sympy.abc import t
from sympy.polys.orthopolys import gegenbauer_poly

from cpc_mp import for_all, minimize

SIZES = "3,10 3,20 4,9 4,40 5,30 8,6 8,20 16,20 24,10 24,40 32,20 48,40"


def zonal(n, degree):
    found = (gegenbauer_poly(k, Rational(n - 2, 2), t, polys=True) for k in range(degree + 1))
    return [g * (1 / g(1)) for g in found]


def ours(polynomials, digits):
    f = symbols(f"f1:{len(polynomials)}", nonnegative=True)
    p = Add(1, *(a * g.as_expr() for a, g in zip(f, polynomials[1:], strict=True)))
    start = time.perf_counter()
    result = minimize(Add(1, *f), [for_all(p <= 0, (t, -1, Rational(1, 2)))], digits=digits)
    return result, time.perf_counter() - start


def on_the_half_line(polynomials):
    """With t = (x/2 - 1) / (x + 1)."""
    degree, above, below = len(polynomials) - 1, Poly(t / 2 - 1), Poly(t + 1)
    moved = [-g.transform(above, below) * below ** (degree - k) for k, g in enumerate(polynomials)]
    signs = [[[int(i == k)] for i in range(degree + 1)] for k in range(1, degree + 1)]
    slack = [[Fraction(str(a)) for a in reversed(p.all_coeffs())] for p in moved]
    return [-1] * (degree + 1), [slack, *signs]


def theirs(polynomials, digits, value, limit):
    program = on_the_half_line(polynomials)
    for dps in range(2 * digits, 2 * digits + 200, 20):
        with tempfile.TemporaryDirectory() as folder:
            done = sdpb(program, dps, digits, limit, Path(folder))
        found = done and re.search(r"primalObjective = (\S+)", done.output or "")
        if done and (not found or abs(Fraction(found[1]) / value + 1) * 10 ** (digits - 3) < 1):
            return done.seconds
    return None


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("sizes", metavar="DIMENSION,DEGREE", nargs="*", default=SIZES.split())
    parser.add_argument("--digits", type=int, default=30)
    parser.add_argument("--limit", type=float, default=120, help="seconds for one solve by SDPB")
    parser.add_argument("--alone", action="store_true", help="leave SDPB out")
    arguments, ratios = parser.parse_args(), []
    ours(zonal(3, 7), 30)  # for the imports
    print(f"{'size':8}{'status':10}{'bound':>18}{'seconds':>9}{'SDPB':>9}{'ratio':>7}")
    for size in arguments.sizes:
        polynomials = zonal(*map(int, size.split(",")))
        result, seconds = ours(polynomials, arguments.digits)
        line = f"{size:8}{result.status:10}{float(result.objective):18.12g}{seconds:9.2f}"
        given = polynomials, arguments.digits, result.objective, arguments.limit
        if not arguments.alone and (other := theirs(*given)):
            ratios.append(seconds / other)
            line += f"{other:9.2f}{ratios[-1]:7.2f}"
        print(line, flush=True)
    if ratios:
        print(f"geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


if __name__ == "__main__":
    main()
