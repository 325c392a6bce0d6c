"""How well a forecast met what was then reported."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import words
from .draws import quantiles
from .forecast import LEVELS, Forecast, forecasts
from .result import Result
from .tables import Table

TITLES = {
    "days": "Days",
    "smape": "SMAPE",
    "smape_half": "SMAPE, half",
    "msrpe": "MSRPE",
    "rel_mspe": "Rel-MSPE",
    "pearson": "Pearson",
    "lin": "Lin",
    "crps": "CRPS",
    "wis": "WIS",
    "coverage_50": "In 50%",
    "coverage_95": "In 95%",
}
BRIEF = ("days", "smape", "msrpe", "rel_mspe", "lin", "crps", "wis", "coverage_50", "coverage_95")
HOW_TO_READ = (
    "SMAPE (in percent) and MSRPE are relative errors of the forecast's mean, and Pearson and Lin its "
    "correlation and concordance with the reports. CRPS and the weighted interval score judge the whole "
    "forecast, in the series' own units: lower is better. The last two columns are the shares of reports "
    "inside the 50% and 95% intervals, which should be near 50% and 95%."
)


def point_scores(predicted: np.ndarray, observed: np.ndarray) -> dict[str, float]:
    """NaN where a score has no value, as a correlation with a constant has none."""
    with np.errstate(all="ignore"):
        error, sizes = predicted - observed, np.abs(predicted) + np.abs(observed)
        half = 100 * np.mean(np.abs(error) / np.where(sizes > 0, sizes, 1))
        relative = (error / observed)[observed != 0]
        covariance = np.mean((predicted - predicted.mean()) * (observed - observed.mean()))
        varies = np.ptp(predicted) > 0 and np.ptp(observed) > 0
        return {
            "smape": 2 * half,
            "smape_half": half,
            "msrpe": np.sqrt(np.sum(relative**2) / len(relative)),
            "pearson": covariance / (predicted.std() * observed.std()) if varies else np.nan,
            "lin": 2 * covariance / (predicted.var() + observed.var() + error.mean() ** 2),
        }


def rel_mspe(predicted: np.ndarray, reference: np.ndarray, observed: np.ndarray) -> float:
    """The root mean square of the reference's error over this forecast's. Above 1, this one is better."""
    with np.errstate(all="ignore"):
        ratios = np.where(predicted == reference, 1, (observed - reference) / (observed - predicted))
        return float(np.sqrt(np.mean(ratios**2)))


def daily_scores(draws: np.ndarray, observed: np.ndarray) -> dict[str, np.ndarray]:
    """The proper scores and the coverage of each day, from draws on (draw, day)."""
    import scoringrules

    levels, found = np.array(LEVELS), quantiles(draws, LEVELS)
    at = dict(zip(LEVELS, found, strict=True))
    # The weighted interval score is twice the mean quantile score. The library's own function for it
    # takes the median in place of the median's error (version 0.10, without Numba).
    pinball = scoringrules.quantile_score(observed, found, levels[:, None], backend="numpy")
    return {
        "crps": scoringrules.crps_ensemble(observed, draws.T, estimator="qd", backend="numpy"),
        "wis": 2 * pinball.mean(axis=0),
        "coverage_50": 1.0 * ((at[0.25] <= observed) & (observed <= at[0.75])),
        "coverage_95": 1.0 * ((at[0.025] <= observed) & (observed <= at[0.975])),
    }


def scores(held_out: Forecast) -> dict[str, float]:
    """All but Rel-MSPE, which needs a second forecast."""
    daily = daily_scores(held_out.draws, held_out.observed)
    point = point_scores(held_out.draws.mean(axis=0), held_out.observed)
    return {"days": len(held_out.dates)} | point | {name: float(x.mean()) for name, x in daily.items()}


def run_scores(result: Result) -> dict[str, dict[str, float]]:
    """By series, for summary.json. Empty without reports after `fit_until`."""
    if result.forecast_from is None:
        return {}
    held_out = (forecast.held_out() for forecast in forecasts(result))
    return {one.series: scores(one) for one in held_out if len(one.dates)}


def in_words(name: str, value: float | None) -> str:
    if value is None or not np.isfinite(value):
        return ""
    if name.startswith("coverage"):
        return f"{value:.0%}"
    if name in ("crps", "wis") or value >= 1000:
        return words.number(value)
    return words.decimals(value, 0 if name == "days" else 2 if name.startswith("smape") else 3)


def scores_table(
    by_series: Mapping[str, Mapping[str, Any]], brief: bool = False, heading: str = "Forecast of"
) -> Table:
    """Runs' own scores, a row for each key."""
    names = [name for name in (BRIEF if brief else TITLES) if name != "rel_mspe"]
    rows = [[series, *(in_words(name, x.get(name)) for name in names)] for series, x in by_series.items()]
    return Table([heading, *map(TITLES.__getitem__, names)], rows, range(1, len(names) + 1))
