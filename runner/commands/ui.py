"""Open the MLflow UI on this machine's runs."""

import argparse
import os
import signal
import socket
import subprocess
import sys
import time
import webbrowser

from ...schemas.errors import Fault, InputError
from ._shared import printable

HOST = "127.0.0.1"  # the UI has no login, so it is never offered to the network


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "words", nargs="*", metavar="OPTION", help="tracking.uri=URI or tracking.experiment=NAME"
    )
    parser.add_argument("--port", type=int, help="by default, the first free one from 5000")
    parser.add_argument("--no-browser", dest="browser", action="store_false", help="only print the address")


def main(args: argparse.Namespace) -> int:
    from ...outputs import tracking_store as store
    from ._tracking import tracker_from

    tracker, _ = tracker_from(args.words, takes_folders=False)
    if tracker.uri.startswith(("http://", "https://")):
        _show(
            f"Runs are tracked by a server that has its own UI: {store.without_password(tracker.uri)}",
            tracker.uri,
            args,
        )
        return 0
    port, database = _free_port(args.port), store.database(tracker.uri)
    if database and not database.exists():
        print(printable(f"No run has been tracked in {database} yet."), file=sys.stderr)
    if failure := tracker.prepare():
        print(printable(failure.partition(" The results")[0]), file=sys.stderr)
        return 1
    command = [
        sys.executable,
        "-m",
        "mlflow",
        "server",
        "--host",
        HOST,
        "--port",
        str(port),
        "--workers",
        "1",
    ]
    command += [
        "--no-serve-artifacts",
        "--default-artifact-root",
        store.artifacts_beside(database or store.DEFAULT.absolute()),
    ]
    command += ["--uvicorn-opts", "--log-level warning"]
    # The address may hold a password, which a command line would show to other users.
    settings = {"MLFLOW_BACKEND_STORE_URI": tracker.uri, "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    settings |= {"MLFLOW_ENABLE_AI_GATEWAY": "false", "PYTHONWARNINGS": "ignore"}
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    server = subprocess.Popen(command, env=os.environ | settings, stdout=subprocess.DEVNULL)
    try:
        while server.poll() is None and not _answers(port):
            time.sleep(0.2)
        if server.poll() is None:
            address = f"http://{HOST}:{port}{tracker.page()}"
            _show(f"MLflow is at {address}\nCtrl-C stops it.", address, args)
        return 1 if server.wait() else 0
    except KeyboardInterrupt:
        return 0
    finally:
        server.terminate()
        server.wait()
        signal.signal(signal.SIGTERM, previous)


def _show(message: str, address: str, args: argparse.Namespace) -> None:
    print(printable(message), flush=True)
    # Without a desktop, Python would start a text browser in this terminal.
    desktop = sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if args.browser and desktop:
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
