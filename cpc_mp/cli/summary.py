"""A result as a short summary for people, and as JSON for programs."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from fractions import Fraction
from typing import Any

from cpc_mp.cli.output import PAGE_WIDTH, folded, folded_rows
from cpc_mp.core.rationals import is_symbolic, log10
from cpc_mp.core.text import count_of, first_of, printable
from cpc_mp.fields.numbers import (
    SHOWN_DIGITS,
    approximated,
    decimal_text,
    fraction_text,
    short_text,
    shown_text,
    texts_of,
)
from cpc_mp.interior.backends import MIXED
from cpc_mp.model.model import rounded_kinds
from cpc_mp.model.problems import PaperProblem
from cpc_mp.model.widening import how_changed
from cpc_mp.proof.certificate import claim_text, enclosure_text, is_only_feasible
from cpc_mp.proof.margin import Margin
from cpc_mp.proof.reduced_costs import reduced_costs
from cpc_mp.solver.result import Result
from cpc_mp.solver.run import PaperStart

_MOST_SHOWN = 20
_BRIEF_WIDTH = 12
_NAME_WIDTH = 22
_DECIMAL_ROOM = 34  # beside a name and an exact value, with the blanks
_NUMBERS = ("objective", "infimum", "supremum")
_SOURCES = {
    "checkpoint": "the basis in the checkpoint",
    "guess": "the basis of the guess",
    "presolve": "presolve alone",
    "exact-pivots": "a basis from exact pivots",
    "exchange": "the exchange method in long floats",
    "highs": "a basis from HiGHS",
    "simplex": "a basis from the simplex method in MPFR",
}


def result_json(result: Result) -> dict[str, Any]:
    def text(value: Fraction) -> str:
        return fraction_text(value) if result.certificate else decimal_text(value, result.dps or 15)

    def texts(vector: Mapping[str, Fraction]) -> dict[str, str]:
        return texts_of(vector) if result.certificate else {k: text(v) for k, v in vector.items()}

    keys = ("x", "y", "reduced_costs", "ray", "activities")
    return {
        "status": result.status,
        "message": result.message,
        "widened": result.widened,
        "rows_only": result.model.rows_only,
        "relaxed": result.model.relaxed,
        "moved": [move._asdict() for move in result.model.moved],
        "objective": None if result.objective is None else text(result.objective),
        **{key: texts(getattr(result, key)) for key in keys},
        "enclosure": result.enclosure,
        "touching": {name: [_touch_json(t) for t in ts] for name, ts in result.touching.items()},
        "bound": bound.objective if (bound := result.bound) and bound.status == "bound" else None,
        "basis": result.basis and result.basis._asdict(),
        "margin": result.margin and result.margin._asdict(),
        "guess": result.guess and vars(result.guess),
        "start": result.start and result.start._asdict() | {"is_scaled": False},
        "iterations": result.iterations,
        "centring_steps": result.centring_steps,
        "gap": None if result.gap is None else decimal_text(result.gap, 17),
        "algorithm": result.algorithm,
        "backend": result.backend,
        "dps": result.dps,
        "source": result.source,
        "pivots": result.pivots,
        "notes": list(result.notes),
    }


def _touch_json(touch: Any) -> dict[str, str]:
    t = str(touch.t) if isinstance(touch.t, float) else fraction_text(touch.t)
    return {"t": t, "weight": fraction_text(touch.weight)}


def result_lines(result: Result, patterns: Sequence[str] = ()) -> list[str]:
    """With `patterns`, it shows just the values whose names match one, and all of those."""
    proof = "proved in exact arithmetic" if result.certificate else "not proved"
    model = result.model
    if result.certificate and rounded_kinds(model) and not model.moved:
        proof += ", for the data as rounded"
    ways = " and ".join(way for way in ("relaxed", "widened", "moved") if getattr(model, way))
    is_feasible = result.certificate and is_only_feasible(model, result.status)
    status = "feasible" if is_feasible else result.status
    facts = [("status", f"{status}{ways and f' once {ways}'} ({proof})")]
    if ways:
        changed = f"not the one given: it is {how_changed(model)}"
        if model.widened:
            bound = "bound b of a row" if model.rows_only else "bound b"
            changed += f", so each {bound} is looser by {decimal_text(model.widened)} max(1, |b|)"
        facts.append(("model", changed))
    if status == "enclosed" and result.enclosure:
        facts.append(("optimum", enclosure_text(result.enclosure)))
    if result.objective is not None and not is_feasible:
        is_limit = result.status == "not_attained"
        label = ("supremum" if model.maximize else "infimum") if is_limit else "objective"
        facts.append((label, _objective(result, result.objective)))
    if result.bound:
        facts.append(("bound", f"{claim_text(model, result.bound)}, proved exactly"))
    if result.margin:
        facts.append(("margin", _margin(result, result.margin)))
    facts.append(("route", _route(result)))
    if result.start:
        facts += _start(result.start)
    width, lines = max(len(label) for label, _ in facts) + 2, []
    for label, text in facts:
        lines += (_entry if label in _NUMBERS else folded)(label.ljust(width), text)
    return lines + _guess(result) + _details(result, patterns) + _touching(result)


def _touching(result: Result) -> list[str]:
    def text(value: Any) -> str:
        exact = str(value) if isinstance(value, float) else fraction_text(value)
        is_short = len(exact) <= (_BRIEF_WIDTH if result.status == "enclosed" else _NAME_WIDTH)
        return exact if is_short else f"~{shown_text(value)}"

    lines = []
    for each in result.model.for_all:
        weights = {f"{each.t} = {text(t)}": w for t, w in result.touching.get(each.name, ())}
        heading = f"where {printable(each.name)} touches, and the weights"
        lines += vector_lines(heading, weights, text)
    return lines


def _start(start: PaperStart) -> list[tuple[str, str]]:
    M, d, h, mu = (shown_text(value, 6) for value in (start.M, start.d, start.h, start.mu))
    size = f"M = {M}, L = {start.L:.6g}"
    if not start.M_is_exact:
        size += ", both upper bounds: the exact M is too costly, and this is Hadamard's"
    if start.is_theoretical:
        d, h = f"4^L = {d}", f"d^2 = {h}"
    return [
        ("size", size),
        ("start", f"d = {d}, h = {h}, mu = {mu}"),
        ("scaling", "none: the iterations ran on the data as they are"),
    ]


def _margin(result: Result, margin: Margin) -> str:
    if result.status == "unbounded":
        size = f"the ray gains {_brief(margin.size)} a step"
    elif result.certificate and result.certificate.crossed:
        size = f"the bounds cross by {_brief(margin.size)}"
    else:
        size = f"the rows and bounds clash by {_brief(margin.size)}"
    relative = f"{size} (relative size {decimal_text(margin.relative, 2)})"
    return f"{relative}, which may be only rounding in the data" if margin.is_rounding else relative


def _guess(result: Result) -> list[str]:
    if (report := result.guess) is None:
        return []
    objective = _brief(report.objective)
    if error := report.objective_error:
        is_above = approximated(error, 1) > 0
        by = _brief(error if is_above else -error)
        objective += f", {'above' if is_above else 'below'} the optimum by {by}"
    elif error is not None:
        objective += ", exactly the optimum"
    facts = [("  objective", objective)]
    for label, name, size in (
        ("  worst row", report.worst_row, report.row_violation),
        ("  worst bound", report.worst_column, report.bound_violation),
    ):
        facts.append((label, f"{name}, violated by {_brief(size)}" if name else "none is violated"))
    return ["", "the guess", *folded_rows(facts)]


def _brief(value: Fraction) -> str:
    """Exact where that is short."""
    decimal, exact = shown_text(value, _BRIEF_WIDTH), fraction_text(value)
    if not is_symbolic(value) and Fraction(decimal) == value:
        return decimal
    return exact if len(exact) <= _BRIEF_WIDTH else f"~{decimal}"


def _objective(result: Result, value: Fraction) -> str:
    if result.certificate:
        return short_text(value)
    # Show only the digits that the gap vouches for.
    sure = log10(abs(value / result.gap)) if value and result.gap else math.inf
    return decimal_text(
        value, int(max(1, min(sure, SHOWN_DIGITS.get() or 30, (result.dps or 15) - 3)))
    )


def _route(result: Result) -> str:
    if result.source in _SOURCES:
        pivots = f", after {count_of(result.pivots, 'pivot')}" if result.pivots else ""
        return _SOURCES[result.source] + pivots
    if result.gap is None and not result.iterations:
        return "no iteration was needed" if result.certificate else "no iteration was made"
    route = f"{result.algorithm} in {result.backend} with {result.dps} digits"
    if result.backend == MIXED:
        route += f" (directions {'refined from' if result.algorithm == 'mty' else 'in'} doubles)"
    route += ": "
    route += count_of(result.iterations, "iteration")
    if result.margin:
        route += ", and no optimum"
    elif result.gap is not None:
        route += f" to gap {decimal_text(result.gap, 3)}"
    if result.centring_steps:
        route += f", with {count_of(result.centring_steps, 'centring step')}"
    return route


def _details(result: Result, patterns: Sequence[str]) -> list[str]:
    if result.status == "infeasible":
        return _conflict(result, patterns)
    if result.status == "unbounded":
        return vector_lines(
            "variables that run away, and their rates", result.ray, short_text, patterns
        )
    text = short_text if result.certificate else shown_text
    last = "" if result.objective is not None else " at the last iterate"
    y = "u" if isinstance(result.model, PaperProblem) else "y"
    lines = vector_lines(f"x{last}", result.x, text, patterns)
    if is_only_feasible(result.model, result.status):
        return lines
    return lines + vector_lines(f"{y} (multipliers){last}", result.y, text, patterns)


def _conflict(result: Result, patterns: Sequence[str]) -> list[str]:
    if result.certificate and result.certificate.crossed:
        kind, name = result.certificate.crossed
        return ["", *folded("", f"the lower bound of {kind} {name} is above its upper bound")]
    lines = vector_lines(
        "rows that conflict, and their multipliers", result.y, short_text, patterns
    )
    if result.model.for_all:
        return lines
    bounded = [
        name for name, d in reduced_costs(result.model, result.y, has_costs=False).items() if d
    ]
    if bounded:
        lines += folded("given the bounds of ", first_of(bounded, _MOST_SHOWN))
    return lines


def vector_lines(
    title: str,
    values: Mapping[str, Fraction],
    text: Callable[[Any], str] = short_text,
    patterns: Sequence[str] = (),
) -> list[str]:
    nonzero = [name for name in values if values[name]] if not patterns else []
    names = matching(values, patterns) if patterns else nonzero[:_MOST_SHOWN]
    if not (names if patterns else values):
        return []
    width = min(max(map(len, map(printable, names)), default=0), _NAME_WIDTH)
    lines = ["", title]
    for name, number in zip(
        names, _aligned([text(values[name]) for name in names], width), strict=True
    ):
        lines += _entry(f"  {printable(name):{width}}  ", number)
    if len(nonzero) > _MOST_SHOWN:
        lines.append(f"  ... and {len(nonzero) - _MOST_SHOWN} more nonzero; see --show, or --json")
    elif len(nonzero) < len(values) and not patterns:
        lines.append(f"  ({'the rest' if nonzero else 'all'} are 0)")
    return lines


def matching(names: Iterable[str], patterns: Sequence[str]) -> list[str]:
    """Only * and ? are special, since names often hold brackets."""
    globs = [pattern.replace("[", "[[]") for pattern in patterns]
    return [name for name in names if any(fnmatchcase(name, glob) for glob in globs)]


def _aligned(numbers: list[str], name_width: int) -> list[str]:
    """With their decimal points under one another, as far as the page allows."""

    def lead(decimal: str) -> int:
        return len(re.split(r"[.e)]", decimal)[0])

    parts = [number.rpartition(" (~ ") for number in numbers]
    if not any(exact for exact, _, _ in parts):  # whole numbers, or else rounded ones
        most = max(map(lead, numbers)) if any("." in number for number in numbers) else 0
        return [" " * (most - lead(number)) + number for number in numbers]
    room = PAGE_WIDTH - name_width - _DECIMAL_ROOM
    short = [part for part in parts if 0 < len(part[0]) <= room]
    width, most = (
        max(sizes, default=0) for sizes in ((len(p[0]) for p in short), (lead(p[2]) for p in short))
    )
    return [
        f"{exact:{width}}{mark}{' ' * (most - lead(decimal))}{decimal}"
        if 0 < len(exact) <= room
        else number
        for number, (exact, mark, decimal) in zip(numbers, parts, strict=True)
    ]


def _entry(label: str, number: str) -> list[str]:
    """What does not fit goes on the next line: the number after a long name, or its decimal."""
    if len(label + number) <= PAGE_WIDTH:
        return [label + number]
    indent = " " * min(len(label), _NAME_WIDTH + 4)
    if len(label) > len(indent):
        return folded("  ", label.strip()) + _entry(indent, number)
    exact, bracket, about = number.partition(" (~" if " (~" in number else " (from")
    lines = folded(label, exact) if " + " in exact or " - " in exact else [label + exact]
    return [*lines, indent + bracket.lstrip() + about] if bracket else lines
