"""From a path to a guess, whose format the content tells; and from a basis to a file."""

import os
import re

from cpc_mp.core.errors import InputError, placed
from cpc_mp.core.files import PathLike, write_atomically
from cpc_mp.core.text import printable
from cpc_mp.formats.decoding import lines_of, load_text
from cpc_mp.formats.portable_model import PortableModel
from cpc_mp.formats.solutions.draft import Draft, Reader, as_given, as_written
from cpc_mp.formats.solutions.highs import highs_basis_lines, read_pretty, read_raw
from cpc_mp.formats.solutions.json_guess import read_json
from cpc_mp.formats.solutions.listings import (
    read_cbc,
    read_cplex,
    read_glpk_raw,
    read_glpk_report,
    read_pairs,
    read_xpress,
)
from cpc_mp.formats.solutions.mps_basis import mps_basis_lines, read_mps_basis
from cpc_mp.formats.writing import packed
from cpc_mp.model.guess import Guess, NamedBasis
from cpc_mp.model.model import Model, provenance_of
from cpc_mp.model.widening import how_changed, which_model


def _refuse_style(draft: Draft) -> None:
    raise InputError("this style of solution is not read; have HiGHS write its default style")


_FIRST_LINES: dict[str, Reader] = {
    r"\{.*": read_json,
    r"model status|highs(_basis_file)? v?\d+|# primal solution values": read_raw,
    r"columns": read_pretty,
    r"<\?xml.*|<cplexsolution.*": read_cplex,
    r".* - objective value .*": read_cbc,
    r"problem:.*": read_glpk_report,
    r"c problem:.*|s (bas|ipt|mip) \d+ \d+ .*": read_glpk_raw,
    r"\d+ \d+ : number of columns.*": _refuse_style,
}
_XPRESS_ESCAPE = re.compile(r"\* Names escaped using: (\S)")
_XPRESS_VALUE = re.compile(r"(\*.*\n)?NAME.*\n +C \S+ +\S")
_MPS_BASIS = re.compile(r"(?im)^[ \t]*(ENDATA[ \t]*$|X[LU][ \t]+\S+[ \t]+[^\s(])")


def read_guess(path: PathLike, model: Model) -> Guess:
    path = os.fspath(path)
    label = "standard input" if path == "-" else printable(path)
    with placed(f"cannot read the guess {label}"):
        text = load_text(path)
    draft = Draft(model, text)
    try:
        if escape := _XPRESS_ESCAPE.match(text):
            draft.allow_spelling(lambda name: f"{escape[1]}_{name}")
        _reader_of(text)(draft)
        draft.line = 0
        return draft.guess()
    except InputError as error:
        place = f"{label}, line {draft.line}" if draft.line else label
        raise InputError(f"{place}: {error}") from None


def _reader_of(text: str) -> Reader:
    first = " ".join(next(line for line in lines_of(text) if line.strip())[:200].lower().split())
    for pattern, reader in _FIRST_LINES.items():
        if re.fullmatch(pattern, first):
            return reader
    if _XPRESS_VALUE.match(text):
        return read_xpress
    return read_mps_basis if _MPS_BASIS.search(text) else read_pairs


def write_basis_file(model: Model, basis: NamedBasis, path: PathLike) -> None:
    """The basis fits the model's MPS file, or its LP file if `.lp` precedes the extension."""
    name = re.sub(r"\.(gz|bz2)$", "", os.fspath(path).lower())
    plain = PortableModel(model, "lp" if re.search(r"\.lp\.\w+$", name) else "mps")
    if provenance_of(model).is_foreign_mps and plain.format == "mps" and not plain.added["row"]:
        statuses = as_given(model, plain, basis, for_highs=name.endswith(".highs"))
    else:
        statuses = as_written(plain, basis)
    if name.endswith(".highs"):
        lines = [*highs_basis_lines(statuses)]
    else:
        lines = [f"* A basis of {which_model(model)}"] if how_changed(model) else []
        lines += mps_basis_lines(plain.name, statuses)
    write_atomically(path, packed(("\n".join(lines) + "\n").encode(), path))
