"""A problem as the samplers see it: in z space, where the prior is standard normal."""

from typing import TYPE_CHECKING

import numpy as np

from ...schemas.errors import Fault, InputError

if TYPE_CHECKING:
    from ...models.problem import Problem

BATCH = 2048  # points handed to the likelihood at once, which bounds its memory
PATIENCE = 50_000  # prior draws tried before the data are declared impossible


def log_prior(z: np.ndarray) -> np.ndarray:
    return -0.5 * (np.einsum("ij,ij->i", z, z) + z.shape[1] * np.log(2 * np.pi))


class Target:
    """The log-likelihood of a batch of z, with a count of the calls."""

    def __init__(self, problem: "Problem") -> None:
        self.problem = problem
        self.dim = len(problem.names)
        self.calls = 0

    def log_likelihood(self, z: np.ndarray) -> np.ndarray:
        self.calls += len(z)
        values = np.empty(len(z))
        with np.errstate(all="ignore"):  # samplers try wild points on purpose
            for start in range(0, len(z), BATCH):
                theta = self.problem.prior.transform(z[start : start + BATCH])
                values[start : start + BATCH] = self.problem.log_likelihood(theta)
        return np.where(np.abs(values) < 1e100, values, -np.inf)

    def log_posterior(self, z: np.ndarray) -> np.ndarray:
        """Unnormalised, for z of any shape whose last axis is the parameter."""
        points = z.reshape(-1, self.dim)
        return (self.log_likelihood(points) + log_prior(points)).reshape(z.shape[:-1])

    def possible_draws(
        self,
        count: int,
        rng: np.random.Generator,
        mean: np.ndarray | None = None,
        root: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Draws under which the data are possible, and their log-likelihoods. Rare ones are repeated.

        They come from the prior, or else from the normal with the given mean and root of the covariance.
        """
        found, values, tried = np.empty((0, self.dim)), np.empty(0), 0
        while len(found) < count and tried < max(PATIENCE, count):
            z = rng.standard_normal((max(count, 256), self.dim))
            if mean is not None and root is not None:
                z = mean + z @ root.T
            value = self.log_likelihood(z)
            possible = np.isfinite(value)
            found, values = np.vstack([found, z[possible]]), np.append(values, value[possible])
            tried += len(z)
        if not len(found):
            message = f"the data are impossible under every one of {tried:,} draws from the priors"
            hint = (
                "Look for a count on a day when the model expects none, as before anyone is infected, "
                "or for priors that make a rate negative or too large for the time step."
            )
            raise InputError(Fault("E308", message, "priors", hint))
        keep = np.arange(count) % len(found)
        return found[keep], values[keep]
