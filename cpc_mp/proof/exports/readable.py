"""A proof that a reader can add up by hand: its words, and their plain text and Markdown."""

import textwrap
from collections.abc import Iterator

from cpc_mp.core.text import markdown_text, printable
from cpc_mp.fields.formula import Formula, kind, negated, scale_and_rest
from cpc_mp.fields.spelling import text
from cpc_mp.model.model import Model
from cpc_mp.model.widening import how_changed
from cpc_mp.proof.certificate import Span, span_text
from cpc_mp.proof.exports.argument import Argument, Line, Terms

_WIDTH = 100
_LONGEST_ALIGNED = 24  # characters of a multiplier or a label


class PlainText:
    """The order and the words of a proof. A subclass sets them in another markup."""

    def document(self, model: Model, parameter: str | None, pieces: list[Argument]) -> str:
        title = "A proof" + (f" about {self.name(model.name)}" if model.name else "")
        blocks = [self.heading(title, 1)]
        if how := how_changed(model, self.name):
            blocks.append(self.paragraph(f"The model is not the one given: it was {how}."))
        for piece in pieces:
            if parameter and piece.span:
                blocks.append(self.heading(f"For {self.interval(parameter, piece.span)}", 2))
            blocks += self._blocks(model, piece)
        return self.whole("\n\n".join(blocks) + "\n")

    def _blocks(self, model: Model, piece: Argument) -> Iterator[str]:
        say, math = self.paragraph, self.math
        if piece.status == "pole":
            yield say("The data have a pole here, so there is no program.")
            return
        objective = self.linear(piece.costs, piece.constant)
        if piece.status == "unbounded":
            side, ray = "upper" if model.maximize else "lower", self._point(piece.ray)
            yield say(f"Claim. The objective {math(objective)} has no {side} bound.")
            yield say(f"Proof. This point is feasible: {self._point(piece.x)}")
            yield say(f"It stays so, and its objective improves, along this direction: {ray}")
            return
        if piece.status == "infeasible":
            yield say("Claim. No point satisfies all the rows and bounds.")
        else:
            claim = math(self.related(objective, piece.relation, piece.objective))
            attained = ", and one attains that" if piece.status == "optimal" else ""
            yield say(f"Claim. Every feasible point has {claim}{attained}.")
        turned = " The sides of those marked (-) have been negated." * any(
            u.is_negated for u in piece.lines
        )
        yield say(
            f"Proof. Each line is a row or a bound of the model. Multiply, and add up.{turned}"
        )
        yield self.table(
            piece.lines, self.related(self.linear(piece.costs), piece.relation, piece.total)
        )
        if piece.status == "infeasible":
            yield say("The left side is zero and the right is positive, which cannot be.")
            return
        if piece.constant:
            yield say(
                f"Add the objective's constant, {math(self.number(piece.constant))}, to both sides."
            )
        if piece.status == "optimal":
            yield say(f"This feasible point attains the bound: {self._point(piece.x)}")

    def _point(self, values: Terms) -> str:
        named = [self.math(self.related(self.variable(k), "=", v)) for k, v in values.items()]
        return (
            f"{', '.join(named)}, and any other variable is 0." if named else "every variable is 0."
        )

    def linear(self, terms: Terms, constant: Formula = 0) -> str:
        parts = [(value, self.variable(name)) for name, value in terms.items()]
        spelled = ""
        for value, variable in parts + [(constant, "")] * bool(constant):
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


def _folded(words: str, indent: str) -> str:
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
