"""A table of text in each output format. Every entry is escaped here, and nowhere else."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cpc_mp.base.errors import InputError
from cpc_mp.base.text import csv_text, latex_text, markdown_text, printable, quoted

FORMATS = ("text", "markdown", "csv", "latex")

Line = Sequence[str]


@dataclass(frozen=True)
class Sheet:
    header: Line
    rows: Sequence[Line]
    align: str = ""  # l or r for each column; CSV needs none
    notes: Sequence[str] = ()  # CSV has no place for them

    def render(self, format: str) -> str:
        if format not in FORMATS:
            raise InputError(f"unknown format {quoted(str(format))}: choose {', '.join(FORMATS)}")
        if format == "csv":
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(self._escaped(csv_text))
            return text.getvalue()
        lines = {"text": self._text, "markdown": self._markdown, "latex": self._latex}[format]()
        return "\n".join(lines) + "\n"

    def _escaped(self, escape: Callable[[str], str]) -> list[list[str]]:
        return [[escape(entry) for entry in line] for line in (self.header, *self.rows)]

    def _text(self) -> list[str]:
        from rich.cells import cell_len

        lines = self._escaped(printable)
        widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]

        def padded(entry: str, width: int, side: str) -> str:
            padding = " " * (width - cell_len(entry))
            return entry + padding if side == "l" else padding + entry

        table = ["  ".join(map(padded, line, widths, self.align)).rstrip() for line in lines]
        return [*table, "", *map(printable, self.notes)] if self.notes else table

    def _markdown(self) -> list[str]:
        header, *rows = self._escaped(markdown_text)
        rule = ["---" if side == "l" else "---:" for side in self.align]
        table = [f"| {' | '.join(line)} |" for line in (header, rule, *rows)]
        notes = [f"- {markdown_text(note)}" for note in self.notes]
        return [*table, "", *notes] if notes else table

    def _latex(self) -> list[str]:
        header, *rows = map(_latex_row, self._escaped(latex_text))
        table = [rf"\begin{{tabular}}{{{self.align}}}", r"\hline", header, r"\hline", *rows]
        notes = [line for note in self.notes for line in ("", latex_text(note))]
        return [*table, r"\hline", r"\end{tabular}", *notes]


def _latex_row(line: Line) -> str:
    row = " & ".join(line) + r" \\"
    # Without the braces, the \\ before it would swallow a row's leading star.
    return "{}" + row if row.lstrip().startswith("*") else row
