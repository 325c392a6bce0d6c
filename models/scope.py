"""Formulas turned into nodes, one for each age band or one for all."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..schemas.definitions import Formula, uses_in
from ..schemas.errors import Fault, InputError, Notice
from ..schemas.formula import Call, Name, Tree, label, parse
from . import curves
from .contacts import contact_matrix
from .functions import ELEMENTWISE, where
from .graph import Node
from .history import History

if TYPE_CHECKING:
    from .system import System

Value = list[Node]


def by_band(function: Callable[..., Node], *values: Sequence[Node]) -> Value:
    width = max(map(len, values))
    return [function(*(value[band % len(value)] for value in values)) for band in range(width)]


class Scope:
    """What names mean at one time.

    In a flow, a flow's name is its people per day at that instant. In a `daily` scope it is the day's
    total, compartments stand at the day's end, and curves at midday. Only a scope with `hindsight`
    sees what was reported after the last day fitted.
    """

    def __init__(
        self,
        system: "System",
        t: Node,
        daily: bool = False,
        hindsight: bool = False,
        extra: Mapping[str, Callable[[], Node]] | None = None,
    ) -> None:
        self.system, self.graph = system, system.graph
        self.t, self.daily, self.hindsight, self.extra = t, daily, hindsight, extra or {}
        self._values: dict[str, Value] = {}
        self._histories: dict[Tree, list[History]] = {}
        self._contacts: list[list[Node]] = []

    def value(self, formula: Formula | list[Formula]) -> Value:
        if isinstance(formula, list):
            return [
                by_band_value[band % len(by_band_value)]
                for band, by_band_value in enumerate(map(self.value, formula))
            ]
        return self._tree(parse(formula))

    def total(self, formula: Formula) -> Node:
        return self.graph.sum(self.value(formula))

    def single(self, formula: Formula, key: str) -> Node:
        value = self.value(formula)
        if len(value) > 1:
            hint = "Add the bands up with sum(...)."
            raise InputError(Fault("E208", f"'{formula}' differs by age, but one value is needed", key, hint))
        return value[0]

    def people(self, formula: Formula | list[Formula]) -> Value:
        """A number of people by age. One number is spread as the population is."""
        value = self.value(formula)
        return value if len(value) > 1 else [value[0] * share for share in self.system.age_share]

    def changed(self, name: str, value: Value) -> Value:
        """A name's value, times the factor of each of the scenario's changes to it on that change's days."""
        inputs = self.system.inputs
        for key in self.system.definitions.changes(name):
            change = self.system.scenario.changes[key]
            during = inputs.dates >= np.datetime64(change.start or inputs.start)
            during &= inputs.dates <= np.datetime64(change.end or inputs.end)
            value = by_band(
                Node.__mul__, value, [where(during * 1.0, x, 1) for x in self.value(change.factor)]
            )
        return value

    def _tree(self, tree: Tree) -> Value:
        if isinstance(tree, Name):
            if tree.name not in self._values:
                value = self._name(tree.name)
                is_flow = tree.name in self.system.scenario.model.flows  # changed where it is written out
                self._values[tree.name] = value if is_flow else self.changed(tree.name, value)
            return self._values[tree.name]
        if isinstance(tree, Call):
            if tree.function in ELEMENTWISE:
                return by_band(ELEMENTWISE[tree.function], *map(self._tree, tree.arguments))
            return self._call(tree)
        return [self.graph.known(self.system.inputs.day(tree) if isinstance(tree, dt.date) else tree)]

    def _name(self, name: str) -> Value:
        system = self.system
        definition = system.definitions.get(name)
        if definition is None:
            if name in self.extra:
                return [self.extra[name]()]
            return [self.t] if name == "t" else system.built_ins[name]
        match definition.kind:
            case "compartment":
                return system.occupancy(name)
            case "flow":
                return system.flows.moving(self.daily, flow=name)
            case "parameter":
                system.parameters[name] = definition
                return [self.graph.input(name)]
            case "curve":
                system.curves_read.add(name)
                return curves.curve(self, name, definition.value)
        return self.value(definition.value)

    def _call(self, call: Call) -> Value:
        system, first = self.system, call.arguments[0]
        match call.function:
            case "sum":
                return [self.graph.sum(self._tree(first))]
            case "contact":
                self._contacts = self._contacts or contact_matrix(self)
                infectious = self._tree(first)
                return [self.graph.sum(by_band(Node.__mul__, row, infectious)) for row in self._contacts]
            case "default":
                definition = system.definitions.get(label(call))
                given = definition is not None and (
                    definition.kind != "assumption" or definition.value is not None
                )
                if given and isinstance(fallback := call.arguments[1], Name):
                    system.passed_over.add(fallback.name)
                return self._tree(first if given else call.arguments[1])
            case "before":
                return system.occupancy(label(call), at_dawn=True)
            case "into":
                return system.flows.arriving(self.daily, label(call))
            case "out_of":
                return system.flows.moving(self.daily, source=label(call))
            case "cumulative":
                return [history.total(with_today=self.daily) for history in self._history(first)]
            case "lag":
                days = self._tree(call.arguments[1])[0].value
                return [history.ago(round(days)) for history in self._history(first)]
            case "delayed":
                name = label(call)
                weights = system.delay(f"model.delays.{name}", system.scenario.model.delays[name])
                return [history.delayed(weights) for history in self._history(first)]
        day = self._tree(call.arguments[1])[0] if len(call.arguments) > 1 else system.day
        return [self._reported(label(call), call.function == "reported_total", day)]

    def _reported(self, series: str, running_total: bool, day: Node) -> Node:
        inputs, fit_days = self.system.inputs, self.system.fit_days
        if series not in inputs.counts:
            return self.graph.known(np.nan)
        counts = inputs.counts[series]
        days = np.floor(np.atleast_1d(day.value)).astype(int)
        if running_total and day.operation == "number":
            values = np.array([self._total_so_far(series, days[0])])
        elif running_total:
            values = inputs.on_days(counts, counts.total, days)
        else:
            cleaned, raw = (inputs.on_days(counts, x, days) for x in (counts.cleaned, counts.raw))
            values = np.where(days < fit_days, cleaned, raw)
            values[inputs.on_days(counts, counts.span, days) != 1] = (
                np.nan
            )  # a week's total is no day's count
        return self.graph.known(np.where(self.hindsight | (days < fit_days), values, np.nan))

    def _total_so_far(self, series: str, day: int) -> float:
        """On one date it is the last total reported by then, so an initial state needs no row of its own."""
        inputs = self.system.inputs
        counts = inputs.counts[series]
        row, known = day - inputs.day(counts.first), np.flatnonzero(np.isfinite(counts.total))
        if not known.size or row >= len(counts.total):
            return np.nan
        if row >= known[0]:
            return counts.total[known[known <= row][-1]]
        if (total := counts.total[known[0]]) > np.nan_to_num(counts.raw[known[0]]):
            first = counts.first + dt.timedelta(days=int(known[0]))
            message = (
                f"The total of {series} is needed before its first report ({total:,.0f} on {first}), and is "
                "taken to be 0. If that is far out, set a later period.start."
            )
            self.system.notices.append(Notice("total_before_first_report", message))
        return 0.0

    def _history(self, tree: Tree) -> list[History]:
        scope = self if self.daily else self.system.daily
        if tree not in scope._histories:
            bands = range(self.system.bands if self._by_age(tree, set()) else 1)
            scope._histories[tree] = [
                History(self.system, lambda band=band: scope._tree(tree)[band])  # type: ignore[misc]
                for band in bands
            ]
        return scope._histories[tree]

    def _by_age(self, tree: Tree, seen: set[str]) -> bool:
        """Known before the value is, since a series may be defined by its own past."""
        if isinstance(tree, Call):
            if tree.function in ("contact", "sum", "reported", "reported_total"):
                return tree.function == "contact"
            values = tree.arguments[:1] if tree.function == "delayed" else tree.arguments
            return any(self._by_age(argument, seen) for argument in values)
        if not isinstance(tree, Name) or tree.name in seen:
            return False
        seen.add(tree.name)
        definition = self.system.definitions.get(tree.name)
        if definition is None:
            return tree.name in ("population", "age_share")
        if definition.kind in ("compartment", "flow") or isinstance(definition.value, list):
            return True
        factors = [self.system.scenario.changes[x].factor for x in self.system.definitions.changes(tree.name)]
        return any(
            self._by_age(parse(x), seen) for x in [*factors, *(x.formula for x in uses_in(definition))]
        )
