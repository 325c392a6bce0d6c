"""Jobs through one of Hydra's launchers, such as Ray's or submitit's.

A launcher starts numbered tasks and answers only when all have ended. So each task reads its cells from
the sweep's folder and leaves an outcome there for each, which the command picks up as it comes.
"""

import pickle
import threading
import time
from collections.abc import Generator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from joblib import cpu_count

from ...outputs.files import replacing
from ...schemas.errors import Fault, InputError, suggest
from ..config.overrides import PLACE
from .folders import staging
from .job import Job, Outcome, attempt
from .pool import Pool

LOGS = ".launcher"  # in the sweep's folder: what submitit's tasks printed
_EXTRAS = {"ray": "ray", "submitit_local": "slurm", "submitit_slurm": "slurm"}
_MOST_TASKS = 1000  # Slurm's usual limit on a job array
_HEARTBEAT = 2  # seconds
_SILENCE = 10 * _HEARTBEAT


def choose_launcher(overrides: Sequence[str], cores: int) -> "Pool | HydraLauncher":
    given = dict(word.lstrip("+~").partition("=")[::2] for word in overrides)
    name = given.pop("hydra/launcher", "joblib")
    if name in ("basic", "joblib"):  # both mean this machine, which needs no plugin
        jobs = given.pop("hydra.launcher.n_jobs", "1" if name == "basic" else "")
        if given:
            hint = "Choose a launcher with hydra/launcher=NAME and set it up with hydra.launcher.KEY=VALUE."
            raise InputError(Fault("E105", "this has no effect here", key, hint, PLACE) for key in given)
        return Pool(int(jobs) if jobs.isdecimal() and int(jobs) else cores)
    return HydraLauncher(name, overrides, cores)


class HydraLauncher:
    is_local = False

    def __init__(self, name: str, overrides: Sequence[str], cores: int) -> None:
        self.name, self.overrides, self.cores = name, list(overrides), cores
        self._cleanup = ExitStack()
        self._compose(Path("unused"))  # to refuse a mistake before anything is written

    def close(self) -> None:
        self._cleanup.close()

    def run(self, groups: Sequence[Sequence[Job]]) -> Generator[Outcome, None, None]:
        if not groups:
            return
        from hydra._internal.callbacks import Callbacks
        from hydra.core.plugins import Plugins
        from hydra.types import HydraContext

        scratch = groups[0][0].scratch
        loader, config = self._compose(scratch.parent / LOGS)
        settings = config.hydra.launcher
        if self.name == "ray":
            from .ray_cluster import connected

            self._cleanup.enter_context(connected(settings.ray.init, self.cores))
        cores_each = int(settings.ray.remote.get("num_cpus", 1) if self.name == "ray" else 0)
        cores_each = max(1, cores_each or settings.get("cpus_per_task") or 1)
        # submitit's local executor starts every task at once.
        most = max(1, self.cores // cores_each) if self.name == "submitit_local" else _MOST_TASKS
        count = min(len(groups), most)
        # When this folder goes, after Ctrl-C say, tasks that are still queued find nothing to do.
        with staging(scratch) as post:
            for task in range(count):
                jobs = [replace(job, cores=cores_each) for group in groups[task::count] for job in group]
                (post / f"{task}.jobs").write_bytes(pickle.dumps(jobs))
            launcher = Plugins.instance().instantiate_launcher(
                HydraContext(loader, Callbacks()), partial(_task, post), config
            )
            yield from _watch(launcher, count, post, {job.folder for group in groups for job in group})

    def _compose(self, logs: Path) -> tuple[Any, Any]:
        from hydra._internal.config_loader_impl import ConfigLoaderImpl
        from hydra._internal.utils import create_config_search_path
        from hydra.core.utils import JobRuntime, setup_globals
        from hydra.errors import HydraException
        from hydra.types import RunMode
        from hydra.version import setbase

        from ..config.overrides import to_word

        setbase("1.3")
        setup_globals()
        JobRuntime().set("name", "episweep")
        loader = ConfigLoaderImpl(create_config_search_path(None))
        if self.name not in (known := loader.get_group_options("hydra/launcher")):
            if self.name in _EXTRAS:
                hint = f'In the checkout, run: pip install ".[{_EXTRAS[self.name]}]"'
                raise InputError(
                    Fault("E504", f"{self.name} is not installed", "hydra/launcher", hint, PLACE)
                )
            hint = suggest(self.name, {*known, *_EXTRAS})
            raise InputError(
                Fault("E105", f"there is no launcher '{self.name}'", "hydra/launcher", hint, PLACE)
            )
        quiet = ["hydra/job_logging=none", "hydra/hydra_logging=none", "hydra.output_subdir=null"]
        places = [to_word("hydra.sweep.dir", str(logs)), "hydra.sweep.subdir=''"]
        try:
            return loader, loader.load_configuration(None, [*quiet, *places, *self.overrides], RunMode.RUN)
        except HydraException as error:
            message = " ".join(f"{error} {error.__cause__ or ''}".split("full_key")[0].split())
            hint = "`--cfg hydra -p hydra.launcher` lists the launcher's settings."
            raise InputError(Fault("E105", message, "hydra", hint, PLACE)) from None


def _watch(launcher: Any, tasks: int, post: Path, waiting: set[Path]) -> Generator[Outcome, None, None]:
    trouble: list[BaseException] = []

    def launch() -> None:
        try:
            for result in launcher.launch([[f"+task={task}"] for task in range(tasks)], 0):
                _ = result.return_value  # raises what the task raised
        except Exception as error:
            trouble.append(error)

    thread = threading.Thread(target=launch, daemon=True)
    thread.start()
    beat, heard = None, time.monotonic()
    while waiting:
        thread.join(0.2)
        # A launcher gives up at the first task it loses, while the others may well be running.
        if (latest := _last_beat(post)) != beat:
            beat, heard = latest, time.monotonic()
        over = not thread.is_alive() and (beat is None or time.monotonic() - heard > _SILENCE)
        for path in sorted(post.glob("[!.]*.outcome")):
            outcome = pickle.loads(path.read_bytes())
            path.unlink()
            if outcome.folder in waiting:  # a task that Slurm restarts reports its first cells again
                waiting.remove(outcome.folder)
                yield outcome
        if over:
            break
        if not thread.is_alive():
            time.sleep(0.2)
    thread.join()
    cause = " ".join(str(trouble[0]).split())[:500] if trouble else "Do all the machines see this folder?"
    for folder in sorted(waiting):
        yield Outcome(folder, "failed", error=f"the launcher lost its task. {cause}")


def _last_beat(post: Path) -> int | None:
    return (post / "alive").stat().st_mtime_ns if (post / "alive").exists() else None


def _task(post: Path, config: Any) -> None:
    """What the launcher runs, on any machine."""
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(_HEARTBEAT) and post.exists():
            (post / "alive").touch()

    (post / "alive").touch()
    threading.Thread(target=beat, daemon=True).start()
    try:
        jobs = pickle.loads((post / f"{config.task}.jobs").read_bytes())
        for number, job in enumerate(jobs):
            outcome = attempt(replace(job, cores=min(job.cores, cpu_count())))
            if not post.exists():
                return
            with replacing(post / f"{config.task}-{number}.outcome") as draft:
                draft.write_bytes(pickle.dumps(outcome))
    finally:
        ended.set()
