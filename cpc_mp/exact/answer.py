"""An exact answer to a program, and the way between its indices and the model's names."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.rationals import binary_value
from cpc_mp.exact.linalg.arithmetic import SparseColumn as SparseColumn
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, UPPER, ZERO, Basis, Program
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.guess import NamedBasis
from cpc_mp.model.items import Column, Row, kind_of
from cpc_mp.model.model import Model
from cpc_mp.proof.certificate import ProvedStatus
from cpc_mp.proof.checker import Claim, cleared, total

if TYPE_CHECKING:
    from cpc_mp.exact.linalg.solve import Solutions
    from cpc_mp.exact.simplex.warm_tableau import WarmTableau
_STATUS_OF = {BASIC: "basic", LOWER: "lower", UPPER: "upper", NONBASIC_FREE: "free"}
_SIDE_OF = {status: side for side, status in _STATUS_OF.items()} | {"fixed": LOWER}


class Answer(NamedTuple):
    """An exact answer to a program, not yet checked.

    optimal: x and the multipliers y. infeasible: a Farkas vector y. unbounded: x and a ray.
    The prover adds the `basis`, with the `program` that it belongs to.
    """

    status: ProvedStatus
    x: Sequence[mpq] = ()
    y: Sequence[mpq] = ()
    ray: Sequence[mpq] = ()
    basis: Basis | None = None
    program: Program | None = None
    is_cheap_to_factor: bool = False  # in a few passes, as a nearly triangular basis is
    tableau: "WarmTableau | None" = None  # if exact pivots led to the basis, and it is cheap
    solutions: "Solutions | None" = None  # of the prover's linear systems
    source: str = "interior"  # of the basis


def claim_of(model: Model, answer: Answer) -> Claim:
    """The answer by name, and in the model's sense. The model is that of a `Domain`."""
    columns, rows = ([item.name for item in items] for items in (model.columns, model.rows))
    x, ray = (dict(zip(columns, vector, strict=False)) for vector in (answer.x, answer.ray))
    if answer.status == "infeasible":
        return Claim("infeasible", y=dict(zip(rows, answer.y, strict=False)))
    if answer.status == "unbounded":
        return Claim("unbounded", x=x, ray=ray)
    y = dict(
        zip(rows, [-value for value in answer.y] if model.maximize else answer.y, strict=False)
    )
    scaled, scale = cleared(x)
    cost = total([scaled[c.name] * c.cost for c in model.columns if c.name in scaled])
    return Claim("optimal", cost / mpq(scale) + model.constant, x, y)


def crossed_bounds(model: Model, program: Program) -> Claim | None:
    items: list[Column | Row] = [*model.columns, *model.rows]
    for item, lower, upper in zip(items, program.lower, program.upper, strict=True):
        if (
            lower is not None
            and upper is not None
            and (lower >= upper if item.strict else lower > upper)
        ):
            return Claim("infeasible", crossed=(kind_of(item), item.name))
    return None


def named_basis(model: Model, basis: Basis) -> NamedBasis:
    n = len(model.columns)
    return NamedBasis(
        _statuses(model.columns, basis.sides[:n]), _statuses(model.rows, basis.sides[n:])
    )


def _statuses(items: Sequence[Column | Row], sides: Sequence[int]) -> dict[str, str]:
    statuses = {}
    for item, side in zip(items, sides, strict=True):
        is_fixed = side != BASIC and item.upper is not None and item.lower == item.upper
        statuses[item.name] = "fixed" if is_fixed else _STATUS_OF[side]
    return statuses


def indexed_basis(model: Model, basis: NamedBasis) -> Basis:
    """A new column rests on a bound, and a new row is basic."""
    return Basis(
        [_SIDE_OF[basis.columns.get(column.name, "lower")] for column in model.columns]
        + [_SIDE_OF[basis.rows.get(row.name, "basic")] for row in model.rows]
    )


def indexed_point(model: Model, program: Program, x: Mapping[str, Fraction]) -> list[mpq]:
    """A new column is as near to zero as its bounds allow."""
    point = []
    for column, lower, upper in zip(model.columns, program.lower, program.upper, strict=False):
        if (value := x.get(column.name)) is not None:
            point.append(binary_value(approximated(value, 30)) if value else ZERO)
        elif lower is not None and lower > 0:
            point.append(lower)
        else:
            point.append(ZERO if upper is None else min(upper, ZERO))
    return point
