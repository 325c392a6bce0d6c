from pathlib import Path

import pytest

from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs
from episweep.runner.data.ledger import Ledger
from episweep.runner.data.series import read_series
from episweep.schemas.data import Data
from episweep.schemas.errors import InputError
from episweep.schemas.region import Region


@pytest.fixture
def ledger():
    return Ledger()


@pytest.fixture
def read(ledger):
    """Counts by series from a table's text or bytes, or from a path."""

    def read(table, series=("cases",), region="", state=None, **keys):
        if isinstance(table, str | bytes):
            Path("counts.csv").write_bytes(table.encode() if isinstance(table, str) else table)
            table = Path("counts.csv")
        data = Data(file=str(table), **keys)
        own = Ledger(notices=ledger.notices)
        found = read_series(list(series), data, Region(name=region, state=state), own)
        return found[series[0]].counts if len(series) == 1 else {k: v.counts for k, v in found.items()}

    return read


@pytest.fixture
def load():
    def load(*overrides, source=None, **options):
        return load_inputs(compose(source, overrides).scenario, **options)

    return load


@pytest.fixture
def refusal():
    """The text of the error that a call must raise."""

    def refusal(call, *args, **keys):
        with pytest.raises(InputError) as caught:
            call(*args, **keys)
        return str(caught.value)

    return refusal
