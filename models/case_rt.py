"""R(t) from daily cases alone: Bettencourt and Ribeiro (2008), with the changes of Systrom (2020)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

GRID = np.arange(1201) / 100  # the values that R can take
SERIAL_INTERVAL = 7.0  # days
WINDOW = 7  # days over which cases are smoothed
SIGMA = 0.25  # of R's step from one day to the next
SIGMAS = np.arange(1, 21) / 20  # those tried when it is chosen by likelihood
CUTOFFS = (25, 10)  # smoothed cases a day at which to start: the first of these that is ever reached
# The product of two such probabilities is still a normal number. Smaller ones make arithmetic very slow.
NEGLIGIBLE = 1e-150


@dataclass(frozen=True)
class Filtered:
    days: np.ndarray  # the positions in the series that have an estimate
    posteriors: np.ndarray  # on (day, GRID)
    log_likelihood: float  # marginal

    @property
    def mode(self) -> np.ndarray:
        return GRID[self.posteriors.argmax(axis=1)]

    def interval(self, level: float) -> np.ndarray:
        """The shortest interval that holds more than `level`, on (limit, day). Of equals, the lowest."""
        limits = np.empty((2, len(self.days)))
        for day, posterior in enumerate(self.posteriors):
            below = np.concatenate([[0], np.cumsum(posterior)])
            firsts = np.flatnonzero(below < below[-1] - level - 1e-12)
            lasts = np.searchsorted(below, below[firsts] + level, side="right") - 1
            best = np.argmin(lasts - firsts)
            limits[:, day] = GRID[firsts[best]], GRID[lasts[best]]
        return limits


def smooth(cases: np.ndarray, window: int = WINDOW) -> np.ndarray:
    """A centred Gaussian mean in whole numbers, with an sd of 2 days in 7. Missing days have no weight."""
    half = window // 2
    weights = np.exp(-0.5 * (np.arange(-half, half + 1) / (2 * window / 7)) ** 2)
    total, weight = (
        np.convolve(values, weights)[half : half + len(cases)]
        for values in (np.nan_to_num(cases), np.isfinite(cases))
    )
    with np.errstate(invalid="ignore"):
        return np.maximum(np.rint(total / weight), 0)


def first_day(smoothed: np.ndarray, cutoff: float | None = None) -> int:
    """The day on which the filter starts, or the series' length if it never does."""
    for least in CUTOFFS if cutoff is None else [cutoff]:
        if (smoothed >= least).any():
            return int(np.argmax(smoothed >= least))
    return len(smoothed)


def filter_rt(
    smoothed: np.ndarray, first: int = 0, sigma: float = SIGMA, serial_interval: float = SERIAL_INTERVAL
) -> Filtered:
    """Each day, R takes a normal step and is then weighed by how the day's cases compare with the last's."""
    growth = (GRID - 1) / serial_interval
    factor, step = np.exp(growth), _Step(sigma)
    belief = np.full(len(GRID), 1 / len(GRID))
    days, posteriors, log_likelihood = [], [], 0.0
    for day in range(first + 1, len(smoothed)):
        belief = step(belief)
        yesterday, today = smoothed[day - 1 : day + 1]
        if not (yesterday > 0 and today >= 0):
            continue
        # In logs, since the Poisson probabilities of large counts underflow.
        log_joint = np.log(belief + NEGLIGIBLE**2) + today * growth - yesterday * factor
        top = log_joint.max()
        belief = np.exp(np.maximum(log_joint - top, -700))
        log_likelihood += top + np.log(belief.sum()) + today * np.log(yesterday) - special.gammaln(today + 1)
        belief = belief / belief.sum()
        days.append(day)
        posteriors.append(belief)
    return Filtered(np.array(days, dtype=int), np.reshape(posteriors, (-1, len(GRID))), float(log_likelihood))


class _Step:
    """A normal step on the grid. What would leave the grid is shared among the points on it."""

    def __init__(self, sigma: float) -> None:
        distances = np.concatenate([-GRID[:0:-1], GRID])
        kernel = np.exp(-0.5 * np.minimum(np.abs(distances) / max(sigma, 1e-9), 30) ** 2)
        self.kernel = kernel[kernel > NEGLIGIBLE]
        self.reach = len(self.kernel) // 2
        self.kept = np.convolve(np.ones(len(GRID)), self.kernel)[self.reach : self.reach + len(GRID)]

    def __call__(self, belief: np.ndarray) -> np.ndarray:
        first, last = np.flatnonzero(belief > NEGLIGIBLE)[[0, -1]]
        spread = np.convolve((belief / self.kept)[first : last + 1], self.kernel)
        return np.pad(spread, (first, len(GRID) - 1 - last))[self.reach : self.reach + len(GRID)]
