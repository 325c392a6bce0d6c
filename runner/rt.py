"""R(t) from cases alone, for a table of counts or a scenario's data."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field, field_validator

from ..models import case_rt
from ..schemas.base import Section, refuse
from ..schemas.errors import Fault, InputError
from ..schemas.validate import validate_section
from .case_rt import LEVEL, daily_cases
from .cell import Source as Origin
from .cell import label
from .commands.data import is_table
from .config.compose import Folders, Source, bare_table, compose
from .config.overrides import expand, split_options, to_word
from .data.inputs import named_region, prepare_counts, settle_period
from .data.ledger import Ledger
from .data.series import read_series
from .source import reading


class _Settings(Section):
    sigma: Annotated[float, Field(ge=0)] | None = None
    serial_interval: Annotated[float, Field(ge=0.1, le=1000)]
    window: Annotated[int, Field(ge=1, le=365)]
    cutoff: Annotated[float, Field(ge=0)] | None = None

    @field_validator("window")
    @classmethod
    def _odd(cls, window: int) -> int:
        if window % 2 == 0:
            raise refuse("E203", f"a window of {window} days has no middle day", "Give an odd number.")
        return window


@dataclass(frozen=True)
class _Cases:
    name: str
    dates: np.ndarray
    daily: np.ndarray
    smoothed: np.ndarray
    first: int
    warnings: list[str]

    def filtered(self, sigma: float, settings: _Settings) -> case_rt.Filtered:
        return case_rt.filter_rt(self.smoothed, self.first, sigma, settings.serial_interval)


def rt(
    source: Source = None,
    overrides: Sequence[str] = (),
    *,
    data: pd.DataFrame | None = None,
    multirun: bool = False,
    config_dirs: Folders = (),
    sigma: float | None = None,
    serial_interval: float = case_rt.SERIAL_INTERVAL,
    window: int = case_rt.WINDOW,
    cutoff: float | None = None,
) -> pd.DataFrame:
    """A row for each region and day: the most likely R, with its shortest 90% and 50% intervals.

    `source` is a table of counts or a scenario, and `data` takes the place of its file. Without `sigma`, the
    one with the highest likelihood over all regions is taken. The table's `attrs` hold it, and any warnings.
    """
    given = {"sigma": sigma, "serial_interval": serial_interval, "window": window, "cutoff": cutoff}
    settings = validate_section(_Settings, given)
    words, bare = split_options(overrides)[1], source is None and data is not None
    if isinstance(source, str | os.PathLike) and is_table(os.fspath(source)):
        words, bare = [to_word("data.file", os.fspath(source)), *words], True
    if bare:
        source = None if any(word.startswith("scenario=") for word in words) else bare_table()
    with reading(source, config_dirs, data) as (origin, _):
        regions = [_read(origin, *cell, settings) for cell in expand(words, multirun, config_dirs)]
    warnings = [f"{one.name}: {text}" if multirun else text for one in regions for text in one.warnings]
    if settings.sigma is None:
        sigma = max(
            case_rt.SIGMAS, key=lambda s: sum(x.filtered(s, settings).log_likelihood for x in regions)
        )
    else:
        sigma = settings.sigma
    tables, log_likelihood = [], 0.0
    for one in regions:
        filtered = one.filtered(sigma, settings)
        log_likelihood += filtered.log_likelihood
        if len(filtered.days):
            tables.append(_table(one, filtered))
        else:
            warnings.append(f"{one.name} has too few cases for an estimate.")
    if not tables:
        least = min(case_rt.CUTOFFS) if cutoff is None else cutoff
        message = f"no day follows one with {max(math.ceil(least), 1)} or more cases, once they are smoothed"
        raise InputError(Fault("E407", message, "", "Check the period, or lower the cutoff."))
    table = pd.concat(tables, ignore_index=True)
    table.attrs = {"sigma": float(sigma), "log_likelihood": log_likelihood, "warnings": warnings}
    return table


def _read(origin: Origin, words: list[str], swept: dict[str, Any], settings: _Settings) -> _Cases:
    counted = [to_word("data.file", str(origin.counts))] if origin.counts else []
    composed, ledger = compose(origin.scenario, [*words, *counted], origin.config_dirs), Ledger()
    scenario, period = composed.scenario, composed.scenario.period
    with composed.placed():
        series = read_series(["cases"], scenario.data, scenario.region, ledger)
        start, end = settle_period(period, series)
        counts = prepare_counts(series, scenario.data, start, end, period.fit_until, ledger)["cases"]
    dates, daily = daily_cases(counts, np.datetime64(start), np.datetime64(min(end, period.fit_until or end)))
    if not len(dates):
        hint = "The method compares each day with the day before. Fit a model with `episweep run` instead."
        raise InputError(Fault("E407", "the cases are not daily counts", "data", hint))
    name = named_region(scenario.region, series).name or "all"
    name = label(swept) if set(swept) - {"region", "region.name"} else name
    smoothed = case_rt.smooth(daily, settings.window)
    first = case_rt.first_day(smoothed, settings.cutoff)
    return _Cases(name, dates, daily, smoothed, first, [notice.message for notice in ledger.notices])


def _table(cases: _Cases, filtered: case_rt.Filtered) -> pd.DataFrame:
    limits = [*filtered.interval(LEVEL), *filtered.interval(0.5)]
    return pd.DataFrame(
        {
            "region": cases.name,
            "date": pd.to_datetime(cases.dates[filtered.days]),
            "cases": cases.daily[filtered.days],
            "smoothed": cases.smoothed[filtered.days].astype(int),
            "mode": filtered.mode,
            **dict(zip(("lower", "upper", "lower_50", "upper_50"), limits, strict=True)),
        }
    )
