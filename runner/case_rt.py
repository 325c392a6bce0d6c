"""R(t) from cases alone, as a group of each run's store."""

import numpy as np

from ..models import case_rt
from ..models.inputs import Counts
from ..models.problem import Problem
from ..outputs.store import Writer

LEVEL = 0.9  # of the interval


def daily_cases(counts: Counts, first: np.datetime64, last: np.datetime64) -> tuple[np.ndarray, np.ndarray]:
    """Dates and cleaned cases, with a total over several days shared evenly among them.

    Weekly data give no days: their growth would all fall on the first day of each week.
    """
    dates = np.datetime64(counts.first, "D") + np.arange(len(counts.cleaned))
    inside = (dates >= first) & (dates <= last)
    reported = np.flatnonzero(inside & np.isfinite(counts.cleaned))
    if not len(reported) or np.median(counts.span[reported]) > 1:
        return dates[:0], np.zeros(0)
    cases = np.where(inside, counts.cleaned, np.nan)
    for day in reported[counts.span[reported] > 1]:
        cases[max(day - counts.span[day] + 1, 0) : day + 1] = cases[day] / counts.span[day]
    inside[reported[-1] + 1 :] = False
    return dates[inside], cases[inside]


def write_case_rt(writer: Writer, problem: Problem) -> None:
    """Only the fitted days are read, so a forecast's dots owe nothing to the days that it foretells."""
    inputs = problem.inputs
    if "cases" not in inputs.counts:
        return
    last = inputs.dates[inputs.fit_days(problem.scenario.period.fit_until) - 1]
    dates, cases = daily_cases(inputs.counts["cases"], inputs.dates[0], last)
    if len(cases) < 2:
        return
    smoothed = case_rt.smooth(cases)
    filtered = case_rt.filter_rt(smoothed, case_rt.first_day(smoothed))
    if len(filtered.days):
        writer.group("case_rt", date=dates[filtered.days])
        lower, upper = filtered.interval(LEVEL)
        for name, values in (("mode", filtered.mode), ("lower", lower), ("upper", upper)):
            writer.add("case_rt", name, ["date"], values)
