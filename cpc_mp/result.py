"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from cpc_mp.base.caching import cached_property
from cpc_mp.base.notebook import ShownInNotebooks
from cpc_mp.model.lp import Model
from cpc_mp.model.numbers import short_text
from cpc_mp.proof.certificate import Certificate
from cpc_mp.proof.reduced_costs import reduced_costs


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(ShownInNotebooks):
    """An answer in the model's own names and sense.

    `status` is "optimal", "infeasible" or "unbounded" only with a `certificate` that has passed
    the exact checker. It is "approximate" when `exact=False` stopped at the gap. Otherwise it is
    "too_few_digits", "iteration_limit", "time_limit" or "interrupted", and `message` says more.
    """

    model: Model
    status: str
    message: str
    objective: Fraction | None = None
    x: Mapping[str, Fraction] = field(default_factory=dict)  # the last iterate, if unproved
    y: Mapping[str, Fraction] = field(default_factory=dict)  # d objective / d rhs; or Farkas's
    ray: Mapping[str, Fraction] = field(default_factory=dict)
    certificate: Certificate | None = None
    iterations: int
    centring_steps: int
    gap: Fraction | None  # the last sum of x_j g_j
    algorithm: str
    backend: str
    dps: int | None  # None if the answer needed no iteration
    notes: tuple[str, ...]  # each change of plan on the way
    source: str | None = None  # of the basis that was proved
    pivots: int = 0  # of the simplex method on the quick route, over all its sources

    @cached_property
    def reduced_costs(self) -> Mapping[str, Fraction]:
        """c - A'y by column name; empty when there is no objective."""
        if self.objective is None:
            return {}
        costs = {column.name: column.cost for column in self.model.columns}
        y = self.certificate.y if self.certificate else self.y
        return reduced_costs(self.model, costs, y)

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {short_text(self.objective)}"
        return f"<Result: {self.status}{objective}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` holds the last iterate."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type["Interrupted"], tuple[Result]]:
        return Interrupted, (self.result,)
