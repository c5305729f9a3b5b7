"""Exact numbers, names and linear expressions as MathML, which browsers typeset by themselves."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from markupsafe import Markup

from cpc_mp.core.rationals import binary_value, fraction, is_symbolic
from cpc_mp.core.text import printable
from cpc_mp.fields.numbers import abridged, approximated, decimal_text, fraction_text

Term = tuple[Any, Markup]  # a rational coefficient and what it multiplies

MINUS, TIMES = "\N{MINUS SIGN}", "\N{MULTIPLICATION SIGN}"
NOTHING = Markup()
INDEXED = re.compile(r"([A-Za-z])([0-9]{1,6})")
LONGEST_NUMBER = 64  # characters; a longer one is rounded, and marked so
_LONGEST_NAME = 40
_LONGEST_FORMULA = 200
_ABOUT = Markup('<mo lspace="0" rspace="0">≈</mo>')
_NEGATIVE = Markup('<mo form="prefix" lspace="0" rspace="0">{}</mo>').format(MINUS)


def element(tag: str, *children: object) -> Markup:
    """Children that are not `Markup` are escaped."""
    return Markup(f"<{tag}>") + NOTHING.join(map(Markup.escape, children)) + Markup(f"</{tag}>")


def inline(*children: Markup) -> Markup:
    return element("math", *children)


def operator(sign: str) -> Markup:
    """With a space on either side, even at the start of a formula."""
    return Markup('<mo form="infix">{}</mo>').format(sign)


def name_text(name: str) -> str:
    return printable(name if len(name) <= _LONGEST_NAME else f"{name[:28]}…{name[-10:]}")


def symbol(name: str) -> Markup:
    """A user's name, as text. A letter and digits, such as x12, become x with a subscript."""
    if indexed := INDEXED.fullmatch(name):
        return element("msub", element("mi", indexed[1]), element("mn", indexed[2]))
    return element("mi", name_text(name))


def number(value: Any, longest: int = LONGEST_NUMBER) -> Markup:
    """A rational as an integer, a short decimal or a fraction; or a symbolic number."""
    if is_symbolic(value):
        return _formula(value)
    size = abs(value := fraction(value))
    ratio = fraction_text(size)
    sign = _NEGATIVE * (value < 0)
    for decimal in (decimal_text(size, digits) for digits in (15, longest)):
        is_short = len(decimal) <= len(ratio) + (-8 if "e+" in decimal else 2)
        if is_short and Fraction(decimal) == size:
            return element("mrow", sign, _decimal(decimal))
    if len(ratio) > longest:
        return element("mrow", _ABOUT, rounded(value, min(9, longest // 4)))
    parts = [element("mn", part) for part in ratio.split("/")]
    if len(parts) == 1:
        return element("mrow", sign, *parts)
    return element("mrow", sign, Markup('<mfrac displaystyle="true">{}{}</mfrac>').format(*parts))


def _formula(value: Any) -> Markup:
    """sympy typesets it, unless it is long or holds a root that has no radical."""
    from sympy import mathml

    spelled = fraction_text(value)
    if len(spelled) > _LONGEST_FORMULA or "CRootOf" in spelled or "+/-" in spelled:
        return element("mtext", abridged(spelled))
    # Its only name is an identifier, so there is nothing to escape. Browsers lack <mfenced>.
    typeset = mathml(value, printer="presentation").replace("<mfenced>", "<mrow><mo>(</mo>")
    return Markup(f"<mrow>{typeset.replace('</mfenced>', '<mo>)</mo></mrow>')}</mrow>")


def rounded(value: Any, digits: int = 9) -> Markup:
    value = binary_value(approximated(value, digits))
    return element("mrow", _NEGATIVE * (value < 0), _decimal(decimal_text(abs(value), digits)))


def plain_decimal(value: Any, digits: int = 4) -> Markup:
    """Rounded, in HTML, which is far shorter than MathML."""
    figures, _, exponent = decimal_text(value, digits).replace("-", MINUS).partition("e")
    power = Markup("{}10<sup>{}</sup>").format(TIMES, exponent.removeprefix("+"))
    return Markup.escape(figures) + power * bool(exponent)


def _decimal(text: str) -> Markup:
    figures, _, exponent = text.partition("e")
    if not exponent:
        return element("mn", figures)
    power = element(
        "msup", element("mn", 10), element("mn", str(int(exponent)).replace("-", MINUS))
    )
    return power if figures == "1" else element("mn", figures) + element("mo", TIMES) + power


def factor(value: Any) -> Markup:
    """A number that follows a multiplication dot."""
    return number(value) if value >= 0 else _enclosed(number(value))


def _enclosed(inside: Markup) -> Markup:
    return Markup('<mo stretchy="false">(</mo>{}<mo stretchy="false">)</mo>').format(inside)


def linear(terms: Iterable[Term], most: int) -> Markup:
    """A sum, cut short after `most` terms. Each term is a formula, so that lines can break."""
    nonzero = [term for term in terms if term[0]]
    pieces: list[Markup] = []
    for coefficient, thing in nonzero[:most]:
        if is_symbolic(coefficient):
            pieces.append(
                inline(operator("+") * bool(pieces), _enclosed(number(coefficient)), thing)
            )
            continue
        sign = operator(MINUS if coefficient < 0 else "+")
        if not pieces:
            sign = _NEGATIVE * (coefficient < 0)
        size = NOTHING if thing and abs(coefficient) == 1 else number(abs(coefficient))
        space = Markup('<mspace width="0.17em"></mspace>') * bool(size and thing)
        pieces.append(inline(sign, size, space, thing))
    if len(nonzero) > most:
        pieces.append(inline(operator("+"), element("mtext", f"… ({len(nonzero) - most} more)")))
    return Markup("<wbr>").join(pieces) or inline(number(0))


def products(pairs: Sequence[tuple[Any, Any]], most: int, constant: Any = 0) -> Markup:
    """a · v + b · w + ..., written out for checking by hand."""
    dot = Markup('<mo lspace="0.1em" rspace="0.1em">·</mo>')
    terms = [(1 if a > 0 else -1, number(abs(a)) + dot + factor(v)) for a, v in pairs if a and v]
    return linear([*terms, (constant, NOTHING)], most)


def related(sign: str, value: Any, longest: int = LONGEST_NUMBER) -> Markup:
    """The end of a line, such as `≤ 30`."""
    text = number(value, longest)
    if sign == "=" and _ABOUT in text:
        return Markup("<wbr>") + inline(operator("≈"), text.replace(_ABOUT, NOTHING))
    return Markup("<wbr>") + inline(operator(sign), text)


def bounded(middle: Markup, lower: Any, upper: Any, strict: bool | str = False) -> Markup:
    """An expression between its bounds. None is no bound."""
    above, below = ("<" if strict in (True, side) else "≤" for side in ("lower", "upper"))
    if lower is None and upper is None:
        return middle + Markup(" free")
    if lower is None or upper is None:
        return middle + (
            related(below, upper) if lower is None else related(">" if strict else "≥", lower)
        )
    if lower == upper and not strict:
        return middle + related("=", lower)
    return inline(number(lower), operator(above)) + middle + related(below, upper)
