"""Logging finished folders to MLflow after the event."""

from ..outputs.tracking import Tracker
from .results import Folders, is_sweep, results_in


def log(folders: Folders = "runs", *, uri: str | None = None, experiment: str | None = None) -> int:
    """Log runs, sweeps and the folders that hold them. Returns how many runs were new to MLflow.

    A failure raises OSError once all that can be logged has been.
    """
    tracker, failures = Tracker(uri, experiment), []
    for folder in results_in(folders):
        (tracker.log_sweep if is_sweep(folder) else tracker.log_run)(folder)
        failures.append(tracker.failure)
    if tracker.failure:
        raise OSError("\n".join(filter(None, dict.fromkeys(failures))))
    return tracker.logged
