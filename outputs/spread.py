"""How much of an estimate's spread over a sweep comes from each swept key, and how much from the data."""

import functools
import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np

_ORDERS = 120  # every order of up to five keys; a sample of them beyond that


def split_spread(
    levels: Mapping[str, Sequence[int]], means: Sequence[float], sds: Sequence[float]
) -> tuple[dict[str, float], float] | None:
    """Shares of the variance of all cells' draws pooled: each key's, and what is left within a cell.

    `levels` numbers each cell's value of each key. By the law of total variance, the pooled variance is the
    cells' mean variance plus the variance of their means. The second part goes to the keys by their Shapley
    values: what knowing a key adds, averaged over the orders in which keys could be learnt. So keys that act
    only together split their effect evenly, and the cells need not form a full grid.
    """
    centred = np.asarray(means) - np.mean(means)
    total = float(np.mean(centred**2) + np.mean(np.square(sds)))
    if not (1e-9 * np.abs(means).max()) ** 2 < total < np.inf:
        return None

    @functools.cache
    def explained(known: frozenset[str]) -> float:
        group = np.zeros(len(centred), dtype=int)
        for key in known:
            group = np.unique(group * (max(levels[key]) + 1) + levels[key], return_inverse=True)[1]
        return float(np.sum(np.bincount(group, centred) ** 2 / np.bincount(group)) / len(centred))

    keys = list(levels)
    if math.factorial(len(keys)) <= _ORDERS:
        orders = list(itertools.permutations(keys))
    else:
        generator = np.random.default_rng(0)
        orders = [tuple(generator.permutation(keys).tolist()) for _ in range(_ORDERS)]
    shares = dict.fromkeys(keys, 0.0)
    for order in orders:
        for place, key in enumerate(order):
            gain = explained(frozenset(order[: place + 1])) - explained(frozenset(order[:place]))
            shares[key] += max(gain, 0) / total / len(orders)
    return shares, max(1 - sum(shares.values()), 0)
