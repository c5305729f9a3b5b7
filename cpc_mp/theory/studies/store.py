"""Finished cells in a file: versioned JSON with a checksum.

A cell is filed under a hash of its model and options, so it is reused only by the very same run.
No hash covers all that a user's rule depends on, so its runs are not kept.
"""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from cpc_mp.core.files import PathLike, require_writable, warning_on_failure
from cpc_mp.core.limits import MAX_STORED_BYTES
from cpc_mp.core.rationals import parse_number
from cpc_mp.core.stored import ChecksummedFormat, checksum
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.model.model import fingerprint
from cpc_mp.theory.studies.cell import FAILED, Cell, Outcome

_FORMAT = ChecksummedFormat("study checkpoint", version=1, key="cells")
# Each field that is kept: how it is written as text, and how it is read.
_FIELDS: dict[str, tuple[Callable[[Any], str], Callable[[str], Any]]] = {
    "status": (str, str),
    "message": (str, str),
    "objective": (fraction_text, partial(parse_number, most_digits=MAX_STORED_BYTES)),
    "iterations": (str, int),
    "centring_steps": (str, int),
    "gap": (fraction_text, parse_number),
    "dps_used": (str, int),
    "verified": (str, {"True": True, "False": False}.__getitem__),
    "n": (str, int),
    "factorisations": (str, int),
    "least_alpha": (fraction_text, parse_number),
    "proved_alpha": (fraction_text, parse_number),
    "iteration_bound": (str, int),
    "seconds": (str, float),
}


class Store:
    def __init__(self, path: PathLike, cells: Iterable[Cell]) -> None:
        require_writable(path)
        self._path, self._keys = path, _keys(list(cells))
        self._failures: set[str] = set()
        self._entries = _load(path) if Path(path).exists() else {}

    def finished(self) -> dict[Cell, Outcome]:
        return {
            cell: cell.outcome(**_decoded(self._entries[key]))
            for cell, key in self._keys.items()
            if key in self._entries
        }

    def add(self, cell: Cell, outcome: Outcome) -> None:
        if outcome.status == FAILED or cell not in self._keys:
            return
        self._entries[self._keys[cell]] = {
            name: write(value)
            for name, (write, _) in _FIELDS.items()
            if (value := getattr(outcome, name)) is not None
        }
        with warning_on_failure(self._failures):
            _FORMAT.write(self._path, self._entries)


def _keys(cells: list[Cell]) -> dict[Cell, str]:
    models = {id(cell.model): cell.model for cell in cells}
    fingerprints = {identity: fingerprint(model) for identity, model in models.items()}
    return {
        cell: checksum(
            cell.checked_options().describe()
            | {name: fraction_text(value) for name, value in cell.limits.items()}
            | {"model": fingerprints[id(cell.model)], "exact": cell.exact, "verify": cell.verify}
        )
        for cell in cells
        if not callable(cell.options["algorithm"])
    }


def _load(path: PathLike) -> dict[str, dict[str, str]]:
    """Every entry is decoded once now, so that damage shows before any run."""
    with _FORMAT.reading(path) as entries:
        if not all("status" in _decoded(entry) for entry in entries.values()):
            raise ValueError
        return entries


def _decoded(entry: dict[str, str]) -> dict[str, Any]:
    return {name: _FIELDS[name][1](text) for name, text in entry.items()}
