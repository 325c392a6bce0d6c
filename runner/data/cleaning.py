"""Finding backlogs and downward corrections, and treating them as the config says."""

import datetime as dt
from dataclasses import replace

import numpy as np

from ...models.inputs import Counts
from ...schemas.data import Cleaning
from .ledger import Ledger
from .rows import listed

NEAR = 7  # days on either side that show a day's usual level


def find_backlogs(raw: np.ndarray, span: np.ndarray) -> np.ndarray:
    """The days that stand far above the 14 reports nearest to them.

    Comparing with the second highest of those spares weekly peaks and fast growth, and yet finds two
    backlogs in one week. The last condition spares chance among small counts.
    """
    days = np.flatnonzero(raw >= 0)
    if len(days) < NEAR:
        return days[:0]
    rates, size = raw[days] / span[days], min(2 * NEAR + 1, len(days))
    own = np.arange(len(days))
    windows = np.clip(own - NEAR, 0, len(days) - size)[:, None] + np.arange(size)
    near = np.sort(rates[windows[windows != own[:, None]].reshape(len(days), -1)], axis=1) * span[days, None]
    usual, count = np.median(near, axis=1), raw[days]
    # At either end the neighbours are all on one side, and fast growth or decay looks like a backlog.
    lopsided = ((own < 2) | (own >= len(days) - 2)) & (count <= 3 * near[:, -1])
    high = (count > 2.5 * usual) & (count > 2 * near[:, -2]) & (count - usual > 10 + 6 * np.sqrt(usual))
    return days[high & ~lopsided]


def _spread(values: np.ndarray, span: np.ndarray, day: int, ordinary: np.ndarray, back: int) -> bool:
    """Bring a day to the mean of those around it, and let earlier days make up the difference pro rata."""
    reach = NEAR * span[day]
    near = np.flatnonzero(ordinary & (np.abs(np.arange(len(values)) - day) <= reach))
    usual = span[day] * values[near].sum() / span[near].sum() if len(near) else 0.0
    if 0 <= values[day] <= usual:
        return False
    # A correction may be larger than the recent days can bear.
    for level, first in ((usual, max(day - back, 0)), (0.0 if values[day] < 0 else usual, 0)):
        earlier = first + np.flatnonzero(values[first:day] > 0)
        held, excess = values[earlier].sum(), values[day] - level
        if held > 0 and held + excess >= 0:
            values[earlier] *= 1 + excess / held
            values[day] = level
            return True
    return False


def clean(name: str, counts: Counts, rules: Cleaning, start: dt.date, end: dt.date, ledger: Ledger) -> Counts:
    """Clean the days from `start` to `end`. No day outside them is looked at or changed."""
    low = max((start - counts.first).days, 0)
    window = slice(low, max((end - counts.first).days + 1, low))
    cleaned, flag = counts.raw.copy(), counts.flag.copy()
    raw, span, values = counts.raw[window], counts.span[window], cleaned[window]
    first = counts.first + dt.timedelta(low)

    found = find_backlogs(raw, span).tolist()
    backlogs = found
    if rules.backlog_dates is not None:
        named = {(date - first).days: date for date in rules.backlog_dates.get(name, [])}
        backlogs = [day for day in named if 0 <= day < len(raw) and raw[day] > 0]
        if absent := [
            str(date) for day, date in named.items() if day not in backlogs and start <= date <= end
        ]:
            message = f"data.cleaning.backlog_dates names {listed(absent)}, when no {name} were reported."
            ledger.notice("backlog_date_unused", message)
    plan = {day: ("backlog", "keep") for day in found}
    plan |= {day: ("backlog", rules.backlogs) for day in backlogs}
    plan |= {day: ("correction", rules.corrections) for day in np.flatnonzero(raw < 0).tolist()}

    ordinary = raw >= 0
    ordinary[list(plan)] = False
    outcomes: dict[tuple[str, str], list[str]] = {}
    for day, (what, treatment) in sorted(plan.items()):
        if treatment == "drop":
            values[day] = np.nan
        elif treatment == "spread" and not _spread(values, span, day, ordinary, rules.spread_days):
            if what == "backlog" and day not in found:
                continue  # named, but in these counts it is a day like any other
            treatment = "stuck"
        flag[low + day] = what
        outcomes.setdefault((what, treatment), []).append(f"{raw[day]:,.0f} on {first + dt.timedelta(day)}")
    for (what, treatment), days in outcomes.items():
        ledger.notice(what, _told(name, what, treatment, days, rules))
    return replace(counts, cleaned=cleaned, flag=flag)


def _told(name: str, what: str, treatment: str, days: list[str], rules: Cleaning) -> str:
    key = "backlog_dates" if what == "backlog" and rules.backlogs != "keep" else f"{what}s"
    outcome = {
        "keep": f"kept as reported (see data.cleaning.{key})",
        "drop": "left out of the fit",
        "spread": "spread over earlier days, with the total kept",
        "stuck": "kept as reported, as the earlier days hold too few to spread over",
    }[treatment]
    kind = "Backlog" if what == "backlog" else "Downward correction"
    shown = "; ".join(days[:8]) + (f"; and {len(days) - 8} more" if len(days) > 8 else "")
    return f"{kind}{'s' * (len(days) > 1)} of {name} {outcome}: {shown}."
