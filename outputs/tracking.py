"""Logging finished folders to MLflow: each one once, and never at the cost of a result."""

import contextlib
import hashlib
import json
import os
import threading
import time
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from . import tracked, words
from .files import write_text
from .listing import DONE, LISTING, read_sweep
from .summary import SUMMARY
from .tracking_store import connect, exclusive, tracking_uri, without_password

_MARK = ".tracking-id"  # tells a sweep from an earlier one in its place, wherever the folder moves
_KEY, _PARENT = "episweep.key", "mlflow.parentRunId"
_REPORT = "episweep.report"
_VIEW = "episweep"
_FINISHED, _FAILED = "FINISHED", "FAILED"


class Tracker:
    """No method raises: a failure becomes a message for the user, which `failure` keeps.

    Every MLflow run carries its folder's key as a tag and is marked finished last. So a folder that is logged
    again is found, and one whose logging was cut short is completed.
    """

    def __init__(self, uri: str | None = None, experiment: str | None = None) -> None:
        self.uri = tracking_uri(uri)
        self.experiment = experiment or os.environ.get("MLFLOW_EXPERIMENT_NAME") or "episweep"
        self.experiment_id = ""
        self.cause = ""  # of the last failure
        self.logged = 0  # runs and cells that were new to MLflow
        self._client: Any = None
        self._given_up = False
        self._finished: set[str] = set()
        self._busy = threading.RLock()

    def __reduce__(self) -> tuple:
        return Tracker, (self.uri, self.experiment)

    @property
    def failure(self) -> str:
        advice = "The results are saved, and `episweep log FOLDER` logs them later."
        return self.cause and f"Tracking failed: {self.cause} {advice}"

    def prepare(self) -> str:
        """Import MLflow and make its database and experiment. This takes seconds."""
        with self._busy:
            if self._client is None and not self._given_up:
                with self._reporting():
                    self._client, self.experiment_id = connect(self.uri, self.experiment)
                self._given_up = self._client is None
            return self.failure if self._given_up else ""

    def log_run(
        self, folder: Path | str, parent: str | None = None, swept: Mapping[str, Any] | None = None
    ) -> str:
        """Returns a message if it failed."""
        if not self.prepare():
            with self._busy, self._reporting():
                folder = Path(folder).resolve()
                if parent is None and _mark(
                    folder.parent
                ):  # a cell is its sweep's child, even when logged alone
                    parent = self._parent(folder.parent).info.run_id
                self._run(folder, parent, _record(folder).get("swept", {}) if swept is None else swept)
                return ""
        return self.failure

    def log_sweep(self, folder: Path | str) -> str | None:
        """The parent run's id. Once the sweep has ended, this also logs its results and missing cells."""
        if not self.prepare():
            with self._busy, self._reporting():
                return self._sweep(Path(folder).resolve())
        return None

    def page(self) -> str:
        """The UI's address for the runs, after the server's own.

        The UI shows no metric until asked, so this saves a view with the latest runs' swept keys and
        estimates as columns.
        """
        address = f"/#/experiments/{self.experiment_id}/runs?workflowType=machine_learning"
        with self._reporting():
            runs = self._client.search_runs([self.experiment_id], max_results=100)
            columns = [
                f"{'metrics' if key in run.data.metrics else 'params'}.`{key}`"
                for run in runs
                for key in run.data.tags.get(tracked.COLUMNS, "").split(",")
                if key in run.data.metrics or run.data.params.get(key, "null") != "null"
            ]
            chosen = [*list(dict.fromkeys(columns))[:18], "metrics.`log_evidence`", "tags.`warnings`"]
            view = {"selectedColumns": chosen}
            self._client.set_experiment_tag(
                self.experiment_id, f"mlflow.sharedViewState.{_VIEW}", json.dumps(view)
            )
            address += f"&viewStateShareKey={_VIEW}"
        return address

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # MLflow passes on whatever its stores and their drivers raise
            text = " ".join(str(error).split()).partition(" [SQL: ")[0] or repr(error)
            reason = words.printable(without_password(text), 300)
            self.cause = f"MLflow at {without_password(self.uri)}: {reason.rstrip('.')}."
            # Each further cell would wait as long for a server that has gone.
            self._given_up = "API request to" in text and "failed with" in text

    def _run(self, folder: Path, parent: str | None, swept: Mapping[str, Any]) -> None:
        key = _key(folder, _record(folder).get("id") or _digest((folder / SUMMARY).read_bytes()))
        if key in self._finished:
            return
        with exclusive(self.uri):
            run = self._find(key)
            # A run that was made without its report may have been given one since.
            report = (folder / "report.html").exists()
            if run is None or run.info.status != _FINISHED or (report and _REPORT not in run.data.tags):
                entry = tracked.run_entry(folder, swept)
                entry.tags.update({_REPORT: "logged"} if report else {})
                self._fill(run or self._start(key, entry.name, parent), entry, folder, _FINISHED)
                self.logged += run is None or run.info.status != _FINISHED
        self._finished.add(key)

    def _parent(self, folder: Path) -> Any:
        if not (folder / _MARK).exists():
            with contextlib.suppress(OSError):  # a folder that cannot be written to goes by its path
                write_text(folder / _MARK, uuid.uuid4().hex)
        key = _mark(folder) or _key(folder, "sweep")
        with exclusive(self.uri):
            return self._find(key) or self._start(key, folder.name, None)

    def _sweep(self, folder: Path) -> str:
        run, entry = self._parent(folder), tracked.sweep_entry(folder)
        parent = run.info.run_id
        cells = read_sweep(folder)["cells"] if (folder / LISTING).exists() else []
        for cell in cells:
            # A comparison lists runs that stand elsewhere, and they are not its children.
            if cell["status"] == DONE and (folder / cell["folder"]).resolve().parent == folder:
                self.log_run(folder / cell["folder"], parent, cell["swept"])
        if self._given_up:
            return parent
        if any(path.suffix == ".csv" for path in entry.files):
            self._failures(folder, parent, [cell for cell in cells if cell["status"] == "failed"])
            version = _digest(b"".join(path.read_bytes() for path in entry.files))
            if run.data.tags.get("episweep.files") != version or run.info.status not in (_FINISHED, _FAILED):
                entry.tags["episweep.files"] = version
                with exclusive(self.uri):
                    self._fill(
                        run, entry, folder, _FAILED if entry.metrics.get("cells.failed") else _FINISHED
                    )
        return parent

    def _failures(self, folder: Path, parent: str, cells: list[dict[str, Any]]) -> None:
        """A failed cell is a failed child until it succeeds, so that each cell has one child."""
        failed = {_key(folder / cell["name"], "failed"): cell for cell in cells}
        with exclusive(self.uri):
            for run in self._search(f"tags.`{_PARENT}` = '{parent}' and tags.`episweep.status` = 'failed'"):
                if run.data.tags.get(_KEY) not in failed:
                    self._client.delete_run(run.info.run_id)
            for key, cell in failed.items():
                name, swept = tracked.cell_name(cell["swept"]) or cell["name"], cell["swept"]
                run = self._find(key) or self._start(key, name, parent, {"episweep.status": "failed"})
                if run.info.status != _FAILED:
                    entry = tracked.Entry(name, swept, swept, {"error": cell["error"]}, [], [cell["error"]])
                    self._fill(run, entry, folder, _FAILED)

    def _search(self, condition: str) -> list[Any]:
        return self._client.search_runs([self.experiment_id], condition, max_results=10_000)

    def _find(self, key: str) -> Any:
        return next(iter(self._search(f"tags.`{_KEY}` = '{key}'")), None)

    def _start(self, key: str, name: str, parent: str | None, tags: Mapping[str, str] | None = None) -> Any:
        tags = {
            _KEY: key,
            "mlflow.source.name": "episweep",
            **({_PARENT: parent} if parent else {}),
            **(tags or {}),
        }
        return self._client.create_run(self.experiment_id, tags=tags, run_name=words.printable(name, 200))

    def _fill(self, run: Any, entry: tracked.Entry, folder: Path, status: str) -> None:
        from mlflow.entities import Metric, Param, RunTag

        run_id, now = run.info.run_id, int(1000 * time.time())
        for path in entry.files:
            self._client.log_artifact(run_id, str(path), None if path.parent == folder else path.parent.name)
        tags = tracked.safe_texts(entry.tags | {"folder": str(folder)})
        tags["mlflow.note.content"] = tracked.safe_markdown(entry.description)
        metrics, parameters = tracked.safe_numbers(entry.metrics), tracked.safe_texts(entry.parameters)
        self._client.log_batch(
            run_id,
            [
                Metric(key, value, now, 0)
                for key, value in metrics.items()
                if run.data.metrics.get(key) != value
            ],
            [Param(key, value) for key, value in parameters.items() if key not in run.data.params],
            [RunTag(key, value) for key, value in tags.items()],
            synchronous=True,
        )
        self._client.set_terminated(run_id, status)


def _record(folder: Path) -> dict[str, Any]:
    """The run's `id`, from its config, data, seed and version, and what was `swept`."""
    try:
        return dict(json.loads((folder / "run.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _key(folder: Path, identity: str) -> str:
    """The same for a folder on any machine. A cell belongs to its sweep: a copy in another is another run."""
    return _digest(json.dumps([_mark(folder.parent), folder.name, identity]).encode())


def _mark(folder: Path) -> str:
    """What tells a sweep from every other. Empty for a folder that holds no sweep."""
    if (folder / _MARK).is_file():
        return _digest((folder / _MARK).read_bytes())
    return _digest(bytes(folder)) if (folder / LISTING).exists() else ""
