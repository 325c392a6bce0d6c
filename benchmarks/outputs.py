"""What summaries, reports and tracking cost, in CPU seconds, for a fit of the default scenario."""

import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import episweep
from episweep.outputs.folder import write_outputs
from episweep.outputs.sweep import CellResult, write_sweep
from episweep.outputs.tracking import Tracker


def show(what: str, work: Callable[[], object], each: int = 1) -> None:
    started = time.process_time()
    work()
    print(f"{what:<58}{(time.process_time() - started) / each:8.3f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        run = root / "run"
        episweep.run(None, [f"output.dir={run}", "tracking=off"], cell_reports=False)
        show("summary.json", lambda: write_outputs(run, report=False))
        show("summary, figures and report, with Matplotlib's import", lambda: write_outputs(run))
        show("the same in a process that has drawn before", lambda: write_outputs(run))
        for side in (3, 10):
            cells = [CellResult(str(k), {"a": k // side, "b": k % side}, run, "done") for k in range(side**2)]
            work = lambda cells=cells: write_sweep(root / "sweep", cells)  # noqa: E731
            show(f"table, dataset and report of a sweep of {len(cells)} cells", work)
        tracker = Tracker(str(root / "mlflow.db"))
        show("importing MLflow and making its database", tracker.prepare)
        arrays = shutil.ignore_patterns("c")  # logging reads no draws
        copies = [shutil.copytree(run, root / f"copy{k}", ignore=arrays) for k in range(10)]
        show("logging a run", lambda: [tracker.log_run(copy) for copy in copies], len(copies))
        again = Tracker(tracker.uri)
        show("finding that a run is logged already", lambda: [again.log_run(c) for c in copies], len(copies))
        if failure := tracker.failure or again.failure:
            raise SystemExit(failure)
