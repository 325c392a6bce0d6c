"""Telling apart the separate explanations that a posterior holds."""

import numpy as np

from .mixture import Mixture

OVERLAP = 0.02  # two equal normal peaks overlap this much when they are 4.5 standard deviations apart
SMALLEST = 0.01  # a lighter group cannot be told from a stray tail


def label_modes(z: np.ndarray, mixture: Mixture) -> np.ndarray:
    """The mode of each draw, 0 being the heaviest.

    Components of the mixture that share draws are joined, so a bent ridge is one mode however many it takes.
    """
    groups = mixture.memberships(z)
    while len(groups) > 1:
        mass = groups.sum(axis=1) + 1e-300
        overlap = groups @ groups.T / np.minimum.outer(mass, mass)
        np.fill_diagonal(overlap, -1)
        first, second = np.unravel_index(overlap.argmax(), overlap.shape)
        if overlap[first, second] < OVERLAP:
            second = mass.argmin()
            if mass[second] >= max(SMALLEST * len(z), 3):
                break
            first = overlap[second].argmax()
        groups[first] += groups[second]
        groups = np.delete(groups, second, axis=0)
    labels = groups.argmax(axis=0)
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]
