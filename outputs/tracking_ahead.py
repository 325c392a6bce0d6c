"""Logging one run from a second process, which gets MLflow ready while the first is busy with the fit.

MLflow takes seconds to import and to make its database. A thread would gain nothing: it holds Python's lock.
"""

import contextlib
import gc
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from subprocess import DEVNULL, PIPE

from .tracking import Tracker


@contextlib.contextmanager
def ahead(tracker: Tracker) -> Iterator[Callable[[Path], str]]:
    """Gives a function to call once in place of `tracker.log_run`."""
    process = None
    if "mlflow" not in sys.modules:
        with contextlib.suppress(OSError):
            # The address may hold a password, which a command line would show to other users.
            settings = {"MLFLOW_TRACKING_URI": tracker.uri, "MLFLOW_EXPERIMENT_NAME": tracker.experiment}
            command = [sys.executable, "-P", "-m", __name__]
            process = subprocess.Popen(
                command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=os.environ | settings
            )
    if process is None:
        yield tracker.log_run
        return

    def log_run(folder: Path) -> str:
        try:
            answer, _ = process.communicate(json.dumps(str(Path(folder).resolve())).encode() + b"\n")
            return json.loads(answer.splitlines()[-1])
        except (OSError, ValueError, IndexError):  # the process died; logging again does no harm
            return tracker.log_run(folder)

    with process:
        try:
            yield log_run
        finally:
            process.kill()


def _serve() -> None:
    gc.disable()  # it would only slow the import, in a process that logs one run
    tracker = Tracker()
    failed = tracker.prepare()
    if line := sys.stdin.readline():
        # A server that was down before a long fit gets a second try.
        message = (Tracker() if failed else tracker).log_run(json.loads(line))
        print("\n" + json.dumps(message), flush=True)
    os._exit(0)  # all is committed, and unloading MLflow's modules takes half a second


if __name__ == "__main__":
    _serve()
