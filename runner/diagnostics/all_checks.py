"""Every check that applies to a run."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ...models.trajectories import Trajectories
from ..samplers.posterior import Posterior
from ..stream import Streamed
from . import parameters, residuals, sensitivity
from .surveys import surveys_met
from .time_step import time_step

FEWEST_DRAWS = 100  # for a predictive band


def diagnose(
    trajectories: Trajectories,
    posterior: Posterior,
    estimates: Mapping[str, np.ndarray],
    streamed: Streamed,
    log_prior: np.ndarray,
) -> dict[str, Any]:
    problem, checks = trajectories.problem, []
    prior, model = problem.prior, problem.scenario.model
    modes = parameters.modes(posterior, estimates)
    leaning = sensitivity.prior_sensitivity(estimates, log_prior) if problem.names else {}
    if problem.names:
        checks += [parameters.chains(posterior), parameters.several_modes(modes)]
        checks += [
            check(prior, posterior)
            for check in (parameters.bounds, parameters.unmoved, parameters.trade_offs)
        ]
    if leaning:
        checks.append(sensitivity.sensitive_estimates(leaning))
    if model.kind == "ode" and model.flows:
        checks.append(time_step(problem, trajectories, np.concatenate(posterior.theta)))
    if totals := residuals.totals(problem.assembly.series, streamed.totals):
        checks.append(totals)
    if broken := residuals.missing_forecast(problem, streamed.missing):
        checks.append(broken)
    if (ranks := streamed.ranks) and posterior.mode.size >= FEWEST_DRAWS:
        checks.append(residuals.predictive_band(ranks))
        if not model.noise:  # process noise carries over from day to day, so streaks are allowed for
            checks.append(residuals.autocorrelation(ranks))
    if problem.assembly.surveys:
        checks.append(surveys_met(problem, np.concatenate(posterior.theta), streamed.positivity))
    return {
        "checks": [asdict(check) for check in checks],
        "rhat": dict(zip(problem.names, posterior.rhat, strict=True)),
        "ess": dict(zip(problem.names, posterior.ess, strict=True)),
        "modes": modes,
        "prior_sensitivity": leaning,
    }
