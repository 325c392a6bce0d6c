"""From a table's numbers to counts: what each number covers, and what is not known."""

import datetime as dt
from dataclasses import replace

import numpy as np

from ...models.inputs import Counts
from .extract import Figures


def looks(values: np.ndarray) -> str | None:
    """Whether numbers are plainly "daily" or plainly "cumulative". Counts that only grow could be either."""
    steps = np.diff(values)
    falls, rises = -steps[steps < 0], steps[steps > 0]
    if (values < 0).any():
        return "daily"
    # Corrections to a running total are rare, and small beside its rises or its level.
    if len(falls) >= max(2, 0.15 * np.count_nonzero(values[:-1])):
        deep = (falls > 0.2 * values[:-1][steps < 0]).any()
        if deep or (len(falls) >= 5 and (not len(rises) or np.median(falls) >= 0.1 * np.median(rises))):
            return "daily"
    if len(falls) > 0.05 * len(rises) or falls.sum() > 0.1 * rises.sum() or (values % 1).any():
        return None
    # A daily count would have fallen by chance, had it stayed level or grown by such uneven steps for long.
    weekly = np.convolve(steps, np.ones(7), "valid") if len(rises) >= 14 else np.zeros(1)
    levelled = len(weekly) > 14 and weekly[-14:].max() < weekly.max() / 2
    uneven = len(rises) >= 40 and np.mean(np.diff(rises) < -2) > 0.2
    return "cumulative" if levelled or uneven else None


def add_parts(parts: list[Figures]) -> Figures:
    """A part counts as nothing before its first report. After that, a day that it lacks is not known."""
    parts = [part for part in parts if len(part.days)] or parts[:1]
    if len(parts) == 1:
        return parts[0]
    days, first = np.unique(np.concatenate([part.days for part in parts]), return_index=True)
    total = np.zeros(len(days))
    for part in parts:
        closed = (days > part.days[-1]) & (part.values[-1] == 0)  # such as cases once unassigned
        values = np.where((days < part.days[0]) | closed, 0.0, np.nan)
        values[np.searchsorted(days, part.days)] = part.values
        total += values
    known = ~np.isnan(total)
    return Figures(days[known], total[known], np.concatenate([part.rows for part in parts])[first][known])


def weekly_only(figures: Figures) -> Figures | None:
    """The weekly totals, if all counts above zero stand a whole number of weeks apart."""
    days = figures.days[figures.values != 0] if figures.values.any() else figures.days
    if ((days - days[0]) % 7).any():
        return None
    kept = (figures.days - days[0]) % 7 == 0
    return Figures(figures.days[kept], figures.values[kept], figures.rows[kept])


def to_counts(figures: Figures, kind: str) -> Counts:
    at = figures.days - figures.days[0]
    raw, total = np.full((2, at[-1] + 1), np.nan)
    span, gaps = np.ones(at[-1] + 1, int), np.diff(at)
    if kind == "cumulative":
        total[at] = figures.values
        # The first total covers an unknown number of days, unless it is zero.
        raw[at] = np.diff(figures.values, prepend=0 if figures.values[0] == 0 else np.nan)
        span[at[1:]] = gaps
    else:
        raw[at] = figures.values
        span[at[1:]] = {"daily": 1, "weekly": 7, "since_last": gaps}[kind]
        span[0] = 7 if kind == "weekly" else 1
        unbroken = np.concatenate([[True], np.logical_and.accumulate(gaps == span[at[1:]])])
        total[at[unbroken]] = np.cumsum(figures.values)[unbroken]
        if kind == "since_last":
            raw[0] = np.nan
    first = dt.date.fromordinal(int(figures.days[0]))
    return Counts(first, raw, raw.copy(), span, total, np.full(len(raw), "", dtype="U10"))


def with_first(counts: Counts, value: float) -> Counts:
    raw = np.concatenate([[value], counts.raw[1:]])
    return replace(counts, raw=raw, cleaned=raw.copy())


def opens_with_total(counts: Counts) -> bool:
    """Whether the first count dwarfs the next seven, as the total so far does."""
    rates = (counts.raw / counts.span)[1:]
    after = rates[~np.isnan(rates)][:7] * counts.span[0]
    return len(after) >= 3 and bool(counts.raw[0] > max(20, 5 * after.mean(), 3 * after.max()))


def unreported(counts: Counts) -> np.ndarray:
    """The days after the first that no count covers."""
    covered = np.zeros(len(counts.raw), bool)
    covered[0] = True
    for day in np.flatnonzero(~np.isnan(counts.raw)):
        covered[max(day - counts.span[day] + 1, 0) : day + 1] = True
    return np.flatnonzero(~covered)
