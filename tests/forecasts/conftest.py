import shutil
from pathlib import Path

import pytest

import episweep

SAMPLES = Path(__file__).parents[1] / "samples"


def run_tiny(folder, *overrides, multirun=False, reports=False):
    """The tiny scenario, on a copy of its counts that a test may edit."""
    for name in ("tiny.yaml", "tiny.csv"):
        if not (folder.parent / name).exists():
            shutil.copy(SAMPLES / name, folder.parent)
    words = [*overrides, "tracking=off", "cores=1", f"output.dir={folder}"]
    return episweep.run(folder.parent / "tiny.yaml", words, multirun=multirun, cell_reports=reports)


@pytest.fixture
def no_sweep_report(monkeypatch):
    """Its figures are most of a small sweep's time, and other tests look at them."""
    monkeypatch.setattr("episweep.outputs.sweep_report.write_sweep_report", lambda *_: None)


@pytest.fixture(scope="session")
def tiny():
    return run_tiny


@pytest.fixture(scope="session")
def held_out(tmp_path_factory):
    """Fitted to the first 36 of its 60 days."""
    return run_tiny(tmp_path_factory.mktemp("held_out") / "run", "period.fit_until=2021-02-05", reports=True)


@pytest.fixture(scope="session")
def rolling(tmp_path_factory):
    """Two forward runs, one with the true beta, from each of two origins."""
    words = ["period.fit_until=2021-01-29,2021-02-05", "fix.beta=0.35,0.3", "fix.seeds=20"]
    return run_tiny(tmp_path_factory.mktemp("rolling") / "sweep", *words, multirun=True)
