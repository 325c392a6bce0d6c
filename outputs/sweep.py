"""One answer for a whole sweep: sweep.csv, sweep.json, sweep.zarr and the report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import findings
from .cell_table import cell_table
from .files import write_json
from .listing import LISTING, CellResult, Listing, make_listing, names_in, read_sweep
from .page import Section
from .tables import paragraph, write_csv
from .words import setting

__all__ = ["LISTING", "CellResult", "read_sweep", "sweep_rows", "sweep_table", "write_sweep", "write_tables"]

_FIT = ("log_evidence", "log_evidence_error", "max_log_likelihood", "aicc")
_ABOUT = ("rank", "status", "warnings", "error", "same_fit_as", "data_fingerprint", "cell", "folder")
SUFFIXES = {"median": "", "lower": "_lower", "upper": "_upper", "mean": "_mean"}
_MOST_ROWS = 40  # in the terminal


def write_sweep(
    folder: Path | str,
    cells: Sequence[CellResult],
    title: str = "",
    report: bool = True,
    sections: Sequence[Section] = (),
) -> dict[str, Any]:
    """Returns what sweep.json holds. `sections` go to the top of the report."""
    from .dataset import read_trajectories, write_dataset

    folder = Path(folder)
    listing = make_listing(folder, cells, title)
    columns = estimate_columns(names_in(listing, "estimates"), listing["keys"])
    trajectories = read_trajectories(folder, listing)
    write_dataset(folder / "sweep.zarr", listing, columns, trajectories)
    if report:
        from .sweep_report import write_sweep_report

        write_sweep_report(folder, listing, trajectories, sections)
    _write_tables(folder, listing)
    return listing


def write_tables(folder: Path | str, cells: Sequence[CellResult], title: str = "") -> dict[str, Any]:
    """Only sweep.json and sweep.csv."""
    listing = make_listing(Path(folder), cells, title)
    _write_tables(Path(folder), listing)
    return listing


def estimate_columns(names: Sequence[str], keys: Sequence[str] = ()) -> dict[str, str]:
    """Each estimate goes by its own name, or by estimates.NAME where that would be another column's."""
    taken = {*keys, *_FIT, *_ABOUT, "date", "statistic", "seconds", "likelihood_calls"}
    taken |= {name + suffix for name in names for suffix in SUFFIXES.values() if suffix}
    return {name: f"estimates.{name}" if name in taken else name for name in names}


def numbers_of(summary: Mapping[str, Any], columns: Mapping[str, str]) -> dict[str, float | None]:
    """A run's figures under the names that they have in sweep.csv and MLflow."""
    evidence = summary["log_evidence"]
    fit = (evidence["value"], evidence["error"], summary["max_log_likelihood"], summary["aicc"])
    entries = {columns[name]: entry for name, entry in summary["estimates"].items() if name in columns}
    entries |= {f"parameters.{name}": entry for name, entry in summary["parameters"].items()}
    numbers = {column + end: entry[key] for column, entry in entries.items() for key, end in SUFFIXES.items()}
    return numbers | dict(zip(_FIT, fit, strict=True)) | _scores_of(summary)


def _scores_of(summary: Mapping[str, Any]) -> dict[str, float | None]:
    by_series = summary.get("scores", {}).items()
    return {f"scores.{series}.{name}": x for series, scores in by_series for name, x in scores.items()}


def sweep_rows(listing: Listing) -> list[dict[str, Any]]:
    """The rows of sweep.csv, with None where a cell has no value."""
    columns = estimate_columns(names_in(listing, "estimates"), listing["keys"])
    names = [*columns.values(), *(f"parameters.{name}" for name in names_in(listing, "parameters"))]
    figures = [name + end for name in names for end in SUFFIXES.values()]
    split = len(columns) * len(SUFFIXES)
    empty = dict.fromkeys([*listing["keys"], *figures[:split], *_FIT, *_ABOUT, *figures[split:]])
    empty |= {column: None for cell in listing["cells"] for column in _scores_of(cell)}
    rows = []
    for cell in listing["cells"]:
        row = {key: cell[key] for key in _ABOUT if key in cell} | numbers_of(cell, columns)
        row |= {
            "cell": cell["name"],
            "warnings": " ".join(dict.fromkeys(w["code"] for w in cell["warnings"])),
        }
        row |= {key: x if type(x) in (int, float) else setting(x) for key, x in cell["swept"].items()}
        rows.append({column: row.get(column) for column in empty})
    return rows


def _write_tables(folder: Path, listing: Listing) -> None:
    write_json(folder / LISTING, listing)
    rows = sweep_rows(listing)
    write_csv(folder / "sweep.csv", list(rows[0] if rows else _ABOUT), rows)  # last: it marks the sweep's end


def sweep_table(listing: Listing) -> str:
    """For the terminal: the cells, best supported first, and what comparing them shows."""
    table = cell_table(listing)
    lines = [replace(table, rows=table.rows[:_MOST_ROWS]).text()]
    if len(table.rows) > _MOST_ROWS:
        lines.append(f"... and {len(table.rows) - _MOST_ROWS:,} more in sweep.csv")
    said = [
        *findings.ranges(listing)[:2],
        findings.ranking(listing),
        findings.one_fit(listing),
        findings.warned(listing),
        findings.unfinished(listing),
    ]
    return "\n".join([*lines, "", *(paragraph(text) for text in said if text)]).rstrip()
