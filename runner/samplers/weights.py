"""Small tools for weighted samples."""

import numpy as np


def log_sum(logs: np.ndarray) -> np.ndarray:
    """log(sum(exp(logs))) over the first axis. SciPy's costs too much for each call in the inner loops."""
    top = np.maximum(logs.max(axis=0), -1e300)
    with np.errstate(divide="ignore"):
        return top + np.log(np.exp(logs - top).sum(axis=0))


def normalised(log_weights: np.ndarray) -> np.ndarray:
    return np.exp(log_weights - log_sum(log_weights))


def effective_size(weights: np.ndarray) -> float:
    """How many equally weighted points a weighted sample is worth (Kish)."""
    return float(weights.sum() ** 2 / (weights @ weights))


def resample(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Systematic resampling: each point is chosen within one of its expected number of times."""
    edges = np.cumsum(weights)
    return np.searchsorted(edges, (1 - rng.random() + np.arange(count)) / count * edges[-1])
