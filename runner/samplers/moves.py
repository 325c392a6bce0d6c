"""Metropolis moves for a whole population at once, steered by a mixture."""

from dataclasses import dataclass

import numpy as np

from .mixture import Mixture
from .target import Target, log_prior
from .weights import log_sum

ACCEPTANCE = 0.35
LONGEST = 0.8  # stride; one of 1 would forget the starting point, and never reach beyond the mixture
KINSHIP = 0.4  # a walk goes on while any parameter is more correlated than this with its start
JUMPS = 0.1  # the share of proposals drawn afresh from the whole mixture; these cross between modes


@dataclass
class Path:
    """Where the walkers were at evenly spaced steps."""

    z: np.ndarray  # (step, walker, parameter)
    log_likelihood: np.ndarray  # (step, walker)
    travel: float  # a walker's correlation with its start is about exp(-travel)

    def thinned(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The walkers at `count` evenly spaced steps that end with the last, as one sample."""
        steps = np.ceil(np.arange(1, count + 1) * len(self.z) / count).astype(int) - 1
        return np.concatenate(self.z[steps]), np.concatenate(self.log_likelihood[steps])


class Mover:
    """pocoMC's t-preconditioned Crank-Nicolson step, taken within one component of a mixture.

    A walker picks a component by its membership, and the step leaves that component unchanged. So the
    proposal is reversible with respect to the mixture, and is accepted by the ratio of target to mixture.
    """

    def __init__(self, target: Target, rng: np.random.Generator, most_steps: int) -> None:
        self.target, self.rng, self.most_steps = target, rng, most_steps
        self.stride = LONGEST  # carried from one walk to the next

    def walk(
        self,
        z: np.ndarray,
        log_likelihood: np.ndarray,
        mixture: Mixture,
        travel: float,
        beta: float = 1.0,
    ) -> Path:
        """Step under prior x likelihood^beta until the walkers have gone `travel`, or for `most_steps`."""
        rng, count = self.rng, len(z)
        strides = np.full(mixture.size, self.stride)
        distances = mixture.distances(z)
        parts = mixture.log_parts(distances)
        log_mixture = log_sum(parts)
        memberships = np.exp(parts - log_mixture)
        log_ratio = beta * log_likelihood + log_prior(z) - log_mixture
        origin, kinship = _standardised(z), 1.0
        places, values, gone, spacing = [], [], 0.0, 1
        for step in range(1, self.most_steps + 1):
            jumps = rng.random(count) < JUMPS
            chances = np.where(jumps, mixture.weights[:, None], memberships)
            component = (np.cumsum(chances, axis=0)[:-1] < rng.random(count)).sum(axis=0)
            stride = np.where(jumps, 1, np.minimum(strides[component] * np.exp(rng.normal(0, 0.6, count)), 1))
            nu, mean = mixture.degrees[component], mixture.means[component]
            spread = np.where(jumps, nu, nu + distances[component, np.arange(count)])
            spread /= rng.chisquare(np.where(jumps, nu, nu + mixture.dim))
            memory = np.sqrt(1 - stride**2)
            noise = mixture.noise(component, rng) * (stride * np.sqrt(spread))[:, None]
            new = mean + memory[:, None] * (z - mean) + noise

            new_distances = mixture.distances(new)
            parts = mixture.log_parts(new_distances)
            log_mixture = log_sum(parts)
            new_value = self.target.log_likelihood(new)
            new_ratio = beta * new_value + log_prior(new) - log_mixture
            moved = new_ratio - log_ratio > -rng.standard_exponential(count)
            z = np.where(moved[:, None], new, z)
            log_likelihood = np.where(moved, new_value, log_likelihood)
            log_ratio = np.where(moved, new_ratio, log_ratio)
            distances = np.where(moved, new_distances, distances)
            memberships = np.where(moved, np.exp(parts - log_mixture), memberships)

            gone += float(moved @ (1 - memory)) / count
            tried = np.bincount(component, ~jumps, mixture.size)
            surplus = np.bincount(component, ~jumps * (moved - ACCEPTANCE), mixture.size) / (tried + 10)
            strides = np.clip(strides * np.exp(2 * surplus / np.sqrt(step)), 1e-4, LONGEST)
            if step % spacing == 0:
                places.append(z)
                values.append(log_likelihood)
                kinship = (origin * _standardised(z)).mean(axis=0).max()
                if step >= 4 and gone >= travel and kinship <= KINSHIP:
                    break
                if len(places) == 32:  # a long walk is recorded more sparsely
                    places, values, spacing = places[1::2], values[1::2], 2 * spacing
        self.stride = float(np.exp(mixture.weights @ np.log(strides)))
        return Path(np.array(places), np.array(values), min(gone, -3 * np.log(np.clip(kinship, 1e-3, 0.999))))


def _standardised(z: np.ndarray) -> np.ndarray:
    offsets = z - z.mean(axis=0)
    return offsets / (np.sqrt((offsets * offsets).mean(axis=0)) + 1e-300)
