"""The five test problems of Zorkaltsev and Filatov (1998), and two famous worst cases.

The five are min c'x, Ax = b, x >= 0. Row i is named after its multiplier u_i, since problems 4
and 5 are stated in terms of u.
"""

from collections.abc import Callable, Mapping, Sequence

from gmpy2 import iroot, mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_M
from cpc_mp.core.rationals import Number, exact
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

DEFAULT_M = 18
_MAX_CUBE = 500  # its rows are dense, and its numbers grow as 8^m
DEFAULT_R, DEFAULT_T = 4, "1e128"
_MAX_R = 20  # t is then at least 2^(2^19)


class PaperProblem(Model):
    """A model that `solve` runs the paper's way unless told otherwise."""


def problem1() -> Model:
    """The paper's problem 1: two variables and one row.

    >>> solve(problem1(), algorithm="auto").objective
    Fraction(1, 1)
    """
    return _equalities("problem1", [{0: 1, 1: 1}], [1], [1, 2])


def problem2() -> Model:
    """The paper's problem 2: a production plan with two products and two resources.

    >>> solve(problem2(), algorithm="auto").objective
    Fraction(-150, 1)
    """
    rows = [{0: 5, 1: 3, 2: 1}, {0: 3, 1: 2, 3: 1}]
    return _equalities("problem2", rows, [480, 300], ["-1.2", -1, 0, 0])


def problem3() -> Model:
    """The paper's problem 3: three resources shared among four demands.

    >>> solve(problem3(), algorithm="auto").objective
    Fraction(2600, 1)
    """
    yields = [(15, 30, 25), (10, 25, 50), (20, 10, 30), (50, 17, 45)]
    demands = [{i: p, 4 + i: q, 8 + i: r, 12 + i: -1} for i, (p, q, r) in enumerate(yields)]
    supplies = [dict.fromkeys(range(4 * k, 4 * k + 4), 1) for k in range(3)]
    costs = [15, 20, 25, 40, 70, 28, 15, 45, 40, 70, 40, 65, 0, 0, 0, 0]
    return _equalities("problem3", demands + supplies, [300, 200, 1000, 500, 50, 20, 30], costs)


def problem4(m: int = DEFAULT_M) -> Model:
    """The paper's problem 4, with m rows: the dual of maximise u_m, |u_i| <= 1 + u_(i-1).

    The optimum is m.

    >>> solve(problem4(m=3)).objective
    Fraction(3, 1)
    """
    return _chain("problem4", m, growth=1)


def problem5(m: int = DEFAULT_M) -> Model:
    """The paper's problem 5, with m rows: the dual of maximise u_m, |u_i| <= 4^(i-1) + 2 u_(i-1).

    The optimum is 2^(m-1) (2^m - 1).

    >>> solve(problem5(m=3)).objective
    Fraction(28, 1)
    """
    return _chain("problem5", m, growth=2)


def klee_minty(m: int = 3) -> Model:
    """The Klee-Minty cube in m dimensions, whose 2^m vertices Dantzig's rule all visits.

    Maximise the sum of 2^(m-j) x_j, with x >= 0 and x_i + sum over j < i of 2^(i-j+1) x_j at most
    8^(i-1). The optimum is 8^(m-1). With the base 8 it looks like a cube, yet its slopes show.

    >>> solve(klee_minty(m=4)).objective
    Fraction(512, 1)
    """
    _require_size(m, _MAX_CUBE)
    columns = [Column(f"x{j}", 2 ** int(m - j)) for j in range(1, m + 1)]
    rows = [
        Row(
            f"cap{i}",
            {f"x{j}": 2 ** (i - j + (j < i)) for j in range(1, i + 1)},
            upper=8 ** (i - 1),
        )
        for i in range(1, m + 1)
    ]
    return Model(columns, rows, maximize=True, name="klee-minty")


def tropical(r: int = DEFAULT_R, t: Number = DEFAULT_T) -> Model:
    """The program of Allamigeon, Benchimol, Gaubert and Joswig (2018). The optimum is 0.

    Its central path turns about 2^r times when t is large. t must be a 2^(r-1)-th power, so that
    the data are rational. Minimise x_1 over x >= 0, x_1 <= t^2, x_2 <= t, and for 0 < j < r
    x_(2j+1) <= t x_(2j-1), x_(2j+1) <= t x_(2j), x_(2j+2) <= t^(1 - 1/2^j) (x_(2j-1) + x_(2j)).

    >>> tropical(r=3, t=10**8)
    <Model 'tropical': minimise, 8 rows, 6 columns>
    """
    _require_size(r, _MAX_R, "r")
    t = mpq(exact(t, "t"))
    if t <= 1:
        raise InputError(f"t must be greater than 1, not {decimal_text(t, 6)}")
    rows = [Row("top1", {"x1": 1}, None, t * t), Row("top2", {"x2": 1}, None, t)]
    root = t
    for j in range(1, r):
        (above, is_whole), (below, is_also) = iroot(root.numerator, 2), iroot(root.denominator, 2)
        if not (is_whole and is_also):
            power = 2 ** (int(r) - 1)
            raise InputError(
                f"for r = {r}, t must be a rational number to the power {power}, such as "
                f"1e{power}; {decimal_text(t, 6)} is not"
            )
        root = mpq(above, below)  # t^(1/2^j)
        odd, even, next_odd, next_even = (f"x{2 * j + k}" for k in (-1, 0, 1, 2))
        rows += [
            Row(f"odd{j}", {next_odd: 1, odd: -t}, None, 0),
            Row(f"even{j}", {next_odd: 1, even: -t}, None, 0),
            Row(f"sum{j}", {next_even: 1, odd: -t / root, even: -t / root}, None, 0),
        ]
    columns = [Column(f"x{j + 1}", int(j == 0)) for j in range(2 * r)]
    return Model(columns, rows, name="tropical")


FIXED_PROBLEMS: Mapping[str, Callable[[], Model]] = {
    "problem1": problem1,
    "problem2": problem2,
    "problem3": problem3,
}
SIZED_PROBLEMS: Mapping[str, Callable[..., Model]] = {
    "problem4": problem4,
    "problem5": problem5,
    "klee-minty": klee_minty,
    "tropical": tropical,
}


def _require_size(m: int, most: int, name: str = "m") -> None:
    if isinstance(m, bool) or not hasattr(m, "__index__") or not 1 <= m <= most:
        raise InputError(f"{name} must be a whole number from 1 to the limit of {most:,}")


def _chain(name: str, m: int, growth: int) -> Model:
    """Columns +-e_i - growth e_(i-1) that cost growth^(2i-2), and b = e_m."""
    _require_size(m, MAX_M)
    rows = [{2 * i: 1, 2 * i + 1: -1} for i in range(m)]
    for i in range(1, m):
        rows[i - 1] |= {2 * i: -growth, 2 * i + 1: -growth}
    costs = [growth ** (2 * (j // 2)) for j in range(2 * m)]
    return _equalities(name, rows, [0] * (m - 1) + [1], costs)


def _equalities(
    name: str, a: Sequence[Mapping[int, int]], b: Sequence[int], c: Sequence[Number]
) -> Model:
    columns = [Column(f"x{j + 1}", cost) for j, cost in enumerate(c)]
    rows = [
        Row(f"u{i + 1}", {columns[j].name: value for j, value in row.items()}, rhs, rhs)
        for i, (row, rhs) in enumerate(zip(a, b, strict=True))
    ]
    return PaperProblem(columns, rows, name=name)
