"""Delay distributions, cut into whole days."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from ..schemas.model import Delay

FINE = 32  # cells a day, when parts are added up


def delay_weights(delay: Delay, moments: Sequence[Any]) -> np.ndarray:
    """The share at each of `delay.lags`, on the last axis. `moments` is each part's mean and sd in turn.

    A delay of s days takes the mass from s - 1/2 to s + 1/2, and the first and last take the tails.
    """
    means, sds = ([np.asarray(x, dtype=float)[..., None] for x in moments[k::2]] for k in (0, 1))
    parts = list(zip([part.dist for part in delay.summands], means, sds, strict=True))
    edges = np.array(delay.lags[:-1]) + 0.5
    if len(parts) == 1:
        below = _cdf(*parts[0], edges)
    else:
        # The last part's exact distribution function, averaged over the others on a fine grid.
        grid = np.arange((delay.longest + 1) * FINE) / FINE
        size = len(parts) * len(grid)
        spectrum = np.fft.rfft(_cdf(*parts[-1], grid), size)
        for part in parts[:-1]:
            spectrum = spectrum * np.fft.rfft(np.diff(_cdf(*part, grid + 0.5 / FINE), prepend=0), size)
        below = np.fft.irfft(spectrum, size)[..., np.rint(edges * FINE).astype(int)]
    return np.maximum(np.diff(below, prepend=0, append=1), 0)


def _cdf(dist: str, mean: np.ndarray, sd: np.ndarray, x: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        if dist == "gamma":
            return special.gammainc((mean / sd) ** 2, x * mean / sd**2)
        variance = np.log1p((sd / mean) ** 2)
        return special.ndtr((np.log(x / mean) + variance / 2) / np.sqrt(variance))
