"""Summaries of posterior draws, which may hold NaN."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import xarray as xr

STATISTICS = ("mean", "median", "lower", "upper", "sd")
BAND = (0.025, 0.25, 0.5, 0.75, 0.975)  # the 95% and 50% limits about the median


def pooled(variable: "xr.DataArray", most: int | None = None) -> np.ndarray:
    """The chains' draws along the first axis, thinned to about `most`, with age bands added up."""
    if most:
        step = -(-variable.sizes["chain"] * variable.sizes["draw"] // most)
        variable = variable.isel(draw=slice(None, None, step))
    values = np.asarray(variable.transpose("chain", "draw", ...).values, dtype=float)
    values = values.sum(axis=-1) if variable.dims[-1] == "age" else values
    return values.reshape(-1, *values.shape[2:])


def quantiles(draws: np.ndarray, levels: Sequence[float] = BAND) -> np.ndarray:
    """Over the finite draws on the first axis. np.nanquantile loops over the days, and is far slower."""
    finite = np.isfinite(draws)
    ordered = np.sort(np.where(finite, draws, np.nan), axis=0)
    position = np.multiply.outer(levels, np.maximum(finite.sum(axis=0) - 1, 0))
    below, above = (
        np.take_along_axis(ordered, rounded(position).astype(int), axis=0) for rounded in (np.floor, np.ceil)
    )
    return below + (above - below) * (position % 1)


def statistics(draws: np.ndarray) -> np.ndarray:
    """STATISTICS of the finite draws on the first axis; NaN where there is none."""
    median, lower, upper = quantiles(draws, (0.5, 0.025, 0.975))
    finite = np.isfinite(draws)
    with np.errstate(all="ignore"):
        # About the median, so that equal draws give exactly their value and no spread.
        offsets = np.where(finite, draws - median, 0)
        shift = offsets.sum(axis=0) / finite.sum(axis=0)
        variance = (offsets**2).sum(axis=0) / finite.sum(axis=0) - shift**2
    return np.array([median + shift, median, lower, upper, np.sqrt(np.maximum(variance, 0))])


def smoother(bins: int, width: float) -> np.ndarray:
    """The matrix that blurs a histogram by `width` bins, and does not thin it at a prior's bound."""
    weights = np.exp(-0.5 * (np.subtract.outer(np.arange(bins), np.arange(bins)) / width) ** 2)
    return weights / weights.sum(axis=1, keepdims=True)


def density(draws: np.ndarray, low: float, high: float, bins: int, width: float = 1.2) -> np.ndarray:
    """A smoothed histogram whose peak is 1."""
    heights = smoother(bins, width) @ np.histogram((draws - low) / (high - low), bins, (0, 1))[0]
    return heights / (heights.max() or 1)
