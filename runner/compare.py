"""Comparing finished runs."""

from pathlib import Path

from ..outputs.compare import as_cells
from ..outputs.listing import finished
from ..outputs.sweep import read_sweep, write_sweep
from .api import Sweep
from .cell import digest
from .results import COMPARISON, Folders, is_sweep, results_in
from .sweeps.folders import RUNS, claim, mark


def compare(runs: Folders, *, output: Path | str | None = None) -> Sweep:
    """Write a sweep's table, dataset and report for these runs and these sweeps' cells. Nothing is fitted."""
    named = []
    for found in results_in(runs):
        named += (
            [found / cell["folder"] for cell in finished(read_sweep(found))] if is_sweep(found) else [found]
        )
    folders = results_in(named)  # a sweep's cell may have been deleted since
    cells = as_cells(folders)
    folder = Path(output) if output else RUNS / f"comparison_{digest(folders)[:10]}"
    with claim(folder, COMPARISON):
        mark(folder, COMPARISON, "", [])
        write_sweep(folder, cells, f"Comparison of {len(cells):,} runs")
    return Sweep.of(folder, cells)
