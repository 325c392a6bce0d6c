"""Checks of the fit against the data."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from ...models.observations import Series
from ...models.problem import Problem
from .check import Check, listed

FEWEST_POINTS = 10
MOST_GAP = 0.2  # between a series' expected and reported totals


def totals(all_series: Sequence[Series], expected: Mapping[str, np.ndarray]) -> Check | None:
    """A wide enough noise lets the band cover a fit that misses the peak, and with it most of the toll."""
    figures, far = [], []
    for series in all_series:
        if series.name in expected and series.noise and series.noise.scale != "value":
            reported, fitted = series.observed[series.fitted].sum(), np.median(expected[series.name])
            figures.append(f"{fitted:,.0f} {series.name} against {reported:,.0f} reported")
            if abs(fitted - reported) > max(MOST_GAP * reported, 3 * np.sqrt(reported + 1)):
                far.append(figures[-1])
    if far:
        message = f"On the days fitted, the model expects {listed(far)}."
        return Check("totals_differ", False, f"{message} Estimates of totals may be as far out.")
    return Check("totals_differ", True, f"The totals agree: {listed(figures)}.") if figures else None


def predictive_band(ranks: Mapping[str, np.ndarray]) -> Check:
    """`ranks` gives, for each fitted value of each series, the share of predictions below it."""
    outside = {name: int(np.sum(np.abs(rank - 0.5) > 0.475)) for name, rank in ranks.items()}
    shares = {name: f"{count / len(ranks[name]):.0%} of {name}" for name, count in outside.items()}
    # More than twice the due share, and more than chance would give.
    poor = [
        shares[name]
        for name, count in outside.items()
        if count > 0.1 * len(ranks[name]) and special.bdtrc(count - 1, len(ranks[name]), 0.05) < 0.01
    ]
    if poor:
        message = f"The 95% predictive band misses {listed(poor)}, where 5% is due."
        return Check("outside_band", False, f"{message} The model or its noise does not describe the data.")
    return Check(
        "outside_band", True, f"The 95% predictive band misses {listed([*shares.values()])}; 5% is due."
    )


def autocorrelation(ranks: Mapping[str, np.ndarray]) -> Check:
    found = {}
    for name, rank in ranks.items():
        residuals = special.ndtri(np.clip(rank, 0.001, 0.999))
        residuals -= residuals.mean()
        if len(residuals) >= FEWEST_POINTS and residuals.any():
            rho = residuals[1:] @ residuals[:-1] / (residuals @ residuals)
            if rho > max(0.3, 3 / np.sqrt(len(residuals))):
                found[name] = rho
    if not found:
        return Check("autocorrelated_residuals", True, "Each residual says little about the next.")
    worst = max(found.values())
    figures = listed([f"{rho:.2f} in {name}" for name, rho in found.items()])
    message = (
        f"The residuals run in streaks (lag-1 autocorrelation {figures}), "
        "but the likelihood takes days as independent. "
        f"The intervals are too narrow, by a factor of up to about {np.sqrt((1 + worst) / (1 - worst)):.1f}."
    )
    return Check("autocorrelated_residuals", False, message)


def missing_forecast(problem: Problem, missing: Mapping[str, np.ndarray]) -> Check | None:
    """`missing` gives, for each series and day, the share of draws whose prediction is not a number."""
    first = problem.assembly.system.fit_days
    broken = []
    for name, shares in missing.items():
        if (days := np.flatnonzero(shares[first:])).size:
            date = problem.inputs.dates[first + days[0]]
            broken.append(f"{name} from {date} ({100 * shares[first:].max():.3g}% of the draws)")
    if not broken:
        return None
    message = f"The forecast is not a number for {listed(broken)}."
    return Check(
        "forecast_missing", False, f"{message} Its formula breaks down there; end the period earlier."
    )
