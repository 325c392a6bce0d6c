"""Process noise, integrated out by an extended Kalman filter.

The filter treats the state and each observation as normal, so its likelihood is approximate.
"""

import numpy as np

from ..schemas.errors import Fault, InputError, Notice
from . import functions as f
from .derivatives import gradients
from .graph import Node, in_order
from .likelihoods import NOISES
from .observations import Series
from .program import Rule
from .system import System

MOST_STATES = 20
APPROXIMATE = Notice(
    "approximate_likelihood",
    "The process noise is integrated out by an extended Kalman filter, which treats the state and the "
    "observations as normal. The likelihood and the evidence are approximate.",
)


def kalman_filter(system: System, all_series: list[Series]) -> tuple[dict[str, Node], dict[Node, Node]]:
    """Each series' daily log density, and each state's mean once the day's observations are in."""
    graph, states = system.graph, system.people
    if len(states) > MOST_STATES:
        message = f"process noise takes up to {MOST_STATES} states, and the model has {len(states)}"
        raise InputError(Fault("E106", message, "model.noise", "Use fewer compartments or age bands."))
    assert system.scenario.model.noise
    concentration = system.daily.single(
        system.scenario.model.noise.concentration, "model.noise.concentration"
    )
    pairs = [(a, b) for k, a in enumerate(states) for b in states[k:]]
    stored = {pair: system.state(Rule(graph.zero)) for pair in pairs}

    def symmetric(upper: dict[tuple[Node, Node], Node]) -> dict[tuple[Node, Node], Node]:
        return upper | {(b, a): value for (a, b), value in upper.items()}

    # Each step carries the covariance along by the step's Jacobian.
    covariance = symmetric(stored)
    jacobian = dict(
        zip(states, gradients([system.rules[x].step or x for x in states], set(states)), strict=True)
    )
    half = {
        (a, j): graph.sum(slope * covariance[i, j] for i, slope in jacobian[a].items())
        for a in states
        for j in states
    }
    for (a, b), state in stored.items():
        system.rules[state].step = graph.sum(half[a, j] * slope for j, slope in jacobian[b].items())

    # The day's Dirichlet noise is added, and then its observations are taken in one by one.
    total = graph.sum(states)
    covariance = symmetric(
        {(a, b): stored[a, b] + a * ((total if a is b else 0) - b) / (concentration + 1) for a, b in pairs}
    )
    mean, densities = {state: state for state in states}, {}
    for series in all_series:
        if not series.noise:
            continue
        if any(x.operation == "state" and x not in mean for x in in_order([series.expected])):
            hint = "Use no flows, delays or totals over several days in it."
            message = "with process noise, an observation must be a formula of the compartments"
            raise InputError(Fault("E208", message, f"{series.key}.expected", hint))
        slopes = gradients([series.expected], set(states))[0]
        expected = series.expected + graph.sum(slope * (mean[x] - x) for x, slope in slopes.items())
        shared = {a: graph.sum(covariance[a, x] * slope for x, slope in slopes.items()) for a in states}
        variance = graph.sum(slope * shared[x] for x, slope in slopes.items())
        variance += series.noise.variance(series.expected, **series.arguments, **series.options)
        normal = NOISES["normal"].log_density(series.counts, expected, sigma=f.sqrt(variance))
        densities[series.name] = series.on_fitted_days(normal)
        gain = {a: series.on_fitted_days(shared[a] / variance) for a in states}
        mean = {a: f.maximum(mean[a] + gain[a] * (series.counts - expected), 0) for a in states}
        covariance = symmetric({(a, b): covariance[a, b] - gain[a] * shared[b] for a, b in pairs})
    for state, value in (mean | {stored[pair]: covariance[pair] for pair in pairs}).items():
        system.rules[state].day = lambda value=value: value  # type: ignore[misc]
    system.notices.append(APPROXIMATE)
    return densities, mean


def draw_noise(system: System, all_series: list[Series]) -> None:
    """After the last observation there is nothing to filter, so each step's state is drawn."""
    assert system.scenario.model.noise
    graph, states = system.graph, system.people
    last = max((day for series in all_series for day in np.flatnonzero(series.fitted)), default=-1)
    concentration = system.daily.total(system.scenario.model.noise.concentration) * system.steps
    stepped = {state: system.rules[state].step or state for state in states}
    total = graph.sum(stepped.values())
    gammas = {state: graph.random("gamma", concentration * value / total) for state, value in stepped.items()}
    for state in states:
        drawn = total * gammas[state] / graph.sum(gammas.values())
        system.rules[state].step = f.where(f.less(last, system.day), drawn, stepped[state])
