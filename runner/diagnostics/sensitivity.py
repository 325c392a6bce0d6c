"""How much each estimate leans on the prior, by power-scaling (Kallioinen et al. 2024, Stat Comput 34:57).

A uniform prior is the same at any power, so its bounds are checked apart.
"""

from collections.abc import Mapping

import numpy as np
from scipy import special

from .check import Check, listed

POWER = 1.01
SENSITIVE = 0.05  # the paper's threshold


def prior_sensitivity(estimates: Mapping[str, np.ndarray], log_prior: np.ndarray) -> dict[str, float]:
    """How fast each estimate's distribution moves as the prior is raised to a power."""
    weightings = [special.softmax((power - 1) * log_prior.ravel()) for power in (1 / POWER, POWER)]
    return {
        name: sum(max(_distance(sign * values.ravel(), w) for sign in (1, -1)) for w in weightings)
        / (2 * np.log2(POWER))
        for name, values in estimates.items()
        if np.isfinite(values).all()
    }


def sensitive_estimates(sensitivity: Mapping[str, float]) -> Check:
    if moved := [f"{name} ({value:.2f})" for name, value in sensitivity.items() if value >= SENSITIVE]:
        message = f"The shape of the priors matters for {listed(moved)}."
        return Check("prior_sensitive", False, f"{message} On this scale, {SENSITIVE} or more is sensitive.")
    return Check(
        "prior_sensitive", True, "No estimate is sensitive to the shape of the priors within their bounds."
    )


def _distance(values: np.ndarray, weights: np.ndarray) -> float:
    """The cumulative Jensen-Shannon distance between the draws as they are and as reweighted."""
    order = np.argsort(values)
    widths = np.diff(values[order])
    if np.ptp(values) <= 1e-9 * np.abs(values).max():
        return 0.0
    p, q = np.arange(1, len(values)) / len(values), np.cumsum(weights[order])[:-1]
    divergence = (special.rel_entr(p, (p + q) / 2) + special.rel_entr(q, (p + q) / 2)) @ widths / np.log(2)
    return float(np.sqrt(max(divergence, 0) / ((p + q) @ widths)))
