"""Comparing finished runs."""

from collections.abc import Sequence
from pathlib import Path

from ..outputs.compare import as_cells, run_folders
from ..outputs.sweep import write_sweep
from .api import Sweep
from .cell import digest
from .sweeps.folders import RUNS, claim, mark


def compare(runs: Sequence[Path | str], output: Path | str | None = None) -> Sweep:
    """Write a sweep's table, dataset and report for these folders of runs or sweeps. Nothing is fitted."""
    folders = run_folders(runs)
    cells = as_cells(folders)
    folder = Path(output) if output else RUNS / f"comparison_{digest(folders)[:10]}"
    with claim(folder, "comparison"):
        mark(folder, "comparison", "", [])
        write_sweep(folder, cells, f"Comparison of {len(cells):,} runs")
    return Sweep.of(folder, cells)
