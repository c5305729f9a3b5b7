"""Each step of the simplex walk as the page prints it: its point, its tableau and its choice."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.display.mathml import MINUS
from cpc_mp.exact.program import ZERO
from cpc_mp.fields.numbers import decimal_text, fraction_text
from cpc_mp.model.items import Column, Row
from cpc_mp.teach.reading import Reading
from cpc_mp.teach.simplex_walk import RIGHT, Step

_FEW = 6  # variables
_LONGEST = 22  # characters of a fraction
_HEAD, _SIDE = 8, 16  # letters, after which the name of a column, or of a row, may be broken


def as_fraction(value: mpq) -> str:
    text = fraction_text(value)
    return (text if len(text) <= _LONGEST else f"≈{decimal_text(value, 6)}").replace("-", MINUS)


class Heading(NamedTuple):
    """An unknown's name over its column, where two lines keep the column narrow."""

    kind: str
    owner: str

    @classmethod
    def of(cls, name: str) -> "Heading":
        match = re.fullmatch("(slack|artificial) of (.+)|(room above) (.+)", name)
        return cls(*filter(None, match.groups())) if match else cls("", name)

    @property
    def letters(self) -> int:
        return min(max(3 * len(self.kind) // 4, len(self.owner)), _HEAD)


class Line(NamedTuple):
    name: str
    cells: list[str]  # with the right side last
    ratio: str = ""


@dataclass(frozen=True, eq=False)
class Sheet:
    reading: Reading
    step: Step

    def name(self, unknown: int) -> str:
        names, rows = self.reading.columns, self.reading.rows
        is_artificial = unknown >= len(names)
        return f"artificial of {rows[unknown - len(names)]}" if is_artificial else names[unknown]

    @cached_property
    def point(self) -> dict[str, mpq]:
        names = (column.name for column in self.reading.model.columns)
        return dict(zip(names, self.reading.model_point(self.step.x), strict=True))

    @property
    def shown(self) -> dict[str, mpq]:
        """Of many variables, those that are not 0; and none once there is no room for tableaux."""
        if len(self.point) <= _FEW:
            return self.point
        return {name: value for name, value in self.point.items() if value and self.step.rows}

    @property
    def objective(self) -> mpq:
        return self.reading.objective(self.step.x)

    @cached_property
    def broken(self) -> list[str]:
        """The constraints of the model that the point does not obey."""
        return list(self._broken()) if self.step.lack else []

    def _broken(self) -> Iterator[str]:
        def breaks(item: Row | Column, value: mpq) -> bool:
            is_below = item.lower is not None and value < item.lower
            return is_below or (item.upper is not None and value > item.upper)

        model, point = self.reading.model, self.point
        for row in model.rows:
            terms = (mpq(a) * point[name] for name, a in row.coefficients.items() if point[name])
            if breaks(row, sum(terms, ZERO)):
                yield row.name
        yield from (f"a bound of {c.name}" for c in model.columns if breaks(c, point[c.name]))

    @property
    def priced(self) -> dict[str, mpq]:
        """The costs of the basic unknowns, in this phase."""
        c, is_first = self.reading.data.c, self.step.phase == 1
        costs = ((j, mpq(j >= len(c)) if is_first else c[j]) for j in self.step.basis)
        return {self.name(j): cost for j, cost in costs if cost}

    @cached_property
    def unknowns(self) -> list[int]:
        n = len(self.reading.columns)
        return [*range(n), *sorted(j for j in self.step.basis if j >= n)]

    @property
    def headings(self) -> list[Heading]:
        return [Heading.of(self.name(j)) for j in self.unknowns]

    @cached_property
    def lines(self) -> list[Line]:
        """The last says: its name plus the entries times their unknowns is the right side."""
        step, sense = self.step, self.reading.sense
        *rows, costs = step.rows
        goal = f"{MINUS}sum"
        if step.phase == 2:
            goal = MINUS * (sense > 0) + "objective"
            costs = costs | {RIGHT: -sense * self.objective}  # which has the model's constant
        ratios = step.move.ratios if step.move else {}
        names = [*map(self.name, step.basis), goal]
        return [
            Line(
                name,
                [as_fraction(row.get(j, ZERO)) for j in (*self.unknowns, RIGHT)],
                as_fraction(ratios[i]) if i in ratios else "",
            )
            for i, (name, row) in enumerate(zip(names, [*rows, costs], strict=True))
        ]

    @property
    def letters(self) -> int:
        """About the tableau's width, by which it is fitted to paper."""
        heads = [heading.letters for heading in self.headings]
        columns = zip(*([*line.cells, line.ratio] for line in self.lines), strict=True)
        return _SIDE + sum(
            max(head, *map(len, cells)) + 1
            for head, cells in zip([*heads, len("value"), len("ratio")], columns, strict=True)
        )
