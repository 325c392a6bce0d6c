"""pocoMC carries particles from the prior to the posterior, raising the likelihood's power step by step."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pocomc
import torch
from pocomc.particles import Particles
from scipy.optimize import brentq

from .chain import Chain, Job
from .mixture import Mixture
from .mixture_fit import fit_mixture
from .moves import Mover
from .peaks import find_peaks
from .refine import Refiner
from .target import log_prior
from .weights import effective_size, log_sum, normalised, resample

SNAPSHOTS = 4  # positions kept from each particle's walk at one temperature
MEMORY = 3  # temperatures whose particles are reweighted; older ones would have next to no weight
SCOUTS = 20  # particles that climb to look for modes
TEMPERING, REFINING = 0.4, 0.45  # shares of the progress bar; the scouts have the rest

State = dict[str, Any]


def run_chain(job: Job) -> Chain:
    with _own_random_state(int(job.rng.integers(2**32))):
        # A flow has nothing to untangle in one dimension, where pocoMC's own steps fail.
        sampler = FlowSampler(job) if job.settings.flow and job.target.dim > 1 else MixtureSampler(job)
        sampler.run(n_total=sampler.n_effective, n_evidence=0, progress=False)
    z, values = (sampler.particles.get(key, flat=True) for key in ("x", "logl"))
    weights = normalised(sampler.particles.compute_logw_and_logz(1.0)[0])
    walkers = resample(weights, job.settings.particles * job.effort, job.rng)

    guesses = [
        fit_mixture(z, weights, effective_size(weights), sampler.mixture),
        find_peaks(job.target, *sampler.scouts(SCOUTS * job.effort), job.rng),
        *(chain.mixture for chain in job.earlier),  # a mode once seen is not lost
    ]
    refiner = Refiner(job, z[walkers], values[walkers], Mixture.joined(guesses, [1] * len(guesses)))
    return refiner.run(lambda share: job.report(1 - (1 - share) * REFINING))


@contextmanager
def _own_random_state(seed: int) -> Iterator[None]:
    """pocoMC draws from the global generators of NumPy and PyTorch, and sets PyTorch's threads."""
    state, threads = np.random.get_state(), torch.get_num_threads()
    try:
        with torch.random.fork_rng(devices=[]):
            np.random.seed(seed)
            torch.default_generator.manual_seed(seed)
            yield
    finally:
        np.random.set_state(state)
        torch.set_num_threads(threads)


class _Prior:
    """The standard normal, less the points where the data are impossible: pocoMC cannot start from those."""

    logpdf = staticmethod(log_prior)

    def __init__(self, job: Job) -> None:
        self.job, self.dim = job, job.target.dim
        self.bounds = np.tile([-np.inf, np.inf], (self.dim, 1))

    def rvs(self, size: int) -> np.ndarray:
        return self.job.target.possible_draws(size, self.job.rng)[0]


class _RecentParticles(Particles):
    """pocoMC's own weighs all past particles against all past temperatures, anew for each one it tries."""

    def update(self, data: State) -> None:
        super().update(data)
        for history in self.past.values():
            del history[:-MEMORY]
        self.values = self.get("logl", flat=True)
        sources = self.get("beta")[:, None] * self.values - self.get("logz")[:, None]
        self.log_source = log_sum(sources) - np.log(len(sources))

    def compute_logw_and_logz(self, beta_final: float = 1.0) -> tuple[np.ndarray, float]:
        log_weights = beta_final * self.values - self.log_source
        total = float(log_sum(log_weights))
        return log_weights - total, total - np.log(len(log_weights))


class _Sampler(pocomc.Sampler):
    """pocoMC with a quicker choice of the next temperature."""

    def __init__(self, job: Job, active: int, effective: int, **options: Any) -> None:
        likelihood = job.target.log_likelihood
        super().__init__(_Prior(job), likelihood, None, effective, active, vectorize=True, **options)
        self.job = job
        self.particles = _RecentParticles(active, self.n_dim)
        self.mixture: Mixture | None = None
        self.first_beta = 0.0
        self.trail: list[tuple[float, np.ndarray]] = []  # each temperature, and some of its particles

    def scouts(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Points to climb from, and their first units of length. Most date from before any mode was lost."""
        starts, roots = [], []
        for share in (np.arange(count) / count) ** 1.5:
            beta, points = self.trail[int((0.08 + 0.8 * share) * len(self.trail))]
            starts.append(self.job.rng.choice(points))
            roots.append(np.diag(points.std(axis=0) + 1e-9) * np.sqrt(max(beta, 1e-6)) / 3)
        return np.array(starts), np.array(roots)

    def _reweight(self, current: State) -> State:
        self.t += 1

        def surplus(log_beta: float) -> float:
            log_weights = self.particles.compute_logw_and_logz(np.exp(log_beta))[0]
            return effective_size(np.exp(log_weights)) - self.n_effective

        beta = max(current["beta"], 1e-120)
        if surplus(0.0) >= 0:
            beta = 1.0
        elif surplus(np.log(beta)) > 0:
            beta = float(np.exp(brentq(surplus, np.log(beta), 0.0, xtol=1e-3)))
        log_weights, log_evidence = self.particles.compute_logw_and_logz(beta)
        kept = log_weights > np.log(0.01 / len(log_weights))
        for key in ("u", "x", "logdetj", "logl", "logp"):
            current[key] = self.particles.get(key, flat=True)[kept]
        current.update(beta=beta, logz=log_evidence, weights=normalised(log_weights[kept]))
        self.trail.append((beta, current["x"][resample(current["weights"], 128, self.job.rng)]))
        # Temperatures are about evenly spaced in the logarithm.
        self.first_beta = self.first_beta or min(max(beta, 1e-9), 0.5)
        self.job.report(TEMPERING * max(0, 1 - np.log(beta) / np.log(self.first_beta)))
        return current


class FlowSampler(_Sampler):
    """pocoMC's own moves, preconditioned by its normalising flow."""

    def __init__(self, job: Job) -> None:
        active = job.settings.particles * job.effort
        super().__init__(job, active, 2 * active, n_prior=MEMORY * active, flow="nsf3")


class MixtureSampler(_Sampler):
    """A mixture stands in for the flow: it is fitted in milliseconds, and moves all particles at once."""

    def __init__(self, job: Job) -> None:
        self.walkers = job.settings.particles * job.effort
        active = SNAPSHOTS * self.walkers
        # pocoMC builds a flow even when it will not use one, so it is asked for its smallest.
        super().__init__(job, active, active * 3 // 5, n_prior=active, flow="maf3", precondition=False)
        self.mover = Mover(job.target, job.rng, most_steps=12 + self.n_dim // 2)

    def _train(self, current: State) -> State:
        worth = 0.6 * effective_size(current["weights"])  # snapshots of one walk are not independent
        self.mixture = fit_mixture(current["x"], current["weights"], worth, self.mixture)
        return current

    def _resample(self, current: State) -> State:
        chosen = resample(current["weights"], self.walkers, self.job.rng)
        current.update(x=current["x"][chosen], logl=current["logl"][chosen])
        return current

    def _mutate(self, current: State) -> State:
        assert self.mixture is not None
        path = self.mover.walk(
            current["x"], current["logl"], self.mixture.widened(1.15), 1.5, current["beta"]
        )
        z, values = path.thinned(SNAPSHOTS)
        # z space is unbounded already, so pocoMC's rescaled copy `u` is not needed.
        current.update(u=z, x=z, logl=values, logp=log_prior(z), logdetj=np.zeros(len(z)))
        return current
