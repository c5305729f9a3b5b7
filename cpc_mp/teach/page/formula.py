"""The page's fixed formulas are written in a small part of TeX, and turned into MathML here.

It knows letters, numbers, signs, {groups}, ^, _, \\sqrt, \\frac, \\tilde, \\text, and ~ (a space).
"""

import re
from collections import deque
from collections.abc import Callable, Sequence

from gmpy2 import mpq
from markupsafe import Markup

from cpc_mp.display.mathml import MINUS, NOTHING, element, inline, number, operator, rounded
from cpc_mp.interior.forms import Equalities

_TOKEN = re.compile(r"\\text\{[^}]*\}|\\[a-z]+|ln|min|max|[0-9]+(?:\.[0-9]+)?|\S")
_FOLLOWED = re.compile(
    r"(<dfn>)?<math>(?:(?!</math>).)*+</math>(?(1)</dfn>)(?:[,.:;]| (?:=|&gt;) [0-9]+)"
)
_SPELLED = {"-": MINUS, "\\sum": "∑", "\\top": "\N{DOWN TACK}"}
_SCRIPTS = {"_": "msub", "^": "msup", "_^": "msubsup"}

_MOST_ROWS, _MOST_COLUMNS = 8, 10
_LONGEST_ENTRY = 22  # characters
_PAPER_WIDTH = 80  # and those that fit across a printed page


def formula(source: str) -> Markup:
    return inline(_row(deque(_TOKEN.findall(source))))


def as_typed(name: str) -> Markup:
    """A user's name, in a face that sets it apart from the lesson's symbols."""
    return Markup('<mtext class="name">{}</mtext>').format(name)


def unbroken(html: Markup) -> Markup:
    """A line could otherwise break between a formula and the comma or the value that follows it."""
    return Markup(_FOLLOWED.sub(r'<span class="unbroken">\g<0></span>', str(html)))


def _row(tokens: deque[str]) -> Markup:
    """Up to the brace that closes it."""
    parts = []
    while tokens and tokens[0] != "}":
        base, marks, scripts = _atom(tokens), "", []
        while tokens and tokens[0] in ("_", "^"):
            marks += tokens.popleft()
            scripts.append(_atom(tokens))
        parts.append(element(_SCRIPTS[marks], base, *scripts) if marks else base)
    return element("mrow", NOTHING.join(parts))


def _atom(tokens: deque[str]) -> Markup:
    token = tokens.popleft()
    match token:
        case "{":
            group = _row(tokens)
            tokens.popleft()
            return group
        case "\\sqrt":
            return element("msqrt", _atom(tokens))
        case "\\frac":
            return Markup('<mfrac displaystyle="true">{}{}</mfrac>').format(
                _atom(tokens), _atom(tokens)
            )
        case "\\tilde":
            return Markup('<mover accent="true">{}<mo>~</mo></mover>').format(_atom(tokens))
        case "~":
            return Markup('<mspace width="0.5em"></mspace>')
        case "ln" | "min" | "max":
            return Markup('<mo lspace="0" rspace="0.17em">{}</mo>').format(token)
    if token.startswith("\\text"):
        return element("mtext", token[6:-1])
    if token[0].isdigit():
        return element("mn", token)
    if token.isalpha() or token in ("\\top", "∞", "…"):
        return element("mi", _SPELLED.get(token, token))
    tight = Markup(' lspace="0" rspace="0"') * (token in "/|‖")
    return Markup('<mo stretchy="false"{}>{}</mo>').format(tight, _SPELLED.get(token, token))


def matrices(data: Equalities, sense: int, accent: str = "") -> list[Markup]:
    """A, b and the transpose of c times `sense`. A large one shows its corners."""
    m, n = len(data.b), len(data.c)
    named = [
        (f"{accent} A", _matrix(m, n, lambda i, j: data.columns[j].get(i, mpq(0)))),
        (f"{accent} b", _matrix(m, 1, lambda i, _: data.b[i])),
        (f"{{{accent} c}}^\\top", _matrix(1, n, lambda _, j: sense * data.c[j])),
    ]
    lines = []
    for name, (first, *others) in named:
        lines.append(formula(name) + inline(operator("="), first))
        lines += [Markup("<small>continued</small> ") + inline(block) for block in others]
    return lines


def rounded_matrix(rows: Sequence[Sequence[mpq]]) -> Markup:
    lines = (element("mtr", *(element("mtd", rounded(a, 4)) for a in row)) for row in rows)
    return inline(element("mtable", *lines))


def _matrix(height: int, width: int, entry: Callable[[int, int], mpq]) -> list[Markup]:
    """In blocks of columns, each of which fits on paper."""

    def cell(i: int | None, j: int | None) -> Markup:
        if i is None or j is None:
            return element("mtext", "⋱" if i is j else "⋮" if i is None else "⋯")
        return number(entry(i, j), _LONGEST_ENTRY)

    if not height or not width:
        return [element("mtext", "empty")]
    blocks: list[list[list[Markup]]] = [[]]
    used = 0
    for j in _shown(width, _MOST_COLUMNS):
        column = [cell(i, j) for i in _shown(height, _MOST_ROWS)]
        letters = 2 + max(len(text.striptags()) for text in column)
        if used + letters > _PAPER_WIDTH:
            blocks.append([])
            used = 0
        blocks[-1].append(column)
        used += letters
    tables = []
    for k, block in enumerate(blocks):
        rows = (
            element("mtr", *(element("mtd", a) for a in row)) for row in zip(*block, strict=True)
        )
        sides = "open-left " * (k > 0) + "open-right" * (k < len(blocks) - 1)
        tables.append(Markup('<mtable class="{}">{}</mtable>').format(sides, NOTHING.join(rows)))
    return tables


def _shown(count: int, most: int) -> Sequence[int | None]:
    """The indices to print, with None for the dots."""
    if count <= most:
        return range(count)
    return [*range(most // 2), None, *range(count - 3, count)]
