import shutil
from pathlib import Path

import pytest

from episweep.runner import cli


@pytest.fixture
def town():
    """The samples of format 1, in the working folder: a small SIR scenario, its counts and its archive."""
    results = shutil.ignore_patterns("run", "sweep")
    shutil.copytree(Path(__file__).parents[1] / "samples" / "format1", "town", ignore=results)
    return "town/scenario.yaml"


@pytest.fixture
def command(capsys):
    """Runs the command line, checks its exit status, and gives what it printed: errors if it failed."""

    def run(*words, status=0):
        found = cli.main([str(word) for word in words])
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed.err if status == 2 else printed.out

    return run
