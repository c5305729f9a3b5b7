"""The counts that Zorkaltsev and Filatov (1998) print, shown only beside those of real runs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import count_of, quoted
from cpc_mp.interior.algorithms import Method
from cpc_mp.interior.backends import BACKENDS, backend_class
from cpc_mp.model.model import Model
from cpc_mp.model.problems import problem1, problem2, problem3, problem4, problem5
from cpc_mp.theory.studies.cell import Cell, Outcome
from cpc_mp.theory.studies.sheet import Sheet
from cpc_mp.theory.studies.study import grid

DEFAULT_DPS = 50
_CSV_HEADER = (
    *("algorithm", "column", "problem", "size", "d", "gap", "theta", "status", "iterations"),
    *("published", "difference", "centring_steps", "verified", "message"),
)

Outcomes = Mapping[Cell, Outcome]


class TableColumn(NamedTuple):
    model: Callable[[], Model]
    d: str
    gap: str = "5e-6"
    thetas: tuple[str, ...] = ("0.5", "0.9")  # for all but A and E


COLUMNS = {
    1: TableColumn(problem1, "1"),
    2: TableColumn(problem2, "256"),
    3: TableColumn(partial(problem5, 5), "256"),
    4: TableColumn(problem3, "1.2^18"),
    5: TableColumn(partial(problem5, 18), "1e6", gap="1e-3"),
    6: TableColumn(partial(problem4, 18), "1e6"),
    7: TableColumn(partial(problem4, 99), "1.2^100", thetas=("0.9",)),
}
ROWS = ("A", "B", "C2", "D2", "C4", "D4", "C8", "D8", "Cinf", "Dinf", "E")

_COUNTS = {
    "A": "90 218 278 258 730 805 2174",
    "B": "38/30 113/87 158/119 154/117 459/342 507/380 1093",
    "C2": "28/20 50/37 85/63 82/59 260/189 240/170 501",
    "D2": "16/12 42/33 57/44 55/43 157/120 123/95 193",
    "C4": "25/17 45/29 62/45 50/42 119/101 110/79 142",
    "D4": "14/11 34/27 39/30 34/26 82/64 79/61 95",
    "C8": "24/12 45/32 57/39 46/33 105/78 89/63 87",
    "D8": "13/11 31/24 33/25 27/21 62/48 64/49 68",
    "E": "16 35 36 30 62 66 84",
}


def published_counts(algorithm: str, column: int) -> dict[str | None, int | None]:
    """By each theta of the table's entry. The paper has no counts for the Chebyshev norm."""
    thetas = {"A": ("0.5",), "E": (None,)}.get(algorithm, COLUMNS[column].thetas)
    if algorithm not in _COUNTS:
        return dict.fromkeys(thetas)
    counts = _COUNTS[algorithm].split()[column - 1].split("/")
    return dict(zip(thetas, map(int, counts), strict=True))


class Entry(NamedTuple):
    algorithm: str
    column: int
    theta: str | None
    published: int | None
    cell: Cell

    def difference(self, outcome: Outcome) -> int | None:
        if self.published is None or not _has_count(outcome) or outcome.iterations is None:
            return None
        return outcome.iterations - self.published

    def is_far(self, outcome: Outcome) -> bool:
        """Whether the count misses the published one by more than 4 and more than 1%."""
        miss = abs(self.difference(outcome) or 0)
        return miss > 4 and 100 * miss > (self.published or 0)


class PaperTable:
    def __init__(
        self,
        rows: Sequence[str] = (),
        columns: Sequence[str] = (),
        dps: Any = None,
        backend: str | None = None,
        verify: bool = False,
    ) -> None:
        """No rows, or no columns, means all of them."""
        self._algorithms = _chosen(rows, ROWS, "row")
        self._columns = [int(k) for k in _chosen(columns, list(map(str, COLUMNS)), "column")]
        self._models = {column: COLUMNS[column].model() for column in self._columns}
        common: Any = {"backend": backend, "exact": False}
        is_fixed = backend in BACKENDS and backend_class(backend).fixed_dps
        common["dps"] = DEFAULT_DPS if dps is None and not is_fixed else dps
        self.entries = []
        for column, model in self._models.items():
            options = common | {"d": COLUMNS[column].d, "gap": COLUMNS[column].gap}
            for name in self._algorithms:
                for theta, count in published_counts(name, column).items():
                    (cell,) = grid(model, options | {"algorithm": name, "theta": theta}, verify)
                    if name == "E":
                        as_published = replace(Method.named(name), has_true_gap=False)
                        cell = replace(cell, options=cell.options | {"algorithm": as_published})
                    self.entries.append(Entry(name, column, theta, count, cell))

    @property
    def cells(self) -> list[Cell]:
        return [entry.cell for entry in self.entries]

    def agrees(self, outcomes: Outcomes) -> bool:
        return all(
            row.ok and _has_count(row) and not entry.is_far(row)
            for entry, row in self._finished(outcomes)
        )

    def sheet(self, outcomes: Outcomes, format: str) -> Sheet:
        """CSV has a line for each finished run. The others have the paper's layout."""
        if format == "csv":
            lines = [self._csv_line(entry, row) for entry, row in self._finished(outcomes)]
            return Sheet(_CSV_HEADER, lines)
        header = ["column", "", *map(str, self._columns)]
        lines = [
            [
                "problem",
                "",
                *(model.name.removeprefix("problem") for model in self._models.values()),
            ],
            ["size", "", *map(self._size, self._columns)],
        ]
        for name in self._algorithms:
            row = [entry for entry in self.entries if entry.algorithm == name]
            groups = [[entry for entry in row if entry.column == k] for k in self._columns]
            ours = [[_count(e, outcomes.get(e.cell)) for e in group] for group in groups]
            lines.append([name, "run", *map("/".join, ours)])
            if groups[0][0].published is not None:
                lines.append(
                    ["", "paper", *("/".join(str(e.published) for e in g) for g in groups)]
                )
        align = "ll" + "r" * len(self._columns)
        return Sheet(header, lines, align, self._notes(outcomes), labels=2)

    def _finished(self, outcomes: Outcomes) -> list[tuple[Entry, Outcome]]:
        return [(entry, outcomes[entry.cell]) for entry in self.entries if entry.cell in outcomes]

    def _size(self, column: int) -> str:
        """Of the extended problem, as in the paper."""
        model = self._models[column]
        return f"{len(model.rows) + 1}x{len(model.columns) + 2}"

    def _csv_line(self, entry: Entry, row: Outcome) -> list[str]:
        column, verified = COLUMNS[entry.column], {True: "yes", False: "no", None: None}
        values = (
            *(entry.algorithm, entry.column, row.problem, self._size(entry.column), column.d),
            *(column.gap, entry.theta, row.status, row.iterations, entry.published),
            *(entry.difference(row), row.centring_steps, verified[row.verified], row.message),
        )
        return ["" if value is None else str(value) for value in values]

    def _notes(self, outcomes: Outcomes) -> list[str]:
        finished = self._finished(outcomes)
        notes = [
            "Iterations at theta = 0.5/0.9.",
            "A runs at 0.5, the rest of column 7 at 0.9, and E has no theta.",
            "Published counts: Zorkaltsev and Filatov (1998).",
        ]
        compared = [(e, row) for e, row in finished if e.difference(row) is not None]
        if compared:
            same = sum(entry.difference(row) == 0 for entry, row in compared)
            far = sum(entry.is_far(row) for entry, row in compared)
            notes.append(
                f"Of {count_of(len(compared), 'count')} compared: {same} equal, "
                f"{len(compared) - same - far} more within max(4, 1%), {far} beyond that"
                + (" (marked !)." if far else ".")
            )
        if any(row.verified is not None for _, row in finished):
            verified = sum(row.verified is True for _, row in finished)
            notes.append(f"Verified: {verified} of {count_of(len(finished), 'run')}.")
        if len(finished) < len(self.entries):
            notes.append(f"Not finished (?): {count_of(len(self.entries) - len(finished), 'run')}.")
        for entry, row in finished:
            steps = count_of(row.centring_steps, "centring step") if row.centring_steps else ""
            if remark := "; ".join(filter(None, (steps, row.message))):
                theta = f", theta {entry.theta}" if entry.theta else ""
                notes.append(f"{entry.algorithm}, column {entry.column}{theta}: {remark}.")
        return notes


def _has_count(outcome: Outcome) -> bool:
    """Whether the run stopped at the gap, as the paper's did. Any other count is not comparable."""
    return outcome.status == "approximate"


def _count(entry: Entry, outcome: Outcome | None) -> str:
    if outcome is None:
        return "?"
    if not _has_count(outcome):
        return "failed"
    return f"{outcome.iterations}!" if entry.is_far(outcome) else str(outcome.iterations)


def _chosen(names: Sequence[str], known: Sequence[str], kind: str) -> list[str]:
    """In the table's own order."""
    wanted = {name.upper().replace("_", ""): name for name in names}
    for key, name in wanted.items():
        if key not in map(str.upper, known):
            raise InputError(f"the table has no {kind} {quoted(name)}: choose {', '.join(known)}")
    return [name for name in known if not wanted or name.upper() in wanted]
