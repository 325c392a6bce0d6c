"""Each kind of observation noise: its log density, its variance, and how to draw from it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import functions as f
from .graph import Node

LOG_TWO_PI = math.log(2 * math.pi)


@dataclass(frozen=True)
class Noise:
    """Each function takes the noise's own arguments by name, after the ones listed."""

    scale: str  # what the density is of; evidences compare only on one scale
    usable: Callable[[np.ndarray], np.ndarray]  # (observed)
    log_density: Callable[..., Node]  # (observed, expected)
    variance: Callable[..., Any]  # (expected)
    draw: Callable[..., np.ndarray]  # (generator, expected)


def _normal(y: Node, mean: Node, variance: Node) -> Node:
    return -0.5 * ((y - mean) * (y - mean) / variance + f.log(variance) + LOG_TWO_PI)


def _lognormal(y: Node, expected: Node, sigma: Node, count_variance: bool) -> Node:
    return _normal(f.log(y), f.log(expected), sigma * sigma + count_variance / y)


def _draw_lognormal(rng: np.random.Generator, expected: Any, sigma: Any, count_variance: bool) -> np.ndarray:
    # The count is not yet known, so its counting error is that of the expected one.
    spread = np.sqrt(sigma**2 + count_variance / np.maximum(expected, 1))
    return expected * np.exp(spread * rng.standard_normal(expected.shape))


def _count(y: Node, expected: Node, log_density: Node) -> Node:
    """Where none are expected, none is certain and any other count impossible."""
    return f.where(f.at_most(expected, 0), f.where(y, -math.inf, 0), log_density)


def _poisson(y: Node, expected: Node) -> Node:
    return _count(y, expected, y * f.log(expected) - expected - f.log_gamma(y + 1))


def _negative_binomial(y: Node, expected: Node, size: Node) -> Node:
    size = f.minimum(size, 1e9)  # past this it is Poisson, and rounding would swamp the difference
    ways = f.log_gamma(y + size) - f.log_gamma(size) - f.log_gamma(y + 1)
    return _count(y, expected, ways + y * f.log(expected / size) - (y + size) * f.log(1 + expected / size))


def _binomial(y: Node, expected: Node, trials: Node) -> Node:
    """The number of trials need not be whole, which keeps the likelihood smooth."""
    p, others = expected / trials, trials - y
    ways = f.log_gamma(trials + 1) - f.log_gamma(y + 1) - f.log_gamma(others + 1)
    possible = _count(y, expected, ways + y * f.log(p) + f.times_log(others, 1 - p))
    return f.where(f.less(others, 0), -math.inf, possible)


def _beta(y: Node, expected: Node, concentration: Node) -> Node:
    a, b = concentration * expected, concentration * (1 - expected)
    ways = f.log_gamma(concentration) - f.log_gamma(a) - f.log_gamma(b)
    return ways + (a - 1) * f.log(y) + (b - 1) * f.log(1 - y)


def _positive(x: Any) -> np.ndarray:
    return np.clip(np.nan_to_num(x), 1e-300, 1e15)


_BINOMIAL = Noise(
    "count",
    lambda y: y >= 0,
    _binomial,
    lambda m, trials: m * (1 - m / trials),
    lambda rng, m, trials: rng.binomial(
        np.rint(_positive(trials)).astype(np.int64), np.minimum(_positive(m / trials), 1)
    ),
)
NOISES = {
    "lognormal": Noise(
        "log",
        lambda y: y > 0,
        _lognormal,
        lambda m, sigma, count_variance: m * m * sigma * sigma + count_variance * m,
        _draw_lognormal,
    ),
    "poisson": Noise(
        "count", lambda y: y >= 0, _poisson, lambda m: m, lambda rng, m: rng.poisson(_positive(m))
    ),
    "negative_binomial": Noise(
        "count",
        lambda y: y >= 0,
        _negative_binomial,
        lambda m, size: m + m * m / size,
        lambda rng, m, size: rng.poisson(
            _positive(rng.gamma(_positive(size), _positive(m) / _positive(size)))
        ),
    ),
    "binomial": _BINOMIAL,
    "multinomial": _BINOMIAL,
    "normal": Noise(
        "value",
        np.isfinite,
        lambda y, m, sigma: _normal(y, m, sigma * sigma),
        lambda m, sigma: sigma * sigma,
        lambda rng, m, sigma: m + sigma * rng.standard_normal(m.shape),
    ),
    "beta": Noise(
        "value",
        lambda y: (y > 0) & (y < 1),
        _beta,
        lambda m, concentration: m * (1 - m) / (concentration + 1),
        lambda rng, m, concentration: rng.beta(
            _positive(concentration * m), _positive(concentration * (1 - m))
        ),
    ),
}
