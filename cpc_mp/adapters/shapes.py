"""Vectors, matrices and bounds from any container, read entry by entry.

Nothing passes through a float64 array, which would round fractions and lengthen a float32.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import compress
from typing import Any

import numpy as np

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, infinity_sign
from cpc_mp.core.text import count_of
from cpc_mp.model.conversion import Conversion, is_nan, is_no_bound

Array = Any  # nested sequences, or a numpy, scipy, sympy or mpmath array or matrix
Bounds = tuple[Fraction | None, Fraction | None]
SparseRow = dict[int, Fraction]

_PLAIN_NUMBERS = frozenset({int, float, Fraction})
# A model has no lower bound of +inf or upper bound of -inf. These admit no value either.
_EMPTY_RANGE = (Fraction(1), Fraction(0))


def vector(values: Array, name: str, convert: Callable[[Number], Any]) -> list[Any]:
    """A row, a column or a single number. None is empty."""
    if values is None:
        return []
    return _numbers(_flat(values, name), convert, lambda i: f"{name}[{i}]")


def matrix(values: Array, name: str, width: int, convert: Conversion) -> list[SparseRow]:
    """The entries of each row by column, of which zeros may be left out. None has no rows."""
    if values is None:
        return []
    if hasattr(values, "tocoo") or hasattr(values, "todok"):
        return _sparse_matrix(values, name, width, convert)
    rows = _items(values)
    if rows is None:
        raise InputError(f"{name} must be a matrix, not {type(values).__name__}")
    return [_dense_row(row, name, i, width, convert) for i, row in enumerate(rows)]


def variable_bounds(bounds: Array, count: int, convert: Conversion) -> list[Bounds]:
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
        return [_pair(sides, convert)] * count
    if len(pairs) != count:
        raise InputError(
            f"bounds has length {len(pairs)}, but c has {count}: "
            "give one (lower, upper) pair for all variables, or one for each"
        )
    return [_pair(pair, convert, j) for j, pair in enumerate(pairs)]


def _pair(sides: Sequence[Number] | None, convert: Conversion, j: int | None = None) -> Bounds:
    """The bounds of variable j, or of all. As in scipy, NaN is no bound."""

    def place() -> str:
        return "bounds" if j is None else f"bounds[{j}]"

    if sides is None or len(sides) != 2:
        raise InputError(f"{place()} must be a (lower, upper) pair")
    signs = list(map(infinity_sign, sides))
    limits: list[Fraction | None] = [None, None]
    for k, side in enumerate(sides):
        if not (signs[k] or is_no_bound(side, 2 * k - 1) or is_nan(side)):
            try:
                limits[k] = convert(side)
            except InputError as error:
                raise InputError(f"{place()}[{k}]: {error}") from None
    return _EMPTY_RANGE if signs[0] > 0 or signs[1] < 0 else (limits[0], limits[1])


def _numbers(
    values: Iterable[Number], convert: Callable[[Number], Any], place: Callable[[int], str]
) -> list[Fraction]:
    """`place` names the k-th value, and is called only for an error."""
    numbers = []
    try:
        for value in values:
            numbers.append(convert(value))
    except InputError as error:
        raise InputError(f"{place(len(numbers))}: {error}") from None
    return numbers


def _unboxed(values: Any) -> Any:
    """Python's own numbers are read much faster than numpy's, where they mean the same."""
    is_array = isinstance(values, np.ndarray) and values.ndim == 1
    if is_array and (values.dtype.kind in "biu" or values.dtype == float):
        return values.tolist()
    return values


def _items(values: Array) -> Any:
    """The entries along the first axis, or None if `values` is no container."""
    if type(values) in (list, tuple):
        return values
    if type(values) in _PLAIN_NUMBERS or isinstance(values, str | bytes):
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
    items = _unboxed(items)
    if _PLAIN_NUMBERS.issuperset(map(type, items)):
        return list(items)
    parts = [_flat(item, name) for item in items]
    if len(parts) == 1:
        return parts[0]
    for i, part in enumerate(parts):
        if len(part) != 1:
            raise InputError(f"{name} must be a vector, but {name}[{i}] has length {len(part)}")
    return [part[0] for part in parts]


def _dense_row(values: Array, name: str, i: int, width: int, convert: Conversion) -> SparseRow:
    row = _items(values)
    if row is None:
        raise InputError(f"{name} must have two dimensions, but {name}[{i}] is not a row")
    if len(row) != width:
        raise InputError(f"{name}[{i}] has length {len(row)}, but c has {width}")
    places: Sequence[int] = range(width)
    if isinstance(row, np.ndarray) and row.ndim == 1 and row.dtype.kind in "biuf":
        (nonzero,) = row.nonzero()
        places, row = nonzero.tolist(), _unboxed(row[nonzero])
    elif _PLAIN_NUMBERS.issuperset(map(type, row)):
        places, row = list(compress(places, row)), filter(None, row)
    numbers = _numbers(row, convert, lambda k: f"{name}[{i}, {places[k]}]")
    return dict(zip(places, numbers, strict=True))


def _sparse_matrix(values: Array, name: str, width: int, convert: Conversion) -> list[SparseRow]:
    if len(values.shape) != 2:
        raise InputError(f"{name} must have two dimensions, not {len(values.shape)}")
    height, columns = values.shape
    if columns != width and height:
        raise InputError(f"{name} has {count_of(columns, 'column')}, but c has length {width}")
    rows: list[SparseRow] = [{} for _ in range(height)]
    places, stored = _stored_entries(values)
    numbers = _numbers(stored, convert, lambda k: f"{name}[{places[k][0]}, {places[k][1]}]")
    for (i, j), value in zip(places, numbers, strict=True):
        row = rows[i]
        row[j] = row[j] + value if j in row else value  # scipy's rule for an entry stored twice
    return rows


def _stored_entries(values: Array) -> tuple[list[tuple[int, int]], Iterable[Number]]:
    if not hasattr(values, "tocoo"):
        entries = values.todok()
        return list(entries), entries.values()
    triples = values.tocoo()
    places = zip(triples.row.tolist(), triples.col.tolist(), strict=True)
    return list(places), _unboxed(triples.data)
