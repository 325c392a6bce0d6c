import os
from pathlib import Path

import pytest

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(autouse=True)
def _isolated(monkeypatch, tmp_path):
    """No test sees the user's data, cache or tracking server, or writes into the checkout."""
    for name in ("EPISWEEP_DATA", "MLFLOW_TRACKING_URI", "MLFLOW_RUN_ID"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("EPISWEEP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("EPISWEEP_OFFLINE", "1")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def real_data(monkeypatch):
    """The folder of published data, which is not part of the repository."""
    if not REAL_DATA.is_dir():
        reason = "needs the published data in ../shared/data"
        (pytest.fail if os.environ.get("EPISWEEP_NO_SKIPS") else pytest.skip)(reason)
    monkeypatch.setenv("EPISWEEP_DATA", str(REAL_DATA))
    return REAL_DATA
