"""Output folders: one command at a time, results that appear whole, and finding finished runs again."""

import itertools
import json
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from ...outputs.files import write_json
from ...schemas.errors import Fault, InputError
from ..commands._shared import printable

RUNS = Path("runs")
RUN, COMMAND = "run.json", "command.json"  # these mark a run's folder, and a sweep's or a study's
SCRATCH, LOCK = ".partial", ".lock"
FIT = "fit.npz"


def say(message: str) -> None:
    """Progress goes to stderr, which leaves stdout to the results."""
    print(printable(message), file=sys.stderr, flush=True)


def run_record(folder: Path, name: str = RUN) -> dict[str, Any]:
    try:
        record = json.loads((folder / name).read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def mark(folder: Path, kind: str, source: str, overrides: Sequence[str]) -> None:
    """Say that the folder is a sweep's or a study's, and keep the command as it was given."""
    write_json(folder / COMMAND, {"format": 1, "kind": kind, "source": source, "overrides": overrides})


def finished_id(folder: Path) -> str | None:
    whole = all((folder / name).exists() for name in ("summary.json", "scenario.yaml", "posterior.zarr"))
    return run_record(folder).get("id") if whole else None


def finished_runs(root: Path) -> Iterator[tuple[str, Path]]:
    """The runs in `root` and in its sweeps and studies, with their identities."""
    for folder in sorted(root.glob("[!.]*")):
        if identity := finished_id(folder):
            yield identity, folder
        elif run_record(folder, COMMAND) and not folder.is_symlink():
            yield from finished_runs(folder)


@contextmanager
def claim(folder: Path, kind: str, identity: str | None = None) -> Iterator[None]:
    """Keep other commands out of a folder, which must be empty or else hold the same kind of result."""
    _refuse_if_taken(folder, kind, identity)
    made = not folder.exists()
    lock = _lock(folder)
    try:
        _refuse_if_taken(folder, kind, identity)
        yield
    finally:
        _sweep_up(folder / SCRATCH)
        with suppress(OSError):
            (folder / LOCK).unlink()
        lock.release()
        if made:
            with suppress(OSError):
                folder.rmdir()  # only if nothing came of the command


def _lock(folder: Path) -> BaseFileLock:
    """The system lets go of it when its holder is killed."""
    lock = FileLock(folder / LOCK)
    for tries in itertools.count():
        folder.mkdir(parents=True, exist_ok=True)  # again each time: a command that fails removes it
        with suppress(Timeout, FileNotFoundError):
            lock.acquire(timeout=0)
            break
        if not tries:
            say(f"Another command is writing to {folder}. Waiting for it to finish.")
        time.sleep(0.2)
    return lock


def _refuse_if_taken(folder: Path, kind: str, identity: str | None) -> None:
    if not folder.exists():
        nearest = next(parent for parent in folder.absolute().parents if parent.exists())
        problem = "" if nearest.is_dir() else f"cannot be made, because {nearest} is a file"
    elif not folder.is_dir():
        problem = "is a file"
    elif not any(folder.glob("[!.]*")):
        problem = ""
    elif (holds := "run" if run_record(folder) else run_record(folder, COMMAND).get("kind")) != kind:
        problem = f"already holds a {holds}" if holds else "already holds other files"
    else:
        same = identity is None or run_record(folder).get("id") == identity
        problem = "" if same else "already holds a run with another config, data, seed or version"
    if problem:
        hint = "Nothing is overwritten: name another folder, or leave output.dir out."
        raise InputError(Fault("E501", f"{folder} {problem}", "output.dir", hint))


def _sweep_up(scratch: Path) -> None:
    """Remove what was half written. A fit whose results could not be stored stays for the next command."""
    for entry in scratch.glob("*"):
        if entry.is_dir():
            shutil.rmtree(entry, ignore_errors=True)
    with suppress(OSError):
        scratch.rmdir()


@contextmanager
def staging(scratch: Path) -> Iterator[Path]:
    scratch.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def appearing(folder: Path, scratch: Path) -> Iterator[Path]:
    """A place to write in, which becomes `folder` only once all of it is on the disk."""
    with staging(scratch) as place:
        draft = place / folder.resolve().name
        draft.mkdir()
        yield draft
        with ThreadPoolExecutor(16) as threads:  # together, they wait for the disk once and not in turn
            list(threads.map(_flush, filter(Path.is_file, draft.rglob("*"))))
        if not folder.exists():
            draft.rename(folder)
            return
        # The folder may be a mount point or the working directory, so its entries move in one by one:
        # first the one that says whose it is, last the one that says it is finished.
        (folder / "summary.json").unlink(missing_ok=True)
        for entry in sorted(
            draft.iterdir(), key=lambda path: (path.name != RUN, path.name == "summary.json")
        ):
            if (folder / entry.name).is_dir():
                shutil.rmtree(folder / entry.name)
            entry.replace(folder / entry.name)


def _flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def link_or_copy(source: str, target: str) -> None:
    """zarr replaces a chunk and never edits it, so two runs can share theirs."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
