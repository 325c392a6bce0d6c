"""Logging finished folders to MLflow after the event."""

from collections.abc import Sequence
from pathlib import Path

from ..outputs.summary import SUMMARY, read_summary
from ..outputs.sweep import LISTING, read_sweep
from ..outputs.tracking import Tracker
from ..schemas.errors import InputError


def log(
    folders: Sequence[Path | str] = ("runs",), uri: str | None = None, experiment: str | None = None
) -> int:
    """Log runs, sweeps and the folders that hold them. Returns how many runs were new to MLflow.

    A failure raises OSError once all that can be logged has been.
    """
    tracker, failures = Tracker(uri, experiment), {}
    for folder in _results(folders):
        if (folder / LISTING).exists():
            tracker.log_sweep(folder)
        else:
            tracker.log_run(folder)
        failures[tracker.failure] = None
    if tracker.failure:
        raise OSError("\n".join(filter(None, failures)))
    return tracker.logged


def _results(paths: Sequence[Path | str]) -> list[Path]:
    """Each is checked before any is logged."""
    found, faults = [], []
    for path in map(Path, paths):
        for folder in _within(path, depth=2) or [path]:
            try:
                (read_sweep if (folder / LISTING).exists() else read_summary)(folder)
                found.append(folder)
            except InputError as error:
                faults += error.faults
    if faults:
        raise InputError(faults)
    return found


def _within(path: Path, depth: int) -> list[Path]:
    """Two levels reach the finished cells of a sweep that was cut short."""
    if (path / SUMMARY).exists() or (path / LISTING).exists():
        return [path]
    return [found for inner in sorted(path.glob("[!.]*/")) if depth for found in _within(inner, depth - 1)]
