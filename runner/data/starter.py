"""A first scenario for a user's table: conf/starter.yaml.template, filled in for its first wave."""

import datetime as dt
import difflib
import math
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from ...models.inputs import Counts
from ...schemas.data import Data
from ...schemas.errors import Fault, InputError
from ...schemas.region import Region
from ...schemas.scenario import Period
from ..config.files import CONF, dump_yaml
from .india import INDIA
from .inputs import is_indian, named_region, settle_period
from .ledger import Ledger
from .names import countries, country_named
from .overview import KINDS
from .people import People
from .reader import Series
from .series import read_series

LONGEST = 365  # days that a first scenario covers at most
DAYS_A_WINDOW = 120


def first_wave_end(counts: Counts, start: dt.date, end: dt.date) -> dt.date:
    """The trough after the first large wave, if a second follows; at most a year in."""
    last = min(end, start + dt.timedelta(LONGEST - 1))
    offset = (start - counts.first).days
    rates = np.nan_to_num(counts.raw)[max(offset, 0) : max((last - counts.first).days + 1, 0)]
    if len(rates) < 90:
        return last
    smooth = np.convolve(np.maximum(rates, 0), np.ones(21) / 21, "valid")
    peak = np.maximum.accumulate(smooth)
    fallen = np.flatnonzero((smooth < peak / 2) & (peak > smooth.max() / 10) & (np.arange(len(smooth)) > 60))
    if not len(fallen):
        return last
    after = smooth[fallen[0] :]
    risen = np.flatnonzero(after > 2 * np.minimum.accumulate(after) + peak[fallen[0]] / 10)
    if not len(risen):
        return last
    return max(start, counts.first) + dt.timedelta(int(fallen[0] + np.argmin(after[: risen[0]])) + 10)


def _read(name: str, data: Data, region: Region) -> tuple[dict[str, Series], Region]:
    """With no region named, the scenario's name picks one from a table of many."""
    try:
        return read_series(None, data, region, Ledger()), region
    except InputError as error:
        if region.name or error.faults[0].key != "region.name":
            raise
        guess = region.model_copy(update={"name": name.replace("_", " ")})
        try:
            series = read_series(None, data, guess, Ledger())
        except InputError as second:
            if second.faults[0].key != "region.name":
                raise
            fault = error.faults[0]
            raise InputError(
                Fault(fault.code, fault.message, "", "Choose one with --region.", fault.place)
            ) from None
        return series, named_region(region, series)


def _region(
    name: str, region: Region, data: Data, series: dict[str, Series]
) -> tuple[str, dict, float, list[str]]:
    """The group to start from, the keys to write, the population, and which keys are only stand-ins."""
    asked, region = region.name, named_region(region, series)
    keys: dict[str, Any] = {"name": country_named(name.replace("_", " ")) or name}
    keys |= region.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
    parent = next(iter(series.values())).state
    if parent and country_named(parent) and not region.country:
        keys["country"] = country_named(parent)
    elif parent and not region.state and is_indian(data, series) and parent != region.name:
        keys["state"] = parent

    def people() -> People:
        return People(Region.model_validate(keys), None, Ledger(), is_indian(data, series))

    stand_ins = []
    try:
        total = people().total
    except InputError as error:
        if error.faults[0].key != "region.population":
            raise
        if close := difflib.get_close_matches(asked.title(), countries(), 1, cutoff=0.8):
            hint = f"Did you mean '{close[0]}'? For another place, give --population."
            raise InputError(Fault("E406", f"no source knows '{asked}'", hint=hint)) from None
        reported = max(float(np.nansum(one.counts.raw)) for one in series.values())
        total = keys["population"] = 10.0 ** math.ceil(math.log10(max(30 * reported, 1e6)))
        stand_ins.append("population")
    if isinstance(keys.get("population"), float):
        keys["population"] = round(keys["population"])
    found, contacts = people(), region.contacts
    in_full = (region.ages.file or region.ages.people) and (
        contacts.files or contacts.matrices or contacts.country
    )
    if found.country is None and not in_full:
        keys |= {"country": INDIA, "ages": {"source": "starsim"} | keys.get("ages", {})}
        stand_ins.append("country")
    if found.itself == INDIA:  # with sources that need no download
        keys["ages"] = {"source": "starsim"} | keys.get("ages", {})
        keys["contacts"] = {"source": "prem2021"} | keys.get("contacts", {})
    keys |= {"provisional": True} if stand_ins else {}
    return "india" if found.place else "other", keys, total, stand_ins


def _block(keys: dict[str, Any], comments: dict[str, str]) -> str:
    lines = []
    for key, value in keys.items():
        first, *rest = dump_yaml({key: value}).splitlines()
        lines += [f"{first}  # {comments[key]}" if key in comments else first, *rest]
    return "\n".join(f"  {line}" for line in lines)


def _relative(value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {name: _relative(path, folder) for name, path in value.items()}
    try:
        near = Path(os.path.relpath(value, folder.resolve()))
    except ValueError:  # on another drive
        return value
    return near.as_posix() if near.parts.count("..") <= 2 else value


def starter(path: Path, data: Data, region: Region, period: Period) -> tuple[str, list[str]]:
    """The text of a scenario file to be written at `path`, and which of its keys are stand-ins."""
    series, region = _read(path.stem, data, region)
    series = {name: one for name, one in series.items() if name in ("cases", "deaths")}
    if not series:
        raise InputError(
            Fault("E403", "neither cases nor deaths were found", "data.columns", "Name their columns.")
        )
    group, region_keys, total, stand_ins = _region(path.stem, region, data, series)
    start, last = settle_period(period, series)
    end = period.end or first_wave_end(next(iter(series.values())).counts, start, last)

    data_keys = data.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
    data_keys.pop("source", None)
    data_keys["file"] = _relative(data.file, path.parent)
    data_keys["cleaning"] = {"backlogs": "spread", "corrections": "spread"} | data.cleaning.model_dump(
        mode="json", exclude_unset=True
    )
    for section, key in (("ages", "file"), ("contacts", "files")):
        if key in region_keys.get(section, {}):
            region_keys[section][key] = _relative(region_keys[section][key], path.parent)
    comments = {
        "name": "" if "population" in region_keys else "its population, ages and contacts go by this name"
    }
    comments["country"] = "it lends its ages and contacts"
    comments |= {key: f"A STAND-IN: give the real {key}" for key in stand_ins}
    comments["provisional"] = "every result warns of the stand-ins until this line is removed"
    read = [f"# {name.title()}: {one.label}, read as {KINDS[one.kind]}." for name, one in series.items()]
    example = f"start: {start + dt.timedelta(30)}, end: {start + dt.timedelta(60)}"
    lockdowns = f"lockdowns: [{{{example}}}]  # contacts at home only"
    template = (CONF / "starter.yaml.template").read_text(encoding="utf-8")
    text = template.format(
        file=re.sub(r"\s", " ", path.name),
        name=dump_yaml({"name": path.stem}).removeprefix("name: ").strip(),
        group=group,
        region=_block(region_keys, {key: text for key, text in comments.items() if text}),
        lockdowns=lockdowns if group == "other" else "India's national lockdown comes with the region above.",
        read="\n".join("".join(c if c.isprintable() else " " for c in line) for line in read),
        data=_block(data_keys, {"cleaning": "each may be spread, drop or keep"}),
        span=f"The counts run to {last}."
        + " This is their first wave or year." * (end < last and not period.end),
        period=_block(
            {"start": start, "end": end} | ({"fit_until": period.fit_until} if period.fit_until else {}), {}
        ),
        undercount=1 if "deaths" in series else "null",
        windows=min(1 + (min(end, period.fit_until or end) - start).days // DAYS_A_WINDOW, 4),
        midpoint=start + dt.timedelta(90),
        most_exposed=max(round(min(total / 50, 1e6)), 2),
    )
    for name in ("cases", "deaths"):
        if name not in series:
            text += f"\nobservations:\n  {name}: null  # the table has none\n"
    return text, stand_ins
