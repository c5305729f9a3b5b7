"""From bytes in any common encoding to text whose lines end in a line feed."""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

from cpc_mp.base.errors import InputError

_MARKS = (  # UTF-32 first, since one of its marks begins with one of UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1251, 1250, 1253, 1255, 1256, 932, 936, 949, 950)]
_LINE_ENDS = ("\r\n", "\r", "\x85", "\u2028", "\u2029")
_SAMPLE = 4096
_BLOCK = 2**20
_BINARY = "it holds binary data, not the text of an MPS or LP file"


class Decoded(NamedTuple):
    text: str
    guessed_code_page: str | None


def decode(data: bytes) -> Decoded:
    """The text of a file. An error gives the cause alone."""
    encoding, guess = _evident_encoding(data), None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start + 1} is not valid {encoding.upper()}") from None
        if b"\0" in data or re.search(rb"[\x01-\x08]", data[:_SAMPLE]):
            raise InputError(_BINARY) from None
        text, guess = _decode_legacy(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\0\r\n")  # DOS ends a file with Ctrl-Z
    if "\0" in text:
        raise InputError(_BINARY)
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    if not text or text.isspace():
        raise InputError("it is empty")
    return Decoded(text, guess)


def lines_of(text: str) -> Iterator[str]:
    """Split a block at a time, as a list of all lines is several times the size of the text."""
    start = 0
    while (end := text.find("\n", start + _BLOCK)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Both formats are mostly ASCII, so in UTF-16 most bytes on one side are zero.
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > max(min(len(data), _SAMPLE) // 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(data: bytes) -> Decoded:
    for code_page in _likely_code_pages(data):
        try:
            return Decoded(data.decode(code_page), code_page)
        except UnicodeDecodeError:
            continue
    return Decoded(data.decode("cp437"), "cp437")  # which has a character for every byte


def _likely_code_pages(data: bytes) -> Iterator[str]:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 40) if first else 0
    words = (word for word in data[start : start + _BLOCK].split() if not word.isascii())
    sample = b" ".join(dict.fromkeys(words))  # the ASCII around them would drown the evidence
    if re.search(rb"[\x80-\xff]{3}", sample):  # lone accents say too little to go by
        from charset_normalizer import from_bytes

        yield from (match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES))
    yield from _CODE_PAGES[:3]
