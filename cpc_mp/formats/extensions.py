"""What a file's name says about its format."""

import os
from typing import Literal, NamedTuple

Format = Literal["mps", "lp"]
_FORMATS: dict[str, Format] = {".mps": "mps", ".lp": "lp"}


class FileName(NamedTuple):
    stem: str
    format: Format | None
    packing: str  # ".gz", ".bz2" or ""


def split_name(path: str) -> FileName:
    stem, extension = os.path.splitext(os.path.basename(path))
    packing = ""
    if extension.lower() in (".gz", ".bz2"):
        packing = extension.lower()
        stem, extension = os.path.splitext(stem)
    return FileName(stem, _FORMATS.get(extension.lower()), packing)
