"""Random transitions that stay in step between two versions of a model.

NumPy's samplers use up a varying amount of their stream, so two runs with one seed part for good at their
first difference. Here each draw takes one number from the stream and reads off that quantile, so the runs
share their luck, and what differs between them is the change and not the noise.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

EXACT_BELOW = 20  # variance; above it, a corrected normal quantile is within 0.001 in probability


class PairedDraws:
    """It stands in for a NumPy generator, for the draws that a program makes."""

    def __init__(self, seed: Any) -> None:
        self.rng = np.random.default_rng(seed)

    def binomial(self, n: Any, p: Any, size: int) -> np.ndarray:
        z, n, p = np.broadcast_arrays(self.rng.standard_normal(size), n, p)
        # Counting the rarer outcome keeps the search short.
        flipped, rare = p > 0.5, np.minimum(p, 1 - p)
        z, variance = np.where(flipped, -z, z), n * rare * (1 - rare)
        counts = np.minimum(_near_normal(z, n * rare, variance, 1 - 2 * rare), n)
        few = variance < EXACT_BELOW
        trials, odds = n[few], (rare / (1 - rare))[few]
        none = np.exp(trials * np.log1p(-rare[few]))
        counts[few] = _search(z[few], none, lambda k: odds * np.maximum(trials - k, 0) / (k + 1))
        return np.where(flipped, n - counts, counts)

    def poisson(self, mean: Any, size: int) -> np.ndarray:
        z, mean = np.broadcast_arrays(self.rng.standard_normal(size), mean)
        counts, few = _near_normal(z, mean, mean, 1), mean < EXACT_BELOW
        small = mean[few]
        counts[few] = _search(z[few], np.exp(-small), lambda k: small / (k + 1))
        return counts

    def normal(self, mean: Any, size: int) -> np.ndarray:
        return mean + self.rng.standard_normal(size)

    def gamma(self, shape: Any, size: int) -> np.ndarray:
        return np.nan_to_num(special.gammaincinv(shape, special.ndtr(self.rng.standard_normal(size))))


def _near_normal(z: np.ndarray, mean: np.ndarray, variance: np.ndarray, lean: Any) -> np.ndarray:
    """The Cornish-Fisher quantile. `lean` is the third cumulant over the variance."""
    return np.maximum(np.rint(mean + np.sqrt(variance) * z + lean * (z * z - 1) / 6), 0)


def _search(z: np.ndarray, none: np.ndarray, ratio: Callable[[int], np.ndarray]) -> np.ndarray:
    """The exact quantile, from the chance of a count of 0 and each count's chance over the one before."""
    left, chance, counts, k = special.ndtr(z) - none, none, np.zeros(len(z)), 0
    while (more := (left > 0) & ((chance := chance * ratio(k)) > 0)).any():
        counts += more
        left, k = left - chance, k + 1
    return counts
