"""A result as a long table, with one value in each row."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .draws import STATISTICS, statistics
from .forecast import CUMULATIVE, forecasts, series_of
from .result import Result
from .summary import read_summary

COLUMNS = ("scenario", "group", "name", "date", "age", "statistic", "draw", "value")
_OF_DRAWS = ("posterior", "estimates", "totals", "trajectories", "posterior_predictive")


def spread_out(count: int, wanted: int) -> np.ndarray:
    """The positions of so many draws, evenly through all chains."""
    return np.arange(min(count, wanted)) * count // max(min(count, wanted), 1)


def names_in(result: Result) -> list[str]:
    groups = (*_OF_DRAWS, "averted")
    stored = [str(name) for group in groups for name in result.group(group).data_vars]
    return [*stored, *series_of(result), *result.metadata.get("pinned", {})]


def model_rows(result: Result, names: Collection[str], draws: int) -> Iterator[pd.DataFrame]:
    """Compartments are most of a run's size, so they come only when they are among the `names`."""
    for group in _OF_DRAWS:
        yield from group_rows(result, group, names, draws)
    for one in forecasts(result) if not names or any(x.startswith(CUMULATIVE) for x in names) else []:
        if one.series not in result.observations and (one.series in names or not names):
            ahead = one.on(one.horizon > 0)
            yield _rows("posterior_predictive", one.series, ahead.draws, draws, date=ahead.dates)


def group_rows(result: Result, group: str, names: Collection[str], draws: int) -> Iterator[pd.DataFrame]:
    for name, variable in sorted(result.group(group).data_vars.items(), key=lambda pair: str(pair[0])):
        if name in names or not (names or variable.attrs.get("role") == "compartment"):
            axes = {str(dim): variable[dim].values for dim in variable.dims if dim not in ("chain", "draw")}
            yield _rows(group, str(name), _flat(variable), draws, **axes)


def data_rows(result: Result, names: Collection[str]) -> Iterator[pd.DataFrame]:
    data = result.group("observed_data")
    for name in result.observations:
        if name in names or not names:
            known = np.isfinite(data[f"{name}_raw"].values) | np.isfinite(data[name].values)
            values = np.array(
                [data[name + part].values[known] for part in ("_raw", "", "_span", "_fitted")], float
            )
            labels = ["reported", "cleaned", "days_covered", "fitted"]
            yield _table("observed_data", name, values, statistic=labels, date=result.dates[known])


def run_rows(result: Result, names: Collection[str], draws: int) -> Iterator[pd.DataFrame]:
    """What only a fitted run has: its pinned parameters, surveys and scores, and the measures of its fit."""
    summary, surveys = read_summary(result.folder), result.group("surveys")
    for index, name in enumerate(map(str, surveys["survey"].values) if "survey" in surveys.sizes else []):
        if not names:
            yield _rows("surveys", name, _flat(surveys["expected"])[:, index], draws)
            yield _table("surveys", name, surveys["observed"].values[[index]], statistic=["reported"])
    for name, value in summary["pinned"].items():
        if name in names or not names:
            yield _table("pinned", name, np.array([value], float), statistic=["value"])
    for name, scores in summary["scores"].items():
        if name in names or not names:
            yield _table("scores", name, np.array(list(scores.values()), float), statistic=list(scores))
    fit = {name: {"value": summary[name]} for name in ("max_log_likelihood", "aicc")}
    for name, entry in ({"log_evidence": summary["log_evidence"]} | fit).items() if not names else []:
        yield _table("fit", name, np.array(list(entry.values()), float), statistic=list(entry))


def _flat(variable: xr.DataArray) -> np.ndarray:
    values = np.asarray(variable.transpose("chain", "draw", ...).values, dtype=float)
    return values.reshape(-1, *values.shape[2:])


def _rows(group: str, name: str, values: np.ndarray, draws: int, **axes: Any) -> pd.DataFrame:
    if not draws:
        return _table(group, name, statistics(values), statistic=STATISTICS, **axes)
    chosen = spread_out(len(values), draws)
    return _table(group, name, values[chosen], draw=chosen, **axes).assign(statistic="draw")


def _table(group: str, name: str, values: np.ndarray, **axes: Any) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([np.asarray(labels) for labels in axes.values()], names=list(axes))
    table = pd.DataFrame({"value": values.ravel()}, index).reset_index()
    return table[np.isfinite(table["value"])].assign(group=group, name=name)
