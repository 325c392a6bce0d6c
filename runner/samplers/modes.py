"""Telling apart the separate explanations that a posterior holds."""

import numpy as np

from .mixture import APART, Mixture, overlaps
from .peaks import scout
from .target import Target

SMALLEST = 0.01  # a lighter group cannot be told from a stray tail


def label_modes(target: Target, z: np.ndarray, mixture: Mixture) -> np.ndarray:
    """The mode of each draw, 0 being the heaviest.

    A mode shares few draws with any other, and has a peak of its own. So a bent ridge is one mode,
    however many components of the mixture it takes.
    """
    memberships = mixture.memberships(z)
    groups = np.eye(mixture.size)  # (group, component)
    while len(groups) > 1:
        members = groups @ memberships
        pair = _touching(members) or _without_peak(target, z, mixture, groups, members)
        if pair is None:
            break
        groups[pair[1]] += groups[pair[0]]
        groups = np.delete(groups, pair[0], axis=0)
    labels = (groups @ memberships).argmax(axis=0)
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]


def _touching(members: np.ndarray) -> tuple[int, int] | None:
    """Two groups that overlap, or else one that is too light and its nearest."""
    count = members.shape[1]
    shared, mass = overlaps(members, np.ones(count)), members.sum(axis=1)
    if shared.max() >= APART:
        return divmod(int(shared.argmax()), len(shared))
    if mass.min() < max(SMALLEST * count, 3):
        return int(mass.argmin()), int(shared[mass.argmin()].argmax())
    return None


def _without_peak(
    target: Target, z: np.ndarray, mixture: Mixture, groups: np.ndarray, members: np.ndarray
) -> tuple[int, int] | None:
    """A group from which the way uphill leads into another, and that other."""
    starts = z[members.argmax(axis=1)]
    roots = mixture.roots[mixture.memberships(starts).argmax(axis=0)]
    ends = scout(target, starts, roots / 3)[0]
    arrivals = (groups @ mixture.memberships(ends)).argmax(axis=0)
    return next(((group, int(to)) for group, to in enumerate(arrivals) if to != group), None)
