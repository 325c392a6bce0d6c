"""From rough posterior particles to the evidence and equally weighted draws, by importance sampling."""

from dataclasses import dataclass

import numpy as np

from .chain import Chain, Job
from .climb import polish
from .mixture import Mixture, fit_mixture
from .moves import Mover
from .target import log_prior
from .weights import effective_size, log_sum, normalised, resample

ROUNDS = 5  # the most times that the mixture is refitted
GOOD_ENOUGH = 0.5  # the efficiency of importance sampling at which refitting stops


@dataclass
class Sample:
    z: np.ndarray
    log_likelihood: np.ndarray
    weights: np.ndarray  # they sum to the number of independent points that the sample is worth

    def __add__(self, other: "Sample") -> "Sample":
        return Sample(
            np.vstack([self.z, other.z]),
            np.append(self.log_likelihood, other.log_likelihood),
            np.append(self.weights, other.weights),
        )

    @property
    def worth(self) -> float:
        return float(self.weights.sum())


def finish(
    job: Job, z: np.ndarray, values: np.ndarray, weights: np.ndarray, mixture: Mixture | None, done: float
) -> Chain:
    """Fit a mixture to the posterior, then weigh fresh draws from it. `done` is the progress so far."""
    settings, rng, dim = job.settings, job.rng, job.target.dim
    mover = Mover(job.target, rng)
    walkers, count = settings.particles * job.effort, settings.evidence_draws * job.effort
    sample = Sample(z, values, weights * effective_size(weights))
    mixture = fit_mixture(z, weights, sample.worth, mixture, splits=4)
    if job.earlier:  # a mode that any chain has seen is not lost again
        mixture = Mixture.joined([mixture, *(c.mixture for c in job.earlier)], [1] * (len(job.earlier) + 1))

    for round_ in range(ROUNDS):
        fresh, _ = _weigh(job, mixture, count // 4)
        chosen = resample(sample.weights, walkers, rng)
        path = mover.walk(sample.z[chosen], sample.log_likelihood[chosen], mixture, 2.0, 10 + 2 * dim)
        z, values = path.thinned(8)
        walked = Sample(z, values, np.full(len(z), min(1 + path.travel, 8) / 8))
        sample = walked + fresh
        mixture = fit_mixture(sample.z, sample.weights, sample.worth, mixture, splits=3)
        job.report(done + (1 - done) * (round_ + 1) / (ROUNDS + 2))
        if fresh.worth > GOOD_ENOUGH * (count // 4):
            break

    # The evidence uses only draws that played no part in fitting the mixture, so it is unbiased.
    fresh, log_weights = _weigh(job, mixture, count)
    log_evidence = float(log_sum(log_weights) - np.log(count))
    error = float(np.sqrt(max(1 / effective_size(normalised(log_weights)) - 1 / count, 0)))

    sample = walked + fresh
    by_component = np.argsort(mixture.memberships(sample.z).argmax(axis=0), kind="stable")
    family = rng.permutation(by_component[resample(sample.weights[by_component], settings.draws, rng)])
    path = mover.walk(sample.z[family], sample.log_likelihood[family], mixture, 2.0, 10 + 2 * dim)
    z, values = path.thinned(1)
    best, highest = polish(job.target, z, values, mixture)
    return Chain(z, values, family, mixture, best, highest, job.target.calls, log_evidence, error)


def _weigh(job: Job, mixture: Mixture, count: int) -> tuple[Sample, np.ndarray]:
    """Draws from the mixture with defensive tails, as a posterior sample, and their log importance weights."""
    proposal = mixture.defensive()
    z = proposal.sample(count, job.rng)
    values = job.target.log_likelihood(z)
    log_weights = values + log_prior(z) - proposal.log_density(z)
    weights = normalised(log_weights)
    kept = weights > 1e-3 / count
    return Sample(z[kept], values[kept], weights[kept] * effective_size(weights)), log_weights
