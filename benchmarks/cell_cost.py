"""The runner's own CPU time per cell, from 10 to 1,000 cells. It takes about ten minutes.

Every parameter of a small model is pinned, so no time goes to sampling and all of it is the runner's.
"""

import contextlib
import io
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import episweep
from episweep.outputs import sweep
from episweep.outputs.tracking import Tracker
from episweep.runner import api
from episweep.runner.sweeps import pool

SCENARIO = Path(__file__).resolve().parents[1] / "tests" / "samples" / "tiny.yaml"
PARTS = [
    ("validate", api, "prepare_all"),
    ("store", pool, "attempt"),
    ("log", Tracker, "log_run"),
    ("log", Tracker, "log_sweep"),
    ("report", sweep, "write_sweep"),
]


def _timed(function: Callable, part: str, seconds: Counter) -> Callable:
    def call(*args: Any, **options: Any) -> Any:
        started = time.process_time()
        result = function(*args, **options)
        seconds[part] += time.process_time() - started
        return result

    return call


def _seconds(cells: int, folder: Path) -> Counter:
    seconds: Counter = Counter()
    betas = ",".join(str(0.3 + 0.1 * cell / cells) for cell in range(cells))
    words = [f"fix.beta={betas}", "fix.seeds=20", "cores=1"]
    words += [f"output.dir={folder / 'sweep'}", f"tracking.uri={folder / 'mlflow.db'}"]
    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
        for part, owner, name in PARTS:
            stack.enter_context(patch.object(owner, name, _timed(getattr(owner, name), part, seconds)))
        result = _timed(api.run, "all", seconds)(SCENARIO, words, multirun=True, cell_reports=False)
    assert isinstance(result, episweep.Sweep) and len(result.runs) == cells
    return seconds


def main() -> None:
    names = ["validate", "store", "log", "report", "all"]
    print("CPU milliseconds per cell. `report` is the whole sweep's table, dataset and report.")
    print(f"{'cells':>6}{''.join(f'{name:>10}' for name in names)}{'repeated':>10}")
    for cells in (2, 10, 100, 1000):  # the first pays for the imports, and is not shown
        with tempfile.TemporaryDirectory() as scratch:
            Tracker(f"{scratch}/mlflow.db").prepare()
            first, repeated = _seconds(cells, Path(scratch)), _seconds(cells, Path(scratch))
        figures = [*(first[name] for name in names), repeated["all"]]
        if cells > 2:
            print(f"{cells:>6}{''.join(f'{1000 * figure / cells:>10.0f}' for figure in figures)}", flush=True)
