"""A proof that a reader can add up by hand: its words, and their plain text and Markdown."""

import textwrap
from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.text import markdown_text, printable
from cpc_mp.fields.formula import (
    ZERO,
    Formula,
    add,
    is_rational,
    kind,
    multiply,
    negated,
    power,
    scale_and_rest,
    symbols,
)
from cpc_mp.fields.numbers import SHOWN_DIGITS, decimal_text
from cpc_mp.fields.polynomials import Polynomial, plus, times
from cpc_mp.fields.spelling import text
from cpc_mp.model.model import Model
from cpc_mp.model.widening import how_changed
from cpc_mp.proof.certificate import Span, is_only_feasible, span_text
from cpc_mp.proof.checker_for_all import ONE, Sample, slack_of
from cpc_mp.proof.exports.argument import Argument, Line, Terms, zero_argument

_WIDTH = 100
_LONGEST_ALIGNED = 24  # characters of a multiplier or a label
_ABOUT_X = {
    "optimal": "This feasible point attains the bound",
    "enclosed": "This feasible point has that value",
    "not_attained": "This point is feasible",
}
_ROOTS = (
    "The line {} is the sum of w g / m' over the roots of m = {}, with w = {}. "
    "All are in the interval, and at each, w / m' is not negative."
)
_LEMMA = "Lemma. The g of {} is zero at {}, as these lines show that it is not positive."
_DIVIDED = (
    "So g keeps its sign once that zero is divided out, twice if it is inside the interval. "
    "That is {}. Inside, the slope of g is zero too, which gives {} and {}."
)
_SIGNS = (
    "There {} has {}. Each factor that is no square is nonnegative on the interval, by the signs "
    "of its Bernstein coefficients on halves, quarters and so on."
)


class PlainText:
    """The order and the words of a proof. A subclass sets them in another markup."""

    def document(self, model: Model, parameter: str | None, pieces: list[Argument]) -> str:
        title = "A proof" + (f" about {self.name(model.name)}" if model.name else "")
        blocks = [self.heading(title, 1)]
        if how := how_changed(model, self.name):
            blocks.append(self.paragraph(f"The model is not the one given: it was {how}."))
        for piece in pieces:
            if parameter and piece.span:
                ends = (end for end in dict.fromkeys(piece.span[:2]) if end is not None)
                title = f"For {self.interval(parameter, piece.span)}"
                blocks.append(self.heading(title + "".join(map(self._decimal, ends)), 2))
            blocks += self._blocks(model, piece)
        return self.whole("\n\n".join(blocks) + "\n")

    def _blocks(self, model: Model, piece: Argument) -> Iterator[str]:
        say, math = self.paragraph, self.math
        if piece.status == "pole":
            yield say("The data have a pole here, so there is no program.")
            return
        objective = self.linear(piece.costs, piece.constant)
        side, end = ("upper", "supremum") if model.maximize else ("lower", "infimum")
        if piece.status == "unbounded":
            yield say(f"Claim. The objective {math(objective)} has no {side} bound.")
            yield from self._families(piece)
            yield say(f"Proof. This point is feasible: {self._point(piece.x)}")
            yield from self._signs(piece, "x")
            ray = self._point(piece.ray)
            yield say(f"It stays so, and its objective improves, along this direction: {ray}")
            yield from self._signs(piece, "ray")
            return
        if is_only_feasible(model, piece.status):
            yield say("Claim. The model is feasible.")
            yield from self._families(piece)
            yield say(f"Proof. This point keeps all the rows and bounds: {self._point(piece.x)}")
            yield from self._signs(piece, "x")
            return
        is_clash = piece.status == "infeasible"
        is_strict = piece.status == "not_attained" or (is_clash and not piece.total)
        relation = piece.relation[0] if is_strict else piece.relation
        if is_clash:
            yield say("Claim. No point satisfies all the rows and bounds.")
        else:
            claim = math(self.related(objective, relation, piece.end))
            more = {
                "optimal": ", and one attains that",
                "enclosed": f", and one has the value {math(self.number(piece.objective))}",
                "not_attained": f", and that is the {end}",
            }
            claim += self._decimal(piece.end) + more.get(piece.status, "")
            yield say(f"Claim. Every feasible point has {claim}.")
        yield from self._families(piece)
        yield from self._zeros(piece)
        yield from self._sum(piece, "Proof. Each line is a row or a bound of the model.", relation)
        if is_clash:
            zero = "Both sides are zero, and a line is strict"
            positive = "The left side is zero and the right is positive"
            yield say(f"{zero if is_strict else positive}, which cannot be.")
            return
        if piece.constant:
            constant = math(self.number(piece.constant))
            yield say(f"Add the objective's constant, {constant}, to both sides.")
        if piece.status != "bound":
            yield say(f"{_ABOUT_X[piece.status]}: {self._point(piece.x)}")
            yield from self._signs(piece, "x")
        if piece.status == "not_attained":
            limit = self._point(piece.limit)
            yield say(f"So is each on the way from it to this one, which has the {end}: {limit}")
            yield from self._signs(piece, "limit")

    def _decimal(self, value: Formula) -> str:
        """Nothing unless it is an irrational constant."""
        if is_rational(value) or symbols(value):
            return ""
        from cpc_mp.fields.sympy_numbers import near_rational

        digits = SHOWN_DIGITS.get() or 6
        decimal = decimal_text(near_rational(value, 4 * digits + 16), digits)
        return f", where {self.math(self.number(value))} is about {decimal}"

    def _sum(self, piece: Argument, opening: str, relation: str) -> Iterator[str]:
        turned = " The sides of those marked (-) have been negated."
        turned *= any(line.is_negated for line in piece.lines)
        lines, remarks = [], []
        for line in piece.lines:
            if isinstance(term := line.term, Sample):
                line = line._replace(name=f"{term.family} at {_place_text(piece, term.at)}")
            elif term:
                line = line._replace(name=f"{term.family} at roots")
                m, w = (self._polynomial(piece, term.family, p) for p in (term.m, term.w))
                remarks.append(_ROOTS.format(self.name(line.name), self.math(m), self.math(w)))
            lines.append(line)
        if any(line.term for line in lines):
            opening = opening.replace("the model.", "the model, or a value of some g.")
        total = self.related(self.linear(piece.costs), relation, piece.total)
        yield self.paragraph(f"{opening} Multiply, and add up.{turned}")
        yield self.table(tuple(lines), total)
        yield from map(self.paragraph, remarks)

    def _polynomial(self, piece: Argument, family: str, p: Polynomial) -> str:
        return self.number(_formula(piece, family, p))

    def _families(self, piece: Argument) -> Iterator[str]:
        for name, (polynomials, *ends) in piece.case.families.items():
            terms = {j: _formula(piece, name, p) for j, p in polynomials.items() if p}
            constant = terms.pop(ONE, 0)
            low, high = (end and _formula(piece, name, [end]) for end in ends)
            span = Span(low, high, low is not None, high is not None)
            slack = self.math(self.related(f"g = {self.linear(terms, constant)}", ">=", ZERO))
            where = self.interval(_symbol(piece, name), span)
            yield self.paragraph(f"The constraint {self.name(name)} is {slack} for all {where}.")

    def _zeros(self, piece: Argument) -> Iterator[str]:
        for zero in piece.case.evidence.zeros:
            opening = _LEMMA.format(self.name(zero.family), self.name(_place_text(piece, zero.at)))
            yield from self._sum(zero_argument(piece.case, zero), opening, "<=")
            yield self.paragraph(_DIVIDED.format(*(self.name(zero.family + m) for m in "'+-")))

    def _signs(self, piece: Argument, label: str) -> Iterator[str]:
        for name, family in piece.case.families.items():
            rest = slack_of(family, {**getattr(piece.case.claim, label), ONE: int(label != "ray")})
            parts = []
            for m, q in piece.case.evidence.squares.get(label, {}).get(name, ()):
                rest = plus(rest, times(times(m, m), q), -1)
                root, factor = (self._polynomial(piece, name, p) for p in (m, q))
                parts.append(self.product(f"({root})^2", f"({factor})"))
            parts += [f"({self._polynomial(piece, name, rest)})"] * bool(rest or not parts)
            slack = self.math("g = " + " + ".join(parts))
            yield self.paragraph(_SIGNS.format(self.name(name), slack))

    def _point(self, values: Terms) -> str:
        named = [self.math(self.related(self.variable(k), "=", v)) for k, v in values.items()]
        return (
            f"{', '.join(named)}, and any other variable is 0." if named else "every variable is 0."
        )

    def linear(self, terms: Terms, constant: Formula = 0) -> str:
        parts = [(value, self.variable(name)) for name, value in terms.items()]
        spelled = ""
        for value, variable in parts + [(constant, "")] * bool(constant):
            check_time()
            is_negative = scale_and_rest(value)[0] < 0
            size = negated(value) if is_negative else value
            factor = (
                ""
                if size == 1 and variable
                else self.factor(size)
                if variable
                else self.number(size)
            )
            sign = (" - " if is_negative else " + ") if spelled else "-" * is_negative
            spelled += sign + self.product(factor, variable)
        return spelled or "0"

    def label(self, use: Line) -> str:
        return "bound of " * (use.kind == "column") + self.name(use.name) + " (-)" * use.is_negated

    def line(self, use: Line) -> str:
        return self.related(self.linear(use.terms), use.relation, use.side)

    def related(self, left: str, relation: str, right: Formula) -> str:
        return f"{left} {relation} {self.number(right)}"

    def number(self, value: Formula) -> str:
        check_time()
        return text(value)

    def factor(self, value: Formula) -> str:
        spelled = self.number(value)
        return (
            f"({spelled})"
            if kind(value) == "+" or ("/" in spelled and kind(value) != "rational")
            else spelled
        )

    def product(self, factor: str, variable: str) -> str:
        return f"{factor} {variable}".strip()

    def name(self, name: str) -> str:
        return printable(name)

    def variable(self, name: str) -> str:
        """In quotes if it could be taken for arithmetic."""
        is_plain = (name[0].isalpha() or name[0] == "_") and not set(name) & set(' +-*/<>="')
        return printable(name) if is_plain else '"' + printable(name).replace('"', '""') + '"'

    def interval(self, parameter: str, span: Span) -> str:
        return self.math(f"{parameter} in {span_text(span, text)}")

    def math(self, formula: str) -> str:
        return formula

    def heading(self, title: str, level: int) -> str:
        return f"{title}\n{'=-'[level - 1] * min(len(title), _WIDTH)}"

    def paragraph(self, words: str) -> str:
        return _folded(words, "")

    def table(self, uses: tuple[Line, ...], total: str) -> str:
        cells = [
            (f"{self.factor(use.multiplier)} *", f"{self.label(use)}:", self.line(use))
            for use in uses
        ]
        cells.append(("", "sum:", total))
        first, second = (min(max(len(row[k]) for row in cells), _LONGEST_ALIGNED) for k in (0, 1))
        indent = " " * (first + second + 6)
        lines = [_folded(f"  {a:>{first}} {b:{second}} {c}", indent) for a, b, c in cells]
        return "\n".join(
            [*lines[:-1], "  " + "-" * min(max(map(len, lines)) - 2, _WIDTH - 2), lines[-1]]
        )

    def whole(self, body: str) -> str:
        return body


def _symbol(piece: Argument, family: str) -> str:
    name = family.rpartition(":")[0]
    return str(next(each.t for each in piece.case.model.for_all if each.name == name))


def _formula(piece: Argument, family: str, p: Polynomial) -> Formula:
    t, shown = ("symbol", _symbol(piece, family)), piece.case.order.formula
    terms = (multiply(shown(ZERO + a), *[power(t, mpq(k))] * bool(k)) for k, a in enumerate(p) if a)
    return add(*reversed(list(terms)))


def _place_text(piece: Argument, at: Any) -> str:
    return at if isinstance(at, str) else text(piece.case.order.formula(ZERO + at))


def _folded(words: str, indent: str) -> str:
    check_time()
    return textwrap.fill(
        words, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


class Markdown(PlainText):
    def name(self, name: str) -> str:
        return markdown_text(name)

    def math(self, formula: str) -> str:
        return markdown_text(formula).replace(r"\<=", "≤").replace(r"\>=", "≥")

    def heading(self, title: str, level: int) -> str:
        return f"{'#' * level} {title}"

    def paragraph(self, words: str) -> str:
        return words

    def table(self, uses: tuple[Line, ...], total: str) -> str:
        rows = [
            (self.math(self.number(u.multiplier)), self.label(u), self.math(self.line(u)))
            for u in uses
        ]
        rows = [
            ("Multiplier", "Row", ""),
            ("---:", "---", "---"),
            *rows,
            ("", "**Sum**", self.math(total)),
        ]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
