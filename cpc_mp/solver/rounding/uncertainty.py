"""How far the rounded numbers of a model may be off, and whether a proof hangs on that.

An error in a coefficient is an error in its row's side once x is known, and one in its column's
cost once y is. So all of them come down to room in the sides, and room in the costs.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import Flag, auto
from fractions import Fraction
from statistics import median_high
from typing import Any, NamedTuple

from gmpy2 import mpfr, mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.clock import timed
from cpc_mp.core.rationals import binary_value
from cpc_mp.core.roundoff import SINGLE_BITS, grain_of
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.domain import domain_of
from cpc_mp.model.items import Column, Row, kind_of
from cpc_mp.model.model import Model, item_of, items_of, rounded_kinds, symbolic_data
from cpc_mp.proof.case import Case
from cpc_mp.proof.certificate import Certificate

Level = Callable[[mpfr], mpfr]  # the relative error that is allowed, from that of the last place
Sizes = Mapping[str, mpfr]
_ZERO, _ONE = mpfr(0), mpfr(1)
_SINGLE = mpfr(2) ** (1 - SINGLE_BITS)
_NOISE = 32  # last places; a difference that should be 0 keeps the errors of its larger terms


def last_place(unit: mpfr) -> mpfr:
    return unit


def few_places(unit: mpfr) -> mpfr:
    """What a short computation leaves."""
    return 4 * unit


def last_quarter(unit: mpfr) -> mpfr:
    """Of the digits, which a long computation may spoil: 2e-12 of a double."""
    return max(unit**0.75, few_places(unit))


def last_half(unit: mpfr) -> mpfr:
    """Of the digits. This is midway between rounding and a real change, and tells them apart."""
    return unit**0.5


class Part(Flag):
    SIDES = auto()  # and bounds
    COSTS = auto()


class Magnitudes(NamedTuple):
    """The sizes of x and of y."""

    x: Sizes
    y: Sizes


def near(value: Any) -> mpfr:
    """In 53 bits, with an exponent that does not overflow."""
    is_fraction = type(value) is Fraction
    return mpfr(
        mpq(*value.as_integer_ratio()) if is_fraction else binary_value(approximated(value, 17))
    )


def sizes_of(values: Mapping[str, Any]) -> Sizes:
    return defaultdict(mpfr, {name: abs(near(v)) for name, v in timed(values.items()) if v})


class Uncertainty:
    """Of the floats that may move, or if there are none, of whatever else looks rounded.

    `exact` is the answer to the model as it is, which shows the sides and costs that matter.
    """

    def __init__(self, model: Model, exact: Certificate) -> None:
        self.model, self._exact, kinds = model, exact, rounded_kinds(model)
        self.may_move = any(kind.may_move for kind in kinds)
        self._units: dict[type, mpfr] = {
            kind: mpfr(2) ** (1 - kind.known_bits)
            for kind in kinds
            if kind.may_move == self.may_move
        }
        self.unit = max(self._units.values())
        self._rooms: dict[tuple[int, mpfr, Level], mpfr] = {}  # by id, for the model's own numbers

    def of(self, number: Any, scale: mpfr, level: Level) -> mpfr:
        """A number within rounding of zero, beside others of size `scale`, may be all error."""
        if (unit := self._units.get(type(number))) is None:
            return _ZERO
        if (key := (id(number), scale, level)) not in self._rooms:
            size, grain = abs(mpfr(number)), mpfr(grain_of(number))
            is_noise = size <= _NOISE * unit * scale
            room = max(size, level(unit) * scale) if is_noise else level(unit) * size
            self._rooms[key] = max(
                room, size * few_places(grain), size * level(min(grain, _SINGLE))
            )
        return self._rooms[key]

    def _is_residue(self, number: Any) -> bool:
        """Whether it is what was left of a cancellation, and so tells nothing of any scale."""
        return type(number) in self._units and grain_of(number) * _NOISE >= 1

    @cached_property
    def norms(self) -> Sizes:
        """The size of each row's largest coefficient."""
        convert = near if symbolic_data(self.model) else mpfr

        def norm(row: Row) -> mpfr:
            entries = row.coefficients.values()
            is_void = all(map(self._is_residue, entries))
            return _ONE if is_void else max(map(abs, map(convert, entries)))

        return {row.name: norm(row) for row in timed(self.model.rows)}

    @cached_property
    def _sides(self) -> list[tuple[Column | Row, mpfr, bool]]:
        return [(item, *each) for item in items_of(self.model) for each in self._reaches(item)]

    @cached_property
    def _median_x(self) -> mpfr:
        """Of the rows that ask for some x or are met. Slack ones and bounds may be of any size."""
        rows = [side for side in self._sides if not _is_bound(side[0])]
        used = [side for side in rows if not side[2] or self._exact.y.get(side[0].name)]
        asking = [side for side in self._sides if not side[2]]
        return median_high([size for _, size, _ in used or rows or asking or self._sides] or [_ONE])

    @cached_property
    def usual_x(self) -> mpfr:
        """The size that the sides ask of x."""
        return max([self._median_x, *(size for _, size, has_zero in self._sides if not has_zero)])

    @cached_property
    def usual_cost(self) -> mpfr:
        """Of the columns that gain or are in use. An idle penalty may be of any size."""
        sense, used, idle = -1 if self.model.maximize else 1, list[mpfr](), list[mpfr]()
        for c in self.model.columns:
            if c.cost and not self._is_residue(c.cost):
                rest = c.lower if sense * (cost := near(c.cost)) > 0 else c.upper
                (used if rest != 0 or self._exact.x.get(c.name) else idle).append(abs(cost))
        return median_high(used or idle or [_ONE])

    @cached_property
    def usual(self) -> Magnitudes:
        """In place of an answer's sizes, while there is none to be trusted."""
        y = {name: self.usual_cost / norm for name, norm in self.norms.items()}
        return Magnitudes(defaultdict(lambda: self.usual_x), y)

    def norm(self, item: Column | Row) -> mpfr:
        return self.norms[item.name] if isinstance(item, Row) else _ONE

    def entries(self, row: Row, level: Level) -> Iterable[tuple[str, mpfr]]:
        """The uncertainty of its rounded coefficients."""
        norm, units = self.norms[row.name], self._units
        given = row.coefficients.items()
        return ((name, self.of(a, norm, level)) for name, a in timed(given) if type(a) in units)

    def side_rooms(self, item: Column | Row, x: Sizes, level: Level) -> tuple[mpfr, mpfr]:
        """How far its lower and its upper side may be off, at a point of these sizes."""
        entries = self.entries(item, level) if isinstance(item, Row) else ()
        terms = sum((error * x[name] for name, error in entries), _ZERO)
        scale = self.norm(item) * self._median_x
        return terms + self.of(item.lower, scale, level), terms + self.of(item.upper, scale, level)

    def cost_rooms(self, y: Sizes, level: Level) -> dict[str, mpfr]:
        rooms = {c.name: self.of(c.cost, self.usual_cost, level) for c in self.model.columns}
        for row in self.model.rows:
            for name, error in self.entries(row, level) if y[row.name] else ():
                rooms[name] += error * y[row.name]
        return rooms

    def hanging(self, proof: Certificate, level: Level = last_half) -> Part:
        """The parts of the model in which room of this level may undo the proof."""
        if proof.status == "infeasible":
            return Part.SIDES if self._may_be_met(proof, level) else Part(0)
        x, y, parts = sizes_of(proof.x), sizes_of(proof.y), Part(0)
        if self._dwarfs_costs(x, y):
            parts |= Part.SIDES
        if self.dwarfs_sides(proof) or (proof.ray and self._may_not_gain(proof.ray, level)):
            parts |= Part.COSTS
        return parts

    def sway(self, proof: Certificate, point: Magnitudes, level: Level) -> mpfr:
        """The most that room of this level can change an optimum, by weak duality."""
        x, y = sizes_of(proof.x), sizes_of(proof.y)
        rows = (row for row in self.model.rows if y[row.name])
        by_sides = sum(y[row.name] * max(self.side_rooms(row, point.x, level)) for row in rows)
        return by_sides + sum(x[k] * room for k, room in self.cost_rooms(point.y, level).items())

    def _may_be_met(self, proof: Certificate, level: Level) -> bool:
        """Whether the room in the sides that clash adds up to their contradiction."""
        domain, size, room = domain_of(self.model, proof.y), mpq(0), _ZERO
        for item, multiplier, bound in Case.of(self.model, proof).uses():
            given = item_of(self.model, kind_of(item), item.name)
            weight, size = near(domain.number(multiplier)), size + multiplier * bound
            room += abs(weight) * self.side_rooms(given, self.usual.x, level)[weight < 0]
        return bool(near(domain.number(size)) <= room)

    def _may_not_gain(self, ray: Mapping[str, Any], level: Level) -> bool:
        rates, rooms = sizes_of(ray), self.cost_rooms(self.usual.y, level)
        gain = sum(c.cost * ray[c.name] for c in self.model.columns if rates[c.name])
        return bool(abs(near(gain)) <= sum(rates[name] * room for name, room in rooms.items()))

    def _dwarfs_costs(self, x: Sizes, y: Sizes) -> bool:
        """Such multipliers must cancel, so their rows are independent only by rounding."""
        used = (abs(near(c.cost)) for c in self.model.columns if c.cost and x[c.name])
        cost, most = max([self.usual_cost, *used]), last_half(self.unit)
        return any(
            error * y[row.name] > cost
            for row in self.model.rows
            if most * self.norms[row.name] * y[row.name] > cost
            for _, error in self.entries(row, last_half)
        )

    def dwarfs_sides(self, proof: Certificate) -> bool:
        """The mirror image: such an x must cancel, so its columns are nearly dependent."""
        x, model, size = sizes_of(proof.x), self.model, self.usual_x
        if last_half(self.unit) * max(x.values(), default=_ZERO) <= size:
            return False
        earned = abs(near(proof.objective - model.constant)) if proof.objective else _ZERO
        met: list[Column | Row] = [row for row in model.rows if proof.y.get(row.name)]
        met += [c for c in model.columns if proof.x.get(c.name) in (c.lower, c.upper)]
        for item in met:  # a large side explains a large x, and so does a fence that is worth it
            for reach, admits_zero in self._reaches(item):
                is_fence = admits_zero and _is_bound(item)
                size = max(size, min(reach, earned / self.usual_cost) if is_fence else reach)
        costs = sum(self.of(c.cost, self.usual_cost, last_half) * x[c.name] for c in model.columns)
        return costs > max(earned, size * self.usual_cost) or any(
            error * x[name] > size * self.norms[row.name]
            for row in model.rows
            for name, error in self.entries(row, last_half)
        )

    def _reaches(self, item: Column | Row) -> Iterator[tuple[mpfr, bool]]:
        """The size of x at each side, and whether that side admits x = 0."""
        for side, sign in ((item.lower, 1), (item.upper, -1)):
            if side and not self._is_residue(side):
                size = sign * near(side) / self.norm(item)
                yield abs(size), size < 0


def _is_bound(item: Column | Row) -> bool:
    return isinstance(item, Column) or len(item.coefficients) <= 1
