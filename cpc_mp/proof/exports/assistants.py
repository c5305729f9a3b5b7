"""The bound, or the infeasibility, as a theorem for Coq or Lean, in a file that stands alone.

Its hypotheses are the rows and bounds that the proof uses, as the model has them.
"""

import math
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping
from importlib.resources import files
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import printable
from cpc_mp.model.items import Column, Row, entries_of, strict_sides
from cpc_mp.model.model import Model, items_of
from cpc_mp.model.widening import how_changed
from cpc_mp.proof.certificate import Certificate, is_only_feasible
from cpc_mp.proof.exports.argument import Argument, Line, arguments

_IN_LEAN = {"<=": "≤", ">=": "≥", "=": "="}
_HYPOTHESES = "Its hypotheses are the rows and bounds that it needs."
_FEASIBLE = "It says that some point keeps all the rows and bounds."
_BY_KERNEL = "(by decide +kernel)"
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "=", "<": ">", ">": "<"}
# Coq's keywords, what its proof refers to, and what a search for a gap in the proof would find.
_TAKEN_IN_COQ = frozenset(
    """as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return then
    using where with Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set
    Theorem Type Variable R True False Rlt_le Rgt_ge IZR Zpos Rle_refl add le ge eq_le eq_ge
    sum admit Admitted""".split()  # noqa: SIM905
)


class Hypothesis(NamedTuple):
    """A use as the model has it. `is_reversed` if it enters the sum of <= from right to left."""

    label: str
    terms: Mapping[str, mpq]
    relation: str
    side: mpq
    multiplier: int
    is_reversed: bool


def _hypotheses(proof: Argument) -> tuple[list[Hypothesis], int]:
    """With whole multipliers, and the factor that made them so."""
    if proof.status == "unbounded":
        raise InputError("a theorem needs a bound or a contradiction, and this model is unbounded")
    scale = math.lcm(*(int(use.multiplier.denominator) for use in proof.lines))

    def hypothesis(use: Line) -> Hypothesis:
        sign = -1 if use.is_negated else 1
        relation = _MIRRORED[use.relation] if use.is_negated else use.relation
        terms = {name: sign * value for name, value in use.terms.items()}
        label = use.name if use.kind == "row" else f"{use.name}_bound"
        is_reversed = use.is_negated != (proof.relation == ">=")
        return Hypothesis(
            label, terms, relation, sign * use.side, int(use.multiplier * scale), is_reversed
        )

    return list(map(hypothesis, proof.lines)), scale


def _variables(model: Model, proof: Argument) -> list[str]:
    used = {*proof.costs, *(name for use in proof.lines for name in use.terms)}
    return [column.name for column in model.columns if column.name in used]


def _distinct(wishes: Iterable[str], taken: set[str]) -> list[str]:
    names = []
    for name in wishes:
        while name in taken:
            name += f"_{len(taken)}" if name.endswith("'") else "'"
        taken.add(name)
        names.append(name)
    return names


def linear_text(terms: Mapping[str, mpq], names: Mapping[str, str], constant: mpq | int = 0) -> str:
    parts = [
        (c, names[name] if abs(c) == 1 else f"{abs(c)} * {names[name]}")
        for name, c in terms.items()
    ]
    parts += [(constant, str(abs(constant)))] * bool(constant)
    spelled = "".join(f" {'-' if c < 0 else '+'} {part}" for c, part in parts)
    return "0" if not parts else spelled[3:] if parts[0][0] > 0 else f"-{spelled[3:]}"


def conditions_of(item: Column | Row, names: dict[str, str]) -> list[str]:
    terms, strict = linear_text(entries_of(item), names), strict_sides(item)
    if item.lower is not None and item.lower == item.upper and not strict:
        return [f"{terms} = {item.lower}"]
    sides = (("lower", ">", item.lower), ("upper", "<", item.upper))
    return [
        f"{terms} {mark}{'=' * (side not in strict)} {mpq(v)}"
        for side, mark, v in sides
        if v is not None
    ]


def folded(words: str, indent: int) -> str:
    """Only at blanks, of which a name has none."""
    check_time()
    margin = " " * indent
    return textwrap.fill(
        words,
        100,
        initial_indent=margin,
        subsequent_indent=margin + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _tree(items: list[str], join: Callable[[str, str], str]) -> str:
    """Balanced, since each joint restates all that is below it."""
    if len(items) == 1:
        return items[0]
    return join(_tree(items[: len(items) // 2], join), _tree(items[len(items) // 2 :], join))


def _remarks(
    model: Model, renamed: Iterable[tuple[str, str]], remark: str = _HYPOTHESES
) -> list[str]:
    how = how_changed(model)
    about = f"the model {model.name}".strip() + (how and f", {how}")
    lines = [f"A theorem about {about}. {remark}"]
    return [
        printable(line)
        for line in lines + [f"{new} is {old}" for old, new in renamed if new != old]
    ]


def _template(name: str) -> str:
    return files("cpc_mp.proof.exports").joinpath(name).read_text("utf-8")


def coq_heading(
    model: Model, given: list[str], lemmas: str, remark: str = _HYPOTHESES
) -> tuple[list[str], list[str]]:
    """The lines before the theorem, and Coq's name for each given one."""
    wishes = (re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_") for name in given)
    chosen = _distinct((w if w[:1].isalpha() else f"x_{w}" for w in wishes), set(_TAKEN_IN_COQ))
    remarks = (  # in which no comment and no string opens or ends
        re.sub(r"(?<=\()(?=\*)|(?<=\*)(?=\))", " ", line).replace('"', "''")
        for line in _remarks(model, zip(given, chosen, strict=True), remark)
    )
    return [*(f"(* {line} *)" for line in remarks), _template(lemmas)], chosen


def _coq_feasible(model: Model, x: Mapping[str, Any]) -> str:
    given = [column.name for column in model.columns]
    lines, chosen = coq_heading(model, given, "lemmas.v", _FEASIBLE)
    names = dict(zip(given, chosen, strict=True))
    conditions = [text for item in items_of(model) for text in conditions_of(item, names)]
    lines.append(
        folded("Theorem feasible :" + f" exists {' '.join(chosen)} : R," * bool(chosen), 0)
    )
    lines += [*(folded(f"{text} /\\", 2) for text in conditions), "  True.", "Proof."]
    lines += [folded(f"exists ({mpq(x.get(name, 0))}).", 2) for name in given]
    return "\n".join([*lines, "  repeat apply conj; (exact I || lra).", "Qed."]) + "\n"


def coq_text(model: Model, certificate: Certificate) -> str:
    if is_only_feasible(model, certificate.status):
        return _coq_feasible(model, certificate.x)
    [proof] = arguments(model, certificate)
    (hypotheses, _), variables = _hypotheses(proof), _variables(model, proof)
    given = [*variables, *(hypothesis.label for hypothesis in hypotheses)]
    lines, chosen = coq_heading(model, given, "lemmas.v")
    names, labels = dict(zip(variables, chosen, strict=False)), chosen[len(variables) :]
    lines.append(f"Theorem {'infeasible' if proof.status == 'infeasible' else 'bound'}")
    lines += [folded(f"({' '.join(names.values())} : R)", 4)] * bool(names)
    steps, strict = [], ""
    for label, h in zip(labels, hypotheses, strict=True):
        lines.append(folded(f"({label} : {linear_text(h.terms, names)} {h.relation} {h.side})", 4))
        lemma = "eq_" * (h.relation == "=") + ("ge" if h.is_reversed else "le")
        if h.relation in "<>" and not strict:  # one stays out of the sum, and makes it strict
            strict = f" {label}"
        else:
            weak = {"<": f"(Rlt_le _ _ {label})", ">": f"(Rgt_ge _ _ {label})"}
            steps.append(f"({lemma} {mpq(h.multiplier)} {weak.get(h.relation, label)})")
    relation = proof.relation[0] if proof.status == "not_attained" else proof.relation
    goal = f"{linear_text(proof.costs, names, proof.constant)} {relation} {proof.end}"
    total = _tree(steps or ["(Rle_refl 0)"], lambda first, second: f"(add {first} {second})")
    lines += [folded(f": {'False' if proof.status == 'infeasible' else goal}.", 2), "Proof."]
    lines += [folded(f"pose proof {total} as sum.", 2), f"  clear - sum{strict}. lra.", "Qed."]
    return "\n".join(lines) + "\n"


def _lean_names(given: list[str]) -> tuple[list[str], list[str]]:
    """Distinct ones, and how each is spelled."""
    wishes = (re.sub(r"[«»\s]", "_", printable(name)) for name in given)
    chosen = _distinct(
        wishes, {"Rat", "False", "True", "LP", "_", "rfl", "absurd", "sorry", "axiom"}
    )
    # A word may be one of Lean's many keywords, but in these marks any name is only a name.
    plain = re.compile(r"[A-Za-z]|[A-Za-z]\w*[0-9]\w*|\w+_bound", re.A)
    return chosen, [name if plain.fullmatch(name) else f"«{name}»" for name in chosen]


def _lean_feasible(model: Model, x: Mapping[str, Any]) -> str:
    given = [column.name for column in model.columns]
    chosen, spelled = _lean_names(given)
    names = dict(zip(given, spelled, strict=True))
    conditions = [text for item in items_of(model) for text in conditions_of(item, names)]
    typed = [re.sub(r" (\S+)$", r" (\1 : Rat)", text) for text in conditions] or ["True"]
    lines = [f"-- {line}" for line in _remarks(model, zip(given, chosen, strict=True), _FEASIBLE)]
    lines += ["set_option maxRecDepth 100000", "theorem feasible :"]
    lines += [f"  let {names[name]} : Rat := {mpq(x.get(name, 0))}" for name in given]
    lines.append(folded(_tree(typed, lambda p, q: f"({p} ∧ {q})") + " :=", 2))
    lines.append(folded(_tree([_BY_KERNEL] * len(typed), lambda p, q: f"⟨{p}, {q}⟩"), 2))
    return "\n".join(lines) + "\n"


def lean_text(model: Model, certificate: Certificate) -> str:
    if is_only_feasible(model, certificate.status):
        return _lean_feasible(model, certificate.x)
    [proof] = arguments(model, certificate)
    (hypotheses, scale), variables = _hypotheses(proof), _variables(model, proof)
    given = [*variables, *(hypothesis.label for hypothesis in hypotheses)]
    chosen, spelled = _lean_names(given)
    names, labels = dict(zip(variables, spelled, strict=False)), spelled[len(variables) :]
    places = {name: k for k, name in enumerate(variables)}

    def tree(terms: Mapping[str, mpq], constant: mpq | int = 0) -> str:
        """What `linear_text` writes, as a `Sum` that the lemmas can compute with."""
        parts = [(c, places[name]) for name, c in terms.items()] + [(constant, -1)] * bool(constant)
        spelled = []
        for k, (c, place) in enumerate(parts or [(0, -1)]):
            size = abs(c) if k else c
            if place < 0:
                part = f"(.num ({size}))"
            elif abs(c) == 1:
                part = f"(.var {place})" if size > 0 else f"(.neg (.var {place}))"
            else:
                part = f"(.times ({size}) {place})"
            spelled.append(f"{part})" if k else part)
        joints = ("(.sub" if c < 0 else "(.add" for c, _ in reversed(parts[1:]))
        return " ".join([*joints, *spelled])

    lines = [f"-- {line}" for line in _remarks(model, zip(given, chosen, strict=True))]
    lines += [
        _template("lemmas.lean"),
        f"theorem {'infeasible' if proof.status == 'infeasible' else 'bound'}",
    ]
    lines += [folded(f"({' '.join(names.values())} : Rat)", 4)] * bool(names)
    steps = []
    for label, h in zip(labels, hypotheses, strict=True):
        left = linear_text(h.terms, names) if h.terms else "(0 : Rat)"
        lines.append(folded(f"({label} : {left} {_IN_LEAN[h.relation]} {h.side})", 4))
        sides, k = [tree(h.terms), tree({}, h.side)], mpq(h.multiplier)
        if h.relation == "=":
            steps.append(f"(.eq ({-k if h.is_reversed else k}) {' '.join(sides)})")
        else:
            steps.append(f"(.le {k} {' '.join(sides[:: -1 if h.is_reversed else 1])})")
    if proof.status == "infeasible":
        goal, sides = "False", [tree({}, proof.total), tree({})]
    else:
        left = linear_text(proof.costs, names, proof.constant)
        left = left if proof.costs else f"({left} : Rat)"
        goal = f"{left} {_IN_LEAN[proof.relation]} {proof.end}"
        sides = [tree(proof.costs, proof.constant), tree({}, proof.end)]
        sides = sides if proof.relation == "<=" else sides[::-1]
    rows = _tree(steps or ["(.eq 0 (.num 0) (.num 0))"], lambda p, q: f"(.add {p} {q})")
    holding = _tree(labels or ["rfl"], lambda p, q: f"⟨{p}, {q}⟩")
    values = ", ".join(names.values())
    # A tactic stays on one line, since Lean goes by its indentation.
    term = [f"LP.conclude [{values}]", rows, f"{mpq(scale)} {' '.join(sides)}", _BY_KERNEL, holding]
    if proof.status == "infeasible":
        term = [
            f"absurd (a := ({proof.total} : Rat) ≤ 0) ({term[0]}",
            *term[1:-1],
            f"{holding})",
            _BY_KERNEL,
        ]
    lines += [
        folded(f": {goal} :=", 2),
        folded(term[0], 2),
        *(folded(part, 4) for part in term[1:]),
    ]
    return "\n".join(lines) + "\n"
