"""Tables for a page, the terminal and CSV, in which users' text stays text."""

import csv
import io
import math
import re
import shutil
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .files import write_text
from .words import printable


@dataclass(frozen=True)
class Cell:
    """An entry of a table that is more than plain text."""

    text: str = ""
    small: str = ""  # a quieter second line, such as an interval
    link: str = ""  # a path relative to the page
    tone: str = ""  # "good" or "bad"
    share: float | None = None  # from 0 to 1, drawn as a bar behind the text
    shapes: tuple[str, ...] = ()  # outlines of a prior and a posterior, as points in a box of 100 by 24


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    numeric: Sequence[int] = ()  # the columns that are set flush right

    @property
    def cells(self) -> list[list[Cell]]:
        return [[Cell(entry) if isinstance(entry, str) else entry for entry in row] for row in self.rows]

    def text(self) -> str:
        """For the terminal."""
        lines = [[printable(column) for column in self.columns]]
        lines += [[printable(cell.text, 60) for cell in row] for row in self.cells]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(
            "  ".join(
                text.rjust(width) if index in self.numeric else text.ljust(width)
                for index, (text, width) in enumerate(zip(line, widths, strict=True))
            ).rstrip()
            for line in lines
        )


def paragraph(text: str, prefix: str = "") -> str:
    """Folded to the terminal's width."""
    width = min(max(shutil.get_terminal_size((110, 24)).columns, 60), 110)
    return textwrap.fill(
        prefix + printable(text),
        width,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def csv_field(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, so such text gets an apostrophe in front."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, str) and re.match(r"[\t\r]|\s*[=+\-@]", value):
        return value if re.fullmatch(r"-\d+(\.\d+)?(e[+-]?\d+)?", value) else f"'{value}"
    return value


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(csv_field, columns))
    writer.writerows([csv_field(row.get(column)) for column in columns] for row in rows)
    write_text(path, text.getvalue())
