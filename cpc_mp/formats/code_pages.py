"""Guesses the code page of a file that is not UTF-8. Only names and comments depend on it."""

import re

_CANDIDATES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1255, 1256, 932, 936, 949, 950)]
_SAMPLE = 2**16
_ENOUGH_FOR_STATISTICS = 200  # bytes; on less, charset_normalizer's ranking is chance
_UNLIKE_A_WORD = re.compile(
    r"""
      [^\w\s\x00-\x7f] | [\xb2\xb3\xb9\xbc-\xbe\uff66-\uff9f]  # symbols and half-width kana
    | [A-Za-z][^\x00-\u024f] | [^\x00-\u024f][A-Za-z]          # two scripts in one word
    | [\xc0-\u024f]{3}                                         # a run of accented letters
    """,
    re.VERBOSE,
)


def decode_legacy(data: bytes) -> tuple[str, str]:
    """The text and its code page."""
    sample = _foreign_words(data)
    ranked = sorted(
        _by_statistics(sample),
        key=lambda page: len(_UNLIKE_A_WORD.findall(sample.decode(page, "replace"))),
    )
    for page in ranked:
        try:
            return data.decode(page), page
        except UnicodeDecodeError:
            continue
    return data.decode("cp437"), "cp437"  # which has a character for every byte


def _foreign_words(data: bytes) -> bytes:
    """The ASCII around them would drown the evidence."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 1) if first else 0
    words = data[start : start + _SAMPLE].split()
    return b" ".join(dict.fromkeys(word for word in words if not word.isascii()))


def _by_statistics(sample: bytes) -> list[str]:
    if sum(byte > 127 for byte in sample) < _ENOUGH_FOR_STATISTICS:
        return _CANDIDATES
    from charset_normalizer import from_bytes

    likely = [match.encoding for match in from_bytes(sample, cp_isolation=_CANDIDATES)]
    return list(dict.fromkeys(likely + _CANDIDATES))
