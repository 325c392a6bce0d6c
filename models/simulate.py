"""Synthetic counts, from parameters that are pinned or else drawn from their priors."""

import numpy as np

from ..schemas.errors import Fault, InputError
from .problem import Problem
from .trajectories import Trajectories

TRIES = 1000


def simulate_counts(problem: Problem, seed: int) -> tuple[dict[str, float], dict[str, np.ndarray]]:
    """The true parameters, and a count for each day of each series that the scenario observes."""
    rng = np.random.default_rng(seed)
    theta = possible_draws(problem, rng)[:1]
    paths = Trajectories(problem)(theta, rng)
    counts = {}
    for series in problem.assembly.series:
        if series.declared.observed is None:
            values = paths.predicted[series.name][:, 0]
            whole = series.noise is None or series.noise.scale != "value"
            counts[series.declared.series or series.name] = np.rint(values) if whole else values
    if not counts:
        hint = "It needs an observation that is compared with a series of the data, not with a formula of it."
        raise InputError(Fault("E202", "the scenario has no series to simulate", "observations", hint))
    return problem.pinned | dict(zip(problem.names, theta[0].tolist(), strict=True)), counts


def possible_draws(problem: Problem, rng: np.random.Generator) -> np.ndarray:
    """Draws from the prior under which the model can be solved, whatever the data say."""
    theta = problem.prior.transform(rng.standard_normal((TRIES, len(problem.names))))
    _, (_, margin) = problem.kernel(problem.parameters(theta), TRIES)
    if not (margin >= 0).any():
        hint = "A rate or a compartment turns negative. Check the priors, or raise model.steps_per_day."
        raise InputError(Fault("E308", "the model cannot be solved for any draw tried", "priors", hint))
    return theta[margin >= 0]
