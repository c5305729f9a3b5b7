"""Vectors, matrices and bounds from any container, read entry by entry.

Nothing passes through a float64 array, which would round fractions and lengthen a float32.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cpc_mp.base.errors import InputError
from cpc_mp.base.text import count_of
from cpc_mp.model.numbers import exact, exact_bound

Array = Any  # nested sequences, or a numpy, scipy, sympy or mpmath array or matrix
Bounds = tuple[Fraction | None, Fraction | None]
SparseRow = dict[int, Fraction]


def vector(values: Array, name: str) -> list[Fraction]:
    """A row, a column or a single number. None is empty."""
    if values is None:
        return []
    return [exact(value, f"{name}[{i}]") for i, value in enumerate(_flat(values, name))]


def matrix(values: Array, name: str, width: int) -> list[SparseRow]:
    """The nonzeros of each row. None has no rows."""
    if values is None:
        return []
    if hasattr(values, "tocoo") or hasattr(values, "todok"):
        return _sparse_matrix(values, name, width)
    rows = _items(values)
    if rows is None:
        raise InputError(f"{name} must be a matrix, not {type(values).__name__}")
    return [_dense_row(row, name, i, width) for i, row in enumerate(rows)]


def variable_bounds(bounds: Array, count: int) -> list[Bounds]:
    """One (lower, upper) for all, or one for each. None or nothing means x >= 0."""
    items = [] if bounds is None else _items(bounds)
    if items is None:
        raise InputError(
            f"bounds must be a (lower, upper) pair or a list of pairs, not {type(bounds).__name__}"
        )
    pairs = [_items(item) for item in items]
    lengths = [None if pair is None else len(pair) for pair in pairs]
    if lengths in ([], [0]):
        return [(Fraction(0), None)] * count
    if lengths in ([None, None], [1, 1], [2]):
        sides = items if pairs[0] is None else _flat(pairs, "bounds")
        return [_pair(sides, "bounds")] * count
    if len(pairs) != count:
        raise InputError(
            f"bounds has length {len(pairs)}, but c has {count}: "
            "give one (lower, upper) pair for all variables, or one for each"
        )
    return [_pair(pair, f"bounds[{j}]") for j, pair in enumerate(pairs)]


def _pair(sides: Sequence[Any] | None, place: str) -> Bounds:
    if sides is None or len(sides) != 2:
        raise InputError(f"{place} must be a (lower, upper) pair")
    return exact_bound(sides[0], -1, f"{place}[0]"), exact_bound(sides[1], 1, f"{place}[1]")


def _items(values: Array) -> Any:
    """The entries along the first axis, or None if `values` is no container."""
    if isinstance(values, str | bytes):
        return None
    if isinstance(values, Sequence | Iterator):
        return list(values)
    if hasattr(values, "toarray"):
        return values.toarray()
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        return array if array.ndim else None
    return values.tolist() if hasattr(values, "tolist") else None


def _flat(values: Array, name: str) -> list[Any]:
    """The entries of an array in which at most one axis is longer than 1."""
    items = _items(values)
    if items is None:
        return [values]
    parts = [_flat(item, name) for item in items]
    if len(parts) == 1:
        return parts[0]
    for i, part in enumerate(parts):
        if len(part) != 1:
            raise InputError(f"{name} must be a vector, but {name}[{i}] has length {len(part)}")
    return [part[0] for part in parts]


def _dense_row(values: Array, name: str, i: int, width: int) -> SparseRow:
    row = _items(values)
    if row is None:
        raise InputError(f"{name} must have two dimensions, but {name}[{i}] is not a row")
    if len(row) != width:
        raise InputError(f"{name}[{i}] has length {len(row)}, but c has {width}")
    is_numeric = isinstance(row, np.ndarray) and row.ndim == 1 and row.dtype.kind in "biuf"
    places = np.flatnonzero(row).tolist() if is_numeric else range(width)
    return {j: value for j in places if (value := exact(row[j], f"{name}[{i}, {j}]"))}


def _sparse_matrix(values: Array, name: str, width: int) -> list[SparseRow]:
    if len(values.shape) != 2:
        raise InputError(f"{name} must have two dimensions, not {len(values.shape)}")
    height, columns = values.shape
    if columns != width and height:
        raise InputError(f"{name} has {count_of(columns, 'column')}, but c has length {width}")
    rows: list[SparseRow] = [{} for _ in range(height)]
    for (i, j), value in _stored_entries(values):
        # scipy's rule: entries stored twice add up.
        rows[i][j] = rows[i].get(j, 0) + exact(value, f"{name}[{i}, {j}]")
    return rows


def _stored_entries(values: Array) -> Iterable[tuple[tuple[int, int], Any]]:
    if not hasattr(values, "tocoo"):
        return list(values.todok().items())
    triples = values.tocoo()
    places = zip(triples.row.tolist(), triples.col.tolist(), strict=True)
    return zip(places, triples.data, strict=True)
