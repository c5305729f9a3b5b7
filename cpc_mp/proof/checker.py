"""The checker: what it takes to prove a claim about a linear program. It needs only Python.

The program is to minimise, or maximise, constant + c'x, with each x_j and each row (Ax)_i between
its bounds. With any multipliers y, and reduced costs d = c - A'y, every x has

    c'x = y'(Ax) + d'x.

Each term on the right is a multiple of a row or a column, so that item's own bound bounds it.
Their sum bounds c'x over all feasible x. If a feasible x attains the bound, it is optimal.
If c = 0 and the bound says 0 > 0, no x is feasible. If x is feasible, and no bound stops a ray
from it along which c'x improves, there is no optimum. A strict bound makes the sum strict.

Numbers are only added and multiplied, and compared by an `Order`, so any ordered field will do.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

Number = Any  # exact; as a bound, None is infinite
Values = Mapping[str, Number]  # a name that is left out stands for zero
ZEROS: Values = {}


class Program(NamedTuple):
    maximize: bool
    constant: Number
    columns: Mapping[str, tuple[Number, Number, Number]]  # cost, lower, upper
    rows: Mapping[str, tuple[Values, Number, Number]]  # coefficients, lower, upper
    strict: Collection[tuple[str, str, str]] = ()  # "row" or "column", name, "lower" or "upper"


class Claim(NamedTuple):
    status: str  # one of POINTS
    objective: Number = None  # the optimum, a value that no feasible point beats, or that of x
    x: Values = ZEROS
    y: Values = ZEROS
    ray: Values = ZEROS
    crossed: tuple[str, str] | None = None  # a "row" or "column" whose lower bound is the higher
    bound: Number = None  # if the optimum is "enclosed": the value that no feasible point beats
    limit: Values = ZEROS  # if it is "not_attained": a point that would attain it, were < only <=


POINTS = {"optimal": ["x"], "enclosed": ["x"], "not_attained": ["x", "limit"]}  # that a claim has
POINTS |= {"unbounded": ["x", "ray"], "infeasible": [], "bound": []}


class Sum(NamedTuple):
    """Weighted bounds: each an item's kind and name, its multiplier times `scale`, and a bound."""

    terms: list[tuple[str, str, Number, Number]]
    scale: Number

    def value(self) -> Number:
        return unscaled(total([weight * bound for _, _, weight, bound in self.terms]), self.scale)


class Refuted(Exception):
    """A claim that is not proved, with the first condition that fails."""


class Order:
    """The order of the rationals."""

    def is_nonnegative(self, value: Number) -> Any:
        return value >= 0

    def is_positive(self, value: Number) -> Any:
        return value > 0

    def text(self, value: Number | str) -> str:
        """A number or a name, for a message."""
        return ascii(value) if isinstance(value, str) else str(value)


def require_proof(program: Program, claim: Claim, order: Order) -> Sum:
    """Raises `Refuted` unless the numbers of the claim prove it. Returns the sum that does."""
    for label in ("x", "y", "ray", "limit"):
        for name in getattr(claim, label).keys() - (
            program.rows if label == "y" else program.columns
        ):
            raise Refuted(f"{label} names {order.text(str(name))}, which the model does not have")
    if (status := claim.status) not in POINTS:
        raise Refuted(f"{order.text(status)} is not a status that can be proved")
    end = claim.bound if status == "enclosed" else claim.objective
    if status in ("infeasible", "unbounded"):
        if claim.objective is not None:
            raise Refuted("only an optimal answer, or a bound, has an objective")
    elif claim.objective is None or end is None:
        raise Refuted("an optimum or a bound needs an objective")
    if "x" in POINTS[status]:
        value = program.constant + _require_feasible(program, claim.x, order)
        if status == "unbounded":
            _require_ray(program, claim.ray, order)
            return Sum([], 1)
        if status == "not_attained":  # between x and the limit, all points are feasible
            value = program.constant + _require_feasible(
                program._replace(strict=()), claim.limit, order
            )
        if value != claim.objective:
            raise Refuted(f"the objective at x is {order.text(value)}, not the value claimed")
    bounds = weighted_bounds(program, claim, order)
    sense, is_strict = 1 if status == "infeasible" else sense_of(program), False
    for kind, name, weight, _ in bounds.terms if program.strict else ():
        is_strict |= (kind, name, "lower" if sense * weight > 0 else "upper") in program.strict
    if status == "infeasible":
        if order.is_positive(bounds.value()) or (is_strict and bounds.value() == 0):
            return bounds
        if claim.crossed:
            name = order.text(claim.crossed[1])
            raise Refuted(f"{name} has no lower bound above its upper bound")
        raise Refuted("the rows combined by y do not contradict the bounds")
    if status == "not_attained" and not is_strict:
        raise Refuted("y has no weight on a strict side")
    proved = program.constant + bounds.value()
    if order.is_nonnegative(spare := sense * (proved - end)):
        return bounds
    if status == "optimal":
        raise Refuted(f"the bound from y misses the objective by {order.text(-spare)}")
    raise Refuted(f"the bound from y is only {order.text(proved)}")


def _require_feasible(program: Program, x: Values, order: Order) -> Number:
    """Returns c'x."""
    x, scale = cleared(x)

    def outside(kind: str, name: str, side: str, room: Number) -> Refuted:
        by = order.text(unscaled(-room, scale))
        return Refuted(f"x puts {kind} {order.text(name)} {side} bound by {by}")

    for kind, name, value, lower, upper in _values(program, x):
        if lower is not None and not order.is_nonnegative(room := value - scale * lower):
            raise outside(kind, name, "below its lower", room)
        if upper is not None and not order.is_nonnegative(room := scale * upper - value):
            raise outside(kind, name, "above its upper", room)
        for side, bound in (("lower", lower), ("upper", upper)) if program.strict else ():
            if (kind, name, side) in program.strict and value == scale * bound:
                raise Refuted(f"x puts {kind} {order.text(name)} on its strict {side} bound")
    return unscaled(_cost(program, x), scale)


def _require_ray(program: Program, ray: Values, order: Order) -> None:
    ray, _ = cleared(ray)
    for kind, name, rate, lower, upper in _values(program, ray):
        for limit, sign in ((lower, 1), (upper, -1)):
            if limit is not None and not order.is_nonnegative(sign * rate):
                raise Refuted(f"the ray runs into a bound of {kind} {order.text(name)}")
    if not order.is_positive(-sense_of(program) * _cost(program, ray)):
        raise Refuted("the objective does not improve along the ray")


def weighted_bounds(program: Program, claim: Claim, order: Order) -> Sum:
    """The best that y'(Ax) + d'x can be within the bounds. For a contradiction, the least."""
    is_clash = claim.status == "infeasible"
    if is_clash and claim.crossed:
        kind, name = claim.crossed
        items: Any = {"row": program.rows, "column": program.columns}.get(kind, {})
        _, lower, upper = items.get(name, (0, None, None))
        has_both = lower is not None and upper is not None
        return Sum([(kind, name, 1, lower), (kind, name, -1, upper)] * has_both, 1)
    (y, scale), sense, terms = cleared(claim.y), 1 if is_clash else sense_of(program), []
    d = reduced_costs(program, 0 if is_clash else scale, y)
    for kind, items, multipliers in (("row", program.rows, y), ("column", program.columns, d)):
        for name, (_, lower, upper) in items.items():
            if not (multiplier := multipliers.get(name)):
                continue
            is_fixed = lower is not None and upper is not None and lower == upper
            if is_fixed or (lower is not None and order.is_nonnegative(sense * multiplier)):
                terms.append((kind, name, multiplier, lower))
            elif upper is not None and order.is_nonnegative(-sense * multiplier):
                terms.append((kind, name, multiplier, upper))
            else:
                raise _unfit(kind, name, unscaled(multiplier, scale), sense, order)
    return Sum(terms, scale)


def _unfit(kind: str, name: str, multiplier: Number, sense: int, order: Order) -> Refuted:
    what = f"the {'multiplier' if kind == 'row' else 'reduced cost'} of {kind} {order.text(name)}"
    for side, sign in (("lower", sense), ("upper", -sense)):
        if order.is_nonnegative(sign * multiplier):
            return Refuted(f"{what} is {order.text(multiplier)}, but its {side} bound is infinite")
    return Refuted(f"{what} has a sign that none of its bounds fits")


def reduced_costs(program: Program, weight: Number, y: Values) -> Values:
    """weight * c - A'y"""
    terms = {name: [weight * c] if c else [] for name, (c, _, _) in program.columns.items()}
    for row, (coefficients, _, _) in program.rows.items():
        if minus_y := -y.get(row, 0):
            for name, coefficient in coefficients.items():
                terms[name].append(minus_y * coefficient)
    return {name: total(terms[name]) for name, _ in program.columns.items()}


def _values(program: Program, x: Values) -> Iterator[tuple[str, str, Number, Number, Number]]:
    """Each x_j and each (Ax)_i, with its kind and name, and its bounds."""
    for name, (_, lower, upper) in program.columns.items():
        yield "column", name, x.get(name, 0), lower, upper
    for name, (coefficients, lower, upper) in program.rows.items():
        yield "row", name, dot(coefficients, x), lower, upper


def _cost(program: Program, x: Values) -> Number:
    return total([value * program.columns[name][0] for name, value in x.items()])


def sense_of(program: Program) -> int:
    """The sign with which the objective is minimised."""
    return -1 if program.maximize else 1


def dot(coefficients: Values, x: Values) -> Number:
    return total([x[name] * a for name, a in coefficients.items() if name in x])


# The rest changes no result. It spares the greatest common divisors of long numbers.


def total(terms: Sequence[Number]) -> Number:
    """The sum, by halves, since unrelated denominators would make a running sum ever longer."""
    if len(terms) <= 32:
        return sum(terms)
    return total(terms[: len(terms) // 2]) + total(terms[len(terms) // 2 :])


def cleared(vector: Values) -> tuple[Values, Number]:
    """Its nonzeros times a positive whole scale that makes them whole, and that scale."""
    nonzeros, scale = {name: value for name, value in vector.items() if value}, 1
    longest = max((value.denominator.bit_length() for value in nonzeros.values()), default=0)
    for value in nonzeros.values():
        if scale % value.denominator:
            scale *= (value * scale).denominator
            if scale.bit_length() > 4 * longest + 500:  # they are unrelated, and better left alone
                return nonzeros, 1
    return {name: v.numerator * (scale // v.denominator) for name, v in nonzeros.items()}, scale


def unscaled(value: Number, scale: Number) -> Number:
    return value * Fraction(1, int(scale))
