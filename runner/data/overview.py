"""What was read and how, in words and in a plot."""

import datetime as dt
import textwrap
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...models.inputs import Counts
from ...schemas.data import Data
from ...schemas.errors import Notice
from ...schemas.region import Region
from ...schemas.scenario import Period
from .counts import unreported
from .inputs import is_indian, last_day, named_region, prepare_counts, settle_period
from .ledger import Ledger
from .people import People
from .reader import Series
from .rows import listed
from .series import read_series

KINDS = {
    "daily": "daily counts",
    "cumulative": "running totals",
    "weekly": "weekly totals",
    "since_last": "counts since the row before",
}
SHOWN_ABOVE = ("missing_days", "backlog", "correction")


@dataclass(frozen=True)
class Overview:
    region: Region
    population: float | None
    start: dt.date
    end: dt.date
    series: dict[str, Series]
    counts: dict[str, Counts]  # cleaned
    notices: list[Notice]

    def __str__(self) -> str:
        people = f"{self.population:,.0f} people" if self.population else "population not known"
        tables = (f"{one.file}: {one.format}; layout: {one.layout}" for one in self.series.values())
        rows = [("File", table) for table in dict.fromkeys(tables)]
        rows += [("Region", f"{self.region.name or 'not named'}, {people}")]
        rows += [("Lockdown", f"{each.start} to {each.end}") for each in self.region.lockdowns]
        rows += [("Period", f"{self.start} to {self.end} ({(self.end - self.start).days + 1} days)")]
        lines = [f"{name:<10}{text}" for name, text in rows]
        for name in self.counts:
            lines += ["", name, *(f"  {what:<13}{text}" for what, text in self._series_rows(name))]
        notes = [notice.message for notice in self.notices if notice.code not in SHOWN_ABOVE]
        return "\n".join(
            [
                *lines,
                *[""] * bool(notes),
                *(textwrap.fill(note, 110, subsequent_indent="  ") for note in notes),
            ]
        )

    def in_period(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """A series' dates, and which of them lie in the period."""
        counts = self.counts[name]
        dates = np.datetime64(counts.first, "D") + np.arange(len(counts.raw))
        return dates, (dates >= np.datetime64(self.start)) & (dates <= np.datetime64(self.end))

    def _series_rows(self, name: str) -> list[tuple[str, str]]:
        one, counts = self.series[name], self.counts[name]
        dates, inside = self.in_period(name)
        raw = np.where(inside, counts.raw, np.nan)
        peak, usual_span = int(np.nanargmax(raw)), 7 if one.kind == "weekly" else 1
        missing = [day for day in unreported(counts) if inside[day]]
        bridged = np.flatnonzero(inside & (counts.span > usual_span))
        rows = {
            "Read from": f"{one.label}, as {KINDS[one.kind]}",
            "Span": f"{counts.first} to {last_day(counts)}",
            "First total": f"{counts.total[0]:,.0f}, which is not one day's count"
            if np.isnan(counts.raw[0])
            else "",
            "In period": f"{np.isfinite(raw).sum():,} counts that sum to {np.nansum(raw):,.10g}",
            "Largest": f"{raw[peak]:,.10g} on {dates[peak]}",
            "Gaps": f"{len(missing)} day{'s' * (len(missing) > 1)}: {listed(_runs(dates[missing]))}"
            if missing
            else "none",
            "Over days": listed([f"{dates[n] - (counts.span[n] - 1)} to {dates[n]}" for n in bridged], 4),
        }
        for flag in ("backlog", "correction"):
            days = [
                f"{raw[n]:,.0f} on {dates[n]}, {_fate(counts, n)}"
                for n in np.flatnonzero(counts.flag == flag).tolist()
            ]
            rows[f"{flag.title()}s"] = f"\n{'':15}".join(days) or "none"
        return [(what, text) for what, text in rows.items() if text]


def _fate(counts: Counts, day: int) -> str:
    if np.isnan(counts.cleaned[day]):
        return "dropped"
    return "kept" if counts.cleaned[day] == counts.raw[day] else f"now {counts.cleaned[day]:,.0f}"


def _runs(dates: np.ndarray) -> list[str]:
    runs = np.split(dates, np.flatnonzero(np.diff(dates).astype(int) > 1) + 1)
    return [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def overview(names: list[str] | None, data: Data, region: Region, period: Period) -> Overview:
    """With `names` None, whichever of the usual series are there. The population need not be known."""
    ledger, population = Ledger(), None
    series = read_series(names, data, region, ledger)
    region = named_region(region, series)
    start, end = settle_period(period, series)
    counts = prepare_counts(series, data, start, end, period.fit_until, ledger)
    with ledger.gathering():
        population = People(region, None, ledger, is_indian(data, series)).total
    spelt = next(iter(series.values())).region
    region = region.model_copy(update={"name": spelt or region.name})
    if region.name:
        ledger.notices += [Notice("region", f"A fit would stop here: {fault}") for fault in ledger.faults]
    return Overview(region, population, start, end, series, counts, ledger.notices)


def draw(seen: Overview, path: Path) -> None:
    from ...outputs.figures import canvas

    path.parent.mkdir(parents=True, exist_ok=True)
    with canvas.grid(path, len(seen.counts), columns=1) as axes:
        for ax, (name, counts) in zip(axes, seen.counts.items(), strict=True):
            dates, inside = seen.in_period(name)
            x, flag = canvas.days(dates[inside]), counts.flag[inside]
            raw, cleaned = (counts.raw / counts.span)[inside], (counts.cleaned / counts.span)[inside]
            canvas.title(ax, f"{seen.region.name} {name} a day".strip())
            canvas.date_axis(ax, seen.start, seen.end)
            top, bottom = canvas.extent(raw, cleaned)
            canvas.value_axis(ax, top, bottom and bottom - 0.05 * (top - bottom))
            canvas.draw_points(ax, x, raw, "Reported", canvas.QUIET)
            changed = np.where(cleaned != raw, cleaned, np.nan)
            canvas.draw_points(ax, x, changed, "After cleaning", canvas.BLUE, size=3.2)
            for what, colour, marker in (("backlog", canvas.ORANGE, "^"), ("correction", canvas.RED, "v")):
                canvas.draw_points(
                    ax, x, np.where(flag == what, raw, np.nan), what.title(), colour, marker, 7
                )
            missing = np.isin(np.arange(len(dates)), unreported(counts))[inside]
            canvas.draw_points(
                ax, x, np.where(missing, 0, np.nan), "Missing", canvas.PURPLE, "s", 4, clip_on=False
            )
