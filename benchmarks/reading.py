"""Reading one district from a large districts file, beside `pandas.read_csv` on the same file."""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from episweep.runner.data.ledger import Ledger
from episweep.runner.data.series import read_series
from episweep.schemas.data import Data
from episweep.schemas.region import Region

DAYS = 625


def _write(path: Path, rows: int, footnote: bool = False) -> None:
    rng, districts = np.random.default_rng(1), rows // DAYS
    names = [f"State {n // 25},District {n}" for n in range(districts)]
    totals = np.zeros((districts, 5), int)
    with open(path, "w") as file:
        file.write("Date,State,District,Confirmed,Recovered,Deceased,Other,Tested\n")
        for day in np.datetime64("2020-04-26") + np.arange(DAYS):
            totals += rng.poisson([100, 95, 2, 0.1, 2000], totals.shape)
            for name, (a, b, c, d, e) in zip(names, totals.tolist(), strict=True):
                file.write(f"{day},{name},{a},{b},{c},{d},{e}\n")
        file.write("Source: state bulletins\n" * footnote)


def _ours(path: Path, district: int = 7) -> None:
    read_series(["cases", "deaths"], Data(file=str(path)), Region(name=f"District {district}"), Ledger())


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def _measure(reader: str, path: Path, small: Path) -> tuple[float, float, float]:
    """CPU seconds, added peak memory, and the seconds for a second district."""
    read = _ours if reader == "episweep" else pd.read_csv
    read(small)  # the first call imports
    before, started = _peak_megabytes(), time.process_time()
    read(path)
    seconds, memory = time.process_time() - started, _peak_megabytes() - before
    started = time.process_time()
    if reader == "episweep":
        _ours(path, 8)
    return seconds, memory, time.process_time() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, path = Path(folder) / "small.csv", Path(folder) / "districts.csv"
        _write(small, 10 * DAYS)
        for rows, footnote in ((500_000, False), (500_000, True), (5_000_000, False)):
            _write(path, rows, footnote)
            results = {}
            for reader in ("episweep", "pandas"):
                # The best of three, each in a fresh process.
                with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh:
                    results[reader] = min(fresh.apply(_measure, (reader, path, small)) for _ in range(3))
            (seconds, memory, again), (theirs, their_memory, _) = results.values()
            print(
                f"{rows:>9,} rows{' and a footnote' * footnote}: {seconds:.2f} s and {memory:.0f} MB; "
                f"pandas {theirs:.2f} s and {their_memory:.0f} MB; ratio {seconds / theirs:.2f}; "
                f"another district {again:.2f} s"
            )
