"""A user's own tables of ages and curves."""

import datetime as dt
import itertools

import numpy as np

from ...schemas import limits
from ...schemas.curves import Column
from ...schemas.data import Data
from ...schemas.region import Region
from .bands import band_ages
from .cells import NO_DAY, dated_values, is_total, quoted, read_days, read_numbers, refuse_cells
from .extract import Figures, iso, one_a_day
from .layout import date_column, date_keys, region_columns, text_columns
from .ledger import Ledger
from .names import fold
from .numbers import is_number
from .rows import select_rows
from .table import Table, read_table

AGES = ("age", "ages", "agegroup", "ageband", "agerange", "agegrp", "band", "group")
PEOPLE = ("population", "people", "persons", "pop", "total", "count", "value", "n", "share")
SEXES = {"m", "f", "male", "female", "males", "females", "men", "women"}


def _own_rows(
    table: Table, taken: list[int], counted: np.ndarray, region: Region, ledger: Ledger
) -> np.ndarray:
    """The region's rows of a table of many regions, or all rows of a table of one."""
    text = text_columns(table, [n for n in range(len(table.header)) if n not in taken])
    levels = region_columns(table, region.name, text)
    return select_rows(table, levels, counted, region, Data(), ledger).parts[0]


def read_ages(path: str, region: Region, ledger: Ledger) -> tuple[list[int], np.ndarray]:
    table = read_table(ledger.read(path, "region.ages.file"), AGES)
    heads = [fold(head) for head in table.header]
    age = next((heads.index(name) for name in AGES if name in heads), 0)
    columns = [heads.index(name) for name in PEOPLE if name in heads][:1]
    columns = columns or [n for n, head in enumerate(heads) if head in SEXES]
    if not columns and len(columns := [n for n, head in enumerate(heads) if head and n != age]) != 1:
        raise table.refuse("E403", "no column of people was found", "Head the columns age and population.")
    bands, codes = table.labels(age)
    banded = np.array([bool(band_ages(label)) for label in bands])[codes]
    rows = _own_rows(table, [age, *columns], banded, region, ledger)
    labels = dict(zip(rows.tolist(), table.cells(age, rows), strict=True))
    numbers = dict(zip(rows.tolist(), map(is_number, table.cells(columns[0], rows)), strict=True))
    ages = {row: found for row, label in labels.items() if (found := band_ages(label))}
    unstated = ("allages", "unknown", "notstated", "agenotstated")
    faulty = [
        (row, f"{quoted(label)} is not an age band")
        for row, label in labels.items()
        if numbers[row] and row not in ages and not is_total(label) and fold(label) not in unstated
    ]
    refuse_cells(
        table, faulty, "Write 0-4 or 80+, or each band's youngest age. A spreadsheet turns 5-9 into a date."
    )
    order = sorted(ages, key=lambda row: ages[row][0])
    if not order or ages[order[0]][0] != 0 or len(order) > 10 * limits.AGE_BANDS:
        raise table.refuse("E408", "the age bands do not start at 0", "Give every age a band.")
    for row, following in itertools.pairwise(order):
        (youngest, oldest), next_youngest = ages[row], ages[following][0]
        if next_youngest == youngest or (oldest is not None and next_youngest - oldest not in (0, 1)):
            message = f"the band '{labels[following]}' does not follow on from '{labels[row]}'"
            raise table.refuse("E408", message, "Give every age exactly one row.", following)
    people = np.zeros(len(order))
    for n in columns:
        people += read_numbers(table, table.cells(n, order), order, f"column '{table.header[n]}'", None, True)
    faulty = [
        (row, f"the band '{labels[row]}' has no number")
        for row, x in zip(order, people, strict=True)
        if not x >= 0
    ]
    refuse_cells(table, faulty, "Give each band its people, 0 or more.")
    return [ages[row][0] for row in order], people


def read_curve(
    name: str, curve: Column, region: Region, start: dt.date, days: int, ledger: Ledger
) -> np.ndarray:
    key = f"curves.{name}"
    table = read_table(ledger.read(curve.file, f"{key}.file"), date_keys(curve.date_column))
    dates, column = (
        date_column(table, curve.date_column, f"{key}.date_column"),
        table.column(curve.column, f"{key}.column"),
    )
    labels, codes = table.labels(dates)
    row_days = read_days(table, labels, curve.date_order, f"{key}.date_order", codes)[codes]
    rows = _own_rows(table, [dates, column], row_days != NO_DAY, region, ledger)
    rows, values = dated_values(table, rows, dates, row_days, column, None, whole=False)
    given = one_a_day(table, None, Figures(row_days[rows], values, rows), None)
    wanted = start.toordinal() + np.arange(days)
    if not len(given.days):
        raise table.refuse(
            "E407", f"column '{curve.column}' holds no numbers", "Check the column.", key=f"{key}.column"
        )
    if given.days[0] > wanted[0] or (given.days[-1] < wanted[-1] and curve.fill == "linear"):
        span = f"from {iso(given.days[0])} to {iso(given.days[-1])}"
        message = f"The curve {name} is given {span}, and is held level outside those dates."
        ledger.notice("curve_extended", message)
    if curve.fill == "linear":
        return np.interp(wanted, given.days, given.values)
    return given.values[np.maximum(np.searchsorted(given.days, wanted, side="right") - 1, 0)]
