"""Whether the solver's step is fine enough, found by halving it."""

from collections.abc import Mapping

import numpy as np

from ...models.problem import Problem
from ...models.trajectories import Paths, Trajectories
from .check import Check

DRAWS = 32
MOST_CHANGE = 0.01  # of an estimate
MOST_REWEIGHTING = 0.5  # sd over draws of the change in log-likelihood; a shift shared by all does no harm


def time_step(problem: Problem, trajectories: Trajectories, theta: np.ndarray) -> Check:
    scenario, steps = problem.scenario, problem.scenario.model.steps_per_day
    theta = theta[:: -(-len(theta) // min(DRAWS, trajectories.chunk))]
    halved = scenario.model_copy(
        update={
            "model": scenario.model.model_copy(update={"steps_per_day": 2 * steps}),
            "trajectories": scenario.trajectories.model_copy(update={"compartments": False}),
        }
    )
    solvers = [
        Trajectories(problem, random=False) if trajectories.random else trajectories,
        Trajectories(Problem(halved, problem.inputs, problem.fitting), random=False, quick=True),
    ]
    coarse, fine = (solve(theta, np.random.default_rng(0)) for solve in solvers)
    dates = problem.assembly.outputs.dates
    changes = {
        name: _change(values, fine.estimates[name])
        for name, values in coarse.estimates.items()
        if name not in dates
    }
    name = max(changes, key=changes.__getitem__, default="")
    shift = _log_likelihood(fine, len(theta)) - _log_likelihood(coarse, len(theta))
    effect = f"the log-likelihood by {abs(shift.mean()):.2g} (sd {shift.std():.2g} over draws)"
    if name:
        effect = f"{name} by {changes[name]:.2%}, the most of any estimate, and {effect}"
    if changes.get(name, 0) <= MOST_CHANGE and shift.std() <= MOST_REWEIGHTING:
        return Check("coarse_time_step", True, f"The time step is fine enough: halving it changes {effect}.")
    message = f"The time step is too coarse: halving it changes {effect}."
    return Check("coarse_time_step", False, f"{message} Set model.steps_per_day={2 * steps} or more.")


def _change(coarse: np.ndarray, fine: np.ndarray) -> float:
    known = np.isfinite(coarse) & np.isfinite(fine) & (fine != 0)
    return float(np.abs(coarse - fine)[known].mean() / np.abs(fine[known]).mean()) if known.any() else 0.0


def _log_likelihood(paths: Paths, count: int) -> np.ndarray:
    by_series: Mapping[str, np.ndarray] = paths.log_density
    return sum(
        [*(x.sum(axis=0) for x in by_series.values()), *paths.survey_log_density.values()], np.zeros(count)
    )
