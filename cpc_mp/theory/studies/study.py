"""`compare`: a grid of problems, algorithms, theta and digits, and the study that it returns."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from cpc_mp.core.clock import seconds_of
from cpc_mp.core.errors import InputError
from cpc_mp.core.files import PathLike
from cpc_mp.core.rationals import Number, exact, whole_number
from cpc_mp.core.text import count_of
from cpc_mp.fields.numbers import decimal_text, fraction_text, shortest_text, shown_text
from cpc_mp.interior.rules.rule import NamedRule, Rule, name_of
from cpc_mp.model.model import Model, require_rational
from cpc_mp.solver.options import Options, refuse_unknown, start_of
from cpc_mp.theory.studies.cell import Cell, Outcome, setting
from cpc_mp.theory.studies.runner import Runner
from cpc_mp.theory.studies.sheet import Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = (
    *("problem", "algorithm", "theta", "dps", "status", "iterations", "centring_steps", "gap"),
    *("dps_used", "objective", "verified", "message", "seconds", "n", "factorisations"),
    *("least_alpha", "proved_alpha", "iteration_bound"),
)
_WORDS = ("problem", "algorithm", "status", "verified")  # aligned left
_LONGEST_EXACT = 14  # characters
_ALWAYS_SHOWN = ("problem", "algorithm", "status", "iterations")
_OF_BOUNDS = ("n", "factorisations", "proved_alpha", "iteration_bound")  # shown on request

Problems = Model | Iterable[Model] | Mapping[str, Model]

_AXES = ("algorithm", "theta", "dps")
_NUMBERS = ("theta", "dps", "d", "h", "gap")


@dataclass(frozen=True, repr=False)
class Study:
    """The runs that `compare` made: their `rows`, and a table and a plot of them."""

    rows: tuple[Outcome, ...]  # by problem, then algorithm, theta and digits

    @property
    def ok(self) -> bool:
        """Whether every run has an answer, and none has failed verification."""
        return all(row.ok for row in self.rows)

    def table(self, format: str = "text", *, times: bool = False, bounds: bool = False) -> str:
        """As "text", "markdown", "csv" or "latex".

        `times` adds each run's seconds, and `bounds` what is proved, which CSV always has.
        """
        return sheet_of(self.rows, format, times, bounds).render(format)

    def plot(self, *, bounds: bool = False) -> "Figure":
        """A matplotlib figure of the iteration counts, with one panel for each problem.

        With `bounds`, they are drawn against n instead, beside the proved bounds.
        """
        from cpc_mp.theory.studies.chart import bounds_chart, iterations_chart

        return (bounds_chart if bounds else iterations_chart)(self.rows)

    def __str__(self) -> str:
        return self.table().rstrip()

    def __repr__(self) -> str:
        return f"<Study: {count_of(len(self.rows), 'run')}>"


def sheet_of(rows: Sequence[Outcome], format: str, times: bool, bounds: bool) -> Sheet:
    is_csv = format == "csv"
    writers = _writers(is_csv, times)
    if not is_csv:
        shown = (name for name in writers if bounds or name not in _OF_BOUNDS)
        writers = {name: writers[name] for name in shown if _is_worth_showing(rows, name)}
        labels = _without_shared_folders({row.problem for row in rows})
        rows = [replace(row, problem=labels[row.problem]) for row in rows]
    lines = [
        ["" if getattr(row, name) is None else write(row) for name, write in writers.items()]
        for row in rows
    ]
    align = "".join("l" if name in _WORDS else "r" for name in writers)
    notes = [f"{row.problem}, {setting(row)}: {row.message}" for row in rows if row.message]
    return Sheet(list(writers), lines, align, notes, labels=list(writers).index("status"))


def _without_shared_folders(labels: set[str]) -> dict[str, str]:
    """Each path by as few of its last parts as tell them all apart."""
    for count in range(1, max((label.count("/") for label in labels), default=0) + 1):
        ends = {k: "/".join(k.split("/")[-count:]) if os.path.isfile(k) else k for k in labels}
        if len(set(ends.values())) == len(labels):
            return ends
    return {label: label for label in labels}


def _is_worth_showing(rows: Sequence[Outcome], column: str) -> bool:
    values = [getattr(row, column) for row in rows]
    if column == "dps_used":
        return any(row.dps_used not in (None, row.dps) for row in rows)
    if column == "centring_steps":
        return any(values)
    is_filled = any(value is not None for value in values)
    return column != "message" and (is_filled or column in _ALWAYS_SHOWN)


def _writers(in_full: bool, times: bool) -> dict[str, Callable[[Any], str]]:
    """How each field is written, where it is not None."""

    def objective(row: Outcome) -> str:
        if row.status == "approximate":
            return (
                decimal_text(row.objective, row.dps_used or 15)
                if in_full
                else shown_text(row.objective)
            )
        exact = fraction_text(row.objective)
        return exact if in_full or len(exact) <= _LONGEST_EXACT else f"~{shown_text(row.objective)}"

    def decimal(name: str, full: int) -> Callable[[Any], str]:
        return lambda row: decimal_text(getattr(row, name), full if in_full else 3)

    special: dict[str, Callable[[Any], str]] = {
        "theta": lambda row: shortest_text(row.theta),
        "gap": decimal("gap", 17),
        "objective": objective,
        "verified": lambda row: "yes" if row.verified else "no",
        "seconds": lambda row: f"{row.seconds:.3f}",
        **{name: decimal(name, 10) for name in ("least_alpha", "proved_alpha")},
    }
    names = (name for name in _COLUMNS if times or name != "seconds")
    return {name: special.get(name, f"{{0.{name}}}".format) for name in names}


class GridOptions(TypedDict, total=False):
    """Those of `solve`, but for its files. The first three take one value or several."""

    algorithm: str | Rule | Iterable[str | Rule] | None
    theta: Number
    dps: int | Iterable[int | None] | None
    beta: str | None
    backend: str | None
    d: Number
    h: Number
    gap: Number
    start: Any
    exact: bool
    max_iterations: int | None
    time_limit: Number


def compare(
    problems: Problems,
    *,
    verify: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    **options: Unpack[GridOptions],
) -> Study:
    """Solve each problem with every combination of `algorithm`, `theta` and `dps`.

    problems: a model, several, or a dict of them by label.
    algorithm, theta, dps: one value or a list. The other options are as in `solve`, for each run.
        An algorithm is a name or a rule.
    verify: also decide the paper's claims on each run of one of its algorithms.
    jobs, executor: that many local processes, or any executor, which is left open.
    checkpoint: a file that keeps the finished runs, so that they are not made again.

    A bad option raises before any run. A run that fails becomes a row that says why.

    >>> study = compare(problem1(), algorithm=["B", "D4"], d=1, gap="5e-6")
    >>> [(row.algorithm, row.status) for row in study.rows]
    [('B', 'optimal'), ('D4', 'optimal')]
    """
    runner = Runner(grid(problems, options, verify), checkpoint)
    runner.run(jobs, executor)
    return Study(runner.rows)


def grid(problems: Problems, options: GridOptions, verify: bool = False) -> list[Cell]:
    """The distinct cells, each with its options checked."""
    refuse_unknown(options, GridOptions)
    common: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    algorithms, *axes = [_axis(common.pop(name, None), name) for name in _AXES]
    if "start" in common:
        common["start"] = start_of(common["start"])
    is_exact, limits = bool(common.pop("exact", True)), _take_limits(common)
    cells = {}
    for (label, model), *values in product(_labelled(problems).items(), _named(algorithms), *axes):
        given = _plain(common | dict(zip(_AXES, values, strict=True)))
        checked = Options.of(model, **given)
        require_rational(model, "compare")
        method = checked.method
        if not (method and method.takes_theta):
            given["theta"] = None  # so that one run serves for every theta
        if method and method.is_primal_dual:
            given["beta"] = None
        if not callable(given["algorithm"]):
            given["algorithm"] = checked.algorithm
        cell = Cell(label, model, given, limits, is_exact, verify)
        cells[label, *cell.checked_options().describe().items()] = cell
    return list(cells.values())


def _axis(values: Any, name: str) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    if not (listed := list(values)):
        raise InputError(f"{name} is an empty list; leave it out for the default")
    return listed


def _named(algorithms: list[Any]) -> list[Any]:
    """Each rule once, with its position added where its name is also another algorithm's."""
    distinct = list({id(item): item for item in algorithms}.values())
    names = [name_of(item) if callable(item) else str(item) for item in distinct]
    uses = Counter(name.lower() for name in names)
    named = []
    for position, (item, name) in enumerate(zip(distinct, names, strict=True), 1):
        label = f"{name} #{position}" if uses[name.lower()] > 1 else name
        named.append(NamedRule(item, label) if callable(item) else item)
    return named


def _plain(options: dict[str, Any]) -> dict[str, Any]:
    """Numbers become fractions now, since an mpmath value would not reach a worker unchanged."""
    return {
        name: exact(value, name) if name in _NUMBERS and value is not None else value
        for name, value in options.items()
    }


def _take_limits(options: dict[str, Any]) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    if "max_iterations" in options:
        limits["max_iterations"] = whole_number(options.pop("max_iterations"), "max_iterations", 0)
    if "time_limit" in options:
        limits["time_limit"] = seconds_of(options.pop("time_limit"))
    return limits


def _labelled(problems: Problems) -> dict[str, Model]:
    """Models go by their names, and by their positions where the names do not tell them apart."""
    if isinstance(problems, Mapping):
        pairs = [(str(label), model) for label, model in problems.items()]
    else:
        is_several = isinstance(problems, Iterable) and not isinstance(problems, str)
        models: list[Any] = list(problems) if is_several else [problems]  # type: ignore[arg-type]
        pairs = [(str(getattr(model, "name", "")), model) for model in models]
    if not pairs:
        raise InputError("there are no problems to compare")
    uses, labelled = Counter(label for label, _ in pairs), {}
    for position, (label, model) in enumerate(pairs, 1):
        if not label or uses[label] > 1:
            while not label or label in uses:
                label = f"{label} #{position}".lstrip()
        labelled[label] = model
    return labelled
