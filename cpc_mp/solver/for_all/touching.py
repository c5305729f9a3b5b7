"""Where the answer touches its constraints for all t, and a picture of their slack."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import BITS_PER_DIGIT, Exact, fraction
from cpc_mp.fields.element import Value, approximation
from cpc_mp.fields.numbers import decimal_text, nearest_float
from cpc_mp.fields.polynomials import Polynomial, times, value_at
from cpc_mp.model.domain import domain_of
from cpc_mp.model.model import Model
from cpc_mp.proof.case import Case, exact_vectors
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.checker_for_all import INFINITIES, ONE, slack_of
from cpc_mp.solver.for_all.problem import derivative, factor_at

_SAMPLES = 600


class Touch(NamedTuple):
    """Each is exact if the optimum is sharp and t is in the field of the data, or else rounded."""

    t: Exact | float  # a float only if it is infinite
    weight: Exact


def touching_points(
    model: Model, proof: Certificate | None, digits: int
) -> dict[str, tuple[Touch, ...]]:
    if not (proof and proof.for_all):
        return {}
    domain, case = domain_of(model, *exact_vectors(proof)), Case.of(model, proof)
    (_, zeros, samples, sums), bits = case.evidence, math.ceil(digits * BITS_PER_DIGIT)
    # By family: the constraint, and what was divided out of its slack. A slope has no weight.
    origins = {f"{each.name}:{side}": (each, [1]) for each in model.for_all for side in each.sides}
    for name, at, _, _ in zeros:
        each, factor = origins[name]
        origins[name + "'"] = each, times(factor, factor_at(case.families[name.rstrip("'")], at))

    points = [(*sample, proof.status != "enclosed") for sample in samples]
    for name, m, w, brackets in sums:
        slope = derivative(m)
        for root in (_root_in(m, *bracket, bits) for bracket in brackets):
            points.append((name, root, value_at(w, root) / value_at(slope, root), False))
    found: dict[str, list[tuple[Any, Value, bool]]] = {each.name: [] for each in model.for_all}
    for name, at, weight, is_exact in points:
        if name not in origins:
            continue
        each, factor = origins[name]
        if isinstance(at, str):
            found[each.name].append((INFINITIES[at] * math.inf, weight, is_exact))
        elif divisor := value_at(factor, at):
            weight *= value_at(list(map(domain.value, each.denominator)), at) / divisor
            found[each.name].append((at, weight, is_exact))

    def shown(value: Value, is_exact: bool) -> Any:
        if isinstance(value, float) or is_exact:
            return value if isinstance(value, float) else domain.number(value)
        return Fraction(decimal_text(approximation(value, bits + 8), digits))

    # An enclosure's proof also has slight weights on many samples, which only make it exact.
    heaviest = max((weight for own in found.values() for _, weight, _ in own), default=0)
    slight = heaviest * mpq(10) ** (-3 * digits // 4) if proof.status == "enclosed" else 0
    return {
        name: tuple(
            sorted(
                (
                    Touch(shown(at, is_exact), shown(w, is_exact))
                    for at, w, is_exact in own
                    if w > slight
                ),
                key=lambda touch: nearest_float(touch.t),
            )
        )
        for name, own in found.items()
    }


def _root_in(m: Polynomial, low: mpq, high: mpq, bits: int) -> mpq:
    """By Newton's method, for which the bracket is narrow enough."""
    slope, root = derivative(m), (low + high) / 2
    for _ in range(bits.bit_length()):
        step = approximation(value_at(m, root) / value_at(slope, root), 4 * bits)
        root = mpq(round((root - step) * 16**bits), 16**bits)
    return root


def draw_slacks(model: Model, proof: Certificate | None, digits: int, ax: Any) -> Any:
    """The slacks span many orders, so the scale is linear only near zero."""
    if not (model.for_all and proof and proof.status not in ("infeasible", "bound")):
        raise InputError("there is no slack to draw: that needs a constraint for all t, and an x")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots()[1]
    case, touching = Case.of(model, proof), touching_points(model, proof, digits)
    domain, humps = domain_of(model), []
    for each in model.for_all:
        marks = [t for touch in touching[each.name] if math.isfinite(t := nearest_float(touch.t))]
        ends = [None if end is None else nearest_float(end) for end in (each.low, each.high)]
        known = [*marks, *(end for end in ends if end is not None)] or [0.0]
        reach = (max(known) - min(known)) / 4 or max(abs(known[0]), 1)
        low = min(known) - reach if ends[0] is None else ends[0]
        high = max(known) + reach if ends[1] is None else ends[1]
        if not math.isfinite(high - low):
            raise InputError(f"the interval of {each.t} is too large to draw")
        ts = sorted({*marks, *(low + (high - low) * k / _SAMPLES for k in range(_SAMPLES + 1))})
        below = [approximation(domain.value(a), 400) for a in each.denominator]
        for side in each.sides:
            slack = slack_of(case.families[f"{each.name}:{side}"], {**case.claim.x, ONE: 1})
            above = [approximation(mpq(1) * a, 400 + 4 * len(slack)) for a in slack]
            values = ((value_at(above, t), value_at(below, t)) for t in map(mpq, ts))
            heights = [nearest_float(fraction(a / b)) if b else math.nan for a, b in values]
            label = each.name + f", {side} side" * (len(each.sides) > 1)
            ax.plot(ts, heights, label=label)
            humps += [
                b for a, b, c in zip(heights, heights[1:], heights[2:], strict=False) if a < b > c
            ]
        ax.plot(marks, [0] * len(marks), "o", color=ax.lines[-1].get_color(), zorder=3)
    if humps and 0 < min(humps) < ax.get_ylim()[1] / 50:
        ax.set_yscale("symlog", linthresh=10.0 ** math.ceil(math.log10(min(humps))))
        ax.set_ylim(bottom=-min(humps) / 4)
    ax.axhline(0, color="0.6", linewidth=0.8)
    ax.set_xlabel(", ".join(dict.fromkeys(each.t for each in model.for_all)), parse_math=False)
    ax.set_ylabel("slack")
    lines = [line for line in ax.lines if line.get_marker() == "None"][:-1]
    for text in ax.legend(lines, [line.get_label() for line in lines]).get_texts():
        text.set_parse_math(False)
    return ax
