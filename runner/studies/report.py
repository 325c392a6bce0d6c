"""A study's report: what each stage found, in order."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...outputs import findings, words
from ...outputs.cell_table import cell_table
from ...outputs.listing import CellResult, Listing
from ...outputs.page import Cell, Folded, Notes, Remark, Section, Table, write_page
from ...schemas.study import Study
from .tables import Row, columns

STAGES = "stages"  # holds each sweep's own table, dataset and report
_MOST_ROWS, _MOST_COLUMNS = 200, 14


@dataclass(frozen=True)
class StageResult:
    name: str
    rows: list[Row] = field(default_factory=list)
    text: str = ""
    blocks: Sequence[Any] = ()
    cells: Sequence[CellResult] = ()
    has_table: bool = False  # whether STAGE.csv was written
    error: str = ""

    @classmethod
    def of_sweep(
        cls, name: str, rows: list[Row], cells: Sequence[CellResult], listing: Listing
    ) -> "StageResult":
        counts = Counter(cell.status for cell in cells)
        statuses = ", ".join(f"{number} {status}" for status, number in counts.items())
        text = f"{words.count(len(cells), 'cell')}: {statuses}."
        trouble = [
            ("bad", f"{_label(cell)} ({cell.status}):", cell.error) for cell in cells if cell.status != "done"
        ]
        warned, table = findings.warned(listing), cell_table(listing)
        blocks = [
            _link("This stage's own report, with its figures", f"{STAGES}/{name}/report.html"),
            Notes([*trouble, *([("bad", "", warned)] if warned else [])]),
            Folded("The cells", [replace(table, rows=table.rows[:_MOST_ROWS])]),
        ]
        return cls(name, rows, text, blocks, cells)


def _label(cell: CellResult) -> str:
    return ", ".join(words.setting(value) for key, value in cell.swept.items() if key != "stage") or cell.name


def write_study_report(folder: Path, study: Study, results: Sequence[StageResult]) -> None:
    found = [
        (
            "bad" if result.error or any(c.status != "done" for c in result.cells) else "",
            f"{result.name}:",
            text,
        )
        for result in results
        if (text := f"Failed: {result.error}" if result.error else result.text)
    ]
    sections = [Section("What was found", [study.description, Notes(found)])]
    for result in results:
        blocks = [study.stages[result.name].description, result.text, *(result.blocks or _table(result.rows))]
        if result.error:
            blocks.append(Notes([("bad", "Failed:", result.error)]))
        if result.has_table:
            blocks.append(_link(f"{result.name}.csv", f"{result.name}.csv"))
        sections.append(Section(result.name, blocks))
    cells = words.count(sum(len(result.cells) for result in results), "cell")
    write_page(folder / "report.html", study.name, f"{words.count(len(results), 'stage')}, {cells}", sections)


def _link(text: str, path: str) -> Table:
    return Table([], [[Cell(text, link=path)]])


def _table(rows: Sequence[Row]) -> list[Any]:
    names = columns(rows)
    shown = names[:_MOST_COLUMNS]
    numeric = [i for i, name in enumerate(shown) if any(isinstance(row.get(name), float) for row in rows)]
    body = [[_text(row.get(name)) for name in shown] for row in rows[:_MOST_ROWS]]
    cut = len(rows) > _MOST_ROWS or len(names) > _MOST_COLUMNS
    return [rows and Table(shown, body, numeric), cut and Remark("The rest of the table is in its file.")]


def _text(value: Any) -> str:
    return (
        "" if value is None else words.number(value, 4) if isinstance(value, float) else words.setting(value)
    )
