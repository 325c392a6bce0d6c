"""Where MLflow keeps its runs, and connecting to it."""

import contextlib
import logging
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from filelock import FileLock

from .files import replacing

DEFAULT = Path("runs") / "mlflow.db"
_SQLITE = "sqlite:///"
# Used where the user has not set them.
ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    # MLflow would wait for minutes on a server that is down.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
}


def tracking_uri(given: str | None = None) -> str:
    """The one given, or MLFLOW_TRACKING_URI, or the default. A plain path to a .db file means SQLite."""
    uri = given or os.environ.get("MLFLOW_TRACKING_URI") or str(DEFAULT)
    path = Path(uri).expanduser() if uri.endswith(".db") and "://" not in uri else database(uri)
    return _sqlite_uri(path) if path else uri


def database(uri: str) -> Path | None:
    """The file of a plain SQLite address."""
    return Path(unquote(uri.removeprefix(_SQLITE))) if uri.startswith(_SQLITE) and "?" not in uri else None


def _sqlite_uri(path: Path) -> str:
    return _SQLITE + re.sub(r"[%?]", lambda match: quote(match[0]), path.absolute().as_posix())


def artifacts_beside(path: Path) -> str:
    return (path.parent / "mlartifacts").as_uri()


def without_password(text: str) -> str:
    return re.sub(r"(://)[^/\s]*@", r"\1***@", text)


def exclusive(uri: str) -> contextlib.AbstractContextManager:
    """SQLite takes one writer at a time, so processes queue here and none times out inside it."""
    path = database(uri)
    if path is None:
        return contextlib.nullcontext()
    path.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(path.with_name(f".{path.name}.lock"), timeout=600)


def connect(uri: str, experiment: str) -> tuple[Any, str]:
    """A client and the experiment's id. Makes the database and the experiment if they are missing."""
    for name, value in ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    import mlflow

    logging.getLogger("mlflow.store").setLevel(logging.WARNING)
    path = database(uri)
    with exclusive(uri):
        if path and not (path.exists() and path.stat().st_size):
            _create(path)
        client = mlflow.MlflowClient(uri)
        found = client.get_experiment_by_name(experiment)
        if found is None:
            # The tag opens the UI on the table of runs, not on its pages for language models.
            tags = {"mlflow.experimentKind": "custom_model_development"}
            try:
                return client, client.create_experiment(experiment, path and artifacts_beside(path), tags)
            except mlflow.MlflowException:  # another machine may have been quicker
                if (found := client.get_experiment_by_name(experiment)) is None:
                    raise
    if found.lifecycle_stage != "active":
        raise RuntimeError(
            f"the experiment '{experiment}' was deleted; name another with tracking.experiment"
        )
    return client, found.experiment_id


def _create(path: Path) -> None:
    """Under another name first, because MLflow cannot open a database whose making was cut short."""
    import sqlalchemy
    from mlflow.store.db import utils

    with replacing(path) as draft:
        engine = sqlalchemy.create_engine(_sqlite_uri(draft))
        try:
            utils._initialize_tables(engine)
        finally:
            engine.dispose()
