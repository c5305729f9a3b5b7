"""A proof with constraints for all t, as theorems for Coq. The lemmas are in for_all.v.

Those compute with integers, so each family and row is held with the factor that makes it whole.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.fields.polynomials import Polynomial, divided, plus, value_at, whole
from cpc_mp.model.items import kind_of
from cpc_mp.model.model import Model, items_of
from cpc_mp.proof.case import Case
from cpc_mp.proof.certificate import Certificate, is_only_feasible
from cpc_mp.proof.checker_for_all import INFINITIES, ONE, Family, Roots, Sample, Zero
from cpc_mp.proof.exports.argument import Argument, argument_of, zero_argument
from cpc_mp.proof.exports.assistants import conditions_of, coq_heading, folded, linear_text

_CHECK = "ltac:(check)"
_FAMILY = """\
Definition {F} := {literal}.
Lemma {F}_is {xs} t : slack {F} {x} t = {factor} * (({larger}) - ({smaller})).
Proof. cbv [{F} slack eval]. field. Qed."""
_ATTAINED = """
Theorem attained : feasible {point} /\\ objective {point} = {value}.
Proof.
  split; [|unfold objective; lra].
  do {count} (split; [lra|])."""
_FAMILY_AT_POINT = """\
  split. {{ intros t T. pose proof ({F}_is {point} t) as E.
    enough (0 <= slack {F} {x} t) by (clear T; lra). clear E."""
_KEEPS = """\
    apply (keeps ({test}) _ _ {K} {x} {squares});
    [repeat (apply Forall2_cons; [clear; lra|]); apply Forall2_nil | check]."""
_HOLDS = """\
  assert (G{k} : holds {heights} {F} {x}).
  {{ clear - H{k}. intros t T. unfold inside in T. rewrite ?Forall_cons_iff in T.
    specialize (H{k} t ltac:(exact I || (clear H{k}; linear))). clear T. rewrite {F}_is. lra. }}"""


class _Held(NamedTuple):
    """A hypothesis that `factor` times these polynomials, as a family, keeps its sign."""

    name: str
    factor: mpq
    polynomials: Sequence[Polynomial]
    low: Any
    high: Any

    @property
    def length(self) -> int:
        return max([1, *map(len, self.polynomials)])

    def literal(self) -> str:
        padded = ([*p, *[0] * (self.length - len(p))] for p in self.polynomials)
        return _list(_list((a * self.factor for a in p), "") for p in padded)

    def inner_point(self) -> str:
        ends = [end for end in (self.low, self.high) if end is not None] or [0]
        t = mpq(sum(ends)) / len(ends) + (self.high is None) - (self.low is None)
        return f"({t.numerator}) {t.denominator}"

    def tests(self) -> Iterator[str]:
        """The tests of sign that cover its interval."""
        is_line = self.low is None and self.high is None
        for low, high in [(mpq(0), None), (None, mpq(0))] if is_line else [(self.low, self.high)]:
            d = _denominator(end for end in (low, high) if end is not None)
            if low is None or high is None:
                end, e = (high, -1) if low is None else (low, 1)
                yield f"ray ({end * d}) ({e * d}) {d} t ltac:(exists ({e} * (t - ({end}))); lra)"
            else:
                yield f"segment ({low * d}) ({high * d}) {d} t ltac:(lra)"


def _list(numbers: Iterable[Any], scope: str = "%Z") -> str:
    return f"[{'; '.join(map(str, numbers))}]{scope}"


def _denominator(numbers: Iterable[Any]) -> mpq:
    return mpq(math.lcm(*(mpq(a).denominator for a in numbers)))


def _height(end: mpq, sign: int) -> str:
    """That t is on this side of the end."""
    return f"({-sign * end.numerator}, {sign * end.denominator})"


def _polynomial(p: Polynomial, t: str) -> str:
    integers, divisor = whole(p)
    terms = {str(k): mpq(a) for k, a in reversed(list(enumerate(integers))) if a and k}
    powers = {k: t if k == "1" else f"{t}^{k}" for k in terms}
    text = linear_text(terms, powers, integers[0] if p else 0)
    return f"({text})" if divisor == 1 else f"(({text}) / {divisor})"


def _sides(family: Family, sign: int, names: dict[str, str], t: str) -> tuple[str, str]:
    """Of the inequality as the model has it: a lower side has the sign 1."""
    signed = {j: plus([], p, sign) for j, p in family.polynomials.items()}
    terms = [f"{names[j]} * {_polynomial(p, t)}" for j, p in signed.items() if j and p]
    return " + ".join(terms) or "0", _polynomial(plus([], signed[ONE], -1), t)


def _range(family: Family, t: str) -> str:
    ends = [*(f"{end} <= " for end in family[1:2] if end is not None), t]
    ends += [f" <= {family.high}"] * (family.high is not None)
    return "".join(ends) if len(ends) > 1 else "True"


def coq_for_all_text(model: Model, certificate: Certificate) -> str:
    if certificate.status == "unbounded":
        raise InputError("a theorem needs a bound or a contradiction, and this model is unbounded")
    return "\n".join(_Writer(Case.of(model, certificate)).lines) + "\n"


class _Writer:
    def __init__(self, case: Case) -> None:
        self._case, model = case, case.model
        self._columns = columns = [column.name for column in model.columns]
        symbols = list(dict.fromkeys(each.t for each in model.for_all))
        about = "Each constraint for all t has been multiplied by its denominator."
        self.lines, chosen = coq_heading(model, [*columns, *symbols], "for_all.v", about)
        names = dict(zip(columns, chosen, strict=False))
        ts = dict(zip(symbols, chosen[len(columns) :], strict=True))
        self._own = {name: f"x{k}" for k, name in enumerate(columns)}  # which hide no lemma
        self._xs, self._x = " ".join(self._own.values()), _list([*self._own.values(), 1], "")
        self._count, self._held = 0, dict[str, _Held]()
        self._hypotheses: dict[tuple[str, str], str] = {}
        conditions: list[str] = []
        for item in items_of(model):
            own = conditions_of(item, names)
            labels = (f"H{len(conditions) + k}" for k in range(len(own)))
            self._hypotheses[kind_of(item), item.name] = " ".join(labels)
            conditions += own
        first = len(conditions)
        for each in model.for_all:
            for side in each.sides:
                name, t, sign = f"{each.name}:{side}", ts[each.t], 1 if side == "lower" else -1
                self._define(name, f"F{len(conditions)}", sign)
                family, relation = case.families[name], " >= " if sign > 0 else " <= "
                inequality = relation.join(_sides(family, sign, names, t))
                conditions.append(f"(forall {t}, {_range(family, t)} -> {inequality})")
        variables = f"({' '.join(names.values())} : R)" if names else ""
        costs = {column.name: mpq(column.cost) for column in model.columns if column.cost}
        objective = linear_text(costs, names, mpq(model.constant))
        self._say(f"\nDefinition feasible {variables} : Prop :=")
        self._say("".join(f"  {condition} /\\\n" for condition in conditions) + "  True.")
        self._say(f"Definition objective {variables} : R := {objective}.")
        if case.claim.status in ("optimal", "enclosed", "not_attained"):
            self._attained(first)
        if not is_only_feasible(model, case.claim.status):
            self._bound(first, len(conditions))

    def _say(self, text: str) -> None:
        for line in text.split("\n"):
            self.lines.append(folded(line.lstrip(), len(line) - len(line.lstrip())))

    def _define(self, name: str, F: str, sign: int) -> None:
        family = self._case.families[name]
        polynomials = [family.polynomials.get(key, []) for key in (*self._columns, ONE)]
        factor = _denominator(a for p in polynomials for a in p)
        self._held[name] = held = _Held(F, factor, polynomials, family.low, family.high)
        larger, smaller = _sides(family, sign, self._own, "t")[::sign]
        known = {"F": F, "literal": held.literal(), "xs": self._xs, "x": self._x}
        self._say(_FAMILY.format(**known, factor=factor, larger=larger, smaller=smaller))

    def _attained(self, count: int) -> None:
        model, claim, _, _, evidence = self._case
        x = [*(mpq(claim.x.get(name, 0)) for name in self._columns), mpq(1)]
        costs = [*(column.cost for column in model.columns), model.constant]
        value = sum(a * mpq(cost) for a, cost in zip(x, costs, strict=True))
        point = " ".join(f"({a})" for a in x[:-1])
        self._say(_ATTAINED.format(point=point, value=value, count=count))
        for name, held in self._held.items():
            pairs = []
            for m, q in evidence.squares.get("x", {}).get(name, ()):
                m, scale = whole(m)
                pairs.append((m, [a * held.factor / scale**2 for a in q]))
            K = _denominator([*x, *(a for _, q in pairs for a in q)])
            squares = _list((f"({_list(m)}, {_list(a * K for a in q)})" for m, q in pairs), "")
            self._say(_FAMILY_AT_POINT.format(F=held.name, point=point, x=_list(x, "")))
            if len(tests := list(held.tests())) > 1:
                self._say("    destruct (Rle_dec 0 t).")
            for test in tests:
                self._say(_KEEPS.format(test=test, K=K, x=_list(a * K for a in x), squares=squares))
            self._say("  }")
        self._say("  exact I.\nQed.")

    def _bound(self, first: int, count: int) -> None:
        proof, xs = argument_of(self._case), self._xs
        every = f"forall {xs}, " if xs else ""
        if proof.status == "infeasible":
            self._say(f"\nTheorem infeasible : {every}~ feasible {xs}.")
        else:
            relation = proof.relation[0] if proof.status == "not_attained" else proof.relation
            claim = f"objective {xs} {relation} {proof.end}"
            self._say(f"\nTheorem bound : {every}feasible {xs} -> {claim}.")
        self._say(f"Proof.\n  intros {xs} ({''.join(f'H{k} & ' for k in range(count))}_).")
        for k, (name, held) in enumerate(list(self._held.items()), first):
            ends = ((held.low, 1), (held.high, -1))
            heights = _list(_height(end, sign) for end, sign in ends if end is not None)
            self._say(_HOLDS.format(k=k, heights=heights, F=held.name, x=self._x))
            self._held[name] = held._replace(name=f"G{k}")
        for zero in self._case.evidence.zeros:
            self._divide_out(zero)
        fact, strict = self._conclusion(proof)
        self._say(f"  clear - {fact} {strict}. unfold objective. linear.\nQed.")

    def _new(self, term: str) -> str:
        self._count += 1
        self._say(f"  pose proof {term} as K{self._count}.")
        return f"K{self._count}"

    def _row(self, held: _Held, term: Sample | Roots) -> tuple[str, mpq]:
        """The fact from a term of weight 1, and the factor by which its row is larger."""
        if isinstance(term, Roots):
            (m, lead), (w, scale) = whole(term.m), whole(term.w)
            brackets = list(reversed(term.brackets))
        elif isinstance(term.at, str):
            arguments = f"({INFINITIES[term.at]}) {held.length - 1} {held.inner_point()}"
            return f"(at_infinity {held.name} {arguments} {_CHECK})", held.factor
        else:
            (m, lead), w, scale, brackets = whole([-term.at, mpq(1)]), [1], 1, [(term.at, term.at)]
        d = _denominator(end for bracket in brackets for end in bracket)
        ends = _list(f"({a * d}, {b * d})" for a, b in brackets)
        arguments = f"{len(w) - 1} {_list(m)} {_list(w)} {d} ({brackets[0][1] * d + 1}) {ends}"
        factor = held.factor * scale * mpq(lead) ** held.length
        return f"(at_roots {held.name} {arguments} {_CHECK})", factor

    def _summed(self, terms: Sequence[tuple[mpq, str, mpq]], row: Sequence[mpq]) -> str:
        """The fact of a row, made whole, that the terms sum to. Each is a weight and a `_row`."""
        shares = [weight / factor * _denominator(row) for weight, _, factor in terms]
        K, total = _denominator(shares), f"(none {self._x})"
        for share, (_, fact, _) in zip(shares, terms, strict=True):
            total = f"(add {share * K} {fact} {total})" if share else total
        return self._new(f"(is {total} {K} {_list(whole(row)[0])} {_CHECK})")

    def _linear(self, row: Sequence[mpq], hypotheses: str) -> tuple[str, mpq]:
        integers, factor = whole(row)
        self._count += 1
        fact, kept = f"0 <= lin {_list(integers)} {self._x}", hypotheses and f" - {hypotheses}"
        self._say(f"  assert (K{self._count} : {fact}) by (clear{kept}; linear).")
        return f"K{self._count}", mpq(factor)

    def _conclusion(self, proof: Argument) -> tuple[str, str]:
        """The fact that the lines add up to, and a strict one kept apart if the claim needs it."""
        sign = 1 if proof.relation == ">=" else -1

        def row_of(terms: Any, side: mpq) -> list[mpq]:
            return [*(sign * terms.get(name, mpq(0)) for name in self._columns), -sign * side]

        end = proof.total if proof.end is None else proof.end - proof.constant
        goal, strict = row_of(proof.costs, end), ""
        terms = [(sign * (proof.total - end), *self._linear(row_of({}, mpq(-sign)), ""))]
        needs_strict = proof.status == "not_attained" or (proof.status == "infeasible" and not end)
        for line in proof.lines:
            row = row_of(line.terms, line.side)
            if term := line.term:
                held = self._held[term.family]
                if term.family[-1] in "+-":  # a slope
                    term = Sample("", held.low if term.family[-1] == "+" else held.high, 1)
                terms.append((line.multiplier, *self._row(held, term)))
                continue
            hypotheses = self._hypotheses[line.kind, line.name]
            if needs_strict and line.relation in ("<", ">") and not strict:
                strict = hypotheses
                goal = [a - line.multiplier * b for a, b in zip(goal, row, strict=True)]
            else:
                terms.append((line.multiplier, *self._linear(row, hypotheses)))
        return self._summed(terms, goal), strict

    def _divide_out(self, zero: Zero) -> None:
        name, at, held = zero.family, zero.at, self._held[zero.family]
        below = self._conclusion(zero_argument(self._case, zero))[0]
        if isinstance(at, str):
            top = held.length - 1
            power = [0] * top + [INFINITIES[at] ** top]
            row = [mpq(p[top]) * power[top] if len(p) > top else mpq(0) for p in held.polynomials]
            vanishes = self._vanishing(held, at, row, below)
            held = held._replace(name=f"(restricted (1, 0)%Z {held.name})")
            rest = [plus([], p[:top]) for p in held.polynomials]
            self._held[name + "'"] = self._divided(held, vanishes, row, power, rest, 1)
            return
        row = [mpq(value_at(p, at)) for p in held.polynomials]
        vanishes, sides = self._vanishing(held, at, row, below), {}
        for sign, part in ((1, held._replace(low=at)), (-1, held._replace(high=at))):
            if part.low != part.high:
                part = part._replace(name=f"(restricted {_height(at, sign)}%Z {held.name})")
                sides[sign] = self._over_line(part, vanishes, row, 1, at, sign)
        if len(sides) == 1:
            [self._held[name + "'"]] = sides.values()
            return
        right, left = self._held[name + "+"], self._held[name + "-"] = sides.values()
        row = [mpq(value_at(p, at)) for p in right.polynomials]
        below = self._summed([(mpq(1), *self._row(left, Sample("", at, 1)))], [-a for a in row])
        vanishes = self._vanishing(right, at, row, below)
        right, left = (self._over_line(sides[s], vanishes, row, s, at, s) for s in (1, -1))
        joined = self._new(f"(joined {right.name} {left.name} {_CHECK})")
        self._held[name + "'"] = right._replace(name=joined, low=held.low)

    def _vanishing(self, held: _Held, at: Any, row: list[mpq], below: str) -> str:
        above = self._summed([(mpq(1), *self._row(held, Sample("", at, 1)))], row)
        return self._new(f"(both {above} {below})")

    def _over_line(
        self, held: _Held, vanishes: str, row: list[mpq], times: int, at: mpq, sign: int
    ) -> _Held:
        """Less its value at the point, which is `times` the row, and divided by sign (t - at)."""
        rest = [plus([], divided(p, [-at, 1])[0], sign) for p in held.polynomials]
        return self._divided(held, vanishes, row, [times], rest, at.denominator)

    def _divided(
        self, held: _Held, vanishes: str, row: list[mpq], e: Polynomial, rest: Any, slope: int
    ) -> _Held:
        unit = held.factor / _denominator(row)
        K = _denominator([unit, *(a * held.factor / slope for p in rest for a in p)])
        new = held._replace(factor=K * held.factor / slope, polynomials=rest)
        arguments = f"{K} {_list(-K * unit * a for a in e)} {new.literal()} {held.inner_point()}"
        fact = self._new(f"(divided {held.name} {vanishes} {arguments} {_CHECK})")
        return new._replace(name=fact)
