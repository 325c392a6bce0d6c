"""Analysis steps: what a study does with its results between sweeps.

A kind of step is a module of this package, named in `KINDS`, that holds
    class Settings(Section)    its keys in the study's file
    def run(step: Step, settings: Settings) -> Finding
The module is imported before anything is fitted, so it imports what is slow inside `run`. It raises
InputError for a fault of the study or its tables.
"""

import importlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any

import pandas as pd
from pydantic import AfterValidator

from ..tables import Row, Tables, columns, need_column

# A study can run these and nothing else.
KINDS = {
    "select": "select",
    "score": "score",
    "extract": "extract",
    "undercount": "undercount",
    "compare": "compare",
    "map": "map",
    "total": "total",
}


class FileName(str):
    pass


class TableName(str):
    pass


# For settings. Both are checked before anything is fitted, and a File arrives as an absolute path.
File = Annotated[str, AfterValidator(FileName)]
OtherTable = Annotated[str, AfterValidator(TableName)]


@dataclass(frozen=True)
class Step:
    name: str  # of the stage
    folder: Path  # of the study
    rows: list[Row]  # of `from`, after `where`; None stands for an empty entry
    tables: Tables  # the declared ones and those of all earlier stages

    def frame(self, *needed: str, table: str | None = None) -> pd.DataFrame:
        """The step's rows, or another table's, which must have the columns `needed`."""
        rows = self.rows if table is None else self.tables[table]
        for column in needed:
            need_column(rows, column)
        return pd.DataFrame(rows, columns=columns(rows) or list(needed))

    def runs(self, table: str | None = None) -> Iterator[tuple[Row, Path]]:
        """The rows of a sweep that have a result, each with its run's folder."""
        rows = self.rows if table is None else self.tables[table]
        need_column(rows, "cell")
        yield from ((row, self.folder / row["cell"]) for row in rows if row.get("status") == "done")

    def figure(self, name: str = "") -> Path:
        """Where to save a figure."""
        (self.folder / "figures").mkdir(exist_ok=True)
        return self.folder / "figures" / f"{self.name}{'_' if name else ''}{name}.png"


@dataclass(frozen=True)
class Finding:
    table: pd.DataFrame | list[Row] | None = None  # becomes STAGE.csv, and later stages can read it
    blocks: Sequence[Any] = ()  # for the report (see outputs/page.py); by default, the table
    text: str = ""  # for the terminal, and the top of the report


def module_of(kind: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{KINDS[kind]}")
