"""The report of a sweep, or of runs compared."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import findings, words
from .cell_table import cell_table
from .dataset import Trajectories
from .figures.heat_maps import draw_heat_maps
from .figures.intervals import draw_intervals
from .figures.overlay import draw_trajectories
from .figures.quantities import by_influence
from .listing import DONE, Listing, cell_label, finished, one_fit_sets, same_data, short_keys
from .page import Cell, Folded, Notes, Picture, Remark, Section, Table, write_page
from .score_report import sweep_blocks

_FIGURES = ("heatmaps.png", "intervals.png", "trajectories.png")
_OPEN_ROWS = 60  # a longer table goes on under a fold


def write_sweep_report(
    folder: Path, listing: Listing, trajectories: Trajectories, sections: Sequence[Section] = ()
) -> None:
    heat_maps, intervals, overlay = paths = [folder / "figures" / name for name in _FIGURES]
    for path in paths:  # an earlier sweep in this folder may have had a figure that this one lacks
        path.unlink(missing_ok=True)
    cells = words.count(len(listing["cells"]), "cell")
    subtitle = f"{cells} over {words.listed(listing['keys'])}" if listing["keys"] else cells
    over_time = draw_trajectories(listing, trajectories, overlay) and Picture(
        overlay, "Each line is one cell's median. With up to 12 cells, shading shows their 95% intervals."
    )
    own = [
        Section("Across the cells" if sections else "The answer", _answer(listing)),
        Section("Estimates", _estimates(listing, heat_maps, intervals)),
        Section("Where the spread comes from", _spread(listing)),
        Section("Trajectories", [over_time]),
        Section("Forecast scores", sweep_blocks(listing)),
        Section("Cells", _cells(folder, listing)),
        Section("What the data cannot tell", _one_fit(listing)),
        Section("Failures and warnings", _trouble(listing)),
    ]
    write_page(folder / "report.html", listing["title"], subtitle, [*sections, *own])


def _answer(listing: Listing) -> list[Any]:
    ranges = findings.ranges(listing)
    ends = sorted({cell["period"]["end"] for cell in finished(listing)})
    notes = [
        ("bad", "", findings.unfinished(listing)),
        ("", "", findings.ranking(listing)),
        ("", "", findings.one_fit(listing)),
        ("bad", "", findings.warned(listing)),
    ]
    remark = "Ranges are of the cells' medians."
    if len(ends) == 1:
        remark += f" The period ends on {words.day(ends[0])}."
    elif ends:
        when = f"from {words.day(ends[0])} to {words.day(ends[-1])}"
        notes.insert(0, ("bad", "", f"The cells end on different days, {when}, and so do their estimates."))
    return [*ranges[:3], ranges and Remark(remark), Notes([note for note in notes if note[2]])]


def _estimates(listing: Listing, heat_maps: Path, intervals: Path) -> list[Any]:
    blocks, axes = [], by_influence(listing)
    if draw_heat_maps(listing, axes, heat_maps):
        caption = "Medians. Darker is higher, or for evidence and AICc, better."
        if further := [axis.key for axis in axes[2:]]:
            caption += f" These two keys matter most; a square averages over {words.listed(further)}"
            caption += ", but shows the best evidence or AICc."
        blocks.append(Picture(heat_maps, caption))
    if draw_intervals(listing, intervals):
        blocks.append(Picture(intervals, "Each cell's median and 95% interval."))
    return blocks


def _spread(listing: Listing) -> list[Any]:
    spreads, short = listing["spread"], short_keys(listing)
    if not spreads:
        return []
    keys = [key for key in listing["keys"] if any(key in spread["keys"] for spread in spreads.values())]
    rows = []
    for name, spread in spreads.items():
        shares = [*(spread["keys"].get(key, 0) for key in keys), spread["data"]]
        rows.append([Cell(words.label(name)), *(Cell(f"{share:.0%}", share=share) for share in shares)])
    remark = (
        "The variance of all cells' draws, pooled with every cell counting alike, split by its source. The "
        "data's share is the uncertainty left within a cell. Keys that act together, or only change "
        "together, split their joint effect evenly. The shares depend on the values swept: a wider range "
        "gets a larger share."
    )
    return [Table(["Estimate", *(short[key] for key in keys), "The data"], rows), Remark(remark)]


def _cells(folder: Path, listing: Listing) -> list[Any]:
    table = cell_table(listing, folder)
    rows, rest = table.rows, table.rows[_OPEN_ROWS:]
    ranked = any(cell["rank"] for cell in listing["cells"])
    remark = (
        "Evidence is the probability of the data under a cell's model and priors, so extra parameters must "
        "earn their place. A gap in its logarithm of under 1, or within its error, means little; 3 is a "
        "factor of 20, and 5 of 150. A gap in AICc, where lower is better, counts half. Both take the model "
        "at its word: where residuals are autocorrelated, gaps are overstated."
    )
    return [
        len(same_data(listing)) > 1 and findings.ranking(listing),
        replace(table, rows=rows[:_OPEN_ROWS]),
        rest and Folded(f"The other {words.count(len(rest), 'cell')}", [replace(table, rows=rest)]),
        ranked and Remark(remark),
    ]


def _one_fit(listing: Listing) -> list[Any]:
    sets, short = one_fit_sets(listing), short_keys(listing)
    rows = [
        [
            f"#{number}",
            words.listed([f"({cell_label(cell, short)})" for cell in cells], 12),
            words.listed(map(words.label, findings.differing(cells))) or "nothing",
        ]
        for number, cells in enumerate(sets, 1)
    ]
    text = (
        "The cells in each row have the same likelihood, so they are one fit. No amount of these data can "
        "choose between them, and where their estimates differ, the assumption alone decides."
    )
    return [text, Table(["", "Cells that are one fit", "They differ in"], rows)] if rows else []


def _trouble(listing: Listing) -> list[Any]:
    short = short_keys(listing)
    failures = [
        ("bad", f"{cell_label(cell, short)}: {cell['status']}.", cell["error"])
        for cell in listing["cells"]
        if cell["status"] != DONE
    ]
    by_code: dict[str, dict[str, list[str]]] = {}
    for cell in listing["cells"]:
        for warning in cell["warnings"]:
            labels = by_code.setdefault(warning["code"], {}).setdefault(warning["message"], [])
            labels.append(f"({cell_label(cell, short)})")
    folds = []
    for code, messages in by_code.items():
        cells = words.count(len(set().union(*messages.values())), "cell")
        notes = [("bad", f"{words.listed(labels, 4)}:", message) for message, labels in messages.items()]
        folds.append(Folded(f"{code}, in {cells}", [Notes(notes)]))
    return [failures and Notes(failures), *folds]
