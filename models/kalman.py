"""Process noise, integrated out by a Kalman-type filter.

The filter carries only the states' means and covariances from day to day, so its likelihood is approximate.
"""

import math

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
QUADRATURE = np.polynomial.hermite_e.hermegauss(9)
APPROXIMATE = Notice(
    "approximate_likelihood",
    "The process noise is integrated out by a Kalman-type filter, which follows only the means and "
    "covariances of the states. The likelihood and the evidence are approximate.",
)

Covariance = dict[tuple[Node, Node], Node]


class Filter:
    """`densities` has each series' daily log density, and `mean` each state once the day's data are in."""

    def __init__(self, system: System, all_series: list[Series]) -> None:
        self.system, self.states = system, system.people
        if len(self.states) > MOST_STATES:
            message = f"process noise takes up to {MOST_STATES} states, and the model has {len(self.states)}"
            raise InputError(Fault("E106", message, "model.noise", "Use fewer compartments or age bands."))
        assert system.scenario.model.noise
        self.concentration = system.daily.single(
            system.scenario.model.noise.concentration, "model.noise.concentration"
        )
        fault = Fault("E302", "the concentration is negative", "model.noise.concentration")
        system.require(self.concentration, fault)
        self.pairs = [(a, b) for k, a in enumerate(self.states) for b in self.states[k:]]
        stored = {pair: system.state(Rule(system.graph.zero)) for pair in self.pairs}
        self._carry(stored)

        # The day's Dirichlet noise is added, and then its observations are taken in one by one.
        total, spread = system.graph.sum(self.states), 1 / (self.concentration + 1)
        self.mean = {state: state for state in self.states}
        self.covariance = _symmetric(
            {(a, b): stored[a, b] + a * ((total if a is b else 0) - b) * spread for a, b in self.pairs}
        )
        self.densities = {series.name: self._take_in(series) for series in all_series if series.noise}
        self.last_day = max((day for x in all_series for day in np.flatnonzero(x.fitted)), default=-1)
        self._end_days_at(self.mean | {stored[pair]: self.covariance[pair] for pair in self.pairs})
        system.notices.append(APPROXIMATE)

    def draw_forecast(self) -> None:
        """After the last observation there is nothing to filter, so the states are drawn."""
        system, graph = self.system, self.system.graph
        handing_over = graph.known((np.arange(system.inputs.days) == self.last_day) * 1.0)
        errors = _draw_normal(self.states, self.covariance)
        self._end_days_at(
            {x: f.where(handing_over, f.maximum(m + errors[x], 0), m) for x, m in self.mean.items()}
        )
        stepped = {state: system.rules[state].step or state for state in self.states}
        total, concentration = graph.sum(stepped.values()), self.concentration * system.steps
        gammas = {state: graph.random("gamma", concentration * x / total) for state, x in stepped.items()}
        for state in self.states:
            drawn = total * gammas[state] / graph.sum(gammas.values())
            system.rules[state].step = f.where(f.less(self.last_day, system.day), drawn, stepped[state])

    def _end_days_at(self, values: dict[Node, Node]) -> None:
        for state, value in values.items():
            self.system.rules[state].day = lambda value=value: value  # type: ignore[misc]

    def _carry(self, stored: Covariance) -> None:
        """Each step carries the covariance along by the step's Jacobian."""
        graph, rules, states = self.system.graph, self.system.rules, self.states
        covariance = _symmetric(stored)
        slopes = gradients([rules[x].step or x for x in states], set(states))
        jacobian = dict(zip(states, slopes, strict=True))
        half = {
            (a, j): graph.sum(slope * covariance[i, j] for i, slope in jacobian[a].items())
            for a in states
            for j in states
        }
        for (a, b), state in stored.items():
            rules[state].step = graph.sum(half[a, j] * slope for j, slope in jacobian[b].items())

    def _take_in(self, series: Series) -> Node:
        """Update the quantity observed, and move every state as far as its covariance with that says."""
        graph, mean, covariance = self.system.graph, self.mean, self.covariance
        if any(x.operation == "state" and x not in mean for x in in_order([series.expected])):
            hint = "Use no flows, delays or totals over several days in it."
            message = "with process noise, an observation must be a formula of the compartments"
            raise InputError(Fault("E208", message, f"{series.key}.expected", hint))
        slopes = gradients([series.expected], set(mean))[0]
        expected = series.expected + graph.sum(slope * (mean[x] - x) for x, slope in slopes.items())
        shared = {a: graph.sum(covariance[a, x] * slope for x, slope in slopes.items()) for a in mean}
        variance = graph.sum(slope * shared[x] for x, slope in slopes.items())
        update = _normal_update if series.noise is NOISES["normal"] else _gamma_update
        density, shift, shrinkage = map(series.on_fitted_days, update(series, expected, variance))
        self.mean = {a: f.maximum(mean[a] + shared[a] * shift, 0) for a in mean}
        self.covariance = _symmetric(
            {(a, b): covariance[a, b] - shared[a] * shared[b] * shrinkage for a, b in self.pairs}
        )
        return density


def _normal_update(series: Series, mean: Node, variance: Node) -> tuple[Node, Node, Node]:
    """The log density, the change of mean over the variance, and the loss of variance over its square."""
    total = variance + series.arguments["sigma"] * series.arguments["sigma"]
    density = NOISES["normal"].log_density(series.counts, mean, sigma=f.sqrt(total))
    return density, (series.counts - mean) / total, 1 / total


def _gamma_update(series: Series, mean: Node, variance: Node) -> tuple[Node, Node, Node]:
    """The same for a positive quantity, taken to be gamma distributed and given its exact likelihood.

    Dirichlet noise on a small compartment is skewed. Treating it as normal puts eSIR's removal rate a
    third too low.
    """
    assert series.noise
    graph, y, given = mean.graph, series.counts, series.arguments | series.options
    mean = f.maximum(mean, 1e-30)
    variance = f.maximum(variance, 1e-8 * mean * mean)
    shape = mean * mean / variance
    # The integral is over u = ln(quantity / mean), about where a normal update would put it.
    noise = series.noise.variance(mean, **given)
    gain = variance / (variance + noise)
    guess = mean + gain * (y - mean)
    centre, width = f.log(guess / mean), f.sqrt(f.log(1 + gain * noise / (guess * guess)))
    ratios, terms = [], []
    for point, weight in zip(*QUADRATURE, strict=True):
        u = centre + width * point
        ratios.append(f.exp(u))
        likelihood = series.noise.log_density(y, mean * ratios[-1], **given)
        term = likelihood + shape * (u - ratios[-1] + 1) + (math.log(weight) + point * point / 2)
        terms.append(f.where(f.less(-math.inf, term), term, -math.inf))  # NaN, where a share passes 1
    top = terms[0]
    for term in terms[1:]:
        top = f.maximum(top, term)
    weights = [f.exp(term - top) for term in terms]
    mass = graph.sum(weights)
    ratio = graph.sum(w * x for w, x in zip(weights, ratios, strict=True)) / mass
    left = graph.sum(w * (x - ratio) * (x - ratio) for w, x in zip(weights, ratios, strict=True)) / mass
    density = top + f.log(mass * width) + shape * (f.log(shape) - 1) - f.log_gamma(shape)
    return density, mean * (ratio - 1) / variance, (1 - left * shape) / variance


def _symmetric(upper: Covariance) -> Covariance:
    return upper | {(b, a): value for (a, b), value in upper.items()}


def _draw_normal(states: list[Node], covariance: Covariance) -> dict[Node, Node]:
    """Errors with this covariance, by Cholesky's method. A fixed total makes one pivot zero."""
    graph, left = states[0].graph, dict(covariance)
    errors = dict.fromkeys(states, graph.zero)
    for k, pivot in enumerate(states):
        free = f.less(1e-10 * covariance[pivot, pivot], left[pivot, pivot])
        column = {a: f.where(free, left[a, pivot] / f.sqrt(left[pivot, pivot]), 0) for a in states[k:]}
        z = graph.random("normal", graph.zero)
        errors |= {a: errors[a] + x * z for a, x in column.items()}
        left = {(a, b): left[a, b] - column[a] * column[b] for a in column for b in column}
    return errors
