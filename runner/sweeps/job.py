"""The work for one cell, wherever it is done: fit it, or take a fit that exists, and write its folder."""

import errno
import shutil
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from ...outputs.files import write_json
from ...schemas.errors import InputError
from ..cell import DATA, Cell
from ..config.editors import schema_line
from ..config.files import dump_yaml
from ..samplers.posterior import Posterior
from .folders import FIT, RUN, appearing, finished_id, link_or_copy, run_record, staging
from .twins import is_fit_of

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@dataclass(frozen=True)
class Job:
    cell: Cell
    folder: Path
    scratch: Path
    report: bool = True
    cores: int = 1
    earlier: Path | None = None  # a finished run of this very cell, in another folder
    twin: Path | None = None  # a run that seems to be the same fit


@dataclass(frozen=True)
class Outcome:
    folder: Path
    how: str  # "fitted", "shared", "reused" or "failed"
    seconds: float = 0
    error: str = ""
    details: str = ""  # the traceback of an error that is not the user's
    no_room: bool = False


def is_done(job: Job) -> bool:
    return finished_id(job.folder) == job.cell.id and (
        not job.report or (job.folder / "report.html").exists()
    )


def attempt(job: Job) -> Outcome:
    """As `carry_out`, but a failure is an outcome like any other."""
    started = time.monotonic()
    try:
        return Outcome(job.folder, carry_out(job), time.monotonic() - started)
    except InputError as error:
        return Outcome(job.folder, "failed", error=str(error))
    except Exception as error:
        full = isinstance(error, OSError) and error.errno in NO_ROOM
        message = f"{type(error).__name__}: {error}"
        return Outcome(job.folder, "failed", error=message, details=traceback.format_exc(), no_room=full)


def carry_out(job: Job, progress: bool = False) -> str:
    from ...outputs.folder import write_outputs
    from ..record import record

    if finished_id(job.folder) != job.cell.id and job.earlier:
        _copy(job, job.earlier)
    if is_done(job):
        return "reused"
    # One thread each: the cores are shared out already, and sums round alike on every machine size.
    with threadpool_limits(1):
        if finished_id(job.folder) == job.cell.id:
            write_outputs(job.folder)
            return "reused"
        saved = job.scratch / f"{job.cell.name}.npz"
        posterior = _shared_fit(job)
        origin = job.cell.id if posterior is None or job.twin is None else run_record(job.twin)["fit"]
        how = "fitted" if posterior is None else "shared"
        posterior = posterior or _own_fit(job, saved, progress)
        with appearing(job.folder, job.scratch) as draft:
            _describe(job.cell, draft, origin)
            posterior.save(draft / FIT)
            record(draft / "posterior.zarr", job.cell.problem, posterior)
            write_outputs(draft, report=job.report)
    saved.unlink(missing_ok=True)
    return how


def _shared_fit(job: Job) -> Posterior | None:
    if job.twin and finished_id(job.twin) and (job.twin / FIT).exists():
        posterior = Posterior.load(job.twin / FIT)
        if is_fit_of(posterior, job.cell.problem):
            return posterior
    return None


def _own_fit(job: Job, saved: Path, progress: bool) -> Posterior:
    """The draws are saved at once, so that a full disk or a kill while drawing does not cost the fit."""
    from ..samplers.fit import fit

    with suppress(Exception):  # none was saved, or a power cut left it unreadable
        return Posterior.load(saved)
    posterior = fit(job.cell.problem, cores=job.cores, progress=progress)
    with staging(job.scratch) as place:
        posterior.save(place / FIT)
        (place / FIT).replace(saved)
    return posterior


def _describe(cell: Cell, draft: Path, origin: str) -> None:
    given = {"source": cell.source, "overrides": cell.overrides, "swept": cell.swept}
    write_json(draft / RUN, {"format": 1, "id": cell.id, "fit": origin, **given})
    (draft / "scenario.yaml").write_text(schema_line(draft) + dump_yaml(cell.config), encoding="utf-8")
    for name, contents in cell.kept.items():
        (draft / DATA / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / DATA / name).write_bytes(contents)


def _copy(job: Job, earlier: Path) -> None:
    with appearing(job.folder, job.scratch) as draft:
        _describe(job.cell, draft, run_record(earlier).get("fit", job.cell.id))
        shutil.copytree(earlier / "posterior.zarr", draft / "posterior.zarr", copy_function=link_or_copy)
        for name in (FIT, "summary.json", "report.html", "figures"):
            if (earlier / name).is_dir():
                shutil.copytree(earlier / name, draft / name)
            elif (earlier / name).exists():
                shutil.copyfile(earlier / name, draft / name)
