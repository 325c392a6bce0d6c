"""Serving the MLflow UI on this machine."""

import os
import socket
import subprocess
import sys
import time
import webbrowser

from ..outputs import tracking_store as store
from ..outputs.tracking import Tracker
from ..schemas.errors import Fault, InputError
from .commands._shared import printable

HOST = "127.0.0.1"  # the UI has no login, so it is never offered to the network
_SERVER = ("-m", "mlflow", "server", f"--host={HOST}", "--workers=1", "--uvicorn-opts=--log-level warning")
_QUIET = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # several idle processes that a viewer does not need
    "MLFLOW_ENABLE_AI_GATEWAY": "false",
    "PYTHONWARNINGS": "ignore",
}


def ui(
    uri: str | None = None, experiment: str | None = None, *, port: int | None = None, browser: bool = True
) -> None:
    """Serve the UI until interrupted. Where runs go to a server, open that server's own."""
    tracker = Tracker(uri, experiment)
    if tracker.uri.startswith(("http://", "https://")):
        print(printable(f"The tracking server has its own UI: {store.without_password(tracker.uri)}"))
        _open(tracker.uri, browser)
        return
    port, database = _free_port(port), store.database(tracker.uri)
    if database and not database.exists():
        print(printable(f"No run has been tracked in {database} yet."), file=sys.stderr)
    if tracker.prepare():
        raise OSError(tracker.cause)
    artifacts = store.artifacts_beside(database or store.DEFAULT.absolute())
    command = [sys.executable, *_SERVER, f"--port={port}", "--no-serve-artifacts"]
    command.append(f"--default-artifact-root={artifacts}")
    # The address may hold a password, which a command line would show to other users.
    settings = os.environ | _QUIET | {"MLFLOW_BACKEND_STORE_URI": tracker.uri}
    with subprocess.Popen(command, env=settings, stdout=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None and not _answers(port):
                time.sleep(0.2)
            if server.poll() is None:
                address = f"http://{HOST}:{port}{tracker.page()}"
                print(f"MLflow is at {address}\nCtrl-C stops it.", flush=True)
                _open(address, browser)
            if server.wait() > 0:
                raise OSError("the MLflow server stopped; its own message is above")
        except KeyboardInterrupt:
            pass
        finally:
            server.terminate()


def _open(address: str, wanted: bool) -> None:
    # Without a desktop, Python would start a text browser in this terminal.
    desktop = sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if wanted and desktop:
        webbrowser.open(address)


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def _free_port(wanted: int | None) -> int:
    for port in range(5000, 5100) if wanted is None else [wanted]:
        try:
            with socket.create_server((HOST, port)) as trial:
                return trial.getsockname()[1]
        except (OSError, OverflowError):
            continue
    message = f"the port {5000 if wanted is None else wanted} is taken or not allowed"
    raise InputError(Fault("E105", message, "--port", "Choose another, from 1024 to 65535.", "command line"))
