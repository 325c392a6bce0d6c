"""INDSCI-SIM's likelihood written out by hand, for NumPy or JAX, to time and check the kernel against.

Like the kernel, it leaves out the recovered, on whom nothing observed depends.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np

from episweep.models.problem import Problem
from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs

# Near the posterior's centre.
CENTRE = {
    "E0": 7000, "beta1": 0.073, "beta2": 0.112, "beta3": 0.213, "node1": 166, "node2": 245, "tau": 176,
    "bias_initial": 190, "bias_width": 252, "sigma_cases": 0.35, "sigma_deaths": 0.2,
    "ifr_width": 66, "ifr_midpoint": 109,
}  # fmt: skip


def india(*overrides: str) -> Problem:
    scenario = compose(None, ["scenario=india", *overrides]).scenario
    return Problem(scenario, load_inputs(scenario))


def draws(problem: Problem, count: int) -> np.ndarray:
    centre = np.array([CENTRE[name] for name in problem.names])
    return centre * np.random.default_rng(0).uniform(0.98, 1.02, (count, len(centre)))


def figures(problem: Problem) -> dict[str, np.ndarray]:
    """All that the model needs, as plain arrays."""
    inputs, constants = problem.inputs, problem.scenario.model.constants
    [lockdown] = problem.scenario.region.lockdowns
    free = (inputs.dates < np.datetime64(lockdown.start)) | (inputs.dates > np.datetime64(lockdown.end))
    contacts = inputs.contacts["home"] + 0.5 * free[:, None, None] * inputs.contacts["work"]
    counts = np.array([np.where(x.fitted, x.observed, 1) for x in problem.assembly.series])
    return {name: np.array(value) for name, value in constants.items()} | {
        "population": inputs.population,
        "contacts": contacts / inputs.population,
        "counts": counts,
        "fitted": np.array([x.fitted for x in problem.assembly.series]),
    }


def start(xp: Any, c: SimpleNamespace, p: SimpleNamespace) -> tuple[Any, ...]:
    """S, E, Ia, Ip, Im, Is and H by age, then the onsets and deaths so far."""
    exposed = p.E0 * c.population / c.population.sum()
    return (c.population - exposed, exposed, *[xp.zeros(9)] * 5, xp.zeros(()), xp.zeros(()))


def curves(xp: Any, p: SimpleNamespace, day: Any, t: Any) -> tuple[Any, Any]:
    """Transmission, and the trend in fatality."""
    second, third = xp.clip(day + 1 - p.node1, 0, 1), xp.clip(day + 1 - p.node2, 0, 1)
    beta = p.beta1 + (p.beta2 - p.beta1) * second + (p.beta3 - p.beta2) * third
    return beta * xp.exp(-t / p.tau), 7 / 12 - 5 / 12 * xp.tanh((t - p.ifr_midpoint) / p.ifr_width)


def slopes(c: SimpleNamespace, y: Any, contacts: Any, beta: Any, trend: Any) -> tuple[Any, ...]:
    s, e, ia, ip, im, severe, h = y[:7]
    new = s * beta * (contacts @ (0.67 * ia + ip + im + severe))
    onset, symptoms = c.gamma * e, c.lambda_p * ip
    return (
        -new,
        new - onset,
        c.alpha * onset - c.lambda_a * ia,
        (1 - c.alpha) * onset - symptoms,
        c.mu * symptoms - c.lambda_m * im,
        (1 - c.mu) * symptoms - c.lambda_s * severe,
        c.lambda_s * severe - c.rho * h,
        onset.sum(),
        trend * (c.delta * c.rho * h).sum(),
    )


def log_likelihood(xp: Any, c: SimpleNamespace, p: SimpleNamespace, onsets: Any, deaths: Any) -> Any:
    """From the running totals at the end of each day."""
    midday = xp.arange(len(onsets)) + 0.5
    bias = (p.bias_initial + 1) / 2 - (p.bias_initial - 1) / 2 * xp.tanh((midday - 92) / p.bias_width)
    expected = xp.stack([xp.diff(onsets, prepend=0) / bias, xp.diff(deaths, prepend=0) / 2.2])
    variance = xp.stack([p.sigma_cases, p.sigma_deaths])[:, None] ** 2 + 1 / c.counts
    each = -0.5 * (xp.log(c.counts / expected) ** 2 / variance + xp.log(2 * np.pi * variance))
    return (each * c.fitted).sum()
