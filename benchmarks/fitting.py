"""What the benchmarks of the samplers share."""

import time
from dataclasses import dataclass

import numpy as np

from episweep.models.problem import Problem
from episweep.models.trajectories import Trajectories
from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs
from episweep.runner.samplers.fit import fit
from episweep.runner.samplers.posterior import Posterior


def problem_of(*overrides: str) -> Problem:
    scenario = compose(None, overrides).scenario
    return Problem(scenario, load_inputs(scenario))


def attack_rates(problem: Problem, z: np.ndarray) -> np.ndarray:
    theta, paths = problem.prior.transform(z.reshape(-1, z.shape[-1])), Trajectories(problem, random=False)
    chunks = (theta[start : start + paths.chunk] for start in range(0, len(theta), paths.chunk))
    return np.concatenate(
        [paths(chunk, np.random.default_rng(0)).estimates["attack_rate"] for chunk in chunks]
    )


@dataclass
class Fitted:
    posterior: Posterior
    attack_rate: np.ndarray
    cpu_seconds: float

    @property
    def limits(self) -> np.ndarray:
        """Of the attack rate's 95% interval, in points."""
        return 100 * np.quantile(self.attack_rate, [0.025, 0.975])

    def __str__(self) -> str:
        found = self.posterior
        modes = ", ".join(
            f"{weight:.1%} at {np.median(self.attack_rate[found.mode.ravel() == mode]):.1%}"
            for mode, weight in enumerate(found.mode_weights)
        )
        return (
            f"log evidence {found.log_evidence:.2f} +/- {found.log_evidence_error:.2f}; "
            f"attack rate {self.limits[0]:.1f}-{self.limits[1]:.1f}%; modes {modes}; effort {found.effort}, "
            f"{found.calls:,} calls, {self.cpu_seconds:.1f} CPU s"
            + "".join(f"; {notice.code}" for notice in found.notices)
        )


def timed_fit(problem: Problem) -> Fitted:
    """On one core, so that this process's CPU time is all of it."""
    began = time.process_time()
    posterior = fit(problem, progress=False)
    seconds = time.process_time() - began
    return Fitted(posterior, attack_rates(problem, posterior.z), seconds)
