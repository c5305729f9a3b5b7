"""Names that look like slips for other names."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator

from cpc_mp.core.clock import timed
from cpc_mp.core.text import quoted

_BRACKETS = str.maketrans("_([{", ",,,,", ")]}")
_NEEDLESS_COMMA = re.compile(r",(?:(?=,)|(?<![0-9],)(?=[0-9]))")
_LOOKALIKES = str.maketrans(  # Cyrillic, then Greek, then primes
    "АВЕКМНОРСТУХІЈЅаеорсухіјѕ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧικνορυχ" + "’′",  # noqa: RUF001
    "ABEKMHOPCTYXIJSaeopcyxijs" + "ABEZHIKMNOPTYXikvopux" + "''",
)
_INDEXED = re.compile(r"(.+?)[0-9][0-9,]*+")
_FOR_ALL = re.compile(r"(.+?)(?:,?[ijknt]){0,3}")  # as in x_i, or x alone
_WORD_LENGTHS = range(3, 40)  # one slip turns any shorter name into any other


def _spellings(names: Iterable[str]) -> Iterator[list[str]]:
    """Each name without what is easily mistyped: its case, its brackets, and then its script."""
    text = unicodedata.normalize("NFKC", "\n".join(names))
    for spelling in [text] if text.isascii() else [text, text.translate(_LOOKALIKES)]:
        yield _NEEDLESS_COMMA.sub("", spelling.casefold().translate(_BRACKETS)).split("\n")


def twins(names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Such as `X` and `x`, or `x1` and `x_1`. The one that comes first is first."""
    for keys in _spellings(names):
        first: dict[str, str] = {}
        for name, key in (
            timed(zip(names, keys, strict=True)) if len(set(keys)) < len(names) else ()
        ):
            if first.setdefault(key, name) != name:
                yield first[key], name


def misspellings(strays: Collection[str], names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each stray with a name that it may be meant for: a twin, one a letter off, or x1 for x_i."""
    for keys in _spellings([*strays, *names]) if strays and names else ():
        near, stems = dict[str, str](), dict[str, str]()
        for name, key in timed(zip(names, keys[len(strays) :], strict=True)):
            near |= dict.fromkeys(_less_a_letter(key), name)
            if indexed := _INDEXED.fullmatch(key):
                stems.setdefault(indexed[1], name)
        for stray, key in timed(zip(strays, keys, strict=False)):
            found = [near[shorter] for shorter in _less_a_letter(key) if shorter in near]
            stem = _FOR_ALL.fullmatch(key)
            if meant := found[0] if found else stem and stems.get(stem[1]):
                yield stray, meant


def _less_a_letter(key: str) -> list[str]:
    """Two words that are one slip apart share one of these."""
    is_word = sum(map(str.isalpha, key)) in _WORD_LENGTHS
    return [key, *(key[:k] + key[k + 1 :] for k, c in enumerate(key) if is_word and c.isalpha())]


def spelled_out(name: str, other: str) -> str:
    """With the character that sets it apart, as the two may look the same."""
    odd = next((char for char in name if not char.isascii() and char not in other), None)
    return (
        f"{quoted(name)} (with {unicodedata.name(odd, 'another letter')})" if odd else quoted(name)
    )
