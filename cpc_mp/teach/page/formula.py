"""The page's fixed formulas are written in a small part of TeX, and turned into MathML here.

It knows letters, numbers, signs, {groups}, ^, _, \\sqrt, \\frac, \\tilde, \\text, and ~ (a space).
"""

import re
from collections import deque
from collections.abc import Callable, Sequence

from gmpy2 import mpq
from markupsafe import Markup

from cpc_mp.display.mathml import MINUS, NOTHING, element, inline, operator, rounded
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.forms import Equalities
from cpc_mp.teach.page.tableaux import as_fraction

_TOKEN = re.compile(r"\\text\{[^}]*\}|\\[a-z]+|ln|min|max|[0-9]+(?:\.[0-9]+)?|\S")
_FOLLOWED = re.compile(
    r"(<dfn>)?<math>(?:(?!</math>).)*+</math>(?(1)</dfn>)(?:[,.:;]| (?:=|&gt;) [0-9]+)"
)
_SPELLED = {"-": MINUS, "\\sum": "∑", "\\top": "\N{DOWN TACK}"}
_SCRIPTS = {"_": "msub", "^": "msup", "_^": "msubsup"}

CLASS_SIZE = 48  # unknowns, up to which nothing is left out
_MOST_ROWS, _CORNER = 24, 4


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
    return [element("span", formula(name), inline(operator("="))) + body for name, body in named]


def rounded_matrix(rows: Sequence[Sequence[mpq]], digits: int) -> Markup:
    lines = (element("mtr", *(element("mtd", rounded(a, digits)) for a in row)) for row in rows)
    return inline(element("mtable", *lines))


def _matrix(height: int, width: int, entry: Callable[[int, int], mpq]) -> Markup:
    """Column by column, each under its number, so that they can go on in a further line."""

    def cell(i: int | None, j: int | None) -> str:
        if i is None or j is None:
            return "⋱" if i is j else "⋮" if i is None else "⋯"
        return as_entry(entry(i, j))

    if not height or not width:
        return Markup("empty")
    columns = []
    for j in _shown(width, CLASS_SIZE):
        cells = Markup("<br>").join(cell(i, j) for i in _shown(height, _MOST_ROWS))
        head = "" if j is None or width == 1 else j + 1
        columns.append(
            Markup('<span class="column"><small>{}</small><span>{}</span></span>').format(
                head, cells
            )
        )
    return NOTHING.join(columns)


def as_entry(value: mpq) -> str:
    """As a decimal if that is exact and short, since models are mostly typed so."""
    decimal = decimal_text(value, 9)
    return decimal.replace("-", MINUS) if mpq(decimal) == value else as_fraction(value)


def _shown(count: int, most: int) -> Sequence[int | None]:
    """The indices to print, with None for the dots."""
    if count <= most:
        return range(count)
    return [*range(_CORNER), None, *range(count - _CORNER + 1, count)]
