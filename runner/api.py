"""`run` and `study`, for Python and for the commands of the same names."""

import json
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from .agreement import Agreement, agreement
from .cell import digest, prepare_all, slug
from .config import compose
from .config.overrides import expand, split_options
from .source import reading
from .sweeps.folders import RUNS, claim, mark

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Run:
    """A finished run. Each property reads its folder."""

    folder: Path
    agreement: Agreement | None = None  # with the sender's numbers, for a run of an archive

    @property
    def summary(self) -> dict[str, Any]:
        return json.loads((self.folder / "summary.json").read_bytes())

    @property
    def tree(self) -> "xr.DataTree":
        from ..outputs.store import open_result

        return open_result(self.folder)


@dataclass(frozen=True)
class Sweep:
    """A finished sweep or study."""

    folder: Path
    runs: list[Run]  # of the cells that have a result, in the table's order
    failed: dict[str, str]  # the error of each cell, or stage of a study, that failed
    stages: dict[str, str] = field(default_factory=dict)  # for a study, what each stage found

    def __repr__(self) -> str:
        return f"Sweep({str(self.folder)!r}: {len(self.runs)} runs, {len(self.failed)} failed)"

    @property
    def table(self) -> pd.DataFrame:
        """sweep.csv: a row for each cell."""
        return pd.read_csv(self.folder / "sweep.csv", keep_default_na=False, na_values=[""])

    @classmethod
    def of(cls, folder: Path, results: Sequence[Any]) -> "Sweep":
        runs = [Run(result.folder.absolute()) for result in results if result.status == "done"]
        return cls(folder.absolute(), runs, {r.name: r.error for r in results if r.status == "failed"})


def run(
    source: compose.Source = None,
    overrides: Sequence[str] = (),
    *,
    data: pd.DataFrame | None = None,
    multirun: bool = False,
    config_dirs: compose.Folders = (),
    cell_reports: bool = True,
) -> Run | Sweep:
    """Fit a scenario, or with `multirun` a sweep of it, as `episweep run` does.

    `source` is a scenario file, a run's folder, an archive or a dict; by default, the default scenario.
    `overrides` are the words of the command line, and `data` takes the place of the file of counts.
    Bad config or data raise InputError before anything is fitted. A cell that fails raises nothing.
    """
    options, words = split_options(overrides)
    grid = expand(words, multirun, config_dirs)
    with reading(source, config_dirs, data) as (origin, expected):
        cells = prepare_all(origin, grid)

    # These are slow to import, and a mistake should be answered at once.
    from ..outputs.sweep import write_sweep
    from .sweeps.sweep import Sweeper

    # An archive is run to see whether its numbers come out again, so no other run stands in for it.
    with closing(Sweeper(options, cell_reports, borrow=expected is None)) as sweeper:
        name = "-".join(list(dict.fromkeys(cell.problem.scenario.name for cell in cells))[:3])
        kind = "-archive" * (expected is not None) + "-sweep" * multirun
        identity = digest([(cell.id, cell.swept) for cell in cells]) if multirun else cells[0].id
        folder = options.output_dir or RUNS / f"{slug(name)}{kind}_{identity[:10]}"
        if not multirun:
            sweeper.single(folder, cells[0])
            result = Run(folder.absolute())
            compare = expected is not None and data is None and all(_is_seed(word) for word in words)
            return replace(result, agreement=agreement(expected or {}, result.summary)) if compare else result
        with claim(folder, "sweep"):
            mark(folder, "sweep", origin.name, words)
            results = sweeper.sweep(folder, cells)
            write_sweep(folder, results, name)
            sweeper.log_whole(folder)
        return Sweep.of(folder, results)


def study(
    source: str | Path,
    overrides: Sequence[str] = (),
    *,
    config_dirs: compose.Folders = (),
    cell_reports: bool = True,
) -> Sweep:
    """Run a study, given by its name or its file, as `episweep study` does."""
    from .studies.plan import read_plan

    options, words = split_options(overrides)
    plan = read_plan(source, words, config_dirs)

    from .studies.run import run_study

    folder = options.output_dir or RUNS / f"{slug(plan.declared.study.name)}-study_{plan.id[:10]}"
    stages = run_study(plan, folder, options, cell_reports)
    whole = Sweep.of(folder, [cell for stage in stages for cell in stage.cells])
    failed = whole.failed | {stage.name: stage.error for stage in stages if stage.error}
    return replace(whole, failed=failed, stages={stage.name: stage.text for stage in stages})


def _is_seed(word: str) -> bool:
    return word.lstrip("+").startswith("seed=")
