"""From a path to a model: load the text, choose its reader, and give messages their place."""

import os
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from cpc_mp.core.errors import InputError, TooLarge, placed
from cpc_mp.core.files import PathLike
from cpc_mp.core.text import printable, quoted
from cpc_mp.formats.decoding import lines_of, load_text, tidied
from cpc_mp.formats.draft import HUGE, LOWER, UPPER, Draft, Reader, has_exponent
from cpc_mp.formats.kinds import FileName, Readable, split_name, unread_format
from cpc_mp.formats.round_trip import apply_notes, has_notes
from cpc_mp.model.conversion import are_on_scale
from cpc_mp.model.items import kind_of, make_strict, strict_sides
from cpc_mp.model.model import (
    Doubt,
    Model,
    derived_model,
    flag,
    item_of,
    items_of,
    parameter_of,
    with_provenance,
)

_HEAD = 2**16  # characters, within which a file shows its format
_STRICT_NOTE = re.compile(r"(?m)^\\ cpc_mp: strict\s*?$")  # in a file that we wrote
_INE = re.compile(r"(?im)^[ \t]*+begin\s++[0-9*]++\s++[0-9]++\s++(?:integer|rational|real)\b")


def read(
    path: PathLike, *, relax: bool = False, parameter: Any = None, strict: bool = False
) -> Model:
    """The model in an MPS, LP, LINDO or .ine file, or on standard input if `path` is `-`.

    Integer variables are refused unless `relax` is set, which makes them continuous. A fault
    raises `InputError`, as does a line that may well mean something else. If that line is a
    bound, `solve` raises it instead, and only if the answer hangs on it.
    In a typed LP file, the name `parameter` stands for the sympy symbol of `parametric`, and
    with `strict`, < and > mean what they say, and not <= and >=.

    >>> from pathlib import Path
    >>> _ = Path("tiny.lp").write_text("max 3 x + y subject to 2 x + y <= 1/3 end")
    >>> read("tiny.lp").rows[0].upper
    Fraction(1, 3)
    """
    path = os.fspath(path)
    label = "standard input" if path == "-" else printable(path)
    with placed(f"cannot read {label}"):
        text = load_text(path)
    if parameter is not None:
        from cpc_mp.fields.sympy_numbers import parameter_name

        parameter = parameter_name(str(parameter))
    name = split_name("stdin" if path == "-" else path)
    new_draft = partial(Draft, relax=relax, parameter=parameter, is_strict=flag(strict, "strict"))
    return _model_in(text, name, label, new_draft)


def read_lp_text(text: str) -> Model:
    name, new_draft = FileName("", "lp", ""), partial(Draft, relax=False)
    return _model_in(tidied(text), name, "the text", new_draft)


def _model_in(text: str, name: FileName, label: str, new_draft: Callable[..., Draft]) -> Model:
    try:
        file_format = _format_of(text, name.format, label)
        readers = _readers(text, file_format)
        if file_format == "lp" and _STRICT_NOTE.search(text, 0, _HEAD):
            new_draft = partial(new_draft, is_strict=True)
        if new_draft().is_strict:
            readers = _strict_readers(file_format, label)
        draft = _parse(text, readers, label, new_draft)
    except InputError:
        if unread := unread_format(text):
            raise InputError(f"cannot read {label}: it is {unread}") from None
        raise
    if not are_on_scale(map(abs, draft.large)):
        _doubt_huge_bounds(draft)
    elif draft.has_dropped_huge:
        draft = _parse(text, readers, label, partial(new_draft, is_on_scale=True))
    if draft.parameter and file_format != "lp":
        raise InputError(f"{label}: only a typed LP file can have a parameter")
    for line, doubt in draft.bound_doubts.values() if draft.parameter else ():
        if not doubt.is_strict:  # there is no one answer to try it on
            draft.doubt(doubt.message, line)
    if draft.first_doubt:
        raise InputError("{}, line {}: {}".format(label, *draft.first_doubt))
    draft.name = draft.name or name.stem
    model = apply_notes(draft)
    if draft.for_all and (name_of_t := parameter_of(model)):
        raise InputError(f"{label}: {name_of_t} is used outside the rows that hold for all of it")
    if draft.is_strict:
        model = _with_strict_sides(model, draft)
    doubts: list[Doubt] = [
        doubt._replace(message=f"{label}, line {line}: {doubt.message}")
        for line, doubt in draft.bound_doubts.values()
    ]
    is_foreign_mps = file_format == "mps" and not has_notes(draft)
    return with_provenance(
        model, relaxed=draft.relaxed, doubts=tuple(doubts), is_foreign_mps=is_foreign_mps
    )


def _strict_readers(file_format: Readable, label: str) -> list[Reader]:
    """In the other dialects, < is the usual way to write <=."""
    from cpc_mp.formats.lp.reader import read_lp
    from cpc_mp.formats.lp.spellings import TYPED

    if file_format != "lp":
        raise InputError(f"{label}: only a typed LP file can have strict inequalities")
    return [partial(read_lp, spelling=TYPED, origin=None)]


def _with_strict_sides(model: Model, draft: Draft) -> Model:
    """Each side that was noted as perhaps strict is so, and no longer in doubt."""
    for key, (_, doubt) in list(draft.bound_doubts.items()):
        if doubt.is_strict:
            item = item_of(model, doubt.kind, doubt.name)
            make_strict(item, [*strict_sides(item), doubt.side])
            del draft.bound_doubts[key]
    return derived_model(model, model.columns, model.rows)


def _doubt_huge_bounds(draft: Draft) -> None:
    """Other solvers take 1e21 and 1e100 for infinite too."""
    huge = {
        value: at for value, at in draft.large.items() if abs(value) >= HUGE and has_exponent(at[1])
    }
    for item in items_of(draft.model()) if huge else ():
        for side, value in ((LOWER, item.lower), (UPPER, item.upper)):
            if value in huge and side * value > 0 and item.lower != item.upper:
                line, token = huge[value]
                edits = "write inf for no bound, and digits or a power such as 10^21 for a number"
                message = f"the answer hangs on whether {quoted(token)} is infinite; {edits}"
                draft.doubt_bound(kind_of(item), item.name, side, message, line)


def _format_of(text: str, by_extension: Readable | None, label: str) -> Readable:
    """The content outranks the extension, except that LP and LINDO may begin alike."""
    if _INE.search(text, 0, _HEAD):
        return "ine"
    number, start = 1, ""
    for number, line in enumerate(lines_of(text), 1):  # noqa: B007
        start = line.strip()[:80]
        if start and start[0] not in "*\\":
            break
    if re.match(r"(?i)(name|rows|objsense?|objname)\b", start):
        return "mps"
    if re.match(r"(?i)m(in|ax)|/[*/]", start) and by_extension not in ("lindo", "ine"):
        return "lp"
    if re.match(r"(?i)!|title\b", start) and by_extension in (None, "lp"):
        return "lindo"
    if by_extension:
        return by_extension
    if start.endswith(";"):  # lp_solve's objective needs no sense
        return "lp"
    raise InputError(
        f"{label}, line {number}: {quoted(start)} begins neither an MPS file (NAME or ROWS) "
        "nor an LP or LINDO file (Minimize or Maximize)"
    )


def _readers(text: str, file_format: Readable) -> list[Reader]:
    if file_format == "ine":
        from cpc_mp.formats.ine import read_ine

        return [read_ine]
    if file_format == "lindo":
        from cpc_mp.formats.lindo import read_lindo

        return [read_lindo]
    if file_format == "lp":
        from cpc_mp.formats.dialects import lp_readers

        return lp_readers(text)
    from cpc_mp.formats.mps.reader import read_fixed, read_free

    return [read_free, read_fixed]


def _parse(text: str, readers: list[Reader], label: str, new_draft: Callable[[], Draft]) -> Draft:
    """The first reading that succeeds, or else the error of the one that got furthest."""
    failures = []
    for reader in readers:
        draft = new_draft()
        try:
            reader(text, draft)
        except TooLarge as error:
            raise InputError(f"{label}, line {draft.line}: {error}") from None
        except InputError as error:
            failures.append((draft.reached_end, draft.line, str(error)))
        else:
            return draft
    _, line, message = max(failures, key=lambda failure: failure[:2])
    raise InputError(f"{label}, line {line}: {message}")
