"""Finding the finished runs and sweeps that a user names."""

from collections.abc import Sequence
from pathlib import Path

from ..outputs.summary import SUMMARY, read_summary
from ..outputs.sweep import LISTING, read_sweep
from ..schemas.errors import InputError
from .sweeps.folders import COMMAND, run_record

COMPARISON = "comparison"
Folders = Sequence[Path | str] | Path | str


def is_sweep(folder: Path) -> bool:
    return (folder / LISTING).exists()


def results_in(paths: Folders) -> list[Path]:
    """These runs and sweeps, and those inside these folders. All faults come together."""
    found, faults = [], []
    for path in map(Path, [paths] if isinstance(paths, Path | str) else paths):
        # Two levels reach the finished cells of a sweep that was cut short.
        for folder in _within(path, depth=2) or [path]:
            try:
                (read_sweep if is_sweep(folder) else read_summary)(folder)
                found.append(folder.resolve())
            except InputError as error:
                faults += error.faults
    if faults:
        raise InputError(faults)
    return list(dict.fromkeys(found))


def _within(path: Path, depth: int) -> list[Path]:
    if (path / SUMMARY).exists() or is_sweep(path):
        return [path]
    inner = sorted(path.glob("[!.]*/")) if depth else []
    # A comparison has no runs of its own.
    own = (folder for folder in inner if run_record(folder, COMMAND).get("kind") != COMPARISON)
    return [found for folder in own for found in _within(folder, depth - 1)]
