"""India's states and districts: their present names and populations, and their ages in the Census of 2011."""

import csv
import difflib
import io
import re
from dataclasses import dataclass

import numpy as np

from ...schemas.errors import Fault, InputError, suggest
from ...schemas.region import Region
from .formats import as_utf8
from .ledger import Content, Ledger
from .names import country_named, fold, matches, places
from .sources import read_published

INDIA = "India"
STATES, DISTRICTS = "covid19india/states_meta.csv", "covid19india/districts_meta.csv"
CENSUS_BANDS = list(range(0, 85, 5))
SAME_LIMITS = 0.1  # a district whose population is this near the census's has kept its boundaries


@dataclass(frozen=True)
class Place:
    name: str
    state: str | None = None  # of a district
    population: float | None = None


@dataclass(frozen=True)
class Counted:
    """An area in the census. Its total includes those who stated no age."""

    total: float
    people: np.ndarray


def _records(content: Content, headers: tuple[str, ...]) -> list[tuple[str, ...]]:
    rows = csv.DictReader(io.StringIO(as_utf8(content)[0].decode()), restval="")
    try:
        records = [tuple(row[header].strip() for header in headers) for row in rows]
        if records and all(re.fullmatch(r"[\d.]*", record[-1]) for record in records):
            return records
    except (KeyError, csv.Error):
        pass
    hint = f"It should have the columns {', '.join(headers)}. Remove it to have it downloaded again."
    raise content.refuse("E402", "the file is not laid out as its publisher's", hint)


def _states(ledger: Ledger) -> dict[str, Place]:
    records = read_published(STATES, "region.name", ledger).parsed(_records, ("State UT", "Population"))
    return {name: Place(name, None, float(people)) for name, people in records if people}


def find_place(region: Region, ledger: Ledger) -> Place:
    """A state, unless `region.state` says that the district of that name is meant."""
    if country_named(region.name) == INDIA:
        return Place(INDIA)
    states = _states(ledger)
    if not region.state and (found := matches(region.name, states)):
        return states[found[0]]
    records = read_published(DISTRICTS, "region.name", ledger).parsed(
        _records, ("District", "State", "Population")
    )
    districts = [Place(name, state, float(people) if people else None) for name, state, people in records]
    if region.state:
        if not (found := matches(region.state, states)):
            message = f"'{region.state}' is not a state of India"
            raise InputError(Fault("E406", message, "region.state", suggest(region.state, states)))
        districts = [district for district in districts if district.state == found[0]]
    names = matches(region.name, {district.name for district in districts})
    meant = [district for district in districts if district.name in names]
    if len(meant) > 1:
        message = f"'{region.name}' could be {' or '.join(f'{each.name} in {each.state}' for each in meant)}"
        raise InputError(
            Fault("E405", message, "region.state", f"Say which: region.state='{meant[0].state}'.")
        )
    if meant:  # a district that is its whole state, as Delhi is, has the state's figures
        whole = states.get(meant[0].name)
        return whole if whole and whole.population == meant[0].population else meant[0]
    known = [district.name for district in districts] + ([] if region.state else list(states))
    known += [old for new, others in places()["renamed"].items() if new in known for old in others]
    what = f"a district of {region.state}" if region.state else "a state or district of India"
    hint = "For a place outside India, add region=other." if country_named(region.name) else ""
    hint = hint or suggest(region.name, known, "For any other place, give region.population and data.file.")
    raise InputError(Fault("E406", f"'{region.name}' is not {what}", "region.name", hint))


def counts_file(region: Region, ledger: Ledger) -> str:
    if not region.name:
        raise InputError(
            Fault("E202", "no region is named", "region.name", "Name India, a state or a district.")
        )
    place = find_place(region, ledger)
    name = "case_time_series" if place.name == INDIA else "districts" if place.state else "states"
    return f"covid19india/{name}.csv"


def _census(content: Content) -> dict[str, dict[int, tuple[str, Counted]]]:
    """By present state, each of its districts of 2011 under its code."""
    headers = ("State Code", "District Code", "Area Name", "Age Group", "Total Persons")
    areas: dict[tuple[str, str], tuple[str, dict[str, float]]] = {}
    for state, district, area, band, people in _records(content, headers):
        name = re.sub(r"^\w+ - |\s*\(\d+\)$", "", area)
        areas.setdefault((state, district), (name, {}))[1][band] = float(people or 0)
    moved = {code: state for state, codes in places()["census2011"]["states"].items() for code in codes}
    labels = [f"{age}-{age + 4}" for age in CENSUS_BANDS[:-1]] + ["80+"]
    found: dict[str, dict[int, tuple[str, Counted]]] = {}
    try:
        for (state, district), (name, bands) in areas.items():
            if int(district) or not int(state):
                counted = Counted(bands["All ages"], np.array([bands[label] for label in labels]))
                found.setdefault(moved.get(int(district), areas[state, "0"][0]), {})[int(district)] = (
                    name,
                    counted,
                )
    except (KeyError, ValueError):
        raise content.refuse(
            "E402", "the census table is incomplete", "Remove it to have it downloaded again."
        ) from None
    return found


def counted(place: Place, ledger: Ledger) -> Counted | None:
    """The place in the census, if it was there. A district made since then was not."""
    census = read_published("census2011/census_age.csv", "region.ages.source", ledger).parsed(_census)
    if not (states := matches(place.state or place.name, census)):
        return None
    districts = census[states[0]]
    codes = list(districts)
    if place.state:
        merged = places()["census2011"]["districts"].get(place.name)
        codes = merged or [code for code, (name, _) in districts.items() if matches(place.name, [name])]
        codes = codes or [code for code, entry in districts.items() if _respelt(place, *entry)][:1]
    parts = [districts[code][1] for code in codes if code in districts]
    return Counted(sum(p.total for p in parts), np.sum([p.people for p in parts], axis=0)) if parts else None


def _respelt(place: Place, name: str, area: Counted) -> bool:
    """Spellings differ widely between the two tables, but most populations were copied from the census."""
    if not place.population:
        return False
    alike = difflib.SequenceMatcher(None, fold(place.name), fold(name)).ratio() >= 0.75
    return abs(area.total / place.population - 1) <= (0.02 if alike else 0)


def population(place: Place, scale: bool, ledger: Ledger) -> float:
    if place.name == INDIA:
        return _states(ledger)[INDIA].population or 0
    if not place.population:
        message = f"no population is published for {place.name}"
        raise InputError(Fault("E406", message, "region.population", "Give region.population."))
    if not place.state:
        return place.population
    if not scale:
        ledger.notice(
            "district_population",
            f"The population of {place.name}, {place.population:,.0f}, is covid19india's, which for most "
            "districts is of 2011. region.scale_to_state=true scales it as the state has grown.",
        )
        return place.population
    state = _states(ledger)[place.state]
    then, state_then = counted(place, ledger), counted(state, ledger)
    if not state_then or not state.population:
        raise InputError(
            Fault("E406", f"the census has no {state.name}", "region.scale_to_state", "Check the file.")
        )
    same = then and abs(then.total / place.population - 1) <= SAME_LIMITS
    return (then.total if then and same else place.population) * state.population / state_then.total
