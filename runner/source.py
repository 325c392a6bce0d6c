"""Opening what is to be run, so that data with no lasting file of their own can be kept with each run."""

import csv
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..schemas.errors import Fault, InputError
from .archive import is_archive, opened, unpacked
from .cell import DATA, Source
from .config import compose
from .data.sources import data_folder
from .data.table import frame_table
from .sweeps.folders import RUN


@contextmanager
def reading(
    given: compose.Source, config_dirs: compose.Folders, frame: pd.DataFrame | None
) -> Iterator[tuple[Source, dict[str, Any] | None]]:
    """The source, and the sender's summary if it is an archive."""
    name, homes, counts, expected = "", [], None, None
    with ExitStack() as stack:
        if isinstance(given, str | os.PathLike):
            name, path = os.fspath(given), Path(os.path.abspath(os.path.expanduser(given)))
            beside = path if os.path.isdir(path) else path.parent
            if is_archive(path):
                given, home, expected = stack.enter_context(unpacked(os.path.expanduser(given)))
                stack.enter_context(data_folder(home))
                homes.append(home)
            else:
                given = stack.enter_context(opened(given))
                homes += [beside / DATA] if os.path.exists(beside / RUN) else []
        if frame is not None:
            counts = stack.enter_context(_written_out(frame))
            homes.append(counts.parent)
        files = [(file, home) for home in homes for file in home.rglob("*") if file.is_file()]
        kept = {file.relative_to(home).as_posix(): file.read_bytes() for file, home in files}
        yield Source(given, config_dirs, name, counts, homes, kept), expected


@contextmanager
def _written_out(frame: pd.DataFrame) -> Iterator[Path]:
    """The file is what is fitted, so the run's scenario.yaml gives the same result without the DataFrame."""
    if not isinstance(frame, pd.DataFrame | pd.Series):
        raise TypeError(f"data is a DataFrame, not {type(frame).__name__}. Give a file as data.file=PATH.")
    with tempfile.TemporaryDirectory(prefix="episweep-") as scratch:
        path = Path(scratch).resolve() / "counts.csv"
        table = frame_table(frame)
        with path.open("w", encoding="utf-8", newline="") as file:
            cells = zip(*(column.to_pylist() for column in table.columns), strict=True)
            csv.writer(file, lineterminator="\n").writerows([table.header, *cells])
        try:
            yield path
        except InputError as error:
            raise InputError(_in_frame(fault, path) for fault in error.faults) from None


def _in_frame(fault: Fault, path: Path) -> Fault:
    place = re.sub(r".*counts\.csv(?=(:\d+)?$)", "DataFrame", fault.place)
    message = fault.message.replace(str(path), path.name).replace(path.name, "the DataFrame")
    return replace(fault, place=place, message=message)
