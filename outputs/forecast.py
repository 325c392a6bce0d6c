"""A result's forecasts: draws of what will be reported, noise included, beside what then was."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .draws import pooled
from .observed import Observed
from .result import Result

CUMULATIVE = "cumulative_"
# The 23 quantiles that forecast hubs ask for: the median, and 11 central intervals from 10% to 98%.
LEVELS = (0.01, 0.025, *(k / 20 for k in range(1, 20)), 0.975, 0.99)


@dataclass(frozen=True)
class Forecast:
    """Arrays have an entry for each of `dates`, on their last axis."""

    series: str
    origin: np.datetime64  # the last day that the fit could see
    dates: np.ndarray
    draws: np.ndarray  # up to the origin, what was reported stands in place of a prediction
    observed: np.ndarray
    span: np.ndarray  # the days that an entry covers
    adds_up: bool = False  # true of counts of events, and not of a level or a running total

    @property
    def horizon(self) -> np.ndarray:
        return (self.dates - self.origin).astype(int)

    def on(self, days: np.ndarray) -> "Forecast":
        """Cut to these days, given as a mask or as positions."""
        parts = {name: getattr(self, name)[..., days] for name in ("dates", "draws", "observed", "span")}
        return replace(self, **parts)

    def held_out(self, horizon: int | None = None) -> "Forecast":
        """The days that can be scored, and the draws that have a value on all of them."""
        days = (self.horizon > 0) & (self.horizon <= (horizon or np.inf)) & np.isfinite(self.observed)
        cut = self.on(days & np.isfinite(self.draws).any(axis=0))
        cut = replace(cut, draws=cut.draws[np.isfinite(cut.draws).all(axis=1)])
        return cut if len(cut.draws) else cut.on(np.zeros(len(cut.dates), bool))

    def over(self, last: int, days: int) -> np.ndarray:
        """Each draw's total over so many days up to the position `last`; of a level, its value then."""
        if not self.adds_up:
            return self.draws[:, last]
        total = np.zeros(len(self.draws))
        while days > 0:
            span = int(self.span[last])
            total += self.draws[:, last] * min(days / span, 1)
            last, days = last - span, days - span
        return total


def origin_of(result: Result) -> np.datetime64:
    """`fit_until`; without it, the last day that has a report."""
    if last := result.metadata["fit_until"]:
        return min(np.datetime64(last, "D"), result.dates[-1])
    reported = [np.flatnonzero(np.isfinite(Observed.of(result, name).raw)) for name in result.observations]
    return result.dates[0] + max((days[-1] for days in reported if len(days)), default=-1)


def forecasts(result: Result) -> Iterator[Forecast]:
    """Each observation, and the running total of each count that the scenario does not total itself."""
    origin, data, totals = origin_of(result), result.group("observed_data"), []
    # What was reported says nothing of a what-if from the day that it takes another course.
    parted = result.metadata.get("first_change")
    true_until = min(origin, np.datetime64(parted, "D") - 1) if parted else origin
    for name in filter(result.group("posterior_predictive").__contains__, result.observations):
        reports, draws = Observed.of(result, name), pooled(result.group("posterior_predictive")[name])
        known = (result.dates <= true_until) & np.isfinite(reports.raw)
        draws = np.where(known, reports.raw, draws)
        adds_up = is_count(result.scenario["observations"][name])
        yield (one := Forecast(name, origin, result.dates, draws, reports.raw, reports.span, adds_up))
        if one.adds_up and CUMULATIVE + name not in result.observations and f"{name}_running_total" in data:
            totals += _running_total(one, data[f"{name}_running_total"].values, known)
    yield from totals


def series_of(result: Result) -> list[str]:
    """The names of the forecasts that a result may have, without reading them."""
    totals = [
        CUMULATIVE + name for name in result.observations if is_count(result.scenario["observations"][name])
    ]
    return list(dict.fromkeys([*result.observations, *totals]))


def is_count(declared: Mapping[str, Any]) -> bool:
    """Whether an observation counts events, so that its days add up."""
    return "observed" not in declared and declared.get("likelihood", {}).get("dist") not in ("normal", "beta")


def _running_total(counts: Forecast, reported: np.ndarray, known: np.ndarray) -> list[Forecast]:
    """The total at the last report `known`, plus each draw's later counts. A gap leaves no such total."""
    before = np.flatnonzero(known)
    if not len(before) or np.isnan(reported[before[-1]]):
        return []
    draws = np.tile(reported, (len(counts.draws), 1))
    for day in range(before[-1] + 1, len(reported)):
        draws[:, day] = draws[:, max(day - counts.span[day], before[-1])] + counts.draws[:, day]
    ones = np.ones_like(counts.span)
    return [Forecast(CUMULATIVE + counts.series, counts.origin, counts.dates, draws, reported, ones)]


def pool(members: Sequence[np.ndarray]) -> np.ndarray:
    """The members' draws together, with equal weight on each member however many draws it has."""
    most = max(map(len, members))
    return np.concatenate([draws[np.arange(most) * len(draws) // most] for draws in members])


def ensemble(members: Sequence[Forecast]) -> Forecast:
    """The equal-weight mixture, on the days that all its members cover."""
    shared = members[0].dates
    for member in members:
        shared = np.intersect1d(shared, member.dates)
    cut = [member.on(np.isin(member.dates, shared)) for member in members]
    return replace(cut[0], draws=pool([member.draws for member in cut]))
