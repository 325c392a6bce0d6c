"""Importance sampling from a mixture, which both moves walkers and measures the evidence."""

from dataclasses import dataclass

import numpy as np

from .mixture import Mixture
from .target import Target, log_prior
from .weights import effective_size, log_sum, normalised

RIVALS = 16  # fresh draws that a walker meets in one contest


@dataclass
class Contest:
    """Each walker met fresh draws from the mixture, and one of the group took its place.

    Choosing by importance weight leaves the posterior unchanged however poor the mixture is (iterated
    sampling-importance-resampling). With a good one, nearly every winner is an independent draw.
    """

    z: np.ndarray  # (entrant, walker, parameter); the first entrant is the walker itself
    log_likelihood: np.ndarray
    log_weights: np.ndarray
    winner: np.ndarray  # for each walker

    def winners(self) -> tuple[np.ndarray, np.ndarray]:
        walkers = np.arange(len(self.winner))
        return self.z[self.winner, walkers], self.log_likelihood[self.winner, walkers]

    def sample(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The entrants that had a chance, with weights that add up to their worth in independent points."""
        chances = normalised(self.log_weights)
        weights = chances / (chances**2).sum(axis=0).mean()
        kept = chances > 0.01
        kept[0] = False
        return self.z[kept], self.log_likelihood[kept], weights[kept]

    def efficiency(self) -> float:
        """Effective draws for each one drawn."""
        fresh = self.log_weights[1:].ravel()
        return 1 / (1 + len(fresh) * evidence(fresh)[1] ** 2)


def hold_contest(
    target: Target,
    z: np.ndarray,
    values: np.ndarray,
    mixture: Mixture,
    rng: np.random.Generator,
    rivals: int = RIVALS,
) -> Contest:
    proposal = mixture.defensive()
    fresh = proposal.sample(rivals * len(z), rng)
    points, values = np.vstack([z, fresh]), np.append(values, target.log_likelihood(fresh))
    shape = (rivals + 1, len(z))
    log_weights = (values + log_prior(points) - proposal.log_density(points)).reshape(shape)
    winner = (log_weights + rng.gumbel(size=shape)).argmax(axis=0)
    return Contest(points.reshape(*shape, -1), values.reshape(shape), log_weights, winner)


def evidence(log_weights: np.ndarray) -> tuple[float, float]:
    """The log of the mean importance weight, and its standard error."""
    if not np.isfinite(log_weights.max()):
        return -np.inf, np.inf
    variance = 1 / effective_size(normalised(log_weights)) - 1 / len(log_weights)
    return float(log_sum(log_weights) - np.log(len(log_weights))), float(np.sqrt(max(variance, 0)))
