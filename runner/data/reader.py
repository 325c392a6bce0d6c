"""Reading the series of one table, refusing whatever could be read in two ways."""

import contextlib
import re
from dataclasses import dataclass, replace

import numpy as np

from ...models.inputs import Counts
from ...schemas.data import Data
from ...schemas.errors import InputError
from ...schemas.region import Region
from .cells import NO_DAY
from .counts import add_parts, looks, opens_with_total, to_counts, weekly_only, with_first
from .dates import is_week
from .extract import Figures, Spot, find_spots, iso, no_series, read_figures, row_days, without
from .layout import SERIES, find_layout
from .ledger import Ledger
from .names import fold, matches
from .rows import listed, select_rows
from .table import Table


@dataclass(frozen=True)
class Series:
    """A series as it was read, before any cleaning."""

    counts: Counts
    kind: str
    label: str
    file: str
    format: str
    layout: str
    region: str
    state: str | None


class Reader:
    """One region of one table."""

    def __init__(self, table: Table, data: Data, region: Region, ledger: Ledger) -> None:
        self.table, self.data, self.region, self.ledger = table, data, region, ledger
        self.layout = find_layout(table, data, region.name)
        self.days = row_days(table, self.layout, data)
        if dated := self.layout.dated:
            rows = np.arange(len(table.lines))
            ends = zip(table.cells(dated[0], rows), table.cells(dated[-1], rows), strict=True)
            places, counted = table, np.array([any(cells) for cells in ends])
        else:
            places, counted = table.filled_down(self.layout.regions), self.days != NO_DAY
        self.selection = select_rows(places, self.layout.regions, counted, region, data, ledger)
        if self.layout.place and region.name and not matches(region.name, [self.layout.place]):
            message = f"{table.origin.name} looks like the file for all of {self.layout.place}"
            ledger.notice("region_name", f"{message}, and is used for {region.name}.")
        if table.short_lines:
            lines = listed(list(map(str, table.short_lines)))
            message = (
                f"{table.origin.name} has rows that end early (line {lines}). Check that none is cut off."
            )
            ledger.notice("short_rows", message)

    def spots(self, series: str, whole_file: bool = False) -> list[Spot]:
        return find_spots(self.table, self.layout, series, self.data, self.region.name, whole_file)

    def figures(self, spot: Spot) -> Figures:
        parts = self.selection.parts
        return add_parts(
            [read_figures(self.table, self.layout, spot, p, self.days, self.data) for p in parts]
        )

    def read(self, series: str, whole_file: bool = False) -> Series:
        spot, figures, totals = self._choose(series, whole_file)
        if not len(figures.days):
            of = f" for {self.selection.name}" if self.selection.name else ""
            raise self.table.refuse("E407", f"'{spot.label}' holds no numbers{of}", without(series))
        if len(codes := np.flatnonzero(np.isin(figures.values, (-99, -999, -9999)))) > 2:
            message = (
                f"{figures.values[codes[0]]:.0f} in '{spot.label}' looks like a code for a missing count"
            )
            raise self.table.refuse("E404", message, "Leave such cells blank.", figures.rows[codes[0]])
        kind = self.data.kind(series) or self._kind(series, spot, figures)
        if kind == "weekly":
            figures = self._weeks(figures)
        elif kind == "cumulative" and self.data.week_dates == "start":
            figures = replace(figures, days=figures.days + 6)
        counts = to_counts(figures, kind)
        if totals is not None and kind == "daily":
            counts = self._with_totals(series, counts, totals)
        if self.data.first_row == "total" or (not self.data.first_row and opens_with_total(counts)):
            if not self.data.first_row:
                self.ledger.notice(
                    "first_row_total",
                    f"The first count of {series} ({counts.raw[0]:,.0f} on {counts.first}) is taken as the "
                    "total so far, and is not fitted. data.first_row=count fits it.",
                )
            counts = with_first(counts, np.nan)
        table, place = self.table, self.selection
        label = f"the row of {place.name or spot.label}" if spot.column is None else f"column '{spot.label}'"
        label = label if spot.label_column is None else f"the rows labelled '{spot.label}'"
        name = place.name or self.layout.place
        return Series(
            counts, kind, label, table.origin.name, table.format, self.layout.name, name, place.state
        )

    def _choose(self, series: str, whole_file: bool) -> tuple[Spot, Figures, Figures | None]:
        """The column to read, and any running totals beside it. Those are read only to bridge gaps."""
        spots = self.spots(series, whole_file)
        if not spots:
            raise no_series(self.table, self.layout, series, self.data)
        totals = [spot for spot in spots if spot.said == "cumulative"]
        new = [spot for spot in spots if spot.said in ("daily", "new")]
        new = new or [spot for spot in spots if spot.said == "weekly"]
        plain = [spot for spot in spots if not spot.said]
        if kind := self.data.kind(series):
            groups = [totals or plain or new] if kind == "cumulative" else [new or plain or totals]
        else:
            groups = [group for group in (totals, new) if group] or [plain]
        for group in groups:
            if len(group) > 1:
                key = f"data.columns.{series}"
                message = f"{' and '.join(repr(spot.label) for spot in group)} could each be the {series}"
                raise self.table.refuse("E405", message, f"Name one in {key}.", key=key)
        read = [(group[0], self.figures(group[0])) for group in groups]
        if len(read) == 1:
            return *read[0], None
        running, fresh = read[0][1].days, read[1][1].days
        complete = len(fresh) and np.isin(running[1:], fresh).all() and (np.diff(fresh) == 1).all()
        if complete or len(fresh) > 2 * len(running):
            return *read[1], read[0][1]
        return *read[0], None

    def _with_totals(self, series: str, counts: Counts, totals: Figures) -> Counts:
        at = totals.days - counts.first.toordinal()
        inside = (at >= 0) & (at < len(counts.raw))
        total = np.full(len(counts.raw), np.nan)
        total[at[inside]] = totals.values[inside]
        # Small slips between the two columns are common. Large ones mean that one is not what it seems.
        gap = np.abs(np.diff(total) - counts.raw[1:])
        if np.nansum(gap) > 0.01 * np.nansum(np.abs(counts.raw)):
            message = f"The new and total {series} disagree by {np.nansum(gap):,.0f} in all."
            hint = "The new ones are fitted; data.counts=cumulative takes the totals."
            self.ledger.notice("totals_disagree", f"{message} {hint}")
        return replace(counts, total=total)

    def _kind(self, series: str, spot: Spot, figures: Figures) -> str:
        shape, name = looks(figures.values), f"'{spot.label}' in {self.table.origin.name}"
        said = spot.said or ("cumulative" if self.layout.cumulative else "")
        if (
            said == "cumulative"
            and shape == "daily"
            and len(figures.days) > 14
            and _often_low(figures.values)
        ):
            raise self._in_doubt(f"'{spot.label}' should be a running total, but it rises and falls", figures)
        if not said:
            said = shape or self._like_the_others(series, figures) or ("" if figures.values.any() else "new")
            if not said:
                raise self._in_doubt(
                    f"'{spot.label}' seldom or never falls, so it could be daily or cumulative", figures
                )
            if said == "cumulative":
                self.ledger.notice(
                    "read_as_cumulative", f"{name} is read as a running total; data.counts sets this."
                )
            said = said.replace("daily", "new")
        if said != "new":
            return said
        gaps = np.diff(figures.days)
        weeks = weekly_only(figures)
        if (
            weeks
            and len(gaps)
            and (gaps.min() == 7 or (np.count_nonzero(weeks.values) >= 6 and gaps.min() == 1))
        ):
            return "weekly"
        if len(gaps) > 1 and np.mean(gaps == 1) < 0.2:
            message = f"the rows of '{spot.label}' are about {np.median(gaps):.0f} days apart"
            hint = "Set data.counts to since_last if each covers the days since the last, or else to daily."
            raise self.table.refuse("E405", message, hint, figures.rows[1], "data.counts")
        return "daily"

    def _like_the_others(self, series: str, figures: Figures) -> str | None:
        """Columns that are headed alike are counted alike, and the larger series often shows how."""
        shapes = set()
        for other in SERIES.keys() - {series}:
            with contextlib.suppress(InputError):
                shapes |= {looks(self.figures(spot).values) for spot in self.spots(other) if not spot.said}
        shapes.discard(None)
        if (
            shapes == {"daily"}
            and (np.diff(figures.values) >= 0).all()
            and len(np.unique(figures.values)) > 10
        ):
            return None
        return shapes.pop() if len(shapes) == 1 else None

    def _in_doubt(self, message: str, figures: Figures) -> InputError:
        hint = "Set data.counts to daily, weekly or cumulative."
        return self.table.refuse("E405", message, hint, figures.rows[0], "data.counts")

    def _weeks(self, figures: Figures) -> Figures:
        """Weekly totals, dated by their last days."""
        if len(close := np.flatnonzero(np.diff(figures.days) < 7)):
            if not (weeks := weekly_only(figures)):
                message = f"the week of {iso(figures.days[close[0] + 1])} overlaps the one before"
                hint = "Check the dates, or set data.counts to daily or since_last."
                raise self.table.refuse("E405", message, hint, figures.rows[close[0] + 1], "data.counts")
            figures = weeks
        column = self.layout.date
        head = fold(self.table.header[column]) if column is not None else ""
        cell = (
            self.table.header[self.layout.dated[0]]
            if column is None
            else self.table.cells(column, figures.rows[:1])[0]
        )
        dated_by = "end" if is_week(cell) else self.data.week_dates
        dated_by = dated_by or ("start" if re.search("start|begin|commenc|weekof", head) else None)
        if not dated_by and "end" not in head:
            message = f"{self.table.origin.name} is read as totals of the weeks that end on its dates."
            self.ledger.notice(
                "read_as_weekly", f"{message} If they begin on them, set data.week_dates=start."
            )
        return replace(figures, days=figures.days + 6) if dated_by == "start" else figures


def _often_low(values: np.ndarray) -> bool:
    """A running total may be corrected, but it does not spend long well below its own peak."""
    return bool(np.mean(values < 0.9 * np.maximum.accumulate(values)) > 0.2)
