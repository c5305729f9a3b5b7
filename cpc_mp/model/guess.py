"""A basis, and a guess at the answer, in the model's own names."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple, get_args

from cpc_mp.core.text import quoted

BasisStatus = Literal["basic", "lower", "upper", "fixed", "free"]
STATUSES = get_args(BasisStatus)


class NamedBasis(NamedTuple):
    """Where each column, and the activity of each row, stands.

    One that is not "basic" is on its "lower" or "upper" bound, "fixed" by equal bounds, or
    "free" of bounds and at zero.
    """

    columns: Mapping[str, str]
    rows: Mapping[str, str]

    def _repr_html_(self) -> str:
        from cpc_mp.display import tables

        parts = {
            noun: tables.named_table(statuses, ("status",), lambda status: (status,), noun)
            for noun, statuses in self._asdict().items()
        }
        return tables.notebook_block("basis", tables.side_by_side(parts))


class Guess(NamedTuple):
    """A point, a basis or both. What it leaves out is new to the model."""

    x: Mapping[str, Fraction] | None = None
    basis: NamedBasis | None = None
    priced_columns: frozenset[str] = frozenset()  # those with a reduced cost, so not basic
    priced_rows: frozenset[str] = frozenset()
    y: Mapping[str, Fraction] | None = None  # the multipliers, if a solution lists them


def not_in_model(kind: str, name: str) -> str:
    return f"the guess is for another model: this one has no {kind} {quoted(name)}"
