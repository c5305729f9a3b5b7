"""From a model to text, and to a file."""

import os
import textwrap
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from cpc_mp.core.errors import InputError, InputWarning
from cpc_mp.core.files import PathLike, write_atomically
from cpc_mp.core.text import printable, quoted
from cpc_mp.formats.draft import HUGE
from cpc_mp.formats.kinds import Format, output_format, split_name
from cpc_mp.model.model import Model, require_rational

if TYPE_CHECKING:
    from cpc_mp.formats.portable_model import PortableModel

_LONGEST_NUMBER = 254  # characters, in GLPK and Gurobi
_LONGEST_MPS_NUMBER = 25  # in Clp and CPLEX
_LARGEST_BOUND = 10**10  # that Gurobi's presolve takes as finite
_SMALLEST_ENTRY, _LARGEST_ENTRY = Fraction(1, 10**9), 10**15  # in HiGHS

_MAXIMUM = (
    "Clp and CBC ignore OBJSENSE MAX and minimise, and GLPK refuses it; "
    "write an .lp file, which all of them read"
)
_FRACTION = (
    "stays a fraction, as no scaling gives decimals that are short enough: Gurobi, SCIP, Clp, CBC "
    "and SoPlex may read only its numerator, and GLPK, HiGHS, CPLEX and Xpress refuse it; "
    "round the data, or use QSopt_ex or SoPlex with --readmode=1"
)
_HUGE = (
    "is so large that Clp, CBC, GLPK, HiGHS, SCIP, Gurobi, CPLEX and Xpress may take it as "
    "infinite or refuse it, as QSopt_ex does from 1e150; "
    "rescale the model, or drop a needless bound"
)
_FAR = (
    "is so large a bound that Gurobi, Clp and CBC may call the model unbounded if it is reached; "
    "rescale the model, or drop a needless bound"
)
_TINY = (
    "is so small that Clp, CBC, GLPK, HiGHS, SCIP, Gurobi, CPLEX and Xpress may take it as zero; "
    "rescale the model, or use an exact solver"
)
_LONG = (
    "is so long that Clp, CBC, GLPK, SCIP, SoPlex, Gurobi, CPLEX and Xpress may refuse it or "
    "cut it short; round the data, or use an exact solver"
)
_LONG_FOR_MPS = (
    "is so long that in MPS Clp, CBC and SoPlex may refuse it, and CPLEX may cut it short; "
    "write an .lp file, which all of them read"
)
_STRICT = "other solvers take < for <=, and > for >="
_FORMULAS = "other solvers read no formula, no ball, and no constraint for all t"
_SILENT = (_MAXIMUM, _STRICT, _FRACTION, _HUGE, _TINY)  # the worst first


def write(model: Model, path: PathLike) -> None:
    """Write a model to `path`, which ends in .mps or .lp; .gz or .bz2 may follow.

    `read` gives the same model back. The opening comment says what other solvers may make of it.
    One `InputWarning` tells if they would silently solve another model.

    >>> write(problem2(), "problem2.lp")
    >>> read("problem2.lp").rows == problem2().rows
    True
    """
    portable = _portable(model, output_format(path))
    troubles = _misreadings(portable)
    write_atomically(path, packed(_text(portable, troubles).encode(), path))
    if silent := [troubles[kind] for kind in _SILENT if kind in troubles]:
        more = "; the file's opening comment has more" * (len(troubles) > 1)
        message = f"{printable(os.fspath(path))}: {silent[0]}{more}"
        warnings.warn(message, InputWarning, stacklevel=2)


def packed(data: bytes, path: PathLike) -> bytes:
    """As the path's last extension asks."""
    packing = split_name(os.fspath(path)).packing
    if packing == ".gz":
        import gzip

        data = gzip.compress(data, compresslevel=6, mtime=0)
    elif packing == ".bz2":
        import bz2

        data = bz2.compress(data)
    return data


def render(model: Model, file_format: Format) -> str:
    """The text of the model as an `"mps"` or `"lp"` file."""
    return _text(portable := _portable(model, file_format), _misreadings(portable))


def _portable(model: Model, file_format: Format) -> "PortableModel":
    from cpc_mp.formats.portable_model import PortableModel

    if not isinstance(model, Model):
        raise InputError(f"expected a Model to write, found a {type(model).__name__}")
    if file_format not in ("mps", "lp"):
        raise InputError(f"{quoted(str(file_format))} is not a format; use 'mps' or 'lp'")
    if file_format == "mps":
        require_rational(model, "MPS")
    return PortableModel(model, file_format)


def _text(portable: "PortableModel", troubles: dict[str, str]) -> str:
    from cpc_mp.formats.lp_writer import lp_lines
    from cpc_mp.formats.mps_writer import mps_lines

    remarks = [f"| {line}" for text in troubles.values() for line in textwrap.wrap(text, 74)]
    return "\n".join((lp_lines if portable.format == "lp" else mps_lines)(portable, remarks)) + "\n"


def _misreadings(portable: "PortableModel") -> dict[str, str]:
    """A message for each kind of trouble, with the first place that has it."""
    from cpc_mp.formats.lp.constants import STRICT_NOTE
    from cpc_mp.formats.portable_model import numeral

    is_strict = STRICT_NOTE in portable.notes
    kinds = {_STRICT: is_strict, _FORMULAS: portable.has_formulas or bool(portable.for_all)}
    kinds[_MAXIMUM] = portable.maximize and portable.format == "mps"
    places = {kind: kind for kind, applies in kinds.items() if applies}
    if is_strict or kinds[_FORMULAS]:
        return places
    for value, role, kind, name in _numbers(portable):
        if value.numerator.bit_length() < 33 and not 10**8 % value.denominator:
            continue  # as nearly all are
        text = numeral(value)
        is_long = "/" not in text and len(text) > _LONGEST_NUMBER
        is_long_for_mps = "/" not in text and _LONGEST_MPS_NUMBER < len(text) <= _LONGEST_NUMBER
        for trouble, applies in (
            (_FRACTION, "/" in text),
            (_HUGE, abs(value) >= (_LARGEST_ENTRY if role == "entry" else HUGE)),
            (_FAR, role == "bound" and _LARGEST_BOUND < abs(value) < HUGE),
            (_TINY, role == "entry" and abs(value) <= _SMALLEST_ENTRY),
            (_LONG, is_long),
            (_LONG_FOR_MPS, is_long_for_mps and portable.format == "mps" and abs(value) < HUGE),
        ):
            if applies and trouble not in places:
                places[trouble] = f"{quoted(text)} in {kind} {quoted(name)} {trouble}"
    return places


def _numbers(portable: "PortableModel") -> Iterator[tuple[Fraction, str, str, str]]:
    """Each number, its role, and its row or column."""
    for column in portable.columns:
        yield column.cost, "cost", "column", column.name
        for value in filter(None, (column.lower, column.upper)):
            yield value, "bound", "column", column.name
    for row in portable.rows:
        for value in filter(None, (row.lower, row.upper)):
            yield value, "bound", "row", row.name
        if row.lower and row.upper:
            yield row.upper - row.lower, "range", "row", row.name
        for value in row.coefficients.values():
            yield value, "entry", "row", row.name
