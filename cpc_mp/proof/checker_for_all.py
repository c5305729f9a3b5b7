"""The checker's further conditions, for constraints that hold for all t in an interval.

Such a constraint is a family of rows, g(t) = p(t) + sum of x_j p_j(t) >= 0. A point x keeps it if
g = r + sum of m^2 q, where r and each q pass a test of sign. The other way, any sum of values of g
with weights >= 0 is one more row that every feasible x keeps. With that row, the claim is one
about a linear program.
"""

from collections.abc import Callable, Mapping, Sequence
from operator import mul
from typing import Any, NamedTuple

from cpc_mp.fields.polynomials import (
    Polynomial,
    divided,
    is_nonnegative,
    plus,
    times,
    value_at,
    whole,
)
from cpc_mp.proof.checker import (
    POINTS,
    Claim,
    Number,
    Order,
    Program,
    Refuted,
    Sum,
    Values,
    cleared,
    require_proof,
    sense_of,
    total,
    unscaled,
)

ONE = ""  # stands for the constant 1 among the columns, and names the one more row
INFINITIES = {"-oo": -1, "oo": 1}


class Family(NamedTuple):
    polynomials: Mapping[str, Polynomial]  # by column, and p under ONE
    low: Number  # None is infinite
    high: Number

    @property
    def degree(self) -> int:
        return max([1, *map(len, self.polynomials.values())]) - 1

    def holds(self, at: Number) -> bool:
        """Whether the point, which may be one of INFINITIES, is in its interval."""
        if isinstance(at, str):
            return {"-oo": self.low, "oo": self.high}.get(at, 0) is None
        return (self.low is None or self.low <= at) and (self.high is None or at <= self.high)


class Sample(NamedTuple):
    """weight * g(at). At an infinity, g(t) / |t|^degree has a limit, which is its value there."""

    family: str
    at: Number
    weight: Number


class Roots(NamedTuple):
    """The sum of w(r) g(r) / m'(r) over the roots r of a monic m, each in a bracket of its own.

    By Lagrange's formula that is the highest coefficient of (w g) mod m.
    """

    family: str
    m: Polynomial
    w: Polynomial
    brackets: Sequence[tuple[Number, Number]]


class Zero(NamedTuple):
    """Multipliers which show that every feasible x has g(at) <= 0. So that zero divides out."""

    family: str
    at: Number
    y: Values
    samples: Sequence[Sample]


class Evidence(NamedTuple):
    squares: Mapping[str, Mapping[str, Sequence[tuple[Polynomial, Polynomial]]]]  # each m and q,
    zeros: Sequence[Zero]  # ... by the claim's "x", "limit" or "ray", and then by family
    samples: Sequence[Sample]
    roots: Sequence[Roots]


def require_proof_for_all(
    program: Program,
    families: Mapping[str, Family],
    claim: Claim,
    evidence: Evidence,
    order: Order,
    pause: Callable[[], Any] = bool,
) -> Sum:
    """As `require_proof`. It calls `pause` now and then."""
    for label in POINTS.get(claim.status, ()):
        for name, family in families.items():
            rest = slack_of(family, {**getattr(claim, label), ONE: int(label != "ray")})
            squares = evidence.squares.get(label, {}).get(name, ())
            for m, q in squares:
                rest = plus(rest, times(times(m, m), q), -1)
            for p in (rest, *(q for _, q in squares)):
                if not is_nonnegative(p, family.low, family.high, pause):
                    raise Refuted(f"{label} is not shown to keep {order.text(name)} for all t")
    families = dict(families)
    for name, at, y, samples in evidence.zeros:
        pause()
        value = summed(families, [Sample(name, at, 1)], order)
        costs = {j: (value.get(j, 0), *bounds) for j, (_, *bounds) in program.columns.items()}
        highest = program._replace(maximize=True, constant=value.get(ONE, 0), columns=costs)
        require_proof(
            *_with_row(highest, Claim("bound", 0, y=y), summed(families, samples, order)), order
        )
        families |= quotients(name, families[name], at)
    row = summed(families, [*evidence.samples, *evidence.roots], order, pause)
    return require_proof(*_with_row(program, claim, row), order)


def slack_of(family: Family, x: Values) -> list[Number]:
    slack: list[Number] = []
    for name, p in family.polynomials.items():
        slack = plus(slack, p, x[name]) if x.get(name) else slack
    return slack


def quotients(name: str, family: Family, at: Number) -> dict[str, Family]:
    """What follows from g >= 0 and g(at) = 0. Inside the interval, the slope is zero as well."""
    given, low, high = family
    if isinstance(at, str):
        return {
            name + "'": Family(
                {j: plus([], p[: family.degree]) for j, p in given.items()}, low, high
            )
        }
    once = {j: divided(p, [-at, 1])[0] for j, p in given.items()}
    if at in (low, high):
        sign = 1 if at == low else -1
        return {name + "'": Family({j: plus([], p, sign) for j, p in once.items()}, low, high)}
    found = {name + "'": Family({j: divided(p, [-at, 1])[0] for j, p in once.items()}, low, high)}
    for mark, sign in (("+", 1), ("-", -1)):
        found[name + mark] = Family(
            {j: [sign * value_at(p, at)] for j, p in once.items()}, low, high
        )
    return found


def summed(
    families: Mapping[str, Family],
    terms: Sequence[Sample | Roots],
    order: Order,
    pause: Callable[[], Any] = bool,
) -> Values:
    """The row that these add up to, by column and ONE. It is >= 0 at every feasible x."""
    row: dict[str, Number] = {}
    for name in dict.fromkeys(term.family for term in terms):
        if (family := families.get(name)) is None:
            raise Refuted(f"the proof names {order.text(name)}, which the model does not have")
        parts = [_moments(family, term, order) for term in terms if term.family == name]
        weights, scale = cleared({str(i): weight for i, (weight, _) in enumerate(parts)})
        moments = []
        for k in range(family.degree + 1):
            pause()
            moments.append(total([weight * parts[int(i)][1][k] for i, weight in weights.items()]))
        for j, p in family.polynomials.items():
            pause()
            coefficients, divisor = whole(p)
            value = total(list(map(mul, coefficients, moments)))
            row[j] = row.get(j, 0) + unscaled(value, scale * divisor)
    return row


def _moments(family: Family, term: Sample | Roots, order: Order) -> tuple[Number, list[Number]]:
    """What the term makes of 1, t, t^2 and so on, as a common factor and a list."""
    degree, name = family.degree, order.text(term.family)
    if isinstance(term, Sample):
        _, at, weight = term
        if not (weight >= 0 and family.holds(at)):
            raise Refuted(f"a sample of {name} is outside its interval, or has a negative weight")
        p, q = (INFINITIES[at], 0) if isinstance(at, str) else (at.numerator, at.denominator)
        return unscaled(weight, q**degree or 1), [
            p**k * q ** (degree - k) for k in range(degree + 1)
        ]
    _, m, w, brackets = term
    ends = [end for bracket in brackets for end in bracket]
    is_ordered = all(ends[k] < ends[k + 1] for k in range(len(ends) - 1))
    if not (0 < len(brackets) == len(w) == len(m) - 1 and m[-1] == 1 and is_ordered):
        raise Refuted(f"the roots for {name} need a monic m, and one bracket each, in order")
    for k, (a, b) in enumerate(reversed(brackets)):  # m' has the sign of (-1)^k at this root
        has_root = family.holds(a) and family.holds(b) and value_at(m, a) * value_at(m, b) <= 0
        if not (has_root and is_nonnegative(plus([], w, (-1) ** k), a, b)):
            raise Refuted(f"a bracket for {name} has no root with a weight >= 0 in its interval")
    moments = []
    for _ in range(degree + 1):
        moments.append(w[-1])
        w = divided([0, *w], m)[1]
    return 1, moments


def _with_row(program: Program, claim: Claim, row: Values) -> tuple[Program, Claim]:
    coefficients = {name: a for name, a in row.items() if name != ONE}
    rows = {**program.rows, ONE: (coefficients, -row.get(ONE, 0), None)}
    sense = 1 if claim.status == "infeasible" else sense_of(program)
    return program._replace(rows=rows), claim._replace(y={**claim.y, ONE: sense})
