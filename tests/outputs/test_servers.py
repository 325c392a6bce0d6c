"""A real `mlflow server` and `episweep ui` on loopback, and the UI in a headless browser."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from episweep.outputs import tracking_store
from episweep.outputs.summary import read_summary
from episweep.runner import cli


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def serving(*command):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    quiet = tracking_store.ENVIRONMENT | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    words = [Path(sys.executable).with_name(command[0]), *command[1:], "--port", str(port)]
    with subprocess.Popen(words, env=os.environ | quiet, stdout=subprocess.PIPE, text=True) as server:
        try:
            deadline = time.monotonic() + 300
            while not answers(port):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            yield server, f"http://127.0.0.1:{port}"
        finally:
            server.terminate()
    assert not answers(port)


def rendered(address, profile):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --window-size=2600,900 --virtual-time-budget=20000"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    command = ["chromium", *flags.split(), only_loopback, f"--user-data-dir={profile}", "--dump-dom", address]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=True).stdout


def test_runs_made_without_a_server_are_logged_to_one_later(grid, tmp_path, monkeypatch, capsys):
    shutil.copytree(grid[0], "runs/grid")
    shutil.copytree(grid[1][0].folder, "runs/single")
    options = ["--host", "127.0.0.1", "--workers", "1", "--backend-store-uri", "sqlite:///server.db"]
    with serving("mlflow", "server", *options) as (_, address):
        monkeypatch.setenv("MLFLOW_TRACKING_URI", address)
        assert cli.main(["log"]) == cli.main(["log", "runs/grid/u1-i0.001", "runs"]) == 0
        first, second = capsys.readouterr().out.splitlines()
        assert first.startswith("Logged 6 new runs") and second.endswith("already.")
        client, experiment = tracking_store.connect(address, "episweep")
        runs = {run.info.run_name: run for run in client.search_runs([experiment])}
        parent = runs["grid"].info.run_id
        assert len(runs) == 8
        assert sum(run.data.tags.get("mlflow.parentRunId") == parent for run in runs.values()) == 6
        assert runs["grid"].info.artifact_uri.startswith("mlflow-artifacts:")
        table = client.download_artifacts(parent, "sweep.csv", str(tmp_path))
        assert Path(table).read_bytes() == (grid[0] / "sweep.csv").read_bytes()
    assert not Path("runs/mlflow.db").exists()


def test_the_ui_shows_runs_metrics_and_figures(grid, tmp_path):
    if not shutil.which("chromium"):
        (pytest.fail if os.environ.get("EPISWEEP_NO_SKIPS") else pytest.skip)("needs chromium")
    shutil.copytree(grid[1][0].folder, "runs/single")
    assert cli.main(["log"]) == 0
    with serving("episweep", "ui", "--no-browser") as (server, address):
        table = rendered(server.stdout.readline().split()[-1], tmp_path / "profile")
        median = read_summary("runs/single")["estimates"]["attack_rate"]["median"]
        assert ">wave<" in table and "assumptions.undercount" in table and str(median)[:10] in table
        run = re.search(r"#/experiments/\d+/runs/[0-9a-f]{32}", table)[0]
        figure = rendered(f"{address}/{run}/artifacts/figures/panels.png", tmp_path / "profile")
        assert re.search(r'<img[^>]+src="(blob:|data:image/png)', figure)
