"""Nested sampling by dynesty. Its evidence comes from shrinking volumes, so it can check pocoMC's."""

import warnings
from types import SimpleNamespace
from typing import Any

import dynesty
import numpy as np
from dynesty.internal_samplers import InternalSampler, SamplerReturn
from scipy.special import ndtr, ndtri

from .chain import Chain, Job
from .climb import polish
from .mixture import Mixture
from .mixture_fit import fit_mixture
from .moves import Mover
from .peaks import find_peaks
from .target import Target
from .weights import effective_size, normalised, resample

LIVE = 4  # live points for each of `sampler.particles`
CLIMBERS = 40


class _Above(Target):
    """The prior, cut to where the likelihood is above a floor."""

    def __init__(self, target: Target) -> None:
        super().__init__(target.problem)
        self.target, self.floor = target, -np.inf

    def log_likelihood(self, z: np.ndarray) -> np.ndarray:
        return np.where(self.target.log_likelihood(z) > self.floor, 0, -np.inf)


class _BatchWalk(InternalSampler):
    """Makes dynesty's whole queue of new live points at once. Its own walks take one point at a time."""

    def prepare_sampler(self, loglstar: float, points: list[Any], nested_sampler: Any, **_: Any) -> list[Any]:
        alive = nested_sampler.live_v[nested_sampler.live_logl > loglstar]
        z, values = self.input_kwargs["walk"](alive, loglstar, len(points))
        cube = np.clip(ndtr(z), 1e-300, 1 - 1e-16)
        return [SamplerReturn(*point, 1, [], None, None) for point in zip(cube, z, values, strict=True)]

    @staticmethod
    def sample(args: Any) -> Any:
        return args


def run_chain(job: Job) -> Chain:
    target, rng = job.target, job.rng
    above, batch = _Above(target), job.settings.particles * job.effort
    mover, mixture = Mover(above, rng, most_steps=10 + 2 * target.dim), Mixture.standard(target.dim)

    def walk(alive: np.ndarray, floor: float, count: int) -> tuple[np.ndarray, np.ndarray]:
        nonlocal mixture
        above.floor, alive = floor, rng.permutation(alive)
        if len(others := alive[count:]):  # the walkers do not shape their own moves
            mixture = fit_mixture(others, np.ones(len(others)), len(others), mixture)
        starts = alive[np.arange(count) % len(alive)]
        z = mover.walk(starts, np.zeros(count), mixture.widened(1.1), travel=2).z[-1]
        return z, target.log_likelihood(z)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # advice on dynesty's own settings, which are not the user's to set
        sampler = dynesty.NestedSampler(
            lambda z: target.log_likelihood(z[None])[0],
            ndtri,
            target.dim,
            nlive=LIVE * batch,
            bound="none",
            sample=_BatchWalk(walk=walk),
            first_update={"min_ncall": 0, "min_eff": np.inf},
            queue_size=batch,
            pool=SimpleNamespace(map=map),
            rstate=rng,
        )
        for done, point in enumerate(sampler.sample(dlogz=0.01, save_bounds=False)):
            if done % batch == 0:  # the end cannot be foreseen, so the bar only creeps towards it
                job.report(point.logvol / (point.logvol - 2 * target.dim))
        sampler.add_final_live(print_progress=False)
    results = sampler.results
    weights = normalised(results.logwt)
    matter = weights > 1e-3 / len(weights)
    z, values, weights = results.samples[matter], results.logl[matter], weights[matter]

    family = rng.permutation(resample(weights, job.settings.draws, rng))
    # Only to label the modes: a mixture grown from one component would bridge them.
    starts = z[resample(weights, CLIMBERS, rng)]
    peaks = find_peaks(
        target, starts, np.tile(mixture.roots[mixture.weights.argmax()], (CLIMBERS, 1, 1)), rng
    )
    shape = fit_mixture(z, weights, effective_size(weights), peaks, splits=6)
    best, highest = polish(target, z, values, shape)
    evidence, error = float(results.logz[-1]), float(results.logzerr[-1])
    return Chain(z[family], values[family], family, shape, best, highest, target.calls, evidence, error)
