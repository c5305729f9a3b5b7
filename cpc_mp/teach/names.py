"""A model's names as the lesson shows them: in their natural order, short, and still distinct."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile

from cpc_mp.core.text import printable
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

_LONGEST = 28  # letters of a name in the text
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")
_ALPHABETS = ("abcd", "xyz", "ABCD", "XYZ")
_LIKE_A_SYMBOL = re.compile(r"[AGHLMXabcdeghijkmnprsuvxz]|[abcgux]_?[0-9]+")


def in_natural_order(model: Model) -> Model:
    """x1 before x2 and x before y, as on a sketch. A file lists them as they are first used."""
    ranks = [_rank(column.name) for column in model.columns]
    families: dict[str, list[Column]] = defaultdict(list)
    for (family, _), column in sorted(zip(ranks, model.columns, strict=True), key=lambda p: p[0]):
        families[family].append(column)
    return rebuilt(model, [families[family].pop(0) for family, _ in ranks], model.rows)


def _rank(name: str) -> tuple[str, int]:
    """The family of names that it belongs to, and its place there."""
    if numbered := _NUMBERED.fullmatch(name):
        return f"{numbered[1]}0", int(numbered[2])
    alphabet = next((letters for letters in _ALPHABETS if name in list(letters)), None)
    return (f"{alphabet}1", alphabet.index(name)) if alphabet else (name, 0)


def short_names(model: Model) -> dict[str, str]:
    return abbreviations(_names(model), _LONGEST)


def _names(model: Model) -> list[str]:
    return [column.name for column in model.columns] + [row.name for row in model.rows]


def rebuilt(model: Model, columns: Sequence[Column], rows: Sequence[Row]) -> Model:
    """The model itself, if those are its own."""
    if (tuple(columns), tuple(rows)) == (model.columns, model.rows):
        return model
    return Model(columns, rows, maximize=model.maximize, constant=model.constant, name=model.name)


def abbreviations(names: Iterable[str], longest: int) -> dict[str, str]:
    """A long name keeps its ends, and where that is not enough, the part that sets it apart."""
    texts = {name: printable(name) for name in names}
    short = {name: name for name, text in texts.items() if name == text and len(name) <= longest}
    alike: dict[str, list[str]] = defaultdict(list)
    for name, text in texts.items():
        if name not in short:
            ends = f"{text[: longest - 7]}…{text[-6:]}"
            alike[text if len(text) <= longest else ends].append(name)
    taken = set(short)
    for ends, group in alike.items():
        start = _shared([texts[name] for name in group])
        end = _shared([texts[name][::-1] for name in group])
        for name in group:
            wanted = text = ends if len(group) == 1 else _around(texts[name], start, end, longest)
            copies = 1
            while text in taken:
                copies += 1
                text = f"{wanted[: longest - 1 - len(str(copies))]}#{copies}"
            short[name] = text
            taken.add(text)
    return short


def _shared(texts: Sequence[str]) -> int:
    """How many letters they all begin with, short of the last few of an unfinished word."""
    places = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return len(re.sub(r"[^\W_]{1,4}$", "", "".join(letters[0] for letters in places)))


def _around(text: str, start: int, end: int, longest: int) -> str:
    """The text's ends, and between them what follows its first `start` and precedes its last."""
    head, tail = text[: min(start, longest // 4 - 1)], text[len(text) - min(end, 4) :]
    middle = text[start : len(text) - end][: longest - len(head) - len(tail) - 2]
    room = min(end, longest - len(head) - len(middle) - 2)
    tail = re.sub(r"^[^_]*_(?=....)", "", text[len(text) - room :])  # from the start of a word
    return "…".join([head, middle, tail])


def like_symbols(model: Model) -> list[str]:
    """The names that a reader could take for the lesson's own symbols."""
    return list(filter(_LIKE_A_SYMBOL.fullmatch, dict.fromkeys(_names(model))))


def subscripted(letter: str, index: int | str) -> str:
    return letter + str(index).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
