"""Nested sampling by nautilus. It shares no step with pocoMC's draws or evidence, so it can check them."""

import warnings

import nautilus
import numpy as np
from scipy.special import ndtri

from .chain import Chain, Job
from .climb import polish
from .mixture_fit import fit_mixture
from .weights import effective_size, normalised, resample

LIVE = 4  # live points for each of `sampler.particles`
SURPLUS = 4  # effective draws made for each one kept, so that few are kept twice


def run_chain(job: Job) -> Chain:
    target, settings, rng = job.target, job.settings, job.rng
    dim, wanted = target.dim, SURPLUS * max(settings.draws, 100) * job.effort
    live = max(LIVE * settings.particles * job.effort, 20 * dim)

    def to_z(cube: np.ndarray) -> np.ndarray:
        return ndtri(np.clip(cube[:, :dim], 1e-300, 1 - 1e-16))

    sampler = nautilus.Sampler(
        to_z,
        target.log_likelihood,
        n_dim=max(dim, 2),  # it refuses one dimension, so that gets an idle second
        n_live=live,
        # A bound costs seconds and a likelihood microseconds, so bounds are drawn far less often than usual.
        n_update=6 * live,
        n_like_new_bound=100 * live,
        n_networks=1,
        n_batch=256,
        vectorized=True,
        pass_dict=False,
        seed=int(rng.integers(2**32)),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # scikit-learn's, about networks that are only meant to be rough
        # Points that shaped the bounds are discarded, since they would bias the evidence.
        while not sampler.run(n_eff=wanted, n_like_max=sampler.n_like + 5000, discard_exploration=True):
            exploring = sampler.f_live is not None
            # How long the exploring will take cannot be known, so the bar only creeps towards its end.
            job.report(
                0.8 * sampler.n_like / (sampler.n_like + 50_000)
                if exploring
                else 0.8 + 0.2 * sampler.n_eff / wanted
            )
    z, log_weights, values = sampler.posterior()
    weights = normalised(log_weights)
    family = rng.permutation(resample(weights, settings.draws, rng))

    matter = weights > 1e-3 / len(weights)
    mixture = fit_mixture(z[matter], weights[matter], effective_size(weights), splits=8)
    best, highest = polish(target, z, values, mixture)
    error = float(sampler.n_eff**-0.5)
    return Chain(
        z[family], values[family], family, mixture, best, highest, target.calls, float(sampler.log_z), error
    )
