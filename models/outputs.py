"""The daily series that a run stores, and the estimates taken from them."""

import functools
import warnings
from collections.abc import Mapping

import numpy as np

from ..schemas.definitions import standard_outputs
from ..schemas.errors import Fault, InputError
from ..schemas.model import Estimate
from .graph import Node
from .history import History
from .next_generation import next_generation_matrix, reached
from .observations import Series
from .scope import Scope
from .system import System

HEADLINES = ("attack_rate", "ifr", "case_undercount", "true_deaths", "rt")


class Outputs:
    def __init__(self, system: System, all_series: list[Series]) -> None:
        self.system = system
        self.reported = {f"reported_{series.name}": series.daily for series in all_series}
        self.formulas = standard_outputs(system.scenario)
        graph, transfers = system.graph, system.flows.transfers()
        infections = [transfer for transfer in transfers if transfer.infects]
        self.infections = [graph.sum(x.moved for x in infections if x.band == k) for k in range(system.bands)]
        # Those who start in a state that infection leads to were infected before the first day.
        after = set(reached(transfers, [branch.state for x in infections for branch in x.branches]))
        self.seeded = [
            graph.sum(system.rules[x].initial for x in system.people[k :: system.bands] if x in after)
            for k in range(system.bands)
        ]
        self.dates = [name for name, x in system.scenario.model.estimates.items() if x.take == "day_of_max"]
        self._nodes: dict[str, Node] = {}
        others = {name: functools.partial(self.node, name) for name in self.formulas}
        self.scope = Scope(system, system.daily.t, daily=True, hindsight=True, extra=others)

    @functools.cached_property
    def matrix(self) -> list[list[Node]]:
        """The next-generation matrix, if R(t) is to come from one."""
        return next_generation_matrix(self.system) if self.formulas.get("rt", "") is None else []

    def node(self, name: str) -> Node:
        if name not in self._nodes:
            formula = self.formulas[name]
            self._nodes[name] = self._standard(name) if formula is None else self.scope.total(formula)
        return self._nodes[name]

    def _standard(self, name: str) -> Node:
        def so_far(output: str) -> Node:
            return History(self.system, functools.partial(self.node, output)).total()

        graph = self.system.graph
        match name:
            case "infections":
                return graph.sum(self.infections)
            case "attack_rate":
                return (graph.sum(self.seeded) + so_far("infections")) / self.system.population
            case "true_deaths":
                return so_far("deaths")
            case "case_undercount":
                return so_far("infections") / so_far("reported_cases")
            case "rt" if len(self.matrix) == 1:
                return self.matrix[0][0]
            case "rt":
                message = "rt can stand in a formula only where infections are of one kind and one age band"
                raise InputError(Fault("E208", message, "model.outputs", "Take an estimate of rt instead."))
        return self.reported[name]

    def estimates(self, series: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """One number for each draw, from outputs on (day, draw)."""
        declared = {name: Estimate(of=name) for name in HEADLINES} | self.system.scenario.model.estimates
        found = {}
        for name, estimate in declared.items():
            if estimate.of in series:
                first, last = self.window(name, estimate)
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", RuntimeWarning)  # a window with no value gives NaN
                    found[name] = _take(series[estimate.of][first : last + 1], estimate.take, first)
        return found

    def window(self, name: str, estimate: Estimate) -> tuple[int, int]:
        system, key = self.system, f"model.estimates.{name}"
        first = 0 if estimate.start is None else int(system.number(estimate.start, key))
        last = system.inputs.days - 1 if estimate.end is None else int(system.number(estimate.end, key))
        if not 0 <= first <= last < system.inputs.days:
            hint = f"The period runs from {system.inputs.start} to {system.inputs.end}."
            raise InputError(Fault("E306", "the estimate's days are not all inside the period", key, hint))
        return first, last


def _take(values: np.ndarray, how: str, first: int) -> np.ndarray:
    if how == "last":
        return values[-1].copy()
    if how == "day_of_max":
        return first + np.nan_to_num(values, nan=-np.inf).argmax(axis=0).astype(float)
    return getattr(np, f"nan{how}")(values, axis=0)  # mean, median, sum or max
