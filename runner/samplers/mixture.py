"""A mixture of Student t distributions. It steers the moves and the evidence."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import gammaln

from .weights import log_sum

DEGREES = 30.0  # of freedom of a fitted component: a little wider and heavier-tailed than its points
APART = 0.02  # the overlap of two equal normal peaks that are about 4.5 standard deviations apart


class Mixture:
    """Arrays have the component on their first axis. A scale matrix is root @ root.T."""

    def __init__(
        self, weights: np.ndarray, means: np.ndarray, roots: np.ndarray, degrees: np.ndarray | None = None
    ) -> None:
        self.weights, self.means, self.roots = weights / weights.sum(), means, roots
        self.degrees = np.full(len(weights), DEGREES) if degrees is None else degrees
        self.size, self.dim = means.shape
        self._whiten = np.linalg.inv(roots)
        self._shift = self._whiten @ means[:, :, None]
        self._log_volume = np.linalg.slogdet(roots)[1]

    @classmethod
    def standard(cls, dim: int) -> "Mixture":
        """The prior, with slightly heavier tails."""
        return cls(np.ones(1), np.zeros((1, dim)), np.eye(dim)[None])

    @classmethod
    def joined(cls, parts: Sequence["Mixture"], shares: Sequence[float]) -> "Mixture":
        return cls(
            np.concatenate([share * part.weights for part, share in zip(parts, shares, strict=True)]),
            np.concatenate([part.means for part in parts]),
            np.concatenate([part.roots for part in parts]),
            np.concatenate([part.degrees for part in parts]),
        )

    def widened(self, factor: float) -> "Mixture":
        return Mixture(self.weights, self.means, factor * self.roots, self.degrees)

    def mapped(self, change: Callable[[np.ndarray], np.ndarray]) -> "Mixture":
        """The mixture in other coordinates, taking the change as linear across each component."""
        means = change(self.means)
        nudged = (self.means[:, None] + 0.01 * self.roots.transpose(0, 2, 1)).reshape(-1, self.dim)
        columns = (change(nudged).reshape(self.roots.shape) - means[:, None]) / 0.01
        return Mixture(self.weights, means, columns.transpose(0, 2, 1), self.degrees)

    def defensive(self) -> "Mixture":
        """With wide, heavy-tailed copies and the prior mixed in, to keep importance weights bounded."""
        even = np.sqrt(self.weights)
        wide = Mixture(even, self.means, 1.3 * self.roots, np.full(self.size, 3.0))
        return Mixture.joined([self, wide, Mixture.standard(self.dim)], [0.85, 0.14, 0.01])

    def whitened(self, z: np.ndarray) -> np.ndarray:
        """(component, parameter, point): each point in each component's own units."""
        white = (self._whiten.reshape(-1, self.dim) @ z.T).reshape(self.size, self.dim, len(z))
        white -= self._shift
        return white

    def distances(self, z: np.ndarray) -> np.ndarray:
        """(component, point): squared Mahalanobis distances."""
        blocks = (self.whitened(z[start : start + 512]) for start in range(0, len(z), 512))
        return np.hstack([np.einsum("kdn,kdn->kn", white, white) for white in blocks])

    def log_parts(self, distances: np.ndarray) -> np.ndarray:
        """(component, point): the log of each component's weight times its density."""
        nu = self.degrees
        power = (nu + self.dim) / 2
        height = gammaln(power) - gammaln(nu / 2) - self.dim / 2 * np.log(nu * np.pi) - self._log_volume
        return (np.log(self.weights) + height)[:, None] - power[:, None] * np.log(1 + distances / nu[:, None])

    def log_density(self, z: np.ndarray) -> np.ndarray:
        return log_sum(self.log_parts(self.distances(z)))

    def memberships(self, z: np.ndarray) -> np.ndarray:
        """(component, point): the chance that the point came from the component."""
        parts = self.log_parts(self.distances(z))
        return np.exp(parts - log_sum(parts))

    def noise(self, component: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """A normal draw about zero with the scale matrix of each given component."""
        noise = rng.standard_normal((len(component), self.dim))
        for k in range(self.size):
            rows = np.flatnonzero(component == k)
            noise[rows] = noise[rows] @ self.roots[k].T
        return noise

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        component = rng.choice(self.size, count, p=self.weights)
        nu = self.degrees[component]
        return self.means[component] + self.noise(component, rng) * np.sqrt(nu / rng.chisquare(nu))[:, None]


def overlaps(memberships: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """For each pair of components, how much of the lighter one's points it shares with the other."""
    mass = memberships @ weights + 1e-300
    shared = (memberships * weights) @ memberships.T / np.minimum.outer(mass, mass)
    np.fill_diagonal(shared, -1)
    return shared
