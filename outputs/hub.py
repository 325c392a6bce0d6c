"""Forecasts in the hubverse's model-output format."""

import datetime as dt
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .draws import quantiles
from .forecast import LEVELS, Forecast
from .tidy import spread_out

COLUMNS = (
    *("model_id", "scenario_id", "reference_date", "target", "horizon", "target_end_date", "location"),
    *("output_type", "output_type_id", "value"),
)
SAMPLES = 100
MODEL_ID = re.compile(r"[A-Za-z0-9_+]+-[A-Za-z0-9_+]+")  # TEAM-MODEL


@dataclass(frozen=True)
class Round:
    """What a hub asks for."""

    step: int = 1  # days in one unit of the horizon
    reference_date: dt.date | None = None  # by default, the origin
    samples: int = SAMPLES
    horizon: int | None = None  # the last one wanted

    def reference(self, origin: np.datetime64) -> np.datetime64:
        return np.datetime64(self.reference_date, "D") if self.reference_date else origin


def model_id(name: str) -> str:
    return "episweep-" + (re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:100] or "model")


def hub_rows(forecast: Forecast, asked: Round, first_sample: int = 1) -> pd.DataFrame:
    """A sample keeps its number across horizons and targets, so it is one trajectory."""
    reference = asked.reference(forecast.origin)
    horizons, rest = np.divmod((forecast.dates - reference).astype(int), asked.step)
    whole = np.arange(len(rest)) >= asked.step - 1
    wanted = horizons <= (np.inf if asked.horizon is None else asked.horizon)
    ends = np.flatnonzero((forecast.horizon > 0) & (rest == 0) & whole & wanted)
    values = (
        np.array([forecast.over(end, asked.step) for end in ends.tolist()])
        .reshape(len(ends), len(forecast.draws))
        .T
    )
    known = np.isfinite(values).any(axis=0)
    ends, values = ends[known], values[:, known]
    chosen = spread_out(len(values), asked.samples)
    ids = [*(f"{level:g}" for level in LEVELS), *map(str, first_sample + np.arange(len(chosen)))]
    table = pd.DataFrame(
        {
            "reference_date": reference,
            "horizon": np.repeat(horizons[ends], len(ids)),
            "target_end_date": np.repeat(forecast.dates[ends], len(ids)),
            "output_type": (["quantile"] * len(LEVELS) + ["sample"] * len(chosen)) * len(ends),
            "output_type_id": ids * len(ends),
            "value": np.vstack([quantiles(values, LEVELS), values[chosen]]).T.ravel(),
        }
    )
    return table[np.isfinite(table["value"])]
