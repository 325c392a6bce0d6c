"""A scenario's model as states, and the rules by which they advance."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..schemas.definitions import Definition, Definitions, Formula
from ..schemas.errors import Fault, Notice
from ..schemas.model import REST, Delay
from ..schemas.scenario import Scenario
from . import functions as f
from . import stepping
from .delays import delay_weights
from .flows import Flows
from .graph import Graph, Node, evaluate, substitute
from .history import History
from .inputs import Inputs
from .program import Program, Rule, build_program
from .scope import Scope

RANDOM_STEPS = 8  # a day, at least, when a differential equation is simulated person by person


class System:
    def __init__(self, scenario: Scenario, inputs: Inputs, random_from: int | None = None) -> None:
        """From day `random_from` on, whole people move at random."""
        self.scenario, self.inputs, self.definitions = scenario, inputs, Definitions(scenario)
        self.graph = graph = Graph()
        model = scenario.model
        self.bands, self.fit_days = model.bands, inputs.fit_days(scenario.period.fit_until)
        # Curves and priors may rest on `days`, so neither later reports nor a projection may move it.
        self.days = inputs.days_at_fit or (inputs.days if scenario.period.end else self.fit_days)
        self.steps = model.steps_per_day
        if random_from is not None and model.kind == "ode":
            self.steps = max(self.steps, RANDOM_STEPS)

        # These fill up as formulas are read.
        self.rules: dict[Node, Rule] = {}
        self.parameters: dict[str, Definition] = {}
        self.conditions: dict[Node, Fault] = {}
        self.histories: list[History] = []
        self.notices: list[Notice] = []
        self.curves_read: set[str] = set()
        self.passed_over: set[str] = set()  # fallbacks that default() did not need
        self._fitted_delays: dict[str, tuple[Delay, list[Node]]] = {}
        self._at_dawn: dict[Node, Node] = {}

        self.population = float(inputs.population.sum())
        self.age_share = [graph.known(people / self.population) for people in inputs.population]
        self.day = graph.known(np.arange(inputs.days))
        self.built_ins = {
            "N": [graph.known(self.population)],
            "population": [graph.known(people) for people in inputs.population],
            "age_share": self.age_share,
            "day": [self.day],
            "days": [graph.known(self.days)],
            "fit_days": [graph.known(self.fit_days)],
        }
        self.clock = graph.state()  # stands for the time until a step says which time
        self.now = Scope(self, self.clock)
        self.daily = Scope(self, self.day + 0.5, daily=True)
        self.compartments = self._compartments()
        self.flows = Flows(self)
        self._step(random_from)

    def state(self, rule: Rule) -> Node:
        state = self.graph.state()
        self.rules[state] = rule
        return state

    def require(self, margin: Node, fault: Fault) -> None:
        """A draw that takes this below zero is impossible."""
        self.conditions.setdefault(margin, fault)

    def number(self, formula: Formula, key: str) -> float:
        return self.now.single(formula, key).value

    @property
    def people(self) -> list[Node]:
        """Every compartment's states."""
        return [state for stages in self.compartments.values() for stage in stages for state in stage]

    def occupancy(self, compartment: str, at_dawn: bool = False) -> list[Node]:
        by_band = zip(*self.compartments[compartment], strict=True)
        return [self.graph.sum(map(self.at_dawn, states) if at_dawn else states) for states in by_band]

    def at_dawn(self, state: Node) -> Node:
        """A state as it was when the day began."""
        if state not in self._at_dawn:
            rule = self.rules[state]
            self._at_dawn[state] = self.state(
                Rule(rule.initial, day=lambda: rule.day() if rule.day else state)
            )
        return self._at_dawn[state]

    def delay(self, key: str, delay: Delay) -> dict[int, Node]:
        """The share delayed by each number of days."""
        if delay.weights:
            weights = [self.now.single(weight, f"{key}.weights") for weight in delay.weights]
            for weight in weights:
                self.require(weight, Fault("E302", "a weight is negative", f"{key}.weights"))
            return dict(zip(delay.lags, weights, strict=True))
        moments = [self.now.single(x, key) for part in delay.summands for x in (part.mean, part.sd)]
        for moment in moments:
            self.require(moment, Fault("E302", "a delay's mean or sd is negative", key))
        if all(moment.known for moment in moments):
            shares = delay_weights(delay, [moment.value for moment in moments])
            return {lag: self.graph.known(share) for lag, share in zip(delay.lags, shares, strict=True)}
        self._fitted_delays[key] = (delay, moments)
        return {lag: self.graph.input(f"{key}.{lag}") for lag in delay.lags}

    def with_delays(self, parameters: Mapping[str, np.ndarray]) -> dict[str, Any]:
        """All that a program takes in: the parameters, and the weights of delays that depend on them."""
        inputs = dict(parameters)
        for key, (delay, moments) in self._fitted_delays.items():
            shares = delay_weights(delay, evaluate(moments, parameters))
            inputs |= {f"{key}.{lag}": shares[..., k] for k, lag in enumerate(delay.lags)}
        return inputs

    def program(self, daily: Sequence[Node], final: Sequence[Node] = ()) -> Program:
        return build_program(self.rules, self.inputs.days, self.steps, daily, final)

    def _compartments(self) -> dict[str, list[list[Node]]]:
        """Each compartment's states, by stage and age band."""
        model, zero = self.scenario.model, self.graph.zero
        initial = {name: self.now.people(x) for name, x in model.initial.items() if x != REST}
        population = self.built_ins["population"]
        rest = [
            people - self.graph.sum(x[band] for x in initial.values())
            for band, people in enumerate(population)
        ]
        initial = {name: initial.get(name, rest) for name in model.initial}
        for name, values in initial.items():
            hint = "The other compartments must leave some of the population." if values is rest else ""
            for value in values:
                message = "the initial number is negative or not a number"
                self.require(value, Fault("E302", message, f"model.initial.{name}", hint))
        empty = [zero] * self.bands
        return {
            name: [
                [self.state(Rule(people)) for people in (empty if stage else initial.get(name, empty))]
                for stage in range(model.stages(name))
            ]
            for name in model.compartments
        }

    def _step(self, random_from: int | None) -> None:
        zero, h = self.graph.zero, 1 / self.steps
        t = self.day
        if self.steps > 1:
            elapsed = self.state(Rule(zero, day=lambda: zero))
            self.rules[elapsed].step = elapsed + h
            t = t + elapsed
        transfers = self.flows.transfers()
        step = stepping.runge_kutta_step if self.scenario.model.kind == "ode" else stepping.difference_step
        self.step_time = t if self.scenario.model.kind == "ode" else t + h / 2  # when flows are first read
        new = step(stepping.changes(transfers), self.clock, t, h)
        if random_from is not None:
            drawn = stepping.chain_binomial_step(transfers, self.clock, t, h)
            new = {state: f.where(f.less(self.day, random_from), new[state], drawn[state]) for state in new}
        for state, value in new.items():
            self.rules[state].step = value

    def at_start(self, nodes: Sequence[Node]) -> list[Node]:
        """These nodes at time 0, where they depend on the parameters alone."""
        start = {state: rule.initial for state, rule in self.rules.items()}
        return substitute(nodes, start | {self.clock: self.graph.zero})
