"""The readable proof in LaTeX. It needs no package, and compiles alone or as an `\\input`."""

import re
import unicodedata

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.text import latex_text
from cpc_mp.fields.formula import (
    HALF,
    ONE,
    Formula,
    is_rational,
    kind,
    multiply,
    negated,
    scale_and_rest,
)
from cpc_mp.fields.spelling import polynomial_of
from cpc_mp.proof.certificate import Span, span_text
from cpc_mp.proof.exports.argument import Line
from cpc_mp.proof.exports.readable import PlainText

_OPENING = r"""% This file compiles alone, and can be \input into a document as it is.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\proofend{}\else
\documentclass[a4paper]{article}
\addtolength{\textwidth}{4cm}\addtolength{\hoffset}{-2cm}
\begin{document}
\def\proofend{\end{document}}\fi
\begingroup\raggedright\parindent=0pt\parskip=\medskipamount
\def\proofline#1#2#3{\par{\parskip=3pt\hangindent=0.34\linewidth\noindent
  \proofcell{0.14}{\hfill#1}\ \proofcell{0.19}{#2\hfill}\ #3\par}}
\def\proofcell#1#2{\setbox0=\hbox{#2}\ifdim\wd0<#1\linewidth\hbox to#1\linewidth{#2}\else
  {\let\hfill\relax#2}\fi}

"""
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "=": "=", "<": "<", ">": ">"}
_CONSTANTS = {"pi": r"\pi", "EulerGamma": r"\gamma", "Catalan": "G"}
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho "  # noqa: SIM905
        "sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi "
        "Omega".split(),
        strict=True,
    )
)
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u0327\u030c", "`'^~\"cv", strict=True))
_LONGEST_BOXED = 400  # characters; TeX cannot measure a box that is some metres wide
_LONGEST_STACKED = 30  # digits; a longer fraction is set on the line, where it can break


class Latex(PlainText):
    def name(self, name: str) -> str:
        return r"\texttt{" + "".join(map(_letter, unicodedata.normalize("NFC", name))) + "}"

    def variable(self, name: str) -> str:
        if indexed := re.fullmatch(r"([A-Za-z])([0-9]{0,6})", name):
            return indexed[1] + (f"_{{{indexed[2]}}}" if indexed[2] else "")
        return rf"\mbox{{{self.name(name)}}}"

    def number(self, value: Formula) -> str:
        check_time()
        if kind(value) == "+":
            terms = list(map(self.number, value[1:]))
            return terms[0] + "".join(
                f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:]
            )
        scale, rest = scale_and_rest(value)
        if scale < 0:
            return "-" + self.factor(negated(value))
        above, below = ([mpq(part)] * (part != 1) for part in scale.as_integer_ratio())
        for factor in rest[1:] if kind(rest) == "*" else [rest] * (not is_rational(rest)):
            if kind(factor) == "^" and factor[2] < 0:
                below.append(factor[1] if factor[2] == -1 else ("^", factor[1], -factor[2]))
            else:
                above.append(factor)
        top, bottom = (self._factors(part, bool(below)) for part in (above, below))
        if not below:
            return top
        if max(len(top), len(bottom)) <= 2 * _LONGEST_STACKED:
            return rf"\frac{{{top}}}{{{bottom}}}"
        return rf"({top})/\allowbreak({bottom})"

    def _factors(self, factors: list[Formula], may_be_bare: bool) -> str:
        if may_be_bare and len(factors) == 1 and kind(factors[0]) == "+":
            return self.number(factors[0])
        return r"\,".join(map(self._power, factors)) or "1"

    def _power(self, factor: Formula) -> str:
        base, exponent = factor[1:] if kind(factor) == "^" else (factor, ONE)
        if kind(base) == "exp":
            return (
                "e"
                if factor == ("exp", ONE)
                else f"e^{{{self.number(multiply(exponent, base[1]))}}}"
            )
        if exponent.numerator == 1 and exponent != 1:
            order = "" if exponent == HALF else f"[{exponent.denominator}]"
            return rf"\sqrt{order}{{{self.number(base)}}}"
        return self._atom(base) + (f"^{{{exponent}}}" if exponent != 1 else "")

    def _atom(self, base: Formula) -> str:
        name = kind(base)
        if name == "rational" and base.denominator == 1 and base >= 0:
            digits = str(base)
            is_long = len(digits) > _LONGEST_STACKED
            return r"\allowbreak ".join(re.findall(".{1,10}", digits)) if is_long else digits
        if name == "symbol":
            return rf"\{_GREEK[base[1]]} " if base[1] in _GREEK else self.variable(base[1])
        if name == "root":
            return rf"\mathrm{{CRootOf}}({self.number(polynomial_of(base))}, {base[2]})"
        if name in _CONSTANTS:
            return _CONSTANTS[name] + " "
        if name in ("rational", "+", "*", "^"):
            return f"({self.number(base)})"
        inside, name = ", ".join(map(self.number, base[1:])), name.replace("_", r"\_")
        return f"[{inside}]" if name == "list" else rf"\mathrm{{{name}}}({inside})"

    def factor(self, value: Formula) -> str:
        return f"({self.number(value)})" if kind(value) == "+" else self.number(value)

    def product(self, factor: str, variable: str) -> str:
        return r"\,".join(filter(None, (factor, variable)))

    def related(self, left: str, relation: str, right: Formula) -> str:
        return super().related(left, _RELATIONS[relation], right)

    def interval(self, parameter: str, span: Span) -> str:
        ends = span_text(span, self.number, ("-\\infty", "\\infty"))
        shown = rf"\{ends[:-1]}\}}" if ends[0] == "{" else ends
        return self.math(rf"{self._atom(('symbol', parameter))} \in {shown}")

    def math(self, formula: str) -> str:
        return f"${formula}$"

    def heading(self, title: str, level: int) -> str:
        return rf"\{'sub' * (level - 1)}section*{{{title}}}"

    def paragraph(self, words: str) -> str:
        return _short_lines(re.sub(r"^(Claim|Proof)\.", r"\\textbf{\1.}", words))

    def table(self, uses: tuple[Line, ...], total: str) -> str:
        rows = [
            (rf"$\displaystyle {self.factor(u.multiplier)}\times{{}}$", self.label(u), self.line(u))
            for u in uses
        ]
        lines = [
            _short_lines(
                rf"\proofline{{{a}}}{{{b}}}{{${c}$}}"
                if len(a + b) <= _LONGEST_BOXED
                else rf"\proofline{{}}{{}}{{{a}\ {b}:\ ${c}$}}"
            )
            for a, b, c in [*rows, ("", "sum", total)]
        ]
        return "\n".join([*lines[:-1], r"\nopagebreak\smallskip\hrule\nopagebreak", lines[-1]])

    def whole(self, body: str) -> str:
        return f"{_OPENING}{body}\n\\endgroup\\proofend\n"


def _short_lines(source: str) -> str:
    """TeX refuses a very long line, and takes the end of one for a blank."""
    return re.sub(r"(.{100,}?(?<!\\)) ", "\\1\n", source)


def _letter(char: str) -> str:
    """In what every TeX can set; any other letter goes by its code."""
    if char.isascii() and char.isprintable():
        return (
            rf"\char{ord(char)}{{}}"
            if char in "\\{}_^~<>|\"`' " and char != " "
            else latex_text(char)
        )
    if char in _GREEK:
        return rf"\ensuremath{{\{_GREEK[char]}}}"
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[U+{ord(char):04X}]}}"
