"""The counts that the priors alone predict, beside the data."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from .. import words
from ..draws import quantiles
from . import canvas


def draw_prior_predictive(
    path: Path, dates: np.ndarray, predicted: Mapping[str, np.ndarray], observed: Mapping[str, np.ndarray]
) -> None:
    """Predictions are on (day, draw). Priors span orders of magnitude, so counts go on a log scale."""
    x = canvas.days(dates)
    with canvas.grid(path, len(predicted), height=3.2) as axes:
        for ax, (name, draws) in zip(axes, predicted.items(), strict=True):
            band, data = quantiles(draws.T), observed[name]
            top, bottom = canvas.extent(band, data)
            counts = top > 100 and not (band < 0).any()
            floor = 0.5 if counts else bottom
            canvas.draw_band(ax, x, np.maximum(band, floor))
            canvas.draw_points(ax, x, data, "Reported")
            canvas.title(ax, f"{words.label(name)}: prior predictive")
            canvas.value_axis(ax, top, floor, log=counts)
            canvas.date_axis(ax, dates[0], dates[-1])
