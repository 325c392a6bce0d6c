"""From rough posterior particles to the evidence and equally weighted draws, by importance sampling."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .chain import Chain, Job
from .climb import polish
from .mixture import Mixture
from .mixture_fit import fit_mixture
from .moves import Mover
from .target import log_prior
from .weights import effective_size, log_sum, normalised, resample

ROUNDS = 12  # the most times that the mixture is refitted
EFFICIENT = 0.25  # refitting stops once two rounds running give this many effective draws for each drawn
RIVALS = 16  # fresh draws that a walker meets in one contest
PRECISE = 0.05  # until the log evidence has this error, more is drawn ...
MOST_DRAWN = 10  # ... up to this many times `evidence_draws`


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

    @classmethod
    def held(cls, job: Job, z: np.ndarray, values: np.ndarray, mixture: Mixture, rivals: int) -> "Contest":
        proposal = mixture.defensive()
        fresh = proposal.sample(rivals * len(z), job.rng)
        points, values = np.vstack([z, fresh]), np.append(values, job.target.log_likelihood(fresh))
        shape = (rivals + 1, len(z))
        log_weights = (values + log_prior(points) - proposal.log_density(points)).reshape(shape)
        winner = (log_weights + job.rng.gumbel(size=shape)).argmax(axis=0)
        return cls(points.reshape(*shape, -1), values.reshape(shape), log_weights, winner)

    def winners(self) -> tuple[np.ndarray, np.ndarray]:
        walkers = np.arange(len(self.winner))
        return self.z[self.winner, walkers], self.log_likelihood[self.winner, walkers]


def finish(
    job: Job, z: np.ndarray, values: np.ndarray, mixture: Mixture, report: Callable[[float], None]
) -> Chain:
    """A chain's result, from walkers near the posterior and a first guess at its shape."""
    settings, rng = job.settings, job.rng
    mover = Mover(job.target, rng, most_steps=int(np.clip(job.target.dim**2 / 5, 25, 400)))
    z, values, mixture = _adapt(job, mover, z, values, mixture, report)

    family = rng.permutation(resample(np.ones(len(z)), max(settings.draws, len(z)), rng))
    z, values = z[family], values[family]
    wanted = settings.evidence_draws * job.effort
    rivals = int(np.ceil(wanted / len(z) / np.ceil(wanted / len(z) / RIVALS)))
    # The evidence uses only draws that played no part in fitting the mixture, so it is unbiased.
    log_weights, log_evidence, error = np.empty(0), -np.inf, np.inf
    while len(log_weights) < (MOST_DRAWN * wanted if error > PRECISE else wanted):
        contest = Contest.held(job, z, values, mixture, rivals)
        z, values = contest.winners()
        family = np.where(contest.winner == 0, family, -1 - np.arange(len(z)))
        log_weights = np.append(log_weights, contest.log_weights[1:])
        log_evidence, error = _evidence(log_weights)
    z, values = mover.walk(z, values, mixture, travel=2).thinned(1)
    best, highest = polish(job.target, z, values, mixture)
    kept = slice(settings.draws)
    return Chain(
        z[kept], values[kept], family[kept], mixture, best, highest, job.target.calls, log_evidence, error
    )


def _evidence(log_weights: np.ndarray) -> tuple[float, float]:
    """The log of the mean importance weight, and its standard error."""
    if not np.isfinite(log_weights.max()):
        return -np.inf, np.inf
    variance = 1 / effective_size(normalised(log_weights)) - 1 / len(log_weights)
    return float(log_sum(log_weights) - np.log(len(log_weights))), float(np.sqrt(max(variance, 0)))


def _adapt(
    job: Job,
    mover: Mover,
    z: np.ndarray,
    values: np.ndarray,
    mixture: Mixture,
    report: Callable[[float], None],
) -> tuple[np.ndarray, np.ndarray, Mixture]:
    """Move the walkers with the mixture and refit the mixture to them, in turn."""
    lessons: deque[tuple[np.ndarray, ...]] = deque(maxlen=4)
    efficiencies = [0.0]
    while len(efficiencies) <= ROUNDS and min(efficiencies[-2:]) < EFFICIENT:
        contest = Contest.held(job, z, values, mixture, RIVALS)
        path = mover.walk(*contest.winners(), mixture.widened(K.rinfl), travel=2)
        z, values = path.thinned(1)
        efficiencies.append(1 / (1 + RIVALS * len(z) * _evidence(contest.log_weights[1:].ravel())[1] ** 2))

        # Weights add up to the number of independent points that each sample is worth.
        if len(efficiencies) <= 3:
            lessons.clear()  # the walkers were still finding their modes
        walked = path.thinned(8)
        shares = normalised(contest.log_weights)[1:]
        kept = shares > 0.01
        lessons.append(
            (
                np.vstack([walked[0], contest.z[1:][kept]]),
                np.append(walked[1], contest.log_likelihood[1:][kept]),
                np.append(
                    np.full(8 * len(z), min(1 + path.travel, 8) / 8),
                    (shares / ((shares**2).sum(axis=0) + (1 - shares.sum(axis=0)) ** 2))[kept],
                ),
            )
        )
        points, heights, weights = map(np.concatenate, zip(*lessons, strict=True))
        # The evidence suffers where the mixture is too thin, so points there count for more.
        shortfall = heights + log_prior(points) - mixture.log_density(points)
        emphasis = np.exp(K.tilt * np.clip(shortfall - np.average(shortfall, weights=weights), -2, 4))
        mixture = fit_mixture(points, weights * emphasis, weights.sum(), mixture, splits=3)
        report(len(efficiencies) / (ROUNDS + 3))
    return z, values, mixture


class K:
    tilt = 0.5
    rinfl = 1.1
    kq = 1
