"""Maximum likelihood from many starts, with draws from a normal approximation about the best fit."""

import numpy as np

from .chain import Chain, Job
from .climb import climb
from .mixture import Mixture
from .peaks import laplace, scout

SCREENED = 50  # prior draws looked at for each start
RELEASED = 4  # how many of the highest climbers go on to the likelihood's own peak


def run_chain(job: Job) -> Chain:
    target, rng, count = job.target, job.rng, job.settings.starts * job.effort
    z, values = target.possible_draws(SCREENED * count, rng)
    starts = np.vstack([z[np.argsort(-values)[:count]], *(chain.best for chain in job.earlier)])
    # The priors guide the first climb. Without them a climber overshoots to a bound, where the slope is nil.
    ends, heights, roots = scout(target, starts, np.tile(0.03 * np.eye(target.dim), (len(starts), 1, 1)))
    peaks = []
    for done, index in enumerate(np.argsort(-heights)[:RELEASED], 1):
        job.report(0.5 + 0.5 * done / (RELEASED + 1))
        root = laplace(target, ends[index], roots[index])
        peaks.append((*climb(target, ends[index], root, steps=100 + 20 * target.dim), root))
    best, highest, root = max(peaks, key=lambda peak: peak[1])

    root = laplace(target, best, root)
    z, values = target.possible_draws(job.settings.draws, rng, best, root)
    shape = Mixture(np.ones(1), best[None], root[None])
    family = np.unique(z, axis=0, return_inverse=True)[1].ravel()
    return Chain(z, values, family, shape, best, highest, target.calls)
