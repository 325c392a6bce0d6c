"""`project`: what would have happened, or will, under a change to a fitted scenario."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from threadpoolctl import threadpool_limits

from ..outputs.projection import PROJECTION, STORE, read_projection, write_projections, write_summary
from ..outputs.projection_report import write_report, write_sweep_report
from ..schemas.errors import Fault, InputError
from .api import Run, Sweep
from .archive import opened
from .cell import digest, faults_of_cells, label, slug
from .config.compose import Folders
from .config.overrides import expand, split_options
from .fitted import Fitted
from .members import members
from .replay import replay
from .sweeps.folders import RUNS, SCRATCH, appearing, claim, mark, say
from .what_if import WhatIf, prepare_what_if

if TYPE_CHECKING:
    import xarray as xr

Cell = tuple[WhatIf, list[str], dict[str, Any]]  # with its overrides and its swept values


@dataclass(frozen=True)
class Projection(Run):
    """A finished projection. Each property reads its folder."""

    @property
    def summary(self) -> dict[str, Any]:
        return read_projection(self.folder)

    @property
    def tree(self) -> "xr.DataTree":
        from ..outputs.store import open_result

        return open_result(self.folder / STORE)


def project(
    run: Path | str,
    overrides: Sequence[str] = (),
    *,
    multirun: bool = False,
    config_dirs: Folders = (),
    cell_reports: bool = True,
) -> Projection | Sweep:
    """Replay a run's posterior with and without the overrides, as `episweep project` does. Nothing is fitted.

    With `multirun`, or with a sweep's folder as `run`, the result is a sweep of projections.
    """
    options, words = split_options(overrides)
    if options.hydra or options.tracking_uri or options.experiment:
        message = "a projection runs in this process and is not logged to MLflow"
        raise InputError(Fault("E105", message, "", "Leave out hydra and tracking options.", "command line"))
    cells = _prepare(run, expand(words, multirun, config_dirs), config_dirs)
    name = slug(cells[0][0].problems[1].scenario.name)
    if len(cells) == 1 and not (multirun or cells[0][2]):
        folder = options.output_dir or RUNS / f"{name}-projection_{cells[0][0].id[:10]}"
        with claim(folder, "projection"):
            _write(folder, folder / SCRATCH, cells[0], cell_reports)
        return Projection(folder.absolute())
    identity = digest([(what_if.id, swept) for what_if, _, swept in cells])
    folder = options.output_dir or RUNS / f"{name}-projections_{identity[:10]}"
    with claim(folder, "sweep of projections"):
        mark(folder, "sweep of projections", str(run), words)
        done = []
        for number, (what_if, _, swept) in enumerate(cells, 1):
            say(f"Projection {number} of {len(cells)}: {label(swept)}")
            parts = [f"{key.rpartition('.')[2]}-{value}" for key, value in swept.items()]
            done.append((folder / f"{slug('_'.join(parts) or name)}_{what_if.id[:10]}", swept))
            _write(done[-1][0], folder / SCRATCH, cells[number - 1], cell_reports)
        write_sweep_report(folder, done)
        write_projections(folder, done)
    return Sweep(folder.absolute(), [Projection(place.absolute()) for place, _ in done], {})


def _prepare(
    run: Path | str, grid: list[tuple[list[str], dict[str, Any]]], config_dirs: Folders
) -> list[Cell]:
    cells, refused = [], []
    for member in members(run):
        with opened(member.folder):
            fitted = Fitted(member.folder)
            for words, swept in grid:
                # A key may be swept both in the fits and in the what-if.
                keys = {f"run.{key}" if key in swept else key: x for key, x in member.keys.items()} | swept
                try:
                    cells.append((prepare_what_if(fitted, words, config_dirs), words, keys))
                except InputError as error:
                    refused.append((keys, error))
    if refused:
        raise InputError(faults_of_cells(refused, len(cells) + len(refused)))
    return cells


def _write(folder: Path, scratch: Path, cell: Cell, report: bool) -> None:
    what_if, words, _ = cell
    if (folder / PROJECTION).exists() and read_projection(folder)["id"] != what_if.id:
        hint = "Nothing is overwritten: name another folder, or leave output.dir out."
        raise InputError(Fault("E501", f"{folder} already holds another projection", "output.dir", hint))
    if not ((folder / PROJECTION).exists() and (folder / STORE).exists()):
        with threadpool_limits(1), appearing(folder, scratch) as draft:
            mark(draft, "projection", str(what_if.fitted.folder), words)
            replay(draft / STORE, what_if)
            write_summary(draft, words)
    if report and not (folder / "report.html").exists():
        write_report(folder, read_projection(folder))
