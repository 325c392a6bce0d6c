"""Everything that a scenario needs from outside its config."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np

from ...models.inputs import Counts, Inputs
from ...schemas import limits
from ...schemas.curves import Column
from ...schemas.data import Data
from ...schemas.errors import Fault, InputError, suggest
from ...schemas.region import Region
from ...schemas.scenario import Period, Scenario
from .cleaning import clean
from .counts import unreported
from .extract import iso
from .layout import SERIES
from .ledger import Ledger
from .own_tables import read_curve
from .people import People
from .reader import Series
from .rows import listed
from .series import read_series


def load_inputs(scenario: Scenario, counts: bool = True) -> Inputs:
    """Without `counts`, as for a simulation, they are read only to settle the period."""
    ledger, period, data = Ledger(), scenario.period, scenario.data
    series: dict[str, Series] = {}
    if scenario.series() and (counts or (not (period.start and period.end) and (data.file or data.source))):
        with ledger.gathering():
            series = read_series(scenario.series(), data, scenario.region, ledger)
    region = named_region(scenario.region, series)
    population, contacts = np.ones(1), {}
    # A region that the counts do not know would only be refused again, in other words.
    if not any(fault.key in ("region.name", "region.state") for fault in ledger.faults):
        with ledger.gathering():
            people = People(region, scenario.model.age_bands, ledger, is_indian(data, series))
            with ledger.gathering():
                population = people.population()
            if scenario.model.age_bands and _uses_contacts(scenario):
                contacts = people.contacts()
    ledger.raise_faults()

    start, end = settle_period(period, series)
    days, columns, cleaned = (end - start).days + 1, {}, {}
    for name, curve in scenario.curves.items():
        if isinstance(curve, Column):
            with ledger.gathering():
                columns[name] = read_curve(name, curve, region, start, days, ledger)
    if counts:
        with ledger.gathering():
            cleaned = prepare_counts(series, data, start, end, period.fit_until, ledger)
    ledger.raise_faults()
    for name, reported in cleaned.items():
        if name in SERIES and (total := np.nansum(reported.raw)) > population.sum():
            message = (
                f"The {total:,.0f} {name} reported are more than the population, {population.sum():,.0f}."
            )
            ledger.notice("counts_exceed_population", f"{message} Check region.population and data.counts.")
    return Inputs(
        start, days, population, contacts, cleaned, columns, tuple(ledger.files), tuple(ledger.notices)
    )


def _uses_contacts(scenario: Scenario) -> bool:
    return bool(re.search(r"\bcontact\s*\(", repr((scenario.model, scenario.observations))))


def named_region(region: Region, series: dict[str, Series]) -> Region:
    """A region with no name takes that of a table's only place."""
    named = next((one for one in series.values() if one.region), None)
    return region.model_copy(update={"name": named.region}) if named and not region.name else region


def is_indian(data: Data, series: dict[str, Series]) -> bool:
    by_source = data.source == "covid19india" and not data.file
    return by_source or any(one.layout.startswith("covid19india") for one in series.values())


def last_day(counts: Counts) -> dt.date:
    return counts.first + dt.timedelta(len(counts.raw) - 1)


def first_report(counts: Counts) -> dt.date:
    """The first day that a count above zero may cover."""
    day = int(np.argmax((counts.raw > 0) | (counts.total > 0)))
    return counts.first + dt.timedelta(day - int(counts.span[day]) + 1)


def settle_period(period: Period, series: dict[str, Series]) -> tuple[dt.date, dt.date]:
    counts = [one.counts for one in series.values()]
    if not counts and not (period.start and period.end):
        hint = "Give period.start and period.end."
        raise InputError(Fault("E202", "there are no counts to take the period from", "period", hint))
    reporting = [one for one in counts if (one.raw > 0).any() or (one.total > 0).any()] or counts
    start = period.start or dt.date.fromordinal(
        max(min(map(first_report, reporting)).toordinal() - period.lead_in, 1)
    )
    end = period.end or max([*map(last_day, counts), period.fit_until or dt.date.min])
    if end < start or (period.fit_until or end) < start:
        reported = f"{min(map(first_report, reporting))} to {max(map(last_day, counts))}"
        raise InputError(
            Fault("E306", f"the period misses the reports, of {reported}", "period", "Check its dates.")
        )
    if (end - start).days >= limits.DAYS:
        message = f"the period from {start} to {end} is longer than {limits.DAYS:,} days"
        raise InputError(Fault("E106", message, "period", "Give period.start and period.end."))
    return start, end


def prepare_counts(
    series: dict[str, Series],
    data: Data,
    start: dt.date,
    end: dt.date,
    fit_until: dt.date | None,
    ledger: Ledger,
) -> dict[str, Counts]:
    """Each series cleaned within the fitted days, and with nothing to fit after `fit_until`."""
    until, prepared, faults = min(end, fit_until or end), {}, []
    for name in data.cleaning.backlog_dates or {}:
        if name not in series and name not in SERIES:
            key = f"data.cleaning.backlog_dates.{name}"
            faults.append(Fault("E204", f"no series '{name}' is read", key, suggest(name, series)))
    for name, one in series.items():
        counts = clean(name, one.counts, data.cleaning, start, until, ledger)
        days = counts.first.toordinal() + np.arange(len(counts.raw))
        inside = (days >= start.toordinal()) & (days <= until.toordinal())
        if fit_until:
            counts = replace(counts, cleaned=np.where(days > fit_until.toordinal(), np.nan, counts.cleaned))
        if np.isnan(counts.cleaned[inside]).all():
            message = f"no count of {name} lies between {start} and {until}"
            hint = f"{one.file} has them from {counts.first} to {last_day(counts)}. Set period.start and end."
            faults.append(Fault("E407", message, "period", hint))
        elif gaps := [iso(day) for day in np.intersect1d(days[unreported(counts)], days[inside])]:
            message = (
                f"Days with no count of {name} are left out of the fit, not read as zero: {listed(gaps, 4)}."
            )
            ledger.notice("missing_days", message)
        prepared[name] = counts
    if faults:
        raise InputError(faults)
    return prepared
