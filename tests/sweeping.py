"""Fixtures and helpers for the tests of runs, sweeps and studies."""

import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "samples"
QUICK = ["cores=1", "tracking=off"]
PINNED = ["fix.beta=0.35", "fix.seeds=20"]  # a forward run, which needs no sampler


@pytest.fixture(autouse=True)
def tiny(_isolated):
    for name in ("tiny.yaml", "tiny.csv"):
        shutil.copy(SAMPLES / name, name)


@pytest.fixture
def no_drawing(monkeypatch):
    """Figures take seconds, and most tests are not about them."""

    def run_report(result, summary):
        (result.folder / "report.html").write_text("not drawn")

    monkeypatch.setattr("episweep.outputs.report.write_report", run_report)
    monkeypatch.setattr("episweep.outputs.sweep_report.write_sweep_report", lambda *_: None)


@pytest.fixture
def fits(monkeypatch, no_drawing):
    """The scenario of each call of the real sampler in this process."""
    from episweep.runner.samplers import fit

    seen, real = [], fit.fit

    def counted(problem, **options):
        seen.append(problem.scenario)
        return real(problem, **options)

    monkeypatch.setattr(fit, "fit", counted)
    return seen


def start(*words, **options):
    command = [sys.executable, "-m", "episweep", *words]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(command, start_new_session=True, **pipes, **options)


def until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def cells_in(folder):
    return sorted(path.parent for path in Path(folder).glob("[!.]*/summary.json"))


def tracked(database="runs/mlflow.db"):
    """Each MLflow run's name, status and parent, read without importing MLflow."""
    query = """select runs.name, status, value from runs left join tags
        on tags.run_uuid = runs.run_uuid and key = 'mlflow.parentRunId' where lifecycle_stage = 'active'"""
    with closing(sqlite3.connect(database)) as connection:
        return connection.execute(query).fetchall()
