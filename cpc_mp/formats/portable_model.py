"""Recasts a model in the names, rows and numbers that all solvers read, with notes on the way back.

Every step keeps the feasible values of the model's columns, and the objective's value at each.
"""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, NamedTuple

from gmpy2 import mpz, remove

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_DIGITS, MAX_EXPONENT
from cpc_mp.core.rationals import is_symbolic
from cpc_mp.core.text import quoted
from cpc_mp.fields.interval import Interval
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.formats.draft import MINUS_ONE, ONE, ZERO
from cpc_mp.formats.kinds import Format
from cpc_mp.formats.lp import constants, tokens
from cpc_mp.formats.mps import fields
from cpc_mp.formats.round_trip import note
from cpc_mp.model.for_all import ForAll
from cpc_mp.model.items import Column, Row, unchecked_row
from cpc_mp.model.model import (
    Model,
    is_plain,
    parameter_of,
    renamed,
    strict_sides_of,
    symbolic_data,
)

Kind = Literal["column", "row"]
KINDS: tuple[Kind, Kind] = ("column", "row")

_MOST_LEADING_ZEROS = 5
_LARGEST_WHOLE_SCALE = 100  # a larger one can shrink a dual below other solvers' tolerances
_LARGEST_SCALED = 10**9
_LONGEST_SCALE = 10**200  # GLPK and Gurobi take 255 characters in a number

_LONGEST_NAME = 255  # bytes
_LONGEST_SHARED_NAME = 100  # so that two fit in a line of SoPlex's
_LONGEST_STAND_IN = 40
# CPLEX takes e1 for an exponent, and some readers take inflow for a number. Clp keeps 100 letters.
_LP_NAME = re.compile(r"(?!e(?![a-df-z_])|inf|nan)[a-z_]\w{0,99}", re.ASCII | re.I)
_LP_KEYWORDS = tokens.RESERVED | {"bins", "gens", "ints", "pwl", "range", "subjectto", "suchthat"}


def numeral(value: Fraction) -> str:
    """A large number never gets an exponent, which could make it an infinite bound."""
    if isinstance(value, Interval):
        return f"{numeral(value.middle)} +/- {numeral(value.radius)}"
    if is_symbolic(value):
        from cpc_mp.fields import spelling, sympy_numbers

        return spelling.text(sympy_numbers.from_sympy(value), for_lp=True)
    text = _decimal(value)
    if text is None or len(text) > MAX_DIGITS:
        text = fraction_text(value)
    if len(text) > MAX_DIGITS:
        raise InputError(f"{quoted(text)} is longer than the limit of {MAX_DIGITS:,} digits")
    return text


def _decimal(value: Fraction) -> str | None:
    numerator, denominator = mpz(value.numerator), mpz(value.denominator)
    if denominator == 1:
        return str(numerator)
    odd, twos = remove(denominator, 2)
    rest, fives = remove(odd, 5)
    if rest != 1:
        return None
    places = max(twos, fives)
    sign = "-" if numerator < 0 else ""
    digits = str(abs(numerator) * mpz(10) ** places // denominator)
    zeros = places - len(digits)
    if _MOST_LEADING_ZEROS < zeros < MAX_EXPONENT:
        return f"{sign}{digits[0]}.{digits[1:]}".rstrip(".") + f"e-{zeros + 1}"
    digits = digits.rjust(places + 1, "0")
    return f"{sign}{digits[:-places]}.{digits[-places:]}"


def _scale(values: list[Fraction]) -> Fraction | None:
    """A factor that makes decimals of them all, or None if those would be too long to read."""
    if any(map(is_symbolic, values)):
        return None
    odd, denominators = 1, {value.denominator for value in values}
    for denominator in denominators:
        if 10**18 % denominator:
            odd = math.lcm(odd, int(remove(remove(denominator, 2)[0], 5)[0]))
            if odd > _LONGEST_SCALE:
                return None
    if odd == 1:
        return ONE
    whole = math.lcm(*denominators)
    if whole <= _LARGEST_WHOLE_SCALE and whole * max(map(abs, values)) < _LARGEST_SCALED:
        return Fraction(whole)
    return Fraction(odd, 10 ** (len(str(odd)) - 1))


def _needs_row(value: Fraction | None) -> bool:
    """Whether it is a fraction that only the scaling of a row can make a decimal."""
    return value is not None and _scale([value]) not in (None, ONE)


def is_free(row: Row) -> bool:
    return row.lower is None and row.upper is None


def is_ranged(row: Row) -> bool:
    return row.lower is not None and row.upper is not None and row.lower != row.upper


def _is_crossed(item: Column | Row) -> bool:
    lower, upper = item.lower, item.upper
    return isinstance(lower, Fraction) and isinstance(upper, Fraction) and lower > upper


def fits_mps(name: str) -> bool:
    is_word = name.isprintable() and " " not in name and name[0] not in "*$'\""
    is_word = is_word and len(name.encode()) <= _LONGEST_NAME
    return is_word and name.upper().rstrip("'\"") not in fields.RESERVED


def _suits_all_in_mps(name: str) -> bool:
    """Gurobi's solutions lose all names if one has a colon."""
    return fits_mps(name) and len(name.encode()) <= _LONGEST_SHARED_NAME and ":" not in name


def _fits_lp(name: str) -> bool:
    return bool(_LP_NAME.fullmatch(name)) and name.lower() not in _LP_KEYWORDS


def _stand_in(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "_", name[:_LONGEST_STAND_IN])


class Part(NamedTuple):
    """What an added row or column stands for: bounds of a column or a row, or a row's activity."""

    kind: Kind
    owner: str
    sides: tuple[str, ...] = ()  # those that an added row holds


class PortableModel:
    """A model as its file has it. A name means the same thing in the files of both formats."""

    def __init__(self, model: Model, file_format: Format) -> None:
        self.format, self.maximize = file_format, model.maximize
        self._taken = {column.name for column in model.columns} | {row.name for row in model.rows}
        self._uses: dict[str, int] = {}
        self.notes: list[str] = []
        parameter, self.has_formulas = parameter_of(model), bool(symbolic_data(model))
        self._symbols = {*filter(None, [parameter]), *(each.t for each in model.for_all)}
        self._taken |= self._symbols | {each.name for each in model.for_all}
        self.is_plain, self.for_all = is_plain(model), dict[str, ForAll]()
        self.notes += [constants.STRICT_NOTE] * bool(strict_sides_of(model))
        if self.has_formulas:
            self.notes.append(constants.NOTE + (f" in {parameter}" if parameter else ""))
        self.name = self._model_name(model.name)
        self.written = self._names(model)  # by kind, then by the model's name
        self.added: dict[Kind, dict[str, Part | None]] = {"column": {}, "row": {}}
        self.objective = self.fresh_name("obj")
        plain = renamed(model, *self.written.values())
        self.columns, self.rows = list(plain.columns), list(plain.rows)
        self.sum: tuple[str, str] | None = None  # the column and the row that hold costs
        self._move_constant(model.constant)
        if not self.is_plain:  # no other solver reads it, so it needs no more recasting
            self.for_all = {each.name: each for each in plain.for_all}
            self.rows += [each.row for each in plain.for_all]
            return
        self._move_costs()
        self.columns = [self._with_plain_bounds(column) for column in self.columns]
        if all(map(is_free, self.rows)):  # GLPK and QSopt_ex need a row
            self.rows.append(Row(self._add("row", "spare"), {}, lower=0))
            self.notes += note("empty", self.rows[-1].name)
        self.rows = [part for row in self.rows for part in self._parts(self._scaled(row))]

    def fresh_name(self, wish: str) -> str:
        """`wish`, numbered if a row or column has that name."""
        name = wish
        while name in self._taken:
            self._uses[wish] = self._uses.get(wish, 1) + 1
            name = f"{wish}_{self._uses[wish]}"
        self._taken.add(name)
        return name

    def _lp_name(self, wish: str) -> str:
        return self.fresh_name(wish if _fits_lp(wish) else f"_{wish}")

    def _add(self, kind: Kind, wish: str, part: Part | None = None) -> str:
        name = self._lp_name(wish)
        self.added[kind][name] = part
        return name

    def _model_name(self, name: str) -> str:
        if re.fullmatch(r"[\w.-]{1,60}", name):
            return name
        written = _stand_in(name) or "model"
        self.notes += note("model", written, name)
        return written

    def _names(self, model: Model) -> dict[Kind, dict[str, str]]:
        """Both formats' stand-ins are chosen, since a solution does not say which file it is for.

        Saved bases hold those of MPS without a note, so their order of choice must stay.
        """
        names: list[tuple[Kind, str]] = [("column", column.name) for column in model.columns]
        names += [("row", row.name) for row in model.rows]
        names += [("row", each.name) for each in model.for_all]
        chosen: dict[tuple[Kind, str], str] = {}
        for may_stay in (fits_mps, _suits_all_in_mps):
            for kind, name in names:
                if (kind, name) in chosen or may_stay(name):
                    continue
                wish = _stand_in(name)
                chosen[kind, name] = self.fresh_name(wish if fits_mps(wish) else f"_{wish}")
        self._bases: dict[tuple[Kind, str], str] = {}  # from which added names are made
        written: dict[Kind, dict[str, str]] = {"column": {}, "row": {}}
        for kind, name in names:
            in_mps = chosen.get((kind, name), name)
            in_lp = (
                in_mps
                if _fits_lp(in_mps) and in_mps not in self._symbols
                else self._lp_name(_stand_in(name))
            )
            spelled = written[kind][name] = in_lp if self.format == "lp" else in_mps
            if spelled != name:
                self.notes += note(kind, spelled, name)
            if spelled != in_lp:
                self._bases[kind, spelled] = in_lp
        return written

    def _base(self, kind: Kind, written: str) -> str:
        return _stand_in(self._bases.get((kind, written), written))

    def _move_constant(self, constant: Fraction) -> None:
        """Solvers disagree on a constant, but not on a fixed column. Some need a column anyway."""
        if constant or not self.columns:
            self.columns.append(Column(self._add("column", "constant"), constant, 1, 1))
            self.notes += note("constant", self.columns[-1].name)

    def _move_costs(self) -> None:
        """Scaling the objective would change the optimum, so a row sums its fractions."""
        costs = {column.name: column.cost for column in self.columns if _needs_row(column.cost)}
        if not costs or not _scale(list(costs.values())):
            return
        total, row = self.sum = self._add("column", "obj_part"), self._add("row", "obj_sum")
        self.columns = [
            Column(c.name, 0, c.lower, c.upper) if c.name in costs else c for c in self.columns
        ]
        self.columns.append(Column(total, 1, None, None))
        self.rows.append(Row(row, costs | {total: MINUS_ONE}, 0, 0))
        self.notes += note("cost", row, total)

    def _with_plain_bounds(self, column: Column) -> Column:
        """A row takes the bounds that are fractions or crossed, and whole ones stay outside."""
        name, lower, upper = column.name, column.lower, column.upper
        moved = {}
        if lower is not None and _needs_row(lower):
            moved["lower"], lower = lower, Fraction(math.floor(lower))
        if upper is not None and (_needs_row(upper) or _is_crossed(column)):
            moved["upper"], upper = upper, None if _is_crossed(column) else math.ceil(upper) * ONE
        if not moved:
            return column
        part = Part("column", name, tuple(moved))
        row = self._add("row", f"{self._base('column', name)}_bound", part)
        self.rows.append(Row(row, {name: 1}, moved.get("lower"), moved.get("upper")))
        self.notes += note("bound", row, name)
        return Column(name, column.cost, lower, upper)

    def _scaled(self, row: Row) -> Row:
        sides = row.lower, row.upper
        scale = _scale([*row.coefficients.values(), *filter(None, sides)])
        if scale is None or scale == 1:
            return row
        self.notes += note("scale", row.name, numeral(scale))
        entries = {name: scale * value for name, value in row.coefficients.items()}
        return unchecked_row(row.name, entries, *(side and scale * side for side in sides))

    def _parts(self, row: Row) -> Iterable[Row]:
        """LP has no free row or range that all solvers read, and MPS no crossed range."""
        name, entries = row.name, row.coefficients
        if is_free(row) and self.format == "lp":
            value = self._add("column", f"{self._base('row', name)}_value", Part("row", name))
            self.columns.append(Column(value, 0, None, None))
            self.notes += note("free", name, value)
            return [Row(name, {**entries, value: MINUS_ONE}, ZERO, ZERO)]
        if is_ranged(row) and (self.format == "lp" or _is_crossed(row)):
            other = self._add(
                "row", f"{self._base('row', name)}_upper", Part("row", name, ("upper",))
            )
            self.notes += note("join", name, other)
            return [Row(name, entries, lower=row.lower), Row(other, entries, upper=row.upper)]
        return [row]
