"""The user's guess in each of its forms, as the warm start of a solve."""

import os
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import compress
from operator import is_not
from typing import TYPE_CHECKING, Any, TypeVar

from gmpy2 import mpq

from cpc_mp.core.caching import cached_property
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import exact
from cpc_mp.core.text import quoted
from cpc_mp.core.work import Budget, spend, work_done
from cpc_mp.exact.answer import Answer, indexed_basis, indexed_point
from cpc_mp.exact.program import BASIC, LOWER, Basis, Program
from cpc_mp.exact.simplex.warm_tableau import WarmTableau
from cpc_mp.model.conversion import Conversion
from cpc_mp.model.guess import STATUSES, Guess, NamedBasis, not_in_model
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

if TYPE_CHECKING:
    from cpc_mp.exact.linalg.solve import Solutions

_Item = TypeVar("_Item", Column, Row)

SOURCE = "guess"  # the name of the source that uses a warm start
_SHORT_BITS = 256  # up to this length of a denominator, Python outweighs the arithmetic


class Solved:
    """A program with its basis. The exact tableau is made when a first later solve asks for it."""

    def __init__(
        self,
        program: Program,
        basis: Basis,
        tableau: WarmTableau | None,
        solutions: "Solutions | None",
    ) -> None:
        self.program, self.basis, self.solutions = program, basis, solutions
        if tableau:
            vars(self)["tableau"] = tableau

    @cached_property
    def tableau(self) -> WarmTableau:
        start = work_done()
        tableau = WarmTableau(self.program, self.basis)
        spend(start - work_done())  # or the first solve from here would differ from the second
        return tableau

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()  # it would make a pickle several times as large


@dataclass(frozen=True)
class WarmStart:
    """Where a solve begins, and how long it tries exact pivots from there.

    A result keeps the one that the next solve would begin with. In a chain of results, exact pivots
    may take the work of the first, cold solve.
    """

    basis: Basis | None = None
    x: Sequence[mpq] | None = None  # a point to pick a basis from, if none is given
    priced: frozenset[int] = frozenset()  # the variables with a reduced cost at that point
    is_outdated: bool = False  # whether the model was changed, so that this basis may well fail
    solved: "Solved | None" = None  # if the model still has its matrix, and perhaps more
    changed: tuple[int, ...] = ()  # the variables that are new, or have a new cost or new bounds
    is_cheap_to_factor: bool = False
    cold_work: int = 0
    suits_highs: bool = False  # whether HiGHS found the basis of the cold solve
    bits: float = 0  # the mean length of the denominators in the earlier answer

    def pivot_budget(self, program: Program) -> float:
        """The work that exact pivots may take; 0 if they are not worth beginning."""
        least = Budget.QUICK_PASSES * program.size
        work = max(self.cold_work, least) / max(self.bits / _SHORT_BITS, 1)
        return work if self.is_cheap_to_factor and work >= least else 0

    def after(self, answer: Answer, program: Program, work: int) -> "WarmStart":
        """The warm start that a solve from this one leaves, having taken `work`."""
        suits_highs = self.suits_highs if self.cold_work else answer.source == "highs"
        left = WarmStart(cold_work=self.cold_work or work, suits_highs=suits_highs)
        if answer.program is not program or not answer.basis:
            return left  # the basis belongs to a presolved or auxiliary program
        lengths = [v.denominator.bit_length() for v in (*answer.x, *answer.y) if v]
        left = replace(
            left,
            basis=answer.basis,
            is_cheap_to_factor=answer.is_cheap_to_factor,
            bits=sum(lengths) / max(len(lengths), 1),
        )
        # Where exact pivots go on from this basis, the tableau has x and y, so memory is spared.
        solutions = None if left.pivot_budget(program) else answer.solutions
        return replace(left, solved=Solved(program, answer.basis, answer.tableau, solutions))

    def kept_for(self, earlier: Model, model: Model) -> "tuple[Program, WarmStart] | None":
        """The program and the start, if `model` only changes costs and bounds, or adds to it."""
        solved, n, m = self.solved, len(earlier.columns), len(earlier.rows)
        if not solved or len(model.columns) < n or len(model.rows) < m:
            return None
        columns, rows = _changed(earlier.columns, model.columns), _changed(earlier.rows, model.rows)
        new_columns, new_rows = model.columns[n:], model.rows[m:]
        names = {column.name for column in new_columns}
        if any(column.name != earlier.columns[j].name for j, column in columns.items()) or any(
            row.name != earlier.rows[i].name or not _extends(row, earlier.rows[i], names)
            for i, row in rows.items()
        ):
            return None
        first = 0 if model.maximize != earlier.maximize else n
        items = dict[int, Column | Row](columns) | dict(enumerate(model.columns[first:], first))
        items |= {len(model.columns) + i: row for i, row in rows.items()}
        program = solved.program.with_columns(new_columns, rows) if names else solved.program
        program = program.with_changes(items, model.maximize)
        program = program.with_rows(model.columns, new_rows) if new_rows else program
        sides = [*solved.basis.sides, *[BASIC] * len(new_rows)]
        sides[n:n] = [LOWER] * len(new_columns)
        start = replace(self, basis=Basis(sides), changed=tuple(items))
        return program, replace(start, is_outdated=bool(items or new_rows))

    def moved_to(self, guess: Guess, model: Model, program: Program) -> "WarmStart":
        """The same policy, from the guess's basis or else its point."""
        start = replace(self, basis=None, solved=None)
        rows = list(enumerate(model.rows, program.n))
        if basis := guess.basis:
            new_rows = (v for v, row in rows if row.name not in basis.rows)
            is_new = len(basis.columns) < program.n or not all(map(program.is_free, new_rows))
            return replace(start, basis=indexed_basis(model, basis), is_outdated=is_new)
        if guess.x is None:
            return WarmStart()
        priced = [j for j, c in enumerate(model.columns) if c.name in guess.priced_columns]
        priced += [v for v, row in rows if row.name in guess.priced_rows]
        return WarmStart(x=indexed_point(model, program, guess.x), priced=frozenset(priced))


def _changed(earlier: Sequence[_Item], items: Sequence[_Item]) -> dict[int, _Item]:
    """By place. This is quick where the two share their rows and columns, as copies do."""
    unshared = compress(range(len(earlier)), map(is_not, earlier, items))
    return {k: items[k] for k in unshared if items[k] != earlier[k]}


def _extends(row: Row, earlier: Row, new_names: Set[str]) -> bool:
    return earlier.coefficients == {k: a for k, a in row.coefficients.items() if k not in new_names}


def guess_for(model: Model, given: object) -> Guess:
    """What was given as `guess=`, in the names of the model."""
    if isinstance(given, str | os.PathLike):
        from cpc_mp.formats.solutions.files import read_guess

        return read_guess(given, model)
    if isinstance(given, Guess):
        guess = given
    elif isinstance(given, NamedBasis):
        guess = Guess(basis=_checked(given))
    elif isinstance(given, Mapping):
        guess = Guess(_point(given))
    else:
        raise InputError(
            "guess must be a result, its basis, values by column name or the path of a file, "
            f"not a {type(given).__name__}"
        )
    columns = {column.name for column in model.columns}
    _require_known("column", guess.x or {}, columns)
    if guess.basis:
        _require_known("column", guess.basis.columns, columns)
        rows, known = guess.basis.rows, {row.name for row in model.rows}
        # A loop may drop some of its cuts. With most rows gone, it is another model.
        if len(rows.keys() - known) > max(1, len(rows) // 2):
            _require_known("row", rows, known)
    return guess


def _point(values: Mapping[Any, Any]) -> dict[str, Any]:
    """A key may also be a variable of sympy or PuLP, which prints as its name."""
    convert = Conversion()
    return {
        str(key): exact(value, f"the guess for column {quoted(str(key))}", convert)
        for key, value in values.items()
    }


def _checked(basis: NamedBasis) -> NamedBasis:
    for name, status in (*basis.columns.items(), *basis.rows.items()):
        if status not in STATUSES:
            raise InputError(
                f"the guess for {quoted(str(name))} must be one of {', '.join(STATUSES)}, "
                f"not {quoted(str(status))}"
            )
    return NamedBasis(dict(basis.columns), dict(basis.rows))


def _require_known(kind: str, entries: Mapping[str, Any], known: Set[str]) -> None:
    if not entries.keys() <= known:
        raise InputError(not_in_model(kind, next(str(k) for k in entries if k not in known)))
