"""A model with its bounds loosened, and the words for any model that is not the one given."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, Protocol

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Number, exact, rounded_up
from cpc_mp.core.text import first_of, quoted
from cpc_mp.fields.numbers import approximated, decimal_text
from cpc_mp.model.items import Column, Row, unchecked_column, unchecked_row
from cpc_mp.model.model import Model, derived_model, require_rational

_ONE = Fraction(1)
_MOST_NAMED = 3


class Widened(Protocol):
    """Whatever says which model it is about: a model, a certificate or a `Widening`."""

    @property
    def widened(self) -> Fraction | None: ...

    @property
    def rows_only(self) -> bool: ...


class Widening(NamedTuple):
    """Each finite bound b moves outward by widened * max(1, |b|)."""

    widened: Fraction | None = None  # None leaves the model as it is
    rows_only: bool = False  # whether the bounds of the columns stay

    @classmethod
    def of(cls, item: Widened) -> "Widening":
        return cls(item.widened, item.rows_only)

    @classmethod
    def asked(cls, widen: Number, widen_rows: Number) -> "Widening":
        """From the two options, of which at most one may be given."""
        amount, of_rows = _amount(widen, "widen"), _amount(widen_rows, "widen_rows")
        if amount and of_rows:
            raise InputError("widen loosens the rows too: give either it or widen_rows")
        return cls(amount or of_rows, bool(of_rows))

    def applied_to(self, model: Model) -> Model:
        if (amount := self.widened) is None:
            return model
        require_rational(model, "widening")
        if model.widened is not None:
            raise InputError(f"this is already {which_model(model)}; widen the original")

        def bounds(item: Column | Row) -> tuple[Fraction | None, Fraction | None]:
            lower, upper = item.lower, item.upper
            return (
                None if lower is None else lower - amount * max(_ONE, abs(lower)),
                None if upper is None else upper + amount * max(_ONE, abs(upper)),
            )

        columns = (unchecked_column(c.name, c.cost, *bounds(c)) for c in model.columns)
        return derived_model(
            model,
            model.columns if self.rows_only else columns,
            (unchecked_row(row.name, dict(row.coefficients), *bounds(row)) for row in model.rows),
            name=f"{model.name}-widened".lstrip("-"),
            **self._asdict(),
        )


def _amount(given: Number, name: str) -> Fraction | None:
    if given is None:
        return None
    if isinstance(given, bool) or (amount := exact(given, name)) < 0:
        raise InputError(f"{name} must be a number that is not negative, such as 1e-9, not {given}")
    return amount or None


def how_changed(item: Widened, spelled: Callable[[str], str] = quoted) -> str:
    """Such as `relaxed and widened by 1e-9`. It is empty for the model as given."""
    ways = ["relaxed to real variables"] * getattr(item, "relaxed", False)
    if item.widened:
        ways.append(f"widened by {decimal_text(item.widened)}{' in its rows' * item.rows_only}")
    groups: dict[str, dict[str, Fraction]] = {}
    for kind, name, part, by, _ in getattr(item, "moved", ()):
        what = part if part not in ("lower", "upper") else "side" if kind == "row" else "bound"
        sizes = groups.setdefault(f"{what}s of", {})
        size = abs(approximated(by, 3))
        sizes[name] = max(size, sizes.get(name, size))
    if groups:
        parts = (
            f"the {what} {first_of(list(map(spelled, sizes)), _MOST_NAMED)} "
            f"by at most {decimal_text(rounded_up(max(sizes.values())))}"
            for what, sizes in groups.items()
        )
        ways.append(f"moved within the rounding of its floats ({'; '.join(parts)})")
    return " and ".join(ways)


def once_changed(item: Widened) -> str:
    """The words that follow a status."""
    return f" once {how}" if (how := how_changed(item)) else ""


def which_model(item: Widened) -> str:
    return f"the model {how_changed(item) or 'as given'}"
