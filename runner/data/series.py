"""From a scenario's `data` to its series: which file holds each one."""

import re
from pathlib import Path

from ...schemas.data import Data
from ...schemas.errors import Fault, InputError, suggest
from ...schemas.region import Region
from . import india
from .extract import series_of_file
from .layout import SERIES, VALUES, date_keys
from .ledger import Content, Ledger
from .names import HERE, fold
from .reader import Reader, Series
from .sources import read_published
from .table import Table, read_table

JHU_WORDS = {"cases": "confirmed", "deaths": "deaths", "recovered": "recovered"}
_JHU_FILE = re.compile(r"(time_series_covid19_)(confirmed|deaths|recovered)(_.*)")
_ONE_FILE = {"owid": "owid/owid-covid-data.csv", "who": "who/WHO-COVID-19-global-data.csv"}


def read_series(names: list[str] | None, data: Data, region: Region, ledger: Ledger) -> dict[str, Series]:
    """The series named; or with None, whichever of the usual ones and those in the config are there."""
    if not data.file and not data.source:
        raise InputError(
            Fault("E202", "the scenario names no counts", "data", "Give data.file or data.source.")
        )
    declared = [name for name in data.columns if name not in ("date", "region", "value")]
    declared += list(data.file) if isinstance(data.file, dict) else []
    readers: dict[str, Reader] = {}
    found: dict[str, Series] = {}
    faults: list[Fault] = []
    absent: list[Fault] = []
    for name in dict.fromkeys([*SERIES, *declared]) if names is None else names:
        try:
            table, whole_file = _table_of(name, data, region, ledger)
            if table.origin.sha256 not in readers:
                readers[table.origin.sha256] = Reader(table, data, region, ledger)
            reader = readers[table.origin.sha256]
            # A column headed "count" can only be meant as the one series that is wanted.
            unnamed = names == [name] and not series_of_file(table.origin.name)
            unnamed = unnamed and any(fold(head) in VALUES for head in table.header)
            found[name] = reader.read(name, whole_file or unnamed)
        except InputError as error:
            optional = names is None and name not in declared and _is_absent(error, found)
            (absent if optional else faults).extend(error.faults)
    if faults or (absent and not found):
        raise InputError(faults or absent)
    return found


def _is_absent(error: InputError, found: dict) -> bool:
    return all(
        fault.code in ("E403", "E407") or (found and fault.code in ("E401", "E406")) for fault in error.faults
    )


def jhu_file(path: str | Path, series: str) -> Path | None:
    """JHU publishes a file for each series. Any one of them, or their folder, leads to the others."""
    path = Path(path)
    if path.is_dir():
        path = path / "time_series_covid19_confirmed_global.csv"
    if series in JHU_WORDS and (named := _JHU_FILE.fullmatch(path.name)) and path.is_file():
        return path.with_name(named[1] + JHU_WORDS[series] + named[3])
    return None


def _table_of(series: str, data: Data, region: Region, ledger: Ledger) -> tuple[Table, bool]:
    """The table that holds a series, and whether it is known to hold nothing else."""
    if isinstance(data.file, dict) and data.file:
        if series not in data.file:
            hint = f"Add data.file.{series}. {suggest(series, data.file, ' ')}"
            raise InputError(Fault("E403", f"no file is given for {series}", "data.file", hint.strip()))
        content = ledger.read(data.file[series], f"data.file.{series}")
    elif isinstance(data.file, str) and data.file:
        content = ledger.read(jhu_file(data.file, series) or data.file, "data.file")
    else:
        content = _published(series, data, region, ledger)
    table = read_table(content, date_keys(data.columns.get("date")), data.sheet, data.encoding)
    return table, isinstance(data.file, dict) or series_of_file(Path(content.name).name) == series


def _published(series: str, data: Data, region: Region, ledger: Ledger) -> Content:
    if data.source == "jhu_india_early":
        return ledger.read(HERE / "jhu_india_early.csv", "data.source", installed=True)
    if data.source == "jhu":
        name = f"jhu/time_series_covid19_{JHU_WORDS.get(series, 'confirmed')}_global.csv"
    elif data.source == "covid19india":
        name = india.counts_file(region, ledger)
    else:
        name = _ONE_FILE[str(data.source)]
    return read_published(name, "data.source", ledger)
