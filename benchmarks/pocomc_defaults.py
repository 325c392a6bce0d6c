"""One chain of the India fit against pocoMC as it comes, on the same batched likelihood and one core."""

import time

import numpy as np
import pocomc
from scipy import stats
from threadpoolctl import threadpool_limits

from episweep.runner.samplers.target import Target

from .fitting import problem_of, timed_fit

LIMIT = 25  # pocoMC is stopped once it has taken this many times as long as ours


def main() -> None:
    problem = problem_of("scenario=india", "sampler.chains=1")
    ours = timed_fit(problem)
    print(f"ours: {ours}", flush=True)
    target, began = Target(problem), time.process_time()

    def log_likelihood(z: np.ndarray) -> np.ndarray:
        if time.process_time() - began > LIMIT * ours.cpu_seconds:
            raise TimeoutError
        return target.log_likelihood(z)

    prior = pocomc.Prior([stats.norm()] * target.dim)
    sampler = pocomc.Sampler(prior, log_likelihood, vectorize=True, random_state=0)
    try:
        with threadpool_limits(1):
            sampler.run(progress=False)
        outcome, bound = "log evidence {:.2f} +/- {:.2f}".format(*sampler.evidence()), ""
    except TimeoutError:
        beta = sampler.particles.get("beta", -1)
        outcome, bound = f"stopped with the likelihood's power at {beta:.2g} of 1", "more than "
    seconds = time.process_time() - began
    print(f"pocoMC's defaults: {outcome}; {target.calls:,} calls, {seconds:.0f} CPU s")
    print(f"ours is {bound}{seconds / ours.cpu_seconds:.0f} times faster")
