"""All of a scenario's arithmetic in one graph, and the two programs made from it."""

import functools
from collections.abc import Iterable

from ..schemas.scenario import Scenario
from .functions import less
from .graph import STATE, Node, substitute
from .inputs import Inputs
from .kalman import Filter
from .observations import Series, log_densities
from .outputs import Outputs
from .program import Program, Rule
from .serology import Serosurvey
from .system import System

ROUNDING = 1e-9
# A whole Runge-Kutta step can take a nearly empty state a little below zero, which does no harm.
OVERSHOOT = 1e-4

Layout = dict[tuple[str, str], list[Node]]  # by role and name: a node, or one for each age band


class Assembly:
    def __init__(self, scenario: Scenario, inputs: Inputs, random: bool = False) -> None:
        """With `random`, the transitions and process noise that the scenario asks for are drawn."""
        stochastic = random and scenario.trajectories.stochastic
        self.system = system = System(
            scenario, inputs, _first_random_day(scenario, inputs) if stochastic else None
        )
        self.series = [Series(system, name) for name in scenario.observations]
        self.outputs = Outputs(system, self.series)
        self.surveys = [Serosurvey(self.outputs, name) for name in scenario.surveys]
        self.filtered: dict[Node, Node] = {}
        if scenario.model.noise:
            kalman = Filter(system, self.series)
            self.densities, self.filtered = kalman.densities, kalman.mean
            if random:
                kalman.draw_forecast()
        else:
            self.densities = log_densities(self.series)
        # Reading every formula now finds every parameter, and every fault, before anything is fitted.
        self.named: Layout = {}
        for name, formula in self.outputs.formulas.items():
            if name != "rt" or formula is not None:
                self.named["expected" if name in self.outputs.reported else "output", name] = [
                    self.outputs.node(name)
                ]
        for history in system.histories:
            history.today()
        unneeded = system.passed_over - system.curves_read  # reading these would add idle parameters
        for name in [name for name in scenario.curves if name not in unneeded]:
            self.named["curve", name] = system.daily.value(name)
        for history in system.histories if self.filtered else []:  # the past is kept as it was filtered
            history.today = functools.partial(self._after_filter, history.today())
        for name, estimate in scenario.model.estimates.items():
            self.outputs.window(name, estimate)

    def likelihood_program(self) -> Program:
        """Daily, each fitted survey's infections. At the end, the log-likelihood and the worst margin."""
        system, graph = self.system, self.system.graph
        total: Node = system.state(Rule(graph.zero, day=lambda: total + graph.sum(self.densities.values())))
        daily = list(dict.fromkeys(survey.infected for survey in self.surveys if survey.fitted))
        needed = system.program(daily, [total]).initial
        return system.program(daily, [total, self._worst_margin(filter(needed.__contains__, system.people))])

    def margin_program(self) -> Program:
        """At the end, a number that is below zero, or NaN, if the draw broke the model on any day."""
        everyone = self.system.graph.sum(self.system.people)
        return self.system.program([], [self._worst_margin(self.system.people) + (everyone - everyone)])

    def layout(self) -> Layout:
        """Everything that is stored, or that something stored is worked out from."""
        system, layout = self.system, dict(self.named)
        if system.scenario.trajectories.compartments:
            layout |= {("compartment", name): system.occupancy(name) for name in system.compartments}
        for series in self.series:
            layout["compared", series.name] = [series.expected, *series.arguments.values()]
        layout |= {("survey", survey.name): [survey.infected] for survey in self.surveys}
        filtered = iter(substitute([node for nodes in layout.values() for node in nodes], self.filtered))
        layout = {key: [next(filtered) for _ in nodes] for key, nodes in layout.items()}
        layout |= {("density", name): [density] for name, density in self.densities.items()}
        if self.outputs.matrix:
            layout["matrix", "rt"] = [entry for row in self.outputs.matrix for entry in row]
        return layout

    def _after_filter(self, node: Node) -> Node:
        return substitute([node], self.filtered)[0]

    def _worst_margin(self, people: Iterable[Node]) -> Node:
        """A state that stays at or above zero for as long as the draw is possible."""
        system, graph = self.system, self.system.graph
        lowest = functools.partial(functools.reduce, functools.partial(graph.apply, "lower"))
        margins = substitute(list(system.conditions), {system.clock: system.step_time})
        emptiest = lowest(people, graph.one)
        # Only a state that has overshot excuses a negative rate.
        excused = lowest([x for x in margins if x.varies & STATE], graph.one) + less(emptiest, 0) * OVERSHOOT
        fixed = [lowest([x for x in margins if x.varies == varies], graph.one) for varies in range(STATE)]
        worst = system.state(Rule(graph.one))
        now = lowest([*fixed, excused]) + ROUNDING
        system.rules[worst].step = lowest([now, emptiest / system.population + OVERSHOOT, worst])
        return worst


def _first_random_day(scenario: Scenario, inputs: Inputs) -> int:
    if scenario.trajectories.stochastic_from:
        return inputs.day(scenario.trajectories.stochastic_from)
    fit_days = inputs.fit_days(scenario.period.fit_until)
    return fit_days if fit_days < inputs.days else 0
