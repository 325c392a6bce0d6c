"""What a scenario needs from outside its config, as arrays. The runner reads these from files."""

import datetime as dt
from dataclasses import dataclass, field

import numpy as np

from ..schemas.errors import Notice


@dataclass(frozen=True)
class Counts:
    """One reported series, with an entry for every day from `first`. It may reach outside the period."""

    first: dt.date
    raw: np.ndarray  # as reported; NaN where nothing was
    cleaned: np.ndarray  # what is fitted; NaN where nothing was reported or the day was dropped
    span: np.ndarray  # how many days, ending on this one, the count covers: 7 for a weekly total
    total: np.ndarray  # the reported running total at the end of the day; NaN where it is not known
    flag: np.ndarray  # "backlog", "correction" or ""


@dataclass(frozen=True)
class DataFile:
    key: str  # the config key that led to it, such as "data.file"
    name: str  # free of this machine's folders, such as "covid19india/states.csv"
    path: str  # where it was read; empty for a DataFrame
    sha256: str


@dataclass(frozen=True)
class Inputs:
    start: dt.date
    days: int
    population: np.ndarray  # by the model's age bands; one entry for a model without them
    contacts: dict[str, np.ndarray] = field(default_factory=dict)  # by setting, on the model's bands
    counts: dict[str, Counts] = field(default_factory=dict)  # by series
    columns: dict[str, np.ndarray] = field(default_factory=dict)  # by curve, a value for each day
    files: tuple[DataFile, ...] = ()
    notices: tuple[Notice, ...] = ()
    days_at_fit: int | None = None  # in a projection: what `days` stood for when the model was fitted

    @property
    def dates(self) -> np.ndarray:
        return np.datetime64(self.start, "D") + np.arange(self.days)

    def day(self, date: dt.date) -> int:
        return (date - self.start).days

    @property
    def end(self) -> dt.date:
        return self.start + dt.timedelta(days=self.days - 1)

    def fit_days(self, fit_until: dt.date | None) -> int:
        return min(self.day(fit_until) + 1, self.days) if fit_until else self.days

    def on_days(self, counts: Counts, values: np.ndarray, days: np.ndarray) -> np.ndarray:
        """One of a series' arrays on these days of the period, with NaN where the series does not reach."""
        rows = days - self.day(counts.first)
        inside = (rows >= 0) & (rows < len(values))
        found = np.full(len(days), np.nan)
        found[inside] = values[rows[inside]]
        return found
