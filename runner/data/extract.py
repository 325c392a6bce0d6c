"""Taking one series out of a table, as a number for each date."""

import datetime as dt
import re
from dataclasses import dataclass, replace

import numpy as np

from ...schemas import limits
from ...schemas.data import Data
from ...schemas.errors import InputError, suggest
from .cells import DATE_HINT, NO_DAY, dated_values, is_total, read_days, read_numbers
from .layout import SERIES, VALUES, Layout, qualifier, says
from .names import fold, matches
from .rows import holding, listed, present
from .table import Table


@dataclass(frozen=True)
class Spot:
    """Where a series stands in a table."""

    label: str
    said: str  # what the label says of the numbers: cumulative, weekly, daily, new, or nothing
    column: int | None = None  # None in a wide table
    label_column: int | None = None  # where only the rows that hold the label belong to the series


@dataclass(frozen=True)
class Figures:
    """Numbers as the table gives them, in order of date and without the missing ones."""

    days: np.ndarray  # ordinals
    values: np.ndarray
    rows: np.ndarray


def iso(day: int) -> str:
    return dt.date.fromordinal(int(day)).isoformat()


def series_of_file(name: str) -> str | None:
    """The series that a file's name speaks of, as in time_series_covid19_deaths_global.csv."""
    words = set(map(fold, re.split(r"[\W_]+", name)))
    found = [series for series, names in SERIES.items() if words & set(names)]
    found = [
        series for series in found if series != "cases" or words & {"cases"}
    ] or found  # confirmed_deaths
    return found[0] if len(found) == 1 else None


def find_spots(
    table: Table, layout: Layout, series: str, data: Data, region: str, whole_file: bool
) -> list[Spot]:
    """The columns or rows labelled as the series. `whole_file` says that the table holds no other series."""
    named = data.columns.get(series)
    taken = {layout.date, *layout.regions, *layout.dated}
    free = [n for n in range(len(table.header)) if n not in taken]

    def said(label: str) -> str | None:
        if named:
            return qualifier(label) if fold(label) == fold(named) else None
        return says(label, series)

    if not layout.dated:
        spots = [Spot(table.header[n], word, n) for n in free if (word := said(table.header[n])) is not None]
        if named and len(spots) > 1:
            return [replace(spots[0], column=table.column(named, f"data.columns.{series}"))]
        # A column headed "cases" may hold the numbers of every series, with their names in another.
        if spots and not _labels_series(table, layout):
            return spots
    for column in layout.text:
        labels = present(table, column, np.arange(len(table.lines)))[:1000]
        if found := [(label, word) for label in labels if (word := said(label)) is not None]:
            values = _value_column(table, layout, free, data, region, "value")
            return [Spot(label, word, values, column) for label, word in found]
    if not whole_file or named or _labels_series(table, layout):
        return []
    values = _value_column(table, layout, free, data, region, series)
    label = series if values is None else table.header[values]
    if any(says(label, other) is not None for other in SERIES if other != series):
        return []
    return [Spot(label, qualifier(label) or qualifier(table.origin.name), values)]


def _labels_series(table: Table, layout: Layout) -> bool:
    """Whether some column says which series each row is of."""
    for column in layout.text:
        labels = set(table.labels(column)[0][:20])
        if sum(any(says(label, series) is not None for label in labels) for series in SERIES) > 1:
            return True
    return False


def _value_column(
    table: Table, layout: Layout, free: list[int], data: Data, region: str, key: str
) -> int | None:
    if layout.dated:
        return None
    if "value" in data.columns:
        return table.column(data.columns["value"], "data.columns.value")
    heads = {table.header[n]: n for n in free if n not in layout.text and table.header[n]}
    found = matches(region, heads) if region else []
    found = found or [head for head in heads if fold(head) in VALUES] or list(heads)
    if len(found) != 1:
        hint = f"Name it with data.columns.{key}=HEADER, or with region.name if each region has a column."
        message = f"it is not clear which column holds the numbers: {listed(found) or 'none has any'}"
        raise table.refuse("E403", message, f"{suggest(region, found, ' ').strip()} {hint}".strip())
    return heads[found[0]]


def without(series: str) -> str:
    return f"To fit without it, set observations.{series}=null, and so too any assumption that only it uses."


def no_series(table: Table, layout: Layout, series: str, data: Data) -> InputError:
    key, named = f"data.columns.{series}", data.columns.get(series)
    heads = [head for n, head in enumerate(table.header) if head and n not in {layout.date, *layout.dated}]
    if named:
        return table.refuse("E403", f"no column is headed '{named}'", suggest(named, heads), key=key)
    if layout.dated:
        hint = "Give each series its own table: data.file: {cases: FILE, deaths: FILE}."
        return table.refuse("E403", f"nothing says that the table holds {series}", hint, key="data.file")
    hint = f"Name it with {key}=HEADER. The headers are {listed(heads, 12)}."
    hint += f" {without(series)}"
    return table.refuse("E403", f"no column of {series} was found", hint, key=key)


def row_days(table: Table, layout: Layout, data: Data) -> np.ndarray:
    """The day of each row, or in a wide table of each dated column."""
    if layout.date is not None:
        labels, codes = table.labels(layout.date)
        return read_days(table, labels, data.date_order, "data.date_order", codes)[codes]
    days = read_days(table, [table.header[n] for n in layout.dated], data.date_order, "data.date_order")
    read = {n for n, day in zip(layout.dated, days, strict=True) if day != NO_DAY}
    for n in range(layout.dated[0], len(table.header)):
        if n not in read and re.search(r"\d\W\w+\W\d", table.header[n]) and not is_total(table.header[n]):
            raise table.refuse("E404", f"the header '{table.header[n]}' is not a date", DATE_HINT)
    return days


def read_figures(
    table: Table, layout: Layout, spot: Spot, rows: np.ndarray, days: np.ndarray, data: Data
) -> Figures:
    if spot.label_column is not None:
        rows = holding(table, spot.label_column, rows, [spot.label])
    if layout.date is not None:
        assert spot.column is not None
        rows, values = dated_values(table, rows, layout.date, days, spot.column, data.decimal, whole=True)
        days = days[rows]
    else:
        if len(rows) > 1:
            rows = _without_totals(table, layout, rows)
        cells = [cell for n in layout.dated for cell in table.cells(n, rows)]
        days, rows = np.repeat(days, len(rows)), np.tile(rows, len(days))
        values = read_numbers(table, cells, rows, f"the row of {spot.label}", data.decimal, whole=True)
    return one_a_day(table, layout, Figures(days, values, rows), data.duplicates)


def _without_totals(table: Table, layout: Layout, rows: np.ndarray) -> np.ndarray:
    totals = [
        row
        for n in layout.text
        for row, cell in zip(rows, table.cells(n, rows), strict=True)
        if is_total(cell)
    ]
    return rest if len(rest := np.setdiff1d(rows, totals)) else rows


def one_a_day(table: Table, layout: Layout | None, figures: Figures, duplicates: str | None) -> Figures:
    order = np.argsort(figures.days, kind="stable")
    if duplicates != "sum":  # a sum with a missing part is missing
        order = order[~np.isnan(figures.values[order])]
    days, values, rows = figures.days[order], figures.values[order], figures.rows[order]
    unique, first, repeats = np.unique(days, return_index=True, return_counts=True)
    if len(unique) and unique[-1] - unique[0] >= limits.DAYS:
        stray = 0 if np.median(days) - days[0] > days[-1] - np.median(days) else -1
        message = f"the dates run from {iso(days[0])} to {iso(days[-1])}, more than {limits.DAYS:,} days"
        raise table.refuse("E106", message, "Check the year on this line.", rows[stray])
    if len(unique) == len(days):
        first = np.arange(len(days))
    elif duplicates == "sum":
        values = np.repeat(np.add.reduceat(values, first), repeats)
    elif duplicates == "last":
        first = first + repeats - 1
    elif duplicates is None:
        at = first[np.argmax(repeats > 1)]
        raise _two_rows(table, layout, days[at], rows[at], rows[at + 1])
    first = first[~np.isnan(values[first])]
    return Figures(days[first], values[first], rows[first])


def _two_rows(table: Table, layout: Layout | None, day: int, one: int, other: int) -> InputError:
    message = f"{iso(day)} has two {'columns' if one == other else f'rows: this and line {table.lines[one]}'}"
    if layout is None:
        return table.refuse("E405", message, "Keep one row for each day.", other)
    hint = "Set data.duplicates to sum, first or last."
    for column in layout.text:
        if len(set(cells := table.cells(column, [one, other]))) > 1:
            head = table.header[column]
            hint += f" They differ in '{head}': to read one kind, set data.where: {{{head}: {cells[0]}}}."
            break
    return table.refuse("E405", message, hint, other, "data.duplicates")
