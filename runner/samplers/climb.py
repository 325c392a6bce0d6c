"""Climbing to a peak with SciPy's BFGS. Each gradient is one batch of the likelihood."""

import warnings

import numpy as np
from scipy.optimize import minimize

from .mixture import Mixture
from .target import Target


def climb(target: Target, start: np.ndarray, root: np.ndarray, steps: int) -> tuple[np.ndarray, float]:
    """The likelihood's peak near `start`, and its height. The columns of `root` are units of length."""
    dim, delta = target.dim, 1e-5
    offsets = delta * np.vstack([np.zeros(dim), root.T, -root.T])
    best, highest = start, -np.inf

    def downhill(position: np.ndarray) -> tuple[float, np.ndarray]:
        nonlocal best, highest
        z = start + root @ position + offsets
        heights = target.log_likelihood(z)
        if not np.isfinite(heights[0]):
            return 2 * abs(highest) + 1e3, np.zeros(dim)  # a finite wall, which a line search can back off
        if heights[0] > highest:
            best, highest = z[0], float(heights[0])
        heights = np.where(np.isfinite(heights), heights, heights[0])
        return -heights[0], (heights[dim + 1 :] - heights[1 : dim + 1]) / (2 * delta)

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)  # a line search that ends at a kink or a wall
        minimize(downhill, np.zeros(dim), jac=True, method="BFGS", options={"maxiter": steps, "gtol": 1e-3})
    return best, highest


def polish(target: Target, z: np.ndarray, values: np.ndarray, mixture: Mixture) -> tuple[np.ndarray, float]:
    """The maximum of the likelihood near the best of some posterior draws."""
    start = z[values.argmax()]
    component = mixture.memberships(start[None]).argmax()
    return climb(target, start, mixture.roots[component], steps=60)
