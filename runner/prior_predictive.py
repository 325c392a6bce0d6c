"""What the priors alone predict, drawn beside the data."""

from pathlib import Path

import numpy as np

from ..models.problem import Problem
from ..models.simulate import possible_draws
from ..models.trajectories import Trajectories
from ..outputs.figures.prior_predictive import draw_prior_predictive
from ..schemas.errors import Fault, InputError

DRAWS = 400


def prior_predictions(problem: Problem) -> dict[str, np.ndarray]:
    """For each observation, counts on (day, draw) with their noise."""
    rng = np.random.default_rng(problem.scenario.seed)
    theta = possible_draws(problem, rng)[:DRAWS]
    trajectories = Trajectories(problem)
    size = trajectories.chunk
    chunks = [trajectories(theta[k : k + size], rng).predicted for k in range(0, len(theta), size)]
    return {name: np.concatenate([chunk[name] for chunk in chunks], axis=1) for name in chunks[0]}


def draw(problem: Problem, path: Path) -> None:
    if not problem.assembly.series:
        raise InputError(Fault("E202", "there is no observation to predict", "observations", "Declare one."))
    observed = {series.name: series.observed for series in problem.assembly.series}
    draw_prior_predictive(path, problem.inputs.dates, prior_predictions(problem), observed)
