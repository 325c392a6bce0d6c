"""A run's answer in plain words."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import words
from .observed import Observed
from .result import Result

_MEANINGS = {
    "attack_rate": "the share of the population infected by the last day",
    "true_deaths": "reported or not, up to the last day",
    "case_undercount": "infections per reported case, on the last day",
}
_TAKES = {
    "last": "the last value",
    "mean": "the mean",
    "median": "the median",
    "sum": "the sum",
    "max": "the peak",
    "day_of_max": "the day of the peak",
}


def answer(result: Result, summary: Mapping[str, Any]) -> list[str]:
    """A paragraph on how many were infected and died, and one on the last day, as far as the model tells."""
    units, own = words.Units.of(summary), result.scenario["model"].get("estimates", {})
    known = {name: entry for name, entry in summary["estimates"].items() if entry["median"] is not None}
    # An estimate that the model defines afresh need not mean what the standard one does.
    standard = {name: entry for name, entry in known.items() if name in words.STANDARD and name not in own}
    end, ahead = words.day(summary["period"]["end"]), result.forecast_from is not None
    had, was = ("will have", "will be") if ahead else ("had", "was")
    place = f" of {summary['region']}" if summary["region"] else ""

    def about(name: str) -> str:
        entry = standard[name]
        return ("about " if entry["lower"] != entry["upper"] else "") + units.estimate(name, entry)

    totals = []
    if "attack_rate" in standard:
        share = standard["attack_rate"]["median"]
        people = words.number(share * summary["population"])
        if share <= 1:
            totals.append(
                f"{about('attack_rate')} of the population{place} {had} been infected: {people} people"
            )
        else:
            totals.append(
                f"there {had} been {people} infections, {about('attack_rate')} of the population{place}"
            )
    if "true_deaths" in standard:
        reported = _reported(result, "deaths")
        against = f", against {reported:,.0f} deaths reported" if reported else ""
        totals.append(f"{about('true_deaths')} people {had} died{against}")
    last = []
    if "case_undercount" in standard:
        were = "will be" if ahead else "were"
        last.append(f"there {were} {about('case_undercount')} infections for each reported case")
    if "ifr" in standard:
        last.append(f"the share of infections that end in death {was} {about('ifr')}")
    if "rt" in standard:
        rt = standard["rt"]
        trend = "shrinking" if rt["upper"] < 1 else "growing" if rt["lower"] > 1 else ""
        meaning = f"so the epidemic {was} {trend}" if trend else "too close to 1 to tell growth from decline"
        last.append(f"R(t) {was} {about('rt')}, {meaning}")
    paragraphs = [
        _sentences(f"The forecast is that by {end}, " if ahead else f"By {end}, ", totals),
        _sentences("On that day " if totals else f"On {end} ", last),
    ]
    if not standard:
        entries = known or summary["parameters"]
        found = [f"{name} is {units.estimate(name, entry)}" for name, entry in entries.items()]
        paragraphs.append(f"The model finds that {words.listed(found, 6)}." if found else "")
    return [text for text in paragraphs if text]


def _sentences(opening: str, clauses: list[str]) -> str:
    later = [f"{clause[0].upper()}{clause[1:]}." for clause in clauses[1:]]
    return " ".join([f"{opening}{clauses[0]}.", *later]) if clauses else ""


def _reported(result: Result, name: str) -> float | None:
    """The reports' total over the period, if they are counts that reach to its end."""
    if name not in result.observations or "observed" in result.scenario["observations"][name]:
        return None
    data = Observed.of(result, name)
    return float(np.nansum(data.raw)) if np.isfinite(data.raw[-data.usual_span :]).any() else None


def conditions(result: Result, summary: Mapping[str, Any]) -> str:
    """What the answer rests on, and what its intervals mean."""
    said = []
    if not summary["parameters"]:
        said.append("Nothing was fitted: this is a forward run with every parameter pinned.")
    elif any(entry["lower"] != entry["upper"] for entry in summary["parameters"].values()):
        said.append("Figures are posterior medians with 95% credible intervals.")
    else:
        said.append("Figures are those of the single best fit, and have no intervals.")
    if result.forecast_from is not None:
        said.append(
            f"The fit saw no data after {words.day(summary['period']['fit_until'])}: the rest is a forecast."
        )
    fixed = [
        f"{name} = {words.setting(value)}"
        for name, value in summary["assumptions"].items()
        if value is not None and not isinstance(value, Mapping)
    ]
    assumed = f" and the assumption{'s' * (len(fixed) > 1)} {words.listed(fixed)}" if fixed else ""
    return " ".join([*said, f"The answer takes the model{assumed} as given."])


def meaning(name: str, scenario: Mapping[str, Any]) -> str:
    """How an estimate is taken from its series."""
    own = scenario["model"].get("estimates", {}).get(name)
    if own is None:
        return _MEANINGS.get(name, "on the last day")
    window = "".join(f" {word} {own[key]}" for word, key in (("from", "start"), ("to", "end")) if key in own)
    return f"{_TAKES.get(own['take'], own['take'])} of {own['of']}{window}"
