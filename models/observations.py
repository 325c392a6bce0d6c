"""Each reported series beside the model's prediction of it."""

from typing import Any

import numpy as np

from ..schemas.errors import Notice
from ..schemas.priors import arguments
from . import functions as f
from .graph import Node
from .history import History
from .likelihoods import NOISES
from .program import Rule, interpret
from .scope import Scope
from .system import System

FLAGS = {"backlog": 1, "correction": 2}


class Series:
    def __init__(self, system: System, name: str) -> None:
        self.system, self.name, self.key = system, name, f"observations.{name}"
        self.declared = declared = system.scenario.observations[name]
        self.noise = NOISES[declared.likelihood.dist] if declared.likelihood else None
        self._read_data()
        self.daily = self._expected()
        self.expected = self._over_spans(self.daily)  # what each count is compared with
        self.arguments: dict[str, Node] = {}
        self.options: dict[str, Any] = {}
        if declared.likelihood:
            scope = Scope(system, system.daily.t, daily=True, extra={"expected": lambda: self.expected})
            for field, formula in arguments(declared.likelihood).items():
                if field == "trials":
                    self.arguments[field] = self._over_spans(scope.total(formula))
                else:
                    self.arguments[field] = scope.single(formula, f"{self.key}.likelihood.{field}")
            self.options = {field: x for field, x in declared.likelihood if isinstance(x, bool)}

    def _read_data(self) -> None:
        system, declared = self.system, self.declared
        inputs, days = system.inputs, np.arange(system.inputs.days)
        self.observed = self.raw = self.running_total = np.full(inputs.days, np.nan)
        self.span, self.flag = np.ones(inputs.days, dtype=int), np.zeros(inputs.days, dtype=np.int8)
        if declared.observed is not None:
            # A formula that looks ahead, such as a centred mean, must not bring later reports into the fit.
            scopes = [Scope(system, system.daily.t, daily=True, hindsight=x) for x in (False, True)]
            program = system.program([scope.total(declared.observed) for scope in scopes])
            values = np.where(days < system.fit_days, *interpret(program, {}, 1)[:, :, 0])
            self.observed = self.raw = np.where(np.isfinite(values), values, np.nan)
        elif counts := inputs.counts.get(declared.series or self.name):
            self.raw = inputs.on_days(counts, counts.raw, days)
            self.running_total = inputs.on_days(counts, counts.total, days)
            self.observed = np.where(
                days < system.fit_days, inputs.on_days(counts, counts.cleaned, days), self.raw
            )
            self.span = np.fmax(inputs.on_days(counts, counts.span, days), 1).astype(int)
            self.span[~np.isfinite(self.raw)] = 1
            # Weekly reports go on being weekly: seven daily draws would add up to too little noise.
            *_, before, latest = 0, 0, *np.flatnonzero(np.isfinite(self.raw))
            if self.span[before] == self.span[latest] > 1:
                self.span[latest :: self.span[latest]] = self.span[latest]
            codes = np.array([FLAGS.get(flag, 0) for flag in counts.flag])
            self.flag = np.nan_to_num(inputs.on_days(counts, codes, days)).astype(np.int8)
        first = max(inputs.day(declared.start), 0) if declared.start else 0
        last = min(inputs.day(declared.end or inputs.end), system.fit_days - 1)
        # A total that reaches back before the first day has no whole prediction to be compared with.
        offered = np.isfinite(self.observed) & (days - self.span + 1 >= first) & (days <= last)
        self.fitted = offered & (self.noise.usable(self.observed) if self.noise else False)
        if self.noise and (left_out := int((offered & ~self.fitted).sum())) > offered.sum() / 10:
            message = f"The likelihood cannot use {left_out} of the {offered.sum()} values of {self.name}."
            if self.noise.scale == "log":
                message += " Leaving out zeros biases the fit upward; a negative binomial keeps them."
            system.notices.append(Notice("days_left_out", message))

    def _expected(self) -> Node:
        system, declared = self.system, self.declared
        expected = events = system.daily.total(declared.expected)
        if declared.delay:
            expected = History(system, lambda: events).delayed(
                system.delay(f"{self.key}.delay", declared.delay)
            )
        if declared.weekday:
            effects = [f.exp(system.now.total(f"{self.name}_weekday{k + 1}")) for k in range(7)]
            mean = system.graph.sum(effects) / 7  # a week's total is left as it was
            weekday = (system.inputs.start.weekday() + np.arange(system.inputs.days)) % 7
            expected = expected * system.graph.sum((x / mean) * (weekday == k) for k, x in enumerate(effects))
        return expected

    def _over_spans(self, daily: Node) -> Node:
        """On the last day of a weekly total or a gap, the sum over its days. On other days, the day's own."""
        carry, closing = np.zeros(len(self.span)), np.zeros(len(self.span))
        for day in np.flatnonzero(self.span > 1):
            carry[max(day - self.span[day] + 1, 0) : day], closing[day] = 1, 1
        if not closing.any():
            return daily
        carried: Node = self.system.state(Rule(self.system.graph.zero, day=lambda: (carried + daily) * carry))
        return carried * closing + daily

    @property
    def counts(self) -> Node:
        """The fitted values, with a harmless stand-in on other days."""
        return self.system.graph.known(np.where(self.fitted, self.observed, 0.5))

    def on_fitted_days(self, node: Node) -> Node:
        return f.where(self.fitted * 1.0, node, 0)


def log_densities(all_series: list[Series]) -> dict[str, Node]:
    """Each fitted series' log density on each day. A multinomial is a chain of binomials."""
    densities = {}
    taken: dict[Node, tuple[Node, Node]] = {}  # by trials: those already counted, and those expected to be
    for series in all_series:
        if not series.noise or not series.declared.likelihood:
            continue
        y, expected, given = series.counts, series.expected, dict(series.arguments)
        if series.declared.likelihood.dist == "multinomial":
            trials = given["trials"]
            counted, foreseen = taken.get(trials, (trials.graph.zero, trials.graph.zero))
            taken[trials] = (counted + series.on_fitted_days(y), foreseen + series.on_fitted_days(expected))
            given["trials"] = trials - counted
            expected = (
                expected * (given["trials"] / (trials - foreseen))
                if counted is not trials.graph.zero
                else expected
            )
        densities[series.name] = series.on_fitted_days(
            series.noise.log_density(y, expected, **given, **series.options)
        )
    return densities
