"""Picking a region's rows from a table."""

import difflib
from dataclasses import dataclass

import numpy as np

from ...schemas.data import Data
from ...schemas.errors import suggest
from ...schemas.region import Region
from .cells import is_total
from .layout import COUNTRIES
from .ledger import Ledger
from .names import fold, matches
from .table import Table


@dataclass(frozen=True)
class Selection:
    parts: list[np.ndarray]  # the rows of each place that is added up; most often there is one
    name: str = ""  # as the table spells it
    state: str | None = None


def present(table: Table, column: int, rows: np.ndarray) -> list[str]:
    """The distinct cells of a column in these rows, without blanks and repeated headers."""
    labels, codes = table.labels(column)
    found = labels if len(rows) == len(codes) else [labels[n] for n in np.unique(codes[rows])]
    return list(
        {fold(label): label for label in found if fold(label) and label != table.header[column]}.values()
    )


def holding(table: Table, column: int, rows: np.ndarray, wanted: list[str]) -> np.ndarray:
    labels, codes = table.labels(column)
    folded = set(map(fold, wanted))
    held = np.array([fold(label) in folded for label in labels])
    if not held.any():
        return rows[:0]
    return np.flatnonzero(held[codes]) if len(rows) == len(codes) else rows[held[codes[rows]]]


def listed(names: list[str], most: int = 6) -> str:
    names = list(dict.fromkeys(names))  # Delhi is both a state and a district
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _without_notes(table: Table, levels: list[int], counted: np.ndarray) -> np.ndarray:
    """All rows but the notes and totals whose words would pass for a place of their own."""
    kept = np.ones(len(counted), bool)
    for column in levels if counted.any() and not counted.all() else []:
        labels, codes = table.labels(column)
        kept &= np.bincount(codes[counted], minlength=len(labels)).astype(bool)[codes]
    return np.flatnonzero(kept)


def select_rows(
    table: Table, levels: list[int], counted: np.ndarray, region: Region, data: Data, ledger: Ledger
) -> Selection:
    """`levels` are the columns of places, from large to small. `counted` marks the rows that hold data."""
    rows = every = _without_notes(table, levels, counted)
    for header, wanted in data.where.items():
        column = table.column(header, f"data.where.{header}")
        known = present(table, column, rows)
        if not len(rows := holding(table, column, rows, [wanted])):
            message = f"no row has '{wanted}' in column '{header}'"
            raise table.refuse("E406", message, suggest(wanted, known), key=f"data.where.{header}")
    chosen = {table.column(header, "data.where") for header in data.where}
    levels = [n for n in levels if present(table, n, rows)]
    if not levels:
        return Selection([rows])
    if found := _find(table, levels, rows, region):
        position, rows = found
        if not position and len(blank := holding(table, levels[0], every, [""])) > 10:
            message = f"{len(blank):,} rows of {table.origin.name} name no region, and are not read."
            ledger.notice("rows_without_region", message)
        state = _one_parent(table, levels[:position], rows, region)
        name = present(table, levels[position], rows)[0]
        return Selection(_parts(table, levels[position + 1 :], rows, name, data, ledger), name, state)

    names = [name for n in levels for name in present(table, n, rows)]
    single = all(len(present(table, n, rows)) == 1 for n in levels)
    if single and not region.name:
        return Selection([rows], names[-1], names[-2] if len(names) > 1 else None)
    if single and (chosen & set(levels) or isinstance(region.population, float)):
        if not chosen & set(levels):
            ledger.notice(
                "region_name", f"{table.origin.name} is of {names[-1]}, and is used for {region.name}."
            )
        return Selection([rows])
    misspelt = difflib.get_close_matches(fold(region.name), map(fold, names), cutoff=0.8)
    if data.sum_regions and not misspelt and fold(table.header[levels[0]]) not in COUNTRIES:
        return Selection(_parts(table, levels, rows, region.name or "the table", data, ledger))
    if not region.name:
        message = f"the table holds several regions: {listed(names)}"
        hint = "Choose one with region.name, or add them up with data.sum_regions=true."
        raise table.refuse("E406", message, hint, key="region.name")
    where = f" in {region.state}" if region.state else ""
    hint = suggest(region.name, names, f"It has {listed(names)}. Set region.name to the place that is meant.")
    if table.origin.key == "data.source" and not misspelt:
        hint = f"It has {listed(names)}. Choose another data.source, or give data.file."
    if "text in" in table.format and "utf" not in table.format and not data.encoding:
        hint += " If the names look garbled, set data.encoding."
    raise table.refuse("E406", f"the table has no rows for '{region.name}'{where}", hint, key="region.name")


def _find(table: Table, levels: list[int], rows: np.ndarray, region: Region) -> tuple[int, np.ndarray] | None:
    """The largest place of that name; but with a state given, a place within that state."""
    positions = list(range(len(levels)))
    if region.state and len(levels) > 1:
        for position, column in enumerate(levels[:-1]):
            if states := matches(region.state, present(table, column, rows)):
                rows, positions = holding(table, column, rows, states), positions[position + 1 :]
                break
    for position in positions if region.name else []:
        if names := matches(region.name, present(table, levels[position], rows)):
            return position, holding(table, levels[position], rows, names)
    return None


def _one_parent(table: Table, larger: list[int], rows: np.ndarray, region: Region) -> str | None:
    parents: list[str] = []
    for column in larger:
        if len(parents := present(table, column, rows)) > 1:
            message = f"there is a '{region.name}' in each of {listed(parents)}"
            raise table.refuse(
                "E405", message, f"Say which: region.state='{parents[0]}'.", rows[0], "region.state"
            )
    return parents[0] if parents else None


def _parts(
    table: Table, smaller: list[int], rows: np.ndarray, name: str, data: Data, ledger: Ledger
) -> list[np.ndarray]:
    """The place's own rows, or those of each of its parts."""
    if not smaller:
        return [rows]
    column = smaller[0]
    labels = present(table, column, rows)
    whole = [label for label in labels if is_total(label) or fold(label) == fold(name)]
    names = [label for label in labels if label not in whole]
    blank = holding(table, column, rows, [""])
    if len(totals := holding(table, column, rows, list(filter(is_total, whole)))) and not data.sum_regions:
        return _parts(table, smaller[1:], totals, name, data, ledger)
    names += [label for label in whole if not is_total(label)]
    if len(blank) and not data.sum_regions:
        if names:
            message = (
                f"{name} is read from its own row, without {listed(names)}. data.sum_regions=true adds them."
            )
            ledger.notice("parts_left_out", message)
        return _parts(table, smaller[1:], blank, name, data, ledger)
    if len(names) > 1 and not data.sum_regions:
        message = f"{name} has only rows for its parts: {listed(names)}"
        hint = "Add them up with data.sum_regions=true, or choose one with region.name."
        raise table.refuse("E405", message, hint, rows[0], "data.sum_regions")
    groups = [holding(table, column, rows, [label]) for label in names] + [blank] * bool(len(blank))
    if len(groups) > 1:
        ledger.notice("regions_summed", f"The counts of {name} are the sum of {listed(names)}.")
    return [
        part for group in groups or [totals] for part in _parts(table, smaller[1:], group, name, data, ledger)
    ]
