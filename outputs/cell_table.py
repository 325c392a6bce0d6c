"""The table of a sweep's cells, ranked where they saw the same data."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import words
from .findings import in_rank_order, support
from .listing import DONE, Listing, names_in, one_fit_sets, ranked_by, same_data, short_keys, units_of
from .summary import evidence_in_words
from .tables import Cell, Table

Row = dict[tuple[str, str], Cell]  # by the kind of column and its heading


def cell_table(listing: Listing, folder: Path | None = None) -> Table:
    """With the sweep's `folder` it links to the cells' reports. Without, it is cut to fit a terminal."""
    brief, short = folder is None, short_keys(listing)
    keys = listing["keys"] if len(listing["keys"]) <= (3 if brief else 6) else []
    names = names_in(listing, "estimates")[: 2 if brief else 8]
    standings = _standings(listing, brief)
    rows: list[Row] = []
    for cell in in_rank_order(listing):
        row = {("key", short[key]): Cell(words.setting(cell["swept"].get(key, ""))) for key in keys}
        row = row or {("key", "Cell"): Cell(cell["name"])}
        row["text", "Status"] = _status(cell, folder)
        row |= standings.get(cell["name"], {})
        units = units_of(cell)
        for name in filter(cell["estimates"].__contains__, names):
            entry = cell["estimates"][name]
            stacked = Cell(units.value(name, entry["median"]), units.interval(name, entry))
            row["estimate", words.label(name)] = Cell(units.estimate(name, entry)) if brief else stacked
        rows.append(row)
    every = dict.fromkeys(column for row in rows for column in row)
    columns = [column for column in every if any(column in row and row[column].text for row in rows)]
    numeric = [index for index, (kind, _) in enumerate(columns) if kind not in ("key", "text")]
    return Table(
        [name for _, name in columns], [[row.get(c, Cell()) for c in columns] for row in rows], numeric
    )


def _standings(listing: Listing, brief: bool) -> dict[str, Row]:
    sets, standings = same_data(listing), {}
    twins = {cell["name"]: number for number, cells in enumerate(one_fit_sets(listing), 1) for cell in cells}
    for number, cells in enumerate(sets, 1):
        best, criterion = min(cells, key=lambda cell: cell["rank"] or math.inf), ranked_by(cells)
        for cell in cells:
            evidence, rank, twin = cell["log_evidence"], cell["rank"], twins.get(cell["name"])
            standing = support(cell, best, criterion) if rank else ""
            texts = {
                "Data set": str(number) if len(sets) > 1 else "",
                "Log evidence": "" if evidence["value"] is None else evidence_in_words(evidence),
                "AICc": "" if cell["aicc"] is None else words.decimals(cell["aicc"]),
                "Shared fit": f"#{twin}" if twin and not brief else "",
            }
            row = {("fit", "Rank"): Cell(str(rank or ""), standing, tone="good" if rank == 1 else "")}
            standings[cell["name"]] = row | {("fit", name): Cell(text) for name, text in texts.items()}
    return standings


def _status(cell: Mapping[str, Any], folder: Path | None) -> Cell:
    if cell["status"] != DONE:
        return Cell(cell["status"], tone="bad")
    if folder is None:
        return Cell()
    report = f"{cell['folder']}/report.html"
    warned = words.count(len(cell["warnings"]), "warning") if cell["warnings"] else ""
    return Cell("report", warned, report) if (folder / report).exists() else Cell(DONE, warned)
