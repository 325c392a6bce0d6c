"""Whether independent chains tell the same story. Draws are on (chain, draw, parameter)."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri


def rhat(draws: np.ndarray) -> np.ndarray:
    """Split, rank-normalised R-hat: the worse of bulk and tails (Vehtari and others, 2021)."""
    half = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :half], draws[:, -half:]])
    ratios = []
    for values in (halves, np.abs(halves - np.median(halves, axis=(0, 1)))):
        scores = _normal_scores(values)
        within = scores.var(axis=1, ddof=1).mean(axis=0) + 1e-12
        ratios.append((half - 1) / half + scores.mean(axis=1).var(axis=0, ddof=1) / within)
    return np.sqrt(np.maximum(*ratios))


def effective_draws(draws: np.ndarray, families: np.ndarray) -> np.ndarray:
    """How many independent draws would give each parameter's mean rank as precisely.

    Shuffled copies of one point show no autocorrelation, so the usual estimate would count each in full.
    Here the draws of one family count as one observation, and so does a chain that stands apart.
    """
    chains, count, dim = draws.shape
    scores = _normal_scores(draws)
    scores -= scores.mean(axis=(0, 1))
    variance = np.zeros(dim)  # of the sum of all scores
    for chain, family in zip(scores, families, strict=True):
        totals = np.zeros((count, dim))
        np.add.at(totals, np.unique(family, return_inverse=True)[1], chain)
        variance += (totals**2).sum(axis=0)
    if chains > 1:
        between = chains * scores.sum(axis=1).var(axis=0, ddof=1)
        variance = np.where(between > 16 * variance, between, variance)  # beyond four standard errors
    size = chains * count
    return np.clip(size * (scores**2).sum(axis=(0, 1)) / (variance + 1e-12), 1, size)


def pooled_evidence(values: Sequence[float], errors: Sequence[float]) -> tuple[float, float]:
    """The log of the chains' mean evidence. Its error is their own, or their scatter if that is larger."""
    count = len(values)
    own = np.linalg.norm(errors) / count
    scatter = np.std(values, ddof=1) / np.sqrt(count) if count > 1 else 0.0
    return float(np.logaddexp.reduce(values) - np.log(count)), float(max(own, scatter))


def disagreements(
    names: Sequence[str],
    rhats: np.ndarray,
    sizes: np.ndarray,
    modes: np.ndarray,
    evidence: Sequence[float],
    errors: Sequence[float],
) -> list[str]:
    """In plain words, each way in which the chains fall short. `modes` is on (chain, draw)."""
    found = []
    count = modes.shape[1]
    if rhats.max() > 1 + max(0.01, 7 / count):  # with few draws, chance alone goes further
        found.append(f"R-hat is {rhats.max():.3f} for {names[int(rhats.argmax())]}")
    if sizes.min() < min(0.2 * modes.size, 400):
        found.append(
            f"the draws of {names[int(sizes.argmin())]} are worth only {sizes.min():.0f} independent ones"
        )
    if len(evidence) > 1 and np.ptp(evidence) > max(0.2, 4 * np.sqrt(2 * np.mean(np.square(errors)))):
        found.append(f"their log evidence runs from {min(evidence):.2f} to {max(evidence):.2f}")
    for mode in range(1, modes.max() + 1):
        shares = (modes == mode).mean(axis=1)
        # The arcsine of a share's root has the standard deviation 1 / sqrt(4 count), whatever the share.
        if np.ptp(np.arcsin(np.sqrt(shares))) > 4 / np.sqrt(2 * count):
            found.append(f"they give one mode from {shares.min():.0%} to {shares.max():.0%} of the weight")
            break
    return found


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    """Each draw's rank among all chains, as a normal quantile. Ties share their mean rank."""
    columns = draws.reshape(-1, draws.shape[-1]).T
    ranks = np.empty(columns.shape)
    for rank, column in zip(ranks, columns, strict=True):
        _, position, ties = np.unique(column, return_inverse=True, return_counts=True)
        rank[:] = (np.cumsum(ties) - (ties - 1) / 2)[position]
    return ndtri((ranks.T - 3 / 8) / (columns.shape[1] + 1 / 4)).reshape(draws.shape)
