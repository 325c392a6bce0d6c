"""A mixture of Student t distributions, fitted to weighted points. It steers the moves and the evidence."""

from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln

from .weights import log_sum

DEGREES = np.array([4.0, 6.0, 10.0, 16.0, 30.0])  # a fit picks one; none is as light-tailed as a normal


class Mixture:
    """Arrays have the component on their first axis. `roots` are Cholesky factors of the scale matrices."""

    def __init__(
        self, weights: np.ndarray, means: np.ndarray, roots: np.ndarray, degrees: np.ndarray
    ) -> None:
        self.weights, self.means, self.roots, self.degrees = weights / weights.sum(), means, roots, degrees
        self.size, self.dim = means.shape
        self._whiten = np.linalg.inv(roots)
        self._shift = self._whiten @ means[:, :, None]
        self._log_volume = np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)

    @classmethod
    def standard(cls, dim: int) -> "Mixture":
        """The prior, with slightly heavier tails."""
        return cls(np.ones(1), np.zeros((1, dim)), np.eye(dim)[None], DEGREES[-1:])

    @classmethod
    def joined(cls, parts: Sequence["Mixture"], shares: Sequence[float]) -> "Mixture":
        return cls(
            np.concatenate([share * part.weights for part, share in zip(parts, shares, strict=True)]),
            np.concatenate([part.means for part in parts]),
            np.concatenate([part.roots for part in parts]),
            np.concatenate([part.degrees for part in parts]),
        )

    def defensive(self) -> "Mixture":
        """With wide, heavy-tailed copies and the prior mixed in, so that no importance weight is unbounded."""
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

    def log_parts(self, distances: np.ndarray, degrees: np.ndarray | None = None) -> np.ndarray:
        """(component, point): the log of each component's weight times its density."""
        nu = self.degrees if degrees is None else degrees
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


def fit_mixture(
    z: np.ndarray, weights: np.ndarray, worth: float, start: Mixture | None = None, splits: int = 1
) -> Mixture:
    """Expectation-maximisation from `start`, splitting up to `splits` components that are far from normal.

    `worth` is the number of independent points that the sample is worth. It limits the number of components.
    """
    weights = weights / weights.sum()
    dim = z.shape[1]
    most = int(np.clip(worth / (6 * dim + 20), 1, 16))
    mixture = _improve(start or Mixture.standard(dim), z, weights, worth, 3)
    for _ in range(splits):
        if mixture.size >= most or (split := _split(mixture, z, weights, worth)) is None:
            break
        mixture = _improve(split, z, weights, worth, 5)
    distances = mixture.distances(z)
    options = [np.full(mixture.size, nu) for nu in DEGREES]
    degrees = max(options, key=lambda nu: weights @ log_sum(mixture.log_parts(distances, nu)))
    return Mixture(mixture.weights, mixture.means, mixture.roots, degrees)


def _improve(mixture: Mixture, z: np.ndarray, weights: np.ndarray, worth: float, rounds: int) -> Mixture:
    dim = mixture.dim
    for _ in range(rounds):
        distances = mixture.distances(z)
        parts = mixture.log_parts(distances)
        shares = np.exp(parts - log_sum(parts)) * weights
        mass = shares.sum(axis=1)
        kept = np.flatnonzero(mass >= min(2 / worth, mass.max()))
        means, scales = [], []
        for k in kept:
            rows = np.flatnonzero(shares[k] > 1e-3 * weights)
            nu = mixture.degrees[k]
            pull = shares[k, rows] * (nu + dim) / (nu + distances[k, rows])  # outliers count for less
            pull /= pull.sum()
            means.append(pull @ z[rows])
            offsets = (z[rows] - means[-1]) * np.sqrt(pull)[:, None]
            # A component with few points keeps much of its old shape, so it cannot collapse onto them.
            trust = mass[k] * worth / (mass[k] * worth + dim)
            scale = trust * offsets.T @ offsets + (1 - trust) * mixture.roots[k] @ mixture.roots[k].T
            scales.append(scale + np.diag(1e-12 * np.diag(scale) + 1e-24))
        mixture = Mixture(mass[kept], np.array(means), np.linalg.cholesky(scales), mixture.degrees[kept])
    return mixture


def _split(mixture: Mixture, z: np.ndarray, weights: np.ndarray, worth: float) -> Mixture | None:
    """Halve a component along the line on which its points look least normal, by skewness and kurtosis."""
    strongest, choice = 15.0 + 2 * mixture.dim, None  # chance alone seldom gives a larger statistic
    shares = mixture.memberships(z) * weights
    for k, white in enumerate(mixture.whitened(z)):
        count = shares[k].sum() * worth
        if count < 4 * mixture.dim + 10:
            continue
        share = shares[k] / shares[k].sum()
        radial = white * (share * np.einsum("dn,dn->n", white, white))
        lines = np.column_stack([np.linalg.eigh(radial @ white.T)[1], radial.sum(axis=1) + 1e-12])
        lines /= np.linalg.norm(lines, axis=0)
        along = lines.T @ white
        along -= (along @ share)[:, None]
        squares = along * along
        variance = squares @ share + 1e-12
        skewness = (squares * along) @ share / variance**1.5
        kurtosis = (squares * squares) @ share / variance**2 - 3
        statistic = count * (skewness**2 / 6 + np.minimum(kurtosis, 1) ** 2 / 24)
        if statistic.max() > strongest:
            strongest, choice = statistic.max(), (k, lines[:, statistic.argmax()])
    if choice is None:
        return None
    k, line = choice
    order = np.append(np.arange(mixture.size), k)
    halves, means, roots = mixture.weights[order], mixture.means[order], mixture.roots[order]
    offset = 0.8 * roots[k] @ line
    halves[[k, -1]] /= 2
    means[[k, -1]] += [offset, -offset]
    narrowed = np.eye(mixture.dim) - 0.64 * np.outer(line, line)
    roots[[k, -1]] = roots[k] @ np.linalg.cholesky(narrowed)
    return Mixture(halves, means, roots, mixture.degrees[order])
