"""A matrix in compressed columns, and other data of a program, as numpy arrays."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from cpc_mp.interior.backends.protocol import SparseColumn, Vector


class CompressedColumns:
    """A sparse matrix. Column j is `values[starts[j]:starts[j + 1]]`, in that slice of `rows`."""

    def __init__(
        self,
        columns: Sequence[SparseColumn],
        height: int,
        convert: Callable[[Iterable[Any]], Vector],
    ) -> None:
        self.height, self.width = height, len(columns)
        self.starts = np.cumsum([0, *map(len, columns)])
        self.rows = np.fromiter(chain.from_iterable(columns), dtype=np.intp)
        self.values = convert(chain.from_iterable(column.values() for column in columns))
        self.columns = np.repeat(np.arange(self.width), np.diff(self.starts))


def converted_once(convert: Callable[[Iterable[Any]], Vector], values: Iterable[Any]) -> Vector:
    """convert(values), for a program's data, whose equal numbers are mostly one object."""
    numbers = list(values)
    identities = np.fromiter(map(id, numbers), np.uintp, len(numbers))
    distinct, kinds = np.unique(identities, return_inverse=True)
    examples = np.empty(len(distinct), np.intp)
    examples[kinds] = np.arange(len(numbers))
    return convert(map(numbers.__getitem__, examples.tolist()))[kinds]
