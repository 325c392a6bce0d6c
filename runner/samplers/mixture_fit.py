"""Fitting a mixture to weighted points by expectation-maximisation."""

import numpy as np

from .mixture import APART, Mixture, overlaps


def fit_mixture(
    z: np.ndarray, weights: np.ndarray, worth: float, start: Mixture | None = None, splits: int = 1
) -> Mixture:
    """Improve on `start`, and split up to `splits` components whose points are far from normal.

    `worth` is the number of independent points that the sample is worth. It limits the number of components,
    because walkers that are moved by a mixture overfitted to themselves huddle together.
    """
    weights = weights / weights.sum()
    dim = z.shape[1]
    most = int(np.clip(worth / (dim**2 + 4 * dim + 20), 1, 16))
    mixture = _improve(start or Mixture.standard(dim), z, weights, worth, 3)
    while mixture.size > most + 1 and (fewer := _drop(mixture, z, weights)) is not None:
        mixture = _improve(fewer, z, weights, worth, 1)
    for _ in range(splits):
        if mixture.size >= most or (more := _split(mixture, z, weights, worth)) is None:
            break
        mixture = _improve(more, z, weights, worth, 4)
    return mixture


def _improve(mixture: Mixture, z: np.ndarray, weights: np.ndarray, worth: float, rounds: int) -> Mixture:
    for _ in range(rounds):
        memberships = mixture.memberships(z)
        mass = memberships @ weights
        kept = np.flatnonzero(mass >= min(1 / worth, mass.max()))
        means, scales = [], []
        for k in kept:
            rows = np.flatnonzero(memberships[k] > 1e-3)
            share = memberships[k, rows] * weights[rows]
            share /= share.sum()
            means.append(share @ z[rows])
            offsets = (z[rows] - means[-1]) * np.sqrt(share)[:, None]
            # A component with few points keeps much of its old shape, so it cannot collapse onto them.
            trust = mass[k] * worth / (mass[k] * worth + 2 * mixture.dim)
            scale = trust * (offsets.T @ offsets) + (1 - trust) * mixture.roots[k] @ mixture.roots[k].T
            scales.append(scale + np.diag(1e-12 * np.diag(scale) + 1e-24))
        mixture = Mixture(mass[kept], np.array(means), np.linalg.cholesky(scales))
    return mixture


def _drop(mixture: Mixture, z: np.ndarray, weights: np.ndarray) -> Mixture | None:
    """Leave out the component that another covers best. One that stands alone is a mode, and stays."""
    shared = overlaps(mixture.memberships(z), weights)
    if shared.max() < APART:
        return None
    pair = np.array(np.unravel_index(shared.argmax(), shared.shape))
    kept = np.arange(mixture.size) != pair[mixture.weights[pair].argmin()]
    return Mixture(mixture.weights[kept], mixture.means[kept], mixture.roots[kept])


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
    return Mixture(halves, means, roots)
