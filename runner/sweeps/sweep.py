"""Running cells: those that are finished are reused, and those that are one fit are fitted once."""

import errno
import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from joblib import cpu_count

from ...outputs.sweep import LISTING, CellResult
from ...outputs.tracking import Tracker
from ...outputs.tracking_ahead import ahead
from ..cell import Cell
from ..config.overrides import Options
from ..samplers.posterior import Posterior
from .folders import FIT, RUNS, SCRATCH, claim, finished_id, finished_runs, run_record, say
from .job import Job, Outcome, carry_out, is_done
from .launchers import choose_launcher
from .twins import is_fit_of, one_fit_groups

_WHOLE_SWEEP = ("sweep.csv", LISTING, "report.html", "sweep.zarr", "figures")


class Sweeper:
    """One command's workers and tracking, which last through all the sweeps of a study."""

    def __init__(self, options: Options, cell_reports: bool = True, borrow: bool = True) -> None:
        self.cores = options.cores or cpu_count()
        self.launcher = choose_launcher(options.hydra, self.cores)
        self.cell_reports = cell_reports
        self.tracker = Tracker(options.tracking_uri, options.experiment) if options.tracking else None
        # A folder that the user names depends on nothing outside itself.
        self.earlier = dict(finished_runs(RUNS)) if borrow and options.output_dir is None else {}
        self._parent: str | None = None
        self._told: set[str] = set()

    def close(self) -> None:
        self.launcher.close()

    def single(self, folder: Path, cell: Cell) -> None:
        with claim(folder, "run", cell.id), ExitStack() as stack:
            log_run: Callable[[Path], str] | None = self.tracker.log_run if self.tracker else None
            if self.tracker and self.cores > 1:
                log_run = stack.enter_context(ahead(self.tracker))
            place = folder.absolute()
            job = Job(cell, place, place / SCRATCH, self.cell_reports, self.cores, self._earlier(cell))
            if self.launcher.is_local:
                how = carry_out(job, progress=True)
            else:
                (outcome,) = self.launcher.run([[job]])
                if (how := outcome.how) == "failed":
                    raise OSError(f"the run failed: {outcome.error}\n{outcome.details}".strip())
            if how == "reused":
                say("This run was finished already, so it was not fitted again.")
            if log_run:
                self._tell(log_run(folder))

    def sweep(self, folder: Path, cells: Sequence[Cell], stage: str = "") -> list[CellResult]:
        """Runs the cells in a folder that is claimed and marked. Their results come in the same order."""
        jobs = self._jobs(folder.absolute(), cells, stage)
        groups = [[jobs[i] for i in group] for group in one_fit_groups([cell.problem for cell in cells])]
        work = [pending for group in groups if (pending := _pending(group))]
        left = {job.folder: job for group in work for job in group}
        say(_plan(len(jobs), work))
        if left and not stage:
            clear(folder)
        parent = self._parent = self._parent or self.log_whole(folder)
        errors: dict[Path, str] = {}
        with closing(self.launcher.run(work)) as outcomes:
            for count, outcome in enumerate(outcomes, len(jobs) - len(left) + 1):
                cell = left[outcome.folder].cell
                say(f"[{count}/{len(jobs)}] {cell.label}: {_news(outcome, errors)}")
                if outcome.no_room:  # every later cell would be fitted in vain
                    advice = "Make room, and the same command carries on."
                    raise OSError(errno.ENOSPC, f"{folder} cannot be written to. {advice}")
                if outcome.error:
                    errors[outcome.folder] = outcome.error
                elif self.tracker and parent:
                    self._tell(self.tracker.log_run(outcome.folder, parent, cell.swept))
        twins = {name: first for group in groups for name, first in _same_fits(group, errors).items()}
        return [
            CellResult(
                job.folder.name,
                job.cell.swept,
                folder / job.folder.name,
                "failed" if job.folder in errors else "done",
                errors.get(job.folder, ""),
                twins.get(job.folder.name, ""),
            )
            for job in jobs
        ]

    def log_whole(self, folder: Path) -> str | None:
        if self.tracker is None:
            return None
        parent = self.tracker.log_sweep(folder)
        self._tell(self.tracker.failure)
        return parent

    def _tell(self, message: str) -> None:
        if message and message not in self._told:
            self._told.add(message)
            say(message)

    def _earlier(self, cell: Cell) -> Path | None:
        folder = self.earlier.get(cell.id)
        return folder.absolute() if folder else None

    def _jobs(self, folder: Path, cells: Sequence[Cell], stage: str) -> list[Job]:
        names: dict[str, Cell] = {}
        for position, cell in enumerate(cells):
            # Two values can mean the same and look the same in a path.
            names[f"{cell.name}-{position}" if cell.name in names else cell.name] = cell
        # A finished cell keeps its folder when the sweep gains a key, though it would now be named otherwise.
        finished = list(finished_runs(folder))
        unclaimed = {
            identity: path
            for identity, path in finished
            if path.name not in names and run_record(path).get("swept", {}).get("stage", "") == stage
        }
        self.earlier |= dict(finished)
        jobs = []
        for name, cell in names.items():
            place = folder / name
            if finished_id(place) != cell.id:
                place = unclaimed.pop(cell.id, place)
            jobs.append(Job(cell, place, folder / SCRATCH, self.cell_reports, earlier=self._earlier(cell)))
        return jobs


def _has_fit(job: Job) -> bool:
    return bool(job.earlier) or finished_id(job.folder) == job.cell.id


def _pending(group: Sequence[Job]) -> list[Job]:
    """The jobs of one fit that have work left, led by the one that the others take the fit from."""
    first = next(filter(_has_fit, group), group[0])
    jobs = [first, *(replace(job, twin=first.folder) for job in group if job is not first)]
    return [job for job in jobs if not is_done(job)]


def _same_fits(group: Sequence[Job], errors: Mapping[Path, str]) -> dict[str, str]:
    """For each later cell of a group the first one's name, unless the posterior showed them to differ."""
    done = [job for job in group if job.folder not in errors]
    if len(done) < 2:
        return {}
    first = done[0].folder
    return {
        job.folder.name: first.name
        for job in done[1:]
        if run_record(job.folder).get("fit") == run_record(first).get("fit")
        or ((first / FIT).exists() and is_fit_of(Posterior.load(first / FIT), job.cell.problem))
    }


def clear(folder: Path, *more: str) -> None:
    """An earlier table must not pass for this sweep's if the command is cut short. The cells all stay."""
    for path in (folder / name for name in (*_WHOLE_SWEEP, *more)):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _plan(cells: int, work: Sequence[Sequence[Job]]) -> str:
    new = [job for group in work for job in group if not _has_fit(job)]
    shared = sum(job.twin is not None for job in new)
    parts = {"finished already": cells - len(new), "to fit": len(new) - shared, "with another's fit": shared}
    counts = ", ".join(f"{count:,} {words}" for words, count in parts.items() if count)
    return f"{cells:,} cell{'' if cells == 1 else 's'}: {counts or 'nothing to fit'}."


def _news(outcome: Outcome, errors: Mapping[Path, str]) -> str:
    if outcome.error:
        details = "" if outcome.no_room or outcome.error in errors.values() else outcome.details
        return f"FAILED: {outcome.error}\n{details}".strip()
    words = {"fitted": f"fitted in {outcome.seconds:.0f} s", "shared": "the same fit as another cell"}
    return words.get(outcome.how, outcome.how)
