"""The least and the greatest value of each column over the feasible set.

Each solve goes on from the last, and its point settles more than the end that it was for:
- every end that lies on the column's own bound there, and by a ray every end that does not exist;
- that of each column which an equation in two columns ties to this one;
- those of all the columns that have never left a bound, if even their sum cannot.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from cpc_mp.analysis.multipliers import proof_of
from cpc_mp.core.clock import OutOfTime, limited_to, seconds_left
from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import Exact, Number, is_symbolic, whole_number
from cpc_mp.fields.numbers import approximated
from cpc_mp.model.domain import domain_of
from cpc_mp.model.items import Column
from cpc_mp.model.model import Model, derived_model, flag, require_plain
from cpc_mp.processes.pool import MAX_JOBS, executor_for
from cpc_mp.solver.options import not_a_model
from cpc_mp.solver.solve import solve
from cpc_mp.solver.watchers import bar_if

_End = tuple[str, int]  # a column, and which of its two
_Ties = Mapping[str, list[tuple[str, int]]]
_Found = tuple[_End, Exact | None]
_LEAST, _GREATEST = 1, -1  # the cost that finds each
_MOST_PARTS = 16  # into which the columns are split for other processes; each begins afresh
_LONGEST_WAIT = 10**6  # seconds


class Extent(NamedTuple):
    """The least and the greatest value of a column. None is no end."""

    lower: Exact | None
    upper: Exact | None


def variability(
    model: Model,
    columns: Iterable[str] | None = None,
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    highs: bool = True,
    progress: bool = False,
    time_limit: Number = None,
) -> dict[str, Extent]:
    """The exact (lower, upper) of each column over a model's feasible set, with None for no end.

    columns: the names to look at; by default all. For the optima alone, give `face(result).model`.
    jobs, executor: that many local processes, or any executor, which is left open.
    highs, progress: as in `solve`.
    time_limit: seconds, after which `TimeoutError` is raised.

    >>> model = Model([Column("x"), Column("y", lower=1)], [Row("r", {"x": 3, "y": -1}, lower=1)])
    >>> variability(model)["x"]
    Extent(lower=Fraction(2, 3), upper=None)
    """
    if not isinstance(model, Model):
        raise not_a_model(model)
    require_plain(model, "variability")
    domain_of(model)  # which refuses what can only be enclosed
    given = [columns] if isinstance(columns, str) else columns
    chosen = model.columns if given is None else [model.column(str(name)) for name in given]
    names, found = list(dict.fromkeys(column.name for column in chosen)), dict[_End, Exact | None]()
    count, highs = whole_number(jobs, "jobs", 1, MAX_JOBS), flag(highs, "highs")
    with (
        limited_to(time_limit, "the variability was not found"),
        bar_if(flag(progress, "progress")) as bar,
        executor_for(count, executor) as workers,
    ):
        parts = (
            _shared_out(model, names, highs, workers) if workers else _extents(model, names, highs)
        )
        for end, value in parts:
            found[end] = value
            bar.count(len(found), 2 * len(names), "ends")
    return {name: Extent(found[name, _LEAST], found[name, _GREATEST]) for name in names}


def _shared_out(model: Model, names: list[str], highs: bool, workers: Executor) -> Iterator[_Found]:
    size = max(-(-len(names) // _MOST_PARTS), 1)
    futures = [
        workers.submit(_listed, model, names[start : start + size], highs)
        for start in range(0, max(len(names), 1), size)
    ]
    try:
        for future in as_completed(futures, min(seconds_left(), _LONGEST_WAIT)):
            if isinstance(part := future.result(), InputError):
                raise part
            yield from part
    except TimeoutError:
        raise OutOfTime from None
    finally:
        for future in futures:
            future.cancel()


def _listed(model: Model, names: list[str], highs: bool) -> list[_Found] | InputError:
    """For a worker, which would turn an error into one of its own."""
    try:
        return list(_extents(model, names, highs))
    except InputError as error:
        return error


def _extents(model: Model, names: Sequence[str], highs: bool) -> Iterator[_Found]:
    """All the greatest values come first, since neighbours' optima are a few pivots apart."""
    free = [Column(c.name, 0, c.lower, c.upper) if c.cost else c for c in model.columns]
    blank, ties = derived_model(model, free, model.rows, maximize=False), _ties(model)
    pending = dict.fromkeys((name, cost) for cost in (_GREATEST, _LEAST) for name in names)
    resting, aims, last = set(pending), list[_End](), None
    while pending or not last:
        earlier: Mapping[str, Exact] = last.x if last else {}
        costly = (replace(blank.column(name), cost=cost) for name, cost in aims)
        last = solve(blank.with_columns(*costly), guess=last, highs=highs)
        proof = proof_of(last, "the variability")
        if proof.status == "infeasible":
            raise InputError("the model is infeasible, so its columns have no values")
        found: dict[_End, Exact | None] = {}
        for end in pending:
            name, cost = end
            if (value := proof.x[name]) is not earlier.get(name):
                column = blank.column(name)
                near, far = (column.lower, column.upper)[::cost]
                if value != far:
                    resting.discard(end)
                if value == near:
                    found[end] = value
            if proof.ray and cost * approximated(proof.ray[name], 1) < 0:
                found[end] = None
        if proof.status == "optimal" and (len(aims) == 1 or resting.issuperset(aims)):
            found |= {end: proof.x[end[0]] for end in aims}
        for end, value in _with_tied(found, ties, proof.x):
            if end in pending:
                del pending[end]
                yield end, value
        moving = (end for end in pending if end not in resting)
        aims = list(islice(moving, 1)) or list(pending)


def _ties(model: Model) -> _Ties:
    """For each column, those that an equation moves with it (1) or against it (-1)."""
    ties = defaultdict(list)
    for row in model.rows:
        if len(row.coefficients) == 2 and row.lower is not None and row.lower == row.upper:
            (first, a), (second, b) = row.coefficients.items()
            if is_symbolic(a) or is_symbolic(b):
                continue  # it may be zero in disguise
            sign = -1 if (a > 0) == (b > 0) else 1
            ties[first].append((second, sign))
            ties[second].append((first, sign))
    return ties


def _with_tied(
    found: dict[_End, Exact | None], ties: _Ties, x: Mapping[str, Exact]
) -> Iterator[_Found]:
    ends = list(found)
    for name, cost in ends:  # which grows meanwhile
        yield (name, cost), (value := found[name, cost])
        for other, sign in ties.get(name, ()):
            if (end := (other, sign * cost)) not in found:
                found[end] = None if value is None else x[other]
                ends.append(end)
