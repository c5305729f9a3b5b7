"""From a file, however it is packed and encoded, to text whose lines end in a line feed."""

import io
import os
import sys
from collections.abc import Iterator
from itertools import chain
from typing import IO

from cpc_mp.core.clock import OutOfTime, check_time
from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_FILE_BYTES
from cpc_mp.formats.kinds import unread_format

_ENCODINGS = (  # Unicode's, and the code pages in which Windows saves text
    *("ascii", "utf-8", "utf-8-sig"),
    *(f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")),
    *(f"cp{page}" for page in (1250, 1251, 1252, 1253, 1255, 1256, 932, 949)),
    *("gb18030", "big5"),
)
_LINE_ENDS = ("\r\n", "\r", "\x85", "\u2028", "\u2029")
_BLOCK, _CHUNK = 2**14, 2**18


def load_text(path: str) -> str:
    """The text of `path`, or of standard input for `-`. An error gives the cause alone."""
    import chardet

    data = _unpacked(_packed(path))
    sample = data.rstrip(b"\x1a")  # DOS ends a file with Ctrl-Z
    found = chardet.detect(sample, max_bytes=len(data) + 1, include_encodings=_ENCODINGS)
    encoding = found["encoding"]
    try:
        if encoding and "\0" not in (text := data.decode(encoding).rstrip("\0")):
            return tidied(text)
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start + 1} is not valid {encoding}") from None
    unread = unread_format(data[:_CHUNK].decode("latin-1"))  # a binary one has a heading too
    raise InputError(f"it is {unread}" if unread else "it holds binary data, not text")


def tidied(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    for line_end in _LINE_ENDS:
        check_time()
        if line_end[0] in text:  # far quicker than a search for two characters
            text = text.replace(line_end, "\n")
    text = text.replace("\N{NO-BREAK SPACE}", " ")  # as in text pasted from a web page
    if not text or text.isspace():
        raise InputError("it is empty")
    return text


def _packed(path: str) -> bytes:
    if path == "-" and (sys.stdin is None or sys.stdin.closed):
        raise InputError("it is closed")
    try:
        if "\0" in path:
            raise FileNotFoundError
        if path == "-" and hasattr(sys.stdin, "buffer"):
            return _within_limit(sys.stdin.buffer)
        if path == "-":
            return sys.stdin.read().encode(errors="replace")
        with open(path, "rb") as file:
            return _within_limit(file)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        raise InputError("it is a folder" if os.path.isdir(path) else error.strerror) from None


def _unpacked(data: bytes) -> bytes:
    from xopen import xopen

    try:
        with xopen(io.BytesIO(data), "rb", threads=0) as file:
            return _within_limit(file)
    except EOFError:
        raise InputError("the archive is cut short") from None
    except (InputError, OutOfTime, MemoryError):
        raise
    except Exception:  # each library beneath has an error of its own
        raise InputError("the archive is damaged") from None


def _within_limit(stream: IO[bytes]) -> bytes:
    content = io.BytesIO()
    while content.write(stream.read(_CHUNK)):
        check_time()
        if content.tell() > MAX_FILE_BYTES:
            raise InputError(f"its unpacked size is beyond the limit of {MAX_FILE_BYTES >> 20} MiB")
    return content.getvalue()


def lines_of(text: str) -> Iterator[str]:
    """Split a block at a time, as a list of all lines is several times the size of the text."""
    return chain.from_iterable(block.split("\n") for block in _blocks(text))


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while (end := text.find("\n", start + _BLOCK)) >= 0:
        check_time()
        yield text[start:end]
        start = end + 1
    yield text[start:].rstrip("\n")
