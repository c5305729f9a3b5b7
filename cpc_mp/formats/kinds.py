"""What a file's name says of its format, and the formats that are only refused by name."""

import os
import re
from typing import Literal, NamedTuple

from cpc_mp.core.errors import InputError
from cpc_mp.core.files import PathLike
from cpc_mp.core.text import printable

Format = Literal["mps", "lp"]  # those that are written too
Readable = Format | Literal["lindo", "ine"]
_FORMATS: dict[str, Readable] = {
    ".mps": "mps",
    ".lp": "lp",
    ".ltx": "lindo",
    ".lindo": "lindo",
    ".ine": "ine",
}
_HEAD = 2**16
_COMMENTS = re.compile(r"(?:\s++|[#;*].*+|/\*(?s:.*?)\*/|!.*+)*+")
_LANGUAGES = {  # by how the first statement begins
    "PK\x03\x04": "a zip archive; `unzip FILE` unpacks it",
    "7z\xbc\xaf": "a 7z archive; `7z x FILE` unpacks it",
    r"(?:var|param|set)\s++[A-Za-z_]\w*+[^;]*+;|(?:model|data|option|reset)\b[^;:]*+;": (
        "a model in MathProg or AMPL; `glpsol --check --math FILE --wlp model.lp` converts "
        "MathProg, and AMPL's command `write mmodel;` gives model.mps"
    ),
    r"[gb][0-9] ++[0-9][0-9 ]*+\s*+(?:#|\n)": (
        "in AMPL's .nl format; AMPL's command `write mmodel;` gives model.mps instead"
    ),
    r"\(\s*+(?:set-(?:logic|info|option)|declare-(?:fun|const)|define-fun|assert)\b": (
        "in SMT-LIB; write its linear constraints as an LP file"
    ),
    r'\{(?=(?s:.)*?"variables"\s*+:)(?=(?s:.)*?"(?:major|function|sense)"\s*+:)': (
        "in MathOptFormat; in Julia, "
        '`using JuMP; write_to_file(read_from_file("FILE"), "model.lp")` converts it'
    ),
    r"(?i:model\s*+:|sets\s*+:|(?:max|min)\s*+=[^;]*+;)": (
        "a model in LINGO, which can export it as MPS"
    ),
}


class FileName(NamedTuple):
    stem: str
    format: Readable | None
    packing: str  # ".gz", ".bz2", ".xz" or ""


def split_name(path: str) -> FileName:
    stem, extension = os.path.splitext(os.path.basename(path))
    packing = ""
    if extension.lower() in (".gz", ".bz2", ".xz"):
        packing = extension.lower()
        stem, extension = os.path.splitext(stem)
    return FileName(stem, _FORMATS.get(extension.lower()), packing)


def output_format(path: PathLike) -> Format:
    """The format that `write` would give `path`. Call it to refuse a name before any work."""
    _, file_format, packing = split_name(os.fspath(path))
    if packing != ".xz" and file_format in ("mps", "lp"):
        return file_format
    raise InputError(
        f"cannot write {printable(os.fspath(path))}: "
        "the extension must be .mps or .lp, which .gz or .bz2 may follow"
    )


def unread_format(text: str) -> str | None:
    """What a text is that no reader has taken. It completes the words "it is"."""
    comments = _COMMENTS.match(text, 0, _HEAD)
    start = comments.end() if comments else 0
    head = text[start : start + _HEAD]
    return next((about for begins, about in _LANGUAGES.items() if re.match(begins, head)), None)
