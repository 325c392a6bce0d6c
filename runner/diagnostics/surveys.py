"""Whether the model could have given each serosurvey's result."""

from collections.abc import Mapping

import numpy as np

from ...models.problem import Problem
from .check import Check, listed

REPLICATES = 4000
TAIL = 0.005  # on each side


def surveys_met(problem: Problem, theta: np.ndarray, positivity: Mapping[str, np.ndarray]) -> Check:
    """A few surveys are easily outvoted by hundreds of daily counts, so even a fitted one can be missed."""
    rng = np.random.default_rng(problem.scenario.seed)
    chosen = rng.integers(len(theta), size=REPLICATES)
    parameters, missed = dict(zip(problem.names, theta[chosen].T, strict=True)), []
    for survey in problem.assembly.surveys:
        positive, tested = survey.declared.sample
        expected = positivity[survey.name].ravel()[chosen]
        if not np.isfinite(expected).any():
            continue
        lower, upper = np.nanquantile(survey.replicate(expected, parameters, rng), [TAIL, 1 - TAIL])
        if not lower - 0.5 / tested <= positive / tested <= upper + 0.5 / tested:
            missed.append(f"{survey.name} found {positive / tested:.1%} against {np.nanmedian(expected):.1%}")
    if not missed:
        return Check(
            "survey_missed", True, "Each serosurvey lies within the model's 99% predictive interval."
        )
    message = (
        f"The model misses serosurveys by more than chance allows: {listed(missed)}. "
        "Either the survey does not represent the region, or the model has the number infected wrong."
    )
    return Check("survey_missed", False, message)
