"""How far each cost and right-hand side may move while a result's basis stays optimal."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, Self

from gmpy2 import mpq

from cpc_mp.analysis.sensitivity import End, Sensitivity
from cpc_mp.core.caching import cached_property
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact, default_gmpy2_context
from cpc_mp.core.text import count_of
from cpc_mp.exact.answer import indexed_basis
from cpc_mp.exact.program import Program
from cpc_mp.fields.numbers import short_text
from cpc_mp.model.domain import domain_of
from cpc_mp.model.widening import how_changed, which_model
from cpc_mp.solver.result import Result, checked_result

_MOST_SHOWN = 10


class _Ends(NamedTuple):
    lower: Exact | None
    upper: Exact | None


class Interval(_Ends):
    """A pair of ends, with None for no end.

    `value` is the number that moves. Unless `may_be_wider`, the answer changes just past each end.
    """

    value: Exact | None
    may_be_wider: bool

    @classmethod
    def around(cls, shown: Callable[[mpq], Exact], value: mpq, fall: End, rise: End) -> Self:
        interval = cls(
            None if fall.step is None else shown(value - fall.step),
            None if rise.step is None else shown(value + rise.step),
        )
        interval.value = shown(value)
        interval.may_be_wider = fall.is_degenerate or rise.is_degenerate
        return interval

    def __repr__(self) -> str:
        lower, upper = (end if end is None else short_text(end) for end in self)
        return f"<Interval: {lower} to {upper}{', or wider' if self.may_be_wider else ''}>"


class _OnDemand(Mapping[str, Interval]):
    """Each interval costs an exact solve, so none is made before it is asked for."""

    def __init__(self, names: list[str], compute: Callable[[int], Interval]) -> None:
        self._indices, self._compute = {name: k for k, name in enumerate(names)}, compute
        self._known: dict[str, Interval] = {}

    def __getitem__(self, name: str) -> Interval:
        name = str(name)  # a symbol prints as its name
        if name not in self._known:
            with default_gmpy2_context():
                self._known[name] = self._compute(self._indices[name])
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._indices)

    def __len__(self) -> int:
        return len(self._indices)

    def __repr__(self) -> str:
        shown = [f"{name!r}: {self[name]}" for name in list(self)[:_MOST_SHOWN]]
        if len(self) > _MOST_SHOWN:
            shown.append("...")
        return "{" + ", ".join(shown) + "}"


class Ranges:
    """The intervals of the `costs` and `rows` by name. Each holds if that number alone moves."""

    def __init__(self, result: Result) -> None:
        assert result.basis is not None
        self._model = model = result.model
        domain = domain_of(model)
        self._program, self._shown = Program.over(domain), domain.number
        self._sensitivity = Sensitivity(self._program, indexed_basis(model, result.basis))
        self.costs: Mapping[str, Interval] = _OnDemand([c.name for c in model.columns], self._cost)
        self.rows: Mapping[str, Interval] = _OnDemand([row.name for row in model.rows], self._row)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        notes = []
        if how_changed(self._model):
            notes.append(f"these are the ranges of {which_model(self._model)}")
        for intervals, noun, kept in ((self.costs, "cost", "x"), (self.rows, "row", "y")):
            if count := sum(interval.may_be_wider for interval in intervals.values()):
                notes.append(
                    f"the optimum is degenerate: for {count_of(count, noun)}, "
                    f"another basis may keep {kept} optimal over a wider range"
                )
        return tuple(notes)

    def _cost(self, j: int) -> Interval:
        cost, (fall, rise) = self._program.cost[j], self._sensitivity.of_cost(j)
        if self._model.maximize:
            return Interval.around(self._shown, -cost, rise, fall)
        return Interval.around(self._shown, cost, fall, rise)

    def _row(self, i: int) -> Interval:
        v = self._program.n + i
        if not self._program.is_free(v):
            return Interval.around(self._shown, *self._sensitivity.of_bound(v))
        interval = Interval(None, None)
        interval.value, interval.may_be_wider = None, False
        return interval

    def _repr_html_(self) -> str:
        from cpc_mp.display import tables

        def cells(interval: Interval) -> list[object]:
            ends = (interval.lower, "-∞"), (interval.value, "none"), (interval.upper, "∞")
            shown = [absent if end is None else tables.value_html(end) for end, absent in ends]
            return [*shown, "or wider" if interval.may_be_wider else ""]

        parts = {
            noun: tables.named_table(intervals, ("from", "now", "to", ""), cells, noun)
            for noun, intervals in (("costs", self.costs), ("right-hand sides", self.rows))
        }
        return tables.notebook_block("ranges", tables.side_by_side(parts))

    def __repr__(self) -> str:
        return f"<Ranges of {count_of(len(self.costs), 'cost')}, {count_of(len(self.rows), 'row')}>"


@default_gmpy2_context()
def ranges(result: Result) -> Ranges:
    """The exact interval in which each cost, or side, leaves the basis of a result optimal.

    `.costs[name]` and `.rows[name]` are pairs (lower, upper), with None for no end. Within a
    cost's, x stays optimal; within a row's, y does. At a degenerate optimum another basis may
    keep that up for longer: the interval's `may_be_wider` and the `notes` then say so.

    >>> rows = [Row("need", {"x": 1, "y": 1}, lower=4)]
    >>> found = ranges(solve(Model([Column("x", 2), Column("y", 3)], rows)))
    >>> found.costs["x"], found.rows["need"]
    (<Interval: 0 to 3>, <Interval: 0 to None>)
    """
    result = checked_result(result, "ranges")
    if result.status != "optimal":
        raise InputError(f"only an optimal result has ranges, and this one is {result.status}")
    return Ranges(result)
