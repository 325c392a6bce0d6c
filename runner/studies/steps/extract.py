"""The runs' daily series on given dates, or averaged over given periods."""

from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import Field

from ....outputs import words
from ....outputs.draws import STATISTICS, pooled, statistics
from ....outputs.page import Cell, Remark, Table
from ....schemas.base import Date, Section
from ....schemas.errors import Fault, InputError, suggest
from ..rivals import PUBLISHED, RivalSettings, ensemble_of, named_runs, with_published
from ..tables import Row
from . import Finding, Step
from .select import Columns

if TYPE_CHECKING:
    from ....outputs.result import Result


class Days(Section):
    start: Date
    end: Date | None = None
    """With it, the mean from `start` to this day is taken."""


class Settings(RivalSettings):
    series: Columns = Field(min_length=1)
    """Forecasts, outputs, curves or compartments. A run gives those that it has."""
    at: dict[str, Days] = Field(min_length=1)
    """The days to read, each under a label."""


def run(step: Step, settings: Settings) -> Finding:
    from ....outputs.contest import ENSEMBLE
    from ....outputs.forecast import pool
    from ....outputs.result import Result

    runs = named_runs(step, settings)
    members = ensemble_of([model for model, _ in runs], settings)
    if len({model for model, _ in runs}) < len(runs):
        raise InputError(
            Fault("E205", "several runs have one name", hint="Add to `by` what tells them apart.")
        )
    found: dict[str, dict[str, np.ndarray]] = {name: {} for name in settings.series}
    known: set[str] = set()
    for model, folder in runs:
        result = Result(folder)
        known |= set(map(str, result.group("trajectories").data_vars))
        for name, draws in _series(result, settings.series).items():
            found[name][model] = np.array([_read(draws, result.dates, x) for x in settings.at.values()]).T
    missing = [name for name, models in found.items() if not models]
    if len(missing) == len(found):
        raise InputError(Fault("E204", f"no run has a series '{x}'", hint=suggest(x, known)) for x in missing)
    rows: list[Row] = []
    for name, models in found.items():
        if len(pooled_in := [draws for model, draws in models.items() if model in members]) > 1:
            models[ENSEMBLE] = pool(pooled_in)
        for model, draws in models.items():
            for label, values in zip(settings.at, statistics(draws).T.tolist(), strict=True):
                rows.append(
                    {"model": model, "series": name, "at": label} | dict(zip(STATISTICS, values, strict=True))
                )
    rows = with_published(step, settings, rows, STATISTICS)
    blocks = [_table(rows, list(settings.at)), Remark("Means, with their 95% intervals.")]
    return Finding(rows, blocks, f"No run has {words.listed(missing)}." if missing else "")


def _series(result: "Result", names: list[str]) -> dict[str, np.ndarray]:
    """On (draw, date). A forecast, which has the noise of reporting, comes before an output of its name."""
    from ....outputs.forecast import forecasts

    stored = result.group("trajectories")
    found = {name: pooled(stored[name]) for name in names if name in stored.data_vars}
    return found | {one.series: one.draws for one in forecasts(result) if one.series in names}


def _read(draws: np.ndarray, dates: np.ndarray, days: Days) -> np.ndarray:
    first, last = np.datetime64(days.start), np.datetime64(days.end or days.start)
    if not dates[0] <= first <= last <= dates[-1]:
        return np.full(len(draws), np.nan)
    return draws[:, (dates >= first) & (dates <= last)].mean(axis=1)


def _cell(row: Row, prefix: str = "") -> Cell:
    entry: dict[str, Any] = {name: row.get(prefix + name) for name in STATISTICS}
    value = entry["median" if entry["mean"] is None else "mean"]
    if value is None or np.isnan(value):
        return Cell()
    units = words.Units(percentages=frozenset(words.PERCENTAGES))
    return Cell(units.value(row["series"], value), units.interval(row["series"], entry))


def _table(rows: list[Row], labels: list[str]) -> Table:
    body = []
    for first in range(0, len(rows), len(labels)):
        own = rows[first : first + len(labels)]
        body.append([Cell(own[0]["series"]), Cell(own[0]["model"]), *map(_cell, own)])
        theirs = [_cell(row, PUBLISHED) for row in own]
        if any(cell.text for cell in theirs):
            body.append([Cell(), Cell("", "as published"), *theirs])
    return Table(["Series", "Model", *labels], body, range(2, len(labels) + 2))
